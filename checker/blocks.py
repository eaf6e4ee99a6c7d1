"""The formula of `sat` for a flexible grid or modes. Each path has variables of its own."""

from collections import defaultdict
from dataclasses import dataclass, field
from itertools import combinations, product

from .cnf import TRUE, Amounts, Formula, Number, at
from .network import Arc, Network, Path, Route, Service, block, passes_via
from .reach import Fitting
from .routing import allowed_routes


@dataclass
class Block:
    """The literals for starting at a wavelength, and for covering one."""

    starts: dict[int, int] = field(default_factory=dict)
    covers: dict[int, int] = field(default_factory=dict)


@dataclass
class Choice:
    """The variables of one path."""

    service: Service
    path: Path
    is_carried: int = TRUE
    moves: int = -TRUE
    fittings: list[tuple[Fitting, int]] = field(default_factory=list)
    routes: list[tuple[Route, int]] = field(default_factory=list)
    regenerators: dict[str, int] = field(default_factory=dict)  # new ones, by node
    blocks: dict[Arc, Block] = field(default_factory=dict)  # in the order of arcs

    def first_block(self) -> Block:
        return next(iter(self.blocks.values()), Block())

    def word(self) -> list[int]:
        return [is_taken for _, is_taken in self.routes] + [*self.first_block().starts.values()]

    def pin_on(self, arc: Arc) -> tuple[int, int | None]:
        """The wavelength and the fiber that a fixed path has there."""
        assert self.path.route and self.path.fixed
        hop, fibers = self.path.route.arcs.index(arc), self.path.fixed_fibers
        return self.path.fixed[hop], fibers[hop] if fibers else None


def formula(net: Network, size: int, counting: str, m: int | None) -> Formula:
    """The objective `counting` is at most m above its evident bound.

    Without an m, all are carried.
    """
    encoding = Encoding(net, size, counting, m)
    working = {}
    for name, service in sorted(net.services.items()):
        before = None
        for _ in range(service.count):
            paths = encoding.add_copy(service)
            working[name] = paths[0]
            word = [literal for path in paths for literal in path.word()]
            if before is not None and service.free == service.paths:
                encoding.cnf.ordered(before, word)
            before = word
    encoding.limit_slots()
    encoding.limit_costs()
    for _, group in sorted(net.diverse_groups().items()):
        for one, other in combinations([working[name] for name in sorted(group)], 2):
            if not (one.path.route and other.path.route):
                encoding.keep_apart(one, other, "link")
    return encoding.cnf


