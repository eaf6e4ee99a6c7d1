//! The star bound on converters (Koster's Theorem 14): the overfull sets at every node, added up.

use rustc_hash::FxHashMap;

use super::link_graph::{Findings, LinkGraph, Overfull};
use crate::model::{ArcId, Certificate, NodeId, OverfullSet};
use crate::problem::{Problem, Supply};

/// The lightpaths that pass between two links, at the node where they do. Sorted by node.
pub(crate) struct Turns(Vec<((NodeId, ArcId, ArcId), u64)>);

/// An overfull set and where it is: at a node or, with none, in the whole link graph or on one overloaded link.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub node: Option<NodeId>,
    pub set: Overfull,
}

impl Turns {
    pub fn new(problem: &Problem) -> Self {
        let instance = problem.instance;
        let mut counts = FxHashMap::default();
        for group in problem.live_groups() {
            for turn in group.route.windows(2) {
                let (one, other) = (instance.arc(turn[0]), instance.arc(turn[1]));
                *counts.entry((instance.head(turn[0]), one.min(other), one.max(other))).or_insert(0) +=
                    u64::from(group.count);
            }
        }
        let mut turns: Vec<_> = counts.into_iter().collect();
        turns.sort_unstable();
        Self(turns)
    }

    /// The link graph of each node's star, without overloaded links.
    pub fn stars<'a>(
        &'a self,
        problem: &Problem,
        supply: &'a Supply,
    ) -> impl Iterator<Item = (NodeId, LinkGraph)> + 'a {
        let fits = fitting(problem, supply);
        self.0.chunk_by(|a, b| a.0.0 == b.0.0).map(move |star| (star[0].0.0, graph(star, &fits, supply)))
    }

    /// The whole link graph, if no route has over two links.
    pub fn whole(&self, problem: &Problem, supply: &Supply) -> Option<LinkGraph> {
        problem
            .live_groups()
            .all(|group| group.route.len() <= 2)
            .then(|| graph(&self.0, &fitting(problem, supply), supply))
    }

    /// What each star holds.
    pub fn analyse(&self, problem: &Problem, supply: &Supply, stop: &dyn Fn() -> bool) -> Vec<(NodeId, Findings)> {
        self.stars(problem, supply).map(|(node, graph)| (node, graph.analyse(stop))).collect()
    }

    /// The stars' overfull sets and, where they force more, those of the whole link graph.
    pub fn best_sites(&self, problem: &Problem, supply: &Supply, stop: &dyn Fn() -> bool) -> Vec<Site> {
        let at_nodes =
            self.analyse(problem, supply, stop).into_iter().flat_map(|(node, found)| sites(Some(node), found));
        let at_nodes: Vec<Site> = at_nodes.collect();
        let one_star = self.0.first().map(|turn| turn.0.0) == self.0.last().map(|turn| turn.0.0);
        let whole = (!one_star).then(|| self.whole(problem, supply)).flatten();
        let whole: Vec<Site> = whole.into_iter().flat_map(|graph| sites(None, graph.analyse(stop))).collect();
        if total(&whole) > total(&at_nodes) { whole } else { at_nodes }
    }
}

fn fitting(problem: &Problem, supply: &Supply) -> Vec<bool> {
    problem.loads.iter().enumerate().map(|(arc, &load)| load <= supply.capacity(ArcId::new(arc))).collect()
}

fn graph(turns: &[((NodeId, ArcId, ArcId), u64)], fits: &[bool], supply: &Supply) -> LinkGraph {
    let turns = turns.iter().map(|&((_, one, other), count)| (one, other, count));
    LinkGraph::new(turns.filter(|turn| fits[turn.0.index()] && fits[turn.1.index()]), supply)
}

pub(crate) fn sites(node: Option<NodeId>, found: Findings) -> impl Iterator<Item = Site> {
    found.family.into_iter().map(move |set| Site { node, set })
}

pub(crate) fn total(sites: &[Site]) -> u64 {
    sites.iter().map(|site| site.set.excess).sum()
}

impl Site {
    /// One overloaded link.
    pub fn of_link(arc: ArcId, excess: u64) -> Self {
        Self { node: None, set: Overfull { arcs: vec![arc], excess } }
    }

    /// The lightpaths that its fibers can carry without conversion.
    pub fn capacity(&self, supply: &Supply) -> u64 {
        let fibers = |wavelength| self.set.arcs.iter().map(|&arc| u64::from(supply.on(arc)[wavelength])).sum::<u64>();
        (0..supply.wavelengths).map(|wavelength| fibers(wavelength) / self.set.arcs.len().min(2) as u64).sum()
    }

    pub fn describe(&self, problem: &Problem, supply: &Supply) -> OverfullSet {
        let (instance, capacity) = (problem.instance, self.capacity(supply));
        let mut arcs = self.set.arcs.clone();
        arcs.sort_unstable();
        OverfullSet {
            node: self.node.map(|node| instance.node(node).id.to_string()),
            links: arcs.into_iter().map(|arc| instance.arc_ref(arc)).collect(),
            lightpaths: capacity + self.set.excess,
            capacity,
            excess: self.set.excess,
        }
    }
}

pub(crate) fn certificate(sites: &[Site], problem: &Problem, supply: &Supply) -> Certificate {
    Certificate::Stars { sets: sites.iter().map(|site| site.describe(problem, supply)).collect() }
}
