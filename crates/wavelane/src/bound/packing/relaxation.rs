//! An LP over pieces whose packing constraints are rows of the cut pool, added as they are needed.

use fastrand::Rng;
use wavelane_lp::{FREE, Line, Program, Simplex};

use super::cuts::Pool;
use crate::bound::optimise;
use crate::bound::parity::Point;
use crate::budget::{Pace, Stopped};

/// A cut that has had slack for more rounds than this leaves the LP.
const IDLE_ROUNDS: u32 = 2;
/// Less slack, or a smaller price, is noise from the simplex method.
const LEAST_SLACK: f64 = 1e-6;
const LEAST_PRICE: f64 = 1e-9;

/// A row of the pool, and its price.
#[derive(Clone, Copy)]
pub(super) struct RowPrice {
    pub row: usize,
    pub price: f64,
}

/// A row of the pool that is in the program.
struct Active {
    row: usize,
    /// The rounds for which it has had slack.
    idle: u32,
}

pub(super) struct Relaxation {
    pub program: Program,
    /// For each piece, its column, if it has one.
    pub columns: Vec<Option<usize>>,
    /// The wavelengths of each class that the pieces are packed on.
    class_sizes: Vec<f64>,
    /// In the program they follow `own_rows` others.
    active: Vec<Active>,
    own_rows: usize,
}

impl Relaxation {
    pub fn new(
        program: Program,
        columns: Vec<Option<usize>>,
        class_sizes: Vec<f64>,
        pool: &Pool,
        rows: &[usize],
    ) -> Self {
        let mut relaxation = Self {
            own_rows: program.rows(),
            program,
            columns,
            class_sizes,
            active: Vec::new(),
        };
        relaxation.activate(pool, rows);
        relaxation
    }

    fn activate(&mut self, pool: &Pool, rows: &[usize]) {
        let mut lines = Vec::new();
        for &row in rows {
            let mut entries = Vec::new();
            for term in &pool.rows[row].terms {
                if let Some(column) = self.columns[term.piece as usize] {
                    entries.push((column, term.coefficient.into()));
                }
            }
            lines.push(Line::row(
                -FREE,
                pool.rows[row].side(&self.class_sizes),
                entries,
            ));
            self.active.push(Active { row, idle: 0 });
        }
        self.program.add_rows(lines);
    }

    pub fn solve(&mut self, pace: Pace) -> Result<(), Stopped> {
        optimise(&mut self.program, Simplex::Dual, pace)
    }

    /// How often each piece is packed.
    pub fn packed(&self) -> Vec<f64> {
        let values = self.program.values();
        self.columns
            .iter()
            .map(|column| column.map_or(0.0, |column| values[column]))
            .collect()
    }

    /// The rows of the pool that have a price.
    pub fn row_prices(&self) -> Vec<RowPrice> {
        let duals = &self.program.duals()[self.own_rows..];
        let prices = self
            .active
            .iter()
            .zip(duals)
            .map(|(active, dual)| RowPrice {
                row: active.row,
                price: -dual,
            });
        prices.filter(|row| row.price > LEAST_PRICE).collect()
    }

    pub fn rows(&self) -> Vec<usize> {
        self.active.iter().map(|active| active.row).collect()
    }

    /// Drops the cuts that have had slack for more than `rounds` calls.
    pub fn retire(&mut self, pool: &Pool, rounds: u32) {
        let activities = &self.program.activities()[self.own_rows..];
        for (active, activity) in self.active.iter_mut().zip(activities) {
            let row = &pool.rows[active.row];
            if row.is_cut() && row.side(&self.class_sizes) - activity > LEAST_SLACK {
                active.idle += 1;
            } else {
                active.idle = 0;
            }
        }
        self.program.delete_rows(|row| {
            row >= self.own_rows && self.active[row - self.own_rows].idle > rounds
        });
        self.active.retain(|active| active.idle <= rounds);
    }

    /// Adds cuts that the last solution breaks. Says whether to solve again: there were some, and
    /// the run goes on.
    pub fn tighten(&mut self, pool: &mut Pool, rng: &mut Rng, pace: Pace) -> bool {
        let point = Point {
            packed: &self.packed(),
            class_sizes: &self.class_sizes,
        };
        let separation = pool.separate(&self.rows(), point, rng);
        let found_some = !separation.cuts.is_empty();
        if found_some {
            self.retire(pool, IDLE_ROUNDS);
            self.activate(pool, &separation.cuts);
        }
        pace(separation.work).is_ok() && found_some
    }
}
