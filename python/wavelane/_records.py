"""A plan's entries as one record for each hop, and those on the nodes of a networkx graph."""

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from .errors import InputError

Entry: TypeAlias = Mapping[str, Any]
Record: TypeAlias = dict[str, Any]

COLUMNS = ("id", "copy", "role", "hop", "from", "to", "link", "fiber", "wavelength", "converter")
MODE_COLUMNS = ("mode", "regenerator", "snr_db", "margin_db")


def records(entries: Sequence[Entry]) -> list[Record]:
    copies: Counter[tuple[str, str | None]] = Counter()
    all_hops = []
    for entry in entries:
        name = entry["id"]
        role = entry.get("role")
        copies[name, role] += 1
        for hop in _hops(entry):
            all_hops.append({"id": name, "copy": copies[name, role], "role": role, **hop})
    return all_hops


def _hops(entry: Entry) -> Iterator[Record]:
    """A blocked demand has no route, and gets one hop without ends."""
    ends = itertools.pairwise(entry.get("route") or [None, None])
    links = entry.get("links") or []
    fibers = entry.get("fibers") or []
    wavelengths = entry.get("wavelengths") or []
    before = None
    stretch = 0
    hops = itertools.zip_longest(ends, links, fibers, wavelengths)
    for number, (pair, link, fiber, wavelength) in enumerate(hops, 1):
        start, end = pair or (None, None)
        converts = before is not None and before != wavelength
        is_regenerated = converts or start in entry.get("regenerators", [])
        stretch += is_regenerated
        yield {
            "hop": number,
            "from": start,
            "to": end,
            "link": link,
            "fiber": fiber,
            "wavelength": wavelength,
            "converter": converts,
            **({"width": entry["width"]} if "width" in entry else {}),
            **({"mode": entry["mode"]} if "mode" in entry else {}),
            **({"regenerator": is_regenerated} if "regenerators" in entry else {}),
            **(entry["signal"][stretch] if "signal" in entry else {}),
        }
        before = wavelength


def records_on(graph: Any, entries: Sequence[Entry]) -> list[Record]:
    """The records with the graph's own nodes in `from` and `to`."""
    nodes = {str(node): node for node in graph}
    hops = records(entries)
    for hop in hops:
        for end in ("from", "to"):
            name = hop[end]
            if name is None:
                continue
            if name not in nodes:
                remedy = "Pass the graph that the instance came from."
                raise InputError(f"graph: it has no node {name!r}. {remedy}")
            hop[end] = nodes[name]
    return hops


def as_networkx(graph: Any, entries: Sequence[dict[str, Any]]) -> Any:
    import networkx

    carried = networkx.MultiDiGraph()
    for node, data in graph.nodes(data=True):
        carried.add_nodes_from([(node, {**data, "converters_used": 0})])
    for record in records_on(graph, entries):
        if record["wavelength"] is None:
            continue
        start = record.pop("from")
        end = record.pop("to")
        carried.add_edge(start, end, **record)
        if record["converter"]:
            carried.nodes[start]["converters_used"] += 1
    nodes = {str(node): node for node in graph}
    for entry in entries:
        if entry.get("route"):
            entry["route"] = [nodes[name] for name in entry["route"]]
    carried.graph["lightpaths"] = entries
    return carried
