//! Branch and price over slots, for networks whose wavelengths differ: by what is in service, or by
//! tuning ranges.
//!
//! The LP gives each path a mix of *ways*, and no slot more users than it has fibers. Ways are
//! generated as their prices call for them, and a path in service enters the LP only once another
//! wants its slots. So a few new circuits make a small LP, however large the network. The LP's
//! duals are prices on slots, which prove its value. Cliques of paths tighten it, and get prices too.
//!
//! Where the LP still falls short, a tree of cases closes the gap. Each round rules out one value: it ends
//! in a plan of that value, or in a tree that is the certificate of the next. The trees may be
//! exponentially large, so every step reports its work and can be stopped.

mod branching;
mod cliques;
mod master;
mod openings;
mod pricing;
mod proof;
mod ways;

use fastrand::Rng;

pub(crate) use proof::{of_diverse_group, of_empty_leaf};

use super::Exchange;
use crate::budget::{Pace, Stopped};
use crate::problem::{Problem, Profiles, Supply};
use branching::{Assumptions, Split};
use cliques::CliqueFinder;
use master::Master;
use pricing::{Pricer, Prices};
use proof::Writer;

/// The price of one move, converter or blocked path. It is a multiple of every number up to 16, so
/// that the usual fractions are exact.
const UNIT: u64 = 720_720;
/// The most prices in a certificate, which keeps it to a few megabytes.
const MOST_PRICES: usize = 600_000;
/// The rounds of cliques before any split, and in each case of the tree.
const MOST_ROUNDS_OF_CLIQUES: usize = 40;
const ROUNDS_OF_CLIQUES_IN_A_CASE: usize = 3;
/// The deepest that cases are nested, which keeps the recursion well inside a thread's stack.
const DEEPEST: usize = 1_000;

/// What the LP says of one case.
enum Outcome {
    /// These prices prove the value that was asked for.
    Closed(Prices),
    /// The LP is solved and lies below that. Its prices prove only this much.
    Open { proved: u64, prices: Prices },
}

/// Why a tree was not finished.
enum Unfinished {
    /// A case had one way for every path, and that was offered as a plan.
    Offered,
    TooLarge,
    Stopped,
}

impl From<Stopped> for Unfinished {
    fn from(_: Stopped) -> Self {
        Self::Stopped
    }
}

pub(crate) struct SlotLp<'a> {
    problem: &'a Problem<'a>,
    profiles: &'a Profiles<'a>,
    master: Master<'a>,
    pricer: Pricer<'a>,
    cliques: CliqueFinder<'a>,
    assumed: Assumptions,
    /// A value that no plan has, so that proving it rules out every plan.
    beyond: u64,
    rng: Rng,
}

impl<'a> SlotLp<'a> {
    /// No plan has a value above `most_possible`.
    pub fn new(
        problem: &'a Problem<'a>,
        profiles: &'a Profiles<'a>,
        supply: &'a Supply,
        most_possible: u64,
        seed: u64,
    ) -> Self {
        let beyond = most_possible + 1;
        Self {
            problem,
            profiles,
            master: Master::new(problem, profiles, supply, beyond),
            pricer: Pricer::new(problem, profiles, supply, seed),
            cliques: CliqueFinder::new(problem.instance, profiles, supply),
            assumed: Assumptions::default(),
            beyond,
            rng: Rng::with_seed(seed),
        }
    }

    /// Raises the bound and offers plans, until the two meet or it can do no more.
    pub fn settle(&mut self, exchange: &dyn Exchange, pace: Pace) -> Result<(), Stopped> {
        if let Some(best) = exchange.incumbent() {
            self.master.add_plan(&best.assignment);
        }
        self.root(exchange, pace)?;
        loop {
            self.dive(exchange, pace)?;
            let before = self.to_beat(exchange);
            let known = exchange.known_bound() as u64;
            if known >= before {
                return Ok(());
            }
            // Without a plan, the question is whether there is any.
            let goal = if before == self.beyond {
                before
            } else {
                known + 1
            };
            let mut writer = Writer::new(self.problem.instance);
            match self.close(goal, &mut writer, exchange, pace) {
                Ok(()) => exchange.prove(goal as f64, &|| writer.certificate(goal)),
                Err(Unfinished::Stopped) => return Err(Stopped),
                Err(Unfinished::Offered | Unfinished::TooLarge) => {}
            }
            pace(0)?;
            if exchange.known_bound() as u64 == known && self.to_beat(exchange) == before {
                return Ok(());
            }
        }
    }

