"""The time to read many rows, also against another build of the command, in alternating runs."""

import argparse
import csv
import json
import random
import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from common import WAVELANE, measured, table

SIDE = 30


def site(x: int, y: int) -> str:
    return f"Site {x:02}{y:02}"


def routes(count: int) -> Iterator[list[str]]:
    """Routes of two to eight hops on a square grid of sites."""
    rng = random.Random(1)
    for _ in range(count):
        x, y, across, down = (
            rng.randrange(SIDE - 4),
            rng.randrange(SIDE - 4),
            rng.randint(1, 4),
            rng.randint(1, 4),
        )
        yield [site(x + step, y) for step in range(across)] + [
            site(x + across, y + step) for step in range(down + 1)
        ]


def write_inputs(folder: Path, count: int) -> dict[str, Path]:
    links = [
        {"from": site(x, y), "to": site(x + dx, y + dy), "fibers": 100}
        for x in range(SIDE)
        for y in range(SIDE)
        for dx, dy in [(1, 0), (0, 1)]
        if max(x + dx, y + dy) < SIDE
    ]
    (folder / "network.json").write_text(json.dumps({"wavelengths": 96, "links": links}))
    tables: dict[str, list[list[object]]] = {
        "routes": [["id", "route"]],
        "demands": [["id", "from", "to", "count"]],
        "routes with other columns": [["Circuit", "Path", "Quantity", "Customer", "Rack"]],
    }
    for at, route in enumerate(routes(count)):
        path = " > ".join(route)
        tables["routes"].append([at, path])
        tables["demands"].append([at, route[0], route[-1], 1])
        tables["routes with other columns"].append(
            [f"C{at}", path, 1, f"Customer {at % 97}", f"R{at % 13}"]
        )
    files = {kind: folder / f"{number}.csv" for number, kind in enumerate(tables)}
    for kind, rows in tables.items():
        with files[kind].open("w", newline="") as file:
            csv.writer(file).writerows(rows)
    return files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", nargs="?", help="the other build")
    parser.add_argument("--rows", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=5)
    args = parser.parse_args()
    builds = [WAVELANE, args.other] if args.other else [WAVELANE]
    figures = []
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for kind, rows in write_inputs(folder, args.rows).items():
            arguments = ["convert", folder / "network.json", rows, "-o", folder / "out.json"]
            runs = [
                [measured(build, *arguments).seconds for build in builds] for _ in range(args.runs)
            ]
            own, *others = (statistics.median(seconds) for seconds in zip(*runs, strict=True))
            figures.append([kind, own])
            for other in others:
                figures[-1] += [other, own / other]
    print(table(["Table", "Seconds", "Other build (s)", "Ratio"][: len(figures[0])], figures))


if __name__ == "__main__":
    main()
