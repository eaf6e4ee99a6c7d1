//! One thread's search for plans. It works in short bursts, and looks at the board between them.

mod economise;
mod follow;
mod narrow;
mod stack;

use std::sync::Arc;

use super::effort;
use super::run::Run;
use crate::budget::Stopped;
use crate::objective::Approach;
use crate::search::Regions;
use follow::Follower;
use stack::Stacker;

/// Which walks a search runs, and what they aim at. There is one for each [`Approach`].
///
/// A strategy steers a walk by the supply that it starts it in, the plan that it starts it from,
/// and its aim. `narrow` is the model for making a resource scarcer until nothing fits: it needs no
/// change to `search`.
trait Strategy {
    /// Searches for a short while, puts any better plan on the board, and returns the work done.
    fn burst(&mut self) -> u64;

    /// Makes a start with a thread for each region.
    fn start_from(&mut self, _regions: Regions) -> Result<(), Stopped> {
        Ok(())
    }

    /// Puts any plan at all on the board, if it has a quick way to one.
    fn secure_a_plan(&self) {}
}

pub(super) struct Searcher<'a> {
    run: &'a Run<'a>,
    strategy: Box<dyn Strategy + 'a>,
    seed: u64,
    /// Specialists: the search by the latest guide, and the one for lines.
    follower: Option<Follower<'a>>,
    stacker: Option<Stacker<'a>>,
    /// The work by which the specialist is ahead of its share.
    lead: i64,
    /// Work that was granted and not yet done; negative if more was done.
    credit: i64,
}

impl<'a> Searcher<'a> {
    pub fn new(run: &'a Run<'a>, seed: u64) -> Self {
        let strategy: Box<dyn Strategy> = match run.definition.approach() {
            Approach::Economise => Box::new(economise::Economiser::new(run, seed)),
            Approach::Narrow => Box::new(narrow::Narrower::new(run, seed)),
        };
        Self {
            run,
            strategy,
            seed,
            follower: None,
            stacker: Stacker::new(run, seed),
            lead: 0,
            credit: 0,
        }
    }

    /// The first search of a run, which settles easy instances and leaves the others with some
    /// plan.
    pub fn search_first(&mut self, regions: Option<Regions>) {
        if let Some(regions) = regions
            && !self.run.board.is_done()
            && self.strategy.start_from(regions).is_err()
        {
            return;
        }
        self.search(effort::before_threads(effort::pass(self.run.problem)));
        if self.run.board.value().is_none() {
            self.strategy.secure_a_plan();
        }
    }

    /// Searches for about so much `work`, or until the run is done.
    pub fn search(&mut self, work: u64) {
        self.credit = self.credit.saturating_add_unsigned(work);
        while self.credit > 0 && !self.run.board.is_done() {
            self.credit -= self.burst() as i64;
        }
    }

    /// Searches until `is_enough` says so, or the run is done.
    pub fn search_until(&mut self, is_enough: impl Fn() -> bool) {
        while !self.run.board.is_done() && !is_enough() {
            self.burst();
        }
    }

    pub fn search_until_done(&mut self) {
        self.search_until(|| false);
    }

    /// A specialist gets most of the work. The rest is for the plans that it cannot find.
    fn burst(&mut self) -> u64 {
        if let Some(guide) = self.run.board.guide()
            && (self.follower.as_ref()).is_none_or(|own| !Arc::ptr_eq(&own.guide, &guide))
        {
            self.follower = Some(Follower::new(self.run, guide, self.seed));
        }
        let (specialist, share): (&mut dyn Strategy, u64) =
            match (&mut self.stacker, &mut self.follower) {
                (Some(stacker), _) if stacker.has_hope() => (stacker, effort::SPECIAL_PER_GENERAL),
                // A guide knows loads only, and blocks also need gaps that fit them.
                (_, Some(follower)) if self.run.problem.is_flexible => (follower, 1),
                (_, Some(follower)) => (follower, effort::SPECIAL_PER_GENERAL),
                _ => return self.strategy.burst().max(effort::LEAST_BURST),
            };
        if self.lead > 0 {
            let work = self.strategy.burst().max(effort::LEAST_BURST);
            self.lead -= (share * work) as i64;
            work
        } else {
            let work = specialist.burst().max(effort::LEAST_BURST);
            self.lead += work as i64;
            work
        }
    }
}
