//! A table of a known kind, and which of its rows are items.

use rustc_hash::FxHashMap;
use std::cell::RefCell;
use wavelane::Fault;
use wavelane::text::{listed, nearest, quoted};

use super::field::{Field, Kind};
use super::header::{Column, Evidence, name_of};
use super::instance_write::is_own_header;
use super::layout::Block;
use super::names::Names;
use super::numbers::Marks;
use super::state::{State, state_of};
use super::values::{Sample, is_channel_name};
use super::vocabulary::{Concept, Meaning, OWN_NAMES};
use super::words::{Concepts, Meanings, is_open, words};
use super::{Row, Struck, cells, columns};
use crate::draft::Draft;
use crate::inspection::{ColumnReading, RowReading};
use crate::options::argument;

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
    /// The state that the title gives all rows, and then each heading with its row number and state.
    headings: Vec<(usize, State)>,
    /// What each status that was met so far means.
    pub states: RefCell<FxHashMap<String, Option<State>>>,
}

impl Table {
    /// Takes the fields of the block's columns as they are.
    pub fn new(block: Block, kind: Kind) -> Self {
        let Block { name, delimiter, header, columns, rows, struck, titles, .. } = block;
        let mut best = [None; Field::COUNT];
        for (index, column) in columns.iter().enumerate() {
            let known: &mut Option<usize> = &mut best[column.field as usize];
            if known.is_none_or(|known| columns[known].precedence() < column.precedence()) {
                *known = Some(index);
            }
        }
        let is_numeric = |column: &&Column| {
            use Field::*;
            matches!(column.field, Fibers | Length | Lon | Lat | Count | Gbps | MaxKm | Value)
        };
        let numeric: Vec<usize> = columns.iter().filter(is_numeric).map(|column| column.at).collect();
        let marks = Marks::learn(rows.iter().flat_map(|row| numeric.iter().map(|&at| row.cell(at))), delimiter);
        // A first column without a header only numbers the rows.
        let is_kept = |&index: &usize| columns[index].field.is_kept() && (index > 0 || !columns[index].key.is_empty());
        let kept = (0..columns.len()).filter(is_kept).collect();
        let overflow =
            header.filled().last().map(|cell| cell.0 + 1).filter(|_| delimiter.is_some() && kind != Kind::Settings);
        Self {
            name,
            kind,
            header,
            columns,
            rows,
            struck,
            is_titled_itu: titles.iter().any(|title| words(title).iter().any(|word| word == "itu" || word == "uit")),
            marks,
            best,
            kept,
            overflow,
            headings: Vec::new(),
            states: RefCell::default(),
        }
    }

    /// Recognises the columns, sets aside the rows that are no items, and tells the draft of both. `None` if the
    /// table lacks a column that it needs.
    pub fn open(mut block: Block, kind: Kind, names: &Names, draft: &mut Draft) -> Option<Self> {
        draft.enter(&block.place);
        fill_dittos(&mut block.rows);
        columns::assign(&mut block, kind, names);
        let titled = block.titles.first().and_then(|name| state_of_title(name));
        let is_old =
            kind == Kind::Circuits && block.titles.first().is_some_and(|name| Concepts::of(name).has(Concept::Old));
        let mut table = Self::new(block, kind);
        table.headings.extend(titled.map(|state| (0, state)));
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
                "its name says that it is out of date, but it is read. Pass --table {skip} or --table {read}"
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
        self.columns.iter().filter(move |column| column.field == field)
    }

    pub fn has(&self, field: Field) -> bool {
        self.best[field as usize].is_some()
    }

