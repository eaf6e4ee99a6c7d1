//! The LP over all ways, by column generation.
//!
//! Each copy takes a mix of ways, each with its routes, modes and regenerators. Links hold so many
//! slots, and nodes so many regenerators. It ignores where in the spectrum a block lies, and diverse
//! groups. Its dual prices are the certificate, and steer the search.

use std::ops::Range;
use wavelane_lp::{FREE, Line, Program, Simplex};

use super::finder::{Finder, Found};
use super::orders::{Fares, Orders};
use super::pairs::{Service, Wish};
use super::pool::Guide;
use crate::bound::optimise;
use crate::budget::{Pace, Stopped};
use crate::model::{ModesProof, PairCases};
use crate::route::{Router, Routes};
use crate::verify::DEAREST;

/// The cases in which one protected demand is priced.
const MOST_CASES: usize = 60;
/// A column must improve by so much, in units of value.
const TOLERANCE: f64 = 1e-6;
/// The most that the fares which break ties add to what a copy pays.
const TIES_PER_JOB: f64 = 1e-5;
/// The denominator of a certificate, unless that makes a price too large.
const DENOMINATOR: f64 = (1 << 26) as f64;
/// Where every copy must be carried, leaving one out costs as much as so many of its dearest
/// stretches.
const STRETCHES_FOR_NONE: f64 = 200.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Question {
    /// What do the open paths add to the value at least?
    HowMuch,
    /// Can every copy be carried, whatever it costs?
    DoesAllFit,
}

/// What one round of pricing shows. Its figures are estimates, until `verify` has seen the proof.
pub(crate) struct Priced {
    pub proof: ModesProof,
    /// The bound that the prices give.
    pub bound: f64,
    /// What all copies pay if none is left out, less the worth of the room for regenerators.
    pays: f64,
    arc_prices: Vec<f64>,
    /// The orders for which no way was found.
    pub unserved: Vec<usize>,
    /// Whether no way would improve the LP.
    pub is_last: bool,
}

pub(crate) struct Relaxation<'a> {
    orders: &'a Orders<'a>,
    question: Question,
    /// The value that one unit of the LP stands for.
    scale: f64,
    finder: Finder<'a>,
    router: Router<'a>,
    /// A row for each order, then for each arc, then for each node. The first columns leave the
    /// copies of each order out.
    program: Program,
    capacities: Vec<f64>,
    /// For each further column, its order and its routes.
    columns: Vec<(usize, Routes)>,
}

impl<'a> Relaxation<'a> {
    pub fn new(orders: &'a Orders<'a>, question: Question, wavelengths: usize) -> Self {
        let mut relaxation = Self {
            orders,
            question,
            scale: orders.unit,
            finder: Finder::new(orders),
            router: Router::new(orders.instance),
            program: Program::new(),
            capacities: Vec::new(),
            columns: Vec::new(),
        };
        let row = |least: f64, most: f64| Line::row(least, most, Vec::new());
        let of_orders = (orders.all.iter()).map(|own| row(own.copies.into(), FREE));
        let of_arcs = orders.instance.arcs().map(|_| row(-FREE, FREE));
        let of_nodes = orders.rooms.iter().map(|&room| match room {
            u32::MAX => row(-FREE, FREE),
            room => row(-FREE, room.into()),
        });
        relaxation
            .program
            .add_rows(of_orders.chain(of_arcs).chain(of_nodes));
        let leaving_out: Vec<Line> = (0..orders.count())
            .map(|order| Line::column(relaxation.for_none(order), vec![(order, 1.0)]))
            .collect();
        relaxation.program.add_columns(leaving_out);
        relaxation.set_spectrum(wavelengths);
        relaxation
    }

    pub fn set_spectrum(&mut self, wavelengths: usize) {
        self.capacities = self.capacities_within(wavelengths);
        for (arc, &capacity) in self.capacities.iter().enumerate() {
            self.program
                .bound_row(self.orders.count() + arc, -FREE, capacity);
        }
    }

    fn capacities_within(&self, wavelengths: usize) -> Vec<f64> {
        let supply = self.orders.problem.supply(wavelengths);
        let arcs = self.orders.instance.arcs();
        arcs.map(|arc| supply.capacity(arc) as f64).collect()
    }

    /// What it costs to leave out one copy of an order.
    fn for_none(&self, order: usize) -> f64 {
        let orders = self.orders;
        let paths = &orders.all[order].paths;
        if orders.problem.allowed.blocking || self.question == Question::DoesAllFit {
            return paths.len() as f64;
        }
        let regenerated = |open| move |&fitting| orders.value(open, fitting, 1) as f64 / self.scale;
        let values = paths
            .iter()
            .flat_map(|open| open.fittings.iter().map(regenerated(open)));
        STRETCHES_FOR_NONE * values.fold(1.0, f64::max)
    }

    /// Solves the LP over the ways so far, prices all orders, and adds the ways that would improve it.
    pub fn round(&mut self, pace: Pace) -> Result<Priced, Stopped> {
        optimise(&mut self.program, Simplex::Primal, pace)?;
        self.price(self.program.duals().to_vec(), pace)
    }

    /// What the orders pay where slots and nodes are free.
    pub fn without_prices(&mut self, pace: Pace) -> Result<Priced, Stopped> {
        self.price(vec![0.0; self.program.rows()], pace)
    }

