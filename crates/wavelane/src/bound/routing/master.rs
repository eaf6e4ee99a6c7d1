//! What the routing LP knows so far: its routes, its sets, and its last solution.
//!
//! A *way* carries one copy of an order. It has one or two *legs*, each of which takes one
//! wavelength: a route, or both routes of twins.

use super::orders::{Order, Scale};
use super::tariff::{BLOCKED, HOPS_PER_UNIT, INFINITE, MOST_SETS, Tariff, Toll};
use super::zones::Zone;
use crate::model::{ArcId, Instance};
use crate::problem::Problem;
use crate::route::Routes;

/// A value or a price below this counts as 0.
pub(super) const NEGLIGIBLE: f64 = 1e-5;
/// No price is above so many blocked paths: a protected copy has two.
const DEAREST: u64 = 2;

pub(super) struct Leg {
    pub routes: Routes,
    /// For each zone, the slices that take it there.
    pub uses: Vec<f64>,
    /// For each zone, its cost under the last tariffs.
    pub costs: Vec<u64>,
    /// The price of its row, if it had one in the last solve.
    pub price: Option<f64>,
}

impl Leg {
    pub fn least_cost(&self) -> u64 {
        self.costs.iter().copied().min().unwrap_or(INFINITE)
    }
}

pub(super) struct Way {
    /// Positions among the legs of its order.
    pub legs: Vec<usize>,
    /// The slices that take it.
    pub uses: f64,
}

/// What the LP knows of one order.
#[derive(Default)]
pub(super) struct Account {
    pub legs: Vec<Leg>,
    pub ways: Vec<Way>,
    /// What a slice is worth beyond the price of its way.
    pub surplus: f64,
}

impl Account {
    pub fn cost_of(&self, way: &Way) -> u64 {
        let legs = way.legs.iter();
        legs.map(|&leg| self.legs[leg].least_cost()).sum()
    }

    /// What the cheapest known way costs under the last tariffs.
    pub fn least_cost(&self) -> u64 {
        let costs = self.ways.iter().map(|way| self.cost_of(way));
        costs.min().unwrap_or(INFINITE)
    }
}

/// A set's row in one zone.
#[derive(Clone)]
pub(super) struct SetRow {
    pub set: Vec<ArcId>,
    pub price: f64,
    /// The solves for which it has had no price.
    pub idle: u32,
}

/// The rows of one zone.
#[derive(Clone)]
pub(super) struct ZoneRows {
    pub arc_prices: Vec<f64>,
    pub sets: Vec<SetRow>,
}

pub(super) struct Master<'a> {
    pub instance: &'a Instance,
    pub scale: Scale,
    pub orders: Vec<Order<'a>>,
    /// One for each order.
    pub accounts: Vec<Account>,
    pub zones: Vec<Zone>,
    /// One for each zone.
    pub rows: Vec<ZoneRows>,
    /// What the first-order method has learnt of the program's scale.
    pub balance: f64,
}

/// A cost, in blocked paths.
pub(super) fn in_paths(cost: u64) -> f64 {
    (cost / HOPS_PER_UNIT) as f64 / BLOCKED as f64
}

impl<'a> Master<'a> {
    pub fn new(problem: &Problem<'a>, orders: Vec<Order<'a>>, zones: Vec<Zone>) -> Self {
        let instance = problem.instance;
        let rows = ZoneRows {
            arc_prices: vec![0.0; instance.arc_count()],
            sets: Vec::new(),
        };
        Self {
            instance,
            scale: Scale::of(problem),
            accounts: orders.iter().map(|_| Account::default()).collect(),
            orders,
            rows: vec![rows; zones.len()],
            zones,
            balance: 1.0,
        }
    }

