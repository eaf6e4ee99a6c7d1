//! One solve of the routing LP. It carries as much as it can, and is built anew each time from the
//! columns that are in use or nearly worth using.
//!
//! A column puts a leg into a zone. For a way of two legs a further column carries the copy, and
//! each leg has a row that makes its columns follow. So the two choose their zones apart.

use wavelane_lp::first_order::{Point, Program};

use super::master::{Master, NEGLIGIBLE, in_paths};
use super::tariff::{INFINITE, SetsOfArcs, members};
use crate::budget::{Pace, Stopped};

/// A column that is not in use enters the program if it costs at most this much more than the best
/// of its order, in blocked paths; or with [`Ease`], this share of its price.
const NEARLY_BEST: f64 = 0.3;
const NEARLY_BEST_WITH_EASE: f64 = 0.25;
/// A set that has had no price for more solves than this loses its row.
const IDLE_SOLVES: u32 = 2;

/// A charge on filling the last `share` of an arc's or a set's row, which rises to `price`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ease {
    pub share: f64,
    pub price: f64,
}

impl Ease {
    pub const NONE: Self = Self {
        share: 0.0,
        price: 0.0,
    };
}

/// What a solve has reached.
pub(super) struct Solved {
    /// The worth of what it leaves out.
    pub blocked: f64,
    /// By how much it passes the limits of all rows together.
    pub excess: f64,
}

/// What a column of the program stands for.
#[derive(Clone, Copy)]
enum Column {
    Leg {
        order: usize,
        leg: usize,
        zone: usize,
    },
    Way {
        order: usize,
        way: usize,
    },
}

/// What a row of the program stands for.
#[derive(Clone, Copy)]
enum Row {
    Arc { zone: usize, arc: usize },
    Set { zone: usize, set: usize },
    Order { order: usize },
    Leg { order: usize, leg: usize },
}

/// Takes so many steps from the master's last solution, and leaves the new one there.
pub(super) fn solve(
    master: &mut Master,
    ease: Ease,
    steps: usize,
    pace: Pace,
) -> Result<Solved, Stopped> {
    let mut builder = Builder::new(master, ease);
    for order in 0..master.orders.len() {
        builder.add_order(order);
    }
    let Builder {
        program,
        columns,
        rows,
        start,
        ..
    } = builder;
    let proceed = &mut |work| pace(work).is_ok();
    let point = program
        .improve(start, &mut master.balance, steps, proceed)
        .ok_or(Stopped)?;
    store_values(master, &columns, &point.values);
    store_prices(master, &rows, &point.prices);

    let orders = master.orders.iter();
    let worth: f64 = orders
        .map(|order| order.slices() as f64 * order.worth)
        .sum();
    Ok(Solved {
        blocked: master.scale.in_paths(worth - program.gain(&point.values)),
        excess: master.scale.in_paths(program.excess(&point.values)),
    })
}

fn store_values(master: &mut Master, columns: &[Column], values: &[f64]) {
    for account in &mut master.accounts {
        for leg in &mut account.legs {
            leg.uses.fill(0.0);
            leg.price = None;
        }
        for way in &mut account.ways {
            way.uses = 0.0;
        }
    }
    for (&column, &value) in columns.iter().zip(values) {
        match column {
            Column::Leg { order, leg, zone } => master.accounts[order].legs[leg].uses[zone] = value,
            Column::Way { order, way } => master.accounts[order].ways[way].uses = value,
        }
    }
    for account in &mut master.accounts {
        for way in &mut account.ways {
            if let [leg] = way.legs[..] {
                way.uses = account.legs[leg].uses.iter().sum();
            }
        }
    }
}

fn store_prices(master: &mut Master, rows: &[Row], prices: &[f64]) {
    for (&row, &price) in rows.iter().zip(prices) {
        match row {
            Row::Arc { zone, arc } => master.rows[zone].arc_prices[arc] = price,
            Row::Set { zone, set } => {
                let row = &mut master.rows[zone].sets[set];
                row.price = price;
                row.idle = if price > NEGLIGIBLE { 0 } else { row.idle + 1 };
            }
            Row::Order { order } => master.accounts[order].surplus = price,
            Row::Leg { order, leg } => master.accounts[order].legs[leg].price = Some(price),
        }
    }
    for rows in &mut master.rows {
        rows.sets.retain(|row| row.idle <= IDLE_SOLVES);
    }
}

/// Where the rows of a zone are: those of the arcs, and then those of the sets.
struct Place {
    first_row: usize,
    sets: SetsOfArcs,
}

/// What the columns of one leg have in common.
struct LegColumns {
    leg: usize,
    gain: f64,
    /// Their entry in the row of the order or of the leg.
    own_entry: (usize, f32),
    /// Those that are not in use are left out if they cost more.
    dearest: f64,
}

