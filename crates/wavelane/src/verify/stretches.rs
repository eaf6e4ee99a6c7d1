//! Checks the regenerators of an entry, and that each stretch between them is within reach.

use super::matching::Matched;
use super::objective::{is_moved, rules};
use crate::model::{Entry, Instance, Lit, NodeId, Objective, Quality};

/// A stated ratio may be rounded to a hundredth of a dB.
const ROUNDING_DB: f64 = 0.00501;

/// The entry must be carried, with one wavelength for each hop.
pub(super) fn check_stretches(
    instance: &Instance,
    objective: Objective,
    entry: &Entry,
    matched: &Matched,
) -> Result<(), String> {
    let has_only_wavelengths = entry.regenerators.is_none()
        && entry.signal.is_none()
        && matched.fitting.mode.is_none()
        && matched.pin.is_none_or(|pin| pin.regenerators.is_empty());
    if has_only_wavelengths {
        return Ok(());
    }
    let listed = entry.regenerators.as_deref().unwrap_or_default();
    (instance.regenerator_nodes(&matched.route, listed)).map_err(|flaw| flaw.cause)?;
    let regenerators = matched.regenerators(instance, entry);
    let path = Lit {
        route: &matched.route,
        start: matched.start,
        mode: matched.fitting.mode,
        regenerators: &regenerators,
    };
    match matched.pin {
        Some(pin) => {
            let in_service = instance.regenerators_of(pin);
            if regenerators != in_service {
                check_changed(&regenerators, &in_service, is_moved(entry, matched))?;
                instance.check_reach(&path)?;
            }
        }
        None if regenerators.is_empty() => instance.check_reach(&path)?,
        None if !rules(objective).may_convert => {
            return Err(format!(
                "it is regenerated, which the objective {} does not allow",
                objective.name()
            ));
        }
        None if matched.is_twin => return Err("it has same_wavelength, but is regenerated".into()),
        None => instance.check_reach(&path)?,
    }
    match &entry.signal {
        Some(stated) => check_stated(stated, instance.qualities(&path).as_deref()),
        None => Ok(()),
    }
}

/// A path in service gets no new regenerator. One that moves may do without some of its own.
fn check_changed(now: &[NodeId], in_service: &[NodeId], moves: bool) -> Result<(), String> {
    if now.iter().any(|node| !in_service.contains(node)) {
        return Err("it is fixed or kept, and the plan gives it a new regenerator".into());
    }
    if !moves {
        return Err("it is fixed or kept, and the plan leaves out one of its regenerators".into());
    }
    Ok(())
}

fn check_stated(stated: &[Quality], derived: Option<&[Quality]>) -> Result<(), String> {
    let Some(derived) = derived.filter(|derived| derived.len() == stated.len()) else {
        return Err("it states a signal quality for other stretches than have one".into());
    };
    for (stretch, (stated, derived)) in (1..).zip(stated.iter().zip(derived)) {
        let is_close = |one: f64, other: f64| (one - other).abs() <= ROUNDING_DB;
        if !is_close(stated.snr_db, derived.snr_db)
            || !is_close(stated.margin_db, derived.margin_db)
        {
            return Err(format!(
                "for its stretch {stretch} it states a ratio of {} dB and a margin of {} dB, and \
                 they are {} dB and {} dB",
                stated.snr_db, stated.margin_db, derived.snr_db, derived.margin_db
            ));
        }
    }
    Ok(())
}
