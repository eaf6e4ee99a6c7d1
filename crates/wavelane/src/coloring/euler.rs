//! Orientation along Euler tours.

/// For each edge, whether it keeps its direction, so that in- and out-degree differ by at most 1 everywhere.
pub(crate) fn orient(vertices: usize, edges: &[(usize, usize)]) -> Vec<bool> {
    // Half-edges are paired at each vertex; following the pairs splits the graph into trails and tours.
    let mut partner = vec![None; 2 * edges.len()];
    let mut waiting: Vec<Option<u32>> = vec![None; vertices];
    for (half, vertex) in (0..).zip(edges.iter().flat_map(|&(u, v)| [u, v])) {
        match waiting[vertex].take() {
            Some(other) => (partner[half as usize], partner[other as usize]) = (Some(other), Some(half)),
            None => waiting[vertex] = Some(half),
        }
    }
    let mut forward = vec![None; edges.len()];
    for start in waiting.into_iter().flatten().chain((0..edges.len() as u32).map(|edge| 2 * edge)) {
        let mut next = Some(start);
        while let Some(half) = next.map(|half| half as usize).filter(|half| forward[half / 2].is_none()) {
            forward[half / 2] = Some(half % 2 == 0);
            next = partner[half ^ 1];
        }
    }
    forward.into_iter().flatten().collect()
}
