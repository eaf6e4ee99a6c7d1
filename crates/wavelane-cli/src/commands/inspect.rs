//! `wavelane inspect`.

use serde_json::json;
use wavelane::text::{counted, listed};
use wavelane_io::{Inspection, TableReading};

use crate::args::Inputs;
use crate::failure::{Failure, Outcome};
use crate::input::open;
use crate::layout::{Row, table_of_headers};
use crate::terminal::Terminal;

/// The most rows that are named for one reason to pass over them.
const ROWS_NAMED: usize = 30;

pub fn inspect(args: &Inputs, terminal: &Terminal) -> Outcome {
    let inspection = wavelane_io::inspect(&open(&args.files)?, &args.reading.options());
    let mut document = json!(inspection);
    if let Some(error) = &inspection.error {
        document["status"] = "error".into();
        document["reason"] = error.to_string().into();
    }
    terminal.show(&document, || lines(&inspection))?;
    terminal.notes(&inspection.notes);
    terminal.warnings(&inspection.warnings);
    match inspection.error {
        Some(error) => Err(Failure::Inspected(error)),
        None => Ok(()),
    }
}

fn lines(inspection: &Inspection) -> Vec<String> {
    let mut lines: Vec<String> = inspection.outline.iter().cloned().collect();
    for table in &inspection.tables {
        if !lines.is_empty() {
            lines.push(String::new());
        }
        lines.extend(describe(table));
    }
    lines
}

fn describe(table: &TableReading) -> Vec<String> {
    let mut title = format!("{}: {}", table.place, table.read_as);
    if !table.columns.is_empty() {
        title += &format!(", {}", counted(table.rows, "row"));
    }
    let mut lines = vec![title];
    let mut columns: Vec<Row> = Vec::new();
    for column in &table.columns {
        let words: Vec<&str> = column.header.split_whitespace().collect();
        columns.push(vec![
            words.join(" "),
            column.read_as.to_string(),
            column.why.clone(),
        ]);
    }
    lines.extend(table_of_headers(&columns));
    let mut reasons: Vec<(&str, Vec<usize>)> = Vec::new();
    for row in &table.passed_over {
        match reasons.iter_mut().find(|(why, _)| *why == row.why) {
            Some((_, rows)) => rows.push(row.row),
            None => reasons.push((&row.why, vec![row.row])),
        }
    }
    for (why, mut rows) in reasons {
        rows.sort_unstable();
        let noun = if rows.len() == 1 { "row" } else { "rows" };
        let numbers = listed(rows.iter().map(usize::to_string), ROWS_NAMED);
        lines.push(format!("  passed over {noun} {numbers}: {why}"));
    }
    lines
}
