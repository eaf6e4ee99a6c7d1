//! The pricing step of the routing LP: what all traffic pays under some tariffs, and the certificate
//! for the bound that follows.

use super::cases::{Care, Quoter};
use super::cheapest::Finder;
use super::master::Master;
use super::tariff::{BLOCKED, HOPS_PER_UNIT, Tariff};
use crate::budget::{Pace, Stopped};
use crate::model::{Case, Certificate, PairCases, RoutingProof, TariffProof};
use crate::problem::Problem;
use crate::route::Router;

/// The work of pricing a known leg in one zone.
const WORK_PER_LEG: u64 = 30;

pub(super) struct Payment {
    tariffs: Vec<Tariff>,
    pairs: Vec<PairCases>,
    /// The bound that the tariffs prove, in blocked paths.
    pub bound: f64,
    /// What it falls short by, for cases that were not followed to their end.
    pub given_away: f64,
}

/// Prices all orders at the master's prices, and gives it the cheaper ways that turn up.
pub(super) fn pay(master: &mut Master, care: Care, pace: Pace) -> Result<Payment, Stopped> {
    let instance = master.instance;
    let tariffs = master.tariffs();
    let lowest_on = |arc| tariffs.iter().filter_map(|own| own.prices[arc]).min();
    let lowest: Vec<Option<u64>> = (0..instance.arc_count()).map(lowest_on).collect();
    let mut finder = Finder::new(instance, &tariffs);
    let mut router = Router::new(instance);
    let mut pairs = Vec::new();
    let (mut paid, mut given_away) = (0.0, 0.0);
    for index in 0..master.orders.len() {
        master.reprice(index, &tariffs);
        let order = &master.orders[index];
        let slices = order.slices() as f64;
        let instead = (order.worth * BLOCKED as f64) as u64;
        if order.is_unserved {
            paid += slices * instead as f64;
            continue;
        }
        let known = instead.min(master.accounts[index].least_cost() / HOPS_PER_UNIT);
        let quoter = Quoter::new(&mut finder, &mut router, &lowest, order, care);
        let quote = quoter.quote(known, |zone| master.zones[zone].admits[index]);
        paid += slices * quote.least as f64;
        given_away += slices * (quote.best - quote.least) as f64;
        if let Some(demand) = order.pair()
            && quote.tree != [Case::Both]
        {
            pairs.push(PairCases {
                id: demand.id.to_string(),
                tree: quote.tree,
            });
        }
        for way in quote.ways {
            master.add_way(index, way, &tariffs);
        }
        let work = std::mem::take(&mut finder.work) + router.work();
        router.labels_made = 0;
        let legs = master.accounts[index].legs.len() * tariffs.len();
        pace(work + WORK_PER_LEG * legs as u64)?;
    }
    let worth = worth(master, &tariffs);
    Ok(Payment {
        tariffs,
        pairs,
        bound: master.scale.in_paths((paid - worth) / BLOCKED as f64),
        given_away: master.scale.in_paths(given_away / BLOCKED as f64),
    })
}

/// The most that any plan pays for the paths that it carries.
fn worth(master: &Master, tariffs: &[Tariff]) -> f64 {
    let mut worth = 0.0;
    for (zone, tariff) in master.zones.iter().zip(tariffs) {
        for (&channels, price) in zone.channels.iter().zip(&tariff.prices) {
            worth += channels as f64 * price.unwrap_or(0) as f64;
        }
        for toll in &tariff.tolls {
            worth += zone.passes(&toll.set) as f64 * toll.price as f64;
        }
    }
    worth
}

impl Payment {
    /// The master must still have the zones that were priced.
    pub fn certificate(&self, problem: &Problem, master: &Master) -> Certificate {
        let instance = problem.instance;
        let mut tariffs = Vec::new();
        for (zone, tariff) in master.zones.iter().zip(&self.tariffs) {
            let mut proof = TariffProof {
                wavelengths: zone.wavelengths.iter().map(|&at| at as u32 + 1).collect(),
                ..TariffProof::default()
            };
            for (arc, price) in (0..).zip(&tariff.prices) {
                if let Some(price @ 1..) = *price {
                    proof.links.push((arc, price));
                }
            }
            for toll in &tariff.tolls {
                let arcs = toll.set.iter().map(|arc| arc.index() as u32);
                proof.sets.push((arcs.collect(), toll.price));
            }
            tariffs.push(proof);
        }
        Certificate::Routing(RoutingProof {
            denominator: BLOCKED * master.scale.per_path,
            links: instance.arcs().map(|arc| instance.arc_ref(arc)).collect(),
            tariffs,
            pairs: self.pairs.clone(),
            unserved: problem.unserved(),
        })
    }
}
