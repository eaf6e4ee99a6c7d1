//! f-edge-colouring of multigraphs: each vertex `v` may see each colour on at most `f(v)` of its edges.
//!
//! Colours count from 0. The three constructions meet their guarantees in near-linear time; [`fewest_colors`] and
//! [`fewest_uncolored`] take any multigraph and give a bound with their answer.
//!
//! ```
//! use wavelane::coloring::Multigraph;
//!
//! // A triangle with doubled edges, whose vertices may see each colour twice.
//! let graph = Multigraph::new(vec![2, 2, 2], vec![(0, 1), (0, 1), (1, 2), (1, 2), (0, 2), (0, 2)])?;
//! let colors = graph.color_by_orientation().expect("every f is at least 2");
//! assert_eq!(colors.iter().max(), Some(&1));
//! # Ok::<(), wavelane::InputError>(())
//! ```

mod bipartite;
mod euler;
mod fewest;
mod vizing;

pub(crate) use bipartite::color_evenly;
pub(crate) use euler::orient;
pub use fewest::{Coloring, fewest_colors, fewest_uncolored};

use crate::error::{Fault, InputError};

/// A multigraph without loops, and for each vertex how often it may see one colour.
#[derive(Clone, Debug)]
pub struct Multigraph {
    f: Vec<u32>,
    edges: Vec<(usize, usize)>,
    degrees: Vec<u32>,
}

impl Multigraph {
    /// The graph on the vertices `0..f.len()` with these edges.
    ///
    /// # Errors
    /// An `f` of 0, a loop, or an end that is not a vertex.
    pub fn new(f: Vec<u32>, edges: Vec<(usize, usize)>) -> Result<Self, InputError> {
        if let Some(vertex) = f.iter().position(|&f| f == 0) {
            return Err(Fault::new(format!("vertex {vertex}"), "its f is 0", "Give at least 1.").into());
        }
        let mut degrees = vec![0; f.len()];
        for (index, &(u, v)) in edges.iter().enumerate() {
            if u == v || u.max(v) >= f.len() {
                let cause = "it is a loop, or one of its ends is not a vertex";
                return Err(Fault::new(format!("edge {index}"), cause, "Join two different vertices.").into());
            }
            degrees[u] += 1;
            degrees[v] += 1;
        }
        Ok(Self { f, edges, degrees })
    }

    /// The largest `ceil(d(v) / f(v))`. No colouring has fewer colours.
    pub fn degree_bound(&self) -> u32 {
        self.degrees.iter().zip(&self.f).map(|(degree, &f)| degree.div_ceil(f)).max().unwrap_or(0)
    }

    /// A colour for each edge, with [`degree_bound`](Self::degree_bound) colours; `None` unless the graph is
    /// bipartite. König's theorem on split vertices, in expected O(m log m).
    pub fn color_bipartite(&self) -> Option<Vec<u32>> {
        self.color_bipartite_until(&|| false)
    }

    pub(crate) fn color_bipartite_until(&self, stop: &dyn Fn() -> bool) -> Option<Vec<u32>> {
        let left = bipartite::sides(self.f.len(), &self.edges)?;
        let edges: Vec<_> = self.edges.iter().map(|&(u, v)| if left[u] { (u, v) } else { (v, u) }).collect();
        color_evenly(self.f.len(), &edges, self.degree_bound(), stop)
    }

    /// The colours that [`color_by_orientation`](Self::color_by_orientation) needs at most (Koster's Lemma 12);
    /// `None` if a vertex with edges has `f` = 1. Where every `f` is even it equals the degree bound (Theorem 13).
    pub fn orientation_bound(&self) -> Option<u32> {
        let mut used = self.degrees.iter().zip(&self.f).filter(|(degree, _)| **degree > 0);
        used.try_fold(0, |most: u32, (&d, &f)| {
            (f >= 2).then(|| most.max((d / 2).div_ceil(f / 2)).max(d.div_ceil(2).div_ceil(f.div_ceil(2))))
        })
    }

    /// A colour for each edge, within [`orientation_bound`](Self::orientation_bound), in expected O(m log m).
    ///
    /// Oriented along Euler tours, a vertex's edges in and edges out form the two sides of a bipartite graph.
    pub fn color_by_orientation(&self) -> Option<Vec<u32>> {
        self.color_by_orientation_until(&|| false)
    }

    pub(crate) fn color_by_orientation_until(&self, stop: &dyn Fn() -> bool) -> Option<Vec<u32>> {
        let colors = self.orientation_bound()?;
        let forward = orient(self.f.len(), &self.edges);
        let edges: Vec<_> =
            self.edges.iter().zip(forward).map(|(&(u, v), ahead)| if ahead { (u, v) } else { (v, u) }).collect();
        color_evenly(self.f.len(), &edges, colors, stop)
    }

    /// A colour for each edge, with at most one more than the degree bound (Koster's Lemma 7); `None` if two edges
    /// are parallel. Vizing's fans on split vertices: O(mn) at worst, near-linear on random graphs.
    pub fn color_simple(&self) -> Option<Vec<u32>> {
        self.color_simple_until(&|| false)
    }

    pub(crate) fn color_simple_until(&self, stop: &dyn Fn() -> bool) -> Option<Vec<u32>> {
        let mut pairs: Vec<_> = self.edges.iter().map(|&(u, v)| (u.min(v), u.max(v))).collect();
        pairs.sort_unstable();
        if pairs.windows(2).any(|pair| pair[0] == pair[1]) {
            return None;
        }
        // Each vertex deals its edges out to f copies, so that none has more than the degree bound.
        let (mut hands, mut copies) = (Vec::new(), 0);
        for (&f, &degree) in self.f.iter().zip(&self.degrees) {
            hands.push((copies..copies + f.min(degree) as usize).cycle());
            copies += f.min(degree) as usize;
        }
        let mut copy_of = |vertex: usize| hands[vertex].next().expect("a vertex with an edge has a copy");
        let edges: Vec<_> = self.edges.iter().map(|&(u, v)| (copy_of(u), copy_of(v))).collect();
        vizing::color(copies, &edges, stop)
    }
}
