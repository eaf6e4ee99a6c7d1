//! Checks a proof from a SAT solver, against a formula that is derived here from the instance
//! alone.
//!
//! Every plan that meets the aim gives a solution of the formula, so a formula without one rules
//! those plans out. The formula is part of the file format: `docs/proofs.md` defines each variable
//! and clause, in their order.

mod choices;
mod counting;
mod diverse;
mod fixed;
mod flexible;
mod lrat;
mod modes;
mod routes;

pub(crate) use choices::{Owner, RouteKey};
pub(crate) use counting::{Clauses, TRUE};
pub(crate) use fixed::{Counts, Stretch};
pub(crate) use flexible::PathVariables;

use super::{Counting, Open};
use crate::model::{SatProof, limits};

/// The plans that a formula describes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Those that carry every lightpath.
    CarryAll,
    /// Those whose free paths have at most so many converters or, without conversion, so many
    /// blocked paths or moves; or that cost at most so much more than the evident bound.
    AtMost(u64),
}

/// A formula, and what its variables mean.
pub(crate) struct Encoding {
    pub clauses: Clauses,
    pub variables: i32,
    pub legend: Legend,
}

pub(crate) enum Legend {
    /// On a fixed grid, copies are counted.
    Fixed(Counts),
    /// On a flexible one, each path has variables of its own.
    Flexible(Vec<PathVariables>),
}

impl Encoding {
    pub fn new(open: &Open, aim: Aim, most_clauses: usize) -> Result<Self, String> {
        let (formula, legend) = if open.is_flexible {
            let (formula, paths) = flexible::encode(open, aim, most_clauses)?;
            (formula, Legend::Flexible(paths))
        } else if open.counting == Counting::Moves {
            return Err("the formula for a fixed grid counts no moves".into());
        } else {
            let (formula, counts) = Counts::encode(open, aim, most_clauses)?;
            (formula, Legend::Fixed(counts))
        };
        Ok(Self {
            clauses: formula.clauses,
            variables: formula.variables,
            legend,
        })
    }
}

pub(super) fn check(open: &Open, aim: Aim, proof: &SatProof) -> Result<(), String> {
    let encoding = Encoding::new(open, aim, limits::CLAUSES)?;
    lrat::check(
        encoding.clauses,
        encoding.variables,
        &proof.steps,
        open.allowance,
    )
}
