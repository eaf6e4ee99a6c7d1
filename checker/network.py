"""The instance: links, arcs, routes, the paths to carry and the fibers that fixed paths leave."""

import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise, permutations
from typing import Any, NamedTuple

from .reach import Fitting, Mode, Span, millimetres, plain

Json = dict[str, Any]
MOST_WAVELENGTHS = 4096


class Arc(NamedTuple):
    """A link, or in a directed network one direction of it."""

    tail: str
    head: str
    id: str


class Wrong(Exception):
    """The answer breaks a rule, or its certificate does not prove it."""


def require(holds: object, reason: str) -> None:
    if not holds:
        raise Wrong(reason)


def whole(value: object, least: float = 0, most: float = math.inf) -> int:
    """Numbers of an answer pass here, so that no fraction or negative price enters a proof."""
    if type(value) is not int or not least <= value <= most:
        raise Wrong(f"{value!r} is not a whole number from {least} to {most}")
    return value


def divide_up(numerator: int, denominator: int) -> int:
    return -(-numerator // denominator)


def block(first: int, width: int) -> range:
    return range(first, first + width)


def spectrum(text: str) -> set[int]:
    spans = [part.split("-") for part in text.split(",") if part.strip()]
    return {w for span in spans for w in range(int(span[0]), int(span[-1]) + 1)}


class Link:
    def __init__(self, data: Json) -> None:
        self.ends = {data["from"], data["to"]}
        self.id: str = data.get("id", "")
        self.km: float = data.get("km", 0.0)
        self.length = millimetres(self.km)
        self.risks: set[str] = set(data.get("risks", []))
        self.spectra = [spectrum(text) for text in data.get("spectra", [])]
        self.fibers: int = len(self.spectra) or data.get("fibers", 1)
        forward, backward = (
            {kind: own[way] for kind, own in data.get("signal", {}).items() if way in own}
            for way in ("forward", "backward")
        )
        #: By the end at which a signal enters.
        self.spans = {
            data["from"]: Span(self.length, forward, backward),
            data["to"]: Span(self.length, backward, forward),
        }

    def carries(self, fiber: int, w: int) -> bool:
        return not self.spectra or w in self.spectra[fiber - 1]

    def supply(self, w: int) -> int:
        return sum(w in each for each in self.spectra) if self.spectra else self.fibers


class Claim(NamedTuple):
    """What a path takes of one arc: a block of wavelengths, perhaps on a known fiber."""

    first: int
    last: int
    fiber: int | None

    @property
    def wavelengths(self) -> range:
        return range(self.first, self.last + 1)


class Route(NamedTuple):
    arcs: tuple[Arc, ...]
    nodes: tuple[str, ...]


@dataclass
class Path:
    """A path on a given route, or one to be routed within limits and off some links."""

    source: str
    target: str
    route: Route | None = None
    fixed: list[int] | None = None  # a wavelength for each hop
    fixed_fibers: list[int] | None = None
    max_hops: float = math.inf
    max_length: float = math.inf
    avoid: set[Link] = field(default_factory=set)
    via: tuple[str, ...] = ()
    #: The links and risks of fixed members of its diverse group, as links.
    off_limits: set[Link] = field(default_factory=set)
    #: Those that it may take. A fixed path has one.
    fittings: list[Fitting] = field(default_factory=list)
    regenerators: list[str] = field(default_factory=list)  # of a fixed path, converters included

    @property
    def least_cost(self) -> int:
        return min(fitting.cost for fitting in self.fittings)


@dataclass
class Service:
    """A lightpath or a demand: `count` copies of a working path and perhaps a backup."""

    count: int
    paths: list[Path]
    pair: str = ""  # the protection of a demand, whose two routes are chosen together
    locked: bool = False
    same_wavelength: bool = False
    tunable: tuple[int, ...] = ()  # empty for all
    diverse: str | None = None
    #: Those of its modes, which paths in service may narrow down.
    fittings: list[Fitting] = field(default_factory=list)

    @property
    def width(self) -> int:
        """With modes, the least."""
        return min(fitting.width for fitting in self.fittings)

    def tunes_to(self, w: int) -> bool:
        return not self.tunable or w in self.tunable

    def may_start_at(self, first: int, width: int | None = None) -> bool:
        return all(map(self.tunes_to, block(first, width or self.width)))

    @property
    def free(self) -> list[Path]:
        """Where there are two of these, they are tied."""
        return [path for path in self.paths if not path.fixed]


def with_rules(service: Service, data: Json) -> Service:
    service.locked = data.get("locked", False)
    service.same_wavelength = data.get("same_wavelength", False)
    service.tunable = tuple(sorted(spectrum(data.get("tunable", ""))))
    service.diverse = data.get("diverse")
    return service


def passes_via(path: Path, route: Route) -> bool:
    nodes = route.nodes if route.nodes[0] == path.source else route.nodes[::-1]
    return tuple(node for node in nodes if node in path.via) == path.via


def claims(
    route: Route, wavelengths: list[int], fibers: list[int] | None, width: int
) -> list[tuple[Arc, Claim]]:
    hops = enumerate(zip(route.arcs, wavelengths, strict=True))
    return [(arc, Claim(w, w + width - 1, fibers[at] if fibers else None)) for at, (arc, w) in hops]


def regenerated_at(route: Route, wavelengths: list[int], listed: list[str]) -> list[str]:
    """The nodes where the wavelength changes and those that are listed, in the route's order."""
    changes = zip(route.nodes[1:-1], pairwise(wavelengths), strict=True)
    return [node for node, (before, after) in changes if before != after or node in listed]


class Network:
    def __init__(self, instance: Json, group: int = 1) -> None:
        """The instance counts in groups of `group` wavelengths, except in its modes."""
        self.instance, self.group = instance, group
        self.modes = [Mode(own, instance.get("margin_db", 0)) for own in instance.get("modes", [])]
        self.size: int = instance["wavelengths"]
        self.directed: bool = instance.get("directed", False)
        self.caps = {n["id"]: n["converters"] for n in instance["nodes"] if "converters" in n}
        self.links: list[Link] = []
        self.link: dict[Arc, Link] = {}
        self.closed: set[Arc] = set()  # the way back along a one-way link
        self.exits: dict[str, list[tuple[str, Arc]]] = defaultdict(list)
        for data in instance["links"]:
            self.add_link(data)

        self.nodes: set[str] = {node["id"] for node in instance["nodes"]}
        listed = [(data, self.lightpath(data)) for data in instance["lightpaths"]]
        listed += [(data, self.demand(data)) for data in instance.get("demands", [])]
        for data, service in listed:
            self.equip(service, data)
        self.set_services({data["id"]: with_rules(service, data) for data, service in listed})
        for members in self.diverse_groups().values():
            working = [self.services[name].paths[0] for name in members]
            fixed = [path.route for path in working if path.route and path.fixed]
            for path in working:
                path.off_limits = {
                    link for route in fixed for link in self.conflicts(route, "link")
                }

    def fittings(self, data: Json, names: list[str]) -> list[Fitting]:
        if "gbps" not in data:
            return [plain(data.get("width", 1))]
        fittings = []
        for mode in self.modes:
            carriers = mode.carriers(data["gbps"])
            width = carriers * mode.width
            if (not names or mode.id in names) and width <= MOST_WAVELENGTHS:
                require(width % self.group == 0, f"a width is no multiple of {self.group}")
                fittings.append(Fitting(mode, width // self.group, 2 * carriers * mode.cost))
        return fittings

    def equip(self, service: Service, data: Json) -> None:
        service.fittings = self.fittings(data, data.get("modes", []))
        for path in service.paths:
            path.fittings = service.fittings
        if "mode" in data.get("backup", {}):
            # One transmitter has one mode.
            alike = service.paths if data.get("same_wavelength") else service.paths[1:]
            for path in alike:
                path.fittings = self.fittings(data, [data["backup"]["mode"]])

    def set_services(self, services: dict[str, Service]) -> None:
        self.services = services
        self.widest = max((service.width for service in services.values()), default=1)
        self.has_modes = any(service.fittings[0].mode for service in services.values())
        self.is_flexible = self.widest > 1 or self.has_modes
        #: The free paths on given routes, by route and width.
        self.given: Counter[tuple[Route, int]] = Counter()
        self.claims: dict[Arc, list[Claim]] = defaultdict(list)  # of fixed paths
        self.taken: Counter[tuple[Arc, int]] = Counter()  # by fixed paths
        self.fixed_conversions: Counter[str] = Counter()
        for service in self.services.values():
            for path in service.paths:
                self.add_copies(path, service.count)
        self.room: dict[str, int] = {v: c - self.fixed_conversions[v] for v, c in self.caps.items()}

    def diverse_groups(self) -> dict[str, list[str]]:
        """The ids of the members of each group."""
        groups = defaultdict(list)
        for name, service in self.services.items():
            if service.diverse is not None:
                groups[service.diverse].append(name)
        return groups

    def add_link(self, data: Json) -> None:
        link = Link(data)
        self.links.append(link)
        for tail, head in [(data["from"], data["to"]), (data["to"], data["from"])]:
            arc = self.arc(tail, head, data.get("id", ""))
            self.link[arc] = link
            if data.get("one_way") and tail == data["to"]:
                self.closed.add(arc)
            else:
                self.exits[tail].append((head, arc))

    def add_copies(self, path: Path, count: int) -> None:
        width = path.fittings[0].width
        if path.route and path.fixed:
            for _ in range(count):
                for arc, claim in claims(path.route, path.fixed, path.fixed_fibers, width):
                    self.claims[arc].append(claim)
                    self.taken.update((arc, w) for w in claim.wavelengths)
                self.fixed_conversions.update(path.regenerators)
        elif path.route:
            self.given[path.route, width] += count

    def lightpath(self, data: Json) -> Service:
        paths = []
        for part in [data, data["backup"]] if "backup" in data else [data]:
            route, fixed = self.route(part), part.get("fixed")
            if isinstance(fixed, int):
                fixed = [fixed] * len(route.arcs)
            source, target = route.nodes[0], route.nodes[-1]
            paths.append(Path(source, target, route, fixed, part.get("fixed_fibers")))
            if fixed:
                paths[-1].regenerators = regenerated_at(route, fixed, part.get("regenerators", []))
        if "backup" not in data and data.get("protection") in ("link", "node"):
            backup = self.unrouted(source, target, data)
            backup.avoid |= self.conflicts(route, data["protection"])
            paths.append(backup)
        return Service(data.get("count", 1), paths)

    def demand(self, data: Json) -> Service:
        backup = self.unrouted(data["from"], data["to"], data)
        working = replace(backup, via=tuple(data.get("via", [])))
        if data.get("protection") in ("link", "node"):
            return Service(data.get("count", 1), [working, backup], data["protection"])
        return Service(data.get("count", 1), [working])

    def unrouted(self, source: str, target: str, data: Json) -> Path:
        path = Path(source, target, max_hops=data.get("max_hops", math.inf))
        if "max_km" in data:
            path.max_length = millimetres(data["max_km"])
        path.avoid = {link for name in data.get("avoid", []) for link in self.avoided(name)}
        return path

    def avoided(self, name: str) -> list[Link]:
        links = [link for link in self.links if name in {*link.ends, link.id, *link.risks}]
        if links or name in self.nodes:
            return links
        return [link for link in self.links if name in map("-".join, permutations(link.ends))]

    def arc(self, tail: str, head: str, name: str) -> Arc:
        return Arc(tail, head, name) if self.directed or tail < head else Arc(head, tail, name)

    def named_arc(self, data: Json) -> Arc:
        arc = self.arc(data["from"], data["to"], data.get("id", ""))
        require(arc in self.link, f"there is no link {arc}")
        return arc

    def named_link(self, data: Json) -> Link:
        return self.link[self.named_arc(data)]

    def route(self, data: Json) -> Route:
        nodes = tuple(data["route"])
        require(len(set(nodes)) == len(nodes) > 1, f"{nodes} is not a route")
        names = data.get("links") or [""] * (len(nodes) - 1)
        arcs = []
        for (tail, head), name in zip(pairwise(nodes), names, strict=True):
            choice = [arc for to, arc in self.exits[tail] if to == head and name in ("", arc.id)]
            require(len(choice) == 1, f"{len(choice)} links fit the hop {tail!r} to {head!r}")
            arcs.append(choice[0])
        return Route(tuple(arcs), nodes)

    def spans(self, route: Route, service: Service) -> list[Span]:
        """The links of a route in its order, each in the direction in which the service sends."""
        is_as_sent = route.nodes[0] == service.paths[0].source
        entries = route.nodes[:-1] if is_as_sent else route.nodes[1:]
        return [self.link[arc].spans[node] for arc, node in zip(route.arcs, entries, strict=True)]

    def canonical(self, route: Route) -> Route:
        return route if self.directed else min(route, Route(route.arcs[::-1], route.nodes[::-1]))

    def conflicts(self, route: Route, protection: str) -> set[Link]:
        """The links that a route between the same ends must avoid to be apart from this one."""
        used = {self.link[arc] for arc in route.arcs}
        risks = {risk for link in used for risk in link.risks}
        inner = set(route.nodes[1:-1]) if protection == "node" else set()
        return used | {link for link in self.links if link.risks & risks or link.ends & inner}

    def apart(self, first: Route, second: Route, protection: str) -> bool:
        return self.conflicts(first, protection).isdisjoint(self.link[arc] for arc in second.arcs)

    def allows(self, path: Path, route: Route) -> bool:
        if path.route:
            return route == path.route
        ends, links = (route.nodes[0], route.nodes[-1]), [self.link[arc] for arc in route.arcs]
        return (
            self.arc(*ends, "") == self.arc(path.source, path.target, "")
            and len(links) <= path.max_hops
            and sum(link.length for link in links) <= path.max_length
            and path.avoid.isdisjoint(links)
            and passes_via(path, route)
        )

    def free(self, arc: Arc, w: int) -> int:
        """f(a, w): the fibers of the arc that fixed paths leave on this wavelength."""
        return 0 if arc in self.closed else self.link[arc].supply(w) - self.taken[arc, w]

    def channels(self, arc: Arc, size: int) -> int:
        return sum(self.free(arc, w) for w in range(1, size + 1))
