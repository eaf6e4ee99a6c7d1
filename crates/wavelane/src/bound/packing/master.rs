//! The master problem of column generation: the path-packing LP with the packings that are known so
//! far.
//!
//! Each class of wavelengths has a row, which keeps its packings to its number of wavelengths. A
//! round takes one solve of the LP and some searches by `pricing`. Those are heuristic, so the
//! master's value proves nothing until `tree` has confirmed its prices.

use fastrand::Rng;
use rustc_hash::FxHashSet;
use wavelane_lp::{FREE, Line, Program, Simplex};

use super::TOLERANCE;
use super::loads::loads;
use super::pieces::Pieces;
use super::pricing::{Packer, Packing, worth};
use crate::bound::optimise;
use crate::budget::{Pace, Stopped};
use crate::problem::{Assignment, Problem};

/// The weight of the old prices in those that new columns are sought at. The LP's own prices swing
/// widely from round to round (Wentges, 1997).
const SMOOTHING: f64 = 0.85;
/// The searches of one round are half the pieces, within these limits: the larger the LP, the more
/// a solve costs beside them.
const FEWEST_SEARCHES: usize = 24;
const MOST_SEARCHES: usize = 400;
const FEWEST_SEARCHES_PER_CLASS: usize = 2;
/// A search takes two steps for each link, up to a limit, and a few more.
const MOST_STEPS_FOR_LINKS: usize = 400;
const BASE_STEPS: usize = 10;
/// The master keeps so many packings, and one more for every two pieces. More would only slow each
/// solve.
const BASE_COLUMNS: usize = 300;

struct Column {
    class: usize,
    packing: Packing,
}

pub(super) struct Master<'a> {
    pieces: &'a Pieces,
    pub program: Program,
    /// The packings; they follow `first_column` other columns.
    columns: Vec<Column>,
    first_column: usize,
    first_class_row: usize,
    /// Prices that have done well. New columns are sought between them and the current ones.
    pub centre: Option<Vec<f64>>,
    rng: Rng,
}

impl<'a> Master<'a> {
    pub fn new(pieces: &'a Pieces, seed: u64) -> Self {
        let mut program = pieces.program(&pieces.needs());
        let first_column = program.columns();
        let first_class_row = program.rows();
        program.add_rows(
            pieces
                .classes
                .iter()
                .map(|class| Line::row(-(class.len() as f64), FREE, Vec::new())),
        );
        Self {
            pieces,
            program,
            columns: Vec::new(),
            first_column,
            first_class_row,
            centre: None,
            rng: Rng::with_seed(seed),
        }
    }

    pub fn add(&mut self, class: usize, packings: impl IntoIterator<Item = Packing>) {
        let mut lines = Vec::new();
        for packing in packings {
            let mut entries: Vec<_> = packing.iter().map(|&piece| (piece as usize, 1.0)).collect();
            entries.push((self.first_class_row + class, -1.0));
            lines.push(Line::column(0.0, entries));
            self.columns.push(Column { class, packing });
        }
        self.program.add_columns(lines);
    }

    /// Adds the load of each wavelength of a plan.
    pub fn add_plan(&mut self, problem: &Problem, plan: &Assignment) {
        let no_prices = vec![0.0; self.pieces.len()];
        for load in loads(self.pieces, problem, plan, &no_prices) {
            self.add(load.class, [load.packing]);
        }
    }

    pub fn solve(&mut self, pace: Pace) -> Result<(), Stopped> {
        optimise(&mut self.program, Simplex::Primal, pace)
    }

    /// How many wavelengths carry each packing.
    fn uses(&self) -> &[f64] {
        &self.program.values()[self.first_column..]
    }

    /// For each class, what its dearest known packing is worth at the current prices.
    pub fn dearest_known(&self) -> Vec<f64> {
        let duals = &self.program.duals()[self.first_class_row..];
        duals.iter().map(|dual| dual.max(0.0)).collect()
    }

