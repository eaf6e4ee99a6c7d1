//! Large programs, solved roughly by a first-order method.
//!
//! The simplex method needs a pivot for each row and more, and stalls where many solutions are
//! equally good. The primal-dual hybrid gradient method (Chambolle and Pock, 2011) only multiplies by
//! the matrix, so a step takes time in proportion to its entries. This is the restarted Halpern
//! form of Lu and Yang (2024). Its answers are near an optimum, never at one, and lie amid the
//! optimal ones and not at a corner.

/// The step sizes are this share of the largest for which the method is known to converge.
const STEP_SHARE: f64 = 0.99;
/// The steps between two looks at whether to restart.
const BETWEEN_LOOKS: usize = 20;
/// It restarts once a step has shrunk to this share of the first one after the last restart.
const ENOUGH_PROGRESS: f64 = 0.3;
/// A restart moves the balance by this power of what the distances travelled suggest.
const BALANCE_DAMPING: f64 = 0.2;
/// A mixture's price is found in two or three steps as a rule.
const MOST_NEWTON_STEPS: usize = 30;
/// Distances below this say nothing about the balance.
const LEAST_DISTANCE: f64 = 1e-6;

/// Maximises the gain of non-negative columns, where no row may pass its limit.
#[derive(Default)]
pub struct Program {
    limits: Vec<f64>,
    eases: Vec<Ease>,
    gains: Vec<f64>,
    /// For each column, where its entries end.
    ends: Vec<usize>,
    entries: Vec<Entry>,
    mixtures: Vec<Mixture>,
}

/// Columns whose values add up to a total. They reach from `first` to the next mixture.
struct Mixture {
    first: usize,
    total: f64,
}

/// The last `room` below a row's limit is charged for, at a price that rises evenly to `price`.
#[derive(Clone, Copy, Default)]
struct Ease {
    room: f64,
    price: f64,
}

#[derive(Clone, Copy)]
struct Entry {
    row: u32,
    value: f32,
}

/// A value for each column and a price for each row. Neither is negative.
#[derive(Clone, Default)]
pub struct Point {
    /// For each column.
    pub values: Vec<f64>,
    /// For each row.
    pub prices: Vec<f64>,
}

impl Program {
    /// Appends a row, and returns its position.
    pub fn add_row(&mut self, limit: f64) -> usize {
        self.limits.push(limit);
        self.eases.push(Ease::default());
        self.limits.len() - 1
    }

    /// Charges for filling the last `room` below a row's limit, at a price that rises evenly to
    /// `price`.
    pub fn ease(&mut self, row: usize, room: f64, price: f64) {
        self.eases[row] = Ease { room, price };
    }

    /// The values of the columns that follow, up to the next mixture, add up to `total`. Unlike a
    /// row, that holds exactly at every step.
    pub fn begin_mixture(&mut self, total: f64) {
        let first = self.gains.len();
        self.mixtures.push(Mixture { first, total });
    }

    /// Appends a column. Its rows must exist.
    pub fn add_column(&mut self, gain: f64, entries: impl IntoIterator<Item = (usize, f32)>) {
        for (row, value) in entries {
            assert!(row < self.limits.len(), "the row does not exist");
            let row = row as u32;
            self.entries.push(Entry { row, value });
        }
        self.gains.push(gain);
        self.ends.push(self.entries.len());
    }

    /// About the nanoseconds that one step takes.
    fn work_per_step(&self) -> u64 {
        (self.entries.len() + 3 * (self.gains.len() + self.limits.len())) as u64
    }

    fn columns(&self) -> impl Iterator<Item = &[Entry]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts
            .zip(&self.ends)
            .map(|(&start, &end)| &self.entries[start..end])
    }

    /// What these values gain.
    pub fn gain(&self, values: &[f64]) -> f64 {
        let columns = self.gains.iter().zip(values);
        columns.map(|(gain, value)| gain * value).sum()
    }

    /// By how much these values pass the limits of all rows together.
    pub fn excess(&self, values: &[f64]) -> f64 {
        let mut slacks = self.limits.clone();
        for (entries, value) in self.columns().zip(values) {
            for entry in entries {
                slacks[entry.row as usize] -= f64::from(entry.value) * value;
            }
        }
        slacks.iter().map(|slack| (-slack).max(0.0)).sum()
    }

    /// Takes about so many steps from `start`. The `balance` says how much faster prices move than
    /// values. It is learnt on the way, and 1 will do at first. Now and then `proceed` is told an
    /// estimate of the work done, in about nanoseconds. If it says to stop, there is no answer.
    pub fn improve(
        &self,
        start: Point,
        balance: &mut f64,
        steps: usize,
        proceed: &mut dyn FnMut(u64) -> bool,
    ) -> Option<Point> {
        let mut solver = Solver::new(self, start, *balance);
        let mut first_move = None;
        for _ in 0..steps.div_ceil(BETWEEN_LOOKS) {
            if first_move.is_none() {
                first_move = Some(solver.measured_step());
            }
            for _ in 1..BETWEEN_LOOKS {
                solver.step();
            }
            let last_move = solver.measured_step();
            if first_move.is_some_and(|first| last_move < ENOUGH_PROGRESS * first) {
                solver.restart();
                first_move = None;
            }
            if !proceed(self.work_per_step() * BETWEEN_LOOKS as u64) {
                return None;
            }
        }
        solver.restart();
        *balance = solver.balance;
        Some(solver.anchor)
    }
}

