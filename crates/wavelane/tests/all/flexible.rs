//! The flexible grid: optima against brute force, and plans that `verify` must reject.

use serde_json::{Value, json};
use wavelane::{Certificate, Objective, Plan};

use crate::brute_force;
use crate::networks::{Answer, OBJECTIVES, answer, instance, optimum, solve};
use crate::strategies::{Family, Tally, for_all};

/// Under every objective the optimum is reached and proved, or it is proved that there is no plan.
/// Returns how many of the bounds were proved with a factor divided out.
fn agrees_with_brute_force(family: &Family) -> Tally {
    let (had_a_cost, divided) = (OBJECTIVES.map(|_| Tally::default()), Tally::default());
    for_all(250, family.networks(), |network| {
        let written = network.written();
        for (objective, had_a_cost) in OBJECTIVES.into_iter().zip(&had_a_cost) {
            let (value, certificate) = match answer(&instance(&written), objective) {
                Answer::Plan(plan) => (Some(plan.value), plan.certificate),
                Answer::Infeasible(refutation) => (None, refutation.certificate),
            };
            let expected = brute_force::optimum(&network, objective);
            assert_eq!(value, expected, "{objective:?} on {written}");
            had_a_cost.add_if(value > Some(0));
            divided.add_if(matches!(certificate, Some(Certificate::Divided { .. })));
        }
    });
    for tally in had_a_cost {
        tally.assert_above(2);
    }
    divided
}

fn given_routes() -> Family {
    Family {
        nodes: 4..6,
        wavelengths: 4..8,
        most_fibers: 3,
        lightpaths: 4..=6,
        fixed: 0.6,
        widths: &[1, 1, 2, 2, 3],
        ..Family::default()
    }
}

#[test]
fn blocks_on_given_routes_reach_the_optimum_of_brute_force() {
    agrees_with_brute_force(&given_routes());
}

#[test]
fn protected_blocks_with_orders_reach_the_optimum_of_brute_force() {
    agrees_with_brute_force(&Family {
        extra_links: 3..6,
        lightpaths: 3..=4,
        fixed: 0.7,
        protected: 0.3,
        one_way: 0.1,
        orders: 0.25,
        ..given_routes()
    });
}

#[test]
fn wide_demands_with_orders_reach_the_optimum_of_brute_force() {
    agrees_with_brute_force(&Family {
        extra_links: 2..5,
        wavelengths: 3..7,
        lightpaths: 2..=4,
        fixed: 0.95,
        demands: 1..3,
        one_way: 0.1,
        orders: 0.2,
        ..given_routes()
    });
}

#[test]
fn dividing_out_a_common_factor_keeps_the_optimum() {
    let divided = agrees_with_brute_force(&Family {
        wavelengths: 6..9,
        lightpaths: 3..=5,
        fixed: 0.5,
        orders: 0.1,
        widths: &[2, 2, 2, 4],
        ..given_routes()
    });
    divided.assert_above(50);
}

/// A line of single fibers, with lightpaths (from, to, width).
fn line(wavelengths: u32, paths: &[(usize, usize, u32)]) -> Value {
    let last = paths.iter().map(|&(_, to, _)| to).max().unwrap();
    let link = |at: usize| json!({"from": at.to_string(), "to": (at + 1).to_string()});
    let path = |&(from, to, width): &(usize, usize, u32)| json!({"route": Vec::from_iter((from..=to).map(|at| at.to_string())), "width": width});
    json!({
        "wavelengths": wavelengths,
        "links": Vec::from_iter((0..last).map(link)),
        "lightpaths": Vec::from_iter(paths.iter().map(path)),
    })
}

#[test]
fn a_line_may_need_more_than_its_load() {
    let paths = [
        (0, 1, 2),
        (0, 2, 2),
        (1, 3, 1),
        (1, 5, 1),
        (2, 3, 1),
        (2, 4, 1),
        (3, 6, 2),
        (4, 5, 1),
        (5, 6, 2),
    ];
    let written = line(4, &paths);
    assert_eq!(optimum(&written, Objective::Wavelengths), Some(5));
    assert_eq!(optimum(&written, Objective::Converters), Some(1));
    assert_eq!(optimum(&written, Objective::Blocking), Some(1));
}

/// Cuts a stretch of a line, so many slots wide, into lightpaths that fill it.
fn tile(
    whole: (usize, usize, u32),
    cuts: u32,
    rng: &mut fastrand::Rng,
) -> Vec<(usize, usize, u32)> {
    let (from, to, width) = whole;
    let halves = if cuts == 0 {
        return vec![whole];
    } else if rng.bool() && to - from > 1 {
        let middle = rng.usize(from + 1..to);
        [(from, middle, width), (middle, to, width)]
    } else if width > 1 {
        let lower = rng.u32(1..width);
        [(from, to, lower), (from, to, width - lower)]
    } else {
        return vec![whole];
    };
    halves.map(|half| tile(half, cuts - 1, rng)).concat()
}

