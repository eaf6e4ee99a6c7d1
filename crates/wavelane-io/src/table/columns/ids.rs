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
use crate::table::words::{Concepts, is_open};

/// What speaks for a column as the id, the weightiest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Merit {
    is_bound: bool,
    /// In a list of sites, how many of its names the links use.
    in_use: usize,
    /// A link or site has one row, but a working path and its backup may share an id.
    is_unique: bool,
    /// Its place among the headers that the first release took for an id.
    former_rank: Option<Reverse<usize>>,
    says_own_id: bool,
    says_kind: bool,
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
        .filter(|row| !is_open(row.cell(column.at)))
        .take(sample.len());
    sample.is_unique() || named.all(|row| seen.insert((row.cell(column.at), row.cell(role.at))))
}

/// `None` if the column's values do not tell the rows apart.
fn merit(block: &Block, column: &Column, kind: Kind, names: &Names) -> Option<Merit> {
    let (own_words, former_ids): (&[Concept], &str) = match kind {
        Kind::Nodes => (&[Concept::Site], FORMER_NODE_IDS),
        Kind::Links => (
            &[Concept::Link, Concept::Fiber, Concept::Connection],
            FORMER_LINK_IDS,
        ),
        _ => (&[Concept::Circuit, Concept::Connection], ""),
    };
    let (says, sample) = (column.says, Sample::of(&block.rows, column.at));
    let says_kind = says.has_any(own_words);
    let says_own_id = says_kind && says.has_any(&[Concept::Id, Concept::Number])
        || says == Concepts::default().with(Concept::Id);
    let is_numbered =
        says_own_id || says_kind && sample.all(|value| value.contains(char::is_numeric));
    let is_telling =
        tells_apart(block, column, &sample) || is_numbered && 2 * sample.distinct() >= sample.len();
    let are_rates = sample.all(is_rate) && !sample.are_numbers();
    let is_fit = column.evidence.binds()
        || is_telling && !are_rates
        || kind == Kind::Circuits && says_own_id;
    is_fit.then(|| Merit {
        is_bound: column.evidence.binds(),
        in_use: sample
            .values
            .iter()
            .filter(|value| kind == Kind::Nodes && names.knows(value))
            .count(),
        is_unique: sample.is_unique() && kind != Kind::Circuits,
        former_rank: rank(former_ids, &column.key).map(Reverse),
        says_own_id,
        says_kind,
        says_name: says.has_any(&[Concept::Id, Concept::Name, Concept::Order]),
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
        let is_serial = column.says.without(&[Concept::Number]).is_empty();
        column.field = match kind {
            Kind::Nodes if !is_serial => Field::Alias,
            // What several links share may be a risk.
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
