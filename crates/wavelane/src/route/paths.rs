//! Cheapest paths within a demand's limits, by label setting. Without limits that is Dijkstra's method.

use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Cost;
use crate::model::spec::Protection;
use crate::model::{Demand, Hop, Instance, LinkId, NodeId};

/// All links together have at most so many units of length, so that no sum of lengths overflows.
const LONGEST: u64 = 1 << 54;
/// Under limits, the routes worth keeping can be exponentially many. One search then ends after so many steps of
/// about a nanosecond, which no search without limits reaches.
const MOST_STEPS: usize = 150_000_000;
const STEPS_PER_LABEL: usize = 100;

#[derive(Clone, Copy)]
struct Label {
    node: NodeId,
    hops: u32,
    mm: u64,
    /// The label before it, and the hop from there.
    via: Option<(u32, Hop)>,
}

/// Finds routes in one network, and keeps its memory from one search to the next.
pub(crate) struct Router<'a> {
    pub(super) instance: &'a Instance,
    /// For each link, the risks that it has, and for each risk, its links and its name.
    pub(super) risks_of: Vec<Vec<u32>>,
    pub(super) at_risk: Vec<Vec<LinkId>>,
    pub(super) risk_names: Vec<&'a str>,
    /// The millimetres in one unit of length, if every link has a length.
    unit_mm: Option<u64>,
    labels: Vec<Label>,
    /// For each node, its settled labels, the cheapest first.
    settled: Vec<Vec<u32>>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    /// Whether the last exploration ended at [`MOST_STEPS`], so that it may have missed routes.
    pub(super) gave_up: bool,
    /// Labels made so far: a measure of work.
    pub work: u64,
}

