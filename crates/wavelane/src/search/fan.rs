//! The cheapest route and wavelength for a demand: Bellman-Ford over the network, all wavelengths at once.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;

use super::kernel::{Block, CLOSED, FORBIDDEN, Instructions, Job, OPEN, Processor, lane, lane_with};
use super::slots::Slots;
use crate::model::{Hop, Instance, LinkId, NodeId};

/// The most entries kept in the tables of distances.
pub(crate) const MOST_DISTANCES: usize = 1 << 25;

pub(crate) struct Fan<'a> {
    instance: &'a Instance,
    processor: Processor,
    /// What each hop costs besides its slot. At least 1.
    pub fare: u16,
    /// For some nodes, the hops from every node to it.
    distances: FxHashMap<NodeId, Vec<u16>>,
    /// For each node, the least cost of reaching it on each wavelength.
    rows: Vec<Block>,
    visits: Vec<Visit>,
    round: u64,
    queue: VecDeque<NodeId>,
    /// Rows relaxed so far: a measure of work.
    pub work: u64,
}

#[derive(Clone, Copy, Default)]
struct Visit {
    /// The search that last reached the node.
    round: u64,
    /// The least entry lowered since it was last scanned; `FORBIDDEN` unless it is in the queue.
    least: u16,
}

/// What to look for.
pub(crate) struct Query<'q> {
    pub from: NodeId,
    pub to: NodeId,
    /// Routes that cost more are of no interest.
    pub most: u16,
    /// Only nodes on a route with at most so many hops more than the shortest are tried.
    pub detour: u16,
    pub barred: Option<&'q FxHashSet<LinkId>>,
}

struct Spread<'f, 'a>(&'f mut Fan<'a>, &'f Slots, &'f Query<'f>);

impl Job for Spread<'_, '_> {
    type Output = u16;

    #[inline(always)]
    fn run(self, instructions: impl Instructions) -> u16 {
        let Self(fan, slots, query) = self;
        let (width, instance, fare) = (slots.width, fan.instance, fan.fare);
        let (behind, ahead) = (&fan.distances[&query.from], &fan.distances[&query.to]);
        let reach = u32::from(ahead[query.from.index()]) + u32::from(query.detour);
        let (mut best, mut most) = (FORBIDDEN, u32::from(query.most.min(FORBIDDEN - 1)));
        let still_to_pay = |node: NodeId| u32::from(ahead[node.index()]) * u32::from(fare);
        fan.rows[query.from.index() * width..][..width].fill(OPEN);
        fan.visits[query.from.index()] = Visit { round: fan.round, least: 0 };
        fan.queue.push_back(query.from);
        while let Some(node) = fan.queue.pop_front() {
            let least = u32::from(std::mem::replace(&mut fan.visits[node.index()].least, FORBIDDEN));
            for &(next, hop) in instance.exits(node) {
                let arc = instance.arc(hop);

                if least + u32::from(fare) + still_to_pay(next) > most
                    || u32::from(behind[node.index()]) + 1 + u32::from(ahead[next.index()]) > reach
                    || query.barred.is_some_and(|barred| barred.contains(&hop.link()))
                {
                    continue;
                }
                let span = |node: NodeId| node.index() * width..(node.index() + 1) * width;
                let Ok([before, row]) = fan.rows.get_disjoint_mut([span(node), span(next)]) else { continue };
                let visit = &mut fan.visits[next.index()];
                if visit.round != fan.round {
                    *visit = Visit { round: fan.round, least: FORBIDDEN };
                    row.fill(CLOSED);
                }
                let lowered = instructions.relax(row, before, slots.row(arc), fare);
                fan.work += 1;
                if u32::from(lowered) + still_to_pay(next) > most {
                    continue;
                }
                if next == query.to {
                    (best, most) = (lowered, lowered.into());
                    continue;
                }
                if visit.least == FORBIDDEN {
                    fan.queue.push_back(next);
                }
                visit.least = visit.least.min(lowered);
            }
        }
        best
    }
}

impl<'a> Fan<'a> {
    pub fn new(instance: &'a Instance, width: usize, fare: u16) -> Self {
        Self {
            instance,
            processor: Processor::detect(),
            fare,
            distances: FxHashMap::default(),
            rows: vec![CLOSED; instance.nodes.len() * width],
            visits: vec![Visit::default(); instance.nodes.len()],
            round: 0,
            queue: VecDeque::new(),
            work: 0,
        }
    }

    /// The least cost of a route on one wavelength; `FORBIDDEN` if the query allows none.
    pub fn spread(&mut self, slots: &Slots, query: &Query) -> u16 {
        let instance = self.instance;
        if self.distances.len() * instance.nodes.len() > MOST_DISTANCES {
            self.distances.clear();
        }
        for end in [query.from, query.to] {
            self.distances.entry(end).or_insert_with(|| {
                self.work += instance.nodes.len() as u64;
                hop_distances(instance, end)
            });
        }
        self.round += 1;
        self.processor.run(Spread(self, slots, query))
    }

    /// A route that has the `cost` just found, and its wavelength: the lowest, or with `any_wavelength` a random one.
    pub fn trace(
        &self,
        slots: &Slots,
        query: &Query,
        cost: u16,
        any_wavelength: bool,
        rng: &mut Rng,
        route: &mut Vec<Hop>,
    ) -> u16 {
        let row = |node: NodeId| &self.rows[node.index() * slots.width..][..slots.width];
        let wavelength = lane_with(row(query.to), cost, any_wavelength.then_some(rng));
        let mut node = query.to;
        route.clear();
        while node != query.from {
            let (exits, here) = (self.instance.exits(node), lane(row(node), wavelength));
            let leads_here = |&&(before, back): &&(NodeId, Hop)| {
                let arc = self.instance.arc(back.reversed());
                let step = lane(slots.row(arc), wavelength).saturating_add(self.fare);
                self.visits[before.index()].round == self.round
                    && lane(row(before), wavelength).saturating_add(step) <= here
                    && query.barred.is_none_or(|barred| !barred.contains(&back.link()))
            };
            let (early, late) = exits.split_at(rng.usize(..exits.len()));
            let &(before, back) =
                late.iter().chain(early).find(leads_here).expect("every reached node was reached from another");
            route.push(back.reversed());
            node = before;
        }
        route.reverse();
        wavelength as u16
    }
}

fn hop_distances(instance: &Instance, from: NodeId) -> Vec<u16> {
    let mut distances = vec![u16::MAX; instance.nodes.len()];
    distances[from.index()] = 0;
    let mut queue = VecDeque::from([from]);
    while let Some(node) = queue.pop_front() {
        for &(next, _) in instance.exits(node) {
            if distances[next.index()] == u16::MAX {
                distances[next.index()] = (distances[node.index()] + 1).min(u16::MAX - 1);
                queue.push_back(next);
            }
        }
    }
    distances
}
