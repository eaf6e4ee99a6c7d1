//! Placement for demands, where the route is a choice too.
//!
//! The fan finds the best route without conversion. Limits, rules, backups and conversion make that too
//! narrow, so such demands also try a small pool of whole alternatives that is renewed as the
//! search goes. A proposal takes one or two fans, and one sweep for each route of the pool. A
//! guided walk tries the demand's shortlist, and nothing else.

use fastrand::Rng;
use rustc_hash::FxHashSet;
use std::cell::RefCell;

use super::bars::{Rivals, barred_links};
use super::fan::{Fan, PASSES_PER_SLIDE, Query};
use super::kernel::{FORBIDDEN, Lanes, Sweep};
use super::layout::Layout;
use super::moves::Style;
use super::shortlists::Way;
use super::twins::TwinCosts;
use super::windows::Windows;
use crate::model::{Demand, Hop, LinkId, NodeId, Role};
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
/// The fares of very wide paths stop here, so that their sums along a route do not saturate.
const DEAREST_HOP: u16 = 400;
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
    /// A route with one wavelength throughout.
    pub fn set(&mut self, route: &[Hop], wavelength: u16) {
        self.route.clear();
        self.route.extend_from_slice(route);
        self.tune(wavelength);
    }

    fn tune(&mut self, wavelength: u16) {
        self.wavelengths.clear();
        self.wavelengths.resize(self.route.len(), wavelength);
    }

    pub fn placement(&self) -> Placement<'_> {
        Placement::new(&self.route, &self.wavelengths)
    }
}

/// A place for a path, and one for its companion if it has one.
#[derive(Clone, Default)]
pub(super) struct Offer {
    pub own: Placed,
    pub companion: Placed,
    pub cost: u32,
}

#[derive(Clone, Copy, PartialEq)]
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
#[derive(Clone, Copy)]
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
    /// The path and its companion, if they take one wavelength.
    twins: Option<[usize; 2]>,
    /// Its own route, if that is given. It is then its twin that has a route to choose.
    given: Option<&'t [Hop]>,
}

impl Task<'_> {
    fn width(&self) -> u16 {
        self.demand.width as u16
    }

    fn bars(&self, hop: Hop) -> bool {
        self.barred
            .is_some_and(|barred| barred.contains(&hop.link()))
    }

    /// Whether the path may take a route that the demand allows some path of its own.
    fn allows(&self, route: &[Hop]) -> bool {
        let instance = self.layout.problem.instance;
        !route.iter().any(|&hop| self.bars(hop))
            && instance
                .check_via(self.via(), self.demand.from, route)
                .is_ok()
    }

    fn via(&self) -> &[NodeId] {
        self.demand.via(self.layout.role(self.wish.path))
    }

    /// Whether the fan sees every place that the path could take.
    fn suits_the_fan(&self) -> bool {
        let has_limits = self.demand.max_km.is_some() || self.demand.max_hops.is_some();
        let has_stops = !self.via().is_empty();
        !has_limits
            && !has_stops
            && self.wish.companion.is_none()
            && !self.layout.problem.allowed.conversion
    }
}

