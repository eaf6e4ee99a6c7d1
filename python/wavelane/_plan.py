"""Plans: making, checking and showing them."""

import html
import json
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from . import _native, _records
from ._arguments import Effort, NativeSource, Objective, Path, source, warn
from ._instance import Instance
from ._tables import plan_as_csv

#: A dict with any of these is in the plan format. Any other maps ids to channels.
_PLAN_FIELDS = ("lightpaths", "status", "objective", "certificate")


class Progress(NamedTuple):
    """A run just after its plan or its bound has improved.

    `value` is None while there is no plan.
    """

    value: int | None
    bound: int
    seconds: float


class Plan:
    """Wavelengths for every lightpath of an instance, and a proven bound.

    It comes from `solve` or `load_plan`.
    """

    def __init__(
        self,
        native: _native.Plan,
        instance: Instance,
        keep: "Plan | None",
        history: Sequence[Progress],
    ):
        self._native = native
        self._keep = keep
        self.instance = instance
        self.history = tuple(history)
        self.objective = native.objective
        self.status = native.status
        self.value = native.value
        self.bound = native.bound

    def to_dict(self) -> dict[str, Any]:
        """The plan in its JSON format."""
        return dict(json.loads(self._native.to_json()))

    @property
    def changes(self) -> dict[str, int]:
        """How many circuits are `new`, `kept`, `moved` and `blocked`, and paths go `dark`."""
        native, _ = _with_kept(self.instance, self._keep)
        return dict(json.loads(native.changes(self._native)))

    @property
    def steps(self) -> list[dict[str, Any]]:
        """Under `retuning`, the moves in the order of work, as the JSON format has them."""
        return list(self.to_dict().get("steps", []))

    def circuits(self) -> list[dict[str, Any]]:
        """One dict per circuit: the rows of the workbook's circuit list."""
        return self._sheet("circuit list")

    def work_order(self) -> list[dict[str, Any]]:
        """One dict for each new or moved path at each of its sites."""
        return self._sheet("work order")

    def materials(self) -> list[dict[str, Any]]:
        """The bill of materials: one dict for each site and mode.

        It is empty unless there are modes or the plan is for the least cost.
        """
        return self._sheet("materials")

    def _sheet(self, name: str) -> list[dict[str, Any]]:
        native, _ = _with_kept(self.instance, self._keep)
        return [dict(row) for row in json.loads(native.sheet(self._native, name))]

    def _entries(self) -> list[dict[str, Any]]:
        """Its entries. On a flexible grid, each has its `width`."""
        entries: list[dict[str, Any]] = self.to_dict()["lightpaths"]
        widths = self._native.widths(self.instance._native)
        for entry, width in zip(entries, widths or [], strict=False):
            entry["width"] = width
        return entries

    def to_records(self) -> list[dict[str, Any]]:
        """One dict per hop, for `pandas.DataFrame`. A blocked copy has no wavelength.

        On a flexible grid, `wavelength` is the lowest slot of a block, which has a `width`. With
        modes, a hop also has its `mode`, whether a `regenerator` stands at its start, and where
        they are known the `snr_db` and `margin_db` of its stretch.
        """
        return _records.records(self._entries())

    def to_pandas(self, graph: Any = None) -> Any:
        """The records as a `pandas.DataFrame`, with the centre `thz` where there is a grid. A
        flexible one also gives `width_ghz`, `n` and `m`.

        Given the networkx graph that the instance came from, `from` and `to` hold its own nodes.
        """
        import pandas

        entries = self._entries()
        records = (
            _records.records(entries) if graph is None else _records.records_on(graph, entries)
        )
        frame = pandas.DataFrame(records, columns=list(_records.COLUMNS), dtype=object)
        frame = frame.astype(
            {"copy": int, "hop": int, "fiber": "Int64", "wavelength": "Int64", "converter": bool}
        )
        blocks = [(record["wavelength"], record.get("width", 1)) for record in records]
        kinds: dict[str, str] = {}
        is_flexible = any("width" in entry for entry in entries)
        if is_flexible:
            frame["width"] = [width for _, width in blocks]
        if self._native.thz(self.instance._native, 1, 1) is not None:
            kinds["thz"] = "float64"
            if is_flexible:
                kinds |= {"width_ghz": "float64", "n": "Int64", "m": "Int64"}
        named = {block: self._names_of(*block) for block in set(blocks)}
        for column, kind in kinds.items():
            frame[column] = pandas.Series([named[own].get(column) for own in blocks], dtype=kind)
        for column in _records.MODE_COLUMNS:
            if any(column in record for record in records):
                frame[column] = [record.get(column) for record in records]
        return frame

    def _names_of(self, wavelength: int | None, width: int) -> dict[str, float | None]:
        instance = self.instance._native
        names = {"width_ghz": self._native.ghz(instance, width)}
        if wavelength is not None:
            n, m = self._native.n_and_m(instance, wavelength, width) or (None, None)
            names |= {"thz": self._native.thz(instance, wavelength, width), "n": n, "m": m}
        return names

    def to_networkx(self, graph: Any) -> Any:
        """A `networkx.MultiDiGraph` on the nodes of `graph`, the graph that the instance came from.

        It has an edge for each hop of each carried lightpath, with the fields of its record. A
        node's `converters_used` counts the conversions there, and `.graph["lightpaths"]` has the
        plan's entries with routes of those nodes.
        """
        return _records.as_networkx(graph, self._entries())

    def save(self, path: Path) -> None:
        """Writes it as .json, .csv or .xlsx."""
        native, _ = _with_kept(self.instance, self._keep)
        native.save_plan(self._native, path)

    def report(self) -> str:
        """The report, as one HTML page."""
        native, _ = _with_kept(self.instance, self._keep)
        return native.report(self._native, self.history)

    def _repr_html_(self) -> str:
        style = "width: 100%; height: 900px; border: 0"
        page = html.escape(self.report())
        return f'<iframe sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickle, (self._native.to_json(), self.instance, self._keep, self.history)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Plan) and self.to_dict() == other.to_dict()

    def __hash__(self) -> int:
        return hash((self.objective, self.status, self.value, self.bound))

    def __repr__(self) -> str:
        return f"<Plan {self.objective}: {self.status}, value {self.value}, bound {self.bound}>"


