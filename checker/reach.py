"""Transceiver modes, and how far each one reaches."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import Any, NamedTuple

KBPS_PER_GBPS = 1e6
PER_DB = 1000
#: The figures of a link, and the power of each that adds up along a stretch.
POWERS = {"noise": 1, "cd": 1, "pmd": 2, "pdl": 2}

Figures = dict[str, int]
Curve = list[list[int]]
#: The length of a stretch, then the sums of its figures on the way there and on the way back.
#: What a mode does not limit stays 0.
Impairments = tuple[int, ...]
FRESH: Impairments = (0,) * (1 + 2 * len(POWERS))


class Span(NamedTuple):
    """A link as a signal takes it, with its figures by the kind of signal."""

    length: int
    there: dict[str, Figures]
    back: dict[str, Figures]


class Quality(NamedTuple):
    """In thousandths of a dB."""

    snr: int
    margin: int


def rounded(number: float) -> int:
    return math.floor(number + 0.5)


def millimetres(km: float) -> int:
    return rounded(km * 1e6)


def height(curve: Curve, amount: int) -> int | None:
    """Rounded up, or None past the last point."""
    if not curve:
        return 0
    if amount <= curve[0][0]:
        return curve[0][1]
    for (left, low), (right, high) in pairwise(curve):
        if amount <= right:
            return high - (high - low) * (right - amount) // (right - left)
    return None


def root_up(square: int) -> int:
    return math.isqrt(square - 1) + 1 if square else 0


class Mode:
    def __init__(self, data: dict[str, Any], margin_db: float) -> None:
        self.id: str = data["id"]
        self.kbps = rounded(data["gbps"] * KBPS_PER_GBPS)
        self.width: int = data["width"]
        self.cost: int = data.get("cost", 1)
        self.reach = millimetres(data["reach_km"]) if "reach_km" in data else None
        self.signal: dict[str, Any] = data.get("signal", {})
        self.least_margin = rounded(margin_db * PER_DB)

    def carriers(self, gbps: float) -> int:
        return -(-rounded(gbps * KBPS_PER_GBPS) // self.kbps)

    def amounts(self, figures: Figures) -> list[int]:
        return [
            figures.get(name, 0) ** power if self.signal.get(name) else 0
            for name, power in POWERS.items()
        ]

    def plus(self, so_far: Impairments, span: Span) -> Impairments | None:
        """The impairments after one more link, or None if that passes no such signal."""
        added = [0 if self.reach is None else span.length]
        for figures, counts in [
            (span.there, bool(self.signal)),
            (span.back, self.signal.get("both_ways")),
        ]:
            if counts and self.signal["kind"] not in figures:
                return None
            added += self.amounts(figures[self.signal["kind"]] if counts else {})
        return tuple(map(sum, zip(so_far, added, strict=True)))

    def one_way(self, sums: Impairments) -> Quality | None:
        taken = {}
        at_ends = self.amounts(self.signal.get("ends", {}))
        for (name, power), own, ends in zip(POWERS.items(), sums, at_ends, strict=True):
            amount = own + ends if power == 1 else root_up(own + ends)
            taken_off = height(self.signal.get(name, []), amount)
            if taken_off is None:
                return None
            taken[name] = taken_off
        best = self.signal["best_snr"]
        return Quality(best - taken["noise"], best - sum(taken.values()) - self.signal["needs"])

    def quality(self, impairments: Impairments) -> Quality | None:
        """The ratio on the way there, and the lesser margin of the ways that count."""
        there = self.one_way(impairments[1 : 1 + len(POWERS)])
        if there is None or not self.signal.get("both_ways"):
            return there
        back = self.one_way(impairments[1 + len(POWERS) :])
        return None if back is None else Quality(there.snr, min(there.margin, back.margin))

    def onward(self, so_far: Impairments, span: Span) -> Impairments | None:
        """The impairments after one more link, or None if that is out of reach."""
        total = self.plus(so_far, span)
        if total is None or (self.reach is not None and total[0] > self.reach):
            return None
        if not self.signal:
            return total
        quality = self.quality(total)
        return total if quality and quality.margin >= self.least_margin else None

    def quality_of(self, stretch: Iterable[Span]) -> Quality | None:
        """Whether or not the stretch is within reach."""
        total = FRESH
        for span in stretch:
            more = self.plus(total, span)
            if more is None:
                return None
            total = more
        return self.quality(total) if self.signal else None


class Fitting(NamedTuple):
    """A mode with as many carriers as a path needs. A path without a rate has no mode."""

    mode: Mode | None
    width: int
    cost: int  # of one stretch

    @property
    def name(self) -> str:
        return self.mode.id if self.mode else ""

    def onward(self, so_far: Impairments, span: Span) -> Impairments | None:
        return self.mode.onward(so_far, span) if self.mode else so_far

    def spans_reached(self, spans: list[Span]) -> int:
        """How many of these links one stretch gets through."""
        total = FRESH
        for at, span in enumerate(spans):
            more = self.onward(total, span)
            if more is None:
                return at
            total = more
        return len(spans)


def plain(width: int) -> Fitting:
    return Fitting(None, width, cost=2)
