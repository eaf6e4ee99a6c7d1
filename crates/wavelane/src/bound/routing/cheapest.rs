//! The cheapest route under a tariff, by label setting in the order of A*.
//!
//! A toll falls due on every second arc of its set, so a label remembers the sets in which it has an
//! odd number of arcs. It beats another only if it is cheaper even after paying the tolls that it
//! alone still faces. Vehicle routing treats its subset-row cuts so (Jepsen, Petersen, Spoorendonk
//! and Pisinger, 2008). A loop never lowers a toll, so labels need not remember their nodes. Only a
//! route through `via` may then come out as a walk that repeats a node.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::orders::Side;
use super::tariff::{INFINITE, Sets, Tariff};
use crate::model::{Demand, Exit, Hop, Instance, LinkId, NodeId, Role};

/// One search ends after so many labels, as though there were no cheaper route. The LP then misses
/// a column, and `verify` finds a lower bound than it expects.
const MOST_LABELS: usize = 20_000;
/// The work of making one label, and of one hop in a table of distances.
const WORK_PER_LABEL: u64 = 60;
const WORK_PER_HOP: u64 = 15;

#[derive(Clone)]
pub(super) struct Priced {
    pub route: Vec<Hop>,
    pub cost: u64,
}

#[derive(Clone, Copy)]
struct Label {
    node: NodeId,
    paid: u64,
    odd: Sets,
    /// The nodes of `via` that it has passed.
    passed: usize,
    /// What it has used of each limit. Where there is none, that stays 0.
    hops: u32,
    mm: u64,
    /// The label that it extends, and by which hop.
    from: Option<(usize, Hop)>,
}

impl Label {
    fn beats(&self, other: &Self, tariff: &Tariff) -> bool {
        self.passed == other.passed
            && self.hops <= other.hops
            && self.mm <= other.mm
            && self.paid <= other.paid
            && self.paid + tariff.tolls_of(self.odd & !other.odd) <= other.paid
    }
}

/// One route to look for.
#[derive(Clone, Copy)]
pub(super) struct Query<'q> {
    pub side: Side<'q>,
    pub zone: usize,
    /// Whether it has to keep off a link.
    pub bars: &'q dyn Fn(LinkId) -> bool,
    /// It must cost less than this.
    pub ceiling: u64,
}

/// Finds routes under the tariffs of one round.
pub(super) struct Finder<'a> {
    pub instance: &'a Instance,
    pub tariffs: &'a [Tariff],
    /// For each zone and each node that has been asked for, the cost of getting there from every
    /// node, without tolls or rules.
    distances: Vec<Vec<u64>>,
    labels: Vec<Label>,
    /// For each node, the labels that have been extended from it.
    settled: Vec<Vec<usize>>,
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    pub work: u64,
}

impl<'a> Finder<'a> {
    pub fn new(instance: &'a Instance, tariffs: &'a [Tariff]) -> Self {
        let nodes = instance.nodes.len();
        Self {
            instance,
            tariffs,
            distances: vec![Vec::new(); tariffs.len() * nodes],
            labels: Vec::new(),
            settled: vec![Vec::new(); nodes],
            queue: BinaryHeap::new(),
            work: 0,
        }
    }

    /// No route of a side costs less in this zone.
    pub fn floor(&mut self, side: Side, zone: usize) -> u64 {
        match side {
            Side::Given(route) => self.tariffs[zone].cost_of_route(self.instance, route),
            Side::Chosen(demand, _) => {
                let table = self.table_for(zone, demand.to);
                self.distances[table][demand.from.index()]
            }
        }
    }

    /// The position of a table of distances, which is made if need be.
    fn table_for(&mut self, zone: usize, end: NodeId) -> usize {
        let table = zone * self.instance.nodes.len() + end.index();
        if self.distances[table].is_empty() {
            self.distances[table] = distances_to(self.instance, &self.tariffs[zone], end);
            self.work += WORK_PER_HOP * 2 * self.instance.links.len() as u64;
        }
        table
    }

    pub fn cheapest(&mut self, query: Query) -> Option<Priced> {
        let Side::Chosen(demand, role) = query.side else {
            let cost = self.floor(query.side, query.zone);
            return match query.side {
                Side::Given(route) if cost < query.ceiling => Some(Priced {
                    route: route.to_vec(),
                    cost,
                }),
                _ => None,
            };
        };
        let last = self.search(query, demand, role);
        self.work += WORK_PER_LABEL * self.labels.len() as u64;
        last.map(|last| self.route_to(last))
    }

