"""What each line does to one kind of signal, by GNPy's own propagation over a full band.

A ROADM sets each channel to its target power, so a line does not depend on the one before it. That
fails where a ROADM gets too little power. Such a line is propagated a second time, at the least
power that any route can bring to it, and the worse of the two results counts.
"""

import math
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy
from gnpy.core.info import create_input_spectral_information
from gnpy.topology.request import filter_si

from ..errors import InputError
from ._network import Line, Network

#: A launch power that is short by less is taken to be met.
TOLERANCE_DB = 1e-3
#: A shortfall is rounded up to such steps, so that passing it on from line to line comes to an end.
STEP_DB = 0.01
#: Shortfalls that grow past this feed each other around a ring.
MOST_SHORTFALL_DB = 20.0
#: GNPy states ratios of signal to noise in this bandwidth.
REFERENCE_HZ = 12.5e9


@dataclass
class Passage:
    """One propagation over a line, from the output of its ROADM."""

    frequencies: Any
    target_dbm: Any
    arrival_dbm: Any
    #: Noise over signal in the worst channel, in the signal's own bandwidth.
    noise: float
    cd: Any
    pmd: float
    pdl: float


class Survey:
    """`request` is any of GNPy's requests that sends this kind of signal."""

    def __init__(self, network: Network, request: Any) -> None:
        self.network = network
        self.request = request
        passages = {line: self._propagate(line, 0.0) for line in network.lines}
        #: The lines that pass the signal, at their target power.
        self.nominal = {line: own for line, own in passages.items() if own is not None}
        self.weakest = dict(self.nominal)
        self.shortfalls_db = dict.fromkeys(self.nominal, 0.0)
        self._settle_shortfalls()

    def _full_band(self, line: Line) -> Any:
        request = self.request
        signal = create_input_spectral_information(
            f_min=request.f_min,
            f_max=request.f_max,
            roll_off=request.roll_off,
            baud_rate=request.baud_rate,
            spacing=request.spacing,
            tx_osnr=request.tx_osnr,
            tx_power=request.tx_power,
            delta_pdb=request.offset_db,
        )
        return filter_si(line.chain, self.network.equipment, signal)

    def _propagate(self, line: Line, shortfall_db: float) -> Passage | None:
        try:
            signal = self._full_band(line)
        except ValueError:
            return None  # Its amplifiers have another band.
        target_dbm = line.start.get_per_degree_power(line.first, spectral_info=signal)
        target_dbm = target_dbm + signal.delta_pdb_per_channel
        signal.apply_attenuation_db(signal.pch_dbm - target_dbm + shortfall_db)
        # An amplifier remembers that it was saturated.
        for element in deepcopy(line.chain):
            signal = element(signal)
        return Passage(
            frequencies=signal.frequency,
            target_dbm=target_dbm,
            arrival_dbm=signal.pch_dbm,
            noise=float(10 ** (-min(signal.gsnr_db) / 10)),
            cd=signal.chromatic_dispersion * 1e3,
            pmd=float(max(signal.pmd)) * 1e12,
            pdl=float(max(signal.pdl)),
        )

    def _settle_shortfalls(self) -> None:
        waiting = list(self.nominal)
        while waiting:
            line = waiting.pop()
            shortfall_db = self._shortfall_db(line)
            if shortfall_db <= self.shortfalls_db[line] + TOLERANCE_DB:
                continue
            if shortfall_db > MOST_SHORTFALL_DB:
                raise InputError(
                    f"ROADM {line.start.uid!r}: it may get over {MOST_SHORTFALL_DB:g} dB too "
                    "little power for its target, so its lines depend on all those before them. "
                    "Lower its target power, or raise the gain before it."
                )
            self.shortfalls_db[line] = math.ceil(shortfall_db / STEP_DB) * STEP_DB
            self.weakest[line] = (
                self._propagate(line, self.shortfalls_db[line]) or self.nominal[line]
            )
            onward = self.network.leaving[line.end.uid]
            waiting.extend(own for own in onward if own in self.nominal and own not in waiting)

    def _shortfall_db(self, line: Line) -> float:
        """By how much the weakest channel that can enter a line misses its target."""
        own = self.nominal[line]
        sent_dbm = 10 * math.log10(self.request.tx_power * 1e3)
        inputs: dict[str, Any] = dict.fromkeys(self.network.transmitters(line.start), sent_dbm)
        for before in line.before:
            if passage := self.weakest.get(before):
                inputs[before.last] = numpy.interp(
                    own.frequencies, passage.frequencies, passage.arrival_dbm
                )
        shortfall_db = 0.0
        for source, dbm in inputs.items():
            loss_db = line.start.get_impairment(
                "roadm-maxloss", own.frequencies, source, line.first
            )
            shortfall_db = max(shortfall_db, float(max(own.target_dbm - dbm + loss_db)))
        return shortfall_db

    def _through_start(self, line: Line, name: str, sources: list[str]) -> list[float]:
        """The values of one of the ROADM's impairments on the ways from `sources` into a line."""
        frequencies = self.nominal[line].frequencies
        return _values(
            [line.start.get_impairment(name, frequencies, s, line.first) for s in sources]
        )

    def _dropping(self, name: str) -> list[float]:
        """The same on all ways from a line to a receiver."""
        return _values(
            [
                line.end.get_impairment(name, passage.frequencies, line.last, receiver)
                for line, passage in self.nominal.items()
                for receiver in self.network.receivers(line.end)
            ]
        )

    def figures(self, line: Line) -> dict[str, int] | None:
        """Those of a line and of the ROADM at its start, in the instance's units and rounded up."""
        own = self.nominal.get(line)
        if own is None:
            return None
        express = [before.last for before in line.before]
        anywhere = express + self.network.transmitters(line.start)
        noise = math.log1p(max(own.noise, self.weakest[line].noise))
        added = _worst_noise(self._through_start(line, "roadm-osnr", express))
        pmd = max(self._through_start(line, "roadm-pmd", anywhere), default=0.0) * 1e12
        pdl = max(self._through_start(line, "roadm-pdl", anywhere), default=0.0)
        return {
            "noise": _whole(noise + added * self.request.baud_rate / REFERENCE_HZ, 1e9),
            "cd": _whole(float(max(abs(own.cd))), 1),
            "pmd": _whole(math.hypot(own.pmd, pmd), 1e3),
            "pdl": _whole(math.hypot(own.pdl, pdl), 1e3),
        }

    def ends(self) -> dict[str, int]:
        """The figures of the worst ROADM at which a stretch can end."""
        return {
            "pmd": _whole(max(self._dropping("roadm-pmd"), default=0.0), 1e15),
            "pdl": _whole(max(self._dropping("roadm-pdl"), default=0.0), 1e3),
        }

    def add_drop_noise(self) -> float:
        """Noise over signal in 0.1 nm, from the worst ROADMs that can start and end a stretch."""
        adding = [
            db
            for line in self.nominal
            for db in self._through_start(line, "roadm-osnr", self.network.transmitters(line.start))
        ]
        return _worst_noise(adding) + _worst_noise(self._dropping("roadm-osnr"))

    def has_negative_cd(self) -> bool:
        return any(min(passage.cd) < 0 for passage in self.nominal.values())

    def received_dbm(self) -> list[float]:
        """The least and the most power of a channel that each receiver can get."""
        powers = []
        for line, nominal in self.nominal.items():
            signal = self._full_band(line)
            for receiver in self.network.receivers(line.end):
                for passage in (nominal, self.weakest[line]):
                    signal.apply_attenuation_db(signal.pch_dbm - passage.arrival_dbm)
                    deepcopy(line.end)(signal, degree=receiver, from_degree=line.last)
                    powers += [float(min(signal.pch_dbm)), float(max(signal.pch_dbm))]
        return powers

    def worst_shortfall(self) -> tuple[float, Line | None]:
        line = max(self.shortfalls_db, key=self.shortfalls_db.__getitem__, default=None)
        return (self.shortfalls_db[line] if line else 0.0), line


def _values(arrays: list[Any]) -> list[float]:
    return [float(value) for array in arrays if array is not None for value in set(array)]


def _worst_noise(ratios_db: list[float]) -> float:
    return 10 ** (-min(ratios_db) / 10) if ratios_db else 0.0


def _whole(amount: float, per_unit: float) -> int:
    return min(math.ceil(amount * per_unit), 2**32 - 1)
