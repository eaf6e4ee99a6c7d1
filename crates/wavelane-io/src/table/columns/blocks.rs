//! The columns that say how wide a channel is, and where a wide one lies. Their headers also stand
//! over other things, so the grid and the values decide.

use crate::flexible::{SLOT_GHZ, is_whole};
use crate::table::channel::{Run, Spectrum, Spelling, runs, spelling};
use crate::table::field::Field;
use crate::table::header::{Column, Evidence, rank};
use crate::table::instance_write::is_own_header;
use crate::table::layout::Block;
use crate::table::values::{Sample, is_channel_name};
use crate::table::vocabulary::{
    BESIDE_N_AND_M, CENTRE_WORDS, Concept, EDGE_WORDS, LOWER_END, SEVERAL_SLOTS, UPPER_END,
};
use crate::table::widths::{Written, is_word_for_slots, written};
use crate::table::words::{Concepts, words};

use super::rules::is_named_as_rule;

/// Widths without a unit that are all this large are in GHz.
pub(in crate::table) const NARROWEST_GHZ: f64 = 20.0;
/// Two frequencies further apart are more likely a tuning range than the edges of a channel.
const WIDEST_CHANNEL_THZ: f64 = 0.5;
/// A link has no fewer slots, and a shelf no more.
const FEWEST_SLOTS_OF_A_LINK: f64 = 32.0;

/// What a header says of blocks.
struct Header {
    words: Vec<String>,
    /// What it says besides the words for slots, ends and edges.
    rest: Concepts,
    says_slots: bool,
}

impl Header {
    fn of(column: &Column) -> Self {
        let words = words(&column.title);
        let is_ours = |word: &str| {
            is_word_for_slots(word)
                || [LOWER_END, UPPER_END, EDGE_WORDS]
                    .iter()
                    .any(|list| rank(list, word).is_some())
        };
        let others: Vec<&str> = (words.iter().map(String::as_str))
            .filter(|word| !is_ours(word))
            .collect();
        Self {
            rest: Concepts::of(&others.join(" ")),
            says_slots: words.iter().any(|word| is_word_for_slots(word)),
            words,
        }
    }

    fn has(&self, list: &str) -> bool {
        self.words.iter().any(|word| rank(list, word).is_some())
    }

    fn is_of_backup(&self) -> bool {
        self.rest.has_any(&[Concept::Backup, Concept::Protection])
    }

    /// Whether it speaks of nothing but a circuit's spectrum.
    fn is_of_spectrum(&self) -> bool {
        use Concept::*;
        let allowed = [
            Width, Frequency, Nm, Band, Channel, Itu, Traffic, Capacity, Count, Number, Id, Used,
            Circuit, Working, Backup, Protection,
        ];
        self.rest.without(&allowed).is_empty()
    }

    /// Whether it is the ITU's `letter`, N or M.
    fn is_letter(&self, letter: &str) -> bool {
        let is_beside = |word: &String| {
            rank(BESIDE_N_AND_M, word).is_some()
                || Concepts::of(word).has_any(&[Concept::Backup, Concept::Protection])
        };
        let mut own = self.words.iter().filter(|word| !is_beside(word));
        own.next().is_some_and(|word| word == letter) && own.next().is_none()
    }
}

/// Gives these columns of a table of circuits their fields. Call it before the others get theirs.
pub(super) fn find(block: &mut Block, spectrum: &Spectrum) {
    let is_ours = is_own_header(&block.header);
    let mut found = Vec::new();
    for (index, column) in block.columns.iter().enumerate() {
        if column.evidence.binds() || is_named_as_rule(column) {
            continue;
        }
        if is_ours && column.title == "width" {
            found.push((index, Field::Slots, Evidence::OwnName));
            continue;
        }
        let (header, sample) = (Header::of(column), Sample::of(&block.rows, column.at));
        let field = as_letter(block, &header, spectrum)
            .or_else(|| as_edge(block, column, &header, &sample, spectrum))
            .or_else(|| as_width(column, &header, &sample, spectrum));
        if column.says.is_empty() && header.has(CENTRE_WORDS) && sample.are_channel_names() {
            found.push((index, Field::Channel, Evidence::Words));
        }
        match field {
            Some(field) if !header.is_of_backup() => {
                found.push((index, field, Evidence::SomeWords))
            }
            // A backup is as wide as its working path, so either of these places it.
            Some(Field::Edges) => found.push((index, Field::BackupChannel, Evidence::Words)),
            Some(Field::LowerEdge) if sample.are_whole_numbers() => {
                found.push((index, Field::BackupChannel, Evidence::Words))
            }
            Some(Field::LowerEdge | Field::FlexN) => {
                found.push((index, Field::Rule, Evidence::Words))
            }
            Some(_) => found.push((index, Field::Harmless, Evidence::Words)),
            None if header.has("guard guardband") => {
                found.push((index, Field::Rule, Evidence::Words))
            }
            None => {}
        }
    }
    for (index, field, evidence) in found {
        let column = &mut block.columns[index];
        column.set(field, evidence);
        if field == Field::BackupChannel {
            // Its bare numbers are ours.
            column.key = "backupfixed".into();
        }
    }
}

/// Among links, a number of slots is what each fiber offers.
pub(super) fn find_supply(block: &mut Block, spectrum: &Spectrum) {
    if spectrum.is_of_channels() || block.has(Field::Channels) || block.has(Field::Spectra) {
        return;
    }
    for column in &mut block.columns {
        let (header, sample) = (Header::of(column), Sample::of(&block.rows, column.at));
        let is_supply = |cell: &str| match cell.parse::<f64>() {
            Ok(count) => count >= FEWEST_SLOTS_OF_A_LINK,
            Err(_) => only_run(cell).is_some(),
        };
        if !column.evidence.binds()
            && header.has(SEVERAL_SLOTS)
            && header.is_of_spectrum()
            && !header.rest.has(Concept::Used)
            && sample.all(is_supply)
        {
            column.set(Field::Channels, Evidence::Words);
            column.key = "fixed".into();
        }
    }
}

