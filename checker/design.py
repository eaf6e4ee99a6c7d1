"""A design: the fibers to add and the routes that they carry, and the bound on its cost."""

import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import groupby

from .dealing import deal
from .divide import divided
from .flow import arc_prices, pays
from .network import Arc, Json, Link, Network, divide_up, require, whole

MOST_FIBERS = 1024
TOLERANCE = 1e-9


def check(net: Network, design: Json) -> str:
    per_fiber, per_km = design["prices"]["per_fiber"], design["prices"]["per_km"]
    require(per_fiber >= 0 and per_km >= 0, "a fiber has a negative price")
    demands = [service for service in net.services.values() if not service.paths[0].route]
    require(all(demand.diverse is None for demand in demands), "diverse demands have no design")
    greenfield = design["prices"]["greenfield"]
    require(not (greenfield and net.taken), "fixed paths need installed fibers")
    costs, spare, most = plant(net, design["prices"])

    added: Counter[Link] = Counter()
    for entry in design["add"]:
        added[net.named_link(entry)] += whole(entry["fibers"])
    require(all(added[link] <= most[link] for link in added), "a link gets too many fibers")
    widths = routed(net, design["routes"])
    for arc, link in net.link.items():
        load = sum(widths[arc])
        require(load <= spare[arc] + net.size * added[link], f"link {arc} is overloaded")
    if net.is_flexible:
        for (route, width), count in net.given.items():
            for arc in route.arcs:
                widths[arc] += [width] * count
        for arc, link in net.link.items():
            rooms = ([] if greenfield else free_stretches(net, arc)) + [net.size] * added[link]
            require(fit(widths[arc], rooms), f"the blocks on link {arc} do not fit its fibers")

    cost = sum(costs[link] * fibers for link, fibers in added.items())
    stated = design["bound"]
    require(math.isclose(design["cost"], cost, rel_tol=TOLERANCE), f"the cost is {cost}")
    require(0 <= stated <= cost * (1 + TOLERANCE), "the bound is not between 0 and the cost")
    gap = (cost - stated) / cost if cost else 0
    require(abs(design["gap"] - gap) <= 2 * TOLERANCE, f"the gap is {gap}")
    if stated > 0:
        if "factor" in design["certificate"]:
            net = divided(net, design["certificate"]["factor"], "converters")
        proved = bound(net, design["certificate"], *plant(net, design["prices"]))
        require(stated <= proved * (1 + TOLERANCE), f"the bound is only {proved}, not {stated}")
    return f"valid design at the prices it states: cost {cost:.12g}, bound {stated:.12g} proved"


def plant(net: Network, prices: Json) -> tuple[dict[Link, float], dict[Arc, int], dict[Link, int]]:
    """What a fiber costs on each link, each arc's spare, and the most fibers a link may get."""
    per_fiber, per_km, greenfield = prices["per_fiber"], prices["per_km"], prices["greenfield"]
    costs = {link: float(per_fiber) + float(per_km) * link.km for link in net.links}
    most = {link: MOST_FIBERS - (0 if greenfield else link.fibers) for link in net.links}
    spare = {arc: 0 if greenfield else net.channels(arc, net.size) for arc in net.link}
    for (route, width), count in net.given.items():
        for arc in route.arcs:
            spare[arc] -= count * width
    return costs, spare, most


def free_stretches(net: Network, arc: Arc) -> list[int]:
    """The widths of what the fixed paths leave, fiber by fiber and from the left."""
    link = net.link[arc]
    dealt = deal(link, net.claims[arc])
    if dealt is None or arc in net.closed:
        return []
    taken = {(claim.fiber, w) for claim in dealt for w in claim.wavelengths}
    stretches = []
    for fiber in range(1, link.fibers + 1):
        free = [link.carries(fiber, w) and (fiber, w) not in taken for w in range(1, net.size + 1)]
        stretches += [len(list(run)) for is_free, run in groupby(free) if is_free]
    return stretches


