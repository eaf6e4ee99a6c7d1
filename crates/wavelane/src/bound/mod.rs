//! Lower bounds, and proofs that no plan exists. Each comes with a certificate that `verify` can
//! check.

pub(crate) mod blocking;
mod census;
pub(crate) mod flow;
mod link_graph;
pub(crate) mod obstacle;
pub(crate) mod packing;
mod parity;
pub(crate) mod routing;
pub(crate) mod slots;
pub(crate) mod stars;

use wavelane_lp::{Program, Simplex};

pub(crate) use link_graph::Findings;
pub(crate) use obstacle::Obstacle;
pub(crate) use stars::{Site, Turns};

use crate::budget::{Pace, Stopped};
use crate::model::Certificate;
use crate::problem::{Assignment, Incumbent};

/// No plan has a lower value.
pub(crate) struct Bound {
    pub value: u64,
    pub certificate: Certificate,
}

/// What an LP exchanges with the rest of a run. Values leave out what the pinned copies cost.
pub(crate) trait Exchange {
    /// A proved lower bound on the LP's value, with the means to make its certificate.
    fn prove(&self, value: f64, certificate: &dyn Fn() -> Certificate);
    /// The LP's value is of no interest up to here.
    fn known_bound(&self) -> f64;
    /// The best plan known.
    fn incumbent(&self) -> Option<Incumbent>;
    /// Offers a plan that may need completing.
    fn offer(&self, plan: &Assignment);
}

/// Solves an LP to its optimum. Numerical trouble in Clp counts as being stopped.
pub(crate) fn optimise(program: &mut Program, method: Simplex, pace: Pace) -> Result<(), Stopped> {
    let is_optimal = program.solve(method, &mut |work| pace(work).is_ok());
    if is_optimal { Ok(()) } else { Err(Stopped) }
}
