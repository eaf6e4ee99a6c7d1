//! Each construction meets its guarantee, and the general methods the optimum.

use fastrand::Rng;
use std::collections::HashMap;
use wavelane::Options;
use wavelane::coloring::{Multigraph, fewest_colors, fewest_uncolored};

type Edges = Vec<(usize, usize)>;

fn random_graph(rng: &mut Rng, f: impl Fn(&mut Rng) -> u32, most_edges: usize) -> (Vec<u32>, Edges) {
    let count = rng.usize(2..14);
    let edges = (0..rng.usize(..=most_edges))
        .map(|_| (rng.usize(..count), rng.usize(..count)))
        .filter(|edge| edge.0 != edge.1)
        .collect();
    ((0..count).map(|_| f(rng)).collect(), edges)
}

fn is_proper(f: &[u32], edges: &Edges, colors: impl IntoIterator<Item = Option<u32>>) -> bool {
    let mut seen = HashMap::new();
    let ends = edges.iter().zip(colors).filter_map(|(&(u, v), color)| Some([(u, color?), (v, color?)]));
    ends.flatten().all(|end| *seen.entry(end).and_modify(|count| *count += 1).or_insert(1) <= f[end.0])
}

fn assert_within(f: &[u32], edges: &Edges, colors: Option<Vec<u32>>, most: u32) {
    let colors = colors.unwrap();
    assert!(colors.len() == edges.len() && colors.iter().all(|&color| color < most), "{f:?} {edges:?}");
    assert!(is_proper(f, edges, colors.into_iter().map(Some)), "{f:?} {edges:?}");
}

fn degrees(f: &[u32], edges: &Edges) -> impl Iterator<Item = (u32, u32)> {
    f.iter()
        .enumerate()
        .map(|(vertex, &f)| (edges.iter().filter(|edge| edge.0 == vertex || edge.1 == vertex).count() as u32, f))
}

fn degree_bound(f: &[u32], edges: &Edges) -> u32 {
    degrees(f, edges).map(|(d, f)| d.div_ceil(f)).max().unwrap()
}

#[test]
fn bipartite_graphs_take_the_degree_bound() {
    for mut rng in (0..500).map(Rng::with_seed) {
        let (f, mut edges) = random_graph(&mut rng, |rng| rng.u32(1..4), 300);
        edges.retain(|edge| (edge.0 + edge.1) % 2 == 1);
        assert_within(
            &f,
            &edges,
            Multigraph::new(f.clone(), edges.clone()).unwrap().color_bipartite(),
            degree_bound(&f, &edges),
        );
    }
    assert_eq!(Multigraph::new(vec![1; 3], vec![(0, 1), (1, 2), (2, 0)]).unwrap().color_bipartite(), None);
}

#[test]
fn lemma_12_and_theorem_13() {
    for mut rng in (0..500).map(Rng::with_seed) {
        let (f, edges) = random_graph(&mut rng, |rng| rng.u32(2..6), 300);
        let lemma = degrees(&f, &edges)
            .map(|(d, f)| (d / 2).div_ceil(f / 2).max(d.div_ceil(2).div_ceil(f.div_ceil(2))))
            .max()
            .unwrap();
        assert_within(&f, &edges, Multigraph::new(f.clone(), edges.clone()).unwrap().color_by_orientation(), lemma);
        let even: Vec<u32> = f.iter().map(|f| f / 2 * 2).collect();
        assert_within(
            &even,
            &edges,
            Multigraph::new(even.clone(), edges.clone()).unwrap().color_by_orientation(),
            degree_bound(&even, &edges),
        );
    }
}

#[test]
fn lemma_7() {
    for mut rng in (0..2_000).map(Rng::with_seed) {
        let most_f = rng.u32(1..4);
        let (f, mut edges) = random_graph(&mut rng, |rng| rng.u32(1..=most_f), 300);
        let mut seen = std::collections::HashSet::new();
        edges.retain(|&(u, v)| seen.insert((u.min(v), u.max(v))));
        assert_within(
            &f,
            &edges,
            Multigraph::new(f.clone(), edges.clone()).unwrap().color_simple(),
            degree_bound(&f, &edges) + 1,
        );
    }
    assert_eq!(Multigraph::new(vec![1; 2], vec![(0, 1), (1, 0)]).unwrap().color_simple(), None);
}

/// Five edges at a vertex with f = 2 need three colours, and d / f is only 2.5.
#[test]
fn the_degree_bound_needs_a_ceiling() {
    let star = Multigraph::new(vec![2; 6], (1..6).map(|leaf| (0, leaf)).collect()).unwrap();
    let best = fewest_colors(&star, &Options::default(), &()).unwrap();
    assert_eq!((best.value, best.bound, star.orientation_bound()), (3, 3, Some(3)));
}

#[test]
fn any_multigraph_gets_the_optimum_of_brute_force() {
    for mut rng in (0..150).map(Rng::with_seed) {
        let (f, mut edges) = random_graph(&mut rng, |rng| [1, 1, 1, 3][rng.usize(..4)], 60);
        edges.retain(|edge| edge.0.max(edge.1) < 4);
        edges.truncate(7);
        let graph = Multigraph::new(f.clone(), edges.clone()).unwrap();
        // Colour number `colors` stands for none.
        let uncolored = |colors: u32| {
            let choice = |code: u32| {
                (0..edges.len() as u32)
                    .map(move |at| Some(code / (colors + 1).pow(at) % (colors + 1)).filter(|&color| color < colors))
            };
            let proper = (0..(colors + 1).pow(edges.len() as u32)).filter(|&code| is_proper(&f, &edges, choice(code)));
            proper.map(|code| choice(code).filter(Option::is_none).count() as u64).min().unwrap()
        };
        let partial = fewest_uncolored(&graph, 2, &Options::default(), &()).unwrap();
        assert_eq!([partial.value, partial.bound], [uncolored(2); 2]);
        let full = fewest_colors(&graph, &Options::default(), &()).unwrap();
        assert!(
            full.value == full.bound
                && full.colors.iter().all(|color| color.is_some_and(|color| u64::from(color) < full.value))
        );
        assert!(full.value == 0 || full.value > 5 || uncolored(full.value as u32 - 1) > 0);
        assert!(is_proper(&f, &edges, partial.colors) && is_proper(&f, &edges, full.colors));
    }
}
