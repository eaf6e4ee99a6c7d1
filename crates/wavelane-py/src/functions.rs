//! The functions of the module: what needs no instance yet.

use pyo3::prelude::*;
use std::ffi::OsString;
use wavelane::coloring::{Multigraph, fewest_colors, fewest_uncolored};
use wavelane::generate::{self as generator, Settings};
use wavelane_io::ReadOptions;

use crate::errors::{bad_argument, bad_input, no_result};
use crate::instance::Instance;
use crate::json;
use crate::reading::{Reading, Source, read_all};
use crate::run::{Effort, run};

/// The instance, and the notes on it.
#[pyfunction]
#[pyo3(signature = (sources, reading=None))]
pub fn load(
    py: Python<'_>,
    sources: Vec<Source>,
    reading: Option<Reading>,
) -> PyResult<(Instance, Vec<String>)> {
    let options = match reading {
        Some(reading) => reading.options()?,
        None => ReadOptions::default(),
    };
    let loaded = py
        .detach(|| wavelane_io::load(&read_all(sources)?, &options))
        .map_err(bad_input)?;
    Ok((Instance(loaded.instance), loaded.notes))
}

/// The inspection as JSON, and why there is no instance if there is none.
#[pyfunction]
pub fn inspect(
    py: Python<'_>,
    sources: Vec<Source>,
    reading: Reading,
) -> PyResult<(String, Option<String>)> {
    let options = reading.options()?;
    let inputs = py.detach(|| read_all(sources)).map_err(bad_input)?;
    let inspection = py.detach(|| wavelane_io::inspect(&inputs, &options));
    Ok((
        json(&inspection),
        inspection.error.map(|error| error.to_string()),
    ))
}

/// A dict with these keys.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Wanted {
    nodes: usize,
    wavelengths: u32,
    widths: Vec<u32>,
    fibers: u32,
    lightpaths: u32,
    protection: String,
    seed: u64,
}

#[pyfunction]
pub fn generate(py: Python<'_>, kind: &str, wanted: Wanted) -> PyResult<Instance> {
    let mut settings = Settings::default();
    settings.nodes = wanted.nodes;
    settings.wavelengths = wanted.wavelengths;
    settings.widths = wanted.widths;
    settings.fibers = wanted.fibers;
    settings.lightpaths = wanted.lightpaths;
    settings.seed = wanted.seed;
    settings.protection = serde_json::from_value(wanted.protection.into())
        .map_err(|_| bad_argument("protection", "it is unknown", "Choose none, link or node."))?;
    let instance = py.detach(|| match kind {
        "full" => generator::full(&settings).map_err(bad_input),
        "planted" => generator::planted(&settings).map_err(bad_input),
        "demands" => generator::demands(&settings).map_err(bad_input),
        "design" => generator::designed(&settings).map_err(|error| no_result(error, None)),
        _ => Err(bad_argument(
            "kind",
            "it is unknown",
            "Choose full, planted, demands or design.",
        )),
    })?;
    Ok(Instance(instance))
}

/// It becomes a dict with these keys.
#[derive(IntoPyObject)]
pub struct Coloring {
    colors: Vec<Option<u32>>,
    value: u64,
    bound: u64,
}

#[pyfunction]
pub fn color(
    py: Python<'_>,
    f: Vec<u32>,
    edges: Vec<(usize, usize)>,
    colors: Option<u32>,
    effort: Effort,
) -> PyResult<Coloring> {
    let graph = Multigraph::new(f, edges).map_err(bad_input)?;
    let options = effort.options()?;
    let best = run(py, None, |monitor| match colors {
        None => fewest_colors(&graph, &options, monitor),
        Some(colors) => fewest_uncolored(&graph, colors, &options, monitor),
    })?;
    Ok(Coloring {
        colors: best.colors,
        value: best.value,
        bound: best.bound,
    })
}

/// Runs the `wavelane` command, and returns its exit code.
#[pyfunction]
pub fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| wavelane_cli::run(arguments))
}
