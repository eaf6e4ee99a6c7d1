//! Every answer comes with a proof that `verify` follows, and no proof shows more than is true.

use serde_json::{Value, json};
use wavelane::Objective::{self, Blocking, Converters, Wavelengths};
use wavelane::{Certificate, Plan, Prices, Refutation, Status};

use crate::brute_force;
use crate::networks::{Answer, OBJECTIVES, answer, instance, options, petersen, ring, solve};
use crate::random::Network;
use crate::strategies::{Family, Tally, for_all};

fn with_every_rule() -> Family {
    Family {
        nodes: 3..7,
        extra_links: 1..6,
        wavelengths: 1..4,
        most_fibers: 2,
        lightpaths: 0..=9,
        fixed: 0.2,
        protected: 0.1,
        one_way: 0.1,
        demands: 0..4,
        ..Family::default()
    }
}

/// The plan that blocks one more lightpath, or has one on a wavelength above all others, and calls
/// that optimal.
fn one_worse(written: &Value, plan: &Plan) -> Option<Plan> {
    (0..plan.lightpaths.len()).find_map(|index| {
        let mut worse = Plan::new(plan.objective, plan.value + 1, plan.lightpaths.clone());
        let entry = &mut worse.lightpaths[index];
        let mut wavelengths = entry.wavelengths.take()?;
        entry.fibers = None;
        match plan.objective {
            Wavelengths => wavelengths.fill(plan.value as u32 + 2 - entry.width.unwrap_or(1)),
            _ => wavelengths[0] = wavelengths[0] % written["wavelengths"].as_u64()? as u32 + 1,
        }
        entry.wavelengths = Some(wavelengths).filter(|_| plan.objective != Blocking);
        wavelane::verify(&instance(written), &worse).ok()?;
        worse.bound = worse.value;
        worse.status = Status::Optimal;
        worse.certificate = plan.certificate.clone();
        Some(worse)
    })
}

/// The network with nothing in the way of a plan, unless its links are too few.
fn widened(mut network: Network) -> Network {
    network.caps.fill(None);
    for link in &mut network.links {
        link.fibers.resize(30, 0);
        link.listed = false;
        link.risks = 0;
        link.one_way = false;
    }
    for demand in &mut network.demands {
        demand.max_hops = None;
        demand.max_km = None;
    }
    network
}

fn with_widths() -> Family {
    Family {
        wavelengths: 3..7,
        lightpaths: 0..=7,
        demands: 0..3,
        widths: &[1, 2, 2, 3],
        ..with_every_rule()
    }
}

#[test]
fn a_certificate_proves_its_own_answer_and_no_worse_one() {
    proves_no_worse_answer(&with_every_rule());
}

#[test]
fn a_certificate_for_blocks_proves_its_own_answer_and_no_worse_one() {
    proves_no_worse_answer(&with_widths());
}

fn proves_no_worse_answer(family: &Family) {
    let (worse_plans, widened_networks, by_sat) =
        (Tally::default(), Tally::default(), Tally::default());
    for_all(600, family.networks(), |network| {
        let (written, wide) = (network.written(), widened(network).written());
        for objective in OBJECTIVES {
            match answer(&instance(&written), objective) {
                Answer::Plan(plan) => {
                    by_sat.add_if(matches!(plan.certificate, Some(Certificate::Sat(_))));
                    let Some(worse) = one_worse(&written, &plan) else {
                        continue;
                    };
                    assert!(
                        wavelane::verify(&instance(&written), &worse).is_err(),
                        "{objective:?}"
                    );
                    worse_plans.add_if(true);
                }
                Answer::Infeasible(refutation) => {
                    let has_plan = matches!(answer(&instance(&wide), objective), Answer::Plan(_));
                    assert!(
                        !has_plan
                            || wavelane::verify_refutation(&instance(&wide), &refutation).is_err()
                    );
                    widened_networks.add_if(has_plan);
                }
            }
        }
    });
    worse_plans.assert_above(300);
    widened_networks.assert_above(100);
    by_sat.assert_above(3);
}

/// A proof about some copies that are kept and others that are not has items of every sort.
#[test]
fn growth_beside_a_kept_plan_is_proved_too() {
    proves_growth(with_every_rule());
}

