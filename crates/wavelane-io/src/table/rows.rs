//! A table of a known kind: its columns, and the rows that are items.

use rustc_hash::FxHashMap;
use std::cell::RefCell;
use wavelane::Fault;
use wavelane::text::{listed, nearest, quoted};

use super::aside::{Aside, Line, state_of_title};
use super::field::{Field, Kind};
use super::header::{Column, Evidence, name_of};
use super::layout::Block;
use super::names::Names;
use super::numbers::Marks;
use super::state::State;
use super::values::Sample;
use super::vocabulary::{Concept, OWN_NAMES};
use super::words::{Concepts, words};
use super::{Row, Struck, cells, columns};
use crate::draft::Draft;
use crate::inspection::{ColumnReading, RowReading};
use crate::options::argument;

/// Shorter names of fields are near too many other words to be suggested.
const SHORTEST_SUGGESTED: usize = 5;

/// A title or a row that gives its state to the rows below it.
struct Heading {
    row: usize,
    state: State,
}

pub(super) struct Table {
    pub name: String,
    pub kind: Kind,
    pub header: Row,
    pub columns: Vec<Column>,
    pub rows: Vec<Row>,
    pub struck: Struck,
    /// Whether a title above it speaks of ITU channels.
    pub is_titled_itu: bool,
    pub marks: Marks,
    /// For each field, the position in `columns` of its best column.
    best: [Option<usize>; Field::COUNT],
    /// The positions in `columns` of those that go into `meta`.
    pub kept: Vec<usize>,
    /// In a text file, the first position past the header.
    pub overflow: Option<usize>,
    /// From the top down. The title counts as row 0.
    headings: Vec<Heading>,
    /// What each status that was met so far means.
    pub states: RefCell<FxHashMap<String, Option<State>>>,
}

impl Table {
    /// Takes the fields of the block's columns as they are.
    pub fn new(block: Block, kind: Kind) -> Self {
        let Block {
            name,
            delimiter,
            header,
            columns,
            rows,
            struck,
            titles,
            ..
        } = block;
        let mut best = [None; Field::COUNT];
        for (index, column) in columns.iter().enumerate() {
            let known: &mut Option<usize> = &mut best[column.field as usize];
            if known.is_none_or(|known| columns[known].precedence() < column.precedence()) {
                *known = Some(index);
            }
        }
        let is_numeric = |column: &&Column| {
            use Field::*;
            matches!(
                column.field,
                Fibers | Length | Lon | Lat | Count | Gbps | MaxKm | Cost | Value
            )
        };
        let numeric: Vec<usize> = columns
            .iter()
            .filter(is_numeric)
            .map(|column| column.at)
            .collect();
        let marks = Marks::learn(
            rows.iter()
                .flat_map(|row| numeric.iter().map(|&at| row.cell(at))),
            delimiter,
        );
        // A first column without a header only numbers the rows.
        let is_kept = |&index: &usize| {
            let column = &columns[index];
            // Our own column of widths in GHz only restates the one in slots, and a mode's width
            // has a field of its own.
            let is_restated = column.field == Field::Width
                && (column.evidence == Evidence::OwnName || kind == Kind::Modes);
            column.field.is_kept() && !is_restated && (index > 0 || !column.key.is_empty())
        };
        let kept = (0..columns.len()).filter(is_kept).collect();
        let overflow = header
            .filled_columns()
            .last()
            .map(|last| last + 1)
            .filter(|_| delimiter.is_some() && kind != Kind::Settings);
        Self {
            name,
            kind,
            header,
            columns,
            rows,
            struck,
            is_titled_itu: titles.iter().any(|title| {
                words(title)
                    .iter()
                    .any(|word| word == "itu" || word == "uit")
            }),
            marks,
            best,
            kept,
            overflow,
            headings: Vec::new(),
            states: RefCell::default(),
        }
    }

