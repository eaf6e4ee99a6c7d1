//! A run on an instance with modes. It has the steps of any other, with the methods of `modal`.

mod entries;
mod prover;
mod searcher;

use std::sync::Arc;

use super::board::{Board, Closing};
use super::footprint::Footprint;
use super::no_plan::{NO_PLAN_YET, NoPlan};
use super::run::SEED_STEP;
use super::{effort, find_routes, finish};
use crate::bound::Obstacle;
use crate::budget::{Budget, Options, unless};
use crate::modal::{Guide, Lighting, Orders, tidy};
use crate::model::{Instance, Objective, Plan, Status, limits};
use crate::objective::definition;
use crate::problem::{Incumbent, Problem};
use crate::threads;
use crate::verify::{Counting, evident_bound, sufficient_spectrum};
use searcher::Searcher;

/// What the threads of the run share.
struct Run<'a> {
    instance: &'a Instance,
    orders: &'a Orders<'a>,
    objective: Objective,
    counting: Counting,
    /// The bound that needs no proof.
    evident: u64,
    /// The widest spectrum that is tried.
    widest: usize,
    board: Board<'a, Lighting, Guide>,
}

pub(super) fn plan(
    instance: &Instance,
    options: &Options,
    budget: &Budget,
) -> Result<Plan, NoPlan> {
    let objective = options.objective;
    let mut problem = Problem::new(instance, definition(objective).allowed());
    // Where no routes meet the other rules, the proof needs no modes.
    find_routes(&mut problem, budget).map_err(|no_plan| match no_plan {
        NoPlan::Obstacle(obstacle) => obstacle.widened().into(),
        other => other,
    })?;
    let footprint = Footprint::new(&problem);
    budget.afford(
        footprint.bytes(instance.wavelengths as usize, 1),
        "planning",
    )?;
    let wanted = sufficient_spectrum(instance, objective).min(limits::HIGHEST_WAVELENGTH);
    let widest = footprint.spectrum_within(budget.memory, wanted as usize);
    let counting = definition(objective).counting();
    let orders = Orders::new(&problem, counting, widest as u32);
    let evident = evident_bound(instance, objective);
    let run = Run {
        instance,
        orders: &orders,
        objective,
        counting,
        evident,
        widest,
        board: Board::new(budget, evident),
    };
    run.board.report();
    prover::first_bound(&run)?;
    if let Some(mut first) = Searcher::new(&run, options.seed) {
        first.search(effort::before_threads(effort::pass(&problem)));
        let spectrum = instance.wavelengths as usize;
        let threads = footprint.threads_within(budget.memory, spectrum, options.thread_count());
        run.prove_and_search(first, options.seed, threads);
    }
    run.checked_plan()
}

impl Run<'_> {
    fn is_widening(&self) -> bool {
        self.orders.problem.allowed.widening
    }

    fn offer(&self, plan: Lighting) {
        self.board.offer(self.valued(plan));
    }

    fn valued(&self, plan: Lighting) -> Incumbent<Lighting> {
        Incumbent {
            value: plan.value(self.orders, self.evident),
            assignment: Arc::new(plan),
        }
    }

    /// Goes on until the run is done. One thread proves and then searches, and all others search.
    fn prove_and_search(&self, mut first: Searcher, seed: u64, threads: usize) {
        if self.board.is_done() {
            return;
        }
        let unless_done = || unless(|| self.board.is_done());
        if threads == 1 {
            prover::prove(self, seed, &mut |work| {
                first.search(work);
                unless_done()
            });
            return first.search(u64::MAX);
        }
        let helper = |number: u64| {
            let _closing = Closing(&self.board);
            if number == 1 {
                prover::prove(self, seed, &mut |_| unless_done());
            }
            if !self.board.is_done()
                && let Some(mut searcher) =
                    Searcher::new(self, seed.wrapping_add(number * SEED_STEP))
            {
                searcher.search(u64::MAX);
            }
        };
        let helpers = (1..threads as u64).map(|number| move || helper(number));
        threads::beside(helpers, || {
            let _closing = Closing(&self.board);
            first.search(u64::MAX);
        });
    }

    fn checked_plan(&self) -> Result<Plan, NoPlan> {
        let Self {
            instance, board, ..
        } = self;
        if let Some(obstacle) = board.take_obstacle() {
            return Err(obstacle.into());
        }
        let Some(mut best) = board.incumbent() else {
            return Err(board.budget.out_of_time(NO_PLAN_YET).into());
        };
        let spectrum = if self.is_widening() {
            best.value as usize
        } else {
            instance.wavelengths as usize
        };
        let stop = || board.budget.is_exhausted();
        if let Some(tidier) = tidy(self.orders, &best.assignment, spectrum, &stop) {
            best = self.valued(tidier);
        }
        let assembled = entries::assemble(self.orders, &best.assignment);
        let plan = Plan {
            status: Status::of(best.value, board.bound()),
            bound: board.bound(),
            kept: instance.keeps,
            grid: instance.grid.clone(),
            meta: instance.meta.clone(),
            certificate: Some(board.certificate()),
            steps: assembled.steps,
            ..Plan::new(self.objective, best.value, assembled.entries)
        };
        Ok(finish::checked(instance, plan)?)
    }
}

impl Obstacle {
    /// An obstacle to the narrowest form of an instance, as one to the instance itself.
    fn widened(self) -> Self {
        Self {
            reason: self.reason,
            certificate: self.certificate.widened().into(),
        }
    }
}
