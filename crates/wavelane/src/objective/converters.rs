//! The fewest converters: every lightpath is carried, and each change of wavelength counts.

use super::{Approach, Definition, FirstBounds, FirstPlan, Proof, Setting};
use crate::bound::{Bound, Obstacle, Turns, obstacle, stars};
use crate::budget::Stopped;
use crate::model::Objective;
use crate::problem::{Allowed, Assignment, Problem};
use crate::text::counted;

pub(super) struct Converters;

impl Definition for Converters {
    fn allowed(&self) -> Allowed {
        Allowed {
            conversion: true,
            blocking: false,
            widening: false,
            moving: false,
        }
    }

    fn pinned_value(&self, problem: &Problem) -> u64 {
        problem
            .pinned_converters
            .iter()
            .map(|&count| u64::from(count))
            .sum()
    }

    fn value(&self, problem: &Problem, plan: &Assignment) -> u64 {
        let converters: usize = plan.paths().map(|path| path.converters()).sum();
        self.pinned_value(problem) + converters as u64
    }

    /// The star bound (Koster's Theorem 14).
    fn first_bounds(&self, setting: &Setting) -> Result<FirstBounds, Obstacle> {
        let Setting {
            problem,
            supply,
            stop,
            ..
        } = *setting;
        let sites = Turns::new(problem).best_sites(supply, stop);
        obstacle::check_caps(problem, supply, &sites)?;
        let bound = Bound {
            value: self.pinned_value(problem) + stars::total(&sites),
            certificate: stars::certificate(&sites, problem, supply),
        };
        Ok(FirstBounds {
            bounds: vec![bound],
            sites,
        })
    }

    fn first_plan(&self, setting: &Setting, _bound: u64) -> Result<Option<FirstPlan>, Stopped> {
        super::first_plan_within_spectrum(setting)
    }

    fn approach(&self) -> Approach {
        Approach::Economise
    }

    fn proofs(&self) -> &'static [Proof] {
        &[
            Proof::FlowOverload,
            Proof::Routing,
            Proof::Slots,
            Proof::Packing,
        ]
    }

    fn claim(&self, bound: u64) -> String {
        format!(
            "every plan has at least {}",
            Objective::Converters.amount(bound)
        )
    }

    fn consequence(&self, excess: u64, _bound: u64) -> String {
        format!("That forces {}.", counted(excess, "converter"))
    }
}
