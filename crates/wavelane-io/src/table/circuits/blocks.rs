//! How wide a row's channel is, and where it lies if its edges or the ITU's N say so.

use wavelane::spec::Grid;
use wavelane::text::quoted;

use super::channels::warn_of_disagreement;
use crate::draft::{Draft, round_up};
use crate::flexible::{Block, SLOT_GHZ, centre_thz};
use crate::table::Flaw;
use crate::table::channel::{Spectrum, Spelling, per_hop, runs, spelling};
use crate::table::field::Field;
use crate::table::header::Column;
use crate::table::numbering::needs_flexible_grid;
use crate::table::numbers::parse_plain;
use crate::table::record::Record;
use crate::table::rows::Table;
use crate::table::widths::{Written, written};
use crate::table::words::is_placeholder;

/// The C and L bands together. Channels that would span more must be slots.
const WIDEST_SPECTRUM_GHZ: f64 = 12_000.0;

/// What a row says of its block, besides its channel.
#[derive(Default)]
pub(super) struct Stated<'a> {
    pub width: Option<u32>,
    /// Its lowest wavelength, and the column that says so.
    pub first: Option<(u32, &'a Column)>,
    /// Whether it takes one wavelength more than it is wide, because its edges are not the grid's.
    pub is_widened: bool,
}

/// One end of a channel.
#[derive(Clone, Copy)]
enum Edge {
    Slot(u32),
    Thz(f64),
}

pub(super) struct Blocks<'a> {
    table: &'a Table,
    spectrum: Spectrum,
    widths: Vec<&'a Column>,
    /// What one wavelength spans.
    step_ghz: f64,
}

/// The width in a cell, in the unit of its column unless it has its own.
fn width_in(column: &Column, cell: &str) -> Option<Written> {
    Some(match (written(cell)?, column.field) {
        (Written::Bare(ghz), Field::Width) => Written::Ghz(ghz),
        (Written::Bare(m), Field::FlexM) => Written::Ghz(m * SLOT_GHZ),
        (Written::Bare(slots), _) => Written::Slots(slots),
        (with_unit, _) => with_unit,
    })
}

/// What a wavelength spans where no grid says so: a channel if all are alike and so many of them
/// can be real, and else a slot.
fn step_without_grid(table: &Table, columns: &[&Column], draft: &mut Draft) -> f64 {
    let mut all_ghz = draft.widths_without_grid.clone();
    for row in &table.rows {
        let widths = (columns.iter()).filter_map(|column| width_in(column, row.cell(column.at)));
        let in_ghz = widths.filter(|width| matches!(width, Written::Ghz(_)));
        let widest = in_ghz.map(Written::figure).reduce(f64::max);
        all_ghz.extend(widest.filter(|ghz| all_ghz.len() < 2 && !all_ghz.contains(ghz)));
    }
    let Some(narrowest) = all_ghz.iter().copied().reduce(f64::min) else {
        return SLOT_GHZ;
    };
    let count = draft.spectrum().wavelengths.unwrap_or(0);
    let must_be_slots = f64::from(count) * narrowest > WIDEST_SPECTRUM_GHZ;
    let are_alike = all_ghz.len() == 1;
    draft.widths_without_grid = all_ghz;
    if must_be_slots {
        draft.note(format_args!(
            "the wavelengths are taken to be slots of {SLOT_GHZ} GHz"
        ));
    } else if are_alike {
        draft.note(format_args!(
            "the wavelengths are taken to be channels of {narrowest} GHz"
        ));
        return narrowest;
    } else {
        draft.warn(format_args!(
            "its channels differ in width, so the wavelengths are taken to be slots of {SLOT_GHZ} \
             GHz. Pass the spectrum's edges, as in --grid 191.3-196.1/flex"
        ));
    }
    SLOT_GHZ
}

impl<'a> Blocks<'a> {
    pub fn new(table: &'a Table, draft: &mut Draft) -> Self {
        let fields = [Field::Slots, Field::FlexM, Field::Width];
        let widths: Vec<&Column> = fields
            .into_iter()
            .flat_map(|field| table.all(field))
            .collect();
        let spectrum = draft.spectrum();
        let step_ghz = match &spectrum.grid {
            Some(grid) => grid.spacing_ghz.abs(),
            None if widths.is_empty() => SLOT_GHZ,
            None => step_without_grid(table, &widths, draft),
        };
        Self {
            table,
            spectrum,
            widths,
            step_ghz,
        }
    }

