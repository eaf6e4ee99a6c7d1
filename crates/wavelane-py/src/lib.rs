//! The native part of the Python package. The package's interface is in `python/wavelane`; results cross as JSON.

mod errors;
mod reading;
mod run;

use pyo3::prelude::*;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use wavelane::coloring::{Multigraph, fewest_colors, fewest_uncolored};
use wavelane::generate::Settings;
use wavelane::{Prices, Progress};
use wavelane_io::Tables;

use errors::{bad_argument, bad_input, no_result, wrong_plan};
use reading::{Reading, Source, read_all};
use run::{Effort, options, run};

#[pyclass(frozen)]
struct Instance(wavelane::Instance);

#[pyclass(frozen)]
struct Plan(wavelane::Plan);

#[pyclass(frozen)]
struct Answer(wavelane_io::Answer);

fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string(value).expect("Wavelane's types can be written as JSON")
}

/// Writes `value` as JSON or its tables, by the extension of `path`. `tables` is told whether they must be flat.
fn save<'a>(
    path: &Path,
    value: &impl serde::Serialize,
    tables: impl FnOnce(bool) -> PyResult<Tables<'a>>,
) -> PyResult<()> {
    let written = match path.extension().map(|end| end.to_string_lossy().to_lowercase()).as_deref() {
        Some("json") => wavelane_io::write_whole(path, |out| wavelane_io::write_json(out, value)),
        Some("csv") => {
            tables(true).map(|tables| wavelane_io::write_whole(path, |out| tables.write_delimited(out, b',')))?
        }
        Some("xlsx") => tables(false).map(|tables| wavelane_io::write_whole(path, |out| tables.write_workbook(out)))?,
        _ => {
            return Err(bad_argument(
                &path.to_string_lossy(),
                "its extension names no format that is written",
                "End it in .json, .csv or .xlsx.",
            ));
        }
    };
    written.map_err(bad_input)
}

#[pymethods]
impl Instance {
    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| json(&self.0.to_spec()))
    }

    /// The name, wavelengths, nodes, links and lightpaths.
    fn outline(&self) -> (Option<&str>, u32, usize, usize, usize) {
        (self.0.name(), self.0.wavelengths(), self.0.node_count(), self.0.link_count(), self.0.lightpath_count())
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    /// The warnings that its JSON does not imply.
    fn reading_warnings(&self) -> Vec<String> {
        self.0.reading_warnings().to_vec()
    }

    fn with_warnings(&self, warnings: Vec<String>) -> Self {
        let mut instance = self.0.clone();
        instance.set_warnings(warnings);
        Self(instance)
    }

    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        let spec = self.0.to_spec();
        py.detach(|| save(&path, &spec, |_| Ok(wavelane_io::instance_tables(&spec))))
    }

    fn keeping(&self, py: Python<'_>, old: &Plan) -> PyResult<(Self, Vec<String>)> {
        py.detach(|| self.0.keeping(&old.0)).map(|(kept, notes)| (Self(kept), notes)).map_err(bad_input)
    }

    fn load_plan(&self, py: Python<'_>, source: Source) -> PyResult<(Plan, Vec<String>)> {
        py.detach(|| wavelane_io::load_plan(&source.read()?, &self.0))
            .map(|(plan, notes)| (Plan(plan), notes))
            .map_err(bad_input)
    }

    fn load_answer(&self, py: Python<'_>, source: Source) -> PyResult<(Answer, Vec<String>)> {
        let (answer, notes) = py.detach(|| wavelane_io::load_answer(&source.read()?, &self.0)).map_err(bad_input)?;
        Ok((Answer(answer), notes))
    }

    /// The value and the bound if it is a plan, and whether the bound was checked.
    fn verify_answer(&self, py: Python<'_>, answer: &Answer) -> PyResult<(Option<(u64, u64)>, bool)> {
        let verdict = py.detach(|| match &answer.0 {
            wavelane_io::Answer::Plan(plan) => wavelane::verify(&self.0, plan)
                .map(|verdict| (Some((verdict.value, verdict.bound)), verdict.bound_checked)),
            wavelane_io::Answer::Infeasible(refutation) => {
                wavelane::verify_refutation(&self.0, refutation).map(|is_checked| (None, is_checked))
            }
            wavelane_io::Answer::Design(design) => wavelane::verify_design(&self.0, design).map(|()| (None, true)),
            _ => unreachable!("the module knows every answer of its own release"),
        });
        verdict.map_err(wrong_plan)
    }

    fn solve(&self, py: Python<'_>, effort: Effort, progress: &Bound<'_, PyAny>) -> PyResult<Plan> {
        let options = options(effort)?;
        run(py, Some(progress), |monitor| wavelane::solve_with(&self.0, &options, monitor)).map(Plan)
    }

    fn verify(&self, py: Python<'_>, plan: &Plan) -> PyResult<(u64, u64, bool)> {
        py.detach(|| wavelane::verify(&self.0, &plan.0))
            .map(|verdict| (verdict.value, verdict.bound, verdict.bound_checked))
            .map_err(wrong_plan)
    }

    fn bounds(&self, py: Python<'_>, lp: bool, effort: Effort) -> PyResult<String> {
        let options = options(effort)?;
        run(py, None, |monitor| wavelane::bounds(&self.0, lp, &options, monitor)).map(|bounds| json(&bounds))
    }

    fn advise(&self, py: Python<'_>, effort: Effort) -> PyResult<(String, Self, Plan)> {
        let options = options(effort)?;
        let advice = run(py, None, |monitor| wavelane::advise(&self.0, &options, monitor))?;
        Ok((json(&advice), Self(advice.instance), Plan(advice.plan)))
    }

    fn design(&self, py: Python<'_>, figures: (f64, f64, bool), effort: Effort) -> PyResult<(String, Self)> {
        let (options, mut prices) = (options(effort)?, Prices::default());
        (prices.per_fiber, prices.per_km, prices.greenfield) = figures;
        let design = run(py, None, |monitor| wavelane::design(&self.0, &prices, &options, monitor))?;
        Ok((json(&design), Self(design.instance)))
    }

    fn report(&self, py: Python<'_>, plan: &Plan, history: Vec<(Option<u64>, u64, f64)>) -> PyResult<String> {
        let point = |(value, bound, seconds)| {
            Progress::new(value, bound, std::time::Duration::try_from_secs_f64(seconds).unwrap_or_default())
        };
        let history: Vec<_> = history.into_iter().map(point).collect();
        py.detach(|| wavelane_io::report(&self.0, &plan.0, &history)).map_err(wrong_plan)
    }

    fn save_plan(&self, py: Python<'_>, plan: &Plan, path: PathBuf) -> PyResult<()> {
        py.detach(|| save(&path, &plan.0, |flat| wavelane_io::plan_tables(&self.0, &plan.0, flat).map_err(wrong_plan)))
    }
}

