//! What is to blame where a proof says no more than that no plan exists. Caps are lifted on trial
//! to find out.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::NoPlan;
use crate::budget::{Budget, Monitor, Options, Progress};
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
const ALL_RULES: &str = "no routes and wavelengths meet all rules together. Add fibers, or plan \
                         with --objective blocking";

pub(super) fn blame(instance: &Instance, objective: Objective, budget: &Budget) -> String {
    if !definition(objective).allowed().conversion {
        return SPECTRA.into();
    }
    let capped: Vec<NodeId> = instance
        .node_ids()
        .filter(|&node| instance.node(node).cap.is_some())
        .collect();
    if capped.is_empty() {
        return ROUTES.into();
    }
    let trials = Trials {
        instance,
        objective,
        budget,
        until: budget.elapsed() + TRIAL_TIME,
    };
    // Given routes that overload no link always have a plan where every node may convert.
    if instance.has_demands() {
        match trials.without_caps_at(&capped) {
            Outcome::HasPlan => {}
            Outcome::HasNone(reason) => return reason.unwrap_or_else(|| ROUTES.into()),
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

enum Outcome {
    HasPlan,
    /// With the reason, if it is known.
    HasNone(Option<String>),
    Undecided,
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
        let options = Options {
            objective: self.objective,
            threads: 1,
            memory_limit: Some(self.budget.memory),
            ..Options::default()
        };
        let monitor = UntilPlan {
            trials: self,
            has_plan: AtomicBool::new(false),
        };
        match super::plan(&lifted, &options, &Budget::new(&lifted, &options, &monitor)) {
            Ok(_) => Outcome::HasPlan,
            Err(NoPlan::Obstacle(obstacle)) => Outcome::HasNone(obstacle.reason),
            Err(NoPlan::Error(_)) => Outcome::Undecided,
        }
    }
}

/// Ends a trial at its first plan.
struct UntilPlan<'a> {
    trials: &'a Trials<'a>,
    has_plan: AtomicBool,
}

impl Monitor for UntilPlan<'_> {
    fn progress(&self, progress: &Progress) {
        if progress.value.is_some() {
            self.has_plan.store(true, Relaxed);
        }
    }

    fn cancelled(&self) -> bool {
        self.has_plan.load(Relaxed) || self.trials.is_time_up()
    }
}