#[test]
fn a_line_that_was_cut_from_its_spectrum_fits_it_again() {
    for seed in 0..10 {
        let paths = tile((0, 30, 300), 6, &mut fastrand::Rng::with_seed(seed));
        assert_eq!(
            optimum(&line(300, &paths), Objective::Wavelengths),
            Some(300),
            "seed {seed}"
        );
    }
}

#[test]
fn equal_widths_get_the_theorems_of_a_fixed_grid() {
    let written = line(13, &[(0, 2, 4), (1, 3, 4), (0, 3, 4), (2, 4, 4)]);
    let plan = solve(&written, Objective::Wavelengths);
    assert_eq!((plan.value, plan.bound), (12, 12));
    assert!(plan.construction.is_some());
}

/// What `verify` says of a plan for one link with these `spectra`. Each block is its width, its
/// lowest wavelength and perhaps its fiber.
fn verdict(spectra: &[&str], blocks: &[(u32, u32, Option<u32>)]) -> Result<(), String> {
    let (mut lightpaths, mut entries) = (Vec::new(), Vec::new());
    for (id, &(width, first, fiber)) in blocks.iter().enumerate() {
        let id = id.to_string();
        lightpaths.push(json!({"id": id, "route": ["A", "B"], "width": width}));
        entries.push(json!({"id": id, "wavelengths": [first], "fibers": fiber.map(|own| [own])}));
    }
    let links = json!([{"from": "A", "to": "B", "spectra": spectra}]);
    let network = instance(&json!({"wavelengths": 8, "links": links, "lightpaths": lightpaths}));
    let plan = json!({"status": "optimal", "value": 0, "lightpaths": entries});
    let plan: Plan = serde_json::from_value(plan).unwrap();
    match wavelane::verify(&network, &plan) {
        Ok(_) => Ok(()),
        Err(wrong) => Err(wrong.to_string()),
    }
}

#[track_caller]
fn assert_rejected(spectra: &[&str], blocks: &[(u32, u32, Option<u32>)], words: &str) {
    let fault = verdict(spectra, blocks).unwrap_err();
    assert!(fault.contains(words), "{fault}");
}

#[test]
fn verify_rejects_blocks_that_overlap() {
    assert_eq!(verdict(&["1-8"], &[(4, 1, None), (4, 5, None)]), Ok(()));
    assert_rejected(
        &["1-8"],
        &[(4, 1, None), (3, 4, None)],
        "all use wavelength 4",
    );
    assert_rejected(
        &["1-8", "1-8"],
        &[(4, 1, Some(2)), (1, 3, Some(2))],
        "wavelength 3 on fiber 2",
    );
    assert_rejected(&["1-8"], &[(4, 6, None)], "slots 6-9 reach outside");
}

#[test]
fn verify_rejects_a_block_that_straddles_a_hole() {
    assert_rejected(&["1-3,5-8"], &[(3, 3, None)], "does not carry slots 3-5");
    assert_rejected(
        &["1-3,5-8", "1-8"],
        &[(3, 3, Some(1))],
        "no fiber 1 that carries slots 3-5",
    );
}

#[test]
fn verify_rejects_a_block_that_is_split_over_two_fibers() {
    assert_rejected(
        &["1-4", "5-8"],
        &[(4, 3, None)],
        "does not carry slots 3-6 on one fiber",
    );
    // Each slot has fibers enough, and each block has a fiber, but it is the same one.
    let split = "split over two fibers";
    assert_rejected(&["1-8", "4-5"], &[(5, 1, None), (5, 4, None)], split);
    assert_rejected(
        &["1-8", "1-8"],
        &[(2, 1, Some(1)), (2, 4, Some(2)), (3, 2, None)],
        split,
    );
    // These fit only if the first block leaves the tighter fiber to the second.
    assert_eq!(
        verdict(&["1-6", "1-4"], &[(4, 1, None), (2, 1, None), (4, 3, None)]),
        Ok(())
    );
}

#[test]
fn verify_rejects_a_wrong_width() {
    let written = line(8, &[(0, 1, 3)]);
    let mut plan = solve(&written, Objective::Converters);
    assert_eq!(plan.lightpaths[0].width, Some(3));
    plan.lightpaths[0].width = Some(2);
    let fault = wavelane::verify(&instance(&written), &plan).unwrap_err();
    assert!(fault.to_string().contains("states the width 2"), "{fault}");
}
