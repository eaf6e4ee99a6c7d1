//! Protected lightpaths on given routes, and one-way links.

use serde_json::{Value, json};
use wavelane::Objective::{Blocking, Converters};
use wavelane::{Instance, Plan, Prices, Role};

use crate::brute_force;
use crate::networks::{OBJECTIVES, instance, optimum, options, solve};
use crate::strategies::{Family, Tally, for_all};

/// A square A-B-C-D with the diagonal B-D; A-B and A-D lie in one duct if `shared`.
fn square(wavelengths: u32, shared: bool, lightpaths: Value) -> Value {
    let risks = if shared { json!(["duct"]) } else { json!([]) };
    let links = json!([
        {"from": "A", "to": "B", "risks": risks}, {"from": "B", "to": "C"}, {"from": "C", "to": "D"},
        {"from": "D", "to": "A", "risks": risks}, {"from": "B", "to": "D"},
    ]);
    json!({"wavelengths": wavelengths, "links": links, "lightpaths": lightpaths})
}

fn refusal(written: &Value) -> String {
    Instance::new(serde_json::from_str(&written.to_string()).unwrap())
        .unwrap_err()
        .to_string()
}

#[test]
fn backups_and_one_way_links_reach_the_optimum_of_brute_force() {
    let (blocked_pairs, one_way) = (Tally::default(), Tally::default());
    let sizes = Family {
        nodes: 3..6,
        extra_links: 2..5,
        wavelengths: 1..3,
        lightpaths: 1..=3,
        ..Family::default()
    };
    let family = Family {
        fixed: 0.33,
        protected: 0.75,
        one_way: 0.33,
        demands: 0..2,
        ..sizes
    };
    for_all(250, family.networks(), |network| {
        one_way.add_if(network.links.iter().any(|link| link.one_way));
        let written = network.written();
        for objective in OBJECTIVES {
            let expected = brute_force::optimum(&network, objective);
            assert_eq!(
                optimum(&written, objective),
                expected,
                "{objective:?} on {written}"
            );
            blocked_pairs.add_if(objective == Blocking && expected > Some(1));
        }
        let old = solve(&written, Blocking);
        let kept = instance(&written).keeping(&old).unwrap().0;
        assert_eq!(
            wavelane::solve(&kept, &options(Blocking)).unwrap().value,
            old.value,
            "{written}"
        );
    });
    blocked_pairs.assert_above(20);
    one_way.assert_above(50);
}

#[test]
fn a_free_pair_is_blocked_whole_with_a_bound_that_can_be_checked() {
    let pair = json!({
        "id": "p",
        "route": ["A", "B", "C"],
        "count": 30,
        "backup": {"route": ["A", "D", "C"]},
    });
    let mut written = square(20, false, json!([pair]));
    written["links"][2]["fibers"] = json!(2);
    written["links"][3]["fibers"] = json!(2);
    let plan = solve(&written, Blocking);
    let verdict = wavelane::verify(&instance(&written), &plan).unwrap();
    assert_eq!(
        (verdict.value, verdict.bound, verdict.bound_checked),
        (20, 20, true)
    );
}

#[test]
fn verify_rejects_a_backup_that_is_missing_alone_or_too_close() {
    let written = square(
        2,
        false,
        json!([{"id": "p", "route": ["A", "B", "C"], "protection": "node"}]),
    );
    let plan = solve(&written, Blocking);
    assert_eq!(
        plan.lightpaths
            .iter()
            .map(|entry| entry.role)
            .collect::<Vec<_>>(),
        [Some(Role::Working), Some(Role::Backup)]
    );
    let fault = |change: &dyn Fn(&mut Plan)| {
        let mut wrong = plan.clone();
        change(&mut wrong);
        wavelane::verify(&instance(&written), &wrong)
            .unwrap_err()
            .to_string()
    };
    assert!(fault(&|plan| plan.lightpaths.truncate(1)).contains("as many backups"));
    assert!(fault(&|plan| plan.lightpaths[1].wavelengths = None).contains("blocked together"));
    assert!(
        fault(&|plan| plan.lightpaths[1].route = plan.lightpaths[0].route.clone())
            .contains("shares link")
    );
}

