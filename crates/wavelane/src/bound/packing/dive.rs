//! Plans from the packing LP, by diving: one wavelength's packing after another is fixed, with new
//! columns for the rest after each (Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa, 2019).
//!
//! A dive solves the LP thousands of times and proves nothing, so it uses the first-order method. It
//! also rewards packing each piece more often than it is needed, long pieces most. That fills the
//! early wavelengths to the brim, also where the LP alone sees room to spare, and leaves short pieces
//! for the last ones, where the LP is a poor guide.

use fastrand::Rng;
use rustc_hash::FxHashSet;
use wavelane_lp::first_order::{Point, Program};

use super::loads::{Load, loads};
use super::pieces::Pieces;
use super::pricing::{Packer, Packing, worth};
use super::rounding::{self, Fixed};
use crate::budget::{Pace, Stopped};
use crate::problem::{Assignment, Problem};

/// The steps of the first-order method in one round, and its balance. A balance that is learnt
/// drifts too low, since the program changes with every round.
const STEPS: usize = 40;
const BALANCE: f64 = 8.0;
/// The share by which a piece is to be packed too often, and the reward for the first of that, in
/// converters for each of its inner nodes.
const RESERVE: f64 = 0.3;
const REWARD: f64 = 0.05;
/// Many short searches from different packings find more than a few long ones.
const PIECES_PER_SEARCH: usize = 12;
const FEWEST_SEARCHES: usize = 6;
const STEPS_PER_SEARCH: usize = 120;
/// A search starts from the most used of so many packings, drawn at random.
const DRAWN_PER_START: usize = 3;
/// The LP keeps so many packings, and so many more for each piece.
const BASE_COLUMNS: usize = 300;
const COLUMNS_PER_PIECE: f64 = 0.7;
/// The rounds before the first packing is fixed, with all wavelengths open; and those that a whole
/// dive takes after that, but at least so many for each step.
const FIRST_ROUNDS: f64 = 40.0;
const LATER_ROUNDS: f64 = 200.0;
const LEAST_ROUNDS: usize = 2;
/// The first step gets this share more rounds than the mean, and the last as much fewer.
const TILT: f64 = 0.4;
/// A wavelength's weight, when those to be freed are drawn, is this and a power of its regret.
const LEAST_BLAME: f64 = 0.02;
const BLAME: i32 = 3;
/// A use below this is none, and one this close below a whole number counts as that number.
const LEAST_USE: f64 = 1e-3;
const NEARLY_WHOLE: f64 = 0.02;

/// How a dive goes about it.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    /// It multiplies the rounds.
    pub care: f64,
    /// Once the first packing is fixed, each other gains so much for the wavelengths that it had in
    /// the last round, up to one. That draws the LP towards few packings, so that fixing one costs
    /// less.
    pub reinforcement: f64,
}

#[derive(Clone)]
struct Column {
    packing: Packing,
    uses: f64,
}

/// One dive, or the state from which dives start.
#[derive(Clone)]
pub(crate) struct Diver<'a> {
    pieces: &'a Pieces,
    /// For each class, its packings, and its wavelengths that are not yet fixed.
    columns: Vec<Vec<Column>>,
    open: Vec<usize>,
    fixed: Vec<Fixed>,
    /// The last solution, but for the packings.
    point: Point,
}

impl<'a> Diver<'a> {
    pub fn new(pieces: &'a Pieces) -> Self {
        let empty = Column {
            packing: Packing::new(),
            uses: 0.0,
        };
        Self {
            pieces,
            columns: vec![vec![empty]; pieces.classes.len()],
            open: pieces.classes.iter().map(Vec::len).collect(),
            fixed: Vec::new(),
            point: Point {
                values: vec![0.0; pieces.base_columns().len()],
                prices: vec![0.0; pieces.needs().len()],
            },
        }
    }

