//! The statements of Koster's paper, and the corrections to it. `docs/paper.md` is the index.

use proptest::prelude::Strategy;
use proptest::sample::select;
use serde_json::{Value, json};
use wavelane::Objective::{Blocking, Converters, Wavelengths};
use wavelane::coloring::{Multigraph, fewest_colors};
use wavelane::{Certificate, Options};

use crate::networks::{
    OBJECTIVES, bounds, instance, optimum, petersen, ring, solve, star, triangle,
};
use crate::random::Network;
use crate::strategies::{Family, Tally, for_all, full_stars};

fn plain_networks(most_hops: usize) -> impl Strategy<Value = Network> {
    let sizes = Family {
        nodes: 4..8,
        extra_links: 0..4,
        wavelengths: 2..5,
        most_fibers: 3,
        ..Family::default()
    };
    Family {
        rules: false,
        lightpaths: 40..=40,
        most_hops,
        ..sizes
    }
    .networks()
}

#[test]
fn lemma_1_and_corollaries_2_and_3() {
    for most_hops in [2, 4] {
        for_all(120, plain_networks(most_hops), |network| {
            let [converters, blocked] = [Converters, Blocking]
                .map(|objective| optimum(&network.written(), objective).unwrap());
            assert!(converters >= blocked && (converters == 0) == (blocked == 0));
            assert!(most_hops > 2 || converters == blocked);
        });
    }
}

#[test]
fn lemma_4_the_conflict_graph() {
    let graph = wavelane::export::dimacs(&instance(&ring(5, 2, 2))).unwrap();
    assert!(
        graph.ends_with("p edge 5 5\ne 1 2\ne 2 3\ne 3 4\ne 1 5\ne 4 5\n"),
        "{graph}"
    );
    assert_eq!(
        [2, 3].map(|wavelengths| optimum(&ring(5, 2, wavelengths), Converters)),
        [Some(1), Some(0)]
    );
}

#[test]
fn theorem_6_and_lemma_8_on_simple_link_graphs() {
    for_all(
        60,
        full_stars(5..6, 2..4, 1),
        |(wavelengths, f, mut edges)| {
            let mut seen = std::collections::HashSet::new();
            edges.retain(|&(u, v, _)| seen.insert((u.min(v), u.max(v))));
            let converters = optimum(&star(wavelengths, &f, &edges), Converters).unwrap();
            let graph =
                Multigraph::new(f, edges.iter().map(|edge| (edge.0, edge.1)).collect()).unwrap();
            assert_eq!(
                converters == 0,
                fewest_colors(&graph, &Options::default(), &())
                    .unwrap()
                    .value
                    <= wavelengths.into()
            );
            // The smallest last class among all proper colourings with one colour more.
            let color = |code: u32, edge: usize| {
                code / (wavelengths + 1).pow(edge as u32) % (wavelengths + 1)
            };
            let touch = |a: usize, b: usize| {
                [edges[a].0, edges[a].1]
                    .iter()
                    .any(|&end| end == edges[b].0 || end == edges[b].1)
            };
            let proper = |&code: &u32| {
                (0..edges.len())
                    .all(|a| (0..a).all(|b| !touch(a, b) || color(code, a) != color(code, b)))
            };
            let last_class = |code| {
                (0..edges.len())
                    .filter(|&edge| color(code, edge) == wavelengths)
                    .count() as u64
            };
            assert_eq!(
                (0..(wavelengths + 1).pow(edges.len() as u32))
                    .filter(proper)
                    .map(last_class)
                    .min(),
                Some(converters)
            );
        },
    );
}

/// The lightpaths inside each set of links, and what its fibers can pass.
fn sets(wavelengths: u32, f: &[u32], edges: &[(usize, usize, u32)]) -> Vec<(u32, u32)> {
    let inside = |set: usize| {
        edges
            .iter()
            .filter(|edge| set >> edge.0 & set >> edge.1 & 1 == 1)
            .count() as u32
    };
    let fibers = |set: usize| {
        (0..f.len())
            .filter(|link| set >> link & 1 == 1)
            .map(|link| f[link])
            .sum::<u32>()
    };
    (0..1 << f.len())
        .map(|set| (inside(set), wavelengths * (fibers(set) / 2)))
        .collect()
}

