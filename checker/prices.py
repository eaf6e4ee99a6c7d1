"""The certificate `prices`: a dual solution of the path-packing LP."""

from collections import Counter
from dataclasses import dataclass

from .network import Arc, Json, Network, Route, divide_up, require, whole

Pieces = dict[frozenset[Arc], int]  # the price of each subpath


def bound(net: Network, certificate: Json, size: int, converting: bool) -> int:
    """The converters, or without conversion the blocked paths, that the prices force."""
    require(not net.is_flexible, "prices on subpaths are for a fixed grid")
    denominator = whole(certificate["denominator"], 1)
    arcs = [net.named_arc(link) for link in certificate["links"]]
    require(len(set(arcs)) == len(arcs), "a link is listed twice")
    subpaths, pieces = [], {}
    for subpath in certificate["subpaths"]:
        positions = [whole(i, 0, len(arcs) - 1) for i in subpath["links"]]
        piece = frozenset(arcs[i] for i in positions)
        require(len(piece) == len(positions) > 0, "a subpath is empty or has a link twice")
        require(piece not in pieces, "a subpath is listed twice")
        subpaths.append(positions)
        pieces[piece] = whole(subpath["price"])

    total = 0
    surcharges: Counter[str] = Counter()
    for node, surcharge in certificate.get("nodes", []) if converting else []:
        require(node in net.room, f"node {node!r} has a surcharge, but no cap")
        surcharges[node] += whole(surcharge)
        total -= surcharge * net.room[node]
    for (route, _), count in net.given.items():
        if converting:
            total += count * cheapest_cut(route, pieces, denominator, surcharges)
        else:
            total += count * min(denominator, pieces.get(frozenset(route.arcs), 0))

    packings, spectrum = certificate["packings"], list(range(1, size + 1))
    listed = sorted(whole(w) for packing in packings for w in packing["wavelengths"])
    require(listed == spectrum, f"the packings do not hold each of {size} wavelengths once")
    for packing in packings:
        supply = [max(net.free(arc, w) for w in packing["wavelengths"]) for arc in arcs]
        problem = Packing(subpaths, list(pieces.values()), supply)
        dearest = problem.dearest(certificate.get("cuts", []), packing["tree"])
        total -= len(packing["wavelengths"]) * dearest
    return divide_up(total, denominator)


def cheapest_cut(route: Route, pieces: Pieces, converter: int, surcharges: Counter[str]) -> int:
    start = [0]  # start[i] is the least that is paid before a piece can start at node i
    for j in range(1, len(route.nodes)):
        paid = min(start[i] + pieces.get(frozenset(route.arcs[i:j]), 0) for i in range(j))
        start.append(paid + converter + surcharges[route.nodes[j]])
    return paid


@dataclass
class Row:
    coefficients: dict[int, int]  # by subpath
    right: int


@dataclass
class Packing:
    """The subpaths that can share one wavelength. Arcs and subpaths go by position."""

    subpaths: list[list[int]]
    prices: list[int]
    supply: list[int]

    def rows(self, cuts: list[list[int]]) -> list[Row]:
        rows = [Row({}, fibers) for fibers in self.supply]
        for s, arcs in enumerate(self.subpaths):
            for arc in arcs:
                rows[arc].coefficients[s] = 1
        for cut in cuts:
            parts = [rows[whole(i, 0, len(rows) - 1)] for i in cut]
            summed: Counter[int] = Counter()
            for part in parts:
                summed.update(part.coefficients)
            halves = {s: c // 2 for s, c in summed.items() if c > 1}
            rows.append(Row(halves, sum(part.right for part in parts) // 2))
        return rows

    def dearest(self, cuts: list[list[int]], tree: list[Json]) -> int:
        rows, dearest = self.rows(cuts), 0
        # The open cases, each with the fewest and most copies that its splits allow.
        cases: list[tuple[dict[int, int], dict[int, int]]] = [({}, {})]
        for step in tree:
            require(cases, "a tree goes on after its last case")
            fewest, most = cases.pop()
            if "split" in step:
                s, k = map(whole, step["split"])
                whole(s, 0, len(self.subpaths) - 1)
                cases.append((fewest, most | {s: min(most.get(s, k - 1), k - 1)}))
                cases.append((fewest | {s: max(fewest.get(s, 0), k)}, most))
            else:
                leaf = [(rows[whole(i, 0, len(rows) - 1)], whole(p)) for i, p in step["leaf"]]
                dearest = max(dearest, self.limit(leaf, fewest, most))
        require(not cases, "a tree leaves a case open")
        return dearest

    def limit(
        self, leaf: list[tuple[Row, int]], fewest: dict[int, int], most: dict[int, int]
    ) -> int:
        left = self.supply.copy()
        for s, copies in fewest.items():
            for arc in self.subpaths[s]:
                left[arc] -= copies
        if min(left, default=0) < 0 or any(most[s] < fewest.get(s, 0) for s in most):
            return 0
        limit, gains = 0, self.prices.copy()
        for row, price in leaf:
            limit += price * row.right
            for s, coefficient in row.coefficients.items():
                gains[s] -= price * coefficient
        for s, gain in enumerate(gains):
            copies = fewest.get(s, 0)
            if gain > 0:
                copies += min(left[arc] for arc in self.subpaths[s])
                copies = min(copies, most.get(s, copies))
            limit += gain * copies
        return limit
