"""The certificate `sat`. Proofs name clauses by number, so the order of everything matters."""

from collections import Counter, defaultdict
from itertools import combinations, product

from .cnf import Formula, Number, at, check_refutation
from .network import Arc, Json, Network, Route
from .routing import allowed_routes

Way = tuple[Route, ...]
Item = tuple[int, tuple[Way, ...]]  # the number of paths of a copy, and its ways
Stretch = dict[int, Number]  # the paths on each wavelength


def refute(net: Network, certificate: Json, width: int, converting: bool, m: int | None) -> None:
    """Rule out at most m converters or blocked paths, or without an m, carrying everything."""
    encoding = Encoding(net, width, converting, m)
    encoding.choose_ways()
    encoding.assign_wavelengths()
    encoding.limit_arcs()
    encoding.limit_costs()
    encoding.break_symmetry()
    check_refutation(encoding.cnf, certificate["steps"])


def items(net: Network, converting: bool) -> list[tuple[Item, int]]:
    all_given = all(path.route for service in net.services.values() for path in service.paths)
    counts: Counter[Item] = Counter()
    for service in net.services.values():
        paths = service.free
        if converting and all_given:  # a path of one hop fits into whatever the others leave
            paths = [path for path in paths if path.route and len(path.route.arcs) > 1]
        if not paths:
            continue
        routes = [sorted(map(net.canonical, allowed_routes(net, path))) for path in paths]
        ways: list[Way]
        if service.pair:
            ways = [(a, b) for a, b in combinations(routes[0], 2) if net.apart(a, b, service.pair)]
        else:
            ways = list(product(*routes))
        counts[len(paths), tuple(ways)] += service.count
    return sorted(counts.items())


class Encoding:
    """The five steps of the formula."""

    def __init__(self, net: Network, width: int, converting: bool, m: int | None) -> None:
        self.net, self.width, self.converting, self.m = net, width, converting, m
        self.spectrum = range(1, width + 1)
        self.cnf = Formula()
        self.costs: list[Number] = []
        self.takers: dict[Route, list[Number]] = defaultdict(list)
        self.most: Counter[Route] = Counter()
        self.stretches: list[Stretch] = []
        self.stretches_on: dict[Arc, list[Stretch]] = defaultdict(list)
        self.uses_on: dict[Arc, list[Number]] = defaultdict(list)
        self.converters: dict[str, list[Number]] = defaultdict(list)

    def choose_ways(self) -> None:
        for (paths, ways), count in items(self.net, self.converting):
            copies = [self.cnf.number(count) for _ in ways]
            carried = self.cnf.sum(copies, count)
            if self.m is not None and not self.converting:
                self.costs += [[-at(carried, i) for i in range(count, 0, -1)]] * paths
            else:
                self.cnf.add(at(carried, count))
            most: dict[Route, int] = {}
            for way, number in zip(ways, copies, strict=True):
                for route in way:
                    self.takers[route].append(number)
                    most[route] = max(most.get(route, 0), count * way.count(route))
            self.most.update(most)

    def assign_wavelengths(self) -> None:
        for route, most in sorted(self.most.items()):
            used = self.cnf.sum(self.takers[route], most)
            start = 0
            for end in range(1, len(route.nodes)):
                may_convert = self.converting and self.net.room.get(route.nodes[end], 1) > 0
                if may_convert or end == len(route.arcs):
                    self.add_stretch(route.arcs[start:end], used, most)
                    if start > 0:
                        self.add_converters(route.nodes[start], most)
                    start = end

    def add_stretch(self, arcs: tuple[Arc, ...], used: Number, most: int) -> None:
        x = {}
        for w in self.spectrum:
            x[w] = self.cnf.number(min(most, *(self.net.free(arc, w) for arc in arcs)))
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
            self.cnf.limit(self.uses_on[arc], self.net.channels(arc, self.width))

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
            word = [literal for x in self.stretches for literal in x[w]]
            if supply in latest:
                self.cnf.ordered(latest[supply], word)
            latest[supply] = word
