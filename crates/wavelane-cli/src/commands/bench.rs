//! `wavelane bench`: Table 1 of Koster's paper for any folder.

use serde_json::{Map, Value, json};
use std::path::{Path, PathBuf};
use std::time::Instant;
use wavelane::{Fault, Instance, Objective, Options};

use crate::args::{Bench, Format};
use crate::failure::{Failure, Outcome};
use crate::input::read;
use crate::layout::{Row, table_of_figures};
use crate::output::Output;
use crate::terminal::Terminal;
use crate::watch::{interrupted, watch};

/// Times are in seconds.
const COLUMNS: [&str; 18] = [
    "instance",
    "nodes",
    "links",
    "lightpaths",
    "routes",
    "plan",
    "bound",
    "status",
    "plan_time",
    "greedy",
    "greedy_time",
    "single_sets",
    "single_sets_time",
    "stars",
    "stars_time",
    "lp",
    "lp_time",
    "lp_converged",
];

/// The figures of one instance, by column. Those that could not be had are null.
type Record = Map<String, Value>;

pub fn bench(args: &Bench, terminal: &Terminal) -> Outcome {
    let files = instances_in(&args.folder)?;
    let csv = match &args.csv {
        Some(path) => Some(Output::new(path, Some(Format::Csv), &files)?),
        None => None,
    };
    // All are read first, so that a bad file does not end a long run halfway.
    let mut instances = Vec::new();
    for file in &files {
        let loaded = read(
            std::slice::from_ref(file),
            &args.reading.options(),
            terminal,
        )?;
        instances.push(loaded.instance);
    }
    let options = args.effort.options(Objective::Converters);
    let mut records = Vec::new();
    for (file, instance) in files.iter().zip(&instances) {
        if interrupted() {
            break;
        }
        let name = file.file_stem().unwrap_or_default().to_string_lossy();
        records.push(measure(&name, instance, &options, terminal));
    }

    // With --json, standard output is for the document alone.
    if let Some(csv) = csv
        && !(csv.is_stdout() && terminal.json)
    {
        let rows: Vec<Vec<Value>> = records
            .iter()
            .map(|record| record.values().cloned().collect())
            .collect();
        csv.tables(wavelane_io::Tables::single(&COLUMNS, &rows))?;
        if csv.is_stdout() {
            return Ok(());
        }
    }
    terminal.show(&records, || summary(&records))
}

fn instances_in(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let fault = |cause: String| {
        Fault::new(
            folder.to_string_lossy(),
            cause,
            "Give a folder of .json instances.",
        )
    };
    let listing = folder
        .read_dir()
        .map_err(|error| fault(format!("it cannot be read: {error}")))?;
    let mut files: Vec<PathBuf> = listing.flatten().map(|entry| entry.path()).collect();
    files.retain(|path| {
        path.extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("json"))
    });
    files.sort();
    if files.is_empty() {
        return Err(fault("it holds no .json file".into()));
    }
    Ok(files)
}

fn measure(name: &str, instance: &Instance, options: &Options, terminal: &Terminal) -> Record {
    let to_microseconds = |seconds: f64| json!((seconds * 1e6).round() / 1e6);
    let mut record: Record = COLUMNS
        .iter()
        .map(|&column| (column.into(), Value::Null))
        .collect();
    record["instance"] = json!(name);
    record["nodes"] = json!(instance.node_count());
    record["links"] = json!(instance.link_count());
    record["lightpaths"] = json!(instance.lightpath_count());
    record["routes"] = json!(instance.route_count());

    let started = Instant::now();
    match watch(terminal, |monitor| {
        wavelane::solve_with(instance, options, monitor)
    }) {
        Ok(run) => {
            record["plan"] = json!(run.result.value);
            record["bound"] = json!(run.result.bound);
            record["status"] = json!(run.result.status);
        }
        Err(Failure::Infeasible(_)) => record["status"] = json!("infeasible"),
        Err(_) => record["status"] = json!("unknown"),
    }
    record["plan_time"] = to_microseconds(started.elapsed().as_secs_f64());

    let with_lp = true;
    if let Ok(run) = watch(terminal, |monitor| {
        wavelane::bounds(instance, with_lp, options, monitor)
    }) {
        let bounds = run.result;
        record["greedy"] = json!(bounds.greedy);
        record["greedy_time"] = to_microseconds(bounds.seconds.greedy);
        record["single_sets"] = json!(bounds.single_sets);
        record["single_sets_time"] = to_microseconds(bounds.seconds.single_sets);
        record["stars"] = json!(bounds.stars);
        record["stars_time"] = to_microseconds(bounds.seconds.stars);
        record["lp"] = json!(bounds.lp);
        record["lp_time"] = to_microseconds(bounds.seconds.lp.unwrap_or_default());
        record["lp_converged"] = json!(bounds.lp_converged);
    }
    record
}

fn is_time(column: &str) -> bool {
    column.ends_with("time")
}

fn summary(records: &[Record]) -> Vec<String> {
    // Each time stands beside what it is the time of, so a short title will do.
    let title = |column: &&str| {
        if is_time(column) {
            "time".into()
        } else {
            column.to_string()
        }
    };
    let mut rows: Vec<Row> = vec![COLUMNS.iter().map(title).collect()];
    for record in records {
        rows.push(
            record
                .iter()
                .map(|(column, value)| cell(column, value))
                .collect(),
        );
    }
    table_of_figures(&rows)
}

fn cell(column: &str, value: &Value) -> String {
    match value {
        Value::Null => "-".into(),
        Value::String(text) => text.clone(),
        Value::Number(seconds) if is_time(column) => {
            format!("{:.4}", seconds.as_f64().unwrap_or_default())
        }
        other => other.to_string(),
    }
}
