//! Reasons for failure, growth, design, advice and generated networks.

use proptest::prelude::any;
use proptest::sample::select;
use serde_json::{Value, json};
use std::collections::BTreeSet;
use wavelane::Objective::{Blocking, Converters};
use wavelane::generate::{self, Settings};
use wavelane::{Instance, Prices, SolveError};

use crate::brute_force;
use crate::networks::{instance, optimum, options, ring, solve, triangle};
use crate::random::Network;
use crate::strategies::{Family, Tally, for_all};

fn mesh(links: &str, demands: Value) -> Value {
    let link = |ends: &str| {
        json!({
            "from": &ends[..1],
            "to": &ends[1..2],
            "km": 10,
            "risks": ends[2..].chars().collect::<Vec<_>>(),
        })
    };
    json!({
        "wavelengths": 2,
        "links": links.split(' ').map(link).collect::<Vec<_>>(),
        "demands": demands,
    })
}

#[test]
fn what_cannot_be_planned_is_named_with_its_cause() {
    let mut capped = triangle(4);
    capped["nodes"] = json!([{"id": "Hub", "converters": 1}]);
    let mut all_capped = ring(7, 3, 3);
    all_capped["nodes"] = (0..7)
        .map(|node| json!({"id": format!("R{node}"), "converters": 0}))
        .collect();
    let protected = |kind: &str| json!([{"id": "d", "from": "A", "to": "E", "protection": kind}]);
    let cases = [
        (ring(5, 3, 2), "its load is 3 lightpaths and its capacity 2"),
        (
            capped,
            "Hub needs at least 2 converters, and its converter cap is 1",
        ),
        (all_capped, "the converter caps at R0"),
        (
            mesh("AB DE", protected("none")),
            "no links lead from A to E",
        ),
        (
            mesh("AB BC AC CE", protected("link")),
            "link C – E is a bridge",
        ),
        (
            mesh("AB BC AC CD DE CE", protected("node")),
            "C is a cut node",
        ),
        (
            mesh("ABx BE ACx CE", protected("link")),
            "has the risk \"x\"",
        ),
        (
            mesh("AB BE", json!([{"from": "A", "to": "E", "max_km": 15}])),
            "max_km is 15",
        ),
        (
            mesh(
                "AE AB BC CE",
                json!([{"from": "A", "to": "E", "max_hops": 2, "protection": "link"}]),
            ),
            "within max_hops 2",
        ),
        (
            mesh(
                "AB AC BC BD CE DE DF EF",
                json!([{"from": "A", "to": "E", "count": 3}, {"from": "B", "to": "F", "count": 2}]),
            ),
            "the cut of B – D and C – E is too small: 5",
        ),
    ];
    for (network, expected) in cases {
        match wavelane::solve(&instance(&network), &options(Converters)) {
            Err(SolveError::Infeasible(reason)) => assert!(reason.contains(expected), "{reason}"),
            other => panic!("{other:?} where {expected} is due"),
        }
    }
}

#[test]
fn blocking_takes_links_that_are_overloaded_many_thousand_times() {
    let mut network = triangle(4);
    network["lightpaths"][0]["count"] = json!(400_000);
    assert_eq!(optimum(&network, Blocking), Some(400_000));
}

#[test]
fn a_backup_is_found_where_the_shortest_path_blocks_all() {
    let trap = mesh(
        "AB BC CZ AD DE EC BF FG GZ",
        json!([{"from": "A", "to": "Z", "protection": "node"}]),
    );
    let routes: Vec<String> = solve(&trap, Converters)
        .lightpaths
        .iter()
        .map(|entry| entry.route.as_ref().unwrap().concat())
        .collect();
    assert!(
        routes.contains(&"ADECZ".into()) && routes.contains(&"ABFGZ".into()),
        "{routes:?}"
    );
}

#[test]
fn a_kept_plan_stays_in_place_and_its_bound_needs_it() {
    let line = |paths: Value| {
        instance(&json!({
            "wavelengths": 2,
            "links": [{"from": "A", "to": "B"}, {"from": "B", "to": "C"}],
            "lightpaths": paths,
        }))
    };
    let entries = json!([
        {"id": "a", "route": ["A", "B"], "wavelengths": [1]},
        {"id": "b", "wavelengths": [2]},
        {"id": "gone", "wavelengths": [2]},
    ]);
    let old =
        serde_json::from_value(json!({"status": "optimal", "value": 0, "lightpaths": entries}))
            .unwrap();
    let grown = line(json!([
        {"id": "a", "route": ["A", "B"]},
        {"id": "b", "route": ["B", "C"]},
        {"id": "new", "route": ["A", "B", "C"]},
    ]));
    let (kept, notes) = grown.keeping(&old).unwrap();
    let plan = wavelane::solve(&kept, &options(Converters)).unwrap();
    assert_eq!(
        (
            plan.value,
            plan.bound,
            plan.kept,
            plan.lightpaths[2].wavelengths.clone()
        ),
        (1, 1, true, Some(vec![2, 1]))
    );
    assert!(
        notes[0].contains("\"gone\"")
            && wavelane::verify(&grown, &plan)
                .unwrap_err()
                .to_string()
                .contains("--keep")
    );
    let moved = line(json!([{"id": "a", "route": ["B", "C"]}]))
        .keeping(&old)
        .unwrap_err();
    assert!(moved.to_string().contains("its route differs"));
}

