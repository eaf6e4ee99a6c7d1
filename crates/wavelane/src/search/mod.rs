//! Finding plans: a greedy completion, a weighting local search, and a last pass that shortens routes.

mod fan;
mod index_set;
pub(crate) mod kernel;
mod layout;
mod moves;
mod reroute;
mod shorten;
mod slots;
mod split;
mod tolls;
mod walk;

pub(crate) use fan::MOST_DISTANCES;
pub(crate) use shorten::shorten;
pub(crate) use split::by_regions;
pub(crate) use walk::Walk;

use crate::model::Objective;
use crate::problem::{Assignment, Problem, Supply};
use kernel::FORBIDDEN;
use layout::Layout;
use moves::Mover;

/// Keeps what fits of `start` and adds the rest greedily, overloading nothing. `None` if some path finds no place
/// where the objective needs one.
pub(crate) fn complete(
    problem: &Problem,
    supply: &Supply,
    start: Option<&Assignment>,
    stop: &dyn Fn() -> bool,
) -> Option<Assignment> {
    let mut layout = Layout::new(problem, supply, &[], FORBIDDEN);
    start.into_iter().for_each(|start| layout.adopt(start, Layout::allows));
    let mut mover = Mover::new(layout, 0, true, 1);
    mover.fill(stop);
    (problem.objective == Objective::Blocking || mover.layout.left_out.len() == 0).then(|| mover.layout.assignment())
}
