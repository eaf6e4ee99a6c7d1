//! Wavelane's errors as the exceptions of `wavelane.errors`.

use pyo3::{PyErr, import_exception};
use wavelane::{Fault, SolveError};

import_exception!(wavelane.errors, InputError);
import_exception!(wavelane.errors, InfeasibleError);
import_exception!(wavelane.errors, NoPlanFoundError);
import_exception!(wavelane.errors, WrongPlanError);

pub fn bad_input(error: wavelane::InputError) -> PyErr {
    InputError::new_err(error.to_string())
}

pub fn bad_argument(name: &str, cause: &str, remedy: &str) -> PyErr {
    bad_input(Fault::new(name, cause, remedy).into())
}

pub fn wrong_plan(error: wavelane::WrongPlan) -> PyErr {
    WrongPlanError::new_err(error.to_string())
}

/// `refutation` is the proof that came with the error, as JSON.
pub fn no_result(error: SolveError, refutation: Option<String>) -> PyErr {
    match error {
        SolveError::Input(error) => bad_input(error),
        SolveError::Infeasible(_) => InfeasibleError::new_err((error.to_string(), refutation)),
        _ => NoPlanFoundError::new_err(error.to_string()),
    }
}