struct Builder<'m> {
    master: &'m Master<'m>,
    margin: f64,
    places: Vec<Place>,
    program: Program,
    columns: Vec<Column>,
    rows: Vec<Row>,
    start: Point,
}

impl<'m> Builder<'m> {
    /// Starts with the rows of all zones.
    fn new(master: &'m Master<'m>, ease: Ease) -> Self {
        let mut builder = Self {
            master,
            margin: if ease == Ease::NONE {
                NEARLY_BEST
            } else {
                NEARLY_BEST_WITH_EASE * ease.price
            },
            places: Vec::new(),
            program: Program::default(),
            columns: Vec::new(),
            rows: Vec::new(),
            start: Point::default(),
        };
        for (zone, (supply, rows)) in master.zones.iter().zip(&master.rows).enumerate() {
            builder.places.push(Place {
                first_row: builder.rows.len(),
                sets: SetsOfArcs::new(master.instance, rows.sets.iter().map(|row| &row.set[..])),
            });
            for (arc, &channels) in supply.channels.iter().enumerate() {
                let row = builder.add_row(Row::Arc { zone, arc }, channels, rows.arc_prices[arc]);
                builder
                    .program
                    .ease(row, ease.share * channels as f64, ease.price);
            }
            for (set, own) in rows.sets.iter().enumerate() {
                let passes = supply.passes(&own.set);
                let row = builder.add_row(Row::Set { zone, set }, passes, own.price);
                builder
                    .program
                    .ease(row, ease.share * passes as f64, ease.price);
            }
        }
        builder
    }

    fn add_row(&mut self, row: Row, limit: u64, price: f64) -> usize {
        self.rows.push(row);
        self.start.prices.push(price);
        self.program.add_row(limit as f64)
    }

    fn add_order(&mut self, order: usize) {
        let account = &self.master.accounts[order];
        let gain = self.master.orders[order].worth;
        let slices = self.master.orders[order].slices() as u64;
        let own_entry = (
            self.add_row(Row::Order { order }, slices, account.surplus),
            1.0,
        );
        let dearest = in_paths(account.least_cost()).min(gain) + self.margin;
        let mut leg_rows = vec![None; account.legs.len()];
        for (index, way) in account.ways.iter().enumerate() {
            let cost = account.cost_of(way);
            if cost >= INFINITE || (way.uses < NEGLIGIBLE && in_paths(cost) > dearest) {
                continue;
            }
            if let [leg] = way.legs[..] {
                self.add_leg(
                    order,
                    &LegColumns {
                        leg,
                        gain,
                        own_entry,
                        dearest,
                    },
                );
                continue;
            }
            let mut entries = vec![own_entry];
            for &leg in &way.legs {
                let row = *leg_rows[leg].get_or_insert_with(|| self.add_following_leg(order, leg));
                entries.push((row, 1.0));
            }
            self.columns.push(Column::Way { order, way: index });
            self.start.values.push(way.uses);
            self.program.add_column(gain, entries);
        }
    }

    /// Adds a leg that follows the ways which hold it, and returns its row.
    fn add_following_leg(&mut self, order: usize, leg: usize) -> usize {
        let own = &self.master.accounts[order].legs[leg];
        let least = in_paths(own.least_cost());
        let row = self.add_row(Row::Leg { order, leg }, 0, own.price.unwrap_or(least));
        let columns = LegColumns {
            leg,
            gain: 0.0,
            own_entry: (row, -1.0),
            dearest: least + self.margin,
        };
        self.add_leg(order, &columns);
        row
    }

    fn add_leg(&mut self, order: usize, columns: &LegColumns) {
        let instance = self.master.instance;
        let leg = columns.leg;
        let own = &self.master.accounts[order].legs[leg];
        let mut entries = Vec::new();
        for (zone, place) in self.places.iter().enumerate() {
            let (uses, cost) = (own.uses[zone], own.costs[zone]);
            if cost >= INFINITE || (uses < NEGLIGIBLE && in_paths(cost) > columns.dearest) {
                continue;
            }
            entries.push(columns.own_entry);
            let first_set_row = place.first_row + instance.arc_count();
            for route in &own.routes {
                let mut odd = 0;
                for arc in instance.route_arcs(route) {
                    entries.push((place.first_row + arc.index(), 1.0));
                    let due = members(place.sets.enter(arc, &mut odd));
                    entries.extend(due.map(|set| (first_set_row + set, 1.0)));
                }
            }
            self.columns.push(Column::Leg { order, leg, zone });
            self.start.values.push(uses);
            self.program.add_column(columns.gain, entries.drain(..));
        }
    }
}
