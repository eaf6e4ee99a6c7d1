//! Gomory-Hu trees by Gusfield's method, on Dinic's maximum flow.

/// The most edge visits spent on one tree.
const MOST_WORK: u64 = 300_000_000;

struct Network {
    /// Edge e ^ 1 is edge e backwards. Each has its head and its capacity.
    edges: Vec<(usize, i64)>,
    leaving: Vec<Vec<usize>>,
    room: Vec<i64>,
    level: Vec<u32>,
    tried: Vec<usize>,
    work: u64,
}

impl Network {
    /// The maximum flow. Afterwards the vertices with a level are the source's side of a minimum cut.
    fn max_flow(&mut self, source: usize, sink: usize) -> i64 {
        self.room.iter_mut().zip(&self.edges).for_each(|(room, edge)| *room = edge.1);
        let mut flow = 0;
        loop {
            self.work += self.edges.len() as u64;
            self.level.fill(0);
            self.level[source] = 1;
            let mut queue = std::collections::VecDeque::from([source]);
            while let Some(vertex) = queue.pop_front().filter(|_| self.level[sink] == 0) {
                for &edge in self.leaving[vertex].iter().filter(|&&edge| self.room[edge] > 0) {
                    let head = self.edges[edge].0;
                    if self.level[head] == 0 {
                        self.level[head] = self.level[vertex] + 1;
                        queue.push_back(head);
                    }
                }
            }
            if self.level[sink] == 0 {
                return flow;
            }
            self.tried.fill(0);
            flow += self.block(source, sink);
        }
    }

    /// Saturates every shortest path.
    fn block(&mut self, source: usize, sink: usize) -> i64 {
        let (mut path, mut flow) = (Vec::<usize>::new(), 0);
        loop {
            let vertex = path.last().map_or(source, |&edge| self.edges[edge].0);
            if vertex == sink {
                let amount = path.iter().map(|&edge| self.room[edge]).min().unwrap_or(0);
                for edge in path.drain(..) {
                    self.room[edge] -= amount;
                    self.room[edge ^ 1] += amount;
                }
                flow += amount;
            } else if let Some(&edge) = self.leaving[vertex].get(self.tried[vertex]) {
                if self.room[edge] > 0 && self.level[self.edges[edge].0] == self.level[vertex] + 1 {
                    path.push(edge);
                } else {
                    self.tried[vertex] += 1;
                }
            } else if path.pop().is_some() {
                self.level[vertex] = 0;
            } else {
                return flow;
            }
        }
    }
}

/// For the vertices `0..root`, the parent and the weight of the edge to it, in a Gomory-Hu tree of the graph on
/// `0..=root`. `None` if the graph is too large or the run is stopped.
pub(super) fn cut_tree(
    root: usize,
    edges: impl Iterator<Item = (usize, usize, i64)>,
    stop: &dyn Fn() -> bool,
) -> Option<Vec<(usize, i64)>> {
    let mut leaving = vec![Vec::new(); root + 1];
    let mut both_ways = Vec::new();
    for (one, other, weight) in edges.filter(|edge| edge.2 > 0) {
        leaving[one].push(both_ways.len());
        leaving[other].push(both_ways.len() + 1);
        both_ways.extend([(other, weight), (one, weight)]);
    }
    if root as u64 * (both_ways.len() + root) as u64 > MOST_WORK / 2 {
        return None;
    }
    let (room, level, tried) = (vec![0; both_ways.len()], vec![0; root + 1], vec![0; root + 1]);
    let mut network = Network { edges: both_ways, leaving, room, level, tried, work: 0 };
    let mut tree = vec![(root, 0); root];
    for source in 0..root {
        if network.work > MOST_WORK || (network.work > MOST_WORK / 100 && stop()) {
            return None;
        }
        let sink = tree[source].0;
        let flow = network.max_flow(source, sink);
        let with_source = |vertex: usize| network.level[vertex] > 0;
        tree[source].1 = flow;
        for (vertex, edge) in tree.iter_mut().enumerate() {
            if vertex != source && edge.0 == sink && with_source(vertex) {
                edge.0 = source;
            }
        }
        if sink != root && with_source(tree[sink].0) {
            tree[source] = std::mem::replace(&mut tree[sink], (source, flow));
        }
    }
    Some(tree)
}
