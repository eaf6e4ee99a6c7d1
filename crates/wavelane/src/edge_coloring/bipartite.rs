//! Edge colouring of bipartite multigraphs, in expected O(m log m).
//!
//! The graph is made regular, then halved along Euler tours while its degree is even (Gabow, 1976).
//! An odd degree loses one perfect matching first, found by the random walk of Goel, Kapralov and
//! Khanna (2010).

use fastrand::Rng;

use super::{Edge, orient};
use crate::budget::{Stop, Stopped, unless};

/// A bipartite graph. The left and the right side each have the vertices `0..vertices`.
pub(crate) struct Bipartite {
    pub vertices: usize,
    /// Each from its left end to its right end.
    pub edges: Vec<Edge>,
    /// The number of colours that it is to get.
    pub colors: u32,
}

impl Bipartite {
    /// A colour for each edge. A vertex of degree d sees each colour at most `ceil(d / colors)`
    /// times.
    pub fn color(&self, stop: Stop) -> Result<Vec<u32>, Stopped> {
        if self.edges.is_empty() {
            return Ok(Vec::new());
        }
        let regular = self.made_regular();
        let mut painter = Painter {
            colors: vec![0; regular.edges.len()],
            rng: Rng::with_seed(1),
            stop,
        };
        painter.paint(regular, 0)?;
        painter.colors.truncate(self.edges.len());
        Ok(painter.colors)
    }

    /// The graph on bins of vertices, with edges added until every degree is the number of colours.
    /// The added edges get the numbers after ours.
    fn made_regular(&self) -> Regular {
        let degree = self.colors as usize;
        let left = Bins::new(
            self.vertices,
            self.edges.iter().map(|&(left, _)| left),
            self.colors,
        );
        let mut right = Bins::new(
            self.vertices,
            self.edges.iter().map(|&(_, right)| right),
            self.colors,
        );
        let size = left.loads.len().max(right.loads.len());
        right.loads.resize(size, 0);

        let mut edges = vec![Listed::default(); size * degree];
        let mut filled = vec![0; size];
        for (number, (&left, &right)) in (0..).zip(left.of_edge.iter().zip(&right.of_edge)) {
            let row = left as usize;
            edges[row * degree + filled[row]] = Listed { right, number };
            filled[row] += 1;
        }
        let gaps = (0..size).flat_map(|row| row * degree + filled[row]..(row + 1) * degree);
        let missing_ends = (0..)
            .zip(right.loads)
            .flat_map(|(bin, load)| std::iter::repeat_n(bin, (self.colors - load) as usize));
        for (number, (gap, right)) in (self.edges.len() as u32..).zip(gaps.zip(missing_ends)) {
            edges[gap] = Listed { right, number };
        }
        Regular { size, edges }
    }
}

/// One side of a graph, with large vertices split and small ones merged.
struct Bins {
    /// For each edge, the bin of its end on this side.
    of_edge: Vec<u32>,
    /// For each bin, the number of its edges.
    loads: Vec<u32>,
}

/// The places in one bin that a vertex has reserved and not yet used.
#[derive(Clone, Copy, Default)]
struct Reservation {
    bin: u32,
    places: u32,
}

impl Bins {
    /// Bins of at most `most` edges, for the edges with these `ends`.
    fn new(vertices: usize, ends: impl Iterator<Item = usize> + Clone, most: u32) -> Self {
        let mut unplaced = vec![0_u32; vertices];
        for vertex in ends.clone() {
            unplaced[vertex] += 1;
        }
        let mut bins = Self {
            of_edge: Vec::new(),
            loads: Vec::new(),
        };
        let mut reservations = vec![Reservation::default(); vertices];
        for vertex in ends {
            let reservation = &mut reservations[vertex];
            if reservation.places == 0 {
                let places = unplaced[vertex].min(most);
                unplaced[vertex] -= places;
                match bins.loads.last_mut() {
                    Some(load) if *load + places <= most => *load += places,
                    _ => bins.loads.push(places),
                }
                *reservation = Reservation {
                    bin: bins.loads.len() as u32 - 1,
                    places,
                };
            }
            reservation.places -= 1;
            bins.of_edge.push(reservation.bin);
        }
        bins
    }
}

