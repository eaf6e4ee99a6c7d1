//! What is to blame where a proof says no more than that no plan exists. Caps are lifted on trial
//! to find out.

use std::time::Duration;

use super::trial::{Outcome, first_plan};
use crate::budget::Budget;
use crate::model::{Instance, NodeId, Objective};
use crate::objective::definition;
use crate::text::listed;

/// The time for all trials together. The answer stands without them, so they should not keep the
/// user waiting.
const TRIAL_TIME: Duration = Duration::from_secs(2);

const SPECTRA: &str = "without conversion the lightpaths fit in no spectrum that the links offer. \
                       Widen the spectra, or plan with --objective blocking";
const ROUTES: &str =
    "no choice of routes fits the links. Add fibers, or plan with --objective blocking";
const ORDERS: &str = "the links cannot hold the lightpaths within their rules on tuning and \
                      diversity. Loosen those, add fibers, or plan with --objective blocking";
const NO_RETUNING: &str = "no retuning makes room for every lightpath without conversion. Unlock \
                           circuits, add fibers, or plan with --objective blocking";
const ALL_RULES: &str = "no routes and wavelengths meet all rules together. Add fibers, or plan \
                         with --objective blocking";

const MODES: &str = "no routes, modes and regenerators meet all rules within the links' spectrum. \
                     Add fibers or narrower modes, raise the caps, or plan with --objective blocking";
const ONE_STRETCH: &str = "without regenerators, no routes and modes meet all rules within the links' \
                           spectrum. Add fibers, or plan with --objective cost or blocking";

pub(super) fn blame(instance: &Instance, objective: Objective, budget: &Budget) -> String {
    let allowed = definition(objective).allowed();
    let has_rules = instance.limits_tuning() || instance.has_diverse_demands();
    if instance.has_modes() {
        return if allowed.conversion {
            MODES
        } else {
            ONE_STRETCH
        }
        .into();
    }
    if allowed.moving {
        return NO_RETUNING.into();
    }
    if !allowed.conversion {
        return if has_rules { ORDERS } else { SPECTRA }.into();
    }
    let without_caps = if has_rules { ORDERS } else { ROUTES };
    let capped: Vec<NodeId> = instance
        .node_ids()
        .filter(|&node| instance.node(node).cap.is_some())
        .collect();
    if capped.is_empty() {
        return without_caps.into();
    }
    let trials = Trials {
        instance,
        objective,
        budget,
        until: budget.elapsed() + TRIAL_TIME,
    };
    // Given routes without rules that overload no link have a plan where every node may convert.
    if instance.has_demands() || has_rules {
        match trials.without_caps_at(&capped) {
            Outcome::HasPlan => {}
            Outcome::HasNone(obstacle) => {
                return obstacle.reason.unwrap_or_else(|| without_caps.into());
            }
            Outcome::Undecided => return ALL_RULES.into(),
        }
    }
    // A cap is innocent if there is still no plan without it and without the other innocent ones.
    let mut innocent = Vec::new();
    let mut to_blame = Vec::new();
    for node in capped {
        innocent.push(node);
        if !matches!(trials.without_caps_at(&innocent), Outcome::HasNone(_)) {
            innocent.pop();
            to_blame.push(instance.node_label(node));
        }
    }
    let nodes = listed(to_blame, 6);
    format!(
        "the converter caps at {nodes} allow no assignment. Raise a cap, add fibers, or plan with \
         --objective blocking"
    )
}

struct Trials<'a> {
    instance: &'a Instance,
    objective: Objective,
    budget: &'a Budget<'a>,
    /// The time of the run at which trials end.
    until: Duration,
}

impl Trials<'_> {
    fn is_time_up(&self) -> bool {
        self.budget.is_up() || self.budget.elapsed() > self.until
    }

    fn without_caps_at(&self, nodes: &[NodeId]) -> Outcome {
        if self.is_time_up() {
            return Outcome::Undecided;
        }
        let mut lifted = self.instance.clone();
        for node in nodes {
            lifted.nodes[node.index()].cap = None;
        }
        first_plan(&lifted, self.objective, self.budget.memory, &|| {
            self.is_time_up()
        })
    }
}
