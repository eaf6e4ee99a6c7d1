//! The cheapest route for one path in one mode, with its regenerators, by label setting.
//!
//! A label also holds what has impaired its signal since the last regenerator, and a regenerator
//! clears that for a price. Labels are taken up by what they have paid and must still pay for slots,
//! as in A*. No label enters a node twice, yet one may displace another that has passed other nodes. So
//! where a detour would pay, a route may be missed. No bound rests on this search.

use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::orders::{Fares, OpenPath, Order, Orders};
use crate::model::{Course, Demand, Fitting, Hop, Impairments, NodeId};

/// One search ends after so many labels.
const MOST_LABELS: usize = 300_000;
/// The floors of all ends together take at most so many numbers.
const MOST_FLOORS: usize = 4_000_000;
const WORK_PER_LABEL: u64 = 120;
const WORK_PER_NODE: u64 = 60;

/// What a hop costs beyond its fare; `None` where it may not be used.
pub(super) type Surcharge<'a> = &'a dyn Fn(Hop) -> Option<f64>;

#[derive(Clone)]
pub(super) struct Found {
    pub route: Vec<Hop>,
    pub fitting: Fitting,
    pub regenerators: Vec<NodeId>,
    pub pays: f64,
}

/// One path in one mode.
#[derive(Clone, Copy)]
pub(super) struct Quest<'q> {
    pub order: &'q Order<'q>,
    pub open: &'q OpenPath<'q>,
    pub fitting: Fitting,
    pub surcharge: Surcharge<'q>,
    /// Only what pays less is of interest.
    pub ceiling: f64,
}

