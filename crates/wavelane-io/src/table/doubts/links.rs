//! Doubts about the columns of a table of links.

use wavelane::text::quoted;

use super::{of_any, open_to_doubt, unenforced, unread, unread_because};
use crate::draft::Draft;
use crate::table::columns::CABLE_SIZE;
use crate::table::field::Field;
use crate::table::header::{CHANNEL_WORDS, Column};
use crate::table::rows::Table;
use crate::table::supply::{Unit, channel_count};
use crate::table::values::Sample;
use crate::table::vocabulary::Concept;

/// No link on land is so long, so a length without a unit is likelier in metres.
pub(crate) const SUSPICIOUS_KM: f64 = 5_000.0;

/// With fewer values, it says nothing that they repeat.
const FEWEST_TELLING_RISKS: usize = 8;
/// Numbers that are all in this range are years, and no lengths.
const YEARS: std::ops::Range<f64> = 1950.0..2100.0;

pub(in crate::table) fn of_links(table: &Table, draft: &mut Draft) {
    for (column, sample) in open_to_doubt(table) {
        of_any(table, column, &sample, draft);
        match column.field {
            Field::Length if !table.has(Field::LengthUnit) => of_lengths(column, &sample, draft),
            Field::Fibers | Field::Strands => of_fibers(column, &sample, draft),
            Field::Risks => of_risks(column, &sample, draft),
            Field::Rule => unenforced(column, draft),
            Field::Unknown => of_unknown(table, column, &sample, draft),
            _ => {}
        }
    }
}

fn of_lengths(column: &Column, sample: &Sample, draft: &mut Draft) {
    let longest = sample.numbers().fold(0.0, f64::max);
    if Unit::said_by(column.says).is_none() && longest > SUSPICIOUS_KM {
        let [metres, km] = ["metres", "km"].map(|unit| column.option(unit));
        draft.warn(format_args!(
            "{} has no unit, and {longest} is read as kilometres. Pass {metres} or {km}",
            quoted(&column.title)
        ));
    }
}

/// "Fibres" may count pairs or strands, and those that are lit or all that a cable has.
fn of_fibers(column: &Column, sample: &Sample, draft: &mut Draft) {
    let says_unit = column.says.has_any(&[Concept::Pair, Concept::Strand]);
    let are_even = sample.len() > 1 && sample.are_even_numbers();
    let are_many =
        column.field == Field::Fibers && sample.numbers().any(|count| count >= CABLE_SIZE);
    if are_even && !says_unit || are_many {
        let read_as = if column.field == Field::Fibers {
            "fiber pairs"
        } else {
            "strands, two to a pair,"
        };
        let [fibers, strands, meta] =
            ["fibers", "strands", "meta"].map(|field| column.option(field));
        draft.warn(format_args!(
            "{} is read as the {read_as} that carry wavelengths, but could count otherwise. Pass \
             {fibers} for pairs, {strands}, or {meta} if it is the size of the cable",
            quoted(&column.title)
        ));
    }
}

fn of_risks(column: &Column, sample: &Sample, draft: &mut Draft) {
    let (title, meta) = (quoted(&column.title), column.option("meta"));
    if sample.are_yes_or_no() {
        draft.warn(format_args!(
            "{title} says only yes or no, so all links that say yes are taken to share one risk. \
             Name the risks, or pass {meta}"
        ));
    } else if sample.len() >= FEWEST_TELLING_RISKS && 3 * sample.distinct() <= sample.len() {
        draft.warn_if_backups_are_sought(format!(
            "{title} is read as shared risks, but its few values could be kinds of route. Pass {} \
             or {meta}",
            column.option("risks")
        ));
    }
}

fn of_unknown(table: &Table, column: &Column, sample: &Sample, draft: &mut Draft) {
    let says = column.says;
    let lacks = |field| !table.has(field);
    let says_fibers = says.has_any(&[Concept::Fiber, Concept::Strand, Concept::Pair]);
    let may_be_fibers = says_fibers && !says.has(Concept::Free) && sample.are_numbers();
    let wavelengths = draft.spectrum().wavelengths.unwrap_or(u32::MAX);
    let says_channels = says.has(Concept::Capacity) || says.has_any(&CHANNEL_WORDS);
    let counts_few_channels = says_channels
        && !says_fibers
        && !says.has_any(&[Concept::Used, Concept::Free])
        && sample.any(|value| channel_count(value).is_some_and(|count| count < wavelengths));
    let items = sample.items();

    if may_be_fibers && lacks(Field::Fibers) && lacks(Field::Strands) {
        let field = if says.has(Concept::Pair) {
            "fibers"
        } else {
            "strands"
        };
        unread(column, "the fibers that carry wavelengths", field, draft);
    } else if (counts_few_channels || sample.are_channel_names()) && lacks(Field::Channels) {
        unread(column, "the channels that a link offers", "channels", draft);
    } else if says.has(Concept::Risk)
        && !says.has(Concept::Type)
        && !items.is_unique()
        && lacks(Field::Risks)
    {
        unread(column, "shared risks", "risks", draft);
    } else if sample.are_mixed_answers() && lacks(Field::Status) {
        unread(column, "whether a link is in service", "status", draft);
    } else if may_be_lengths(column, sample) && lacks(Field::Length) {
        unread(column, "lengths", "km", draft);
    } else if !sample.are_numbers()
        && may_be_risks(&items)
        && !says.has(Concept::Type)
        && lacks(Field::Risks)
    {
        draft.warn_if_backups_are_sought(unread_because(column, "shared risks", "risks"));
    }
}

fn may_be_lengths(column: &Column, sample: &Sample) -> bool {
    let is_year_or_none = |number: f64| number <= 0.0 || YEARS.contains(&number);
    let is_varied = sample.len() > 3 && 4 * sample.distinct() > 3 * sample.len();
    column.at > 0 && sample.are_numbers() && is_varied && !sample.numbers().all(is_year_or_none)
}

/// Ducts are many and each holds few links, whereas owners and kinds of fiber are few.
fn may_be_risks(sample: &Sample) -> bool {
    !sample.is_unique() && 2 * sample.distinct() >= sample.len() && !sample.are_yes_or_no()
}
