//! What a row of links says of its length, its fibers and their channels.

use wavelane::spec::LinkSpec;
use wavelane::text::quoted;

use super::cells;
use super::channel::Spectrum;
use super::field::Field;
use super::header::CHANNEL_WORDS;
use super::numbering::ChannelColumn;
use super::numbers::Quantity;
use super::record::Record;
use super::vocabulary::{Concept, Meaning};
use super::words::{Concepts, Meanings, words};
use crate::draft::Draft;
use crate::spectrum::offer_on_each_fiber;

/// Where the L band ends and the C band begins.
const BAND_EDGE_THZ: f64 = 191.0;

/// A unit of length.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    Km,
    Metres,
    Miles,
    Feet,
}

impl Unit {
    pub(super) fn said_by(says: Concepts) -> Option<Self> {
        let units = [
            (Concept::Km, Self::Km),
            (Concept::Miles, Self::Miles),
            (Concept::Feet, Self::Feet),
            (Concept::Metres, Self::Metres),
        ];
        units
            .into_iter()
            .find_map(|(concept, unit)| says.has(concept).then_some(unit))
    }

    /// The unit that a text names, if any.
    pub fn named_in(text: &str) -> Option<Self> {
        Self::said_by(Concepts::of(text))
    }

    /// A length in this unit as kilometres, to the millimetre.
    pub fn to_km(self, length: f64) -> f64 {
        let millimetres = match self {
            Self::Km => return length,
            Self::Metres => 1e3,
            Self::Miles => 1_609_344.0,
            Self::Feet => 304.8,
        };
        (length * millimetres).round() / 1e6
    }
}

/// A length in kilometres. Its unit may stand after the number, in a column of its own, or in the
/// header.
pub(super) fn km(record: &mut Record, field: Field) -> Option<f64> {
    let cell = record
        .given(field)?
        .trim_start_matches(['~', '≈'])
        .trim_start();
    let number = cell
        .trim_end_matches(|c: char| c.is_alphabetic() || c == '.')
        .trim_end();
    let own = Some(&cell[number.len()..])
        .filter(|suffix| !suffix.is_empty())
        .and_then(Unit::named_in);
    let length = record.parse(
        field,
        if own.is_some() { number } else { cell },
        Quantity::Real,
    )?;
    let by_column = unit_in_column(record);
    let by_header = record
        .table
        .column(field)
        .and_then(|column| Unit::said_by(column.says));
    Some(
        own.or(by_column)
            .or(by_header)
            .unwrap_or(Unit::Km)
            .to_km(length),
    )
}

fn unit_in_column(record: &mut Record) -> Option<Unit> {
    let typed = record.given(Field::LengthUnit)?;
    let unit = Unit::named_in(typed);
    if unit.is_none() {
        let cause = format!("{} is no unit of length", quoted(typed));
        record.complain(Field::LengthUnit, cause, "Write km, m, mi or ft.");
    }
    unit
}

/// Its fiber pairs, if the row says.
pub(super) fn fibers(record: &mut Record, draft: &mut Draft) -> Option<u32> {
    let Some(column) = record.table.column(Field::Strands) else {
        return record.whole(Field::Fibers);
    };
    let strands = record
        .given(Field::Strands)
        .and_then(strands_named)
        .or_else(|| record.whole(Field::Strands))?;
    if strands % 2 == 1 {
        draft.warn(format_args!(
            "{} counts strands, two to a pair, but has the odd number {strands}, which is read as \
             {}. If it counts pairs, pass {}",
            quoted(&column.title),
            wavelane::text::counted((strands / 2).max(1), "pair"),
            column.option("fibers")
        ));
    }
    draft.note(format_args!(
        "{} counts strands, two to a fiber pair",
        quoted(&column.title)
    ));
    Some(if strands == 1 { 1 } else { strands / 2 })
}

