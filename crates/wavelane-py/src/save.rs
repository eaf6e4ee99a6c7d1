//! Writes an instance or a plan in the format that a file's extension names.

use pyo3::prelude::*;
use std::path::Path;
use wavelane::{Instance, Plan};
use wavelane_io::{Tables, instance_tables, plan_tables, write_json, write_whole};

use crate::errors::{bad_argument, bad_input, wrong_plan};

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Json,
    Csv,
    Workbook,
}

fn format_of(path: &Path) -> PyResult<Format> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    match extension.to_lowercase().as_str() {
        "json" => Ok(Format::Json),
        "csv" => Ok(Format::Csv),
        "xlsx" => Ok(Format::Workbook),
        _ => Err(bad_argument(
            &path.to_string_lossy(),
            "its extension names no format that is written",
            "End it in .json, .csv or .xlsx.",
        )),
    }
}

pub fn instance(instance: &Instance, path: &Path) -> PyResult<()> {
    let spec = instance.to_spec();
    match format_of(path)? {
        Format::Json => as_json(&spec, path),
        format => as_tables(instance_tables(&spec), format, path),
    }
}

pub fn plan(instance: &Instance, plan: &Plan, path: &Path) -> PyResult<()> {
    let format = format_of(path)?;
    if format == Format::Json {
        return as_json(plan, path);
    }
    let is_flat = format == Format::Csv;
    let tables = plan_tables(instance, plan, is_flat).map_err(wrong_plan)?;
    as_tables(tables, format, path)
}

fn as_json(value: &impl serde::Serialize, path: &Path) -> PyResult<()> {
    write_whole(path, |out| write_json(out, value)).map_err(bad_input)
}

fn as_tables(tables: Tables, format: Format, path: &Path) -> PyResult<()> {
    let written = write_whole(path, |out| match format {
        Format::Workbook => tables.write_workbook(out),
        _ => tables.write_delimited(out, b','),
    });
    written.map_err(bad_input)
}
