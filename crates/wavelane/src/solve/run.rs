//! What the threads of a run share, and its steps up to the last.

use std::sync::Arc;

use super::board::{Board, Closing};
use super::effort;
use super::footprint::Footprint;
use super::no_plan::{self, NO_PLAN_YET, NoPlan};
use super::prover;
use super::searcher::Searcher;
use crate::bound::{Obstacle, Site, obstacle};
use crate::budget::{Budget, Options, Stop, unless};
use crate::model::{Objective, limits};
use crate::objective::{Approach, Definition, FirstBounds, FirstPlan, Setting, definition};
use crate::problem::{Assignment, Incumbent, Problem, Supply};
use crate::search::Regions;
use crate::threads;
use crate::verify::sufficient_spectrum;

/// The distance between the seeds of two threads. It is large, so that runs with neighbouring seeds
/// share no search.
pub(super) const SEED_STEP: u64 = 0x9E37_79B9;

pub(super) struct Run<'a> {
    pub problem: &'a Problem<'a>,
    pub objective: Objective,
    pub definition: &'static dyn Definition,
    /// The value that the pinned copies have by themselves.
    pub pinned_value: u64,
    /// Within the instance's own spectrum.
    pub supply: Supply,
    /// The widest spectrum that is tried. It is enough if any is, unless a limit cuts it.
    pub widest: usize,
    /// The overfull sets that steer the search.
    pub sites: Vec<Site>,
    footprint: Footprint,
    pub board: Board<'a>,
}

impl<'a> Run<'a> {
    /// Sets up a run, if no link is overloaded in vain and its tables fit into memory.
    pub fn new(
        problem: &'a Problem<'a>,
        objective: Objective,
        budget: &'a Budget<'a>,
    ) -> Result<Self, NoPlan> {
        if budget.is_overdue() {
            return Err(budget.out_of_time(NO_PLAN_YET).into());
        }
        let supply = problem.supply(problem.useful_spectrum());
        // Where pinned paths may move, the objective checks the loads itself.
        if !problem.allowed.blocking && !problem.allowed.moving {
            obstacle::check_loads(problem, &supply)?;
        }
        let footprint = Footprint::new(problem);
        let (narrowest, widest) = if problem.allowed.widening {
            let wanted =
                sufficient_spectrum(problem.instance, objective).min(limits::HIGHEST_WAVELENGTH);
            let widest = footprint.spectrum_within(budget.memory, wanted as usize);
            (
                problem.highest_pinned.max(problem.widest().into()) as usize,
                widest,
            )
        } else {
            (supply.wavelengths(), supply.wavelengths())
        };
        budget.afford(footprint.bytes(narrowest, 1), "planning")?;

        let definition = definition(objective);
        let pinned_value = definition.pinned_value(problem);
        Ok(Self {
            problem,
            objective,
            definition,
            pinned_value,
            supply,
            widest,
            sites: Vec::new(),
            footprint,
            board: Board::new(budget, pinned_value),
        })
    }

    fn setting<'s>(&'s self, stop: Stop<'s>) -> Setting<'s> {
        Setting {
            problem: self.problem,
            supply: &self.supply,
            widest: self.widest,
            stop,
        }
    }

    /// Puts the bounds that counting gives on the board.
    pub fn count(&mut self) -> Result<(), NoPlan> {
        self.take_bounds(self.first_bounds())
    }

