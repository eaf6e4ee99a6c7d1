//! The routing LP: a bound that holds for every routing, as the flow LP's does, but that also knows
//! overfull sets, wavelength continuity and risks.
//!
//! The spectrum is divided into *zones*, each with a row for every arc and for some sets of arcs.
//! The rows' prices make the zone's *tariff*, and the tariffs are the certificate. A round prices
//! all traffic over all its routes, which gives a bound and new columns; looks for overfull sets; and
//! takes some steps of a first-order method. That never reaches the optimum, but any prices give a
//! true bound. Its solution also guides the search.

mod cases;
mod cheapest;
mod guide;
mod master;
mod orders;
mod pricing;
mod program;
mod sets;
mod tariff;
mod zones;

use fastrand::Rng;

use super::Exchange;
use crate::budget::{Pace, Stopped};
use crate::problem::{Guide, Problem, Supply};
use cases::Care;
use master::Master;
use program::{Ease, Solved};
use tariff::BLOCKED;

/// The steps of the first-order method in one round, and the most rounds towards one bound.
const STEPS: usize = 300;
const MOST_ROUNDS: usize = 60;
/// The LP has converged once it has been for so many rounds at most this far above the whole number
/// that is proved, and at most so far from the last bound. One round is too few, since new sets may
/// still raise it.
const CALM_ROUNDS: usize = 2;
const ABOVE_WHOLE: f64 = 0.02;
const CLOSE: f64 = 0.5;
/// A bound this little above a whole number may be that number, rounded.
const TOLERANCE: f64 = 1e-4;

/// While the LP is further than this from its bound, the prices are not worth a large tree of cases.
const FAR: f64 = 5.0;
const SPLITS_WHILE_FAR: usize = 3;
const MOST_SPLITS: usize = 200;
/// The share of that distance which all trees together may give away by closing cases early, and
/// the limits on what one copy gives away.
const SHARE_GIVEN_AWAY: f64 = 0.3;
const LEAST_GIVEN_AWAY: f64 = 1e-4;
const MOST_GIVEN_AWAY: f64 = 0.3;

/// A set gets a row if it is overfull by so many paths. More sets at once would mostly say the same.
const LEAST_EXCESS: f64 = 0.05;
const SETS_PER_ROUND: usize = 4;

/// The rounds that spread the load for a guide. On the routing benchmark, easing a twentieth to a
/// tenth of each row did best; with a fifth, too many rows end up full.
const SPREADING_ROUNDS: usize = 10;
const EASE: Ease = Ease {
    share: 0.07,
    price: 0.05,
};
/// The share of that price by which a pair may then miss the cheapest.
const GIVEN_AWAY_WITH_EASE: f64 = 0.1;

/// The most lightpaths and demands, and the most zones times nodes times links. Past these a round
/// takes seconds, and so does its check.
const MOST_ORDERS: u64 = 30_000;
const MOST_SEARCH_STEPS: u64 = 10_000_000;
/// The bytes that each zone takes for each order and its routes, for each arc, and for each two
/// nodes.
const BYTES_PER_ORDER: u64 = 2_000;
const BYTES_PER_ARC: u64 = 300;
const BYTES_PER_DISTANCE: u64 = 16;
/// The LP may take one part in so many of the memory.
const PARTS_OF_MEMORY: u64 = 4;

pub(crate) struct RoutingLp<'a> {
    problem: &'a Problem<'a>,
    master: Master<'a>,
    most_zones: usize,
    rng: Rng,
}

impl<'a> RoutingLp<'a> {
    /// Whether a problem is small enough for it.
    pub fn suits(problem: &Problem, memory: u64) -> bool {
        most_zones(problem, memory) > 0
    }

    /// The LP with one zone.
    pub fn new(problem: &'a Problem<'a>, supply: &Supply, memory: u64, seed: u64) -> Self {
        let orders = orders::orders(problem);
        let zones = zones::whole(problem.instance, supply, &orders);
        Self {
            problem,
            master: Master::new(problem, orders, zones),
            most_zones: most_zones(problem, memory),
            rng: Rng::with_seed(seed),
        }
    }

    /// Goes on with all of `supply` as one zone.
    pub fn join_wavelengths(&mut self, supply: &Supply) {
        let zones = zones::whole(self.problem.instance, supply, &self.master.orders);
        self.master.rezone(zones);
        self.master.balance = 1.0;
    }

