//! The native part of the Python package. The package's interface is in `python/wavelane`; results
//! cross as JSON.

mod errors;
mod functions;
mod instance;
mod plan;
mod reading;
mod run;
mod save;

use pyo3::prelude::*;

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("Wavelane's types can be written as JSON")
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<instance::Instance>()?;
    module.add_class::<plan::Plan>()?;
    module.add_class::<plan::Answer>()?;
    module.add_class::<plan::Verdict>()?;
    module.add_function(wrap_pyfunction!(functions::load, module)?)?;
    module.add_function(wrap_pyfunction!(functions::inspect, module)?)?;
    module.add_function(wrap_pyfunction!(functions::generate, module)?)?;
    module.add_function(wrap_pyfunction!(functions::color, module)?)?;
    module.add_function(wrap_pyfunction!(functions::command, module)?)
}
