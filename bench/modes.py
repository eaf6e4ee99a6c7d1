"""Modes and reach: instances with known costs, and GNPy's verdict on what is handed back."""

import argparse
import csv
import json
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from common import WAVELANE, Json, measured, solve, table

#: The sets that make_requests.py writes, and the objective for each.
SETS = {"heavy": "blocking", "light": "cost"}
NETWORKS = ["conus", "sweden"]


def known(answers: Path, seconds: float, scratch: Path) -> None:
    rows = []
    for entry in csv.DictReader(answers.read_text().splitlines()):
        file = answers.parent / entry["file"]
        ours = solve(file, scratch / "plan.json", "--objective", "cost", "--time-limit", seconds)
        gap = f"{(ours.value or 0) / (ours.bound or 1) - 1:.2%}"
        rows.append([file.stem, entry["trial"], ours.value, ours.bound, gap, ours.found])
    print(table(["Instance", "Trial", "Wavelane", "Bound", "Gap", "To best plan (s)"], rows))


def answers_of_gnpy(network: Path, requests: Path, equipment: Path) -> dict[str, Json]:
    """GNPy's response to each request, also where it has joined several."""
    answer = requests.with_name("answer.json")
    answer.unlink(missing_ok=True)
    # GNPy writes its answer, and then fails on its own statistics if a link is full.
    program = Path(sys.executable).with_name("gnpy-path-request")
    subprocess.run(
        [program, network, requests, "-e", equipment, "-o", answer],
        capture_output=True,
        check=False,
    )
    responses = json.loads(answer.read_bytes())["gnpy-path-computation:responses"]["response"]
    return {id: own for own in responses for id in own["response-id"].split(" | ")}


def lowest_snr(response: Json) -> float:
    metrics = response["path-properties"]["path-metric"]
    lowest = next(own for own in metrics if own["metric-type"].endswith("lowest_SNR-0.1nm"))
    return float(lowest["accumulative-value"])


def our_snrs(plan: Json) -> dict[str, float]:
    """By the id that each stretch is handed back with."""
    snrs = {}
    copies: Counter[str] = Counter()
    for entry in plan["lightpaths"]:
        copies[entry["id"]] += 1
        stretches = entry.get("signal", [])
        for number, stretch in enumerate(stretches, 1):
            part = f"/{number}" if len(stretches) > 1 else ""
            snrs[f"{entry['id']}/{copies[entry['id']]}{part}"] = stretch["snr_db"]
    return snrs


def one_set(name: str, load: str, seconds: float, scratch: Path) -> list[object]:
    network, requests, equipment = (
        scratch / f"{name}{end}.json" for end in ["", f"-{load}", "-equipment"]
    )
    file, plan, back = (scratch / f"{part}.json" for part in ["instance", "plan", "back"])
    alone = answers_of_gnpy(network, requests, equipment)
    helper = measured(
        sys.executable, "-m", "wavelane.gnpy", network, requests, equipment, "-o", file
    )
    ours = solve(file, plan, "--objective", SETS[load], "--time-limit", seconds)
    measured(WAVELANE, "convert", file, "--plan", plan, "--to", "gnpy", "-o", back)
    answers = answers_of_gnpy(network, back, equipment)
    planned = json.loads(plan.read_bytes())
    snrs = our_snrs(planned)
    accepted = [id for id in snrs if "no-path" not in answers[id]]
    above = [snrs[id] - lowest_snr(answers[id]) for id in accepted]
    return [
        f"{name}-{load}",
        len(alone),
        sum("no-path" not in own for own in alone.values()),
        sum(entry["wavelengths"] is not None for entry in planned["lightpaths"]),
        f"{SETS[load]} {ours.value}, bound {ours.bound}",
        f"{len(accepted)} of {len(answers)}",
        f"{min(above):+.3f} to {max(above):+.3f}",
        helper.seconds,
    ]


def gnpy(maker: Path, seconds: float, seed: int, scratch: Path) -> None:
    subprocess.run([sys.executable, maker.resolve(), str(seed)], cwd=scratch, check=True)
    header = [
        "Set",
        "Requests",
        "GNPy alone serves",
        "Wavelane carries",
        "Objective",
        "Stretches that GNPy accepts",
        "Our SNR above GNPy's (dB)",
        "Helper (s)",
    ]
    print(
        table(header, [one_set(own, load, seconds, scratch) for own in NETWORKS for load in SETS])
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=["known", "gnpy"])
    parser.add_argument("file", type=Path, help="a table of answers, or make_requests.py")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seed", type=int, default=1, help="of the requests")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if args.kind == "known":
            known(args.file, args.seconds, Path(scratch))
        else:
            gnpy(args.file, args.seconds, args.seed, Path(scratch))


if __name__ == "__main__":
    main()
