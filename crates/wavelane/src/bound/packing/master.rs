//! Column generation for the path-packing LP, and plans from it by diving.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};
use wavelane_lp::{FREE, Line, Program, Simplex};

use super::pieces::Pieces;
use super::pricing::{Packer, Packing};
use crate::bound::Pace;
use crate::problem::{Assignment, Problem};

/// The weight of the old prices in those that new columns are sought at.
const SMOOTHING: f64 = 0.85;

pub(super) struct Column {
    pub class: usize,
    pub packing: Packing,
    /// The wavelengths that a dive has given it for good.
    pub fixed: u32,
}

pub(super) struct Master<'a> {
    pieces: &'a Pieces,
    pub program: Program,
    /// The packings; they follow `first_column` other columns.
    pub columns: Vec<Column>,
    first_column: usize,
    first_class_row: usize,
    /// Prices that have done well. New columns are sought between them and the current ones (Wentges's smoothing).
    pub centre: Option<Vec<f64>>,
    pub rng: Rng,
}

impl<'a> Master<'a> {
    pub fn new(pieces: &'a Pieces, seed: u64) -> Self {
        let mut program = pieces.program();
        let (first_column, first_class_row) = (program.columns(), program.rows());
        program.add_rows(pieces.classes.iter().map(|class| Line::row(-(class.len() as f64), FREE, Vec::new())));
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
        let first = self.columns.len();
        self.columns.extend(packings.into_iter().map(|packing| Column { class, packing, fixed: 0 }));
        self.program.add_columns(self.columns[first..].iter().map(|column| {
            let entries = column.packing.iter().map(|&piece| (piece as usize, 1.0));
            Line::column(0.0, entries.chain([(self.first_class_row + class, -1.0)]).collect())
        }));
    }

    /// Adds the load of each wavelength of a plan. Returns, for each wavelength, its column.
    pub fn add_plan(&mut self, problem: &Problem, plan: &Assignment) -> FxHashMap<usize, usize> {
        let (instance, pieces) = (problem.instance, self.pieces);
        let mut loads: FxHashMap<usize, Packing> = FxHashMap::default();
        let wholes = problem
            .groups
            .iter()
            .zip(&pieces.of_group)
            .flat_map(|(group, &whole)| (0..group.count).map(move |_| whole));
        for ((route, wavelengths), mut rest) in plan.paths().zip(wholes) {
            let mut done = 0;
            for run in wavelengths.chunk_by(|a, b| a == b) {
                // Cuts the run off the front of what is left of the route, whichever way that piece is stored.
                let piece = match rest.filter(|_| done + run.len() < route.len()) {
                    None => rest,
                    Some(whole) => {
                        let (links, splits) =
                            (&pieces.pieces[whole].links, &pieces.splits[pieces.pieces[whole].splits.clone()]);
                        let ahead = pieces.arcs[links[0]] == instance.arc(route[done]);
                        let parts = splits[if ahead { run.len() } else { links.len() - run.len() } - 1].parts;
                        rest = parts[usize::from(ahead)];
                        parts[usize::from(!ahead)]
                    }
                };
                loads.entry(run[0].into()).or_default().extend(piece.map(|piece| piece as u32));
                done += run.len();
            }
        }
        let mut columns = FxHashMap::default();
        for (class, &wavelength) in
            pieces.classes.iter().enumerate().flat_map(|(index, class)| class.iter().map(move |at| (index, at)))
        {
            let mut packing = loads.remove(&wavelength).unwrap_or_default();
            packing.sort_unstable();
            columns.insert(wavelength, self.columns.len());
            self.add(class, [packing]);
        }
        columns
    }

    pub fn solve(&mut self, pace: Pace) -> bool {
        self.program.solve(Simplex::Primal, pace)
    }

    /// How many wavelengths carry each packing.
    pub fn uses(&self) -> &[f64] {
        &self.program.values()[self.first_column..]
    }

    /// For each class, what its dearest known packing is worth at the current prices.
    pub fn limits(&self) -> Vec<f64> {
        self.program.duals()[self.first_class_row..].iter().map(|dual| dual.max(0.0)).collect()
    }

    pub fn fix(&mut self, column: usize, wavelengths: u32) {
        self.columns[column].fixed = wavelengths;
        self.program.bound_column(self.first_column + column, wavelengths.into(), FREE);
    }

    /// The searches for one round of pricing. The larger the LP, the more a re-solve costs beside them.
    pub fn effort(&self) -> usize {
        (self.pieces.len() / 2).clamp(24, 400)
    }

    /// Looks for packings that would lower the last solution, with `effort` searches, and adds them.
    /// Returns their number, or `None` if the run is stopped.
    pub fn price(&mut self, effort: usize, pace: Pace) -> Option<usize> {
        let (pieces, current, limits) = (self.pieces, self.pieces.prices(&self.program), self.limits());

        let smoothed = self.centre.as_ref().map(|centre| {
            centre.iter().zip(&current).map(|(old, new)| SMOOTHING * old + (1.0 - SMOOTHING) * new).collect::<Vec<_>>()
        });
        let mut fresh: Vec<Vec<Packing>> = Vec::new();
        for prices in smoothed.iter().chain([&current]) {
            fresh.clear();
            for (class, &limit) in limits.iter().enumerate() {
                let in_use = self
                    .columns
                    .iter()
                    .zip(self.uses())
                    .filter(|(column, uses)| column.class == class && **uses > f64::from(column.fixed) + 1e-6);
                let starts: Vec<&Packing> = in_use.map(|(column, _)| &column.packing).collect();
                let (mut packer, mut found) = (Packer::new(pieces, class, prices), FxHashSet::default());
                for _ in 0..effort.div_ceil(limits.len()).max(2) {
                    let start = starts.get(self.rng.usize(..starts.len().max(1))).map_or(&[][..], |start| start);
                    packer.search(
                        start,
                        prices,
                        (2 * pieces.arcs.len()).min(400) as u32 + 10,
                        0.0,
                        &mut found,
                        &mut self.rng,
                    );
                    pace(std::mem::take(&mut packer.work)).then_some(())?;
                }
                let improves = |packing: &Packing| {
                    packing.iter().map(|&piece| current[piece as usize]).sum::<f64>() > limit + 1e-6
                };
                fresh.push(found.into_iter().filter(improves).collect());
            }
            if fresh.iter().any(|packings| !packings.is_empty()) {
                break;
            }
        }
        self.centre = smoothed.or(Some(current));
        let count = fresh.iter().map(Vec::len).sum();
        if count > 0 {
            self.forget();
        }
        fresh.into_iter().enumerate().for_each(|(class, packings)| self.add(class, packings));
        Some(count)
    }

    /// Deletes the packings that are furthest from being used, once there are many.
    fn forget(&mut self) {
        let room = 300 + self.pieces.len() / 2;
        if self.columns.len() <= room + room / 4 {
            return;
        }
        let costs = self.program.reduced_costs()[self.first_column..].to_vec();
        let mut sorted = costs.clone();
        let threshold = sorted.select_nth_unstable_by(room, f64::total_cmp).1.max(1e-6);
        let doomed: Vec<bool> =
            costs.iter().zip(&self.columns).map(|(&cost, column)| cost > threshold && column.fixed == 0).collect();
        self.program
            .delete_columns(|column| column.checked_sub(self.first_column).is_some_and(|column| doomed[column]));
        let mut doomed = doomed.into_iter();
        self.columns.retain(|_| doomed.next() == Some(false));
    }
}