    /// Recognises the columns, sets aside the rows that are no items, and tells the draft of both.
    /// `None` if the table lacks a column that it needs.
    pub fn open(mut block: Block, kind: Kind, names: &Names, draft: &mut Draft) -> Option<Self> {
        draft.enter(&block.place);
        fill_dittos(&mut block.rows);
        if kind == Kind::Circuits {
            columns::find_rates(&mut block, names, draft.takes_rates());
        }
        columns::assign(&mut block, kind, names, &draft.spectrum());
        let titled = block.titles.first().and_then(|name| state_of_title(name));
        let is_old = kind == Kind::Circuits
            && block
                .titles
                .first()
                .is_some_and(|name| Concepts::of(name).has(Concept::Old));
        let mut table = Self::new(block, kind);
        if let Some(state) = titled {
            table.headings.push(Heading { row: 0, state });
        }
        table.tell_columns(draft);
        if let Err(fault) = table.check_columns() {
            draft.fault(table.header.number, fault);
            return None;
        }
        if is_old
            && titled.is_none()
            && table.column(Field::Status).is_none()
            && draft.options.use_of(&table.name).is_none()
        {
            let [skip, read] = ["skip", "circuits"].map(|kind| argument(&table.name, kind));
            draft.warn(format_args!(
                "its name says that it is out of date, but it is read. Pass --table {skip} or \
                 --table {read}"
            ));
        }
        table.set_aside(names, draft);
        Some(table)
    }

    pub fn column(&self, field: Field) -> Option<&Column> {
        self.best[field as usize].map(|index| &self.columns[index])
    }

    /// The columns of a field that may repeat, from left to right.
    pub fn all(&self, field: Field) -> impl Iterator<Item = &Column> {
        self.columns
            .iter()
            .filter(move |column| column.field == field)
    }

    pub fn has(&self, field: Field) -> bool {
        self.best[field as usize].is_some()
    }

