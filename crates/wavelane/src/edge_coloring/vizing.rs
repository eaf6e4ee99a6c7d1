//! Vizing's theorem (1964), constructively: a simple graph's edges in one more colour than its
//! largest degree.
//!
//! To colour a new edge, it grows a *fan* around one end, in which each edge has the colour that
//! the far end of the one before it misses. Once the last edge can take another colour, the colours
//! move down the fan. Where the fan runs into itself, two colours are exchanged along a path first.
//! That takes O(mn) at worst, and near-linear time on random graphs.

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Edge;
use crate::budget::{Stop, Stopped, unless};

/// Looking at the clock costs as much as colouring an edge.
const EDGES_BETWEEN_LOOKS: usize = 256;

/// A graph without parallel edges.
pub(crate) struct Simple {
    pub vertices: usize,
    pub edges: Vec<Edge>,
}

impl Simple {
    /// A colour for each edge.
    pub fn color(&self, stop: Stop) -> Result<Vec<u32>, Stopped> {
        let mut palette = Palette::new(self);
        for edge in 0..self.edges.len() {
            if edge % EDGES_BETWEEN_LOOKS == 0 {
                unless(stop)?;
            }
            palette.color_edge(edge);
        }
        Ok(palette.colors)
    }
}

struct Palette<'a> {
    edges: &'a [Edge],
    colors: Vec<u32>,
    /// For each vertex, the edge that has each colour there.
    seen: Vec<FxHashMap<u32, u32>>,
    /// For each vertex, a stack that holds every colour up to its degree that it misses, and stale
    /// ones.
    missing: Vec<Vec<u32>>,
    /// For each colour that a far end of the present fan misses, the place of that edge in the fan.
    missed_in_fan: FxHashMap<u32, usize>,
}

impl<'a> Palette<'a> {
    fn new(graph: &'a Simple) -> Self {
        let mut degrees = vec![0; graph.vertices];
        for &(u, v) in &graph.edges {
            degrees[u] += 1;
            degrees[v] += 1;
        }
        let no_colors =
            |&degree: &u32| FxHashMap::with_capacity_and_hasher(degree as usize, FxBuildHasher);
        Self {
            edges: &graph.edges,
            colors: vec![0; graph.edges.len()],
            seen: degrees.iter().map(no_colors).collect(),
            missing: degrees
                .iter()
                .map(|&degree| (0..=degree).rev().collect())
                .collect(),
            missed_in_fan: FxHashMap::default(),
        }
    }

    fn color_edge(&mut self, edge: usize) {
        let mut fan = vec![edge];
        let last_color = self.grow(&mut fan);
        for pair in fan.windows(2) {
            let color = self.strip(pair[1]);
            self.paint(pair[0], color);
        }
        self.paint(fan[fan.len() - 1], last_color);
    }

    /// Grows a fan from its uncoloured edge, and returns a colour that its last edge can take.
    fn grow(&mut self, fan: &mut Vec<usize>) -> u32 {
        let (centre, _) = self.edges[fan[0]];
        let spare = self.missing_at(centre);
        self.missed_in_fan.clear();
        loop {
            let last = fan.len() - 1;
            let leaf = self.across(fan[last], centre);
            if self.edge_at(leaf, spare).is_none() {
                return spare;
            }
            let color = self.missing_at(leaf);
            let Some(next) = self.edge_at(centre, color) else {
                return color;
            };
            if let Some(earlier) = self.missed_in_fan.insert(color, last) {
                // The exchange frees the colour at the centre, and takes it from at most one of the
                // two leaves that miss it.
                self.exchange(centre, [color, spare]);
                if self
                    .edge_at(self.across(fan[earlier], centre), color)
                    .is_none()
                {
                    fan.truncate(earlier + 1);
                }
                return color;
            }
            fan.push(next);
        }
    }

    fn edge_at(&self, vertex: usize, color: u32) -> Option<usize> {
        self.seen[vertex].get(&color).map(|&edge| edge as usize)
    }

    /// The other end of an edge.
    fn across(&self, edge: usize, vertex: usize) -> usize {
        let (u, v) = self.edges[edge];
        if u == vertex { v } else { u }
    }

    fn missing_at(&mut self, vertex: usize) -> u32 {
        let seen = &self.seen[vertex];
        let missing = &mut self.missing[vertex];
        while missing.pop_if(|color| seen.contains_key(color)).is_some() {}
        missing[missing.len() - 1]
    }

    fn paint(&mut self, edge: usize, color: u32) {
        self.colors[edge] = color;
        let (u, v) = self.edges[edge];
        for vertex in [u, v] {
            self.seen[vertex].insert(color, edge as u32);
        }
    }

    /// Takes the colour off an edge, and returns it.
    fn strip(&mut self, edge: usize) -> u32 {
        let color = self.colors[edge];
        let (u, v) = self.edges[edge];
        for vertex in [u, v] {
            self.seen[vertex].remove(&color);
            self.missing[vertex].push(color);
        }
        color
    }

    /// Exchanges two colours along the path that leaves `start` in the first.
    fn exchange(&mut self, start: usize, pair: [u32; 2]) {
        let mut path = Vec::new();
        let mut vertex = start;
        while let Some(edge) = self.edge_at(vertex, pair[path.len() % 2]) {
            vertex = self.across(edge, vertex);
            path.push(edge);
        }
        for &edge in &path {
            self.strip(edge);
        }
        for (at, &edge) in path.iter().enumerate() {
            self.paint(edge, pair[(at + 1) % 2]);
        }
    }
}
