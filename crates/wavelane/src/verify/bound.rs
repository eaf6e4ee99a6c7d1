//! Derives a plan's bound again from its certificate.

use std::borrow::Cow;

use super::allowance::numbers_in;
use super::objective::{Argument, rules};
use super::sat::{self, Aim};
use super::{
    Allowance, Counting, Evidence, Open, evident_bound, flow, modes, prices, rejection, routing,
    sets, slots,
};
use crate::model::{Certificate, ENDS_OF_A_STRETCH, Instance, Objective, Plan};

pub(super) const NOT_FOR_MODES: &str = "it is of a kind that knows no modes, or malformed";

/// Checks the bound of a plan that has passed [`check_plan`](super::check_plan).
pub(crate) fn check_stated_bound(instance: &Instance, plan: &Plan) -> Result<Evidence, String> {
    if plan.bound == 0 {
        return Ok(Evidence::Checked);
    }
    if plan.kept && !instance.keeps {
        return Err(
            "the plan's bound holds only with an old plan kept; pass that plan with --keep".into(),
        );
    }
    let Some(certificate) = &plan.certificate else {
        return Err(format!("the bound {} has no certificate", plan.bound));
    };
    let check =
        |instance| check_bound(instance, plan.objective, plan.bound, certificate, &|| false);
    // A bound that was proved without `--keep` is about the instance without the old plan.
    // Moves are the exception, since they were counted from that plan.
    if instance.keeps && !plan.kept && !rules(plan.objective).may_move {
        check(&instance.without_kept())
    } else {
        check(instance)
    }
}

/// Checks that `certificate` proves `bound`, which is at most the value of some plan. A `search`
/// certificate proves nothing, so above the evident bound it is passed as a claim. Any other that
/// falls short is an error.
pub(crate) fn check_bound(
    instance: &Instance,
    objective: Objective,
    bound: u64,
    certificate: &Certificate,
    stop: &dyn Fn() -> bool,
) -> Result<Evidence, String> {
    let evident = evident_bound(instance, objective);
    if *certificate == Certificate::Search {
        return Ok(if bound <= evident {
            Evidence::Checked
        } else {
            Evidence::Claimed
        });
    }
    if let Certificate::Divided {
        factor,
        certificate,
    } = certificate
    {
        let divided = divided(instance, objective, *factor)?;
        let bound = match rules(objective).argument {
            Argument::Forces(_) => bound,
            Argument::OneFewerBlocks => bound.div_ceil(u64::from(*factor)),
        };
        return check_bound(&divided, objective, bound, certificate, stop);
    }
    if let Certificate::Narrowest { certificate } = certificate {
        if matches!(rules(objective).argument, Argument::Forces(Counting::Cost)) {
            return Err(rejection("the narrowest modes say nothing about cost"));
        }
        return check_bound(&narrowest(instance)?, objective, bound, certificate, stop);
    }
    if objective == Objective::Cost && !instance.has_modes() {
        // Each path is a stretch of one cost, and each converter adds another.
        let stretches = bound.div_ceil(ENDS_OF_A_STRETCH);
        let converters = stretches.saturating_sub(instance.lightpath_count() as u64);
        return check_bound(
            instance,
            Objective::Converters,
            converters,
            certificate,
            stop,
        );
    }
    let allowance = Allowance::for_input(instance, numbers_in(certificate), stop);
    let derived = match rules(objective).argument {
        Argument::Forces(counting) => {
            let open = Open::new(instance, instance.wavelengths, counting, &allowance);
            let beyond = derive_beyond_evident(&open, bound.saturating_sub(evident), certificate);
            beyond.map(|beyond| beyond.saturating_add(evident))
        }
        Argument::OneFewerBlocks if bound <= evident => Ok(evident),
        Argument::OneFewerBlocks => {
            let one_fewer = Open::new(instance, bound as u32 - 1, Counting::Blocked, &allowance);
            blocks_some(&one_fewer, certificate).map(|blocks| if blocks { bound } else { evident })
        }
    };
    let derived = derived.map_err(|why| rejection(&why))?;
    if derived < bound {
        return Err(format!(
            "the plan claims the bound {bound}, but its certificate proves only {derived}"
        ));
    }
    Ok(Evidence::Checked)
}

/// The instance that a certificate of the kind `divided` is about.
pub(super) fn divided(
    instance: &Instance,
    objective: Objective,
    factor: u32,
) -> Result<Cow<'_, Instance>, String> {
    if instance.is_divisible(factor, objective) {
        return Ok(instance.divided(factor));
    }
    Err(rejection(&format!(
        "this instance cannot be counted in groups of {factor} wavelengths"
    )))
}

/// The instance that a certificate of the kind `narrowest` is about.
pub(super) fn narrowest(instance: &Instance) -> Result<Instance, String> {
    if instance.has_modes() {
        Ok(instance.narrowest())
    } else {
        Err(rejection("no lightpath of this instance has modes"))
    }
}

/// What a certificate forces on the free lightpaths. A SAT proof is about one formula, so it needs
/// to be told how much is `claimed`.
fn derive_beyond_evident(
    open: &Open,
    claimed: u64,
    certificate: &Certificate,
) -> Result<u64, String> {
    match certificate {
        Certificate::Sat(proof) if open.counting != Counting::Moves || open.is_flexible => {
            if claimed > 0 {
                sat::check(open, Aim::AtMost(claimed - 1), proof)?;
            }
            Ok(claimed)
        }
        _ => derive_counted(open, certificate),
    }
}

/// Whether a certificate shows that not every lightpath can be carried.
fn blocks_some(open: &Open, certificate: &Certificate) -> Result<bool, String> {
    if let Certificate::Sat(proof) = certificate {
        sat::check(open, Aim::CarryAll, proof)?;
        return Ok(true);
    }
    if let Certificate::Modes(proof) = certificate {
        return modes::rules_out(open, proof);
    }
    Ok(derive_counted(open, certificate)? > 0)
}

/// The converters, blocked lightpaths or moves that sets or prices force on the lightpaths that are
/// free to move.
pub(super) fn derive_counted(open: &Open, certificate: &Certificate) -> Result<u64, String> {
    match certificate {
        Certificate::Modes(proof) => modes::derive(open, proof),
        Certificate::Stars { sets } if sets.is_empty() && open.instance.has_modes() => Ok(0),
        _ if open.instance.has_modes() => Err(NOT_FOR_MODES.into()),
        Certificate::Slots(proof) => slots::derive(open, proof),
        _ if open.counting == Counting::Moves => {
            Err("only a certificate of the kind slots counts moves".into())
        }
        Certificate::Stars { sets } => sets::derive(open, sets),
        Certificate::Prices(proof) => prices::derive(open, proof),
        Certificate::Flow(_) if open.may_convert() => {
            Err("link prices say nothing about converters".into())
        }
        Certificate::Flow(proof) => flow::derive(open, proof),
        Certificate::Routing(proof) => routing::derive(open, proof),
        _ => Err("it is of an unknown kind, or malformed".into()),
    }
}

/// What sets or prices force on the free lightpaths within `wavelengths`; nothing if they could not
/// be checked. The solver takes its rounded bounds from here, so that none rests on floating point.
pub(crate) fn forced(
    instance: &Instance,
    wavelengths: usize,
    counting: Counting,
    certificate: &Certificate,
    stop: &dyn Fn() -> bool,
) -> u64 {
    let allowance = Allowance::for_input(instance, numbers_in(certificate), stop);
    let open = Open::new(instance, wavelengths as u32, counting, &allowance);
    derive_counted(&open, certificate).unwrap_or(0)
}
