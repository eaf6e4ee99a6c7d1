//! What a solution of the routing LP tells the search about good plans.

use super::Assignment;
use crate::model::Hop;

pub(crate) struct Guide {
    /// The solution, rounded. It overloads no arc, and leaves out what did not fit.
    pub start: Assignment,
    /// One for each request.
    pub shortlists: Vec<Shortlist>,
}

/// How the LP serves one request.
#[derive(Clone, Default)]
pub(crate) struct Shortlist {
    /// Each has a route for each path of a copy. There are none if the LP leaves the request out.
    pub ways: Vec<Vec<Favourite>>,
    /// What a copy is worth beyond the price of its routes, in blocked paths of width 1. The best plans carry
    /// all copies that have a surplus.
    pub surplus: f64,
}

#[derive(Clone, PartialEq)]
pub(crate) struct Favourite {
    pub route: Vec<Hop>,
    /// The wavelengths that the LP does not give it.
    pub shunned: Vec<u16>,
}
