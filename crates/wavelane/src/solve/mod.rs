//! The one place that sequences bounds, constructions, searches and proofs, and holds the best plan and bound.

mod assemble;
mod blame;
mod board;
mod footprint;
mod obstacles;
mod prover;
mod routing;
mod searcher;

use std::time::Duration;

pub(crate) use footprint::Footprint;
pub(crate) use obstacles::{NoPlan, broken_cap, overloaded_links};
pub(crate) use routing::find_routes;

use crate::bound::{Site, Turns, blocking, stars};
use crate::budget::{Budget, Monitor, Options};
use crate::construct::{construct, simple_start};
use crate::error::SolveError;
use crate::model::{Certificate, FlowProof, Instance, Objective, Plan, Status, limits};
use crate::problem::{Assignment, Problem, Supply};
use crate::search::{by_regions, complete, shorten};
use crate::text::grouped;
use crate::verify::{check_no_plan, check_plan, check_stated_bound, forced, sufficient_spectrum};
use board::Board;
use obstacles::Obstacle;
use searcher::Searcher;

/// From this many hops on, threads split the network between them.
const LARGE: u64 = 400_000;
/// What it takes, for each path, to put a plan together and check it, and to shorten a route that was chosen.
const FINISHING: Duration = Duration::from_nanos(1_500);
const SHORTENING: Duration = Duration::from_micros(60);

const NO_PLAN_YET: &str = "a plan was found, and it is not proved that none exists";

/// What the threads of a run share.
pub(crate) struct Run<'a> {
    problem: &'a Problem<'a>,
    supply: Supply,
    /// The overfull sets that steer the search.
    sites: Vec<Site>,
    /// For the fewest wavelengths: the widest spectrum that is tried. It is enough if any is, unless a limit cuts it.
    widest: usize,
    footprint: Footprint,
    board: Board<'a>,
}

/// Plans `instance`, until the plan is proved optimal or time is up. The plan has passed [`verify`](crate::verify()).
///
/// # Errors
/// No plan exists, or none was found within the limits on time and memory.
pub fn solve(instance: &Instance, options: &Options) -> Result<Plan, SolveError> {
    solve_with(instance, options, &())
}

/// [`solve`](solve()), watched by a monitor. If no plan exists, the monitor is given the proof.
///
/// # Errors
/// No plan exists, or none was found within the limits on time and memory.
pub fn solve_with(instance: &Instance, options: &Options, monitor: &dyn Monitor) -> Result<Plan, SolveError> {
    let unrouted: u32 = instance.demands.iter().map(|demand| demand.count * demand.width() as u32).sum();
    let (finishing, polishing) = (FINISHING * instance.lightpath_count() as u32, SHORTENING * unrouted);
    let budget = Budget::new(instance, options, monitor).reserving(finishing, polishing);
    plan(instance, options, &budget).map_err(|no_plan| no_plan.answer(instance, options.objective, &budget))
}

fn plan(instance: &Instance, options: &Options, budget: &Budget) -> Result<Plan, NoPlan> {
    let mut problem = Problem::new(instance, options.objective);
    find_routes(&mut problem, budget)?;
    if budget.overdue() {
        return Err(budget.out_of_time(NO_PLAN_YET).into());
    }
    let run = Run::new(&problem, budget)?;
    let construction = run.start();
    run.board.report();
    run.close_gap(options);

    let Run { board, .. } = &run;
    let obstacle = board.best().obstacle.take();
    if let Some(obstacle) = obstacle {
        return Err(within_limits(&problem, run.widest, obstacle, budget));
    }
    let Some((mut best, value)) = board.plan() else {
        return Err(budget.out_of_time(NO_PLAN_YET).into());
    };
    let wavelengths = if options.objective == Objective::Wavelengths { value as usize } else { run.supply.wavelengths };
    if options.objective == Objective::Blocking && value > board.bound() && !budget.overdue() {
        // The search may end on a plan that leaves out a lightpath which fits.
        best = complete(&problem, &run.supply, Some(&best), &|| budget.overdue()).map_or(best, Into::into);
    }
    if problem.routing() && !budget.exhausted() {
        best = shorten(&problem, &problem.supply(wavelengths), &best, &|| budget.exhausted()).into();
    }
    let (value, bound) = (best.value(&problem), board.bound());
    let plan = Plan {
        status: Status::of(value, bound),
        bound,
        kept: instance.keeps,
        construction: construction.map(String::from),
        grid: instance.grid.clone(),
        meta: instance.meta.clone(),
        certificate: Some(board.best().certificate.clone()),
        ..Plan::new(options.objective, value, assemble::entries(&problem, &best, wavelengths))
    };
    match own_check(instance, &plan) {
        Ok(()) => Ok(plan),
        Err(wrong) => {
            Err(SolveError::Unknown(format!("the plan failed its own check, which is a bug in Wavelane: {wrong}"))
                .into())
        }
    }
}

