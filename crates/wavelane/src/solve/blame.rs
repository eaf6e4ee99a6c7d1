//! What is to blame where a proof says no more than that no plan exists. Caps are lifted on trial to find out.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::obstacles::NoPlan;
use crate::budget::{Budget, Monitor, Options, Progress};
use crate::model::{Instance, NodeId, Objective};
use crate::text::listed;

/// The time for all trials together. The answer stands without them, so they should not keep the user waiting.
const TRIAL_TIME: Duration = Duration::from_secs(2);

const ROUTES: &str = "no choice of routes fits the links. Add fibers, or plan with --objective blocking";

enum Trial {
    HasPlan,
    /// With the reason, if it is known.
    HasNone(Option<String>),
    Undecided,
}

/// Ends a run at its first plan.
struct UntilPlan<'a> {
    found: AtomicBool,
    budget: &'a Budget<'a>,
    until: Duration,
}

impl Monitor for UntilPlan<'_> {
    fn progress(&self, progress: &Progress) {
        self.found.fetch_or(progress.value.is_some(), Relaxed);
    }

    fn cancelled(&self) -> bool {
        self.found.load(Relaxed) || self.budget.passed() || self.budget.elapsed() > self.until
    }
}

pub(super) fn blame(instance: &Instance, objective: Objective, budget: &Budget) -> String {
    if objective == Objective::Wavelengths {
        return "without conversion the lightpaths fit in no spectrum that the links offer. Widen the spectra, or plan with --objective blocking".into();
    }
    let capped: Vec<usize> = (0..instance.nodes.len()).filter(|&node| instance.nodes[node].cap.is_some()).collect();
    if capped.is_empty() {
        return ROUTES.into();
    }
    let until = budget.elapsed() + TRIAL_TIME;
    // Given routes that overload no link always have a plan where every node may convert.
    if instance.has_demands() {
        match without_caps(instance, &capped, budget, until) {
            Trial::HasPlan => {}
            Trial::HasNone(reason) => return reason.unwrap_or(ROUTES.into()),
            Trial::Undecided => {
                return "no routes and wavelengths meet all rules together. Add fibers, or plan with --objective blocking".into();
            }
        }
    }
    let (mut innocent, mut to_blame) = (Vec::new(), Vec::new());
    for &node in &capped {
        innocent.push(node);
        if !matches!(without_caps(instance, &innocent, budget, until), Trial::HasNone(_)) {
            innocent.pop();
            to_blame.push(node);
        }
    }
    let nodes = listed(to_blame.into_iter().map(|node| instance.node_label(NodeId::new(node))), 6);
    format!(
        "the converter caps at {nodes} allow no assignment. Raise a cap, add fibers, or plan with --objective blocking"
    )
}

fn without_caps(instance: &Instance, nodes: &[usize], budget: &Budget, until: Duration) -> Trial {
    let monitor = UntilPlan { found: AtomicBool::new(false), budget, until };
    if monitor.cancelled() {
        return Trial::Undecided;
    }
    let mut lifted = instance.clone();
    for &node in nodes {
        lifted.nodes[node].cap = None;
    }
    let options = Options { threads: 1, memory_limit: Some(budget.memory), ..Options::default() };
    match super::plan(&lifted, &options, &Budget::new(&lifted, &options, &monitor)) {
        Ok(_) => Trial::HasPlan,
        Err(NoPlan::Obstacle(obstacle)) => Trial::HasNone(obstacle.reason),
        Err(NoPlan::Error(_)) => Trial::Undecided,
    }
}
