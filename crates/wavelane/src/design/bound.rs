//! A lower bound on a design's cost: the flow LP with fractional fibers, and whole fibers across small cuts.
//!
//! The bound is worked out from the LP's prices by weak duality, so it is valid whenever the LP is stopped.

use rustc_hash::FxHashSet;
use wavelane_lp::{FREE, Line, Program, Simplex};

use super::Plant;
use crate::bound::Pace;
use crate::model::{Hop, NodeId};
use crate::route::Router;

/// The most cuts that are considered, and the most rows for which the LP is set up.
const MOST_CUTS: usize = 20_000;
const MOST_ROWS: usize = 20_000;

/// Links, and the fibers that must be added to them in all.
type Cut = (Vec<usize>, f64);

/// The cuts around connected sets of nodes, the smallest sets first, with what must cross them rounded up to fibers.
fn cuts(plant: &Plant) -> Vec<Cut> {
    let (problem, instance) = (plant.problem, plant.problem.instance);
    let mut sets: Vec<Vec<NodeId>> = (0..instance.nodes.len()).map(|node| vec![NodeId::new(node)]).collect();
    let (mut seen, mut cuts) = (FxHashSet::default(), Vec::new());
    for next in 0..MOST_CUTS.min(100_000_000 / (problem.requests.len() + 1)) {
        let Some(set) = sets.get(next).cloned() else { break };
        let inside = |node: NodeId| set.contains(&node);
        let leaving: Vec<(NodeId, Hop)> =
            set.iter().flat_map(|&node| instance.exits(node)).filter(|exit| !inside(exit.0)).copied().collect();
        let needed = |outwards: bool| {
            let crossing = problem
                .requests
                .iter()
                .map(|request| (request, inside(request.demand.from), inside(request.demand.to)));
            let crossing = crossing.filter(|&(_, from, to)| from != to && (from == outwards || !instance.directed));
            let (paths, protected) = crossing.fold((0, 0), |sum, (request, ..)| {
                (
                    sum.0 + i64::from(request.count) * request.demand.width() as i64,
                    sum.1 + i64::from(request.count) * (request.demand.width() as i64 - 1),
                )
            });
            let spare = |exit: &(NodeId, Hop)| {
                plant.spare[instance.arc(if outwards { exit.1 } else { exit.1.reversed() }).index()]
            };
            let fibers = |short: i64| ((short + plant.wavelengths - 1) / plant.wavelengths).max(0) as f64;
            let (links, total) =
                (leaving.iter().map(|exit| exit.1.link().index()), leaving.iter().map(spare).sum::<i64>());
            // With any one link of the cut gone, a path of each protected copy still crosses it.
            let survivors = leaving.iter().filter(|_| protected > 0 && set.len() <= 3).map(|gone| {
                (
                    links.clone().filter(|&link| link != gone.1.link().index()).collect(),
                    fibers(protected - total + spare(gone)),
                )
            });
            survivors.chain([(links.clone().collect(), fibers(paths - total))]).collect::<Vec<Cut>>()
        };
        cuts.extend(
            [true, false]
                .into_iter()
                .take(1 + usize::from(instance.directed))
                .flat_map(needed)
                .filter(|cut| cut.1 > 0.0),
        );
        for exit in leaving.iter().filter(|_| 2 * set.len() < instance.nodes.len()) {
            let mut larger = [&set[..], &[exit.0]].concat();
            larger.sort_unstable();
            if sets.len() < MOST_CUTS && seen.insert(larger.clone()) {
                sets.push(larger);
            }
        }
    }
    cuts
}

