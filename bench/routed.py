"""Baselines for demands: first fit, and OR-Tools CP-SAT on the path model started from it.

Both choose among each demand's shortest routes, so neither gives a bound. They know live channels,
protection, risks and `max_km`, on links with one fiber count and no parallel links.

As a program: routed.py INSTANCE OBJECTIVE SECONDS prints CP-SAT's result as JSON.
"""

import heapq
import itertools
import json
import math
import sys
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from baselines import solved
from common import Arc, Json, arcs_of, fibers_of

#: The routes that each demand chooses among.
ALTERNATIVES = 5

Neighbours = dict[str, dict[str, float]]
Route = tuple[Arc, ...]
#: A route, and for a protected demand its backup.
Way = tuple[Route, ...]
Slot = tuple[Arc, int]


class Carried(NamedTuple):
    """One copy of the demand at a position, with a wavelength from 0 for each route of its way."""

    demand: int
    way: Way
    wavelengths: tuple[int, ...]


def neighbours_of(links: list[Json]) -> Neighbours:
    neighbours: Neighbours = defaultdict(dict)
    for link in links:
        km = link.get("km", 1)
        neighbours[link["from"]][link["to"]] = neighbours[link["to"]][link["from"]] = km
    return neighbours


def shortest_routes(neighbours: Neighbours, demand: Json, count: int) -> list[list[str]]:
    """The shortest routes without loops, by best-first search on exact distances to the target."""
    source, target = demand["from"], demand["to"]
    ahead: dict[str, float] = {}
    frontier = [(0.0, target)]
    while frontier:
        km, node = heapq.heappop(frontier)
        if node not in ahead:
            ahead[node] = km
            for other, step in neighbours[node].items():
                heapq.heappush(frontier, (km + step, other))
    routes: list[list[str]] = []
    queue = [(ahead[source], 0.0, [source])] if source in ahead else []
    while queue and len(routes) < count:
        at_least, km, route = heapq.heappop(queue)
        if at_least > demand.get("max_km", math.inf):
            break
        if route[-1] == target:
            routes.append(route)
            continue
        for other, step in neighbours[route[-1]].items():
            if other not in route:
                heapq.heappush(queue, (km + step + ahead[other], km + step, [*route, other]))
    return routes


def links_for_backup(links: list[Json], working: list[str], protection: str) -> list[Json]:
    hops = {frozenset(hop) for hop in itertools.pairwise(working)}
    is_used = [frozenset((link["from"], link["to"])) in hops for link in links]
    risks = {risk for link in itertools.compress(links, is_used) for risk in link.get("risks", [])}
    closed = set(working[1:-1] if protection == "node" else [])
    return [
        link
        for link, used in zip(links, is_used, strict=True)
        if not used
        and risks.isdisjoint(link.get("risks", []))
        and closed.isdisjoint((link["from"], link["to"]))
    ]


def ways_of(instance: Json, alternatives: int) -> list[list[Way]]:
    """For each demand its shortest routes, each with its shortest backup if it needs one.

    A short route may leave no backup, so for protected demands it looks at four times as many.
    """
    links, all_ways = instance["links"], []
    neighbours = neighbours_of(links)
    for demand in instance["demands"]:
        protection = demand.get("protection", "none")
        if protection == "none":
            found = [[route] for route in shortest_routes(neighbours, demand, alternatives)]
        else:
            found = []
            for route in shortest_routes(neighbours, demand, 4 * alternatives):
                others = neighbours_of(links_for_backup(links, route, protection))
                found += [[route, backup] for backup in shortest_routes(others, demand, 1)]
        ways = [tuple(tuple(arcs_of(instance, route)) for route in way) for way in found]
        all_ways.append(ways[:alternatives])
    return all_ways


def paths_per_copy(demand: Json) -> int:
    return 1 if demand.get("protection", "none") == "none" else 2