/// The number of strands in a cell that says which they are, as "13-14" and "1/2, 5/6" do.
pub(super) fn strands_named(cell: &str) -> Option<u32> {
    let mut count = 0_u32;
    for group in cell.split([',', ';', '/', '+', '&']).map(str::trim) {
        let (first, last) = group.split_once(['-', '–']).unwrap_or((group, group));
        let (first, last) = (
            first.trim().parse::<u16>().ok()?,
            last.trim().parse::<u16>().ok()?,
        );
        count = count.saturating_add(u32::from(last.checked_sub(first)?) + 1);
    }
    // "2/48" may be two of a cable's 48, and "1,5" is a number.
    let numbers: Vec<u32> = words(cell)
        .iter()
        .filter_map(|word| word.parse().ok())
        .collect();
    let are_pairs = numbers
        .chunks(2)
        .all(|pair| pair.len() == 2 && (pair[0] + 1 == pair[1] || cell.contains(['-', '–'])));
    (are_pairs && count.is_multiple_of(2)).then_some(count)
}

/// The number of channels in a cell such as "8", "40ch" or "DWDM 96 x 50 GHz".
pub(super) fn channel_count(cell: &str) -> Option<u32> {
    let words = words(cell);
    // "4x12" alone is the make-up of a cable.
    let is_optical = Concepts::of(cell).has_any(&CHANNEL_WORDS);
    let counts_channels = |word: &str| {
        word == "x" && is_optical
            || Concepts::of(word).has_any(&[Concept::Channel, Concept::Channels])
    };
    let count = match &words[..] {
        [only] => only.parse().ok(),
        [system, count] if ["dwdm", "cwdm"].contains(&system.as_str()) => count.parse().ok(),
        _ => words.windows(2).find_map(|pair| {
            pair[0]
                .parse()
                .ok()
                .filter(|_| counts_channels(&pair[1]) && !cell.contains("0G"))
        }),
    };
    count.filter(|&count| count > 0)
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Band {
    C,
    L,
    Whole,
}

/// The band in a cell such as "C", "L-band" or "C+L".
pub(super) fn band_of(cell: &str) -> Option<Band> {
    let mut words = words(cell);
    words.retain(|word| !Concepts::of(word).has(Concept::Band) && word != "only");
    match &words.concat()[..] {
        "c" => Some(Band::C),
        "l" => Some(Band::L),
        "cl" | "lc" => Some(Band::Whole),
        _ => Meanings::of(cell)
            .has(Meaning::Whole)
            .then_some(Band::Whole),
    }
}

/// Gives a link the channels that its row lists. Returns their number instead, where the row gives
/// only that.
pub(super) fn limit_channels(
    link: &mut LinkSpec,
    record: &mut Record,
    column: Option<&ChannelColumn>,
    spectrum: &Spectrum,
    draft: &mut Draft,
) -> Option<u32> {
    if let Some(cell) = record.given(Field::Spectra) {
        let spectra: Vec<String> = cells::split(cell, '|')
            .into_iter()
            .map(String::from)
            .collect();
        // A table that has both columns tends to fill both.
        link.fibers = link
            .fibers
            .filter(|&fibers| fibers as usize != spectra.len());
        link.spectra = Some(spectra);
        return None;
    }
    let (column, cell) = column.zip(record.given(Field::Channels))?;
    let all = || {
        1..=spectrum
            .wavelengths
            .unwrap_or(0)
            .min(wavelane::limits::WAVELENGTHS)
    };
    let in_brackets = cell
        .split(['(', ')'])
        .nth(1)
        .and_then(|inner| column.list(inner, 1).ok())
        .filter(|list| list.len() > 1);
    let mut offered = match (
        in_brackets,
        channel_count(cell),
        band_of(cell),
        &spectrum.grid,
    ) {
        (Some(listed), ..) => listed,
        (_, Some(count), ..) => return Some(count),
        (_, _, Some(Band::Whole), _) | (_, _, Some(Band::C), None) => return None,
        (_, _, Some(band), Some(grid)) => all()
            .filter(|&at| (grid.thz(at) < BAND_EDGE_THZ) == (band == Band::L))
            .collect(),
        _ => {
            column.tell_numbering(draft);
            match column.list(cell, 1) {
                Ok(listed) => listed,
                Err(flaw) => {
                    record.add_flaw(Field::Channels, flaw);
                    return None;
                }
            }
        }
    };
    offered.retain(|&wavelength| spectrum.holds(wavelength));
    offered.sort_unstable();
    if !offered.iter().copied().eq(all()) {
        offer_on_each_fiber(link, &offered);
    }
    None
}
