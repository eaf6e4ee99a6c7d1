import subprocess
import sys
from pathlib import Path

import pytest

import wavelane

ROOT = Path(__file__).parents[2]


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def france():
    return wavelane.load(ROOT / "examples/france.json")


@pytest.fixture
def command(tmp_path):
    """Runs the command that the package installs, and returns its standard output."""

    def run(*arguments):
        program = Path(sys.executable).with_name("wavelane")
        return subprocess.run(
            [program, *arguments], cwd=tmp_path, check=True, stdout=subprocess.PIPE, text=True
        ).stdout

    return run
