//! The command's tests, in one program so that they link once.

mod circuits;
mod claims;
mod collection;
mod commands;
mod doubts;
mod facts;
mod flexible;
mod graphs;
mod live_network;
mod modes;
mod orders;
mod registers;

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A folder to run the command in.
struct Desk(tempfile::TempDir);

struct Ran {
    code: i32,
    out: String,
    err: String,
}

const RING: &str = "from,to,km\nAYR,ELY,10\nELY,RYE,20\nRYE,WYE,30\nWYE,AYR,40\n";

fn names(files: &[(&str, &str)]) -> String {
    files
        .iter()
        .map(|file| file.0)
        .collect::<Vec<_>>()
        .join(" ")
}

fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

impl Desk {
    /// It starts with the example as `net.json`.
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        std::fs::copy(
            repository().join("examples/france.json"),
            desk.path("net.json"),
        )
        .unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl ToString) {
        std::fs::write(self.path(name), content.to_string()).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.read(name)).unwrap()
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wavelane"));
        command
            .args(line.split_whitespace())
            .current_dir(self.0.path());
        command
    }

    fn run(&self, line: &str) -> Ran {
        let output = self.command(line).output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Ran {
            code: output.status.code().unwrap(),
            out,
            err,
        }
    }

    /// Converts a list of circuits on [`RING`], and holds the result to `expected`.
    #[track_caller]
    fn reads(circuits: &str, flags: &str, expected: Value) {
        Self::reads_files(
            &[("ring.csv", RING), ("list.csv", circuits)],
            flags,
            expected,
        );
    }

    #[track_caller]
    fn reads_files(files: &[(&str, &str)], flags: &str, expected: Value) {
        facts::assert_read_as(
            &Self::with(files).run(&format!("convert {} {flags} --json", names(files))),
            &expected,
        );
    }

    fn with(files: &[(&str, &str)]) -> Self {
        let desk = Self::new();
        for (name, content) in files {
            desk.write(name, content);
        }
        desk
    }

    /// Runs a command that must succeed, with `--json`.
    #[track_caller]
    fn ask(&self, line: &str) -> Value {
        let ran = self.run(&format!("{line} --json"));
        assert_eq!(ran.code, 0, "{line}: {}", ran.err);
        serde_json::from_str(&ran.out).unwrap()
    }
}
