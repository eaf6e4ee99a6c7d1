//! The two sides of a bipartite graph, by union-find in which each vertex knows whether it is on
//! the other side from its parent. With path halving that takes O(m log n).

use super::Edge;

/// A vertex in relation to another of its tree.
#[derive(Clone, Copy, PartialEq)]
struct Relation {
    to: usize,
    is_opposite: bool,
}

/// For each vertex, whether it is on the left; `None` if the graph has an odd cycle.
pub(super) fn two_sides(vertices: usize, edges: &[Edge]) -> Option<Vec<bool>> {
    let mut parents: Vec<Relation> = (0..vertices)
        .map(|to| Relation {
            to,
            is_opposite: false,
        })
        .collect();
    for &(u, v) in edges {
        let one = to_root(&mut parents, u);
        let other = to_root(&mut parents, v);
        if one == other {
            return None;
        }
        if one.to != other.to {
            parents[one.to] = Relation {
                to: other.to,
                is_opposite: one.is_opposite == other.is_opposite,
            };
        }
    }
    let sides = (0..vertices).map(|vertex| to_root(&mut parents, vertex).is_opposite);
    Some(sides.collect())
}

fn to_root(parents: &mut [Relation], mut vertex: usize) -> Relation {
    let mut is_opposite = false;
    while parents[vertex].to != vertex {
        let parent = parents[vertex];
        let grandparent = parents[parent.to];
        let shortcut = Relation {
            to: grandparent.to,
            is_opposite: parent.is_opposite ^ grandparent.is_opposite,
        };
        parents[vertex] = shortcut;
        is_opposite ^= shortcut.is_opposite;
        vertex = shortcut.to;
    }
    Relation {
        to: vertex,
        is_opposite,
    }
}
