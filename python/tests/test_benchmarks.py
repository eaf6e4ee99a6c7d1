"""The command that writes the figures into their page, and the baselines for demands."""

import subprocess
import sys
from pathlib import Path

import pytest

import wavelane

BENCH = Path(__file__).parents[2] / "bench"
PAGE = """Before
<!-- sum -->
```text
echo $((1 + 2)) $(basename $SETS)
```
old
<!-- end -->
<!-- broken -->
```text
echo new; false
```
kept
<!-- end -->
After
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the load from /proc")
def test_a_block_gets_what_its_command_prints_unless_that_fails(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(PAGE)
    command = [sys.executable, BENCH / "all.py", tmp_path, "--page", page]
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 1 and run.stderr.endswith("figures: broken\n")
    assert page.read_text() == PAGE.replace("old\n", "\n3 instances\n\n")


def test_first_fit_keeps_the_rules_of_a_job(monkeypatch):
    monkeypatch.syspath_prepend(BENCH)
    import routed

    # The backup must leave the duct, and the long way is out of the other demand's reach.
    job = {
        "wavelengths": 2,
        "links": [
            {"from": "A", "to": "B", "km": 1, "risks": ["duct"]},
            {"from": "A", "to": "C", "km": 1, "risks": ["duct"]},
            {"from": "C", "to": "B", "km": 1},
            {"from": "A", "to": "D", "km": 5},
            {"from": "D", "to": "B", "km": 5},
        ],
        "lightpaths": [{"route": ["A", "B"], "fixed": 1}],
        "demands": [
            {"from": "A", "to": "B", "protection": "link"},
            {"from": "A", "to": "B", "max_km": 2, "count": 3},
        ],
    }
    baseline = routed.Job(job, "blocking")
    plan = baseline.first_fit()
    assert plan[0].way == ((("A", "B"),), (("A", "D"), ("B", "D")))
    assert plan[0].wavelengths == (1, 0)
    best = wavelane.solve(wavelane.from_dict(job), objective="blocking")
    assert baseline.value(plan) == best.value == 1
