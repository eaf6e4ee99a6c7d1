//! Puts into words why flow prices prove that the traffic does not fit: where they show a cut that
//! is too small, by naming it.
//!
//! A cut is what lies around the nodes that can be reached from a priced link without paying much.
//! Each try takes linear time.

use crate::model::{ArcId, Hop, Instance, NodeId};
use crate::problem::{Problem, Supply};
use crate::text::{counted, listed};

/// An arc that costs less than one part in so many of the dearest counts as free.
const NEGLIGIBLE: u64 = 1_000;
/// "Not much" is tried as a half, a tenth and a thousandth of the highest price.
const PARTS: [u64; 3] = [2, 10, NEGLIGIBLE];
/// The priced arcs from whose ends cuts are tried. Where the prices show one cut, all lie in it, so
/// the first will do.
const ARCS_TRIED: usize = 20;
const LINKS_NAMED: usize = 8;

const REMEDY: &str = "Add fibers there, or plan with --objective blocking";

/// The reason, for `prices` that overload `supply`.
pub(crate) fn explain_overload(problem: &Problem, supply: &Supply, prices: &[u64]) -> String {
    let instance = problem.instance;
    let dearest = prices.iter().copied().max().unwrap_or(0);
    let priced: Vec<ArcId> = instance
        .arcs()
        .filter(|arc| prices[arc.index()] > dearest / NEGLIGIBLE)
        .collect();
    for &arc in priced.iter().take(ARCS_TRIED) {
        for start in instance.ends(&[instance.hop_on(arc)]) {
            for part in PARTS {
                let is_inside = within_reach(instance, prices, start, dearest / part);
                if let Some(reason) = describe_if_too_small(problem, supply, &is_inside) {
                    return reason;
                }
            }
        }
    }
    let links = labels(instance, &priced);
    format!("however the demands are routed, together they overload {links}. {REMEDY}")
}

/// For each node, whether links that cost at most `threshold` either way lead there from `start`.
fn within_reach(instance: &Instance, prices: &[u64], start: NodeId, threshold: u64) -> Vec<bool> {
    let is_cheap = |hop: Hop| {
        instance
            .link_arcs(hop.link())
            .all(|arc| prices[arc.index()] <= threshold)
    };
    let mut is_inside = vec![false; instance.nodes.len()];
    is_inside[start.index()] = true;
    let mut open = vec![start];
    while let Some(node) = open.pop() {
        for exit in instance.exits(node) {
            if is_cheap(exit.hop) && !is_inside[exit.to.index()] {
                is_inside[exit.to.index()] = true;
                open.push(exit.to);
            }
        }
    }
    is_inside
}

fn describe_if_too_small(problem: &Problem, supply: &Supply, is_inside: &[bool]) -> Option<String> {
    let instance = problem.instance;
    // In a directed network, only what leaves counts.
    let crosses = |ends: [NodeId; 2]| {
        let [starts_inside, ends_inside] = ends.map(|end| is_inside[end.index()]);
        starts_inside != ends_inside && (starts_inside || !instance.directed)
    };
    let cut: Vec<ArcId> = instance
        .arcs()
        .filter(|&arc| crosses(instance.ends(&[instance.hop_on(arc)])))
        .collect();
    // The loads are those of the given routes.
    let mut needed: u64 = cut.iter().map(|&arc| problem.load(arc)).sum();
    for request in &problem.requests {
        if crosses([request.demand.from, request.demand.to]) {
            needed += request.paths() as u64 * u64::from(request.width());
        }
    }
    let capacity: u64 = cut.iter().map(|&arc| supply.capacity(arc)).sum();
    if needed <= capacity {
        return None;
    }
    let links = labels(instance, &cut);
    let (needed, channels) = if problem.is_flexible {
        (
            format!("lightpaths of {needed} slots"),
            counted(capacity, "free slot"),
        )
    } else {
        (
            format!("{needed} lightpaths"),
            counted(capacity, "free channel"),
        )
    };
    Some(format!(
        "the cut of {links} is too small: {needed} must cross it, and it has \
         {channels}. {REMEDY}"
    ))
}

fn labels(instance: &Instance, arcs: &[ArcId]) -> String {
    listed(arcs.iter().map(|&arc| instance.arc_label(arc)), LINKS_NAMED)
}
