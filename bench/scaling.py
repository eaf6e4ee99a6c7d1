"""How time and memory grow from a smaller instance to a larger one, with one and two threads, and
from CSV.
"""

import argparse
import csv
import json
import statistics
import tempfile
from pathlib import Path

from common import WAVELANE, measured, solve, table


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs=2, type=Path, help="the smaller and the larger")
    parser.add_argument("--seeds", type=int, default=3)
    args = parser.parse_args()
    figures = []
    with tempfile.TemporaryDirectory() as scratch:
        plan, network, rows = (
            Path(scratch, name) for name in ("plan.json", "network.json", "rows.csv")
        )
        for file in args.instances:
            one, two = (
                [solve(file, plan, "--threads", t, "--seed", n + 1) for n in range(args.seeds)]
                for t in (1, 2)
            )
            print(f"{file.stem}: values and bounds {[(run.value, run.bound) for run in one + two]}")
            count = write_rows(file, network, rows)
            reading = min(
                measured(WAVELANE, "convert", network, rows, "-o", plan).seconds
                for _ in range(args.seeds)
            )
            columns = [
                [r.seconds for r in two],
                [r.mebibytes for r in two],
                [r.found - r.began for r in one],
                [r.found - r.began for r in two],
            ]
            figures.append([count, *map(statistics.median, columns), reading])
    ratios = [large / small for small, large in zip(*figures, strict=True)]
    header = [
        "",
        "lightpaths",
        "whole process (s)",
        "peak (MiB)",
        "search, 1 thread (s)",
        "2 threads (s)",
        "from CSV (s)",
    ]
    print(
        table(
            header,
            [
                [name, *row]
                for name, row in zip(
                    ["smaller", "larger", "ratio"], [*figures, ratios], strict=True
                )
            ],
        )
    )
    print(
        f"Two threads search the larger {figures[1][3] / figures[1][4]:.2f} times as fast as one."
    )


if __name__ == "__main__":
    main()
