"""The certificate `slots`: a tree of cases, each closed by prices on the wavelengths of arcs."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, NamedTuple

from .dealing import stretch_end
from .network import (
    Arc,
    Claim,
    Json,
    Network,
    Path,
    Service,
    block,
    claims,
    divide_up,
    require,
    whole,
)
from .routing import INFINITE, Hop, cheapest


class Name(NamedTuple):
    """One path: its service, its copy from 1, and 0 for the working path or 1 for the backup."""

    id: str
    copy: int
    side: int


@dataclass(frozen=True)
class Assumed:
    """What a case says of one path."""

    on: frozenset[int] = frozenset()
    not_on: frozenset[int] = frozenset()
    keeps_off: frozenset[Hop] = frozenset()

    def allows(self, w: int) -> bool:
        return self.on <= {w} and w not in self.not_on


Case = dict[Name, Assumed]


@dataclass
class Leaf:
    case: Case
    prices: dict[int, dict[Arc, int]] = field(default_factory=dict)  # by wavelength
    charges: Counter[tuple[Name, int]] = field(default_factory=Counter)  # for cliques

    def of_block(self, slots: range) -> dict[Arc, int]:
        if len(slots) == 1:
            return self.prices.get(slots[0], {})
        total: Counter[Arc] = Counter()
        for w in slots:
            total.update(self.prices.get(w, {}))
        return total


def bound(net: Network, certificate: Json, size: int, counting: str) -> int:
    """The paths that are moved, blocked or converted: `counting` names the objective for that."""
    proof = Proof(net, certificate, size, counting)
    cases: list[Case] = [{}]
    for step in certificate["tree"]:
        require(cases, "the tree goes on after its last case")
        case = cases.pop()
        if "prices" in step:
            require(proof.closes(case, step["prices"]), "a case proves too little")
        else:
            cases += reversed(proof.split(case, step))
    require(not cases, "the tree leaves a case open")
    return proof.value


class Proof:
    def __init__(self, net: Network, certificate: Json, size: int, counting: str) -> None:
        self.net, self.size, self.counting = net, size, counting
        self.spectrum = range(1, size + 1)
        self.value = whole(certificate["value"])
        self.denominator = whole(certificate["denominator"], 1)
        self.hops = [(link["from"], net.named_arc(link)) for link in certificate["links"]]
        self.names = [self.name(path) for path in certificate["paths"]]
        self.taken: Counter[tuple[Arc, int]] = Counter()
        self.pinned: dict[Arc, list[Claim]] = defaultdict(list)
        for service in net.services.values():
            for path in service.paths:
                if path.route and path.fixed and not self.is_open(service, path):
                    for arc, claim in claims(
                        path.route, path.fixed, path.fixed_fibers, service.width
                    ):
                        self.taken.update({(arc, w): service.count for w in claim.wavelengths})
                        self.pinned[arc].append(claim)
        self.every_hop = [(node, arc) for node, exits in net.exits.items() for _, arc in exits]
        self.known_full: dict[range, set[Hop]] = {}
        self.cliques = [self.clique(w, paths) for w, paths in certificate.get("cliques", [])]

    def is_open(self, service: Service, path: Path) -> bool:
        return not path.fixed or (self.counting == "retuning" and not service.locked)

    def free(self, arc: Arc, w: int) -> int:
        return 0 if arc in self.net.closed else self.net.link[arc].supply(w) - self.taken[arc, w]

    def has_room(self, arc: Arc, slots: range) -> bool:
        """Whether each slot is free on some fiber, and some fiber has them all unbroken."""
        if slots[-1] > self.size or not all(self.free(arc, w) for w in slots):
            return False
        link = self.net.link[arc]
        ends = (stretch_end(link, self.pinned[arc], f + 1, slots[0]) for f in range(link.fibers))
        return len(slots) == 1 or max(ends) >= slots[-1]

    def full(self, slots: range) -> set[Hop]:
        if slots not in self.known_full:
            hops = {hop for hop in self.every_hop if not self.has_room(hop[1], slots)}
            self.known_full[slots] = hops
        return self.known_full[slots]

    def name(self, data: Json) -> Name:
        service = self.net.services[data["id"]]
        side = ["working", "backup"].index(data["role"])
        require(self.is_open(service, service.paths[side]), "a path that is named cannot change")
        return Name(data["id"], whole(data["copy"], 1, service.count), side)

    def path(self, name: Name) -> Path:
        return self.net.services[name.id].paths[name.side]

    def clique(self, w: int, paths: list[int]) -> tuple[int, list[Name]]:
        names = [self.names[whole(path)] for path in paths]
        routes = [route for name in names if (route := self.path(name).route)]
        require(len(routes) == len(set(names)) == len(names), "a clique has a path without a route")
        for one, other in combinations(routes, 2):
            shared = set(one.arcs) & set(other.arcs)
            require(any(self.free(arc, w) <= 1 for arc in shared), "a clique has room for two")
        return whole(w, 1, self.size), names

    def split(self, case: Case, step: Json) -> list[Case]:
        def assuming(path: int, **more: set[Any]) -> Case:
            name = self.names[whole(path)]
            old = case.get(name, Assumed())
            changed = {key: getattr(old, key) | value for key, value in more.items()}
            return case | {name: replace(old, **changed)}

        if "wavelength" in step:
            path, w = step["wavelength"]
            return [assuming(path, on={whole(w)}), assuming(path, not_on={w})]
        if "exit" in step:
            path, link = step["exit"]
            hop = self.hops[whole(link)]
            others = {other for other in self.every_hop if other[0] == hop[0] and other != hop}
            return [assuming(path, keeps_off={hop}), assuming(path, keeps_off=others)]
        one, other, shared = step["apart"]
        hops = self.exclusive(self.names[whole(one)], self.names[whole(other)], shared)
        return [assuming(one, keeps_off=hops), assuming(other, keeps_off=hops)]

    def exclusive(self, one: Name, other: Name, shared: Json) -> set[Hop]:
        """The hops of something that at most one of two paths may use."""
        net, services = self.net, [self.net.services[name.id] for name in (one, other)]
        are_pair = one[:2] == other[:2] and one != other and services[0].pair
        groups = {service.diverse for service in services}
        are_diverse = one.id != other.id and one.side == other.side == 0 and len(groups) == 1
        are_diverse = are_diverse and None not in groups
        is_chosen = not (self.path(one).route and self.path(other).route)
        require(is_chosen and (are_pair or are_diverse), "two paths may share what is split")
        if "link" in shared:
            links = {net.link[self.hops[whole(shared["link"])][1]]}
        elif "risk" in shared:
            links = {link for link in net.links if shared["risk"] in link.risks}
        else:
            ends = (self.path(one).source, self.path(one).target)
            require(are_pair == "node" and shared["node"] not in ends, "both may use that node")
            links = {link for link in net.links if shared["node"] in link.ends}
        return {hop for hop in self.every_hop if net.link[hop[1]] in links}

    def closes(self, case: Case, prices: Json) -> bool:
        leaf, total = Leaf(case), 0
        for link, w, price in prices.get("slots", []):
            arc = self.hops[whole(link)][1]
            own = leaf.prices.setdefault(whole(w, 1, self.size), {})
            require(arc not in own, "a slot has two prices")
            own[arc] = whole(price)
            total -= price * self.free(arc, w)
        for clique, price in prices.get("cliques", []):
            w, names = self.cliques[whole(clique)]
            leaf.charges.update({(name, w): whole(price) for name in names})
            total -= whole(price)
        for id, service in self.net.services.items():
            total += sum(self.pays(leaf, id, copy) for copy in range(1, service.count + 1))
        return divide_up(total, self.denominator) >= self.value

    def pays(self, leaf: Leaf, id: str, copy: int) -> int:
        """The least that the open paths of one copy pay."""
        service = self.net.services[id]
        sides = [side for side, path in enumerate(service.paths) if self.is_open(service, path)]
        names = [Name(id, copy, side) for side in sides]
        if not names:
            return 0
        if service.same_wavelength:
            held = [p.fixed[0] for p in service.paths if p.fixed and not self.is_open(service, p)]
            choices = [w for w in held or self.spectrum if w in self.spectrum]
            sums = (sum(self.on(leaf, name, w) for name in names) for w in choices)
            paid = min(sums, default=INFINITE)
        else:
            paid = sum(self.alone(leaf, name) for name in names)
        if self.counting == "blocking" and not any(leaf.case.get(n, Assumed()).on for n in names):
            return min(paid, len(names) * self.denominator)
        return paid

    def alone(self, leaf: Leaf, name: Name) -> int:
        least = self.changing(leaf, name)
        home = (self.path(name).fixed or [1])[0]
        for w in sorted(self.spectrum, key=lambda w: w != home):
            if least == 0 or (w != home and self.path(name).fixed and least <= self.denominator):
                break
            least = min(least, self.on(leaf, name, w))
        return least

    def on(self, leaf: Leaf, name: Name, w: int) -> int:
        """What a path pays for starting at one wavelength on every hop."""
        service = self.net.services[name.id]
        path, assumed = self.path(name), leaf.case.get(name, Assumed())
        if not assumed.allows(w) or not service.may_start_at(w):
            return INFINITE
        moving = self.denominator if path.fixed and set(path.fixed) != {w} else 0
        slots = block(w, service.width)
        route = cheapest(self.net, path, leaf.of_block(slots), self.full(slots) | assumed.keeps_off)
        return moving + sum(leaf.charges[name, own] for own in slots) + route

    def changing(self, leaf: Leaf, name: Name) -> int:
        """What it pays if it converts: as it does in service, or anew."""
        path, assumed = self.path(name), leaf.case.get(name, Assumed())
        if assumed.on:
            return INFINITE

        service = self.net.services[name.id]

        def price(arc: Arc, first: int) -> int:
            slots = block(first, service.width)
            paid = sum(leaf.prices.get(w, {}).get(arc, 0) for w in slots)
            return paid if self.has_room(arc, slots) else INFINITE

        if path.route and path.fixed and len(set(path.fixed)) > 1:
            barred = cheapest(self.net, path, {}, assumed.keeps_off)
            return barred + sum(map(price, path.route.arcs, path.fixed))
        if self.counting != "converters":
            return INFINITE
        tunable = list(filter(service.may_start_at, self.spectrum))
        prices = {a: min((price(a, w) for w in tunable), default=INFINITE) for a in self.net.link}
        return self.denominator + cheapest(self.net, path, prices, assumed.keeps_off)
