use std::collections::HashMap;

use fastrand::Rng;
use serde_json::{Value, json};

use super::pricing::{Packer, worth};
use super::{Diver, Pieces, Style};
use crate::model::Instance;
use crate::problem::{Allowed, Problem};

const NODES: usize = 12;

/// A ring that is full and needs no converter: each wavelength of each fiber is cut into
/// lightpaths of two to five hops.
fn tiled_ring(fibers: usize, wavelengths: usize, rng: &mut Rng) -> Instance {
    let name = |node: usize| format!("n{}", node % NODES);
    let link = |node| json!({"from": name(node), "to": name(node + 1), "fibers": fibers});
    let links: Vec<Value> = (0..NODES).map(link).collect();
    let mut lightpaths = Vec::new();
    for _ in 0..fibers * wavelengths {
        let mut node = rng.usize(..NODES);
        let end = node + NODES;
        while node < end {
            let left = end - node;
            let hops = if left <= 5 { left } else { rng.usize(2..=4) };
            lightpaths.push(json!({"route": Vec::from_iter((node..=node + hops).map(name))}));
            node += hops;
        }
    }
    let written = json!({"wavelengths": wavelengths, "links": links, "lightpaths": lightpaths});
    Instance::new(serde_json::from_str(&written.to_string()).unwrap()).unwrap()
}

/// The most that the pieces from `first` on are worth in so much `room`, by trying all packings.
fn dearest(pieces: &Pieces, prices: &[f64], first: usize, room: &[u32]) -> f64 {
    let mut best = 0.0_f64;
    for piece in first..pieces.len() {
        let links = pieces.links_of(piece);
        if links.iter().all(|&link| room[link] > 0) {
            let mut left = room.to_vec();
            for &link in links {
                left[link] -= 1;
            }
            best = best.max(prices[piece] + dearest(pieces, prices, piece, &left));
        }
    }
    best
}

#[test]
fn a_few_searches_find_the_dearest_packing_of_brute_force() {
    let mut rng = Rng::with_seed(1);
    for fibers in [1, 2].repeat(10) {
        let instance = tiled_ring(fibers, 4 / fibers, &mut rng);
        let problem = Problem::new(&instance, Allowed::CONVERTING);
        let supply = problem.supply(4 / fibers);
        let pieces = Pieces::of_routes(&problem, &supply, 100).unwrap();
        let prices: Vec<f64> = (0..pieces.len()).map(|_| rng.f64()).collect();
        let mut packer = Packer::new(&pieces, 0, &prices);
        let mut found = 0.0_f64;
        for _ in 0..20 {
            let packing = packer.search(&[], 100, &mut rng).unwrap();
            let mut room = pieces.supplies[0].clone();
            for &link in packing
                .iter()
                .flat_map(|&piece| pieces.links_of(piece as usize))
            {
                room[link] = room[link].checked_sub(1).expect("a packing fits");
            }
            found = found.max(worth(&packing, &prices));
        }
        let best = dearest(&pieces, &prices, 0, &pieces.supplies[0]);
        assert!((found - best).abs() < 1e-6, "{found} and not {best}");
    }
}

#[test]
fn dives_over_whole_routes_fill_a_ring_again() {
    let mut rng = Rng::with_seed(1);
    let style = Style {
        care: 1.0,
        reinforcement: 1.5,
    };
    for fibers in [1, 2].repeat(5) {
        let instance = tiled_ring(fibers, 10, &mut rng);
        let problem = Problem::new(&instance, Allowed::CONVERTING);
        let supply = problem.supply(10);
        let pieces = Pieces::of_routes(&problem, &supply, 100).unwrap();
        let mut diver = Diver::new(&pieces);
        diver.prepare(style, &mut rng, &mut |_| Ok(())).unwrap();
        while diver.open() > 0 {
            diver.step(style, &mut rng, &mut |_| Ok(())).unwrap();
        }
        let plan = diver.plan(&problem, &mut |_| Ok(())).unwrap();

        // A dive is a heuristic, and with two fibers it misses a few.
        let left_out = plan.paths().filter(|path| path.is_left_out()).count();
        assert!(left_out <= (fibers - 1) * problem.path_count() / 10);
        assert!(plan.paths().all(|path| path.converters() == 0));
        let mut users = HashMap::new();
        for block in plan.paths().flat_map(|path| path.blocks(&instance, 1)) {
            *users.entry(block).or_insert(0) += 1;
        }
        assert!(users.values().all(|&users| users <= fibers));
    }
}