    /// The same on a second thread, while this one splits a very large network into regions.
    pub fn count_and_split(&mut self, options: &Options) -> Result<Option<Regions<'a>>, NoPlan> {
        let Some(count) = self.region_count(options) else {
            return self.count().map(|()| None);
        };
        let (counted, regions) = threads::beside([|| self.first_bounds()], || {
            let stop = || self.board.is_done();
            Regions::new(self.problem, &self.supply, count, options.seed, &stop)
        });
        for first in counted {
            self.take_bounds(first)?;
        }
        Ok(regions)
    }

    /// `None` unless the search is one that regions can share, and large enough for two.
    fn region_count(&self, options: &Options) -> Option<usize> {
        let problem = self.problem;
        let by_size = (problem.hop_count() / effort::HOPS_PER_REGION) as usize;
        let is_plain = matches!(self.definition.approach(), Approach::Economise)
            && !problem.has_routes_to_choose()
            && problem.ties.is_empty()
            && !problem.has_profiles()
            && !problem.banks.are_split();
        if by_size < 2 || !is_plain {
            return None;
        }
        let count = self.threads(options).min(by_size).min(effort::MOST_REGIONS);
        (count >= 2).then_some(count)
    }

    fn first_bounds(&self) -> Result<FirstBounds, Obstacle> {
        let stop = || self.board.budget.is_overdue();
        self.definition.first_bounds(&self.setting(&stop))
    }

    fn take_bounds(&mut self, first: Result<FirstBounds, Obstacle>) -> Result<(), NoPlan> {
        let first = first.map_err(|obstacle| no_plan::unless_at_a_limit(self, obstacle))?;
        for bound in first.bounds {
            self.board.prove(bound);
        }
        self.sites = first.sites;
        Ok(())
    }

    /// Puts a plan that needs no search on the board, if there is one. Returns its theorem, if it
    /// has one.
    pub fn construct(&self) -> Option<&'static str> {
        if self.problem.path_count() == 0 {
            self.offer(Assignment::default());
            return None;
        }
        let stop = || self.board.budget.is_overdue();
        if stop() {
            return None;
        }
        match self
            .definition
            .first_plan(&self.setting(&stop), self.board.bound())
        {
            Ok(Some(FirstPlan::Constructed(construction))) => {
                self.offer(construction.assignment);
                return Some(construction.theorem);
            }
            Ok(Some(FirstPlan::Greedy(plan))) => self.offer(plan),
            Ok(None) | Err(_) => {}
        }
        None
    }

    /// The threads that memory has room for. Each holds searches of its own.
    pub fn threads(&self, options: &Options) -> usize {
        let spectrum = match self.board.incumbent() {
            Some(best) => self.spectrum_of(&best.assignment),
            None => self.widest,
        };
        self.footprint
            .threads_within(self.board.budget.memory, spectrum, options.thread_count())
    }

    /// The spectrum that a plan is taken to lie in: the run's own, unless that may widen.
    pub fn spectrum_of(&self, plan: &Assignment) -> usize {
        if self.problem.allowed.widening {
            plan.spectrum(self.problem)
                .max(self.problem.highest_pinned as usize)
        } else {
            self.supply.wavelengths()
        }
    }

    /// Where the spectrum may widen, the one that a proof should ask about: as wide as the bound
    /// says, or the widest while there is no plan.
    pub fn spectrum_in_question(&self) -> usize {
        if self.board.value().is_some() {
            self.board.bound() as usize
        } else {
            self.widest
        }
    }

    /// A short search, which uses further threads only for `regions`. Returns it, to go on with.
    pub fn search(&self, seed: u64, regions: Option<Regions>) -> Searcher<'_> {
        self.board.report();
        let mut searcher = Searcher::new(self, seed);
        searcher.search_first(regions);
        searcher
    }

    /// Goes on until the run is done. One thread proves and then searches, and all others search.
    pub fn prove_and_search(&self, mut first: Searcher, seed: u64, threads: usize) {
        if self.board.is_done() {
            return;
        }
        let unless_done = || unless(|| self.board.is_done());
        if threads == 1 {
            prover::prove(self, seed, &mut |work| {
                first.search(work);
                unless_done()
            });
            return first.search_until_done();
        }
        let helper = |number: u64| {
            let _closing = Closing(&self.board);
            if number == 1 {
                prover::prove(self, seed, &mut |_| unless_done());
            }
            let seed = seed.wrapping_add(number * SEED_STEP);
            self.search_or_dive(Searcher::new(self, seed), seed);
        };
        let helpers = (1..threads as u64).map(|number| move || helper(number));
        threads::beside(helpers, || {
            let _closing = Closing(&self.board);
            self.search_or_dive(first, seed.wrapping_sub(SEED_STEP));
        });
    }

    /// What a thread does that does not prove, until the run is done.
    fn search_or_dive(&self, mut searcher: Searcher, seed: u64) {
        searcher.search_until(|| self.board.wants_dives());
        if !self.board.is_done() {
            prover::dive_over_routes(self, seed, &mut |work| {
                searcher.search(work / effort::DIVING_PER_WALKING);
                unless(|| self.board.is_done())
            });
        }
        searcher.search_until_done();
    }

    /// A plan that breaks no rule, with its value.
    pub fn valued(&self, plan: Assignment) -> Incumbent {
        Incumbent {
            value: self.definition.value(self.problem, &plan),
            assignment: Arc::new(plan),
        }
    }

    /// Puts a plan that breaks no rule on the board, if it is better.
    pub fn offer(&self, plan: Assignment) {
        self.board.offer(self.valued(plan));
    }

    /// The same for a plan whose free paths are known to add so much `value`, which saves a pass.
    pub fn offer_at(&self, plan: Assignment, value: u64) {
        let value = self.pinned_value + value;
        debug_assert_eq!(value, self.definition.value(self.problem, &plan));
        self.board.offer(Incumbent {
            assignment: Arc::new(plan),
            value,
        });
    }
}
