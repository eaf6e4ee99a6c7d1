//! Plans from dives in the packing LP, each polished by a short search.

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
const CARES: [f64; 3] = [1.0, 9.0, 30.0];
const REINFORCEMENT: f64 = 1.5;
/// A dive has found more order than a walk would, so the walk that polishes it must stay cold.
const POLISHING_MEMORY: u64 = 8;

pub(super) struct Dives<'a> {
    level: Level<'a>,
    pieces: &'a Pieces,
    /// The LP with all wavelengths open.
    pub root: Diver<'a>,
    turn: usize,
    rng: Rng,
}

impl<'a> Dives<'a> {
    pub fn new(level: Level<'a>, pieces: &'a Pieces, seed: u64) -> Self {
        Self {
            level,
            pieces,
            root: Diver::new(pieces),
            turn: 0,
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
            _ = self.polish(&plan, effort::for_polishing(spent), pace);
        }
        spent
    }

    fn dive(&mut self, pace: Pace) -> Result<Assignment, Stopped> {
        let problem = self.level.run.problem;
        let (share, style) = if self.pieces.are_complete(problem) {
            (SHARES[self.turn % SHARES.len()], OVER_PIECES)
        } else {
            let style = Style {
                care: CARES[self.turn.min(CARES.len() - 1)],
                reinforcement: REINFORCEMENT,
            };
            (0.0, style)
        };
        let diver = match self.level.incumbent() {
            Some(best) if share > 0.0 => {
                let mut diver = self.root.clone();
                diver.keep(problem, &best.assignment, share, &mut self.rng);
                diver.prepare(style, &mut self.rng, pace)?;
                diver
            }
            _ => {
                self.root.prepare(style, &mut self.rng, pace)?;
                self.root.clone()
            }
        };
        diver.dive(problem, style, &mut self.rng, pace)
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
