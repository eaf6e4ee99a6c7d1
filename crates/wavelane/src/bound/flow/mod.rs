//! The multi-commodity flow LP, by column generation (Ford and Fulkerson, 1958): a bound on
//! blocking that holds for every routing.
//!
//! Its prices on arcs are the certificate. Each column is one way to route or block a whole bundle
//! of demands, so that ten thousand demands need only a few hundred rows. A round takes one solve
//! of the LP and one search for shortest paths from each source.
//!
//! The LP has a row for each arc, and after those one for each bundle.

mod payment;
mod pricing;
mod small_cut;

use wavelane_lp::{FREE, Line, Program, Simplex};

pub(crate) use payment::Payment;
pub(crate) use small_cut::explain_overload;

use super::optimise;
use crate::budget::Pace;
use crate::problem::{Problem, Supply};
use payment::BLOCKED;
use pricing::{Pricer, Treatment};

/// The weight of the best prices so far in those that new columns are sought at. The LP's own
/// prices swing widely from round to round (Wentges, 1997).
const SMOOTHING: f64 = 0.8;
/// No arc is priced above so many blocked lightpaths: a protected copy has two.
const DEAREST_ARC: f64 = 2.0;
/// Values of the LP that differ by less than this are the same.
const TOLERANCE: f64 = 1e-4;
/// What a new column must gain for each path of its bundle.
const LEAST_GAIN: f64 = 1e-6;
/// Once there are so many columns for each row, those are deleted whose reduced cost is above
/// [`IDLE_COST`].
const COLUMNS_PER_ROW: usize = 8;
const IDLE_COST: f64 = 1e-3;

/// The rounds of multiplicative weights, and how many of the last give the LP their routings as
/// columns.
const WEIGHT_ROUNDS: usize = 250;
const ROUNDS_KEPT: usize = 8;
/// The step of the first round, and the round by which it has halved. Smaller steps let the prices
/// settle.
const FIRST_STEP: f64 = 0.5;
const STEP_HALVED_AT: f64 = 20.0;
/// The dearest weight for paths of width 1. At this price no route costs as much as a blocked
/// lightpath, so all are carried.
const DEAREST_WEIGHT: f64 = (BLOCKED / 256) as f64;
/// No weight's logarithm falls further below the largest, so that an arc can grow dear again in a
/// few rounds.
const LOG_RANGE: f64 = 12.0;

pub(crate) struct FlowLp<'a> {
    problem: &'a Problem<'a>,
    pricer: Pricer<'a>,
    program: Program,
    /// The best prices so far.
    best: Option<Payment>,
}

