//! The bounds on converters, each on its own and timed: the figures of Koster's Table 1.
//! `docs/paper.md` says which of that paper's results each one is.

use serde::Serialize;
use std::cell::Cell;
use std::time::Instant;

use crate::bound::Exchange;
use crate::bound::packing::{Certified, PackingLp, Pieces};
use crate::bound::{Findings, Turns, obstacle, stars};
use crate::budget::{Budget, Monitor, Options, unless};
use crate::error::{Fault, SolveError};
use crate::model::{Certificate, Instance, NodeId, Objective, OverfullSet};
use crate::objective::definition;
use crate::problem::{Assignment, Incumbent, Problem, Supply};
use crate::solve::{NoPlan, quick_plan};

const OBJECTIVE: Objective = Objective::Converters;
/// The most subpaths for which the LP is set up at all.
const MOST_PIECES: usize = 60_000;
/// The most leaves in a tree of branch and cut. No certificate is kept here, so it may be far
/// larger than in a plan.
const MOST_LEAVES: usize = 300_000;
/// The LP has converged when the upper and the lower limit on its value are this close.
const TOLERANCE: f64 = 1e-5;
/// Its value is given in millionths, one digit finer than the tolerance.
const PARTS_PER_UNIT: f64 = 1e6;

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
    /// Whether `lp` is the LP's value. If not, it is the best lower bound on it that was proved in
    /// time.
    pub lp_converged: Option<bool>,
    /// The converters of fixed lightpaths.
    pub fixed: u64,
    /// False if at some node better sets may exist, because it has too many links, its lightpaths
    /// differ in width, or time ran out.
    /// The figures are valid all the same. It says nothing of `link_graph`.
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
#[expect(missing_docs, reason = "each is named for the bound that it times")]
pub struct Timings {
    pub greedy: f64,
    pub single_sets: f64,
    pub stars: f64,
    pub link_graph: Option<f64>,
    pub lp: Option<f64>,
}

struct Timed<T> {
    result: T,
    seconds: f64,
}

fn timed<T>(work: impl FnOnce() -> T) -> Timed<T> {
    let started = Instant::now();
    let result = work();
    Timed {
        result,
        seconds: started.elapsed().as_secs_f64(),
    }
}

