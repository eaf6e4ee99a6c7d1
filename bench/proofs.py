"""Both checkers on every answer, and on each certificate once more with a lie."""

import argparse
import itertools
import json
import random
import subprocess
import tempfile
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

import checker
import small
import tamper
from common import WAVELANE, Json, instance_files, table

QUESTIONS = {
    "converters": ["solve", "--objective", "converters"],
    "blocking": ["solve", "--objective", "blocking"],
    "wavelengths": ["solve", "--objective", "wavelengths"],
    "retuning": ["solve", "--objective", "retuning"],
    "cost": ["solve", "--objective", "cost"],
    "design": ["design"],
}
COLUMNS = ["answers", "without a gap", "accepted by both", "lies told", "rejected by both"]
MOST_WIDENINGS = 2000
#: A wider instance is only asked for a plan. Refuting each of those that have none could take
#: minutes.
SECONDS_PER_WIDENING = 0.2


class Trial:
    """Asks Wavelane, and counts what the checkers say by the kind of certificate."""

    def __init__(self, folder: Path, seconds: float) -> None:
        self.folder, self.seconds = folder, seconds
        self.rng = random.Random(1)
        self.counts: dict[str, Counter[str]] = defaultdict(Counter)
        self.failures: list[str] = []

    def run(self, instance: Json, *arguments: object) -> subprocess.CompletedProcess[str]:
        command = [WAVELANE, *map(str, arguments), "-", "--json"]
        return subprocess.run(
            command, input=json.dumps(instance), capture_output=True, text=True, check=False
        )

    def ask(self, instance: Json, question: str, seconds: float) -> Json:
        done = self.run(instance, *QUESTIONS[question], "--time-limit", seconds)
        answer = dict(json.loads(done.stdout))
        if answer.get("status") == "error":
            raise SystemExit(f"{question}: {answer['reason']} for {json.dumps(instance)}")
        return answer

    def exit_code(self, instance: Json, answer: Json) -> int:
        file = self.folder / "answer.json"
        file.write_text(json.dumps(answer))
        return self.run(instance, "verify", "--require-proof", "--plan", file).returncode

    def check(self, name: str, written: Json, question: str) -> None:
        instance = json.loads(self.run(written, "convert").stdout)
        answer = self.ask(instance, question, self.seconds)
        is_refutation = answer.get("status") == "infeasible"
        kind = answer.get("certificate", {"kind": "none"})["kind"]
        counts = self.counts[f"infeasible, {kind}" if is_refutation else kind]
        counts["answers"] += 1
        counts["without a gap"] += (
            is_refutation or answer.get("status") == "optimal" or answer.get("gap") == 0
        )
        if self.exit_code(instance, answer) == 0 and second_accepts(instance, answer):
            counts["accepted by both"] += 1
        else:
            self.failures.append(f"{name}, {question}: a checker rejects the answer")
            return

        lie = (
            self.widened(instance, answer, question)
            if is_refutation
            else self.worsened(instance, answer)
        )
        if lie is None:
            return
        counts["lies told"] += 1
        if self.exit_code(*lie) == 1 and not second_accepts(*lie):
            counts["rejected by both"] += 1
        else:
            self.failures.append(f"{name}, {question}: a checker does not reject the lie")

    def worsened(self, instance: Json, answer: Json) -> tuple[Json, Json] | None:
        """A worse answer that both accept without its bound, so that only the bound is a lie.

        There may be none.
        """
        for worse in tamper.worse_answers(instance, answer, self.rng):
            modest = tamper.with_bound(worse, is_optimal=False)
            if second_accepts(instance, modest):
                if self.exit_code(instance, modest) != 0:
                    raise SystemExit(
                        f"the checkers disagree on {json.dumps(modest)} for {json.dumps(instance)}"
                    )
                return instance, tamper.with_bound(worse, is_optimal=True)
        return None

    def widened(self, instance: Json, refutation: Json, question: str) -> tuple[Json, Json]:
        # A design has as many fibers as it needs, but its refutation is about plans.
        objective = refutation["objective"] if question == "design" else question
        for wider in itertools.islice(tamper.wider_instances(instance, self.rng), MOST_WIDENINGS):
            if "lightpaths" in self.ask(wider, objective, SECONDS_PER_WIDENING):
                return wider, refutation
        raise SystemExit(
            f"{question}: no plan after {MOST_WIDENINGS} widenings of {json.dumps(instance)}"
        )


def second_accepts(instance: Json, answer: Json) -> bool:
    try:
        checker.check(instance, answer)
    except checker.Wrong:
        return False
    return True


def instances(folders: list[Path], seeds: int, kind: str) -> Iterator[tuple[str, Json]]:
    for seed in range(seeds):
        yield f"seed {seed}", small.KINDS[kind](seed)
    for file in instance_files(folders):
        yield file.stem, json.loads(file.read_bytes())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, help="of instances")
    parser.add_argument(
        "--random", type=int, default=0, metavar="N", help="so many small instances with every rule"
    )
    parser.add_argument("--kind", choices=small.KINDS, default="fixed", help="of those")
    parser.add_argument("--questions", nargs="+", choices=QUESTIONS, default=list(QUESTIONS))
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--totals", action="store_true", help="one line, without the kinds")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        trial = Trial(Path(folder), args.seconds)
        for name, instance in instances(args.folders, args.random, args.kind):
            has_diverse_demands = any("diverse" in own for own in instance.get("demands", []))
            has_design = not has_diverse_demands and "modes" not in instance
            for question in args.questions:
                if question != "design" or has_design:
                    trial.check(name, instance, question)
    total = sum(trial.counts.values(), Counter[str]())
    if args.totals:
        names = [f"`{folder.name}`" for folder in args.folders] or [f"Random, {args.kind}"]
        print(
            f"- {' and '.join(names)}: both accept {total['accepted by both']:,} of "
            f"{total['answers']:,} answers, and reject {total['rejected by both']:,} of "
            f"{total['lies told']:,} lies."
        )
    else:
        kinds = [*sorted(trial.counts.items()), ("all", total)]
        rows = [[kind, *(counts[column] for column in COLUMNS)] for kind, counts in kinds]
        print(table(["certificate", *COLUMNS], rows))
    if trial.failures:
        raise SystemExit("\n".join(trial.failures))


if __name__ == "__main__":
    main()
