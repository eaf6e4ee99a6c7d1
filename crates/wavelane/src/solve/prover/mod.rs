//! The work on the bound once counting leaves a gap: each method that the objective lists, in turn.

mod flow;
mod level;
mod packing;

use super::run::Run;
use crate::budget::Pace;
use crate::objective::Proof;

/// Raises the bound for as long as it has means to.
pub(super) fn prove(run: &Run, seed: u64, pace: Pace) {
    let problem = run.problem;
    // With a wavelength for each path, only a want of routes can cost a converter or a blocked
    // path, and counting has found that.
    let has_wavelengths_to_spare = run.supply.wavelengths() < problem.instance.wavelengths as usize;
    if has_wavelengths_to_spare && !problem.allowed.widening {
        return;
    }
    // For given routes that are not tied, the flow LP knows no more than the loads of the links.
    let flow_can_help = problem.has_routes_to_choose() || !problem.ties.is_empty();
    for proof in run.definition.proofs() {
        match proof {
            Proof::FlowOverload | Proof::FlowBlocking | Proof::FlowSpectra if !flow_can_help => {}
            Proof::FlowOverload => flow::refute_overload(run, pace),
            Proof::FlowBlocking => flow::bound_blocking(run, pace),
            Proof::FlowSpectra => flow::rule_out_spectra(run, pace),
            Proof::Packing => packing::bound_value(run, seed, pace),
            Proof::PackingSpectra => packing::rule_out_spectra(run, seed, pace),
        }
    }
}
