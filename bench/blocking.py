"""Blocking on seeded random demands: Wavelane beside first fit on the shortest path and on the five
shortest.
"""

import argparse
import heapq
import json
import random
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

from common import WAVELANE, arcs_of, fibers_of, measured, solve, table


def shortest_routes(
    neighbours: dict[str, dict[str, float]], source: str, target: str, count: int
) -> list[list[str]]:
    """The shortest routes without loops, by best-first search on exact distances to the target."""
    ahead: dict[str, float] = {}
    frontier = [(0.0, target)]
    while frontier:
        km, node = heapq.heappop(frontier)
        if node not in ahead:
            ahead[node] = km
            for other, step in neighbours[node].items():
                heapq.heappush(frontier, (km + step, other))
    routes: list[list[str]] = []
    queue = [(ahead[source], 0.0, [source])]
    while queue and len(routes) < count:
        _, km, route = heapq.heappop(queue)
        if route[-1] == target:
            routes.append(route)
            continue
        for other, step in neighbours[route[-1]].items():
            if other not in route:
                heapq.heappush(queue, (km + step + ahead[other], km + step, [*route, other]))
    return routes


def first_fit_blocked(instance: dict[str, Any], alternatives: int) -> int:
    neighbours: dict[str, dict[str, float]] = defaultdict(dict)
    for link in instance["links"]:
        neighbours[link["from"]][link["to"]] = neighbours[link["to"]][link["from"]] = link.get(
            "km", 1
        )
    spectrum, blocked = range(instance["wavelengths"]), 0
    spare = {(arc, at): fibers for arc, fibers in fibers_of(instance).items() for at in spectrum}
    for demand in instance["demands"]:
        routes = shortest_routes(neighbours, demand["from"], demand["to"], alternatives)
        choices = (
            [(arc, at) for arc in arcs_of(instance, route)] for route in routes for at in spectrum
        )
        slots = next((slots for slots in choices if all(spare[slot] for slot in slots)), [])
        if not slots:
            blocked += 1
        for slot in slots:
            spare[slot] -= 1
    return blocked


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", type=Path, help="any connected network that wavelane reads")
    parser.add_argument("--wavelengths", type=int, default=96)
    parser.add_argument("--demands", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=60)
    args = parser.parse_args()
    instance = json.loads(
        measured(WAVELANE, "convert", args.network, "--wavelengths", args.wavelengths).output
    )
    rng, nodes = random.Random(1), [node["id"] for node in instance["nodes"]]
    instance["lightpaths"] = []
    instance["demands"] = [
        dict(zip(["from", "to"], rng.sample(nodes, 2), strict=True)) for _ in range(args.demands)
    ]
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "instance.json")
        file.write_text(json.dumps(instance))
        ours = solve(
            file,
            Path(scratch, "plan.json"),
            "--objective",
            "blocking",
            "--time-limit",
            args.seconds,
        )
    row = [
        first_fit_blocked(instance, 1),
        first_fit_blocked(instance, 5),
        ours.value,
        ours.bound,
        ours.seconds,
    ]
    print(
        table(
            [
                "shortest-path first fit",
                "5-shortest-path first fit",
                "Wavelane",
                "bound",
                "seconds",
            ],
            [row],
        )
    )


if __name__ == "__main__":
    main()
