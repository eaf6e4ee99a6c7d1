//! The table of nodes, which planners call sites.

use wavelane::spec::NodeSpec;
use wavelane::text::quoted;

use super::cells;
use super::field::{Field, Kind};
use super::layout::Block;
use super::names::Names;
use super::numbers::{Quantity, parse_small};
use super::record::Record;
use super::rows::Table;
use super::state::{State, state_of};
use super::vocabulary::Meaning;
use super::words::{Meanings, is_placeholder};
use crate::draft::Draft;

/// An alias is compared with those of so many rows.
const COMPARED_ROWS: usize = 1_000;

/// A site whose status says that it is planned or ceased.
pub(super) struct Absent {
    place: String,
    row: usize,
    node: NodeSpec,
    option: String,
}

/// Adds the sites of a table, and their other names to `names`. `used` has the names at the ends of
/// links.
pub(super) fn read(
    block: Block,
    used: &Names,
    names: &mut Names,
    draft: &mut Draft,
) -> Vec<Absent> {
    let place = block.place.clone();
    let Some(table) = Table::open(block, Kind::Nodes, used, draft) else {
        return Vec::new();
    };
    let (mut absent, mut learnt) = (Vec::new(), Vec::new());
    for row in &table.rows {
        let mut record = Record::new(&table, row);
        if let Some(id) = record.node(Field::Id, names) {
            let node = node(id, &mut record, draft);
            learnt.push((node.id.clone(), row));
            let status = record.given(Field::Status);
            match status
                .and_then(|status| draft.options.state_for(status).or_else(|| state_of(status)))
            {
                Some(State::Planned | State::Ceased) => {
                    let option = table
                        .column(Field::Status)
                        .map_or(String::new(), |column| column.option("meta"));
                    absent.push(Absent {
                        place: place.clone(),
                        row: row.number,
                        node,
                        option,
                    });
                }
                _ => draft.node(row.number, node),
            }
        }
        record.close(draft);
    }
    for (id, row) in learnt {
        names.add(&id);
        for column in table.all(Field::Alias) {
            // "TBA" is a site's code if no other site has it.
            let alias = row.cell(column.at);
            let is_code = || {
                alias.chars().all(char::is_uppercase)
                    && table
                        .rows
                        .iter()
                        .take(COMPARED_ROWS)
                        .filter(|row| row.cell(column.at) == alias)
                        .count()
                        == 1
            };
            if !alias.is_empty() && (!is_placeholder(alias) || is_code()) {
                names.add_alias(&cells::decode(alias), &id);
            }
        }
        let mut others = table
            .columns
            .iter()
            .filter(|column| !column.field.is_read());
        if others.any(|column| Meanings::of(row.cell(column.at)).has(Meaning::Amplifier)) {
            names.add_amplifier(&id);
        }
    }
    absent
}

fn node(id: String, record: &mut Record, draft: &mut Draft) -> NodeSpec {
    let mut node = NodeSpec::new(id);
    let is_ours = record
        .table
        .column(Field::Lat)
        .is_some_and(|column| column.key == "lat")
        && record.table.has(Field::Meta);
    let mut coordinate = |field| match record.given(field) {
        Some(_) if is_ours => record.number(field, Quantity::Small),
        cell => cell.and_then(degrees),
    };
    if let (Some(lon), Some(lat)) = (coordinate(Field::Lon), coordinate(Field::Lat)) {
        node.lon = Some(lon);
        node.lat = Some(lat);
    } else if record
        .given(Field::Lon)
        .or(record.given(Field::Lat))
        .is_some()
    {
        draft
            .note("some coordinates are incomplete or not understood, and are left out of the map");
    }
    node.converters = match record.raw(Field::Converters) {
        Some(cell) if cell.eq_ignore_ascii_case("unlimited") => None,
        Some(cell) if cell.eq_ignore_ascii_case("none") || Meanings::of(cell).has(Meaning::No) => {
            Some(0)
        }
        _ => record.whole(Field::Converters),
    };
    node.meta = record.meta();
    node
}

/// A coordinate as a decimal number, or in degrees, minutes and seconds.
fn degrees(cell: &str) -> Option<f64> {
    if let Some(decimal) = parse_small(cell) {
        return Some(decimal);
    }
    // O is east in German and west in French, so it is not understood.
    if !cell
        .chars()
        .all(|c| c.is_ascii_digit() || "NSEWnsew°º'\"′″’.,:- ".contains(c))
    {
        return None;
    }
    let parts = cell
        .split(|c: char| !c.is_ascii_digit() && c != '.' && c != ',')
        .filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts
        .map(parse_small)
        .collect::<Option<_>>()
        .filter(|parts: &Vec<f64>| (1..=3).contains(&parts.len()))?;
    let size: f64 = parts
        .iter()
        .zip([1.0, 60.0, 3600.0])
        .map(|(part, per_degree)| part / per_degree)
        .sum();
    Some(if cell.contains(['S', 'W', 's', 'w', '-']) {
        -size
    } else {
        size
    })
}

/// Leaves out the planned and ceased sites, unless a link that is in use ends there.
pub(super) fn settle_absent(absent: Vec<Absent>, draft: &mut Draft) {
    for Absent {
        place,
        row,
        node,
        option,
    } in absent
    {
        draft.enter(&place);
        if draft
            .spec
            .links
            .iter()
            .any(|link| link.from == node.id || link.to == node.id)
        {
            draft.warn(format_args!(
                "the site {} is not in service, but links to it are, so it is used. Give those \
                 links a status, or pass {option}",
                quoted(&node.id)
            ));
            draft.node(row, node);
        } else {
            draft.note(format_args!(
                "the site {} is not in service, and is left out",
                quoted(&node.id)
            ));
        }
    }
}
