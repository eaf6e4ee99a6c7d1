//! Reading the cells of one row.

use serde_json::{Map, Value};
use wavelane::Fault;
use wavelane::spec::Meta;
use wavelane::text::quoted;

use super::headers::{Kind, Table};
use super::numbers::Quantity;
use super::{Row, cells};
use crate::draft::Draft;

/// Reads the cells of one row, and collects what is wrong with them.
pub(super) struct Record<'a> {
    table: &'a Table,
    pub row: &'a Row,
    pub faults: Vec<Fault>,
}

impl<'a> Record<'a> {
    pub fn new(table: &'a Table, row: &'a Row) -> Self {
        let stray = row.filled().find(|cell| {
            table.header.cell(cell.0).is_empty() && cell.0 > table.header.filled().next().map_or(0, |first| first.0)
        });
        let remedy = "Give its column a header. If a value holds the delimiter, put it in quotation marks.";
        let stray = stray.filter(|_| table.kind != Kind::Settings || table.others.is_empty());
        Self {
            table,
            row,
            faults: stray
                .map(|cell| Fault::new("", format!("the cell {} has no header", quoted(cell.1)), remedy))
                .into_iter()
                .collect(),
        }
    }

    /// A cell as it is typed; `None` if it is empty or the column is absent.
    pub fn raw(&self, field: &str) -> Option<&'a str> {
        self.table.column(field).map(|column| self.row.cell(column)).filter(|cell| !cell.is_empty())
    }

    /// As [`Record::raw`], where a dash or "n/a" says that there is no value.
    pub fn given(&self, field: &str) -> Option<&'a str> {
        self.raw(field).filter(|cell| !cells::is_blank(cell))
    }

    pub fn text(&self, field: &str) -> Option<String> {
        self.raw(field).map(|cell| cells::decode(cell).into_owned())
    }

    pub fn required(&mut self, field: &str) -> Option<&'a str> {
        let cell = self.raw(field);
        if cell.is_none() {
            self.complain(field, "the cell is empty".into(), "Fill it in, or delete the row.");
        }
        cell
    }

    /// A field's header as it is typed.
    pub fn header<'f>(&'f self, field: &'f str) -> &'f str {
        self.table.column(field).map_or(field, |column| self.table.header.cell(column))
    }

    pub fn complain(&mut self, field: &str, cause: String, remedy: &str) {
        self.faults.push(Fault::new(format!("column {}", quoted(self.header(field))), cause, remedy));
    }

    pub fn parse(&mut self, field: &str, cell: &str, quantity: Quantity) -> Option<f64> {
        let whole = |number: f64| match quantity != Quantity::Whole || (number >= 0.0 && number.fract() == 0.0) {
            true => Ok(number),
            false => Err(("is not a whole number from 0 up", "Write one such as 2.")),
        };
        let number = self.table.marks.parse(cell, quantity).and_then(whole);
        number.inspect_err(|(cause, remedy)| self.complain(field, format!("{} {cause}", quoted(cell)), remedy)).ok()
    }

    pub fn number(&mut self, field: &str, quantity: Quantity) -> Option<f64> {
        self.parse(field, self.given(field)?, quantity)
    }

    /// A count of lightpaths. Here a dash means none, which the default of one would misread.
    pub fn count(&mut self) -> Option<u32> {
        match self.raw("count")? {
            "-" | "–" | "—" => Some(0),
            cell => self.parse("count", cell, Quantity::Whole).map(|count| count as u32),
        }
    }

    pub fn whole(&mut self, field: &str) -> Option<u32> {
        self.number(field, Quantity::Whole).map(|number| number as u32)
    }

    /// The `meta` column and the columns that are no fields, as one object.
    pub fn meta(&mut self) -> Option<Meta> {
        let own = self.raw("meta").map(|cell| {
            serde_json::from_str::<Meta>(cell).ok().filter(|_| crate::json::check_nesting(cell).is_ok()).ok_or(cell)
        });
        let others = self.table.others.iter().map(|&column| (self.table.header.cell(column), self.row.cell(column)));
        let free_text = own.clone().and_then(Result::err).map(|cell| ("meta", cell));
        let mut map: Map<String, Value> = others
            .chain(free_text)
            .filter(|cell| !cell.1.is_empty())
            .map(|(key, cell)| (key.into(), cell.into()))
            .collect();
        let own = own.and_then(Result::ok);
        if map.is_empty() {
            return own;
        }
        map.extend(own.and_then(|own| own.to_map()).into_iter().flatten());
        Some(Meta::from_map(&map))
    }

    /// Hands its faults to the draft.
    pub fn close(self, draft: &mut Draft) {
        self.faults.into_iter().for_each(|fault| draft.fault(self.row.number, fault));
    }
}
