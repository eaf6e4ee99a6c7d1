//! Orientation along Euler tours, in linear time.
//!
//! Edge `e` has the halves `2e` and `2e + 1`, one at each end. The halves at a vertex are paired.
//! Following the pairs splits the graph into trails and tours, and each of those leaves a vertex as
//! often as it enters, except at its ends.

use super::Edge;

/// For each edge, whether it keeps its direction, so that in- and out-degree differ by at most 1
/// everywhere.
pub(crate) fn orient(vertices: usize, edges: &[Edge]) -> Vec<bool> {
    let mut partner: Vec<Option<u32>> = vec![None; 2 * edges.len()];
    let mut unpaired: Vec<Option<u32>> = vec![None; vertices];
    let ends = edges.iter().flat_map(|&(u, v)| [u, v]);
    for (half, vertex) in (0..).zip(ends) {
        if let Some(other) = unpaired[vertex].take() {
            partner[half as usize] = Some(other);
            partner[other as usize] = Some(half);
        } else {
            unpaired[vertex] = Some(half);
        }
    }

    let mut keeps_direction = vec![false; edges.len()];
    let mut is_oriented = vec![false; edges.len()];
    // The trails come first, each from one of its ends. All other edges lie on tours.
    let trail_starts = unpaired.into_iter().flatten();
    let tour_starts = (0..edges.len() as u32).map(|edge| 2 * edge);
    for start in trail_starts.chain(tour_starts) {
        let mut next = Some(start);
        while let Some(half) = next {
            let edge = half as usize / 2;
            if is_oriented[edge] {
                break;
            }
            is_oriented[edge] = true;
            keeps_direction[edge] = half % 2 == 0;
            let far_half = half ^ 1;
            next = partner[far_half as usize];
        }
    }
    keeps_direction
}