    fn price(&mut self, duals: Vec<f64>, pace: Pace) -> Result<Priced, Stopped> {
        let orders = self.orders;
        self.take_prices(&duals[orders.count()..]);
        let fares = self.finder.fares().clone();
        let rooms = fares.nodes.iter().zip(&orders.rooms);
        let for_rooms: f64 = rooms.map(|(price, &room)| price * f64::from(room)).sum();
        let mut priced = Priced {
            proof: self.proof(&fares),
            bound: -for_rooms - worth(&fares.arcs, &self.capacities),
            pays: -for_rooms,
            arc_prices: fares.arcs,
            unserved: Vec::new(),
            is_last: true,
        };
        let mut columns = Vec::new();
        for (position, order) in orders.all.iter().enumerate() {
            let wish = Wish {
                order,
                surcharges: &|_, _| Some(0.0),
                fitting: None,
                most_cases: MOST_CASES,
            };
            let Service {
                paths,
                at_least,
                tree,
            } = self.finder.serve(&self.router, wish);
            pace(std::mem::take(&mut self.finder.work))?;
            let copies = f64::from(order.copies);
            priced.pays += copies * at_least;
            priced.bound += copies * at_least.min(self.scale * self.for_none(position));
            if !tree.is_empty() {
                let id = order.circuit.id.to_string();
                priced.proof.pairs.push(PairCases { id, tree });
            }
            let Some(paths) = paths else {
                priced.unserved.push(position);
                continue;
            };
            let (cost, entries) = self.column(position, &paths);
            let earns: f64 = entries
                .iter()
                .map(|&(row, amount)| amount * duals[row])
                .sum();
            if cost < earns - TOLERANCE {
                priced.is_last = false;
                columns.push(Line::column(cost, entries));
                self.columns
                    .push((position, paths.into_iter().map(|own| own.route).collect()));
            }
        }
        // Kept copies can split a demand into several orders, and one tree serves them all.
        priced.proof.pairs.dedup_by(|a, b| a.id == b.id);
        self.program.add_columns(columns);
        Ok(priced)
    }

    fn take_prices(&mut self, duals: &[f64]) {
        let mut fares = Fares::new(self.orders);
        if self.question == Question::DoesAllFit {
            fares.per_value = 0.0;
        }
        let prices = fares.arcs.iter_mut().chain(&mut fares.nodes);
        for (price, &dual) in prices.zip(duals) {
            *price = if dual < 0.0 { -dual * self.scale } else { 0.0 };
        }
        self.finder.set_fares(fares);
    }

    fn column(&self, order: usize, paths: &[Found]) -> (f64, Vec<(usize, f64)>) {
        let orders = self.orders;
        let instance = orders.instance;
        let first_node = orders.count() + instance.arc_count();
        let mut value = 0;
        let mut entries = vec![(order, 1.0)];
        for (open, path) in orders.all[order].paths.iter().zip(paths) {
            value += orders.value(open, path.fitting, path.regenerators.len());
            for arc in instance.route_arcs(&path.route) {
                entries.push((orders.count() + arc.index(), path.fitting.width.into()));
            }
            entries.extend(
                path.regenerators
                    .iter()
                    .map(|node| (first_node + node.index(), 1.0)),
            );
        }
        (
            self.finder.fares().per_value * value as f64 / self.scale,
            entries,
        )
    }

    /// The prices in whole numbers.
    fn proof(&self, fares: &Fares) -> ModesProof {
        let instance = self.orders.instance;
        let highest = fares
            .arcs
            .iter()
            .chain(&fares.nodes)
            .copied()
            .fold(1.0, f64::max);
        let denominator = DENOMINATOR.min(DEAREST as f64 / highest).floor().max(1.0);
        let whole = |price: f64| ((price * denominator).round() as u64).min(DEAREST);
        let mut proof = ModesProof {
            denominator: denominator as u64,
            ..ModesProof::default()
        };
        for (arc, &price) in instance.arcs().zip(&fares.arcs) {
            if whole(price) > 0 {
                proof.links.push((instance.arc_ref(arc), whole(price)));
            }
        }
        for (node, &price) in instance.nodes.iter().zip(&fares.nodes) {
            if whole(price) > 0 && node.cap.is_some() && self.orders.problem.allowed.conversion {
                proof.nodes.push((node.id.to_string(), whole(price)));
            }
        }
        proof
    }

    /// Whether the last solution leaves a share of some copy out.
    pub fn leaves_some_out(&self) -> bool {
        let left_out = &self.program.values()[..self.orders.count()];
        left_out.iter().any(|&share| share > TOLERANCE)
    }

    /// The widest of some spectra that is worth less than the copies seem to pay.
    pub fn widest_ruled_out(&self, priced: &Priced, spectra: Range<usize>) -> Option<usize> {
        // What only breaks ties is no real payment.
        let pays = priced.pays - TIES_PER_JOB * self.orders.jobs.len() as f64;
        let is_too_narrow = |&wavelengths: &usize| {
            pays > worth(&priced.arc_prices, &self.capacities_within(wavelengths))
        };
        let spectra = Vec::from_iter(spectra);
        spectra[..spectra.partition_point(is_too_narrow)]
            .last()
            .copied()
    }

    /// Its last prices, and all its ways.
    pub fn guide(&self) -> Guide {
        Guide {
            prices: self.finder.fares().arcs.clone(),
            ways: self.columns.clone(),
        }
    }
}

fn worth(prices: &[f64], capacities: &[f64]) -> f64 {
    prices
        .iter()
        .zip(capacities)
        .map(|(price, slots)| price * slots)
        .sum()
}
