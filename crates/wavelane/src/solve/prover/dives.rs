//! Plans from dives in the packing LP, each polished by a short search.

use std::time::Instant;

use fastrand::Rng;

use super::level::Level;
use crate::bound::Exchange;
use crate::bound::packing::{Diver, Pieces, Style};
use crate::budget::{Pace, Stopped};
use crate::problem::Assignment;
use crate::search::{Aim, Walk, complete};
use crate::solve::effort;
use crate::solve::run::Run;

/// The share of the best plan that each dive keeps, in turn. Small shares find more, and take far
/// longer.
const SHARES: [f64; 12] = [
    0.0, 0.88, 0.8, 0.88, 0.7, 0.8, 0.88, 0.5, 0.88, 0.8, 0.7, 0.88,
];
/// Over all pieces a dive comes close to the LP, and reinforcement would only hold it to the best plan.
const OVER_PIECES: Style = Style {
    care: 2.0,
    reinforcement: 0.0,
};
/// The care of each dive over whole routes, the last for all that come later. Those dives start
/// afresh, since they cannot keep what converts. Five times the care saves about a quarter of the
/// converters.
const CARES: [f64; 3] = [1.0, 6.0, 30.0];
/// A dive is to end within this share of the time that is left. It takes all of that if there is
/// not so many times as much as it needs, since the next could then do no better.
const SHARE_OF_TIME_LEFT: f64 = 0.92;
const ROOM_FOR_ANOTHER: f64 = 3.0;
const LEAST_CARE: f64 = 0.2;
/// All threads dive over whole routes once such a dive has beaten the walks and still left this gap.
/// A smaller one is often closed by a walk.
const GAP_FOR_ALL_THREADS: u64 = 10;
const REINFORCEMENT: f64 = 1.5;
/// A dive has found more order than a walk would, so the walk that polishes it must stay cold.
const POLISHING_MEMORY: u64 = 8;

pub(super) struct Dives<'a> {
    level: Level<'a>,
    pieces: &'a Pieces,
    /// The LP with all wavelengths open.
    pub root: Diver<'a>,
    turn: usize,
    /// What the last dive over whole routes took, for each unit of its care.
    seconds_per_care: f64,
    rng: Rng,
}

impl<'a> Dives<'a> {
    pub fn new(level: Level<'a>, pieces: &'a Pieces, seed: u64) -> Self {
        Self {
            level,
            pieces,
            root: Diver::new(pieces),
            turn: 0,
            seconds_per_care: 0.0,
            rng: Rng::with_seed(seed),
        }
    }

    /// Makes the next dive, and returns its work.
    pub fn take_turn(&mut self, pace: Pace) -> u64 {
        let mut spent = 0;
        let dived = self.dive(&mut |work| {
            spent += work;
            pace(work)
        });
        self.turn += 1;
        if let Ok(plan) = dived {
            let Run { problem, board, .. } = self.level.run;
            let before = board.value();
            _ = self.polish(&plan, effort::for_polishing(spent), pace);
            if let (Some(before), Some(after)) = (before, board.value())
                && (board.bound() + GAP_FOR_ALL_THREADS..before).contains(&after)
                && !self.pieces.are_complete(problem)
            {
                board.call_for_dives();
            }
        }
        spent
    }

    fn dive(&mut self, pace: Pace) -> Result<Assignment, Stopped> {
        let problem = self.level.run.problem;
        let diver = if self.pieces.are_complete(problem) {
            self.dive_over_pieces(pace)?
        } else {
            self.dive_over_routes(pace)?
        };
        diver.plan(problem, pace)
    }

    fn dive_over_pieces(&mut self, pace: Pace) -> Result<Diver<'a>, Stopped> {
        let share = SHARES[self.turn % SHARES.len()];
        let mut diver = match self.level.incumbent() {
            Some(best) if share > 0.0 => {
                let problem = self.level.run.problem;
                let mut diver = self.root.clone();
                diver.keep(problem, &best.assignment, share, &mut self.rng);
                diver.prepare(OVER_PIECES, &mut self.rng, pace)?;
                diver
            }
            _ => {
                self.root.prepare(OVER_PIECES, &mut self.rng, pace)?;
                self.root.clone()
            }
        };
        while diver.open() > 0 {
            diver.step(OVER_PIECES, &mut self.rng, pace)?;
        }
        Ok(diver)
    }

    /// Such a dive can take most of a run, and gives nothing unless it ends.
    fn dive_over_routes(&mut self, pace: Pace) -> Result<Diver<'a>, Stopped> {
        let started = Instant::now();
        let time_left = self.level.run.board.budget.time_left();
        let seconds = time_left.map_or(f64::INFINITY, |left| {
            SHARE_OF_TIME_LEFT * left.as_secs_f64()
        });
        let wanted = CARES[self.turn.min(CARES.len() - 1)];
        let affordable = seconds / self.seconds_per_care;
        let care = if affordable < ROOM_FOR_ANOTHER * wanted {
            affordable.max(CARES[0])
        } else {
            wanted
        };
        let mut style = Style {
            care,
            reinforcement: REINFORCEMENT,
        };
        self.root.prepare(style, &mut self.rng, pace)?;
        let mut diver = self.root.clone();
        while diver.open() > 0 {
            let step_started = Instant::now();
            diver.step(style, &mut self.rng, pace)?;
            // It hurries if it falls behind.
            let needed = step_started.elapsed().as_secs_f64() * diver.steps_left();
            let left = seconds - started.elapsed().as_secs_f64();
            style.care = (style.care * left / needed).max(LEAST_CARE).min(care);
        }
        self.seconds_per_care = started.elapsed().as_secs_f64() / care;
        Ok(diver)
    }

    /// Completes a dive's plan, and walks down from it until so much work brings nothing.
    fn polish(&mut self, dived: &Assignment, patience: u64, pace: Pace) -> Result<(), Stopped> {
        let Level { run, supply, .. } = self.level;
        let Run {
            problem,
            sites,
            board,
            ..
        } = run;
        let stop = || board.is_done();
        let completed = complete(problem, supply, Some(dived), &stop);
        if let Some(plan) = &completed {
            board.offer_or_replace(run.valued(plan.clone()));
        }
        let start = completed.as_ref().unwrap_or(dived);
        let mut walk = Walk::new(problem, supply, sites, Some(start), self.rng.u64(..), &stop)?;
        walk.set_memory(POLISHING_MEMORY);
        let mut aim = Aim::ANY_PLAN;
        let mut give_up_at = walk.work() + patience;
        while walk.work() < give_up_at {
            let before = walk.work();
            if walk.reaches(aim, effort::BURST) {
                board.offer_or_replace(run.valued(walk.assignment()));
                let Some(fewer) = walk.value().checked_sub(1) else {
                    break;
                };
                aim = Aim::at(fewer);
                give_up_at = walk.work() + patience;
            }
            pace(walk.work() - before)?;
        }
        Ok(())
    }
}
