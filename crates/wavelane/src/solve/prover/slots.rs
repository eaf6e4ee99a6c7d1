//! Branch and price over slots, at one [`Level`] or at one after the other.

use std::borrow::Cow;

use super::level::Level;
use crate::bound::slots::SlotLp;
use crate::budget::{Pace, Stopped, unless, within};
use crate::problem::Profiles;
use crate::solve::effort;
use crate::solve::run::Run;

/// The most new paths for which the LP is tried. Without rules or moves to count, other methods
/// serve too, and it is tried only for a few circuits on a network in service.
const MOST_NEW_PATHS: usize = 5_000;
const MOST_PLAIN_PATHS: usize = 200;

/// Raises the bound on converters, blocked paths or moves.
pub(super) fn bound_value(run: &Run, seed: u64, pace: Pace) {
    if let Some(profiles) = profiles_if_suited(run) {
        settle(
            Level::how_many(run),
            &profiles,
            seed,
            &mut limited(run, pace),
        );
    }
}

/// Rules out the spectrum that the bound names, and then the next.
pub(super) fn rule_out_spectra(run: &Run, seed: u64, pace: Pace) {
    let Some(profiles) = profiles_if_suited(run) else {
        return;
    };
    let pace = &mut limited(run, pace);
    while !run.board.is_done() {
        let supply = run.problem.supply(run.spectrum_in_question());
        let level = Level::does_all_fit(run, &supply);
        settle(level, &profiles, seed, pace);
        if !level.is_settled() {
            return;
        }
    }
}

fn profiles_if_suited<'a>(run: &Run<'a>) -> Option<Cow<'a, Profiles<'a>>> {
    let problem = run.problem;
    if run.board.is_done() {
        return None;
    }
    if problem.has_profiles() {
        let new = problem
            .profiles
            .of_paths
            .iter()
            .filter(|profile| profile.home.is_none());
        return (new.count() <= MOST_NEW_PATHS).then_some(Cow::Borrowed(&problem.profiles));
    }
    // Retuning has no other exact method, even where nothing can move.
    let is_suited = if problem.allowed.moving {
        problem.path_count() <= MOST_NEW_PATHS
    } else {
        let has_other_methods = !problem.has_routes_to_choose() && !problem.is_flexible;
        !has_other_methods && problem.path_count() <= MOST_PLAIN_PATHS && !run.supply.is_uniform()
    };
    is_suited.then(|| Cow::Owned(Profiles::new(problem)))
}

/// It is the exact method for moves, unless a block may find no fiber where its slots are free. For
/// anything else, the packing LP and SAT are waiting.
fn limited(run: &Run, pace: Pace) -> impl FnMut(u64) -> Result<(), Stopped> {
    let most = if run.problem.allowed.moving && !run.problem.banks.are_split() {
        u64::MAX
    } else {
        effort::SLOT_LP
    };
    within(most, pace)
}

fn settle(level: Level, profiles: &Profiles, seed: u64, pace: Pace) {
    let pace: Pace = &mut |work| {
        pace(work)?;
        unless(|| level.is_settled())
    };
    let problem = level.run.problem;
    let mut lp = SlotLp::new(problem, profiles, level.supply, level.most_possible(), seed);
    // What it has found until it is stopped is on the board.
    _ = lp.settle(&level, pace);
}