/// From nine links up, the library finds the best set by odd cuts.
#[test]
fn theorem_9_equals_enumeration_and_the_lp_equals_the_best_disjoint_family() {
    let several = Tally::default();
    for_all(
        150,
        full_stars(3..13, 2..9, 3),
        |(wavelengths, f, edges)| {
            let excess: Vec<u64> = sets(wavelengths, &f, &edges)
                .iter()
                .map(|set| set.0.saturating_sub(set.1).into())
                .collect();
            let mut family = excess.clone();
            for set in 1..excess.len() {
                let parts = std::iter::successors(Some(set), |&part| {
                    Some((part - 1) & set).filter(|&part| part > 0)
                });
                family[set] = parts
                    .map(|part| excess[part] + family[set ^ part])
                    .max()
                    .unwrap();
            }
            let (found, single, best) = (
                bounds(&star(wavelengths, &f, &edges)),
                *excess.iter().max().unwrap(),
                family[family.len() - 1],
            );
            assert_eq!(
                (found.single_sets, found.stars, found.lp, found.exact),
                (single, best, Some(best as f64), true),
                "{f:?} {edges:?}"
            );
            several.add_if(best > single);
        },
    );
    several.assert_above(5);
}

#[test]
fn proposition_10() {
    for_all(100, full_stars(6..7, 6..7, 3), |(_, f, edges)| {
        for (set, (inside, capacity)) in sets(6, &f, &edges)
            .into_iter()
            .enumerate()
            .filter(|set| set.0.count_ones() >= 3)
        {
            let k = (0..f.len())
                .filter(|link| set >> link & 1 == 1)
                .map(|link| f[link])
                .min()
                .unwrap();
            assert!(inside * (3 * k - 1) <= 3 * k * capacity);
        }
    });
    let set = &bounds(&triangle(40)).nodes[0].sets[0];
    assert_eq!((set.lightpaths, set.capacity), (60, 40));
}

#[test]
fn theorem_11_with_unequal_spectra_and_fixed_channels() {
    let line =
        |links: Value, paths: Value| json!({"wavelengths": 2, "links": links, "lightpaths": paths});
    let links = json!([
        {"from": "A", "to": "B", "spectra": ["1"]},
        {"from": "B", "to": "C", "spectra": ["2"]},
        {"from": "C", "to": "D", "spectra": ["1"]},
    ]);
    let unequal = line(links, json!([{"route": ["A", "B", "C", "D"]}]));
    assert_eq!(
        (
            bounds(&unequal).stars,
            OBJECTIVES.map(|objective| optimum(&unequal, objective))
        ),
        (2, [Some(2), Some(1), None, None, Some(6)])
    );
    let paths = json!([
        {"route": ["A", "B"], "fixed": 1},
        {"route": ["B", "C"], "fixed": 2},
        {"route": ["A", "B", "C"]},
    ]);
    let fixed = line(
        json!([{"from": "A", "to": "B"}, {"from": "B", "to": "C"}]),
        paths,
    );
    assert_eq!(
        (bounds(&fixed).stars, optimum(&fixed, Converters)),
        (1, Some(1))
    );
}

/// Two hubs share a link, and one lightpath passes through the overfull triangle of each.
#[test]
fn theorem_14_adds_stars_and_theorem_15_does_not() {
    let links = [["X", "Y"], ["X", "a"], ["X", "b"], ["Y", "c"], ["Y", "d"]]
        .map(|[from, to]| json!({"from": from, "to": to}));
    let routes: [&[&str]; 4] = [
        &["a", "X", "Y", "c"],
        &["b", "X", "Y", "d"],
        &["a", "X", "b"],
        &["c", "Y", "d"],
    ];
    let network = json!({
        "wavelengths": 2,
        "links": links,
        "lightpaths": routes.map(|route| json!({"route": route})),
    });
    assert_eq!(
        (
            bounds(&network).stars,
            optimum(&network, Converters),
            optimum(&network, Blocking)
        ),
        (2, Some(2), Some(1))
    );
}

#[test]
fn theorem_16_is_false_as_printed() {
    let mut edges: Vec<_> = [0, 3]
        .iter()
        .flat_map(|&k| [(k, k + 1, 20), (k + 1, k + 2, 20), (k, k + 2, 20)])
        .collect();
    let figures = |edges: &[_]| {
        let (network, found) = (star(40, &[1; 6], edges), bounds(&star(40, &[1; 6], edges)));
        (
            found.single_sets,
            found.stars,
            found.lp,
            optimum(&network, Converters),
        )
    };
    assert_eq!(figures(&edges), (20, 40, Some(40.0), Some(40)));
    (edges[0].2, edges[3].2) = (19, 19);
    edges.push((0, 3, 1));
    assert_eq!(figures(&edges), (19, 38, Some(38.0), Some(38)));
}

