"""The modes that requests may take: each a mode of GNPy's at one spacing and power."""

import math
from typing import Any

from gnpy.core.exceptions import ServiceError
from gnpy.tools.json_io import requests_from_json

from ..errors import InputError
from ._curves import PENALTIES, mode_signal
from ._network import Network
from ._survey import Survey

SLOT_GHZ = 12.5
#: Costs are multiplied by ten until all are whole, but at most so often.
MOST_DECIMALS = 4


def whole_slots(ghz: float) -> float:
    """A width as GNPy reserves it."""
    return math.ceil(ghz / SLOT_GHZ - 1e-9) * SLOT_GHZ


class Modes:
    """Makes each mode when a request first needs it, and surveys each kind of signal once."""

    def __init__(self, network: Network, step_ghz: float) -> None:
        self.network = network
        self.step_ghz = step_ghz
        self.system_margin_db = network.system_margin_db()
        self.written: list[dict[str, Any]] = []
        self.surveys: dict[str, Survey] = {}
        self.warnings: list[str] = []
        self._kinds: dict[tuple[Any, ...], str] = {}
        self._ids: dict[tuple[Any, ...], str | None] = {}

    def choices(
        self,
        own: dict[str, Any],
        asked: dict[str, Any],
        item: dict[str, Any],
        *,
        keep_spacing: bool,
    ) -> list[str]:
        """The ids of the modes that an item may take. `own` is its `meta.gnpy`."""
        width_ghz = item.get("width", 1) * self.step_ghz
        spacing_ghz = asked.get("spacing_ghz") or width_ghz
        variants = []
        for mode in self._of_transceiver(own.get("trx_type")):
            least_ghz = mode["min_spacing"] / 1e9
            if own.get("trx_mode") is None and not keep_spacing:
                variants.append((mode["format"], whole_slots(least_ghz)))
            if own.get("trx_mode") in (None, mode["format"]) and least_ghz <= spacing_ghz:
                variants.append((mode["format"], spacing_ghz))
        ids = [
            self._id_of(own, mode, ghz, width_ghz if "fixed" in item else whole_slots(ghz))
            for mode, ghz in variants
        ]
        if not any(ids):
            cause = (
                self.warnings[-1]
                if ids
                else f"no such mode fits its spacing of {spacing_ghz:g} GHz"
            )
            raise InputError(f"{cause}. Correct its trx_mode or its spacing.")
        return [own for own in dict.fromkeys(ids) if own is not None]

    def _of_transceiver(self, name: str | None) -> list[dict[str, Any]]:
        transceiver = self.network.equipment["Transceiver"].get(name)
        if transceiver is None:
            raise InputError(
                f"the equipment has no transceiver {name!r}. Add it, or correct trx_type."
            )
        return list(transceiver.mode)

    def _id_of(
        self, asked: dict[str, Any], mode: str, spacing_ghz: float, width_ghz: float
    ) -> str | None:
        """`asked` is the `meta.gnpy` of a request. `None` if figures cannot describe the mode."""
        both_ways = bool(asked.get("bidirectional"))
        extras = tuple(sorted(asked.get("signal", {}).items(), key=str))
        key = (asked["trx_type"], mode, spacing_ghz, width_ghz, both_ways, repr(extras))
        if key not in self._ids:
            try:
                request = self._request(asked, mode, spacing_ghz)
            except ServiceError as refusal:
                # Such as a wider spacing than its number of channels leaves room for.
                self.warnings.append(
                    f"the mode {mode!r} at {spacing_ghz:g} GHz is left out for some requests, "
                    f"because GNPy refuses it: {' '.join(str(refusal).split()).rstrip('.')}"
                )
                self._ids[key] = None
            else:
                self._ids[key] = self._add(request, width_ghz, both_ways=both_ways)
        return self._ids[key]

    def _request(self, asked: dict[str, Any], mode: str, spacing_ghz: float) -> Any:
        """GNPy's reading of the request that will be handed back."""
        bandwidth = asked.get("signal", {}) | {
            "trx_type": asked["trx_type"],
            "trx_mode": mode,
            "spacing": spacing_ghz * 1e9,
            "path_bandwidth": 0,
        }
        request = {
            "request-id": f"for {asked['trx_type']} {mode}",
            "source": "",
            "destination": "",
            "bidirectional": False,
            "path-constraints": {"te-bandwidth": bandwidth},
        }
        return requests_from_json({"path-request": [request]}, self.network.equipment)[0]

    def _add(self, request: Any, width_ghz: float, *, both_ways: bool) -> str | None:
        spacing_ghz = request.spacing / 1e9
        kind = self._kind_of(request)
        name = f"{request.tsp} {request.tsp_mode} at {spacing_ghz:g} GHz"
        if cause := _why_indescribable(request, self.surveys[kind]):
            self.warnings.append(f"the mode {name!r} is left out, because {cause}")
            return None
        mode = {
            "gbps": request.bit_rate / 1e9,
            "width": round(width_ghz / self.step_ghz),
            "cost": request.cost,
            "signal": {"kind": kind, "both_ways": both_ways}
            | mode_signal(request, self.surveys[kind], self.system_margin_db),
            "meta": {
                "gnpy": {
                    "trx_type": request.tsp,
                    "trx_mode": request.tsp_mode,
                    "spacing_ghz": spacing_ghz,
                }
            },
        }
        for known in self.written:
            if known == mode | {"id": known["id"]}:
                return str(known["id"])
        name = _unique(name + " both ways" * both_ways, [known["id"] for known in self.written])
        self.written.append({"id": name} | mode)
        return name

    def _kind_of(self, request: Any) -> str:
        fields = ("f_min", "f_max", "baud_rate", "spacing", "roll_off", "tx_power", "offset_db")
        key = tuple(getattr(request, field) for field in fields)
        if key not in self._kinds:
            name = f"{request.baud_rate / 1e9:g} GBd at {request.spacing / 1e9:g} GHz"
            self._kinds[key] = _unique(name, list(self.surveys))
            self.surveys[self._kinds[key]] = Survey(self.network, request)
        return self._kinds[key]

    def with_whole_costs(self) -> tuple[list[dict[str, Any]], int]:
        """The modes, and the factor by which their costs were multiplied."""
        costs = [1 if mode["cost"] is None else mode["cost"] for mode in self.written]
        factor = 1
        while factor < 10**MOST_DECIMALS and any(round(c * factor, 6) % 1 for c in costs):
            factor *= 10
        whole = [round(cost * factor) for cost in costs]
        return [own | {"cost": cost} for own, cost in zip(self.written, whole, strict=True)], factor


def _why_indescribable(request: Any, survey: Survey) -> str | None:
    if request.detailed_rx:
        return "GNPy judges it by its detailed_rx, which does not add up along a route"
    if unknown := set(request.penalties) - set(PENALTIES):
        return f"it has a penalty for {min(unknown)}, which Wavelane does not know"
    least, most = request.rx_channel_power_min_dbm, request.rx_channel_power_max_dbm
    for dbm in survey.received_dbm() if (least, most) != (None, None) else []:
        if (least is not None and dbm < least) or (most is not None and dbm > most):
            return f"a receiver may get {dbm:.1f} dBm, which is outside its range"
    return None


def _unique(name: str, taken: list[str]) -> str:
    candidates = [name] + [f"{name} #{serial}" for serial in range(2, len(taken) + 2)]
    return next(candidate for candidate in candidates if candidate not in taken)
