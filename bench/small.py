"""Seeded small instances with every rule of the format."""

import random
from collections import Counter
from typing import Any

Item = dict[str, Any]


class Builder:
    """A random network, to which traffic is added."""

    def __init__(
        self, rng: random.Random, nodes: int, extra_links: int, wavelengths: int, most_fibers: int
    ) -> None:
        self.rng, self.wavelengths = rng, wavelengths
        self.directed = rng.random() < 0.25
        self.nodes = [f"n{index}" for index in range(nodes)]
        ends = [(rng.randrange(to), to) for to in range(1, nodes)]
        ends += [(a, b) for a, b in (rng.sample(range(nodes), 2) for _ in range(extra_links))]
        has_spectra, has_risks = rng.random() < 0.5, rng.random() < 0.5
        #: For each link id, the wavelengths of each of its fibers.
        self.fibers: dict[str, list[list[int]]] = {}
        self.links = [
            self._link(f"l{index}", pair, most_fibers, has_spectra, has_risks)
            for index, pair in enumerate(ends)
        ]
        self.lightpaths: list[Item] = []
        self.demands: list[Item] = []
        self.loads: Counter[tuple[str, str]] = Counter()
        self.pinned: Counter[tuple[str, str, int]] = Counter()

    def _link(
        self, name: str, ends: tuple[int, int], most_fibers: int, has_spectra: bool, has_risks: bool
    ) -> Item:
        rng, spectrum = self.rng, range(1, self.wavelengths + 1)
        link: Item = {
            "id": name,
            "from": self.nodes[ends[0]],
            "to": self.nodes[ends[1]],
            "km": rng.randint(1, 5),
        }
        count = rng.choice([1, rng.randint(1, most_fibers)])
        if has_spectra and rng.random() < 0.35:
            self.fibers[name] = [
                [at for at in spectrum if rng.random() < 0.75] or [1] for _ in range(count)
            ]
            link["spectra"] = [",".join(map(str, fiber)) for fiber in self.fibers[name]]
        else:
            self.fibers[name] = [list(spectrum)] * count
            link["fibers"] = count
        if has_risks and rng.random() < 0.4:
            link["risks"] = rng.sample("xyz", rng.choice([1, 1, 2]))
        if self.directed and rng.random() < 0.1:
            link["one_way"] = True
        return link

    def walk(self, start: str, hops: int, end: str | None = None) -> Item:
        """A random route of up to so many hops, which stops at `end`."""
        route = [start]
        links: list[str] = []
        while len(links) < hops and route[-1] != end:
            exits = [(link["id"], link["to"]) for link in self.links if link["from"] == route[-1]]
            two_way = [link for link in self.links if not link.get("one_way")]
            exits += [(link["id"], link["from"]) for link in two_way if link["to"] == route[-1]]
            exits = [(link, node) for link, node in exits if node not in route]
            if not exits:
                break
            link, node = self.rng.choice(exits)
            links.append(link)
            route.append(node)
        return {"route": route, "links": links}

    def _arcs(self, path: Item) -> list[tuple[str, str]]:
        return [
            (link, tail if self.directed else "")
            for link, tail in zip(path["links"], path["route"], strict=False)
        ]

    def _take(self, path: Item, count: int, fixed_share: float, overload: bool) -> bool:
        """Books the channels of a route, if it has room, and perhaps fixes it."""
        arcs = self._arcs(path)
        if not overload and any(
            self.loads[arc] + count > sum(map(len, self.fibers[arc[0]])) for arc in arcs
        ):
            return False
        for arc in arcs:
            self.loads[arc] += count
        first = self.rng.randint(1, self.wavelengths)
        wanted = [
            first if self.rng.random() < 0.9 else self.rng.randint(1, self.wavelengths)
            for _ in arcs
        ]
        slots = [(*arc, at) for arc, at in zip(arcs, wanted, strict=True)]
        fits = all(
            self.pinned[slot] + count <= sum(slot[2] in own for own in self.fibers[slot[0]])
            for slot in slots
        )
        if fits and self.rng.random() < fixed_share:
            path["fixed"] = wanted
            for slot in slots:
                self.pinned[slot] += count
        return True

    def fill(self, most: int, protected_share: float, fixed_shares: list[float]) -> None:
        """Adds up to `most` lightpaths, nearly always only where the links have room."""
        rng = self.rng
        hops, fixed_share = rng.randint(2, 5), rng.choice(fixed_shares)
        overloads = rng.random() < 0.05
        for _ in range(300):
            path, count = (
                self.walk(rng.choice(self.nodes), rng.randint(2, hops)),
                rng.choice([1, 1, 1, 2]),
            )
            is_wanted = len(path["links"]) > 1 or (path["links"] and rng.random() < 0.15)
            if len(self.lightpaths) == most or not is_wanted:
                continue
            if not self._take(path, count, fixed_share, overloads and rng.random() < 0.02):
                continue
            if rng.random() < protected_share:
                path["protection"] = rng.choice(["link", "node"])
                backup = self.walk(path["route"][0], len(self.nodes), path["route"][-1])
                if backup["route"][-1] == path["route"][-1] and self._take(
                    backup, count, fixed_share, overload=False
                ):
                    path["backup"] = backup
            self.lightpaths.append({"id": f"p{len(self.lightpaths)}", **path, "count": count})

    def add_demand(self) -> None:
        rng = self.rng
        start, end = rng.sample(self.nodes, 2)
        demand: Item = {
            "id": f"d{len(self.demands)}",
            "from": start,
            "to": end,
            "count": rng.choice([1, 1, 2, 3]),
        }
        demand["protection"] = rng.choice(["none", "none", "none", "link", "node"])
        if rng.random() < 0.2:
            demand["max_km"] = rng.randint(5, 14)
        if rng.random() < 0.2:
            demand["max_hops"] = rng.randint(2, 4)
        self.demands.append(demand)

    def add_rules(self) -> None:
        """Gives some items the rules of an order, as far as those fit what is in service."""
        rng = self.rng
        for item in self.lightpaths + self.demands:
            paths = [item, item.get("backup", {})]
            held = {wavelength for path in paths for wavelength in path.get("fixed", [])}
            is_protected = item.get("protection", "none") != "none"
            if "fixed" in item and rng.random() < 0.25:
                item["locked"] = True
            if is_protected and len(held) <= 1 and rng.random() < 0.4:
                item["same_wavelength"] = True
            if rng.random() < 0.2:
                others = rng.sample(range(1, self.wavelengths + 1), (self.wavelengths + 1) // 2)
                item["tunable"] = ",".join(map(str, sorted(held.union(others))))
            if item["count"] == 1 and rng.random() < 0.25:
                item["diverse"] = rng.choice("gh")
        for demand in self.demands:
            inner = [node for node in self.nodes if node not in (demand["from"], demand["to"])]
            rng.shuffle(inner)
            if rng.random() < 0.2:
                demand["via"] = inner[1 : rng.randint(2, 3)]
            if rng.random() < 0.2:
                demand["avoid"] = [rng.choice([*inner[:1], rng.choice(self.links)["id"]])]

    def instance(self) -> Item:
        has_caps = self.rng.random() < 0.5
        nodes = [
            {"id": node, "converters": self.rng.randint(0, 2)}
            for node in self.nodes
            if self.rng.random() < 0.5
        ]
        return {
            "wavelengths": self.wavelengths,
            "directed": self.directed,
            "nodes": nodes if has_caps else [],
            "links": self.links,
            "lightpaths": self.lightpaths,
            "demands": self.demands,
        }


def widened(fixed: Item, rng: random.Random) -> Item:
    """The instance on a flexible grid, with a few slots for each wavelength.

    What is in service keeps within its old wavelengths, so it still fits.
    """
    slots = rng.choice([2, 2, 3, 4])
    widths = rng.choice([range(1, slots + 2), [slots - 1, slots], [2, 4], [slots]])

    def in_slots(text: str) -> str:
        return ",".join(f"{(int(at) - 1) * slots + 1}-{int(at) * slots}" for at in text.split(","))

    for link in fixed["links"]:
        if "spectra" in link:
            link["spectra"] = [in_slots(text) for text in link["spectra"]]
    for item in fixed["lightpaths"] + fixed["demands"]:
        paths = [path for path in [item, item.get("backup", {})] if "fixed" in path]
        item["width"] = min(rng.choice(widths), fixed["wavelengths"] * slots)
        if paths or "tunable" in item:
            item["width"] = min(item["width"], slots)
        offset = rng.choice([0, max(slots - item["width"], 0)])
        for path in paths:
            path["fixed"] = [(at - 1) * slots + 1 + offset for at in path["fixed"]]
        if "tunable" in item:
            item["tunable"] = in_slots(item["tunable"])
    return fixed | {"wavelengths": fixed["wavelengths"] * slots}


def flexible_instance(seed: int) -> Item:
    """Fewer paths than `instance` has, since each has variables of its own in a formula."""
    fixed = instance(seed)
    return widened(fixed | {"lightpaths": fixed["lightpaths"][:8]}, random.Random(seed))


def signal_of_mode(rng: random.Random) -> Item:
    """It bears from two to four links like those of `signal_of_link`."""
    signal = {
        "kind": "k",
        "both_ways": rng.random() < 0.4,
        "best_snr": 20_000,
        "needs": rng.randint(8_000, 15_000),
        "ends": {"noise": rng.randint(0, 5), "pmd": rng.randint(0, 20)},
        "noise": [[0, 0], [30, 3_001], [170, 12_000]],
    }
    for figure in ["cd", "pmd", "pdl"]:
        if rng.random() < 0.4:
            signal[figure] = [[10, 100], [rng.randint(60, 200), 2_000]]
    return signal


def signal_of_link(rng: random.Random) -> Item:
    def figures() -> Item:
        return {name: rng.randint(5, 45) for name in ["noise", "cd", "pmd", "pdl"]}

    return {"k": {way: figures() for way in ["forward", "backward"] if rng.random() < 0.97}}


def give_rate(item: Item, modes: list[Item], rng: random.Random) -> None:
    """What is in service keeps its width, so it still fits."""
    in_service = [path for path in [item, item.get("backup", {})] if "fixed" in path]
    if not in_service:
        del item["width"]
        item["gbps"] = rng.choice([100, 100, 150, 200])
        if rng.random() < 0.3:
            item["modes"] = [mode["id"] for mode in rng.sample(modes, 2)]
        return
    for path in in_service:
        if rng.random() < 0.3 and not item.get("same_wavelength"):
            path["regenerators"] = path["route"][1:-1][:1]
    fitting = [mode for mode in modes if mode["width"] <= item["width"]]
    if fitting:
        del item["width"]
        item |= {"gbps": 100, "modes": [rng.choice(fitting)["id"]]}
        if "fixed" in item.get("backup", {}) and not item.get("same_wavelength"):
            item["backup"]["mode"] = rng.choice(fitting)["id"]


def modal_instance(seed: int) -> Item:
    """A flexible instance in which most items have a rate. Modes reach by length or by signal."""
    rng, fixed = random.Random(seed), instance(seed)
    fewer = {"lightpaths": fixed["lightpaths"][:4], "demands": fixed["demands"][:3]}
    flexible = widened(fixed | fewer, rng)
    unit, has_signal = rng.choice([1, 1, 2]), rng.random() < 0.5
    modes = []
    for name in rng.sample("abc", rng.randint(2, 3)):
        mode = {"id": name, "gbps": rng.choice([100, 200]), "cost": rng.randint(1, 4)}
        mode["width"] = unit * rng.randint(1, 2)
        if has_signal and rng.random() < 0.8:
            mode["signal"] = signal_of_mode(rng)
        elif rng.random() < 0.9:
            mode["reach_km"] = rng.randint(4, 12)
        modes.append(mode)
    if any("signal" in mode for mode in modes):
        flexible["margin_db"] = rng.choice([0, 0.5])
        for link in flexible["links"]:
            link["signal"] = signal_of_link(rng)
    for item in flexible["lightpaths"] + flexible["demands"]:
        if rng.random() < 0.85:
            give_rate(item, modes, rng)
    return flexible | {"modes": modes}


def instance(seed: int) -> Item:
    """In turn: given routes until the network is full; demands and protection; and both at once.

    Every other instance has more in service, and the rules of orders.
    """
    rng = random.Random(seed)
    has_rules = seed % 2 == 1
    fixed_shares = [0.2, 0.6, 0.9] if has_rules else [0, 0.05, 0.2]
    if seed % 3 == 0:
        builder = Builder(rng, rng.randint(4, 8), rng.randint(0, 6), rng.randint(2, 5), 3)
        builder.fill(rng.randint(6, 16) if has_rules else 40, 0, fixed_shares)
    elif seed % 3 == 1:
        builder = Builder(rng, rng.randint(3, 6), rng.randint(2, 6), rng.randint(1, 4), 2)
        builder.fill(rng.randint(0, 3), 0.4, fixed_shares)
        for _ in range(rng.randint(1, 5)):
            builder.add_demand()
    else:
        builder = Builder(rng, rng.randint(4, 7), rng.randint(2, 6), rng.randint(2, 4), 2)
        builder.fill(rng.randint(4, 14), 0.1, fixed_shares)
        for _ in range(rng.randint(0, 3)):
            builder.add_demand()
    if has_rules:
        builder.add_rules()
    return builder.instance()


#: By the name of each kind of instance, what makes one from a seed.
KINDS = {"fixed": instance, "flexible": flexible_instance, "modes": modal_instance}
