//! Each construction meets its guarantee, and the general methods the optimum.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use std::collections::HashMap;
use std::ops::Range;
use wavelane::Options;
use wavelane::coloring::{Multigraph, fewest_colors, fewest_uncolored};

use crate::strategies::for_all;

type Edges = Vec<(usize, usize)>;

/// For each vertex its f, and the edges.
fn graphs(
    vertices: Range<usize>,
    f: impl Strategy<Value = u32>,
    most_edges: usize,
) -> impl Strategy<Value = (Vec<u32>, Edges)> {
    (vec(f, vertices), vec(any::<[Index; 2]>(), 0..=most_edges)).prop_map(|(f, ends)| {
        let edges = ends
            .iter()
            .map(|[u, v]| (u.index(f.len()), v.index(f.len())))
            .filter(|(u, v)| u != v)
            .collect();
        (f, edges)
    })
}

fn is_proper(f: &[u32], edges: &Edges, colors: impl IntoIterator<Item = Option<u32>>) -> bool {
    let mut seen = HashMap::new();
    let ends = edges
        .iter()
        .zip(colors)
        .filter_map(|(&(u, v), color)| Some([(u, color?), (v, color?)]));
    ends.flatten()
        .all(|end| *seen.entry(end).and_modify(|count| *count += 1).or_insert(1) <= f[end.0])
}

fn assert_within(f: &[u32], edges: &Edges, colors: Option<Vec<u32>>, most: u32) {
    let colors = colors.unwrap();
    assert!(
        colors.len() == edges.len() && colors.iter().all(|&color| color < most),
        "{f:?} {edges:?}"
    );
    assert!(
        is_proper(f, edges, colors.into_iter().map(Some)),
        "{f:?} {edges:?}"
    );
}

fn degrees(f: &[u32], edges: &Edges) -> impl Iterator<Item = (u32, u32)> {
    f.iter().enumerate().map(|(vertex, &f)| {
        (
            edges
                .iter()
                .filter(|edge| edge.0 == vertex || edge.1 == vertex)
                .count() as u32,
            f,
        )
    })
}

fn degree_bound(f: &[u32], edges: &Edges) -> u32 {
    degrees(f, edges).map(|(d, f)| d.div_ceil(f)).max().unwrap()
}

#[test]
fn bipartite_graphs_take_the_degree_bound() {
    for_all(500, graphs(2..14, 1..4_u32, 300), |(f, mut edges)| {
        edges.retain(|edge| (edge.0 + edge.1) % 2 == 1);
        assert_within(
            &f,
            &edges,
            Multigraph::new(f.clone(), edges.clone())
                .unwrap()
                .color_bipartite(),
            degree_bound(&f, &edges),
        );
    });
    assert_eq!(
        Multigraph::new(vec![1; 3], vec![(0, 1), (1, 2), (2, 0)])
            .unwrap()
            .color_bipartite(),
        None
    );
}

#[test]
fn lemma_12_and_theorem_13() {
    for_all(500, graphs(2..14, 2..6_u32, 300), |(f, edges)| {
        let lemma = degrees(&f, &edges)
            .map(|(d, f)| {
                (d / 2)
                    .div_ceil(f / 2)
                    .max(d.div_ceil(2).div_ceil(f.div_ceil(2)))
            })
            .max()
            .unwrap();
        assert_within(
            &f,
            &edges,
            Multigraph::new(f.clone(), edges.clone())
                .unwrap()
                .color_by_orientation(),
            lemma,
        );
        let even: Vec<u32> = f.iter().map(|f| f / 2 * 2).collect();
        assert_within(
            &even,
            &edges,
            Multigraph::new(even.clone(), edges.clone())
                .unwrap()
                .color_by_orientation(),
            degree_bound(&even, &edges),
        );
    });
}

#[test]
fn lemma_7() {
    for_all(
        2_000,
        (1..4_u32).prop_flat_map(|most| graphs(2..14, 1..=most, 300)),
        |(f, mut edges)| {
            let mut seen = std::collections::HashSet::new();
            edges.retain(|&(u, v)| seen.insert((u.min(v), u.max(v))));
            assert_within(
                &f,
                &edges,
                Multigraph::new(f.clone(), edges.clone())
                    .unwrap()
                    .color_simple(),
                degree_bound(&f, &edges) + 1,
            );
        },
    );
    assert_eq!(
        Multigraph::new(vec![1; 2], vec![(0, 1), (1, 0)])
            .unwrap()
            .color_simple(),
        None
    );
}

/// Five edges at a vertex with f = 2 need three colours, and d / f is only 2.5.
#[test]
fn the_degree_bound_needs_a_ceiling() {
    let star = Multigraph::new(vec![2; 6], (1..6).map(|leaf| (0, leaf)).collect()).unwrap();
    let best = fewest_colors(&star, &Options::default(), &()).unwrap();
    assert_eq!(
        (best.value, best.bound, star.orientation_bound()),
        (3, 3, Some(3))
    );
}

#[test]
fn any_multigraph_gets_the_optimum_of_brute_force() {
    for_all(
        150,
        graphs(2..5, select(&[1, 1, 1, 3][..]), 10),
        |(f, mut edges)| {
            edges.truncate(7);
            let graph = Multigraph::new(f.clone(), edges.clone()).unwrap();
            // Colour number `colors` stands for none.
            let uncolored = |colors: u32| {
                let choice = |code: u32| {
                    (0..edges.len() as u32).map(move |at| {
                        Some(code / (colors + 1).pow(at) % (colors + 1))
                            .filter(|&color| color < colors)
                    })
                };
                let proper = (0..(colors + 1).pow(edges.len() as u32))
                    .filter(|&code| is_proper(&f, &edges, choice(code)));
                proper
                    .map(|code| choice(code).filter(Option::is_none).count() as u64)
                    .min()
                    .unwrap()
            };
            let partial = fewest_uncolored(&graph, 2, &Options::default(), &()).unwrap();
            assert_eq!([partial.value, partial.bound], [uncolored(2); 2]);
            let full = fewest_colors(&graph, &Options::default(), &()).unwrap();
            assert!(
                full.value == full.bound
                    && full
                        .colors
                        .iter()
                        .all(|color| color.is_some_and(|color| u64::from(color) < full.value))
            );
            assert!(full.value == 0 || full.value > 5 || uncolored(full.value as u32 - 1) > 0);
            assert!(is_proper(&f, &edges, partial.colors) && is_proper(&f, &edges, full.colors));
        },
    );
}
