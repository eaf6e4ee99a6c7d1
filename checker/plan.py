"""The rules of a plan, and its value."""

from collections import Counter, defaultdict
from itertools import combinations
from typing import NamedTuple

from . import steps, stretches
from .dealing import deal
from .network import Arc, Claim, Json, Network, Path, Route, claims, require, whole
from .reach import Fitting

CONVERTING = ("converters", "cost")


class Lit(NamedTuple):
    """A carried path, with a wavelength and perhaps a fiber for each hop."""

    route: Route
    wavelengths: list[int]
    fibers: list[int] | None
    path: Path
    entry: Json
    fitting: Fitting
    regenerators: list[str]  # converters included

    @property
    def width(self) -> int:
        return self.fitting.width


def value(net: Network, plan: Json) -> int:
    """Check the plan against every rule, and recount its value."""
    objective = plan["objective"]
    lit = carried(net, plan["lightpaths"], objective)
    check_fibers(net, lit)
    check_diverse(net, lit)
    moved = steps.replay(net, plan, [(path.path, path.entry) for path in lit])
    blocked = len(plan["lightpaths"]) - len(lit)
    highest = max((max(path.wavelengths) + path.width - 1 for path in lit), default=0)
    require(objective == "blocking" or not blocked, f"{blocked} paths are not carried")
    if objective == "wavelengths":
        return highest
    require(highest <= net.size, f"wavelength {highest} is outside the spectrum")
    if objective == "blocking":
        return blocked
    if objective == "retuning":
        return moved
    require(objective in CONVERTING, "the objective is unknown")
    converters = Counter(node for path in lit for node in path.regenerators)
    for node, cap in net.caps.items():
        require(converters[node] <= cap, f"node {node!r} has more than {cap} converters")
    if objective == "cost":
        return sum(path.fitting.cost * (1 + len(path.regenerators)) for path in lit)
    return converters.total()


def carried(net: Network, entries: list[Json], objective: str) -> list[Lit]:
    """Match the entries one to one with the paths of the instance."""
    listed = defaultdict(list)
    for entry in entries:
        listed[entry["id"], entry.get("role")].append(entry)
    lit = []
    for name, service in net.services.items():
        names = ("working", "backup") if len(service.paths) == 2 else (None,)
        roles = [listed.pop((name, role), []) for role in names]
        require(all(len(r) == service.count for r in roles), f"{name!r} has too few or many paths")
        for copy in zip(*roles, strict=True):
            lit += carried_of_copy(net, name, copy, objective)
    require(not listed, f"the instance has no path {next(iter(listed), None)}")
    return lit


def carried_of_copy(net: Network, name: str, copy: tuple[Json, ...], objective: str) -> list[Lit]:
    """`copy` has the entry of a working path, and perhaps that of its backup."""
    service = net.services[name]
    lit = []
    for path, entry in zip(service.paths, copy, strict=True):
        if entry["wavelengths"] is not None:
            may_move = objective == "retuning" and not service.locked
            lit.append(read(net, path, entry, objective in CONVERTING, may_move))
            continue
        require(not path.fixed, f"{name!r} is fixed, but blocked")
        require(not entry.get("regenerators"), f"{name!r} is regenerated, but blocked")
        if not path.fittings[0].mode:
            stretches.fitting_of(path, entry)
        if entry.get("route") is not None:
            read_route(net, path, entry)
    blocks = {(w, path.width) for path in lit for w in path.wavelengths}
    can_tune = all(service.may_start_at(first, width) for first, width in blocks)
    require(can_tune, f"{name!r} cannot tune to its wavelengths")
    if service.same_wavelength:
        require(len(blocks) <= 1, f"{name!r} has several wavelengths")
        require(len({path.fitting for path in lit}) <= 1, f"{name!r} has two modes")
    if len(service.free) == 2:
        require(len(lit) != 1, f"only one of two tied paths of {name!r} is carried")
    if service.pair and lit:
        apart = net.apart(lit[0].route, lit[1].route, service.pair)
        require(apart, f"the routes of {name!r} are not apart")
    return lit


