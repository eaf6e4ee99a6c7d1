//! The star bound on converters (Koster's Theorem 14): the overfull sets at every node, added up.
//!
//! The links at one node form a star. A converter that one star forces sits at that node, so it
//! helps no other star. Counting the turns takes time linear in the hops; `link_graph` then finds
//! the sets.

use rustc_hash::FxHashMap;

use super::census::Census;
use super::link_graph::{Findings, LinkGraph, Passage};
use crate::budget::Stop;
use crate::model::{ArcId, Certificate, NodeId, OverfullSet};
use crate::problem::{Group, Problem, Supply};

/// The lightpaths of one width that pass between two links at a node.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    node: NodeId,
    arcs: [ArcId; 2],
    width: u16,
    lightpaths: u64,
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
    pub arcs: Vec<ArcId>,
    /// The lightpaths that it counts, and how many of them its fibers cannot carry unconverted.
    census: Census,
    pub excess: u64,
}

impl<'a> Turns<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let instance = problem.instance;
        let mut counts: FxHashMap<(NodeId, [ArcId; 2], u16), u64> = FxHashMap::default();
        for group in problem.free_groups() {
            for hops in group.route.windows(2) {
                let one = instance.arc(hops[0]);
                let other = instance.arc(hops[1]);
                let place = (
                    instance.head(hops[0]),
                    [one.min(other), one.max(other)],
                    group.width,
                );
                *counts.entry(place).or_default() += u64::from(group.count);
            }
        }
        let mut turns = Vec::with_capacity(counts.len());
        for ((node, arcs, width), lightpaths) in counts {
            turns.push(Turn {
                node,
                arcs,
                width,
                lightpaths,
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
            at_nodes.extend(self.sites(Some(star.node), star.graph.analyse(stop), supply));
        }
        let has_several_stars = self
            .turns
            .iter()
            .any(|turn| turn.node != self.turns[0].node);
        if has_several_stars && let Some(graph) = self.whole_graph(supply) {
            let in_whole_graph = self.sites(None, graph.analyse(stop), supply);
            if total(&in_whole_graph) > total(&at_nodes) {
                return in_whole_graph;
            }
        }
        at_nodes
    }

    /// The sets that were found at a node or, with none, in the whole link graph.
    pub fn sites(&self, node: Option<NodeId>, found: Findings, supply: &Supply) -> Vec<Site> {
        if found.family.is_empty() {
            return Vec::new();
        }
        let mut set_of = FxHashMap::default();
        for (index, set) in found.family.iter().enumerate() {
            set_of.extend(set.arcs.iter().map(|&arc| (arc, index)));
        }
        let first = self.turns.partition_point(|turn| Some(turn.node) < node);
        let turns = self.turns[first..].iter();
        let mut censuses = vec![Census::default(); found.family.len()];
        for turn in turns.take_while(|turn| node.is_none_or(|node| node == turn.node)) {
            if let [Some(&set), Some(&other)] = turn.arcs.map(|arc| set_of.get(&arc))
                && set == other
            {
                censuses[set].add(turn.width, turn.lightpaths);
            }
        }
        let sets = found.family.into_iter().zip(censuses);
        sets.map(|(set, census)| Site::new(node, set.arcs, census, supply))
            .collect()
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
    let passages = turns
        .chunk_by(|a, b| a.arcs == b.arcs)
        .map(|alike| Passage {
            arcs: alike[0].arcs,
            lightpaths: (alike.iter())
                .map(|turn| turn.lightpaths * u64::from(turn.width))
                .sum(),
        });
    LinkGraph::new(
        passages.filter(|passage| passage.arcs.iter().all(|arc| fits[arc.index()])),
        supply,
    )
}

pub(crate) fn total(sites: &[Site]) -> u64 {
    sites.iter().map(|site| site.excess).sum()
}

impl Site {
    pub(super) fn new(
        node: Option<NodeId>,
        arcs: Vec<ArcId>,
        census: Census,
        supply: &Supply,
    ) -> Self {
        let mut site = Self {
            node,
            arcs,
            census,
            excess: 0,
        };
        site.excess = site.census.excess_over(site.capacity(supply));
        site
    }

    /// One overloaded link, on which these `groups` lie.
    pub fn of_link<'a>(
        arc: ArcId,
        groups: impl Iterator<Item = Group<'a>>,
        supply: &Supply,
    ) -> Self {
        let mut census = Census::default();
        for group in groups {
            census.add(group.width, group.count.into());
        }
        Self::new(None, vec![arc], census, supply)
    }

    pub fn is_one_link(&self) -> bool {
        self.arcs.len() == 1
    }

    /// The slots that its fibers can carry without conversion.
    pub fn capacity(&self, supply: &Supply) -> u64 {
        let fibers_per_lightpath = if self.is_one_link() { 1 } else { 2 };
        let mut capacity = 0;
        for wavelength in 0..supply.wavelengths() {
            let fibers: u64 = self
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
        let mut arcs = self.arcs.clone();
        arcs.sort_unstable();
        OverfullSet {
            node: self.node.map(|node| instance.node(node).id.to_string()),
            links: arcs.into_iter().map(|arc| instance.arc_ref(arc)).collect(),
            lightpaths: self.census.lightpaths(),
            slots: problem.is_flexible.then(|| self.census.slots()),
            capacity: self.capacity(supply),
            excess: self.excess,
        }
    }
}

pub(crate) fn certificate(sites: &[Site], problem: &Problem, supply: &Supply) -> Certificate {
    let sets = sites.iter().map(|site| site.describe(problem, supply));
    Certificate::Stars {
        sets: sets.collect(),
    }
}
