"""Wavelane beside first fit and OR-Tools CP-SAT, on folders or files of instances.

Wavelane's figures are medians over seeds, for the whole process. CP-SAT's times are solver time
alone.
"""

import argparse
import json
import statistics
import sys
import tempfile
from dataclasses import astuple
from pathlib import Path

from baselines import converters, first_fit
from common import Result, measured, solve, table

COLUMNS = ["value", "bound", "to best plan (s)", "to proof (s)", "peak (MiB)"]


def cells(result: Result) -> list[object]:
    proof = result.seconds if result.value == result.bound else "none"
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
            points = [
                (r.seconds, row) for row, r in enumerate(results) if (r.value == r.bound) == proved
            ]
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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("instances", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--objective", default="converters")
    parser.add_argument("--alone", action="store_true", help="leave CP-SAT out")
    parser.add_argument("--out", type=Path, help="write OUT.md and OUT.png")
    parser.add_argument("--plans", type=Path, help="keep the plans in this folder")
    args = parser.parse_args()
    files = [
        file
        for path in args.instances
        for file in (sorted(path.glob("*.json")) if path.is_dir() else [path])
    ]
    with_baselines = args.objective == "converters"

    rows: list[list[object]] = []
    ours: list[Result] = []
    theirs: list[Result] = []
    with tempfile.TemporaryDirectory() as scratch:
        plans = args.plans or Path(scratch)
        plans.mkdir(parents=True, exist_ok=True)
        for file in files:
            options = ["--objective", args.objective, "--time-limit", args.seconds, "--seed"]
            runs = [
                solve(file, plans / f"{file.stem}.{n}.json", *options, n)
                for n in range(1, args.seeds + 1)
            ]
            ours.append(Result(*map(statistics.median_low, zip(*map(astuple, runs), strict=True))))
            rows.append([file.stem, *cells(ours[-1])])
            if with_baselines:
                rows[-1].append(converters(first_fit(json.loads(file.read_bytes()))))
            if with_baselines and not args.alone:
                run = measured(
                    sys.executable, Path(__file__).with_name("baselines.py"), file, args.seconds
                )
                theirs.append(Result(**json.loads(run.output), mebibytes=run.mebibytes))
                rows[-1] += cells(theirs[-1])
            print(*rows[-1], file=sys.stderr, flush=True)

    header = ["instance", *COLUMNS, "first fit", "CP-SAT value", *COLUMNS[1:]][: len(rows[0])]
    proved, times = sum(r.value == r.bound for r in ours), [r.seconds for r in ours]
    total = sum(r.value or 0 for r in ours)
    median = statistics.median(times)
    text = table(header, rows)
    text += f"\nIn total {total}, with {proved} of {len(ours)} proved optimal. "
    text += f"The median run takes {median:.3g} s and the longest {max(times):.3g} s.\n"
    if theirs:
        ratio = statistics.geometric_mean(
            b.seconds / a.seconds for a, b in zip(ours, theirs, strict=True)
        )
        text += f"Wavelane ends {ratio:,.0f} times sooner than CP-SAT, as a geometric mean.\n"
    print(text)
    if args.out:
        Path(f"{args.out}.md").write_text(text)
        plot(
            Path(f"{args.out}.png"),
            [file.stem for file in files],
            {"Wavelane": ours, "CP-SAT": theirs},
        )


if __name__ == "__main__":
    main()
