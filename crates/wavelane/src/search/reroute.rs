//! Placement for demands, where the route is a choice too.
//!
//! The fan finds the best route without conversion. Limits, backups and conversion make that too
//! narrow, so such demands also try a small pool of whole alternatives that is renewed as the
//! search goes. A proposal takes one or two fans, and one sweep for each route of the pool.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::fan::{Fan, Query};
use super::kernel::{FORBIDDEN, Sweep};
use super::layout::Layout;
use super::moves::Style;
use crate::model::{Demand, Hop, LinkId, NodeId};
use crate::problem::Placement;
use crate::route::{Noise, Router, Routes};

/// The alternatives kept for one demand.
const POOL: usize = 6;
/// One proposal in so many looks for a new one, which costs more than all the rest of it.
const ODDS_OF_RENEWAL: u8 = 4;
/// The most hops beyond the shortest route that are usually tried. One fan in so many allows any
/// detour, so that no route is out of reach for good.
const DETOUR: u16 = 3;
const ODDS_OF_ANY_DETOUR: u8 = 32;
/// New alternatives see each arc's cost raised by a random number of so many bits, so that they
/// differ.
const NOISE_BITS: u32 = 4;
/// The work of one pass of the fan, and of each vector in it.
const WORK_PER_PASS: u64 = 12;
const WORK_PER_VECTOR: u64 = 2;

/// One path, placed.
#[derive(Clone, Default)]
pub(super) struct Placed {
    route: Vec<Hop>,
    wavelengths: Vec<u16>,
}

impl Placed {
    pub fn placement(&self) -> Placement<'_> {
        Placement {
            route: &self.route,
            wavelengths: &self.wavelengths,
        }
    }
}

/// A place for a path, and one for its companion if it has one.
#[derive(Clone, Default)]
pub(super) struct Offer {
    pub own: Placed,
    pub companion: Placed,
    pub cost: u32,
}

#[derive(Clone, Copy)]
enum Which {
    Own,
    Companion,
}

impl Offer {
    fn path_mut(&mut self, which: Which) -> &mut Placed {
        match which {
            Which::Own => &mut self.own,
            Which::Companion => &mut self.companion,
        }
    }
}

/// What is to be placed.
pub(super) struct Wish {
    pub path: usize,
    /// Its partner, if that moves with it.
    pub companion: Option<usize>,
    /// A node where it may not convert.
    pub barred_node: Option<NodeId>,
    /// Places that cost more are of no interest.
    pub most: u32,
}

/// A wish, and what follows from it.
struct Task<'t> {
    layout: &'t Layout<'t>,
    wish: &'t Wish,
    demand: &'t Demand,
    /// The route of its partner, if that stays where it is.
    staying: Option<&'t [Hop]>,
    /// The links that it may not use.
    barred: Option<&'t FxHashSet<LinkId>>,
}

impl Task<'_> {
    fn bars(&self, hop: Hop) -> bool {
        self.barred
            .is_some_and(|barred| barred.contains(&hop.link()))
    }

    /// Whether the fan sees every place that the path could take.
    fn suits_the_fan(&self) -> bool {
        let has_limits = self.demand.max_km.is_some() || self.demand.max_hops.is_some();
        !has_limits && self.wish.companion.is_none() && !self.layout.problem.allowed.conversion
    }
}

pub(super) struct Rerouter<'a> {
    fan: Fan<'a>,
    router: Router<'a>,
    sweep: Sweep,
    style: Style,
    work_per_pass: u64,
    /// For each request, its alternatives. The first is its shortest, and stays.
    pools: Vec<Vec<Routes>>,
    /// The best offer for the present wish, and the one being tried.
    best: Offer,
    trial: Offer,
    /// A trial must cost less than this to become the best.
    ceiling: u32,
}

