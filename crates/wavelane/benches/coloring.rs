//! The colouring constructions on random graphs of 100,000, 1,000,000 and 2,000,000 edges. Only the
//! first fits in the cache, so the last step shows the growth of the method itself.

use std::collections::HashSet;
use std::time::Instant;
use wavelane::coloring::Multigraph;

/// A simple bipartite graph of average degree 60, which every construction takes.
fn graph(edges: usize) -> Multigraph {
    let (mut rng, side, mut seen) = (fastrand::Rng::with_seed(1), edges / 60, HashSet::new());
    let f = (0..2 * side).map(|_| rng.u32(2..5)).collect();
    let pairs = std::iter::repeat_with(|| (rng.usize(..side), side + rng.usize(..side)))
        .filter(|&pair| seen.insert(pair));
    Multigraph::new(f, pairs.take(edges).collect()).expect("the graph is valid")
}

fn main() {
    let graphs = [100_000, 1_000_000, 2_000_000].map(graph);
    let methods = [
        Multigraph::color_bipartite,
        Multigraph::color_by_orientation,
        Multigraph::color_simple,
    ];
    println!("| Construction | 100,000 edges (s) | 1,000,000 (s) | 2,000,000 (s) |");
    println!("| --- | --- | --- | --- |");
    for (name, method) in ["bipartite", "by orientation", "simple"]
        .into_iter()
        .zip(methods)
    {
        let [small, large, double] = graphs.each_ref().map(|graph| {
            let time = |_| {
                let started = Instant::now();
                assert!(method(graph).is_some());
                started.elapsed().as_secs_f64()
            };
            (0..3).map(time).fold(f64::MAX, f64::min)
        });
        println!("| {name} | {small:.3} | {large:.3} | {double:.3} |");
    }
}
