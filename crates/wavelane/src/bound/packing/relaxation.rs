//! An LP over pieces whose packing constraints are rows of the cut pool, added as they are needed.

use fastrand::Rng;
use wavelane_lp::{FREE, Line, Program, Simplex};

use super::cuts::Pool;
use crate::bound::Pace;

const CUTS_PER_ROUND: usize = 40;

pub(super) struct Relaxation {
    pub program: Program,
    /// For each piece, its column, if it has one.
    pub columns: Vec<Option<usize>>,
    /// The wavelengths of each class that the pieces are packed on.
    shares: Vec<f64>,
    /// The pool's rows that are in the program, after `own_rows` others, each with its rounds of slack.
    active: Vec<(usize, u32)>,
    own_rows: usize,
}

impl Relaxation {
    pub fn new(program: Program, columns: Vec<Option<usize>>, shares: Vec<f64>, pool: &Pool, rows: Vec<usize>) -> Self {
        let mut relaxation = Self { own_rows: program.rows(), program, columns, shares, active: Vec::new() };
        relaxation.activate(pool, rows);
        relaxation
    }

    fn activate(&mut self, pool: &Pool, rows: Vec<usize>) {
        self.program.add_rows(rows.iter().map(|&row| {
            let entries = pool.rows[row]
                .entries
                .iter()
                .filter_map(|&(piece, times)| Some((self.columns[piece as usize]?, times.into())));
            Line::row(-FREE, pool.side(row, &self.shares), entries.collect())
        }));
        self.active.extend(rows.into_iter().map(|row| (row, 0)));
    }

    pub fn solve(&mut self, pace: Pace) -> bool {
        self.program.solve(Simplex::Dual, pace)
    }

    /// How often each piece is packed.
    pub fn point(&self) -> Vec<f64> {
        self.columns.iter().map(|column| column.map_or(0.0, |column| self.program.values()[column])).collect()
    }

    /// The rows of the pool that have a price, with it.
    pub fn row_prices(&self) -> Vec<(usize, f64)> {
        let priced = self.active.iter().zip(&self.program.duals()[self.own_rows..]).filter(|row| *row.1 < -1e-9);
        priced.map(|(row, dual)| (row.0, -dual)).collect()
    }

    pub fn rows(&self) -> Vec<usize> {
        self.active.iter().map(|row| row.0).collect()
    }

    /// Drops the cuts that have had slack for more than `rounds` calls.
    pub fn retire(&mut self, pool: &Pool, rounds: u32) {
        for (row, activity) in self.active.iter_mut().zip(&self.program.activities()[self.own_rows..]) {
            let idle = !pool.rows[row.0].parents.is_empty() && pool.side(row.0, &self.shares) - activity > 1e-6;
            row.1 = if idle { row.1 + 1 } else { 0 };
        }
        self.program.delete_rows(|row| row.checked_sub(self.own_rows).is_some_and(|row| self.active[row].1 > rounds));
        self.active.retain(|row| row.1 <= rounds);
    }

    /// Adds cuts that the last solution breaks. Says whether there were any.
    pub fn tighten(&mut self, pool: &mut Pool, rng: &mut Rng, pace: Pace) -> bool {
        let (cuts, work) = pool.separate(&self.rows(), &self.point(), &self.shares, CUTS_PER_ROUND, rng);
        let found = !cuts.is_empty();
        if found {
            self.retire(pool, 2);
            self.activate(pool, cuts);
        }
        pace(work) && found
    }
}
