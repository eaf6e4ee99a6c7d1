"""The certificate `stars`: sets of links with more paths than can pass unconverted."""

from collections import Counter
from itertools import accumulate, pairwise

from .network import Arc, Json, Network, Route, require, whole


def is_single_link(star: Json) -> bool:
    return star.get("node") is None and len(star["links"]) == 1


def excesses(net: Network, certificate: Json, size: int, converting: bool) -> Counter[str | None]:
    """The converters or blocked paths that the sets force, by the node of the set."""
    forced: Counter[str | None] = Counter()
    claimed: set[tuple[str | None, bool, Arc]] = set()
    paths = dict(net.given)
    for star in certificate["sets"]:
        node, arcs = star.get("node"), {net.named_arc(link) for link in star["links"]}
        require(len(arcs) == len(star["links"]), "a set lists a link twice")
        counts_load = is_single_link(star) and not converting
        own = {(node, counts_load, arc) for arc in arcs}
        require(claimed.isdisjoint(own), "two sets of one sort share a link")
        claimed |= own

        supply = [sum(net.free(arc, w) for arc in arcs) for w in range(1, size + 1)]
        if counts_load:
            held = {(route, w) for route, w in paths if not arcs.isdisjoint(route.arcs)}
            capacity = sum(supply)
        else:
            held = {(route, w) for route, w in paths if passes(route, node, arcs)}
            capacity = sum(fibers // 2 for fibers in supply)
        widths = sorted(w for route, w in held for _ in range(paths[route, w]))
        if not converting:  # one blocked path relieves every set that it crosses
            paths = {key: count for key, count in paths.items() if key not in held}

        require(sum(widths) >= capacity, "a set is not overfull")
        # The most paths pass if the narrowest do.
        excess = sum(taken > capacity for taken in accumulate(widths))
        stated = [whole(star[key]) for key in ("lightpaths", "capacity", "excess")]
        stated.append(whole(star.get("slots", star["lightpaths"])))
        counted = [len(widths), capacity, excess, sum(widths)]
        require(stated == counted, f"a set states the figures {stated}, but has {counted}")
        forced[node] += excess
    require(not converting or None not in forced or len(forced) == 1, "two sorts of sets are mixed")
    return forced


def passes(route: Route, node: str | None, arcs: set[Arc]) -> bool:
    if node is None:
        return len(route.arcs) == 2 and arcs.issuperset(route.arcs)
    turns = zip(route.nodes[1:-1], pairwise(route.arcs), strict=True)
    return any(at == node and arcs.issuperset(turn) for at, turn in turns)


def infeasible(net: Network, certificate: Json) -> bool:
    """Whether the sets rule out a plan with converters."""
    # A link that is overloaded stays so, whatever converts.
    overloads = all(is_single_link(star) for star in certificate["sets"])
    forced = excesses(net, certificate, net.size, converting=not overloads)
    if overloads and forced.total() > 0:
        return True
    return any(forced[node] > room for node, room in net.room.items())
