//! A lower bound on a design's cost: the flow LP with fractional fibers, and whole fibers across small cuts.
//!
//! The LP's prices are the certificate. They give a bound by weak duality, so the LP may be stopped at any time.

use wavelane_lp::{FREE, Line, Program, Simplex};

use super::Plant;
use super::cuts::{Cut, cuts};
use crate::model::{ArcId, DesignProof, Hop};
use crate::route::Router;
use crate::verify::DEAREST;

/// The most rows for which the LP is set up.
const MOST_ROWS: usize = 20_000;

/// The proof with no prices at all: each link needs the fibers for its given routes.
pub(super) fn evident_proof(plant: &Plant) -> DesignProof {
    let dearest = plant.prices.iter().copied().fold(0.0, f64::max);
    // The dearest fiber costs up to half of the largest price that a certificate may have.
    let scale = ((DEAREST / 2) as f64 / dearest).log2().floor().min(1_000.0) as i32;
    DesignProof { scale, ..DesignProof::default() }
}

/// The prices of the LP in whole numbers. `unit` is the cost that it counts as 1.
fn proof(plant: &Plant, unit: f64, arc_prices: &[f64], cuts: &[Cut], cut_prices: &[f64]) -> DesignProof {
    let (instance, mut proof) = (plant.problem.instance, evident_proof(plant));
    let factor = unit * 2_f64.powi(proof.scale);
    let whole = |price: f64| ((price * factor) as u64).min(DEAREST);
    for (arc, &price) in arc_prices.iter().enumerate().filter(|(_, price)| whole(**price) > 0) {
        proof.links.push((instance.arc_ref(ArcId::new(arc)), whole(price)));
    }
    for (cut, &price) in cuts.iter().zip(cut_prices).filter(|(_, price)| whole(**price) > 0) {
        proof.cuts.push(cut.priced(instance, whole(price)));
    }
    proof
}

/// The best prices that the LP reaches before `stop`.
pub(super) fn best_proof(plant: &Plant, stop: &dyn Fn() -> bool) -> DesignProof {
    let (problem, instance) = (plant.problem, plant.problem.instance);
    let (arcs, links, requests) = (plant.spare.len(), plant.prices.len(), &problem.requests);
    let no_loads = vec![0; arcs];
    let least: Vec<u32> = (0..links).map(|link| plant.needed(link, &no_loads)).collect();
    let (mut best, unit) = (plant.cost(&least), plant.prices.iter().copied().fold(0.0, f64::max));
    let mut best_proof = evident_proof(plant);
    if arcs + requests.len() > MOST_ROWS || unit == 0.0 || !problem.routing() {
        return best_proof;
    }
    let mut program = Program::new();
    program.add_rows(plant.spare.iter().map(|&spare| Line::row(-spare as f64, FREE, Vec::new())));
    program.add_rows(requests.iter().map(|request| Line::row(request.count.into(), FREE, Vec::new())));
    program.add_columns((0..links).map(|link| {
        Line::column(
            plant.prices[link] / unit,
            instance.link_arcs(link).map(|arc| (arc, plant.wavelengths as f64)).collect(),
        )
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
    let (mut waiting, mut active, mut router) = (cuts(plant, stop), Vec::<Cut>::new(), Router::new(instance));
    while program.solve(Simplex::Primal, &mut |_| !stop()) {
        let duals: Vec<f64> = program.duals().iter().map(|dual| dual.max(0.0)).collect();
        const SCALE: f64 = (1_u64 << 40) as f64;
        let price = |hop: Hop| (duals[instance.arc(hop).index()] * SCALE) as u64;
        let total = |routes: &[Vec<Hop>]| routes.iter().flatten().map(|&hop| price(hop)).sum::<u64>() as f64 / SCALE;
        let mut reduced: Vec<f64> = (0..links)
            .map(|link| {
                plant.prices[link] / unit
                    - instance.link_arcs(link).map(|arc| duals[arc]).sum::<f64>() * plant.wavelengths as f64
            })
            .collect();
        let mut bound = -plant.spare.iter().zip(&duals).map(|(&spare, dual)| spare as f64 * dual).sum::<f64>();
        let cut_prices = &duals[arcs + requests.len()..];
        for (cut, price) in active.iter().zip(cut_prices) {
            for &link in &cut.links {
                reduced[link] -= price;
            }
            bound += cut.fibers * price;
        }
        bound += (0..links)
            .map(|link| reduced[link] * f64::from(if reduced[link] < 0.0 { plant.room[link] } else { least[link] }))
            .sum::<f64>();
        let mut fresh = Vec::new();
        for (index, request) in requests.iter().enumerate().filter(|request| request.1.count > 0) {
            let (demand, cost) = (request.demand, |hop| Some(price(hop) + 1));
            let routes = router.serve_quickly(demand, &cost);
            let relaxed = if demand.width() == 2 { router.disjoint_pair(demand, &cost) } else { routes.clone() };
            // The cost above counts hops too, which can hide one unit of price for each.
            bound += f64::from(request.count)
                * (relaxed.map_or(0.0, |routes| total(&routes)) - 2.0 * instance.nodes.len() as f64 / SCALE).max(0.0);
            fresh.extend(
                routes.filter(|routes| total(routes) < duals[arcs + index] - 1e-9).map(|routes| column(index, &routes)),
            );
            if stop() {
                return best_proof;
            }
        }
        if bound * unit > best {
            best = bound * unit;
            best_proof = proof(plant, unit, &duals[..arcs], &active, cut_prices);
        }
        let shortfall = |cut: &Cut| cut.fibers - cut.links.iter().map(|&link| program.values()[link]).sum::<f64>();
        waiting.sort_by_cached_key(|cut| (shortfall(cut) * 1e6) as i64);
        let broken = waiting.iter().rev().take(20).take_while(|cut| shortfall(cut) > 1e-4).count();
        if fresh.is_empty() && broken == 0 {
            break;
        }
        let broken = waiting.split_off(waiting.len() - broken);
        program.add_rows(
            broken.iter().map(|cut| Line::row(cut.fibers, FREE, cut.links.iter().map(|&link| (link, 1.0)).collect())),
        );
        active.extend(broken);
        program.add_columns(fresh);
    }
    best_proof
}
