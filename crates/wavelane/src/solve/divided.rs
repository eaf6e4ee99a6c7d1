//! A run on an instance whose widths share a factor. It plans in groups of that many wavelengths,
//! and the answer is multiplied out again.

use crate::bound::obstacle::in_groups;
use crate::budget::{Monitor, Progress};
use crate::model::{Certificate, Entry, Instance, Objective, Plan, Refutation};
use crate::objective::definition;

/// Translates for the caller's monitor, and at the end its plan.
pub(super) struct Multiplier<'a> {
    pub instance: &'a Instance,
    pub objective: Objective,
    pub factor: u32,
    pub monitor: &'a dyn Monitor,
}

impl Multiplier<'_> {
    /// A value or a bound of the divided instance, as one of the whole.
    fn value(&self, divided: u64) -> u64 {
        if definition(self.objective).allowed().widening {
            divided * u64::from(self.factor)
        } else {
            divided
        }
    }

    pub fn plan(&self, mut plan: Plan) -> Plan {
        let has_modes = self.instance.has_modes();
        for entry in &mut plan.lightpaths {
            // Where there are modes, a blocked copy need have no width.
            if entry.wavelengths.is_some() || !has_modes {
                entry.width = Entry::written_width(entry.width.unwrap_or(1) * self.factor);
            } else {
                entry.width = None;
            }
            for wavelength in entry.wavelengths.iter_mut().flatten() {
                *wavelength = (*wavelength - 1) * self.factor + 1;
            }
        }
        Plan {
            value: self.value(plan.value),
            bound: self.value(plan.bound),
            grid: self.instance.grid.clone(),
            meta: self.instance.meta.clone(),
            certificate: plan.certificate.map(|own| own.multiplied(self.factor)),
            ..plan
        }
    }
}

impl Monitor for Multiplier<'_> {
    fn progress(&self, progress: &Progress) {
        let value = progress.value.map(|value| self.value(value));
        let whole = Progress::new(value, self.value(progress.bound), progress.elapsed);
        self.monitor.progress(&whole);
    }

    fn cancelled(&self) -> bool {
        self.monitor.cancelled()
    }

    fn refuted(&self, refutation: &Refutation) {
        let certificate = refutation
            .certificate
            .clone()
            .unwrap_or(Certificate::Search);
        self.monitor.refuted(&Refutation::new(
            self.instance,
            self.objective,
            in_groups(self.factor, &refutation.reason),
            certificate.multiplied(self.factor),
        ));
    }
}
