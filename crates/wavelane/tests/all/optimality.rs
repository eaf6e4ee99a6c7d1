//! `solve` against brute force, and on random networks too large for it.

use proptest::bool::weighted;
use wavelane::{Objective, Plan};

use crate::brute_force;
use crate::networks::{OBJECTIVES, bounds, instance, optimum, options};
use crate::random::{Hop, Network};
use crate::strategies::{Family, Tally, for_all};

#[test]
fn given_routes_reach_the_optimum_of_brute_force() {
    let needed_converters = Tally::default();
    let family = Family {
        most_fibers: 2,
        lightpaths: 8..=8,
        most_hops: 4,
        fixed: 0.2,
        ..Family::default()
    };
    for_all(
        250,
        (family.networks(), weighted(0.2)),
        |(mut network, overloaded)| {
            if overloaded && network.paths.iter().all(|path| path.fixed.is_none()) {
                network.links[0].fibers.truncate(1);
            }
            let written = network.written();
            let expected = OBJECTIVES.map(|objective| brute_force::optimum(&network, objective));
            assert_eq!(
                OBJECTIVES.map(|objective| optimum(&written, objective)),
                expected,
                "{written}"
            );
            if let Some(converters) = expected[0] {
                let found = bounds(&written);
                let chain = [
                    found.greedy as f64,
                    found.single_sets as f64,
                    found.stars as f64,
                    found.lp.unwrap(),
                    converters as f64,
                ];
                assert!(
                    chain.is_sorted() && found.lp_converged == Some(true),
                    "{chain:?} for {written}"
                );
                needed_converters.add_if(converters > 0);
            }
        },
    );
    needed_converters.assert_above(10);
}

#[test]
fn free_routes_and_protection_reach_the_optimum_of_brute_force_without_detours() {
    let sizes = Family {
        nodes: 3..6,
        extra_links: 1..5,
        wavelengths: 1..3,
        ..Family::default()
    };
    for_all(
        250,
        Family {
            lightpaths: 0..=2,
            fixed: 0.5,
            demands: 1..5,
            ..sizes
        }
        .networks(),
        |network| {
            let written = network.written();
            for objective in OBJECTIVES {
                assert_eq!(
                    optimum(&written, objective),
                    brute_force::optimum(&network, objective),
                    "{objective:?} on {written}"
                );
                if let Ok(plan) = wavelane::solve(&instance(&written), &options(objective)) {
                    assert_no_detour(&network, &plan);
                }
            }
        },
    );
}

fn assert_no_detour(network: &Network, plan: &Plan) {
    let steps = wavelane::explain::steps(&instance(&network.written()), plan).unwrap();
    let routes: Vec<Vec<Hop>> = steps
        .iter()
        .map(|route| {
            route
                .iter()
                .map(|step| (step.link, usize::from(step.backwards)))
                .collect()
        })
        .collect();
    let km = |route: &[Hop]| route.iter().map(|hop| network.links[hop.0].km).sum::<u32>();
    let spectrum = if plan.objective == Objective::Wavelengths {
        plan.value as usize
    } else {
        network.wavelengths
    };
    let mut first = network.paths.len();
    for demand in &network.demands {
        let own = first..first + if demand.protection == "none" { 1 } else { 2 };
        for path in own.clone() {
            let users = |hop: Hop, wavelength: usize| {
                let others = routes
                    .iter()
                    .zip(&plan.lightpaths)
                    .enumerate()
                    .filter(|other| other.0 != path);
                let slots = others.flat_map(|(_, (route, entry))| {
                    route.iter().zip(entry.wavelengths.iter().flatten())
                });
                slots
                    .filter(|&(&other, &at)| {
                        network.arc(other) == network.arc(hop) && at as usize == wavelength + 1
                    })
                    .count()
            };
            let is_free = |route: &Vec<Hop>| {
                (0..spectrum).any(|at| {
                    route
                        .iter()
                        .all(|&hop| users(hop, at) < network.supply(hop.0, at))
                })
            };
            let allowed = |route: &Vec<Hop>| {
                own.clone().all(|other| {
                    other == path
                        || brute_force::are_disjoint(network, demand, route, &routes[other])
                })
            };
            let shorter = brute_force::routes(network, demand)
                .into_iter()
                .find(|route| km(route) < km(&routes[path]) && allowed(route) && is_free(route));
            assert_eq!(
                shorter,
                None,
                "entry {path} has a detour in {}",
                network.written()
            );
        }
        first = own.end;
    }
}

/// Up to 8 nodes, 5 wavelengths and 60 lightpaths, filled until nothing fits.
#[test]
fn small_full_networks_end_with_a_proof() {
    let sizes = Family {
        nodes: 4..9,
        extra_links: 0..7,
        wavelengths: 2..6,
        most_fibers: 3,
        ..Family::default()
    };
    for (most_hops, fixed) in [(2, 0.0), (3, 0.15), (5, 0.0), (5, 0.05)] {
        for_all(
            65,
            Family {
                lightpaths: 60..=60,
                most_hops,
                fixed,
                ..sizes.clone()
            }
            .networks(),
            |network| {
                let [converters, blocked, needed, ..] =
                    OBJECTIVES.map(|objective| optimum(&network.written(), objective));
                assert!(
                    converters.is_none_or(|converters| Some(converters) >= blocked),
                    "Lemma 1 fails"
                );
                assert_eq!(
                    blocked == Some(0),
                    needed.is_some_and(|needed| needed <= network.wavelengths as u64)
                );
            },
        );
    }
}

#[test]
fn one_thread_and_one_seed_give_one_plan() {
    let mut settings = wavelane::generate::Settings::default();
    (settings.nodes, settings.wavelengths) = (20, 16);
    for seed in 1..5 {
        settings.seed = seed;
        let network = wavelane::generate::full(&settings).unwrap();
        let [one, other] =
            [0; 2].map(|_| wavelane::solve(&network, &options(Objective::Converters)).unwrap());
        assert_eq!((one.status, &one), (wavelane::Status::Optimal, &other));
    }
}