/// Computes the bounds, with the LP if `lp` is set. Of `options`, it uses the time limit and the
/// seed.
///
/// # Errors
/// A link is overloaded, so no plan exists; or the LP is asked for and widths differ; or there are modes.
pub fn bounds(
    instance: &Instance,
    lp: bool,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Bounds, SolveError> {
    super::refuse_modes(instance, "bounds")?;
    let budget = Budget::new(instance, options, monitor);
    let factor = instance.common_factor(OBJECTIVE);
    let in_groups = instance.divided(factor);
    let mut problem = Problem::new(&in_groups, definition(OBJECTIVE).allowed());
    // Demands have no routes yet, so they are in no set.
    problem.requests.clear();
    let supply = problem.supply(in_groups.wavelengths as usize);
    if let Err(obstacle) = obstacle::check_loads(&problem, &supply) {
        return Err(NoPlan::from(obstacle.multiplied(factor)).answer(instance, OBJECTIVE, &budget));
    }
    if lp && problem.is_flexible {
        let cause = "the packing LP is for a fixed grid, and this one is flexible";
        let fault = Fault::new("--lp", cause, "Leave it out: the other bounds know widths.");
        return Err(SolveError::Input(fault.into()));
    }
    let mut bounds = by_counting(&problem, &supply, &budget);
    for set in bounds.nodes.iter_mut().flat_map(|node| &mut node.sets) {
        *set = set.multiplied(factor);
    }
    if lp {
        let counted = bounds.link_graph.unwrap_or(bounds.stars) - bounds.fixed;
        let Timed { result, seconds } =
            timed(|| lp_value(&problem, &supply, counted, &budget, options.seed));
        let rounded = (result.proved * PARTS_PER_UNIT).round() / PARTS_PER_UNIT;
        bounds.lp = Some(bounds.fixed as f64 + rounded);
        bounds.lp_converged = Some(result.has_converged);
        bounds.seconds.lp = Some(seconds);
    }
    Ok(bounds)
}

/// All bounds but the LP.
fn by_counting(problem: &Problem, supply: &Supply, budget: &Budget) -> Bounds {
    let stop = || budget.is_overdue();
    let fixed = definition(OBJECTIVE).pinned_value(problem);
    let turns = Turns::new(problem);
    let greedy = timed(|| {
        turns
            .stars(supply)
            .map(|star| in_converters(problem, star.graph.greedy()))
            .sum::<u64>()
    });
    let found = timed(|| {
        let stars = turns.stars(supply);
        stars
            .map(|star| (star.node, star.graph.analyse(&stop)))
            .collect::<Vec<_>>()
    });
    let mut nodes = Vec::new();
    for (node, findings) in found.result {
        let bound = describe(problem, &turns, supply, node, findings);
        if bound.converters > 0 || !bound.exact {
            nodes.push(bound);
        }
    }
    let single_sets: u64 = nodes.iter().map(|node| node.single_set).sum();
    let stars: u64 = nodes.iter().map(|node| node.converters).sum();
    let whole = turns
        .whole_graph(supply)
        .map(|graph| timed(|| stars::total(&turns.sites(None, graph.analyse(&stop), supply))));
    Bounds {
        greedy: fixed + greedy.result,
        single_sets: fixed + single_sets,
        stars: fixed + stars,
        link_graph: whole.as_ref().map(|whole| fixed + whole.result.max(stars)),
        lp: None,
        lp_converged: None,
        fixed,
        exact: nodes.iter().all(|node| node.exact),
        nodes,
        seconds: Timings {
            greedy: greedy.seconds,
            single_sets: found.seconds,
            stars: found.seconds,
            link_graph: whole.map(|whole| whole.seconds),
            lp: None,
        },
    }
}

/// The converters that an excess of so many `slots` forces, whichever lightpaths have them.
fn in_converters(problem: &Problem, slots: u64) -> u64 {
    if slots == 0 {
        return 0;
    }
    slots.div_ceil(problem.widest().into())
}

fn describe(
    problem: &Problem,
    turns: &Turns,
    supply: &Supply,
    node: NodeId,
    found: Findings,
) -> NodeBound {
    // The sets are the best by their slots, and others may force more converters.
    let has_widths = problem.is_flexible && found.single > 0;
    let exact = !found.single_unsure && !found.family_unsure && !has_widths;
    let single_set = in_converters(problem, found.single);
    let sites = turns.sites(Some(node), found, supply);
    NodeBound {
        node: problem.instance.node(node).id.to_string(),
        single_set,
        converters: stars::total(&sites),
        exact,
        sets: sites
            .iter()
            .map(|site| site.describe(problem, supply))
            .collect(),
    }
}

/// The LP on its own: all it keeps is the best value proved.
struct Alone {
    proved: Cell<f64>,
    plan: Option<Incumbent>,
}

impl Exchange for Alone {
    fn prove(&self, value: f64, _: &dyn Fn() -> Certificate) {
        self.proved.set(self.proved.get().max(value));
    }

    fn known_bound(&self) -> f64 {
        self.proved.get()
    }

    fn incumbent(&self) -> Option<Incumbent> {
        self.plan.clone()
    }

    fn offer(&self, _: &Assignment) {}
}

/// A lower bound on the LP's value, without the fixed lightpaths.
struct LpValue {
    proved: f64,
    /// Whether it is the value itself.
    has_converged: bool,
}

/// The overfull sets have proved `counted` already.
fn lp_value(
    problem: &Problem,
    supply: &Supply,
    counted: u64,
    budget: &Budget,
    seed: u64,
) -> LpValue {
    let mut plan = quick_plan(problem, OBJECTIVE, budget, seed);
    if let Some(plan) = &mut plan {
        plan.value -= definition(OBJECTIVE).pinned_value(problem);
    }
    // The LP lies between the sets and any plan.
    let has_converged = plan.as_ref().is_some_and(|plan| plan.value == counted);
    let by_sets = LpValue {
        proved: counted as f64,
        has_converged,
    };
    if has_converged {
        return by_sets;
    }
    let Some(pieces) = Pieces::new(problem, supply, MOST_PIECES) else {
        return by_sets;
    };
    let alone = Alone {
        proved: Cell::new(by_sets.proved),
        plan,
    };
    let converged_value = converge(&mut PackingLp::new(problem, &pieces, seed), &alone, budget);
    match converged_value {
        Some(value) => LpValue {
            proved: value.max(by_sets.proved),
            has_converged: true,
        },
        None => LpValue {
            proved: alone.known_bound(),
            has_converged: false,
        },
    }
}

/// The LP's value, if it is found in time.
///
/// Column generation gives an upper limit on it. Cutting planes, and then each proof of the
/// columns' prices, raise the lower limit in `alone`. A proof that fails yields a new column, so
/// each round moves one limit towards the other.
fn converge(lp: &mut PackingLp, alone: &Alone, budget: &Budget) -> Option<f64> {
    let pace = &mut |_| unless(|| budget.is_up());
    lp.add_cuts(alone, pace);
    while let Ok(upper) = lp.generate(alone, pace) {
        let lower = alone.known_bound();
        if upper <= lower + TOLERANCE {
            return Some(upper);
        }
        // A rough proof first, so that a run that is stopped has something to show.
        for goal in [(upper + lower) / 2.0, upper - TOLERANCE] {
            match lp.certify(goal, MOST_LEAVES, alone, pace) {
                // The lower limit is now the goal.
                Certified::Proved => {}
                Certified::NewColumn => break,
                Certified::GaveUp => return None,
            }
        }
    }
    None
}
