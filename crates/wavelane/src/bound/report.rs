//! The bounds on converters, each on its own and timed: the figures of Koster's Table 1.

use serde::Serialize;
use std::sync::Arc;
use std::time::Instant;

use super::packing::{Exchange, PackingLp, PackingModel};
use super::stars::{Turns, sites};
use crate::budget::Budget;
use crate::model::{Certificate, Instance, Objective, OverfullSet};
use crate::problem::{Assignment, Problem, Supply};
use crate::solve::{NoPlan, overloaded_links, quick_plan};
use crate::{Monitor, Options, SolveError};

/// The most subpaths for which the LP is set up at all.
const MOST_PIECES: usize = 60_000;

/// Lower bounds on the converters of the lightpaths whose routes are given. Each includes `fixed`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Bounds {
    /// The greedy of Koster's Section 6, corrected.
    pub greedy: u64,
    /// The best single set at each node (Theorem 14).
    pub single_sets: u64,
    /// The best family of disjoint sets at each node.
    pub stars: u64,
    /// The best family in the whole link graph, where no route has over two links.
    pub link_graph: Option<u64>,
    /// The path-packing LP, not rounded up, if it was asked for.
    pub lp: Option<f64>,
    /// Whether `lp` is the LP's value. If not, it is the best lower bound on it that was proved in time.
    pub lp_converged: Option<bool>,
    /// The converters of fixed lightpaths.
    pub fixed: u64,
    /// False if some hub was too large to be sure that no better sets exist. The figures are valid all the same.
    pub exact: bool,
    /// The nodes that have overfull sets, or whose result is not exact.
    pub nodes: Vec<NodeBound>,
    /// What each bound took.
    pub seconds: Timings,
}

/// The overfull sets at one node.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct NodeBound {
    /// The node's id.
    pub node: String,
    /// The excess of its best single set.
    pub single_set: u64,
    /// The total excess of `sets`.
    pub converters: u64,
    /// Whether both are surely the best.
    pub exact: bool,
    /// Its best family of disjoint sets.
    pub sets: Vec<OverfullSet>,
}

/// Times in seconds. One pass finds both the single sets and the families.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Timings {
    pub greedy: f64,
    pub single_sets: f64,
    pub stars: f64,
    pub link_graph: Option<f64>,
    pub lp: Option<f64>,
}

fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64())
}

/// Computes the bounds, with the LP if `lp` is set. Of `options`, it uses the time limit and the seed.
///
/// # Errors
/// A link is overloaded, so no plan exists.
pub fn bounds(instance: &Instance, lp: bool, options: &Options, monitor: &dyn Monitor) -> Result<Bounds, SolveError> {
    let budget = Budget::new(instance, options, monitor);
    let problem = Problem { requests: Vec::new(), ..Problem::new(instance, Objective::Converters) };
    let (supply, fixed, stop) =
        (problem.supply(instance.wavelengths as usize), problem.base_value(), || budget.overdue());
    overloaded_links(&problem, &supply)
        .map_err(|obstacle| NoPlan::from(obstacle).answer(instance, Objective::Converters, &budget))?;
    let turns = Turns::new(&problem);
    let (greedy, greedy_seconds) = timed(|| turns.stars(&problem, &supply).map(|star| star.1.greedy()).sum::<u64>());
    let (found, star_seconds) = timed(|| turns.analyse(&problem, &supply, &stop));
    let describe = |(node, found): (_, super::link_graph::Findings)| {
        let (single_set, exact) = (found.single, !found.single_unsure && !found.family_unsure);
        let sets: Vec<_> = sites(Some(node), found).map(|site| site.describe(&problem, &supply)).collect();
        NodeBound {
            node: instance.node(node).id.to_string(),
            single_set,
            converters: sets.iter().map(|set| set.excess).sum(),
            exact,
            sets,
        }
    };
    let nodes: Vec<NodeBound> =
        found.into_iter().map(describe).filter(|node| node.converters > 0 || !node.exact).collect();
    let stars: u64 = nodes.iter().map(|node| node.converters).sum();
    let whole = turns
        .whole(&problem, &supply)
        .map(|graph| timed(|| graph.analyse(&stop).family.iter().map(|set| set.excess).sum::<u64>().max(stars)));
    let counted = whole.map_or(stars, |whole| whole.0);
    let lp = lp.then(|| timed(|| lp_value(&problem, &supply, counted, &budget, options.seed)));
    Ok(Bounds {
        greedy: fixed + greedy,
        single_sets: fixed + nodes.iter().map(|node| node.single_set).sum::<u64>(),
        stars: fixed + stars,
        link_graph: whole.map(|whole| fixed + whole.0),
        lp: lp.map(|lp| fixed as f64 + (lp.0.0 * 1e6).round() / 1e6),
        lp_converged: lp.map(|lp| lp.0.1),
        fixed,
        exact: nodes.iter().all(|node| node.exact),
        nodes,
        seconds: Timings {
            greedy: greedy_seconds,
            single_sets: star_seconds,
            stars: star_seconds,
            link_graph: whole.map(|whole| whole.1),
            lp: lp.map(|lp| lp.1),
        },
    })
}

/// The LP on its own: all it keeps is the best value proved.
struct Alone {
    proved: f64,
    plan: Option<(Arc<Assignment>, u64)>,
}

impl Exchange for Alone {
    fn prove(&mut self, value: f64, _: &dyn Fn() -> Certificate) {
        self.proved = self.proved.max(value);
    }

    fn floor(&self) -> f64 {
        self.proved
    }

    fn plan(&self) -> Option<(Arc<Assignment>, u64)> {
        self.plan.clone()
    }

    fn offer(&mut self, _: &Assignment) {}
}

/// The LP's value and `true`, or a lower bound on it and `false`. The overfull sets have proved `counted`.
fn lp_value(problem: &Problem, supply: &Supply, counted: u64, budget: &Budget, seed: u64) -> (f64, bool) {
    let plan = quick_plan(problem, budget, seed).map(|(plan, value)| (plan, value - problem.base_value()));
    // The LP lies between the sets and any plan.
    if plan.as_ref().is_some_and(|plan| plan.1 == counted) {
        return (counted as f64, true);
    }
    let Some(model) = PackingModel::new(problem, supply, MOST_PIECES) else { return (counted as f64, false) };
    let (mut lp, mut alone) = (PackingLp::new(problem, &model, seed), Alone { proved: counted as f64, plan });
    let pace = &mut |_| !budget.passed();
    lp.cut(&mut alone, pace);
    while let Some((value, _)) = lp.generate(false, &mut alone, pace) {
        if value <= alone.proved + 1e-5 {
            return (value.max(counted as f64), true);
        }
        // A rough proof first, so that a run that is stopped has something to show.
        for goal in [(value + alone.proved) / 2.0, value - 1e-5] {
            match lp.certify(goal, 300_000, &mut alone, pace) {
                Some(true) => {}
                Some(false) => return (alone.proved, false),
                None => break,
            }
        }
    }
    (alone.proved, false)
}
