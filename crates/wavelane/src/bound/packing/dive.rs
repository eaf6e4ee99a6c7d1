//! Plans from the LP, by diving: packings are fixed one after another, with new columns for the
//! rest after each (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa, 2019).
//!
//! A dive takes up to one step for each wavelength, and each step a few rounds of column
//! generation.

use super::TOLERANCE;
use super::master::Master;
use crate::budget::{Pace, Stopped};

/// How much care a dive takes over each step.
pub(super) struct Style {
    /// The rounds of column generation.
    rounds: usize,
    /// Each has one part in so many of the usual searches.
    parts_of_searches: usize,
    /// If set, a step fixes one packing more for every so many wavelengths that are left.
    one_more_per: Option<u32>,
}

pub(super) const HASTY: Style = Style {
    rounds: 1,
    parts_of_searches: 2,
    one_more_per: Some(10),
};
pub(super) const CAREFUL: Style = Style {
    rounds: 2,
    parts_of_searches: 6,
    one_more_per: None,
};

/// The rounds that a step gets while the LP is above the cutoff, before the dive is given up.
const ROUNDS_TO_RECOVER: usize = 6;
/// A use this close below a whole number counts as that number.
const NEARLY_WHOLE: f64 = 0.001;

#[derive(PartialEq)]
pub(super) enum Ending {
    AllFixed,
    /// The LP shows that the plan would cost more than the cutoff.
    CutOff,
}

/// A column that the LP uses beyond what is fixed.
struct Open {
    column: usize,
    uses: f64,
}

pub(super) fn dive(
    master: &mut Master,
    style: &Style,
    cutoff: f64,
    pace: Pace,
) -> Result<Ending, Stopped> {
    loop {
        master.solve(pace)?;
        improve(master, style, cutoff, pace)?;
        if master.program.objective() > cutoff {
            return Ok(Ending::CutOff);
        }
        if fix_most_used(master, style) == 0 {
            return Ok(Ending::AllFixed);
        }
    }
}

/// Generates columns for the wavelengths that are not yet fixed.
fn improve(master: &mut Master, style: &Style, cutoff: f64, pace: Pace) -> Result<(), Stopped> {
    let searches = master.searches_per_round() / style.parts_of_searches;
    for round in 0..ROUNDS_TO_RECOVER {
        let is_within_cutoff = master.program.objective() <= cutoff;
        if (round >= style.rounds && is_within_cutoff) || master.add_columns(searches, pace)? == 0 {
            break;
        }
        master.solve(pace)?;
    }
    Ok(())
}

/// Fixes the packings that the LP uses whole, or else those that it uses most. Returns how many.
fn fix_most_used(master: &mut Master, style: &Style) -> usize {
    // For each class, the wavelengths that are not yet fixed.
    let mut left: Vec<u32> = master
        .pieces
        .classes
        .iter()
        .map(|class| class.len() as u32)
        .collect();
    for column in &master.columns {
        left[column.class] -= column.fixed;
    }
    let mut open = Vec::new();
    for (index, (column, uses)) in master.columns.iter().zip(master.uses()).enumerate() {
        let uses = uses - f64::from(column.fixed);
        if uses > TOLERANCE && left[column.class] > 0 {
            open.push(Open {
                column: index,
                uses,
            });
        }
    }
    open.sort_by(|a, b| b.uses.total_cmp(&a.uses));
    let whole = open
        .iter()
        .take_while(|open| open.uses > 1.0 - NEARLY_WHOLE)
        .count();
    let all_left: u32 = left.iter().sum();
    let batch = 1 + style.one_more_per.map_or(0, |per| all_left / per);
    open.truncate(whole.max(batch as usize));
    for &Open {
        column: index,
        uses,
    } in &open
    {
        let column = &master.columns[index];
        let wanted = ((uses + NEARLY_WHOLE) as u32).max(1);
        let more = wanted.min(left[column.class]);
        left[column.class] -= more;
        master.fix(index, column.fixed + more);
    }
    open.len()
}