    /// Goes on with a zone for each kind of wavelength, if there are several and not too many. Says
    /// whether it does.
    pub fn part_wavelengths(&mut self, supply: &Supply) -> bool {
        let instance = self.problem.instance;
        let groups = zones::alike(instance, supply, &self.master.orders);
        if !(2..=self.most_zones).contains(&groups.len()) {
            return false;
        }
        let zones = zones::apart(instance, supply, &self.master.orders, groups);
        self.master.rezone(zones);
        // The same traffic is now spread over many more columns, so its values move less.
        self.master.balance *= (self.master.zones.len() as f64).sqrt();
        true
    }

    /// Raises the bound until it cannot reach the next whole number, or the rounds run out.
    pub fn converge(&mut self, exchange: &dyn Exchange, pace: Pace) -> Result<(), Stopped> {
        let mut distance = f64::INFINITY;
        let mut best: f64 = 0.0;
        let mut calm_rounds = 0;
        for _ in 0..MOST_ROUNDS {
            let care = self.care_at(distance);
            let payment = pricing::pay(&mut self.master, care, pace)?;
            exchange.prove(payment.bound, &|| {
                payment.certificate(self.problem, &self.master)
            });
            best = best.max(payment.bound);
            let solved = self.tighten_and_solve(Ease::NONE, pace)?;

            distance = (solved.blocked - payment.bound - payment.given_away).abs();
            let whole = (best - TOLERANCE).ceil().max(exchange.known_bound());
            let is_calm = solved.blocked + solved.excess < whole + ABOVE_WHOLE
                && (distance < CLOSE || whole == 0.0);
            calm_rounds = if is_calm { calm_rounds + 1 } else { 0 };
            if calm_rounds == CALM_ROUNDS {
                break;
            }
        }
        Ok(())
    }

    /// Among the solutions that are as good, seeks one that leaves few rows nearly full. Its routes
    /// are far easier to give wavelengths to.
    pub fn spread(&mut self, pace: Pace) -> Result<(), Stopped> {
        let care = Care {
            tolerance: (EASE.price * GIVEN_AWAY_WITH_EASE * BLOCKED as f64) as u64,
            splits: SPLITS_WHILE_FAR,
        };
        for _ in 0..SPREADING_ROUNDS {
            pricing::pay(&mut self.master, care, pace)?;
            self.tighten_and_solve(EASE, pace)?;
        }
        Ok(())
    }

    /// What the last solution tells the search.
    pub fn guide(&self, supply: &Supply) -> Guide {
        guide::guide(&self.master, self.problem, supply)
    }

    /// The care that pairs are worth while the LP is at this `distance` from its bound.
    fn care_at(&self, distance: f64) -> Care {
        let pairs = (self.master.orders.iter()).filter(|order| order.pair().is_some());
        let slices: usize = pairs.map(|order| order.slices()).sum();
        let tolerance =
            SHARE_GIVEN_AWAY * distance / self.master.scale.in_paths(1.0) / slices.max(1) as f64;
        Care {
            tolerance: (tolerance.clamp(LEAST_GIVEN_AWAY, MOST_GIVEN_AWAY) * BLOCKED as f64) as u64,
            splits: if distance > FAR {
                SPLITS_WHILE_FAR
            } else {
                MOST_SPLITS
            },
        }
    }

    fn tighten_and_solve(&mut self, ease: Ease, pace: Pace) -> Result<Solved, Stopped> {
        for zone in 0..self.master.zones.len() {
            let found = sets::overfull(&self.master, zone, LEAST_EXCESS, &mut self.rng, pace)?;
            for set in found.into_iter().take(SETS_PER_ROUND) {
                self.master.add_set(zone, set);
            }
        }
        program::solve(&mut self.master, ease, STEPS, pace)
    }
}

/// The most zones that the LP of a problem may have.
fn most_zones(problem: &Problem, memory: u64) -> usize {
    let instance = problem.instance;
    let with_free_copies = (instance.lightpaths.iter()).filter(|path| path.free_copies() > 0);
    let orders = (with_free_copies.count() + instance.demands.len()) as u64;
    if orders > MOST_ORDERS {
        return 0;
    }
    let nodes = instance.nodes.len() as u64;
    let ends = nodes.min(orders);
    let bytes = BYTES_PER_ORDER * orders
        + BYTES_PER_ARC * instance.arc_count() as u64
        + BYTES_PER_DISTANCE * nodes * (ends + 2);
    let by_memory = memory / PARTS_OF_MEMORY / bytes.max(1);
    let by_time = MOST_SEARCH_STEPS / (ends * instance.links.len() as u64).max(1);
    by_memory.min(by_time) as usize
}
