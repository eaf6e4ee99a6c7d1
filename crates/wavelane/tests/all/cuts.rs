//! What a cut does, against brute force.

use serde_json::json;
use wavelane::{Cut, Objective, Plan, explain};

use crate::brute_force;
use crate::networks::{instance, options, solve};
use crate::random::{Avoided, Demand, Hop, Network, Order, Path};
use crate::strategies::{Family, Tally, for_all};

/// A circuit as a plan has it: what it asks for, and its carried paths, the working one first.
struct Carried {
    demand: Demand,
    paths: Vec<Option<Lit>>,
}

#[derive(Clone)]
struct Lit {
    hops: Vec<Hop>,
    wavelengths: Vec<usize>,
    fibers: Vec<usize>,
}

fn carried(network: &Network, plan: &Plan) -> Vec<Carried> {
    let steps = explain::steps(&instance(&network.written()), plan).unwrap();
    let mut paths = plan.lightpaths.iter().zip(steps).map(|(entry, steps)| {
        let hops = steps
            .iter()
            .map(|step| (step.link, usize::from(step.backwards)))
            .collect();
        let from_zero = |list: &Vec<u32>| list.iter().map(|&own| own as usize - 1).collect();
        Some(Lit {
            hops,
            wavelengths: from_zero(entry.wavelengths.as_ref()?),
            fibers: from_zero(entry.fibers.as_ref()?),
        })
    });
    let routed = network
        .paths
        .iter()
        .map(|path| (network.as_demand(path), path.backup.is_some()));
    let unrouted = network.demands.iter().map(|demand| (demand.clone(), false));
    let circuit = |(demand, has_backup): (Demand, bool)| {
        let count = if has_backup || demand.protection != "none" {
            2
        } else {
            1
        };
        Carried {
            paths: paths.by_ref().take(count).collect(),
            demand,
        }
    };
    routed.chain(unrouted).map(circuit).collect()
}

/// The circuits that are hit, switched, restored and lost.
fn by_brute_force(network: &Network, circuits: &[Carried], failed: &[usize]) -> [u64; 4] {
    let mut after = Network {
        caps: network.caps.clone(),
        links: network.links.clone(),
        modes: Vec::new(),
        paths: Vec::new(),
        demands: Vec::new(),
        ..*network
    };
    let is_whole = |path: &Lit| path.hops.iter().all(|hop| !failed.contains(&hop.0));
    let (mut hit, mut switched) = (0, 0);
    for Carried { demand, paths } in circuits {
        for (side, path) in paths.iter().enumerate() {
            if let Some(lit) = path.clone().filter(is_whole) {
                let diverse = demand.order.diverse.filter(|_| side == 0);
                let order = Order {
                    diverse,
                    further_slots: demand.order.further_slots,
                    ..Order::default()
                };
                after.paths.push(Path {
                    regenerated: None,
                    hops: lit.hops,
                    fixed: Some(lit.wavelengths),
                    fixed_fibers: Some(lit.fibers),
                    protection: "none",
                    backup: None,
                    order,
                });
            }
        }
        if paths[0].as_ref().is_none_or(is_whole) {
            continue;
        }
        hit += 1;
        if paths[1..].iter().flatten().any(is_whole) {
            switched += 1;
            continue;
        }
        let mut wanted = Demand {
            protection: "none",
            ..demand.clone()
        };
        wanted.order.same_wavelength = false;
        wanted
            .order
            .avoid
            .extend(failed.iter().map(|&link| Avoided::Link(link)));
        after.demands.push(wanted);
    }
    let lost = brute_force::optimum(&after, Objective::Blocking).unwrap();
    [hit, switched, hit - switched - lost, lost]
}

fn with_every_rule() -> Family {
    Family {
        nodes: 4..7,
        extra_links: 2..6,
        wavelengths: 2..4,
        most_fibers: 2,
        lightpaths: 3..=7,
        fixed: 0.4,
        protected: 0.25,
        demands: 0..3,
        one_way: 0.1,
        orders: 0.15,
        ..Family::default()
    }
}

#[test]
fn every_cut_agrees_with_brute_force() {
    agrees_with_brute_force(&with_every_rule());
}

#[test]
fn on_a_flexible_grid_whole_paths_stay_on_their_fibers() {
    agrees_with_brute_force(&Family {
        wavelengths: 4..7,
        lightpaths: 3..=6,
        widths: &[1, 2, 2, 3],
        ..with_every_rule()
    });
}

fn agrees_with_brute_force(family: &Family) {
    let (mixed, switches) = (Tally::default(), Tally::default());
    for_all(300, family.networks(), |network| {
        let plan = solve(&network.written(), Objective::Blocking);
        let found = wavelane::cuts(
            &instance(&network.written()),
            &plan,
            &options(plan.objective),
            &(),
        )
        .unwrap();
        let circuits = carried(&network, &plan);
        let links = 0..network.links.len();
        let mut failures: Vec<(String, Vec<usize>)> = links
            .clone()
            .map(|link| (format!("l{link}"), vec![link]))
            .collect();
        for risk in 0..32 {
            let failed: Vec<usize> = links
                .clone()
                .filter(|&link| network.links[link].risks >> risk & 1 == 1)
                .collect();
            if !failed.is_empty() {
                failures.push((format!("duct {risk}"), failed));
            }
        }
        assert_eq!(found.cuts.len(), failures.len());
        for (name, failed) in failures {
            let is_named = |cut: &&Cut| cut.link.as_ref().or(cut.risk.as_ref()) == Some(&name);
            let cut = found.cuts.iter().find(is_named).unwrap();
            assert!(cut.exact);
            assert_eq!(
                [cut.hit, cut.switched, cut.restored, cut.lost],
                by_brute_force(&network, &circuits, &failed),
                "{name}"
            );
            mixed.add_if(cut.restored > 0 && cut.lost > 0);
            switches.add_if(cut.switched > 0);
        }
        assert!(
            found
                .cuts
                .is_sorted_by(|worse, next| worse.lost >= next.lost)
        );
    });
    mixed.assert_above(100);
    switches.assert_above(100);
}

#[test]
fn a_live_pair_in_one_duct_is_shown() {
    let written = json!({
        "wavelengths": 2,
        "links": [
            {"from": "A", "to": "B", "risks": ["bridge"]},
            {"from": "A", "to": "C", "risks": ["bridge"]},
            {"from": "C", "to": "B"},
        ],
        "lightpaths": [{"id": "pair", "route": ["A", "B"], "fixed": 1, "backup": {"route": ["A", "C", "B"], "fixed": 1}}],
    });
    let plan = solve(&written, Objective::Converters);
    let found = wavelane::cuts(&instance(&written), &plan, &options(plan.objective), &()).unwrap();
    let worst = &found.cuts[0];
    assert_eq!((worst.risk.as_deref(), worst.lost), (Some("bridge"), 1));
    assert!(worst.circuits[0].backup_cut);
    assert_eq!(
        (found.cuts[1].link.as_deref(), found.cuts[1].switched),
        (Some("A-B"), 1)
    );
    assert!(
        matches!(&found.exposed[..], [only] if only.contains("pair") && only.contains("bridge"))
    );
}
