//! Derives a bound from overfull sets.
//!
//! A lightpath that passes between two links of a set without converting takes one wavelength on two of the set's
//! fibers, so each wavelength passes at most half of them, rounded down (Koster's Theorems 9 and 11).

use rustc_hash::FxHashMap;

use super::Open;
use crate::model::{ArcId, Hop, NodeId, OverfullSet};

/// Where a set counts lightpaths.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Scope {
    /// Those that turn at this node from one of its links to another.
    Star(NodeId),
    /// Those of two hops, both on its links.
    LinkGraph,
    /// Those on its one link.
    Load,
}

pub(super) fn derive(open: &Open, sets: &[OverfullSet]) -> Result<u64, String> {
    let instance = open.instance;
    let mut member: FxHashMap<(Scope, ArcId), usize> = FxHashMap::default();
    let mut capacities = Vec::new();
    let mut scopes = Vec::new();
    for (index, set) in sets.iter().enumerate() {
        let scope = match &set.node {
            Some(id) => Scope::Star(open.node(id)?),
            None if set.links.len() == 1 && !open.converting => Scope::Load,
            None => Scope::LinkGraph,
        };
        open.allowance.spend(open.columns())?;
        let mut fibers = vec![0; open.columns()];
        for link in &set.links {
            let arc = open.arc(link)?;
            if member.insert((scope, arc), index).is_some() {
                return Err(format!("its sets overlap in link {}", instance.arc_label(arc)));
            }
            for (sum, supply) in fibers.iter_mut().zip(open.supply(arc)?) {
                *sum += u64::from(supply);
            }
        }
        let fibers_taken = if scope == Scope::Load { 1 } else { 2 };
        capacities.push(open.over_spectrum(fibers.iter().map(|fibers| fibers / fibers_taken)));
        scopes.push(scope);
    }
    if open.converting && scopes.contains(&Scope::LinkGraph) && scopes.iter().any(|&scope| scope != Scope::LinkGraph) {
        return Err("it mixes sets at nodes with sets of the whole link graph, which may overlap".into());
    }

    let mut counts = vec![0; sets.len()];
    for (route, copies) in open.routes().filter(|_| !sets.is_empty()) {
        let set_of = |scope, hop: Hop| member.get(&(scope, instance.arc(hop))).copied();
        let within = |scope, turn: &[Hop]| set_of(scope, turn[0]).filter(|&set| set_of(scope, turn[1]) == Some(set));
        let turns = route.windows(2).filter_map(|turn| within(Scope::Star(instance.head(turn[0])), turn));
        let whole = (route.len() == 2).then(|| within(Scope::LinkGraph, route)).flatten();
        let holders = turns.chain(whole).chain(route.iter().filter_map(|&hop| set_of(Scope::Load, hop)));
        if open.converting {
            holders.for_each(|set| counts[set] += copies);
        } else if let Some(first) = holders.min() {
            // One blocked lightpath relieves every set that it crosses, so only the first may count it (Theorem 15).
            counts[first] += copies;
        }
    }
    for (index, (set, (&count, &capacity))) in sets.iter().zip(counts.iter().zip(&capacities)).enumerate() {
        if (set.lightpaths, set.capacity, Some(set.excess)) != (count, capacity, count.checked_sub(capacity)) {
            return Err(format!(
                "set {} states {} lightpaths, capacity {} and excess {}, but it has {count} lightpaths and capacity {capacity}",
                index + 1,
                set.lightpaths,
                set.capacity,
                set.excess
            ));
        }
    }
    Ok(sets.iter().map(|set| set.excess).sum())
}