    /// The packings of a class that the LP uses.
    pub(super) fn used(&self, class: usize) -> impl Iterator<Item = &Packing> {
        let used = self.columns[class]
            .iter()
            .filter(|own| own.uses > LEAST_USE);
        used.map(|column| &column.packing)
    }

    /// Generates columns for all open wavelengths.
    pub fn prepare(&mut self, style: Style, rng: &mut Rng, pace: Pace) -> Result<(), Stopped> {
        let rounds = style.care * FIRST_ROUNDS * self.open_share();
        self.generate(rounds as usize, 0.0, rng, pace)
    }

    fn open_share(&self) -> f64 {
        self.open() as f64 / self.pieces.wavelengths() as f64
    }

    /// Fixes a `share` of the wavelengths as they are in a plan. The others' packings become columns.
    /// The more a wavelength is to blame for the plan's gap, the likelier it is among those.
    pub fn keep(&mut self, problem: &Problem, plan: &Assignment, share: f64, rng: &mut Rng) {
        let mut drawn = Vec::new();
        for load in loads(self.pieces, problem, plan, &self.point.prices) {
            // Sorting by these draws by weight, without replacement (Efraimidis and Spirakis, 2006).
            let weight = LEAST_BLAME + load.regret.powi(BLAME);
            drawn.push((-rng.f64().ln() / weight, load));
        }
        drawn.sort_by(|(one, _), (other, _)| other.total_cmp(one));
        let kept = (share * drawn.len() as f64) as usize;
        for (rank, (_, Load { class, packing, .. })) in drawn.into_iter().enumerate() {
            if rank < kept {
                self.open[class] -= 1;
                self.fixed.push(Fixed { class, packing });
            } else {
                self.columns[class].push(Column { packing, uses: 1.0 });
            }
        }
    }

    /// The wavelengths that are not yet fixed.
    pub fn open(&self) -> usize {
        self.open.iter().sum()
    }

    /// About how many times the rounds of the last step are still to come.
    pub fn steps_left(&self) -> f64 {
        let share = self.open_share();
        self.open() as f64 * tilted(share / 2.0) / tilted(share)
    }

    /// Fixes at least one wavelength, and generates columns for the rest.
    pub fn step(&mut self, style: Style, rng: &mut Rng, pace: Pace) -> Result<(), Stopped> {
        self.fix_most_used();
        if self.open() == 0 {
            return Ok(());
        }
        let mean_rounds = style.care * LATER_ROUNDS / self.pieces.wavelengths() as f64;
        let rounds = mean_rounds * tilted(self.open_share());
        self.generate(rounds.round() as usize, style.reinforcement, rng, pace)
    }

    /// The plan of what is fixed. Paths that find no place are left out.
    pub fn plan(&self, problem: &Problem, pace: Pace) -> Result<Assignment, Stopped> {
        rounding::plan(self.pieces, problem, &self.fixed, pace)
    }

    fn generate(
        &mut self,
        rounds: usize,
        reinforcement: f64,
        rng: &mut Rng,
        pace: Pace,
    ) -> Result<(), Stopped> {
        for _ in 0..rounds.max(LEAST_ROUNDS) {
            self.solve(reinforcement, pace)?;
            self.forget();
            self.add_columns(rng, pace)?;
        }
        self.solve(reinforcement, pace)
    }

