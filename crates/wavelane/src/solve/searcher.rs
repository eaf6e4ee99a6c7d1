//! One thread's search for plans: which walks it runs, and what they aim at.
//!
//! A walk that aims straight at the bound is by far the fastest where the bound can be met. One that asks for just
//! one less than the best plan does better where it cannot. They take turns.

use super::Run;
use crate::model::Objective;
use crate::problem::Assignment;
use crate::search::{Walk, complete};

/// The work between two looks at the board.
const BURST: u64 = 300_000;

pub(crate) struct Searcher<'a> {
    run: &'a Run<'a>,
    rng: fastrand::Rng,
    direct: Option<Walk<'a>>,
    /// The descending walk, and the value of the plan that it has to beat.
    descent: Option<(Walk<'a>, u64)>,
    /// The work that each of the two has done.
    spent: [u64; 2],
    /// For the fewest wavelengths: the spectrum of the descending walk, and by how much to cut it next.
    spectrum: u64,
    stride: u64,
    /// Work that was granted and not yet done; negative if more was done.
    credit: i64,
}

impl<'a> Searcher<'a> {
    pub fn new(run: &'a Run<'a>, seed: u64) -> Self {
        Self {
            run,
            rng: fastrand::Rng::with_seed(seed),
            direct: None,
            descent: None,
            spent: [0; 2],
            spectrum: 0,
            stride: u64::MAX,
            credit: 0,
        }
    }

    /// About the work of placing everything once.
    pub fn pass(&self) -> u64 {
        let problem = self.run.problem;
        let free_hops: usize =
            problem.requests.iter().map(|request| request.count as usize * 30 * request.demand.width()).sum();
        60 * (problem.hop_count() + free_hops as u64) + 10_000
    }

    /// Makes the direct walk begin from `start`.
    pub fn begin(&mut self, start: Option<&Assignment>) {
        let Run { problem, supply, sites, board, .. } = self.run;
        self.direct =
            Walk::new(problem, supply, sites, start, board.bound() - problem.base_value(), self.rng.u64(..), &|| {
                board.is_done()
            });
    }

    /// Searches for about `work` nanoseconds, or until the run is done.
    pub fn search(&mut self, work: u64) {
        self.credit = self.credit.saturating_add_unsigned(work);
        while self.credit > 0 && !self.run.board.is_done() {
            let spent = if self.run.problem.objective == Objective::Wavelengths {
                self.narrow()
            } else if self.wants_direct() {
                self.aim_at_bound()
            } else {
                self.descend()
            };
            self.credit -= spent.max(1_000) as i64;
        }
    }

    fn wants_direct(&self) -> bool {
        let head_start = 10_000_000 + 10 * self.pass();
        self.spent[0] < head_start + (self.spent[1] / 4).min(20 * head_start + self.spent[1] / 32)
    }

    /// The direct walk's state made valid, and first fit, as plans to fall back on.
    pub fn secure_a_plan(&self) {
        let Run { problem, supply, board, .. } = self.run;
        let stop = || board.budget.overdue();
        if stop() {
            return;
        }
        let state = self.direct.as_ref().map(Walk::assignment);
        complete(problem, supply, state.as_ref(), &stop).into_iter().for_each(|plan| board.offer(problem, plan, false));
        if state.is_some() && !board.is_done() {
            complete(problem, supply, None, &|| board.is_done())
                .into_iter()
                .for_each(|plan| board.offer(problem, plan, false));
        }
    }

    /// On large instances, copying a plan costs more than improving it by one, so larger steps are taken.
    fn worthwhile_step(&self) -> u64 {
        let board = &self.run.board;
        if self.pass() < 5_000_000 || board.value() == u64::MAX {
            1
        } else {
            1 + (board.value() - board.bound().min(board.value())) / 8
        }
    }

    fn aim_at_bound(&mut self) -> u64 {
        let Run { problem, board, .. } = self.run;
        if self.direct.is_none() {
            // A large instance may have a plan from its regions already.
            self.begin(board.plan().filter(|_| self.pass() > 20_000_000).as_ref().map(|best| &*best.0));
        }
        let below = board.value().saturating_sub(problem.base_value() + self.worthwhile_step() - 1);
        let Some(walk) = &mut self.direct else { return 0 };
        walk.target = board.bound() - problem.base_value();
        let before = walk.work();
        if walk.run(below, BURST) {
            board.offer(problem, walk.assignment(), false);
        }
        let spent = walk.work() - before + 100;
        self.spent[0] += spent;
        spent
    }

