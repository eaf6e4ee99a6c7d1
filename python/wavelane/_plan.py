"""Plans: making, checking and showing them."""

import html
import itertools
import json
import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from . import _native
from ._arguments import NativeSource, Objective, Path, effort, source, warn
from ._instance import Instance
from ._tables import plan_as_csv
from .errors import InputError


class Progress(NamedTuple):
    """A run just after its plan or its bound has improved. `value` is None while there is no plan."""

    value: int | None
    bound: int
    seconds: float


class Plan:
    """Wavelengths for every lightpath of an instance, and a proven bound. It comes from `solve` or `load_plan`."""

    def __init__(self, native: _native.Plan, instance: Instance, keep: "Plan | None", history: Sequence[Progress]):
        self._native, self._keep = native, keep
        self.instance = instance
        self.history = tuple(history)
        self.objective, self.status, self.value, self.bound = native.outline()

    def to_dict(self) -> dict[str, Any]:
        """The plan in its JSON format."""
        return dict(json.loads(self._native.to_json()))

    def to_records(self) -> list[dict[str, Any]]:
        """One dict per hop, for `pandas.DataFrame`. A blocked copy has no wavelength."""
        copies: Counter[tuple[str, str | None]] = Counter()
        records = []
        for entry in self.to_dict()["lightpaths"]:
            key = entry["id"], entry.get("role")
            copies[key] += 1
            ends = itertools.pairwise(entry.get("route") or [None, None])
            columns = [entry.get(field) or [] for field in ("links", "fibers", "wavelengths")]
            before = None
            for hop, (pair, link, fiber, wavelength) in enumerate(itertools.zip_longest(ends, *columns), 1):
                start, end = pair or (None, None)
                where = {"id": key[0], "copy": copies[key], "role": key[1], "hop": hop, "from": start, "to": end}
                converter = before not in (None, wavelength)
                records.append(
                    {**where, "link": link, "fiber": fiber, "wavelength": wavelength, "converter": converter}
                )
                before = wavelength
        return records

    def to_pandas(self, graph: Any = None) -> Any:
        """The records as a `pandas.DataFrame`, with `thz` where there is a grid. Given the networkx graph that the
        instance came from, `from` and `to` hold its own nodes."""
        import pandas

        columns = ["id", "copy", "role", "hop", "from", "to", "link", "fiber", "wavelength", "converter"]
        records = self.to_records() if graph is None else self._records_on(graph)
        frame = pandas.DataFrame(records, columns=columns, dtype=object)
        frame = frame.astype({"copy": int, "hop": int, "fiber": "Int64", "wavelength": "Int64", "converter": bool})
        if self._native.thz(self.instance._native, 1) is not None:
            used = {record["wavelength"] for record in records} - {None}
            thz = {wavelength: self._native.thz(self.instance._native, wavelength) for wavelength in used}
            frame["thz"] = [thz.get(record["wavelength"], float("nan")) for record in records]
        return frame

    def to_networkx(self, graph: Any) -> Any:
        """A `networkx.MultiDiGraph` on the nodes of `graph`, the graph that the instance came from.

        It has an edge for each hop of each carried lightpath, with the fields of its record. A node's
        `converters_used` counts the conversions there, and `.graph["lightpaths"]` has the plan's entries with routes
        of those nodes.
        """
        import networkx

        carried = networkx.MultiDiGraph()
        carried.add_nodes_from((node, {**data, "converters_used": 0}) for node, data in graph.nodes(data=True))
        for record in self._records_on(graph):
            start, end = record.pop("from"), record.pop("to")
            if record["wavelength"] is not None:
                carried.add_edge(start, end, **record)
                carried.nodes[start]["converters_used"] += record["converter"]
        nodes = {str(node): node for node in graph}
        entries = self.to_dict()["lightpaths"]
        for entry in entries:
            entry["route"] = entry.get("route") and [nodes[name] for name in entry["route"]]
        carried.graph["lightpaths"] = entries
        return carried

    def _records_on(self, graph: Any) -> list[dict[str, Any]]:
        nodes: dict[str | None, Any] = {str(node): node for node in graph}
        nodes[None] = None
        try:
            return [{**hop, "from": nodes[hop["from"]], "to": nodes[hop["to"]]} for hop in self.to_records()]
        except KeyError as name:
            raise InputError(f"graph: it has no node {name}. Pass the graph that the instance came from.") from None

    def save(self, path: Path) -> None:
        """Writes it as .json, .csv or .xlsx."""
        _with_kept(self.instance, self._keep)[0].save_plan(self._native, path)

    def report(self) -> str:
        """The report, as one HTML page."""
        return _with_kept(self.instance, self._keep)[0].report(self._native, self.history)

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 900px; border: 0"
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{html.escape(self.report())}"></iframe>'

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._native.to_json(), self.instance, self._keep, self.history)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash(self._native.outline())

    def __repr__(self) -> str:
        return f"<Plan {self.objective}: {self.status}, value {self.value}, bound {self.bound}>"


def _unpickle(text: str, instance: Instance, keep: Plan | None, history: Sequence[Progress]) -> Plan:
    return Plan(instance._native.load_plan(("pickle", text.encode()))[0], instance, keep, history)


def _with_kept(instance: Instance, keep: Plan | None) -> tuple[_native.Instance, list[str]]:
    return (instance._native, []) if keep is None else instance._native.keeping(keep._native)


def _plan_source(plan: Any) -> NativeSource:
    if isinstance(plan, str | os.PathLike):
        return source(plan)
    if isinstance(plan, Mapping) and any(
        field in plan for field in ("lightpaths", "status", "objective", "certificate")
    ):
        return source(plan)
    return "plan", plan_as_csv(plan)


def load_plan(plan: Any, instance: Instance, *, keep: Plan | None = None) -> Plan:
    """Reads a plan for `instance`, without checking it. `keep` is the old plan that it kept.

    It is a file, a dict in the plan format, a data frame, a list of (id, channel) or of dicts, or a dict from id to
    channel. A channel may be a list with one for each hop, or None for a blocked copy.
    """
    native, notes = instance._native.load_plan(_plan_source(plan))
    warn(notes)
    return Plan(native, instance, keep, ())


def solve(
    instance: Instance,
    objective: Objective = "converters",
    *,
    time_limit: float = 60,
    memory_limit: float | None = None,
    threads: int | None = None,
    seed: int = 1,
    keep: Plan | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Plan:
    """Plans until the plan is proved optimal or `time_limit` seconds are up.

    `keep` holds an old plan in place. `progress` is called at each improvement; if it returns True, the run ends with
    the best plan so far. Ctrl-C raises KeyboardInterrupt. Other threads run meanwhile. `memory_limit` is in GiB: by
    default 2, and more for very large inputs.
    """
    history: list[Progress] = []

    def watch(value: int | None, bound: int, seconds: float) -> bool:
        history.append(Progress(value, bound, seconds))
        return progress is not None and progress(history[-1]) is True

    native, notes = _with_kept(instance, keep)
    warn(notes)
    return Plan(
        native.solve(effort(objective, time_limit, threads, seed, memory_limit), watch), instance, keep, history
    )
