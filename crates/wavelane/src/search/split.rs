//! Large networks in parallel: the arcs are split into regions, and each thread searches one.
//!
//! The few lightpaths that cross a border are placed first and held still, so the regions share nothing.

use std::collections::VecDeque;

use super::Walk;
use crate::bound::Site;
use crate::model::{ArcId, NodeId};
use crate::problem::{Assignment, Group, Problem, Supply};

/// The work that a region may spend, per hop, without halving what is broken.
const PATIENCE: u64 = 400;

/// A place for every path, with little left broken. `None` if too many lightpaths cross borders, or on `stop`.
pub(crate) fn by_regions(
    problem: &Problem,
    supply: &Supply,
    sites: &[Site],
    regions: usize,
    seed: u64,
    stop: &(dyn Fn() -> bool + Sync),
) -> Option<Assignment> {
    let instance = problem.instance;
    let region_of = partition(problem, regions);
    let owner = |group: &Group| {
        let mut owners = group.route.iter().map(|&hop| region_of[instance.arc(hop).index()]);
        owners.next().filter(|&first| owners.all(|other| other == first)).unwrap_or(regions)
    };
    let owners: Vec<usize> = problem.groups.iter().map(owner).collect();
    let part = |region: usize| {
        let mut groups: Vec<(usize, Group)> =
            problem.groups.iter().copied().enumerate().filter(|group| owners[group.0] == region).collect();
        // Neighbours in the network become neighbours in memory.
        groups.sort_by_cached_key(|group| instance.arc(group.1.route[0]));
        let mut loads = vec![0; problem.loads.len()];
        for (_, group) in &groups {
            group.route.iter().for_each(|&hop| loads[instance.arc(hop).index()] += u64::from(group.count));
        }
        let (members, groups): (Vec<usize>, _) = groups.into_iter().unzip();
        let pinned_converters = problem.pinned_converters.clone();
        (members, Problem { groups, group_of: Vec::new(), requests: Vec::new(), loads, pinned_converters, ..*problem })
    };
    let search = |part: &Problem, supply: &Supply, region: usize| {
        let target =
            sites.iter().filter(|site| region_of[site.set.arcs[0].index()] == region).map(|site| site.set.excess).sum();
        let mut walk = Walk::new(part, supply, sites, None, target, seed + region as u64, stop)?;
        let (mut mark, mut since) = (walk.broken(), walk.work());
        while !stop() && walk.work() - since < PATIENCE * part.hop_count() && !walk.run(0, 2_000_000) {
            if walk.broken() <= mark / 2 && mark > 0 {
                (mark, since) = (walk.broken(), walk.work());
            }
        }
        Some(walk.assignment())
    };

    let (crossing, border) = part(regions);
    if border.hop_count() * 3 > problem.hop_count() {
        return None;
    }
    let border_plan = super::complete(&border, supply, Some(&search(&border, supply, regions)?), stop)?;
    let mut rest = supply.clone();
    for (&hop, &wavelength) in border_plan.paths().flat_map(|(route, wavelengths)| route.iter().zip(wavelengths)) {
        rest.take(instance.arc(hop), wavelength.into());
    }
    let mut plans = std::thread::scope(|scope| {
        let (part, search, rest) = (&part, &search, &rest);
        let work =
            move |region| Some(part(region)).and_then(|(members, part)| Some((members, search(&part, rest, region)?)));
        let threads: Vec<_> = (0..regions).map(|region| scope.spawn(move || work(region))).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect::<Option<Vec<_>>>()
    })?;
    plans.push((crossing, border_plan));

    let mut first_path = vec![0; problem.groups.len()];
    for (members, _) in &plans {
        members.iter().fold(0, |next, &group| {
            first_path[group] = next;
            next + problem.groups[group].count as usize
        });
    }
    let mut merged = Assignment::default();
    for ((group, &owner), first) in problem.groups.iter().zip(&owners).zip(first_path) {
        (first..first + group.count as usize).for_each(|path| merged.push_lists(plans[owner].1.path(path)));
    }
    Some(merged)
}

/// Bands of equal load, in breadth-first order from a node at the edge of the network.
fn partition(problem: &Problem, regions: usize) -> Vec<usize> {
    let instance = problem.instance;
    let sweep = |first: NodeId| {
        let (mut order, mut seen) = (Vec::new(), vec![false; instance.nodes.len()]);
        for start in [first].into_iter().chain((0..seen.len()).map(NodeId::new)) {
            let mut queue = VecDeque::from([start]);
            while let Some(node) = queue.pop_front() {
                if !std::mem::replace(&mut seen[node.index()], true) {
                    order.push(node);
                    queue.extend(instance.exits(node).iter().map(|exit| exit.0));
                }
            }
        }
        order
    };
    let far = sweep(NodeId::new(0)).pop().unwrap_or_default();
    let (mut region_of, mut passed) = (vec![usize::MAX; problem.loads.len()], 0);
    let total = problem.hop_count() + 1;
    let arcs = sweep(far).into_iter().flat_map(|node| instance.exits(node)).map(|exit| instance.arc(exit.1));
    for arc in arcs.map(ArcId::index) {
        if region_of[arc] == usize::MAX {
            region_of[arc] = (passed * regions as u64 / total) as usize;
            passed += problem.loads[arc];
        }
    }
    region_of
}
