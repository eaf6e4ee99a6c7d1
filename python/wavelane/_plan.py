"""Plans: making, checking and showing them."""

import html
import itertools
import json
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from . import _native
from ._arguments import Objective, Path, Source, effort, source, warn
from ._instance import Instance


class Progress(NamedTuple):
    """A run just after its plan or its bound has improved. `value` is None while there is no plan."""

    value: int | None
    bound: int
    seconds: float


class Verdict(NamedTuple):
    """What `verify` established. `bound_checked` is False where the bound came from an exhaustive search."""

    value: int
    bound: int
    bound_checked: bool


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
            ends = itertools.pairwise(entry["route"] or [None, None])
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

    def save(self, path: Path) -> None:
        """Writes it as .json, .csv or .xlsx."""
        self.instance._native.save_plan(self._native, path)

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


def load_plan(plan: Source, instance: Instance, *, keep: Plan | None = None) -> Plan:
    """Reads a plan for `instance` from a file or a dict, without checking it. `keep` is the old plan that it kept."""
    native, notes = instance._native.load_plan(source(plan))
    warn(notes)
    return Plan(native, instance, keep, ())


def solve(
    instance: Instance,
    objective: Objective = "converters",
    *,
    time_limit: float = 60,
    threads: int | None = None,
    seed: int = 1,
    keep: Plan | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Plan:
    """Plans until the plan is proved optimal or `time_limit` seconds are up.

    `keep` holds an old plan in place. `progress` is called at each improvement; if it returns True, the run ends with
    the best plan so far. Ctrl-C raises KeyboardInterrupt. Other threads run meanwhile.
    """
    history: list[Progress] = []

    def watch(value: int | None, bound: int, seconds: float) -> bool:
        history.append(Progress(value, bound, seconds))
        return progress is not None and progress(history[-1]) is True

    native, notes = _with_kept(instance, keep)
    warn(notes)
    return Plan(native.solve(effort(objective, time_limit, threads, seed), watch), instance, keep, history)


def verify(instance: Instance, plan: Plan | Source, *, keep: Plan | None = None) -> Verdict:
    """Checks a plan, a plan's dict or a plan's file. Raises WrongPlanError if it is wrong in any way."""
    checked = plan if isinstance(plan, Plan) else load_plan(plan, instance)
    return Verdict(*_with_kept(instance, keep or checked._keep)[0].verify(checked._native))
