//! The search that stacks the blocks of a line. Its plans carry everything without conversion, so
//! all that it has to choose is the spectrum to aim at.

use super::Strategy;
use crate::search::Skyline;
use crate::solve::run::Run;

/// Where the spectrum may widen, tries take turns to close these parts of the gap.
const PARTS_OF_GAP: [u64; 3] = [1, 4, 16];

pub(super) struct Stacker<'a> {
    run: &'a Run<'a>,
    skyline: Skyline<'a>,
    tries: u64,
}

impl<'a> Stacker<'a> {
    /// `None` unless the problem is a line on a flexible grid.
    pub fn new(run: &'a Run<'a>, seed: u64) -> Option<Self> {
        Some(Self {
            run,
            skyline: Skyline::new(run.problem, &run.supply, seed)?,
            tries: 0,
        })
    }

    /// Whether a plan of its kind may exist.
    pub fn has_hope(&self) -> bool {
        let Run { problem, board, .. } = self.run;
        problem.allowed.widening || board.bound() == self.run.pinned_value
    }

    /// The instance's own spectrum comes first, since a plan that fits is worth more than any other.
    fn spectrum(&self) -> u64 {
        let Run { problem, board, .. } = self.run;
        let own = self.run.supply.wavelengths() as u64;
        let bound = board.bound();
        match board.value() {
            Some(value) if problem.allowed.widening => {
                let parts = PARTS_OF_GAP[self.tries as usize % PARTS_OF_GAP.len()];
                let aim = value - value.saturating_sub(bound).div_ceil(parts);
                if parts > 1 && bound <= own {
                    aim.min(own)
                } else {
                    aim
                }
            }
            _ => own,
        }
    }
}

impl Strategy for Stacker<'_> {
    fn burst(&mut self) -> u64 {
        let before = self.skyline.work;
        let length = luby(1 + self.tries / PARTS_OF_GAP.len() as u64);
        let stop = || self.run.board.is_done();
        if let Some(plan) = self.skyline.fit(self.spectrum(), length, &stop) {
            self.run.offer(plan);
        }
        self.tries += 1;
        self.skyline.work - before
    }
}

/// The length of a try, by its number from 1: 1, 1, 2, 1, 1, 2, 4 and so on (Luby, Sinclair and
/// Zuckerman, 1993).
fn luby(number: u64) -> u64 {
    let half = 1 << number.ilog2();
    if number == 2 * half - 1 {
        half
    } else {
        luby(number - half + 1)
    }
}
