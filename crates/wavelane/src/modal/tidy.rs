//! The last touches to a plan with modes. Each job in turn takes a cheaper mode, a shorter route or a
//! lower block, where one is free and the value is no worse for it.

use super::draft::Draft;
use super::layout::Layout;
use super::lighting::Lighting;
use super::orders::Orders;
use super::placing::Taste;
use crate::budget::Stop;

/// How often each job is placed again.
const ROUNDS: usize = 3;

/// `None` if the blocks of the plan find no banks, or on `stop` before anything is done.
pub(crate) fn tidy(
    orders: &Orders,
    plan: &Lighting,
    wavelengths: usize,
    stop: Stop,
) -> Option<Lighting> {
    let mut draft = Draft::new(orders, wavelengths, 0, stop).ok()?;
    draft.take_up(Layout::of_plan(orders, wavelengths, plan));
    if draft.left_out().iter().any(|&job| plan.jobs[job].is_some()) {
        return None;
    }
    draft.fill(stop);
    for _ in 0..ROUNDS {
        let lowest = |job: usize| Some((draft.layout.placement(job)?[0].spots[0].first, job));
        let mut jobs: Vec<_> = (0..orders.jobs.len()).filter_map(lowest).collect();
        jobs.sort_unstable();
        for (_, job) in jobs.into_iter().take_while(|_| !stop()) {
            place_again(orders, &mut draft, job);
        }
    }
    draft.fill(stop);
    Some(draft.layout.plan())
}

fn place_again(orders: &Orders, draft: &mut Draft, job: usize) {
    let Some(before) = draft.layout.placement(job).cloned() else {
        return;
    };
    let paid = draft.pays(job);
    if draft.remove(job) > 0.0 {
        draft.pool.look_for_room(&draft.layout, job, &mut draft.rng);
    }
    let routes: Vec<_> = before.iter().map(|placed| placed.route.clone()).collect();
    draft
        .pool
        .add(orders.jobs[job].order, &routes, &mut draft.rng);
    let value = |placement| orders.value_of_job(job, placement);
    let is_no_worse = draft.place(job, f64::INFINITY, Taste::Lowest)
        && draft.pays(job) <= paid
        && value(draft.layout.placement(job)) <= value(Some(&before));
    if is_no_worse {
        draft.keep();
    } else {
        draft.undo();
    }
}
