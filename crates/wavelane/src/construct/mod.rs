//! The cases that need no search: a theorem gives the plan directly. All assume a fixed grid, given routes, equal
//! spectra, no pinned copies, no rules on tuning and no overloaded link.
//!
//! Each colours the *long* routes, those of more than one hop. The single hops then fit into what
//! is left.

mod link_graph;
mod spider;

use std::cmp::Ordering;

use crate::budget::{Stop, Stopped, unless};
use crate::model::Hop;
use crate::problem::{Assignment, Block, Problem, Supply};

/// A plan without converters or blocking.
pub(crate) struct Construction {
    pub assignment: Assignment,
    /// The theorem that gives it.
    pub theorem: &'static str,
}

/// A plan within `supply`, if a theorem applies.
pub(crate) fn construct(
    problem: &Problem,
    supply: &Supply,
    stop: Stop,
) -> Result<Option<Construction>, Stopped> {
    if !is_plain(problem, supply) {
        return Ok(None);
    }
    let construction = |colors: Vec<u32>, theorem| {
        let wavelengths: Vec<_> = colors.into_iter().map(|color| Some(color as u16)).collect();
        Some(Construction {
            assignment: with_single_hops(problem, supply, &wavelengths),
            theorem,
        })
    };
    if let Some(case) = link_graph::bipartite_case(problem, supply) {
        return Ok(construction(case.graph.color(stop)?, case.theorem));
    }
    unless(stop)?;
    if let Some(spider) = spider::Spider::of(problem, supply) {
        return Ok(construction(spider.color(stop)?, spider.theorem()));
    }
    Ok(None)
}

/// Koster's Lemma 8, if the link graph is simple: colours it with one colour too many, and leaves
/// out the smallest class.
pub(crate) fn nearly_whole_plan(
    problem: &Problem,
    supply: &Supply,
    stop: Stop,
) -> Result<Option<Assignment>, Stopped> {
    if !is_plain(problem, supply) {
        return Ok(None);
    }
    unless(stop)?;
    let Some(graph) = link_graph::of(problem, supply).and_then(|graph| graph.as_simple()) else {
        return Ok(None);
    };
    let colors = graph.color(stop)?;
    let mut sizes = vec![0; supply.wavelengths() + 1];
    for &color in &colors {
        sizes[color as usize] += 1;
    }
    let smallest = (0..sizes.len())
        .min_by_key(|&color| sizes[color])
        .unwrap_or(0) as u32;
    let wavelength = |color: u32| match color.cmp(&smallest) {
        Ordering::Less => Some(color as u16),
        Ordering::Equal => None,
        Ordering::Greater => Some((color - 1) as u16),
    };
    let wavelengths: Vec<_> = colors.into_iter().map(wavelength).collect();
    Ok(Some(with_single_hops(problem, supply, &wavelengths)))
}

fn is_plain(problem: &Problem, supply: &Supply) -> bool {
    !problem.is_flexible
        && !problem.has_routes_to_choose()
        && !problem.has_profiles()
        && supply.wavelengths() > 0
        && supply.is_uniform()
        && problem
            .instance
            .arcs()
            .all(|arc| problem.overload(arc, supply) == 0)
}

/// The route of each copy of more than one hop.
fn long_routes<'a>(problem: &'a Problem) -> impl Iterator<Item = &'a [Hop]> {
    let groups = problem.free_groups().filter(|group| group.route.len() > 1);
    groups.flat_map(|group| std::iter::repeat_n(group.route, group.count as usize))
}

/// Gives the long routes these wavelengths, or leaves them out, and gives the single hops what is
/// left.
fn with_single_hops(
    problem: &Problem,
    supply: &Supply,
    of_long_routes: &[Option<u16>],
) -> Assignment {
    let instance = problem.instance;
    let mut left = supply.clone();
    for (route, wavelength) in long_routes(problem).zip(of_long_routes) {
        let Some(wavelength) = *wavelength else {
            continue;
        };
        for arc in instance.route_arcs(route) {
            left.take(Block::slot(arc, wavelength));
        }
    }
    let sets_aside = problem.sets_aside_single_hops();
    let mut of_long_routes = of_long_routes.iter().copied();
    let mut assignment = Assignment::default();
    for group in problem.free_groups() {
        for _ in 0..group.count {
            let wavelength = match group.route {
                [_] if sets_aside => None,
                [only] => left.take_lowest(instance.arc(*only)),
                _ => of_long_routes.next().flatten(),
            };
            match wavelength {
                Some(wavelength) => assignment.push_unconverted(group.route, wavelength),
                None => assignment.push_left_out(),
            }
        }
    }
    assignment
}
