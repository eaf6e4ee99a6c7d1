//! Reading the cells of one row.

use serde_json::{Map, Value};
use wavelane::Fault;
use wavelane::spec::Meta;
use wavelane::text::quoted;

use super::field::{Field, Kind};
use super::header::name_of;
use super::names::Names;
use super::numbers::{Misread, Quantity};
use super::rows::Table;
use super::state::{State, state_of};
use super::vocabulary::{ERROR_VALUES, Meaning};
use super::words::{Meanings, is_placeholder};
use super::{Flaw, Row, cells};
use crate::draft::Draft;
use crate::options::argument;

/// Reads the cells of one row, and collects what is wrong with them.
pub(super) struct Record<'a> {
    pub table: &'a Table,
    pub row: &'a Row,
    pub faults: Vec<Fault>,
    /// Whether it has a fault that was told for an earlier row already.
    pub is_faulty: bool,
}

impl<'a> Record<'a> {
    pub fn new(table: &'a Table, row: &'a Row) -> Self {
        let mut record = Self {
            table,
            row,
            faults: Vec::new(),
            is_faulty: false,
        };
        if let Some(stray) = table
            .overflow
            .map(|at| row.cell(at))
            .filter(|cell| !cell.is_empty())
        {
            let remedy = "Give its column a header. If a value holds the delimiter, put it in \
                          quotation marks.";
            record.faults.push(Fault::new(
                "",
                format!("the cell {} has no header", quoted(stray)),
                remedy,
            ));
        }
        if row.cells.as_slice().contains(['#', '=']) {
            record.check_formulas();
        }
        record
    }

    pub fn is_sound(&self) -> bool {
        self.faults.is_empty() && !self.is_faulty
    }

    fn check_formulas(&mut self) {
        let is_needed = |field: Field| {
            !field.is_kept() && !matches!(field, Field::Lon | Field::Lat | Field::Meta)
        };
        for column in self
            .table
            .columns
            .iter()
            .filter(|column| is_needed(column.field))
        {
            let cell = self.row.cell(column.at);
            if ERROR_VALUES
                .iter()
                .any(|error| cell.eq_ignore_ascii_case(error))
                || cell.ends_with(super::workbook::NOT_CALCULATED)
            {
                let cause = format!("{} is a formula without a value", quoted(cell));
                let flaw = Flaw::new(cause, "Mend it, or type the value.");
                self.faults.push(flaw.in_column(&column.title));
            }
        }
    }

