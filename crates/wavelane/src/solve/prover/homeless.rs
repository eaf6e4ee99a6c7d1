//! Blocks that are too wide for what is free, however the other new paths lie. A link can have slots
//! to spare and still no room for one, which no count of its channels shows.

use super::level::Level;
use crate::bound::Obstacle;
use crate::bound::slots::of_empty_leaf;
use crate::search::homeless;
use crate::solve::run::Run;
use crate::text::{listed, quoted};
use crate::verify::check_no_plan;

const IDS_NAMED: usize = 5;

/// Counts such paths where they may be blocked. Elsewhere one is enough to rule out every plan.
pub(super) fn look_for(run: &Run) {
    let Run { problem, board, .. } = run;
    let best = board.incumbent();
    if !problem.is_flexible || (best.is_some() && !problem.allowed.blocking) {
        return;
    }
    let is_suspect = |&path: &usize| {
        best.as_ref()
            .is_none_or(|own| own.assignment.path(path).is_left_out())
    };
    let suspects = (0..problem.path_count()).filter(is_suspect);
    let stop = || board.is_done();
    let found = homeless(problem, &problem.supply(run.widest), suspects, &stop);
    if found.is_empty() {
        return;
    }
    let instance = problem.instance;
    if problem.allowed.blocking {
        return Level::how_many(run).record(of_empty_leaf(instance, found.len() as u64));
    }
    // The search may have missed a place, so `verify` decides.
    let too_many = if problem.allowed.widening {
        1
    } else {
        instance.lightpath_count() as u64 + 1
    };
    let certificate = of_empty_leaf(instance, too_many);
    if check_no_plan(instance, run.objective, &certificate, &stop).is_ok() {
        board.refute(Obstacle::new(reason(run, &found), certificate));
    }
}

fn reason(run: &Run, paths: &[usize]) -> String {
    let numbered = run.problem.numbered_paths();
    let own = numbered.filter(|own| paths.binary_search(&own.number).is_ok());
    let mut ids: Vec<String> = own.map(|own| quoted(own.circuit.id)).collect();
    ids.dedup();
    format!(
        "no route has a free block that is wide enough for {}, even without the other new \
         lightpaths. Add fibers, or plan with --objective blocking",
        listed(ids, IDS_NAMED)
    )
}
