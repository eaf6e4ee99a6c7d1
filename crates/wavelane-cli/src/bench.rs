//! `wavelane bench`: Table 1 of Koster's paper for any folder.

use serde_json::{Map, Value, json};
use std::path::PathBuf;
use std::time::Instant;
use wavelane::{Fault, Instance, Objective};

use crate::args::{Bench, Format};
use crate::failure::{Failure, Outcome};
use crate::files::{Output, read};
use crate::terminal::{Terminal, aligned};
use crate::watch::{interrupted, planned};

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

fn measure(name: &str, instance: &Instance, args: &Bench, terminal: &Terminal) -> Vec<Value> {
    let (options, started) = (args.effort.options(Objective::Converters), Instant::now());
    let time = |seconds: f64| json!((seconds * 1e6).round() / 1e6);
    let mut row = vec![
        json!(name),
        json!(instance.node_count()),
        json!(instance.link_count()),
        json!(instance.lightpath_count()),
        json!(instance.route_count()),
    ];
    row.extend(match planned(terminal, |monitor| wavelane::solve_with(instance, &options, monitor)) {
        Ok((plan, _)) => [json!(plan.value), json!(plan.bound), json!(plan.status)],
        Err(error) => [
            Value::Null,
            Value::Null,
            json!(if matches!(error, Failure::Infeasible(_)) { "infeasible" } else { "unknown" }),
        ],
    });
    row.push(time(started.elapsed().as_secs_f64()));
    if let Ok((bounds, _)) = planned(terminal, |monitor| wavelane::bounds(instance, true, &options, monitor)) {
        let seconds = &bounds.seconds;
        row.extend([
            json!(bounds.greedy),
            time(seconds.greedy),
            json!(bounds.single_sets),
            time(seconds.single_sets),
            json!(bounds.stars),
        ]);
        row.extend([
            time(seconds.stars),
            json!(bounds.lp),
            time(seconds.lp.unwrap_or_default()),
            json!(bounds.lp_converged),
        ]);
    }
    row.resize(COLUMNS.len(), Value::Null);
    row
}

pub fn bench(args: &Bench, terminal: &Terminal) -> Outcome {
    let fault = |cause: String| Fault::new(args.folder.to_string_lossy(), cause, "Give a folder of .json instances.");
    let listing = args.folder.read_dir().map_err(|error| fault(format!("it cannot be read: {error}")))?;
    let mut files: Vec<PathBuf> = listing
        .flatten()
        .map(|entry| entry.path())
        .filter(|path| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("json")))
        .collect();
    files.sort();
    if files.is_empty() {
        return Err(fault("it holds no .json file".into()).into());
    }
    let csv = args.csv.as_ref().map(|path| Output::new(path, Some(Format::Csv), &files)).transpose()?;
    // All are read first, so that a bad file does not end a long run halfway.
    let instances =
        files.chunks(1).map(|file| read(file, &args.reading, false, terminal)).collect::<Outcome<Vec<_>>>()?;
    let named = files.iter().map(|file| file.file_stem().unwrap_or_default().to_string_lossy()).zip(&instances);
    let rows: Vec<Vec<Value>> = named
        .take_while(|_| !interrupted())
        .map(|(name, loaded)| measure(&name, &loaded.instance, args, terminal))
        .collect();
    if let Some(csv) = csv.filter(|csv| !(csv.is_stdout() && terminal.json)) {
        csv.tables(wavelane_io::Tables::single(&COLUMNS, &rows))?;
        if csv.is_stdout() {
            return Ok(());
        }
    }
    let records: Vec<Map<String, Value>> =
        rows.iter().map(|row| COLUMNS.map(String::from).into_iter().zip(row.iter().cloned()).collect()).collect();
    terminal.show(&records, || {
        let cell = |(column, value): (&&str, &Value)| match value {
            Value::Null => "-".into(),
            Value::String(text) => text.clone(),
            Value::Number(number) if column.ends_with("time") => format!("{:.4}", number.as_f64().unwrap_or_default()),
            other => other.to_string(),
        };
        let header =
            COLUMNS.map(|column| if column.ends_with("time") { "time".to_string() } else { column.into() }).to_vec();
        aligned(
            &[header]
                .into_iter()
                .chain(rows.iter().map(|row| COLUMNS.iter().zip(row).map(cell).collect()))
                .collect::<Vec<_>>(),
        )
    })
}
