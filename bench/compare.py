"""Wavelane beside first fit and OR-Tools CP-SAT, on folders or files of instances.

Wavelane's figures are medians over seeds, for the whole process. CP-SAT's times are solver time
alone. The baselines are for given routes under `converters`, and for demands under `blocking` and
`wavelengths`.
"""

import argparse
import json
import statistics
import sys
import tempfile
from dataclasses import astuple, dataclass
from pathlib import Path

import baselines
import routed
from common import Result, instance_files, measured, solve, table

COLUMNS = ["value", "bound", "to best plan (s)", "to proof (s)", "peak (MiB)"]


@dataclass
class Row:
    name: str
    ours: Result
    first_fit: int | None = None
    cp_sat: Result | None = None

    def cells(self) -> list[object]:
        own = [self.name, *cells(self.ours)]
        if self.first_fit is not None:
            own.append(self.first_fit)
        return own + cells(self.cp_sat) if self.cp_sat else own


def cells(result: Result) -> list[object]:
    proof = result.seconds if result.is_proved else "none"
    return [result.value, result.bound, result.found, proof, result.mebibytes]


def plot(path: Path, names: list[str], sides: dict[str, list[Result]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 1.4 + 0.22 * len(names)), layout="constrained")
    axes = figure.subplots()
    for (label, results), colour in zip(sides.items(), ["#0b5394", "#d55e00"], strict=False):
        for proved, marker, suffix in [
            (True, "o", "proved"),
            (False, "x", "no proof by the limit"),
        ]:
            points = [(r.seconds, row) for row, r in enumerate(results) if r.is_proved == proved]
            if points:
                axes.scatter(
                    *zip(*points, strict=True),
                    color=colour,
                    marker=marker,
                    label=f"{label}: {suffix}",
                )
    axes.set(
        xscale="log",
        xlabel="Seconds to a proof of optimality",
        yticks=range(len(names)),
        yticklabels=names,
    )
    axes.invert_yaxis()
    axes.grid(alpha=0.25)
    figure.legend(loc="outside upper center", ncols=3)
    figure.savefig(path, dpi=100)


def compare(file: Path, plan: Path, args: argparse.Namespace) -> Row:
    options = ["--objective", args.objective, "--time-limit", args.seconds, "--seed"]
    runs = [solve(file, plan, *options, seed) for seed in range(1, args.seeds + 1)]
    medians = map(statistics.median_low, zip(*map(astuple, runs), strict=True))
    row = Row(file.stem, Result(*medians))
    instance = json.loads(file.read_bytes())
    command: list[object]
    if args.objective == "converters":
        row.first_fit = baselines.converters(baselines.first_fit(instance))
        command = [baselines.__file__, file, args.seconds]
    elif instance.get("demands"):
        job = routed.Job(instance, args.objective)
        row.first_fit = job.value(job.first_fit())
        command = [routed.__file__, file, args.objective, args.seconds]
    else:
        return row
    if not args.alone:
        run = measured(sys.executable, *command)
        row.cp_sat = Result(**json.loads(run.output), mebibytes=run.mebibytes)
        # It was given first fit's plan, even if it did not get as far as to report it.
        if row.cp_sat.value is None:
            row.cp_sat.value = row.first_fit
        if row.cp_sat.value < (row.ours.bound or 0):
            raise SystemExit(f"{file}: CP-SAT's plan is below Wavelane's bound")
    return row


def summary(rows: list[Row]) -> str:
    sides = {"Wavelane": [row.ours for row in rows]}
    if all(row.cp_sat for row in rows):
        sides["CP-SAT"] = [row.cp_sat for row in rows if row.cp_sat]
    totals: list[list[object]] = []
    for name, results in sides.items():
        bounds = [result.bound for result in results if result.bound is not None]
        proofs = [result.seconds for result in results if result.is_proved]
        totals.append(
            [
                name,
                sum(result.value or 0 for result in results),
                sum(bounds) if bounds else None,
                f"{len(proofs)} of {len(rows)}",
                statistics.median(proofs) if proofs else None,
                max(proofs, default=None),
            ]
        )
    if all(row.first_fit is not None for row in rows):
        totals.append(["First fit", sum(row.first_fit or 0 for row in rows), *[None] * 4])
    header = ["", "In total", "Bound", "Proved", "Median proof (s)", "Longest proof (s)"]
    text = table(header, totals)
    unproved = [
        f"{row.name} ({row.ours.value}, bound {row.ours.bound})"
        for row in rows
        if not row.ours.is_proved
    ]
    return text + f"\nNot proved: {', '.join(unproved)}.\n" if unproved else text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--objective", default="converters")
    parser.add_argument("--alone", action="store_true", help="leave CP-SAT out")
    parser.add_argument("--out", type=Path, help="write a row for each instance to OUT.md")
    parser.add_argument("--plot", action="store_true", help="plot the times in OUT.png")
    args = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        for file in instance_files(args.instances):
            rows.append(compare(file, Path(scratch, "plan.json"), args))
            print(*rows[-1].cells(), file=sys.stderr, flush=True)
    print(summary(rows))
    if args.out:
        header = ["instance", *COLUMNS, "first fit", "CP-SAT value", *COLUMNS[1:]]
        lines = [row.cells() for row in rows]
        Path(f"{args.out}.md").write_text(table(header[: len(lines[0])], lines))
    if args.out and args.plot:
        sides = {
            "Wavelane": [row.ours for row in rows],
            "CP-SAT": [row.cp_sat for row in rows if row.cp_sat],
        }
        plot(Path(f"{args.out}.png"), [row.name for row in rows], sides)


if __name__ == "__main__":
    main()
