"""What the benchmarks share: running a process under measurement, and plain instances."""

import itertools
import json
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

WAVELANE = os.environ.get("WAVELANE", "wavelane")
GNU_TIME = Path("/usr/bin/time")

Arc = tuple[str, ...]
Json = dict[str, Any]


@dataclass
class Result:
    """One run. `found` is the time to its best plan, and `seconds` to its end."""

    value: float | None
    bound: float | None
    found: float
    seconds: float
    mebibytes: float
    #: When the first bound was known, and the search began.
    began: float = 0

    @property
    def is_proved(self) -> bool:
        return self.value == self.bound


@dataclass
class Process:
    """What a whole process wrote, how long it took, and its peak memory."""

    output: str
    messages: str
    seconds: float
    mebibytes: float


def measured(*command: object) -> Process:
    # A child of Python starts out with Python's own peak, so GNU time measures where it is
    # installed.
    wrapper = [str(GNU_TIME), "-f", "peak %M"] if GNU_TIME.exists() else []
    with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as err:
        started = time.perf_counter()
        process = subprocess.Popen([*wrapper, *map(str, command)], stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        out.seek(0)
        err.seek(0)
        output, messages = out.read(), err.read()
    if status:
        raise SystemExit(f"{command} failed: {messages}")
    kibibytes = int(messages.split()[-1]) if wrapper else usage.ru_maxrss
    return Process(output, messages, seconds, kibibytes / 1024)


def solve(instance: Path, plan: Path, *options: object) -> Result:
    """Runs `wavelane solve` as a user would, and then `wavelane verify`, which is not timed."""
    run = measured(WAVELANE, "solve", instance, "-o", plan, "--progress", *options)
    verdict = json.loads(measured(WAVELANE, "verify", instance, "--plan", plan, "--json").output)
    steps = re.findall(r"best plan (.+), bound \d+, ([\d.]+) s", run.messages)
    found = next(float(at) for value, at in steps if value == steps[-1][0])
    began = float(steps[0][1])
    return Result(verdict["value"], verdict["bound"], found, run.seconds, run.mebibytes, began)


def instance_files(paths: Sequence[Path]) -> list[Path]:
    """The files among `paths`, and the instances in the folders among them."""
    return [
        file
        for path in paths
        for file in (sorted(path.glob("*.json")) if path.is_dir() else [path])
    ]


def arcs_of(instance: dict[str, Any], route: Sequence[str]) -> list[Arc]:
    return [
        hop if instance.get("directed") else tuple(sorted(hop)) for hop in itertools.pairwise(route)
    ]


def fibers_of(instance: dict[str, Any]) -> dict[Arc, int]:
    fibers = {}
    for link in instance["links"]:
        for arc in arcs_of(instance, [link["from"], link["to"], link["from"]]):
            fibers[arc] = link.get("fibers", 1)
    return fibers


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A Markdown table, with floats to three digits."""

    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.3g}" if abs(value) < 100 else f"{value:.0f}"
        return "" if value is None else str(value)

    return "".join(
        f"| {' | '.join(map(cell, row))} |\n" for row in [header, ["---"] * len(header), *rows]
    )
