//! Overfull sets of a link graph: the best one, and the best family of disjoint ones.
//!
//! Give each link a slack, its capacity less the lightpaths of the graph on it. Koster's Theorem 11
//! then reads `2 excess(S) = odd(S) - slack(S) - cut(S)`, where `odd(S)` counts the wavelengths on
//! which S has an odd number of fibers. Since `odd(S)` is at most W, links that W lightpaths tie
//! together are never separated, which shrinks most graphs to nothing in linear time. What is left
//! goes to `enumerate` or to `odd_cuts`.
//!
//! Here a wide lightpath counts as so many of width 1, so an excess is in slots.

mod cut_tree;
mod enumerate;
mod greedy;
mod odd_cuts;

use rustc_hash::FxHashMap;

use crate::budget::Stop;
use crate::model::ArcId;
use crate::problem::Supply;

/// Up to this many vertices all subsets can be tried, and up to this many that is the quickest way.
const ENUMERABLE: usize = 20;
const QUICKLY_ENUMERABLE: usize = 8;

/// The lightpaths that pass between two links.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Passage {
    pub arcs: [ArcId; 2],
    pub lightpaths: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Edge {
    to: usize,
    lightpaths: i64,
}

/// A bit for each wavelength on which some links have an odd number of fibers together.
#[derive(Clone)]
struct OddWavelengths(Vec<u64>);

impl OddWavelengths {
    fn none(wavelengths: usize) -> Self {
        Self(vec![0; wavelengths.div_ceil(64)])
    }

    fn of(fibers: &[u16]) -> Self {
        let mut odd = Self::none(fibers.len());
        for (wavelength, &count) in fibers.iter().enumerate() {
            odd.0[wavelength / 64] |= u64::from(count % 2) << (wavelength % 64);
        }
        odd
    }

    /// Adds other links, or takes them away again.
    fn toggle(&mut self, other: &Self) {
        for (word, other) in self.0.iter_mut().zip(&other.0) {
            *word ^= other;
        }
    }

    fn count(&self) -> i64 {
        self.0.iter().map(|word| i64::from(word.count_ones())).sum()
    }
}

/// A vertex stands for links that stay together.
#[derive(Clone)]
struct Vertex {
    arcs: Vec<ArcId>,
    slack: i64,
    odd: OddWavelengths,
    edges: Vec<Edge>,
}

#[derive(Clone)]
pub(crate) struct LinkGraph {
    vertices: Vec<Vertex>,
    wavelengths: usize,
}

/// A set of links, and by how many slots its lightpaths pass its capacity.
#[derive(Clone, Debug)]
pub(crate) struct Overfull {
    pub arcs: Vec<ArcId>,
    pub excess: u64,
}

#[derive(Clone, Default)]
pub(crate) struct Findings {
    /// The largest excess of one set.
    pub single: u64,
    /// Disjoint sets with the largest total excess.
    pub family: Vec<Overfull>,
    /// Whether the graph was too large to be sure of `single`, or of `family`.
    pub single_unsure: bool,
    pub family_unsure: bool,
}

impl Findings {
    /// Nothing found, and nothing ruled out.
    fn unsure() -> Self {
        Self {
            single_unsure: true,
            family_unsure: true,
            ..Self::default()
        }
    }

    /// The excess of the whole family.
    pub fn total(&self) -> u64 {
        total_excess(&self.family)
    }
}

fn total_excess(family: &[Overfull]) -> u64 {
    family.iter().map(|set| set.excess).sum()
}

impl LinkGraph {
    pub fn new(passages: impl Iterator<Item = Passage>, supply: &Supply) -> Self {
        let mut vertices: Vec<Vertex> = Vec::new();
        let mut vertex_of = FxHashMap::default();
        for passage in passages {
            let [one, other] = passage.arcs.map(|arc| {
                let vertex = *vertex_of.entry(arc).or_insert(vertices.len());
                if vertex == vertices.len() {
                    vertices.push(Vertex {
                        arcs: vec![arc],
                        slack: supply.capacity(arc) as i64,
                        odd: OddWavelengths::of(supply.on(arc)),
                        edges: Vec::new(),
                    });
                }
                vertex
            });
            let lightpaths = passage.lightpaths as i64;
            for (from, to) in [(one, other), (other, one)] {
                vertices[from].slack -= lightpaths;
                vertices[from].edges.push(Edge { to, lightpaths });
            }
        }
        Self {
            vertices,
            wavelengths: supply.wavelengths(),
        }
    }

    /// Finds the overfull sets. No link may be overloaded.
    pub fn analyse(&self, stop: Stop) -> Findings {
        if stop() {
            return Findings::unsure();
        }
        let graph = self.reduced();
        // Odd cuts are exact only in the plain case.
        if graph.len() <= QUICKLY_ENUMERABLE || (graph.len() <= ENUMERABLE && !graph.is_plain()) {
            return graph.enumerate();
        }
        graph.by_components(|part| part.by_odd_cuts(stop))
    }

