//! The ways that one search knows for each order. It starts with few, and looks for more as it goes.

use fastrand::Rng;
use std::sync::Arc;

use super::finder::Finder;
use super::layout::Layout;
use super::orders::{Fares, Orders};
use super::pairs::{Surcharges, Wish};
use super::ways::Way;
use crate::model::{Course, Fitting, Hop, LinkId, Role};
use crate::route::{Noise, Router, Routes};

/// The ways that an order keeps, and so many more for each further copy, up to a limit.
const WAYS_PER_ORDER: usize = 16;
const WAYS_PER_COPY: usize = 2;
const MOST_WAYS: usize = 64;
/// The cases in which a new pair is sought.
const MOST_CASES: usize = 7;
/// The most that chance adds to a hop, in units of value, and the bits in which that is drawn.
const NOISE: f64 = 0.3;
const NOISE_BITS: u32 = 10;
const WORK_PER_WAY: u64 = 3_000;

/// What the LP tells the search.
#[derive(Default)]
pub(crate) struct Guide {
    /// For one slot of each arc.
    pub(super) prices: Vec<f64>,
    /// Each an order and routes for it.
    pub(super) ways: Vec<(usize, Routes)>,
}

impl Guide {
    pub fn with_prices_of(self, other: Self) -> Self {
        Self {
            prices: other.prices,
            ..self
        }
    }
}

pub(super) struct Pool<'a> {
    orders: &'a Orders<'a>,
    pub finder: Finder<'a>,
    router: Router<'a>,
    /// For each order, the cheapest first.
    ways: Vec<Vec<Way>>,
}

impl<'a> Pool<'a> {
    pub fn new(orders: &'a Orders<'a>) -> Self {
        Self {
            orders,
            finder: Finder::new(orders),
            router: Router::new(orders.instance),
            ways: orders.all.iter().map(|_| Vec::new()).collect(),
        }
    }

    pub fn of(&self, order: usize) -> &[Way] {
        &self.ways[order]
    }

    pub fn fares(&self) -> &Fares {
        self.finder.fares()
    }

    pub fn set_fares(&mut self, fares: Fares) {
        for (order, ways) in self.orders.all.iter().zip(&mut self.ways) {
            for way in ways.iter_mut() {
                way.set_fares(self.orders, order, &fares);
            }
            ways.sort_by(|a, b| a.pays.total_cmp(&b.pays));
        }
        self.finder.set_fares(fares);
    }

    /// Adds a way unless it is known or does not work. A full pool loses one of its dearer half.
    pub fn add<R: AsRef<[Hop]>>(&mut self, position: usize, routes: &[R], rng: &mut Rng) {
        let order = &self.orders.all[position];
        let is_known = |way: &Way| {
            let mut both = way.routes.iter().zip(routes);
            both.all(|(own, new)| **own == *new.as_ref())
        };
        if self.ways[position].iter().any(is_known) {
            return;
        }
        self.finder.work += WORK_PER_WAY;
        let routes = routes
            .iter()
            .map(|route| Arc::from(route.as_ref()))
            .collect();
        let Some(mut way) = Way::new(self.orders, order, routes) else {
            return;
        };
        way.set_fares(self.orders, order, self.finder.fares());
        let ways = &mut self.ways[position];
        let most = MOST_WAYS.min(WAYS_PER_ORDER + WAYS_PER_COPY * (order.copies as usize - 1));
        if ways.len() >= most {
            ways.remove(rng.usize(most / 2..ways.len()));
        }
        ways.insert(ways.partition_point(|own| own.pays <= way.pays), way);
    }

    /// Adds the cheapest way, and the routes that are known to meet every rule but reach.
    pub fn start(&mut self, position: usize, rng: &mut Rng) {
        self.add_cheapest(position, &|_, _| Some(0.0), None, rng);
        let order = &self.orders.all[position];
        let mut routes: Vec<&[Hop]> = Vec::new();
        for path in order.paths.iter().map(|open| open.path) {
            match (path.route(), path.course) {
                (None, Course::Chosen(request, demand)) => {
                    let side = usize::from(path.role == Role::Backup && demand.is_protected());
                    let found = self.orders.problem.requests[request].routes.as_ref();
                    routes.extend(found.map(|found| &*found[side]));
                }
                (known, _) => routes.extend(known),
            }
        }
        if routes.len() == order.paths.len() {
            self.add(position, &routes, rng);
        }
    }

    fn add_cheapest(
        &mut self,
        position: usize,
        surcharges: Surcharges,
        fitting: Option<Fitting>,
        rng: &mut Rng,
    ) {
        let wish = Wish {
            order: &self.orders.all[position],
            surcharges,
            fitting,
            most_cases: MOST_CASES,
        };
        if let Some(paths) = self.finder.serve(&self.router, wish).paths {
            let routes: Routes = paths.into_iter().map(|path| path.route).collect();
            self.add(position, &routes, rng);
        }
    }

    /// Adds the cheapest way over links that each have room for the job.
    pub fn look_for_room(&mut self, layout: &Layout, job: usize, rng: &mut Rng) {
        let order = self.orders.of_job(job);
        if order.paths.iter().all(|open| open.path.route().is_some()) {
            return;
        }
        let barred = layout.barred_by_group(job);
        let has_room = |side: usize, hop: Hop| {
            let arc = self.orders.instance.arc(hop);
            let is_barred = side == 0 && barred.contains(&hop.link());
            (!is_barred && layout.occupancy.has_room(arc, order.circuit.width)).then_some(0.0)
        };
        self.add_cheapest(self.orders.jobs[job].order, &has_room, None, rng);
    }

    /// Looks for another way: in one mode, with some noise, and either off one link of a known way or
    /// over links that have one block free.
    pub fn explore(&mut self, layout: &Layout, job: usize, rng: &mut Rng) {
        let orders = self.orders;
        let position = orders.jobs[job].order;
        let order = &orders.all[position];
        let Some(open) = order.paths.iter().find(|open| open.path.route().is_none()) else {
            return;
        };
        let Some(&fitting) = rng.choice(&open.fittings) else {
            return;
        };
        let known = rng
            .choice(&self.ways[position])
            .and_then(|way| rng.choice(&way.routes));
        let shunned: Option<LinkId> = known.map(|route| route[rng.usize(..route.len())].link());
        let width = fitting.width as usize;
        let starts = (layout.occupancy.wavelengths + 1).saturating_sub(width);
        let block =
            (starts > 0 && known.is_some() && rng.u8(..3) == 0).then(|| rng.usize(..starts));
        let barred = if rng.bool() {
            layout.barred_by_group(job)
        } else {
            Vec::new()
        };
        let noise = Noise::new(rng, NOISE_BITS);
        let most_noise = NOISE * orders.unit * rng.f64().powi(2) / f64::from(1 << NOISE_BITS);
        let surcharges = |side: usize, hop: Hop| {
            let arc = orders.instance.arc(hop);
            let is_open = match block {
                Some(first) => layout.occupancy.free_bank(arc, first, width).is_some(),
                None => Some(hop.link()) != shunned,
            };
            let is_barred = side == 0 && barred.contains(&hop.link());
            (is_open && !is_barred).then(|| most_noise * noise.at(arc.index()) as f64)
        };
        self.add_cheapest(position, &surcharges, Some(fitting), rng);
    }
}