impl<'a> Rerouter<'a> {
    pub fn new(layout: &Layout<'a>, style: Style, fare: u16) -> Self {
        let problem = layout.problem;
        let row_length = layout.slots.row_length;
        Self {
            fan: Fan::new(problem.instance, row_length, fare),
            router: Router::new(problem.instance),
            sweep: Sweep::new(row_length),
            style,
            work_per_pass: WORK_PER_PASS + WORK_PER_VECTOR * row_length as u64,
            pools: vec![Vec::new(); problem.requests.len()],
            best: Offer::default(),
            trial: Offer::default(),
            ceiling: 0,
        }
    }

    /// The work done so far.
    pub fn work(&self) -> u64 {
        self.fan.passes * self.work_per_pass + self.router.work()
    }

    pub fn fare(&self, hops: usize) -> u32 {
        hops as u32 * u32::from(self.fan.fare)
    }

    /// The cheapest offer that it finds within the wish. The moving paths must be lifted from
    /// `layout`.
    pub fn propose(&mut self, layout: &Layout, wish: &Wish, rng: &mut Rng) -> Option<&mut Offer> {
        let request = layout.request(wish.path)?;
        let demand = layout.problem.requests[request].demand;
        let shortest = layout.problem.requests[request].routes.as_ref()?;
        let staying = match layout.partner(wish.path) {
            Some(partner) if wish.companion.is_none() => Some(layout.route(partner)),
            _ => None,
        };
        let barred_by_partner = staying
            .as_ref()
            .map(|route| self.router.barred_by(demand, route));
        let task = Task {
            layout,
            wish,
            demand,
            staying: staying.as_deref(),
            barred: barred_by_partner.as_ref().or(demand.barred()),
        };
        self.ceiling = wish.most + 1;

        let fan_has_found = self.try_fan(&task, rng);
        let has_free_place = fan_has_found && self.best.cost == self.fares_of_best(wish);
        // A path without a place tries the pool too, since its routes may lie past the fan's
        // detour.
        let fan_is_enough =
            task.suits_the_fan() && (fan_has_found || layout.paths[wish.path].is_placed);
        let cannot_do_better = has_free_place && wish.companion.is_none();
        if !fan_is_enough && !cannot_do_better {
            let mut pool = std::mem::take(&mut self.pools[request]);
            if pool.is_empty() {
                pool.push(shortest.clone());
            }
            if !has_free_place {
                self.renew(&mut pool, &task, rng);
            }
            self.try_pool(&pool, &task, rng);
            self.pools[request] = pool;
        }
        (self.ceiling <= wish.most).then_some(&mut self.best)
    }

    fn fares_of_best(&self, wish: &Wish) -> u32 {
        let of_companion = if wish.companion.is_some() {
            self.best.companion.route.len()
        } else {
            0
        };
        self.fare(self.best.own.route.len() + of_companion)
    }

    /// The most that the rest of the trial may cost; `None` if it is too dear already.
    fn left_to_spend(&self) -> Option<u32> {
        self.ceiling.checked_sub(self.trial.cost + 1)
    }

    fn accept_trial(&mut self) {
        std::mem::swap(&mut self.best, &mut self.trial);
        self.ceiling = self.best.cost;
    }

    /// Says whether the fan has found an offer. A companion gets the best route that the first
    /// leaves it.
    fn try_fan(&mut self, task: &Task, rng: &mut Rng) -> bool {
        self.trial.cost = 0;
        if !self.add_by_fan(Which::Own, task, task.barred, rng) {
            return false;
        }
        if task.wish.companion.is_some() {
            let barred = self.router.barred_by(task.demand, &self.trial.own.route);
            if !self.add_by_fan(Which::Companion, task, Some(&barred), rng) {
                return false;
            }
        }
        self.accept_trial();
        true
    }

