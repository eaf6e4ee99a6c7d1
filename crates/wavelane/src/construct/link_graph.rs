//! Routes of at most two links, as a problem of edge colouring.
//!
//! Koster's Lemma 5: links are vertices, and routes of two links are edges. A plan without
//! converters is then a colouring in which each link sees each colour at most as often as it has
//! fibers (Theorem 6). The cases here take expected O(m log m) for m routes.

use super::long_routes;
use crate::edge_coloring::{Bipartite, Multigraph};
use crate::problem::{Problem, Supply};

/// A bipartite graph whose colouring is a plan.
pub(super) struct Case {
    pub graph: Bipartite,
    pub theorem: &'static str,
}

/// The link graph; `None` if some route has more than two links.
pub(super) fn of(problem: &Problem, supply: &Supply) -> Option<Multigraph> {
    let instance = problem.instance;
    let mut edges = Vec::new();
    for route in long_routes(problem) {
        let &[first, second] = route else { return None };
        edges.push((instance.arc(first).index(), instance.arc(second).index()));
    }
    // An arc without fibers has no routes either, but a multigraph needs an f of at least 1.
    let fibers = instance
        .arcs()
        .map(|arc| u32::from(supply.on(arc)[0]).max(1));
    Multigraph::new(fibers.collect(), edges).ok()
}

pub(super) fn bipartite_case(problem: &Problem, supply: &Supply) -> Option<Case> {
    let links = of(problem, supply)?;
    let mut loaded = problem.instance.arcs().filter(|&arc| problem.load(arc) > 0);
    if loaded.all(|arc| supply.on(arc)[0].is_multiple_of(2)) {
        return Some(Case {
            graph: links.oriented()?,
            theorem: "Koster's Theorem 13 (even fibers, routes of at most two links)",
        });
    }
    if let Some(graph) = links.as_bipartite() {
        return Some(Case {
            graph,
            theorem: "Koster's Theorem 6 and König's theorem (the link graph is bipartite, as in \
                      every directed star)",
        });
    }
    if links.orientation_bound()? as usize <= supply.wavelengths() {
        return Some(Case {
            graph: links.oriented()?,
            theorem: "Koster's Lemma 12 (two or more fibers a link, and room to spare)",
        });
    }
    None
}
