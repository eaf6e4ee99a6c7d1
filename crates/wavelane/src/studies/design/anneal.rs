//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over the fibers of each link.
//!
//! A move takes a fiber away, and perhaps adds some nearby. The lightpaths then negotiate for what
//! is left, and what cannot be avoided is bought. So a move takes a few searches for each copy that
//! it crowds.

use fastrand::Rng;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::plant::Plant;
use super::routing::{Negotiator, Routing};
use crate::budget::{Budget, Stop};
use crate::model::LinkId;
use crate::threads;

/// The search ends after so many coolings without a cheaper design.
const PATIENCE: u32 = 6;
/// The moves of a cooling grow by half each time, from so many for each link. So a short time limit
/// still sees some coolings through.
const MOVES_PER_LINK: usize = 8;
/// The temperature at the start of each cooling, as a share of the average price of a fiber. It
/// falls evenly to 0.
const HEAT: f64 = 0.4;
/// The fibers that a move adds are drawn from these, each on a link that is at most so many hops
/// away.
const FIBERS_ADDED: [u32; 6] = [0, 0, 1, 1, 1, 2];
const FARTHEST: usize = 3;
/// After a move is accepted, one copy in so many is tried on shorter routes.
const COPIES_PER_SHORTENED: usize = 4;
/// Less than this is rounding: a saving, as a share of an average fiber, and a gap, as a share of
/// the bound.
const LEAST_SAVING: f64 = 1e-9;
const LEAST_GAP: f64 = 1e-7;

/// What ends a search, besides its patience.
pub(super) struct Limits<'a> {
    /// No design costs less.
    pub bound: f64,
    /// On each thread.
    pub most_moves: usize,
    pub budget: &'a Budget<'a>,
}

/// The cheapest routing that any thread finds.
pub(super) fn best_routing(plant: &Plant, limits: &Limits, threads: usize, seed: u64) -> Routing {
    let meets_bound = AtomicBool::new(false);
    let found = threads::each(threads, |thread| {
        // Far apart, so that runs with neighbouring seeds share no search.
        let seed = seed.wrapping_add((thread as u64) << 32);
        search(plant, limits, seed, &meets_bound)
    });
    let cost = |routing: &Routing| plant.cost(&routing.fibers);
    found
        .into_iter()
        .min_by(|a, b| cost(a).total_cmp(&cost(b)))
        .expect("there is a thread")
}

/// One thread's search. It ends when any thread `meets_bound`.
fn search(plant: &Plant, limits: &Limits, seed: u64, meets_bound: &AtomicBool) -> Routing {
    let stop = || meets_bound.load(Relaxed) || limits.budget.is_up();
    let average_fiber = plant.prices.iter().sum::<f64>() / plant.prices.len() as f64;
    let mut annealer = Annealer {
        plant,
        negotiator: Negotiator::new(plant),
        rng: Rng::with_seed(seed),
        stop: &stop,
    };
    let mut best = annealer.negotiator.now.clone();
    let mut moves = MOVES_PER_LINK * plant.prices.len();
    let mut moves_left = limits.most_moves;
    let mut idle_coolings = 0;
    while idle_coolings < PATIENCE && moves_left > 0 && !stop() {
        idle_coolings += 1;
        moves = (moves + moves / 2).min(moves_left);
        moves_left -= moves;
        for step in (0..moves).take_while(|_| !stop()) {
            annealer.try_move(HEAT * average_fiber * (1.0 - step as f64 / moves as f64));
            let now = &annealer.negotiator.now;
            if plant.cost(&now.fibers) < plant.cost(&best.fibers) - LEAST_SAVING * average_fiber {
                best = now.clone();
                idle_coolings = 0;
            }
            if plant.cost(&best.fibers) <= limits.bound * (1.0 + LEAST_GAP) {
                meets_bound.store(true, Relaxed);
            }
        }
    }
    without_detours(plant, annealer.negotiator, best, limits.budget)
}

fn without_detours(
    plant: &Plant,
    mut negotiator: Negotiator,
    routing: Routing,
    budget: &Budget,
) -> Routing {
    negotiator.now = routing;
    loop {
        negotiator.commit();
        let before = negotiator.now.fibers.clone();
        let any_moved = negotiator.shorten(0..negotiator.copies(), &|| budget.is_overdue());
        // A block may find free slots on a shorter route, and yet no stretch to lie in.
        if plant.cost(&negotiator.now.fibers) > plant.cost(&before) {
            negotiator.undo(before);
            break;
        }
        if !any_moved {
            break;
        }
    }
    negotiator.now
}

struct Annealer<'a> {
    plant: &'a Plant<'a>,
    negotiator: Negotiator<'a>,
    rng: Rng,
    stop: Stop<'a>,
}

impl Annealer<'_> {
    fn try_move(&mut self, temperature: f64) {
        let before = self.negotiator.now.fibers.clone();
        let links = self.plant.problem.instance.link_ids();
        let bought: Vec<LinkId> = links.filter(|link| before[link.index()] > 0).collect();
        let Some(&link) = self.rng.choice(&bought) else {
            return;
        };
        self.negotiator.commit();
        self.negotiator.now.fibers[link.index()] -= 1;
        for _ in 0..FIBERS_ADDED[self.rng.usize(..FIBERS_ADDED.len())] {
            let nearby = self.link_near(link);
            if nearby != link {
                self.negotiator.now.fibers[nearby.index()] += 1;
            }
        }
        self.negotiator.negotiate(&mut self.rng, self.stop);

        let after = &self.negotiator.now.fibers;
        let dearer_by = self.plant.cost(after) - self.plant.cost(&before);
        let tolerated = -temperature * self.rng.f64().ln();
        if dearer_by <= tolerated && *after != before {
            let copies = self.negotiator.copies();
            let sample: Vec<usize> = (0..copies / COPIES_PER_SHORTENED)
                .map(|_| self.rng.usize(..copies))
                .collect();
            self.negotiator.shorten(sample, self.stop);
        } else {
            self.negotiator.undo(before);
        }
    }

    /// The last link of a short random walk from one end of `link`.
    fn link_near(&mut self, mut link: LinkId) -> LinkId {
        let instance = self.plant.problem.instance;
        let mut node = instance.link(link).ends[self.rng.usize(..2)];
        for _ in 0..self.rng.usize(1..=FARTHEST) {
            let exits = instance.exits(node);
            let exit = exits[self.rng.usize(..exits.len())];
            link = exit.hop.link();
            node = exit.to;
        }
        link
    }
}
