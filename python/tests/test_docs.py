"""Every command and Python block in the docs runs, page by page, in a copy of the examples."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
CI_SCRIPT = (ROOT / ".ci/run").read_text()


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), flags=re.M | re.S)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_run_and_links_lead_somewhere(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for folder in ["bench", "checker"]:
        (tmp_path / folder).symlink_to(ROOT / folder)
    programs = Path(sys.executable).parent
    environment = {
        **os.environ,
        "PATH": f"{programs}:{os.environ['PATH']}",
        "WAVELANE": str(programs / "wavelane"),
    }
    environment.setdefault("CARGO_TARGET_DIR", str(ROOT / "target"))
    for line in "".join(blocks(page, "sh")).splitlines():
        if line.startswith("bash .ci/run"):
            continue
        if line.startswith(("cargo ", "pip ")):
            # These build the project, so the CI script itself runs them.
            assert line.split("  #")[0].strip() in CI_SCRIPT
        else:
            subprocess.run(
                line,
                shell=True,
                check=True,
                cwd=tmp_path,
                env=environment,
                stdout=subprocess.DEVNULL,
            )
    subprocess.run(
        [sys.executable, "-c", "".join(blocks(page, "python"))], check=True, cwd=tmp_path
    )
    for target in re.findall(r"\]\(([^)#:]+)[)#]", page.read_text()):
        assert (page.parent / target).exists(), target
