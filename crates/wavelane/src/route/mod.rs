//! Routes for demands: cheapest paths within limits, disjoint pairs, and the proof and the reason when there is none.

mod cases;
mod diagnose;
mod pairs;
mod paths;

pub(crate) use diagnose::why_unroutable;
pub(crate) use paths::Router;

use crate::model::{Case, Demand, Hop};

/// The searches for a protected pair that a move of a local search can afford.
const QUICK_EFFORT: u64 = 30;

/// A working path and, if the demand is protected, its backup.
pub(crate) type Routes = Vec<Vec<Hop>>;

/// What a hop costs; `None` where it may not be used.
pub(crate) type Cost<'a> = &'a dyn Fn(Hop) -> Option<u64>;

/// Why no routes were found.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Miss {
    /// There are none, by this tree of cases.
    Impossible(Vec<Case>),
    /// The search for a pair that avoids risks or meets limits ran out of effort, or was stopped.
    GaveUp,
    /// One search was past its limit, which more effort does not change.
    TooLarge,
}

impl Router<'_> {
    /// Cheap routes for one copy of `demand`. They are the cheapest unless risks or limits rule out the cheapest
    /// disjoint pair; then up to `effort` searches are made.
    pub fn serve(&mut self, demand: &Demand, cost: Cost, effort: u64, stop: &dyn Fn() -> bool) -> Result<Routes, Miss> {
        if demand.width() == 1 {
            self.explore(demand, Some(demand.to), cost, u64::MAX);
            return self.explored_route(demand);
        }
        cases::find_pair(self, demand, cost, effort, stop)
    }

    /// [`Router::serve`], where it does not matter why there are no routes.
    pub fn serve_quickly(&mut self, demand: &Demand, cost: Cost) -> Option<Routes> {
        self.serve(demand, cost, QUICK_EFFORT, &|| false).ok()
    }

    /// The route for an unprotected demand that the last exploration found.
    pub fn explored_route(&self, demand: &Demand) -> Result<Routes, Miss> {
        match self.route_to(demand.to) {
            Some(route) => Ok(vec![route]),
            None if self.gave_up => Err(Miss::TooLarge),
            None => Err(Miss::Impossible(vec![Case::First])),
        }
    }
}
