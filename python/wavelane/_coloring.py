"""f-edge-colouring of networkx graphs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from . import _native
from ._arguments import Effort, whole


@dataclass(frozen=True, kw_only=True)
class EdgeColoring:
    """For each edge its colour from 0, or None.

    It is the best there is exactly when `value == bound`.
    """

    colors: dict[tuple[Any, ...], int | None]
    value: int
    bound: int


def color_edges(
    graph: Any,
    f: int | Mapping[Any, int] = 1,
    *,
    colors: int | None = None,
    time_limit: float = 60,
    threads: int | None = None,
    seed: int = 1,
) -> EdgeColoring:
    """Colours the edges of a networkx graph or multigraph so that node v sees each colour at most
    f(v) times.

    `f` is one number, or a dict in which absent nodes have 1. The value is the number of colours
    or, if `colors` limits them, of uncoloured edges. Edges are (u, v), or (u, v, key) in a
    multigraph.
    """
    index = {node: position for position, node in enumerate(graph)}
    edges = list(graph.edges)
    limits = []
    for node in index:
        limit = f.get(node, 1) if isinstance(f, Mapping) else f
        limits.append(whole(f"f of {node!r}", limit, least=1))
    ends = [(index[u], index[v]) for u, v, *_ in edges]
    most = None if colors is None else whole("colors", colors)
    effort = Effort(time_limit=time_limit, threads=threads, seed=seed)
    best = _native.color(limits, ends, most, effort)
    by_edge = dict(zip(edges, best["colors"], strict=True))
    return EdgeColoring(colors=by_edge, value=best["value"], bound=best["bound"])
