//! Routes for all copies within some fibers, by negotiation, as in McMurchie and Ebeling's
//! PathFinder (1995).
//!
//! In each round the copies on overloaded arcs take their cheapest routes, one search each. A full
//! arc is dear, and one that stays overloaded grows dearer, so those who have other ways give way.

use fastrand::Rng;

use super::packing::Blocks;
use super::plant::Plant;
use crate::budget::Stop;
use crate::model::{ArcId, Hop};
use crate::problem::Request;
use crate::route::{Lengths, Noise, Router, Routes};

/// What a hop costs, with noise of so many bits to break ties. A full arc costs as much more as a
/// detour of four hops, and three more for each round that it has been overloaded.
const HOP_COST: u64 = 10;
const NOISE_BITS: u32 = 2;
const FULL_COST: u64 = 40;
const HISTORY_COST: u64 = 30;
/// Negotiation ends after so many rounds that do not lower the overload by more than one part in so
/// many.
const MOST_STALLED_ROUNDS: u32 = 4;
const PARTS_FOR_PROGRESS: i64 = 8;
/// The latest copies that did not move, with which each further one is compared.
const COPIES_COMPARED: usize = 200;

/// Routes for every copy, and the fibers that are added.
#[derive(Clone)]
pub(super) struct Routing {
    pub routes: Vec<Routes>,
    /// For each link.
    pub fibers: Vec<u32>,
    /// For each arc.
    loads: Vec<i64>,
    blocks: Blocks,
}

impl Routing {
    /// The channels that an arc has left; negative if it is overloaded.
    fn left_on(&self, arc: ArcId, plant: &Plant) -> i64 {
        let link = plant.problem.instance.link_of(arc);
        let added = i64::from(self.fibers[link.index()]) * plant.channels_per_fiber;
        plant.spare[arc.index()] + added - self.loads[arc.index()]
    }
}

/// A copy that has moved, and where it was.
struct Moved {
    copy: usize,
    from: Routes,
}

pub(super) struct Negotiator<'a> {
    plant: &'a Plant<'a>,
    router: Router<'a>,
    lengths: Lengths<'a>,
    /// For each copy, the position of its request.
    requests: Vec<usize>,
    pub now: Routing,
    /// The moves that can still be undone.
    moves: Vec<Moved>,
}

impl<'a> Negotiator<'a> {
    /// Starts with every copy on its shortest routes, and the fibers that those need.
    pub fn new(plant: &'a Plant<'a>) -> Self {
        let instance = plant.problem.instance;
        let mut requests = Vec::new();
        let mut routes = Vec::new();
        for (index, request) in plant.problem.requests.iter().enumerate() {
            for _ in 0..request.count {
                requests.push(index);
                routes.push(request.routes.clone().unwrap_or_default());
            }
        }
        let now = Routing {
            routes,
            fibers: Vec::new(),
            loads: vec![0; instance.arc_count()],
            blocks: (plant.packer.as_ref()).map_or_else(Blocks::default, |own| own.given.clone()),
        };
        let mut negotiator = Self {
            plant,
            router: Router::new(instance),
            lengths: Lengths::new(instance),
            requests,
            now,
            moves: Vec::new(),
        };
        for copy in 0..negotiator.copies() {
            negotiator.change_loads(copy, 1);
        }
        negotiator.buy_what_is_needed();
        negotiator
    }

    pub fn copies(&self) -> usize {
        self.requests.len()
    }

    fn request_of(&self, copy: usize) -> &'a Request<'a> {
        &self.plant.problem.requests[self.requests[copy]]
    }

    fn change_loads(&mut self, copy: usize, change: i64) {
        let instance = self.plant.problem.instance;
        let width = self.request_of(copy).width();
        for &hop in self.now.routes[copy].iter().flatten() {
            let arc = instance.arc(hop);
            self.now.loads[arc.index()] += change * i64::from(width);
            if let Some(packer) = &self.plant.packer {
                packer.add(&mut self.now.blocks, arc, width, change);
            }
        }
    }

    fn buy_what_is_needed(&mut self) {
        self.now.fibers = self.plant.fibers_to_hold(&self.now.loads, &self.now.blocks);
    }

    /// Makes the moves so far final.
    pub fn commit(&mut self) {
        self.moves.clear();
    }

    /// Undoes the moves since the last [`Negotiator::commit`], and goes back to these fibers.
    pub fn undo(&mut self, fibers: Vec<u32>) {
        while let Some(Moved { copy, from }) = self.moves.pop() {
            self.change_loads(copy, -1);
            self.now.routes[copy] = from;
            self.change_loads(copy, 1);
        }
        self.now.fibers = fibers;
    }

