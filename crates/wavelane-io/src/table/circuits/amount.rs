//! How many lightpaths a row asks for.

use wavelane::spec::LightpathSpec;
use wavelane::text::quoted;

use super::Service;
use crate::draft::Draft;
use crate::table::field::Field;
use crate::table::header::Column;
use crate::table::numbers::{Quantity, parse_small};
use crate::table::record::Record;
use crate::table::rows::Table;
use crate::table::vocabulary::Concept;

/// More than this, in Gb/s, is unlikely to be one wavelength.
const FASTEST_GBPS: f64 = 800.0;
/// Clients slower than this are put several to a wavelength.
const LINE_GBPS: f64 = 100.0;

/// The Gb/s in a cell such as "100G", "10GbE" or "1.2T".
fn gbps_in(cell: &str) -> Option<f64> {
    let (number, unit) = cell.split_at(cell.find(char::is_alphabetic)?);
    let per_unit = match unit.chars().next()?.to_ascii_lowercase() {
        'm' => 1e-3,
        'g' => 1.0,
        't' => 1e3,
        _ => return None,
    };
    Some(parse_small(number)? * per_unit)
}

/// Whether a cell names a bit rate or a client signal.
pub(in crate::table) fn is_rate(cell: &str) -> bool {
    let upper = cell.to_ascii_uppercase();
    gbps_in(cell).is_some()
        || ["OTU", "ODU", "STM", "OC-"]
            .iter()
            .any(|signal| upper.starts_with(signal))
}

/// The Gb/s of one copy in a cell such as "400", "400G" or "2 x 400G".
pub(in crate::table) fn gbps_in_cell(cell: &str) -> Option<f64> {
    let of_each = multiple(cell).map(|(_, gbps)| gbps);
    of_each
        .or_else(|| gbps_in(cell))
        .or_else(|| parse_small(cell))
}

/// The count and the Gb/s in a cell such as "2 x 100G".
pub(super) fn multiple(cell: &str) -> Option<(u32, f64)> {
    let (count, rate) = cell.split_once(['x', 'X', '×', '*'])?;
    Some((count.trim().parse().ok()?, gbps_in(rate.trim())?))
}

/// Traffic that nothing turns into lightpaths is kept as meta.
pub(super) fn keep_rates(table: &mut Table, draft: &Draft) {
    let is_read = draft.options.gbps_per_lightpath.is_some() || draft.takes_rates();
    if !is_read && is_list_of_circuits(table) {
        table.kept.extend(
            table
                .columns
                .iter()
                .position(|column| column.field == Field::Gbps),
        );
        table.kept.sort_unstable();
    }
}

/// Whether its rows are single circuits, and not the traffic between two sites.
fn is_list_of_circuits(table: &Table) -> bool {
    let is_named = table.column(Field::Id).is_some_and(|id| {
        id.says.has_any(&[Concept::Circuit, Concept::Order]) && !id.key.starts_with("demand")
    });
    is_named
        || [Field::Route, Field::Channel, Field::Status]
            .iter()
            .any(|&field| table.has(field))
}

/// The copies of a row; `None` stands for one.
pub(super) fn count(
    record: &mut Record,
    path: &LightpathSpec,
    service: Service,
    draft: &mut Draft,
) -> Option<u32> {
    let table = record.table;
    let count = stated_count(record);
    if service == Service::Lit {
        return count;
    }
    if count.is_none() {
        tell_multiples(record, draft);
    }
    let is_routed = !path.route.is_empty();
    let (Some(column), Some(cell)) = (table.column(Field::Gbps), record.given(Field::Gbps)) else {
        let could_say = table.has(Field::Count) || table.has(Field::Gbps);
        if count.is_none() && !is_routed && record.faults.is_empty() && could_say {
            draft.note("a row with neither count nor gbps asks for one lightpath");
        }
        return count;
    };
    if count.is_some_and(|count| count > 0) {
        draft.note("where a row has both count and gbps, count is used");
        return count;
    }
    let is_line_rate = is_list_of_circuits(table) && (is_routed || !column.evidence.binds());
    if draft.options.gbps_per_lightpath.is_none() && is_line_rate {
        tell_rate_is_not_counted(column, cell, draft);
        return count;
    }
    let gbps = gbps_with_unit(cell).or_else(|| record.number(Field::Gbps, Quantity::Real))?;
    lightpaths_for(gbps, record, draft)
}

pub(super) fn stated_count(record: &mut Record) -> Option<u32> {
    let cell = record.raw(Field::Count)?;
    // Here a dash means none, which the default of one would misread.
    if matches!(cell, "-" | "–" | "—") {
        return Some(0);
    }
    if let Some((count, _)) = multiple(cell) {
        return Some(count);
    }
    if cell.ends_with(char::is_alphabetic) && is_rate(cell) {
        return Some(1);
    }
    let count = record.parse(
        Field::Count,
        cell.trim_end_matches(['x', '×']),
        Quantity::Whole,
    )?;
    Some(count as u32)
}

/// The total in "2 x 100G" or "400G". A number with a mark in it is left to the table, which knows
/// its decimal mark.
fn gbps_with_unit(cell: &str) -> Option<f64> {
    match multiple(cell) {
        Some((count, gbps)) => Some(f64::from(count) * gbps),
        None if cell.contains(['.', ',']) => None,
        None => gbps_in(cell),
    }
}

fn tell_rate_is_not_counted(column: &Column, cell: &str, draft: &mut Draft) {
    let title = quoted(&column.title);
    let remedy = format!(
        "If it is total traffic, pass --gbps-per-lightpath N; otherwise {}",
        column.option("meta")
    );
    if gbps_with_unit(cell)
        .or_else(|| parse_small(cell))
        .is_some_and(|gbps| gbps > FASTEST_GBPS)
    {
        draft.warn(format_args!(
            "{} under {title} is read as one lightpath. {remedy}",
            quoted(cell)
        ));
    } else {
        draft.note(format_args!(
            "each row is one lightpath, whatever its {title}. {remedy}"
        ));
    }
}

fn lightpaths_for(gbps: f64, record: &mut Record, draft: &Draft) -> Option<u32> {
    if gbps < 0.0 {
        record.complain(
            Field::Gbps,
            format!("the traffic is {gbps}"),
            "Write a value from 0 up.",
        );
        return None;
    }
    match draft.lightpaths_for(gbps) {
        Ok(count) => Some(count),
        // One such fault says it for all rows.
        Err(fault)
            if draft
                .errors
                .faults
                .iter()
                .any(|earlier| earlier.cause == fault.cause) =>
        {
            Some(0)
        }
        Err(fault) => {
            record.faults.push(fault);
            None
        }
    }
}

/// "2 x 100G" may be two lightpaths, or two clients of one.
fn tell_multiples(record: &Record, draft: &mut Draft) {
    let is_unread = |field: Field| {
        field.is_kept() || field == Field::Gbps && draft.options.gbps_per_lightpath.is_none()
    };
    let columns = record
        .table
        .columns
        .iter()
        .filter(|column| is_unread(column.field) && !column.evidence.binds());
    let is_several =
        |cell: &str| multiple(cell).is_some_and(|(count, gbps)| count > 1 && gbps >= LINE_GBPS);
    if let Some(column) = columns
        .into_iter()
        .find(|column| is_several(record.row.cell(column.at)))
    {
        draft.warn(format_args!(
            "{} under {} is read as one lightpath. Pass {} or {}",
            quoted(record.row.cell(column.at)),
            quoted(&column.title),
            column.option("count"),
            column.option("meta")
        ));
    }
}