    /// Adds one path to the trial. Says whether it has found one that is cheap enough and within
    /// the limits.
    fn add_by_fan(
        &mut self,
        which: Which,
        task: &Task,
        barred: Option<&FxHashSet<LinkId>>,
        rng: &mut Rng,
    ) -> bool {
        let Some(most) = self.left_to_spend() else {
            return false;
        };
        // A backup may have to go far.
        let allows_any_detour = barred.is_some() || rng.u8(..ODDS_OF_ANY_DETOUR) == 0;
        let query = Query {
            from: task.demand.from,
            to: task.demand.to,
            most,
            detour: if allows_any_detour {
                None
            } else {
                Some(DETOUR)
            },
            barred,
        };
        let slots = &task.layout.slots;
        let Some(cost) = self.fan.least_cost(slots, &query) else {
            return false;
        };
        self.trial.cost += u32::from(cost);
        let placed = self.trial.path_mut(which);
        let wavelength = self.fan.wavelength(&query, cost, self.style.ties(rng));
        self.fan
            .trace(slots, &query, wavelength, rng, &mut placed.route);
        placed.wavelengths.clear();
        placed.wavelengths.resize(placed.route.len(), wavelength);
        self.router.within_limits(task.demand, &placed.route)
    }

    fn try_pool(&mut self, pool: &[Routes], task: &Task, rng: &mut Rng) {
        for routes in pool {
            if task.wish.companion.is_some() {
                self.try_routes(routes, task, rng);
                continue;
            }
            // A path that moves alone may take either route of a pair.
            for route in routes {
                if !route.iter().any(|&hop| task.bars(hop)) {
                    self.try_routes(std::slice::from_ref(route), task, rng);
                }
            }
        }
    }

    /// Tries the cheapest wavelengths on a route, or on one route for each of the two paths.
    fn try_routes(&mut self, routes: &[Vec<Hop>], task: &Task, rng: &mut Rng) {
        self.trial.cost = self.fare(routes.iter().map(Vec::len).sum());
        for (route, which) in routes.iter().zip([Which::Own, Which::Companion]) {
            let Some(most) = self.left_to_spend() else {
                return;
            };
            task.layout
                .load_route(route, task.wish.barred_node, &mut self.sweep);
            self.fan.passes += route.len() as u64;
            let Some(cost) = self.sweep.run(&task.layout.slots.costs, most) else {
                return;
            };
            let placed = self.trial.path_mut(which);
            self.sweep
                .trace(self.style.ties(rng), &mut placed.wavelengths);
            placed.route.clone_from(route);
            self.trial.cost += u32::from(cost);
        }
        self.accept_trial();
    }

    /// Now and then puts new routes into the pool, in place of some old ones if it is full.
    fn renew(&mut self, pool: &mut Vec<Routes>, task: &Task, rng: &mut Rng) {
        if self.style == Style::Random && rng.u8(..ODDS_OF_RENEWAL) != 0 {
            return;
        }
        let Some(routes) = self.new_routes(task, rng) else {
            return;
        };
        if pool.len() == POOL {
            pool.swap_remove(rng.usize(1..POOL));
        }
        if !pool.contains(&routes) {
            pool.push(routes);
        }
    }

    /// Routes that meet every rule and avoid the arcs that are fullest now.
    fn new_routes(&mut self, task: &Task, rng: &mut Rng) -> Option<Routes> {
        let noise = Noise::new(rng, NOISE_BITS);
        let fare = u64::from(self.fan.fare);
        let style = self.style;
        let cost = |hop: Hop| {
            let arc = task.layout.problem.instance.arc(hop);
            let cheapest = task.layout.slots.least_cost(arc);
            if cheapest == FORBIDDEN || task.bars(hop) {
                return None;
            }
            let noise = if style == Style::Random {
                noise.at(arc.index())
            } else {
                0
            };
            Some(u64::from(cheapest) + fare + noise)
        };
        match task.staying {
            Some(partner) => Some(vec![
                self.router.cheapest(task.demand, &cost)?,
                partner.to_vec(),
            ]),
            None => self.router.serve_quickly(task.demand, &cost),
        }
    }
}