    pub fn read(&self, record: &mut Record, draft: &mut Draft) -> Stated<'a> {
        let width = self.width(record, draft);
        let fields = [
            Field::Edges,
            Field::LowerEdge,
            Field::UpperEdge,
            Field::FlexN,
        ];
        let filled = fields
            .into_iter()
            .find(|&field| record.given(field).is_some());
        let without_place = Stated {
            width: width.map(|(width, _)| width),
            ..Stated::default()
        };
        let Some(column) = filled.and_then(|field| self.table.column(field)) else {
            return without_place;
        };
        // A path that converts has its channels in another column.
        if per_hop(record.row.cell(column.at)).count() > 1 && self.table.has(Field::Channel) {
            return without_place;
        }
        match self.place(record, column, without_place.width) {
            Ok((block, own_width)) => {
                if let Some((width, other)) = width.filter(|&(width, _)| width > block.width) {
                    let cause = format!(
                        "it spans fewer than the {width} wavelengths under {}",
                        quoted(&other.title)
                    );
                    record.complain(column.field, cause, "Correct one of them.");
                }
                Stated {
                    width: Some(block.width),
                    first: Some((block.first, column)),
                    is_widened: block.width > own_width,
                }
            }
            Err(flaw) => {
                record.add_flaw(column.field, flaw);
                without_place
            }
        }
    }

    /// The largest width that the row gives, and its column.
    fn width(&self, record: &mut Record, draft: &mut Draft) -> Option<(u32, &'a Column)> {
        let mut widest: Option<(u32, &Column)> = None;
        for &column in &self.widths {
            let cell = record.row.cell(column.at);
            if is_placeholder(cell) {
                continue;
            }
            let width = match width_in(column, cell) {
                Some(Written::Ghz(ghz)) => round_up(ghz / self.step_ghz),
                Some(Written::Slots(slots)) if slots.fract() == 0.0 => slots as u32,
                // Beside a fixed grid, a word such as "fixed" says nothing new.
                _ if column.field == Field::Width && !self.spectrum.is_of_slots() => continue,
                _ => {
                    let flaw = Flaw::new(
                        format!("{} is no width", quoted(cell)),
                        "Write it as in 75 GHz or 6 slots.",
                    );
                    record.faults.push(flaw.in_column(&column.title));
                    continue;
                }
            };
            match widest {
                Some((known, other)) if known > width => warn_of_disagreement(other, column, draft),
                Some((known, other)) if known < width => {
                    warn_of_disagreement(column, other, draft);
                    widest = Some((width, column));
                }
                Some(_) => {}
                None => widest = Some((width, column)),
            }
        }
        widest
    }

    /// The block that a row's edges or its N give, and the wavelengths that it would need if it
    /// lay on the grid.
    fn place(
        &self,
        record: &Record,
        column: &Column,
        width: Option<u32>,
    ) -> Result<(Block, u32), Flaw> {
        let cell = record.row.cell(column.at);
        let needs_width = || Flaw::new("the row has no width", "Give it one, or both its edges.");
        let ends = match self.ends(record, column)? {
            [Some(low), Some(high)] => [low, high],
            [low, high] => {
                let width = width.ok_or_else(needs_width)?;
                let thz = f64::from(width) * self.step_ghz / 1e3;
                match (low.or(high), low.is_some()) {
                    (Some(Edge::Slot(first)), true) => {
                        [first, first.saturating_add(width - 1)].map(Edge::Slot)
                    }
                    (Some(Edge::Slot(last)), false) => {
                        [last.saturating_sub(width - 1), last].map(Edge::Slot)
                    }
                    (Some(Edge::Thz(low)), true) => [low, low + thz].map(Edge::Thz),
                    (Some(Edge::Thz(high)), false) => [high - thz, high].map(Edge::Thz),
                    (None, _) => {
                        let centre = centre_thz(n_in(cell)?);
                        [centre - thz / 2.0, centre + thz / 2.0].map(Edge::Thz)
                    }
                }
            }
        };
        match ends {
            [Edge::Slot(first), Edge::Slot(last)] if first <= last => {
                let width = (last - first).saturating_add(1);
                Ok((Block { first, width }, width))
            }
            [Edge::Thz(low), Edge::Thz(high)] => {
                let grid = self.spectrum.grid.as_ref();
                between(
                    grid.ok_or_else(|| needs_flexible_grid(cell))?,
                    low,
                    high,
                    cell,
                )
            }
            _ => Err(Flaw::new(
                "the row's two edges are not a first and a last slot, or two frequencies",
                "Correct them.",
            )),
        }
    }

    /// The lower and the upper edge, as far as the row gives them.
    fn ends(&self, record: &Record, column: &Column) -> Result<[Option<Edge>; 2], Flaw> {
        let unreadable = |cell: &str| {
            let remedy = "Write a frequency such as 193.075 THz, or the number of a slot.";
            Flaw::new(format!("{} is no edge of a channel", quoted(cell)), remedy)
        };
        let edge = |channel: Spelling| self.edge(channel, column);
        if column.field == Field::Edges {
            let cell = record.row.cell(column.at);
            let Some(&[run]) = runs(cell).as_deref() else {
                return Err(unreadable(cell));
            };
            return Ok([Some(edge(run.first)), Some(edge(run.last))]);
        }
        let end = |field: Field| {
            let read = |cell| spelling(cell).map(edge).ok_or_else(|| unreadable(cell));
            record.given(field).map(read).transpose()
        };
        Ok([end(Field::LowerEdge)?, end(Field::UpperEdge)?])
    }

    fn edge(&self, channel: Spelling, column: &Column) -> Edge {
        let Spelling::Bare(bare) = channel else {
            return Edge::Thz(channel.thz().unwrap_or_default());
        };
        // Under "First slot", 193 is no frequency.
        let measure = self
            .spectrum
            .measure(bare)
            .filter(|_| !crate::table::columns::says_slots(column));
        measure
            .and_then(Spelling::thz)
            .map_or(Edge::Slot(bare.number), Edge::Thz)
    }
}

fn between(grid: &Grid, low_thz: f64, high_thz: f64, cell: &str) -> Result<(Block, u32), Flaw> {
    /// Edges are typed with a few decimals, so their distance may be off by so many slots.
    const ROUNDING: f64 = 0.2;
    let block = Block::covering(grid, low_thz, high_thz).ok_or_else(|| {
        Flaw::new(
            format!(
                "{} gives no block of the grid, which runs {grid}",
                quoted(cell)
            ),
            "Correct it, or pass the right grid with --grid LOW-HIGH/flex.",
        )
    })?;
    let slots = ((high_thz - low_thz) * 1e3 / grid.spacing_ghz).abs();
    Ok((block, round_up(slots - ROUNDING)))
}

fn n_in(cell: &str) -> Result<f64, Flaw> {
    let n = parse_plain(&cell.replace('−', "-")).filter(|n| n.fract() == 0.0);
    n.ok_or_else(|| {
        Flaw::new(
            format!("{} is no whole number", quoted(cell)),
            "Write N as in -16.",
        )
    })
}
