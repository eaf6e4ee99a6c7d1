//! The command says that something is proved only where it has checked the proof.

use serde_json::{Value, json};

use crate::Desk;

/// Three lightpaths through a hub, of which two wavelengths can carry only two unconverted.
fn claw() -> Value {
    let links = ["A", "B", "C"].map(|end| json!({"from": "H", "to": end}));
    let paths = [["A", "B"], ["B", "C"], ["A", "C"]]
        .map(|[a, b]| json!({"id": format!("{a}{b}"), "route": [a, "H", b]}));
    json!({"wavelengths": 2, "links": links, "lightpaths": paths})
}

fn claw_plan(wavelengths: [[u32; 2]; 3], fields: Value) -> Value {
    let mut plan = fields;
    plan["lightpaths"] = ["AB", "BC", "AC"]
        .iter()
        .zip(wavelengths)
        .map(|(id, list)| json!({"id": id, "wavelengths": list}))
        .collect();
    plan
}

#[test]
fn a_search_certificate_is_a_claim() {
    let desk = Desk::new();
    desk.write("claw.json", claw());
    let forged =
        json!({"status": "optimal", "value": 3, "bound": 3, "certificate": {"kind": "search"}});
    desk.write("plan.json", claw_plan([[1, 2], [1, 2], [2, 1]], forged));
    assert_eq!(
        desk.ask("verify claw.json --plan plan.json")["bound_checked"],
        false
    );
    assert!(
        desk.run("verify claw.json --plan plan.json")
            .out
            .contains("is a claim")
    );
    for command in ["verify", "report -o page.html"] {
        let ran = desk.run(&format!(
            "{command} claw.json --plan plan.json --require-proof"
        ));
        assert!(
            ran.code == 1 && ran.err.contains("holds no proof"),
            "{}",
            ran.err
        );
    }
    desk.write(
        "none.json",
        json!({"status": "infeasible", "certificate": {"kind": "search"}}),
    );
    assert_eq!(
        desk.ask("verify claw.json --plan none.json")["bound_checked"],
        false
    );
    assert_eq!(
        desk.run("verify claw.json --plan none.json --require-proof")
            .code,
        1
    );
    desk.write(
        "none.json",
        json!({"status": "infeasible", "reason": "trust me"}),
    );
    assert_eq!(desk.run("verify claw.json --plan none.json").code, 1);
}

#[test]
fn every_command_proves_that_no_plan_exists() {
    let desk = Desk::new();
    let mut unprotectable = claw();
    unprotectable["demands"] = json!([{"from": "A", "to": "B", "protection": "link"}]);
    desk.write("claw.json", claw());
    desk.write("bridge.json", unprotectable);
    for (command, inputs) in [
        ("solve", "claw.json --wavelengths 1"),
        ("bounds", "claw.json --wavelengths 1"),
        ("solve --objective wavelengths", "bridge.json"),
        ("design", "bridge.json"),
        ("advise", "bridge.json"),
    ] {
        let ran = desk.run(&format!("{command} {inputs} --json"));
        assert_eq!(ran.code, 1, "{command}");
        desk.write("answer.json", ran.out);
        let verdict = desk.ask(&format!(
            "verify {inputs} --plan answer.json --require-proof"
        ));
        assert_eq!(
            (&verdict["status"], &verdict["bound_checked"]),
            (&json!("infeasible"), &json!(true))
        );
        assert_eq!(
            desk.run("verify claw.json --plan answer.json").code,
            1,
            "{command}"
        );
        assert_eq!(desk.run("solve claw.json --keep answer.json").code, 2);
    }
}

#[test]
fn a_design_can_be_verified() {
    let desk = Desk::new();
    desk.ask("generate demands --nodes 8 --lightpaths 300 -o demands.json");
    let mut design =
        desk.ask("design demands.json --price-per-km 0.01 --greenfield --time-limit 5");
    desk.write("design.json", &design);
    let verdict = desk.ask("verify demands.json --plan design.json --require-proof");
    assert!(verdict["bound"] == design["bound"] && design["bound"].as_f64() > Some(0.0));
    design["prices"]["per_km"] = json!(0.02);
    desk.write("design.json", &design);
    assert_eq!(desk.run("verify demands.json --plan design.json").code, 1);
}

#[test]
fn verify_says_when_a_plan_needs_more_wavelengths_than_there_are() {
    let desk = Desk::new();
    desk.write("claw.json", claw());
    let fields = json!({"objective": "wavelengths", "status": "feasible", "value": 60_000});
    desk.write(
        "plan.json",
        claw_plan([[1, 1], [2, 2], [60_000, 60_000]], fields),
    );
    let words = "needs 60,000 wavelengths where the network has 2";
    assert!(
        desk.run("verify claw.json --plan plan.json")
            .out
            .contains(words)
    );
    let ran = desk.run("verify claw.json --plan plan.json --json");
    assert!(
        ran.code == 0 && ran.err.contains(words) && ran.out.contains("\"fits_spectrum\": false")
    );
}

#[test]
fn planning_afresh_is_not_credited_with_the_old_plans_converters() {
    let desk = Desk::new();
    desk.write("claw.json", claw());
    desk.write(
        "old.json",
        claw_plan(
            [[1, 1], [2, 2], [2, 1]],
            json!({"status": "feasible", "value": 1}),
        ),
    );
    let summary = |objective: &str| {
        desk.run(&format!(
            "solve claw.json --keep old.json --objective {objective}"
        ))
        .out
    };
    assert!(summary("blocking").contains("afresh gives 1 blocked lightpath."));
    assert!(summary("wavelengths").contains("afresh gives 3 wavelengths."));
    assert!(
        summary("converters").contains("costs 0 converters: planning afresh gives 1 converter.")
    );
}

#[test]
fn a_memory_limit_is_named() {
    let ran = Desk::new().run("solve net.json --memory-limit 0.0001 --json");
    assert!(
        ran.code == 1 && ran.out.contains("\"unknown\"") && ran.out.contains("--memory-limit"),
        "{}",
        ran.out
    );
    assert_eq!(Desk::new().run("solve net.json --memory-limit 0").code, 2);
}
