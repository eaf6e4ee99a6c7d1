//! Tables: CSV, TSV and workbooks, as people save and type them.

mod cells;
mod delimited;
mod headers;
mod names;
mod network;
mod numbers;
mod plan_read;
mod plan_write;
mod record;
mod traffic;
mod workbook;
mod write;

pub(crate) use delimited::read_delimited;
pub(crate) use headers::{header_key, recognise};
pub(crate) use names::fold;
pub(crate) use network::read_network;
pub(crate) use numbers::parse_plain;
pub(crate) use plan_read::read_plan;
pub use plan_write::plan_tables;
pub(crate) use traffic::read_traffic;
pub(crate) use workbook::{is_workbook, read_workbook};
pub use write::{Tables, instance_tables};

/// The rows of a text file or of one sheet of a workbook that are not empty.
pub(crate) struct Sheet {
    /// The file and, in a workbook, the sheet: how messages name it.
    pub place: String,
    /// The sheet's own name; empty for a text file that holds one table.
    pub name: String,
    /// `None` in a workbook.
    pub delimiter: Option<u8>,
    pub rows: Vec<Row>,
}

pub(crate) struct Row {
    /// Its number as the user sees it, from 1.
    pub number: usize,
    pub cells: csv::StringRecord,
}

impl Row {
    /// A cell without the space around it; empty past the end of the row.
    pub fn cell(&self, column: usize) -> &str {
        self.cells
            .get(column)
            .unwrap_or("")
            .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
    }

    /// The cells that are not empty, with their columns.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        (0..self.cells.len()).map(|column| (column, self.cell(column))).filter(|cell| !cell.1.is_empty())
    }
}
