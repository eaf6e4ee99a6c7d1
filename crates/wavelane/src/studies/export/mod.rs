//! An instance as a model for other solvers: Koster's compact model as LP or MPS, and the conflict
//! graph as DIMACS.

mod compact;
mod conflict_graph;
mod formats;

pub use compact::Model;
pub use conflict_graph::dimacs;

use crate::error::{Fault, InputError};
use crate::model::{Instance, Objective};
use crate::objective::definition;
use crate::problem::Problem;

const TAKE_A_PART: &str = "Export a part of the network.";

fn refuse(cause: &str, remedy: &str) -> InputError {
    Fault::new("export", cause, remedy).into()
}

fn with_given_routes(instance: &Instance, objective: Objective) -> Result<Problem<'_>, InputError> {
    super::refuse_modes(instance, "the export")?;
    if instance.has_demands() {
        return Err(refuse(
            "the instance has demands or backups to find, and the model takes routes as given",
            "Route them first with wavelane design.",
        ));
    }
    if instance.limits_tuning() {
        return Err(refuse(
            "the instance has tunable or same_wavelength, which the model does not state",
            "Leave those rules out, or plan with wavelane solve.",
        ));
    }
    Ok(Problem::new(instance, definition(objective).allowed()))
}
