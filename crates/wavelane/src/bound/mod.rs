//! Lower bounds. Each comes with a certificate that `verify` can check.

pub(crate) mod blocking;
pub(crate) mod flow;
mod link_graph;
mod odd_cut;
pub(crate) mod packing;
mod report;
pub(crate) mod stars;

pub use report::{Bounds, NodeBound, Timings, bounds};
pub(crate) use stars::{Site, Turns};

/// Told of each piece of work done, in about nanoseconds, and answers whether to go on. With one thread it also
/// runs the search for as long, so that a run depends on work and never on the clock.
pub(crate) type Pace<'a> = &'a mut dyn FnMut(u64) -> bool;
