//! Vizing's theorem, constructively: a simple graph's edges in one more colour than its largest degree.

use rustc_hash::FxHashMap;

/// Looking at the clock costs as much as colouring an edge.
const EDGES_BETWEEN_LOOKS: usize = 256;

struct Palette<'a> {
    edges: &'a [(usize, usize)],
    colors: Vec<u32>,
    /// For each vertex, the edge that has each colour there.
    seen: Vec<FxHashMap<u32, u32>>,
    /// For each vertex, a stack that holds every colour up to its degree that it misses, and stale ones.
    missing: Vec<Vec<u32>>,
}

impl Palette<'_> {
    fn edge_at(&self, vertex: usize, color: u32) -> Option<usize> {
        self.seen[vertex].get(&color).map(|&edge| edge as usize)
    }

    fn across(&self, edge: usize, vertex: usize) -> usize {
        self.edges[edge].0 ^ self.edges[edge].1 ^ vertex
    }

    fn missing_at(&mut self, vertex: usize) -> u32 {
        let (seen, missing) = (&self.seen[vertex], &mut self.missing[vertex]);
        while missing.pop_if(|color| seen.contains_key(color)).is_some() {}
        missing[missing.len() - 1]
    }

    fn paint(&mut self, edge: usize, color: u32) {
        self.colors[edge] = color;
        for vertex in <[usize; 2]>::from(self.edges[edge]) {
            self.seen[vertex].insert(color, edge as u32);
        }
    }

    fn strip(&mut self, edge: usize) -> u32 {
        for vertex in <[usize; 2]>::from(self.edges[edge]) {
            self.seen[vertex].remove(&self.colors[edge]);
            self.missing[vertex].push(self.colors[edge]);
        }
        self.colors[edge]
    }

    /// Exchanges two colours along the path that leaves `start` in the first.
    fn exchange(&mut self, start: usize, pair: [u32; 2]) {
        let (mut path, mut vertex) = (Vec::new(), start);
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

/// A colour for each edge; `None` if it was stopped.
pub(super) fn color(vertices: usize, edges: &[(usize, usize)], stop: &dyn Fn() -> bool) -> Option<Vec<u32>> {
    let mut degrees = vec![0; vertices];
    edges.iter().flat_map(|&(u, v)| [u, v]).for_each(|vertex| degrees[vertex] += 1);
    let mut palette = Palette {
        edges,
        colors: vec![0; edges.len()],
        seen: degrees
            .iter()
            .map(|&degree| FxHashMap::with_capacity_and_hasher(degree as usize, Default::default()))
            .collect(),
        missing: degrees.iter().map(|&degree| (0..=degree).rev().collect()).collect(),
    };
    let mut wanted: FxHashMap<u32, usize> = FxHashMap::default();
    for (edge, &(centre, _)) in edges.iter().enumerate() {
        if edge % EDGES_BETWEEN_LOOKS == 0 && stop() {
            return None;
        }
        // Each edge of the fan has the colour that the far end of the one before it misses.
        let (mut fan, spare) = (vec![edge], palette.missing_at(centre));
        wanted.clear();
        let last = loop {
            let leaf = palette.across(fan[fan.len() - 1], centre);
            if palette.edge_at(leaf, spare).is_none() {
                break spare;
            }
            let color = palette.missing_at(leaf);
            let Some(next) = palette.edge_at(centre, color) else { break color };
            if let Some(earlier) = wanted.insert(color, fan.len() - 1) {
                palette.exchange(centre, [color, spare]);
                if palette.edge_at(palette.across(fan[earlier], centre), color).is_none() {
                    fan.truncate(earlier + 1);
                }
                break color;
            }
            fan.push(next);
        };
        for pair in fan.windows(2) {
            let color = palette.strip(pair[1]);
            palette.paint(pair[0], color);
        }
        palette.paint(fan[fan.len() - 1], last);
    }
    Some(palette.colors)
}