impl<'a> Router<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let mut known = FxHashMap::default();
        let (mut at_risk, mut risk_names) = (Vec::<Vec<LinkId>>::new(), Vec::new());
        let mut risks_of = vec![Vec::new(); instance.links.len()];
        for (index, link) in instance.links.iter().enumerate() {
            for name in &link.risks {
                let risk = *known.entry(name).or_insert_with(|| {
                    at_risk.push(Vec::new());
                    risk_names.push(name.as_str());
                    at_risk.len() - 1
                });
                at_risk[risk].push(LinkId::new(index));
                risks_of[index].push(risk as u32);
            }
        }
        let total_mm: Option<u64> = instance.links.iter().map(|link| link.km.map(|_| link.mm())).sum();
        Self {
            instance,
            risks_of,
            at_risk,
            risk_names,
            unit_mm: total_mm.map(|total| 1 + total / LONGEST),
            labels: Vec::new(),
            settled: vec![Vec::new(); instance.nodes.len()],
            queue: BinaryHeap::new(),
            gave_up: false,
            work: 0,
        }
    }

    /// What "short" means: by length where every link has one, and then by hops.
    pub fn length(&self) -> impl Fn(Hop) -> u64 + use<'a> {
        let (instance, unit_mm) = (self.instance, self.unit_mm);
        move |hop| match unit_mm {
            None => 1,
            Some(1) => 64 * instance.link(hop.link()).mm() + 1,
            Some(unit) => 64 * (instance.link(hop.link()).mm() / unit) + 1,
        }
    }

    /// The cheapest route for `demand` within its limits, if one costs less than `below`.
    pub fn cheapest(&mut self, demand: &Demand, cost: Cost, below: u64) -> Option<Vec<Hop>> {
        self.explore(demand, Some(demand.to), cost, below);
        self.route_to(demand.to)
    }

    /// Settles the routes from the demand's start that meet its limits, until one reaches `target`.
    pub fn explore(&mut self, demand: &Demand, target: Option<NodeId>, cost: Cost, below: u64) {
        let (instance, max_hops, max_mm) = (self.instance, demand.max_hops, demand.max_mm());
        self.labels.drain(..).for_each(|label| self.settled[label.node.index()].clear());
        self.queue.clear();
        self.labels.push(Label { node: demand.from, hops: 0, mm: 0, via: None });
        self.queue.push(Reverse((0, 0)));
        self.gave_up = false;
        let (has_two_limits, mut comparisons) = (max_hops.is_some() && max_mm.is_some(), 0);
        while let Some(Reverse((paid, index))) = self.queue.pop() {
            let label = self.labels[index as usize];
            if has_two_limits {
                comparisons += self.settled[label.node.index()].len() * (1 + instance.exits(label.node).len());
            }
            if comparisons + STEPS_PER_LABEL * self.labels.len() > MOST_STEPS {
                self.gave_up = true;
                break;
            }
            if self.is_dominated(&label, has_two_limits) {
                continue;
            }
            self.settled[label.node.index()].push(index);
            if Some(label.node) == target {
                break;
            }
            for &(node, hop) in instance.exits(label.node) {
                let hops = label.hops + u32::from(max_hops.is_some());
                let mm = label.mm + max_mm.map_or(0, |_| instance.link(hop.link()).mm());
                let next = Label { node, hops, mm, via: Some((index, hop)) };
                if max_hops.is_none_or(|most| hops <= most)
                    && max_mm.is_none_or(|most| mm <= most)
                    && instance.admits(demand, hop)
                    && !self.is_dominated(&next, has_two_limits)
                    && let Some(paid) = cost(hop).map(|cost| paid.saturating_add(cost)).filter(|&paid| paid < below)
                {
                    self.queue.push(Reverse((paid, self.labels.len() as u32)));
                    self.labels.push(next);
                }
            }
        }
        self.work += self.labels.len() as u64;
    }

    fn is_dominated(&self, label: &Label, has_two_limits: bool) -> bool {
        // Under one limit each settled label has used less of it than those before, so only the last can matter.
        let latest_first = self.settled[label.node.index()].iter().rev();
        let mut rivals = latest_first.take(if has_two_limits { usize::MAX } else { 1 });
        rivals.any(|&index| {
            let rival = &self.labels[index as usize];
            rival.hops <= label.hops && rival.mm <= label.mm
        })
    }

    /// The cheapest route to `node` that the last exploration settled.
    pub fn route_to(&self, node: NodeId) -> Option<Vec<Hop>> {
        let last = self.labels[*self.settled[node.index()].first()? as usize].via;
        let mut route: Vec<Hop> =
            std::iter::successors(last, |via| self.labels[via.0 as usize].via).map(|via| via.1).collect();
        route.reverse();
        Some(route)
    }

    /// Whether `route` meets the demand's limits.
    pub fn within_limits(&self, demand: &Demand, route: &[Hop]) -> bool {
        let mm = || route.iter().map(|hop| self.instance.link(hop.link()).mm()).sum::<u64>();
        demand.max_hops.is_none_or(|most| route.len() <= most as usize)
            && demand.max_mm().is_none_or(|most| mm() <= most)
    }

    /// The links that the partner of `route` may not use.
    pub fn barred_by(&self, demand: &Demand, route: &[Hop]) -> FxHashSet<LinkId> {
        let mut barred = FxHashSet::default();
        let mut risks = FxHashSet::default();
        for &hop in route {
            barred.insert(hop.link());
            for &risk in self.risks_of[hop.link().index()].iter().filter(|&&risk| risks.insert(risk)) {
                barred.extend(&self.at_risk[risk as usize]);
            }
            let node = self.instance.head(hop);
            if demand.protection == Protection::Node && node != demand.to && node != demand.from {
                barred.extend(self.instance.exits(node).iter().map(|exit| exit.1.link()));
            }
        }
        barred
    }

    /// The cheapest partner for `route`.
    pub fn partner(&mut self, demand: &Demand, route: &[Hop], cost: Cost) -> Option<Vec<Hop>> {
        let barred = self.barred_by(demand, route);
        self.cheapest(demand, &|hop| cost(hop).filter(|_| !barred.contains(&hop.link())), u64::MAX)
    }
}
