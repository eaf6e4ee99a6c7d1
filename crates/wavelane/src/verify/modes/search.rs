//! The least that one path pays in one mode, with its regenerators, by label setting.
//!
//! For a chosen route it is the least over all walks, which include the routes. Walks are taken up in
//! the order of what they have paid. One is dropped if another has reached its node before with no
//! more hops, length and impairments.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::model::{CircuitPath, Course, Demand, Exit, Fitting, Hop, Impairments, NodeId};
use crate::verify::Open;
use crate::verify::routes::{PER_HOP, Used, check_partial_routes};

/// The steps that it takes to see whether one more hop is within reach, and to compare two walks.
const PER_REACH: usize = 5 * PER_HOP;
const PER_RIVAL: usize = 5;

/// What a path with one fitting pays.
pub(super) struct Fare<'a> {
    pub fitting: Fitting,
    pub to_start: u128,
    /// Besides the node's price; `None` if it may not be regenerated.
    pub to_regenerate: Option<u128>,
    pub arc_prices: &'a [u64],
    pub node_prices: &'a [Option<u64>],
}

pub(super) struct Search<'a> {
    pub open: &'a Open<'a>,
    /// The end from which the circuit sends.
    pub start: NodeId,
    pub path: CircuitPath<'a>,
    pub fare: Fare<'a>,
    pub is_barred: &'a dyn Fn(Hop) -> bool,
}

#[derive(Clone, Copy)]
struct Walk {
    node: NodeId,
    /// How many nodes of `via` it has passed.
    passed: usize,
    used: Used,
    /// Since its start or its last regenerator.
    impairments: Impairments,
}

impl Walk {
    fn beats(&self, other: &Self) -> bool {
        self.passed == other.passed
            && self.used.is_within(other.used)
            && self.impairments.is_within(&other.impairments)
    }
}

impl Search<'_> {
    /// What the cheapest way pays, or `most` if that is less.
    pub fn least(&self, most: u128) -> Result<u128, String> {
        if self.fare.to_start >= most {
            return Ok(most);
        }
        match self.path.course {
            Course::Given(_, given) => self.on_given_route(&given.route, most),
            Course::Chosen(_, demand) => self.on_any_walk(demand, most),
        }
    }

    fn price_of(&self, hop: Hop) -> u128 {
        let price = self.fare.arc_prices[self.open.instance.arc(hop).index()];
        u128::from(price) * u128::from(self.fare.fitting.width)
    }

    fn regenerator_at(&self, node: NodeId) -> Option<u128> {
        Some(self.fare.to_regenerate? + u128::from(self.fare.node_prices[node.index()]?))
    }

    fn on_given_route(&self, route: &[Hop], most: u128) -> Result<u128, String> {
        let instance = self.open.instance;
        (self.open.allowance).spend(PER_REACH * route.len() * route.len() / 2)?;
        let reach = instance.reach_along(self.fare.fitting.mode, route, self.start);
        // For each position, the least that has been paid when a stretch starts there.
        let mut paid = vec![most; route.len() + 1];
        paid[0] = self.fare.to_start + route.iter().map(|&hop| self.price_of(hop)).sum::<u128>();
        for first in 0..route.len() {
            for end in first + 1..=reach[first] {
                let at_end = match route.get(end) {
                    Some(&next) => self.regenerator_at(instance.tail(next)),
                    None => Some(0),
                };
                if let Some(at_end) = at_end {
                    paid[end] = paid[end].min(paid[first] + at_end);
                }
            }
        }
        Ok(paid[route.len()])
    }

    fn on_any_walk(&self, demand: &Demand, most: u128) -> Result<u128, String> {
        let Self { open, .. } = self;
        open.allowance.spend(4 * open.instance.nodes.len())?;
        let mut reached: Vec<Vec<Walk>> = vec![Vec::new(); open.instance.nodes.len()];
        let mut walks = vec![Walk {
            node: demand.from,
            passed: 0,
            used: Used::default(),
            impairments: Impairments::default(),
        }];
        let mut queue = BinaryHeap::from([Reverse((self.fare.to_start, 0))]);
        while let Some(Reverse((paid, position))) = queue.pop() {
            let walk = walks[position];
            if paid >= most || walk.node == demand.to {
                return Ok(paid.min(most));
            }
            let rivals = &mut reached[walk.node.index()];
            open.allowance.spend(PER_HOP + PER_RIVAL * rivals.len())?;
            if rivals.iter().any(|rival| rival.beats(&walk)) {
                continue;
            }
            rivals.push(walk);
            if let Some(price) = self.regenerator_at(walk.node)
                && walk.impairments != Impairments::default()
            {
                queue.push(Reverse((paid + price, walks.len())));
                walks.push(Walk {
                    impairments: Impairments::default(),
                    ..walk
                });
            }
            for &exit in open.instance.exits(walk.node) {
                open.allowance.spend(PER_REACH)?;
                if let Some(next) = self.beyond(walk, exit, demand) {
                    queue.push(Reverse((paid + self.price_of(exit.hop), walks.len())));
                    walks.push(next);
                }
            }
            check_partial_routes(walks.len())?;
        }
        Ok(most)
    }

    /// `None` if the exit may not be taken.
    fn beyond(&self, walk: Walk, Exit { to, hop }: Exit, demand: &Demand) -> Option<Walk> {
        let instance = self.open.instance;
        let role = self.path.role;
        let via = demand.via(role);
        let next_stop = via.get(walk.passed).copied().unwrap_or(demand.to);
        let is_stop = to == demand.from || to == demand.to || via.contains(&to);
        let is_barred = demand.is_off_limits(role, hop.link()) || (self.is_barred)(hop);
        if is_barred || (is_stop && to != next_stop) {
            return None;
        }
        Some(Walk {
            node: to,
            passed: walk.passed + usize::from(is_stop),
            used: walk.used.after(hop, instance, demand)?,
            impairments: instance.impaired(self.fare.fitting.mode, walk.impairments, hop)?,
        })
    }
}
