"""The certificate `modes`: prices on slots and regenerators, which every path has to pay."""

import math
from collections import defaultdict
from heapq import heappop, heappush
from typing import NamedTuple

from .flow import arc_prices, leaves
from .network import Json, Network, Path, Service, divide_up, require, whole
from .reach import FRESH, Fitting, Impairments
from .routing import INFINITE, loose_pair
from .tariffs import keeping_off


class Walk(NamedTuple):
    paid: int
    reached: int  # the stops behind it, its start included
    node: str
    hops: int  # this and the length count only where there is a limit
    length: int
    impairments: Impairments  # since its last regenerator

    def beats(self, other: "Walk") -> bool:
        own, its = ((walk.hops, walk.length, *walk.impairments) for walk in (self, other))
        return all(one <= another for one, another in zip(own, its, strict=True))


def bound(net: Network, certificate: Json, size: int, counting: str) -> int:
    """What the free paths add to the evident bound of the objective `counting`."""
    payer = Payer(net, certificate, size, counting, is_refutation=False)
    forced = divide_up(payer.surplus(), payer.denominator)
    if counting != "cost":
        return forced
    costs = [fitting.cost for service in net.services.values() for fitting in service.fittings]
    step = math.gcd(*costs) or 1
    return step * divide_up(forced, step)


def rules_out(net: Network, certificate: Json, size: int, counting: str) -> bool:
    """Whether not every path can be carried."""
    return Payer(net, certificate, size, counting, is_refutation=True).surplus() > 0


class Payer:
    def __init__(
        self, net: Network, certificate: Json, size: int, counting: str, is_refutation: bool
    ) -> None:
        self.net, self.size = net, size
        #: What a path pays the denominator for. In a refutation, that is nothing.
        self.counted = None if is_refutation else counting
        self.may_regenerate = counting in ("converters", "cost")
        self.denominator = whole(certificate["denominator"], 1)
        self.prices = arc_prices(net, {"links": certificate.get("links", [])})
        nodes = certificate.get("nodes", [])
        self.surcharges = {node: whole(price) for node, price in nodes}
        require(len(self.surcharges) == len(nodes), "a node has two prices")
        are_capped = self.may_regenerate and self.surcharges.keys() <= net.room.keys()
        require(are_capped or not nodes, "a node without a cap has a price")
        self.trees = {pair["id"]: pair["tree"] for pair in certificate.get("pairs", [])}

    def surplus(self) -> int:
        """What all free paths pay at least, less the worth of what fixed paths leave."""
        net = self.net
        total = -sum(price * net.channels(arc, self.size) for arc, price in self.prices.items())
        total -= sum(price * net.room[node] for node, price in self.surcharges.items())
        for name, service in net.services.items():
            may_block = self.counted == "blocking"
            most = len(service.free) * self.denominator if may_block else INFINITE
            total += service.count * self.copy_pays(name, service, most)
        return total

    def copy_pays(self, name: str, service: Service, most: int) -> int:
        """What the free paths of one copy pay, or `most` if that is less."""
        if not service.pair:
            return self.paths_pay(service, service.free, most)
        least = most
        for _, first, second in leaves(self.net, name, self.trees.get(name, ["both"])):
            working, backup = service.paths
            paths = [keeping_off(working, first), keeping_off(backup, second)]
            least = self.paths_pay(service, paths, least)
        loose = loose_pair(self.net, service.paths[0], service.pair, self.prices, set())
        return min(max(least, service.width * loose), most)

    def paths_pay(self, service: Service, paths: list[Path], most: int) -> int:
        total = 0
        parties = [paths] if service.same_wavelength and paths else [[path] for path in paths]
        for party in parties:
            least = most - total
            for fitting in party[0].fittings:
                if self.has_room(service, fitting.width):
                    paid = 0
                    for path in party:
                        paid += self.path_pays(service, path, fitting, least - paid)
                    least = paid
            total += least
        return total

    def has_room(self, service: Service, width: int) -> bool:
        if not service.tunable:
            return width <= self.size
        return any(service.may_start_at(first, width) for first in service.tunable)

    def regenerating(self, service: Service, fitting: Fitting, node: str) -> int:
        """What a regenerator pays at a node."""
        has_room = self.net.room.get(node, 1) > 0
        if not self.may_regenerate or service.same_wavelength or not has_room:
            return INFINITE
        value = {"cost": fitting.cost, "converters": 1}.get(self.counted or "", 0)
        return self.denominator * value + self.surcharges.get(node, 0)

    def path_pays(self, service: Service, path: Path, fitting: Fitting, most: int) -> int:
        further_cost = fitting.cost - path.least_cost if self.counted == "cost" else 0
        to_start = self.denominator * further_cost
        if not path.route:
            return self.least_walk(service, path, fitting, to_start, most)
        spans, nodes = self.net.spans(path.route, service), path.route.nodes
        # For each node, the least that regenerators have paid when a stretch ends there.
        paid = [0] + [INFINITE] * len(spans)
        for first in range(len(spans)):
            leaving = self.regenerating(service, fitting, nodes[first]) if first else 0
            for end in range(first + 1, first + fitting.spans_reached(spans[first:]) + 1):
                paid[end] = min(paid[end], paid[first] + leaving)
        for_slots = fitting.width * sum(self.prices.get(arc, 0) for arc in path.route.arcs)
        return min(to_start + for_slots + paid[-1], most)

    def least_walk(
        self, service: Service, path: Path, fitting: Fitting, to_start: int, most: int
    ) -> int:
        """Dijkstra over walks, which include the routes."""
        stops = (path.source, *path.via, path.target)
        settled: dict[tuple[str, int], list[Walk]] = defaultdict(list)
        queue = [Walk(to_start, 1, path.source, 0, 0, FRESH)]
        while queue and queue[0].paid < most:
            walk = heappop(queue)
            if walk.hops > path.max_hops or walk.length > path.max_length:
                continue
            if walk.node == path.target:
                return walk.paid
            rivals = settled[walk.node, walk.reached]
            if any(rival.beats(walk) for rival in rivals):
                continue
            rivals.append(walk)
            regenerated = walk.paid + self.regenerating(service, fitting, walk.node)
            heappush(queue, walk._replace(paid=regenerated, impairments=FRESH))
            for head, arc in self.net.exits[walk.node]:
                link, is_next = self.net.link[arc], head == stops[walk.reached]
                if link in path.avoid or link in path.off_limits or (head in stops and not is_next):
                    continue
                impairments = fitting.onward(walk.impairments, link.spans[walk.node])
                if impairments is not None:
                    onward = Walk(
                        paid=walk.paid + fitting.width * self.prices.get(arc, 0),
                        reached=walk.reached + is_next,
                        node=head,
                        hops=walk.hops + 1 if path.max_hops < math.inf else 0,
                        length=walk.length + link.length if path.max_length < math.inf else 0,
                        impairments=impairments,
                    )
                    heappush(queue, onward)
        return most
