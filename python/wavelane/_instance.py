"""Instances, from files, dicts, networkx graphs and seeds."""

import json
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from . import _native
from ._arguments import Path, Source, source, warn, whole
from .errors import InputError


class Instance:
    """A validated network and its traffic. `Instance(data)` takes a dict in the instance format."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self._adopt(*_native.load([source(data)], None, None))
        warn(self.notes)

    def _adopt(self, native: _native.Instance, notes: Sequence[str] = ()) -> "Instance":
        self._native = native
        #: What was assumed or dropped on reading.
        self.notes = tuple(notes)
        return self

    @classmethod
    def _of(cls, native: _native.Instance, notes: Sequence[str] = ()) -> "Instance":
        return cls.__new__(cls)._adopt(native, notes)

    @property
    def name(self) -> str | None:
        return self._native.outline()[0]

    @property
    def wavelengths(self) -> int:
        return self._native.outline()[1]

    def to_dict(self) -> dict[str, Any]:
        """The instance in its JSON format."""
        return dict(json.loads(self._native.to_json()))

    def save(self, path: Path) -> None:
        """Writes it as .json, .csv or .xlsx."""
        self._native.save(path)

    def __getstate__(self) -> tuple[str, tuple[str, ...]]:
        return self._native.to_json(), self.notes

    def __setstate__(self, state: tuple[str, tuple[str, ...]]) -> None:
        self._adopt(_native.load([("pickle", state[0].encode())], None, None)[0], state[1])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self._native.outline())

    def __repr__(self) -> str:
        name, wavelengths, nodes, links, lightpaths = self._native.outline()
        return f"<Instance {name!r}: {nodes} nodes, {links} links, {lightpaths} lightpaths, {wavelengths} wavelengths>"


def load(*sources: Source, wavelengths: int | None = None, gbps_per_lightpath: float | None = None) -> Instance:
    """Reads and merges files of any kind that the command reads, and dicts in the instance format."""
    if not sources:
        raise InputError("load: no input is given. Pass at least one path or dict.")
    spectrum = None if wavelengths is None else whole("wavelengths", wavelengths, 1)
    native, notes = _native.load([source(given) for given in sources], spectrum, gbps_per_lightpath)
    warn(notes)
    return Instance._of(native, notes)


def from_dict(data: Mapping[str, Any]) -> Instance:
    """The instance that a dict in the instance format describes."""
    return Instance(data)


def from_networkx(
    graph: Any,
    *,
    wavelengths: int,
    lightpaths: Iterable[Mapping[str, Any] | Sequence[Any]] = (),
    demands: Iterable[Mapping[str, Any]] = (),
    directed: bool = False,
) -> Instance:
    """An instance on a networkx graph. A node's name is `str(node)`, and parallel edges are fibers.

    Nodes may have `lon`, `lat` and `converters`, and edges `fibers` and `km`. A lightpath is a list of nodes or a
    dict in the instance format, and so is a demand.
    """

    def scalars(data: Mapping[Any, Any], reserved: Sequence[str]) -> dict[str, Any]:
        def plain(key: Any, value: Any) -> Any:
            return value if key == "pos" or isinstance(value, numbers.Real) else str(value)

        return {str(key): plain(key, value) for key, value in data.items() if str(key).lower() not in reserved}

    def named(item: Mapping[str, Any]) -> dict[str, Any]:
        ends = {end: str(item[end]) for end in ("from", "to") if end in item}
        return {**item, **ends, **({"route": [str(node) for node in item["route"]]} if "route" in item else {})}

    network = {
        "directed": graph.is_directed(),
        "graph": {"name": str(graph.name)},
        "nodes": [{**scalars(data, ("label", "name")), "id": str(node)} for node, data in graph.nodes(data=True)],
        "edges": [{**scalars(data, ()), "source": str(u), "target": str(v)} for u, v, data in graph.edges(data=True)],
    }
    traffic = {
        "directed": directed,
        "lightpaths": [named(path if isinstance(path, Mapping) else {"route": path}) for path in lightpaths],
        "demands": [named(demand) for demand in demands],
    }
    return load(network, traffic, wavelengths=wavelengths)


def generate(
    kind: Literal["full", "planted", "demands", "design"] = "full",
    *,
    nodes: int = 20,
    wavelengths: int = 40,
    fibers: int = 1,
    lightpaths: int = 500,
    protection: Literal["none", "link", "node"] = "none",
    seed: int = 1,
) -> Instance:
    """A seeded network, as `wavelane generate` makes it."""
    sizes = (
        whole("nodes", nodes),
        whole("wavelengths", wavelengths),
        whole("fibers", fibers),
        whole("lightpaths", lightpaths),
    )
    return Instance._of(_native.generate(kind, sizes, protection, whole("seed", seed, 0, 64)))