#[test]
fn a_given_backup_is_taken_as_it_is_with_a_warning_and_a_sought_one_keeps_off_the_duct() {
    let given = square(
        2,
        true,
        json!([{"id": "p", "route": ["A", "B"], "backup": {"route": ["B", "D", "A"], "fixed": 2}}]),
    );
    assert!(instance(&given).warnings()[0].contains("shares the risk \"duct\""));
    assert_eq!(
        solve(&given, Converters).lightpaths[1].wavelengths,
        Some(vec![2, 2])
    );

    let sought = square(
        2,
        true,
        json!([{"id": "p", "route": ["A", "B"], "fixed": 1, "protection": "link"}]),
    );
    let error = wavelane::solve(&instance(&sought), &options(Converters)).unwrap_err();
    assert!(
        error.to_string().contains("so there is no backup"),
        "{error}"
    );
    assert_eq!(optimum(&sought, Blocking), Some(1));
}

#[test]
fn protection_can_be_added_to_a_kept_lightpath() {
    let old = solve(
        &square(3, false, json!([{"id": "p", "route": ["A", "B"]}])),
        Converters,
    );
    let grown = square(
        3,
        false,
        json!([{"id": "p", "route": ["A", "B"], "count": 2, "protection": "link"}]),
    );
    let kept = instance(&grown).keeping(&old).unwrap().0;
    for objective in OBJECTIVES {
        let plan = wavelane::solve(&kept, &options(objective)).unwrap();
        assert!(
            plan.lightpaths.len() == 4
                && plan
                    .lightpaths
                    .iter()
                    .all(|entry| entry.wavelengths.is_some())
        );
        assert_eq!(
            plan.lightpaths[0].wavelengths,
            old.lightpaths[0].wavelengths
        );
    }
}

#[test]
fn a_design_keeps_its_pairs_tied_and_advice_makes_room_for_backups() {
    let mut written = square(
        1,
        false,
        json!([{"id": "p", "route": ["A", "B"], "count": 2, "protection": "link"}]),
    );
    written["demands"] = json!([{"id": "d", "from": "A", "to": "C", "protection": "node"}]);
    let design = wavelane::design(
        &instance(&written),
        &Prices::default(),
        &options(Converters),
        &(),
    )
    .unwrap();
    let spec = design.instance.to_spec();
    assert!(spec.demands.is_empty() && design.instance.warnings().is_empty());
    assert!(
        spec.lightpaths
            .iter()
            .all(|path| path.backup.is_some() && path.protection.is_some())
    );
    assert_eq!(
        (
            design.instance.lightpath_count(),
            optimum(&json!(spec), Blocking)
        ),
        (6, Some(0))
    );

    let advice = wavelane::advise(&instance(&written), &options(Blocking), &()).unwrap();
    assert_eq!((advice.before, advice.after), (Some(4), 0));
}

#[test]
fn what_contradicts_a_backup_or_a_one_way_link_is_refused() {
    let astray = square(
        2,
        false,
        json!([{"route": ["A", "B"], "backup": {"route": ["A", "D"]}}]),
    );
    assert!(refusal(&astray).contains("its backup does not lead from \"A\" to \"B\""));
    let mut written = square(2, false, json!([{"route": ["B", "A"]}]));
    written["links"][0]["one_way"] = json!(true);
    assert!(refusal(&written).contains("not directed"));
    written["directed"] = json!(true);
    assert!(refusal(&written).contains("runs against the one-way link A → B"));
}

#[test]
fn a_plan_records_its_grid_and_is_kept_by_frequency() {
    let mut written = square(
        4,
        false,
        json!([{"id": "p", "route": ["A", "B"], "count": 2}]),
    );
    written["grid"] = json!({"first_thz": 192.1, "spacing_ghz": 100});
    let old = solve(&written, Converters);
    written["grid"]["first_thz"] = json!(191.9);
    assert!(
        wavelane::verify(&instance(&written), &old)
            .unwrap_err()
            .to_string()
            .contains("from 192.1 THz")
    );
    let kept = wavelane::solve(
        &instance(&written).keeping(&old).unwrap().0,
        &options(Converters),
    )
    .unwrap();
    for (then, now) in old.lightpaths.iter().zip(&kept.lightpaths) {
        assert_eq!(
            then.wavelengths.as_ref().unwrap()[0] + 2,
            now.wavelengths.as_ref().unwrap()[0]
        );
    }
    written["grid"]["first_thz"] = json!(191.95);
    assert!(
        instance(&written)
            .keeping(&old)
            .unwrap_err()
            .to_string()
            .contains("not on the grid")
    );
}
