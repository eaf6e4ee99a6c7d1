//! Counting bounds without conversion: overloaded links and overfull sets.
//!
//! One blocked lightpath relieves every set that it crosses, so Koster's Theorem 15 takes only the largest star.
//! Here further sets are added, each counting only the lightpaths that no earlier one has counted.

use rustc_hash::FxHashSet;

use super::link_graph::Overfull;
use super::stars::{Site, Turns, certificate, total};
use crate::model::{ArcId, Certificate};
use crate::problem::{Problem, Supply};

/// Sets whose excesses add up to a bound on the blocked lightpaths.
pub(crate) fn overfull_sites(problem: &Problem, turns: &Turns, supply: &Supply, stop: &dyn Fn() -> bool) -> Vec<Site> {
    let mut candidates = turns.best_sites(problem, supply, stop);
    let mut stars: Vec<(u64, _)> =
        candidates.chunk_by(|a, b| a.node == b.node).map(|star| (total(star), star[0].node)).collect();
    stars.sort_unstable();
    for (arc, &load) in problem.loads.iter().enumerate().map(|(arc, load)| (ArcId::new(arc), load)) {
        let excess = load.saturating_sub(supply.capacity(arc));
        candidates.extend((excess > 0).then(|| Site::of_link(arc, excess)));
    }
    if candidates.is_empty() {
        return candidates;
    }
    let mut users = vec![Vec::new(); problem.loads.len()];
    for (index, group) in problem.groups.iter().enumerate() {
        group.route.iter().for_each(|&hop| users[problem.instance.arc(hop).index()].push(index as u32));
    }
    candidates.sort_by_key(|site| std::cmp::Reverse(site.set.excess));
    let by_excess = claim(problem, supply, &users, &candidates);
    let largest_star = stars.last().map(|star| star.1);
    candidates.sort_by_key(|site| Some(site.node) != largest_star || site.set.arcs.len() == 1);
    let star_first = claim(problem, supply, &users, &candidates);
    if total(&star_first) > total(&by_excess) { star_first } else { by_excess }
}

/// The candidates that are still overfull when each lightpath counts only for the first that holds it.
fn claim(problem: &Problem, supply: &Supply, users: &[Vec<u32>], candidates: &[Site]) -> Vec<Site> {
    let instance = problem.instance;
    let mut claimed = vec![false; problem.groups.len()];
    let mut chosen = Vec::new();
    for site in candidates {
        let arcs: FxHashSet<ArcId> = site.set.arcs.iter().copied().collect();
        let holds = |&group: &u32| {
            let inside = |turn: &[_]| turn.iter().all(|&hop| arcs.contains(&instance.arc(hop)));
            let mut turns = problem.groups[group as usize].route.windows(2);
            arcs.len() == 1
                || turns.any(|turn| inside(turn) && site.node.is_none_or(|node| node == instance.head(turn[0])))
        };
        let groups = site.set.arcs.iter().flat_map(|arc| &users[arc.index()]).copied();
        let groups: FxHashSet<u32> = groups.filter(|&group| !claimed[group as usize]).filter(holds).collect();
        let count: u64 = groups.iter().map(|&group| u64::from(problem.groups[group as usize].count)).sum();
        if let Some(excess) = count.checked_sub(site.capacity(supply)).filter(|&excess| excess > 0) {
            groups.iter().for_each(|&group| claimed[group as usize] = true);
            chosen.push(Site { node: site.node, set: Overfull { arcs: site.set.arcs.clone(), excess } });
        }
    }
    chosen
}

/// A bound on the wavelengths needed, at most `most + 1`: one more than the largest spectrum with an overfull set.
pub(crate) fn fewest_wavelengths(
    problem: &Problem,
    turns: &Turns,
    most: usize,
    stop: &dyn Fn() -> bool,
) -> (u64, Certificate) {
    let instance = problem.instance;
    let by_load = |(arc, &load): (usize, &u64)| load.div_ceil(instance.arc_link(ArcId::new(arc)).fibers.count().into());
    let trivial = problem.base_value().max(u64::from(problem.path_count() > 0));
    let mut best = (trivial, Certificate::empty());
    let mut probe =
        (problem.loads.iter().enumerate().map(by_load).max().unwrap_or(0).saturating_sub(1)).max(trivial) as usize;
    // Gallops upwards until a spectrum has no overfull set, then bisects.
    let (mut enough, mut stride) = (most + 1, 1);
    while (best.0 as usize) < enough && !stop() {
        probe = probe.clamp(best.0 as usize, enough - 1);
        let supply = problem.supply(probe);
        let mut sites = overfull_sites(problem, turns, &supply, stop);
        if sites.is_empty() {
            enough = probe;
        } else {
            sites.truncate(1);
            best = (probe as u64 + 1, certificate(&sites, problem, &supply));
        }
        probe = if enough > most { probe + stride } else { (best.0 as usize + enough) / 2 };
        stride *= 2;
    }
    best
}
