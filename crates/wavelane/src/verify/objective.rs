//! What each objective means to the checker. The solver says it again under `objective/`, on
//! purpose: a mistake on one side is then caught by the other.

use super::Counting;
use crate::model::{Entry, Instance, Objective};

/// What a plan may do under one objective, and how its bound is argued.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// Whether free lightpaths may change wavelength. Only then do the caps of nodes count.
    pub may_convert: bool,
    pub may_block: bool,
    /// Whether a plan may use wavelengths past the instance's spectrum.
    pub may_widen: bool,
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
            argument: Argument::Forces(Counting::Converters),
        },
        Objective::Blocking => Rules {
            may_convert: false,
            may_block: true,
            may_widen: false,
            argument: Argument::Forces(Counting::Blocked),
        },
        Objective::Wavelengths => Rules {
            may_convert: false,
            may_block: false,
            may_widen: true,
            argument: Argument::OneFewerBlocks,
        },
    }
}

/// The value of a plan with these entries. The reader of tables asks before the plan is checked, so
/// they may be wrong in any way.
///
/// Even a right entry may leave out its fibers, and a route that the instance gives. An objective
/// that counts either must demand it, by a field of [`Rules`] that `verify/plan.rs` enforces.
pub(crate) fn value_of(_instance: &Instance, objective: Objective, entries: &[Entry]) -> u64 {
    match objective {
        Objective::Converters => entries.iter().map(|entry| entry.converters() as u64).sum(),
        Objective::Blocking => {
            let blocked = entries.iter().filter(|entry| entry.wavelengths.is_none());
            blocked.count() as u64
        }
        Objective::Wavelengths => {
            let used = entries
                .iter()
                .flat_map(|entry| entry.wavelengths.iter().flatten());
            used.copied().max().unwrap_or(0).into()
        }
    }
}

/// The bound that an empty certificate proves: what the pinned copies have by themselves, and one
/// wavelength for any lightpath.
pub(crate) fn evident_bound(instance: &Instance, objective: Objective) -> u64 {
    match objective {
        Objective::Converters => instance
            .pinned_converters()
            .into_iter()
            .map(u64::from)
            .sum(),
        Objective::Blocking => 0,
        Objective::Wavelengths if instance.lightpath_count() == 0 => 0,
        Objective::Wavelengths => instance.highest_pinned().max(1).into(),
    }
}

/// A spectrum that holds a plan if any does: past the instance's own, each free path could have a
/// wavelength to itself.
pub(crate) fn sufficient_spectrum(instance: &Instance, objective: Objective) -> u32 {
    if rules(objective).may_widen {
        instance.wavelengths + instance.free_paths()
    } else {
        instance.wavelengths
    }
}
