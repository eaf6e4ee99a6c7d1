"""The mode and the regenerators of a carried path, and whether its stretches are within reach."""

from itertools import pairwise

from .network import Json, Network, Path, Route, regenerated_at, require
from .reach import PER_DB, Fitting, Span

#: A stated ratio may be rounded to a hundredth of a dB.
ROUNDING_DB = 0.00501


def fitting_of(path: Path, entry: Json) -> Fitting:
    name, mode = entry["id"], entry.get("mode")
    fittings = [own for own in path.fittings if mode is None or (own.mode and own.name == mode)]
    require(len(fittings) == 1, f"{name!r} has none of the modes that it may take")
    require(entry.get("width") in (None, fittings[0].width), f"{name!r} has another width")
    return fittings[0]


def regenerators_of(route: Route, wavelengths: list[int], entry: Json) -> list[str]:
    listed = entry.get("regenerators") or []
    are_inner = isinstance(listed, list) and set(listed) <= set(route.nodes[1:-1])
    is_right = are_inner and len(set(listed)) == len(listed)
    require(is_right, f"{entry['id']!r} lists a regenerator twice, or off its route")
    return regenerated_at(route, wavelengths, listed)


def stretches(net: Network, name: str, route: Route, regenerators: list[str]) -> list[list[Span]]:
    spans = net.spans(route, net.services[name])
    cuts = [0, *map(route.nodes.index, regenerators), len(spans)]
    return [spans[first:end] for first, end in pairwise(cuts)]


def check_reach(name: str, fitting: Fitting, own: list[list[Span]]) -> None:
    for stretch in own:
        require(fitting.spans_reached(stretch) == len(stretch), f"{name!r} is out of reach")


def check_stated_quality(entry: Json, fitting: Fitting, own: list[list[Span]]) -> None:
    if entry.get("signal") is None:
        return
    for stated, stretch in zip(entry["signal"], own, strict=True):
        quality = fitting.mode.quality_of(stretch) if fitting.mode else None
        is_right = quality and all(
            abs(stated[key] - derived / PER_DB) <= ROUNDING_DB
            for key, derived in zip(("snr_db", "margin_db"), quality, strict=True)
        )
        require(is_right, f"{entry['id']!r} states another signal quality than it has")
