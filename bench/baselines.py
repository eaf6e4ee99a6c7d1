"""First fit, and OR-Tools CP-SAT on the compact model started from it.

Plain instances with given routes only.

As a program: baselines.py INSTANCE SECONDS prints CP-SAT's result as JSON. Its times are solver
time alone.
"""

import json
import os
import sys
from collections import Counter, defaultdict
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from common import Arc, arcs_of, fibers_of


class Routed(NamedTuple):
    """A route, and for each of its copies the wavelength on each hop."""

    route: list[Arc]
    copies: list[list[int]]


Plan = list[Routed]


def first_fit(instance: dict[str, Any]) -> Plan:
    """Longest routes first, each copy on the wavelength that reaches farthest."""
    wavelengths = instance["wavelengths"]
    spare = {arc: [fibers] * wavelengths for arc, fibers in fibers_of(instance).items()}
    plan = []
    for path in sorted(instance["lightpaths"], key=lambda path: len(path["route"]), reverse=True):
        route = arcs_of(instance, path["route"])
        plan.append(Routed(route, [place(route, spare) for _ in range(path.get("count", 1))]))
    return plan


def place(route: list[Arc], spare: dict[Arc, list[int]]) -> list[int]:
    """Takes a wavelength on each hop, and converts only where none goes on."""
    copy: list[int] = []
    while len(copy) < len(route):
        ahead = route[len(copy) :]
        wavelength, hops = farthest(ahead, spare)
        for arc in ahead[:hops]:
            spare[arc][wavelength] -= 1
            copy.append(wavelength)
    return copy


def farthest(route: list[Arc], spare: dict[Arc, list[int]]) -> tuple[int, int]:
    """The lowest wavelength that is free on the most hops from the start, and their number."""
    survivors = list(range(len(spare[route[0]])))
    for hop, arc in enumerate(route):
        onward = [wavelength for wavelength in survivors if spare[arc][wavelength]]
        if not onward and hop == 0:
            raise SystemExit(f"the link {arc} is overloaded")
        if not onward:
            return survivors[0], hop
        survivors = onward
    return survivors[0], len(route)


def converters(plan: Plan) -> int:
    return sum(a != b for _, copies in plan for copy in copies for a, b in pairwise(copy))


def cp_sat(instance: dict[str, Any], seconds: float) -> dict[str, float | None]:
    from ortools.sat.python import cp_model

    model, fibers, spectrum = (
        cp_model.CpModel(),
        fibers_of(instance),
        range(instance["wavelengths"]),
    )
    on_slot, changes = defaultdict(list), []
    for route, copies in first_fit(instance):
        if len(route) == 1:
            continue
        hints = [Counter(copy[hop] for copy in copies) for hop in range(len(route))]
        counts = [
            [model.new_int_var(0, min(len(copies), fibers[arc]), "") for _ in spectrum]
            for arc in route
        ]
        for hop, arc in enumerate(route):
            model.add(sum(counts[hop]) == len(copies))
            for at in spectrum:
                model.add_hint(counts[hop][at], hints[hop][at])
                on_slot[arc, at].append(counts[hop][at])
                if hop:
                    changes.append(model.new_int_var(0, min(len(copies), fibers[arc]), ""))
                    model.add_hint(changes[-1], max(0, hints[hop][at] - hints[hop - 1][at]))
                    model.add(changes[-1] >= counts[hop][at] - counts[hop - 1][at])
    for (arc, _), users in on_slot.items():
        model.add(sum(users) <= fibers[arc])
    model.minimize(sum(changes))
    return solved(model, seconds)


def solved(model: Any, seconds: float) -> dict[str, float | None]:
    """What CP-SAT makes of a model, on all cores."""
    from ortools.sat.python import cp_model

    times: list[float] = []

    class Clock(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            times.append(self.wall_time)

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = len(os.sched_getaffinity(0))
    # Its symmetry detection would throw the first-fit start away.
    solver.parameters.symmetry_level = 0
    solver.solve(model, Clock())
    return {
        "value": round(solver.objective_value) if times else None,
        "bound": max(0, round(solver.best_objective_bound)),
        "found": max(times, default=seconds),
        "seconds": min(solver.wall_time, seconds),
    }


if __name__ == "__main__":
    print(json.dumps(cp_sat(json.loads(Path(sys.argv[1]).read_bytes()), float(sys.argv[2]))))