    fn solve(&mut self, reinforcement: f64, pace: Pace) -> Result<(), Stopped> {
        let pieces = self.pieces;
        let mut program = Program::default();
        // The program's rows are upper limits, so all signs are turned.
        for (row, need) in rounding::needs_left(pieces, &self.fixed)
            .into_iter()
            .enumerate()
        {
            program.add_row(-need);
            if need > 0.0 {
                let inner_nodes = pieces.links_of(row).len() - 1;
                program.ease(row, RESERVE * need, REWARD * inner_nodes as f64);
            }
        }
        for column in pieces.base_columns() {
            let entries = column.entries.iter();
            program.add_column(
                -column.cost,
                entries.map(|&(row, value)| (row, -value as f32)),
            );
        }
        let mut start = self.point.clone();
        for (columns, &open) in self.columns.iter().zip(&self.open) {
            program.begin_mixture(open as f64);
            for column in columns {
                program.add_column(
                    reinforcement * column.uses.min(1.0),
                    column.packing.iter().map(|&piece| (piece as usize, -1.0)),
                );
                start.values.push(column.uses);
            }
        }
        let mut balance = BALANCE;
        let proceed = &mut |work| pace(work).is_ok();
        let mut point = (program.improve(start, &mut balance, STEPS, proceed)).ok_or(Stopped)?;
        let uses = point.values.split_off(self.point.values.len());
        for (column, uses) in self.columns.iter_mut().flatten().zip(uses) {
            column.uses = uses;
        }
        self.point = point;
        Ok(())
    }

    /// Sorts the packings, the most used first and then the dearest, and drops the last.
    fn forget(&mut self) {
        let room = BASE_COLUMNS + (COLUMNS_PER_PIECE * self.pieces.len() as f64) as usize;
        let all_open = self.open();
        for (columns, &open) in self.columns.iter_mut().zip(&self.open) {
            let own_room = (room * open).div_ceil(all_open);
            // Neither number is negative, so their bits are in their order.
            let merit = |own: &Column| {
                (
                    own.uses.to_bits(),
                    worth(&own.packing, &self.point.prices).to_bits(),
                )
            };
            columns.sort_by_cached_key(|column| std::cmp::Reverse(merit(column)));
            columns.truncate(own_room);
        }
    }

    /// Each search starts from a packing that the LP uses. They must be sorted.
    fn add_columns(&mut self, rng: &mut Rng, pace: Pace) -> Result<(), Stopped> {
        let all_open = self.open();
        let searches = (self.pieces.len() / PIECES_PER_SEARCH).max(FEWEST_SEARCHES);
        let steps = STEPS_PER_SEARCH.min(2 * self.pieces.arcs.len());
        for class in 0..self.columns.len() {
            let starts: Vec<&Packing> = self.used(class).collect();
            if starts.is_empty() {
                continue;
            }
            let mut packer = Packer::new(self.pieces, class, &self.point.prices);
            let mut found = FxHashSet::default();
            for _ in 0..(searches * self.open[class]).div_ceil(all_open) {
                let drawn = (0..DRAWN_PER_START).map(|_| rng.usize(..starts.len()));
                let start = starts[drawn.min().unwrap_or(0)];
                found.extend(packer.search(start, steps, rng));
                pace(packer.take_work())?;
            }
            for column in &self.columns[class] {
                found.remove(&column.packing);
            }
            let new = found
                .into_iter()
                .map(|packing| Column { packing, uses: 0.0 });
            self.columns[class].extend(new);
        }
        Ok(())
    }

    /// Fixes the packings that the LP uses whole, or else the one that it uses most.
    fn fix_most_used(&mut self) {
        let mut all = Vec::new();
        for (class, columns) in self.columns.iter().enumerate() {
            if self.open[class] > 0 {
                all.extend((columns.iter().enumerate()).map(|(at, own)| (own.uses, class, at)));
            }
        }
        all.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (rank, (uses, class, at)) in all.into_iter().enumerate() {
            let whole = (uses + NEARLY_WHOLE) as usize;
            let times = whole.max(usize::from(rank == 0)).min(self.open[class]);
            let column = &mut self.columns[class][at];
            column.uses = (uses - times as f64).max(0.0);
            self.open[class] -= times;
            for _ in 0..times {
                let packing = column.packing.clone();
                self.fixed.push(Fixed { class, packing });
            }
        }
    }
}

/// The rounds of a step at which this share of the wavelengths is open, against their mean.
fn tilted(open_share: f64) -> f64 {
    1.0 + TILT * (2.0 * open_share - 1.0)
}
