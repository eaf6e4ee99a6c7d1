//! From a solution of a formula to a route and wavelengths for each path.

use rustc_hash::FxHashMap;

use crate::model::{Hop, Instance, NodeId};
use crate::problem::{Assignment, Item, Problem};
use crate::verify::sat::{Counts, Legend, Owner, PathVariables, RouteKey, Stretch, TRUE};

/// Each hop of a path with its wavelength.
type Placed = Vec<(Hop, u16)>;

/// The value of a number in unary. `solution` holds the variables from 1.
fn value(number: &[i32], solution: &[bool]) -> usize {
    number
        .iter()
        .filter(|&&bit| solution[bit as usize - 1])
        .count()
}

pub(super) fn assignment(problem: &Problem, legend: &Legend, solution: &[bool]) -> Assignment {
    match legend {
        Legend::Fixed(counts) => of_counts(problem, counts, solution),
        Legend::Flexible(paths) => of_paths(problem, paths, solution),
    }
}

/// The banks are left open, since the formula may put pinned paths into others than the search.
fn of_paths(problem: &Problem, paths: &[PathVariables], solution: &[bool]) -> Assignment {
    let instance = problem.instance;
    let mut placed = vec![Placed::new(); problem.path_count()];
    for own in problem.numbered_paths() {
        let start = match own.item {
            Item::Group(group) => instance.tail(problem.groups[group].route[0]),
            Item::Request(request) => problem.requests[request].demand.from,
        };
        let path = place_of(instance, &paths[own.path.entry], solution);
        placed[own.number] = starting_at(problem, start, path);
    }
    let mut assignment = Assignment::default();
    for path in placed {
        assignment.push_hops(path);
    }
    assignment
}

/// `None` if the path is blocked.
pub(crate) fn place_of(
    instance: &Instance,
    path: &PathVariables,
    solution: &[bool],
) -> Option<Placed> {
    let holds = |variable: i32| variable == TRUE || solution[variable as usize - 1];
    if !holds(path.is_carried) {
        return None;
    }
    let (route, _) = path.routes.iter().find(|(_, is_taken)| holds(*is_taken))?;
    let mut placed = Placed::new();
    for &hop in route {
        let mut starts = path.block_on(instance.arc(hop)).starts_at.iter();
        let (first, _) = starts.find(|(_, starts_here)| holds(**starts_here))?;
        placed.push((hop, (first - 1) as u16));
    }
    Some(placed)
}

fn of_counts(problem: &Problem, counts: &Counts, solution: &[bool]) -> Assignment {
    let instance = problem.instance;
    let mut placed = by_owner(counts, solution);
    let mut paths_of_group = vec![Vec::new(); problem.groups.len()];
    for (index, path) in instance.lightpaths.iter().enumerate() {
        let group = problem.group_of[index] as usize;
        let start = instance.tail(problem.groups[group].route[0]);
        for copy in (0..path.count as usize).filter(|&copy| path.pin(copy).is_none()) {
            let path = placed
                .get_mut(&(Owner::Lightpath(index), copy))
                .and_then(Vec::pop);
            paths_of_group[group].push(starting_at(problem, start, path));
        }
    }
    let mut assignment = Assignment::default();
    for path in paths_of_group.into_iter().flatten() {
        assignment.push_hops(path);
    }
    for (index, demand) in instance.demands.iter().enumerate() {
        for copy in (0..demand.count as usize).filter(|&copy| demand.is_free(copy)) {
            for _ in 0..demand.paths_per_copy() {
                let path = placed
                    .get_mut(&(Owner::Demand(index), copy))
                    .and_then(Vec::pop);
                assignment.push_hops(starting_at(problem, demand.from, path));
            }
        }
    }
    assignment
}

/// The paths of each copy that is carried.
fn by_owner(counts: &Counts, solution: &[bool]) -> FxHashMap<(Owner, usize), Vec<Placed>> {
    let mut on_route: FxHashMap<&RouteKey, Vec<Placed>> = FxHashMap::default();
    for ((route, hops), stretches) in counts.choices.routes.iter().zip(&counts.stretches) {
        on_route.insert(route, copies_on(hops, stretches, solution));
    }
    let mut placed: FxHashMap<_, Vec<Placed>> = FxHashMap::default();
    for ((kind, copies), taken) in counts.choices.items.iter().zip(&counts.taken) {
        let mut waiting = copies.iter();
        for (way, taken) in kind.ways.iter().zip(taken) {
            for copy in waiting.by_ref().take(value(taken, solution)) {
                let paths = take_paths(way, &mut on_route);
                // They are taken from the back again, so the working path goes in last.
                for (&owner, path) in copy.owners.iter().zip(paths).rev() {
                    placed.entry((owner, copy.number)).or_default().push(path);
                }
            }
        }
    }
    placed
}

/// One copy from each route of a way. Two paths that take one wavelength are one route there.
fn take_paths(way: &[RouteKey], on_route: &mut FxHashMap<&RouteKey, Vec<Placed>>) -> Vec<Placed> {
    let mut paths = Vec::new();
    for route in way {
        let Some(mut first) = on_route.get_mut(route).and_then(Vec::pop) else {
            continue;
        };
        let second = first.split_off(route.first_hops);
        paths.push(first);
        if !second.is_empty() {
            paths.push(second);
        }
    }
    paths
}

/// The copies on one route. Each stays on its wavelength wherever the counts allow it.
fn copies_on(route: &[Hop], stretches: &[Stretch], solution: &[bool]) -> Vec<Placed> {
    let mut copies: Vec<Placed> = Vec::new();
    for stretch in stretches {
        let mut open: Vec<u16> = Vec::new();
        for (wavelength, number) in (0..).zip(&stretch.copies) {
            open.extend(std::iter::repeat_n(wavelength, value(number, solution)));
        }
        copies.resize(open.len(), Vec::new());
        let mut staying = Vec::new();
        for copy in &copies {
            let position = copy
                .last()
                .and_then(|&(_, last)| open.iter().position(|&free| free == last));
            staying.push(position.map(|position| open.swap_remove(position)));
        }
        for (copy, staying) in copies.iter_mut().zip(staying) {
            let wavelength = staying
                .or_else(|| open.pop())
                .expect("each stretch has as many copies as the last");
            copy.extend(
                route[stretch.hops.clone()]
                    .iter()
                    .map(|&hop| (hop, wavelength)),
            );
        }
    }
    copies
}

/// A path the right way round; empty if it is left out.
fn starting_at(problem: &Problem, start: NodeId, path: Option<Placed>) -> Placed {
    let path = path.unwrap_or_default();
    match path.first() {
        Some(&(first, _)) if problem.instance.tail(first) != start => path
            .into_iter()
            .rev()
            .map(|(hop, wavelength)| (hop.reversed(), wavelength))
            .collect(),
        _ => path,
    }
}
