//! A run for an objective that stands in for the one that was asked for.

use crate::budget::{Monitor, Progress};
use crate::model::{Instance, Objective, Plan, Refutation};
use crate::objective::StandIn;

/// Translates for the caller's monitor, and at the end its plan.
pub(super) struct Translator<'a> {
    pub instance: &'a Instance,
    pub asked: Objective,
    pub stand_in: StandIn,
    pub monitor: &'a dyn Monitor,
}

impl Translator<'_> {
    fn value(&self, value: u64) -> u64 {
        (self.stand_in.value)(self.instance, value)
    }

    pub fn plan(&self, plan: Plan) -> Plan {
        Plan {
            objective: self.asked,
            value: self.value(plan.value),
            bound: self.value(plan.bound),
            ..plan
        }
    }
}

impl Monitor for Translator<'_> {
    fn progress(&self, progress: &Progress) {
        let value = progress.value.map(|value| self.value(value));
        let asked = Progress::new(value, self.value(progress.bound), progress.elapsed);
        self.monitor.progress(&asked);
    }

    fn cancelled(&self) -> bool {
        self.monitor.cancelled()
    }

    fn refuted(&self, refutation: &Refutation) {
        let mut asked = refutation.clone();
        asked.objective = self.asked;
        self.monitor.refuted(&asked);
    }
}
