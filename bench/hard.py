"""Instances that each keep one phase of a run busy for seconds."""

import itertools
import random
from collections import Counter

from common import Json


def shared_ducts(side: int, demands: int) -> Json:
    """A grid whose links lie in random ducts, so that two routes that share no duct are hard to
    find or rule out.
    """
    rng = random.Random(1)
    places = list(itertools.product(range(side), repeat=2))
    links = []
    for (x, y), (right, down) in itertools.product(places, [(1, 0), (0, 1)]):
        if x + right < side and y + down < side:
            risks = [f"duct {duct}" for duct in rng.sample(range(3 * side), 2)]
            links.append({"from": f"{x}/{y}", "to": f"{x + right}/{y + down}", "risks": risks})
    ends = [[f"{x}/{y}" for x, y in rng.sample(places, 2)] for _ in range(demands)]
    wanted = [{"from": start, "to": end, "protection": "link"} for start, end in ends]
    return {"wavelengths": 96, "links": links, "demands": wanted}


def full_hubs(hubs: int) -> Json:
    """Hubs of 20 nearly full links, the most whose overfull sets are all tried."""
    rng = random.Random(1)
    links, lightpaths = [], []
    for hub in range(hubs):
        ends = [f"{hub}.{end}" for end in range(20)]
        links += [{"from": f"{hub}", "to": end} for end in ends]
        for _ in range(39):
            rng.shuffle(ends)
            lightpaths += [
                {"route": [start, f"{hub}", end]}
                for start, end in zip(ends[::2], ends[1::2], strict=True)
            ]
    return {"wavelengths": 40, "links": links, "lightpaths": lightpaths}


def full_grid(side: int) -> Json:
    """Random routes on a grid, each as short as can be, until hardly any fits."""
    rng = random.Random(1)
    wavelengths, places = 40, list(itertools.product(range(side), repeat=2))
    loads: Counter[tuple[str, ...]] = Counter()
    lightpaths = []
    for _ in range(200 * len(places)):
        (x, y), (to_x, to_y) = rng.sample(places, 2)
        steps = [(1 if x < to_x else -1, 0)] * abs(to_x - x) + [(0, 1 if y < to_y else -1)] * abs(
            to_y - y
        )
        route = [f"{x}/{y}"]
        for right, down in rng.sample(steps, len(steps)):
            x, y = x + right, y + down
            route.append(f"{x}/{y}")
        hops = [tuple(sorted(hop)) for hop in itertools.pairwise(route)]
        if len(hops) > 1 and all(loads[hop] < wavelengths for hop in hops):
            loads.update(hops)
            lightpaths.append({"route": route})
    links = [{"from": start, "to": end} for start, end in loads]
    return {"wavelengths": wavelengths, "links": links, "lightpaths": lightpaths}


def even_star(lightpaths: int) -> Json:
    """A full star with two fibers a link, whose plan a theorem gives."""
    rng = random.Random(1)
    wavelengths = 500
    ends = [f"{end}" for end in range(lightpaths // wavelengths)]
    paths = []
    for _ in range(2 * wavelengths):
        rng.shuffle(ends)
        paths += [
            {"route": [start, "hub", end]} for start, end in zip(ends[::2], ends[1::2], strict=True)
        ]
    links = [{"from": "hub", "to": end, "fibers": 2} for end in ends]
    return {"wavelengths": wavelengths, "links": links, "lightpaths": paths}


def mycielski(colours: int) -> Json:
    """Lightpaths whose conflicts need so many wavelengths, with one fewer.

    No count or LP sees it, so SAT must.
    """
    count, conflicts = 2, [(0, 1)]
    for _ in range(colours - 2):
        shadows = [
            (a + count, b)
            for first, second in conflicts
            for a, b in [(first, second), (second, first)]
        ]
        conflicts += shadows + [(count + path, 2 * count) for path in range(count)]
        count = 2 * count + 1
    routes: list[list[str]] = [[] for _ in range(count)]
    for number, rivals in enumerate(conflicts):
        for path in rivals:
            routes[path] += [f"{number} in", f"{number} out"]
    hops = {tuple(sorted(hop)) for route in routes for hop in itertools.pairwise(route)}
    links = [{"from": start, "to": end} for start, end in sorted(hops)]
    return {
        "wavelengths": colours - 1,
        "links": links,
        "lightpaths": [{"route": route} for route in routes],
    }