    /// The label that reaches the demand's end first.
    fn search(&mut self, query: Query, demand: &Demand, role: Role) -> Option<usize> {
        let tariff = &self.tariffs[query.zone];
        let table = self.table_for(query.zone, demand.to);
        self.start_at(demand.from);
        while let Some(Reverse((_, index))) = self.queue.pop() {
            let label = self.labels[index];
            if label.node == demand.to {
                return Some(index);
            }
            if self.labels.len() > MOST_LABELS {
                return None;
            }
            if self.is_beaten(&label, tariff) {
                continue;
            }
            self.settled[label.node.index()].push(index);
            for &exit in self.instance.exits(label.node) {
                let Some(mut next) = self.extended(label, exit, tariff, demand, role) else {
                    continue;
                };
                let at_least = next.paid + self.distances[table][exit.to.index()];
                if at_least < query.ceiling
                    && !(query.bars)(exit.hop.link())
                    && !self.is_beaten(&next, tariff)
                {
                    next.from = Some((index, exit.hop));
                    self.queue.push(Reverse((at_least, self.labels.len())));
                    self.labels.push(next);
                }
            }
        }
        None
    }

    fn start_at(&mut self, node: NodeId) {
        for label in self.labels.drain(..) {
            self.settled[label.node.index()].clear();
        }
        self.labels.push(Label {
            node,
            paid: 0,
            odd: 0,
            passed: 0,
            hops: 0,
            mm: 0,
            from: None,
        });
        self.queue.clear();
        self.queue.push(Reverse((0, 0)));
    }

    fn is_beaten(&self, label: &Label, tariff: &Tariff) -> bool {
        let mut rivals = self.settled[label.node.index()].iter();
        rivals.any(|&rival| self.labels[rival].beats(label, tariff))
    }

    /// `None` if the exit may not be taken.
    fn extended(
        &self,
        mut label: Label,
        Exit { to, hop }: Exit,
        tariff: &Tariff,
        demand: &Demand,
        role: Role,
    ) -> Option<Label> {
        let instance = self.instance;
        let is_way_back = label.from.is_some_and(|(_, last)| last == hop.reversed());
        let via = demand.via(role);
        if (is_way_back && via.is_empty()) || to == demand.from {
            return None;
        }
        if via.get(label.passed) == Some(&to) {
            label.passed += 1;
        } else if via.contains(&to) || (to == demand.to && label.passed < via.len()) {
            return None;
        }
        if let Some(most) = demand.max_hops {
            label.hops = Some(label.hops + 1).filter(|&hops| hops <= most)?;
        }
        if let Some(most) = demand.max_mm() {
            label.mm = Some(label.mm + instance.link(hop.link()).mm()).filter(|&mm| mm <= most)?;
        }
        label.paid += tariff.step(instance.arc(hop), &mut label.odd)?;
        label.node = to;
        let is_allowed = instance.admits(demand, hop) && !demand.is_off_limits(role, hop.link());
        is_allowed.then_some(label)
    }

    fn route_to(&self, last: usize) -> Priced {
        let mut route = Vec::new();
        let mut index = last;
        while let Some((before, hop)) = self.labels[index].from {
            route.push(hop);
            index = before;
        }
        route.reverse();
        Priced {
            route,
            cost: self.labels[last].paid,
        }
    }
}

/// Dijkstra's method, backwards from `end`.
fn distances_to(instance: &Instance, tariff: &Tariff, end: NodeId) -> Vec<u64> {
    let mut distances = vec![INFINITE; instance.nodes.len()];
    distances[end.index()] = 0;
    let mut queue = BinaryHeap::from([Reverse((0, end))]);
    while let Some(Reverse((distance, node))) = queue.pop() {
        if distance > distances[node.index()] {
            continue;
        }
        for back in instance.exits(node) {
            if let Some(cost) = tariff.cost(instance.arc(back.hop.reversed()))
                && distance + cost < distances[back.to.index()]
            {
                distances[back.to.index()] = distance + cost;
                queue.push(Reverse((distance + cost, back.to)));
            }
        }
    }
    distances
}