#[pymethods]
impl Plan {
    fn to_json(&self, py: Python<'_>) -> String {
        py.detach(|| json(&self.0))
    }

    /// The centre of a wavelength on the grid that the plan was made for, or else on that of the instance.
    fn thz(&self, instance: &Instance, wavelength: u32) -> Option<f64> {
        instance.0.as_read_for(&self.0).grid().map(|grid| grid.thz(wavelength))
    }

    /// The objective, status, value and bound.
    fn outline(&self) -> (&str, &str, u64, u64) {
        (self.0.objective.name(), self.0.status.name(), self.0.value, self.0.bound)
    }
}

#[pyfunction]
#[pyo3(signature = (sources, reading=None))]
fn load(py: Python<'_>, sources: Vec<Source>, reading: Option<Reading>) -> PyResult<(Instance, Vec<String>)> {
    let options = reading.map(Reading::options).transpose()?.unwrap_or_default();
    let loaded = py.detach(|| wavelane_io::load(&read_all(sources)?, &options));
    loaded.map(|loaded| (Instance(loaded.instance), loaded.notes)).map_err(bad_input)
}

/// The inspection as JSON, and why there is no instance if there is none.
#[pyfunction]
fn inspect(py: Python<'_>, sources: Vec<Source>, reading: Reading) -> PyResult<(String, Option<String>)> {
    let options = reading.options()?;
    let inspection = py.detach(|| read_all(sources).map(|inputs| wavelane_io::inspect(&inputs, &options)));
    let inspection = inspection.map_err(bad_input)?;
    Ok((json(&inspection), inspection.error.map(|error| error.to_string())))
}

#[pyfunction]
fn generate(
    py: Python<'_>,
    kind: &str,
    sizes: (usize, u32, u32, u32),
    protection: &str,
    seed: u64,
) -> PyResult<Instance> {
    let mut settings = Settings::default();
    ((settings.nodes, settings.wavelengths, settings.fibers, settings.lightpaths), settings.seed) = (sizes, seed);
    settings.protection = serde_json::from_value(protection.into())
        .map_err(|_| bad_argument("protection", "it is unknown", "Choose none, link or node."))?;
    let made = py.detach(|| match kind {
        "full" => wavelane::generate::full(&settings).map_err(bad_input),
        "planted" => wavelane::generate::planted(&settings).map_err(bad_input),
        "demands" => wavelane::generate::demands(&settings).map_err(bad_input),
        "design" => wavelane::generate::designed(&settings).map_err(|error| no_result(error, None)),
        _ => Err(bad_argument("kind", "it is unknown", "Choose full, planted, demands or design.")),
    });
    made.map(Instance)
}

#[pyfunction]
fn color(
    py: Python<'_>,
    f: Vec<u32>,
    edges: Vec<(usize, usize)>,
    colors: Option<u32>,
    effort: Effort,
) -> PyResult<(Vec<Option<u32>>, u64, u64)> {
    let (graph, options) = (Multigraph::new(f, edges).map_err(bad_input)?, options(effort)?);
    let best = run(py, None, |monitor| match colors {
        None => fewest_colors(&graph, &options, monitor),
        Some(colors) => fewest_uncolored(&graph, colors, &options, monitor),
    })?;
    Ok((best.colors, best.value, best.bound))
}

#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| wavelane_cli::run(arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<Instance>()?;
    module.add_class::<Plan>()?;
    module.add_class::<Answer>()?;
    module.add_function(wrap_pyfunction!(load, module)?)?;
    module.add_function(wrap_pyfunction!(inspect, module)?)?;
    module.add_function(wrap_pyfunction!(generate, module)?)?;
    module.add_function(wrap_pyfunction!(color, module)?)?;
    module.add_function(wrap_pyfunction!(command, module)?)
}
