//! The greedy of Koster's Section 6, with its sign corrected, in O(m log n). Only `bounds` uses it,
//! to compare with the paper's Table 1.

use std::collections::BTreeSet;

use super::{LinkGraph, OddWavelengths};

impl LinkGraph {
    /// From all links, keeps removing the one that leaves the smallest gamma, and returns the best
    /// excess on the way. Up to a constant, twice gamma is `slack(S) + cut(S)`.
    pub fn greedy(&self) -> u64 {
        let mut odd = OddWavelengths::none(self.wavelengths);
        let mut slack_and_cut = 0;
        // For each vertex, what removing it adds to that.
        let mut change = Vec::new();
        for vertex in &self.vertices {
            odd.toggle(&vertex.odd);
            slack_and_cut += vertex.slack;
            let lightpaths: i64 = vertex.edges.iter().map(|edge| edge.lightpaths).sum();
            change.push(lightpaths - vertex.slack);
        }
        let mut inside: BTreeSet<(i64, usize)> = change.iter().copied().zip(0..).collect();
        let mut best = 0;
        while let Some((added, vertex)) = inside.pop_first() {
            best = best.max((odd.count() - slack_and_cut) / 2);
            slack_and_cut += added;
            odd.toggle(&self.vertices[vertex].odd);
            for edge in &self.vertices[vertex].edges {
                if inside.remove(&(change[edge.to], edge.to)) {
                    change[edge.to] -= 2 * edge.lightpaths;
                    inside.insert((change[edge.to], edge.to));
                }
            }
        }
        best as u64
    }
}
