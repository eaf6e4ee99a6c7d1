//! The fewest blocked lightpaths: none converts, and each path that is left out counts.

use super::{Approach, Definition, FirstBounds, FirstPlan, Proof, Setting};
use crate::bound::{Bound, Obstacle, Turns, blocking, stars};
use crate::budget::Stopped;
use crate::model::Objective;
use crate::problem::{Allowed, Assignment, Problem};
use crate::text::counted;

pub(super) struct Blocking;

impl Definition for Blocking {
    fn allowed(&self) -> Allowed {
        Allowed {
            conversion: false,
            blocking: true,
            widening: false,
            moving: false,
        }
    }

    /// A pinned copy is never blocked.
    fn pinned_value(&self, _: &Problem) -> u64 {
        0
    }

    fn value(&self, _: &Problem, plan: &Assignment) -> u64 {
        plan.paths().filter(|path| path.is_left_out()).count() as u64
    }

    /// Overloaded links and overfull sets (Koster's Theorem 15), and demands that no routes serve.
    fn first_bounds(&self, setting: &Setting) -> Result<FirstBounds, Obstacle> {
        let Setting {
            problem,
            supply,
            stop,
            ..
        } = *setting;
        let sites = blocking::overfull_sites(problem, &Turns::new(problem), supply, stop);
        let mut bounds = vec![Bound {
            value: stars::total(&sites),
            certificate: stars::certificate(&sites, problem, supply),
        }];
        bounds.extend(blocking::unserved_paths(problem, stop));
        // Sites only make converters cheap, so they have nothing to tell this search.
        Ok(FirstBounds {
            bounds,
            sites: Vec::new(),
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
            Proof::DiverseGroups,
            Proof::FlowBlocking,
            Proof::Routing,
            Proof::Slots,
            Proof::Packing,
        ]
    }

    fn claim(&self, bound: u64) -> String {
        format!(
            "every plan has at least {}",
            Objective::Blocking.amount(bound)
        )
    }

    fn consequence(&self, excess: u64, _bound: u64) -> String {
        format!("That blocks {}.", counted(excess, "lightpath"))
    }
}
