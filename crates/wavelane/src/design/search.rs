//! Simulated annealing over fiber counts.
//!
//! A move takes a fiber away, and perhaps adds one elsewhere. The lightpaths then negotiate for what is left, as in
//! McMurchie and Ebeling's PathFinder: arcs that stay overloaded grow dear. What cannot be avoided is bought.

use fastrand::Rng;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::Plant;
use crate::budget::Budget;
use crate::model::Hop;
use crate::route::{Router, Routes};

/// The search ends after so many coolings without a cheaper design.
const PATIENCE: u32 = 6;

/// Routes for every copy, and the fibers that they need.
#[derive(Clone)]
pub(super) struct Routing {
    pub routes: Vec<Routes>,
    pub fibers: Vec<u32>,
    loads: Vec<i64>,
}

struct Annealer<'a> {
    plant: &'a Plant<'a>,
    router: Router<'a>,
    rng: Rng,
    now: Routing,
    /// For each copy, its request.
    requests: Vec<usize>,
    /// The copies moved since the last accepted state, with their routes then.
    undo: Vec<(usize, Routes)>,
    stop: &'a dyn Fn() -> bool,
}

impl Annealer<'_> {
    fn load(&mut self, copy: usize, change: i64) {
        let instance = self.plant.problem.instance;
        self.now.routes[copy].iter().flatten().for_each(|&hop| self.now.loads[instance.arc(hop).index()] += change);
    }

    /// The channels that an arc has left, with the fibers as they are.
    fn left(plant: &Plant, now: &Routing, hop: Hop) -> i64 {
        let arc = plant.problem.instance.arc(hop).index();
        plant.spare[arc] + i64::from(now.fibers[hop.link().index()]) * plant.wavelengths - now.loads[arc]
    }

    /// Moves a copy to its cheapest routes, given what an arc costs by its hop and its channels left.
    fn reroute(&mut self, copy: usize, cost: impl Fn(Hop, i64) -> Option<u64>) {
        self.load(copy, -1);
        let (plant, now) = (self.plant, &self.now);
        let cost = |hop: Hop| cost(hop, Self::left(plant, now, hop));
        let total =
            |routes: &Routes| routes.iter().flatten().map(|&hop| cost(hop)).sum::<Option<u64>>().unwrap_or(u64::MAX);
        let found = self.router.serve_quickly(plant.problem.requests[self.requests[copy]].demand, &cost);
        if let Some(routes) = found.filter(|routes| total(routes) < total(&now.routes[copy])) {
            self.undo.push((copy, std::mem::replace(&mut self.now.routes[copy], routes)));
        }
        self.load(copy, 1);
    }

    fn overload(&self) -> i64 {
        let directed = self.plant.problem.instance.directed;
        (0..self.now.loads.len())
            .map(|arc| (-Self::left(self.plant, &self.now, crate::model::ArcId::new(arc).hop(directed))).max(0))
            .sum()
    }

    /// Reroutes until nothing is overloaded or that stops coming closer. Then buys what the loads need.
    fn negotiate(&mut self) {
        let instance = self.plant.problem.instance;
        let (mut history, mut least, mut stalled) = (vec![0; self.now.loads.len()], self.overload(), 0);
        let mut order: Vec<usize> = (0..self.requests.len()).collect();
        self.rng.shuffle(&mut order);
        while least > 0 && stalled < 4 && !(self.stop)() {
            let (mut tried, first) = (Vec::new(), self.rng.usize(..order.len().max(1)));
            for &copy in order[first..].iter().chain(&order[..first]) {
                let crowded =
                    self.now.routes[copy].iter().flatten().any(|&hop| Self::left(self.plant, &self.now, hop) < 0);
                // Copies of a request that share a route would all get the same answer.
                let same = |&other: &usize| {
                    self.requests[other] == self.requests[copy] && self.now.routes[other] == self.now.routes[copy]
                };
                if crowded && !tried.iter().rev().take(200).any(same) && !(self.stop)() {
                    let (moves, noise) = (self.undo.len(), self.rng.u64(..) | 1);
                    let jitter = |hop: Hop| (hop.link().index() as u64 + 1).wrapping_mul(noise) >> 62;
                    self.reroute(copy, |hop, left| {
                        Some(10 + jitter(hop) + if left > 0 { 0 } else { 40 + history[instance.arc(hop).index()] })
                    });
                    tried.extend((self.undo.len() == moves).then_some(copy));
                }
            }
            for (arc, weight) in history.iter_mut().enumerate() {
                *weight +=
                    if Self::left(self.plant, &self.now, crate::model::ArcId::new(arc).hop(instance.directed)) < 0 {
                        30
                    } else {
                        0
                    };
            }
            let overload = self.overload();
            (least, stalled) = (least.min(overload), if overload < least - least / 8 { 0 } else { stalled + 1 });
        }
        self.trim();
    }

    fn trim(&mut self) {
        self.now.fibers = (0..self.now.fibers.len()).map(|link| self.plant.needed(link, &self.now.loads)).collect();
    }

    /// Moves copies to shorter routes that are free, which leaves more room for the next move.
    fn tidy(&mut self, copies: impl Iterator<Item = usize>) {
        let (length, stop) = (self.router.length(), self.stop);
        let hops = |routes: &Routes| routes.iter().flatten().map(|&hop| length(hop)).sum::<u64>();
        for copy in copies.take_while(|_| !stop()) {
            if self.plant.problem.requests[self.requests[copy]]
                .routes
                .as_ref()
                .is_some_and(|shortest| hops(shortest) < hops(&self.now.routes[copy]))
            {
                self.reroute(copy, |hop, left| (left > 0).then(|| length(hop)));
            }
        }
        self.trim();
    }

    fn attempt(&mut self, temperature: f64) {
        let (plant, instance, before) = (self.plant, self.plant.problem.instance, self.now.fibers.clone());
        let bought: Vec<usize> = (0..before.len()).filter(|&link| before[link] > 0).collect();
        let Some(&link) = self.rng.choice(&bought) else { return };
        self.undo.clear();
        self.now.fibers[link] -= 1;
        for _ in 0..[0, 0, 1, 1, 1, 2][self.rng.usize(..6)] {
            let mut exit = (instance.links[link].ends[self.rng.usize(..2)], Hop::default());
            for _ in 0..self.rng.usize(1..4) {
                exit = instance.exits(exit.0)[self.rng.usize(..instance.exits(exit.0).len())];
            }
            self.now.fibers[exit.1.link().index()] += u32::from(exit.1.link().index() != link);
        }
        self.negotiate();
        let worse = plant.cost(&self.now.fibers) - plant.cost(&before);
        if worse <= -temperature * self.rng.f64().ln() && self.now.fibers != before {
            let sample: Vec<usize> =
                (0..self.requests.len() / 4).map(|_| self.rng.usize(..self.requests.len())).collect();
            return self.tidy(sample.into_iter());
        }
        while let Some((copy, routes)) = self.undo.pop() {
            self.load(copy, -1);
            self.now.routes[copy] = routes;
            self.load(copy, 1);
        }
        self.now.fibers = before;
    }
}

