//! The columns that are about modes: those of a table of modes, and in other tables those that only
//! mean something where there are modes.

use crate::table::circuits::gbps_in_cell;
use crate::table::field::Field;
use crate::table::header::{Column, Evidence, rank};
use crate::table::instance_write::is_own_header;
use crate::table::layout::Block;
use crate::table::names::Names;
use crate::table::values::Sample;
use crate::table::vocabulary::{BAUD_WORDS, MODE_WORDS, RATE_NAMES};
use crate::table::words::words;

/// What a header says in a table of modes.
fn field_of_mode(column: &Column) -> Field {
    let words = words(&column.title);
    let says = |names: &str| words.iter().any(|word| rank(names, word).is_some());
    match &*column.key {
        _ if column.evidence == Evidence::Option => column.field,
        "signal" => Field::Signal,
        "meta" => Field::Meta,
        _ if says(BAUD_WORDS) => Field::Harmless,
        _ => match MODE_WORDS.iter().find(|(_, names)| says(names)) {
            Some(&(Field::Slots, _)) if says("ghz") => Field::Width,
            Some(&(field, _)) => field,
            None => Field::Harmless,
        },
    }
}

/// Whether a block without ends or routes has a name, a rate and a width for each row, and nothing of a
/// circuit.
pub(in crate::table) fn lists_modes(block: &Block) -> bool {
    let has = |field| block.columns.iter().any(|own| field_of_mode(own) == field);
    let is_of_circuits = |own: &Column| {
        matches!(own.field, Field::Channel | Field::Count) && field_of_mode(own) == Field::Harmless
    };
    has(Field::Id)
        && has(Field::Gbps)
        && (has(Field::Slots) || has(Field::Width))
        && !block.columns.iter().any(is_of_circuits)
}

pub(super) fn assign_modes(block: &mut Block) {
    for column in &mut block.columns {
        let field = field_of_mode(column);
        let is_its_name =
            ["id", "gbps", "cost", "reachkm", "signal", "meta"].contains(&&*column.key);
        let evidence = match column.evidence {
            Evidence::Option => Evidence::Option,
            _ if is_its_name => Evidence::OwnName,
            _ if column.key == "mode" => Evidence::UsualName,
            _ => Evidence::Words,
        };
        column.set(field, evidence);
    }
}

/// The column in which we write a link's figures.
pub(super) fn find_signal(block: &mut Block) {
    for column in block.columns.iter_mut().filter(|own| own.key == "signal") {
        let sample = Sample::of(&block.rows, column.at);
        if !sample.is_empty() && sample.all(|cell| cell.starts_with("{\"")) {
            column.set(Field::Signal, Evidence::OwnName);
        }
    }
}

/// Gives a table of circuits its columns for modes and regenerators.
pub(in crate::table) fn find_rates(block: &mut Block, names: &Names, has_modes: bool) {
    let is_ours = is_own_header(&block.header);
    let has_gbps = block.has(Field::Gbps);
    for column in block
        .columns
        .iter_mut()
        .filter(|own| own.evidence != Evidence::Option)
    {
        let sample = Sample::of(&block.rows, column.at);
        let named = RATE_NAMES
            .iter()
            .find(|(_, keys)| rank(keys, &column.key).is_some());
        let are_sites = || sample.mostly(|cell| names.sites_in(cell).is_some());
        let field = match named.map(|&(field, _)| field) {
            _ if column.evidence.binds() => continue,
            Some(field @ (Field::Regenerators | Field::BackupRegenerators)) => (is_ours
                && column.title.ends_with("regenerators")
                || !sample.is_empty() && are_sites())
            .then_some(field),
            Some(field) => has_modes.then_some(field),
            None if matches!(column.field, Field::Gbps | Field::Rate) && has_modes => {
                let is_first = column.field == Field::Gbps || !has_gbps;
                (is_first && sample.mostly(|cell| gbps_in_cell(cell).is_some()))
                    .then_some(Field::Gbps)
            }
            None => None,
        };
        if let Some(field) = field {
            column.set(field, Evidence::OwnName);
        }
    }
}
