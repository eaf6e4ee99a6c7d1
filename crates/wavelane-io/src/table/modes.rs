//! The table of transceiver modes.

use wavelane::spec::ModeSpec;
use wavelane::text::quoted;

use super::circuits::gbps_in_cell;
use super::field::{Field, Kind};
use super::header::{Column, Evidence};
use super::instance_write::is_own_header;
use super::layout::Block;
use super::names::Names;
use super::numbers::Quantity;
use super::record::Record;
use super::rows::Table;
use super::supply;
use super::widths::{Written, is_word_for_slots, written};
use super::words::words;
use crate::draft::{Draft, round_up};

/// Bare widths that are all at least this are likelier GHz than slots.
const NARROWEST_GHZ: f64 = 25.0;

#[derive(Clone, Copy)]
enum Unit {
    Ghz,
    Slots,
}

pub(super) fn read(block: Block, draft: &mut Draft) {
    let Some(table) = Table::open(block, Kind::Modes, &Names::default(), draft) else {
        return;
    };
    let Some(widths) = table.column(Field::Slots).or(table.column(Field::Width)) else {
        return;
    };
    if draft.options.gbps_per_lightpath.is_some() {
        draft.note("--gbps-per-lightpath turns traffic into lightpaths, which take no modes");
    }
    let unit = unit_of(&table, widths, draft);
    for limit in table
        .all(Field::Rule)
        .filter(|own| !table.sample(own).is_empty())
    {
        draft.warn(format_args!(
            "the column {} looks like a limit, which is not enforced. Give each mode a reach in km, \
             and pass {}",
            quoted(&limit.title),
            limit.option("meta")
        ));
    }
    for row in &table.rows {
        let mut record = Record::new(&table, row);
        if let Some(mode) = mode(&mut record, widths, unit, draft).filter(|_| record.is_sound()) {
            if !is_own_header(&table.header) {
                warn_of_gaps(&mode, &table, draft);
            }
            draft.mode(row.number, mode);
        }
        record.close(draft);
        if draft.errors.is_full() {
            return;
        }
    }
}

/// A mode that lacks what the table has a column for would beat all the others.
fn warn_of_gaps(mode: &ModeSpec, table: &Table, draft: &mut Draft) {
    let name = quoted(&mode.id);
    if mode.cost.is_none() && table.column(Field::Cost).is_some() {
        draft.warn(format_args!(
            "the mode {name} has no cost, and is taken to cost 1. Fill it in"
        ));
    }
    if mode.reach_km.is_none() && table.column(Field::MaxKm).is_some() {
        draft.warn(format_args!(
            "the mode {name} has no reach, and is taken to reach any distance. Fill it in"
        ));
    }
}

/// What the bare numbers in the column of widths count.
fn unit_of(table: &Table, column: &Column, draft: &mut Draft) -> Unit {
    if column.field == Field::Width {
        return Unit::Ghz;
    }
    let says_slots = words(&column.title)
        .iter()
        .any(|word| is_word_for_slots(word));
    if says_slots || column.evidence == Evidence::Option || is_own_header(&table.header) {
        return Unit::Slots;
    }
    let bare = table
        .rows
        .iter()
        .filter_map(|row| match written(row.cell(column.at))? {
            Written::Bare(figure) => Some(figure),
            _ => None,
        });
    let bare: Vec<f64> = bare.collect();
    if bare.is_empty() || bare.iter().any(|&own| own < NARROWEST_GHZ) {
        return Unit::Slots;
    }
    if column.key == "width" && bare.iter().all(|own| own.fract() == 0.0) {
        draft.warn(format_args!(
            "the column {} is read as GHz, though it could count slots. Pass {} or {}",
            quoted(&column.title),
            column.option("width"),
            column.option("slots")
        ));
    }
    Unit::Ghz
}

fn mode(record: &mut Record, widths: &Column, unit: Unit, draft: &Draft) -> Option<ModeSpec> {
    record.required(Field::Id)?;
    let rate = record.required(Field::Gbps)?;
    if record.given(Field::Gbps).is_none() {
        let cause = format!("{} is no rate", quoted(rate));
        record.complain(Field::Gbps, cause, "Fill it in, or delete the row.");
    }
    let gbps = match gbps_in_cell(rate).filter(|_| rate.ends_with(char::is_alphabetic)) {
        Some(gbps) => gbps,
        None => record.number(Field::Gbps, Quantity::Real)?,
    };
    let width = width(record, widths.field, unit, draft)?;
    let mut mode = ModeSpec::new(record.text(Field::Id)?, gbps, width);
    mode.cost = record.whole(Field::Cost);
    mode.reach_km = supply::km(record, Field::MaxKm);
    mode.signal = record.json(Field::Signal);
    mode.meta = record.meta();
    Some(mode)
}

fn width(record: &mut Record, field: Field, unit: Unit, draft: &Draft) -> Option<u32> {
    let cell = record.required(field)?;
    let ghz = match (written(cell), unit) {
        (Some(Written::Ghz(ghz)), _) | (Some(Written::Bare(ghz)), Unit::Ghz) => ghz,
        (Some(slots), _) if slots.figure().fract() == 0.0 => return Some(slots.figure() as u32),
        _ => {
            let remedy = "Write a whole number of slots, or a width such as 75 GHz.";
            record.complain(field, format!("{} is no width", quoted(cell)), remedy);
            return None;
        }
    };
    let Some(grid) = draft
        .spectrum()
        .grid
        .filter(|grid| grid.spacing_nm().is_none())
    else {
        let cause = "the width is in GHz, and no grid says how many wavelengths that is";
        let remedy = "Pass a grid such as --grid 191.3-196.1/flex, or give the width in slots.";
        record.complain(field, cause.into(), remedy);
        return None;
    };
    Some(round_up(ghz / grid.spacing_ghz.abs()).max(1))
}
