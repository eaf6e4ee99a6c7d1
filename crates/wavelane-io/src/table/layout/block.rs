//! A table as it is found on a sheet.

use crate::table::field::Field;
use crate::table::header::Column;
use crate::table::vocabulary::Concept;
use crate::table::words::Concepts;
use crate::table::{Row, Struck};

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

impl Block {
    pub fn has(&self, field: Field) -> bool {
        self.columns.iter().any(|column| column.field == field)
    }

    /// Whether its rows name two ends, in two columns or in one.
    pub fn has_ends(&self) -> bool {
        self.has(Field::From) && self.has(Field::To) || self.has(Field::Ends)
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
