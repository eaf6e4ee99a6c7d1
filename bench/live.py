"""The least retuning for some instances, or what every cut does to a plan."""

import argparse
import json
import tempfile
from pathlib import Path

from common import WAVELANE, instance_files, measured, solve, table


def retuning(file: Path, plan: Path, seconds: float) -> list[object]:
    result = solve(file, plan, "--objective", "retuning", "--time-limit", seconds)
    measured(WAVELANE, "verify", file, "--plan", plan, "--require-proof")
    dark = sum(not step["hitless"] for step in json.loads(plan.read_bytes())["steps"])
    instance = json.loads(file.read_bytes())
    circuits = [*instance.get("lightpaths", []), *instance.get("demands", [])]
    live = sum(circuit.get("count", 1) for circuit in circuits if "fixed" in circuit)
    new = sum(circuit.get("count", 1) for circuit in circuits) - live
    return [file.stem, live, new, result.value, result.bound, dark, result.seconds]


def cuts(file: Path, plan: Path, seconds: float) -> list[object]:
    solve(file, plan, "--objective", "blocking", "--time-limit", seconds)
    run = measured(WAVELANE, "cuts", file, "--plan", plan, "--json")
    found = json.loads(run.output)["cuts"]
    exact = sum(cut["exact"] for cut in found)
    return [file.stem, len(found), exact, found[0]["hit"], found[0]["lost"], run.seconds]


QUESTIONS = {
    "retuning": (
        retuning,
        ["Network", "In service", "New", "Moved", "Bound", "Not hitless", "Seconds"],
    ),
    "cuts": (cuts, ["Network", "Cuts", "Proved", "Hit by the worst", "Lost", "Seconds"]),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("question", choices=QUESTIONS)
    parser.add_argument("files", nargs="+", type=Path, help="instances")
    parser.add_argument("--seconds", type=float, default=10, help="for each plan")
    args = parser.parse_args()
    ask, header = QUESTIONS[args.question]
    with tempfile.TemporaryDirectory() as scratch:
        plan = Path(scratch, "plan.json")
        rows = [ask(file, plan, args.seconds) for file in instance_files(args.files)]
    print(table(header, rows))


if __name__ == "__main__":
    main()
