//! The constructions for f-edge-colouring: each vertex `v` of a multigraph may see each colour on
//! at most `f(v)` of its edges.
//!
//! Each turns the multigraph into a [`Bipartite`] or a [`Simple`] graph with the same edges, and
//! colours that. The public [`coloring`](crate::coloring) adds the methods that search.

mod bipartite;
mod euler;
mod sides;
mod vizing;

pub(crate) use bipartite::Bipartite;
pub(crate) use euler::orient;
pub(crate) use vizing::Simple;

use crate::error::{Fault, InputError};

/// The two ends of an edge.
pub(crate) type Edge = (usize, usize);

/// A multigraph without loops, and for each vertex how often it may see one colour.
#[derive(Clone, Debug)]
pub struct Multigraph {
    pub(crate) f: Vec<u32>,
    pub(crate) edges: Vec<Edge>,
    pub(crate) degrees: Vec<u32>,
}

impl Multigraph {
    /// The graph on the vertices `0..f.len()` with these edges.
    ///
    /// # Errors
    /// An `f` of 0, a loop, or an end that is not a vertex.
    pub fn new(f: Vec<u32>, edges: Vec<(usize, usize)>) -> Result<Self, InputError> {
        if let Some(vertex) = f.iter().position(|&f| f == 0) {
            return Err(
                Fault::new(format!("vertex {vertex}"), "its f is 0", "Give at least 1.").into(),
            );
        }
        let mut degrees = vec![0; f.len()];
        for (index, &(u, v)) in edges.iter().enumerate() {
            if u == v || u.max(v) >= f.len() {
                let cause = "it is a loop, or one of its ends is not a vertex";
                return Err(Fault::new(
                    format!("edge {index}"),
                    cause,
                    "Join two different vertices.",
                )
                .into());
            }
            degrees[u] += 1;
            degrees[v] += 1;
        }
        Ok(Self { f, edges, degrees })
    }

    /// The largest `ceil(d(v) / f(v))`. No colouring has fewer colours.
    pub fn degree_bound(&self) -> u32 {
        let vertices = self.degrees.iter().zip(&self.f);
        vertices
            .map(|(degree, &f)| degree.div_ceil(f))
            .max()
            .unwrap_or(0)
    }

    /// A colour for each edge, with [`degree_bound`](Self::degree_bound) colours; `None` unless the
    /// graph is bipartite. König's theorem on split vertices, in expected O(m log m).
    pub fn color_bipartite(&self) -> Option<Vec<u32>> {
        self.as_bipartite()?.color(&|| false).ok()
    }

    pub(crate) fn as_bipartite(&self) -> Option<Bipartite> {
        let is_left = sides::two_sides(self.f.len(), &self.edges)?;
        let edges = self
            .edges
            .iter()
            .map(|&(u, v)| if is_left[u] { (u, v) } else { (v, u) });
        Some(Bipartite {
            vertices: self.f.len(),
            edges: edges.collect(),
            colors: self.degree_bound(),
        })
    }

    /// The colours that [`color_by_orientation`](Self::color_by_orientation) needs at most
    /// (Koster's Lemma 12); `None` if a vertex with edges has `f` = 1. Where every `f` is even it
    /// equals the degree bound (Theorem 13).
    pub fn orientation_bound(&self) -> Option<u32> {
        let mut most = 0;
        for (&degree, &f) in self.degrees.iter().zip(&self.f) {
            if degree == 0 {
                continue;
            }
            if f < 2 {
                return None;
            }
            // The smaller half of the edges gets the smaller half of f, and the larger the larger.
            let smaller = (degree / 2).div_ceil(f / 2);
            let larger = degree.div_ceil(2).div_ceil(f.div_ceil(2));
            most = most.max(smaller).max(larger);
        }
        Some(most)
    }

    /// A colour for each edge, within [`orientation_bound`](Self::orientation_bound), in expected
    /// O(m log m).
    ///
    /// Oriented along Euler tours, a vertex's edges in and edges out form the two sides of a
    /// bipartite graph.
    pub fn color_by_orientation(&self) -> Option<Vec<u32>> {
        self.oriented()?.color(&|| false).ok()
    }

    pub(crate) fn oriented(&self) -> Option<Bipartite> {
        let colors = self.orientation_bound()?;
        let keeps_direction = orient(self.f.len(), &self.edges);
        let edges = self
            .edges
            .iter()
            .zip(keeps_direction)
            .map(|(&(u, v), keeps)| if keeps { (u, v) } else { (v, u) });
        Some(Bipartite {
            vertices: self.f.len(),
            edges: edges.collect(),
            colors,
        })
    }

    /// A colour for each edge, with at most one more than the degree bound (Koster's Lemma 7);
    /// `None` if two edges are parallel. Vizing's fans on split vertices: O(mn) at worst,
    /// near-linear on random graphs.
    pub fn color_simple(&self) -> Option<Vec<u32>> {
        self.as_simple()?.color(&|| false).ok()
    }

    pub(crate) fn as_simple(&self) -> Option<Simple> {
        let mut pairs: Vec<Edge> = self
            .edges
            .iter()
            .map(|&(u, v)| (u.min(v), u.max(v)))
            .collect();
        pairs.sort_unstable();
        if pairs.windows(2).any(|pair| pair[0] == pair[1]) {
            return None;
        }
        // Each vertex deals its edges out to f copies in turn, so that none has more than the
        // degree bound.
        let mut turns = Vec::new();
        let mut vertices = 0;
        for (&f, &degree) in self.f.iter().zip(&self.degrees) {
            let copies = f.min(degree) as usize;
            turns.push((vertices..vertices + copies).cycle());
            vertices += copies;
        }
        let mut next_copy = |vertex: usize| {
            turns[vertex]
                .next()
                .expect("a vertex with an edge has a copy")
        };
        let edges = self
            .edges
            .iter()
            .map(|&(u, v)| (next_copy(u), next_copy(v)));
        Some(Simple {
            vertices,
            edges: edges.collect(),
        })
    }
}
