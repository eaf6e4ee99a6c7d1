//! Cutting a sheet into its tables, which may stand under a title, and below or beside each other.

mod block;
mod header_row;
mod two_rows;

use std::ops::Range;

use super::field::Field;
use super::header::Column;
use super::instance_write::is_own_header;
use super::vocabulary::Concept;
use super::{Row, Sheet};
use crate::ReadOptions;
use header_row::{Header, first_header, is_new_header, matrix_corner};
use two_rows::{is_one_header, joined_header};

pub(crate) use block::Block;
pub(crate) use header_row::has_header;
pub(super) use header_row::{SEARCHED_ROWS, columns_of, header_score};

/// Without a header, the widest of so many rows at the top is shown in its place.
const STAND_IN_ROWS: usize = 5;

/// The position of the header of another table among the rows of one. It follows an empty row or a
/// title.
fn next_header(header: &Row, rows: &[Row], options: &ReadOptions) -> Option<usize> {
    // In our own tables, a row with one cell is a site or a setting, and no title.
    let is_below_gap = |&at: &usize| rows[at - 1].number + 1 < rows[at].number;
    let starts_with_gap = rows
        .first()
        .is_some_and(|first| header.number + 1 < first.number);
    let start = if is_own_header(header) && !starts_with_gap {
        (1..rows.len()).find(is_below_gap)?
    } else {
        1
    };
    (start..rows.len()).find(|&at| {
        is_set_off(&rows[at], &rows[at - 1], header) && is_new_header(&rows[at], header, options)
    })
}

/// Whether an empty row or a title stands right above a row of the table under `header`.
fn is_set_off(row: &Row, above: &Row, header: &Row) -> bool {
    if above.number + 1 < row.number {
        return true;
    }
    // This is asked of every row, so the quick tests come first.
    let may_be_title = above.cells.len() < row.cells.len() || above.cell(1).is_empty();
    may_be_title && above.filled().count() == 1 && header.filled().count() > 1
}

/// The tables of a sheet, from the top down.
pub(super) fn blocks(sheet: Sheet, options: &ReadOptions) -> Vec<Block> {
    let Sheet {
        place,
        name,
        delimiter,
        mut rows,
        file,
        struck,
    } = sheet;
    let mut blocks = Vec::new();
    while !rows.is_empty() {
        let top = Top::of(&rows, options);
        let (above, header) = take_header(&mut rows, top, options);
        let is_matrix = matches!(top, Top::Matrix(_));
        let end = if is_matrix {
            rows.len()
        } else {
            end_of_table(&header, &rows, options)
        };
        let below = rows.split_off(end);
        let mut titles = vec![name.clone()];
        titles.extend(above.iter().flat_map(Row::texts).map(String::from));
        let block = Block {
            place: place.clone(),
            name: if name.is_empty() {
                file.clone()
            } else {
                name.clone()
            },
            titles,
            delimiter,
            columns: if matches!(top, Top::Header(_)) {
                columns_of(&header, options)
            } else {
                Vec::new()
            },
            header,
            rows,
            struck: struck.clone(),
            is_matrix,
        };
        block.split_sideways(&mut blocks);
        rows = below;
    }
    blocks
}

/// The position of the row that heads the next table, and what kind of row that is.
#[derive(Clone, Copy)]
enum Top {
    Header(usize),
    /// The names of a matrix's columns.
    Matrix(usize),
    /// Nothing looks like a header, so the widest row stands in for one.
    Widest(usize),
}

impl Top {
    fn of(rows: &[Row], options: &ReadOptions) -> Self {
        let header = first_header(rows, options);
        if let Some(corner) = matrix_corner(rows) {
            let is_a_table_above = |Header { at, likeness }| {
                at < corner && likeness.is_complete && likeness.fields >= 2
            };
            if !header.is_some_and(is_a_table_above) {
                return Self::Matrix(corner);
            }
        }
        if let Some(header) = header {
            return Self::Header(header.at);
        }
        // Backwards, so that the first of the widest wins.
        let candidates = (0..rows.len().min(STAND_IN_ROWS)).rev();
        Self::Widest(
            candidates
                .max_by_key(|&at| rows[at].filled().count())
                .unwrap_or(0),
        )
    }
}

/// Takes the rows above the header and the header itself off `rows`. A header of two rows is joined
/// into one.
fn take_header(rows: &mut Vec<Row>, top: Top, options: &ReadOptions) -> (Vec<Row>, Row) {
    let (Top::Header(at) | Top::Matrix(at) | Top::Widest(at)) = top;
    let starts_pair = |&upper: &usize| {
        upper + 1 < rows.len() && is_one_header(&rows[upper], &rows[upper + 1], options)
    };
    let pair = match top {
        Top::Header(_) => (at.saturating_sub(1)..=at).find(starts_pair),
        _ => None,
    };
    let above = rows.drain(..pair.unwrap_or(at)).collect();
    let mut header = rows.remove(0);
    if pair.is_some() {
        header = joined_header(&header, &rows.remove(0), options);
    }
    (above, header)
}

/// How many of the rows below a header are its own. The titles of the next table are not.
fn end_of_table(header: &Row, rows: &[Row], options: &ReadOptions) -> usize {
    let Some(mut end) = next_header(header, rows, options) else {
        return rows.len();
    };
    while end > 0 && rows[end - 1].filled().count() == 1 && header.filled().count() > 1 {
        end -= 1;
    }
    end
}

impl Block {
    /// Adds itself to `blocks`, in parts where an empty column stands between tables.
    fn split_sideways(mut self, blocks: &mut Vec<Block>) {
        while let Some(cut) = (1..self.columns.len()).find(|&cut| self.starts_another_table(cut)) {
            let first = self.columns[cut].at;
            blocks.push(self.part(0..first));
            self = self.part(first..usize::MAX);
        }
        blocks.push(self);
    }

    fn starts_another_table(&self, cut: usize) -> bool {
        let (left, right) = self.columns.split_at(cut);
        let gap = right[0].at - 1;
        if gap <= left[cut - 1].at {
            return false;
        }
        let has = |side: &[Column], field: Field| side.iter().any(|column| column.field == field);
        let has_ends = |side: &[Column]| has(side, Field::From) && has(side, Field::To);
        let lists_sites =
            |side: &[Column]| side[0].field == Field::Id && side[0].says.has(Concept::Site);
        let have_own_ids = has(left, Field::Id) && has(right, Field::Id);
        let are_two_tables = (has_ends(left) || lists_sites(left)) && has_ends(right)
            || have_own_ids && (lists_sites(left) || lists_sites(right));
        are_two_tables && self.rows.iter().all(|row| row.cell(gap).is_empty())
    }

    /// The block with only these columns filled, which keep their positions.
    fn part(&self, columns: Range<usize>) -> Self {
        let part_of = |row: &Row| {
            let cell = |at: usize| if at < columns.start { "" } else { row.cell(at) };
            Row {
                number: row.number,
                cells: (0..row.cells.len().min(columns.end)).map(cell).collect(),
            }
        };
        Self {
            place: self.place.clone(),
            name: self.name.clone(),
            titles: Vec::new(),
            delimiter: self.delimiter,
            header: part_of(&self.header),
            columns: self
                .columns
                .iter()
                .filter(|column| columns.contains(&column.at))
                .cloned()
                .collect(),
            rows: self
                .rows
                .iter()
                .map(part_of)
                .filter(|row| !row.is_empty())
                .collect(),
            struck: self.struck.clone(),
            is_matrix: false,
        }
    }
}
