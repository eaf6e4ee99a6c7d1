"""Instances, from dicts and from seeds."""

import json
from collections.abc import Mapping, Sequence
from typing import Any, Literal

from . import _native
from ._arguments import Path, source, warn, whole


class Instance:
    """A validated network and its traffic. `Instance(data)` takes a dict in the instance format."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        native, notes = _native.load([source(data)])
        self._adopt(native, notes)
        warn(self.notes, self.warnings)

    def _adopt(self, native: _native.Instance, notes: Sequence[str] = ()) -> None:
        self._native = native
        #: What was assumed or dropped on reading.
        self.notes = tuple(notes)

    @classmethod
    def _of(cls, native: _native.Instance, notes: Sequence[str] = ()) -> "Instance":
        instance = cls.__new__(cls)
        instance._adopt(native, notes)
        return instance

    @property
    def name(self) -> str | None:
        return self._native.name

    @property
    def wavelengths(self) -> int:
        return self._native.wavelengths

    @property
    def warnings(self) -> tuple[str, ...]:
        """What is in doubt and could change the plan, each with what settles it."""
        return tuple(self._native.warnings())

    def to_dict(self) -> dict[str, Any]:
        """The instance in its JSON format."""
        return dict(json.loads(self._native.to_json()))

    def save(self, path: Path) -> None:
        """Writes it as .json, .csv or .xlsx."""
        self._native.save(path)

    def __getstate__(self) -> tuple[Any, ...]:
        return self._native.to_json(), self.notes, *self._native.reading_warnings()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        text, notes, *warnings = state
        native, _ = _native.load([("pickle", text.encode())])
        if warnings:
            native = native.with_warnings(warnings)
        self._adopt(native, notes)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        native = self._native
        sizes = f"{native.nodes} nodes, {native.links} links, {native.lightpaths} lightpaths"
        return f"<Instance {self.name!r}: {sizes}, {self.wavelengths} wavelengths>"


def from_dict(data: Mapping[str, Any]) -> Instance:
    """The instance that a dict in the instance format describes."""
    return Instance(data)


def generate(
    kind: Literal["full", "planted", "demands", "design"] = "full",
    *,
    nodes: int = 20,
    wavelengths: int = 40,
    widths: Sequence[int] = (),
    fibers: int = 1,
    lightpaths: int = 500,
    protection: Literal["none", "link", "node"] = "none",
    seed: int = 1,
) -> Instance:
    """A seeded network, as `wavelane generate` makes it. With `widths`, its grid is flexible."""
    wanted = {
        "nodes": whole("nodes", nodes),
        "wavelengths": whole("wavelengths", wavelengths),
        "widths": [whole("widths", width) for width in widths],
        "fibers": whole("fibers", fibers),
        "lightpaths": whole("lightpaths", lightpaths),
        "protection": protection,
        "seed": whole("seed", seed, bits=64),
    }
    return Instance._of(_native.generate(kind, wanted))