impl Quest<'_> {
    /// The demand whose route is to be chosen, unless the route is known.
    fn demand(&self) -> Option<&Demand> {
        match self.open.path.course {
            Course::Chosen(_, demand) if self.open.path.pin.is_none() => Some(demand),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Label {
    node: NodeId,
    paid: f64,
    hops: u32,
    mm: u64,
    /// How many nodes of `via` it has passed.
    passed: usize,
    impairments: Impairments,
    /// The label that it extends, and the hop from there; none for a regenerator.
    before: Option<(usize, Option<Hop>)>,
}

pub(super) struct Finder<'a> {
    pub orders: &'a Orders<'a>,
    fares: Fares,
    /// By the end of a demand: for each node, the least that one slot costs from there.
    floors: FxHashMap<NodeId, Vec<f64>>,
    labels: Vec<Label>,
    /// For each node, the labels that were taken up there.
    settled: Vec<Vec<usize>>,
    /// Amounts that are not negative are in the order of their bits.
    queue: BinaryHeap<Reverse<(u64, usize)>>,
    pub work: u64,
}

impl<'a> Finder<'a> {
    pub fn new(orders: &'a Orders<'a>) -> Self {
        Self {
            orders,
            fares: Fares::new(orders),
            floors: FxHashMap::default(),
            labels: Vec::new(),
            settled: vec![Vec::new(); orders.instance.nodes.len()],
            queue: BinaryHeap::new(),
            work: 0,
        }
    }

    pub fn fares(&self) -> &Fares {
        &self.fares
    }

    pub fn set_fares(&mut self, fares: Fares) {
        self.fares = fares;
        self.floors.clear();
    }

    pub fn cheapest(&mut self, quest: Quest) -> Option<Found> {
        let instance = self.orders.instance;
        let known = quest.open.path.route();
        let [from, to] = known.map_or(quest.order.circuit.ends, |route| instance.ends(route));
        if known.is_none() {
            self.find_floors(to);
        }
        for label in self.labels.drain(..) {
            self.settled[label.node.index()].clear();
        }
        self.queue.clear();
        let start = Label {
            node: from,
            paid: self.fares.to_start(self.orders, quest.open, quest.fitting),
            ..Label::default()
        };
        self.add(start, &quest);
        while let Some(Reverse((_, index))) = self.queue.pop() {
            let label = self.labels[index];
            if label.node == to {
                return Some(self.found(index, quest.fitting));
            }
            if self.labels.len() > MOST_LABELS {
                return None;
            }
            if self.is_dominated(&label, &quest) {
                continue;
            }
            self.settled[label.node.index()].push(index);
            self.regenerate(index, &quest);
            match known {
                Some(route) => self.extend(index, route[label.hops as usize], &quest),
                None => {
                    for exit in instance.exits(label.node) {
                        self.extend(index, exit.hop, &quest);
                    }
                }
            }
        }
        None
    }

    fn add(&mut self, label: Label, quest: &Quest) {
        self.work += WORK_PER_LABEL;
        let floor = quest
            .demand()
            .map_or(0.0, |own| self.floors[&own.to][label.node.index()]);
        let at_least = label.paid + floor * f64::from(quest.fitting.width);
        if at_least < quest.ceiling && !self.is_dominated(&label, quest) {
            self.queue
                .push(Reverse((at_least.to_bits(), self.labels.len())));
            self.labels.push(label);
        }
    }

    /// The labels of one node are settled in the order of what they have paid.
    fn is_dominated(&self, label: &Label, quest: &Quest) -> bool {
        let counts_hops = quest.demand().is_some_and(|own| own.max_hops.is_some());
        self.settled[label.node.index()].iter().any(|&rival| {
            let rival = &self.labels[rival];
            rival.passed == label.passed
                && rival.mm <= label.mm
                && (rival.hops <= label.hops || !counts_hops)
                && rival.impairments.is_within(&label.impairments)
        })
    }

    fn regenerate(&mut self, index: usize, quest: &Quest) {
        let label = self.labels[index];
        if self.orders.may_regenerate(quest.order, label.node) {
            let price = (self.fares).to_regenerate(self.orders, quest.open, quest.fitting);
            let regenerated = Label {
                paid: label.paid + price + self.fares.nodes[label.node.index()],
                impairments: Impairments::default(),
                before: Some((index, None)),
                ..label
            };
            self.add(regenerated, quest);
        }
    }

    fn extend(&mut self, index: usize, hop: Hop, quest: &Quest) {
        if let Some(next) = self.beyond(index, hop, quest) {
            self.add(next, quest);
        }
    }

    /// `None` if the hop may not be taken.
    fn beyond(&self, index: usize, hop: Hop, quest: &Quest) -> Option<Label> {
        let instance = self.orders.instance;
        let path = quest.open.path;
        let mut next = Label {
            node: instance.head(hop),
            before: Some((index, Some(hop))),
            ..self.labels[index]
        };
        next.hops += 1;
        next.paid += self.fares.of_hop(self.orders, hop, quest.fitting.width);
        if let Some(demand) = quest.demand() {
            let via = demand.via(path.role);
            let is_stop = next.node == demand.to || via.contains(&next.node);
            let is_in_turn = next.node == via.get(next.passed).copied().unwrap_or(demand.to);
            if let Some(most) = demand.max_mm() {
                next.mm =
                    Some(next.mm + instance.link(hop.link()).mm()).filter(|&mm| mm <= most)?;
            }
            let is_allowed = instance.admits(demand, hop)
                && !demand.is_off_limits(path.role, hop.link())
                && demand.max_hops.is_none_or(|most| next.hops <= most)
                && (is_in_turn || !is_stop)
                && self.back_from(index).all(|own| own.node != next.node);
            if !is_allowed {
                return None;
            }
            next.passed += usize::from(is_stop);
            next.paid += (quest.surcharge)(hop)?;
        }
        // What is in service is taken as it is.
        let mode = quest.fitting.mode.filter(|_| path.pin.is_none());
        let is_against_signal = self.labels[0].node != quest.order.circuit.ends[0];
        let sent = if is_against_signal {
            hop.reversed()
        } else {
            hop
        };
        next.impairments = instance.impaired(mode, next.impairments, sent)?;
        Some(next)
    }

    fn back_from(&self, index: usize) -> impl Iterator<Item = &Label> {
        let before = |label: &&Label| Some(&self.labels[label.before?.0]);
        std::iter::successors(Some(&self.labels[index]), before)
    }

    fn found(&self, index: usize, fitting: Fitting) -> Found {
        let mut found = Found {
            route: Vec::new(),
            fitting,
            regenerators: Vec::new(),
            pays: self.labels[index].paid,
        };
        for label in self.back_from(index) {
            match label.before {
                Some((_, Some(hop))) => found.route.push(hop),
                Some((_, None)) => found.regenerators.push(label.node),
                None => {}
            }
        }
        found.route.reverse();
        found
    }

    /// Dijkstra's method, backwards from `end`.
    fn find_floors(&mut self, end: NodeId) {
        let instance = self.orders.instance;
        if self.floors.contains_key(&end) {
            return;
        }
        if self.floors.len() * instance.nodes.len() > MOST_FLOORS {
            self.floors.clear();
        }
        self.work += WORK_PER_NODE * instance.nodes.len() as u64;
        let mut floors = vec![f64::INFINITY; instance.nodes.len()];
        let mut queue = BinaryHeap::from([Reverse((0.0_f64.to_bits(), end))]);
        while let Some(Reverse((bits, node))) = queue.pop() {
            let floor = f64::from_bits(bits);
            if floor >= floors[node.index()] {
                continue;
            }
            floors[node.index()] = floor;
            for exit in instance.exits(node) {
                let farther = floor + self.fares.arcs[instance.arc(exit.hop.reversed()).index()];
                if farther < floors[exit.to.index()] {
                    queue.push(Reverse((farther.to_bits(), exit.to)));
                }
            }
        }
        self.floors.insert(end, floors);
    }
}
