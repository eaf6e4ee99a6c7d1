"""How long a command goes on after its time limit or after Ctrl-C, in each phase."""

import argparse
import json
import signal
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import hard
from common import WAVELANE, measured, table


@dataclass
class Phase:
    name: str
    #: A key of `write_instances`.
    instance: str
    command: str
    #: The seconds after reading at which the run is stopped.
    moments: list[float]


PHASES = [
    Phase("Protected pairs", "ducts", "solve --objective blocking", [0.3, 1, 3]),
    Phase("First routes", "many demands", "solve --objective blocking", [0.1, 0.3, 1]),
    Phase("Counting", "hubs", "solve", [0.1, 0.5, 1.5]),
    Phase("Construction", "star", "solve", [0.1, 0.3, 0.6, 1]),
    Phase("First plan", "million", "solve", [0.1, 0.5, 1, 2]),
    Phase("Search", "large full", "solve", [0.3, 1, 3]),
    Phase("Flow LP", "demands", "solve --objective blocking", [1, 2, 5]),
    Phase("Packing LP", "full", "solve", [0.5, 2, 5]),
    Phase("SAT", "mycielski", "solve --objective blocking", [1, 3, 10]),
    Phase("Planning afresh", "full", "solve --keep {kept}", [0.5, 2]),
    Phase("bounds", "full", "bounds --lp", [0.3, 1, 3]),
    Phase("design", "many demands", "design --greenfield", [0.1, 1, 3]),
    Phase("advise", "full", "advise", [0.3, 1, 3]),
]

GENERATED = {
    "full": "full --nodes 50",
    "large full": "full --nodes 400 --wavelengths 96",
    "million": "planted --nodes 5000 --wavelengths 96 --fibers 4",
    "demands": "demands --nodes 100 --lightpaths 4000",
    "many demands": "demands --nodes 1000 --lightpaths 20000 --protection link",
}


def write_instance(name: str, file: Path) -> None:
    if name in GENERATED:
        measured(WAVELANE, "generate", *GENERATED[name].split(), "-o", file)
        return
    builders = {
        "ducts": lambda: hard.shared_ducts(side=20, demands=500),
        "hubs": lambda: hard.full_hubs(300),
        "star": lambda: hard.even_star(1_000_000),
        "mycielski": lambda: hard.mycielski(7),
    }
    file.write_text(json.dumps(builders[name]()))


def arguments(phase: Phase, folder: Path) -> list[str]:
    instance, kept = folder / f"{phase.instance}.json", folder / "kept.json"
    if not instance.exists():
        write_instance(phase.instance, instance)
    if "{kept}" in phase.command:
        measured(WAVELANE, "solve", instance, "--time-limit", 0.1, "-o", kept)
    command, *options = [word.format(kept=kept) for word in phase.command.split()]
    return [WAVELANE, command, str(instance), *options]


def seconds_after(command: list[str], moment: float, interrupts: bool) -> float:
    """From the moment to the end of the process, which prints its summary."""
    started = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        if interrupts:
            time.sleep(moment)
            process.send_signal(signal.SIGINT)
        if process.wait() not in (0, 1):
            raise SystemExit(f"{command} ended with {process.returncode}")
    return time.perf_counter() - started - moment


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("phases", nargs="*", help="by default all")
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    args = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for phase in [phase for phase in PHASES if phase.name in args.phases or not args.phases]:
            command = arguments(phase, Path(folder))
            reading = min(measured(WAVELANE, "inspect", command[2])[2] for _ in range(3))
            after_limit, after_interrupt = [], []
            for threads in args.threads:
                for moment in phase.moments:
                    run = [*command, "--threads", str(threads)]
                    after_limit.append(seconds_after([*run, "--time-limit", str(moment)], reading + moment, False))
                    after_interrupt.append(seconds_after(run, reading + moment, True))
            rows.append([phase.name, f"{max(after_limit):.2f}", f"{max(after_interrupt):.2f}"])
    print(table(["Phase", "After the time limit (s)", "After Ctrl-C (s)"], rows))


if __name__ == "__main__":
    main()