    pub fn sample(&self, column: &Column) -> Sample<'_> {
        Sample::of(&self.rows, column.at)
    }

    /// The state that the sheet's name, or the last heading above a row, gives it.
    pub fn state_by_heading(&self, row: &Row) -> Option<State> {
        let above = self.headings.partition_point(|heading| heading.0 < row.number);
        above.checked_sub(1).map(|last| self.headings[last].1)
    }

    pub fn check_columns(&self) -> Result<(), Fault> {
        for (index, column) in self.columns.iter().enumerate().filter(|column| column.1.field.is_read()) {
            let is_twin = |other: &Column| other.key == column.key && other.field == column.field;
            if column.evidence >= Evidence::UsualName && self.columns[index + 1..].iter().any(is_twin) {
                let cause = format!("the column {} appears twice", quoted(&column.title));
                return Err(Fault::new("", cause, "Keep one, or rename the other."));
            }
        }
        let has_ends = self.has(Field::From) && self.has(Field::To) || self.has(Field::Ends);
        let needed = match self.kind {
            Kind::Links if !has_ends => "from and to",
            Kind::Circuits
                if !has_ends && ![Field::Route, Field::Via, Field::Links].iter().any(|&field| self.has(field)) =>
            {
                "route, or from and to"
            }
            Kind::Nodes if !self.has(Field::Id) => "id",
            Kind::Settings if !self.has(Field::Setting) || !self.has(Field::Value) => "setting and value",
            _ => return Ok(()),
        };
        let cause = format!("a table of {} needs columns for {needed}", self.kind.name());
        Err(Fault::new("", cause, "Say which they are with --column HEADER=FIELD."))
    }

    /// The field that the header of an unknown column is perhaps a slip for.
    pub fn slip_for(&self, column: &Column) -> Option<&'static str> {
        let unused = OWN_NAMES.iter().filter(|own| own.0.len() > 4 && self.kind.has(own.1) && !self.has(own.1));
        nearest(&column.key, unused.map(|own| own.0))
            .filter(|_| column.field == Field::Unknown && column.says.has(Concept::Unknown))
    }

    fn tell_columns(&self, draft: &mut Draft) {
        let describe = |column: &Column| {
            let near = self.slip_for(column).map(|near| format!(" (did you mean {near}?)"));
            quoted(&column.title) + &near.unwrap_or_default()
        };
        let others: Vec<&Column> = self
            .kept
            .iter()
            .map(|&index| &self.columns[index])
            .filter(|column| matches!(column.field, Field::Harmless | Field::Unknown | Field::Rate))
            .collect();
        if !others.is_empty() {
            let fate =
                if self.kind == Kind::Settings { "passed over" } else { "kept as meta, with no effect on the plan" };
            draft.note(format_args!("other columns are {fate}: {}", listed(others.into_iter().map(describe), 30)));
        }
        draft.add_reading(self.kind.name());
        for column in &self.columns {
            let (read_as, why) = match column.field {
                Field::Rule => ("meta", "a rule that is not enforced"),
                Field::Harmless | Field::Unknown => ("meta", "no effect on the plan"),
                field => (name_of(field), column.evidence.describe()),
            };
            if column.evidence == Evidence::Values && column.field.is_read() && column.field != Field::Channel {
                draft.note(format_args!("the column {} is read as {read_as}, by its values", quoted(&column.title)));
            }
            let column = ColumnReading { header: column.title.clone(), read_as: read_as.into(), why: why.into() };
            draft.reading().columns.push(column);
        }
    }

    /// Takes out comments, repeated headers, totals, headings and remarks.
    fn set_aside(&mut self, names: &Names, draft: &mut Draft) {
        let mut rows = std::mem::take(&mut self.rows);
        let mut before = self.header.number;
        let mut is_below_gap = false;
        rows.retain(|row| {
            is_below_gap |= std::mem::replace(&mut before, row.number) + 1 < row.number;
            let Some(why) = self.reason_to_pass_over(row, is_below_gap, names, draft) else { return true };
            draft.reading().passed_over.push(RowReading { row: row.number, why: why.into() });
            false
        });
        self.rows = rows;
        draft.reading().rows = self.rows.len();
    }

    fn reason_to_pass_over(
        &mut self,
        row: &Row,
        is_below_gap: bool,
        names: &Names,
        draft: &mut Draft,
    ) -> Option<&'static str> {
        if is_comment(row) {
            return Some("a comment");
        }
        if row.cells == self.header.cells && self.columns.len() > 1 {
            return Some("the header again");
        }
        let cell = |field| self.column(field).map_or("", |column| row.cell(column.at));
        let has_ends = !cell(Field::From).is_empty() && !cell(Field::To).is_empty();
        let is_whole = match self.kind {
            Kind::Links | Kind::Circuits if cell(Field::Route).contains('>') => return None,
            Kind::Links | Kind::Circuits => has_ends || !cell(Field::Route).is_empty() || !cell(Field::Ends).is_empty(),
            Kind::Nodes => !cell(Field::Id).is_empty(),
            _ => return None,
        };
        let is_own_node = self.kind == Kind::Nodes && is_whole && is_own_header(&self.header);
        if (has_ends || is_own_node) && !is_below_gap {
            return None;
        }
        let filled: Vec<&str> = row.filled().map(|cell| cell.1).collect();
        if !is_whole && filled.iter().all(|cell| cells::is_blank(cell)) {
            return Some("it holds no value");
        }
        let is_total = Concepts::of(filled[0]).has(Concept::Total) && !has_ends;
        let is_short =
            filled.len() == 1 && self.columns.len() > 1 || is_below_gap && 2 * filled.len() < self.columns.len();
        let names_a_site =
            || filled.iter().any(|cell| names.sites_in(&cells::decode(cell)).is_some() || names.cables(cell).is_some());
        if is_whole && !is_short && !is_total || names_a_site() {
            return None;
        }
        if is_total {
            return Some("a row of totals");
        }
        // Under our own name for the column, any other text is the name of a node.
        if self.kind == Kind::Nodes && is_whole && self.column(Field::Id).is_some_and(|id| id.evidence.binds()) {
            return None;
        }
        let is_prose = filled.iter().any(|cell| cell.contains(' ') || cell.ends_with(':'));
        if let [only] = filled[..] {
            if let Some(state) = state_of_heading(only) {
                self.headings.push((row.number, state));
                return Some("a heading, which gives its status to the rows below it that have none");
            }
            let is_sentence = is_prose && (only.split(' ').count() > 3 || self.kind != Kind::Nodes);
            let is_stray_word = !is_whole && !only.contains(char::is_numeric) && cell(Field::From) != only;
            if is_sentence || is_stray_word {
                return Some("a remark");
            }
        }
        let is_spare = |cell: &&str| {
            is_open(cell)
                || is_channel_name(cell)
                || cell.parse::<f64>().is_ok()
                || Meanings::within(cell).has(Meaning::Spare)
        };
        if self.kind == Kind::Circuits && !is_whole && filled.iter().all(is_spare) {
            return Some("it lists no circuit");
        }
        if self.kind == Kind::Circuits && !is_whole && cell(Field::Id).is_empty() && !cell(Field::Channel).is_empty() {
            draft.warn(format_args!("row {} has the channel {} but no circuit, so the channel counts as free. If it is in use, give the row its path", row.number, quoted(cell(Field::Channel))));
            return Some("it names no sites");
        }
        (is_below_gap && filled.len() > 1 && is_short && is_prose).then_some("a remark")
    }
}

pub(super) fn is_comment(row: &Row) -> bool {
    let first = row.cell(0);
    first.strip_prefix('#').is_some_and(|rest| rest.starts_with(char::is_whitespace) || row.filled().count() == 1)
}

/// The state that a title such as "Ceased circuits" gives what stands under it.
fn state_of_title(title: &str) -> Option<State> {
    let says = Concepts::of(title);
    match [Concept::Live, Concept::Planned, Concept::Ceased].map(|concept| says.has(concept)) {
        [true, false, false] => Some(State::Live),
        [false, true, false] => Some(State::Planned),
        [false, false, true] => Some(State::Ceased),
        _ => None,
    }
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

/// The state that a heading between rows gives. It is short, but a remark in brackets may follow it.
fn state_of_heading(text: &str) -> Option<State> {
    let state = |words: &str| {
        let is_short = words.split(' ').count() <= 5;
        state_of(words).or_else(|| state_of_title(words)).filter(|_| is_short)
    };
    state(text).or_else(|| state(text.split_once('(')?.0.trim_end()))
}
