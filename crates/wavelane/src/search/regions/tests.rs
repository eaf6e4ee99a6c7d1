use std::collections::HashMap;

use fastrand::Rng;
use serde_json::{Value, json};

use super::patchwork::Patchwork;
use super::{Patch, Patched, Regions};
use crate::model::{Hop, Instance};
use crate::problem::{Allowed, Assignment, Problem};

const WAVELENGTHS: u32 = 8;
const NODES: usize = 60;

/// A line with random lightpaths of up to four hops. Each link has a fiber more than it needs.
fn line(seed: u64) -> Instance {
    let mut rng = Rng::with_seed(seed);
    let mut loads = [0_u32; NODES - 1];
    let mut lightpaths = Vec::new();
    for _ in 0..600 {
        let hops = rng.usize(1..=4);
        let first = rng.usize(..NODES - hops);
        let count = rng.u32(1..=4);
        for load in &mut loads[first..first + hops] {
            *load += count;
        }
        let route: Vec<String> = (first..=first + hops)
            .map(|node| format!("n{node}"))
            .collect();
        lightpaths.push(json!({"route": route, "count": count}));
    }
    let link = |(at, load): (usize, u32)| {
        let fibers = load.div_ceil(WAVELENGTHS) + 1;
        json!({"from": format!("n{at}"), "to": format!("n{}", at + 1), "fibers": fibers})
    };
    let links: Vec<Value> = loads.into_iter().enumerate().map(link).collect();
    let written = json!({"wavelengths": WAVELENGTHS, "links": links, "lightpaths": lightpaths});
    Instance::new(serde_json::from_str(&written.to_string()).unwrap()).unwrap()
}

#[test]
fn the_regions_of_a_line_fit_together_without_a_converter() {
    for (seed, regions) in (0..).zip([2, 3, 4].repeat(4)) {
        let instance = line(seed);
        let problem = Problem::new(&instance, Allowed::CONVERTING);
        let supply = problem.supply(WAVELENGTHS as usize);
        let split = Regions::new(&problem, &supply, regions, 1, &|| false).unwrap();
        let Ok(Patched::Valid(plan, 0)) = split.search(&[], 1, &|| false) else {
            panic!("{regions} regions gave no plan without converters");
        };
        assert_eq!(plan.paths().count(), problem.path_count());
        let mut users = HashMap::new();
        for (path, route) in plan.paths().zip(routes(&problem)) {
            // Paths of one hop are set aside.
            assert_eq!(path.route, if route.len() == 1 { &[] } else { route });
            assert_eq!(path.converters(), 0);
            for block in path.blocks(&instance, 1) {
                *users.entry(block).or_insert(0) += 1;
            }
        }
        assert!(
            users
                .iter()
                .all(|(&block, &users)| users <= supply.at(block))
        );
    }
}

#[test]
fn patches_put_each_path_in_its_place_or_leave_it_out() {
    let instance = line(0);
    let blocking = Allowed {
        conversion: false,
        blocking: true,
        ..Allowed::CONVERTING
    };
    let problem = Problem::new(&instance, blocking);
    let mut rng = Rng::with_seed(1);
    let mut members = [Vec::new(), Vec::new()];
    let mut patches = [0, 1].map(|_| Patch {
        wavelengths: Vec::new(),
        left_out: Vec::new(),
    });
    let mut paths_in_part = [0, 0];
    let mut expected = Assignment::default();
    for (index, group) in problem.groups.iter().enumerate() {
        let part = rng.usize(..2);
        members[part].push(index);
        for _ in 0..group.count {
            let wavelength = rng.u16(..8);
            patches[part]
                .wavelengths
                .extend(group.route.iter().map(|_| wavelength));
            if rng.u8(..5) == 0 {
                patches[part].left_out.push(paths_in_part[part]);
                expected.push_left_out();
            } else {
                expected.push_unconverted(group.route, wavelength);
            }
            paths_in_part[part] += 1;
        }
    }
    let mut patchwork = Patchwork::new(&problem);
    patchwork.put(&members[1], &patches[1]);
    patchwork.put(&members[0], &patches[0]);
    assert!(patchwork.into_assignment() == expected);
}

/// One for each path.
fn routes<'a>(problem: &Problem<'a>) -> impl Iterator<Item = &'a [Hop]> {
    let groups = problem.groups.iter();
    groups.flat_map(|group| std::iter::repeat_n(group.route, group.count as usize))
}