    /// Moves a copy to its cheapest routes, given what a hop costs by whether it has room for the
    /// copy. Says whether it moved.
    fn reroute(&mut self, copy: usize, cost: impl Fn(Hop, bool) -> Option<u64>) -> bool {
        self.change_loads(copy, -1);
        let plant = self.plant;
        let demand = self.request_of(copy).demand;
        let cost = |hop: Hop| {
            let left = self.now.left_on(plant.problem.instance.arc(hop), plant);
            cost(hop, left >= demand.width.into())
        };
        // `None` if some hop may not be used.
        let total = |routes: &Routes| -> Option<u64> {
            routes.iter().flatten().map(|&hop| cost(hop)).sum()
        };
        let is_cheaper = |found: &Routes| {
            total(found)
                .is_some_and(|new| total(&self.now.routes[copy]).is_none_or(|old| new < old))
        };
        let cheaper = self.router.serve_quickly(demand, &cost).filter(is_cheaper);
        let has_moved = cheaper.is_some();
        if let Some(routes) = cheaper {
            let from = std::mem::replace(&mut self.now.routes[copy], routes);
            self.moves.push(Moved { copy, from });
        }
        self.change_loads(copy, 1);
        has_moved
    }

    fn is_overloaded(&self, arc: ArcId) -> bool {
        self.now.left_on(arc, self.plant) < 0
    }

    /// The channels that are lacking on all arcs together.
    fn overload(&self) -> i64 {
        let arcs = self.plant.problem.instance.arcs();
        arcs.map(|arc| (-self.now.left_on(arc, self.plant)).max(0))
            .sum()
    }

    /// Reroutes until nothing is overloaded or that stops coming closer. Then buys what the loads
    /// need.
    pub fn negotiate(&mut self, rng: &mut Rng, stop: Stop) {
        let instance = self.plant.problem.instance;
        let mut history = vec![0; instance.arc_count()];
        let mut order: Vec<usize> = (0..self.copies()).collect();
        rng.shuffle(&mut order);
        let mut least_overload = self.overload();
        let mut stalled_rounds = 0;
        while least_overload > 0 && stalled_rounds < MOST_STALLED_ROUNDS && !stop() {
            self.reroute_crowded(&order, &history, rng, stop);
            for arc in instance.arcs().filter(|&arc| self.is_overloaded(arc)) {
                history[arc.index()] += HISTORY_COST;
            }
            let overload = self.overload();
            if overload < least_overload - least_overload / PARTS_FOR_PROGRESS {
                stalled_rounds = 0;
            } else {
                stalled_rounds += 1;
            }
            least_overload = least_overload.min(overload);
        }
        self.buy_what_is_needed();
    }

    /// One round, from a random place in `order`.
    fn reroute_crowded(&mut self, order: &[usize], history: &[u64], rng: &mut Rng, stop: Stop) {
        let instance = self.plant.problem.instance;
        let (early, late) = order.split_at(rng.usize(..order.len().max(1)));
        let mut stayed: Vec<usize> = Vec::new();
        for &copy in late.iter().chain(early) {
            let routes = &self.now.routes[copy];
            let is_crowded = routes
                .iter()
                .flatten()
                .any(|&hop| self.is_overloaded(instance.arc(hop)));
            // Copies of a request that share a route would all get the same answer.
            let is_alike = |&other: &usize| {
                self.requests[other] == self.requests[copy] && self.now.routes[other] == *routes
            };
            if !is_crowded || stayed.iter().rev().take(COPIES_COMPARED).any(is_alike) || stop() {
                continue;
            }
            let noise = Noise::new(rng, NOISE_BITS);
            let cost = |hop: Hop, has_room: bool| {
                let for_crowding = if has_room {
                    0
                } else {
                    FULL_COST + history[instance.arc(hop).index()]
                };
                Some(HOP_COST + noise.at(hop.link().index()) + for_crowding)
            };
            if !self.reroute(copy, cost) {
                stayed.push(copy);
            }
        }
    }

    /// Moves copies to shorter routes that are free, which leaves more room for the next move. Says
    /// whether any moved.
    pub fn shorten(&mut self, copies: impl IntoIterator<Item = usize>, stop: Stop) -> bool {
        let lengths = self.lengths;
        let mut any_moved = false;
        for copy in copies {
            if stop() {
                break;
            }
            let length = lengths.of_routes(&self.now.routes[copy]);
            let shortest = self.request_of(copy).routes.as_ref();
            if shortest.is_some_and(|shortest| lengths.of_routes(shortest) < length) {
                any_moved |=
                    self.reroute(copy, |hop, has_room| has_room.then(|| lengths.of_hop(hop)));
            }
        }
        self.buy_what_is_needed();
        any_moved
    }
}
