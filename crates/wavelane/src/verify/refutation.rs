//! Checks an answer that no plan exists.

use super::allowance::numbers_in;
use super::{Allowance, Evidence, Open, check_grid, derive_counted, flow, prices, sat, sets};
use crate::error::WrongPlan;
use crate::model::{Certificate, Instance, Objective, OverfullSet, Refutation};

/// Checks that an instance has no plan. Returns whether that was derived again: it is `false` for a `search`
/// certificate, which leaves the answer a claim.
///
/// # Errors
/// The certificate does not prove the answer.
pub fn verify_refutation(instance: &Instance, refutation: &Refutation) -> Result<bool, WrongPlan> {
    check_grid(instance, refutation.grid.as_ref())?;
    if refutation.kept && !instance.keeps {
        return Err("the answer holds only with an old plan kept; pass that plan with --keep".to_string().into());
    }
    let Some(certificate) = &refutation.certificate else {
        return Err("the answer that no plan exists has no certificate".to_string().into());
    };
    let evidence = if instance.keeps && !refutation.kept {
        check_no_plan(&instance.without_kept(), refutation.objective, certificate, &|| false)?
    } else {
        check_no_plan(instance, refutation.objective, certificate, &|| false)?
    };
    Ok(evidence == Evidence::Checked)
}

pub(crate) fn check_no_plan(
    instance: &Instance,
    objective: Objective,
    certificate: &Certificate,
    stop: &dyn Fn() -> bool,
) -> Result<Evidence, String> {
    if objective == Objective::Blocking {
        return Err("where lightpaths may be blocked, there always is a plan".into());
    }
    if *certificate == Certificate::Search {
        return Ok(Evidence::Claimed);
    }
    let allowance = Allowance::for_input(instance, numbers_in(certificate), stop);
    let converting = objective == Objective::Converters;
    let open = Open::new(instance, sufficient_spectrum(instance, objective), converting, &allowance);
    let refutes = match certificate {
        Certificate::Sat(proof) => sat::check(&open, sat::Aim::CarryAll, proof).map(|()| true),
        Certificate::Stars { sets } if converting => sets_refute(&open, sets),
        Certificate::Flow(proof) => flow::derive(&open, proof).map(|blocked| blocked > 0),
        Certificate::Prices(proof) if converting => {
            let turns: u64 = open.routes().map(|(route, copies)| copies * (route.len() as u64 - 1)).sum();
            prices::derive(&open, proof).map(|converters| converters > turns)
        }
        _ => derive_counted(&open, certificate).map(|blocked| blocked > 0),
    };
    match refutes {
        Ok(true) => Ok(Evidence::Checked),
        Ok(false) => Err("the certificate does not prove that no plan exists".into()),
        Err(why) => Err(super::rejection(&why)),
    }
}

/// A spectrum that holds a plan if any does: past the instance's own, each free path could have a wavelength to itself.
pub(crate) fn sufficient_spectrum(instance: &Instance, objective: Objective) -> u32 {
    match objective {
        Objective::Wavelengths => instance.wavelengths + instance.free_paths(),
        _ => instance.wavelengths,
    }
}

/// Whether a link is overloaded, or a node needs more converters than its cap.
fn sets_refute(open: &Open, sets: &[OverfullSet]) -> Result<bool, String> {
    if !sets.is_empty() && sets.iter().all(|set| set.node.is_none() && set.links.len() == 1) {
        let unconverted = Open::new(open.instance, open.wavelengths, false, open.allowance);
        return Ok(sets::derive(&unconverted, sets)? > 0);
    }
    sets::derive(open, sets)?;
    let mut room = open.converter_room();
    for set in sets {
        if let Some(node) = &set.node
            && let Some(room) = &mut room[open.node(node)?.index()]
        {
            *room -= set.excess as i64;
        }
    }
    Ok(room.into_iter().flatten().any(|room| room < 0))
}