class Job:
    """An instance under `blocking` or `wavelengths`."""

    def __init__(self, instance: Json, objective: str, alternatives: int = ALTERNATIVES) -> None:
        self.demands, self.may_block = instance["demands"], objective == "blocking"
        self.ways = ways_of(instance, alternatives)
        self.fibers = fibers_of(instance)
        self.live: Counter[Slot] = Counter()
        for path in instance.get("lightpaths", []):
            self.live.update((arc, path["fixed"] - 1) for arc in arcs_of(instance, path["route"]))
        self.highest_live = max((wavelength + 1 for _, wavelength in self.live), default=0)
        self.paths = sum(own.get("count", 1) * paths_per_copy(own) for own in self.demands)
        self.wavelengths = instance["wavelengths"] if self.may_block else sys.maxsize

    def value(self, plan: list[Carried]) -> int:
        if self.may_block:
            return int(self.paths - sum(len(copy.way) for copy in plan))
        return max(self.highest_live, *(max(copy.wavelengths) + 1 for copy in plan))

    def first_fit(self) -> list[Carried]:
        """The demands in their order. Where it may block, each copy takes the first way that has
        room, and otherwise the way that needs the lowest wavelength.
        """
        loads, plan = self.live.copy(), []
        for index, (demand, ways) in enumerate(zip(self.demands, self.ways, strict=True)):
            if not ways and not self.may_block:
                raise SystemExit(f"no short route serves {demand}")
            for _ in range(demand.get("count", 1)):
                copies = [
                    Carried(index, way, tuple(self.lowest(route, loads) for route in way))
                    for way in ways
                ]
                copies = [copy for copy in copies if max(copy.wavelengths) < self.wavelengths]
                if not self.may_block:
                    copies.sort(key=lambda copy: max(copy.wavelengths))
                if copies:
                    plan.append(copies[0])
                    for route, wavelength in zip(plan[-1].way, plan[-1].wavelengths, strict=True):
                        loads.update((arc, wavelength) for arc in route)
        return plan

    def lowest(self, route: Route, loads: Counter[Slot]) -> int:
        return next(
            wavelength
            for wavelength in itertools.count()
            if all(loads[arc, wavelength] < self.fibers[arc] for arc in route)
        )


class PathModel:
    """A variable for each way of each demand, and for each of their routes on each wavelength."""

    def __init__(self, job: Job, start: list[Carried]) -> None:
        from ortools.sat.python import cp_model

        self.job, self.model = job, cp_model.CpModel()
        self.spectrum = range(job.wavelengths if job.may_block else job.value(start))
        self.on_slot: dict[Slot, list[Any]] = defaultdict(list)
        carried = [
            paths_per_copy(demand)
            * self.add_demand(index, [copy for copy in start if copy.demand == index])
            for index, demand in enumerate(job.demands)
        ]
        # Under `wavelengths`, a wavelength above the live ones has fibers only if it is lit.
        is_lit = [
            1 if job.may_block or wavelength < job.highest_live else self.variable(1, hint=1)
            for wavelength in self.spectrum
        ]
        for lower, higher in itertools.pairwise(is_lit):
            self.model.add(lower >= higher)
        for (arc, wavelength), users in self.on_slot.items():
            spare = job.fibers[arc] - job.live[arc, wavelength]
            self.model.add(sum(users) <= spare * is_lit[wavelength])
        self.model.minimize(job.paths - sum(carried) if job.may_block else sum(is_lit))

    def variable(self, most: int, hint: int) -> Any:
        variable = self.model.new_int_var(0, most, "")
        self.model.add_hint(variable, hint)
        return variable

    def add_demand(self, index: int, start: list[Carried]) -> Any:
        """Returns the copies that are carried."""
        job, count = self.job, self.job.demands[index].get("count", 1)
        on_way = {
            way: self.variable(count, hint=sum(copy.way == way for copy in start))
            for way in job.ways[index]
        }
        hints = Counter(
            place for copy in start for place in zip(copy.way, copy.wavelengths, strict=True)
        )
        for route in dict.fromkeys(route for way in on_way for route in way):
            on_route = []
            for wavelength in self.spectrum:
                spare = min(job.fibers[arc] - job.live[arc, wavelength] for arc in route)
                if spare > 0:
                    on_route.append(self.variable(min(spare, count), hints[route, wavelength]))
                    for arc in route:
                        self.on_slot[arc, wavelength].append(on_route[-1])
            self.model.add(sum(on_route) == sum(on_way[way] for way in on_way if route in way))
        carried = sum(on_way.values())
        self.model.add(carried <= count if job.may_block else carried == count)
        return carried


if __name__ == "__main__":
    job = Job(json.loads(Path(sys.argv[1]).read_bytes()), sys.argv[2])
    result = solved(PathModel(job, job.first_fit()).model, float(sys.argv[3]))
    print(json.dumps(result | {"bound": None}))
