//! Which row of a sheet is a header: the one that looks most like one, or the top of a matrix.

use rustc_hash::FxHashSet;

use crate::ReadOptions;
use crate::table::aside::is_comment;
use crate::table::field::Field;
use crate::table::header::{Column, Evidence};
use crate::table::instance_write::is_own_header;
use crate::table::plan::plan_columns;
use crate::table::vocabulary::Concept;
use crate::table::words::fold;
use crate::table::{Row, Sheet};

/// A header is looked for among so many rows that are not empty.
pub(in crate::table) const SEARCHED_ROWS: usize = 40;
/// Columns past this one are not looked at for a header.
const MOST_COLUMNS: usize = 500;
/// A row that looks like a header yields to a better one within so many rows, since a title may
/// look like one too.
const TITLE_ROWS: usize = 6;

/// How much a row looks like a header.
#[derive(Clone, Copy, Default)]
pub(super) struct Likeness {
    pub filled: usize,
    /// The cells that name a field, and those that are known at all.
    pub fields: usize,
    pub known: usize,
    /// Whether a cell is a number, or half of them are codes such as "K 12".
    pub has_number: bool,
    /// Whether it has all that some table needs.
    pub is_complete: bool,
}

/// A row that is taken for a header.
#[derive(Clone, Copy)]
pub(super) struct Header {
    /// Its position among the rows.
    pub at: usize,
    pub likeness: Likeness,
}

impl Likeness {
    pub fn of(row: &Row, options: &ReadOptions) -> Self {
        let columns = columns_of(row, options);
        let has = |field| {
            columns
                .iter()
                .any(|column| column.field == field && column.is_sure())
        };
        let has_ends = has(Field::From) && has(Field::To);
        // Only beside the other end is a single letter more likely a header than a name.
        let is_known = |column: &&Column| {
            let is_understood = column.evidence >= Evidence::SomeWords && column.field.is_read()
                || !column.says.has_any(&[Concept::Unknown, Concept::Ordinal]);
            is_understood
                && (has_ends
                    || !matches!(column.field, Field::From | Field::To)
                    || column.key.len() > 1)
        };
        let is_sure = |column: &&Column| column.is_sure() && column.field.is_read();
        let codes = columns
            .iter()
            .filter(|column| column.says.has(Concept::Ordinal) && !is_sure(column))
            .count();
        Self {
            filled: columns.len(),
            fields: columns.iter().filter(is_known).filter(is_sure).count(),
            known: columns
                .iter()
                .filter(is_known)
                .filter(|column| !column.key.is_empty())
                .count(),
            has_number: row.texts().any(|cell| cell.parse::<f64>().is_ok())
                || !has_ends && 2 * codes >= columns.len().max(4),
            is_complete: has_ends || has(Field::Route) || has(Field::Setting) && has(Field::Value),
        }
    }

    fn is_header(self) -> bool {
        self.fields >= 1
            && self.known >= 2
            && (self.is_complete || 2 * self.known >= self.filled && !self.has_number)
    }

    fn score(self) -> usize {
        self.fields + self.known
    }
}

pub(in crate::table) fn columns_of(row: &Row, options: &ReadOptions) -> Vec<Column> {
    row.filled()
        .take(MOST_COLUMNS)
        .map(|(at, title)| Column::new(at, title, options))
        .collect()
}

/// Below a header that we wrote nothing is left to guess: it is data, even where sites are called
/// "LON" and "LAT".
fn starts_with_own_header(rows: &[Row]) -> bool {
    rows.first().is_some_and(is_own_header)
}

