//! The overfull sets of a large link graph, from its minimum cuts.
//!
//! Join each link to one more vertex by an edge that weighs its slack. In the plain case the best
//! set is then a minimum odd cut, and so a cut of the Gomory-Hu tree (Padberg and Rao, 1982). That
//! takes one maximum flow for each link. The tree also shows which links no overfull set separates,
//! which often leaves few enough to enumerate.

use std::cmp::Reverse;

use super::cut_tree::{CutTree, WeightedEdge};
use super::{ENUMERABLE, Findings, LinkGraph, Overfull, total_excess};
use crate::budget::Stop;

/// Which of two overlapping sets a family gets.
#[derive(Clone, Copy)]
enum Preference {
    FewestLinks,
    LargestExcess,
}

struct Candidate {
    members: Vec<usize>,
    set: Overfull,
}

impl LinkGraph {
    pub(super) fn by_odd_cuts(&self, stop: Stop) -> Findings {
        let Some(tree) = self.cut_tree(stop) else {
            return self.by_single_vertices();
        };
        // A cut of W or more leaves no excess.
        let is_light = |vertex: usize| tree.weight_above(vertex) < self.wavelengths as i64;
        let mut single = 0;
        for (vertex, members) in tree.subtrees().iter().enumerate() {
            if is_light(vertex)
                && let Some(set) = self.overfull(members)
            {
                single = single.max(set.excess);
            }
        }
        if single == 0 && self.is_plain() {
            return Findings::default();
        }

        // Heavy edges of the tree are never cut: merge along them, and drop what they tie to the
        // root.
        let mut parts = vec![Vec::new(); self.len()];
        for vertex in 0..self.len() {
            if let Some(top) = tree.path_up_from(vertex).find(|&above| is_light(above)) {
                parts[top].push(vertex);
            }
        }
        parts.retain(|part| !part.is_empty());
        let mut found = self.regrouped(&parts).by_components(|part| {
            if stop() {
                Findings::unsure()
            } else if part.len() <= ENUMERABLE {
                part.enumerate()
            } else {
                part.by_peeling(stop)
            }
        });
        found.single = found.single.max(single);
        if self.is_plain() {
            found.single_unsure = false;
        }
        found
    }

    /// The Gomory-Hu tree, whose root is the vertex that the slacks lead to. `None` if it takes too
    /// long.
    fn cut_tree(&self, stop: Stop) -> Option<CutTree> {
        let root = self.len();
        let mut edges = Vec::new();
        for (from, vertex) in self.vertices.iter().enumerate() {
            for edge in vertex.edges.iter().filter(|edge| edge.to > from) {
                edges.push(WeightedEdge {
                    ends: [from, edge.to],
                    weight: edge.lightpaths,
                });
            }
            edges.push(WeightedEdge {
                ends: [from, root],
                weight: vertex.slack,
            });
        }
        CutTree::new(root, &edges, stop)
    }

    /// What can be said without the tree: the vertices that are overfull on their own.
    fn by_single_vertices(&self) -> Findings {
        let family: Vec<Overfull> = (0..self.len())
            .filter_map(|vertex| self.overfull(&[vertex]))
            .collect();
        Findings {
            single: family.iter().map(|set| set.excess).max().unwrap_or(0),
            family,
            ..Findings::unsure()
        }
    }

    /// A good family for a graph too large to enumerate: takes overfull cuts of the tree, and
    /// starts again on the rest.
    fn by_peeling(&self, stop: Stop) -> Findings {
        let mut found = Findings::unsure();
        for preference in [Preference::FewestLinks, Preference::LargestExcess] {
            let mut rest = self.clone();
            let mut family = Vec::new();
            while let Some(tree) = rest.cut_tree(stop) {
                let candidates = rest.candidates(&tree, preference);
                let Some(largest) = candidates
                    .iter()
                    .map(|candidate| candidate.set.excess)
                    .max()
                else {
                    break;
                };
                found.single = found.single.max(largest);
                rest = rest.take_disjoint(candidates, &mut family);
            }
            if total_excess(&family) > found.total() {
                found.family = family;
            }
        }
        found
    }

    /// The subtrees and the single vertices that are overfull, the preferred ones first.
    fn candidates(&self, tree: &CutTree, preference: Preference) -> Vec<Candidate> {
        let single_vertices = (0..self.len()).map(|vertex| vec![vertex]);
        let mut candidates = Vec::new();
        for members in tree.subtrees().into_iter().chain(single_vertices) {
            if let Some(set) = self.overfull(&members) {
                candidates.push(Candidate { members, set });
            }
        }
        match preference {
            Preference::FewestLinks => {
                candidates.sort_by_key(|own| (own.members.len(), Reverse(own.set.excess)))
            }
            Preference::LargestExcess => {
                candidates.sort_by_key(|own| (Reverse(own.set.excess), own.members.len()))
            }
        }
        candidates
    }

    /// Adds each candidate to `family` that overlaps no earlier one, and returns the graph without
    /// them.
    fn take_disjoint(&self, candidates: Vec<Candidate>, family: &mut Vec<Overfull>) -> Self {
        let mut is_taken = vec![false; self.len()];
        for Candidate { members, set } in candidates {
            if members.iter().any(|&member| is_taken[member]) {
                continue;
            }
            for member in members {
                is_taken[member] = true;
            }
            family.push(set);
        }
        self.restricted((0..self.len()).filter(|&vertex| !is_taken[vertex]))
    }
}
