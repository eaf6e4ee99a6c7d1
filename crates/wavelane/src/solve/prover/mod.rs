//! The work on the bound once counting leaves a gap: each method that the objective lists, in turn.

mod diverse;
mod dives;
mod flow;
mod homeless;
mod level;
mod packing;
mod routing;
mod slots;

pub(super) use packing::dive_over_routes;

use super::run::Run;
use super::trial::{Outcome, first_plan};
use crate::bound::Obstacle;
use crate::budget::Pace;
use crate::model::Objective;
use crate::objective::Proof;

/// The question whether any retuning exists gets one part in so many of the time.
const PARTS_FOR_THAWING: u32 = 3;

/// Raises the bound for as long as it has means to.
pub(super) fn prove(run: &Run, seed: u64, pace: Pace) {
    let problem = run.problem;
    // With a wavelength for each path, only a want of routes can cost a converter or a blocked
    // path, and counting has found that.
    let has_wavelengths_to_spare = run.supply.wavelengths() < problem.instance.wavelengths as usize;
    if has_wavelengths_to_spare && !problem.allowed.widening {
        return;
    }
    homeless::look_for(run);
    // For given routes that are not tied, the flow LP knows no more than the loads of the links.
    let flow_can_help = problem.has_routes_to_choose() || !problem.ties.is_empty();
    for proof in &in_order(run) {
        match proof {
            Proof::FlowOverload
            | Proof::FlowBlocking
            | Proof::FlowSpectra
            | Proof::Routing
            | Proof::RoutingSpectra
                if !flow_can_help => {}
            Proof::DiverseGroups => diverse::bound_blocking(run),
            Proof::FlowOverload => flow::refute_overload(run, pace),
            Proof::FlowBlocking => flow::bound_blocking(run, pace),
            Proof::FlowSpectra => flow::rule_out_spectra(run, pace),
            Proof::Routing => routing::bound_value(run, seed, pace),
            Proof::RoutingSpectra => routing::rule_out_spectra(run, seed, pace),
            Proof::Thawed(objective) => refute_thawed(run, *objective),
            Proof::Slots => slots::bound_value(run, seed, pace),
            Proof::SlotSpectra => slots::rule_out_spectra(run, seed, pace),
            Proof::Packing => packing::bound_value(run, seed, pace),
            Proof::PackingSpectra => packing::rule_out_spectra(run, seed, pace),
        }
    }
}

/// The objective's proofs. The routing LP gives the clearer reasons, but the slot LP is far quicker
/// on the few paths that it takes.
fn in_order(run: &Run) -> Vec<Proof> {
    let mut proofs = run.definition.proofs().to_vec();
    let routing = proofs.iter().position(|own| matches!(own, Proof::Routing));
    let slots = proofs.iter().position(|own| matches!(own, Proof::Slots));
    if let (Some(routing), Some(slots)) = (routing, slots)
        && !run.board.budget.wants_reasons
    {
        proofs.swap(routing, slots);
    }
    proofs
}

/// While there is no plan, tries to show that there is none even if moves cost nothing.
fn refute_thawed(run: &Run, objective: Objective) {
    let board = &run.board;
    let stop =
        || board.is_done() || board.value().is_some() || board.budget.part_is_up(PARTS_FOR_THAWING);
    if stop() {
        return;
    }
    let thawed = run.problem.instance.thawed();
    if let Outcome::HasNone(obstacle) = first_plan(&thawed, objective, board.budget.memory, &stop) {
        board.refute(Obstacle::unexplained(*obstacle.certificate));
    }
}
