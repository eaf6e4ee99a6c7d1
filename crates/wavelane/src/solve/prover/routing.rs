//! The routing LP at one [`Level`], or at one after the other. Besides its bounds, it posts guides
//! for the search.

use super::level::Level;
use crate::bound::routing::RoutingLp;
use crate::budget::{Pace, Stopped, unless};
use crate::solve::run::Run;

pub(super) fn is_suited(run: &Run) -> bool {
    RoutingLp::suits(run.problem, run.board.budget.memory)
}

/// Raises the bound on converters or blocked paths.
pub(super) fn bound_value(run: &Run, seed: u64, pace: Pace) {
    if !run.board.is_done() && is_suited(run) {
        let mut lp = RoutingLp::new(run.problem, &run.supply, run.board.budget.memory, seed);
        // What it has found until it is stopped is on the board.
        _ = settle(&mut lp, Level::how_many(run), pace);
    }
}

/// Finds the widest spectrum that the LP rules out. It gallops upwards from the bound, and then
/// bisects. The narrowest that it cannot rule out gives the last guide.
pub(super) fn rule_out_spectra(run: &Run, seed: u64, pace: Pace) {
    let Run { problem, board, .. } = run;
    if board.is_done() || !is_suited(run) {
        return;
    }
    let supply = problem.supply(board.bound() as usize);
    let mut lp = RoutingLp::new(problem, &supply, board.budget.memory, seed);
    // The narrowest spectrum that the LP has failed to rule out.
    let mut enough = None;
    let mut stride = 0;
    while !board.is_done() {
        let bound = board.bound() as usize;
        let fitting = board.value().map_or(run.widest + 1, |value| value as usize);
        let probe = match enough {
            None => (bound + stride / 2).min(fitting - 1),
            Some(enough) if enough <= bound => return,
            Some(enough) => (bound + fitting.min(enough) - 1) / 2,
        };
        stride = 2 * stride + 1;
        let supply = problem.supply(probe);
        lp.join_wavelengths(&supply);
        _ = settle(&mut lp, Level::does_all_fit(run, &supply), pace);
        if board.bound() as usize <= probe {
            enough = Some(probe);
        }
    }
}

/// The LP for the spectrum as a whole is small, and often is all that it takes. It then gives the
/// routes and prices from which the large one starts.
fn settle(lp: &mut RoutingLp, level: Level, pace: Pace) -> Result<(), Stopped> {
    let board = &level.run.board;
    let pace: Pace = &mut |work| {
        pace(work)?;
        unless(|| level.is_settled())
    };
    lp.converge(&level, pace)?;
    lp.spread(pace)?;
    board.post_guide(lp.guide(level.supply));
    if lp.part_wavelengths(level.supply) {
        lp.converge(&level, pace)?;
        board.post_guide(lp.guide(level.supply));
    }
    Ok(())
}
