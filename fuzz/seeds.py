"""Writes each target's first corpus, and a dictionary, from the repository's own samples: seeds.py
FOLDER
"""

import itertools
import json
import re
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path

import openpyxl

import small
from common import WAVELANE

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "crates/wavelane-io/tests/samples"
FIXTURES = ROOT / "crates/wavelane-io/tests/fixtures"
EXAMPLES = ROOT / "examples"
TRAFFIC = b"--gbps-per-lightpath 100"
GRID = b"--grid C21-C60"
#: Longer inputs slow the fuzzer more than they help it.
LONGEST = 16_000

Parts = list[bytes]


def files(folder: Path, *patterns: str) -> list[bytes]:
    return [path.read_bytes() for pattern in patterns for path in sorted(folder.glob(pattern))]


def members(workbook: Path) -> Parts:
    with zipfile.ZipFile(workbook) as archive:
        names = [
            name for name in archive.namelist() if "theme" not in name and "docProps" not in name
        ]
        return [f"member {name}\n".encode() + archive.read(name) for name in names]


def sheets(workbook: Path) -> Parts:
    parts = []
    for sheet in openpyxl.load_workbook(workbook):
        rows = [
            "\t".join("" if cell is None else str(cell) for cell in row) for row in sheet.values
        ]
        parts.append("\n".join([sheet.title, *rows]).encode())
    return parts


def wavelane(*arguments: object, instance: bytes) -> bytes:
    command = [WAVELANE, *map(str, arguments), "-", "--quiet", "--threads", "1"]
    return subprocess.run(command, input=instance, capture_output=True, check=False).stdout


def small_instances(count: int) -> list[bytes]:
    """As many of each kind: on a fixed grid, on a flexible one, and with modes."""
    kinds = small.KINDS.values()
    instances = [make(seed) for make in kinds for seed in range(count // len(kinds))]
    return [json.dumps(own, separators=(",", ":")).encode() for own in instances]


def answers() -> Iterator[Parts]:
    """The fuzzer keeps those that cover something new, so rare kinds of certificate are worth many
    tries.
    """
    questions = [
        ["solve", "--objective", objective]
        for objective in ["converters", "blocking", "wavelengths", "retuning", "cost"]
    ]
    questions += [["design"], ["design", "--price-per-km", "0.3"]]
    for instance, question in itertools.product(small_instances(400), questions):
        answer = json.loads(wavelane(*question, "--json", instance=instance))
        yield [json.dumps(answer, separators=(",", ":")).encode(), instance]


def plans() -> Iterator[Parts]:
    fixture = json.loads((FIXTURES / "instance-1.json").read_text())
    with tempfile.TemporaryDirectory() as folder:
        for instance in [json.dumps(fixture).encode(), *small_instances(12)]:
            for name, objective in [
                ("plan.csv", "converters"),
                ("plan.tsv", "blocking"),
                ("plan.json", "wavelengths"),
            ]:
                plan = Path(folder, name)
                wavelane(
                    "solve",
                    "--objective",
                    objective,
                    "--grid",
                    "C21-C28",
                    "-o",
                    plan,
                    instance=instance,
                )
                if plan.exists():
                    spectrum = {"wavelengths": 8, "grid": {"first_thz": 192.1, "spacing_ghz": 100}}
                    yield [plan.read_bytes(), json.dumps(json.loads(instance) | spectrum).encode()]
                    plan.unlink()
    for written in files(FIXTURES, "plan-1.csv", "plan-1.json"):
        yield [written]


def corpora() -> dict[str, list[Parts]]:
    operator, instance, plan = (
        EXAMPLES / "operator.xlsx",
        FIXTURES / "instance-1.xlsx",
        FIXTURES / "plan-1.xlsx",
    )
    tables = files(SAMPLES, "*.csv") + files(FIXTURES, "instance-1.csv")
    own_json = (
        files(SAMPLES, "node-link.json") + files(FIXTURES, "instance-1.json") + small_instances(12)
    )
    return {
        "tables": [
            *([TRAFFIC, table] for table in tables),
            files(EXAMPLES, "tables/*.csv"),
            [b"--grid 191.3-196.1/flex", *files(EXAMPLES, "modes.csv")],
            files(FIXTURES, "former/orders-links-1.csv", "former/orders-1.csv"),
            [GRID, *(sheet.partition(b"\n")[2] for sheet in sheets(operator))],
            [(SAMPLES / "typed.csv").read_text().encode("utf-16")],
            [(SAMPLES / "typed.csv").read_text().encode("cp1252", "replace")],
        ],
        "workbooks": [
            [GRID, *sheets(operator)],
            sheets(EXAMPLES / "c-plus-l.xlsx"),
            sheets(instance),
            members(instance),
            [b"--plan", *sheets(plan)],
        ],
        "gml": [files(SAMPLES, "*.gml")],
        "sndlib": [files(SAMPLES, "sndlib.txt"), [TRAFFIC, *files(SAMPLES, "sndlib.txt")]],
        "edge_lists": [files(SAMPLES, "edges.txt")],
        "xml": [files(SAMPLES, "*.graphml")],
        "json": [[written] for written in own_json],
        "gnpy": [
            *([TRAFFIC, written] for written in files(SAMPLES, "gnpy*.json")),
            files(FIXTURES, "former/l-band-1.json", "former/l-band-requests-1.json"),
        ],
        "plans": list(plans()),
        "verify": list(answers()),
    }


def dictionary() -> str:
    """The short strings of the readers' source, which are their vocabulary."""
    words: set[str] = set()
    for source in (ROOT / "crates/wavelane-io/src").rglob("*.rs"):
        for literal in re.findall(r'"((?:[^"\\]|\\.)*)"', source.read_text(), re.DOTALL):
            is_vocabulary = source.parent.name == "vocabulary"
            words.update(literal.split() if is_vocabulary else [literal])
    escaped = [
        "".join(f"\\x{byte:02x}" for byte in word.encode())
        for word in sorted(words)
        if 0 < len(word) < 30
    ]
    return "".join(f'"{word}"\n' for word in escaped)


def main(folder: Path) -> None:
    for target, seeds in corpora().items():
        # In the samples, a line of dashes stands for the form feed between two parts.
        samples = [
            sample.split(b"\n----\n") for sample in files(ROOT / "fuzz/samples", f"{target}/*")
        ]
        (folder / target).mkdir(parents=True, exist_ok=True)
        for number, parts in enumerate(seeds + samples):
            seed = b"\f".join(parts)
            if len(seed) <= LONGEST:
                (folder / target / f"seed-{number}").write_bytes(seed)
    (folder / "dictionary").write_text(dictionary())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
