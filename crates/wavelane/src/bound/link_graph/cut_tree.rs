//! Gomory-Hu trees, which hold a minimum cut between every two vertices of a graph. `odd_cuts`
//! finds overfull sets among their subtrees.
//!
//! Gusfield's method (1990) builds one from a maximum flow for each vertex, without contracting the
//! graph. The flows are Dinic's, in O(n²m) each at worst.

use std::collections::VecDeque;

use crate::budget::Stop;

/// The most work spent on one tree, counted as all edges for each breadth-first search.
const MOST_WORK: u64 = 300_000_000;
/// A tree that has taken less than this is finished even if the run is to stop.
const LITTLE_WORK: u64 = MOST_WORK / 100;

pub(super) struct WeightedEdge {
    pub ends: [usize; 2],
    pub weight: i64,
}

/// The edge from a vertex of the tree to its parent. Its weight is that of the cut around the
/// subtree.
#[derive(Clone, Copy)]
struct Branch {
    parent: usize,
    weight: i64,
}

/// A tree on the vertices `0..=root`, with a branch for each but the root.
pub(super) struct CutTree {
    branches: Vec<Branch>,
}

impl CutTree {
    /// The tree of a graph on the vertices `0..=root`. `None` if that is too large or the run is
    /// stopped.
    pub fn new(root: usize, edges: &[WeightedEdge], stop: Stop) -> Option<Self> {
        let mut network = Network::new(root + 1, edges);
        // A flow that is not zero takes two searches at least.
        let least_work = 2 * root as u64 * (network.edges.len() + root) as u64;
        if least_work > MOST_WORK {
            return None;
        }
        let mut branches = vec![
            Branch {
                parent: root,
                weight: 0
            };
            root
        ];
        for source in 0..root {
            if network.work > MOST_WORK || (network.work > LITTLE_WORK && stop()) {
                return None;
            }
            let sink = branches[source].parent;
            let flow = network.max_flow(source, sink);
            branches[source].weight = flow;
            // Siblings on the source's side of the cut move under it.
            for (vertex, branch) in branches.iter_mut().enumerate() {
                if vertex != source && branch.parent == sink && network.is_reached(vertex) {
                    branch.parent = source;
                }
            }
            // If the sink's parent is on that side too, source and sink change places. Only so is
            // each subtree one side of a minimum cut.
            if sink != root && network.is_reached(branches[sink].parent) {
                branches[source] = branches[sink];
                branches[sink] = Branch {
                    parent: source,
                    weight: flow,
                };
            }
        }
        Some(Self { branches })
    }

    /// The weight of the cut around the subtree of a vertex, which is not the root.
    pub fn weight_above(&self, vertex: usize) -> i64 {
        self.branches[vertex].weight
    }

    /// A vertex that is not the root, and its ancestors below the root.
    pub fn path_up_from(&self, vertex: usize) -> impl Iterator<Item = usize> {
        let root = self.branches.len();
        std::iter::successors(Some(vertex), move |&below| {
            let parent = self.branches[below].parent;
            (parent != root).then_some(parent)
        })
    }

    /// For each vertex but the root, the vertices at and below it.
    pub fn subtrees(&self) -> Vec<Vec<usize>> {
        let mut subtrees = vec![Vec::new(); self.branches.len()];
        for vertex in 0..self.branches.len() {
            for above in self.path_up_from(vertex) {
                subtrees[above].push(vertex);
            }
        }
        subtrees
    }
}

/// One direction of an edge. Edge `e ^ 1` is edge `e` backwards.
struct Edge {
    head: usize,
    capacity: i64,
    room: i64,
}

struct Network {
    edges: Vec<Edge>,
    /// For each vertex, its edges.
    leaving: Vec<Vec<usize>>,
    /// For each vertex, its distance from the source along edges that have room, if it is reached.
    level: Vec<Option<u32>>,
    work: u64,
}

impl Network {
    fn new(vertices: usize, weighted: &[WeightedEdge]) -> Self {
        let mut edges = Vec::new();
        let mut leaving = vec![Vec::new(); vertices];
        for edge in weighted.iter().filter(|edge| edge.weight > 0) {
            let [one, other] = edge.ends;
            for (tail, head) in [(one, other), (other, one)] {
                leaving[tail].push(edges.len());
                edges.push(Edge {
                    head,
                    capacity: edge.weight,
                    room: 0,
                });
            }
        }
        Self {
            edges,
            leaving,
            level: vec![None; vertices],
            work: 0,
        }
    }

    /// After a maximum flow, whether a vertex is on the source's side of a minimum cut. The last
    /// search has missed the sink, so it has set the levels afresh and to the end.
    fn is_reached(&self, vertex: usize) -> bool {
        self.level[vertex].is_some()
    }

    fn max_flow(&mut self, source: usize, sink: usize) -> i64 {
        for edge in &mut self.edges {
            edge.room = edge.capacity;
        }
        let mut flow = 0;
        loop {
            self.find_levels(source, sink);
            if !self.is_reached(sink) {
                return flow;
            }
            flow += self.saturate_shortest_paths(source, sink);
        }
    }

    /// A breadth-first search, until it reaches the sink.
    fn find_levels(&mut self, source: usize, sink: usize) {
        self.work += self.edges.len() as u64;
        self.level.fill(None);
        self.level[source] = Some(0);
        let mut queue = VecDeque::from([(source, 0)]);
        while let Some((vertex, level)) = queue.pop_front()
            && !self.is_reached(sink)
        {
            for &edge in &self.leaving[vertex] {
                let Edge { head, room, .. } = self.edges[edge];
                if room > 0 && self.level[head].is_none() {
                    self.level[head] = Some(level + 1);
                    queue.push_back((head, level + 1));
                }
            }
        }
    }

    /// Returns the flow that it adds.
    fn saturate_shortest_paths(&mut self, source: usize, sink: usize) -> i64 {
        // For each vertex, how many of its edges are known to lead nowhere.
        let mut tried = vec![0; self.leaving.len()];
        let mut path: Vec<usize> = Vec::new();
        let mut flow = 0;
        loop {
            let vertex = path.last().map_or(source, |&edge| self.edges[edge].head);
            if vertex == sink {
                flow += self.saturate(&path);
                path.clear();
            } else if let Some(&edge) = self.leaving[vertex].get(tried[vertex]) {
                let Edge { head, room, .. } = self.edges[edge];
                if room > 0 && self.level[head] == Some(path.len() as u32 + 1) {
                    path.push(edge);
                } else {
                    tried[vertex] += 1;
                }
            } else if path.pop().is_some() {
                // A dead end: step back, and let no path enter it again.
                self.level[vertex] = None;
            } else {
                return flow;
            }
        }
    }

    fn saturate(&mut self, path: &[usize]) -> i64 {
        let amount = path
            .iter()
            .map(|&edge| self.edges[edge].room)
            .min()
            .unwrap_or(0);
        for &edge in path {
            self.edges[edge].room -= amount;
            self.edges[edge ^ 1].room += amount;
        }
        amount
    }
}
