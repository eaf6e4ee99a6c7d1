//! The search that follows a guide. It starts from the LP's rounded solution and keeps to the LP's
//! routes, so it goes its own way down and takes no plans from the board.

use std::sync::Arc;

use fastrand::Rng;

use super::Strategy;
use crate::budget::Stopped;
use crate::problem::{Assignment, Guide};
use crate::search::{Aim, Walk};
use crate::solve::effort;
use crate::solve::run::Run;

/// The walk's memories, which it takes in turn. A short one settles a network that is tight all over,
/// and a long one gets past a few tight spots.
const MEMORIES: [u64; 4] = [15, 400, 15, 80];

pub(super) struct Follower<'a> {
    run: &'a Run<'a>,
    pub guide: Arc<Guide>,
    rng: Rng,
    /// The walk, and the spectrum that it has.
    walk: Option<(Walk<'a>, usize)>,
    /// The converters or blocked paths of the walk's best plan.
    reached: Option<u64>,
    /// The work of one turn of a memory, and the work done.
    turn: u64,
    work: u64,
}

impl Strategy for Follower<'_> {
    fn burst(&mut self) -> u64 {
        let Ok(setting_up) = self.renew_walk() else {
            return 0;
        };
        let Some((walk, _)) = &mut self.walk else {
            return 0;
        };
        let aim = match self.reached {
            Some(value) => Aim::at(value.saturating_sub(1)),
            None => Aim::ANY_PLAN,
        };
        walk.set_memory(MEMORIES[(self.work / self.turn) as usize % MEMORIES.len()]);
        let before = walk.work();
        if walk.reaches(aim, effort::BURST) {
            self.reached = Some(walk.value());
            self.run.offer(walk.assignment());
        }
        let work = walk.work() - before;
        self.work += work;
        setting_up + work
    }
}

impl<'a> Follower<'a> {
    pub fn new(run: &'a Run<'a>, guide: Arc<Guide>, seed: u64) -> Self {
        Self {
            run,
            guide,
            rng: Rng::with_seed(seed),
            walk: None,
            reached: None,
            turn: effort::for_a_memory(effort::pass(run.problem)),
            work: 0,
        }
    }

    /// The spectrum in which a plan would be news.
    fn spectrum(&self) -> usize {
        let run = self.run;
        if !run.problem.allowed.widening {
            return run.supply.wavelengths();
        }
        let narrower = |value: u64| value.saturating_sub(1).max(1) as usize;
        run.board.value().map_or(run.widest, narrower)
    }

    /// Starts a walk, unless there is one in the right spectrum. Returns the work.
    fn renew_walk(&mut self) -> Result<u64, Stopped> {
        let Run { problem, board, .. } = self.run;
        let spectrum = self.spectrum();
        let supply = match &self.walk {
            Some((_, own)) if *own == spectrum => return Ok(0),
            _ => problem.supply(spectrum),
        };
        let start: Assignment = match self.walk.take() {
            // Where wavelengths are interchangeable, the emptiest are the ones to lose.
            Some((walk, wider)) if problem.has_alike_wavelengths(&problem.supply(wider)) => {
                walk.assignment().fullest_first(wider)
            }
            Some((walk, _)) => walk.assignment(),
            None => self.guide.start.clone(),
        };
        let seed = self.rng.u64(..);
        let stop = || board.is_done();
        let walk = Walk::guided(problem, &supply, &self.guide, &start, seed, &stop)?;
        self.walk = Some((walk, spectrum));
        self.reached = None;
        Ok(effort::pass(problem))
    }
}
