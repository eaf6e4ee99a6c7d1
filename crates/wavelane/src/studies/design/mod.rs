//! Network design, the step before wavelength assignment in Koster's Section 1: fibers and routes
//! at least cost.
//!
//! A link holds as many lightpaths as it has channels, whatever their wavelengths; `solve` assigns
//! those later. A wide one takes so many channels, side by side on one fiber. An LP gives the bound, and then annealing looks for a design that meets it.

mod anneal;
mod bound;
mod cuts;
mod packing;
mod plant;
mod routing;
mod written;

use crate::budget::{Budget, Monitor, Options};
use crate::error::{Fault, InputError, SolveError};
use crate::model::{Design, DesignProof, Instance, Objective, Prices};
use crate::objective::definition;
use crate::problem::Problem;
use crate::solve::find_routes;
use crate::verify::{check_layout, least_cost};
use plant::Plant;

/// A design carries every lightpath and may convert anywhere, as a plan with this objective does.
const RULES: Objective = Objective::Converters;
/// The bytes that one thread takes for each path of a demand and for each of its hops, with its
/// best routing and the moves that it may undo.
const BYTES_PER_PATH: u64 = 300;
const BYTES_PER_HOP: u64 = 16;
/// Each thread anneals on its own, and the best of more is seldom better.
const MOST_THREADS: usize = 8;
/// The bound gets one part in so many of the time.
const PARTS_FOR_THE_BOUND: u32 = 4;
/// A bound that is within this share of the cost differs from it only by the rounding of prices.
const ROUNDING: f64 = 5e-10;

/// Chooses fibers and routes at least cost. Installed fibers are free, and given routes stay. It
/// stops when the cost meets the bound, when it has long stopped falling, or at the time limit. The
/// objective in `options` is ignored.
///
/// # Errors
/// Prices that do not suit the instance, modes, a demand in a diverse group, or one that cannot be met.
pub fn design(
    instance: &Instance,
    prices: &Prices,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Design, SolveError> {
    within_moves(usize::MAX, instance, prices, options, monitor)
}

/// [`design`], with at most so many moves on each thread.
pub(super) fn within_moves(
    most_moves: usize,
    instance: &Instance,
    prices: &Prices,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Design, SolveError> {
    super::refuse_modes(instance, "design")?;
    if instance.has_diverse_demands() {
        let fault = Fault::new(
            "diverse",
            "design routes each demand on its own, so it cannot keep a group diverse",
            "Give the members of the group their routes, or plan with solve or advise.",
        );
        return Err(InputError::from(fault).into());
    }
    super::refuse_too_wide(instance)?;
    let fiber_prices = prices.of_fibers(instance).map_err(InputError::from)?;
    let budget = Budget::new(instance, options, monitor);
    let factor = instance.common_factor(RULES);
    let in_groups = instance.divided(factor);
    let mut problem = Problem::new(&in_groups, definition(RULES).allowed());
    find_routes(&mut problem, &budget)
        .map_err(|no_plan| no_plan.answer(instance, RULES, &budget))?;
    let threads = threads_within(&problem, options, &budget)?;
    let plant = Plant::new(&problem, prices, fiber_prices);

    let (bound, mut certificate) = checked_bound(&plant, prices, &budget);
    certificate.factor = (factor > 1).then_some(factor);
    let limits = anneal::Limits {
        bound,
        most_moves,
        budget: &budget,
    };
    let best = anneal::best_routing(&plant, &limits, threads, options.seed);
    plant.check_room(&best.fibers)?;

    let cost = plant.cost(&best.fibers);
    let bound = if bound >= cost * (1.0 - ROUNDING) {
        cost
    } else {
        bound
    };
    let mut spec = written::network(instance, prices, &best.fibers);
    let routes = written::add_routes(instance, best.routes, &mut spec.lightpaths);
    let mut designed = Instance::new(spec)?;
    designed.set_warnings(instance.reading_warnings().to_vec());
    let design = Design {
        cost,
        bound,
        gap: if cost > bound {
            (cost - bound) / cost
        } else {
            0.0
        },
        add: written::additions(instance, &best.fibers),
        prices: prices.clone(),
        routes,
        certificate,
        instance: designed,
    };
    if let Err(wrong) = check_layout(instance, &design) {
        return Err(SolveError::Unknown(format!(
            "the design failed its own check, which is a bug in Wavelane: {wrong}"
        )));
    }
    Ok(design)
}

/// The threads that memory has room for. Each holds the routes of every copy.
fn threads_within(
    problem: &Problem,
    options: &Options,
    budget: &Budget,
) -> Result<usize, SolveError> {
    let mut per_thread = 1;
    for request in &problem.requests {
        for route in request.routes.iter().flatten() {
            per_thread +=
                u64::from(request.count) * (BYTES_PER_PATH + BYTES_PER_HOP * route.len() as u64);
        }
    }
    budget.afford(per_thread, "designing")?;
    Ok(options
        .thread_count()
        .min(MOST_THREADS)
        .min((budget.memory / per_thread) as usize))
}

/// The bound that `verify` derives from the best prices found in time, and those prices.
fn checked_bound(plant: &Plant, prices: &Prices, budget: &Budget) -> (f64, DesignProof) {
    let instance = plant.problem.instance;
    let proof = bound::best_proof(plant, &|| budget.part_is_up(PARTS_FOR_THE_BOUND));
    if let Ok(bound) = least_cost(instance, prices, &proof, &|| budget.is_overdue()) {
        return (bound, proof);
    }
    let proof = bound::evident_proof(plant);
    let bound = least_cost(instance, prices, &proof, &|| false).unwrap_or(0.0);
    (bound, proof)
}