pub(super) fn lower_bound(plant: &Plant, pace: Pace) -> f64 {
    let (problem, instance) = (plant.problem, plant.problem.instance);
    let (arcs, links, requests) = (plant.spare.len(), plant.prices.len(), &problem.requests);
    let least: Vec<u32> = (0..links).map(|link| plant.needed(link, &vec![0; arcs])).collect();
    let (mut best, unit) = (plant.cost(&least), plant.prices.iter().copied().fold(0.0, f64::max));
    if arcs + requests.len() > MOST_ROWS || unit == 0.0 || !problem.routing() {
        return best;
    }
    let mut program = Program::new();
    program.add_rows(plant.spare.iter().map(|&spare| Line::row(-spare as f64, FREE, Vec::new())));
    program.add_rows(requests.iter().map(|request| Line::row(request.count.into(), FREE, Vec::new())));
    program.add_columns((0..links).map(|link| {
        Line::column(plant.prices[link] / unit, plant.arcs(link).map(|arc| (arc, plant.wavelengths as f64)).collect())
    }));
    (0..links).for_each(|link| program.bound_column(link, least[link].into(), FREE));
    let column = |index: usize, routes: &[Vec<Hop>]| {
        Line::column(
            0.0,
            routes
                .iter()
                .flatten()
                .map(|&hop| (instance.arc(hop).index(), -1.0))
                .chain([(arcs + index, 1.0)])
                .collect(),
        )
    };
    program.add_columns(
        requests.iter().enumerate().filter_map(|(index, request)| Some(column(index, request.routes.as_ref()?))),
    );
    let (mut waiting, mut active, mut router) = (cuts(plant), Vec::<Cut>::new(), Router::new(instance));
    while program.solve(Simplex::Primal, pace) {
        let duals: Vec<f64> = program.duals().iter().map(|dual| dual.max(0.0)).collect();
        const SCALE: f64 = (1_u64 << 40) as f64;
        let price = |hop: Hop| (duals[instance.arc(hop).index()] * SCALE) as u64;
        let total = |routes: &[Vec<Hop>]| routes.iter().flatten().map(|&hop| price(hop)).sum::<u64>() as f64 / SCALE;
        let mut reduced: Vec<f64> = (0..links)
            .map(|link| {
                plant.prices[link] / unit
                    - plant.arcs(link).map(|arc| duals[arc]).sum::<f64>() * plant.wavelengths as f64
            })
            .collect();
        let mut bound = -plant.spare.iter().zip(&duals).map(|(&spare, dual)| spare as f64 * dual).sum::<f64>();
        for ((members, fibers), dual) in active.iter().zip(&duals[arcs + requests.len()..]) {
            members.iter().for_each(|&link| reduced[link] -= dual);
            bound += fibers * dual;
        }
        bound += (0..links)
            .map(|link| reduced[link] * f64::from(if reduced[link] < 0.0 { plant.room[link] } else { least[link] }))
            .sum::<f64>();
        let mut fresh = Vec::new();
        for (index, request) in requests.iter().enumerate().filter(|request| request.1.count > 0) {
            let (demand, cost) = (request.demand, |hop| Some(price(hop) + 1));
            let routes = router.serve(demand, &cost, 20).ok();
            let relaxed = if demand.width() == 2 { router.disjoint_pair(demand, &cost) } else { routes.clone() };
            // The cost above counts hops too, which can hide one unit of price for each.
            bound += f64::from(request.count)
                * (relaxed.map_or(0.0, |routes| total(&routes)) - 2.0 * instance.nodes.len() as f64 / SCALE).max(0.0);
            fresh.extend(
                routes.filter(|routes| total(routes) < duals[arcs + index] - 1e-9).map(|routes| column(index, &routes)),
            );
            if !pace(0) {
                return rounded(plant, best);
            }
        }
        best = best.max(bound * unit);
        let shortfall = |cut: &Cut| cut.1 - cut.0.iter().map(|&link| program.values()[link]).sum::<f64>();
        waiting.sort_by_cached_key(|cut| (shortfall(cut) * 1e6) as i64);
        let broken = waiting.iter().rev().take(20).take_while(|cut| shortfall(cut) > 1e-4).count();
        if fresh.is_empty() && broken == 0 {
            break;
        }
        let broken = waiting.split_off(waiting.len() - broken);
        program
            .add_rows(broken.iter().map(|cut| Line::row(cut.1, FREE, cut.0.iter().map(|&link| (link, 1.0)).collect())));
        active.extend(broken);
        program.add_columns(fresh);
    }
    rounded(plant, best)
}

/// Where all fibers have one price, the cost is a multiple of it.
fn rounded(plant: &Plant, bound: f64) -> f64 {
    let price = plant.prices[0];
    if plant.prices.iter().all(|&other| other == price) {
        (bound / price - 1e-6).ceil().max(0.0) * price
    } else {
        bound
    }
}