class Encoding:
    def __init__(self, net: Network, size: int, counting: str, m: int | None) -> None:
        self.net, self.size, self.counting, self.m = net, size, counting, m
        self.cnf = Formula()
        self.banks = {arc: self.banks_of(arc) for arc in net.link}
        self.holders: dict[tuple[Arc, int, int], list[Number]] = defaultdict(list)
        self.converters: dict[str, list[Number]] = defaultdict(list)
        self.costs: list[Number] = []
        self.choices: list[Choice] = []

    def banks_of(self, arc: Arc) -> list[list[int]]:
        link = self.net.link[arc]
        pinned = {claim.fiber for claim in self.net.claims[arc]}
        banks: dict[int | frozenset[int], list[int]] = defaultdict(list)
        for fiber in range(1, link.fibers + 1):
            carried = frozenset(link.spectra[fiber - 1] if link.spectra else ())
            banks[fiber if fiber in pinned else carried].append(fiber)
        return list(banks.values())

    def add_copy(self, service: Service) -> list[Choice]:
        may_block = self.counting == "blocking" and self.m is not None
        is_carried = self.cnf.variable() if may_block else TRUE
        paths = [Choice(service, path) for path in service.paths]
        self.choices += paths
        for choice in paths:
            is_twin = service.same_wavelength and choice is not paths[0]
            choice.fittings = paths[0].fittings if is_twin else self.add_fittings(choice.path)
            if may_block and not choice.path.fixed:
                choice.is_carried = is_carried
                self.costs.append([-is_carried])
            elif self.counting == "retuning" and choice.path.fixed and not service.locked:
                choice.moves = self.cnf.variable()
                self.costs.append([choice.moves])
            self.add_path(choice)
        if service.pair:
            self.keep_apart(paths[0], paths[1], service.pair)
        if service.same_wavelength and all(choice.blocks for choice in paths):
            self.start_together([-is_carried], paths[0].first_block(), paths[-1].first_block())
        return paths

    def add_fittings(self, path: Path) -> list[tuple[Fitting, int]]:
        if len(path.fittings) == 1:
            return [(path.fittings[0], TRUE)]
        in_order = sorted(path.fittings, key=lambda fitting: fitting.name)
        fittings = [(fitting, self.cnf.variable()) for fitting in in_order]
        self.cnf.add(*(has_it for _, has_it in fittings))
        return fittings

    def add_path(self, choice: Choice) -> None:
        path, routes_on = choice.path, defaultdict(list)
        for route in sorted(allowed_routes(self.net, path)):
            if passes_via(path, route):
                is_taken = self.cnf.variable()
                choice.routes.append((route, is_taken))
                for arc in route.arcs:
                    routes_on[arc].append(is_taken)
        self.cnf.add(-choice.is_carried, *(is_taken for _, is_taken in choice.routes))
        if path.fixed:
            may_change = len(set(path.fixed)) > 1
        else:
            may_convert = self.counting in ("converters", "cost")
            may_change = may_convert and not choice.service.same_wavelength
        for arc, routes in sorted(routes_on.items()):
            is_new = may_change or not choice.blocks
            choice.blocks[arc] = self.add_block(choice, arc) if is_new else choice.first_block()
            banks = self.add_banks(arc, routes, choice.blocks[arc])
            if path.fixed:
                self.stay_or_move(choice, arc, banks, may_change)
        if may_change:
            self.add_turns(choice)
        if not path.fixed:
            self.keep_within_reach(choice)

    def add_block(self, choice: Choice, arc: Arc) -> Block:
        service, own = choice.service, Block()
        narrowest = min(fitting.width for fitting, _ in choice.fittings)
        stays = choice.path.fixed and choice.moves == -TRUE
        firsts = [choice.pin_on(arc)[0]] if stays else range(1, self.size - narrowest + 2)
        for first in firsts:
            if not service.may_start_at(first, narrowest):
                continue
            own.starts[first] = self.cnf.variable()
            for fitting, has_it in choice.fittings:
                slots = block(first, fitting.width)
                if slots[-1] > self.size or not service.may_start_at(first, fitting.width):
                    self.cnf.add(-own.starts[first], -has_it)
                    continue
                for w in slots:
                    if w not in own.covers:
                        own.covers[w] = self.cnf.variable()
                    self.cnf.add(-own.starts[first], -has_it, own.covers[w])
        self.cnf.add(-choice.is_carried, *own.starts.values())
        self.cnf.limit([[starts] for starts in own.starts.values()], 1)
        return own

    def add_banks(self, arc: Arc, routes: list[int], own: Block) -> list[int]:
        banks = []
        for bank in range(len(self.banks[arc])):
            banks.append(self.cnf.variable())
            for w, covers in own.covers.items():
                holds = self.cnf.variable()
                self.cnf.add(-banks[-1], -covers, holds)
                self.holders[arc, bank, w].append([holds])
        for route in routes:
            self.cnf.add(-route, *banks)
        return banks

    def stay_or_move(self, choice: Choice, arc: Arc, banks: list[int], converts: bool) -> None:
        home, fiber = choice.pin_on(arc)
        is_at_home = choice.blocks[arc].starts.get(home, -TRUE)
        self.cnf.add(choice.moves, is_at_home)
        if not converts:
            self.cnf.add(-choice.moves, -is_at_home)
        for fibers, is_taken in zip(self.banks[arc], banks, strict=True):
            if fibers[0] == fiber:
                self.cnf.add(choice.moves, is_taken)

    def add_turns(self, choice: Choice) -> None:
        new = choice.regenerators
        for route, is_taken in choice.routes:
            for hop, node in enumerate(route.nodes[1:-1]):
                if not choice.path.fixed and node not in new:
                    new[node] = self.cnf.variable()
                    self.converters[node].append([new[node]])
                    self.costs.append([new[node]])
                converts = -choice.moves if choice.path.fixed else new[node]
                before, after = (choice.blocks[arc] for arc in route.arcs[hop : hop + 2])
                self.start_together([-is_taken, converts], before, after)

    def keep_within_reach(self, choice: Choice) -> None:
        """Each run of hops that is just out of reach has a regenerator inside it."""
        for (route, is_taken), (fitting, has_it) in product(choice.routes, choice.fittings):
            spans = self.net.spans(route, choice.service)
            for first in range(len(spans)):
                end = first + fitting.spans_reached(spans[first:])
                if end < len(spans):
                    inside = route.nodes[first + 1 : end + 1]
                    regenerated = (choice.regenerators.get(node, -TRUE) for node in inside)
                    self.cnf.add(-is_taken, -has_it, *regenerated)

    def start_together(self, unless: list[int], one: Block, other: Block) -> None:
        for w, starts in one.starts.items():
            self.cnf.add(*unless, -starts, other.starts.get(w, -TRUE))

    def keep_apart(self, one: Choice, other: Choice, protection: str) -> None:
        for (first, takes_first), (second, takes_second) in product(one.routes, other.routes):
            if not self.net.apart(first, second, protection):
                self.cnf.add(-takes_first, -takes_second)

    def limit_slots(self) -> None:
        for (arc, bank, w), holders in sorted(self.holders.items()):
            fibers = self.banks[arc][bank]
            self.cnf.limit(holders, len(fibers) if self.net.link[arc].carries(fibers[0], w) else 0)

    def limit_costs(self) -> None:
        for node, converters in sorted(self.converters.items()):
            if node in self.net.room:
                self.cnf.limit(converters, max(self.net.room[node], 0))
        if self.m is not None and self.counting == "cost":
            self.cnf.weighted_sum([self.further_cost(own, self.m) for own in self.choices], self.m)
        elif self.m is not None:
            self.cnf.limit(self.costs, self.m)

    def further_cost(self, choice: Choice, m: int) -> Amounts:
        """What a path costs beyond one stretch of its cheapest fitting."""
        terms = [[converts] for converts in choice.regenerators.values()]
        regenerators = self.cnf.sum(terms, len(terms))
        amounts: Amounts = {}
        for fitting, has_it in choice.fittings:
            for count in range(len(regenerators) + 1):
                further = fitting.cost * (1 + count) - choice.path.least_cost
                self.cnf.add(
                    -has_it, -at(regenerators, count), self.cnf.amount(amounts, further, m)
                )
        return amounts
