//! Which field each column holds, once the kind of its table is known. A header proposes, and the
//! values confirm.

mod blocks;
mod ids;
mod of_circuits;
mod of_links;
mod rates;
mod rules;
mod twins;

pub(super) use blocks::{NARROWEST_GHZ, says_slots};
pub(super) use of_links::CABLE_SIZE;
pub(super) use rates::{find_rates, lists_modes};
pub(super) use rules::{is_lock_word, may_be_rule};

use super::channel::Spectrum;
use super::field::{Field, Kind};
use super::header::{Column, Evidence, by_pattern};
use super::layout::Block;
use super::list::is_circuit_list;
use super::names::Names;
use super::state::state_of;
use super::values::{Sample, is_yes_or_no};
use super::vocabulary::Concept;
use super::words::Concepts;

/// Past so many, cells without a header are stray ones.
const MOST_UNNAMED: usize = 100;

/// Gives the cells that have no header a column, so that their values are looked at too.
pub(super) fn add_unnamed(block: &mut Block) {
    if block.columns.is_empty() {
        return;
    }
    let last = block
        .columns
        .iter()
        .map(|column| column.at)
        .max()
        .unwrap_or(0);
    let mut unnamed = std::collections::BTreeSet::new();
    let is_dense = block.columns.len() == last + 1;
    for row in block
        .rows
        .iter()
        .filter(|row| !is_dense || row.cells.len() > last + 1)
    {
        unnamed.extend(
            row.filled_columns()
                .filter(|&at| block.header.cell(at).is_empty()),
        );
    }
    // In a text file, a cell just past the header is most likely half of a value that holds the
    // delimiter.
    for at in unnamed
        .into_iter()
        .filter(|&at| block.delimiter.is_none() || at != last + 1)
        .take(MOST_UNNAMED)
    {
        let (title, says) = (format!("column {}", at + 1), Concepts::default());
        block.columns.push(Column {
            at,
            title,
            key: String::new(),
            says,
            field: Field::Unknown,
            evidence: Evidence::None,
        });
    }
    block.columns.sort_by_key(|column| column.at);
}

/// Gives each column its field, so that no field but those that may repeat has two.
pub(super) fn assign(block: &mut Block, kind: Kind, names: &Names, spectrum: &Spectrum) {
    match kind {
        Kind::Links => {
            rates::find_signal(block);
            of_links::find_wdm_fibers(block);
            blocks::find_supply(block, spectrum);
        }
        Kind::Circuits => {
            blocks::find(block, spectrum);
            rules::find(block, names);
            look_past_harmless_words(block, names);
        }
        Kind::Modes => {
            rates::assign_modes(block);
            return drop_seconds(block);
        }
        _ => {}
    }
    let proposed = block.columns.clone();
    for column in &mut block.columns {
        let field = confirm(
            column,
            &Sample::of(&block.rows, column.at),
            kind,
            &proposed,
            names,
        );
        if field != column.field && column.evidence != Evidence::Option {
            column.evidence = if column.field.is_read() {
                Evidence::SomeWords
            } else {
                Evidence::Values
            };
        }
        column.field = field;
    }
    ids::choose(block, kind, names);
    choose_status(block);
    of_links::choose_fibers(block);
    if kind == Kind::Circuits && !is_circuit_list(&block.header) {
        twins::find_backups(block, names);
    }
    drop_seconds(block);
}

/// The field of one column, among all that the headers have `proposed`.
fn confirm(
    column: &Column,
    sample: &Sample,
    kind: Kind,
    proposed: &[Column],
    names: &Names,
) -> Field {
    let is_overruled =
        kind == Kind::Circuits && of_circuits::means_another_field(column, sample, names);
    let field = match kind {
        _ if column.evidence.binds() && kind.has(column.field) && !is_overruled => column.field,
        Kind::Links => of_links::confirm(column, sample),
        Kind::Circuits => of_circuits::Candidate {
            column,
            sample,
            proposed,
            names,
        }
        .confirm(),
        _ => column.field,
    };
    if kind.has(field) {
        field
    } else {
        Field::Harmless
    }
}

fn confirm_status(column: &Column, sample: &Sample) -> Field {
    let is_province = column.key == "state"
        && sample.all(|value| value.len() == 2)
        && !sample.any(|value| state_of(value).is_some());
    let is_purpose = column.says.has(Concept::Used) && !sample.mostly(is_yes_or_no);
    if !column.is_sure() && !sample.are_states() {
        Field::Unknown
    } else if is_province || is_purpose {
        Field::Harmless
    } else {
        Field::Status
    }
}

/// "Optic (nm)" and "Customer route" may be what a table otherwise lacks, if their values say so
/// too.
fn look_past_harmless_words(block: &mut Block, names: &Names) {
    for at in 0..block.columns.len() {
        let column = &block.columns[at];
        if column.field != Field::Harmless || column.evidence.binds() {
            continue;
        }
        let sample = Sample::of(&block.rows, column.at);
        let field = by_pattern(column.says.without(&[Concept::Harmless]));
        let is_confirmed = match field {
            Field::Channel | Field::BackupChannel => {
                sample.are_channel_names()
                    || column.says.has_any(&[Concept::Nm, Concept::Itu]) && sample.can_be_channels()
            }
            Field::Route | Field::BackupRoute => sample.are_routes(names),
            Field::Protection => sample.are_yes_or_no() || sample.are_protections(),
            _ => false,
        };
        if is_confirmed && !block.has(field) {
            block.columns[at].set(field, Evidence::SomeWords);
        }
    }
}

/// Of "Condition" and "Status", the one with more words for a state is the status.
fn choose_status(block: &mut Block) {
    let known_states = |column: &Column| {
        let sample = Sample::of(&block.rows, column.at);
        (
            column.evidence.binds(),
            sample.are_states(),
            column.key == "status",
            column.precedence(),
        )
    };
    let statuses = block
        .columns
        .iter()
        .filter(|column| column.field == Field::Status);
    let best = statuses
        .max_by_key(|column| known_states(column))
        .map(|column| column.at);
    for column in block
        .columns
        .iter_mut()
        .filter(|column| column.field == Field::Status && Some(column.at) != best)
    {
        column.field = Field::Unknown;
    }
}

/// Leaves each field that may not repeat to its best column.
fn drop_seconds(block: &mut Block) {
    for at in 0..block.columns.len() {
        let column = &block.columns[at];
        let Some(best) = block
            .find(column.field)
            .filter(|_| !column.field.may_repeat())
        else {
            continue;
        };
        // A header that appears twice stays, to be reported.
        let is_twice = best.key == column.key && best.evidence >= Evidence::UsualName;
        if best.at != column.at && !is_twice {
            // A second opinion on these could change the plan, so they are looked at again.
            let is_weighty = matches!(
                column.field,
                Field::Protection | Field::Links | Field::BackupRoute | Field::Count | Field::Slots
            );
            block.columns[at].field = if column.field.is_rule_of_order() {
                Field::Rule
            } else if is_weighty {
                Field::Unknown
            } else {
                Field::Harmless
            };
        }
    }
}