/// Alone, N may number the rows and M may be metres. Beside M, an N that cannot be read is a fault of
/// its row, since passing over the column would lose the channels in service.
fn as_letter(block: &Block, header: &Header, spectrum: &Spectrum) -> Option<Field> {
    let field = if header.is_letter("n") {
        Field::FlexN
    } else if header.is_letter("m") {
        Field::FlexM
    } else {
        return None;
    };
    let column_of = |letter| (block.columns.iter()).find(|own| Header::of(own).is_letter(letter));
    let widths = Sample::of(&block.rows, column_of("m")?.at);
    let is_m = |figure: f64| is_whole(figure) && figure <= WIDEST_CHANNEL_THZ * 1e3 / SLOT_GHZ;
    let is_pair = column_of("n").is_some() && widths.numbers().any(is_m);
    (is_pair || spectrum.is_of_slots()).then_some(field)
}

fn only_run(cell: &str) -> Option<Run> {
    match runs(cell)?[..] {
        [run] if run.first != run.last => Some(run),
        _ => None,
    }
}

fn is_channel_wide(low: Spelling, high: Spelling) -> bool {
    let ends = low.thz().zip(high.thz());
    ends.is_none_or(|(low, high)| (high - low).abs() <= WIDEST_CHANNEL_THZ)
}

fn as_edge(
    block: &Block,
    column: &Column,
    header: &Header,
    sample: &Sample,
    spectrum: &Spectrum,
) -> Option<Field> {
    if !header.is_of_spectrum()
        || header.rest.has_any(&[Concept::Width, Concept::Count])
            && !header.has("first start last end")
    {
        return None;
    }
    let names_slots = header.says_slots && !spectrum.is_of_channels();
    let (field, opposite) = match (header.has(LOWER_END), header.has(UPPER_END)) {
        (true, false) => (Field::LowerEdge, UPPER_END),
        (false, true) => (Field::UpperEdge, LOWER_END),
        _ => {
            let is_block =
                |cell: &str| only_run(cell).is_some_and(|run| is_channel_wide(run.first, run.last));
            let names_spectrum =
                header
                    .rest
                    .has_any(&[Concept::Frequency, Concept::Band, Concept::Channel]);
            let may_be =
                names_slots || header.has("edges") || spectrum.is_of_slots() && names_spectrum;
            return (may_be && sample.mostly(is_block)).then_some(Field::Edges);
        }
    };
    if names_slots && (sample.is_empty() || sample.numbers().next().is_some()) {
        return Some(field);
    }
    let says_unit = header.rest.has_any(&[Concept::Frequency, Concept::Nm]);
    if !(sample.any(is_channel_name) || sample.is_empty() && says_unit) {
        return None;
    }
    let other = block.columns.iter().find(|other| {
        let theirs = Header::of(other);
        other.at != column.at
            && theirs.has(opposite)
            && theirs.rest == header.rest
            && !Sample::of(&block.rows, other.at).any(|cell| spelling(cell).is_none())
    });
    let is_narrow_beside = |other: &Column| {
        block.rows.iter().all(|row| {
            let ends = spelling(row.cell(column.at)).zip(spelling(row.cell(other.at)));
            ends.is_none_or(|(one, other)| is_channel_wide(one, other))
        })
    };
    let is_edge = header.has("edge kante rand flanke bord")
        || !spectrum.is_of_channels()
            && header.has(EDGE_WORDS)
            && other.is_none_or(is_narrow_beside)
        || spectrum.is_of_slots() && other.is_some_and(is_narrow_beside);
    is_edge.then_some(field)
}

fn as_width(
    column: &Column,
    header: &Header,
    sample: &Sample,
    spectrum: &Spectrum,
) -> Option<Field> {
    let widths: Vec<Written> = sample
        .values
        .iter()
        .filter_map(|cell| written(cell))
        .collect();
    let says_width = column.field == Field::Width || header.rest.has(Concept::Width);
    if !header.is_of_spectrum() || header.has(LOWER_END) || header.has(UPPER_END) {
        return None;
    }
    let are_widths =
        2 * widths.len() > sample.len() || spectrum.is_of_slots() && sample.are_numbers();
    if !are_widths {
        return None;
    }
    let has_unit = |unit: fn(&Written) -> bool| widths.iter().any(unit);
    if header.has("ghz") && !header.has(SEVERAL_SLOTS)
        || has_unit(|width| matches!(width, Written::Ghz(_)))
    {
        return Some(Field::Width);
    }
    let counts_slots = header.has(SEVERAL_SLOTS)
        || header.has("fsu fs")
        || header.says_slots && header.rest.has(Concept::Count)
        || has_unit(|width| matches!(width, Written::Slots(_)));
    if counts_slots {
        // Beside a fixed grid, they may be those of a shelf.
        return Some(if says_width || !spectrum.is_of_channels() {
            Field::Slots
        } else {
            Field::Unknown
        });
    }
    let figures = || widths.iter().map(|width| width.figure());
    let are_ghz = figures().any(|figure| figure.fract() != 0.0)
        || figures().all(|figure| figure >= NARROWEST_GHZ || is_whole(figure / SLOT_GHZ));
    says_width.then_some(if are_ghz { Field::Width } else { Field::Slots })
}

/// Whether a header speaks of a number of slots.
pub(in crate::table) fn says_slots(column: &Column) -> bool {
    let header = Header::of(column);
    header.says_slots && header.is_of_spectrum()
}
