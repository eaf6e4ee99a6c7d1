//! The least retuning: every lightpath is carried, none converts anew, and each path in service that
//! gets another wavelength counts.

use super::{Approach, Definition, FirstBounds, FirstPlan, Proof, Setting};
use crate::bound::{Obstacle, Turns, obstacle, stars};
use crate::budget::Stopped;
use crate::model::Objective;
use crate::problem::{Allowed, Assignment, Problem};
use crate::search::complete;
use crate::text::counted;

pub(super) struct Retuning;

impl Definition for Retuning {
    fn allowed(&self) -> Allowed {
        Allowed {
            conversion: false,
            blocking: false,
            widening: false,
            moving: true,
        }
    }

    /// A locked path never moves.
    fn pinned_value(&self, _: &Problem) -> u64 {
        0
    }

    fn value(&self, problem: &Problem, plan: &Assignment) -> u64 {
        let paths = problem.profiles.of_paths.iter().zip(plan.paths());
        let moved =
            paths.filter(|(profile, path)| profile.is_moved_by(path.wavelengths.iter().copied()));
        moved.count() as u64
    }

    /// Counting bounds no moves, but an overfull set stays overfull whatever moves.
    fn first_bounds(&self, setting: &Setting) -> Result<FirstBounds, Obstacle> {
        let thawed = setting.problem.instance.thawed();
        let problem = Problem::new(&thawed, super::converters::Converters.allowed());
        let supply = problem.supply(thawed.wavelengths as usize);
        obstacle::check_loads(&problem, &supply)?;
        for site in Turns::new(&problem).best_sites(&supply, setting.stop) {
            if let Some(node) = site.node {
                let reason = format!(
                    "however they are retuned, the links at {} pass {} too few without conversion. \
                     Add a fiber there, or plan with --objective converters or blocking",
                    thawed.node_label(node),
                    counted(site.excess, "lightpath")
                );
                return Err(Obstacle::new(
                    reason,
                    stars::certificate(&[site], &problem, &supply),
                ));
            }
        }
        Ok(FirstBounds {
            bounds: Vec::new(),
            sites: Vec::new(),
        })
    }

    /// First fit around what is in service, unless nothing is and a theorem applies.
    fn first_plan(&self, setting: &Setting, _bound: u64) -> Result<Option<FirstPlan>, Stopped> {
        if let Some(plan) = super::first_plan_within_spectrum(setting)? {
            return Ok(Some(plan));
        }
        let plan = complete(setting.problem, setting.supply, None, setting.stop);
        Ok(plan.map(FirstPlan::Greedy))
    }

    fn approach(&self) -> Approach {
        Approach::Economise
    }

    fn proofs(&self) -> &'static [Proof] {
        &[
            Proof::FlowOverload,
            Proof::Thawed(Objective::Converters),
            Proof::Slots,
            Proof::Packing,
        ]
    }

    fn claim(&self, bound: u64) -> String {
        format!(
            "every plan has at least {}",
            Objective::Retuning.amount(bound)
        )
    }

    fn consequence(&self, _excess: u64, _bound: u64) -> String {
        "No retuning changes that.".into()
    }
}
