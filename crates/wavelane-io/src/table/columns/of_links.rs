//! The columns of a table of links.

use super::confirm_status;
use crate::table::field::Field;
use crate::table::header::{CHANNEL_WORDS, Column, Evidence};
use crate::table::layout::Block;
use crate::table::supply::{band_of, channel_count, strands_named};
use crate::table::values::Sample;
use crate::table::vocabulary::{Concept, Meaning, ON_OFFER};
use crate::table::words::Meanings;

/// From this many on, fibers are the size of a cable, and not what the wavelengths may use.
pub(in crate::table) const CABLE_SIZE: f64 = 12.0;
const FIBER_WORDS: [Concept; 3] = [Concept::Pair, Concept::Strand, Concept::Fiber];

pub(super) fn confirm(column: &Column, sample: &Sample) -> Field {
    match column.field {
        Field::Fibers | Field::Strands => fibers(column, sample),
        Field::Channel | Field::Channels => channels(column, sample),
        Field::Spectra
            if sample.are_channel_names()
                || sample.all(|value| !value.contains(char::is_numeric)) =>
        {
            Field::Channels
        }
        Field::Length if !column.is_sure() && !sample.are_numbers() => Field::Unknown,
        Field::Status => confirm_status(column, sample),
        Field::OneWay if sample.any(|value| Meanings::of(value).has(Meaning::OneWay)) => {
            Field::OneWay
        }
        Field::OneWay => Field::Harmless,
        Field::Rule if column.says.has_any(&FIBER_WORDS) => Field::Unknown,
        // A link's latency is a fact and no rule, but its barred channels are one.
        Field::Rule if !column.says.has_any(&CHANNEL_WORDS) && !sample.are_channel_names() => {
            Field::Harmless
        }
        Field::Unknown => by_values(sample),
        field => field,
    }
}

fn fibers(column: &Column, sample: &Sample) -> Field {
    let says = column.says;
    let are_spare = says.has(Concept::Free) && !says.has(Concept::Fiber);
    // "Fibre no." says which one is used, whereas "No. of fibres" and "# fibres" count them.
    let is_serial = says.has(Concept::Number)
        && !column.key.starts_with('n')
        && column.title.starts_with(char::is_alphabetic);
    if are_spare || is_serial {
        return Field::Harmless;
    }
    if !says.has(Concept::Pair) && sample.all(|value| strands_named(value).is_some()) {
        return Field::Strands;
    }
    if !sample.is_empty() && !sample.are_numbers() {
        let names_the_link = says.without(&[Concept::Fiber]).is_empty() && sample.is_unique();
        return if names_the_link {
            Field::Id
        } else {
            Field::Unknown
        };
    }
    // The usual names have always counted pairs.
    if column.evidence >= Evidence::UsualName || says.has(Concept::Pair) {
        column.field
    } else if !says.has(Concept::Used) && sample.numbers().any(|count| count >= CABLE_SIZE) {
        Field::Unknown
    } else if sample.are_even_numbers() {
        Field::Strands
    } else {
        column.field
    }
}

fn channels(column: &Column, sample: &Sample) -> Field {
    if column.evidence == Evidence::Option {
        return Field::Channels;
    }
    let is_on_offer =
        column.says.has(Concept::Capacity) || ON_OFFER.iter().any(|word| column.key.contains(word));
    let is_occupancy = column.says.has_any(&[Concept::Used, Concept::Free]) && !is_on_offer;
    let are_sizes =
        sample.mostly(|value| channel_count(value).is_some() || band_of(value).is_some());
    let are_ranges = sample.can_be_channels() && sample.any(|value| value.contains('-'));
    if !is_occupancy && (are_sizes || are_ranges || sample.are_channel_names()) {
        Field::Channels
    } else {
        Field::Unknown
    }
}

/// The field of a column whose header says nothing.
fn by_values(sample: &Sample) -> Field {
    if sample.are_states() {
        Field::Status
    } else if sample.are_risks() {
        Field::Risks
    } else if sample
        .mostly(|value| channel_count(value).is_some() && value.contains(char::is_alphabetic))
    {
        Field::Channels
    } else {
        Field::Unknown
    }
}

/// "Strands reserved for DWDM" counts fibers whatever else it says, and so does "of which WDM"
/// after "Strands".
pub(super) fn find_wdm_fibers(block: &mut Block) {
    for at in 1..block.columns.len() {
        let (before, column) = (&block.columns[at - 1], &block.columns[at]);
        let sample = Sample::of(&block.rows, column.at);
        let is_spare = column.says.has(Concept::Free) && before.key.contains("wdm");
        let says_other = is_spare
            || column
                .says
                .has_any(&[Concept::Harmless, Concept::Channel, Concept::Channels]);
        if !column.key.contains("wdm")
            || column.evidence.binds()
            || says_other
            || !sample.are_whole_numbers()
        {
            continue;
        }
        let inherited =
            before.says.has_any(&FIBER_WORDS) && sample.numbers().all(|count| count < CABLE_SIZE);
        let says = if inherited && !column.says.has_any(&FIBER_WORDS) {
            before.says
        } else {
            column.says
        };
        if let Some(unit) = FIBER_WORDS.into_iter().find(|&unit| says.has(unit)) {
            let column = &mut block.columns[at];
            column.says = column
                .says
                .with(unit)
                .with(Concept::Used)
                .without(&[Concept::Free]);
            column.set(
                if unit == Concept::Strand {
                    Field::Strands
                } else {
                    Field::Fibers
                },
                Evidence::Words,
            );
        }
    }
}

/// Leaves one column that counts fibers. What is lit counts before what a cable has, and pairs
/// before strands.
pub(super) fn choose_fibers(block: &mut Block) {
    let counts_fibers = |column: &Column| matches!(column.field, Field::Fibers | Field::Strands);
    let merit = |column: &&Column| {
        let is_lit = column.says.has_any(&[
            Concept::Used,
            Concept::Live,
            Concept::Itu,
            Concept::Nm,
            Concept::Mux,
        ]);
        let says_pairs = column.says.has(Concept::Pair);
        (
            column.evidence.binds(),
            is_lit,
            says_pairs,
            column.field == Field::Fibers,
            column.precedence(),
        )
    };
    let Some(best) = block
        .columns
        .iter()
        .filter(|column| counts_fibers(column))
        .max_by_key(merit)
    else {
        return;
    };
    let key = best.key.clone();
    for column in block
        .columns
        .iter_mut()
        .filter(|column| counts_fibers(column) && column.key != key)
    {
        column.field = Field::Harmless;
    }
}
