"""Measures the figures of docs/benchmarks.md again, one run at a time, and writes them into it.

The page says what to run. A block in it has a comment with its name, a command in a fence, what the
command printed, and `<!-- end -->`. A block is only replaced if the machine was quiet, which needs
Linux to tell.
"""

import argparse
import os
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(
    r"<!-- (?P<name>[\w-]+) -->\n```text\n(?P<command>.+?)```\n(?P<figures>.*?)<!-- end -->", re.S
)

#: The machine is quiet while all else takes less than this share of a core. The kernel's own work
#: for a run counts too, so a short one is allowed some seconds more.
MOST_FOREIGN_LOAD = 0.05
GRACE_SECONDS = 1.0


class Clocks(NamedTuple):
    wall: float
    #: The processor time that went to other processes, or that the host kept for itself.
    foreign: float

    @staticmethod
    def now() -> "Clocks":
        ticks = Path("/proc/stat").read_text().split()[1:9]
        user, nice, system, _idle, _waiting, _interrupts, _soft, stolen = map(int, ticks)
        busy = (user + nice + system + stolen) / os.sysconf("SC_CLK_TCK")
        own = resource.getrusage(resource.RUSAGE_CHILDREN)
        return Clocks(time.monotonic(), busy - own.ru_utime - own.ru_stime)


def measure(name: str, command: str, collection: Path) -> str | None:
    """What the command prints, unless it fails or the machine was busy."""
    before = Clocks.now()
    with tempfile.TemporaryDirectory() as scratch:
        folders = {"COLLECTION": collection, "SETS": collection / "instances", "SCRATCH": scratch}
        run = subprocess.run(
            ["bash", "-euo", "pipefail", "-c", command],
            cwd=ROOT,
            env=os.environ | {name: str(folder) for name, folder in folders.items()},
            stdout=subprocess.PIPE,
            text=True,
            check=False,
        )
    after = Clocks.now()
    seconds, foreign = after.wall - before.wall, max(0, after.foreign - before.foreign)
    print(run.stdout, end="")
    print(
        f"{name}: {seconds:.0f} s, and {foreign:.1f} s of processor time for all else", flush=True
    )
    is_quiet = foreign <= GRACE_SECONDS + MOST_FOREIGN_LOAD * seconds
    return run.stdout if run.returncode == 0 and is_quiet else None


def write_figures(page: Path, name: str, figures: str) -> None:
    text = page.read_text()
    start, end = next(own for own in BLOCK.finditer(text) if own["name"] == name).span("figures")
    page.write_text(f"{text[:start]}\n{figures.strip()}\n\n{text[end:]}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("collection", type=Path, help="the folder that holds `instances`")
    parser.add_argument("names", nargs="*", help="the blocks to measure; by default all")
    parser.add_argument("--page", type=Path, default=ROOT / "docs/benchmarks.md")
    args = parser.parse_args()
    commands = {own["name"]: own["command"] for own in BLOCK.finditer(args.page.read_text())}
    if unknown := [name for name in args.names if name not in commands]:
        parser.error(f"there is no block {unknown[0]}; choose among {', '.join(commands)}")
    missed = []
    for name in args.names or commands:
        figures = measure(name, commands[name], args.collection.resolve())
        if figures is None:
            missed.append(name)
        else:
            write_figures(args.page, name, figures)
    if missed:
        sys.exit(f"These failed or met a busy machine, and keep their figures: {' '.join(missed)}")


if __name__ == "__main__":
    main()
