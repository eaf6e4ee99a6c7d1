//! Plans and other answers, and what checking them establishes.

use pyo3::prelude::*;
use wavelane_io::FrequencySlot;

use crate::instance::Instance;
use crate::json;

#[pyclass(frozen)]
pub struct Plan(pub wavelane::Plan);

#[pymethods]
impl Plan {
    #[getter]
    fn objective(&self) -> &str {
        self.0.objective.name()
    }

    #[getter]
    fn status(&self) -> &str {
        self.0.status.name()
    }

    #[getter]
    fn value(&self) -> u64 {
        self.0.value
    }

    #[getter]
    fn bound(&self) -> u64 {
        self.0.bound
    }

    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| json(&self.0))
    }

    /// The width of each entry; `None` on a fixed grid.
    fn widths(&self, instance: &Instance) -> Option<Vec<u32>> {
        let instance = instance.0.as_read_for(&self.0);
        instance
            .is_flexible()
            .then(|| wavelane::explain::widths(instance, &self.0))
    }

    /// The centre of a block on the grid that the plan was made for, or else on that of the
    /// instance.
    fn thz(&self, instance: &Instance, wavelength: u32, width: u32) -> Option<f64> {
        let grid = instance.0.as_read_for(&self.0).grid()?;
        Some(grid.centre_thz(wavelength, width))
    }

    fn ghz(&self, instance: &Instance, width: u32) -> Option<f64> {
        Some(instance.0.as_read_for(&self.0).grid()?.width_ghz(width))
    }

    /// The ITU's N and M of a block, if it has them.
    fn n_and_m(&self, instance: &Instance, wavelength: u32, width: u32) -> Option<(i64, i64)> {
        let grid = instance.0.as_read_for(&self.0).grid()?;
        FrequencySlot::of(grid, wavelength, width).map(|slot| (slot.n, slot.m))
    }
}

/// A plan, a design, or the answer that no plan exists.
#[pyclass(frozen)]
pub struct Answer(pub wavelane_io::Answer);

/// Only the verdict on a plan has a value and a bound.
#[pyclass(frozen, get_all)]
pub struct Verdict {
    value: Option<u64>,
    bound: Option<u64>,
    bound_checked: bool,
}

impl Verdict {
    pub fn on_plan(
        instance: &wavelane::Instance,
        plan: &wavelane::Plan,
    ) -> Result<Self, wavelane::WrongPlan> {
        let verdict = wavelane::verify(instance, plan)?;
        Ok(Self {
            value: Some(verdict.value),
            bound: Some(verdict.bound),
            bound_checked: verdict.bound_checked,
        })
    }

    pub fn on_answer(
        instance: &wavelane::Instance,
        answer: &Answer,
    ) -> Result<Self, wavelane::WrongPlan> {
        let bound_checked = match &answer.0 {
            wavelane_io::Answer::Plan(plan) => return Self::on_plan(instance, plan),
            wavelane_io::Answer::Infeasible(refutation) => {
                wavelane::verify_refutation(instance, refutation)?
            }
            wavelane_io::Answer::Design(design) => {
                wavelane::verify_design(instance, design)?;
                true
            }
            _ => unreachable!("the module knows every answer of its own release"),
        };
        Ok(Self {
            value: None,
            bound: None,
            bound_checked,
        })
    }
}
