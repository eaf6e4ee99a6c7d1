//! Modes, reach and regenerators: optima against brute force, and plans that `verify` must reject.

use serde_json::{Value, json};
use wavelane::{Instance, Objective, Plan, SolveError};

use crate::brute_force;
use crate::networks::{Answer, OBJECTIVES, answer, instance, options, solve};
use crate::strategies::{Family, Tally, for_all};

/// Under every objective the optimum is reached and proved, or it is proved that there is no plan.
fn agrees_with_brute_force(family: &Family) {
    let (has_a_value, regenerates) = (OBJECTIVES.map(|_| Tally::default()), Tally::default());
    for_all(250, family.networks(), |network| {
        let written = network.written();
        for (objective, has_a_value) in OBJECTIVES.into_iter().zip(&has_a_value) {
            let plan = match answer(&instance(&written), objective) {
                Answer::Plan(plan) => Some(plan),
                Answer::Infeasible(_) => None,
            };
            let value = plan.as_ref().map(|plan| plan.value);
            let expected = brute_force::optimum(&network, objective);
            assert_eq!(value, expected, "{objective:?} on {written}");
            has_a_value.add_if(value > Some(0));
            let entries = plan.iter().flat_map(|plan| &plan.lightpaths);
            let mut listed = entries.filter_map(|entry| entry.regenerators.as_deref());
            regenerates.add_if(objective == Objective::Cost && listed.any(|own| !own.is_empty()));
        }
    });
    for tally in has_a_value {
        tally.assert_above(0);
    }
    regenerates.assert_above(10);
}

fn given_routes() -> Family {
    Family {
        nodes: 4..6,
        wavelengths: 4..8,
        most_fibers: 2,
        lightpaths: 3..=5,
        fixed: 0.6,
        widths: &[1, 1, 2, 2],
        modes: true,
        ..Family::default()
    }
}

#[test]
fn modes_on_given_routes_reach_the_optimum_of_brute_force() {
    agrees_with_brute_force(&given_routes());
}

#[test]
fn protected_modes_with_orders_reach_the_optimum_of_brute_force() {
    agrees_with_brute_force(&Family {
        extra_links: 3..6,
        lightpaths: 2..=4,
        fixed: 0.7,
        protected: 0.35,
        one_way: 0.1,
        orders: 0.25,
        ..given_routes()
    });
}

#[test]
fn demands_with_modes_and_orders_reach_the_optimum_of_brute_force() {
    agrees_with_brute_force(&Family {
        extra_links: 2..5,
        wavelengths: 3..7,
        lightpaths: 1..=3,
        fixed: 0.95,
        demands: 1..3,
        one_way: 0.1,
        orders: 0.2,
        ..given_routes()
    });
}

/// Three links of 400 km in a row, and 400 Gb/s from end to end.
fn line() -> Value {
    let link = |from: &str, to: &str| json!({"from": from, "to": to, "km": 400});
    json!({
        "wavelengths": 16,
        "links": [link("A", "B"), link("B", "C"), link("C", "D")],
        "modes": [
            {"id": "far", "gbps": 100, "width": 4, "reach_km": 2000, "cost": 5},
            {"id": "near", "gbps": 400, "width": 6, "reach_km": 800, "cost": 8},
        ],
        "demands": [{"id": "d", "from": "A", "to": "D", "gbps": 400}],
    })
}

#[test]
fn each_objective_takes_the_mode_that_suits_it() {
    let outcome = |objective| {
        let plan = solve(&line(), objective);
        let entry = &plan.lightpaths[0];
        let regenerators = entry.regenerators.as_ref().unwrap().len();
        (
            plan.value,
            entry.mode.as_deref().unwrap().to_string(),
            entry.width,
            regenerators,
        )
    };
    assert_eq!(outcome(Objective::Cost), (32, "near".into(), Some(6), 1));
    assert_eq!(
        outcome(Objective::Converters),
        (0, "far".into(), Some(16), 0)
    );
    assert_eq!(
        outcome(Objective::Wavelengths),
        (16, "far".into(), Some(16), 0)
    );
}

/// What `verify` says of the cheapest plan for the line, once `change` has been made to it.
fn fault(change: impl Fn(&mut Value)) -> String {
    let mut plan = json!(solve(&line(), Objective::Cost));
    change(&mut plan);
    let plan: Plan = serde_json::from_value(plan).unwrap();
    wavelane::verify(&instance(&line()), &plan)
        .unwrap_err()
        .to_string()
}

#[track_caller]
fn assert_says(text: &str, words: &str) {
    assert!(text.contains(words), "{text}");
}

#[test]
fn verify_rejects_a_stretch_out_of_reach() {
    let fault = fault(|plan| {
        plan["lightpaths"][0]["regenerators"] = json!([]);
        (plan["value"], plan["bound"]) = (json!(16), json!(16));
    });
    assert_says(&fault, "from A to D is out of reach: it is 1200 km long");
}

#[test]
fn verify_rejects_a_wrong_width_mode_or_cost() {
    let of_entry = |field: &'static str, value: Value| {
        fault(move |plan| plan["lightpaths"][0][field] = value.clone())
    };
    assert_says(&of_entry("width", json!(4)), "the mode \"near\" gives it 6");
    assert_says(&of_entry("mode", json!("farther")), "none of the modes");
    assert_says(&of_entry("mode", Value::Null), "does not say in which mode");
    assert_says(
        &of_entry("regenerators", json!(["A"])),
        "no node between the ends",
    );
    assert_says(
        &of_entry("regenerators", json!(["B", "C"])),
        "it has a cost of 48",
    );
    assert_says(
        &fault(|plan| plan["value"] = json!(30)),
        "it has a cost of 32",
    );
    assert_says(
        &fault(|plan| plan["objective"] = json!("blocking")),
        "it is regenerated",
    );
}

