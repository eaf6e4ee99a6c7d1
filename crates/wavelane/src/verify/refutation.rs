//! Checks an answer that no plan exists.

use super::allowance::numbers_in;
use super::bound::{NOT_FOR_MODES, derive_counted};
use super::objective::rules;
use super::{
    Allowance, Counting, Evidence, Open, check_grid, flow, modes, prices, sat, sets, slots,
    sufficient_spectrum,
};
use crate::error::WrongPlan;
use crate::model::{Certificate, Instance, Objective, OverfullSet, Refutation};

/// Checks that an instance has no plan. Returns whether that was derived again: it is `false` for a
/// `search` certificate, which leaves the answer a claim.
///
/// # Errors
/// The certificate does not prove the answer.
pub fn verify_refutation(instance: &Instance, refutation: &Refutation) -> Result<bool, WrongPlan> {
    check_grid(instance, refutation.grid.as_ref())?;
    if refutation.kept && !instance.keeps {
        return Err(
            "the answer holds only with an old plan kept; pass that plan with --keep"
                .to_string()
                .into(),
        );
    }
    let Some(certificate) = &refutation.certificate else {
        return Err("the answer that no plan exists has no certificate"
            .to_string()
            .into());
    };
    // An old retuning may have moved fixed channels, so the instance without it is another one.
    let is_afresh = !refutation.kept && !rules(refutation.objective).may_move;
    let evidence = if instance.keeps && is_afresh {
        check_no_plan(
            &instance.without_kept(),
            refutation.objective,
            certificate,
            &|| false,
        )?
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
    let rules = rules(objective);
    if rules.may_block {
        return Err("where lightpaths may be blocked, there always is a plan".into());
    }
    if *certificate == Certificate::Search {
        return Ok(Evidence::Claimed);
    }
    if let Certificate::Divided {
        factor,
        certificate,
    } = certificate
    {
        let divided = super::bound::divided(instance, objective, *factor)?;
        return check_no_plan(&divided, objective, certificate, stop);
    }
    if let Certificate::Narrowest { certificate } = certificate {
        let narrowest = super::bound::narrowest(instance)?;
        return check_no_plan(&narrowest, objective, certificate, stop);
    }
    let check = |instance: &Instance, counting| {
        check_counting(instance, objective, counting, certificate, stop)
    };
    if rules.may_convert {
        return check(instance, Counting::Converters);
    }
    if !rules.may_move {
        return check(instance, Counting::Blocked);
    }
    if instance.has_modes() {
        // Prices see only how many slots a link has left, and no move changes that.
        return match certificate {
            Certificate::Modes(_) => check(instance, Counting::Blocked),
            _ => check(instance, Counting::Moves),
        };
    }
    let directly = match certificate {
        Certificate::Slots(_) => check(instance, Counting::Moves).ok(),
        Certificate::Sat(_) if instance.is_flexible() => check(instance, Counting::Moves).ok(),
        // Link prices see only how many channels a link has left, and no move changes that.
        Certificate::Flow(_) => check(instance, Counting::Blocked).ok(),
        _ => None,
    };
    directly.map_or_else(|| check(&instance.thawed(), Counting::Converters), Ok)
}

fn check_counting(
    instance: &Instance,
    objective: Objective,
    counting: Counting,
    certificate: &Certificate,
    stop: &dyn Fn() -> bool,
) -> Result<Evidence, String> {
    let allowance = Allowance::for_input(instance, numbers_in(certificate), stop);
    let open = Open::new(
        instance,
        sufficient_spectrum(instance, objective),
        counting,
        &allowance,
    );
    match refutes(&open, certificate) {
        Ok(true) => Ok(Evidence::Checked),
        Ok(false) => Err("the certificate does not prove that no plan exists".into()),
        Err(why) => Err(super::rejection(&why)),
    }
}

/// Whether a certificate shows that not every lightpath can be carried.
fn refutes(open: &Open, certificate: &Certificate) -> Result<bool, String> {
    match certificate {
        Certificate::Sat(proof) => {
            sat::check(open, sat::Aim::CarryAll, proof)?;
            Ok(true)
        }
        Certificate::Modes(proof) => modes::rules_out(open, proof),
        _ if open.instance.has_modes() => Err(NOT_FOR_MODES.into()),
        Certificate::Stars { sets } if open.may_convert() => sets_refute(open, sets),
        Certificate::Flow(proof) => Ok(flow::derive(open, proof)? > 0),
        // No plan moves or converts more paths than there are.
        Certificate::Slots(proof) if open.counting != Counting::Blocked => {
            Ok(slots::derive(open, proof)? > open.instance.lightpath_count() as u64)
        }
        // No plan has more converters than there are places for them.
        Certificate::Prices(proof) if open.may_convert() => {
            let turns: u64 = open
                .routes()
                .map(|given| given.copies * (given.route.len() as u64 - 1))
                .sum();
            Ok(prices::derive(open, proof)? > turns)
        }
        // Under tariffs any copy may convert instead, so they rule out no plan with converters.
        Certificate::Routing(_) if open.may_convert() => Ok(false),
        _ => Ok(derive_counted(open, certificate)? > 0),
    }
}

/// Whether a link is overloaded, or a node needs more converters than its cap.
fn sets_refute(open: &Open, sets: &[OverfullSet]) -> Result<bool, String> {
    if !sets.is_empty()
        && sets
            .iter()
            .all(|set| set.node.is_none() && set.links.len() == 1)
    {
        let unconverted = Open::new(
            open.instance,
            open.wavelengths,
            Counting::Blocked,
            open.allowance,
        );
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