pub(super) fn first_header(rows: &[Row], options: &ReadOptions) -> Option<Header> {
    if starts_with_own_header(rows) {
        return Some(Header {
            at: 0,
            likeness: Likeness::of(&rows[0], options),
        });
    }
    let likeness: Vec<Likeness> = rows
        .iter()
        .take(SEARCHED_ROWS)
        .map(|row| Likeness::of(row, options))
        .collect();
    let Some(mut best) = likeness.iter().position(|row| row.is_header()) else {
        // A table may have a single known column, such as its routes.
        let is_possible =
            |row: &Likeness| row.fields > 0 || row.known > 0 && row.filled > 2 && !row.has_number;
        let lone = likeness
            .iter()
            .position(|row| row.is_complete)
            .or(likeness.iter().position(is_possible))?;
        return Some(Header {
            at: lone,
            likeness: likeness[lone],
        });
    };
    for (at, row) in likeness.iter().enumerate().skip(best + 1).take(TITLE_ROWS) {
        let is_data = likeness[best].is_complete && row.has_number;
        // Where the rows between are as wide as the first, they are its data.
        let is_below_data = at > best + 1 && likeness[at - 1].filled >= likeness[best].filled;
        if is_data || is_below_data {
            break;
        }
        if row.is_header() && !row.has_number && row.score() > likeness[best].score() {
            best = at;
        }
    }
    // Below a header of one word, data such as "A, B" may look like a better one.
    let lone = likeness[..best]
        .iter()
        .position(|row| row.is_complete && row.filled == 1);
    if let Some(lone) = lone
        && rows[best].texts().all(|cell| cell.chars().count() == 1)
    {
        best = lone;
    }
    Some(Header {
        at: best,
        likeness: likeness[best],
    })
}

/// How many columns are known if these rows are taken as they are split.
pub(in crate::table) fn header_score(rows: &[Row], options: &ReadOptions) -> usize {
    let by_header = first_header(rows, options).map_or(0, |header| header.likeness.known);
    let as_plan = rows
        .iter()
        .find_map(plan_columns)
        .map_or(0, |columns| columns.len());
    by_header
        .max(as_plan)
        .max(matrix_corner(rows).map_or(0, |top| rows[top].filled().count()))
}

/// Whether a sheet starts with a header that has all that some table needs.
pub(crate) fn has_header(sheet: &Sheet, options: &ReadOptions) -> bool {
    // "A B 80" is an edge, not a header.
    let is_header = |Header { at, likeness }| {
        likeness.is_header() && !likeness.has_number && !is_comment(&sheet.rows[at])
    };
    first_header(&sheet.rows, options).is_some_and(is_header)
        || matrix_corner(&sheet.rows)
            .is_some_and(|top| sheet.rows[top].cell(0).parse::<f64>().is_err())
}

/// The row that names the columns of a matrix.
pub(super) fn matrix_corner(rows: &[Row]) -> Option<usize> {
    if starts_with_own_header(rows) {
        return None;
    }
    (0..rows.len().saturating_sub(1).min(SEARCHED_ROWS)).find(|&top| {
        let side = rows[top + 1].filled_columns().next().unwrap_or(0);
        let along_the_top = rows[top].filled().filter(|&(at, _)| at > side);
        let names: FxHashSet<String> = along_the_top.map(|(_, name)| fold(name)).collect();
        let below = rows[top + 1..].iter().take(names.len().min(SEARCHED_ROWS));
        let matching: FxHashSet<String> = below
            .clone()
            .map(|row| fold(row.cell(side)))
            .filter(|name| names.contains(name))
            .collect();
        matching.len() >= 2 && 3 * matching.len() >= 2 * below.len()
    })
}

pub(super) fn is_new_header(row: &Row, header: &Row, options: &ReadOptions) -> bool {
    let is_digit = |cell: &str| cell.len() == 1 && cell.starts_with(char::is_numeric);
    let is_data = row.texts().any(|cell| is_digit(cell) || cell.contains('>'));
    let words = row.texts().filter(|cell| cell.len() > 1).count();
    if is_data || words < 2 || row.cells == header.cells {
        return false;
    }
    let likeness = Likeness::of(row, options);
    likeness.is_header()
        && likeness.fields >= 2
        && !likeness.has_number
        && 4 * likeness.known >= 3 * likeness.filled
}
