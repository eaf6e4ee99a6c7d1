//! The arcs and the routes of a formula, in an order that does not depend on a file's rows.

use crate::model::{ArcId, Demand, Exit, Hop, Instance};
use crate::verify::Open;

/// The steps that it takes to hold one hop of one way. It is set high, so that the allowance bounds
/// memory too.
pub(super) const PER_HOP: usize = 100;
/// The steps that it takes to try a hop.
pub(super) const PER_TRY: usize = 20;

/// The place of an arc among all arcs, by their names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Rank(u32);

pub(super) fn ranks(instance: &Instance) -> Vec<Rank> {
    let name = |&arc: &usize| {
        let hop = instance.hop_on(ArcId::new(arc));
        let mut ends =
            [instance.tail(hop), instance.head(hop)].map(|node| &*instance.node(node).id);
        if !instance.directed {
            ends.sort_unstable();
        }
        (ends, instance.link(hop.link()).id.as_deref())
    };
    let mut arcs: Vec<usize> = (0..instance.arc_count()).collect();
    arcs.sort_by_key(name);
    let mut ranks = vec![Rank::default(); arcs.len()];
    for (rank, arc) in (0..).zip(arcs) {
        ranks[arc] = Rank(rank);
    }
    ranks
}

/// Every route that a demand allows, depth first.
pub(super) fn every_route(open: &Open, demand: &Demand) -> Result<Vec<Vec<Hop>>, String> {
    let instance = open.instance;
    open.allowance.spend(instance.nodes.len())?;
    let most_hops = demand.max_hops.unwrap_or(u32::MAX) as usize;
    let most_mm = demand.max_mm().unwrap_or(u64::MAX);
    let mut visited = vec![false; instance.nodes.len()];
    visited[demand.from.index()] = true;
    let mut routes = Vec::new();
    let mut route: Vec<Hop> = Vec::new();
    let mut mm = 0;
    // For each node of the route, the exits that are still to be tried.
    let mut untried = vec![instance.exits(demand.from).iter()];
    while let Some(exits) = untried.last_mut() {
        open.allowance.spend(PER_TRY)?;
        let Some(&Exit { to: next, hop }) = exits.next() else {
            untried.pop();
            if let Some(last) = route.pop() {
                visited[instance.head(last).index()] = false;
                mm -= instance.link(last.link()).mm();
            }
            continue;
        };
        let longer = mm + instance.link(hop.link()).mm();
        if visited[next.index()]
            || !instance.admits(demand, hop)
            || route.len() == most_hops
            || longer > most_mm
        {
            continue;
        }
        if next == demand.to {
            open.allowance.spend(PER_HOP * (route.len() + 1))?;
            routes.push([&route[..], &[hop]].concat());
            continue;
        }
        visited[next.index()] = true;
        route.push(hop);
        mm = longer;
        untried.push(instance.exits(next).iter());
    }
    Ok(routes)
}
