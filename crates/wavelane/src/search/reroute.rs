//! Placement for demands, where the route is a choice too.
//!
//! The fan finds the best route without conversion. Limits, backups and conversion make that too narrow, so such
//! demands also try a small pool of whole alternatives that is renewed as the search goes.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::fan::{Fan, Query};
use super::kernel::{FORBIDDEN, Processor, Sweep};
use super::layout::Layout;
use crate::model::{Demand, Hop, LinkId, NodeId};
use crate::route::{Router, Routes};

/// The alternatives kept for one demand.
const POOL: usize = 6;
/// The most hops beyond the shortest route that are usually tried.
const DETOUR: u16 = 3;

/// One path, placed.
#[derive(Clone, Default)]
pub(crate) struct Placed {
    pub route: Vec<Hop>,
    pub wavelengths: Vec<u16>,
}

/// Places for one path, or for both paths of a protected copy.
#[derive(Clone, Default)]
pub(crate) struct Offer {
    pub paths: [Placed; 2],
    pub cost: u32,
}

pub(crate) struct Rerouter<'a> {
    fan: Fan<'a>,
    router: Router<'a>,
    sweep: Sweep,
    pools: Vec<Vec<Routes>>,
    /// The best offer of the last call, and the one being tried.
    pub offer: Offer,
    trial: Offer,

    /// Whether ties between wavelengths go to the lowest.
    pub first_fit: bool,
}

/// What is to be placed.
pub(crate) struct Wish {
    pub path: usize,
    /// Whether its partner moves with it.
    pub both: bool,
    pub barred_node: Option<NodeId>,
    pub most: u32,
}

impl<'a> Rerouter<'a> {
    pub fn new(layout: &Layout<'a>, fare: u16) -> Self {
        let (problem, width) = (layout.problem, layout.slots.width);
        Self {
            fan: Fan::new(problem.instance, width, fare),
            router: Router::new(problem.instance),
            sweep: Sweep::new(width, Processor::detect()),
            pools: vec![Vec::new(); problem.requests.len()],
            offer: Offer::default(),
            trial: Offer::default(),

            first_fit: false,
        }
    }

    /// Work done so far, in about nanoseconds.
    pub fn work(&self, layout: &Layout) -> u64 {
        self.fan.work * (12 + 2 * layout.slots.width as u64) + 60 * self.router.work
    }

    pub fn fare(&self, hops: usize) -> u32 {
        hops as u32 * u32::from(self.fan.fare)
    }

    /// Looks for the cheapest place on a table from which the moving paths are lifted. Leaves it in `self.offer`.
    pub fn propose(&mut self, layout: &Layout, wish: &Wish, rng: &mut Rng) -> bool {
        let Some(index) = layout.request(wish.path) else { return false };
        let request = &layout.problem.requests[index];
        let (demand, Some(known)) = (request.demand, &request.routes) else { return false };
        let staying = layout.partner(wish.path).filter(|_| !wish.both);
        let by_partner =
            staying.map(|partner| self.router.barred_by(demand, &layout.route(partner).collect::<Vec<_>>()));
        let barred = by_partner.as_ref().or(demand.barred());
        self.offer.cost = wish.most.saturating_add(1);

        let mut complete = self.by_fan(layout, demand, barred, 0, rng);
        if complete && wish.both {
            let barred = self.router.barred_by(demand, &self.trial.paths[0].route);
            complete = self.by_fan(layout, demand, Some(&barred), 1, rng);
        }
        if complete {
            std::mem::swap(&mut self.offer, &mut self.trial);
        }
        let plain = demand.max_km.is_none() && demand.max_hops.is_none() && !wish.both && !layout.problem.converting();
        let clear = complete
            && self.offer.cost
                == self.fare(self.offer.paths[..1 + usize::from(wish.both)].iter().map(|path| path.route.len()).sum());
        if (plain && (complete || layout.paths[wish.path].placed)) || (clear && !wish.both) {
            return complete;
        }

        let mut pool = std::mem::take(&mut self.pools[index]);
        if pool.is_empty() {
            pool.push(known.clone());
        }
        if !clear
            && (self.first_fit || rng.u8(..4) == 0)
            && let Some(routes) = self.explore(layout, demand, barred, staying, rng)
        {
            if pool.len() == POOL {
                pool.swap_remove(rng.usize(1..POOL));
            }
            pool.extend((!pool.contains(&routes)).then_some(routes));
        }
        for routes in &pool {
            if wish.both {
                self.try_routes(layout, routes, wish, rng);
                continue;
            }
            for route in routes
                .chunks(1)
                .filter(|route| barred.is_none_or(|barred| route[0].iter().all(|hop| !barred.contains(&hop.link()))))
            {
                self.try_routes(layout, route, wish, rng);
            }
        }
        self.pools[index] = pool;
        self.offer.cost <= wish.most
    }