/// An edge in the row of its left end.
#[derive(Clone, Copy, Default)]
struct Listed {
    right: u32,
    number: u32,
}

/// A regular bipartite graph with `size` vertices on each side.
struct Regular {
    size: usize,
    /// One row for each left vertex, all of the same length.
    edges: Vec<Listed>,
}

impl Regular {
    fn degree(&self) -> usize {
        self.edges.len() / self.size
    }

    /// For each left vertex, the position in `edges` of its edge in a perfect matching.
    fn perfect_matching(&self, rng: &mut Rng) -> Vec<usize> {
        let degree = self.degree();
        let mut matching = vec![0; self.size];
        let mut last_exit = vec![0; self.size];
        // For each right vertex, the left one that it is matched with.
        let mut mate: Vec<Option<u32>> = vec![None; self.size];
        let mut starts: Vec<u32> = (0..self.size as u32).collect();
        rng.shuffle(&mut starts);
        for start in starts {
            // Walks at random until it meets a right vertex that is free. Remembering only the last
            // exit from each vertex erases the walk's loops.
            let mut next = Some(start);
            while let Some(left) = next {
                let exit = left as usize * degree + rng.usize(..degree);
                last_exit[left as usize] = exit;
                next = mate[self.edges[exit].right as usize];
            }
            // Matches each left vertex of the walk by its exit.
            next = Some(start);
            while let Some(left) = next {
                let exit = last_exit[left as usize];
                matching[left as usize] = exit;
                next = mate[self.edges[exit].right as usize].replace(left);
            }
        }
        matching
    }

    /// The graph without one edge in each row.
    fn without(&self, matching: &[usize]) -> Self {
        let degree = self.degree();
        let mut edges = Vec::with_capacity(self.edges.len() - self.size);
        for (row, &matched) in matching.iter().enumerate() {
            edges.extend_from_slice(&self.edges[row * degree..matched]);
            edges.extend_from_slice(&self.edges[matched + 1..(row + 1) * degree]);
        }
        Self {
            size: self.size,
            edges,
        }
    }

    /// Two regular halves of a graph of even degree.
    fn halves(self) -> [Self; 2] {
        // Neighbours in a row pair up at their left end, so each pair is an edge between two right
        // vertices.
        let pairs = || self.edges.chunks_exact(2);
        let between_right: Vec<Edge> = pairs()
            .map(|pair| (pair[0].right as usize, pair[1].right as usize))
            .collect();
        let mut tails = Vec::with_capacity(between_right.len());
        let mut heads = Vec::with_capacity(between_right.len());
        for (pair, keeps_direction) in pairs().zip(orient(self.size, &between_right)) {
            let (tail, head) = if keeps_direction {
                (pair[0], pair[1])
            } else {
                (pair[1], pair[0])
            };
            tails.push(tail);
            heads.push(head);
        }
        [tails, heads].map(|edges| Self {
            size: self.size,
            edges,
        })
    }
}

struct Painter<'a> {
    /// By the number of the edge.
    colors: Vec<u32>,
    rng: Rng,
    stop: Stop<'a>,
}

impl Painter<'_> {
    /// Colours `graph` with as many colours as its degree, from `first` up.
    fn paint(&mut self, mut graph: Regular, mut first: u32) -> Result<(), Stopped> {
        unless(self.stop)?;
        if graph.degree() % 2 == 1 {
            let matching = graph.perfect_matching(&mut self.rng);
            for &position in &matching {
                self.colors[graph.edges[position].number as usize] = first;
            }
            graph = graph.without(&matching);
            first += 1;
        }
        let half_degree = graph.degree() as u32 / 2;
        if half_degree > 0 {
            let [one, other] = graph.halves();
            self.paint(one, first)?;
            self.paint(other, first + half_degree)?;
        }
        Ok(())
    }
}
