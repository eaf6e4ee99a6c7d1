"""The flexible grid: known instances, GNPy's requests beside first fit, and a large network."""

import argparse
import csv
import itertools
import json
import statistics
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from pathlib import Path

import networkx

from common import WAVELANE, Json, arcs_of, measured, solve, table

ROUTES = 5
LARGE_SPECTRUM = 768
LARGE_WIDTHS = [4, 6, 8]


def known(answers: Path, seconds: float, scratch: Path) -> None:
    rows = []
    for entry in csv.DictReader(answers.read_text().splitlines()):
        file, options = answers.parent / entry["file"], ["--time-limit", seconds]
        ours = solve(file, scratch / "plan.json", "--objective", "wavelengths", *options)
        rows.append(
            [file.stem, entry["first_fit"], entry["trial"], ours.value, ours.bound, ours.found]
        )
    print(table(["Instance", "First fit", "Trial", "Wavelane", "Bound", "To best plan (s)"], rows))


def blocked_by_first_fit(instance: Json) -> int:
    """Demands in their order take the lowest free block on the first of their shortest routes."""
    graph = networkx.Graph()
    graph.add_edges_from((link["from"], link["to"], link) for link in instance["links"])
    if any(link.get("fibers", 1) != 1 or "spectra" in link for link in instance["links"]):
        raise SystemExit("first fit needs one whole fiber on each link")
    used: dict[tuple[str, ...], set[int]] = defaultdict(set)

    def place(demand: Json) -> bool:
        routes = networkx.shortest_simple_paths(graph, demand["from"], demand["to"], weight="km")
        for route in itertools.islice(routes, ROUTES):
            arcs = arcs_of(instance, route)
            taken = set().union(*(used[arc] for arc in arcs))
            for first in range(instance["wavelengths"] - demand["width"] + 1):
                block = range(first, first + demand["width"])
                if taken.isdisjoint(block):
                    for arc in arcs:
                        used[arc].update(block)
                    return True
        return False

    copies = [demand for demand in instance["demands"] for _ in range(demand.get("count", 1))]
    return sum(not place(demand) for demand in copies)


def gnpy(maker: Path, seconds: float, scratch: Path) -> None:
    subprocess.run([sys.executable, maker.resolve()], cwd=scratch, check=True)
    network, requests, equipment = (
        scratch / f"conus{end}.json" for end in ["", "-mixed", "-equipment"]
    )
    inputs = [network, requests, equipment]
    file, plan, back, answer = (
        scratch / f"{name}.json" for name in ["read", "plan", "back", "answer"]
    )
    measured(WAVELANE, "convert", *inputs, "-o", file)
    ours = solve(file, plan, "--objective", "blocking", "--time-limit", seconds)
    measured(WAVELANE, "convert", *inputs, "--plan", plan, "--to", "gnpy", "-o", back)
    # GNPy writes its answer, and then fails on its own statistics if a link is full.
    program = Path(sys.executable).with_name("gnpy-path-request")
    subprocess.run(
        [program, network, back, "-e", equipment, "-o", answer], capture_output=True, check=False
    )
    verdicts: Counter[str] = Counter()
    for own in json.loads(answer.read_bytes())["gnpy-path-computation:responses"]["response"]:
        verdict = own.get("no-path", {}).get("no-path", "served")
        verdicts[verdict] += len(own["response-id"].split(" | "))
    first_fit = blocked_by_first_fit(json.loads(file.read_bytes()))
    header = ["First fit on the five shortest routes", "Wavelane", "Bound", "To best plan (s)"]
    print(table(header, [[first_fit, ours.value, ours.bound, ours.found]]))
    others = ", ".join(
        f"{count} with {verdict}"
        for verdict, count in sorted(verdicts.items())
        if verdict != "served"
    )
    served, without_room = verdicts["served"], verdicts["NO_SPECTRUM"]
    print(f"GNPy serves {served} of the hand-back, and answers {without_room} with NO_SPECTRUM.")
    if others:
        print(f"It refuses {others}.")


def large(fixed: Path, seeds: int, scratch: Path) -> None:
    instance = json.loads(fixed.read_bytes()) | {"wavelengths": LARGE_SPECTRUM}
    for path, width in zip(instance["lightpaths"], itertools.cycle(LARGE_WIDTHS), strict=False):
        path["width"] = width
    flexible = scratch / "flexible.json"
    flexible.write_text(json.dumps(instance))
    # In turns, so that a slow minute of the machine falls on both.
    rounds = [
        [solve(file, scratch / "plan.json", "--seed", seed) for file in [fixed, flexible]]
        for seed in range(1, seeds + 1)
    ]
    rows, times = [], []
    for grid, runs in zip(["Fixed", "Flexible"], zip(*rounds, strict=True), strict=True):
        times.append(statistics.median(run.seconds for run in runs))
        rows.append(
            [
                grid,
                max(run.value or 0 for run in runs),
                times[-1],
                max(run.mebibytes for run in runs),
            ]
        )
    print(table(["Grid", "Converters", "Whole process (s)", "Peak (MiB)"], rows))
    print(f"The flexible grid takes {times[1] / times[0]:.1f} times as long.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=["known", "gnpy", "large"])
    parser.add_argument(
        "file", type=Path, help="a table of answers, make_requests.py, or an instance"
    )
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=9)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if args.kind == "known":
            known(args.file, args.seconds, Path(scratch))
        elif args.kind == "gnpy":
            gnpy(args.file, args.seconds, Path(scratch))
        else:
            large(args.file, args.seeds, Path(scratch))


if __name__ == "__main__":
    main()
