"""GNPy's network as it designs it, in lines from one ROADM to the next."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gnpy.core import elements
from gnpy.core.parameters import SimParams
from gnpy.tools import json_io
from gnpy.tools.worker_utils import designed_network

from ..errors import InputError


@dataclass(eq=False)
class Line:
    """One direction of a fiber pair."""

    start: Any
    chain: list[Any]
    end: Any
    #: The lines that lead into its start.
    before: list["Line"] = field(default_factory=list, repr=False)

    @property
    def first(self) -> str:
        """The uid by which its start knows it."""
        return str([*self.chain, self.end][0].uid)

    @property
    def last(self) -> str:
        """The uid by which its end knows it."""
        return str([self.start, *self.chain][-1].uid)


class Network:
    def __init__(
        self,
        network: Path,
        equipment: Path,
        sim_params: Path | None,
        extra_equipment: Sequence[Path],
        extra_config: Sequence[Path],
    ) -> None:
        self.equipment = json_io.load_equipments_and_configs(
            equipment, list(extra_equipment), list(extra_config)
        )
        graph = json_io.load_network(network, self.equipment)
        if sim_params is None and any(isinstance(own, elements.RamanFiber) for own in graph):
            raise InputError(f"{network}: it has a Raman fiber. Pass --sim-params, as for GNPy.")
        SimParams.set_params(json_io.load_json(sim_params) if sim_params else {})
        self.graph = designed_network(self.equipment, graph)[0]
        self.roadms = {own.uid: own for own in self.graph if isinstance(own, elements.Roadm)}
        self.leaving = {uid: self._lines_from(roadm) for uid, roadm in self.roadms.items()}
        self.lines = [line for lines in self.leaving.values() for line in lines]
        for line in self.lines:
            for onward in self.leaving[line.end.uid]:
                if onward.end is not line.start:
                    onward.before.append(line)

    def _lines_from(self, roadm: Any) -> list[Line]:
        lines = []
        for element in self.graph.successors(roadm):
            chain: list[Any] = []
            while element is not None and not _ends_a_line(element) and element not in chain:
                chain.append(element)
                element = next(self.graph.successors(element), None)
            if isinstance(element, elements.Roadm):
                lines.append(Line(roadm, chain, element))
        return lines

    def transmitters(self, roadm: Any) -> list[str]:
        return _transceivers(self.graph.predecessors(roadm))

    def receivers(self, roadm: Any) -> list[str]:
        return _transceivers(self.graph.successors(roadm))

    def system_margin_db(self) -> float:
        """The largest that GNPy asks for at any receiver."""
        own = [e.params.system_margin for e in self.graph if isinstance(e, elements.Transceiver)]
        return float(max(self.equipment["SI"]["default"].sys_margins, *(db or 0 for db in own), 0))

    def lines_of(self, start: str, end: str, landmarks: Sequence[Any]) -> list[Line] | None:
        """The lines of a link's fibers in one direction; `None` if one of them has none."""
        if start not in self.roadms:
            raise InputError(
                f"node {start!r}: GNPy has no ROADM there, so the signal of one link would depend "
                "on the others. Put a ROADM between its transceiver and its lines."
            )
        between = [line for line in self.leaving[start] if line.end.uid == end]
        if not between or None in landmarks:
            return None
        names = {landmark[0] for landmark in landmarks}
        named = [line for line in between if any(_unsplit(e.uid) in names for e in line.chain)]
        return named if len(named) == len(landmarks) else between


def _ends_a_line(element: Any) -> bool:
    return isinstance(element, elements.Roadm | elements.Transceiver)


def _transceivers(neighbours: Any) -> list[str]:
    return [own.uid for own in neighbours if isinstance(own, elements.Transceiver)]


def _unsplit(uid: str) -> str:
    """A fiber's uid before GNPy split it into spans."""
    whole, found, span = uid.rpartition("_(")
    return whole if found and "/" in span else uid
