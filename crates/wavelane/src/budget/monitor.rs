//! How the caller watches a run, and ends it early.

use std::time::Duration;

use crate::model::Refutation;

/// The state of a run when its plan or its bound has just improved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The value of the best plan, if there is one.
    pub value: Option<u64>,
    /// The best bound.
    pub bound: u64,
    /// The time since the run began.
    pub elapsed: Duration,
}

impl Progress {
    /// A point of a history that was kept elsewhere.
    pub fn new(value: Option<u64>, bound: u64, elapsed: Duration) -> Self {
        Self {
            value,
            bound,
            elapsed,
        }
    }
}

/// Watches a run and can end it. Its methods are called from any of the run's threads, and should
/// be quick.
pub trait Monitor: Sync {
    /// The search begins, or the plan or the bound has improved.
    fn progress(&self, _progress: &Progress) {}

    /// Whether to stop now, with the best plan so far.
    fn cancelled(&self) -> bool {
        false
    }

    /// No plan exists, and this is the proof. It comes just before every
    /// [`SolveError::Infeasible`](crate::SolveError::Infeasible).
    fn refuted(&self, _refutation: &Refutation) {}
}

impl Monitor for () {}
