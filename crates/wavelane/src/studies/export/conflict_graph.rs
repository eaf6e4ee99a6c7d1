//! The conflict graph, for graph colouring programs. A link of load n gives it up to n²/2 edges.

use std::fmt::Write;

use super::{TAKE_A_PART, refuse, with_given_routes};
use crate::error::InputError;
use crate::model::{Hop, Instance, Objective};

const MOST_EDGES: u64 = 100_000_000;

/// The conflict graph of Koster's Lemma 4 in DIMACS format: a vertex for each copy, in the order of
/// a plan's entries, and an edge where two share a link. It has a colouring with W colours exactly
/// if no converter is needed.
///
/// # Errors
/// The lemma does not apply: demands, widths, fixed lightpaths, or a link in use without exactly one whole
/// fiber.
pub fn dimacs(instance: &Instance) -> Result<String, InputError> {
    check_lemma_applies(instance)?;
    let routes = routes_of_entries(instance);
    // For each arc, the vertices so far that use it.
    let mut users = vec![Vec::new(); instance.arc_count()];
    let mut edges = String::new();
    let mut edge_count = 0;
    for (vertex, route) in (1_usize..).zip(&routes) {
        let mut neighbours: Vec<usize> = Vec::new();
        for arc in instance.route_arcs(route) {
            neighbours.extend(&users[arc.index()]);
            users[arc.index()].push(vertex);
        }
        neighbours.sort_unstable();
        neighbours.dedup();
        edge_count += neighbours.len();
        for neighbour in neighbours {
            writeln!(edges, "e {neighbour} {vertex}").expect("a string takes any text");
        }
    }
    Ok(format!(
        "c conflict graph; colours available: {}\np edge {} {edge_count}\n{edges}",
        instance.wavelengths,
        routes.len()
    ))
}

fn check_lemma_applies(instance: &Instance) -> Result<(), InputError> {
    let problem = with_given_routes(instance, Objective::Blocking)?;
    let supply = problem.supply(instance.wavelengths as usize);
    let mut loaded = instance.arcs().filter(|&arc| problem.load(arc) > 0);
    let has_single_fibers = loaded.all(|arc| supply.on(arc).iter().all(|&fibers| fibers == 1));
    if instance.pins().next().is_some() || !has_single_fibers || problem.is_flexible {
        let cause = "a conflict graph needs one fiber a link, equal spectra, no widths and no \
                     fixed lightpaths (Lemma 4)";
        return Err(refuse(cause, "Export with --to lp or --to mps instead."));
    }
    let edges: u64 = instance
        .arcs()
        .map(|arc| problem.load(arc).pow(2) / 2)
        .sum();
    if edges > MOST_EDGES {
        return Err(refuse(
            "the graph would have over 100,000,000 edges",
            TAKE_A_PART,
        ));
    }
    Ok(())
}

fn routes_of_entries(instance: &Instance) -> Vec<&[Hop]> {
    let mut routes = Vec::new();
    for path in instance.written_lightpaths() {
        for _ in 0..path.count {
            routes.push(&*path.route);
            if let Some(backup) = instance.given_backup(path) {
                routes.push(&*backup.route);
            }
        }
    }
    routes
}
