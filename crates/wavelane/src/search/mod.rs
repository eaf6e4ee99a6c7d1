//! Finding plans: a greedy completion, a weighting local search, and last passes that shorten
//! routes and tidy the spectrum.
//!
//! The search is blind to objectives. It sees only priced choices: a full slot, a converter, a hop
//! of a chosen route, being left out, and being away from home. From the bottom up, `kernel` and `fan` find the cheapest
//! place for one path, `layout` holds where all paths lie, `moves` picks the best move among some
//! of them, and `walk` decides which to look at.

mod adopt;
mod bars;
mod fan;
mod fill;
mod index_set;
pub(crate) mod kernel;
mod layout;
mod moves;
mod ranges;
mod regions;
mod reroute;
mod shorten;
mod shortlists;
mod skyline;
mod slots;
mod temper;
mod tidy;
mod tolls;
mod twins;
mod walk;
mod windows;

pub(crate) use fan::MOST_DISTANCES;
pub(crate) use regions::{Patched, Regions};
pub(crate) use shorten::shorten;
pub(crate) use skyline::Skyline;
pub(crate) use tidy::tidy;
pub(crate) use walk::{Aim, Walk};

use crate::budget::Stop;
use crate::problem::{Assignment, Problem, Supply};
use layout::Layout;
use moves::{Escape, Mover};

/// Keeps what fits of `start`, or else what is in service, and adds the rest by first fit, overloading nothing. Paths that find
/// no place, or are not reached before `stop`, are left out; `None` if that is not allowed.
pub(crate) fn complete(
    problem: &Problem,
    supply: &Supply,
    start: Option<&Assignment>,
    stop: Stop,
) -> Option<Assignment> {
    let mut layout = Layout::strict(problem, supply);
    match start {
        Some(start) => layout.adopt_what_fits(start),
        None => layout.adopt_homes(),
    }
    let mut mover = Mover::first_fit(layout);
    let is_whole = mover.fill(stop).is_ok() && mover.layout.left_out.is_empty();
    // Two paths of one copy that share an arc are each let in by themselves.
    let fits = mover.layout.slots.overloaded.is_empty();
    (fits && (is_whole || problem.allowed.blocking)).then(|| mover.layout.assignment())
}

/// Those of the `suspects` that find no place even where all other paths of the problem are gone.
pub(crate) fn homeless(
    problem: &Problem,
    supply: &Supply,
    suspects: impl Iterator<Item = usize>,
    stop: Stop,
) -> Vec<usize> {
    let mut mover = Mover::first_fit(Layout::strict(problem, supply));
    let has_no_place = |&path: &usize| {
        let mut best = None;
        mover.consider(path, Escape::Nothing, &mut best);
        best.is_none()
    };
    let in_time = suspects.take_while(|_| !stop());
    in_time.filter(has_no_place).collect()
}
