//! A limit on time, memory or the range of a number is named, and never taken for a proof.

use serde_json::{Value, json};
use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
use wavelane::Objective::{self, Blocking, Converters, Wavelengths};
use wavelane::{Monitor, Plan, Prices, SolveError};

use crate::networks::{instance, optimum, options, petersen};

fn line(links: usize, fields: &Value) -> Vec<Value> {
    let link = |at: usize| {
        let mut link = fields.clone();
        link["from"] = json!(at.to_string());
        link["to"] = json!((at + 1).to_string());
        link
    };
    (0..links).map(link).collect()
}

#[track_caller]
fn why_unknown(written: &Value, objective: Objective, memory_limit: Option<u64>) -> String {
    let mut options = options(objective);
    options.memory_limit = memory_limit;
    match wavelane::solve(&instance(written), &options) {
        Err(SolveError::Unknown(reason)) => reason,
        other => panic!("{:?}", other.map(|plan| plan.value)),
    }
}

#[test]
fn a_spectrum_that_is_cut_short_refutes_nothing() {
    let busy = |links: Vec<Value>, count: u32| {
        json!({
            "wavelengths": 8,
            "links": links,
            "lightpaths": [{"route": ["0", "1"], "count": count}],
        })
    };
    assert!(
        why_unknown(&busy(line(1, &json!({})), 70_000), Wavelengths, None)
            .contains("more than 65,535 wavelengths")
    );
    let wide = busy(line(1_000, &json!({})), 500);
    assert!(why_unknown(&wide, Wavelengths, Some(10 << 20)).contains("memory limit of 10 MiB"));
    assert_eq!(optimum(&wide, Wavelengths), Some(500));
    // What a link lists is a limit of the network, and so is a proof.
    assert_eq!(
        optimum(
            &busy(line(1, &json!({"spectra": ["1-8"]})), 70_000),
            Wavelengths
        ),
        None
    );
}

#[test]
fn what_memory_cannot_hold_is_unknown() {
    let route: Vec<String> = (0..=100).map(|node| node.to_string()).collect();
    let many = json!({
        "wavelengths": 1,
        "links": line(100, &json!({})),
        "lightpaths": [{"route": route, "count": 5_000_000}],
    });
    assert!(why_unknown(&many, Blocking, None).contains("past the memory limit of 2,048 MiB"));
    assert_eq!(optimum(&many, Converters), None);

    let unrouted = json!({
        "wavelengths": 1,
        "links": line(100, &json!({})),
        "demands": [{"from": "0", "to": "100", "count": 5_000_000}],
    });
    let design = wavelane::design(
        &instance(&unrouted),
        &Prices::default(),
        &options(Converters),
        &(),
    );
    assert!(matches!(design, Err(SolveError::Unknown(reason)) if reason.contains("memory limit")));
}

#[test]
fn few_lightpaths_in_a_huge_spectrum_need_little_memory() {
    let written = json!({
        "wavelengths": 4096,
        "links": line(2_000, &json!({})),
        "demands": [{"from": "0", "to": "9"}],
    });
    let mut options = options(Converters);
    options.memory_limit = Some(10 << 20);
    assert_eq!(
        wavelane::solve(&instance(&written), &options)
            .unwrap()
            .value,
        0
    );
}

#[test]
fn the_longest_routes_do_not_overflow() {
    let written = json!({
        "wavelengths": 1,
        "links": line(29_000, &json!({"km": 1e7})),
        "demands": [{"from": "0", "to": "29000"}],
    });
    assert_eq!(optimum(&written, Converters), Some(0));
}

/// Cancels a run once it has been asked so many times.
struct Impatient(AtomicU32);

impl Monitor for Impatient {
    fn cancelled(&self) -> bool {
        self.0
            .fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1))
            .is_err()
    }
}

#[test]
fn wherever_a_run_is_stopped_what_it_gives_is_proved() {
    let network = instance(&petersen());
    let mut bounds = Vec::new();
    for patience in (0..24).map(|power| 1.6_f64.powi(power) as u32) {
        let plan =
            wavelane::solve_with(&network, &options(Converters), &Impatient(patience.into()))
                .unwrap();
        assert!(wavelane::verify(&network, &plan).unwrap().bound_checked);
        bounds.push(plan.bound);
    }
    assert_eq!((bounds[0], bounds[23]), (0, 2));
}

/// What `verify` says of a plan with one lightpath that is blocked, or converts once, and this
/// certificate.
fn rejection(
    written: &Value,
    objective: Objective,
    wavelengths: Value,
    certificate: Value,
) -> String {
    let entries = json!([{"id": "p", "wavelengths": wavelengths}]);
    let plan = json!({
        "objective": objective,
        "status": "optimal",
        "value": 1,
        "bound": 1,
        "lightpaths": entries,
        "certificate": certificate,
    });
    wavelane::verify(
        &instance(written),
        &serde_json::from_value::<Plan>(plan).unwrap(),
    )
    .unwrap_err()
    .to_string()
}

#[test]
fn a_certificate_that_is_too_costly_to_check_is_rejected_at_a_limit() {
    // Each of 2^24 routes is either shorter or cheaper than any other.
    let (mut links, mut tolls) = (Vec::new(), Vec::new());
    for rung in 0..24 {
        let link = |side: &str, km: f64| {
            json!({
                "id": format!("{side}{rung}"),
                "from": rung.to_string(),
                "to": (rung + 1).to_string(),
                "km": km,
            })
        };
        links.extend([link("a", f64::from(1 << rung) / 1e3), link("b", 0.0)]);
        tolls.push(json!([link("b", 0.0), 1 << rung]));
    }
    let ladder = json!({
        "wavelengths": 1,
        "links": links,
        "demands": [{"id": "p", "from": "0", "to": "24", "max_km": 1e5}],
    });
    let flow = json!({"kind": "flow", "denominator": 1, "links": tolls});
    assert!(rejection(&ladder, Blocking, Value::Null, flow).contains("past the limit"));
    assert!(
        rejection(
            &ladder,
            Blocking,
            Value::Null,
            json!({"kind": "sat", "steps": []})
        )
        .contains("past the limit")
    );

    // One cut that adds a row of 20,000 subpaths 100,000 times.
    let links = line(202, &json!({}));
    let written = json!({
        "wavelengths": 2,
        "links": links,
        "lightpaths": [{"id": "p", "route": ["0", "1", "2"]}],
    });
    let subpaths: Vec<Value> = (1..202)
        .flat_map(|a| (1..a).map(move |b| json!({"links": [0, a, b], "price": 0})))
        .collect();
    let packings = json!([{"wavelengths": [1, 2], "tree": [{"leaf": []}]}]);
    let prices = json!({
        "kind": "prices",
        "denominator": 1,
        "links": links,
        "subpaths": subpaths,
        "cuts": [vec![0; 100_000]],
        "packings": packings,
    });
    assert!(rejection(&written, Converters, json!([1, 2]), prices).contains("past the limit"));
}
