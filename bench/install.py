"""How long a first `cargo install` takes, once the crates are downloaded."""

import tempfile
from pathlib import Path

from common import measured

CRATE = Path(__file__).resolve().parent.parent / "crates/wavelane-cli"


def main() -> None:
    measured("cargo", "fetch", "--locked", "--manifest-path", CRATE / "Cargo.toml")
    with tempfile.TemporaryDirectory() as scratch:
        places = ["--root", scratch, "--target-dir", scratch]
        run = measured("cargo", "install", "--locked", "--path", CRATE, *places)
    print(f"It takes {run.seconds / 60:.1f} minutes.")


if __name__ == "__main__":
    main()
