"""The certificate `flow`: prices on arcs, which every routing has to pay."""

from collections.abc import Iterator
from typing import Any

from .network import Json, Link, Network, Path, Service, divide_up, require, whole
from .routing import INFINITE, Prices, cheapest, loose_pair, routable


def bound(net: Network, certificate: Json, size: int) -> int:
    """The paths that are blocked, with or without conversion."""
    denominator, prices = whole(certificate["denominator"], 1), arc_prices(net, certificate)
    unserved = unserved_ids(net, certificate)
    total = -sum(price * net.channels(arc, size) for arc, price in prices.items())
    for name, service in net.services.items():
        paid = INFINITE if name in unserved else pays(net, service, service.free, prices)
        total += service.count * min(len(service.free) * denominator, service.width * paid)
    return divide_up(total, denominator)


def arc_prices(net: Network, certificate: Json) -> Prices:
    prices = {net.named_arc(link): whole(price) for link, price in certificate["links"]}
    require(len(prices) == len(certificate["links"]), "a link has two prices")
    return prices


def pays(net: Network, service: Service, paths: list[Path], prices: Prices) -> int:
    """The least that these paths of one copy pay together."""
    paid = sum(cheapest(net, path, prices) for path in paths)
    if service.pair:
        return max(paid, loose_pair(net, paths[0], service.pair, prices, set()))
    return paid


def unserved_ids(net: Network, certificate: Json) -> set[str]:
    for case in certificate.get("unserved", []):
        check_unserved(net, case["id"], case["tree"])
    return {case["id"] for case in certificate.get("unserved", [])}


def check_unserved(net: Network, name: str, tree: list[Any]) -> None:
    service = net.services[name]
    path = service.paths[-1]
    require(not path.route, f"{name!r} has no route to be found")
    require(service.pair or tree == ["first"], f"{name!r} needs only one route")
    for leaf, first, second in leaves(net, name, tree):
        if leaf == "both":
            price = loose_pair(net, path, service.pair, {}, first & second)
            require(price == INFINITE, f"a case of {name!r} has a loose pair")
        else:
            own = service.paths[0] if leaf == "first" and service.pair else path
            avoid = first if leaf == "first" else second
            require(not routable(net, own, avoid), f"a case of {name!r} has a {leaf} route")


def leaves(net: Network, name: str, tree: list[Any]) -> Iterator[tuple[str, set[Link], set[Link]]]:
    """Each leaf of a tree of cases, with the links that the first and the second route keep off."""
    service = net.services[name]
    cases: list[tuple[set[Link], set[Link]]] = [(set(), set())]
    for step in tree:
        require(cases, f"the tree of {name!r} goes on after its last case")
        first, second = cases.pop()
        if step in ("first", "second", "both"):
            yield step, first, second
        else:
            links = exclusive(net, service.paths[-1], service.pair, step)
            cases += [(first, second | links), (first | links, second)]
    require(not cases, f"the tree of {name!r} leaves a case open")


def exclusive(net: Network, path: Path, protection: str, step: Json) -> set[Link]:
    """The links of something that at most one route of a pair may use."""
    if "link" in step:
        return {net.named_link(step["link"])}
    if "risk" in step:
        return {link for link in net.links if step["risk"] in link.risks}
    node = step["node"]
    inner = node not in (path.source, path.target)
    require(protection == "node" and inner, f"both routes may use node {node!r}")
    return {link for link in net.links if node in link.ends}
