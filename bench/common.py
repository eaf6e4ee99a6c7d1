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


@dataclass
class Result:
    """One run. `found` is the time to its best plan, and `seconds` to its end."""

    value: float | None
    bound: float
    found: float
    seconds: float
    mebibytes: float
    #: When the first bound was known, and the search began.
    began: float = 0


def measured(*command: object) -> tuple[str, str, float, float]:
    """Standard output, standard error, seconds and peak mebibytes of a whole process."""
    # A child of Python starts out with Python's own peak, so GNU time measures where it is installed.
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
    return output, messages, seconds, (int(messages.split()[-1]) if wrapper else usage.ru_maxrss) / 1024


def solve(instance: Path, plan: Path, *options: object) -> Result:
    """Runs `wavelane solve` as a user would, and then `wavelane verify`, which is not timed."""
    _, log, seconds, memory = measured(WAVELANE, "solve", instance, "-o", plan, "--progress", *options)
    verdict = json.loads(measured(WAVELANE, "verify", instance, "--plan", plan, "--json")[0])
    steps = re.findall(r"best plan (.+), bound \d+, ([\d.]+) s", log)
    found = next(float(at) for value, at in steps if value == steps[-1][0])
    began = float(steps[0][1])
    return Result(verdict["value"], verdict["bound"], found, seconds, memory, began)


def arcs_of(instance: dict[str, Any], route: Sequence[str]) -> list[Arc]:
    return [hop if instance.get("directed") else tuple(sorted(hop)) for hop in itertools.pairwise(route)]


def fibers_of(instance: dict[str, Any]) -> dict[Arc, int]:
    links = instance["links"]
    both_ways = [(ends, link) for link in links for ends in itertools.permutations([link["from"], link["to"]])]
    return {arcs_of(instance, ends)[0]: link.get("fibers", 1) for ends, link in both_ways}


def table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """A Markdown table, with floats to three digits."""

    def cell(value: object) -> str:
        if isinstance(value, float):
            return f"{value:.3g}" if abs(value) < 100 else f"{value:.0f}"
        return "" if value is None else str(value)

    return "".join(f"| {' | '.join(map(cell, row))} |\n" for row in [header, ["---"] * len(header), *rows])
