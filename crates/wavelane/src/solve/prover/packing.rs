//! The packing LP and SAT at one [`Level`], which is one question about one spectrum. The LP's
//! bound comes first; then dives for better plans and SAT take turns.

use super::dives::Dives;
use super::level::Level;
use crate::bound::Exchange;
use crate::bound::packing::{Certified, PackingLp, Pieces};
use crate::budget::{Pace, unless};
use crate::exact::{self, Answer, Exact};
use crate::solve::effort;
use crate::solve::run::Run;
use crate::verify::sat::Aim;

/// Past this many subpaths the packing LP would not converge in minutes, and its thread is better
/// spent searching.
const MOST_PIECES: usize = 4_000;
/// The most leaves in a certificate, which keeps it to a few megabytes.
const MOST_LEAVES: usize = 3_000;
/// How far above a whole number the LP must be proved to lie, for rounding not to matter.
const MARGIN: f64 = 0.005;
/// An LP's value that is no more than this above a whole number counts as that number.
const TOLERANCE: f64 = 1e-4;
/// Where the whole gap cannot be proved at once, each try is for a third of what is left.
const PARTS_OF_GAP: f64 = 3.0;

/// Raises the bound on converters or blocked paths.
pub(super) fn bound_value(run: &Run, seed: u64, pace: Pace) {
    settle(Level::how_many(run), seed, pace);
}

/// Asks whether all fits into as many wavelengths as the bound says, and then into one more once
/// that is ruled out.
pub(super) fn rule_out_spectra(run: &Run, seed: u64, pace: Pace) {
    let board = &run.board;
    while !board.is_done() {
        let supply = run.problem.supply(run.spectrum_in_question());
        let level = Level::does_all_fit(run, &supply);
        settle(level, seed, pace);
        if !level.is_settled() {
            return;
        }
    }
}

/// Only dives, beside the thread that called for that. Each ends with another plan, and the best
/// counts.
pub(in crate::solve) fn dive_over_routes(run: &Run, seed: u64, pace: Pace) {
    let level = Level::how_many(run);
    if let Some(routes) = Pieces::of_routes(run.problem, level.supply, MOST_PIECES) {
        let mut dives = Dives::new(level, &routes, seed);
        while !run.board.is_done() {
            dives.take_turn(pace);
        }
    }
}

/// Goes on until the level is settled, or neither the LP nor SAT applies any longer.
fn settle(level: Level, seed: u64, pace: Pace) {
    let problem = level.run.problem;
    let pace: Pace = &mut |work| {
        pace(work)?;
        unless(|| level.is_settled())
    };
    // A packing is one wavelength's load, and a block belongs to several.
    if problem.is_flexible {
        return take_turns(level, None, pace);
    }
    if problem.allowed.moving {
        return;
    }
    // Dives place only the given routes.
    let can_dive = !problem.has_routes_to_choose();
    let Some(pieces) = Pieces::new(problem, level.supply, MOST_PIECES) else {
        let routes = (can_dive && problem.allowed.conversion)
            .then(|| Pieces::of_routes(problem, level.supply, MOST_PIECES))
            .flatten();
        let dives = routes
            .as_ref()
            .map(|routes| Dives::new(level, routes, seed));
        return take_turns(level, dives, pace);
    };
    let mut lp = PackingLp::new(problem, &pieces, seed);
    let mut dives = can_dive.then(|| Dives::new(level, &pieces, seed));
    lp.add_cuts(&level, pace);
    // On large networks a dive gains far more than the bound can, and finds most of its columns.
    if let Some(dives) = dives.as_mut().filter(|_| pieces.are_many()) {
        dives.take_turn(pace);
        lp.adopt(&dives.root);
    }
    raise_by_columns(&mut lp, level, pace);
    take_turns(level, dives, pace);
}

/// Alternates `dives`, if there are any, with SAT, if the instance is small enough for that.
fn take_turns(level: Level, mut dives: Option<Dives>, pace: Pace) {
    let suits_sat = level.run.board.budget.memory >= exact::MEMORY;
    let mut sat = suits_sat.then(|| Sat::new(level));
    loop {
        let has_formula = sat.as_ref().is_some_and(|sat| sat.solver.is_some());
        if level.is_settled() || (dives.is_none() && !has_formula) {
            return;
        }
        let dive_work = dives.as_mut().map_or(0, |dives| dives.take_turn(pace));
        let Some(sat) = &mut sat else { continue };
        match sat.decide(dive_work.max(effort::LEAST_FOR_SAT), pace) {
            Answer::Plan(plan) => level.run.offer(plan),
            Answer::Impossible(certificate) => {
                return level.record_unsatisfiable(sat.aim, certificate);
            }
            Answer::Undecided => {}
        }
    }
}

/// SAT on the question whether a better plan exists.
struct Sat<'a> {
    level: Level<'a>,
    aim: Aim,
    /// `None` if the formula is too large.
    solver: Option<Exact<'a>>,
}

impl<'a> Sat<'a> {
    fn new(level: Level<'a>) -> Self {
        let mut sat = Self {
            level,
            aim: level.aim(),
            solver: None,
        };
        sat.encode();
        sat
    }

    fn encode(&mut self) {
        let level = self.level;
        // The old formula goes first, so that the two are never in memory together.
        self.solver = None;
        if !level.is_settled() {
            let stop = || level.is_settled();
            self.solver = Exact::new(
                level.run.problem,
                level.supply.wavelengths(),
                self.aim,
                &stop,
            );
        }
    }

    fn decide(&mut self, work: u64, pace: Pace) -> Answer {
        let level = self.level;
        // A proof is about one formula, so a better plan needs a new one. A formula that was too
        // large is tried again only if it was for carrying everything, since the next has another
        // shape.
        let aim = level.aim();
        let may_fit = self.solver.is_some() || self.aim == Aim::CarryAll;
        if aim != self.aim && may_fit {
            self.aim = aim;
            self.encode();
        }
        match &mut self.solver {
            Some(solver) if !level.is_settled() => {
                solver.decide(work, pace, &|| level.is_settled())
            }
            _ => Answer::Undecided,
        }
    }
}

/// Generates columns, and proves as much of the master's value as a certificate can hold.
fn raise_by_columns(lp: &mut PackingLp, level: Level, pace: Pace) {
    while let Ok(value) = lp.generate(&level, pace) {
        let is_of_interest = value > level.known_bound() + TOLERANCE;
        if !is_of_interest || certify(lp, value, level, pace) != Certified::NewColumn {
            return;
        }
    }
}

/// Proves as high a bound as the master's `value` allows. Plans have whole values, so for a master
/// at 7.4 it shows that the LP lies above 7, and the bound is 8. If that takes too many leaves, it
/// works its way up through smaller numbers.
fn certify(lp: &mut PackingLp, value: f64, level: Level, pace: Pace) -> Certified {
    // Above what any plan can have, a higher number proves no more.
    let highest = (value - TOLERANCE)
        .floor()
        .min(level.most_possible() as f64);
    let mut prove_above = |whole: f64| {
        let goal = whole + MARGIN.min((value - whole) / 2.0);
        lp.certify(goal, MOST_LEAVES, &level, pace)
    };
    let mut outcome = prove_above(highest);
    if outcome != Certified::GaveUp {
        return outcome;
    }
    while level.known_bound() < highest {
        let before = level.known_bound();
        let step = ((highest - before) / PARTS_OF_GAP).floor();
        outcome = prove_above(before + step);
        // A proof goes on the board, and so raises the known bound.
        let has_risen = level.known_bound() > before;
        if outcome != Certified::Proved || !has_risen {
            break;
        }
    }
    outcome
}