struct Solver<'a> {
    program: &'a Program,
    /// For each column and each row, its step size before the balance.
    sizes: Point,
    balance: f64,
    /// Where it last restarted. Each step is drawn back to there, by less and less.
    anchor: Point,
    steps_since_anchor: u32,
    /// Where the next step starts. It overshoots, and so may have negative parts.
    current: Point,
    /// Where the last step led.
    reached: Point,
    /// For each mixture, the price at which its values last added up.
    mixture_prices: Vec<f64>,
    /// Room to work in: what each row holds.
    activities: Vec<f64>,
}

impl<'a> Solver<'a> {
    fn new(program: &'a Program, start: Point, balance: f64) -> Self {
        // Each step size is one over the sum of its column or row (Pock and Chambolle, 2011).
        let mut row_sums = vec![0.0_f64; program.limits.len()];
        let mut sizes = Point::default();
        for entries in program.columns() {
            let mut sum = 0.0;
            for entry in entries {
                sum += f64::from(entry.value.abs());
                row_sums[entry.row as usize] += f64::from(entry.value.abs());
            }
            sizes.values.push(STEP_SHARE / f64::max(sum, 1.0));
        }
        let of_row = |sum: &f64| STEP_SHARE / sum.max(1.0);
        sizes.prices = row_sums.iter().map(of_row).collect();
        Self {
            program,
            sizes,
            balance,
            steps_since_anchor: 0,
            current: start.clone(),
            reached: start.clone(),
            anchor: start,
            mixture_prices: vec![0.0; program.mixtures.len()],
            activities: vec![0.0; row_sums.len()],
        }
    }

    fn step(&mut self) {
        self.steps_since_anchor += 1;
        let pull = 1.0 / f64::from(self.steps_since_anchor + 1);
        self.move_values();
        self.keep_mixtures();
        self.reflect_values(pull);
        self.move_prices(pull);
    }

    /// Each value moves by its column's profit. It may become negative.
    fn move_values(&mut self) {
        let per_balance = 1.0 / self.balance;
        for (column, entries) in self.program.columns().enumerate() {
            let mut profit = self.program.gains[column];
            for entry in entries {
                profit -= f64::from(entry.value) * self.current.prices[entry.row as usize];
            }
            let step = self.sizes.values[column] * per_balance * profit;
            self.reached.values[column] = self.current.values[column] + step;
        }
    }

    /// Lowers the values of each mixture, in proportion to their step sizes, until those that stay
    /// positive add up. That is Newton's method on a convex function of few pieces (Michelot, 1986).
    fn keep_mixtures(&mut self) {
        let mut end = self.program.gains.len();
        let mixtures = self.program.mixtures.iter().zip(&mut self.mixture_prices);
        for (&Mixture { first, total }, price) in mixtures.rev() {
            let values = &mut self.reached.values[first..end];
            let sizes = &self.sizes.values[first..end];
            end = first;
            for _ in 0..MOST_NEWTON_STEPS {
                let (mut sum, mut slope) = (0.0, 0.0);
                for (value, size) in values.iter().zip(sizes) {
                    if *value > *price * size {
                        sum += value;
                        slope += size;
                    }
                }
                if slope == 0.0 {
                    (sum, slope) = (values.iter().sum(), sizes.iter().sum());
                }
                let next = (sum - total) / slope;
                if std::mem::replace(price, next) == next {
                    break;
                }
            }
            for (value, size) in values.iter_mut().zip(sizes) {
                *value = if total > 0.0 {
                    *value - *price * size
                } else {
                    0.0
                };
            }
        }
    }

    /// Goes as far again past the new values, and adds up what the rows hold there.
    fn reflect_values(&mut self, pull: f64) {
        self.activities.fill(0.0);
        for (column, entries) in self.program.columns().enumerate() {
            let after = self.reached.values[column].max(0.0);
            let reflected = 2.0 * after - self.current.values[column];
            self.reached.values[column] = after;
            self.current.values[column] =
                (1.0 - pull) * reflected + pull * self.anchor.values[column];
            if reflected != 0.0 {
                for entry in entries {
                    self.activities[entry.row as usize] += f64::from(entry.value) * reflected;
                }
            }
        }
    }

