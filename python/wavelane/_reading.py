"""Instances from what users hold: files, dicts, data frames, lists and networkx graphs."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal

from . import _native
from ._arguments import NativeSource, source, warn, whole
from ._instance import Instance
from ._tables import frame_as_csv, is_frame
from .errors import InputError

_TABLES = ("settings", "nodes", "links", "modes", "lightpaths", "demands", "circuits")
_SHAPES = {
    "nodes": "a name",
    "links": "(from, to), (from, to, km) or (from, to, dict)",
    "demands": "(from, to), (from, to, count) or (from, to, dict)",
    "modes": "a dict with id, gbps and width",
    "lightpaths": "a list of nodes",
}


def _record(kind: str, at: int, item: Any) -> dict[str, Any]:
    """One item in the instance format. A node's name is `str(node)`."""
    record = _fields_of(kind, item)
    if record is None:
        raise InputError(f"{kind}[{at}]: {item!r} is not {_SHAPES[kind]}. Write that, or a dict.")
    for end in ("from", "to"):
        if end in record:
            record[end] = str(record[end])
    if "route" in record:
        record["route"] = [str(node) for node in record["route"]]
    if isinstance(record.get("backup"), Mapping):
        record["backup"] = _record("lightpaths", at, record["backup"])
    return record


def _fields_of(kind: str, item: Any) -> dict[str, Any] | None:
    """None if the item has none of the shapes of its kind."""
    if isinstance(item, Mapping):
        return dict(item)
    if kind == "nodes":
        return {"id": str(item)}
    if kind == "modes" or isinstance(item, str) or not isinstance(item, Iterable):
        return None
    if kind == "lightpaths":
        return {"route": item}
    match list(item):
        case [start, end]:
            return {"from": start, "to": end}
        case [start, end, Mapping() as more]:
            return {"from": start, "to": end, **more}
        case [start, end, numbers.Real() as figure]:
            field = "km" if kind == "links" else "count"
            return {"from": start, "to": end, field: figure}
        case _:
            return None


def _list_source(kind: str, items: Iterable[Any]) -> NativeSource:
    if kind not in _SHAPES:
        raise InputError(f"{kind}: a list is not read as that table. Pass a data frame or a path.")
    return source({kind: [_record(kind, at, item) for at, item in enumerate(items)]}, kind)


def _items_source(kind: str, given: Any) -> NativeSource:
    """A table that is given as a list or a dict."""
    if kind == "settings" and isinstance(given, Mapping):
        return source(given, kind)
    if kind == "demands" and isinstance(given, Mapping):
        return _list_source(kind, [(*pair, count) for pair, count in given.items()])
    return _list_source(kind, given)


def _positional_source(number: int, given: Any) -> NativeSource:
    if is_frame(given):
        return f"table {number}", frame_as_csv(given)
    if isinstance(given, str | bytes | os.PathLike | Mapping):
        return source(given)  # type: ignore[arg-type]
    if isinstance(given, Iterable) and not hasattr(given, "edges"):
        return _list_source("demands", given)
    raise InputError(
        f"input {number}: a {type(given).__name__} cannot be read. Pass a path, a dict, "
        "a data frame or a list of demands; for a graph, use from_networkx."
    )


def _prepare(
    sources: Sequence[Any],
    *,
    wavelengths: int | None = None,
    gbps_per_lightpath: float | None = None,
    grid: str | None = None,
    channels: str | None = None,
    column: Mapping[str, str] | None = None,
    table: Mapping[str, str] | None = None,
    word: Mapping[str, str] | None = None,
    live_responses: bool = False,
    margin: float | None = None,
    strict: bool = False,
    **tables: Any,
) -> tuple[list[NativeSource], dict[str, object]]:
    """The inputs and the options for reading them, as the native module takes them."""
    inputs = [_positional_source(number, given) for number, given in enumerate(sources, 1)]
    kinds = list((table or {}).items())
    for kind, given in tables.items():
        if kind not in _TABLES:
            raise TypeError(f"unexpected keyword argument {kind!r}")
        if is_frame(given):
            inputs.append((kind, frame_as_csv(given, kind)))
            kinds.append((kind, kind))
        elif isinstance(given, str | os.PathLike):
            inputs.append(os.fspath(given))
            kinds.append((os.fspath(given), kind))
        elif given is not None:
            inputs.append(_items_source(kind, given))
    if not inputs:
        raise InputError("load: no input is given. Pass at least one path, dict or data frame.")
    return inputs, {
        "wavelengths": None if wavelengths is None else whole("wavelengths", wavelengths, least=1),
        "gbps_per_lightpath": gbps_per_lightpath,
        "grid": grid,
        "channels": channels,
        "columns": list((column or {}).items()),
        "tables": kinds,
        "words": list((word or {}).items()),
        "live_responses": live_responses,
        "margin_db": margin,
        "for_gnpy_helper": False,
        "strict": strict,
    }


