//! Finding the tables on a sheet: under a title, with a header of two rows, below or beside each
//! other.

use rustc_hash::FxHashSet;
use std::ops::Range;

use super::aside::is_comment;
use super::field::Field;
use super::header::{Column, Evidence};
use super::instance_write::is_own_header;
use super::vocabulary::Concept;
use super::words::{Concepts, fold, header_key};
use super::{Row, Sheet, Struck};
use crate::ReadOptions;

/// A header is looked for among so many rows that are not empty.
pub(super) const SEARCHED_ROWS: usize = 40;
/// Columns past this one are not looked at for a header.
const MOST_COLUMNS: usize = 500;
/// A row that looks like a header yields to a better one within so many rows, since a title may
/// look like one too.
const TITLE_ROWS: usize = 6;
/// Without a header, the widest of so many rows at the top is shown in its place.
const STAND_IN_ROWS: usize = 5;
const UNITS: [Concept; 7] = [
    Concept::Km,
    Concept::Metres,
    Concept::Miles,
    Concept::Feet,
    Concept::Frequency,
    Concept::Nm,
    Concept::Traffic,
];

/// A header and the rows below it. Nothing is decided yet about what they hold.
pub(crate) struct Block {
    /// The file and, in a workbook, the sheet.
    pub place: String,
    /// What `--table` calls it.
    pub name: String,
    /// The sheet's own name, and then the cells above the header.
    pub titles: Vec<String>,
    pub delimiter: Option<u8>,
    pub header: Row,
    /// Empty if no header was found; `header` is then the widest of the first rows.
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub struck: Struck,
    /// Whether it has the same names along both sides.
    pub is_matrix: bool,
}

/// How much a row looks like a header.
#[derive(Clone, Copy, Default)]
struct Likeness {
    filled: usize,
    /// The cells that name a field, and those that are known at all.
    fields: usize,
    known: usize,
    /// Whether a cell is a number, or half of them are codes such as "K 12".
    has_number: bool,
    /// Whether it has all that some table needs.
    is_complete: bool,
}

/// A row that is taken for a header.
#[derive(Clone, Copy)]
struct Header {
    /// Its position among the rows.
    at: usize,
    likeness: Likeness,
}

impl Likeness {
    fn of(row: &Row, options: &ReadOptions) -> Self {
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

pub(super) fn columns_of(row: &Row, options: &ReadOptions) -> Vec<Column> {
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

fn first_header(rows: &[Row], options: &ReadOptions) -> Option<Header> {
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
pub(super) fn header_score(rows: &[Row], options: &ReadOptions) -> usize {
    let by_header = first_header(rows, options).map_or(0, |header| header.likeness.known);
    let as_plan = rows
        .iter()
        .find_map(super::plan::plan_columns)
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
fn matrix_corner(rows: &[Row]) -> Option<usize> {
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

/// Whether two rows are one header: groups such as "A end" above "Site" and "Port", or names above
/// their units.
fn is_one_header(upper: &Row, lower: &Row, options: &ReadOptions) -> bool {
    let likeness = Likeness::of(lower, options);
    if upper.number + 1 != lower.number
        || upper.filled().count() < 2
        || likeness.has_number
        || is_own_header(upper)
    {
        return false;
    }
    let is_unit = |cell: &str| {
        let says = Concepts::of(cell);
        !says.is_empty() && says.without(&UNITS).is_empty()
    };
    let only_units = lower.texts().all(is_unit)
        && likeness.filled < upper.filled().count()
        && !has_names(upper, lower, options);
    let has_groups = lower.filled().any(|(at, _)| upper.cell(at).is_empty());
    let distinct: FxHashSet<String> = lower.texts().map(header_key).collect();
    let needs_upper = distinct.len() < likeness.filled
        || upper
            .filled()
            .any(|(at, cell)| lower.cell(at).is_empty() || lower.cell(at) == cell)
        || upper.texts().any(|cell| {
            Concepts::of(cell).has_any(&[Concept::From, Concept::Protection, Concept::Backup])
        });
    only_units
        || has_groups
            && needs_upper
            && likeness.known >= 2
            && 3 * likeness.known >= 2 * likeness.filled
}

/// Whether a row has something where a header asks for a name. There "M" is a site, and not metres.
fn has_names(header: &Row, row: &Row, options: &ReadOptions) -> bool {
    let columns = columns_of(header, options);
    // Further right, a word such as "Span" may be the first half of "Span km".
    let id = columns.first().filter(|column| column.field == Field::Id);
    let ends = columns
        .iter()
        .filter(|column| matches!(column.field, Field::From | Field::To));
    ends.chain(id).any(|column| !row.cell(column.at).is_empty())
}

fn joined_header(upper: &Row, lower: &Row, options: &ReadOptions) -> Row {
    let mut group = "";
    let mut cells = csv::StringRecord::new();
    for at in 0..upper.cells.len().max(lower.cells.len()) {
        let own = lower.cell(at);
        if !upper.cell(at).is_empty() || own.is_empty() {
            group = upper.cell(at);
        }
        let both = if group == own {
            own.into()
        } else {
            format!("{group} {own}").trim().to_string()
        };
        // A group such as "Commercial" says nothing of its columns, but "A end" and "Protection"
        // do.
        let is_side = Concepts::of(group).has_any(&[
            Concept::From,
            Concept::To,
            Concept::Protection,
            Concept::Backup,
        ]);
        let is_field = |title: &str| {
            let column = Column::new(at, title, options);
            column.field.is_read() && column.is_sure()
        };
        // Nothing marks where a group ends, so a column that makes sense only by itself is outside
        // it.
        let is_outside = upper.cell(at).is_empty() && is_field(own);
        cells.push_field(
            if own.is_empty() || is_field(&both) || is_side && !is_outside {
                &both
            } else {
                own
            },
        );
    }
    Row {
        number: lower.number,
        cells,
    }
}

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

fn is_new_header(row: &Row, header: &Row, options: &ReadOptions) -> bool {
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

    /// Whether its rows name two ends, in two columns or in one.
    pub fn has_ends(&self) -> bool {
        let has = |field| self.find(field).is_some();
        has(Field::From) && has(Field::To) || has(Field::Ends)
    }

    /// Where its first row starts. In a matrix, that column names the rows.
    pub fn first_column(&self) -> usize {
        self.rows
            .first()
            .and_then(|row| row.filled_columns().next())
            .unwrap_or(0)
    }

    /// What the sheet's name and the titles stand for. A name that says something is enough.
    pub fn title_says(&self, concepts: &[Concept]) -> Vec<Concept> {
        let said = |title: &String| {
            let says = Concepts::of(title);
            concepts
                .iter()
                .copied()
                .filter(|&concept| says.has(concept))
                .collect::<Vec<_>>()
        };
        self.titles
            .iter()
            .map(said)
            .find(|said| !said.is_empty())
            .unwrap_or_default()
    }

    pub fn find(&self, field: Field) -> Option<&Column> {
        self.columns
            .iter()
            .filter(|column| column.field == field)
            .max_by_key(|column| column.precedence())
    }
}