    /// Finds side `side` of the trial offer, if the offer can still be the best.
    fn by_fan(
        &mut self,
        layout: &Layout,
        demand: &Demand,
        barred: Option<&FxHashSet<LinkId>>,
        side: usize,
        rng: &mut Rng,
    ) -> bool {
        let spent = if side == 0 { 0 } else { self.trial.cost };
        let Some(most) = self.offer.cost.checked_sub(spent + 1) else { return false };
        // Now and then any detour is allowed, and always for a backup, which may have to go far.
        let detour = if barred.is_some() || rng.u8(..32) == 0 { u16::MAX } else { DETOUR };
        let query = Query { from: demand.from, to: demand.to, most: most.min(FORBIDDEN.into()) as u16, detour, barred };
        let cost = self.fan.spread(&layout.slots, &query);
        if cost == FORBIDDEN {
            return false;
        }
        let placed = &mut self.trial.paths[side];
        let wavelength = self.fan.trace(&layout.slots, &query, cost, !self.first_fit, rng, &mut placed.route);
        placed.wavelengths.clear();
        placed.wavelengths.resize(placed.route.len(), wavelength);
        self.trial.cost = spent + u32::from(cost);
        self.router.within_limits(demand, &placed.route)
    }

    fn try_routes(&mut self, layout: &Layout, routes: &[Vec<Hop>], wish: &Wish, rng: &mut Rng) {
        self.trial.cost = self.fare(routes.iter().map(Vec::len).sum());
        for (route, placed) in routes.iter().zip(&mut self.trial.paths) {
            let Some(most) = self.offer.cost.checked_sub(self.trial.cost + 1) else { return };
            layout.load_route(route, wish.barred_node, &mut self.sweep);
            self.fan.work += route.len() as u64;
            let cost = self.sweep.run(&layout.slots.costs, most.min(FORBIDDEN.into()) as u16);
            if cost == FORBIDDEN {
                return;
            }
            self.sweep.trace((!self.first_fit).then_some(rng), &mut placed.wavelengths);
            placed.route.clone_from(route);
            self.trial.cost += u32::from(cost);
        }
        std::mem::swap(&mut self.offer, &mut self.trial);
    }

    /// New routes that meet every rule and avoid the arcs that are fullest now.
    fn explore(
        &mut self,
        layout: &Layout,
        demand: &Demand,
        barred: Option<&FxHashSet<LinkId>>,
        staying: Option<usize>,
        rng: &mut Rng,
    ) -> Option<Routes> {
        let (instance, salt) = (layout.problem.instance, rng.u64(..) | 1);
        let (fare, noisy) = (self.fan.fare, !self.first_fit);
        let cost = |hop: Hop| {
            let arc = instance.arc(hop);
            let cheapest =
                layout.slots.row(arc).iter().flat_map(|block| block.0).min().filter(|&cost| cost != FORBIDDEN)?;
            let noise = if noisy { (arc.index() as u64 + 1).wrapping_mul(salt) >> 60 } else { 0 };
            Some(u64::from(cheapest) + u64::from(fare) + noise)
                .filter(|_| barred.is_none_or(|barred| !barred.contains(&hop.link())))
        };
        match staying {
            Some(partner) => {
                Some(vec![self.router.cheapest(demand, &cost, u64::MAX)?, layout.route(partner).collect()])
            }
            None => self.router.serve_quickly(demand, &cost),
        }
    }
}