    /// Goes on with other zones. Each takes over the rows of the old zone that held its first
    /// wavelength, and each leg is spread evenly over the wavelengths that are free for it.
    pub fn rezone(&mut self, zones: Vec<Zone>) {
        let mut new_rows = Vec::new();
        for zone in &zones {
            let holds_it = |old: &Zone| old.wavelengths.contains(&zone.wavelengths[0]);
            let mut rows = self.rows[self.zones.iter().position(holds_it).unwrap_or(0)].clone();
            for row in &mut rows.sets {
                row.set.retain(|arc| zone.channels[arc.index()] > 0);
            }
            rows.sets.retain(|row| zone.is_odd(&row.set));
            new_rows.push(rows);
        }
        for (order, account) in self.accounts.iter_mut().enumerate() {
            for leg in &mut account.legs {
                let room = |zone: &Zone| {
                    let mut hops = leg.routes.iter().flatten();
                    let is_free =
                        hops.all(|&hop| zone.channels[self.instance.arc(hop).index()] > 0);
                    if is_free && zone.admits[order] {
                        zone.wavelengths.len() as f64
                    } else {
                        0.0
                    }
                };
                let rooms: Vec<f64> = zones.iter().map(room).collect();
                let each = leg.uses.iter().sum::<f64>() / rooms.iter().sum::<f64>().max(1.0);
                leg.uses = rooms.iter().map(|room| room * each).collect();
            }
        }
        self.rows = new_rows;
        self.zones = zones;
    }

    /// The prices as they stand, in whole numbers.
    pub fn tariffs(&self) -> Vec<Tariff> {
        let dearest = (DEAREST * self.scale.per_path) as f64;
        let whole = |price: f64| {
            let price = if price < NEGLIGIBLE { 0.0 } else { price };
            (price.min(dearest) * BLOCKED as f64).round() as u64
        };
        let mut tariffs = Vec::new();
        for (zone, rows) in self.zones.iter().zip(&self.rows) {
            let arcs = zone.channels.iter().zip(&rows.arc_prices);
            let prices = arcs.map(|(&channels, &price)| (channels > 0).then(|| whole(price)));
            let tolls = rows.sets.iter().map(|row| Toll {
                set: row.set.clone(),
                price: whole(row.price),
            });
            let tolls = tolls.filter(|toll| toll.price > 0);
            tariffs.push(Tariff::new(
                self.instance,
                prices.collect(),
                tolls.collect(),
            ));
        }
        tariffs
    }

    /// Works out what the known legs of an order cost now.
    pub fn reprice(&mut self, order: usize, tariffs: &[Tariff]) {
        for leg in 0..self.accounts[order].legs.len() {
            let costs = self.costs(order, &self.accounts[order].legs[leg].routes, tariffs);
            self.accounts[order].legs[leg].costs = costs;
        }
    }

    fn costs(&self, order: usize, routes: &Routes, tariffs: &[Tariff]) -> Vec<u64> {
        let in_zone = |(zone, tariff): (&Zone, &Tariff)| {
            if !zone.admits[order] {
                return INFINITE;
            }
            let cost = |route: &Vec<_>| tariff.cost_of_route(self.instance, route);
            INFINITE.min(routes.iter().map(cost).sum())
        };
        self.zones.iter().zip(tariffs).map(in_zone).collect()
    }

    /// Adds a way to carry a copy of an order, unless it is known.
    pub fn add_way(&mut self, order: usize, routes: Routes, tariffs: &[Tariff]) {
        let parts = if self.orders[order].are_twins() {
            vec![routes]
        } else {
            routes.into_iter().map(|route| vec![route]).collect()
        };
        let mut legs = Vec::new();
        for routes in parts {
            let known = &self.accounts[order].legs;
            let leg = known.iter().position(|leg| leg.routes == routes);
            legs.push(leg.unwrap_or(known.len()));
            if leg.is_none() {
                let costs = self.costs(order, &routes, tariffs);
                self.accounts[order].legs.push(Leg {
                    routes,
                    uses: vec![0.0; costs.len()],
                    costs,
                    price: None,
                });
            }
        }
        let ways = &mut self.accounts[order].ways;
        if !ways.iter().any(|way| way.legs == legs) {
            ways.push(Way { legs, uses: 0.0 });
        }
    }

    /// Adds the row of a set, if it is new and there is room.
    pub fn add_set(&mut self, zone: usize, set: Vec<ArcId>) {
        let sets = &mut self.rows[zone].sets;
        if sets.len() < MOST_SETS && !sets.iter().any(|row| row.set == set) {
            sets.push(SetRow {
                set,
                price: 0.0,
                idle: 0,
            });
        }
    }
}
