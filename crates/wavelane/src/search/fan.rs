//! The cheapest route and wavelength for a demand: Bellman-Ford over the network, all wavelengths
//! at once.
//!
//! Each node has a row with the least cost of reaching it on each wavelength, and each hop is one
//! vector pass over a row. Every hop costs a fare, so the fewest hops still to go give a lower
//! bound, as in A*, which keeps the search near the shortest routes. At worst it takes O(nodes ×
//! links) passes.

use fastrand::Rng;
use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::ops::Range;

use super::kernel::{
    CLOSED, FORBIDDEN, Lanes, OPEN, Ties, cost_at, highest_allowed, relax, wavelength_with,
};
use super::slots::Slots;
use super::windows::Windows;
use crate::model::{ArcId, Exit, Hop, Instance, LinkId, NodeId};
use crate::problem::{Block, Problem};

/// The most entries kept in the tables of distances.
pub(crate) const MOST_DISTANCES: usize = 1 << 25;
/// The distance to a node that no links lead to.
const UNREACHABLE: u16 = u16::MAX;

/// A sliding sum takes about as long as so many passes.
pub(super) const PASSES_PER_SLIDE: u64 = 2;

/// What to look for.
pub(super) struct Query<'q> {
    pub from: NodeId,
    pub to: NodeId,
    pub width: u16,
    /// What each hop costs besides its slots. At least 1.
    pub fare: u16,
    /// Routes that cost more are of no interest.
    pub most: u32,
    /// If set, only nodes on a route with at most so many hops more than the shortest are tried.
    pub detour: Option<u16>,
    pub barred: Option<&'q FxHashSet<LinkId>>,
    /// What each wavelength costs before the first hop, if anything.
    pub start: Option<&'q [Lanes]>,
}

impl Query<'_> {
    fn bars(&self, hop: Hop) -> bool {
        self.barred
            .is_some_and(|barred| barred.contains(&hop.link()))
    }
}

#[derive(Clone, Copy, Default)]
struct Visit {
    /// The search that last reached the node. The rows of other nodes are stale.
    search: u64,
    /// While it is in the queue, the least entry lowered since it was last scanned.
    lowered: Option<u16>,
}

/// What the blocks of each arc cost, worked out when a search first needs them.
struct BlockCosts {
    windows: Windows,
    rows: Vec<Lanes>,
    /// For each arc, the search that its row is for.
    searches: Vec<u64>,
    /// Passes over a row, in all.
    passes: u64,
}

impl BlockCosts {
    fn row(&mut self, slots: &Slots, arc: ArcId, width: u16, search: u64) -> &[Lanes] {
        let row = &mut self.rows[arc.index() * slots.row_length..][..slots.row_length];
        if std::mem::replace(&mut self.searches[arc.index()], search) != search {
            self.windows.write(slots, arc, width, row);
            self.passes += PASSES_PER_SLIDE;
        }
        row
    }
}

pub(super) struct Fan<'a> {
    instance: &'a Instance,
    level: Level,
    /// `None` on a fixed grid.
    blocks: Option<BlockCosts>,
    /// For some nodes, the hops from every node to it.
    distances: FxHashMap<NodeId, Vec<u16>>,
    /// For each node, the least cost of reaching it on each wavelength.
    rows: Vec<Lanes>,
    row_length: usize,
    visits: Vec<Visit>,
    searches: u64,
    queue: VecDeque<NodeId>,
    /// Passes over a row so far: a measure of work.
    pub passes: u64,
}

fn row_of(node: NodeId, row_length: usize) -> Range<usize> {
    let start = node.index() * row_length;
    start..start + row_length
}

impl<'a> Fan<'a> {
    pub fn new(problem: &Problem<'a>, row_length: usize) -> Self {
        let instance = problem.instance;
        Self {
            instance,
            level: Level::new(),
            blocks: problem.is_flexible.then(|| BlockCosts {
                windows: Windows::new(row_length),
                rows: vec![CLOSED; instance.arc_count() * row_length],
                searches: vec![0; instance.arc_count()],
                passes: 0,
            }),
            distances: FxHashMap::default(),
            rows: vec![CLOSED; instance.nodes.len() * row_length],
            row_length,
            visits: vec![Visit::default(); instance.nodes.len()],
            searches: 0,
            queue: VecDeque::new(),
            passes: 0,
        }
    }

    /// The least cost of a route on one wavelength, if the query allows any.
    pub fn least_cost(&mut self, slots: &Slots, query: &Query) -> Option<u16> {
        let nodes = self.instance.nodes.len();
        if self.distances.len() * nodes > MOST_DISTANCES {
            self.distances.clear();
        }
        for end in [query.from, query.to] {
            self.distances.entry(end).or_insert_with(|| {
                self.passes += nodes as u64;
                hop_distances(self.instance, end)
            });
        }
        self.searches += 1;
        let first_row = &mut self.rows[row_of(query.from, self.row_length)];
        match query.start {
            Some(costs) => first_row.copy_from_slice(costs),
            None => first_row.fill(OPEN),
        }
        self.visits[query.from.index()] = Visit {
            search: self.searches,
            lowered: Some(0),
        };
        self.queue.push_back(query.from);
        let least = dispatch!(self.level, simd => spread(simd, self, slots, query));
        if let Some(blocks) = &mut self.blocks {
            self.passes += std::mem::take(&mut blocks.passes);
        }
        least
    }