#[test]
fn advice_is_the_fewest_fibers_by_brute_force() {
    advises_the_fewest(&Family {
        nodes: 5..6,
        extra_links: 1..2,
        wavelengths: 2..3,
        lightpaths: 7..=7,
        ..Family::default()
    });
}

#[test]
fn advice_for_blocks_is_the_fewest_fibers_by_brute_force() {
    advises_the_fewest(&Family {
        nodes: 4..5,
        extra_links: 1..2,
        wavelengths: 5..6,
        lightpaths: 4..=4,
        widths: &[1, 2, 3],
        ..Family::default()
    });
}

fn advises_the_fewest(family: &Family) {
    let advised = Tally::default();
    for_all(
        150,
        (family.networks(), select(&[Converters, Blocking][..])),
        |(mut network, objective)| {
            let advice =
                wavelane::advise(&instance(&network.written()), &options(objective), &()).unwrap();
            let fibers: u32 = advice.add.iter().map(|addition| addition.fibers).sum();
            assert!(
                advice.fewest
                    && advice.after == 0
                    && wavelane::verify(&advice.instance, &advice.plan).is_ok()
            );
            assert_eq!(advice.before, brute_force::optimum(&network, objective));
            let count = network.links.len();
            for code in (0..fibers.checked_sub(1).map_or(0, |fewer| count.pow(fewer))).take(300) {
                let links = (0..fibers - 1).map(|at| code / count.pow(at) % count);
                for link in links.clone() {
                    network.links[link]
                        .fibers
                        .push((1 << network.wavelengths) - 1);
                }
                assert_ne!(
                    brute_force::optimum(&network, objective),
                    Some(0),
                    "{}",
                    network.written()
                );
                for link in links {
                    network.links[link].fibers.pop();
                }
            }
            advised.add_if(fibers > 0);
        },
    );
    advised.assert_above(15);
}

/// The least cost over all routings, with one fiber in each link.
fn cheapest_design(network: &Network, prices: &Prices) -> Option<f64> {
    let ways: Vec<_> = network
        .demands
        .iter()
        .map(|demand| brute_force::ways(network, demand))
        .collect();
    let present = if prices.greenfield { 0 } else { 1 };
    let cost = |mut code: usize| {
        let mut widths_on = vec![Vec::new(); 2 * network.links.len()];
        for (demand, own) in network.demands.iter().zip(&ways) {
            for &hop in own[code % own.len()].iter().flatten() {
                widths_on[network.arc(hop)].push(demand.order.width());
            }
            code /= own.len();
        }
        let fibers = |arc: usize| {
            let holds_all =
                |&count: &usize| fit(&widths_on[arc], &mut vec![network.wavelengths; count]);
            (0..).find(holds_all).unwrap() as u32
        };
        let mut cost = 0.0;
        for (index, link) in network.links.iter().enumerate() {
            let needed = fibers(2 * index).max(fibers(2 * index + 1));
            let price = prices.per_fiber + prices.per_km * f64::from(link.km);
            cost += f64::from(needed.saturating_sub(present)) * price;
        }
        cost
    };
    let routings = ways.iter().map(Vec::len).product();
    (0..routings).map(cost).min_by(f64::total_cmp)
}

/// Whether blocks of these widths go into fibers with so much room each.
fn fit(widths: &[usize], rooms: &mut [usize]) -> bool {
    let Some((&width, rest)) = widths.split_first() else {
        return true;
    };
    (0..rooms.len()).any(|fiber| {
        if rooms[fiber] < width {
            return false;
        }
        rooms[fiber] -= width;
        let fits = fit(rest, rooms);
        rooms[fiber] += width;
        fits
    })
}

#[test]
fn a_design_is_valid_and_brackets_the_cost_of_brute_force() {
    designs_well(Family {
        wavelengths: 2..3,
        ..Family::default()
    });
}

#[test]
fn a_design_for_blocks_leaves_each_room_in_one_piece() {
    designs_well(Family {
        wavelengths: 5..8,
        widths: &[2, 3, 4, 4],
        ..Family::default()
    });
}

