//! The fewest added fibers that remove all converters, or all blocking.
//!
//! An overfull set stays overfull until one of its links gets a fiber, so the search branches on
//! those links only, with one fiber fewer allowed in each round. A greedy pass first secures some
//! answer. Each choice that has no overfull set left is tried by a short run of the solver, and the
//! choices can be exponentially many.

mod adviser;
mod suspects;

use serde::Serialize;

use crate::bound::{blocking, obstacle};
use crate::budget::{Budget, Monitor, Options};
use crate::error::{Fault, SolveError};
use crate::model::{Addition, Instance, LinkRef, Objective, Plan};
use crate::objective::definition;
use crate::problem::Problem;
use crate::solve::{Footprint, NoPlan, find_routes};
use adviser::Adviser;

/// What one more fiber on one link achieves, by a verified plan.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The link.
    #[serde(flatten)]
    pub link: LinkRef,
    /// The converters or blocked lightpaths that it saves.
    pub saves: u64,
    /// Whether the plans before and after are both optimal, so that `saves` is exact.
    pub proved: bool,
}

/// Where to add fibers.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// Converters or blocking.
    pub objective: Objective,
    /// The value of the best plan found as things are; `None` if there is no plan.
    pub before: Option<u64>,
    /// The value of [`Advice::plan`].
    pub after: u64,
    /// The fibers to add.
    pub add: Vec<Addition>,
    /// Whether it is proved that no fewer fibers reach `after`, and that no fibers reach less.
    pub fewest: bool,
    /// What one fiber saves on each candidate link, the most first.
    pub candidates: Vec<Candidate>,
    /// The instance with the fibers added.
    #[serde(skip)]
    pub instance: Instance,
    /// The verified plan for it.
    #[serde(skip)]
    pub plan: Plan,
}

/// Finds fibers that remove all converters or, with the blocking objective, all blocking.
///
/// # Errors
/// Any other objective, modes, or a lightpath that is too wide for any fiber; or no plan exists whatever is added, or none was found in time.
pub fn advise(
    instance: &Instance,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Advice, SolveError> {
    let objective = options.objective;
    if !matches!(objective, Objective::Converters | Objective::Blocking) {
        let fault = Fault::new(
            "--objective",
            "advice is on converters or blocking",
            "To fit a smaller spectrum, set --wavelengths and choose blocking.",
        );
        return Err(SolveError::Input(fault.into()));
    }
    super::refuse_modes(instance, "advice")?;
    super::refuse_too_wide(instance)?;
    let budget = Budget::new(instance, options, monitor);
    let goal = beyond_fibers(instance, objective, &budget)
        .map_err(|no_plan| no_plan.answer(instance, objective, &budget))?;
    let mut adviser = Adviser::new(instance, options, &budget, goal);

    let before = adviser.plan_as_it_is();
    let Some(first) = adviser.greedily(before.clone()) else {
        return Err(budget.out_of_time("any added fibers gave a plan"));
    };
    let candidates = match &before {
        Some(before) if before.value > goal => adviser.candidates(before),
        _ => Vec::new(),
    };
    let trimmed = adviser.without_needless_fibers(first);
    let best = adviser.with_fewest_fibers(trimmed);
    Ok(Advice {
        objective,
        before: before.map(|plan| plan.value),
        after: best.plan.value,
        add: best.added.additions(instance),
        fewest: adviser.is_proved_fewest(&best),
        candidates,
        instance: best.added.apply_to(instance),
        plan: best.plan,
    })
}

/// The value that no fiber can lower.
fn beyond_fibers(
    instance: &Instance,
    objective: Objective,
    budget: &Budget,
) -> Result<u64, NoPlan> {
    let definition = definition(objective);
    let mut problem = Problem::new(instance, definition.allowed());
    find_routes(&mut problem, budget)?;
    if problem.allowed.conversion {
        // Without any sets, only the pinned copies can break a cap, and the supply does not matter.
        obstacle::check_caps(&problem, &problem.supply(1), &[])?;
    }
    budget.afford(
        Footprint::new(&problem).bytes(problem.useful_spectrum(), 1),
        "planning",
    )?;
    let unserved = blocking::unserved_paths(&problem, &|| budget.is_overdue());
    Ok(definition.pinned_value(&problem) + unserved.map_or(0, |bound| bound.value))
}
