//! Linear programs: a small safe wrapper around the Clp simplex solver, and a first-order method
//! for those that are too large for it. All of Wavelane's calls into Clp live here.
//!
//! This crate serves Wavelane alone; its interface may change in any release.

#![expect(unsafe_code, reason = "Clp is called through its C interface")]

extern crate clp_src;

pub mod first_order;

use std::ffi::{c_int, c_void};

type Model = *mut c_void;

unsafe extern "C" {
    fn Clp_newModel() -> Model;
    fn Clp_deleteModel(model: Model);
    fn Clp_setLogLevel(model: Model, level: c_int);
    fn Clp_scaling(model: Model, mode: c_int);
    fn Clp_setPerturbation(model: Model, value: c_int);
    fn Clp_setMaximumIterations(model: Model, value: c_int);
    fn Clp_addRows(
        model: Model,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        starts: *const c_int,
        columns: *const c_int,
        values: *const f64,
    );
    fn Clp_addColumns(
        model: Model,
        count: c_int,
        lower: *const f64,
        upper: *const f64,
        costs: *const f64,
        starts: *const c_int,
        rows: *const c_int,
        values: *const f64,
    );
    fn Clp_deleteRows(model: Model, count: c_int, which: *const c_int);
    fn Clp_deleteColumns(model: Model, count: c_int, which: *const c_int);
    fn Clp_primal(model: Model, values_pass: c_int) -> c_int;
    fn Clp_dual(model: Model, values_pass: c_int) -> c_int;
    fn Clp_status(model: Model) -> c_int;
    fn Clp_numberIterations(model: Model) -> c_int;
    fn Clp_objectiveValue(model: Model) -> f64;
    fn Clp_getColSolution(model: Model) -> *const f64;
    fn Clp_getReducedCost(model: Model) -> *const f64;
    fn Clp_getRowPrice(model: Model) -> *const f64;
    fn Clp_getRowActivity(model: Model) -> *const f64;
    fn Clp_rowLower(model: Model) -> *mut f64;
    fn Clp_rowUpper(model: Model) -> *mut f64;
    fn Clp_columnLower(model: Model) -> *mut f64;
    fn Clp_columnUpper(model: Model) -> *mut f64;
}

/// What `Clp_status` says after a solve.
const OPTIMAL: c_int = 0;
const OUT_OF_ITERATIONS: c_int = 3;
/// Makes Clp perturb the costs from the start, which packing programs need because they are so
/// degenerate.
const ALWAYS_PERTURB: c_int = 50;

/// A burst of pivots is sized to take about a quarter of a second, so that a time limit is kept.
const BURST_WORK: u64 = 250_000_000;
const FEWEST_PIVOTS: u64 = 20;
const MOST_PIVOTS: u64 = 20_000;
/// Starting a burst, which factorises the basis, costs about as much as so many pivots.
const PIVOTS_TO_START: u64 = 10;

/// The bound of a row or column that has none.
pub const FREE: f64 = f64::MAX;

/// A row or a column: its bounds, its cost (columns only) and its entries, each index at most once.
#[derive(Clone, Debug, Default)]
pub struct Line {
    lower: f64,
    upper: f64,
    cost: f64,
    entries: Vec<(usize, f64)>,
}

impl Line {
    /// A row whose activity lies between `lower` and `upper`.
    pub fn row(lower: f64, upper: f64, entries: Vec<(usize, f64)>) -> Self {
        Self {
            lower,
            upper,
            cost: 0.0,
            entries,
        }
    }

    /// A non-negative column. Entries for the same row are added up.
    pub fn column(cost: f64, mut entries: Vec<(usize, f64)>) -> Self {
        entries.sort_unstable_by_key(|&(row, _)| row);
        let mut summed: Vec<(usize, f64)> = Vec::with_capacity(entries.len());
        for (row, value) in entries {
            match summed.last_mut() {
                Some((last_row, sum)) if *last_row == row => *sum += value,
                _ => summed.push((row, value)),
            }
        }
        Self {
            lower: 0.0,
            upper: FREE,
            cost,
            entries: summed,
        }
    }
}

/// Which simplex method resumes from the last basis.
#[derive(Clone, Copy, Debug)]
pub enum Simplex {
    /// After columns were added.
    Primal,
    /// After rows were added or bounds changed.
    Dual,
}