    fn move_prices(&mut self, pull: f64) {
        let program = self.program;
        for (row, limit) in program.limits.iter().enumerate() {
            let excess = self.activities[row] - limit;
            let before = self.current.prices[row];
            let size = self.sizes.prices[row] * self.balance;
            let mut after = before + size * excess;
            let Ease { room, price } = program.eases[row];
            if price > 0.0 && after < price {
                // Below that price the limit is lower, by a share of the room that shrinks as the price
                // rises.
                after = (after + size * room) / (1.0 + size * room / price);
            }
            let after = after.max(0.0);
            self.reached.prices[row] = after;
            self.current.prices[row] =
                (1.0 - pull) * (2.0 * after - before) + pull * self.anchor.prices[row];
        }
    }

    /// Takes a step, and returns how far it went.
    fn measured_step(&mut self) -> f64 {
        let before = self.current.clone();
        self.step();
        let [in_values, in_prices] = self.distances(&before, &self.reached);
        (self.balance * in_values.powi(2) + in_prices.powi(2) / self.balance).sqrt()
    }

    /// Between the values, and between the prices, each measured by its step size.
    fn distances(&self, one: &Point, other: &Point) -> [f64; 2] {
        let distance = |one: &[f64], other: &[f64], sizes: &[f64]| {
            let differences = one.iter().zip(other).map(|(a, b)| a - b);
            let squares = differences.zip(sizes).map(|(d, size)| d * d / size);
            squares.sum::<f64>().sqrt()
        };
        [
            distance(&one.values, &other.values, &self.sizes.values),
            distance(&one.prices, &other.prices, &self.sizes.prices),
        ]
    }

    fn restart(&mut self) {
        let [in_values, in_prices] = self.distances(&self.anchor, &self.reached);
        if in_values > LEAST_DISTANCE && in_prices > LEAST_DISTANCE {
            self.balance *= (in_prices / in_values / self.balance).powf(BALANCE_DAMPING);
        }
        self.anchor.clone_from(&self.reached);
        self.current.clone_from(&self.reached);
        self.steps_since_anchor = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{FREE, Line, Simplex};

    fn solved(program: &Program) -> Point {
        let start = Point {
            values: vec![0.0; program.gains.len()],
            prices: vec![0.0; program.limits.len()],
        };
        let point = program.improve(start, &mut 1.0, 20_000, &mut |_| true);
        point.unwrap()
    }

    #[test]
    fn values_and_prices_agree_with_the_simplex_method() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20 {
            let (mut packing, mut simplex) = (Program::default(), crate::Program::new());
            for _ in 0..15 {
                let limit = f64::from(rng.u8(1..10));
                packing.add_row(limit);
                simplex.add_rows([Line::row(-FREE, limit, Vec::new())]);
            }
            for _ in 0..40 {
                let gain = f64::from(rng.u8(1..4));
                let rows: Vec<usize> = (0..rng.u8(1..5)).map(|_| rng.usize(..15)).collect();
                packing.add_column(gain, rows.iter().map(|&row| (row, 1.0)));
                let entries = rows.iter().map(|&row| (row, 1.0)).collect();
                simplex.add_columns([Line::column(-gain, entries)]);
            }
            assert!(simplex.solve(Simplex::Primal, &mut |_| true));
            let Point { values, prices } = solved(&packing);
            let worth: f64 = prices.iter().zip(&packing.limits).map(|(a, b)| a * b).sum();
            assert!(packing.excess(&values) < 1e-3);
            assert!((packing.gain(&values) + simplex.objective()).abs() < 1e-3);
            assert!((worth + simplex.objective()).abs() < 1e-3);
        }
    }

    #[test]
    fn each_mixture_keeps_its_total() {
        let mut program = Program::default();
        let row = program.add_row(1.0);
        for (total, gain) in [(2.0, 3.0), (5.0, 2.0)] {
            program.begin_mixture(total);
            program.add_column(gain, [(row, 1.0)]);
            program.add_column(-1.0, []);
        }
        let values = solved(&program).values;
        for (value, expected) in values.iter().zip([1.0, 1.0, 0.0, 5.0]) {
            assert!((value - expected).abs() < 1e-3, "{values:?}");
        }
    }

    #[test]
    fn eased_rows_share_a_load_evenly() {
        let mut program = Program::default();
        let demand = program.add_row(15.0);
        for limit in [10.0, 20.0] {
            let row = program.add_row(limit);
            program.ease(row, limit, 0.1);
            program.add_column(1.0, [(demand, 1.0), (row, 1.0)]);
        }
        let values = solved(&program).values;
        assert!((values[0] - 5.0).abs() < 1e-3 && (values[1] - 10.0).abs() < 1e-3);
    }
}
