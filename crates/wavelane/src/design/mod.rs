//! Network design, the step before wavelength assignment in Koster's Section 1: fibers and routes at least cost.
//!
//! A link holds as many lightpaths as it has channels, whatever their wavelengths; `solve` assigns those later.

mod bound;
mod cuts;
mod search;

use crate::budget::Budget;
use crate::model::{Addition, ArcId, ChosenPath, ChosenRoutes, Design, DesignProof, Prices};
use crate::model::{Fibers, Instance, LinkId, Objective, limits};
use crate::problem::Problem;
use crate::route::{Router, Routes};
use crate::solve::find_routes;
use crate::spec::{InstanceSpec, LightpathSpec, Protection};
use crate::verify::{check_layout, least_cost};
use crate::{InputError, Monitor, Options, SolveError};

/// The bytes that one thread takes for each path of a demand and for each of its hops, with its best routing and
/// the moves that it may undo.
const BYTES_PER_PATH: u64 = 300;
const BYTES_PER_HOP: u64 = 16;
const MOST_THREADS: usize = 8;
/// A bound that is within this share of the cost differs from it only by the rounding of prices.
const ROUNDING: f64 = 5e-10;

/// The links as the design sees them.
struct Plant<'a> {
    problem: &'a Problem<'a>,
    /// For each arc, the channels that installed fibers have left for demands; negative if it is overloaded.
    spare: Vec<i64>,
    /// For each link, the price of a fiber and the most that it can take.
    prices: Vec<f64>,
    room: Vec<u32>,
    wavelengths: i64,
}

impl Plant<'_> {
    /// The fibers that a link needs for these loads of demands.
    fn needed(&self, link: usize, loads: &[i64]) -> u32 {
        let short = self.problem.instance.link_arcs(link).map(|arc| loads[arc] - self.spare[arc]).fold(0, i64::max);
        ((short + self.wavelengths - 1) / self.wavelengths) as u32
    }

    fn cost(&self, fibers: &[u32]) -> f64 {
        fibers.iter().zip(&self.prices).map(|(&count, price)| f64::from(count) * price).sum()
    }
}

