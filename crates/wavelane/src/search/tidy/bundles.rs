//! The paths that tidying places together: the copies of one lightpath or demand on one route. On a
//! flexible grid each is a bundle by itself, and they come one after the other.

use std::cmp::Reverse;
use std::ops::Range;

use crate::model::{ArcId, Course, Hop, Role};
use crate::problem::{Assignment, Item, PathNumbers, Problem};

pub(super) struct Bundles {
    /// The paths of all bundles. Twins are listed by their working path.
    paths: Vec<u32>,
    /// In the order of their paths, which is that of memory.
    all: Vec<Range<u32>>,
}

impl Bundles {
    pub fn new(problem: &Problem, plan: &Assignment) -> Self {
        let owners = owners(problem);
        let is_movable = |&path: &usize| {
            let placement = plan.path(path);
            owners[path].is_some()
                && !placement.is_left_out()
                && placement.converters() == 0
                && is_loose(problem, plan, path)
        };
        let mut paths: Vec<u32> = (0..owners.len())
            .filter(is_movable)
            .map(|path| path as u32)
            .collect();
        let routes = |&path: &u32| routes_of(problem, plan, path as usize);
        let mut all = Vec::new();
        let mut start = 0;
        for copies in paths.chunk_by_mut(|&a, &b| owners[a as usize] == owners[b as usize]) {
            copies.sort_by_key(routes);
            for alike in copies.chunk_by(|a, b| !problem.is_flexible && routes(a) == routes(b)) {
                all.push(start..start + alike.len() as u32);
                start += alike.len() as u32;
            }
        }
        Self { paths, all }
    }

    /// Those that take the most slots come first, since they are the hardest to place.
    pub fn largest_first(&self, problem: &Problem, plan: &Assignment) -> Vec<&[u32]> {
        let mut bundles: Vec<&[u32]> = self.iter().collect();
        bundles.sort_by_cached_key(|bundle| {
            let routes = routes_of(problem, plan, bundle[0] as usize);
            let width = usize::from(problem.width(bundle[0] as usize));
            Reverse(bundle.len() * width * (routes[0].len() + routes[1].len()))
        });
        bundles
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let ranges = self.all.iter();
        ranges.map(|range| &self.paths[range.start as usize..range.end as usize])
    }
}

/// The route of a path, and that of its twin if it has one.
fn routes_of<'a>(problem: &Problem, plan: &'a Assignment, path: usize) -> [&'a [Hop]; 2] {
    let twin = problem.profile(path).and_then(|profile| profile.twin());
    [
        plan.path(path).route,
        twin.map_or(&[], |twin| plan.path(twin).route),
    ]
}

/// Writes the arcs that a path takes, with those of its twin.
pub(super) fn arcs_of(problem: &Problem, plan: &Assignment, path: usize, arcs: &mut Vec<ArcId>) {
    arcs.clear();
    for route in routes_of(problem, plan, path) {
        arcs.extend(problem.instance.route_arcs(route));
    }
}

/// For each new path, the position of its lightpath or, after those, of its demand.
fn owners(problem: &Problem) -> Vec<Option<u32>> {
    let instance = problem.instance;
    let mut numbers = PathNumbers::new(problem);
    let mut owners = vec![None; problem.path_count()];
    for circuit in instance.circuits() {
        for own in circuit.paths().filter(|own| own.pin.is_none()) {
            let (owner, item) = match own.course {
                Course::Given(index, _) => (index, Item::Group(problem.group_of[index] as usize)),
                Course::Chosen(index, _) => {
                    (instance.lightpaths.len() + index, Item::Request(index))
                }
            };
            owners[numbers.take(item)] = Some(owner as u32);
        }
    }
    owners
}

/// Twins move by their working path, unless one is in service or they share an arc.
fn is_loose(problem: &Problem, plan: &Assignment, path: usize) -> bool {
    let Some(profile) = problem.profile(path) else {
        return true;
    };
    let Some(twin) = profile.twin() else {
        return profile.bound_to.is_none();
    };
    let instance = problem.instance;
    let [own, other] = routes_of(problem, plan, path);
    let is_shared = |arc| instance.route_arcs(own).any(|own| own == arc);
    profile.role == Role::Working
        && problem.profiles.of_paths[twin].home.is_none()
        && !instance.route_arcs(other).any(is_shared)
}
