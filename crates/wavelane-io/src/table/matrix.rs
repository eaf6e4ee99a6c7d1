//! A traffic matrix. Its cells are lightpaths, or traffic if the options say what one lightpath
//! carries.

use wavelane::spec::DemandSpec;
use wavelane::text::quoted;

use super::layout::Block;
use super::names::Names;
use super::numbers::{Marks, Quantity};
use super::words::header_key;
use super::{Flaw, cells};
use crate::draft::Draft;

pub(super) fn read(table: &Block, names: &Names, draft: &mut Draft) {
    draft.enter(&table.place);
    draft.add_reading("a matrix of demands");
    draft.reading().rows = table.rows.len();
    let figures = table.rows.iter().flat_map(|row| row.texts().skip(1));
    let matrix = Matrix {
        names,
        marks: Marks::learn(figures, table.delimiter),
    };
    if draft.options.gbps_per_lightpath.is_some() {
        draft.note("it is read as a matrix of traffic in Gb/s");
    } else {
        draft.note("it is read as a matrix of lightpaths; for Gb/s, pass --gbps-per-lightpath");
    }
    let side = table.first_column();
    for (column, title) in table.header.filled() {
        if column > side && !names.knows(&cells::decode(title)) {
            draft.note(format_args!(
                "the column {} names no node, so text in it is passed over",
                quoted(title)
            ));
        }
    }
    let mut demands = Vec::new();
    for row in &table.rows {
        let from = row.cell(side);
        if matrix.is_total(from) || row.cell(0).starts_with("# ") {
            continue;
        }
        for (column, cell) in row.filled() {
            let to = table.header.cell(column);
            if column <= side || cells::is_blank(cell) || matrix.is_total(to) {
                continue;
            }
            match matrix.demand(from, to, cell, draft) {
                Ok(demand) => demands.push((row.number, demand)),
                Err(flaw) => draft.fault(row.number, flaw.in_column(to)),
            }
        }
    }
    draft.demands_by_pair(demands);
}

struct Matrix<'a> {
    names: &'a Names,
    marks: Marks,
}

impl Matrix<'_> {
    fn is_total(&self, name: &str) -> bool {
        !self.names.knows(name) && ["total", "totals", "sum"].contains(&header_key(name).as_str())
    }

    fn node(&self, typed: &str) -> Result<String, Flaw> {
        self.names
            .spelling(&cells::decode(typed))
            .map_err(|cause| Flaw::new(cause, "Type it exactly."))
    }

    fn demand(&self, from: &str, to: &str, cell: &str, draft: &Draft) -> Result<DemandSpec, Flaw> {
        let mut demand = DemandSpec::new(self.node(from)?, self.node(to)?);
        let in_gbps = draft.options.gbps_per_lightpath.is_some();
        let number = match self.marks.parse(
            cell,
            if in_gbps {
                Quantity::Real
            } else {
                Quantity::Whole
            },
        ) {
            Ok(number) => number,
            // The diagonal and a column of remarks may hold any text.
            Err(_) if demand.from == demand.to || !self.names.knows(&demand.to) => 0.0,
            Err(misread) => return Err(misread.of(cell)),
        };
        if number < 0.0 || (!in_gbps && number.fract() != 0.0) {
            let cause = format!("{} is not a number of lightpaths", quoted(cell));
            return Err(Flaw::new(
                cause,
                "Write a whole number from 0 up, or pass --gbps-per-lightpath.",
            ));
        }
        demand.count = Some(draft.lightpaths_for(number).unwrap_or(number as u32));
        Ok(demand)
    }
}
