//! The columns of a backup, where no word says so: a second route, a second channel, and a yes that
//! goes with them.

use crate::table::Row;
use crate::table::field::Field;
use crate::table::header::{Column, Evidence};
use crate::table::layout::Block;
use crate::table::names::Names;
use crate::table::values::Sample;
use crate::table::vocabulary::{Concept, Meaning};
use crate::table::words::{Meanings, is_placeholder};

/// So many rows are compared.
const ROWS: usize = 200;

pub(super) fn find_backups(block: &mut Block, names: &Names) {
    let routes: Vec<usize> = (0..block.columns.len())
        .filter(|&at| block.columns[at].field == Field::Route)
        .collect();
    if let [first, second] = routes[..] {
        let (first, second) = if block.columns[second].evidence.binds() {
            (second, first)
        } else {
            (first, second)
        };
        let [working, other] = [first, second].map(|at| &block.columns[at]);
        // "Path 2" and "Route B" are backups by their headers.
        let is_counted = other.says.has_any(&[Concept::Ordinal, Concept::To]);
        let (field, evidence) = match compare(block, working, other, names) {
            Routes::Same => (Field::Harmless, Evidence::Values),
            _ if block.has(Field::BackupRoute) => (Field::Unknown, Evidence::None),
            _ if is_counted => (Field::BackupRoute, Evidence::SomeWords),
            Routes::Disjoint => (Field::BackupRoute, Evidence::Values),
            Routes::Other => (Field::Unknown, Evidence::None),
        };
        if !other.evidence.binds() {
            block.columns[second].set(field, evidence);
        }
    }
    if !block.has(Field::BackupChannel)
        && let Some(at) = backup_channel(block)
    {
        block.columns[at].set(Field::BackupChannel, Evidence::SomeWords);
    }
    if !block.has(Field::Protection)
        && let Some(at) = protection_flag(block)
    {
        block.columns[at].set(Field::Protection, Evidence::Values);
    }
}

/// A column of yes and no that, among the rows with a route, says yes just where there is a backup
/// route.
fn protection_flag(block: &Block) -> Option<usize> {
    let (working, backup) = (block.find(Field::Route)?, block.find(Field::BackupRoute)?);
    let routed: Vec<&Row> = block
        .rows
        .iter()
        .take(ROWS)
        .filter(|row| !is_placeholder(row.cell(working.at)))
        .collect();
    let has_backup = |row: &&Row| !is_placeholder(row.cell(backup.at));
    if !routed.iter().any(has_backup) {
        return None;
    }
    block.columns.iter().position(|column| {
        let agrees =
            |row: &&Row| Meanings::of(row.cell(column.at)).has(Meaning::Yes) == has_backup(row);
        column.field == Field::Unknown
            && Sample::of(&block.rows, column.at).are_yes_or_no()
            && routed.iter().all(agrees)
    })
}

enum Routes {
    /// Where a row has both, they are one route in two forms.
    Same,
    /// They join the same ends over different hops.
    Disjoint,
    Other,
}

fn compare(block: &Block, working: &Column, other: &Column, names: &Names) -> Routes {
    let (mut both, mut same, mut disjoint, mut is_ever_alone) = (0, 0, 0, false);
    for row in block
        .rows
        .iter()
        .take(ROWS)
        .filter(|row| !is_placeholder(row.cell(other.at)))
    {
        is_ever_alone |= is_placeholder(row.cell(working.at));
        let (Ok(one), Ok(mut two)) = (
            names.route(row.cell(working.at)),
            names.route(row.cell(other.at)),
        ) else {
            continue;
        };
        if one.first() != two.first() {
            two.reverse();
        }
        let shares_a_hop = one
            .windows(2)
            .any(|hop| two.windows(2).any(|own| own == hop));
        both += 1;
        if one == two {
            same += 1;
        }
        if one.first() == two.first() && one.last() == two.last() && !shares_a_hop {
            disjoint += 1;
        }
    }
    if same == both && !is_ever_alone {
        Routes::Same
    } else if 2 * disjoint > both {
        Routes::Disjoint
    } else {
        Routes::Other
    }
}

/// A further column of channels that is filled in only where there is a backup route.
fn backup_channel(block: &Block) -> Option<usize> {
    let route = block.find(Field::BackupRoute)?;
    let working = block
        .columns
        .iter()
        .find(|column| column.field == Field::Channel)?;
    let filled = |column: &Column, row: &Row| !is_placeholder(row.cell(column.at));
    block.columns.iter().position(|column| {
        let sample = Sample::of(&block.rows, column.at);
        let is_channel = match column.field {
            Field::Channel | Field::ReturnChannel => {
                column.at != working.at && !column.evidence.binds()
            }
            Field::Unknown => sample.are_channel_names(),
            _ => false,
        };
        let rows = || block.rows.iter().take(ROWS);
        let is_numbered = column.says.has(Concept::Ordinal) && column.key.ends_with('2')
            || column.says.has(Concept::To) && route.says.has(Concept::To);
        let goes_with_backups = rows().all(|row| !filled(column, row) || filled(route, row))
            && (column.at == route.at + 1
                || rows().any(|row| filled(working, row) && !filled(route, row)));
        is_channel
            && !sample.is_empty()
            && (is_numbered || goes_with_backups && !column.says.has(Concept::Rx))
    })
}
