//! The columns that hold the rules of an order. A column that only sounds like one stays a rule
//! that is not enforced, and is warned of.

use crate::table::circuits::without_via;
use crate::table::field::Field;
use crate::table::header::{Column, Evidence};
use crate::table::instance_write::is_own_header;
use crate::table::layout::Block;
use crate::table::list::is_circuit_list;
use crate::table::names::Names;
use crate::table::state::protection_of;
use crate::table::values::{Sample, is_yes_or_no};
use crate::table::vocabulary::{Concept, RULE_COLUMNS, RULE_WORDS};
use crate::table::words::{Concepts, words};

/// Gives the columns of rules their fields. Call it before the others get theirs.
pub(super) fn find(block: &mut Block, names: &Names) {
    let is_ours = is_own_header(&block.header);
    let is_list = is_circuit_list(&block.header);
    let has_min = block
        .columns
        .iter()
        .any(|column| limits_channels(column, Concept::Min));
    for column in &mut block.columns {
        if column.evidence.binds() || column.field.is_of_block() {
            continue;
        }
        let is_titled = |name: &str| {
            name == column.title || is_list && name.eq_ignore_ascii_case(&column.title)
        };
        if is_ours && let Some(&(_, field)) = RULE_COLUMNS.iter().find(|(name, _)| is_titled(name))
        {
            column.set(field, Evidence::OwnName);
            continue;
        }
        let sample = Sample::of(&block.rows, column.at);
        let mut proposed = named_by(&column.title);
        if limits_channels(column, Concept::Min) {
            proposed.insert(0, Field::TunableMin);
        }
        // Alone, "Max channel" may also be a count.
        if limits_channels(column, Concept::Max) && (has_min || column.field == Field::Rule) {
            proposed.insert(0, Field::TunableMax);
        }
        let is_group = words(&column.title)
            .iter()
            .any(|word| word.starts_with("gr"));
        let is_confirmed = |&field: &Field| {
            confirms(field, &sample, names)
                || field == Field::Diverse && is_group && !sample.any(is_answer_in_words)
        };
        if let Some(field) = proposed.into_iter().find(is_confirmed) {
            column.set(field, Evidence::SomeWords);
        }
    }
}

/// Whether a header could stand over a rule, given the right values.
pub(in crate::table) fn may_be_rule(column: &Column) -> bool {
    is_named_as_rule(column)
        || limits_channels(column, Concept::Min)
        || limits_channels(column, Concept::Max)
}

pub(super) fn is_named_as_rule(column: &Column) -> bool {
    !named_by(&column.title).is_empty()
}

fn limits_channels(column: &Column, side: Concept) -> bool {
    let one_channel = [
        Concept::Channel,
        Concept::Frequency,
        Concept::Nm,
        Concept::Itu,
    ];
    column.says.has(side) && column.says.has_any(&one_channel) && !column.says.has(Concept::Count)
}

fn named_by(title: &str) -> Vec<Field> {
    let words = words(title);
    let phrases: Vec<String> = (0..words.len())
        .map(|first| words[first..].concat())
        .collect();
    let is_said = |start: &str| phrases.iter().any(|phrase| phrase.starts_with(start));
    let named = RULE_WORDS
        .iter()
        .filter(|(_, starts)| starts.split_whitespace().any(is_said));
    named.map(|&(field, _)| field).collect()
}

/// Whether a cell says that its circuit is locked; `None` if it says neither.
pub(in crate::table) fn is_lock_word(cell: &str) -> Option<bool> {
    match &*words(cell).concat() {
        "locked" | "lock" | "frozen" => Some(true),
        "unlocked" | "movable" | "moveable" => Some(false),
        _ => None,
    }
}

fn confirms(field: Field, sample: &Sample, names: &Names) -> bool {
    let names_something = |cell: &str| {
        names
            .to_avoid(cell)
            .iter()
            .any(|name| names.avoidable(name).is_some())
    };
    match field {
        Field::Locked => sample.mostly(|cell| is_yes_or_no(cell) || is_lock_word(cell).is_some()),
        Field::SameWavelength => sample.mostly(is_yes_or_no),
        Field::Tunable => sample.can_be_channels() && !sample.are_yes_or_no(),
        Field::TunableMin | Field::TunableMax => sample.can_be_channels(),
        Field::Avoid => sample.mostly(names_something),
        Field::MustPass => sample.mostly(|cell| names.sites_in(without_via(cell)).is_some()),
        Field::DiverseFrom => !sample.is_empty() && !sample.any(is_answer_in_words),
        Field::Diverse => are_groups(sample, names),
        _ => false,
    }
}

fn is_answer_in_words(cell: &str) -> bool {
    is_yes_or_no(cell) && !cell.starts_with(char::is_numeric)
}

/// Under "Diverse", planners also put protection, and the route of a backup. A group may be called
/// "ring 2" or "1", which would be protection by themselves.
fn are_groups(sample: &Sample, names: &Names) -> bool {
    let is_protection = |cell: &str| {
        let is_numbered = cell.contains(char::is_numeric) && !cell.contains(['+', ':']);
        let is_only_a_number = !cell.contains(char::is_alphabetic);
        protection_of(cell).is_some() && (!is_numbered || is_only_a_number)
            || Concepts::of(cell).has(Concept::Protection)
    };
    !sample.is_empty()
        && !sample.all(is_protection)
        && !sample.are_protections()
        && !sample.are_routes(names)
}
