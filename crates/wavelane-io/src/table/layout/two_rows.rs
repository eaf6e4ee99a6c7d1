//! A header that takes two rows: recognising it, and joining it into one.

use rustc_hash::FxHashSet;

use super::header_row::{Likeness, columns_of};
use crate::ReadOptions;
use crate::table::Row;
use crate::table::field::Field;
use crate::table::header::Column;
use crate::table::instance_write::is_own_header;
use crate::table::vocabulary::Concept;
use crate::table::words::{Concepts, header_key};

const UNITS: [Concept; 7] = [
    Concept::Km,
    Concept::Metres,
    Concept::Miles,
    Concept::Feet,
    Concept::Frequency,
    Concept::Nm,
    Concept::Traffic,
];

/// Whether two rows are one header: groups such as "A end" above "Site" and "Port", or names above
/// their units.
pub(super) fn is_one_header(upper: &Row, lower: &Row, options: &ReadOptions) -> bool {
    let likeness = Likeness::of(lower, options);
    if upper.number + 1 != lower.number
        || upper.filled().count() < 2
        || likeness.has_number
        || is_own_header(upper)
    {
        return false;
    }
    let is_unit = |cell: &str| {
        let says = Concepts::of(cell);
        !says.is_empty() && says.without(&UNITS).is_empty()
    };
    let only_units = lower.texts().all(is_unit)
        && likeness.filled < upper.filled().count()
        && !has_names(upper, lower, options);
    let has_groups = lower.filled().any(|(at, _)| upper.cell(at).is_empty());
    let distinct: FxHashSet<String> = lower.texts().map(header_key).collect();
    let needs_upper = distinct.len() < likeness.filled
        || upper
            .filled()
            .any(|(at, cell)| lower.cell(at).is_empty() || lower.cell(at) == cell)
        || upper.texts().any(|cell| {
            Concepts::of(cell).has_any(&[Concept::From, Concept::Protection, Concept::Backup])
        });
    only_units
        || has_groups
            && needs_upper
            && likeness.known >= 2
            && 3 * likeness.known >= 2 * likeness.filled
}

/// Whether a row has something where a header asks for a name. There "M" is a site, and not metres.
fn has_names(header: &Row, row: &Row, options: &ReadOptions) -> bool {
    let columns = columns_of(header, options);
    // Further right, a word such as "Span" may be the first half of "Span km".
    let id = columns.first().filter(|column| column.field == Field::Id);
    let ends = columns
        .iter()
        .filter(|column| matches!(column.field, Field::From | Field::To));
    ends.chain(id).any(|column| !row.cell(column.at).is_empty())
}

pub(super) fn joined_header(upper: &Row, lower: &Row, options: &ReadOptions) -> Row {
    let mut group = "";
    let mut cells = csv::StringRecord::new();
    for at in 0..upper.cells.len().max(lower.cells.len()) {
        let own = lower.cell(at);
        if !upper.cell(at).is_empty() || own.is_empty() {
            group = upper.cell(at);
        }
        let both = if group == own {
            own.into()
        } else {
            format!("{group} {own}").trim().to_string()
        };
        // A group such as "Commercial" says nothing of its columns, but "A end" and "Protection"
        // do.
        let is_side = Concepts::of(group).has_any(&[
            Concept::From,
            Concept::To,
            Concept::Protection,
            Concept::Backup,
        ]);
        let is_field = |title: &str| {
            let column = Column::new(at, title, options);
            column.field.is_read() && column.is_sure()
        };
        // Nothing marks where a group ends, so a column that makes sense only by itself is outside
        // it.
        let is_outside = upper.cell(at).is_empty() && is_field(own);
        cells.push_field(
            if own.is_empty() || is_field(&both) || is_side && !is_outside {
                &both
            } else {
                own
            },
        );
    }
    Row {
        number: lower.number,
        cells,
    }
}
