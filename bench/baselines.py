"""First fit, and OR-Tools CP-SAT on the compact model started from it. Plain instances with given routes only.

As a program: baselines.py INSTANCE SECONDS prints CP-SAT's result as JSON. Its times are solver time alone.
"""

import json
import os
import sys
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from common import Arc, arcs_of, fibers_of

Plan = list[tuple[list[Arc], list[list[int]]]]


def first_fit(instance: dict[str, Any]) -> Plan:
    """Longest routes first, each copy on the wavelength that reaches farthest. For each route, its copies."""
    spectrum = range(instance["wavelengths"])
    spare = {arc: [fibers for _ in spectrum] for arc, fibers in fibers_of(instance).items()}
    plan: Plan = []
    for path in sorted(instance["lightpaths"], key=lambda path: len(path["route"]), reverse=True):
        route = arcs_of(instance, path["route"])
        plan.append((route, [[] for _ in range(path.get("count", 1))]))
        for copy in plan[-1][1]:
            while len(copy) < len(route):
                end, survivors = len(copy), list(spectrum)
                while end < len(route) and (onward := [at for at in survivors if spare[route[end]][at]]):
                    end, survivors = end + 1, onward
                if end == len(copy):
                    raise SystemExit(f"the link {route[end]} is overloaded")
                for arc in route[len(copy) : end]:
                    spare[arc][survivors[0]] -= 1
                    copy.append(survivors[0])
    return plan


def converters(plan: Plan) -> int:
    return sum(a != b for _, copies in plan for copy in copies for a, b in zip(copy, copy[1:], strict=False))


def cp_sat(instance: dict[str, Any], seconds: float) -> dict[str, float | None]:
    from ortools.sat.python import cp_model

    model, fibers, spectrum = cp_model.CpModel(), fibers_of(instance), range(instance["wavelengths"])
    on_slot, changes = defaultdict(list), []
    for route, copies in (item for item in first_fit(instance) if len(item[0]) > 1):
        hints = [Counter(copy[hop] for copy in copies) for hop in range(len(route))]
        counts = [[model.new_int_var(0, min(len(copies), fibers[arc]), "") for _ in spectrum] for arc in route]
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
    value, bound = round(solver.objective_value) if times else None, max(0, round(solver.best_objective_bound))
    return {
        "value": value,
        "bound": bound,
        "found": max(times, default=seconds),
        "seconds": min(solver.wall_time, seconds),
    }


if __name__ == "__main__":
    print(json.dumps(cp_sat(json.loads(Path(sys.argv[1]).read_bytes()), float(sys.argv[2]))))