impl<'a> FlowLp<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let pricer = Pricer::new(problem);
        let arcs = problem.instance.arc_count();
        let mut program = Program::new();
        program.add_rows((0..arcs).map(|_| Line::row(-FREE, FREE, Vec::new())));
        program.add_rows(
            pricer
                .bundles
                .iter()
                .map(|_| Line::row(1.0, FREE, Vec::new())),
        );
        // The first columns block a whole bundle each, so the LP always has a solution.
        let bundles = pricer.bundles.iter().enumerate();
        program.add_columns(
            bundles.map(|(index, bundle)| Line::column(bundle.paths, vec![(arcs + index, 1.0)])),
        );
        Self {
            problem,
            pricer,
            program,
            best: None,
        }
    }

    /// Generates columns for `supply` until the bound on blocking can no longer pass `known_bound`,
    /// cannot rise to the next whole number, or some prices are `enough`. Returns the best prices
    /// found.
    pub fn solve(
        &mut self,
        supply: &Supply,
        known_bound: f64,
        enough: &dyn Fn(&Payment) -> bool,
        pace: Pace,
    ) -> Option<&Payment> {
        for arc in self.problem.instance.arcs() {
            self.program
                .bound_row(arc.index(), -FREE, supply.capacity(arc) as f64);
        }
        let mut smoothing = SMOOTHING;
        while optimise(&mut self.program, Simplex::Primal, pace).is_ok() {
            let proved = self.best.as_ref().map(|best| best.blocked(supply));
            if let Some(proved) = proved {
                let whole = (proved - TOLERANCE).ceil();
                if self.program.objective() <= known_bound.max(whole) + TOLERANCE {
                    break;
                }
            }
            let Ok((payment, mut treatments)) = self.pricer.pay(self.prices(smoothing), pace)
            else {
                break;
            };
            if enough(&payment) {
                self.best = Some(payment);
                break;
            }
            if proved.is_none_or(|proved| payment.blocked(supply) > proved) {
                self.best = Some(payment);
            }
            treatments.retain(|treatment| self.improves(treatment));
            // Smoothed prices may find nothing where the LP's own would, so those have the last
            // word.
            if treatments.is_empty() && smoothing == 0.0 {
                break;
            }
            smoothing = if treatments.is_empty() {
                0.0
            } else {
                SMOOTHING
            };
            self.delete_idle_columns();
            self.add(treatments);
        }
        self.best.as_ref()
    }

    /// The LP's prices for the arcs, drawn towards the best ones by `smoothing`.
    fn prices(&self, smoothing: f64) -> Vec<u64> {
        let duals = &self.program.duals()[..self.problem.instance.arc_count()];
        let mut prices = Vec::with_capacity(duals.len());
        for (arc, dual) in duals.iter().enumerate() {
            let mut price = (-dual).clamp(0.0, DEAREST_ARC) * BLOCKED as f64;
            if let Some(best) = &self.best {
                price = smoothing * best.prices[arc] as f64 + (1.0 - smoothing) * price;
            }
            prices.push(price as u64);
        }
        prices
    }

    /// Whether a treatment, as a column, would lower the last solution.
    fn improves(&self, treatment: &Treatment) -> bool {
        let (arc_duals, bundle_duals) = self
            .program
            .duals()
            .split_at(self.problem.instance.arc_count());
        let for_arcs: f64 = treatment
            .loads
            .iter()
            .map(|(&arc, load)| arc_duals[arc] * load)
            .sum();
        let least_gain = LEAST_GAIN * self.pricer.bundles[treatment.bundle].paths;
        treatment.blocked - for_arcs < bundle_duals[treatment.bundle] - least_gain
    }

    fn delete_idle_columns(&mut self) {
        if self.program.columns() > COLUMNS_PER_ROW * self.program.rows() {
            let costs = self.program.reduced_costs().to_vec();
            let blocking_columns = self.pricer.bundles.len();
            self.program
                .delete_columns(|column| column >= blocking_columns && costs[column] > IDLE_COST);
        }
    }

    fn add(&mut self, treatments: Vec<Treatment>) {
        let arcs = self.problem.instance.arc_count();
        self.program
            .add_columns(treatments.into_iter().map(|treatment| {
                let mut entries = Vec::from_iter(treatment.loads);
                entries.push((arcs + treatment.bundle, 1.0));
                Line::column(treatment.blocked, entries)
            }));
    }

    /// Seeks the prices under which `supply` is most overloaded, by multiplicative weights: an arc
    /// that is fuller than the average grows dearer. On large networks this comes close long before
    /// the simplex method does, and gives it its first columns.
    pub fn approach(&mut self, supply: &Supply, pace: Pace) -> Option<&Payment> {
        let instance = self.problem.instance;
        // The small addition keeps an arc without channels from dividing by zero.
        let capacities: Vec<f64> = instance
            .arcs()
            .map(|arc| supply.capacity(arc) as f64 + 1e-3)
            .collect();
        let mut log_weights = vec![0.0_f64; instance.arc_count()];
        let dearest = DEAREST_WEIGHT / f64::from(self.problem.widest());
        let mut highest_congestion = 0.0;
        for round in 0..WEIGHT_ROUNDS {
            let top = log_weights.iter().copied().fold(f64::MIN, f64::max);
            let prices = log_weights
                .iter()
                .map(|log| ((log - top).exp() * dearest) as u64);
            let Ok((payment, treatments)) = self.pricer.pay(prices.collect(), pace) else {
                break;
            };
            let mut loads = vec![0.0; instance.arc_count()];
            for (&arc, load) in treatments.iter().flat_map(|treatment| &treatment.loads) {
                loads[arc] += load;
            }
            let congestion = payment.congestion(supply);
            let step = FIRST_STEP / (1.0 + round as f64 / STEP_HALVED_AT);
            for (arc, log) in log_weights.iter_mut().enumerate() {
                let fullness = loads[arc] / capacities[arc] / congestion.max(1e-9);
                *log += step * (fullness - 1.0).min(1.0);
                *log = log.max(top - LOG_RANGE);
            }
            if congestion > highest_congestion {
                highest_congestion = congestion;
                self.best = Some(payment);
            }
            if round + ROUNDS_KEPT >= WEIGHT_ROUNDS {
                self.add(treatments);
            }
        }
        self.best.as_ref()
    }
}
