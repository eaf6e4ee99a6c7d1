//! The answer of a run without a plan. Only a proof that `verify` has followed makes it
//! "infeasible".

use super::blame::blame;
use super::run::Run;
use crate::bound::Obstacle;
use crate::budget::{Budget, MEBIBYTE};
use crate::error::SolveError;
use crate::model::{Certificate, Instance, Objective, Refutation, limits};
use crate::text::grouped;
use crate::verify::{check_no_plan, sufficient_spectrum};

/// What a run that is out of time has ended before.
pub(super) const NO_PLAN_YET: &str = "a plan was found, and it is not proved that none exists";

const WITH_AN_OLD_PLAN: &str = ". An old plan is kept in place, and without it there may be a plan";

/// Why a run has no plan.
pub(crate) enum NoPlan {
    Obstacle(Obstacle),
    Error(SolveError),
}

impl From<Obstacle> for NoPlan {
    fn from(obstacle: Obstacle) -> Self {
        Self::Obstacle(obstacle)
    }
}

impl From<SolveError> for NoPlan {
    fn from(error: SolveError) -> Self {
        Self::Error(error)
    }
}

impl NoPlan {
    /// The answer for the caller. This is the only place that says "infeasible", and only once
    /// `verify` agrees.
    pub fn answer(self, instance: &Instance, objective: Objective, budget: &Budget) -> SolveError {
        let Obstacle {
            reason,
            certificate,
        } = match self {
            Self::Obstacle(obstacle) => obstacle,
            Self::Error(error) => return error,
        };
        match check_no_plan(instance, objective, &certificate, &|| budget.is_exhausted()) {
            Ok(_) => {}
            Err(_) if budget.is_exhausted() => {
                return budget.out_of_time("a proof that none exists was checked");
            }
            Err(why) => {
                return SolveError::Unknown(format!("it seems that none exists, but {why}"));
            }
        }
        let mut reason = reason.unwrap_or_else(|| blame(instance, objective, budget));
        if instance.keeps && !reason.ends_with(WITH_AN_OLD_PLAN) {
            reason.push_str(WITH_AN_OLD_PLAN);
        }
        budget.monitor.refuted(&Refutation::new(
            instance,
            objective,
            reason.clone(),
            *certificate,
        ));
        SolveError::Infeasible(reason)
    }
}

/// An obstacle in the widest spectrum that was tried may be no more than the limit that kept it
/// from being wider.
pub(super) fn unless_at_a_limit(run: &Run, obstacle: Obstacle) -> NoPlan {
    let instance = run.problem.instance;
    let budget = run.board.budget;
    let was_cut = run.problem.allowed.widening
        && run.widest < sufficient_spectrum(instance, run.objective) as usize;
    if !was_cut {
        return obstacle.into();
    }
    let stop = || budget.is_exhausted();
    let holds_beyond = *obstacle.certificate != Certificate::Search
        && check_no_plan(instance, run.objective, &obstacle.certificate, &stop).is_ok();
    if holds_beyond {
        return obstacle.into();
    }
    let limit = if run.widest == limits::HIGHEST_WAVELENGTH as usize {
        "the limit on a plan's highest wavelength. Add fibers".into()
    } else {
        let mebibytes = grouped(budget.memory / MEBIBYTE);
        format!(
            "all that the memory limit of {mebibytes} MiB allows on this network. Raise \
             --memory-limit"
        )
    };
    let widest = grouped(run.widest);
    SolveError::Unknown(format!(
        "a plan needs more than {widest} wavelengths, which is {limit}"
    ))
    .into()
}
