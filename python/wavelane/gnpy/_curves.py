"""What a mode bears, as curves in whole numbers that err to the safe side."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy

from ._survey import REFERENCE_HZ, Survey

PER_DB = 1000
PER_NOISE = 1e9
#: The noise curve has a point for each such step. Between them it errs by under 0.003 dB.
STEP_DB = 0.25
#: It goes so far below what the mode needs, so that a stretch which fails is told by how much.
BEYOND_DB = 6.0
#: For the penalties that GNPy knows, our figure and its units in one of GNPy's.
PENALTIES = {"chromatic_dispersion": ("cd", 1), "pmd": ("pmd", 1000), "pdl": ("pdl", 1000)}

Curve = list[list[int]]


def mode_signal(request: Any, survey: Survey, system_margin_db: float) -> dict[str, Any]:
    """The `signal` of the mode that one of GNPy's requests names, without its kind."""
    fixed_noise = survey.add_drop_noise() + 10 ** (-request.tx_osnr / 10)
    needs_db = request.required_osnr_db_01nm + system_margin_db
    best_snr = math.floor(-10 * math.log10(fixed_noise) * PER_DB)
    signal: dict[str, Any] = {
        "best_snr": best_snr,
        "needs": math.ceil(round(needs_db * PER_DB, 6)),
        "ends": survey.ends(),
        "noise": _noise_curve(best_snr, needs_db, fixed_noise, request.baud_rate),
    }
    for impairment, table in request.penalties.items():
        name, per_unit = PENALTIES[impairment]
        both_signs = name == "cd" and survey.has_negative_cd()
        signal[name] = _penalty_curve(table, per_unit, both_signs=both_signs)
    return signal


def _noise_curve(best_snr: int, needs_db: float, fixed_noise: float, baud_rate: float) -> Curve:
    to_reference = REFERENCE_HZ / baud_rate

    def taken_off(noise: float) -> float:
        total = fixed_noise + to_reference * math.expm1(noise / PER_NOISE)
        return best_snr + 10 * math.log10(total) * PER_DB

    amounts = [0]
    snr_db = best_snr / PER_DB
    while snr_db > needs_db - BEYOND_DB or len(amounts) == 1:
        snr_db -= STEP_DB
        of_links = (10 ** (-snr_db / 10) - fixed_noise) / to_reference
        amount = round(math.log1p(of_links) * PER_NOISE)
        if amount >= 2**32:
            break
        amounts.append(max(amount, amounts[-1] + 1))
    return _above(taken_off, amounts)


def _above(function: Callable[[float], float], amounts: list[int]) -> Curve:
    """Points at these amounts whose chords lie above a smooth function that rises."""
    shares = [step / 16 for step in range(1, 16)]
    sag = 0.0
    for left, right in pairwise(amounts):
        low, high = function(left), function(right)
        for share in shares:
            sag = max(sag, function(left + share * (right - left)) - (low + share * (high - low)))
    return [[amount, max(0, math.ceil(function(amount) + 1.05 * sag))] for amount in amounts]


def _penalty_curve(table: dict[str, Any], per_unit: int, *, both_signs: bool) -> Curve:
    """One of GNPy's tables, made to never fall. Past its ends GNPy's penalty is infinite."""
    bounds, penalties = list(table["up_to_boundary"]), list(table["penalty_value"])
    signs = (1, -1) if both_signs else (1,)
    farthest = min(bounds[-1], -bounds[0]) if both_signs else bounds[-1]
    corners = {0.0, farthest} | {abs(bound) for bound in bounds if abs(bound) < farthest}
    curve: Curve = []
    for corner in sorted(corners):
        db = max(float(numpy.interp(sign * corner, bounds, penalties)) for sign in signs)
        amount = min(max(0, math.floor(corner * per_unit)), 2**32 - 1)
        height = max(math.ceil(round(db * PER_DB, 6)), curve[-1][1] if curve else 0)
        if curve and curve[-1][0] == amount:
            curve.pop()
        curve.append([amount, height])
    return curve