/// Chooses fibers and routes at least cost. Installed fibers are free, and given routes stay. It stops when the cost
/// meets the bound, when it has long stopped falling, or at the time limit. The objective in `options` is ignored.
///
/// # Errors
/// Prices that do not suit the instance, or a demand that cannot be met.
pub fn design(
    instance: &Instance,
    prices: &Prices,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Design, SolveError> {
    with_moves(instance, prices, options, monitor, usize::MAX)
}

/// [`design`], with at most so many moves on each thread.
pub(crate) fn with_moves(
    instance: &Instance,
    prices: &Prices,
    options: &Options,
    monitor: &dyn Monitor,
    most: usize,
) -> Result<Design, SolveError> {
    let fiber_prices = prices.of_fibers(instance).map_err(InputError::from)?;
    let budget = Budget::new(instance, options, monitor);
    let mut problem = Problem::new(instance, Objective::Converters);
    find_routes(&mut problem, &budget).map_err(|no_plan| no_plan.answer(instance, Objective::Converters, &budget))?;
    let threads = threads_within(&problem, options, &budget)?;
    let supply = problem.supply(instance.wavelengths as usize);
    let installed = |link: &crate::model::Link| if prices.greenfield { 0 } else { link.fibers.count() };
    let spare = |(arc, &load): (usize, &u64)| if prices.greenfield { 0 } else { supply.capacity(ArcId::new(arc)) as i64 } - load as i64;
    let plant = Plant {
        problem: &problem,
        spare: problem.loads.iter().enumerate().map(spare).collect(),
        prices: fiber_prices,
        room: instance.links.iter().map(|link| limits::FIBERS - installed(link)).collect(),
        wavelengths: instance.wavelengths.into(),
    };
    let (bound, certificate) = checked_bound(&plant, prices, &budget);
    let best = search::best_routing(&plant, bound, most, threads, options.seed, &budget);
    if let Some(link) = (0..best.fibers.len()).find(|&link| best.fibers[link] > plant.room[link]) {
        let link = instance.link_label(LinkId::new(link));
        return Err(SolveError::Unknown(format!(
            "link {link} would be past the limit of 1,024 fibers. Add a parallel link"
        )));
    }

    let mut grown = instance.clone();
    for (link, &added) in grown.links.iter_mut().zip(&best.fibers) {
        link.fibers = if prices.greenfield { Fibers::Whole(0) } else { link.fibers.clone() };
        link.fibers.add(added, instance.wavelengths);
    }
    let mut spec = InstanceSpec { demands: Vec::new(), ..grown.to_spec() };
    if best.fibers.iter().any(|&added| added > 0) || !prices.greenfield {
        spec.links.retain(|link| link.fibers != Some(0));
    }
    let ends: rustc_hash::FxHashSet<String> =
        spec.links.iter().flat_map(|link| [link.from.clone(), link.to.clone()]).collect();
    spec.nodes.retain(|node| ends.contains(&node.id) || !prices.greenfield);
    let routes = add_routes(&problem, best.routes, &mut spec.lightpaths);
    let addition = |(link, &fibers): (usize, &u32)| Addition { link: instance.link_ref(LinkId::new(link)), fibers };
    let cost = plant.cost(&best.fibers);
    let mut designed = Instance::new(spec)?;
    designed.set_warnings(instance.reading_warnings().to_vec());
    let bound = if bound >= cost * (1.0 - ROUNDING) { cost } else { bound };
    let design = Design {
        cost,
        bound,
        gap: if cost > bound { (cost - bound) / cost } else { 0.0 },
        add: best.fibers.iter().enumerate().filter(|link| *link.1 > 0).map(addition).collect(),
        prices: prices.clone(),
        routes,
        certificate,
        instance: designed,
    };
    match check_layout(instance, &design) {
        Ok(()) => Ok(design),
        Err(wrong) => {
            Err(SolveError::Unknown(format!("the design failed its own check, which is a bug in Wavelane: {wrong}")))
        }
    }
}

/// The threads that memory has room for. Each holds the routes of every copy.
fn threads_within(problem: &Problem, options: &Options, budget: &Budget) -> Result<usize, SolveError> {
    let mut per_thread = 1;
    for request in &problem.requests {
        for route in request.routes.iter().flatten() {
            per_thread += u64::from(request.count) * (BYTES_PER_PATH + BYTES_PER_HOP * route.len() as u64);
        }
    }
    budget.afford(per_thread, "designing")?;
    Ok(options.thread_count().min(MOST_THREADS).min((budget.memory / per_thread) as usize))
}

/// The bound that `verify` derives from the best prices found in a quarter of the time, and those prices.
fn checked_bound(plant: &Plant, prices: &Prices, budget: &Budget) -> (f64, DesignProof) {
    let instance = plant.problem.instance;
    let proof = bound::best_proof(plant, &|| budget.part_passed(4));
    if let Ok(bound) = least_cost(instance, prices, &proof, &|| budget.overdue()) {
        return (bound, proof);
    }
    let proof = bound::evident_proof(plant);
    (least_cost(instance, prices, &proof, &|| false).unwrap_or(0.0), proof)
}

/// Writes the chosen routes into `lightpaths`: each demand as a lightpath, and each backup that was sought as a given
/// one. Copies on the same routes stay one item `id`; where they split, they become `id/1` and `id/2`. Returns the same
/// routes by demand.
fn add_routes(problem: &Problem, routes: Vec<Routes>, lightpaths: &mut Vec<LightpathSpec>) -> Vec<ChosenRoutes> {
    let instance = problem.instance;
    let length = Router::new(instance).length();
    let ids = instance.lightpaths.iter().map(|path| &path.id).chain(instance.demands.iter().map(|demand| &demand.id));
    let mut taken: rustc_hash::FxHashSet<String> = ids.map(ToString::to_string).collect();
    let (mut routes, mut by_demand) = (routes.into_iter(), Vec::new());
    for request in &problem.requests {
        let demand = request.demand;
        let mut own: Vec<Routes> = routes.by_ref().take(request.count as usize).collect();
        for pair in &mut own {
            pair.sort_by_key(|route| route.iter().map(|&hop| length(hop)).sum::<u64>());
        }
        own.sort_unstable();
        for (serial, same) in (1..).zip(own.chunk_by(|a, b| a == b)) {
            let mut id = demand.id.to_string();
            if same.len() < own.len() {
                id = format!("{id}/{serial}");
                while !taken.insert(id.clone()) {
                    id.push('+');
                }
            }
            let mut chosen = same[0].iter().map(|route| instance.route_spec(route));
            let paths = chosen.clone().map(|path| ChosenPath { route: path.route, links: path.links }).collect();
            by_demand.push(ChosenRoutes { id: demand.id.to_string(), count: same.len() as u32, paths });
            let mut path = match &demand.guards {
                Some(guarded) => lightpaths[guarded.lightpath].clone(),
                None => LightpathSpec {
                    protection: Some(demand.protection).filter(|&protection| protection != Protection::None),
                    meta: demand.meta.clone(),
                    ..chosen.next().unwrap_or_default()
                },
            };
            path.id = Some(id);
            path.count = Some(same.len() as u32);
            path.backup = chosen.next().map(|backup| Box::new(backup.into()));
            match &demand.guards {
                Some(guarded) if serial == 1 => lightpaths[guarded.lightpath] = path,
                _ => lightpaths.push(path),
            }
        }
    }
    by_demand
}
