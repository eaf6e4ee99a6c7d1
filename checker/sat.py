"""The certificate `sat`. Proofs name clauses by number, so the order of everything matters."""

from collections import Counter, defaultdict
from itertools import combinations, permutations, product
from typing import NamedTuple

from . import blocks
from .cnf import TRUE, Formula, Number, at, check_refutation
from .network import Arc, Json, Network, Path, Route, Service, passes_via, require
from .routing import allowed_routes


class Course(NamedTuple):
    """A route with its tuning. Two paths that share one wavelength are one of these."""

    arcs: tuple[Arc, ...]
    tunable: tuple[int, ...]  # empty for all
    never_converts: bool
    first_hops: int  # those of its first path
    nodes: tuple[str, ...]  # empty if it never converts


Way = tuple[Course, ...]
#: The number of paths of a copy, its ways, and its id if its working path is in a diverse group.
Item = tuple[int, tuple[Way, ...], tuple[str, ...]]
Stretch = dict[int, Number]  # the paths on each wavelength


def refute(net: Network, certificate: Json, size: int, counting: str, m: int | None) -> None:
    """Rule out at most m of what the objective `counting` counts, or else carrying everything."""
    if net.is_flexible:
        check_refutation(blocks.formula(net, size, counting, m), certificate["steps"])
        return
    require(counting != "retuning", "the formula for a fixed grid counts no moves")
    encoding = Encoding(net, size, counting == "converters", m)
    encoding.choose_ways()
    encoding.assign_wavelengths()
    encoding.limit_arcs()
    encoding.limit_costs()
    encoding.break_symmetry()
    encoding.keep_diverse()
    check_refutation(encoding.cnf, certificate["steps"])


def items(net: Network, converting: bool) -> list[tuple[Item, int]]:
    services = net.services.values()
    all_given = all(path.route for service in services for path in service.paths)
    limits_tuning = any(service.tunable or service.same_wavelength for service in services)
    counts: Counter[Item] = Counter()
    for name, service in net.services.items():
        paths = service.free
        if converting and all_given and not limits_tuning:
            # A path of one hop fits into whatever the others leave.
            paths = [path for path in paths if path.route and len(path.route.arcs) > 1]
        if paths:
            ways = sorted(courses(service, way) for way in routings(net, service, paths))
            is_diverse = service.diverse is not None and paths[0] is service.paths[0]
            counts[len(paths), tuple(ways), (name,) if is_diverse else ()] += service.count
    return sorted(counts.items())


def routings(net: Network, service: Service, paths: list[Path]) -> list[tuple[Route, ...]]:
    routes = [sorted(map(net.canonical, allowed_routes(net, path))) for path in paths]
    ways: list[tuple[Route, ...]]
    if service.pair:
        order_matters = paths[0].via or service.diverse is not None
        pairs = permutations(routes[0], 2) if order_matters else combinations(routes[0], 2)
        ways = [(a, b) for a, b in pairs if net.apart(a, b, service.pair)]
    else:
        ways = list(product(*routes))
    return [way for way in ways if passes_via(paths[0], way[0])]


def courses(service: Service, routes: tuple[Route, ...]) -> Way:
    if not service.same_wavelength:
        return tuple(
            Course(
                r.arcs, service.tunable, never_converts=False, first_hops=len(r.arcs), nodes=r.nodes
            )
            for r in routes
        )
    held = tuple(path.fixed[0] for path in service.paths if path.fixed)
    arcs = tuple(arc for route in routes for arc in route.arcs)
    return (
        Course(
            arcs,
            held or service.tunable,
            never_converts=True,
            first_hops=len(routes[0].arcs),
            nodes=(),
        ),
    )


