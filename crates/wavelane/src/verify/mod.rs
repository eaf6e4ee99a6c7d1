//! The independent check of a plan and its bound, of an answer that no plan exists, and of a design.
//!
//! This module depends on the model alone. It shares no logic with the search or the bounds, and derives every bound
//! in integers. The solver passes each of its own bounds through it.

mod allowance;
mod design;
mod flow;
mod open;
mod plan;
mod prices;
mod refutation;
mod routes;
pub(crate) mod sat;
mod sets;
mod unserved;

use crate::error::WrongPlan;
use crate::model::spec::Grid;
use crate::model::{Certificate, Instance, Objective, Plan, Status};
pub(crate) use allowance::Allowance;
use allowance::numbers_in;
pub use design::verify_design;
pub(crate) use design::{check_layout, least_cost};
pub(crate) use open::Open;
pub(crate) use plan::routes;
pub use refutation::verify_refutation;
pub(crate) use refutation::{check_no_plan, sufficient_spectrum};

/// The largest price or denominator in a certificate. It keeps every sum far inside 128 bits.
pub(crate) const DEAREST: u64 = 1 << 40;

/// What [`verify`] established about a plan that is right.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The plan's value, recounted.
    pub value: u64,
    /// The plan's bound.
    pub bound: u64,
    /// False where the certificate is of the kind `search`, which leaves the bound a claim.
    pub bound_checked: bool,
}

/// What a certificate that was not rejected is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence {
    Checked,
    Claimed,
}

/// Checks a plan, ours or anyone's: every rule of the instance, its value, its status and its bound.
///
/// # Errors
/// What is wrong with the plan.
pub fn verify(instance: &Instance, plan: &Plan) -> Result<Verdict, WrongPlan> {
    let instance = instance.as_read_for(plan);
    check_plan(instance, plan)?;
    if !plan.misstated.is_empty() {
        return Err(WrongPlan { faults: plan.misstated.clone() });
    }
    let evidence = check_stated_bound(instance, plan)?;
    Ok(Verdict { value: plan.value, bound: plan.bound, bound_checked: evidence == Evidence::Checked })
}

/// Checks all of a plan but its certificate.
pub(crate) fn check_plan(instance: &Instance, plan: &Plan) -> Result<(), WrongPlan> {
    check_grid(instance, plan.grid.as_ref())?;
    let (value, bound) = (plan::recount(instance, plan)?, plan.bound);
    if value != plan.value {
        let amount = plan.objective.amount(value);
        return Err(format!("the plan states the value {}, but it has {amount}", plan.value).into());
    }
    if bound > value {
        return Err(format!("the bound {bound} is above the plan's own value {value}").into());
    }
    if plan.status != Status::of(value, bound) {
        let status = plan.status.name();
        return Err(format!("the status is {status}, but the value is {value} and the bound {bound}").into());
    }
    Ok(())
}

fn check_grid(instance: &Instance, stated: Option<&Grid>) -> Result<(), String> {
    match (stated, instance.grid()) {
        (Some(own), Some(given)) if !own.agrees_with(given) => {
            Err(format!("the plan is on the grid {own}, but the instance on the grid {given}"))
        }
        _ => Ok(()),
    }
}

/// Checks the bound of a plan that has passed [`check_plan`].
pub(crate) fn check_stated_bound(instance: &Instance, plan: &Plan) -> Result<Evidence, String> {
    if plan.bound == 0 {
        return Ok(Evidence::Checked);
    }
    if plan.kept && !instance.keeps {
        return Err("the plan's bound holds only with an old plan kept; pass that plan with --keep".into());
    }
    let Some(certificate) = &plan.certificate else {
        return Err(format!("the bound {} has no certificate", plan.bound));
    };
    if instance.keeps && !plan.kept {
        return check_bound(&instance.without_kept(), plan.objective, plan.bound, certificate, &|| false);
    }
    check_bound(instance, plan.objective, plan.bound, certificate, &|| false)
}

/// The bound that needs no proof: what the pinned copies have by themselves, and one wavelength for any lightpath.
pub(crate) fn evident_bound(instance: &Instance, objective: Objective) -> u64 {
    match objective {
        Objective::Converters => instance.pinned_converters().into_iter().map(u64::from).sum(),
        Objective::Blocking => 0,
        Objective::Wavelengths => {
            let highest = instance.pins().flat_map(|(_, pin)| &pin.wavelengths).max();
            highest.map_or(u64::from(instance.lightpath_count() > 0), |&highest| highest.into())
        }
    }
}

pub(crate) fn check_bound(
    instance: &Instance,
    objective: Objective,
    bound: u64,
    certificate: &Certificate,
    stop: &dyn Fn() -> bool,
) -> Result<Evidence, String> {
    let evident = evident_bound(instance, objective);
    if *certificate == Certificate::Search {
        return Ok(if bound <= evident { Evidence::Checked } else { Evidence::Claimed });
    }
    let allowance = Allowance::for_input(instance, numbers_in(certificate), stop);
    let derived = if objective == Objective::Wavelengths {
        if bound <= evident {
            return Ok(Evidence::Checked);
        }
        let one_fewer = Open::new(instance, bound as u32 - 1, false, &allowance);
        let blocked = match certificate {
            Certificate::Sat(proof) => sat::check(&one_fewer, sat::Aim::CarryAll, proof).map(|()| 1),
            _ => derive_counted(&one_fewer, certificate),
        };
        blocked.map(|blocked| if blocked > 0 { bound } else { evident })
    } else {
        let open = Open::new(instance, instance.wavelengths, objective == Objective::Converters, &allowance);
        match certificate {
            Certificate::Sat(_) if bound <= evident => Ok(evident),
            Certificate::Sat(proof) => sat::check(&open, sat::Aim::AtMost(bound - evident - 1), proof).map(|()| bound),
            _ => derive_counted(&open, certificate).map(|forced| forced.saturating_add(evident)),
        }
    };
    match derived.map_err(|why| rejection(&why))? {
        derived if derived < bound => {
            Err(format!("the plan claims the bound {bound}, but its certificate proves only {derived}"))
        }
        _ => Ok(Evidence::Checked),
    }
}

fn rejection(why: &str) -> String {
    format!("the certificate does not hold: {why}")
}

/// The converters or blocked lightpaths that sets or prices force on the lightpaths that are free to move.
fn derive_counted(open: &Open, certificate: &Certificate) -> Result<u64, String> {
    match certificate {
        Certificate::Stars { sets } => sets::derive(open, sets),
        Certificate::Prices(proof) => prices::derive(open, proof),
        Certificate::Flow(_) if open.converting => Err("link prices say nothing about converters".into()),
        Certificate::Flow(proof) => flow::derive(open, proof),
        _ => Err("it is of an unknown kind, or malformed".into()),
    }
}

fn round_up(total: i128, denominator: u64) -> u64 {
    (total.max(0) as u128).div_ceil(denominator.into()).try_into().unwrap_or(u64::MAX)
}

/// What sets or prices force on the free lightpaths within `wavelengths`; nothing if they could not be checked. The
/// solver takes its rounded bounds from here, so that none rests on floating point.
pub(crate) fn forced(
    instance: &Instance,
    wavelengths: usize,
    converting: bool,
    certificate: &Certificate,
    stop: &dyn Fn() -> bool,
) -> u64 {
    let allowance = Allowance::for_input(instance, numbers_in(certificate), stop);
    derive_counted(&Open::new(instance, wavelengths as u32, converting, &allowance), certificate).unwrap_or(0)
}
