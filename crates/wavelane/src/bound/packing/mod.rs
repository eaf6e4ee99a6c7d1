//! The path-packing LP (Koster's model (6)-(10)), approached from both sides.
//!
//! From below, cutting planes outline what one wavelength can hold; every round is a valid bound with a proof of one
//! leaf. From above, column generation collects real packings, and diving turns them into plans. Where the two do
//! not meet, branch and cut proves the columns' prices right.

mod cuts;
mod dive;
mod master;
mod pieces;
mod pricing;
mod proof;
mod relaxation;
mod tree;

use fastrand::Rng;
use wavelane_lp::Line;

use super::Pace;
use crate::model::Certificate;
use crate::problem::{Assignment, Problem, Supply};

use cuts::Pool;
use master::Master;
use pieces::Pieces;
use relaxation::Relaxation;
use tree::{Brancher, Node, Outcome};

/// What the LP exchanges with the rest of a run. Values leave out what the pinned copies cost.
pub(crate) trait Exchange {
    /// A proved lower bound on the LP's value, with the means to make its certificate.
    fn prove(&mut self, value: f64, certificate: &dyn Fn() -> Certificate);
    /// The LP's value is of no interest up to here.
    fn floor(&self) -> f64;
    /// The best plan known, and its value.
    fn plan(&self) -> Option<(std::sync::Arc<Assignment>, u64)>;
    /// Offers a plan that may need completing.
    fn offer(&mut self, plan: &Assignment);
}

/// The rows of the LP for one problem and supply.
pub(crate) struct PackingModel(Pieces);

impl PackingModel {
    /// `None` if it would have no rows, or more than `most`.
    pub fn new(problem: &Problem, supply: &Supply, most: usize) -> Option<Self> {
        Pieces::new(problem, supply, most).map(Self)
    }

    /// Whether a round of column generation takes a good part of a second.
    pub fn is_large(&self) -> bool {
        self.0.len() > 700
    }
}

pub(crate) struct PackingLp<'a> {
    problem: &'a Problem<'a>,
    pieces: &'a Pieces,
    pool: Pool,
    outline: Relaxation,
    /// The outline's last prices.
    outline_prices: Vec<f64>,
    master: Master<'a>,
    /// The value of the plan that last gave columns.
    seeded: Option<u64>,
    rng: Rng,
}

impl<'a> PackingLp<'a> {
    pub fn new(problem: &'a Problem<'a>, model: &'a PackingModel, seed: u64) -> Self {
        let pieces = &model.0;
        let (pool, mut program) = (Pool::new(pieces), pieces.program());
        let columns = (program.columns()..).take(pieces.len()).map(Some).collect();
        program.add_columns((0..pieces.len()).map(|piece| Line::column(0.0, vec![(piece, 1.0)])));
        let shares = pieces.classes.iter().map(|class| class.len() as f64).collect();
        let outline = Relaxation::new(program, columns, shares, &pool, (0..pieces.arcs.len()).collect());
        let (master, rng) = (Master::new(pieces, seed), Rng::with_seed(seed));
        Self { problem, pieces, pool, outline, outline_prices: Vec::new(), master, seeded: None, rng }
    }

    /// Adds cutting planes until they stop paying.
    pub fn cut(&mut self, exchange: &mut dyn Exchange, pace: Pace) {
        let mut history = Vec::new();
        loop {
            if !self.outline.solve(pace) {
                return;
            }
            let value = self.outline.program.objective();
            self.outline_prices = self.pieces.prices(&self.outline.program);
            let trees = vec![vec![Node::Leaf(self.outline.row_prices())]; self.pieces.classes.len()];
            exchange.prove(value, &|| {
                proof::certificate(self.problem.instance, self.pieces, &self.pool, &self.outline_prices, &trees)
            });
            history.push(value);
            let stalled = history.iter().rev().nth(15).is_some_and(|earlier| value - earlier < 0.002 * value + 0.01);
            if stalled || !self.outline.tighten(&mut self.pool, &mut self.rng, pace) {
                return;
            }
        }
    }

    /// Generates columns; if `roughly`, only while that pays well. Returns the master's value, and whether no more
    /// were found.
    pub fn generate(&mut self, roughly: bool, exchange: &mut dyn Exchange, pace: Pace) -> Option<(f64, bool)> {
        if self.master.centre.is_none() && !self.outline_prices.is_empty() {
            self.master.centre = Some(self.outline_prices.clone());
        }
        let mut values = Vec::new();
        for round in 0.. {
            if let Some((plan, value)) = exchange.plan().filter(|plan| self.seeded.is_none_or(|seeded| plan.1 < seeded))
            {
                self.master.add_plan(self.problem, &plan);
                self.seeded = Some(value);
            }
            self.master.solve(pace).then_some(())?;
            let value = self.master.program.objective();
            let settled = value <= exchange.floor() + 1e-6;
            values.push(value);
            let slowing = round >= 8 && values[round - 4] - value < 0.05 * value;
            if settled || (roughly && slowing) {
                return Some((value, settled));
            }
            let effort = self.master.effort();
            if self.master.price(effort, pace)? == 0 && self.master.price(2 * effort, pace)? == 0 {
                return Some((value, true));
            }
        }
        None
    }

    /// Tries to prove, with at most `leaves` in all, that the LP is worth at least `goal` at the master's prices.
    /// Says whether it did; `None` if it found a new column instead.
    pub fn certify(&mut self, goal: f64, mut leaves: usize, exchange: &mut dyn Exchange, pace: Pace) -> Option<bool> {
        let (pieces, prices, limits) = (self.pieces, self.pieces.prices(&self.master.program), self.master.limits());
        let taken: f64 = pieces.classes.iter().zip(&limits).map(|(class, limit)| class.len() as f64 * limit).sum();
        let allowance =
            (pieces.revenue(&prices) - taken - goal) / pieces.classes.iter().map(Vec::len).sum::<usize>() as f64;
        if allowance <= 0.0 {
            return Some(false);
        }
        let mut trees = Vec::new();

        for (class, limit) in limits.into_iter().map(|limit| limit + allowance).enumerate() {
            let mut brancher = Brancher::new(pieces, class, &prices, &mut self.pool, self.outline.rows(), limit, pace);
            match brancher.prove(limit, &mut leaves, pace) {
                Outcome::Proved(tree) => trees.push(tree),
                Outcome::Beaten(packing) => {
                    self.master.add(class, [packing]);
                    return None;
                }
                Outcome::GaveUp => return Some(false),
            }
        }
        exchange.prove(goal, &|| proof::certificate(self.problem.instance, pieces, &self.pool, &prices, &trees));
        Some(true)
    }

    /// Dives for a plan, with a random `share` of the best plan's wavelengths held as they are.
    pub fn dive(&mut self, share: f64, hasty: bool, exchange: &mut dyn Exchange, pace: Pace) {
        let best = exchange.plan();
        if let Some((plan, _)) = best.as_ref().filter(|_| share > 0.0) {
            let mut columns: Vec<usize> = self.master.add_plan(self.problem, plan).into_values().collect();
            self.rng.shuffle(&mut columns);
            columns[..(share * columns.len() as f64) as usize].iter().for_each(|&column| self.master.fix(column, 1));
        }
        let cutoff = best.map_or(f64::MAX, |best| best.1 as f64 + 1e-4);
        let done = dive::dive(&mut self.master, self.pieces, cutoff, hasty, pace);
        if done == Some(true) {
            exchange.offer(&dive::plan(&self.master, self.pieces, self.problem));
        }
        (0..self.master.columns.len()).for_each(|column| self.master.fix(column, 0));
    }
}