class Encoding:
    """The six steps of the formula for a fixed grid."""

    def __init__(self, net: Network, size: int, converting: bool, m: int | None) -> None:
        self.net, self.size, self.converting, self.m = net, size, converting, m
        self.spectrum = range(1, size + 1)
        self.cnf = Formula()
        self.costs: list[Number] = []
        self.takers: dict[Course, list[Number]] = defaultdict(list)
        self.most: Counter[Course] = Counter()
        self.members: dict[str, list[tuple[Way, Number]]] = {}  # of diverse groups
        self.stretches: list[Stretch] = []
        self.stretches_on: dict[Arc, list[Stretch]] = defaultdict(list)
        self.uses_on: dict[Arc, list[Number]] = defaultdict(list)
        self.converters: dict[str, list[Number]] = defaultdict(list)

    def choose_ways(self) -> None:
        for (paths, ways, member), count in items(self.net, self.converting):
            copies = [self.cnf.number(count) for _ in ways]
            for name in member:
                self.members[name] = list(zip(ways, copies, strict=True))
            carried = self.cnf.sum(copies, count)
            if self.m is not None and not self.converting:
                self.costs += [[-at(carried, i) for i in range(count, 0, -1)]] * paths
            else:
                self.cnf.add(at(carried, count))
            most: dict[Course, int] = {}
            for way, number in zip(ways, copies, strict=True):
                for route in way:
                    self.takers[route].append(number)
                    most[route] = max(most.get(route, 0), count * way.count(route))
            self.most.update(most)

    def assign_wavelengths(self) -> None:
        for route, most in sorted(self.most.items()):
            used = self.cnf.sum(self.takers[route], most)
            start = 0
            for end in range(1, len(route.arcs) + 1):
                may_convert = self.converting and not route.never_converts
                if end == len(route.arcs) or (
                    may_convert and self.net.room.get(route.nodes[end], 1) > 0
                ):
                    self.add_stretch(route, route.arcs[start:end], used, most)
                    if start > 0:
                        self.add_converters(route.nodes[start], most)
                    start = end

    def add_stretch(self, route: Course, arcs: tuple[Arc, ...], used: Number, most: int) -> None:
        x = {}
        for w in self.spectrum:
            own = most if not route.tunable or w in route.tunable else 0
            x[w] = self.cnf.number(min(own, *(self.net.free(arc, w) for arc in arcs)))
        self.cnf.equal(self.cnf.sum(list(x.values()), most), used)
        self.stretches.append(x)
        for arc in arcs:
            self.stretches_on[arc].append(x)
            self.uses_on[arc].append(used)

    def add_converters(self, node: str, most: int) -> None:
        """Each path that the last stretch has on a wavelength beyond the one before converts."""
        y, x = self.stretches[-2:]
        gains = []
        for w in self.spectrum:
            for i in range(1, len(x[w]) + 1):
                v = self.cnf.variable()
                self.cnf.add(at(y[w], i), -at(x[w], i), v)
                self.cnf.add(-v, at(x[w], i))
                self.cnf.add(-v, -at(y[w], i))
                gains.append([v])
        self.converters[node].append(self.cnf.sum(gains, most))

    def limit_arcs(self) -> None:
        for arc, w in product(sorted(self.stretches_on), self.spectrum):
            self.cnf.limit([x[w] for x in self.stretches_on[arc]], self.net.free(arc, w))
        for arc in sorted(self.uses_on):
            self.cnf.limit(self.uses_on[arc], self.net.channels(arc, self.size))

    def limit_costs(self) -> None:
        for node, converters in sorted(self.converters.items()):
            if self.m is not None:
                most = min(self.m, self.net.room.get(node, self.m))
                self.costs.append(self.cnf.sum(converters, most))
            elif node in self.net.room:
                self.cnf.limit(converters, self.net.room[node])
        if self.m is not None:
            self.cnf.limit(self.costs, self.m)

    def break_symmetry(self) -> None:
        latest: dict[tuple[int, ...], list[int]] = {}  # the last word of each class of wavelengths
        for w in self.spectrum:
            supply = tuple(self.net.free(arc, w) for arc in self.stretches_on)
            supply += tuple(not route.tunable or w in route.tunable for route in self.most)
            word = [literal for x in self.stretches for literal in x[w]]
            if supply in latest:
                self.cnf.ordered(latest[supply], word)
            latest[supply] = word

    def keep_diverse(self) -> None:
        for _, group in sorted(self.net.diverse_groups().items()):
            # For each link and risk, the ways that have it: the chosen ones, and the given ones.
            users: dict[tuple[str, ...], tuple[list[Number], list[Number]]] = {}
            for name in sorted(group):
                path = self.net.services[name].paths[0]
                for arcs, is_taken in self.working_routes(name, path):
                    links = [self.net.link[arc] for arc in arcs]
                    hazards: set[tuple[str, ...]] = {
                        ("link", *sorted(link.ends), link.id) for link in links
                    }
                    hazards |= {("risk", risk) for link in links for risk in link.risks}
                    for hazard in hazards:
                        users.setdefault(hazard, ([], []))[bool(path.route)].append(is_taken)
            for _, (chosen, given) in sorted(users.items()):
                total = self.cnf.sum(chosen, 1)
                for is_taken in given:
                    self.cnf.limit([total, is_taken], 1)

    def working_routes(self, name: str, path: Path) -> list[tuple[tuple[Arc, ...], Number]]:
        if path.route and path.fixed:
            return [(path.route.arcs, [TRUE])]
        ways = self.members.get(name, [])
        return [(way[0].arcs[: way[0].first_hops], number) for way, number in ways]
