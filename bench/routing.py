"""The min-RWA benchmark, beside the best results that are known from elsewhere."""

import argparse
import csv
import json
import lzma
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

from common import Result, solve, table


class Row(NamedTuple):
    name: str
    known: int
    ours: Result


def keep_record(plan: Path, record: Path) -> None:
    """Keeps a plan, unless the one that is there is as good."""
    written = plan.read_bytes()
    if record.exists():
        kept = json.loads(lzma.decompress(record.read_bytes()))
        if kept["value"] <= json.loads(written)["value"]:
            return
    record.write_bytes(lzma.compress(written))


def totals(rows: list[Row]) -> str:
    sets = defaultdict(list)
    for row in rows:
        sets[row.name[0] if row.name[:2] in ("Y.", "Z.") else "Real networks"].append(row)
    lines = [
        [
            name,
            len(members),
            sum(row.known for row in members),
            sum(row.ours.value or 0 for row in members),
            sum(row.ours.bound or 0 for row in members),
            sum(row.ours.is_proved for row in members),
        ]
        for name, members in [*sets.items(), ("All", rows)]
    ]
    return table(["Set", "Instances", "Best found elsewhere", "Wavelane", "Bound", "Proved"], lines)


def differences(rows: list[Row]) -> str:
    lines = [
        [row.name, row.known, row.ours.value, row.ours.bound, row.ours.found]
        for row in rows
        if row.ours.value != row.known or not row.ours.is_proved
    ]
    header = ["Instance", "Best found elsewhere", "Wavelane", "Bound", "To best plan (s)"]
    return table(header, lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("known", type=Path, help="a CSV file with `file` and `best_known`")
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--records", type=Path, help="keep the plans that beat those here")
    args = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as scratch:
        plan = Path(scratch, "plan.json")
        for entry in csv.DictReader(args.known.read_text().splitlines()):
            file, known = args.known.parent / entry["file"], int(entry["best_known"])
            ours = solve(file, plan, "--objective", "wavelengths", "--time-limit", args.seconds)
            rows.append(Row(file.stem, known, ours))
            print(*rows[-1], file=sys.stderr, flush=True)
            if args.records and ours.value is not None and ours.value < known:
                keep_record(plan, args.records / f"{file.name}.xz")
    print(totals(rows))
    print(differences(rows))


if __name__ == "__main__":
    main()