    pub fn sample(&self, column: &Column) -> Sample<'_> {
        Sample::of(&self.rows, column.at)
    }

    /// The state that the sheet's name, or the last heading above a row, gives it.
    pub fn state_by_heading(&self, row: &Row) -> Option<State> {
        let above = self
            .headings
            .partition_point(|heading| heading.row < row.number);
        above.checked_sub(1).map(|last| self.headings[last].state)
    }

    pub fn check_columns(&self) -> Result<(), Fault> {
        for (index, column) in self
            .columns
            .iter()
            .enumerate()
            .filter(|(_, column)| column.field.is_read())
        {
            let is_twin = |other: &Column| other.key == column.key && other.field == column.field;
            if column.evidence >= Evidence::UsualName
                && self.columns[index + 1..].iter().any(is_twin)
            {
                let cause = format!("the column {} appears twice", quoted(&column.title));
                return Err(Fault::new("", cause, "Keep one, or rename the other."));
            }
        }
        let has_ends = self.has(Field::From) && self.has(Field::To) || self.has(Field::Ends);
        let needed = match self.kind {
            Kind::Links if !has_ends => "from and to",
            Kind::Circuits
                if !has_ends
                    && ![Field::Route, Field::Via, Field::Links]
                        .iter()
                        .any(|&field| self.has(field)) =>
            {
                "route, or from and to"
            }
            Kind::Nodes if !self.has(Field::Id) => "id",
            Kind::Modes
                if !self.has(Field::Id)
                    || !self.has(Field::Gbps)
                    || !self.has(Field::Width) && !self.has(Field::Slots) =>
            {
                "id, gbps and width"
            }
            Kind::Settings if !self.has(Field::Setting) || !self.has(Field::Value) => {
                "setting and value"
            }
            _ => return Ok(()),
        };
        let cause = format!("a table of {} needs columns for {needed}", self.kind.name());
        Err(Fault::new(
            "",
            cause,
            "Say which they are with --column HEADER=FIELD.",
        ))
    }

    /// The field that the header of an unknown column is perhaps a slip for.
    pub fn slip_for(&self, column: &Column) -> Option<&'static str> {
        if column.field != Field::Unknown || !column.says.has(Concept::Unknown) {
            return None;
        }
        let unused = OWN_NAMES
            .iter()
            .filter(|&&(_, field)| self.kind.has(field) && !self.has(field));
        let names = unused.map(|&(name, _)| name);
        nearest(
            &column.key,
            names.filter(|name| name.len() >= SHORTEST_SUGGESTED),
        )
    }

    fn tell_columns(&self, draft: &mut Draft) {
        let describe = |column: &Column| {
            let near = self
                .slip_for(column)
                .map(|near| format!(" (did you mean {near}?)"));
            quoted(&column.title) + &near.unwrap_or_default()
        };
        let others: Vec<&Column> = self
            .kept
            .iter()
            .map(|&index| &self.columns[index])
            .filter(|column| matches!(column.field, Field::Harmless | Field::Unknown | Field::Rate))
            .collect();
        if !others.is_empty() {
            let fate = if self.kind == Kind::Settings {
                "passed over"
            } else {
                "kept as meta, with no effect on the plan"
            };
            draft.note(format_args!(
                "other columns are {fate}: {}",
                listed(others.into_iter().map(describe), 30)
            ));
        }
        draft.add_reading(self.kind.name());
        for column in &self.columns {
            let (read_as, why) = match column.field {
                Field::Rule => ("meta", "a rule that is not enforced"),
                Field::Harmless | Field::Unknown => ("meta", "no effect on the plan"),
                field => (name_of(field, self.kind), column.evidence.describe()),
            };
            if column.evidence == Evidence::Values
                && column.field.is_read()
                && column.field != Field::Channel
            {
                draft.note(format_args!(
                    "the column {} is read as {read_as}, by its values",
                    quoted(&column.title)
                ));
            }
            let column = ColumnReading {
                header: column.title.clone(),
                read_as: read_as.into(),
                why: why.into(),
            };
            draft.reading().columns.push(column);
        }
    }

    /// Takes out comments, repeated headers, totals, headings and remarks.
    fn set_aside(&mut self, names: &Names, draft: &mut Draft) {
        let mut rows = std::mem::take(&mut self.rows);
        let first_gap = first_below_gap(&self.header, &rows);
        let mut headings = Vec::new();
        rows.retain(|row| {
            let is_below_gap = first_gap.is_some_and(|first| row.number >= first);
            let Some(aside) = (Line {
                table: self,
                row,
                names,
                is_below_gap,
            })
            .aside() else {
                return true;
            };
            match aside {
                Aside::Heading(state) => headings.push(Heading {
                    row: row.number,
                    state,
                }),
                Aside::LoneChannel => warn_of_lone_channel(self, row, draft),
                _ => {}
            }
            draft.reading().passed_over.push(RowReading {
                row: row.number,
                why: aside.why().into(),
            });
            false
        });
        self.headings.extend(headings);
        self.rows = rows;
        draft.reading().rows = self.rows.len();
    }

    /// A row's cell in the best column of a field; empty if there is no such column.
    pub fn cell<'a>(&self, row: &'a Row, field: Field) -> &'a str {
        self.column(field).map_or("", |column| row.cell(column.at))
    }
}

/// The number of the first row that has an empty one above it.
fn first_below_gap(header: &Row, rows: &[Row]) -> Option<usize> {
    let above = std::iter::once(header).chain(rows);
    let (row, _) = rows
        .iter()
        .zip(above)
        .find(|(row, above)| above.number + 1 < row.number)?;
    Some(row.number)
}

fn warn_of_lone_channel(table: &Table, row: &Row, draft: &mut Draft) {
    draft.warn(format_args!(
        "row {} has the channel {} but no circuit, so the channel counts as free. If it is in \
         use, give the row its path",
        row.number,
        quoted(table.cell(row, Field::Channel))
    ));
}

fn fill_dittos(rows: &mut [Row]) {
    for at in 1..rows.len() {
        for column in 0..rows[at].cells.len() {
            if cells::is_ditto(rows[at].cell(column)) {
                let above = rows[at - 1].cell(column).to_string();
                rows[at].set(column, &above);
            }
        }
    }
}