#[test]
fn a_change_of_wavelength_regenerates_whether_it_is_listed_or_not() {
    let entry =
        json!({"id": "d", "route": ["A", "B", "C", "D"], "mode": "near", "wavelengths": [1, 1, 2]});
    let plan =
        json!({"objective": "cost", "status": "feasible", "value": 32, "lightpaths": [entry]});
    let plan: Plan = serde_json::from_value(plan).unwrap();
    assert_eq!(
        wavelane::verify(&instance(&line()), &plan).unwrap().value,
        32
    );
    let mut capped = line();
    capped["nodes"] = json!([{"id": "C", "converters": 0}]);
    let wrong = wavelane::verify(&instance(&capped), &plan).unwrap_err();
    assert_says(&wrong.to_string(), "node C has 1 converter");
}

fn why_infeasible(written: &Value, objective: Objective) -> String {
    match wavelane::solve(&instance(written), &options(objective)) {
        Err(SolveError::Infeasible(reason)) => reason,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_demand_that_no_mode_carries_names_the_link_that_is_too_long() {
    let mut written = line();
    written["links"][1]["km"] = json!(2100);
    let reason = why_infeasible(&written, Objective::Cost);
    assert_says(&reason, "link B – C, which is too long for every mode");
    assert_says(
        &reason,
        "2100 km long, and the mode \"far\" reaches 2000 km",
    );

    written["links"][1]["km"] = json!(1900);
    let reason = why_infeasible(&written, Objective::Wavelengths);
    assert_says(&reason, "the stretch from A to D is too long");
    let plan = solve(&written, Objective::Blocking);
    let summary = wavelane::explain::summarize(&instance(&written), &plan).unwrap();
    assert_says(
        &summary.blocked[0].reason,
        "the stretch from A to D is too long",
    );
}

#[test]
fn what_is_in_service_out_of_reach_is_taken_with_a_warning() {
    let mut written = line();
    written["demands"] = json!([]);
    written["lightpaths"] =
        json!([{"route": ["A", "B", "C", "D"], "gbps": 400, "modes": ["near"], "fixed": 1}]);
    assert_says(&instance(&written).warnings()[0], "out of reach");
    assert_eq!(solve(&written, Objective::Cost).value, 16);
    written["lightpaths"][0]["regenerators"] = json!(["B"]);
    assert!(instance(&written).warnings().is_empty());
    assert_eq!(solve(&written, Objective::Cost).value, 32);
}

#[test]
fn a_kept_plan_keeps_its_modes_and_regenerators() {
    let old = solve(&line(), Objective::Cost);
    let mut grown = line();
    let more = json!({"id": "e", "from": "A", "to": "C", "gbps": 400});
    grown["demands"].as_array_mut().unwrap().push(more);
    let (kept, _) = instance(&grown).keeping(&old).unwrap();
    for objective in OBJECTIVES {
        let Answer::Plan(plan) = answer(&kept, objective) else {
            panic!("{objective:?} has no plan");
        };
        assert_eq!(plan.lightpaths[0], old.lightpaths[0], "{objective:?}");
    }
}

#[test]
fn the_bill_of_materials_adds_up_to_the_cost() {
    let plan = solve(&line(), Objective::Cost);
    let sites = wavelane::explain::materials(&instance(&line()), &plan).unwrap();
    let lines = sites
        .iter()
        .map(|own| (own.transceivers[0].count, own.regenerators, own.cost));
    assert_eq!(Vec::from_iter(lines), [(1, 0, 8), (2, 1, 16), (1, 0, 8)]);
}

#[test]
fn a_cut_restores_only_what_a_mode_reaches() {
    let mut written = line();
    let detour = json!({"from": "A", "to": "D", "km": 1900});
    written["links"].as_array_mut().unwrap().push(detour);
    let plan = solve(&written, Objective::Cost);
    let restored = |written: &Value| {
        let cuts =
            wavelane::cuts(&instance(written), &plan, &options(Objective::Cost), &()).unwrap();
        assert!(cuts.cuts.iter().all(|cut| cut.exact));
        cuts.cuts.iter().map(|cut| cut.restored).sum::<u64>()
    };
    assert_eq!(restored(&written), 3);
    written["links"][3]["km"] = json!(2001);
    assert_eq!(restored(&written), 0);
}

#[test]
fn bad_modes_are_refused_with_their_place() {
    let refusal = |path: &str, value: Value| {
        let mut written = line();
        let (item, field) = path.rsplit_once('/').unwrap();
        written.pointer_mut(item).unwrap()[field] = value;
        let spec = serde_json::from_value(written).unwrap();
        Instance::new(spec).unwrap_err().to_string()
    };
    assert_says(&refusal("/modes/1/id", json!("far")), "used twice");
    assert_says(
        &refusal("/modes/1/gbps", json!(0)),
        "mode \"near\": gbps is 0",
    );
    assert_says(&refusal("/modes/1/reach_km", json!(-1)), "reach_km is -1");
    assert_says(
        &refusal("/links/1/km", Value::Null),
        "link B – C is unknown",
    );
    assert_says(
        &refusal("/demands/0/modes", json!(["neat"])),
        "Did you mean \"near\"",
    );
    assert_says(
        &refusal("/demands/0/width", json!(4)),
        "both gbps and width",
    );
    assert_says(
        &refusal("/demands/0/gbps", json!(1e6)),
        "more than the limit",
    );
    assert_says(&refusal("/modes", json!([])), "has no modes");
    assert_says(&refusal("/margin_db", json!(1)), "no mode has figures");
}
