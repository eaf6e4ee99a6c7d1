//! The last step of a run: from the best assignment to a plan that has passed `verify`.

use super::assemble::{Assembled, assemble};
use super::no_plan::{self, NO_PLAN_YET, NoPlan};
use super::run::Run;
use crate::error::{SolveError, WrongPlan};
use crate::model::{Certificate, Instance, Plan, Status};
use crate::problem::{Assignment, Incumbent};
use crate::search::{complete, shorten, tidy};
use crate::verify::{check_plan, check_stated_bound};

/// Tidying may free a shorter route, and taking that leaves a gap. They take turns so often at most.
const MOST_ROUNDS: usize = 4;

/// The answer of a run that is done. `theorem` gave its plan, if one did.
pub(super) fn checked_plan(run: &Run, theorem: Option<&str>) -> Result<Plan, NoPlan> {
    let Run { problem, board, .. } = run;
    let instance = problem.instance;
    if let Some(obstacle) = board.take_obstacle() {
        return Err(no_plan::unless_at_a_limit(run, obstacle));
    }
    let Some(best) = board.incumbent() else {
        return Err(board.budget.out_of_time(NO_PLAN_YET).into());
    };
    let spectrum = run.spectrum_of(&best.assignment);
    let Incumbent { assignment, value } = polished(run, best, spectrum);
    let Assembled { entries, steps } = assemble(problem, &assignment, spectrum);
    let plan = Plan {
        status: Status::of(value, board.bound()),
        bound: board.bound(),
        kept: instance.keeps,
        construction: theorem.map(String::from),
        grid: instance.grid.clone(),
        meta: instance.meta.clone(),
        certificate: Some(board.certificate()),
        steps,
        ..Plan::new(run.objective, value, entries)
    };
    Ok(checked(instance, plan)?)
}

pub(super) fn checked(instance: &Instance, plan: Plan) -> Result<Plan, SolveError> {
    if let Err(wrong) = check(instance, &plan) {
        let reason = format!("the plan failed its own check, which is a bug in Wavelane: {wrong}");
        return Err(SolveError::Unknown(reason));
    }
    Ok(plan)
}

/// The last touches, as far as time allows. They know nothing of the objective, so each is kept
/// only if the value is no worse for it.
fn polished(run: &Run, mut best: Incumbent, spectrum: usize) -> Incumbent {
    let problem = run.problem;
    let budget = run.board.budget;
    let unless_worse = |touched: Assignment, best: Incumbent| {
        let touched = run.valued(touched);
        if touched.value <= best.value {
            touched
        } else {
            best
        }
    };
    if !problem.is_banked(&best.assignment) {
        let supply = problem.supply(spectrum);
        let banked = complete(problem, &supply, Some(&best.assignment), &|| {
            budget.is_exhausted()
        });
        if let Some(banked) = banked {
            best = unless_worse(banked, best);
        }
    }
    // SAT may have put what is in service on other fibers than the search can.
    if !problem.is_banked(&best.assignment) {
        return best;
    }
    // The search may end on a plan that leaves out a lightpath which fits.
    let filled = |best: Incumbent| {
        let may_fit =
            problem.allowed.blocking && best.value > run.board.bound() && !budget.is_overdue();
        let stop = || budget.is_overdue();
        match may_fit.then(|| complete(problem, &run.supply, Some(&best.assignment), &stop)) {
            Some(Some(fuller)) => unless_worse(fuller, best),
            _ => best,
        }
    };
    let stop = || budget.is_exhausted();
    let supply = problem.supply(spectrum);
    let shortened = |best: Incumbent| {
        if !problem.has_routes_to_choose() || stop() {
            return best;
        }
        unless_worse(shorten(problem, &supply, &best.assignment, &stop), best)
    };
    best = shortened(filled(best));
    for _ in 0..MOST_ROUNDS {
        let Ok(tidier) = tidy(problem, &supply, &best.assignment, &stop) else {
            break;
        };
        let tidied = unless_worse(tidier, best);
        best = shortened(filled(tidied.clone()));
        if best.assignment == tidied.assignment {
            break;
        }
    }
    best
}

/// What is left of `verify`: all certificates but sets were checked when they were found, within
/// the time limit.
fn check(instance: &Instance, plan: &Plan) -> Result<(), WrongPlan> {
    check_plan(instance, plan)?;
    if matches!(plan.certificate, Some(Certificate::Stars { .. })) {
        check_stated_bound(instance, plan)?;
    }
    Ok(())
}
