//! The least that a chosen route pays under one tariff, by label setting.
//!
//! It is the least over all walks, which include the routes. A walk without `via` pays no less than
//! the route that is left when its loops are cut out. Walks are taken up in the order of what they
//! have paid and must still pay for arcs. One is dropped if another has reached its node with no more
//! hops and length, and would be no dearer even if all the tolls that it alone faces fell due.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::tariff::{Sets, Tariff, UNAFFORDABLE};
use crate::model::{Demand, Exit, LinkId, NodeId, Role};
use crate::verify::Open;
use crate::verify::routes::{PER_HOP, Used, check_partial_routes};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Walk {
    /// What it pays at least until its end.
    at_least: u64,
    /// Among equals the shorter goes first, since a longer one faces more tolls as a rule.
    hops: u32,
    paid: u64,
    node: NodeId,
    /// How many nodes of `via` it has passed.
    passed: usize,
    used: Used,
    unpaired: Sets,
}

pub(super) struct Search<'s> {
    pub open: &'s Open<'s>,
    pub tariff: &'s Tariff<'s>,
    pub demand: &'s Demand,
    pub role: Role,
    pub may_use: &'s dyn Fn(LinkId) -> bool,
    /// The [`floors`] of the demand's end.
    pub floors: &'s [u64],
}

impl Search<'_> {
    /// What the cheapest walk pays, or `most` if that is less.
    pub fn least(&self, most: u64) -> Result<u64, String> {
        let Self { open, demand, .. } = *self;
        let instance = open.instance;
        open.allowance.spend(4 * instance.nodes.len())?;
        let mut reached: Vec<Vec<Walk>> = vec![Vec::new(); instance.nodes.len()];
        let mut queue = BinaryHeap::from([Reverse(Walk {
            at_least: 0,
            hops: 0,
            paid: 0,
            node: demand.from,
            passed: 0,
            used: Used::default(),
            unpaired: 0,
        })]);
        let mut made = 0;
        while let Some(Reverse(walk)) = queue.pop() {
            if walk.node == demand.to {
                return Ok(walk.paid);
            }
            let rivals = &mut reached[walk.node.index()];
            let per_rival = if self.tariff.has_tolls() { 6 } else { 2 };
            open.allowance.spend(per_rival * rivals.len())?;
            if rivals.iter().any(|rival| self.beats(rival, &walk)) {
                continue;
            }
            rivals.push(walk);
            let exits = instance.exits(walk.node);
            open.allowance.spend(PER_HOP * exits.len())?;
            made += exits.len();
            check_partial_routes(made)?;
            let onward = exits.iter().filter_map(|&exit| self.beyond(walk, exit));
            queue.extend(onward.filter(|next| next.at_least < most).map(Reverse));
        }
        Ok(most)
    }

    fn beats(&self, one: &Walk, other: &Walk) -> bool {
        one.passed == other.passed
            && one.used.is_within(other.used)
            && one.paid + self.tariff.tolls_of(one.unpaired & !other.unpaired) <= other.paid
    }

    /// `None` if the exit may not be taken.
    fn beyond(&self, mut walk: Walk, Exit { to, hop }: Exit) -> Option<Walk> {
        let Self { demand, role, .. } = *self;
        let instance = self.open.instance;
        let via = demand.via(role);
        let next_stop = via.get(walk.passed).copied().unwrap_or(demand.to);
        let is_stop = to == demand.from || to == demand.to || via.contains(&to);
        let is_barred = demand.is_off_limits(role, hop.link()) || !(self.may_use)(hop.link());
        if is_barred || (is_stop && to != next_stop) {
            return None;
        }
        walk.used = walk.used.after(hop, instance, demand)?;
        walk.paid += self.tariff.charge(instance.arc(hop), &mut walk.unpaired)?;
        walk.at_least = walk.paid + self.floors[to.index()];
        walk.hops += 1;
        walk.node = to;
        walk.passed += usize::from(is_stop);
        Some(walk)
    }
}

/// For each node, the least that the arcs from there to `end` cost, without tolls or rules.
pub(super) fn floors(open: &Open, tariff: &Tariff, end: NodeId) -> Result<Vec<u64>, String> {
    let instance = open.instance;
    // The table is kept, so its memory is paid for too.
    (open.allowance).spend(32 * instance.nodes.len() + 2 * PER_HOP * instance.links.len())?;
    let mut floors = vec![UNAFFORDABLE; instance.nodes.len()];
    let mut queue = BinaryHeap::from([Reverse((0, end))]);
    while let Some(Reverse((floor, node))) = queue.pop() {
        if floor >= floors[node.index()] {
            continue;
        }
        floors[node.index()] = floor;
        for exit in instance.exits(node) {
            let inwards = instance.arc(exit.hop.reversed());
            if let Some(price) = tariff.prices[inwards.index()]
                && floor + price < floors[exit.to.index()]
            {
                queue.push(Reverse((floor + price, exit.to)));
            }
        }
    }
    Ok(floors)
}
