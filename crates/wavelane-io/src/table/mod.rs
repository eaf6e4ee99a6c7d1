//! Tables: CSV, TSV and workbooks, as people save and type them.
//!
//! A table goes through four steps, each with its own type:
//!
//! 1. A [`Sheet`] of cells (`delimited`, `workbook`).
//! 2. A `Block`: a header found on it (`layout`), and what each of its cells says (`header`).
//! 3. A `Table`: its kind decided from its headers, its values and the other tables (`kind`), and
//!    then each column's field (`columns`), with the rows that are no items set aside (`aside`).
//! 4. Items of the instance (`settings`, `sites`, `links`, `modes`, `circuits`, `matrix`).
//!
//! The words that all this rests on are data, in `vocabulary`. Each step tells the draft what it
//! assumed.

mod aside;
mod bare_pairs;
mod cells;
mod channel;
mod circuits;
mod columns;
mod delimited;
mod doubts;
mod ends;
mod field;
mod header;
mod instance_write;
mod kind;
mod layout;
mod links;
mod list;
mod matrix;
mod modes;
mod names;
mod numbering;
mod numbers;
mod plan;
mod record;
mod routes;
mod rows;
mod rule_cells;
mod settings;
mod sites;
mod state;
mod supply;
mod values;
mod vocabulary;
mod widths;
mod words;
mod workbook;
mod write;

pub use channel::Numbering;
pub(crate) use channel::{Spectrum, names_edges, naming_of_grid};
pub(crate) use delimited::read_delimited;
pub(crate) use doubts::SUSPICIOUS_KM;
pub(crate) use field::Kind;
pub(crate) use header::{field_named, field_names};
pub use instance_write::instance_tables;
pub(crate) use layout::has_header;
pub(crate) use numbers::parse_plain;
pub(crate) use plan::read_plan;
pub use plan::{plan_tables, plan_tables_of};
pub(crate) use state::State;
pub(crate) use supply::Unit;
pub(crate) use words::{fold, header_key};
pub(crate) use workbook::{is_workbook, read_workbook};
pub use write::Tables;

use wavelane::Fault;
use wavelane::text::quoted;

use crate::draft::Draft;
use layout::Block;
use names::Names;

/// The rows of a text file or of one sheet of a workbook that are not empty.
pub(crate) struct Sheet {
    pub file: String,
    /// The file and, in a workbook, the sheet: how messages name it.
    pub place: String,
    /// The sheet's own name; empty for a text file that holds one table.
    pub name: String,
    /// `None` in a workbook.
    pub delimiter: Option<u8>,
    pub rows: Vec<Row>,
    pub struck: Struck,
}

/// The numbers of the rows in which most cells are struck through, and of those in which only some
/// are.
#[derive(Clone, Default)]
pub(crate) struct Struck {
    pub whole: Vec<usize>,
    pub partly: Vec<usize>,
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

    /// The cells that are not empty, each after its column.
    pub fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        let cells = (0..self.cells.len()).map(|column| (column, self.cell(column)));
        cells.filter(|(_, cell)| !cell.is_empty())
    }

    /// The cells that are not empty.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.filled().map(|(_, cell)| cell)
    }

    pub fn filled_columns(&self) -> impl Iterator<Item = usize> {
        self.filled().map(|(column, _)| column)
    }

    pub fn is_empty(&self) -> bool {
        self.filled().next().is_none()
    }

    fn set(&mut self, column: usize, value: &str) {
        let width = self.cells.len().max(column + 1);
        self.cells = (0..width)
            .map(|at| if at == column { value } else { self.cell(at) })
            .collect();
    }
}

/// What is wrong with a cell, before it is known where the cell stands.
struct Flaw {
    cause: String,
    remedy: String,
}

impl Flaw {
    fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            remedy: remedy.into(),
        }
    }

    fn in_column(self, header: &str) -> Fault {
        Fault::new(
            format!("column {}", quoted(header)),
            self.cause,
            self.remedy,
        )
    }
}

/// The tables of all inputs, on their way into the draft.
pub(crate) struct Reader {
    blocks: Vec<(Kind, Block)>,
    names: Names,
}

impl Reader {
    /// Decides what the sheets hold. Those that hold no table are passed over, or are faults.
    pub fn new(files: Vec<Vec<Sheet>>, draft: &mut Draft) -> Self {
        Self {
            blocks: kind::decide(files, draft),
            names: Names::default(),
        }
    }

    fn take(&mut self, kind: Kind) -> Vec<Block> {
        let taken = self.blocks.extract_if(.., |(own, _)| *own == kind);
        taken.map(|(_, block)| block).collect()
    }

    pub fn read_settings(&mut self, draft: &mut Draft) {
        for block in self.take(Kind::Settings) {
            settings::read(block, draft);
        }
    }

    /// Adds nodes and then links, so that the links can rely on the names of the nodes.
    pub fn read_network(&mut self, draft: &mut Draft) {
        let (sites, links) = (self.take(Kind::Nodes), self.take(Kind::Links));
        if sites.is_empty() && links.is_empty() {
            return;
        }
        let mut used = Names::of(&draft.spec);
        for block in &links {
            ends::add_ends(block, &mut used);
        }
        self.names = Names::of(&draft.spec);
        let mut absent = Vec::new();
        for block in sites {
            absent.extend(sites::read(block, &used, &mut self.names, draft));
        }
        let mut reader = links::Reader::default();
        for block in links {
            reader.read(block, &mut self.names, draft);
        }
        sites::settle_absent(absent, draft);
    }

    /// Adds the modes, and then the circuits that may take them.
    pub fn read_traffic(mut self, draft: &mut Draft) {
        for block in self.take(Kind::Modes) {
            modes::read(block, draft);
        }
        if self.blocks.is_empty() {
            return;
        }
        self.names.add_network(&draft.spec);
        for (kind, block) in self.blocks {
            match kind {
                Kind::Matrix => matrix::read(&block, &self.names, draft),
                _ => circuits::read(block, &self.names, draft),
            }
        }
    }
}
