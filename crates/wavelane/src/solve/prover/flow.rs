//! The three uses of the flow LP, whose bounds hold however the demands are routed.

use super::level::Level;
use super::routing;
use crate::bound::Exchange;
use crate::bound::Obstacle;
use crate::bound::flow::{FlowLp, Payment, explain_overload};
use crate::budget::{Pace, within};
use crate::solve::effort;
use crate::solve::run::Run;

/// While there is no plan, tries to show that there is none.
pub(super) fn refute_overload(run: &Run, pace: Pace) {
    let Run {
        problem,
        board,
        supply,
        ..
    } = run;
    let has_plan = || board.value().is_some();
    if has_plan() {
        return;
    }
    // It does not stop at the first prices that overload, since those that have converged name the
    // cut best.
    let mut flow = FlowLp::new(problem);
    if let Some(payment) = flow.solve(supply, 0.0, &|_| has_plan(), pace)
        && payment.overloads(supply)
    {
        let reason = explain_overload(problem, supply, &payment.prices);
        board.refute(Obstacle::new(reason, payment.overload_certificate(problem)));
    }
}

/// Puts the bound of each round on the board, so that a run that is stopped keeps it.
pub(super) fn bound_blocking(run: &Run, pace: Pace) {
    let level = Level::how_many(run);
    let record = |payment: &Payment| {
        level.prove(payment.blocked(&run.supply), &|| {
            payment.blocking_certificate(run.problem)
        });
    };
    let record_and_go_on = |payment: &Payment| {
        record(payment);
        false
    };
    let mut flow = FlowLp::new(run.problem);
    if let Some(best) = flow.solve(&run.supply, level.known_bound(), &record_and_go_on, pace) {
        record(best);
    }
}

/// Raises the bound past the spectra that no routing fits into: most of them at once, and the last
/// ones exactly.
pub(super) fn rule_out_spectra(run: &Run, pace: Pace) {
    let Run {
        problem,
        board,
        widest,
        ..
    } = run;
    let most = if routing::is_suited(run) {
        effort::FLOW_BEFORE_ROUTING
    } else {
        u64::MAX
    };
    let pace: Pace = &mut within(most, pace);
    let mut flow = FlowLp::new(problem);
    let roomy = problem.supply(board.value().map_or(*widest, |value| value as usize));
    if let Some(payment) = flow.approach(&roomy, pace) {
        rule_out_overloaded(run, payment);
    }

    let mut limited_pace = within(effort::FLOW_SIMPLEX, pace);
    while !board.is_done() {
        let bound = board.bound();
        let supply = problem.supply(bound as usize);
        let overloads = |payment: &Payment| payment.overloads(&supply);
        if let Some(payment) = flow.solve(&supply, 0.0, &overloads, &mut limited_pace) {
            rule_out_overloaded(run, payment);
        }
        if board.bound() == bound {
            return;
        }
    }
}

/// Raises the bound past every spectrum that these prices overload.
fn rule_out_overloaded(run: &Run, payment: &Payment) {
    let Run {
        problem,
        board,
        widest,
        ..
    } = run;
    let bound = board.bound() as usize;
    let mut too_few = bound - 1;
    let mut enough = board.value().map_or(widest + 1, |value| value as usize);
    while too_few + 1 < enough {
        // A supply takes time in proportion to its spectrum, so no step more than doubles it.
        let middle = (too_few + enough).div_ceil(2).min(2 * too_few + 1);
        if payment.overloads(&problem.supply(middle)) {
            too_few = middle;
        } else {
            enough = middle;
        }
    }
    if too_few >= bound {
        let supply = problem.supply(too_few);
        Level::does_all_fit(run, &supply).record(payment.overload_certificate(problem));
    }
}