def read_route(net: Network, path: Path, entry: Json) -> Route:
    if path.route and entry.get("route") in (None, list(path.route.nodes)):
        links = entry.get("links") or [arc.id for arc in path.route.arcs]
        entry = entry | {"route": path.route.nodes, "links": links}
    route = net.route(entry)
    require(net.allows(path, route), f"{entry['id']!r} may not take the route {route.nodes}")
    return route


def read(net: Network, path: Path, entry: Json, converting: bool, may_move: bool) -> Lit:
    name, route = entry["id"], read_route(net, path, entry)
    wavelengths, fibers = [whole(w, 1) for w in entry["wavelengths"]], entry.get("fibers")
    require(len(wavelengths) == len(route.arcs), f"{name!r} needs one wavelength for each hop")
    fitting = stretches.fitting_of(path, entry)
    regenerators = stretches.regenerators_of(route, wavelengths, entry)
    if path.fixed and not (may_move and wavelengths != path.fixed):
        require(regenerators == path.regenerators, f"{name!r} left its regenerators")
        require(wavelengths == path.fixed, f"{name!r} left its fixed wavelengths")
        if path.fixed_fibers:
            require(fibers in (None, path.fixed_fibers), f"{name!r} left its fixed fibers")
            fibers = path.fixed_fibers
    else:
        require(converting or len(set(wavelengths)) == 1, f"{name!r} changes its wavelength")
        may_regenerate = converting and not net.services[name].same_wavelength
        has_new = not set(regenerators) <= set(path.regenerators)
        require(may_regenerate or not has_new, f"{name!r} may not be regenerated")
    own = stretches.stretches(net, name, route, regenerators)
    # What is in service is taken to work, for as long as it has its regenerators.
    if not path.fixed or regenerators != path.regenerators:
        stretches.check_reach(name, fitting, own)
    stretches.check_stated_quality(entry, fitting, own)
    return Lit(route, wavelengths, fibers, path, entry, fitting, regenerators)


def check_diverse(net: Network, lit: list[Lit]) -> None:
    working = {own.entry["id"]: own for own in lit if own.entry.get("role") != "backup"}
    for name, group in net.diverse_groups().items():
        for one, other in combinations([working[id] for id in group if id in working], 2):
            are_given = one.path.route and other.path.route
            apart = net.apart(one.route, other.route, "link")
            require(are_given or apart, f"two routes of the group {name!r} are not diverse")


def check_fibers(net: Network, lit: list[Lit]) -> None:
    on_arc: dict[Arc, list[Claim]] = defaultdict(list)
    for path in lit:
        hops = len(path.wavelengths)
        require(path.fibers is None or len(path.fibers) == hops, "a hop has no fiber")
        require(None not in (path.fibers or []), "a hop has no fiber")
        for arc, claim in claims(path.route, path.wavelengths, path.fibers, path.width):
            on_arc[arc].append(claim)
    for arc, own in on_arc.items():
        link, used = net.link[arc], set()
        for w, paths in Counter(w for claim in own for w in claim.wavelengths).items():
            require(paths <= link.supply(w), f"too many paths on wavelength {w} of {arc}")
        for claim in own:
            for w in claim.wavelengths if claim.fiber is not None else []:
                fiber, where = whole(claim.fiber, 1, link.fibers), f"fiber {claim.fiber} of {arc}"
                require(link.carries(fiber, w), f"{where} lacks {w}")
                require((w, fiber) not in used, f"{where} carries wavelength {w} twice")
                used.add((w, fiber))
        # Single wavelengths take any fiber that is left, so for them the count is enough.
        if any(claim.fiber is None and claim.first < claim.last for claim in own):
            require(deal(link, own), f"a block on {arc} would be split over two fibers")
