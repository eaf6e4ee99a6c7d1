//! The path-packing LP (Koster's model (6)-(10)), approached from both sides.
//!
//! A *piece* is a part of a route that keeps one wavelength, and a *packing* is the pieces on one
//! wavelength. From below, cutting planes outline what one wavelength can hold; every round is a
//! valid bound with a proof of one leaf. From above, column generation collects real packings, and
//! `dive` turns such packings into plans. Where the two do not meet, branch and cut proves the columns'
//! prices right. Finding the dearest packing is NP-hard, so every step reports its work and can be
//! stopped.

mod cuts;
mod dive;
mod loads;
mod master;
mod pieces;
mod pricing;
mod proof;
mod relaxation;
mod rounding;
#[cfg(test)]
mod tests;
mod tree;

use fastrand::Rng;
use wavelane_lp::Line;

pub(crate) use dive::{Diver, Style};
pub(crate) use pieces::Pieces;

use super::Exchange;
use crate::budget::{Pace, Stopped};
use crate::model::Certificate;
use crate::problem::Problem;
use cuts::Pool;
use master::Master;
use relaxation::Relaxation;
use tree::{Brancher, Node, Unproved};

/// Cutting ends when so many rounds together have raised the value by less than a share of it and a
/// small amount.
const STALL_ROUNDS: usize = 15;
const STALL_SHARE: f64 = 0.002;
const STALL_AMOUNT: f64 = 0.01;
/// Values of the LP that differ by less than this are the same.
const TOLERANCE: f64 = 1e-6;

/// How an attempt to prove the master's prices ended.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Certified {
    Proved,
    /// The prices were wrong: a packing beats them, and is now a column.
    NewColumn,
    /// The goal is out of reach, the leaves ran out, or the run was stopped.
    GaveUp,
}

pub(crate) struct PackingLp<'a> {
    problem: &'a Problem<'a>,
    pieces: &'a Pieces,
    pool: Pool,
    outline: Relaxation,
    /// The outline's last prices.
    outline_prices: Option<Vec<f64>>,
    master: Master<'a>,
    /// The value of the plan that last gave columns.
    seeded: Option<u64>,
    rng: Rng,
}

impl<'a> PackingLp<'a> {
    pub fn new(problem: &'a Problem<'a>, pieces: &'a Pieces, seed: u64) -> Self {
        let pool = Pool::new(pieces);
        // In place of packings, the outline has one column for each piece, which the rows of the
        // pool hold down.
        let mut program = pieces.program(&pieces.needs());
        let columns = (program.columns()..).take(pieces.len()).map(Some).collect();
        program.add_columns((0..pieces.len()).map(|piece| Line::column(0.0, vec![(piece, 1.0)])));
        let class_sizes = pieces
            .classes
            .iter()
            .map(|class| class.len() as f64)
            .collect();
        let link_rows: Vec<usize> = (0..pieces.arcs.len()).collect();
        let outline = Relaxation::new(program, columns, class_sizes, &pool, &link_rows);
        Self {
            problem,
            pieces,
            pool,
            outline,
            outline_prices: None,
            master: Master::new(pieces, seed),
            seeded: None,
            rng: Rng::with_seed(seed),
        }
    }

    /// Adds cutting planes until they stop paying.
    pub fn add_cuts(&mut self, exchange: &dyn Exchange, pace: Pace) {
        let mut values = Vec::new();
        while self.outline.solve(pace).is_ok() {
            let value = self.outline.program.objective();
            let prices = self.pieces.prices(&self.outline.program);
            let one_leaf = vec![Node::Leaf(self.outline.row_prices())];
            let trees = vec![one_leaf; self.pieces.classes.len()];
            exchange.prove(value, &|| self.certificate(&prices, &trees));
            self.outline_prices = Some(prices);

            values.push(value);
            let least_gain = STALL_SHARE * value + STALL_AMOUNT;
            let has_stalled = rounds_ago(&values, STALL_ROUNDS)
                .is_some_and(|earlier| value - earlier < least_gain);
            if has_stalled || !self.outline.tighten(&mut self.pool, &mut self.rng, pace) {
                return;
            }
        }
    }

    /// Takes over the packings that a diver uses.
    pub fn adopt(&mut self, diver: &Diver) {
        for class in 0..self.pieces.classes.len() {
            self.master.add(class, diver.used(class).cloned());
        }
    }

    /// Generates columns until no more are found, or none could matter. Returns the master's value,
    /// which is an upper limit on the LP's.
    pub fn generate(&mut self, exchange: &dyn Exchange, pace: Pace) -> Result<f64, Stopped> {
        if self.master.centre.is_none() {
            self.master.centre.clone_from(&self.outline_prices);
        }
        loop {
            if let Some(best) = exchange.incumbent()
                && self.seeded.is_none_or(|seeded| best.value < seeded)
            {
                self.master.add_plan(self.problem, &best.assignment);
                self.seeded = Some(best.value);
            }
            self.master.solve(pace)?;
            let value = self.master.program.objective();
            if value <= exchange.known_bound() + TOLERANCE {
                return Ok(value);
            }
            let searches = self.master.searches_per_round();
            if self.master.add_columns(searches, pace)? == 0
                && self.master.add_columns(2 * searches, pace)? == 0
            {
                return Ok(value);
            }
        }
    }

    /// Tries to prove, with at most `leaves` in all, that the LP is worth at least `goal` at the
    /// master's prices.
    pub fn certify(
        &mut self,
        goal: f64,
        mut leaves: usize,
        exchange: &dyn Exchange,
        pace: Pace,
    ) -> Certified {
        let pieces = self.pieces;
        let prices = pieces.prices(&self.master.program);
        let known_worths = self.master.dearest_known();
        let known_total: f64 = pieces
            .classes
            .iter()
            .zip(&known_worths)
            .map(|(class, worth)| class.len() as f64 * worth)
            .sum();
        // What each wavelength may be worth beyond its dearest known packing, with the goal still
        // met.
        let leeway = (pieces.revenue(&prices) - known_total - goal) / pieces.wavelengths() as f64;
        if leeway <= 0.0 {
            return Certified::GaveUp;
        }
        let mut trees = Vec::new();
        for (class, known_worth) in known_worths.into_iter().enumerate() {
            let mut brancher = Brancher::new(
                pieces,
                class,
                &prices,
                known_worth + leeway,
                &self.pool,
                &self.outline.rows(),
            );
            brancher.tighten_root(&mut self.pool, pace);
            match brancher.prove(&mut leaves, pace) {
                Ok(tree) => trees.push(tree),
                Err(Unproved::Beaten(packing)) => {
                    self.master.add(class, [packing]);
                    return Certified::NewColumn;
                }
                Err(Unproved::GaveUp) => return Certified::GaveUp,
            }
        }
        exchange.prove(goal, &|| self.certificate(&prices, &trees));
        Certified::Proved
    }

    fn certificate(&self, prices: &[f64], trees: &[Vec<Node>]) -> Certificate {
        proof::certificate(
            self.problem.instance,
            self.pieces,
            &self.pool,
            prices,
            trees,
        )
    }
}

/// The value so many rounds before the last, if there were that many.
fn rounds_ago(values: &[f64], rounds: usize) -> Option<f64> {
    values.iter().rev().nth(rounds).copied()
}
