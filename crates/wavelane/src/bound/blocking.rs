//! Counting bounds without conversion: overloaded links, overfull sets, and demands that no routes
//! serve.
//!
//! One blocked lightpath relieves every set that it crosses, so Koster's Theorem 15 takes only the
//! largest star. Here further sets are added, each counting only the lightpaths that no earlier one
//! has counted. Beyond finding the sets, that takes one look at each route for each set that it
//! touches.

use rustc_hash::FxHashSet;
use std::cmp::Reverse;

use super::Bound;
use super::census::Census;
use super::stars::{Site, Turns, total};
use crate::budget::Stop;
use crate::model::{ArcId, Certificate, FlowProof, Hop, Instance};
use crate::problem::{Problem, Supply};
use crate::verify::{Counting, forced};

/// Sets whose excesses add up to a bound on the blocked lightpaths.
pub(crate) fn overfull_sites(
    problem: &Problem,
    turns: &Turns,
    supply: &Supply,
    stop: Stop,
) -> Vec<Site> {
    let mut candidates = turns.best_sites(supply, stop);
    let stars = candidates.chunk_by(|a, b| a.node == b.node);
    let largest_star = stars
        .max_by_key(|star| total(star))
        .map(|star| star[0].node);
    let arcs = problem.instance.arcs();
    let overloaded: Vec<ArcId> = arcs
        .filter(|&arc| problem.overload(arc, supply) > 0)
        .collect();
    if candidates.is_empty() && overloaded.is_empty() {
        return candidates;
    }
    let users = groups_by_arc(problem);
    for arc in overloaded {
        let groups = users[arc.index()]
            .iter()
            .map(|&own| problem.groups[own as usize]);
        candidates.push(Site::of_link(arc, groups, supply));
    }
    // The order matters, so two are tried. The second is never worse than Theorem 15.
    candidates.sort_by_key(|site| Reverse(site.excess));
    let largest_first = claim(problem, supply, &users, &candidates);
    let is_in_largest_star = |site: &Site| Some(site.node) == largest_star && !site.is_one_link();
    candidates.sort_by_key(|site| Reverse(is_in_largest_star(site)));
    let star_first = claim(problem, supply, &users, &candidates);
    if total(&star_first) > total(&largest_first) {
        star_first
    } else {
        largest_first
    }
}

/// For each arc, the groups that use it.
fn groups_by_arc(problem: &Problem) -> Vec<Vec<u32>> {
    let mut users = vec![Vec::new(); problem.instance.arc_count()];
    for (index, group) in (0..).zip(&problem.groups) {
        for arc in problem.instance.route_arcs(group.route) {
            users[arc.index()].push(index);
        }
    }
    users
}

/// The candidates that are still overfull when each lightpath counts only for the first that holds
/// it.
fn claim(problem: &Problem, supply: &Supply, users: &[Vec<u32>], candidates: &[Site]) -> Vec<Site> {
    let mut is_claimed = vec![false; problem.groups.len()];
    let mut chosen = Vec::new();
    for site in candidates {
        let arcs: FxHashSet<ArcId> = site.arcs.iter().copied().collect();
        let mut held = FxHashSet::default();
        for &group in site.arcs.iter().flat_map(|arc| &users[arc.index()]) {
            let group = group as usize;
            if !is_claimed[group]
                && holds(problem.instance, site, &arcs, problem.groups[group].route)
            {
                held.insert(group);
            }
        }
        let mut census = Census::default();
        for group in held.iter().map(|&group| problem.groups[group]) {
            census.add(group.width, group.count.into());
        }
        let rest = Site::new(site.node, site.arcs.clone(), census, supply);
        if rest.excess > 0 {
            for group in held {
                is_claimed[group] = true;
            }
            chosen.push(rest);
        }
    }
    chosen
}

/// Whether a site counts a route that uses one of its `arcs`.
fn holds(instance: &Instance, site: &Site, arcs: &FxHashSet<ArcId>, route: &[Hop]) -> bool {
    let is_inside = |turn: &[Hop]| {
        let is_at_its_node = site.node.is_none_or(|node| node == instance.head(turn[0]));
        is_at_its_node && instance.route_arcs(turn).all(|arc| arcs.contains(&arc))
    };
    site.is_one_link() || route.windows(2).any(is_inside)
}

/// The paths that are blocked because no routes serve them, if there are any such demands.
pub(crate) fn unserved_paths(problem: &Problem, stop: Stop) -> Option<Bound> {
    let unserved = problem.unserved();
    if unserved.is_empty() {
        return None;
    }
    let instance = problem.instance;
    let certificate = Certificate::Flow(FlowProof::of_unserved(unserved));
    let value = forced(
        instance,
        instance.wavelengths as usize,
        Counting::Blocked,
        &certificate,
        stop,
    );
    Some(Bound { value, certificate })
}