def _unpickle(
    text: str, instance: Instance, keep: Plan | None, history: Sequence[Progress]
) -> Plan:
    native, _ = instance._native.load_plan(("pickle", text.encode()))
    return Plan(native, instance, keep, history)


def _with_kept(instance: Instance, keep: Plan | None) -> tuple[_native.Instance, list[str]]:
    """The native instance with any old plan held in place, and the notes on that."""
    if keep is None:
        return instance._native, []
    return instance._native.keeping(keep._native)


def _plan_source(plan: Any) -> NativeSource:
    if isinstance(plan, str | os.PathLike):
        return source(plan)
    if isinstance(plan, Mapping) and any(field in plan for field in _PLAN_FIELDS):
        return source(plan)
    return "plan", plan_as_csv(plan)


def load_plan(plan: Any, instance: Instance, *, keep: Plan | None = None) -> Plan:
    """Reads a plan for `instance`, without checking it. `keep` is the old plan that it kept.

    It is a file, a dict in the plan format, a data frame, a list of (id, channel) or of dicts, or a
    dict from id to channel. A channel may be a list with one for each hop, or None for a blocked
    copy.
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

    `keep` is an old plan in service, which only `retuning` moves. `progress` is called at each
    improvement; if it returns True, the run ends with the best plan so far. Ctrl-C raises
    KeyboardInterrupt. Other threads run meanwhile.
    `memory_limit` is in GiB: by default 2, and more for very large inputs.
    """
    history: list[Progress] = []

    def watch(value: int | None, bound: int, seconds: float) -> bool:
        history.append(Progress(value, bound, seconds))
        return progress is not None and progress(history[-1]) is True

    native, notes = _with_kept(instance, keep)
    warn(notes)
    effort = Effort(
        objective, time_limit=time_limit, memory_limit=memory_limit, threads=threads, seed=seed
    )
    plan = native.solve(effort, watch)
    return Plan(plan, instance, keep, history)
