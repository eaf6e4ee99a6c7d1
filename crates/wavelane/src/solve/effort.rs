//! How much work and time the steps of a run get. Work is counted in about nanoseconds, as `budget`
//! explains.
//!
//! Most amounts are a fixed part, which lets small instances finish, and some *passes* over the
//! problem, which let large ones. They decide only how soon an answer comes, never whether it is
//! right. Change one with the benchmarks side by side.

use std::time::Duration;

use crate::model::{Demand, Instance};
use crate::problem::Problem;

const MILLISECOND: u64 = 1_000_000;

/// A pass is about the work of placing everything once: so much for each hop, and to set up.
const PASS_PER_HOP: u64 = 60;
const PASS_SETUP: u64 = 10_000;
/// A wide hop takes so much more for each slot past its first.
const PASS_PER_FURTHER_SLOT: u64 = 25;
/// Choosing the route of a path costs as much as placing so many hops.
const HOPS_PER_CHOSEN_ROUTE: u64 = 30;

pub(super) fn pass(problem: &Problem) -> u64 {
    let hops = problem.hop_count() + HOPS_PER_CHOSEN_ROUTE * problem.unrouted_paths() as u64;
    let per_hop = PASS_PER_HOP + PASS_PER_FURTHER_SLOT * u64::from(problem.usual_width() - 1);
    PASS_SETUP + per_hop * hops
}

/// The search before any other thread or LP starts. It is a little more than the direct walk's head
/// start, so that an instance whose bound can be met pays for neither.
pub(super) fn before_threads(pass: u64) -> u64 {
    15 * MILLISECOND + 12 * pass
}

/// The work that the direct walk may have done, once the descending one has done `descent`. After
/// its head start it gets a quarter as much, and in long runs only a thirty-second: a bound that
/// has resisted so long is seldom met.
pub(super) fn for_direct_walk(pass: u64, descent: u64) -> u64 {
    let head_start = 10 * MILLISECOND + 10 * pass;
    let early = descent / 4;
    let late = 20 * head_start + descent / 32;
    head_start + early.min(late)
}

/// The work after which a cut of the spectrum by several wavelengths counts as too deep.
pub(super) fn for_a_deep_cut(pass: u64) -> u64 {
    5 * pass
}

/// The search that seeds the LP of `bounds`. Large instances get no more than middling ones.
pub(super) fn quick_plan(problem: &Problem) -> u64 {
    5 * MILLISECOND + 300 * pass(problem).min(LARGE_PASS)
}

/// Threads split a network between them if each gets so many hops, into so many regions at most.
/// Smaller regions have too much border.
pub(super) const HOPS_PER_REGION: u64 = 200_000;
pub(super) const MOST_REGIONS: usize = 8;

/// From a pass this long, copying a plan costs more than improving it by one.
pub(super) const LARGE_PASS: u64 = 5 * MILLISECOND;
/// From a pass this long, a walk rather takes up the best plan than starts afresh.
pub(super) const VERY_LARGE_PASS: u64 = 20 * MILLISECOND;

/// The work of a search between two looks at the board, and the least that such a burst counts for,
/// so that an idle search uses up its turn too.
pub(super) const BURST: u64 = 300_000;
pub(super) const LEAST_BURST: u64 = 1_000;
/// What a look at the board counts for.
pub(super) const LOOK_AT_BOARD: u64 = 100;

/// The work that a guided walk does with one memory, before it tries the next.
pub(super) fn for_a_memory(pass: u64) -> u64 {
    200 * pass
}

/// A walk that follows a guide, or the stacking of a line, gets so many times the work of the free
/// walks.
pub(super) const SPECIAL_PER_GENERAL: u64 = 7;

/// The work of the flow LP on spectra, where the routing LP comes after it.
pub(super) const FLOW_BEFORE_ROUTING: u64 = 100 * MILLISECOND;
/// The work that the simplex method may spend on the last wavelengths of the flow bound.
pub(super) const FLOW_SIMPLEX: u64 = 8_000 * MILLISECOND;
/// The work of branch and price over slots, where other proofs come after it.
pub(super) const SLOT_LP: u64 = 1_500 * MILLISECOND;
/// The work after which the search that polishes a dive's plan gives up, for a dive of so much work.
pub(super) fn for_polishing(dive: u64) -> u64 {
    (dive / 8).min(1_000 * MILLISECOND)
}

/// A thread that has turned to dives gives them so many times the work of its walks.
pub(super) const DIVING_PER_WALKING: u64 = 32;

/// SAT gets as much work as the dive before it, and at least this.
pub(super) const LEAST_FOR_SAT: u64 = 200 * MILLISECOND;

/// Putting a plan together and checking it, which cannot be cut short.
pub(super) fn time_to_finish(instance: &Instance) -> Duration {
    const PER_PATH: Duration = Duration::from_nanos(1_500);
    PER_PATH * instance.lightpath_count() as u32
}

/// Shortening the routes that were chosen.
pub(super) fn time_to_shorten(instance: &Instance) -> Duration {
    const PER_PATH: Duration = Duration::from_micros(60);
    let paths: usize = instance.demands.iter().map(Demand::paths).sum();
    PER_PATH * paths as u32
}
