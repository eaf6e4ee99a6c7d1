//! What each objective means to the checker. The solver says it again under `objective/`, on
//! purpose: a mistake on one side is then caught by the other.

use super::Counting;
use super::matching::{Matched, equipment, match_entries, widths};
use crate::model::{Band, Entry, Instance, Objective};

/// What a plan may do under one objective, and how its bound is argued.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// Whether free lightpaths may change wavelength or be regenerated. Only then do the caps of nodes count.
    pub may_convert: bool,
    pub may_block: bool,
    /// Whether a plan may use wavelengths past the instance's spectrum.
    pub may_widen: bool,
    /// Whether pinned paths that are not locked may get another wavelength, in the plan's steps.
    pub may_move: bool,
    pub argument: Argument,
}

/// What the certificate of a bound has to show. `verify/bound.rs` derives each.
#[derive(Clone, Copy)]
pub(super) enum Argument {
    /// That the free lightpaths have so many of these, beyond the evident bound.
    Forces(Counting),
    /// That one wavelength fewer than the bound blocks some lightpath.
    OneFewerBlocks,
}

pub(super) fn rules(objective: Objective) -> Rules {
    match objective {
        Objective::Converters => Rules {
            may_convert: true,
            may_block: false,
            may_widen: false,
            may_move: false,
            argument: Argument::Forces(Counting::Converters),
        },
        Objective::Blocking => Rules {
            may_convert: false,
            may_block: true,
            may_widen: false,
            may_move: false,
            argument: Argument::Forces(Counting::Blocked),
        },
        Objective::Wavelengths => Rules {
            may_convert: false,
            may_block: false,
            may_widen: true,
            may_move: false,
            argument: Argument::OneFewerBlocks,
        },
        Objective::Retuning => Rules {
            may_convert: false,
            may_block: false,
            may_widen: false,
            may_move: true,
            argument: Argument::Forces(Counting::Moves),
        },
        Objective::Cost => Rules {
            may_convert: true,
            may_block: false,
            may_widen: false,
            may_move: false,
            argument: Argument::Forces(Counting::Cost),
        },
    }
}

/// The value of a plan with these entries. The reader of tables asks before the plan is checked, so
/// they may be wrong in any way.
///
/// Even a right entry may leave out its fibers, and a route that the instance gives. An objective
/// that counts either must demand it, by a field of [`Rules`] that `verify/plan.rs` enforces.
pub(crate) fn value_of(instance: &Instance, objective: Objective, entries: &[Entry]) -> u64 {
    match objective {
        Objective::Converters if entries.iter().all(|entry| entry.regenerators.is_none()) => {
            entries.iter().map(|entry| entry.converters() as u64).sum()
        }
        Objective::Converters => {
            let equipment = equipment(instance, entries).unwrap_or_default();
            let regenerators = equipment.iter().map(|own| own.regenerators.len() as u64);
            regenerators.sum()
        }
        Objective::Cost => {
            let equipment = equipment(instance, entries).unwrap_or_default();
            let carried =
                (entries.iter().zip(equipment)).filter(|(own, _)| own.wavelengths.is_some());
            let costs =
                carried.map(|(_, own)| own.fitting.cost * (1 + own.regenerators.len() as u64));
            costs.fold(0, u64::saturating_add)
        }
        Objective::Blocking => {
            let blocked = entries.iter().filter(|entry| entry.wavelengths.is_none());
            blocked.count() as u64
        }
        Objective::Wavelengths => {
            let mut highest = 0;
            for (entry, width) in entries.iter().zip(widths(instance, entries)) {
                for &first in entry.wavelengths.iter().flatten() {
                    highest = highest.max(Band::of_block(first, width).last);
                }
            }
            highest.into()
        }
        Objective::Retuning => {
            let matched = match_entries(instance, entries).unwrap_or_default();
            let pairs = entries.iter().zip(&matched);
            pairs
                .filter(|(entry, matched)| is_moved(entry, matched))
                .count() as u64
        }
    }
}

/// Whether an entry is pinned, and carried on other wavelengths.
pub(super) fn is_moved(entry: &Entry, matched: &Matched) -> bool {
    match (matched.pin, &entry.wavelengths) {
        (Some(pin), Some(wavelengths)) => pin.wavelengths != *wavelengths,
        _ => false,
    }
}

/// The bound that an empty certificate proves: what the pinned copies have by themselves, and the
/// width or the cheapest transceivers of any lightpath.
pub(crate) fn evident_bound(instance: &Instance, objective: Objective) -> u64 {
    match objective {
        Objective::Converters => instance
            .pinned_converters()
            .into_iter()
            .map(u64::from)
            .sum(),
        Objective::Blocking | Objective::Retuning => 0,
        Objective::Wavelengths => instance.highest_pinned().max(instance.widest()).into(),
        Objective::Cost => {
            let mut total = 0_u64;
            for circuit in instance.circuits() {
                for path in circuit.paths() {
                    let regenerators = path
                        .pin
                        .map_or(0, |pin| instance.regenerators_of(pin).len());
                    total =
                        total.saturating_add(circuit.least_cost(path) * (1 + regenerators as u64));
                }
            }
            total
        }
    }
}

/// A spectrum that holds a plan if any does: past the instance's own, each free path could have its
/// wavelengths to itself.
pub(crate) fn sufficient_spectrum(instance: &Instance, objective: Objective) -> u32 {
    if rules(objective).may_widen {
        // No plan may reach anywhere near the largest number.
        let wide_enough = u64::from(instance.wavelengths) + instance.free_width();
        wide_enough.min(u64::from(u32::MAX / 2)) as u32
    } else {
        instance.wavelengths
    }
}
