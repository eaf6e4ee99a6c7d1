"""From GNPy's three files to an instance with modes and signal quality."""

import json
import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import _native
from .._arguments import warn
from .._instance import Instance
from .._reading import _prepare, inspect
from ..errors import InputError

if TYPE_CHECKING:
    from ._modes import Modes
    from ._network import Network

File = str | os.PathLike[str]
#: A ROADM that may fall short of its target by less changes too little to be worth a warning.
NOTABLE_SHORTFALL_DB = 0.1


def load(
    network: File,
    requests: File,
    equipment: File,
    *,
    margin: float | None = None,
    keep_spacing: bool = False,
    sim_params: File | None = None,
    extra_equipment: Sequence[File] = (),
    extra_config: Sequence[File] = (),
) -> Instance:
    """Reads GNPy's files, and asks GNPy once about each link and kind of signal.

    Each request becomes a demand or lightpath in Gb/s. One that leaves its mode open may take any
    mode of its transceiver, at that mode's least spacing or at its own; with `keep_spacing`, only
    at its own. `margin` is in dB, on top of GNPy's `sys_margins`. The other arguments are GNPy's.
    """
    files = [network, requests, equipment, *extra_equipment, *extra_config]
    names = [os.fspath(file) for file in dict.fromkeys(files)]
    inputs, reading = _prepare(names, table=_replaced_sheet(Path(network), Path(requests)))
    native, _ = _native.load(inputs, reading | {"for_gnpy_helper": True})
    read = Instance._of(native)
    written = read.to_dict()
    with _gnpy_speaking_of(network):
        from ._modes import Modes
        from ._network import Network

        designed = Network(
            Path(network),
            Path(equipment),
            None if sim_params is None else Path(sim_params),
            [Path(file) for file in extra_equipment],
            [Path(file) for file in extra_config],
        )
        modes = Modes(designed, written["grid"]["spacing_ghz"])
        unchecked = _give_rates(written, modes, keep_spacing=keep_spacing)
        _give_figures(written, designed, modes)
        bare = _cap_sites_without_transceivers(written, designed)
    written["modes"], factor = modes.with_whole_costs()
    written["margin_db"] = margin
    notes = [f"costs are those of {equipment} times {factor}, which makes them whole"] * (
        factor > 1
    )
    native, _ = _native.load([("the instance", json.dumps(written).encode())])
    instance = Instance._of(native, notes)
    own = _doubts(modes, unchecked, bare)
    doubts = [*read.warnings, *modes.warnings, *own, *instance.warnings]
    warn(notes, list(dict.fromkeys(doubts)))
    return instance


def _replaced_sheet(network: Path, requests: Path) -> dict[str, str]:
    """As for GNPy, requests in JSON take the place of those in the network's workbook."""
    if network.suffix.lower() == ".json" or requests.suffix.lower() != ".json":
        return {}
    has_requests = any(own["read_as"].endswith("Service") for own in inspect(network)["tables"])
    return {"Service": "skip"} if has_requests else {}


@contextmanager
def _gnpy_speaking_of(network: File) -> Iterator[None]:
    """Turns GNPy's errors into ours, and holds back its remarks on the design."""
    try:
        import gnpy
    except ImportError as missing:
        raise InputError(
            "signal quality comes from GNPy, which is missing. Run pip install gnpy."
        ) from missing
    logger = logging.getLogger(gnpy.__name__)
    level = logger.level
    logger.setLevel(logging.CRITICAL + 1)
    try:
        yield
    except (InputError, OSError):
        raise
    except Exception as error:  # GNPy passes on whatever its libraries raise.
        cause = f"it misses {error}" if isinstance(error, KeyError) else str(error).rstrip(".")
        raise InputError(
            f"{network}: GNPy refuses it, its requests or its equipment: {cause}. Correct that, so "
            "that gnpy-path-request takes these files."
        ) from error
    finally:
        logger.setLevel(level)


def _give_rates(written: dict[str, Any], modes: "Modes", *, keep_spacing: bool) -> list[str]:
    """Gives each request its `gbps` and `modes`. Returns the ids of those that keep their width."""
    unchecked = []
    for item in [*written["lightpaths"], *written.get("demands", [])]:
        own = item.get("meta", {}).get("gnpy", {})
        asked = own.pop("asked", {})
        if "fixed" in item and own.get("trx_mode") is None:
            unchecked.append(item["id"])
            continue
        try:
            choices = modes.choices(own, asked, item, keep_spacing=keep_spacing)
        except InputError as error:
            raise InputError(f"request {item['id']!r}: {error}") from None
        item["modes"] = choices
        item["gbps"] = asked.get("gbps") or item["count"] * own["gbps"]
        item["count"] = 1
        item.pop("width", None)
    return unchecked


def _give_figures(written: dict[str, Any], network: "Network", modes: "Modes") -> None:
    """A link with several fibers has the worst figures of any."""
    roadms = {node["id"]: node["meta"]["gnpy"]["roadm"] for node in written["nodes"]}
    for link in written["links"]:
        link["signal"] = {kind: {} for kind in modes.surveys}
        ends = [roadms[link["from"]], roadms[link["to"]]]
        for direction, (start, end) in {"forward": ends, "backward": ends[::-1]}.items():
            lines = network.lines_of(start, end, link["meta"]["gnpy"][direction]) or []
            for kind, survey in modes.surveys.items():
                each = [own for line in lines if (own := survey.figures(line))]
                if each and len(each) == len(lines):
                    worst = {name: max(own[name] for own in each) for name in each[0]}
                    link["signal"][kind][direction] = worst


def _cap_sites_without_transceivers(written: dict[str, Any], network: "Network") -> list[str]:
    """GNPy could not check a stretch that starts or ends at one. Returns their names."""
    bare = []
    for node in written["nodes"]:
        roadm = network.roadms.get(node["meta"]["gnpy"]["roadm"])
        if roadm is None or not (network.transmitters(roadm) and network.receivers(roadm)):
            node["converters"] = 0
            bare.append(node["id"])
    return bare


def _doubts(modes: "Modes", unchecked: list[str], bare: list[str]) -> list[str]:
    doubts = []
    if bare:
        doubts.append(
            f"sites without a transceiver get no regenerator: {len(bare)} in all, such as "
            f"{bare[0]!r}. To allow one there, connect a transceiver to its ROADM"
        )
    if unchecked:
        doubts.append(
            f"{len(unchecked)} requests, such as {unchecked[0]!r}, pin a channel but no mode, so "
            "their signal quality is not known. Name their trx_mode"
        )
    for kind, survey in modes.surveys.items():
        db, line = survey.worst_shortfall()
        if line is not None and db > NOTABLE_SHORTFALL_DB:
            doubts.append(
                f"for {kind}, the ROADM {line.start.uid!r} may get {db:.1f} dB too little power "
                "for its target. Each link is given its worst case, so some routes may be better "
                "than they are taken to be. Lower the target, or raise the power before it"
            )
    return doubts