/// What is left of `verify`: all certificates but sets were checked when they were found, within the time limit.
fn own_check(instance: &Instance, plan: &Plan) -> Result<(), crate::WrongPlan> {
    check_plan(instance, plan)?;
    if matches!(plan.certificate, Some(Certificate::Stars { .. })) {
        check_stated_bound(instance, plan)?;
    }
    Ok(())
}

/// An obstacle in the `widest` spectrum that was tried may be no more than the limit that kept it from being wider.
fn within_limits(problem: &Problem, widest: usize, obstacle: Obstacle, budget: &Budget) -> NoPlan {
    let (instance, objective) = (problem.instance, problem.objective);
    if objective != Objective::Wavelengths || widest == sufficient_spectrum(instance, objective) as usize {
        return obstacle.into();
    }
    let holds_beyond = *obstacle.certificate != Certificate::Search
        && check_no_plan(instance, objective, &obstacle.certificate, &|| budget.exhausted()).is_ok();
    if holds_beyond {
        return obstacle.into();
    }
    let limit = if widest == limits::HIGHEST_WAVELENGTH as usize {
        "the limit on a plan's highest wavelength. Add fibers".into()
    } else {
        format!(
            "all that the memory limit of {} MiB allows on this network. Raise --memory-limit",
            grouped(budget.memory >> 20)
        )
    };
    SolveError::Unknown(format!("a plan needs more than {} wavelengths, which is {limit}", grouped(widest))).into()
}

/// The paths that are blocked because no routes serve them, with the proof.
pub(crate) fn unserved_paths(problem: &Problem, budget: &Budget) -> Option<(u64, Certificate)> {
    let unserved = Some(problem.unserved()).filter(|unserved| !unserved.is_empty())?;
    let certificate = Certificate::Flow(FlowProof { denominator: 1, links: Vec::new(), unserved });
    let (instance, stop) = (problem.instance, || budget.overdue());
    Some((forced(instance, instance.wavelengths as usize, false, &certificate, &stop), certificate))
}

/// A plan for the given routes from a short search on one thread, and its converters. It seeds the LP.
pub(crate) fn quick_plan(problem: &Problem, budget: &Budget, seed: u64) -> Option<(std::sync::Arc<Assignment>, u64)> {
    let run = Run::new(problem, budget).ok()?;
    run.start();
    let mut searcher = Searcher::new(&run, seed);
    searcher.search(5_000_000 + 300 * searcher.pass().min(5_000_000));
    run.board.plan()
}

impl<'a> Run<'a> {
    /// Sets up a run with the bounds that counting gives, if its tables fit into memory.
    fn new(problem: &'a Problem<'a>, budget: &'a Budget<'a>) -> Result<Self, NoPlan> {
        let (instance, stop) = (problem.instance, || budget.overdue());
        let supply = problem.supply(problem.useful_spectrum());
        if problem.objective != Objective::Blocking {
            overloaded_links(problem, &supply)?;
        }
        let footprint = Footprint::new(problem);
        let narrowest = match problem.objective {
            Objective::Wavelengths => problem.highest_pinned.max(1) as usize,
            _ => supply.wavelengths,
        };
        budget.afford(footprint.bytes(narrowest, 1), "planning")?;
        let wanted = sufficient_spectrum(instance, Objective::Wavelengths).min(limits::HIGHEST_WAVELENGTH);
        let widest = footprint.spectrum_within(budget.memory, wanted as usize);

        let (turns, board) = (Turns::new(problem), Board::new(budget, problem.base_value()));
        let mut sites = Vec::new();
        match problem.objective {
            Objective::Converters => {
                sites = turns.best_sites(problem, &supply, &stop);
                broken_cap(problem, &supply, &sites)?;
                board.prove(problem.base_value() + stars::total(&sites), stars::certificate(&sites, problem, &supply));
            }
            Objective::Blocking => {
                let sites = blocking::overfull_sites(problem, &turns, &supply, &stop);
                board.prove(stars::total(&sites), stars::certificate(&sites, problem, &supply));
                if let Some((lost, certificate)) = unserved_paths(problem, budget) {
                    board.prove(lost, certificate);
                }
            }
            Objective::Wavelengths => {
                let (bound, certificate) = blocking::fewest_wavelengths(problem, &turns, widest, &stop);
                if bound > widest as u64 {
                    return Err(within_limits(problem, widest, Obstacle::unexplained(certificate), budget));
                }
                board.prove(bound, certificate);
            }
        }
        Ok(Self { problem, supply, sites, widest, footprint, board })
    }