    /// A wavelength on which the last search has found this `cost`.
    pub fn wavelength(&self, query: &Query, cost: u16, mut ties: Ties) -> u16 {
        let row = &self.rows[row_of(query.to, self.row_length)];
        dispatch!(self.level, simd => wavelength_with(simd, row, cost, &mut ties)) as u16
    }

    /// Writes a route that has the least cost which the last search has found on `wavelength`. Ties
    /// go to any.
    pub fn trace(
        &self,
        slots: &Slots,
        query: &Query,
        wavelength: u16,
        rng: &mut Rng,
        route: &mut Vec<Hop>,
    ) {
        let paid_to =
            |node: NodeId| cost_at(&self.rows[row_of(node, self.row_length)], wavelength.into());
        route.clear();
        let mut node = query.to;
        while node != query.from {
            let leads_here = |back: &&Exit| {
                let arc = self.instance.arc(back.hop.reversed());
                let block = slots.in_cheapest_bank(Block::new(arc, wavelength, query.width));
                let paid = paid_to(back.to)
                    .saturating_add(slots.cost(block))
                    .saturating_add(query.fare);
                self.visits[back.to.index()].search == self.searches
                    && paid <= paid_to(node)
                    && !query.bars(back.hop)
            };
            let exits = self.instance.exits(node);
            let (early, late) = exits.split_at(rng.usize(..exits.len()));
            let back = late
                .iter()
                .chain(early)
                .find(leads_here)
                .expect("every reached node was reached from another");
            route.push(back.hop.reversed());
            node = back.to;
        }
        route.reverse();
    }
}

/// Scans the nodes in the fan's queue until none is left, and returns the least cost at the query's
/// end.
#[simd]
fn spread<S: Simd>(simd: S, fan: &mut Fan, slots: &Slots, query: &Query) -> Option<u16> {
    let instance = fan.instance;
    let from_start = &fan.distances[&query.from];
    let to_end = &fan.distances[&query.to];
    let hops_to_end = |node: NodeId| u32::from(to_end[node.index()]);
    let most_hops = hops_to_end(query.from) + u32::from(query.detour.unwrap_or(u16::MAX));
    let fare = u32::from(query.fare);
    let mut most = u32::from(highest_allowed(query.most));
    let mut best = None;
    while let Some(node) = fan.queue.pop_front() {
        let paid = u32::from(fan.visits[node.index()].lowered.take().unwrap_or(FORBIDDEN));
        let hops_so_far = u32::from(from_start[node.index()]);
        for &Exit { to: next, hop } in instance.exits(node) {
            let fares_after = hops_to_end(next) * fare;
            let is_too_dear = paid + fare + fares_after > most;
            if is_too_dear || hops_so_far + 1 + hops_to_end(next) > most_hops || query.bars(hop) {
                continue;
            }
            let rows = [row_of(node, fan.row_length), row_of(next, fan.row_length)];
            let [before, row] = fan
                .rows
                .get_disjoint_mut(rows)
                .expect("a link has two different ends");
            let visit = &mut fan.visits[next.index()];
            if visit.search != fan.searches {
                *visit = Visit {
                    search: fan.searches,
                    lowered: None,
                };
                row.fill(CLOSED);
            }
            let costs = match &mut fan.blocks {
                Some(blocks) => blocks.row(slots, instance.arc(hop), query.width, fan.searches),
                None => slots.row(instance.arc(hop)),
            };
            let lowered = relax(simd, row, before, costs, query.fare);
            fan.passes += 1;
            if u32::from(lowered) + fares_after > most {
                continue;
            }
            if next == query.to {
                best = Some(lowered);
                most = lowered.into();
            } else if let Some(earlier) = visit.lowered {
                visit.lowered = Some(earlier.min(lowered));
            } else {
                visit.lowered = Some(lowered);
                fan.queue.push_back(next);
            }
        }
    }
    best
}

/// The fewest hops between `from` and each node, by a breadth-first search.
fn hop_distances(instance: &Instance, from: NodeId) -> Vec<u16> {
    let mut distances = vec![UNREACHABLE; instance.nodes.len()];
    distances[from.index()] = 0;
    let mut queue = VecDeque::from([from]);
    while let Some(node) = queue.pop_front() {
        let one_further = (distances[node.index()] + 1).min(UNREACHABLE - 1);
        for exit in instance.exits(node) {
            if distances[exit.to.index()] == UNREACHABLE {
                distances[exit.to.index()] = one_further;
                queue.push_back(exit.to);
            }
        }
    }
    distances
}