#[test]
fn proposition_18_the_lp_is_at_least_the_sum_of_the_stars() {
    for_all(120, plain_networks(4), |network| {
        let found = bounds(&network.written());
        let star_lp = |node: usize| {
            let turns = network
                .paths
                .iter()
                .flat_map(|path| path.hops.windows(2))
                .filter(|turn| network.head(turn[0]) == node);
            let fibers: Vec<u32> = network
                .links
                .iter()
                .map(|link| link.fibers.len() as u32)
                .collect();
            bounds(&star(
                network.wavelengths as u32,
                &fibers,
                &turns
                    .map(|turn| (turn[0].0, turn[1].0, 1))
                    .collect::<Vec<_>>(),
            ))
            .lp
            .unwrap()
        };
        let stars: f64 = (0..network.caps.len()).map(star_lp).sum();
        let chain = [
            found.greedy as f64,
            found.single_sets as f64,
            found.stars as f64,
            stars,
            found.lp.unwrap(),
        ];
        assert!(
            chain.is_sorted()
                && chain[4] <= optimum(&network.written(), Converters).unwrap() as f64,
            "{chain:?}"
        );
    });
}

#[test]
fn the_corrected_greedy_finds_sets_but_can_miss_the_best() {
    assert_eq!(bounds(&triangle(40)).greedy, 20);
    let misses = Tally::default();
    for_all(300, full_stars(8..9, 6..7, 3), |(wavelengths, f, edges)| {
        let found = wavelane::bounds(
            &instance(&star(wavelengths, &f, &edges)),
            false,
            &Options::default(),
            &(),
        )
        .unwrap();
        assert!(found.greedy <= found.single_sets);
        misses.add_if(found.greedy < found.single_sets);
    });
    misses.assert_above(0);
}

#[test]
fn the_link_graph_and_the_lp_pass_the_stars_and_the_petersen_graph_passes_both() {
    let five = bounds(&ring(5, 2, 2));
    assert_eq!(
        (five.stars, five.link_graph, five.lp),
        (0, Some(1), Some(1.0))
    );
    let petersen = petersen();
    let plan = solve(&petersen, Converters);
    assert_eq!(
        (bounds(&petersen).lp, plan.value, plan.bound),
        (Some(0.0), 2, 2)
    );
    assert!(matches!(plan.certificate, Some(Certificate::Sat(_))));
    assert!(
        wavelane::verify(&instance(&petersen), &plan)
            .unwrap()
            .bound_checked
    );
    assert_eq!(optimum(&petersen, Wavelengths), Some(4));
}

#[test]
fn lines_even_spiders_and_directed_spiders_need_no_search() {
    let sizes = Family {
        nodes: 16..17,
        extra_links: 0..1,
        wavelengths: 1..8,
        most_fibers: 3,
        ..Family::default()
    };
    let family = Family {
        rules: false,
        lightpaths: 200..=200,
        most_hops: 6,
        ..sizes
    };
    let shapes = (
        select(&["line", "even", "directed"][..]),
        3..6_usize,
        1..4_usize,
    );
    for_all(
        240,
        (shapes, family.topologies(), family.attempts()),
        |((kind, legs, length), mut network, attempts)| {
            network.links.truncate(if kind == "line" {
                2 * length
            } else {
                legs * length
            });
            network.caps.truncate(network.links.len() + 1);
            for (index, link) in network.links.iter_mut().enumerate() {
                link.ends = [if index % length == 0 { 0 } else { index }, index + 1];
                link.fibers = link.fibers.repeat(if kind == "even" { 2 } else { 1 });
            }
            network.directed = kind == "directed";
            network.fill(&attempts, 200);
            if network.paths.is_empty() {
                return;
            }
            for plan in OBJECTIVES.map(|objective| solve(&network.written(), objective)) {
                assert!(
                    plan.construction.is_some() && plan.value == plan.bound,
                    "{}",
                    network.written()
                );
                assert!(plan.lightpaths.iter().all(|entry| entry.converters() == 0));
                assert!(
                    plan.lightpaths
                        .iter()
                        .all(|entry| entry.wavelengths.is_some())
                );
            }
        },
    );
}

#[test]
fn a_hub_of_200_links_is_bounded_and_solved() {
    let mut edges: Vec<_> = (0..66)
        .flat_map(|k| {
            [
                (3 * k, 3 * k + 1, 9),
                (3 * k + 1, 3 * k + 2, 10),
                (3 * k, 3 * k + 2, 10),
            ]
        })
        .collect();
    edges.extend((0..66).map(|k| (3 * k + 1, 3 * k + 3, 1)));
    let network = star(20, &[1; 200], &edges);
    let found = wavelane::bounds(&instance(&network), false, &Options::default(), &()).unwrap();
    assert_eq!(
        (found.single_sets, found.stars, found.exact),
        (9, 66 * 9, false)
    );
    assert_eq!(optimum(&network, Converters), Some(66 * 9));
}
