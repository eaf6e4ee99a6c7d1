"""How long a command goes on after its time limit or after Ctrl-C, in each phase.

It needs Linux.

The moments suit the machine of docs/benchmarks.md, where the stack showed each run to be in its
phase.
"""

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
    #: A name that `write_instance` knows.
    instance: str
    command: str
    #: The seconds after reading at which the run is stopped.
    moments: list[float]


PHASES = [
    Phase("Protected pairs", "ducts", "solve --objective blocking", [0.3, 1, 3]),
    Phase("First routes", "many demands", "solve --objective blocking", [0.1, 0.3, 1]),
    Phase("Counting", "hubs", "solve", [0.2, 0.4, 0.6]),
    Phase("Construction", "star", "solve", [0.1, 0.4, 0.7, 1]),
    Phase("First plan", "planted", "solve", [0.05, 0.1, 0.15]),
    Phase("Search", "large full", "solve", [0.3, 1, 3]),
    Phase("Flow LP", "protected", "solve --objective blocking", [1, 1.5, 2]),
    Phase("Routing LP", "protected", "solve --objective blocking", [3, 3.5, 4.5]),
    Phase("Packing LP", "middling full", "solve", [0.2, 0.4, 0.6]),
    Phase("Dives", "full", "solve", [0.5, 2, 5]),
    Phase("SAT", "mycielski", "solve --objective blocking", [3, 6, 12]),
    Phase("Shortening routes", "demands", "solve --objective wavelengths", [2.5, 4]),
    Phase("Finishing a million lightpaths", "star", "solve", [2, 3]),
    Phase("Planning afresh", "full", "solve --keep {kept}", [0.5, 2]),
    Phase("bounds", "full", "bounds --lp", [0.3, 1, 3]),
    Phase("design", "demands", "design --greenfield", [0.1, 1, 4]),
    Phase("advise", "full", "advise", [0.3, 1, 3]),
]

GENERATED = {
    "large full": "full --nodes 400 --wavelengths 96",
    "middling full": "full --nodes 200 --wavelengths 96",
    "protected": "demands --nodes 100 --lightpaths 3000 --protection link",
    "planted": "planted --nodes 2000 --wavelengths 96 --fibers 12",
    "demands": "demands --nodes 100 --lightpaths 4000",
    "many demands": "demands --nodes 1000 --lightpaths 20000 --protection link",
}


def write_instance(name: str, file: Path) -> None:
    if name in GENERATED:
        measured(WAVELANE, "generate", *GENERATED[name].split(), "-o", file)
        return
    builders = {
        "ducts": lambda: hard.shared_ducts(side=20, demands=500),
        "full": lambda: hard.full_grid(6),
        "hubs": lambda: hard.full_hubs(1000),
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


def is_planning(process: subprocess.Popen[bytes]) -> bool:
    """The command starts to catch Ctrl-C when it has read its input, and Linux shows that."""
    status = dict(
        line.split(":", 1) for line in Path(f"/proc/{process.pid}/status").read_text().splitlines()
    )
    caught_signals = int(status["SigCgt"], 16)
    return caught_signals & (1 << (signal.SIGINT - 1)) != 0


def seconds_after(command: list[str], moment: float, interrupts: bool) -> float:
    """From the moment to the end of the process, which prints its summary."""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        while process.poll() is None and not is_planning(process):
            time.sleep(0.001)
        started = time.perf_counter()
        if interrupts:
            time.sleep(moment)
            process.send_signal(signal.SIGINT)
        if process.wait() not in (0, 1):
            raise SystemExit(f"{command} ended with {process.returncode}")
    return max(0, time.perf_counter() - started - moment)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("phases", nargs="*", help="by default all")
    parser.add_argument("--threads", type=int, nargs="+", default=[1, 2])
    args = parser.parse_args()
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for phase in [phase for phase in PHASES if phase.name in args.phases or not args.phases]:
            command = arguments(phase, Path(folder))
            after_limit, after_interrupt = [], []
            for threads in args.threads:
                for moment in phase.moments:
                    run = [*command, "--threads", str(threads)]
                    after_limit.append(
                        seconds_after([*run, "--time-limit", str(moment)], moment, interrupts=False)
                    )
                    after_interrupt.append(seconds_after(run, moment, interrupts=True))
            rows.append([phase.name, f"{max(after_limit):.2f}", f"{max(after_interrupt):.2f}"])
    print(table(["Phase", "After the time limit (s)", "After Ctrl-C (s)"], rows))


if __name__ == "__main__":
    main()
