//! The independent check of a plan and its bound, of an answer that no plan exists, and of a
//! design.
//!
//! This module depends on the model alone. It shares no logic with the search or the bounds, and
//! derives every bound in integers. The solver passes each of its own bounds through it.

mod allowance;
mod bound;
mod clashes;
mod design;
mod flow;
mod matching;
mod modes;
mod objective;
mod open;
mod packing;
mod plan;
mod prices;
mod refutation;
mod routes;
mod routing;
pub(crate) mod sat;
mod sets;
mod slots;
mod steps;
mod stretches;
mod unserved;
mod via;

pub(crate) use allowance::Allowance;
pub(crate) use bound::{check_bound, check_stated_bound, forced};
pub use design::verify_design;
pub(crate) use design::{check_layout, least_cost};
pub(crate) use matching::{Equipment, equipment, positions, routes, widths};
pub(crate) use modes::modes_rule_out;
pub(crate) use objective::{evident_bound, sufficient_spectrum, value_of};
pub(crate) use open::{Counting, Given, Open};
pub(crate) use plan::check_plan;
pub(crate) use refutation::check_no_plan;
pub use refutation::verify_refutation;

use crate::error::WrongPlan;
use crate::model::spec::Grid;
use crate::model::{Instance, Plan};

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
    /// False where the certificate is of the kind `search`, which leaves the bound a claim unless
    /// the fixed lightpaths alone show it.
    pub bound_checked: bool,
}

/// What a certificate that was not rejected is worth.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evidence {
    Checked,
    Claimed,
}

/// Checks a plan, ours or anyone's: every rule of the instance, its value, its status and its
/// bound.
///
/// # Errors
/// What is wrong with the plan.
pub fn verify(instance: &Instance, plan: &Plan) -> Result<Verdict, WrongPlan> {
    let instance = instance.as_read_for(plan);
    check_plan(instance, plan)?;
    if !plan.misstated.is_empty() {
        return Err(WrongPlan {
            faults: plan.misstated.clone(),
        });
    }
    let evidence = check_stated_bound(instance, plan)?;
    Ok(Verdict {
        value: plan.value,
        bound: plan.bound,
        bound_checked: evidence == Evidence::Checked,
    })
}

fn check_grid(instance: &Instance, stated: Option<&Grid>) -> Result<(), String> {
    match (stated, instance.grid()) {
        (Some(own), Some(given)) if !own.agrees_with(given) => Err(format!(
            "the plan is on the grid {own}, but the instance on the grid {given}"
        )),
        _ => Ok(()),
    }
}

fn rejection(why: &str) -> String {
    format!("the certificate does not hold: {why}")
}

/// The bound that a total of prices proves, where `denominator` of them make one.
fn round_up(total: i128, denominator: u64) -> u64 {
    let bound = (total.max(0) as u128).div_ceil(denominator.into());
    bound.try_into().unwrap_or(u64::MAX)
}
