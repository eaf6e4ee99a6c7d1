"""The certificate `routing`: prices on arcs and tolls on sets of arcs, for each wavelength."""

from collections import defaultdict
from dataclasses import replace
from heapq import heappop, heappush
from math import inf
from typing import Any, NamedTuple

from .flow import leaves, unserved_ids
from .network import Arc, Json, Link, Network, Path, Service, block, divide_up, require, whole
from .routing import INFINITE, Prices, loose_pair


class Walk(NamedTuple):
    at_least: int  # what it pays, with the least that the rest of the way costs
    steps: int
    paid: int
    hops: int  # this and the length count only where there is a limit
    length: int
    reached: int  # the stops behind it, its start included
    node: str
    odd: frozenset[int]  # the sets in which it has an odd number of arcs


class Tariff:
    def __init__(self, net: Network, arcs: list[Arc], data: Json) -> None:
        def arc(position: object) -> Arc:
            return arcs[whole(position)]

        self.net = net
        self.wavelengths: list[int] = data["wavelengths"]
        listed = {arc(link): whole(price) for link, price in data.get("links", [])}
        require(len(listed) == len(data.get("links", [])), "a link has two prices")
        #: Only the arcs that have a free fiber on one of the wavelengths.
        self.prices: Prices = {
            a: listed.get(a, 0) for a in net.link if any(net.free(a, w) for w in self.wavelengths)
        }
        sets = [[arc(link) for link in links] for links, _ in data.get("sets", [])]
        require(all(len(set(each)) == len(each) for each in sets), "a set has a link twice")
        self.tolls = [whole(toll) for _, toll in data.get("sets", [])]
        self.sets_of = {a: frozenset(i for i, s in enumerate(sets) if a in s) for a in self.prices}
        self.worth = 0
        for w in self.wavelengths:
            self.worth += sum(price * net.free(a, w) for a, price in listed.items())
            for each, toll in zip(sets, self.tolls, strict=True):
                self.worth += toll * (sum(net.free(a, w) for a in each) // 2)
        self.known_floors: dict[str, dict[str, int]] = {}

    def toll(self, sets: frozenset[int]) -> int:
        return sum(self.tolls[i] for i in sets)

    def floors(self, target: str) -> dict[str, int]:
        """What the arcs from each node to the target cost at least, without tolls or rules."""
        if target not in self.known_floors:
            entries = defaultdict(list)
            for tail, exits in self.net.exits.items():
                for head, arc in exits:
                    if arc in self.prices:
                        entries[head].append((self.prices[arc], tail))
            floors: dict[str, int] = {}
            queue = [(0, target)]
            while queue:
                price, node = heappop(queue)
                if node not in floors:
                    floors[node] = price
                    for step, tail in entries[node]:
                        heappush(queue, (price + step, tail))
            self.known_floors[target] = floors
        return self.known_floors[target]

    def least(self, path: Path, most: int) -> int:
        """What the path pays at least, or `most` if that is less."""
        if not path.route:
            return self.least_walk(path, most)
        paid, odd = 0, frozenset[int]()
        for arc in path.route.arcs:
            if arc not in self.prices:
                return most
            paid += self.prices[arc] + self.toll(odd & self.sets_of[arc])
            odd ^= self.sets_of[arc]
        return min(paid, most)

    def least_walk(self, path: Path, most: int) -> int:
        """A* over walks. One is dropped if another is no dearer, whatever tolls it still faces."""
        floors = self.floors(path.target)
        stops = (path.source, *path.via, path.target)
        settled: dict[tuple[str, int], list[Walk]] = defaultdict(list)
        queue = [Walk(floors.get(path.source, INFINITE), 0, 0, 0, 0, 1, path.source, frozenset())]
        while queue and queue[0].at_least < most:
            walk = heappop(queue)
            if walk.hops > path.max_hops or walk.length > path.max_length:
                continue
            if walk.node == path.target:
                return walk.paid
            rivals = settled[walk.node, walk.reached]
            if any(self.beats(rival, walk) for rival in rivals):
                continue
            rivals.append(walk)
            for head, arc in self.net.exits[walk.node]:
                link, is_next = self.net.link[arc], head == stops[walk.reached]
                is_closed = arc not in self.prices or link in path.avoid or link in path.off_limits
                if is_closed or head not in floors or (head in stops and not is_next):
                    continue
                paid = walk.paid + self.prices[arc] + self.toll(walk.odd & self.sets_of[arc])
                onward = Walk(
                    at_least=paid + floors[head],
                    steps=walk.steps + 1,
                    paid=paid,
                    hops=walk.hops + 1 if path.max_hops < inf else 0,
                    length=walk.length + link.length if path.max_length < inf else 0,
                    reached=walk.reached + is_next,
                    node=head,
                    odd=walk.odd ^ self.sets_of[arc],
                )
                heappush(queue, onward)
        return most

    def beats(self, one: Walk, other: Walk) -> bool:
        is_within = one.hops <= other.hops and one.length <= other.length
        return is_within and one.paid + self.toll(one.odd - other.odd) <= other.paid


def bound(net: Network, certificate: Json, size: int, converting: bool) -> int:
    """The paths that are blocked, or else the copies that convert."""
    denominator = whole(certificate["denominator"], 1)
    listed = sorted(whole(w) for data in certificate["tariffs"] for w in data["wavelengths"])
    require(listed == list(range(1, size + 1)), "the tariffs do not divide up the wavelengths")
    arcs = [net.named_arc(link) for link in certificate["links"]]
    tariffs = [Tariff(net, arcs, data) for data in certificate["tariffs"]]
    lowest: Prices = {}
    for tariff in tariffs:
        for arc, price in tariff.prices.items():
            lowest[arc] = min(price, lowest.get(arc, price))
    lowest = {arc: lowest.get(arc, INFINITE) for arc in net.link}
    trees = {pair["id"]: pair["tree"] for pair in certificate.get("pairs", [])}
    unserved = unserved_ids(net, certificate)

    total = -sum(tariff.worth for tariff in tariffs)
    for name, service in net.services.items():
        instead = denominator * (min(len(service.free), 1) if converting else len(service.free))
        paid = divide_up(instead, service.width)  # for each wavelength of its block
        if service.free and name not in unserved:
            usable = [tariff for tariff in tariffs if can_tune(service, tariff)]
            if service.pair:
                loose = loose_pair(net, service.paths[0], service.pair, lowest, set())
                in_cases = pair_pays(net, name, trees.get(name, ["both"]), usable, paid)
                paid = min(paid, max(loose, in_cases))
            else:
                paid = pays(service, service.free, usable, paid)
        total += service.count * min(instead, service.width * paid)
    return divide_up(total, denominator)


def can_tune(service: Service, tariff: Tariff) -> bool:
    shared = [path.fixed[0] for path in service.paths if path.fixed and service.same_wavelength]
    own = [w for w in tariff.wavelengths if not shared or w in block(shared[0], service.width)]
    return any(map(service.tunes_to, own))


def pair_pays(net: Network, name: str, tree: list[Any], tariffs: list[Tariff], most: int) -> int:
    """What a protected copy pays in its cheapest case, or `most` if that is less."""
    service = net.services[name]
    for _, first, second in leaves(net, name, tree):
        paths = [keeping_off(*each) for each in zip(service.paths, (first, second), strict=True)]
        most = pays(service, paths, tariffs, most)
    return most


def keeping_off(path: Path, links: set[Link]) -> Path:
    return replace(path, avoid=path.avoid | links)


def pays(service: Service, paths: list[Path], tariffs: list[Tariff], most: int) -> int:
    """What the paths pay under the tariffs that suit them best, or `most` if that is less."""
    total = 0
    for together in [paths] if service.same_wavelength else [[path] for path in paths]:
        least = most - total
        for tariff in tariffs:
            paid = 0
            for path in together:
                paid += tariff.least(path, least - paid)
            least = paid
        total += least
    return total
