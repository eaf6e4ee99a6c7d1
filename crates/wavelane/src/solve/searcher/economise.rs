//! The search for fewer converters, blocked paths or moves, with two walks.
//!
//! The *direct* walk aims straight at the bound, which is by far the fastest where the bound can be
//! met. The *descending* walk asks for just a little less than the best plan, which does better
//! where it cannot. They take turns.

use fastrand::Rng;

use super::Strategy;
use crate::budget::{Stopped, unless};
use crate::problem::Assignment;
use crate::search::{Aim, Patched, Regions, Walk, complete};
use crate::solve::effort;
use crate::solve::run::Run;

/// On large instances, a step closes one part in so many of the gap.
const STEPS_PER_GAP: u64 = 8;
/// A plan is clearly better than another if it beats it by more than one part in so many of its own
/// value.
const CLEARLY: u64 = 16;

struct Descent<'a> {
    walk: Walk<'a>,
    /// The value of the plan that it has to beat, if there is one.
    to_beat: Option<u64>,
}

pub(super) struct Economiser<'a> {
    run: &'a Run<'a>,
    seed: u64,
    rng: Rng,
    pass: u64,
    direct: Option<Walk<'a>>,
    descent: Option<Descent<'a>>,
    direct_work: u64,
    descent_work: u64,
}

impl Strategy for Economiser<'_> {
    fn burst(&mut self) -> u64 {
        if self.direct_work < effort::for_direct_walk(self.pass, self.descent_work) {
            let work = self.aim_at_bound().unwrap_or(0);
            self.direct_work += work;
            work
        } else {
            let work = self.descend().unwrap_or(0);
            self.descent_work += work;
            work
        }
    }

    fn start_from(&mut self, regions: Regions) -> Result<(), Stopped> {
        let Run {
            problem,
            sites,
            board,
            ..
        } = self.run;
        // Regions do not count caps together, so a plan for capped nodes is only a start.
        let has_caps = problem
            .instance
            .node_ids()
            .any(|node| problem.cap(node).is_some());
        let start = match regions.search(sites, self.seed, &|| board.is_done()) {
            Ok(Patched::Valid(plan, value)) if !has_caps => {
                self.run.offer_at(plan, value);
                return Ok(());
            }
            Ok(Patched::Valid(plan, _) | Patched::Broken(plan)) => Some(plan),
            Err(Stopped) => None,
        };
        unless(|| board.budget.is_overdue())?;
        self.direct = self.new_walk(start.as_ref()).ok();
        Ok(())
    }

    /// The direct walk's state made valid, and first fit.
    fn secure_a_plan(&self) {
        let Run {
            problem,
            supply,
            board,
            ..
        } = self.run;
        let is_overdue = || board.budget.is_overdue();
        if is_overdue() {
            return;
        }
        let state = self.direct.as_ref().map(Walk::assignment);
        if let Some(plan) = complete(problem, supply, state.as_ref(), &is_overdue) {
            self.run.offer(plan);
        }
        if state.is_some()
            && !board.is_done()
            && let Some(plan) = complete(problem, supply, None, &|| board.is_done())
        {
            self.run.offer(plan);
        }
    }
}

impl<'a> Economiser<'a> {
    pub fn new(run: &'a Run<'a>, seed: u64) -> Self {
        Self {
            run,
            seed,
            rng: Rng::with_seed(seed),
            pass: effort::pass(run.problem),
            direct: None,
            descent: None,
            direct_work: 0,
            descent_work: 0,
        }
    }

    fn new_walk(&mut self, start: Option<&Assignment>) -> Result<Walk<'a>, Stopped> {
        let Run {
            problem,
            supply,
            sites,
            board,
            ..
        } = self.run;
        Walk::new(problem, supply, sites, start, self.rng.u64(..), &|| {
            board.is_done()
        })
    }

    /// By how much a plan should beat the best one, to be worth copying.
    fn worthwhile_step(&self) -> u64 {
        let board = &self.run.board;
        match board.value() {
            Some(value) if self.pass >= effort::LARGE_PASS => {
                1 + value.saturating_sub(board.bound()) / STEPS_PER_GAP
            }
            _ => 1,
        }
    }

    /// One burst of the direct walk. Returns its work.
    fn aim_at_bound(&mut self) -> Result<u64, Stopped> {
        let Run {
            board,
            pinned_value,
            ..
        } = self.run;
        if self.direct.is_none() {
            // A large instance may have a plan from its regions already.
            let best = if self.pass > effort::VERY_LARGE_PASS {
                board.incumbent()
            } else {
                None
            };
            self.direct = Some(self.new_walk(best.as_ref().map(|best| &*best.assignment))?);
        }
        let at_bound = Aim::at(board.bound() - pinned_value);
        let aim = match board.value() {
            Some(value) => {
                at_bound.or_below((value + 1).saturating_sub(pinned_value + self.worthwhile_step()))
            }
            None => at_bound.or_any_plan(),
        };
        let walk = self.direct.as_mut().ok_or(Stopped)?;
        let before = walk.work();
        if walk.reaches(aim, effort::BURST) {
            self.run.offer_at(walk.assignment(), walk.value());
        }
        Ok(walk.work() - before + effort::LOOK_AT_BOARD)
    }

    /// One burst of the descending walk. Returns its work.
    fn descend(&mut self) -> Result<u64, Stopped> {
        let pinned_value = self.run.pinned_value;
        let setting_up = self.renew_descent()?;
        let step = self.worthwhile_step();
        let Descent { walk, to_beat } = self.descent.as_mut().ok_or(Stopped)?;
        let aim = match *to_beat {
            Some(value) => {
                let paid = value - pinned_value;
                Aim::at(paid.saturating_sub(step)).or_below(paid.saturating_sub(step / 2))
            }
            None => Aim::ANY_PLAN,
        };
        let before = walk.work();
        if walk.reaches(aim, effort::BURST) {
            *to_beat = Some(pinned_value + walk.value());
            self.run.offer_at(walk.assignment(), walk.value());
        }
        Ok(setting_up + walk.work() - before + effort::LOOK_AT_BOARD)
    }

    /// Starts the descending walk from the best plan, if it has not started or that plan is clearly
    /// better than its own. Otherwise it keeps the weights that it has learnt. Returns the work.
    fn renew_descent(&mut self) -> Result<u64, Stopped> {
        if self.descent.is_none() {
            self.secure_a_plan();
        }
        let best = self.run.board.incumbent();
        let value = best.as_ref().map(|best| best.value);
        if let Some(descent) = &self.descent
            && !is_clearly_better(value, descent.to_beat)
        {
            return Ok(0);
        }
        let walk = self.new_walk(best.as_ref().map(|best| &*best.assignment))?;
        self.descent = Some(Descent {
            walk,
            to_beat: value,
        });
        Ok(self.pass)
    }
}

/// Compares the values of two plans, either of which may not exist.
fn is_clearly_better(value: Option<u64>, other: Option<u64>) -> bool {
    match (value, other) {
        (Some(value), Some(other)) => other.saturating_sub(value) > value / CLEARLY,
        (Some(_), None) => true,
        (None, _) => false,
    }
}

#[cfg(test)]
mod tests {
    use super::is_clearly_better;

    #[test]
    fn a_walk_starts_anew_only_for_a_clearly_better_plan() {
        assert!(is_clearly_better(Some(160), Some(171)));
        assert!(!is_clearly_better(Some(160), Some(170)));
        assert!(is_clearly_better(Some(160), None));
        assert!(!is_clearly_better(None, None));
    }
}
