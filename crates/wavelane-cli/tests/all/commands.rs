//! Commands, exit codes and files, as a user's script sees them.

use serde_json::{Value, json};
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::{Desk, repository};

#[test]
fn the_example_is_solved_explained_and_verified_in_every_format() {
    let desk = Desk::new();
    for plan in ["plan.json", "plan.csv", "plan.xlsx"] {
        let ran = desk.run(&format!("solve net.json -o {plan}"));
        assert!(
            ran.out.contains("8 converters: proved optimal")
                && ran
                    .out
                    .contains("Reims: 47 lightpaths pass among the links to"),
            "{}",
            ran.out
        );
        assert_eq!((ran.code, &*ran.err), (0, ""));
        let verdict = desk.ask(&format!("verify net.json --plan {plan}"));
        assert_eq!(
            (&verdict["bound"], &verdict["bound_checked"]),
            (&json!(8), &json!(true))
        );
    }
    let bounds = desk.ask("bounds net.json --lp");
    assert_eq!(
        (&bounds["stars"], &bounds["lp"], &bounds["nodes"][1]["node"]),
        (&json!(8), &json!(8.0), &json!("Reims"))
    );
    std::fs::remove_file(desk.path("plan.json")).unwrap();
    assert_eq!(desk.ask("bench .")[0]["plan"], 8);
}

#[test]
fn failures_have_their_exit_codes_and_leave_files_alone() {
    let desk = Desk::new();
    desk.write("plan.json", "precious");
    desk.write(
        "typo.json",
        desk.read("net.json")
            .replacen("\"fibers\"", "\"fibres\"", 1),
    );
    let cases = [
        (
            "solve net.json --wavelengths 30",
            1,
            "infeasible",
            "is overloaded",
        ),
        ("solve typo.json", 2, "error", "Did you mean \"fibers\"?"),
        (
            "solve absent.json",
            2,
            "error",
            "absent.json: it cannot be read",
        ),
        (
            "solve net.json --report nowhere/r.html",
            2,
            "error",
            "cannot be written",
        ),
        (
            "solve net.json --report net.json",
            2,
            "error",
            "would be lost",
        ),
        (
            "solve net.json --keep ./plan.json",
            2,
            "error",
            "would be lost",
        ),
    ];
    for (line, code, status, message) in cases {
        let ran = desk.run(&format!("{line} -o plan.json --json"));
        assert_eq!(
            (
                ran.code,
                &serde_json::from_str::<Value>(&ran.out).unwrap()["status"]
            ),
            (code, &json!(status))
        );
        assert!(ran.err.contains(message), "{}", ran.err);
    }
    assert_eq!(desk.read("plan.json"), "precious");
    assert_eq!(desk.0.path().read_dir().unwrap().count(), 3);
    assert_eq!(
        [
            "solve net.json --time-limit -1",
            "solve net.json -o new --report ./new",
            "verify net.json --plan plan.json"
        ]
        .map(|line| desk.run(line).code),
        [2; 3]
    );
    let mut plan = desk.ask("solve net.json");
    plan["value"] = json!(7);
    desk.write("plan.json", plan);
    assert_eq!(desk.run("verify net.json --plan plan.json").code, 1);
}

#[test]
fn a_run_that_is_cut_short_still_gives_a_valid_plan() {
    let desk = Desk::new();
    desk.ask("generate full --nodes 400 --wavelengths 80 -o hard.json");
    assert_eq!(
        desk.ask("solve hard.json --time-limit 0 -o plan.json")["status"],
        "feasible"
    );
    desk.ask("verify hard.json --plan plan.json");
    if cfg!(unix) {
        let mut child = desk
            .command("solve hard.json --time-limit 3000 --progress")
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut progress = BufReader::new(child.stderr.take().unwrap()).lines();
        assert!(progress.next().unwrap().unwrap().starts_with("progress: "));
        std::process::Command::new("sh")
            .args(["-c", &format!("kill -INT {}", child.id())])
            .status()
            .unwrap();
        // The command ends only once all that it writes is read.
        for line in progress {
            line.unwrap();
        }
        let output = child.wait_with_output().unwrap();
        assert!(
            output.status.success()
                && String::from_utf8_lossy(&output.stdout).contains("stopped by Ctrl-C")
        );
    }
}

#[test]
fn keeping_holds_the_old_plan_and_says_what_that_costs() {
    let desk = Desk::new();
    let mut earlier = desk.json("net.json");
    earlier["lightpaths"]
        .as_array_mut()
        .unwrap()
        .retain(|path| path["route"].as_array().unwrap().len() < 5);
    desk.write("earlier.json", earlier);
    let old = desk.ask("solve earlier.json -o old.xlsx");
    assert!(
        desk.run("solve net.json --keep old.xlsx -o new.json --time-limit 20")
            .out
            .contains("planning afresh gives 8 converters")
    );
    let new = desk.json("new.json");
    assert!(
        new["kept"] == true
            && old["lightpaths"]
                .as_array()
                .unwrap()
                .iter()
                .all(|entry| new["lightpaths"].as_array().unwrap().contains(entry))
    );
    assert_eq!(
        [
            "verify net.json --plan new.json --keep old.xlsx",
            "verify net.json --plan new.json"
        ]
        .map(|line| desk.run(line).code),
        [0, 1]
    );
}

#[test]
fn advice_once_applied_removes_the_converters() {
    let desk = Desk::new();
    let advice = desk.ask("advise net.json -o grown.json --plan-output plan.json");
    assert_eq!(
        (&advice["before"], &advice["after"], &advice["fewest"]),
        (&json!(8), &json!(0), &json!(true))
    );
    assert_eq!(desk.ask("verify grown.json --plan plan.json")["value"], 0);
}

#[test]
fn names_cannot_steer_a_terminal() {
    let desk = Desk::new();
    desk.write(
        "odd.json",
        desk.read("net.json").replace("Reims", "Re\\u001b[2Jims\\n"),
    );
    for line in [
        "solve odd.json",
        "bounds odd.json",
        "advise odd.json",
        "solve odd.json --wavelengths 9",
    ] {
        let ran = desk.run(line);
        assert!(!(ran.out + &ran.err).contains('\u{1b}'), "{line}");
    }
}

#[test]
fn the_published_schemas_are_those_of_the_types() {
    for format in ["instance", "plan"] {
        let published = std::fs::read_to_string(
            repository().join(format!("docs/schemas/{format}.schema.json")),
        )
        .unwrap();
        assert_eq!(
            Desk::new().run(&format!("schema {format}")).out,
            published,
            "write it again with: wavelane schema {format}"
        );
    }
}