def load(
    *sources: Any,
    wavelengths: int | None = None,
    gbps_per_lightpath: float | None = None,
    grid: str | None = None,
    channels: Literal["itu", "index"] | None = None,
    column: Mapping[str, str] | None = None,
    table: Mapping[str, str] | None = None,
    word: Mapping[str, str] | None = None,
    live_responses: bool = False,
    margin: float | None = None,
    strict: bool = False,
    **tables: Any,
) -> Instance:
    """Reads and merges files of any kind that the command reads, dicts in the instance format, and
    data frames.

    A table is known by its content, or by its keyword: `settings`, `nodes`, `links`, `modes`,
    `lightpaths`, `demands` or `circuits`. Demands may be tuples: (from, to) or (from, to, count).
    The other arguments are the command's options: `column={"Tributary": "channel"}` is `--column
    Tributary=channel`.
    """
    inputs, reading = _prepare(
        sources,
        wavelengths=wavelengths,
        gbps_per_lightpath=gbps_per_lightpath,
        grid=grid,
        channels=channels,
        column=column,
        table=table,
        word=word,
        live_responses=live_responses,
        margin=margin,
        strict=strict,
        **tables,
    )
    native, notes = _native.load(inputs, reading)
    instance = Instance._of(native, notes)
    warn(instance.notes, instance.warnings)
    return instance


def inspect(*sources: Any, **options: Any) -> dict[str, Any]:
    """What `load` reads as what, as `wavelane inspect --json` gives it.

    `error` says why `load` fails, if it does.
    """
    inputs, reading = _prepare(sources, **options)
    text, error = _native.inspect(inputs, reading)
    return {**json.loads(text), "error": error}


def from_networkx(
    graph: Any,
    *,
    wavelengths: int | None = None,
    lightpaths: Any = (),
    demands: Any = (),
    directed: bool | None = None,
    **options: Any,
) -> Instance:
    """An instance on a networkx graph.

    A node's name is `str(node)`, and parallel edges are fibers.

    Nodes may have `lon`, `lat` and `converters`, and edges `fibers`, `km` and `risks`. Lightpaths,
    demands and other options are as for `load`. Unless `directed` says otherwise, the network is
    directed only if some edge of a directed graph has no way back.
    """
    nodes = []
    for node, data in graph.nodes(data=True):
        # Its name is the node itself, whatever label it has.
        fields = _plain_fields(data, without=("label", "name"))
        nodes.append({**fields, "id": str(node)})
    edges = []
    for start, end, data in graph.edges(data=True):
        edges.append({**_plain_fields(data), "source": str(start), "target": str(end)})
    network = {
        "directed": graph.is_directed(),
        "graph": {"name": str(graph.name)},
        "nodes": nodes,
        "edges": edges,
    }
    if directed is not None:
        options["settings"] = {"directed": directed}
    return load(network, lightpaths=lightpaths, demands=demands, wavelengths=wavelengths, **options)


def _plain_fields(data: Mapping[Any, Any], without: Sequence[str] = ()) -> dict[str, Any]:
    """The attributes of a node or an edge, as numbers and text."""
    fields: dict[str, Any] = {}
    for key, value in data.items():
        if str(key).lower() in without:
            continue
        if key == "risks" and isinstance(value, list | tuple | set):
            fields[key] = " | ".join(sorted(map(str, value)))
        elif key == "pos" or isinstance(value, numbers.Real):
            fields[str(key)] = value
        else:
            fields[str(key)] = str(value)
    return fields
