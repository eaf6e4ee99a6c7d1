//! The least cost: every lightpath is carried, and each stretch pays for its transceivers.
//!
//! Without modes all stretches cost the same, so the fewest converters stand in for it, with all of
//! their methods. With modes, `modal` plans it.

use super::converters::Converters;
use super::{Approach, Definition, FirstBounds, FirstPlan, Proof, Setting, StandIn};
use crate::bound::Obstacle;
use crate::budget::Stopped;
use crate::model::{ENDS_OF_A_STRETCH, Instance, Objective};
use crate::problem::{Allowed, Assignment, Problem};
use crate::verify::Counting;

pub(super) struct Cost;

/// Each path is a stretch, and each converter adds one.
fn with_converters(instance: &Instance, converters: u64) -> u64 {
    ENDS_OF_A_STRETCH * (instance.lightpath_count() as u64 + converters)
}

impl Definition for Cost {
    fn allowed(&self) -> Allowed {
        Converters.allowed()
    }

    fn counting(&self) -> Counting {
        Counting::Cost
    }

    fn stand_in(&self) -> Option<StandIn> {
        Some(StandIn {
            objective: Objective::Converters,
            value: with_converters,
        })
    }

    fn pinned_value(&self, problem: &Problem) -> u64 {
        Converters.pinned_value(problem)
    }

    fn value(&self, problem: &Problem, plan: &Assignment) -> u64 {
        Converters.value(problem, plan)
    }

    fn first_bounds(&self, setting: &Setting) -> Result<FirstBounds, Obstacle> {
        Converters.first_bounds(setting)
    }

    fn first_plan(&self, setting: &Setting, bound: u64) -> Result<Option<FirstPlan>, Stopped> {
        Converters.first_plan(setting, bound)
    }

    fn approach(&self) -> Approach {
        Converters.approach()
    }

    fn proofs(&self) -> &'static [Proof] {
        Converters.proofs()
    }

    fn claim(&self, bound: u64) -> String {
        format!("every plan costs at least {bound}")
    }

    fn evident_reason(&self, _instance: &Instance, bound: u64) -> String {
        format!("The cheapest transceivers at the ends of the lightpaths alone cost {bound}.")
    }

    fn consequence(&self, excess: u64, bound: u64) -> String {
        Converters.consequence(excess, bound)
    }
}
