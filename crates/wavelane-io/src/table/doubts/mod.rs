//! Warnings about columns that are not read, or that could be read in another way.
//!
//! Each is raised only if the values leave room for a different plan. A harmless column raises
//! none.

mod circuits;
mod links;

pub(super) use circuits::{of_circuits, of_row};
pub(crate) use links::SUSPICIOUS_KM;
pub(super) use links::of_links;

use wavelane::text::quoted;

use super::Row;
use super::field::{Field, Kind};
use super::header::Column;
use super::rows::Table;
use super::state::{State, state_of};
use super::values::Sample;
use super::vocabulary::{Concept, Meaning};
use super::words::{Meanings, is_placeholder, words};
use crate::draft::Draft;

/// Two columns are compared in so many rows.
const COMPARED_ROWS: usize = 5_000;

/// Shorter words say too little: "new" starts many a remark, and any short header is near some
/// field's name.
const SHORTEST_TELLING_WORD: usize = 6;

/// Warns that a column is kept as meta although it may hold `field`.
fn unread(column: &Column, could_be: &str, field: &str, draft: &mut Draft) {
    draft.warn(unread_because(column, could_be, field));
}

fn unread_because(column: &Column, could_be: &str, field: &str) -> String {
    format!(
        "the column {} is kept as meta, but could hold {could_be}. Pass {} or {}",
        quoted(&column.title),
        column.option(field),
        column.option("meta")
    )
}

/// Warns that free text says what the table has no column for.
fn remarked(column: &Column, remark: &str, what: &str, draft: &mut Draft) {
    draft.warn(format_args!(
        "{} under {} is kept as meta, but sounds like {what}. Give that a column of its own, or \
         pass {}",
        quoted(remark),
        quoted(&column.title),
        column.option("meta")
    ));
}

pub(super) fn unenforced(column: &Column, draft: &mut Draft) {
    draft.warn(format_args!(
        "the column {} looks like a rule that Wavelane does not enforce, so the plan may break \
         it. To accept that, pass {}",
        quoted(&column.title),
        column.option("meta")
    ));
}

/// The columns that hold something and whose reading does not bind, each with its values.
fn open_to_doubt(table: &Table) -> impl Iterator<Item = (&Column, Sample<'_>)> {
    table
        .columns
        .iter()
        .filter(|column| !column.evidence.binds())
        .map(|column| (column, table.sample(column)))
        .filter(|(_, sample)| !sample.is_empty())
}

/// What can be in doubt in any table.
fn of_any(table: &Table, column: &Column, sample: &Sample, draft: &mut Draft) {
    if let Some(field) = table
        .slip_for(column)
        .filter(|field| field.len() >= SHORTEST_TELLING_WORD && sample.are_numbers())
    {
        unread(column, &format!("the field {field}"), field, draft);
    }
    if column.field == Field::Ceased
        && !table.has(Field::Status)
        && marks_a_row_that_is_read(table, column)
    {
        unread(column, "the rows that have ceased", "ceased", draft);
    }
    if column.field.is_read() {
        return;
    }
    // Such as "Billing status", or a second status beside the one that is read.
    let may_be_status = column.says.has(Concept::Status) || column.field == Field::Unknown;
    if may_be_status && sample.are_states() {
        if ceases_more_rows(table, column) {
            unread(column, "the status", "status", draft);
        }
    } else if !table.has(Field::Status)
        && let Some(remark) = sample
            .values
            .iter()
            .find(|remark| starts_with_absence(remark, table.kind))
    {
        remarked(column, remark, "a status", draft);
    }
}

fn marks_a_row_that_is_read(table: &Table, column: &Column) -> bool {
    let is_marked = |row: &&Row| {
        !is_placeholder(row.cell(column.at)) && !Meanings::of(row.cell(column.at)).has(Meaning::No)
    };
    let is_left_out = |row: &Row| {
        table.struck.whole.binary_search(&row.number).is_ok()
            || table.state_by_heading(row) == Some(State::Ceased)
    };
    !table.rows.iter().filter(is_marked).all(is_left_out)
}

fn ceases_more_rows(table: &Table, column: &Column) -> bool {
    let ceases = |column: &Column, row: &Row| state_of(row.cell(column.at)) == Some(State::Ceased);
    let mut rows = table.rows.iter().take(COMPARED_ROWS);
    rows.any(|row| {
        ceases(column, row)
            && !table
                .column(Field::Status)
                .is_some_and(|status| ceases(status, row))
    })
}

/// Whether a remark starts with a word that would leave its row out.
fn starts_with_absence(remark: &str, kind: Kind) -> bool {
    let first = words(remark)
        .into_iter()
        .next()
        .filter(|word| word.len() >= SHORTEST_TELLING_WORD);
    match first.and_then(|word| state_of(&word)) {
        Some(State::Ceased) => true,
        Some(State::Planned) => kind == Kind::Links,
        _ => false,
    }
}
