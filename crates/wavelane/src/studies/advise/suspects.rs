//! The links where one more fiber is likely to help.

use std::cmp::Ordering;

use crate::bound::{Turns, blocking};
use crate::budget::Stop;
use crate::model::{Certificate, Entry, Instance, LinkId, Plan};
use crate::problem::{Allowed, Problem};
use crate::studies::explain::bottlenecks;
use crate::verify;

/// A link that is full has about this much fullness.
const FULL: u64 = 1_000_000;

/// The links of each overfull set, the smallest set first. Each set needs a fiber on one of them.
pub(super) fn overfull_sets(instance: &Instance, allowed: Allowed, stop: Stop) -> Vec<Vec<LinkId>> {
    let problem = Problem::new(instance, allowed);
    let supply = problem.supply(instance.wavelengths as usize);
    let mut sets = Vec::new();
    for arc in instance.arcs() {
        if problem.overload(arc, &supply) > 0 {
            sets.push(vec![instance.link_of(arc)]);
        }
    }
    let turns = Turns::new(&problem);
    let sites = if allowed.conversion {
        turns.best_sites(&supply, stop)
    } else {
        blocking::overfull_sites(&problem, &turns, &supply, stop)
    };
    for site in sites {
        sets.push(site.arcs.iter().map(|&arc| instance.link_of(arc)).collect());
    }
    sets.sort_by_key(Vec::len);
    sets
}

/// What points to a link. Links are compared by these in turn.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Blame {
    /// Its share of the overfull sets, and its price in the plan's certificate.
    by_bounds: f64,
    /// The paths on it that are blocked, or convert at one of its ends.
    by_paths: u64,
    fullness: u64,
}

pub(super) struct Suspects {
    /// All links, those with the most blame first.
    pub links: Vec<LinkId>,
    /// How many of them have more against them than being in use.
    pub blamed: usize,
}

pub(super) fn suspects(
    instance: &Instance,
    overfull: &[Vec<LinkId>],
    plan: Option<&Plan>,
) -> Suspects {
    let mut blames = vec![Blame::default(); instance.links.len()];
    for set in overfull {
        for link in set {
            blames[link.index()].by_bounds += 1.0 / set.len() as f64;
        }
    }
    if let Some(plan) = plan {
        add_blame_of_plan(instance, plan, &mut blames);
    }
    let mut links: Vec<LinkId> = instance.link_ids().collect();
    links.sort_by(|a, b| {
        blames[b.index()]
            .partial_cmp(&blames[a.index()])
            .unwrap_or(Ordering::Equal)
    });
    let blamed = blames
        .iter()
        .filter(|blame| blame.by_bounds > 0.0 || blame.by_paths > 0)
        .count();
    Suspects { links, blamed }
}

fn add_blame_of_plan(instance: &Instance, plan: &Plan, blames: &mut [Blame]) {
    let certificate = plan.certificate.as_ref().map(|own| own.undivided().1);
    if let Some(Certificate::Flow(proof)) = certificate {
        for (link, price) in &proof.links {
            if let Some(arc) = instance.find_arc(link) {
                blames[instance.link_of(arc).index()].by_bounds +=
                    *price as f64 / proof.denominator as f64;
            }
        }
    }
    if let Some(Certificate::Routing(proof)) = certificate {
        for bottleneck in bottlenecks(instance, proof) {
            for &arc in &bottleneck.arcs {
                blames[instance.link_of(arc).index()].by_bounds +=
                    bottleneck.price / bottleneck.arcs.len() as f64;
            }
        }
    }
    let routes = verify::routes(instance, plan).unwrap_or_default();
    for (entry, route) in plan.lightpaths.iter().zip(routes) {
        for (at, hop) in route.iter().enumerate() {
            let blame = &mut blames[hop.link().index()];
            if suffers_on_hop(entry, at) {
                blame.by_paths += 1;
            }
            let channels = instance
                .link(hop.link())
                .fibers
                .channels(instance.wavelengths);
            blame.fullness += FULL * u64::from(entry.width.unwrap_or(1)) / channels.max(1);
        }
    }
}

/// Whether an entry is blocked, or converts just before or after the hop at this position.
fn suffers_on_hop(entry: &Entry, at: usize) -> bool {
    let Some(wavelengths) = &entry.wavelengths else {
        return true;
    };
    let around = &wavelengths[at.saturating_sub(1)..wavelengths.len().min(at + 2)];
    around.iter().any(|&other| other != wavelengths[at])
}
