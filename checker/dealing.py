"""Gives each block on an arc one fiber."""

from math import inf

from .network import Claim, Link


def stretch_end(link: Link, pinned: list[Claim], fiber: int, first: int) -> float:
    """The last wavelength from `first` up before a hole or a block that is pinned to the fiber."""
    own = [claim for claim in pinned if claim.fiber == fiber and claim.last >= first]
    end = min((claim.first - 1 for claim in own), default=inf)
    if link.spectra:
        hole = first
        while link.carries(fiber, hole):
            hole += 1
        end = min(end, hole - 1)
    return end


def deal(link: Link, claims: list[Claim]) -> list[Claim] | None:
    """The claims, each with a fiber; `None` if that cannot be.

    Blocks are taken from the left, and try first the fiber whose free stretch ends soonest.
    """
    pinned = [claim for claim in claims if claim.fiber is not None]
    waiting = sorted(claim for claim in claims if claim.fiber is None)
    # The fibers that are chosen so far, and the last wavelength that each fiber was dealt.
    cases: list[tuple[tuple[int, ...], tuple[int, ...]]] = [((), (0,) * link.fibers)]
    seen = set()
    while cases:
        chosen, busy = cases.pop()
        if len(chosen) == len(waiting):
            pairs = zip(waiting, chosen, strict=True)
            return pinned + [claim._replace(fiber=fiber) for claim, fiber in pairs]
        first, last, _ = waiting[len(chosen)]
        busy = tuple(until if until >= first else 0 for until in busy)
        if (len(chosen), busy) in seen:
            continue
        seen.add((len(chosen), busy))
        # Idle fibers whose stretches end together are alike from here on.
        fitting: dict[float, int] = {}
        for fiber, until in enumerate(busy, 1):
            if not until and (end := stretch_end(link, pinned, fiber, first)) >= last:
                fitting.setdefault(end, fiber)
        for _, fiber in sorted(fitting.items(), reverse=True):
            cases.append(((*chosen, fiber), (*busy[: fiber - 1], last, *busy[fiber:])))
    return None