    fn descend(&mut self) -> u64 {
        let Run { problem, supply, sites, board, .. } = self.run;
        if self.descent.is_none() {
            self.secure_a_plan();
        }
        let (best, mut spent) = (board.plan(), 0);
        let value = best.as_ref().map_or(u64::MAX, |best| best.1);
        // A clearly better plan from elsewhere is taken up; the walk's own progress keeps the weights that it has learnt.
        if self.descent.as_ref().is_none_or(|descent| is_clearly_better(value, descent.1)) {
            let walk =
                Walk::new(problem, supply, sites, best.as_ref().map(|best| &*best.0), 0, self.rng.u64(..), &|| {
                    board.is_done()
                });
            (self.descent, spent) = (walk.map(|walk| (walk, value)), self.pass());
        }
        let step = self.worthwhile_step();
        let Some((walk, to_beat)) = &mut self.descent else { return 0 };
        let below = *to_beat - problem.base_value();
        walk.target = below.saturating_sub(step);
        let before = walk.work();
        if walk.run(below.saturating_sub(step / 2), BURST) {
            *to_beat = walk.value() + problem.base_value();
            board.offer(problem, walk.assignment(), false);
        }
        spent += walk.work() - before + 100;
        self.spent[1] += spent;
        spent
    }

    /// The fewest wavelengths: empties the top of the spectrum and repairs.
    fn narrow(&mut self) -> u64 {
        let Run { problem, board, widest, .. } = self.run;
        let best = board.plan();
        let value = best.as_ref().map_or(*widest as u64 + 1, |best| best.1);
        let stuck = self.spectrum + 1 < value && (self.spent[1] > 5 * self.pass() || self.spectrum < board.bound());
        if stuck {
            self.stride = (value - self.spectrum) / 2;
        }
        let mut spent = 0;
        if self.descent.is_none() || self.spectrum >= value || stuck {
            let gap = value.saturating_sub(board.bound());
            self.spectrum = value - if best.is_some() { self.stride.min(gap / 2).min(value / 16).max(1) } else { 1 };
            let supply = problem.supply(self.spectrum as usize);
            let start = best.map(|best| {
                if supply.is_uniform() && problem.highest_pinned == 0 {
                    fullest_first(&best.0, value as usize)
                } else {
                    (*best.0).clone()
                }
            });
            let walk = Walk::new(problem, &supply, &[], start.as_ref(), 0, self.rng.u64(..), &|| board.is_done());
            (self.descent, self.spent[1], spent) = (walk.map(|walk| (walk, value)), 0, self.pass());
        }
        let Some((walk, _)) = &mut self.descent else { return 0 };
        let before = walk.work();
        if walk.run(1, BURST) {
            board.offer(problem, walk.assignment(), false);
        }
        self.spent[1] += walk.work() - before;
        spent + walk.work() - before
    }
}

/// Whether `value` beats `other` by more than a sixteenth of itself. Either is `u64::MAX` where there is no plan.
fn is_clearly_better(value: u64, other: u64) -> bool {
    other.saturating_sub(value) > value / 16
}

/// The plan with its wavelengths in order of use, so that the emptiest are the ones to go.
fn fullest_first(plan: &Assignment, wavelengths: usize) -> Assignment {
    let mut uses = vec![0_u64; wavelengths];
    plan.paths().flat_map(|path| path.1).for_each(|&wavelength| uses[usize::from(wavelength)] += 1);
    let mut order: Vec<usize> = (0..wavelengths).collect();
    order.sort_by_key(|&wavelength| std::cmp::Reverse(uses[wavelength]));
    let mut number = vec![0; wavelengths];
    order.into_iter().enumerate().for_each(|(new, old)| number[old] = new as u16);
    plan.renumbered(&number)
}

#[cfg(test)]
mod tests {
    use super::is_clearly_better;

    const NO_PLAN: u64 = u64::MAX;

    #[test]
    fn a_walk_starts_anew_only_for_a_clearly_better_plan() {
        assert!(is_clearly_better(160, 171));
        assert!(!is_clearly_better(160, 170));
        assert!(is_clearly_better(160, NO_PLAN));
        assert!(!is_clearly_better(NO_PLAN, NO_PLAN));
    }
}