/// A kept plan pins each block to its fibers.
#[test]
fn growth_beside_kept_blocks_is_proved_too() {
    proves_growth(with_widths());
}

fn proves_growth(sizes: Family) {
    let family = Family {
        lightpaths: 1..=4,
        protected: 0.4,
        demands: 0..3,
        fixed: 0.0,
        ..sizes
    };
    for_all(150, family.networks(), |network| {
        let mut written = network.written();
        let old = solve(&written, Blocking);
        for list in ["lightpaths", "demands"] {
            for item in written[list].as_array_mut().unwrap() {
                item["count"] = json!(if item["backup"]["fixed"].is_null() {
                    2
                } else {
                    1
                });
            }
        }
        let kept = instance(&written).keeping(&old).unwrap().0;
        for objective in OBJECTIVES {
            if let Answer::Infeasible(refutation) = answer(&kept, objective) {
                let fault =
                    wavelane::verify_refutation(&instance(&written), &refutation).unwrap_err();
                assert!(fault.to_string().contains("--keep"));
            }
        }
    });
}

#[test]
fn a_protected_pair_is_found_exactly_where_one_exists() {
    let (found, by_cases) = (Tally::default(), Tally::default());
    let family = Family {
        nodes: 5..10,
        extra_links: 4..10,
        rules: false,
        demands: 1..2,
        ..Family::default()
    };
    let risks = proptest::collection::vec(
        proptest::sample::select(&[0, 1, 2, 4, 8, 16, 3, 6, 12, 24, 17][..]),
        20,
    );
    for_all(1_000, (family.networks(), risks), |(mut network, risks)| {
        for (link, risks) in network.links.iter_mut().zip(risks) {
            link.risks = risks;
        }
        let demand = &mut network.demands[0];
        demand.protection = if demand.protection == "none" {
            "link"
        } else {
            demand.protection
        };
        demand.max_hops = demand.max_hops.map(|hops| hops + 1);
        let exists = !brute_force::ways(&network, &network.demands[0]).is_empty();
        match answer(&instance(&network.written()), Converters) {
            Answer::Plan(_) => assert!(exists),
            Answer::Infeasible(refutation) => {
                assert!(!exists);
                by_cases.add_if(
                    json!(refutation)["certificate"]["unserved"][0]["tree"]
                        .as_array()
                        .unwrap()
                        .len()
                        > 3,
                );
            }
        }
        found.add_if(exists);
    });
    found.assert_above(100);
    by_cases.assert_above(20);
}

/// Every two of the three links at T share a duct, and on the way there lie thirty ducts that do
/// not matter.
#[test]
fn a_proof_of_no_backup_names_only_the_risks_to_blame() {
    let mut links = Vec::new();
    for rung in 0..30 {
        for side in ["a", "b", "c"] {
            let (from, to, id) = (
                format!("n{rung}"),
                format!("n{}", rung + 1),
                format!("{side}{rung}"),
            );
            links.push(json!({"id": id, "from": from, "to": to, "risks": [format!("duct {id}")]}));
        }
    }
    for risks in [["x", "y"], ["y", "z"], ["x", "z"]] {
        links.push(json!({"id": risks.concat(), "from": "n30", "to": "T", "risks": risks}));
    }
    let demands = json!([{"id": "d", "from": "n0", "to": "T", "protection": "link"}]);
    let refutation = refutation(
        &json!({"wavelengths": 1, "links": links, "demands": demands}),
        Converters,
    );
    assert!(
        refutation.reason.contains("\"x\"") && !refutation.reason.contains("duct"),
        "{}",
        refutation.reason
    );
}

fn refutation(written: &Value, objective: Objective) -> Refutation {
    match answer(&instance(written), objective) {
        Answer::Infeasible(refutation) => *refutation,
        Answer::Plan(_) => panic!("{written} has a plan"),
    }
}