/// Lines in the compressed form that Clp reads.
#[derive(Default)]
struct Packed {
    lower: Vec<f64>,
    upper: Vec<f64>,
    costs: Vec<f64>,
    starts: Vec<c_int>,
    indices: Vec<c_int>,
    values: Vec<f64>,
}

/// `crossing` is the number of columns if the lines are rows, and of rows if they are columns.
fn pack(lines: impl IntoIterator<Item = Line>, crossing: usize) -> Packed {
    let mut packed = Packed {
        starts: vec![0],
        ..Packed::default()
    };
    for line in lines {
        packed.lower.push(line.lower);
        packed.upper.push(line.upper);
        packed.costs.push(line.cost);
        for (index, value) in line.entries.into_iter().filter(|&(_, value)| value != 0.0) {
            assert!(
                index < crossing,
                "an entry names a row or column that does not exist"
            );
            packed.indices.push(index as c_int);
            packed.values.push(value);
        }
        packed
            .starts
            .push(c_int::try_from(packed.values.len()).expect("too many entries for Clp"));
    }
    packed
}

/// A linear program to minimise, which keeps its basis from one solve to the next.
pub struct Program {
    model: Model,
    rows: usize,
    columns: usize,
    entries: usize,
}

// SAFETY, for every block below: `model` is a live Clp model owned by this value; `rows` and
// `columns` equal its dimensions; every index is checked against them; and every array passed is as
// long as its count says.
impl Program {
    /// An empty program.
    pub fn new() -> Self {
        let model = unsafe { Clp_newModel() };
        unsafe {
            Clp_setLogLevel(model, 0);
            Clp_scaling(model, 0);
            Clp_setPerturbation(model, ALWAYS_PERTURB);
        }
        Self {
            model,
            rows: 0,
            columns: 0,
            entries: 0,
        }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// Appends rows.
    pub fn add_rows(&mut self, rows: impl IntoIterator<Item = Line>) {
        let Packed {
            lower,
            upper,
            starts,
            indices,
            values,
            ..
        } = pack(rows, self.columns);
        if lower.is_empty() {
            return;
        }
        unsafe {
            Clp_addRows(
                self.model,
                lower.len() as c_int,
                lower.as_ptr(),
                upper.as_ptr(),
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr(),
            );
        }
        self.rows += lower.len();
        self.entries += values.len();
    }

    /// Appends columns.
    pub fn add_columns(&mut self, columns: impl IntoIterator<Item = Line>) {
        let Packed {
            lower,
            upper,
            costs,
            starts,
            indices,
            values,
        } = pack(columns, self.rows);
        if lower.is_empty() {
            return;
        }
        unsafe {
            Clp_addColumns(
                self.model,
                lower.len() as c_int,
                lower.as_ptr(),
                upper.as_ptr(),
                costs.as_ptr(),
                starts.as_ptr(),
                indices.as_ptr(),
                values.as_ptr(),
            );
        }
        self.columns += lower.len();
        self.entries += values.len();
    }

    /// Deletes the rows that `doomed` picks; the others keep their order.
    pub fn delete_rows(&mut self, doomed: impl Fn(usize) -> bool) {
        let which: Vec<c_int> = (0..self.rows)
            .filter(|&row| doomed(row))
            .map(|row| row as c_int)
            .collect();
        unsafe { Clp_deleteRows(self.model, which.len() as c_int, which.as_ptr()) };
        self.entries -= self.entries * which.len() / self.rows.max(1);
        self.rows -= which.len();
    }

    /// Deletes the columns that `doomed` picks; the others keep their order.
    pub fn delete_columns(&mut self, doomed: impl Fn(usize) -> bool) {
        let which: Vec<c_int> = (0..self.columns)
            .filter(|&col| doomed(col))
            .map(|col| col as c_int)
            .collect();
        unsafe { Clp_deleteColumns(self.model, which.len() as c_int, which.as_ptr()) };
        self.entries -= self.entries * which.len() / self.columns.max(1);
        self.columns -= which.len();
    }

    /// Changes the bounds of a row.
    pub fn bound_row(&mut self, row: usize, lower: f64, upper: f64) {
        assert!(row < self.rows);
        unsafe {
            *Clp_rowLower(self.model).add(row) = lower;
            *Clp_rowUpper(self.model).add(row) = upper;
        }
    }

    /// Changes the bounds of a column.
    pub fn bound_column(&mut self, column: usize, lower: f64, upper: f64) {
        assert!(column < self.columns);
        unsafe {
            *Clp_columnLower(self.model).add(column) = lower;
            *Clp_columnUpper(self.model).add(column) = upper;
        }
    }

    /// Solves in short bursts and says whether it reached an optimum. After each burst `proceed` is
    /// told an estimate of the work done, in about nanoseconds, and may stop the solve.
    pub fn solve(&mut self, method: Simplex, proceed: &mut dyn FnMut(u64) -> bool) -> bool {
        if self.rows == 0 || self.columns == 0 || self.entries == 0 {
            return false;
        }
        let pivot_work = self.pivot_work();
        let burst = (BURST_WORK / pivot_work).clamp(FEWEST_PIVOTS, MOST_PIVOTS);
        loop {
            unsafe {
                Clp_setMaximumIterations(self.model, burst as c_int);
                match method {
                    Simplex::Primal => Clp_primal(self.model, 0),
                    Simplex::Dual => Clp_dual(self.model, 0),
                };
            }
            let status = unsafe { Clp_status(self.model) };
            let pivots = unsafe { Clp_numberIterations(self.model) };
            if !proceed(pivot_work * (pivots.max(0) as u64 + PIVOTS_TO_START)) {
                return false;
            }
            if status != OUT_OF_ITERATIONS {
                return status == OPTIMAL;
            }
        }
    }

    /// About the nanoseconds that one pivot takes. Work is counted and not timed, so that a run can
    /// be repeated.
    fn pivot_work(&self) -> u64 {
        const FIXED: usize = 1_000;
        const PER_ROW: usize = 40;
        const PER_ENTRY: usize = 2;
        /// The factors of the basis are taken to be dense in up to so many rows.
        const DENSE_ROWS: usize = 1_500;
        const DENSE_ENTRIES_PER_NANOSECOND: usize = 8;
        let dense = self.rows.min(DENSE_ROWS).pow(2) / DENSE_ENTRIES_PER_NANOSECOND;
        (FIXED + PER_ROW * self.rows + dense + PER_ENTRY * self.entries) as u64
    }

    /// The objective value of the last solve.
    pub fn objective(&self) -> f64 {
        unsafe { Clp_objectiveValue(self.model) }
    }

    /// The value of each column.
    pub fn values(&self) -> &[f64] {
        self.array(Clp_getColSolution, self.columns)
    }

    /// The reduced cost of each column.
    pub fn reduced_costs(&self) -> &[f64] {
        self.array(Clp_getReducedCost, self.columns)
    }

    /// The dual value of each row: at least 0 where its lower bound binds, at most 0 where its
    /// upper bound does.
    pub fn duals(&self) -> &[f64] {
        self.array(Clp_getRowPrice, self.rows)
    }

    /// The activity of each row.
    pub fn activities(&self) -> &[f64] {
        self.array(Clp_getRowActivity, self.rows)
    }

    fn array(&self, getter: unsafe extern "C" fn(Model) -> *const f64, length: usize) -> &[f64] {
        let start = unsafe { getter(self.model) };
        if start.is_null() {
            &[]
        } else {
            unsafe { std::slice::from_raw_parts(start, length) }
        }
    }
}

impl Default for Program {
    fn default() -> Self {
        Self::new()
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        unsafe { Clp_deleteModel(self.model) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn covers_a_triangle_and_resumes_after_a_new_column() {
        let mut program = Program::new();
        program.add_rows((0..3).map(|_| Line::row(1.0, FREE, vec![])));
        program.add_columns((0..3).map(|i| Line::column(1.0, vec![(i, 1.0), ((i + 1) % 3, 1.0)])));
        assert!(program.solve(Simplex::Dual, &mut |_| true));
        assert!((program.objective() - 1.5).abs() < 1e-9);
        assert!(program.duals().iter().all(|dual| (dual - 0.5).abs() < 1e-9));
        program.add_columns([Line::column(
            1.2,
            vec![(0, 1.0), (1, 1.0), (2, 0.5), (2, 0.5)],
        )]);
        assert!(program.solve(Simplex::Primal, &mut |_| true));
        assert!((program.objective() - 1.2).abs() < 1e-9);
    }
}