    fn to_beat(&self, exchange: &dyn Exchange) -> u64 {
        exchange.incumbent().map_or(self.beyond, |best| best.value)
    }

    /// Proves what the LP does without any cases, after each round of cliques.
    fn root(&mut self, exchange: &dyn Exchange, pace: Pace) -> Result<(), Stopped> {
        for _ in 0..MOST_ROUNDS_OF_CLIQUES {
            let goal = self.to_beat(exchange);
            let (proved, prices) = match self.solve(goal, pace)? {
                Outcome::Closed(prices) => (goal, prices),
                Outcome::Open { proved, prices } => (proved, prices),
            };
            exchange.prove(proved as f64, &|| {
                let mut writer = Writer::new(self.problem.instance);
                writer.leaf(&prices, self.profiles);
                writer.certificate(proved)
            });
            pace(0)?;
            if proved == goal || !self.add_cliques() {
                break;
            }
        }
        Ok(())
    }

    /// Says whether the solution overloads any.
    fn add_cliques(&mut self) -> bool {
        let overloaded = self.cliques.overloaded(&self.master.mix());
        self.master.add_cliques(overloaded)
    }

    /// [`SlotLp::solve`], with a few rounds of cliques.
    fn solve_with_cliques(&mut self, goal: u64, pace: Pace) -> Result<Outcome, Stopped> {
        for _ in 0..ROUNDS_OF_CLIQUES_IN_A_CASE {
            let outcome = self.solve(goal, pace)?;
            if matches!(outcome, Outcome::Closed(_)) || !self.add_cliques() {
                return Ok(outcome);
            }
        }
        self.solve(goal, pace)
    }

    /// Generates ways for the present case, until its prices prove `goal` or no way pays.
    fn solve(&mut self, goal: u64, pace: Pace) -> Result<Outcome, Stopped> {
        self.master.restrict(&self.assumed);
        loop {
            self.master.optimise(pace)?;
            let prices = self.master.prices();
            let round = self
                .pricer
                .pay(&self.master, &prices, &self.assumed, pace)?;
            if round.proved >= goal {
                return Ok(Outcome::Closed(prices));
            }
            if !self.master.add(round.ways) {
                return Ok(Outcome::Open {
                    proved: round.proved,
                    prices,
                });
            }
        }
    }

    /// Takes the likelier side of one split after the other, for a better plan.
    fn dive(&mut self, exchange: &dyn Exchange, pace: Pace) -> Result<(), Stopped> {
        let goal = self.to_beat(exchange);
        let mut depth = 0;
        let ended = loop {
            match self.solve(goal, pace) {
                Ok(Outcome::Open { .. }) => {}
                other => break other.map(|_| ()),
            }
            let Some(split) = self.next_split() else {
                exchange.offer(&self.master.assignment());
                break Ok(());
            };
            let [likelier, _] = split.sides(self.pricer.router());
            self.assumed.push(likelier);
            depth += 1;
        };
        for _ in 0..depth {
            self.assumed.pop();
        }
        ended
    }

    /// Shows that no plan of the present case has a value below `goal`, and writes that down.
    fn close(
        &mut self,
        goal: u64,
        writer: &mut Writer,
        exchange: &dyn Exchange,
        pace: Pace,
    ) -> Result<(), Unfinished> {
        if let Outcome::Closed(prices) = self.solve_with_cliques(goal, pace)? {
            writer.leaf(&prices, self.profiles);
            return Ok(());
        }
        let Some(split) = self.next_split() else {
            exchange.offer(&self.master.assignment());
            return Err(Unfinished::Offered);
        };
        if writer.size() > MOST_PRICES || self.assumed.depth() == DEEPEST {
            return Err(Unfinished::TooLarge);
        }
        writer.split(&split, self.profiles, self.pricer.router());
        for side in split.sides(self.pricer.router()) {
            self.assumed.push(side);
            let closed = self.close(goal, writer, exchange, pace);
            self.assumed.pop();
            closed?;
        }
        Ok(())
    }

    /// `None` if the LP's solution gives each path one way, and those keep every rule on routes.
    fn next_split(&mut self) -> Option<Split> {
        branching::choose(
            self.profiles,
            &self.master.mix(),
            &self.assumed,
            self.pricer.router(),
            &mut self.rng,
        )
    }
}
