"""Blocking on seeded random demands: Wavelane beside first fit on the shortest path and on the five
shortest.
"""

import argparse
import json
import random
import tempfile
from pathlib import Path

from common import WAVELANE, Json, measured, solve, table
from routed import Job


def first_fit_blocked(instance: Json, alternatives: int) -> int:
    job = Job(instance, "blocking", alternatives)
    return job.value(job.first_fit())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("network", type=Path, help="any connected network that wavelane reads")
    parser.add_argument("--wavelengths", type=int, default=96)
    parser.add_argument("--demands", type=int, default=1000)
    parser.add_argument("--seconds", type=float, default=60)
    args = parser.parse_args()
    instance = json.loads(
        measured(WAVELANE, "convert", args.network, "--wavelengths", args.wavelengths).output
    )
    rng, nodes = random.Random(1), [node["id"] for node in instance["nodes"]]
    instance["lightpaths"] = []
    instance["demands"] = [
        dict(zip(["from", "to"], rng.sample(nodes, 2), strict=True)) for _ in range(args.demands)
    ]
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "instance.json")
        file.write_text(json.dumps(instance))
        ours = solve(
            file,
            Path(scratch, "plan.json"),
            "--objective",
            "blocking",
            "--time-limit",
            args.seconds,
        )
    row = [
        first_fit_blocked(instance, 1),
        first_fit_blocked(instance, 5),
        ours.value,
        ours.bound,
        ours.seconds,
    ]
    print(
        table(
            [
                "First fit on the shortest route",
                "On the five shortest",
                "Wavelane",
                "Bound",
                "Seconds",
            ],
            [row],
        )
    )


if __name__ == "__main__":
    main()