pub(super) struct Rerouter<'a> {
    fan: Fan<'a>,
    router: Router<'a>,
    sweep: Sweep,
    windows: Windows,
    twin_costs: TwinCosts,
    style: Style,
    /// For each slot of each hop.
    fare: u16,
    rivals: Rivals,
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
            fan: Fan::new(problem, row_length),
            router: Router::new(problem.instance),
            sweep: Sweep::new(row_length),
            windows: Windows::new(row_length),
            twin_costs: TwinCosts::new(row_length),
            style,
            fare,
            rivals: if problem.allowed.blocking && style != Style::FirstFit {
                Rivals::Placed
            } else {
                Rivals::Reserved
            },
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

    pub fn fare(&self, hops: usize, width: u16) -> u32 {
        hops as u32 * u32::from(fare_per_hop(self.fare, width))
    }

    /// The cheapest offer that it finds within the wish. The moving paths must be lifted from
    /// `layout`. With a `shortlist`, a protected copy must move as a whole.
    pub fn propose(
        &mut self,
        layout: &Layout,
        request: usize,
        wish: &Wish,
        shortlist: Option<&[Way]>,
        rng: &mut Rng,
    ) -> Option<&mut Offer> {
        let demand = layout.problem.requests[request].demand;
        let shortest = layout.problem.requests[request].routes.as_ref()?;
        let staying = match layout.partner(wish.path) {
            Some(partner) if wish.companion.is_none() => Some(layout.route(partner)),
            _ => None,
        };
        let given = layout
            .request(wish.path)
            .is_none()
            .then(|| layout.route(wish.path));
        let chosen = wish
            .companion
            .filter(|_| given.is_some())
            .unwrap_or(wish.path);
        let barred = barred_links(
            layout,
            &self.router,
            chosen,
            demand,
            staying.as_deref(),
            self.rivals,
        );
        let task = Task {
            layout,
            wish,
            demand,
            staying: staying.as_deref(),
            barred: barred.as_deref(),
            twins: layout.twin(wish.path).map(|twin| [wish.path, twin]),
            given: given.as_deref(),
        };
        self.ceiling = wish.most + 1;
        match shortlist {
            Some(ways) => {
                for way in ways.iter().filter(|way| task.allows(&way.routes[0])) {
                    self.try_routes(&way.routes, &way.closed, &task, rng);
                }
            }
            None => self.try_anywhere(request, shortest, &task, rng),
        }
        (self.ceiling <= wish.most).then_some(&mut self.best)
    }

    /// Tries the fan, and the request's pool where that may do better.
    fn try_anywhere(&mut self, request: usize, shortest: &Routes, task: &Task, rng: &mut Rng) {
        let Task { layout, wish, .. } = *task;
        let fan_has_found = self.try_fan(task, rng);
        let has_free_place = fan_has_found && self.best.cost == self.fares_of_best(task);
        // A path without a place tries the pool too, since its routes may lie past the fan's
        // detour.
        let fan_is_enough =
            task.suits_the_fan() && (fan_has_found || layout.paths[wish.path].is_placed);
        let cannot_do_better = has_free_place && wish.companion.is_none();
        if fan_is_enough || cannot_do_better {
            return;
        }
        let mut pool = std::mem::take(&mut self.pools[request]);
        if pool.is_empty() {
            pool.push(shortest.clone());
        }
        if !has_free_place {
            self.renew(&mut pool, task, rng);
        }
        self.try_pool(&pool, task, rng);
        self.pools[request] = pool;
        if layout.problem.requests[request].is_reserved {
            self.try_reserved(task, rng);
        }
    }

    fn fares_of_best(&self, task: &Task) -> u32 {
        let mut hops = 0;
        if task.given.is_none() {
            hops += self.best.own.route.len();
        }
        if task.wish.companion.is_some() {
            hops += self.best.companion.route.len();
        }
        self.fare(hops, task.width())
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
        let has_first = match task.given {
            Some(route) => {
                self.trial.own.set(route, 0);
                true
            }
            None => task.via().is_empty() && self.add_by_fan(Which::Own, task, task.barred, rng),
        };
        if !has_first {
            return false;
        }
        if task.wish.companion.is_some() {
            // The second route of twins decides their wavelength, with the first one's slots priced in.
            if let Some(pair) = task.twins {
                self.twin_costs
                    .start(task.layout, pair, &self.trial.own.route);
                let chosen_hops = if task.given.is_some() {
                    0
                } else {
                    self.trial.own.route.len()
                };
                self.trial.cost = self.fare(chosen_hops, task.width());
            }
            let barred = self.router.barred_by(task.demand, &self.trial.own.route);
            if !self.add_by_fan(Which::Companion, task, Some(&barred), rng) {
                return false;
            }
            if task.twins.is_some() {
                self.trial.own.tune(self.trial.companion.wavelengths[0]);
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
            width: task.width(),
            fare: fare_per_hop(self.fare, task.width()),
            most,
            detour: if allows_any_detour {
                None
            } else {
                Some(DETOUR)
            },
            barred,
            start: if task.twins.is_some() && which == Which::Companion {
                Some(self.twin_costs.row())
            } else {
                task.layout.ranges.of(task.wish.path)
            },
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
        placed.tune(wavelength);
        self.router.within_limits(task.demand, &placed.route)
    }

    fn try_pool(&mut self, pool: &[Routes], task: &Task, rng: &mut Rng) {
        for routes in pool {
            if task.wish.companion.is_some() {
                if task.allows(&routes[0]) {
                    self.try_routes(routes, &[], task, rng);
                }
                continue;
            }
            // A path that moves alone may take either route of a pair.
            for route in routes.iter().filter(|route| task.allows(route)) {
                self.try_routes(std::slice::from_ref(route), &[], task, rng);
            }
        }
    }

    /// Tries the routes that a member of a diverse group has now, which the others leave free.
    fn try_reserved(&mut self, task: &Task, rng: &mut Rng) {
        let paths = [Some(task.wish.path), task.wish.companion]
            .into_iter()
            .flatten();
        let routes: Routes = paths.map(|path| task.layout.route(path)).collect();
        self.try_pool(&[routes], task, rng);
    }

    /// Tries the cheapest wavelengths on a route, or on one route for each of the two paths. A path
    /// that cannot convert keeps off the wavelengths that are `closed` to its route.
    fn try_routes(
        &mut self,
        routes: &[Vec<Hop>],
        closed: &[Option<Vec<Lanes>>],
        task: &Task,
        rng: &mut Rng,
    ) {
        self.trial.cost = self.fare(routes.iter().map(Vec::len).sum(), task.width());
        if let Some(pair) = task.twins {
            let first = task.given.unwrap_or(&routes[0]);
            return self.try_for_twins(pair, [first, &routes[routes.len() - 1]], task, rng);
        }
        for (at, (route, which)) in routes
            .iter()
            .zip([Which::Own, Which::Companion])
            .enumerate()
        {
            let closed = closed.get(at).and_then(Option::as_deref);
            let Some(cost) = self.add_on_route(which, route, closed, task, rng) else {
                return;
            };
            self.trial.cost += u32::from(cost);
        }
        self.accept_trial();
    }

    /// Adds one path to the trial, and returns its cost, if that is low enough.
    fn add_on_route(
        &mut self,
        which: Which,
        route: &[Hop],
        closed: Option<&[Lanes]>,
        task: &Task,
        rng: &mut Rng,
    ) -> Option<u16> {
        let Task { layout, wish, .. } = *task;
        let most = self.left_to_spend()?;
        self.fan.passes += route.len() as u64;
        let placed = self.trial.path_mut(which);
        if layout.problem.is_flexible && !layout.can_convert(wish.path) {
            self.fan.passes += PASSES_PER_SLIDE;
            let ties = self.style.ties(rng);
            let (wavelength, cost) =
                (self.windows).unconverted(layout, wish.path, route, closed, most, ties)?;
            placed.set(route, wavelength);
            return Some(cost);
        }
        layout.load_route(wish.path, route, wish.barred_node, &mut self.sweep);
        if !layout.can_convert(wish.path) {
            let besides = [layout.ranges.of(wish.path), closed];
            let cost = (self.sweep).run_unconverted(&layout.slots.costs, besides, most)?;
            placed.set(route, self.sweep.one_wavelength(cost, self.style.ties(rng)));
            return Some(cost);
        }
        let cost = self
            .windows
            .sweep(layout, wish.path, &mut self.sweep, most)?;
        self.sweep
            .trace(self.style.ties(rng), &mut placed.wavelengths);
        placed.route.clear();
        placed.route.extend_from_slice(route);
        Some(cost)
    }

    fn try_for_twins(&mut self, pair: [usize; 2], routes: [&[Hop]; 2], task: &Task, rng: &mut Rng) {
        let Some(most) = self.left_to_spend() else {
            return;
        };
        self.fan.passes += (routes[0].len() + routes[1].len()) as u64;
        self.twin_costs.start(task.layout, pair, routes[0]);
        let ties = self.style.ties(rng);
        if let Some((wavelength, cost)) = self.twin_costs.finish(task.layout, routes, most, ties) {
            self.trial.own.set(routes[0], wavelength);
            self.trial.companion.set(routes[1], wavelength);
            self.trial.cost += u32::from(cost);
            self.accept_trial();
        }
    }

    /// Now and then puts new routes into the pool, in place of some old ones if it is full.
    fn renew(&mut self, pool: &mut Vec<Routes>, task: &Task, rng: &mut Rng) {
        if self.style != Style::FirstFit && rng.u8(..ODDS_OF_RENEWAL) != 0 {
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
        let fare = u64::from(fare_per_hop(self.fare, task.width()));
        let windows = RefCell::new(&mut self.windows);
        let style = self.style;
        let cost = |hop: Hop| {
            let arc = task.layout.problem.instance.arc(hop);
            let cheapest = windows
                .borrow_mut()
                .least_cost(task.layout, arc, task.width());
            if cheapest == FORBIDDEN || task.bars(hop) {
                return None;
            }
            let noise = if style != Style::FirstFit {
                noise.at(arc.index()) * u64::from(task.width())
            } else {
                0
            };
            Some(u64::from(cheapest) + fare + noise)
        };
        let Some(partner) = task.staying else {
            return self.router.serve_quickly(task.demand, &cost);
        };
        let role = task.layout.role(task.wish.path);
        let mut pair = vec![
            self.router.cheapest_for(task.demand, role, &cost)?,
            partner.to_vec(),
        ];
        if role == Role::Backup && task.demand.has_distinct_roles() {
            pair.reverse();
        }
        Some(pair)
    }
}

/// What a hop of a path of this width costs, at a `fare` for each slot.
pub(super) fn fare_per_hop(fare: u16, width: u16) -> u16 {
    fare.saturating_mul(width).min(DEAREST_HOP)
}