    /// First plans that need no search. Returns the theorem, if a construction settles the instance.
    fn start(&self) -> Option<&'static str> {
        let Self { problem, board, widest, .. } = self;
        let counts_wavelengths = problem.objective == Objective::Wavelengths;
        let least = counts_wavelengths.then(|| problem.supply(board.bound() as usize));
        if problem.path_count() == 0 {
            board.offer(problem, Assignment::default(), false);
            return None;
        }
        let stop = || board.budget.overdue();
        if stop() {
            return None;
        }
        if let Some((plan, theorem)) = construct(problem, least.as_ref().unwrap_or(&self.supply), &stop) {
            board.offer(problem, plan, false);
            return Some(theorem);
        }
        if counts_wavelengths {
            let roomy = |spectrum: &usize| (*spectrum < *widest).then(|| (spectrum + spectrum / 2 + 8).min(*widest));
            let spectra = std::iter::successors(Some(board.bound() as usize), roomy)
                .skip(usize::from(board.bound() < *widest as u64));
            let first_fit = spectra
                .take_while(|_| !stop())
                .find_map(|spectrum| complete(problem, &problem.supply(spectrum), None, &stop));
            first_fit.into_iter().for_each(|plan| board.offer(problem, plan, false));
        } else if let Some(plan) = simple_start(problem, &self.supply, &stop)
            .and_then(|start| complete(problem, &self.supply, Some(&start), &stop))
        {
            board.offer(problem, plan, false);
        }
        None
    }

    /// The threads that memory has room for. Each holds searches of its own.
    fn threads(&self, options: &Options) -> usize {
        let wavelengths = match self.problem.objective {
            Objective::Wavelengths => self.board.value().min(self.widest as u64) as usize,
            _ => self.supply.wavelengths,
        };
        self.footprint.threads_within(self.board.budget.memory, wavelengths, options.thread_count())
    }

    /// Searches and proves until the run is done. An easy instance is done before any thread or LP starts.
    fn close_gap(&self, options: &Options) {
        let Self { problem, board, supply, sites, .. } = self;
        let mut first = Searcher::new(self, options.seed);
        let threads = self.threads(options);
        let splits = problem.hop_count() >= LARGE && !problem.routing() && problem.objective != Objective::Wavelengths;
        if splits && problem.ties.is_empty() && !board.is_done() && threads > 1 {
            let regions = threads.min(8).min((problem.hop_count() * 2 / LARGE) as usize);
            let start = by_regions(problem, supply, sites, regions, options.seed, &|| board.is_done());
            let capped = problem.converting() && problem.instance.nodes.iter().any(|node| node.cap.is_some());
            match start {
                Some((plan, true)) if !capped => board.offer(problem, plan, false),
                _ if board.budget.overdue() => return,
                start => first.begin(start.as_ref().map(|start| &start.0)),
            }
        }
        first.search(15_000_000 + 12 * first.pass());
        if board.plan().is_none() && problem.objective != Objective::Wavelengths {
            first.secure_a_plan();
        }
        if board.is_done() {
            return;
        }
        let prove = |pace: crate::bound::Pace| prover::prove(self, options.seed, pace);
        if threads == 1 {
            prove(&mut |work| {
                first.search(work);
                !board.is_done()
            });
            return first.search(u64::MAX);
        }
        /// Ends the run for the other threads when one of them ends, by a panic too.
        struct Closing<'b>(&'b Board<'b>);
        impl Drop for Closing<'_> {
            fn drop(&mut self) {
                self.0.close();
            }
        }
        std::thread::scope(|scope| {
            let _closing = Closing(board);
            for helper in 1..threads {
                scope.spawn(move || {
                    let _closing = Closing(board);
                    if helper == 1 {
                        prove(&mut |_| !board.is_done());
                    }
                    Searcher::new(self, options.seed.wrapping_add(helper as u64 * 0x9E37_79B9)).search(u64::MAX);
                });
            }
            first.search(u64::MAX);
        });
    }
}