    pub fn searches_per_round(&self) -> usize {
        (self.pieces.len() / 2).clamp(FEWEST_SEARCHES, MOST_SEARCHES)
    }

    /// Looks for packings that would lower the last solution, with so many searches, and adds them.
    /// Returns their number.
    pub fn add_columns(&mut self, searches: usize, pace: Pace) -> Result<usize, Stopped> {
        let current = self.pieces.prices(&self.program);
        let smoothed: Option<Vec<f64>> = self.centre.as_ref().map(|centre| {
            let pairs = centre.iter().zip(&current);
            pairs
                .map(|(old, new)| SMOOTHING * old + (1.0 - SMOOTHING) * new)
                .collect()
        });
        let mut found = Vec::new();
        if let Some(smoothed) = &smoothed {
            found = self.search_all_classes(smoothed, &current, searches, pace)?;
        }
        // Smoothed prices may find nothing where the current ones would.
        if found.iter().all(Vec::is_empty) {
            found = self.search_all_classes(&current, &current, searches, pace)?;
        }
        self.centre = Some(smoothed.unwrap_or(current));

        let count = found.iter().map(Vec::len).sum();
        if count > 0 {
            self.forget();
        }
        for (class, packings) in found.into_iter().enumerate() {
            self.add(class, packings);
        }
        Ok(count)
    }

    /// For each class, the packings that are found at the prices `sought` and beat all known ones
    /// at the `current`.
    fn search_all_classes(
        &mut self,
        sought: &[f64],
        current: &[f64],
        searches: usize,
        pace: Pace,
    ) -> Result<Vec<Vec<Packing>>, Stopped> {
        let per_class = searches
            .div_ceil(self.pieces.classes.len())
            .max(FEWEST_SEARCHES_PER_CLASS);
        let mut found = Vec::new();
        for (class, to_beat) in self.dearest_known().into_iter().enumerate() {
            let mut packings = self.search(class, sought, per_class, pace)?;
            packings.retain(|packing| worth(packing, current) > to_beat + TOLERANCE);
            found.push(packings);
        }
        Ok(found)
    }

    /// Dear packings of one class. Each search starts from a packing that the LP uses.
    fn search(
        &mut self,
        class: usize,
        prices: &[f64],
        searches: usize,
        pace: Pace,
    ) -> Result<Vec<Packing>, Stopped> {
        let mut starts: Vec<&[u32]> = Vec::new();
        for (column, &uses) in self.columns.iter().zip(self.uses()) {
            if column.class == class && uses > TOLERANCE {
                starts.push(&column.packing);
            }
        }
        if starts.is_empty() {
            starts.push(&[]);
        }
        let mut packer = Packer::new(self.pieces, class, prices);
        let steps = BASE_STEPS + (2 * self.pieces.arcs.len()).min(MOST_STEPS_FOR_LINKS);
        let mut found = FxHashSet::default();
        for _ in 0..searches {
            let start = starts[self.rng.usize(..starts.len())];
            if let Some(packing) = packer.search(start, steps, &mut self.rng) {
                found.insert(packing);
            }
            pace(packer.take_work())?;
        }
        Ok(found.into_iter().collect())
    }

    /// Deletes the packings that are furthest from being used, once there are a quarter too many.
    fn forget(&mut self) {
        let room = BASE_COLUMNS + self.pieces.len() / 2;
        if self.columns.len() <= room + room / 4 {
            return;
        }
        let costs = &self.program.reduced_costs()[self.first_column..];
        let mut sorted = costs.to_vec();
        let (_, first_without_room, _) = sorted.select_nth_unstable_by(room, f64::total_cmp);
        let threshold = first_without_room.max(TOLERANCE);
        let is_doomed: Vec<bool> = costs.iter().map(|&cost| cost > threshold).collect();
        self.program.delete_columns(|column| {
            column >= self.first_column && is_doomed[column - self.first_column]
        });
        for (column, is_doomed) in std::mem::take(&mut self.columns).into_iter().zip(is_doomed) {
            if !is_doomed {
                self.columns.push(column);
            }
        }
    }
}