fn designs_well(sizes: Family) {
    let (cases, optimal) = (Tally::default(), Tally::default());
    let networks = Family {
        nodes: 4..5,
        extra_links: 3..4,
        rules: false,
        demands: 4..5,
        ..sizes
    }
    .networks();
    for_all(
        120,
        (networks, any::<bool>(), any::<bool>()),
        |(mut network, directed, greenfield)| {
            network.directed = directed;
            let mut prices = Prices::default();
            prices.per_fiber = 3.0;
            prices.per_km = 1.0;
            prices.greenfield = greenfield;
            let best = cheapest_design(&network, &prices);
            let design = wavelane::design(
                &instance(&network.written()),
                &prices,
                &options(Converters),
                &(),
            );
            assert_eq!(design.is_ok(), best.is_some());
            if let Some((design, best)) = design.ok().zip(best) {
                assert!(
                    design.bound <= best + 1e-6 && best <= design.cost,
                    "{} {best} {}",
                    design.bound,
                    design.cost
                );
                assert!(optimum(&json!(design.instance.to_spec()), Converters).is_some());
                wavelane::verify_design(&instance(&network.written()), &design).unwrap();
                cases.add_if(true);
                optimal.add_if(design.cost == best);
            }
        },
    );
    cases.assert_above(30);
    assert!(
        optimal.count() * 10 >= cases.count() * 9,
        "{} of {}",
        optimal.count(),
        cases.count()
    );
}

#[test]
fn generated_networks_depend_on_the_seed_alone_and_planted_ones_need_no_converter() {
    let mut settings = Settings::default();
    (
        settings.nodes,
        settings.wavelengths,
        settings.fibers,
        settings.lightpaths,
    ) = (9, 8, 2, 60);
    let all = |settings: &Settings| -> [Instance; 4] {
        [
            generate::planted(settings).unwrap(),
            generate::full(settings).unwrap(),
            generate::demands(settings).unwrap(),
            generate::designed(settings).unwrap(),
        ]
    };
    let first = all(&settings).map(|made| json!(made.to_spec()));
    assert_eq!(first, all(&settings).map(|made| json!(made.to_spec())));
    assert_eq!(optimum(&first[0], Converters), Some(0));
    settings.seed = 2;
    assert!(
        first
            .iter()
            .zip(all(&settings))
            .all(|(one, other)| one["links"] != json!(other.to_spec())["links"])
    );
}

#[test]
fn generated_networks_have_the_widths_that_are_asked_for_and_a_plan() {
    let mut settings = Settings::default();
    (settings.nodes, settings.wavelengths, settings.fibers) = (9, 24, 2);
    (settings.lightpaths, settings.widths) = (40, vec![3, 4, 6]);
    let planted = generate::planted(&settings).unwrap();
    assert_eq!(optimum(&json!(planted.to_spec()), Converters), Some(0));
    let mut quick = options(Converters);
    quick.time_limit = std::time::Duration::from_secs(1);
    for made in [planted, generate::designed(&settings).unwrap()] {
        let paths = made.to_spec().lightpaths;
        let widths: BTreeSet<_> = paths.iter().map(|path| path.width.unwrap()).collect();
        assert_eq!(Vec::from_iter(widths), settings.widths);
        wavelane::solve(&made, &quick).unwrap();
    }
}

#[test]
fn threads_that_split_a_large_network_prove_what_one_thread_does() {
    // A ring of many fibers, with one overfull triangle at a node of each half.
    const NODES: usize = 200;
    let name = |node: usize| format!("R{}", node % NODES);
    let (mut links, mut lightpaths) = (Vec::new(), Vec::new());
    for node in 0..NODES {
        links.push(json!({"from": name(node), "to": name(node + 1), "fibers": 60}));
        for hops in 2..=5 {
            let route: Vec<String> = (node..=node + hops).map(name).collect();
            lightpaths.push(json!({"route": route, "count": 150}));
        }
    }
    for hub in [name(25), name(125)] {
        let end = |at: usize| format!("{hub}.{}", at % 3);
        for at in 0..3 {
            links.push(json!({"from": hub, "to": end(at)}));
            lightpaths.push(json!({"route": [end(at), hub, end(at + 1)], "count": 20}));
        }
    }
    let network = instance(&json!({"wavelengths": 40, "links": links, "lightpaths": lightpaths}));
    for (objective, threads) in [(Converters, 1), (Converters, 2), (Blocking, 2)] {
        let mut options = options(objective);
        options.threads = threads;
        let plan = wavelane::solve(&network, &options).unwrap();
        assert_eq!((plan.value, plan.bound), (40, 40));
    }
}
