//! The star bound on converters (Koster's Theorem 14): the overfull sets at every node, added up.
//!
//! The links at one node form a star. A converter that one star forces sits at that node, so it
//! helps no other star. Counting the turns takes time linear in the hops; `link_graph` then finds
//! the sets.

use rustc_hash::FxHashMap;

use super::link_graph::{Findings, LinkGraph, Overfull, Passage};
use crate::budget::Stop;
use crate::model::{ArcId, Certificate, NodeId, OverfullSet};
use crate::problem::{Problem, Supply};

/// The lightpaths that pass between two links at a node.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    node: NodeId,
    passage: Passage,
}

/// All turns of the given routes, sorted by node.
pub(crate) struct Turns<'a> {
    problem: &'a Problem<'a>,
    turns: Vec<Turn>,
}

/// The link graph of the links at one node.
pub(crate) struct Star {
    pub node: NodeId,
    pub graph: LinkGraph,
}

/// An overfull set and where it is: at a node or, with none, in the whole link graph or on one
/// overloaded link.
#[derive(Clone, Debug)]
pub(crate) struct Site {
    pub node: Option<NodeId>,
    pub set: Overfull,
}

impl<'a> Turns<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let instance = problem.instance;
        let mut counts: FxHashMap<(NodeId, [ArcId; 2]), u64> = FxHashMap::default();
        for group in problem.free_groups() {
            for hops in group.route.windows(2) {
                let one = instance.arc(hops[0]);
                let other = instance.arc(hops[1]);
                let place = (instance.head(hops[0]), [one.min(other), one.max(other)]);
                *counts.entry(place).or_default() += u64::from(group.count);
            }
        }
        let mut turns = Vec::with_capacity(counts.len());
        for ((node, arcs), lightpaths) in counts {
            turns.push(Turn {
                node,
                passage: Passage { arcs, lightpaths },
            });
        }
        turns.sort_unstable();
        Self { problem, turns }
    }

    /// The star of each node that has turns, without overloaded links.
    pub fn stars(&self, supply: &Supply) -> impl Iterator<Item = Star> {
        let fits = self.fitting_arcs(supply);
        self.turns
            .chunk_by(|a, b| a.node == b.node)
            .map(move |turns| Star {
                node: turns[0].node,
                graph: graph_of(turns, &fits, supply),
            })
    }

    /// The whole link graph, if no route has over two links.
    pub fn whole_graph(&self, supply: &Supply) -> Option<LinkGraph> {
        if self
            .problem
            .free_groups()
            .any(|group| group.route.len() > 2)
        {
            return None;
        }
        Some(graph_of(&self.turns, &self.fitting_arcs(supply), supply))
    }

    /// The stars' overfull sets or, where they force more, those of the whole link graph.
    pub fn best_sites(&self, supply: &Supply, stop: Stop) -> Vec<Site> {
        let mut at_nodes = Vec::new();
        for star in self.stars(supply) {
            at_nodes.extend(sites(Some(star.node), star.graph.analyse(stop)));
        }
        let has_several_stars = self
            .turns
            .iter()
            .any(|turn| turn.node != self.turns[0].node);
        if has_several_stars && let Some(graph) = self.whole_graph(supply) {
            let in_whole_graph = sites(None, graph.analyse(stop));
            if total(&in_whole_graph) > total(&at_nodes) {
                return in_whole_graph;
            }
        }
        at_nodes
    }

    /// For each arc, whether it is not overloaded.
    fn fitting_arcs(&self, supply: &Supply) -> Vec<bool> {
        self.problem
            .instance
            .arcs()
            .map(|arc| self.problem.overload(arc, supply) == 0)
            .collect()
    }
}

fn graph_of(turns: &[Turn], fits: &[bool], supply: &Supply) -> LinkGraph {
    let passages = turns.iter().map(|turn| turn.passage);
    LinkGraph::new(
        passages.filter(|passage| passage.arcs.iter().all(|arc| fits[arc.index()])),
        supply,
    )
}

pub(crate) fn sites(node: Option<NodeId>, found: Findings) -> Vec<Site> {
    found
        .family
        .into_iter()
        .map(|set| Site { node, set })
        .collect()
}

pub(crate) fn total(sites: &[Site]) -> u64 {
    sites.iter().map(|site| site.set.excess).sum()
}

impl Site {
    /// One overloaded link.
    pub fn of_link(arc: ArcId, excess: u64) -> Self {
        Self {
            node: None,
            set: Overfull {
                arcs: vec![arc],
                excess,
            },
        }
    }

    pub fn is_one_link(&self) -> bool {
        self.set.arcs.len() == 1
    }

    /// The lightpaths that its fibers can carry without conversion.
    pub fn capacity(&self, supply: &Supply) -> u64 {
        let fibers_per_lightpath = if self.is_one_link() { 1 } else { 2 };
        let mut capacity = 0;
        for wavelength in 0..supply.wavelengths() {
            let fibers: u64 = self
                .set
                .arcs
                .iter()
                .map(|&arc| u64::from(supply.on(arc)[wavelength]))
                .sum();
            capacity += fibers / fibers_per_lightpath;
        }
        capacity
    }

    /// Its form in a certificate.
    pub fn describe(&self, problem: &Problem, supply: &Supply) -> OverfullSet {
        let instance = problem.instance;
        let capacity = self.capacity(supply);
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
    let sets = sites.iter().map(|site| site.describe(problem, supply));
    Certificate::Stars {
        sets: sets.collect(),
    }
}
