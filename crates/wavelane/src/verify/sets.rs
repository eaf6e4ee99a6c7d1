//! Derives a bound from overfull sets.
//!
//! A lightpath that passes between two links of a set without converting takes one wavelength on
//! two of the set's fibers, so each wavelength passes at most half of them, rounded down (Koster's
//! Theorems 9 and 11). A wide one takes that of each wavelength in its block. So the widths that
//! pass add up to no more, and the fewest that cannot pass are the widest.

use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

use super::{Given, Open};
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

/// For each link of each set, the position of that set.
type Members = FxHashMap<(Scope, ArcId), usize>;

/// The lightpaths that a set counts, by their width.
type Census = BTreeMap<u64, u64>;

pub(super) fn derive(open: &Open, sets: &[OverfullSet]) -> Result<u64, String> {
    let mut members = Members::default();
    let mut capacities = Vec::new();
    let mut of_link_graph = 0;
    for (index, set) in sets.iter().enumerate() {
        let scope = match &set.node {
            Some(id) => Scope::Star(open.node(id)?),
            None if set.links.len() == 1 && !open.may_convert() => Scope::Load,
            None => Scope::LinkGraph,
        };
        open.allowance.spend(open.columns())?;
        let mut fibers = vec![0; open.columns()];
        for link in &set.links {
            let arc = open.arc(link)?;
            if members.insert((scope, arc), index).is_some() {
                return Err(format!(
                    "its sets overlap in link {}",
                    open.instance.arc_label(arc)
                ));
            }
            for (sum, supply) in fibers.iter_mut().zip(open.supply(arc)?) {
                *sum += u64::from(supply);
            }
        }
        let fibers_per_lightpath = if scope == Scope::Load { 1 } else { 2 };
        capacities
            .push(open.over_spectrum(fibers.iter().map(|fibers| fibers / fibers_per_lightpath)));
        if scope == Scope::LinkGraph {
            of_link_graph += 1;
        }
    }
    if open.may_convert() && of_link_graph > 0 && of_link_graph < sets.len() {
        return Err(
            "it mixes sets at nodes with sets of the whole link graph, which may overlap".into(),
        );
    }

    let counts = count_lightpaths(open, &members, sets.len());
    for (index, set) in sets.iter().enumerate() {
        check_figures(set, &counts[index], capacities[index])
            .map_err(|fault| format!("set {} {fault}", index + 1))?;
    }
    Ok(sets.iter().map(|set| set.excess).sum())
}

/// For each of so many sets, the lightpaths that it counts.
fn count_lightpaths(open: &Open, members: &Members, sets: usize) -> Vec<Census> {
    let mut counts = vec![Census::new(); sets];
    if sets == 0 {
        return counts;
    }
    let instance = open.instance;
    let set_of = |scope, hop: Hop| members.get(&(scope, instance.arc(hop))).copied();
    let set_of_turn = |scope, turn: &[Hop]| {
        set_of(scope, turn[0]).filter(|&set| set_of(scope, turn[1]) == Some(set))
    };
    let mut holders = Vec::new();
    for Given {
        route,
        copies,
        width,
    } in open.routes()
    {
        holders.clear();
        for turn in route.windows(2) {
            holders.extend(set_of_turn(Scope::Star(instance.head(turn[0])), turn));
        }
        if route.len() == 2 {
            holders.extend(set_of_turn(Scope::LinkGraph, route));
        }
        holders.extend(route.iter().filter_map(|&hop| set_of(Scope::Load, hop)));
        if open.may_convert() {
            for &set in &holders {
                *counts[set].entry(width).or_default() += copies;
            }
        } else if let Some(&first) = holders.iter().min() {
            // One blocked lightpath relieves every set that it crosses, so only the first may count
            // it (Theorem 15).
            *counts[first].entry(width).or_default() += copies;
        }
    }
    counts
}

fn check_figures(set: &OverfullSet, census: &Census, capacity: u64) -> Result<(), String> {
    let count: u64 = census.values().sum();
    let slots: u64 = census.iter().map(|(width, copies)| width * copies).sum();
    let excess = slots
        .checked_sub(capacity)
        .map(|surplus| fewest_that_take(surplus, census));
    if set.lightpaths == count
        && set.slots.unwrap_or(count) == slots
        && set.capacity == capacity
        && excess == Some(set.excess)
    {
        return Ok(());
    }
    let wide = if slots > count {
        format!(" of {slots} slots")
    } else {
        String::new()
    };
    Err(format!(
        "states {} lightpaths, capacity {} and excess {}, but it has {count} lightpaths{wide} and \
         capacity {capacity}",
        set.lightpaths, set.capacity, set.excess
    ))
}

/// The fewest lightpaths whose widths add up to at least so many `slots`.
fn fewest_that_take(mut slots: u64, census: &Census) -> u64 {
    let mut taken = 0;
    for (&width, &copies) in census.iter().rev() {
        let more = copies.min(slots.div_ceil(width));
        taken += more;
        slots = slots.saturating_sub(more * width);
    }
    taken
}
