//! Routes for demands: cheapest paths within limits, disjoint pairs, and the reason when there is none.

mod diagnose;
mod pairs;
mod paths;

pub(crate) use diagnose::why_unroutable;
pub(crate) use paths::Router;

use crate::model::{Demand, Hop};

/// A working path and, if the demand is protected, its backup.
pub(crate) type Routes = Vec<Vec<Hop>>;

/// What a hop costs; `None` where it may not be used.
pub(crate) type Cost<'a> = &'a dyn Fn(Hop) -> Option<u64>;

/// Why no routes were found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Miss {
    /// There are none.
    Impossible,
    /// The search for a pair that avoids risks or meets limits gave up.
    GaveUp,
}

impl Router<'_> {
    /// Cheap routes for one copy of `demand`. They are the cheapest unless risks or limits rule out the cheapest
    /// disjoint pair; then up to `effort` partial routes are tried.
    pub fn serve(&mut self, demand: &Demand, cost: Cost, effort: u64) -> Result<Routes, Miss> {
        if demand.width() == 1 {
            return self.cheapest(demand, cost, u64::MAX).map(|path| vec![path]).ok_or(Miss::Impossible);
        }
        self.pair(demand, cost, effort)
    }
}