/// The cheapest routing that any thread finds.
pub(super) fn best_routing(
    plant: &Plant,
    bound: f64,
    most_moves: usize,
    threads: usize,
    seed: u64,
    budget: &Budget,
) -> Routing {
    let met = AtomicBool::new(false);
    let search = |seed: u64| {
        let requests: Vec<usize> = plant
            .problem
            .requests
            .iter()
            .enumerate()
            .flat_map(|(index, request)| (0..request.count).map(move |_| index))
            .collect();
        let routes = requests
            .iter()
            .map(|&request| plant.problem.requests[request].routes.clone().unwrap_or_default())
            .collect();
        let now = Routing { routes, fibers: vec![0; plant.prices.len()], loads: vec![0; plant.spare.len()] };
        let stop = || met.load(Relaxed) || budget.passed();
        let mut annealer = Annealer {
            plant,
            router: Router::new(plant.problem.instance),
            rng: Rng::with_seed(seed),
            now,
            requests,
            undo: Vec::new(),
            stop: &stop,
        };
        (0..annealer.requests.len()).for_each(|copy| annealer.load(copy, 1));
        annealer.trim();
        let (mut best, mut idle) = (annealer.now.clone(), 0);
        let (typical, moves) = (plant.prices.iter().sum::<f64>() / plant.prices.len() as f64, 8 * plant.prices.len());
        // Coolings grow longer, so that a short time limit still sees some through.
        let (mut left, mut moves) = (most_moves, moves);
        while idle < PATIENCE && left > 0 && !stop() {
            idle += 1;
            moves = (moves + moves / 2).min(left);
            left -= moves;
            for step in (0..moves).take_while(|_| !stop()) {
                annealer.attempt(0.4 * typical * (1.0 - step as f64 / moves as f64));
                if plant.cost(&annealer.now.fibers) < plant.cost(&best.fibers) - 1e-9 * typical {
                    (best, idle) = (annealer.now.clone(), 0);
                }
                met.fetch_or(plant.cost(&best.fibers) <= bound * (1.0 + 1e-7), Relaxed);
            }
        }
        let overdue = || budget.overdue();
        let mut last = Annealer { now: best, stop: &overdue, ..annealer };
        while {
            last.undo.clear();
            last.tidy(0..last.requests.len());
            !last.undo.is_empty()
        } {}
        last.now
    };
    let found: Vec<Routing> = std::thread::scope(|scope| {
        let threads: Vec<_> =
            (0..threads as u64).map(|thread| scope.spawn(move || search(seed.wrapping_add(thread << 32)))).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    });
    found.into_iter().min_by(|a, b| plant.cost(&a.fibers).total_cmp(&plant.cost(&b.fibers))).expect("there is a thread")
}
