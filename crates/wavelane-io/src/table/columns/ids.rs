//! Which of a table's columns is its id.

use rustc_hash::FxHashSet;
use std::cmp::Reverse;

use crate::table::circuits::is_rate;
use crate::table::field::{Field, Kind};
use crate::table::header::{Column, Evidence, rank};
use crate::table::layout::Block;
use crate::table::names::Names;
use crate::table::values::{Sample, is_channel_name};
use crate::table::vocabulary::{Concept, FORMER_LINK_IDS, FORMER_NODE_IDS};
use crate::table::words::{Concepts, is_placeholder};

/// What speaks for a column as the id. The fields are compared in order, so the weightiest is
/// first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    /// It is headed `id`, or `--column` says that it is the id.
    is_told: bool,
    /// In a list of sites, how many of its names the links use.
    in_use: usize,
    /// No value repeats. That is no merit among circuits, where a working path and its backup may
    /// share an id.
    is_unique: bool,
    /// Its place among the headers that the first release took for an id, so that old plans still
    /// name the same links and sites. For circuits, `former` maps the old ids instead.
    former_rank: Option<Reverse<usize>>,
    /// As "Link no." does in a table of links.
    says_own_id: bool,
    /// As "Link" does there.
    says_kind: bool,
    /// As "Name", "Reference" and "Order no." do in any table.
    says_name: bool,
    evidence: Evidence,
    leftness: Reverse<usize>,
}

/// Whether each value names one row, or the two rows of a working path and its backup.
fn tells_apart(block: &Block, column: &Column, sample: &Sample) -> bool {
    let Some(role) = block.find(Field::Role) else {
        return sample.is_unique();
    };
    let mut seen = FxHashSet::default();
    let mut named = block
        .rows
        .iter()
        .filter(|row| !is_placeholder(row.cell(column.at)))
        .take(sample.len());
    sample.is_unique() || named.all(|row| seen.insert((row.cell(column.at), row.cell(role.at))))
}

/// Whether its header names what the rows of this kind of table are.
fn says_kind(column: &Column, kind: Kind) -> bool {
    column.says.has_any(match kind {
        Kind::Nodes => &[Concept::Site],
        Kind::Links => &[Concept::Link, Concept::Fiber, Concept::Connection],
        _ => &[Concept::Circuit, Concept::Connection],
    })
}

fn says_own_id(column: &Column, kind: Kind) -> bool {
    let says_only_id = column.says == Concepts::default().with(Concept::Id);
    says_only_id || says_kind(column, kind) && column.says.has_any(&[Concept::Id, Concept::Number])
}

/// Whether a column can be the id at all.
fn is_fit(block: &Block, column: &Column, sample: &Sample, kind: Kind) -> bool {
    // These are ids whatever they hold, so that an id which is used twice is reported.
    if column.evidence.binds() || kind == Kind::Circuits && says_own_id(column, kind) {
        return true;
    }
    // "Service" may stand over "10G" and "100G".
    if sample.all(is_rate) && !sample.are_numbers() {
        return false;
    }
    // A link may have a row for each direction, and so each id twice.
    let has_numbers = sample.all(|value| value.contains(char::is_numeric));
    let is_numbered = says_own_id(column, kind) || says_kind(column, kind) && has_numbers;
    tells_apart(block, column, sample) || is_numbered && 2 * sample.distinct() >= sample.len()
}

/// `None` if the column cannot be the id.
fn merit(block: &Block, column: &Column, kind: Kind, names: &Names) -> Option<Merit> {
    let sample = Sample::of(&block.rows, column.at);
    if !is_fit(block, column, &sample, kind) {
        return None;
    }
    let former_rank = match kind {
        Kind::Nodes => rank(FORMER_NODE_IDS, &column.key),
        Kind::Links => rank(FORMER_LINK_IDS, &column.key),
        _ => None,
    };
    let is_in_use = |value: &&&str| kind == Kind::Nodes && names.knows(value);
    Some(Merit {
        is_told: column.evidence.binds(),
        in_use: sample.values.iter().filter(is_in_use).count(),
        is_unique: sample.is_unique() && kind != Kind::Circuits,
        former_rank: former_rank.map(Reverse),
        says_own_id: says_own_id(column, kind),
        says_kind: says_kind(column, kind),
        says_name: column
            .says
            .has_any(&[Concept::Id, Concept::Name, Concept::Order]),
        evidence: column.evidence,
        leftness: Reverse(column.at),
    })
}

/// Leaves one column as the id. In a list of sites that is the one which the links use, and the
/// others are aliases.
pub(super) fn choose(block: &mut Block, kind: Kind, names: &Names) {
    let sample = |column: &Column| Sample::of(&block.rows, column.at);
    let ids = block
        .columns
        .iter()
        .filter(|column| column.field == Field::Id);
    let merits = ids.filter_map(|column| Some((merit(block, column, kind, names)?, column.at)));
    let best = merits.max().map(|(_, at)| at);
    for column in block
        .columns
        .iter_mut()
        .filter(|column| column.field == Field::Id && Some(column.at) != best)
    {
        // A header such as "No.", or none at all, stands over row numbers.
        let is_serial = column.says.without(&[Concept::Number]).is_empty();
        column.field = match kind {
            Kind::Nodes if !is_serial => Field::Alias,
            // What several links share may be a risk, and an unknown column is warned of if it
            // looks like one.
            Kind::Links if !sample(column).is_unique() => Field::Unknown,
            _ => Field::Harmless,
        };
    }
    if best.is_some() || kind == Kind::Nodes {
        return;
    }
    // Under any header, a first column of names that all differ is the id. A link's must look like
    // a code.
    let is_code = |value: &str| {
        let is_name =
            value.contains(char::is_alphabetic) && !is_channel_name(value) && !is_rate(value);
        is_name && (kind == Kind::Circuits || value.contains(char::is_numeric))
    };
    if let Some(first) = block
        .columns
        .first()
        .filter(|first| first.field == Field::Unknown)
    {
        let sample = sample(first);
        if sample.len() > 1 && tells_apart(block, first, &sample) && sample.all(is_code) {
            block.columns[0].set(Field::Id, Evidence::Values);
        }
    }
}
