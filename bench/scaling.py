"""How time and memory grow from a smaller instance to a larger one, with one and two threads, and
from CSV.
"""

import argparse
import csv
import json
import statistics
import tempfile
from pathlib import Path
from typing import NamedTuple

from common import WAVELANE, Result, measured, solve, table


def write_rows(instance: Path, network: Path, rows: Path) -> int:
    """Splits an instance into its network and a CSV file with one row for each copy."""
    data = json.loads(instance.read_bytes())
    copies = [
        " > ".join(path["route"])
        for path in data.pop("lightpaths")
        for _ in range(path.get("count", 1))
    ]
    network.write_text(json.dumps(data))
    with rows.open("w", newline="") as file:
        csv.writer(file).writerows([("id", "route"), *enumerate(copies)])
    return len(copies)


class Medians(NamedTuple):
    whole: float
    mebibytes: float
    first_bound: float
    search: float


def medians(runs: list[Result]) -> Medians:
    figures = [(run.seconds, run.mebibytes, run.began, run.found - run.began) for run in runs]
    return Medians(*map(statistics.median, zip(*figures, strict=True)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    figures: list[list[object]] = []
    with tempfile.TemporaryDirectory() as scratch:
        plan, network, rows = (
            Path(scratch, name) for name in ("plan.json", "network.json", "rows.csv")
        )
        for file in args.instances:
            # In turns, so that a slow minute of the machine falls on both.
            one, two = [], []
            for seed in range(1, args.seeds + 1):
                one.append(solve(file, plan, "--threads", 1, "--seed", seed))
                two.append(solve(file, plan, "--threads", 2, "--seed", seed))
            if not all(run.is_proved for run in one + two):
                print(f"{file.stem} was not proved optimal in every run.\n")
            count = write_rows(file, network, rows)
            reading = min(
                measured(WAVELANE, "convert", network, rows, "-o", plan).seconds
                for _ in range(args.seeds)
            )
            figures.append([f"{count:,}", 1, *medians(one), reading])
            figures.append([f"{count:,}", 2, *medians(two), None])
    header = [
        "Lightpaths",
        "Threads",
        "Whole process (s)",
        "Peak (MiB)",
        "To the first bound (s)",
        "Search (s)",
        "Converting from CSV (s)",
    ]
    print(table(header, figures))
    ratio = medians(one).search / medians(two).search
    print(f"Two threads search the last {ratio:.2f} times as fast as one.")


if __name__ == "__main__":
    main()
