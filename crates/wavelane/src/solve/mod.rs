//! The one place that sequences bounds, constructions, searches and proofs, and holds the best plan
//! and bound.

mod assemble;
mod blame;
mod blocks;
mod board;
mod diverse;
mod divided;
mod effort;
mod finish;
mod footprint;
mod modal;
mod no_plan;
mod prover;
mod routing;
mod run;
mod searcher;
mod stand_in;
mod steps;
mod trial;

pub(crate) use footprint::Footprint;
pub(crate) use no_plan::NoPlan;
pub(crate) use routing::find_routes;

use crate::bound::obstacle::in_groups;
use crate::budget::{Budget, Monitor, Options};
use crate::error::SolveError;
use crate::model::{Instance, Objective, Plan};
use crate::objective::definition;
use crate::problem::{Incumbent, Problem};
use divided::Multiplier;
use run::Run;
use stand_in::Translator;

/// Plans `instance`, until the plan is proved optimal or time is up. The plan has passed
/// [`verify`](crate::verify()).
///
/// # Errors
/// No plan exists, or none was found within the limits on time and memory.
pub fn solve(instance: &Instance, options: &Options) -> Result<Plan, SolveError> {
    solve_with(instance, options, &())
}

/// [`solve`](solve()), watched by a monitor. If no plan exists, the monitor is given the proof.
///
/// # Errors
/// No plan exists, or none was found within the limits on time and memory.
pub fn solve_with(
    instance: &Instance,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Plan, SolveError> {
    let stand_in = definition(options.objective).stand_in();
    let Some(stand_in) = stand_in.filter(|_| !instance.has_modes()) else {
        return solve_divided(instance, options, monitor, Reasons::Wanted);
    };
    let translator = Translator {
        instance,
        asked: options.objective,
        stand_in,
        monitor,
    };
    let options = Options {
        objective: stand_in.objective,
        ..options.clone()
    };
    let plan = solve_divided(instance, &options, &translator, Reasons::Wanted)?;
    finish::checked(instance, translator.plan(plan))
}

/// [`solve_with`], by whichever proof comes soonest, for a caller that shows no reasons.
pub(crate) fn solve_without_reasons(
    instance: &Instance,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Plan, SolveError> {
    solve_divided(instance, options, monitor, Reasons::Unwanted)
}

#[derive(Clone, Copy, PartialEq)]
enum Reasons {
    Wanted,
    Unwanted,
}

/// Divides out the factor that all widths share, if there is one.
fn solve_divided(
    instance: &Instance,
    options: &Options,
    monitor: &dyn Monitor,
    reasons: Reasons,
) -> Result<Plan, SolveError> {
    let factor = instance.common_factor(options.objective);
    if factor == 1 {
        return solve_as_it_is(instance, options, monitor, reasons);
    }
    let multiplier = Multiplier {
        instance,
        objective: options.objective,
        factor,
        monitor,
    };
    match solve_as_it_is(&instance.divided(factor), options, &multiplier, reasons) {
        Ok(plan) => finish::checked(instance, multiplier.plan(plan)),
        Err(SolveError::Infeasible(reason)) => {
            Err(SolveError::Infeasible(in_groups(factor, &reason)))
        }
        Err(other) => Err(other),
    }
}

fn solve_as_it_is(
    instance: &Instance,
    options: &Options,
    monitor: &dyn Monitor,
    reasons: Reasons,
) -> Result<Plan, SolveError> {
    let mut budget = Budget::new(instance, options, monitor);
    budget.wants_reasons = reasons == Reasons::Wanted;
    let budget = budget.reserving(
        effort::time_to_finish(instance),
        effort::time_to_shorten(instance),
    );
    plan(instance, options, &budget)
        .map_err(|no_plan| no_plan.answer(instance, options.objective, &budget))
}

/// A run, step by step. Each step does nothing once the plan meets the bound.
fn plan(instance: &Instance, options: &Options, budget: &Budget) -> Result<Plan, NoPlan> {
    if instance.has_modes() {
        return modal::plan(instance, options, budget);
    }

    // 1. Route: one way to serve each demand.
    let mut problem = Problem::new(instance, definition(options.objective).allowed());
    find_routes(&mut problem, budget)?;

    // 2. Count: the first bounds. Meanwhile a very large network is split into regions.
    let mut run = Run::new(&problem, options.objective, budget)?;
    let regions = run.count_and_split(options)?;

    // 3. Construct: a plan that needs no search.
    let theorem = run.construct();

    // 4. Search. Easy instances end here, before any LP starts.
    let threads = run.threads(options);
    let searcher = run.search(options.seed, regions);

    // 5. Prove, while the search goes on.
    run.prove_and_search(searcher, options.seed, threads);

    // 6. Finish: shorter routes, a tidy spectrum, fibers, and the check.
    finish::checked_plan(&run, theorem)
}

/// A plan for the given routes from a short search on one thread.
pub(crate) fn quick_plan(
    problem: &Problem,
    objective: Objective,
    budget: &Budget,
    seed: u64,
) -> Option<Incumbent> {
    let mut run = Run::new(problem, objective, budget).ok()?;
    run.count().ok()?;
    run.construct();
    searcher::Searcher::new(&run, seed).search(effort::quick_plan(problem));
    run.board.incumbent()
}