def fit(widths: list[int], rooms: list[int]) -> bool:
    """Whether the blocks fit, the widest first and each into the first room that holds it."""
    for width in sorted(widths, reverse=True):
        at = next((at for at, room in enumerate(rooms) if room >= width), None)
        if at is None:
            return False
        rooms[at] -= width
    return True


def routed(net: Network, entries: list[Json]) -> dict[Arc, list[int]]:
    """Check that the routes serve all that is to be routed, and return the widths on each arc."""
    widths: dict[Arc, list[int]] = defaultdict(list)
    served: Counter[str] = Counter()
    for entry in entries:
        name, count = entry["id"], whole(entry["count"])
        service = net.services[name]
        paths = [path for path in service.paths if not path.route]
        routes = [net.route(data) for data in entry["paths"]]
        require(len(routes) == len(paths) > 0, f"{name!r} needs {len(paths)} routes")
        for path, route in zip(paths, routes, strict=True):
            require(net.allows(path, route), f"{name!r} may not take the route {route.nodes}")
            for arc in route.arcs:
                widths[arc] += [service.width] * whole(count, 0, service.count)
        if service.pair:
            require(net.apart(routes[0], routes[1], service.pair), f"{name!r} is not protected")
        served[name] += count
    for name, service in net.services.items():
        if not service.paths[-1].route:
            require(served[name] == service.count, f"{name!r} has {served[name]} copies")
    return widths


def bound(
    net: Network,
    certificate: Json,
    costs: dict[Link, float],
    spare: dict[Arc, int],
    most: dict[Link, int],
) -> float:
    require(certificate["kind"] == "design", "the bound is only a claim")
    unit = Fraction(2) ** -whole(certificate["scale"], -2000, 2000)  # past any double
    fiber_prices = {link: Fraction(cost) // unit for link, cost in costs.items()}
    prices = arc_prices(net, certificate)
    rest = fiber_prices.copy()  # what no price has claimed of each fiber's cost

    total = 0
    for service in net.services.values():  # all have routes by now, so no price is infinite
        paths = [path for path in service.paths if not path.route]
        total += service.count * service.width * pays(net, service, paths, prices)
    for arc, price in prices.items():
        total -= price * spare[arc]
        rest[net.link[arc]] -= net.size * price
    for cut in certificate.get("cuts", []):
        links, need = cut_need(net, cut, spare)
        total += whole(cut["price"]) * need
        for link in links:
            rest[link] -= cut["price"]
    fewest: Counter[Link] = Counter()
    for arc, link in net.link.items():
        fewest[link] = max(fewest[link], divide_up(-spare[arc], net.size))
    total += sum(r * (most[link] if r < 0 else fewest[link]) for link, r in rest.items())

    price = max(fiber_prices.values())
    if price > 0 and price == min(fiber_prices.values()):
        return divide_up(total, price) * min(costs.values())
    return float(total * unit)


def cut_need(net: Network, cut: Json, spare: dict[Arc, int]) -> tuple[list[Link], int]:
    """The links of a cut, and the fibers that they must get between them."""
    inside = set(cut["nodes"])
    without = net.named_link(cut["without"]) if cut.get("without") else None

    def crosses(tail: str, head: str) -> bool:
        if cut.get("inwards"):
            tail, head = head, tail
        leaves = tail in inside and head not in inside
        enters = head in inside and tail not in inside
        return leaves or (enters and not net.directed)

    crossing = 0
    for service in net.services.values():
        paths = sum(crosses(path.source, path.target) for path in service.paths if not path.route)
        # The paths of a copy share no link, so at most one takes the link that is left out.
        crossing += service.count * service.width * (max(paths - 1, 0) if without else paths)
    links = [link for link in net.links if len(link.ends & inside) == 1 and link is not without]
    arcs = [
        arc for arc, link in net.link.items() if crosses(arc.tail, arc.head) and link is not without
    ]
    return links, max(0, divide_up(crossing - sum(spare[arc] for arc in arcs), net.size))