    fn len(&self) -> usize {
        self.vertices.len()
    }

    /// Whether each link has an odd number of fibers on all wavelengths or on none.
    fn is_plain(&self) -> bool {
        let mut odd_counts = self.vertices.iter().map(|vertex| vertex.odd.count());
        odd_counts.all(|odd| odd == 0 || odd == self.wavelengths as i64)
    }

    /// The graph whose vertices are these disjoint parts. Edges to anything else become slack.
    fn regrouped(&self, parts: &[Vec<usize>]) -> Self {
        let mut part_of = FxHashMap::default();
        for (part, members) in parts.iter().enumerate() {
            part_of.extend(members.iter().map(|&member| (member, part)));
        }
        let vertices = parts
            .iter()
            .enumerate()
            .map(|(part, members)| self.merged(part, members, &part_of));
        Self {
            vertices: vertices.collect(),
            wavelengths: self.wavelengths,
        }
    }

    /// The one vertex that the `members` of a part become.
    fn merged(&self, part: usize, members: &[usize], part_of: &FxHashMap<usize, usize>) -> Vertex {
        let mut merged = Vertex {
            arcs: Vec::new(),
            slack: 0,
            odd: OddWavelengths::none(self.wavelengths),
            edges: Vec::new(),
        };
        let mut edges = Vec::new();
        for &member in members {
            let vertex = &self.vertices[member];
            merged.arcs.extend(&vertex.arcs);
            merged.slack += vertex.slack;
            merged.odd.toggle(&vertex.odd);
            for &edge in &vertex.edges {
                match part_of.get(&edge.to) {
                    None => merged.slack += edge.lightpaths,
                    Some(&to) if to != part => edges.push(Edge { to, ..edge }),
                    Some(_) => {}
                }
            }
        }
        edges.sort_unstable();
        for parallel in edges.chunk_by(|a, b| a.to == b.to) {
            merged.edges.push(Edge {
                to: parallel[0].to,
                lightpaths: parallel.iter().map(|edge| edge.lightpaths).sum(),
            });
        }
        merged
    }

    fn restricted(&self, members: impl IntoIterator<Item = usize>) -> Self {
        let parts: Vec<Vec<usize>> = members.into_iter().map(|member| vec![member]).collect();
        self.regrouped(&parts)
    }

    /// The set of these vertices, if it is overfull.
    fn overfull(&self, members: &[usize]) -> Option<Overfull> {
        let set = self.regrouped(&[members.to_vec()]).vertices.pop()?;
        let excess = (set.odd.count() - set.slack) / 2;
        (excess > 0).then_some(Overfull {
            arcs: set.arcs,
            excess: excess as u64,
        })
    }

    /// The parts that edges of at least so many lightpaths hold together.
    fn components(&self, lightpaths: i64) -> Vec<Vec<usize>> {
        let mut is_seen = vec![false; self.len()];
        let mut components = Vec::new();
        for start in 0..self.len() {
            let mut members = Vec::new();
            let mut next = vec![start];
            while let Some(vertex) = next.pop() {
                if is_seen[vertex] {
                    continue;
                }
                is_seen[vertex] = true;
                members.push(vertex);
                let heavy = self.vertices[vertex]
                    .edges
                    .iter()
                    .filter(|edge| edge.lightpaths >= lightpaths);
                next.extend(heavy.map(|edge| edge.to));
            }
            if !members.is_empty() {
                components.push(members);
            }
        }
        components
    }

    /// Drops the links that are in no overfull set, and merges those that no overfull set
    /// separates.
    fn reduced(&self) -> Self {
        let limit = self.wavelengths as i64;
        let mut slack: Vec<i64> = self.vertices.iter().map(|vertex| vertex.slack).collect();
        let mut is_dropped = vec![false; self.len()];
        let mut suspects: Vec<usize> = (0..self.len()).collect();
        while let Some(vertex) = suspects.pop() {
            if slack[vertex] < limit || is_dropped[vertex] {
                continue;
            }
            is_dropped[vertex] = true;
            for edge in &self.vertices[vertex].edges {
                slack[edge.to] += edge.lightpaths;
                suspects.push(edge.to);
            }
        }
        let rest = self.restricted((0..self.len()).filter(|&vertex| !is_dropped[vertex]));
        rest.regrouped(&rest.components(limit))
    }

    /// What `method` finds in the connected components, put together.
    fn by_components(&self, method: impl Fn(&Self) -> Findings) -> Findings {
        let mut all = Findings::default();
        for component in self.components(1) {
            let part = method(&self.restricted(component));
            // Under unequal spectra, the best single set may join sets of several components.
            let may_join = all.single > 0 && part.single > 0 && !self.is_plain();
            all.single_unsure |= part.single_unsure || may_join;
            all.single = all.single.max(part.single);
            all.family_unsure |= part.family_unsure;
            all.family.extend(part.family);
        }
        all
    }
}
