//! Edge colouring of bipartite multigraphs.
//!
//! The graph is made regular, then halved along Euler tours while its degree is even. An odd degree loses one
//! perfect matching first, found by the random walk of Goel, Kapralov and Khanna.

use fastrand::Rng;

const NONE: u32 = u32::MAX;

/// For each vertex, whether it is on the left; `None` if the graph has an odd cycle.
pub(super) fn sides(vertices: usize, edges: &[(usize, usize)]) -> Option<Vec<bool>> {
    // Union-find, in which each vertex knows whether it is on the other side from its parent.
    fn root(parents: &mut [(usize, bool)], mut vertex: usize) -> (usize, bool) {
        let mut opposite = false;
        while parents[vertex].0 != vertex {
            let (parent, flip) = parents[vertex];
            parents[vertex] = (parents[parent].0, flip ^ parents[parent].1);
            opposite ^= parents[vertex].1;
            vertex = parents[vertex].0;
        }
        (vertex, opposite)
    }
    let mut parents: Vec<_> = (0..vertices).map(|vertex| (vertex, false)).collect();
    for &(u, v) in edges {
        let (a, b) = (root(&mut parents, u), root(&mut parents, v));
        if a == b {
            return None;
        }
        if a.0 != b.0 {
            parents[a.0] = (b.0, a.1 == b.1);
        }
    }
    Some((0..vertices).map(|vertex| root(&mut parents, vertex).1).collect())
}

/// Colours edges (left end, right end) with `colors` colours. A vertex of degree d on one side sees each colour
/// at most `ceil(d / colors)` times there. `None` if it was stopped.
pub(crate) fn color_evenly(
    vertices: usize,
    edges: &[(usize, usize)],
    colors: u32,
    stop: &dyn Fn() -> bool,
) -> Option<Vec<u32>> {
    if edges.is_empty() {
        return Some(Vec::new());
    }
    let degree = colors as usize;
    let (left, left_loads) = bins(vertices, edges.iter().map(|edge| edge.0), colors);
    let (right, mut right_loads) = bins(vertices, edges.iter().map(|edge| edge.1), colors);
    let size = left_loads.len().max(right_loads.len());
    right_loads.resize(size, 0);
    // Row l holds the (right end, edge) of left vertex l; padding edges make every degree equal.
    let mut table = vec![(NONE, NONE); size * degree];
    let mut filled = vec![0; size];
    for (edge, (&l, &r)) in (0..).zip(left.iter().zip(&right)) {
        table[l as usize * degree + filled[l as usize]] = (r, edge);
        filled[l as usize] += 1;
    }
    let padding = (0..).zip(right_loads).flat_map(|(r, load)| std::iter::repeat_n(r, (colors - load) as usize));
    table.iter_mut().filter(|entry| entry.0 == NONE).zip(padding).for_each(|(entry, r)| entry.0 = r);
    let mut result = vec![0; edges.len()];
    color_regular(table, size, 0, &mut result, &mut Rng::with_seed(1), stop)?;
    Some(result)
}

/// Splits large vertices and merges small ones into bins of at most `most` edges: each end's bin, and the loads.
fn bins(vertices: usize, ends: impl Iterator<Item = usize> + Clone, most: u32) -> (Vec<u32>, Vec<u32>) {
    let mut left = vec![0_u32; vertices];
    ends.clone().for_each(|vertex| left[vertex] += 1);
    let mut loads: Vec<u32> = Vec::new();
    let mut current = vec![(0, 0); vertices];
    let bin_of = |vertex: usize| {
        if current[vertex].1 == 0 {
            let chunk = left[vertex].min(most);
            left[vertex] -= chunk;
            match loads.last_mut().filter(|load| **load + chunk <= most) {
                Some(load) => *load += chunk,
                None => loads.push(chunk),
            }
            current[vertex] = (loads.len() as u32 - 1, chunk);
        }
        current[vertex].1 -= 1;
        current[vertex].0
    };
    (ends.map(bin_of).collect(), loads)
}

fn color_regular(
    mut table: Vec<(u32, u32)>,
    size: usize,
    mut first: u32,
    result: &mut [u32],
    rng: &mut Rng,
    stop: &dyn Fn() -> bool,
) -> Option<()> {
    if stop() {
        return None;
    }
    let degree = table.len() / size;
    if degree % 2 == 1 {
        for at in perfect_matching(&table, size, rng) {
            if let Some(color) = result.get_mut(table[at].1 as usize) {
                *color = first;
            }
            table[at].0 = NONE;
        }
        table.retain(|entry| entry.0 != NONE);
        first += 1;
    }
    if degree > 1 {
        let [one, other] = halve(table, size);
        color_regular(one, size, first, result, rng, stop)?;
        color_regular(other, size, first + degree as u32 / 2, result, rng, stop)?;
    }
    Some(())
}

/// Positions in `table` of a perfect matching.
fn perfect_matching(table: &[(u32, u32)], size: usize, rng: &mut Rng) -> Vec<usize> {
    let degree = table.len() / size;
    let (mut matched, mut exit, mut owner) = (vec![0; size], vec![0; size], vec![NONE; size]);
    let mut starts: Vec<u32> = (0..size as u32).collect();
    rng.shuffle(&mut starts);
    for start in starts {
        // Remembering only the last exit from each vertex erases the walk's loops.
        let mut left = start;
        while left != NONE {
            exit[left as usize] = left as usize * degree + rng.usize(..degree);
            left = owner[table[exit[left as usize]].0 as usize];
        }
        left = start;
        while left != NONE {
            matched[left as usize] = exit[left as usize];
            left = std::mem::replace(&mut owner[table[exit[left as usize]].0 as usize], left);
        }
    }
    matched
}

/// Two regular halves of a table of even degree.
fn halve(table: Vec<(u32, u32)>, size: usize) -> [Vec<(u32, u32)>; 2] {
    // Neighbours in the table pair up at their left end, so each pair is an edge between two right vertices.
    let pairs: Vec<_> = table.chunks(2).map(|pair| (pair[0].0 as usize, pair[1].0 as usize)).collect();
    let forward = super::orient(size, &pairs);
    [false, true]
        .map(|side| table.chunks(2).zip(&forward).map(|(pair, &ahead)| pair[usize::from(ahead == side)]).collect())
}