    /// A cell as it is typed; `None` if it is empty or the column is absent.
    pub fn raw(&self, field: Field) -> Option<&'a str> {
        self.table
            .column(field)
            .map(|column| self.row.cell(column.at))
            .filter(|cell| !cell.is_empty())
    }

    /// As [`Record::raw`], where a dash, "n/a" or "TBD" says that there is no value. In quotation
    /// marks, as we write a name that looks so, it is that name.
    pub fn given(&self, field: Field) -> Option<&'a str> {
        let is_quoted = |cell: &str| cell.len() > 2 && cells::decode(cell) != cell;
        self.raw(field)
            .filter(|cell| is_quoted(cell) || !is_placeholder(cell))
    }

    pub fn text(&self, field: Field) -> Option<String> {
        self.raw(field).map(|cell| cells::decode(cell).into_owned())
    }

    /// Its id. Under any header but our own, a dash or "TBD" is none.
    pub fn id(&self) -> Option<String> {
        let is_ours = self.table.column(Field::Id)?.evidence.binds();
        self.text(Field::Id)
            .filter(|id| is_ours || id.contains(char::is_numeric) || !is_placeholder(id))
    }

    pub fn required(&mut self, field: Field) -> Option<&'a str> {
        let cell = self.raw(field);
        if cell.is_none() {
            self.complain(
                field,
                "the cell is empty".into(),
                "Fill it in, or delete the row.",
            );
        }
        cell
    }

    /// The known spelling of the node in a cell.
    pub fn node(&mut self, field: Field, names: &Names) -> Option<String> {
        let typed = cells::decode(self.required(field)?);
        match names.spelling(&typed) {
            Ok(name) => Some(name),
            Err(cause) => {
                self.complain(field, cause, "Type it exactly.");
                None
            }
        }
    }

    /// Its two ends, from two columns or from one.
    pub fn ends(&mut self, names: &Names) -> Option<[String; 2]> {
        if self.table.has(Field::From) && self.table.has(Field::To) {
            let [from, to] = [Field::From, Field::To].map(|field| self.node(field, names));
            return Some([from?, to?]);
        }
        let cell = self.required(Field::Ends)?;
        let ends = names
            .route(cell)
            .ok()
            .and_then(|sites| sites.try_into().ok());
        if ends.is_none() {
            self.complain(
                Field::Ends,
                format!("{} is not two sites", quoted(cell)),
                "Write them as in A > B.",
            );
        }
        ends
    }

    pub fn complain(&mut self, field: Field, cause: String, remedy: &str) {
        self.add_flaw(field, Flaw::new(cause, remedy));
    }

    pub fn add_flaw(&mut self, field: Field, flaw: Flaw) {
        let header = self
            .table
            .column(field)
            .map_or(name_of(field, self.table.kind), |column| &column.title);
        self.faults.push(flaw.in_column(header));
    }

    pub fn parse(&mut self, field: Field, cell: &str, quantity: Quantity) -> Option<f64> {
        let is_whole = |number: f64| number >= 0.0 && number.fract() == 0.0;
        let misread = match self.table.marks.parse(cell, quantity) {
            Ok(number) if quantity != Quantity::Whole || is_whole(number) => return Some(number),
            Ok(_) => Misread::NotWhole,
            Err(misread) => misread,
        };
        self.add_flaw(field, misread.of(cell));
        None
    }

    pub fn number(&mut self, field: Field, quantity: Quantity) -> Option<f64> {
        self.parse(field, self.given(field)?, quantity)
    }

    pub fn whole(&mut self, field: Field) -> Option<u32> {
        self.number(field, Quantity::Whole)
            .map(|number| number as u32)
    }

    /// Whether the row is live, planned or ceased, if anything says so. `otherwise` is what becomes
    /// of a row whose status is not understood.
    pub fn state(&self, otherwise: &str, draft: &mut Draft) -> Option<State> {
        let is_told_ceased = self
            .table
            .column(Field::Ceased)
            .is_some_and(|column| column.evidence.binds());
        if is_told_ceased
            && self
                .given(Field::Ceased)
                .is_some_and(|cell| !Meanings::of(cell).has(Meaning::No))
        {
            return Some(State::Ceased);
        }
        let status = self
            .raw(Field::Status)
            .filter(|cell| !cells::is_blank(cell));
        let (struck, row) = (&self.table.struck, self.row.number);
        let is_struck = struck.whole.binary_search(&row).is_ok();
        if is_struck
            && status.is_none_or(|status| {
                draft
                    .options
                    .state_for(status)
                    .or(state_of(status))
                    .is_none()
            })
        {
            draft.note("rows that are struck through have ceased");
            return Some(State::Ceased);
        }
        let state = match status {
            Some(status) => self.state_named(status, otherwise, draft),
            None => self.table.state_by_heading(self.row),
        };
        if state != Some(State::Ceased) && (is_struck || struck.partly.binary_search(&row).is_ok())
        {
            draft.warn(format_args!(
                "cells of row {row} are struck through, but are read. Delete them, or give the \
                 row the status ceased"
            ));
        }
        state
    }

    fn state_named(&self, status: &str, otherwise: &str, draft: &mut Draft) -> Option<State> {
        if let Some(&known) = self.table.states.borrow().get(status) {
            return known;
        }
        let first_word = status.split([' ', ',']).next().unwrap_or(status);
        let says =
            |answer| Meanings::of(first_word).has(answer) && !status.starts_with(char::is_numeric);
        // A circuit that is not in service may be planned or ceased, but such a link is left out
        // either way.
        let by_answer = match self.table.kind {
            _ if says(Meaning::Yes) && first_word == status => Some(State::Live),
            Kind::Links if says(Meaning::No) => Some(State::Planned),
            _ => None,
        };
        let state = draft
            .options
            .state_for(status)
            .or_else(|| state_of(status))
            .or(by_answer);
        self.table.states.borrow_mut().insert(status.into(), state);
        if state.is_none() {
            let option = argument(status, "live");
            draft.warn(format_args!(
                "the status {} is unknown, so {otherwise}. Pass --word {option}, or the same with \
                 planned or ceased",
                quoted(status)
            ));
        }
        state
    }

    /// A cell that holds one of our objects.
    pub fn json<T: serde::de::DeserializeOwned>(&mut self, field: Field) -> Option<T> {
        let parsed = serde_json::from_str(self.raw(field)?);
        let remedy = "Leave it as Wavelane wrote it.";
        parsed
            .map_err(|why| self.complain(field, format!("it is not understood: {why}"), remedy))
            .ok()
    }

    /// The `meta` column and the columns that are no fields, as one object.
    pub fn meta(&self) -> Option<Meta> {
        let mut fields: Map<String, Value> = Map::new();
        for &index in &self.table.kept {
            let column = &self.table.columns[index];
            let cell = self.row.cell(column.at);
            if !cell.is_empty() {
                fields.insert(column.title.clone(), cell.into());
            }
        }
        if let Some(cell) = self.raw(Field::Meta) {
            match as_meta(cell) {
                Some(own) if fields.is_empty() => return Some(own),
                Some(own) => fields.extend(own.to_map().unwrap_or_default()),
                None => {
                    fields.insert("meta".into(), cell.into());
                }
            }
        }
        (!fields.is_empty()).then(|| Meta::from_map(&fields))
    }

    /// Hands its faults to the draft.
    pub fn close(self, draft: &mut Draft) {
        for fault in self.faults {
            draft.fault(self.row.number, fault);
        }
    }
}

/// `None` for free text.
fn as_meta(cell: &str) -> Option<Meta> {
    crate::json::check_nesting(cell).ok()?;
    serde_json::from_str(cell).ok()
}
