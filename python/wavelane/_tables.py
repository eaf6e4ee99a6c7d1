"""Data frames and lists of rows, as the text that the native module reads. pandas is never imported
here.
"""

import csv
import io
import json
import math
import numbers
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from .errors import InputError

#: The columns whose lists are split by a bar. In all others a list has one item for each node
#: or hop.
_UNORDERED = {"risks", "spectra", "avoid", "modes"}
_ENDS = {"id", "from", "to", "source", "target"}
_CHANNELS = {"channel", "channels", "wavelength", "wavelengths"}


def is_frame(given: object) -> bool:
    return hasattr(given, "columns") and hasattr(given, "itertuples")


def _is_missing(value: object) -> bool:
    if isinstance(value, float):
        return math.isnan(value)
    # pandas' NA and NaT have these names.
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _text(value: object) -> str:
    # A gap turns a column of whole numbers into floats.
    if (
        isinstance(value, numbers.Real)
        and not isinstance(value, numbers.Integral)
        and float(value).is_integer()
    ):
        return str(int(float(value)))
    return str(value)


def _item(value: object) -> str:
    """A name or number in a list, in quotation marks where a separator in it would split it."""
    text = _text(value)
    has_separator = any(mark in text for mark in '>|"')
    return json.dumps(text) if has_separator or text != text.strip() else text


def _cell(column: str, value: Any) -> str:
    if _is_missing(value):
        return ""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return json.dumps(value, default=str)
    if isinstance(value, list | tuple | set) and column.lower() not in _ENDS:
        separator = " | " if column.lower() in _UNORDERED else " > "
        return separator.join(_item(item) for item in value)
    return _text(value)


class _Table(NamedTuple):
    header: list[str]
    rows: Iterable[Sequence[Any]]


def _as_csv(table: _Table) -> bytes:
    out = io.StringIO()
    writer = csv.writer(out)
    writer.writerow(table.header)
    for row in table.rows:
        cells = zip(table.header, row, strict=True)
        writer.writerow([_cell(column, value) for column, value in cells])
    return out.getvalue().encode()


def _title(name: object) -> str:
    return " ".join(map(str, name)) if isinstance(name, tuple) else _text(name)


def _table_of(frame: Any, *, index_may_be_ids: bool) -> _Table:
    """The index counts if it has a name, if it repeats the columns as in a matrix, or if it holds
    the only ids.
    """
    if any(name is not None for name in frame.index.names) or frame.index.nlevels > 1:
        frame = frame.reset_index()
    header = [_title(name) for name in frame.columns]
    is_matrix = len(header) > 1 and {_text(label) for label in frame.index} == set(header)
    if is_matrix:
        return _Table(["", *header], frame.itertuples(name=None))
    index_only_counts = frame.index.dtype.kind in "iu"
    if index_may_be_ids and not index_only_counts and "id" not in header:
        return _Table(["id", *header], frame.itertuples(name=None))
    return _Table(header, frame.itertuples(index=False, name=None))


def frame_as_csv(frame: Any, kind: str | None = None) -> bytes:
    return _as_csv(_table_of(frame, index_may_be_ids=kind is not None))


def plan_as_csv(plan: Any) -> bytes:
    """A data frame, a list of (id, channel) or of dicts, or a dict from id to channel.

    No channel means blocked.
    """
    table = _table_of(plan, index_may_be_ids=True) if is_frame(plan) else _table_of_items(plan)
    rows = (_with_blocked(table.header, row) for row in table.rows)
    return _as_csv(_Table(table.header, rows))


def _with_blocked(header: Sequence[str], row: Sequence[Any]) -> list[Any]:
    cells = []
    for column, cell in zip(header, row, strict=True):
        is_blocked = column.lower() in _CHANNELS and _is_missing(cell)
        cells.append("blocked" if is_blocked else cell)
    return cells


def _table_of_items(plan: Any) -> _Table:
    items = plan.items() if hasattr(plan, "items") else plan
    records = [_plan_record(at, item) for at, item in enumerate(items)]
    keys = dict.fromkeys(key for record in records for key in record)
    header = list(keys) or ["id", "channel"]
    return _Table(header, [[record.get(key, "") for key in header] for record in records])


def _plan_record(at: int, item: Any) -> Mapping[str, Any]:
    if isinstance(item, Mapping):
        return {str(key): value for key, value in item.items()}
    if isinstance(item, list | tuple) and len(item) == 2:
        return {"id": item[0], "channel": item[1]}
    raise InputError(
        f"plan[{at}]: {item!r} is not an id and a channel. Write (id, channel), or a dict."
    )
