"""Arguments on their way to the native module."""

import json
import numbers
import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias

from .errors import Doubt, InputError, Note

Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Path | Mapping[str, Any]
NativeSource: TypeAlias = tuple[str, bytes] | Path
Objective: TypeAlias = Literal["converters", "blocking", "wavelengths", "retuning", "cost"]


def whole(name: str, value: object, *, least: int = 0, bits: int = 32) -> int:
    """`value` as a whole number that the native module can hold in so many bits."""
    if not isinstance(value, numbers.Integral) or not least <= int(value) < 2**bits:
        raise InputError(f"{name}: {value!r} is out of range. Give a whole number from {least} up.")
    return int(value)


class Effort:
    """The objective and the limits of a run."""

    def __init__(
        self,
        objective: str = "converters",
        *,
        time_limit: float,
        memory_limit: float | None = None,
        threads: int | None = None,
        seed: int = 1,
    ) -> None:
        self.objective = objective
        self.time_limit = time_limit
        self.memory_limit = memory_limit
        #: 0 means one for each core.
        self.threads = 0 if threads is None else whole("threads", threads, least=1)
        self.seed = whole("seed", seed, bits=64)


def _plain(value: object) -> object:
    """NumPy's numbers and arrays, as data frames hand them out."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"a {type(value).__name__} is not JSON")


def source(given: Source, name: str = "dict") -> NativeSource:
    if not isinstance(given, Mapping):
        return os.fspath(given)
    try:
        return name, json.dumps(given, default=_plain, allow_nan=False).encode()
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(
            f"{name}: {error}. Use only dicts, lists, strings, finite numbers and None."
        ) from None


def warn(notes: Sequence[str], doubts: Sequence[str] = ()) -> None:
    """Issues warnings, on behalf of whoever called the caller.

    A note that starts with "warning: " is a doubt.
    """
    for note in notes:
        category = Doubt if note.startswith("warning: ") else Note
        warnings.warn(note.removeprefix("warning: "), category, stacklevel=3)
    for doubt in doubts:
        warnings.warn(doubt, Doubt, stacklevel=3)