#[test]
fn only_the_caps_that_are_to_blame_are_named() {
    let mut written = ring(5, 2, 2);
    written["links"]
        .as_array_mut()
        .unwrap()
        .push(json!({"from": "R0", "to": "Spur"}));
    written["nodes"] =
        json!(["Spur", "R0", "R1", "R2", "R3", "R4"].map(|id| json!({"id": id, "converters": 0})));
    assert!(
        refutation(&written, Converters)
            .reason
            .contains("caps at R0, R1, R2, R3 and R4 allow")
    );

    // Each of the two demands fits alone, and no cap is in the way of both.
    let links = [["A", "B"], ["B", "C"], ["C", "D"], ["D", "A"]]
        .map(|[from, to]| json!({"from": from, "to": to}));
    let demands = json!([{"from": "A", "to": "C"}, {"from": "B", "to": "D"}]);
    let nodes = json!([{"id": "B", "converters": 1}]);
    let reason = refutation(
        &json!({"wavelengths": 1, "nodes": nodes, "links": links, "demands": demands}),
        Converters,
    )
    .reason;
    assert!(reason.starts_with("no choice of routes fits"), "{reason}");
}

#[test]
fn a_sat_proof_holds_in_any_order_of_rows_and_not_with_a_step_changed() {
    let mut written = petersen();
    let plan = json!(solve(&written, Converters));
    for list in ["links", "lightpaths"] {
        written[list].as_array_mut().unwrap().reverse();
    }
    let network = instance(&written);
    let verdict = |steps: &[Value]| {
        let mut plan = plan.clone();
        plan["certificate"]["steps"] = json!(steps);
        wavelane::verify(&network, &serde_json::from_value(plan).unwrap())
    };
    let steps = plan["certificate"]["steps"].as_array().unwrap();
    assert!(verdict(steps).unwrap().bound_checked);

    let (last, before) = steps.split_last().unwrap();
    let number = last.as_str().unwrap().split(' ').next().unwrap();
    assert!(verdict(before).is_err() && verdict(&steps[1..]).is_err() && verdict(&[]).is_err());
    for forged in [
        "0 0",
        "0 1 0",
        "0 -1 0",
        "0 99999999 0",
        "0",
        "-2147483648 0 0",
        &format!("0 {number} 0"),
    ] {
        assert!(
            verdict(&[before, &[json!(format!("{number} {forged}"))]].concat()).is_err(),
            "{forged}"
        );
    }
}

#[test]
fn a_design_is_checked_in_all_that_it_states() {
    let mut written = ring(6, 1, 2);
    written["demands"] =
        json!([{"id": "d", "from": "R0", "to": "R3", "count": 5, "protection": "node"}]);
    let network = instance(&written);
    let design =
        json!(wavelane::design(&network, &Prices::default(), &options(Converters), &()).unwrap());
    assert_eq!(
        (&design["cost"], &design["bound"]),
        (&json!(12.0), &json!(12.0))
    );
    let fault = |edit: &dyn Fn(&mut Value)| {
        let mut design = design.clone();
        edit(&mut design);
        wavelane::verify_design(&network, &serde_json::from_value(design).unwrap())
            .err()
            .map(|wrong| wrong.to_string())
    };
    let dearer = |design: &mut Value| {
        design["add"][0]["fibers"] = json!(3);
        design["cost"] = json!(13.0);
        design["bound"] = json!(13.0);
    };
    assert_eq!(fault(&|_| {}), None);
    assert!(fault(&dearer).unwrap().contains("proves only 12"));
    assert!(
        fault(&|design| design["add"][0]["fibers"] = json!(1))
            .unwrap()
            .contains("needs 2 more fibers")
    );
    assert!(
        fault(&|design| design["cost"] = json!(11.0))
            .unwrap()
            .contains("its fibers cost 12")
    );
    assert!(
        fault(&|design| design["gap"] = json!(0.5))
            .unwrap()
            .contains("states the gap")
    );
    assert!(
        fault(&|design| design["routes"][0]["count"] = json!(4))
            .unwrap()
            .contains("asks for 5")
    );
    let same_path = |design: &mut Value| {
        design["routes"][0]["paths"][1] = design["routes"][0]["paths"][0].clone()
    };
    assert!(fault(&same_path).unwrap().contains("shares link"));
    let no_prices =
        |design: &mut Value| design["certificate"] = json!({"scale": 0, "links": [], "cuts": []});
    assert!(fault(&no_prices).unwrap().contains("proves only 0"));
}
