//! Channels as people write them: our numbers, ITU numbers and names, THz, GHz and nm.

use wavelane::spec::Grid;
use wavelane::text::quoted;
use wavelane::{Fault, Naming};

use super::numbers::parse_small;
use super::vocabulary::CHANNEL_PREFIXES;
use super::words::fold;
use crate::flexible::{SLOT_GHZ, is_of_slots};

/// ITU channel n lies n tenths of a terahertz above this, and L-band channel n above the second.
const ITU_ZERO_THZ: f64 = 190.0;
const L_BAND_ZERO_THZ: f64 = 180.0;
/// The bands in which fibers are used, O to U, as a test of what a number could be.
const BANDS_THZ: std::ops::Range<f64> = 178.0..240.0;
const BANDS_NM: std::ops::Range<f64> = 1250.0..1680.0;
const ITU_NUMBERS: std::ops::Range<f64> = 0.0..100.0;
/// Lower ones, such as L01, are more often ids, and would lie below the L band.
const LOWEST_L_NUMBER: f64 = 40.0;
/// In bytes: no list of channels is longer, and no channel that is written in two ways. Each space
/// of the second is tried as the cut, which must stay quick in a long remark.
const LONGEST_LIST: usize = 2_000;
const LONGEST_PAIR: usize = 40;
const CWDM_FIRST_NM: f64 = 1271.0;
const CWDM_STEP_NM: f64 = 20.0;
/// It stands before the step of a grid that is given by its edges.
const FLEX: &str = "flex";

/// One channel as it is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Spelling {
    Bare(Bare),
    /// A name such as C34, H34 or L62, as its frequency in THz.
    Name(f64),
    Thz(f64),
    Nm(f64),
}

/// A whole number that does not say what it counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Bare {
    pub number: u32,
    /// Whether a word such as "Ch" stands before it, so that it is no frequency.
    pub is_called_channel: bool,
}

/// What a bare channel number means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbering {
    /// Channel 34 lies at 193.4 THz.
    Itu,
    /// Channel 34 is the 34th of the spectrum.
    Index,
}

impl std::str::FromStr for Numbering {
    type Err = Fault;

    fn from_str(name: &str) -> Result<Self, Fault> {
        match name.to_lowercase().as_str() {
            "itu" => Ok(Self::Itu),
            "index" => Ok(Self::Index),
            _ => Err(Fault::new(
                "--channels",
                format!("{} is no numbering", quoted(name)),
                "Choose itu or index.",
            )),
        }
    }
}

fn itu_thz(zero: f64, number: f64) -> f64 {
    (10.0 * zero + number) / 10.0
}

/// Reads one channel.
pub(super) fn spelling(cell: &str) -> Option<Spelling> {
    if let Ok(number) = cell.parse::<u32>() {
        return unlabelled(number.into(), Prefix::None);
    }
    let lower = fold(cell);
    let (prefix, text) = split_prefix(lower.trim_end_matches(['*', ' ']));
    if let Some(measure) = with_unit(text) {
        return Some(measure);
    }
    if let Some(letter) = text.chars().next().filter(char::is_ascii_alphabetic) {
        return named(
            letter,
            parse_small(text[1..].trim_start_matches([' ', '-']))?,
        );
    }
    if let Some(number) = text.strip_suffix('h').and_then(parse_small) {
        return named('h', number);
    }
    let number = parse_small(text).filter(|_| text.starts_with(|c: char| c.is_ascii_digit()))?;
    match unlabelled(number, prefix)? {
        // "193.00" is no channel number.
        Spelling::Bare(_) if BANDS_THZ.contains(&number) && text.contains(['.', ',']) => {
            Some(Spelling::Thz(number))
        }
        Spelling::Bare(_) if prefix == Prefix::Itu && ITU_NUMBERS.contains(&number) => {
            named('c', number)
        }
        other => Some(other),
    }
}

/// What the words before a number say of it.
#[derive(Clone, Copy, PartialEq)]
enum Prefix {
    None,
    /// As in "Ch 34".
    Channel,
    /// As in "ITU Ch 34".
    Itu,
}

fn split_prefix(mut text: &str) -> (Prefix, &str) {
    let mut prefix = Prefix::None;
    while let Some(word) = CHANNEL_PREFIXES
        .iter()
        .find(|word| text.starts_with(**word))
    {
        text = text[word.len()..].trim_start_matches([' ', '.', '-', ':', '_']);
        if word.starts_with("itu") || *word == "dwdm" {
            prefix = Prefix::Itu;
        } else if prefix == Prefix::None {
            prefix = Prefix::Channel;
        }
    }
    (prefix, text)
}

/// A frequency or a length. In "193,400 GHz" and "1,550 nm" the comma separates thousands, which
/// the size shows.
fn with_unit(text: &str) -> Option<Spelling> {
    let number_before = |unit: &str| text.strip_suffix(unit).and_then(parse_small);
    if let Some(thz) = number_before("thz") {
        return Some(Spelling::Thz(thz));
    }
    if let Some(ghz) = number_before("ghz") {
        return Some(Spelling::Thz(if ghz < 1e3 { ghz } else { ghz / 1e3 }));
    }
    let nm = number_before("nm")?;
    Some(Spelling::Nm(if nm < 2.0 { nm * 1e3 } else { nm }))
}

fn named(letter: char, number: f64) -> Option<Spelling> {
    let is_number = ITU_NUMBERS.contains(&number) && (2.0 * number).fract() == 0.0;
    let thz = match letter {
        'c' | 'l' if BANDS_THZ.contains(&number) => number,
        'c' if BANDS_NM.contains(&number) => return Some(Spelling::Nm(number)),
        'c' if is_number => itu_thz(ITU_ZERO_THZ, number),
        'h' if is_number => itu_thz(ITU_ZERO_THZ, number + 0.5),
        'l' if is_number && number >= LOWEST_L_NUMBER => itu_thz(L_BAND_ZERO_THZ, number),
        'q' if is_number && number >= LOWEST_L_NUMBER => itu_thz(L_BAND_ZERO_THZ, number + 0.5),
        _ => return None,
    };
    Some(Spelling::Name(thz))
}

/// A number without a unit is known by its size.
fn unlabelled(number: f64, prefix: Prefix) -> Option<Spelling> {
    if BANDS_THZ.contains(&(number / 1e3)) {
        Some(Spelling::Thz(number / 1e3))
    } else if BANDS_THZ.contains(&(number / 1e2)) {
        // Some vendors write 193.40 THz as 19340.
        Some(Spelling::Thz(number / 1e2))
    } else if number.fract() == 0.0 && number >= 0.0 {
        Some(Spelling::Bare(Bare {
            number: number as u32,
            is_called_channel: prefix != Prefix::None,
        }))
    } else if BANDS_THZ.contains(&number) {
        Some(Spelling::Thz(number))
    } else if BANDS_NM.contains(&number) {
        Some(Spelling::Nm(number))
    } else {
        named('c', number)
    }
}

/// A channel, or all from one to another.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub first: Spelling,
    pub last: Spelling,
}

/// Reads a cell that may hold several channels: "C21, C22", "21-24", or one in two ways as in "C34
/// (193.4 THz)".
pub(super) fn runs(cell: &str) -> Option<Vec<Run>> {
    if let Some(only) = single(cell) {
        return Some(vec![only]);
    }
    if cell.len() > LONGEST_LIST || !cell.contains(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let mut list = cell.to_string();
    for join in [", ", " and ", " und ", " et "] {
        list = list.replace(join, ";");
    }
    let parts = list
        .split([';', '/', '+', '&', '(', ')', '[', ']', '=', '\n'])
        .map(str::trim);
    let mut runs = Vec::new();
    for part in parts.filter(|part| !part.is_empty()) {
        if let Some(run) = single_or_range(part) {
            runs.push(run);
        } else if let Some(both) = side_by_side(part) {
            runs.extend(both);
        } else {
            for item in part.split(',') {
                runs.push(single_or_range(item)?);
            }
        }
    }
    Some(runs)
}

fn single(text: &str) -> Option<Run> {
    let only = spelling(text.trim())?;
    Some(Run {
        first: only,
        last: only,
    })
}

fn single_or_range(text: &str) -> Option<Run> {
    if let Some(only) = single(text) {
        return Some(only);
    }
    let marks = ["..", "…", "–", "-", " to ", " bis ", " à "];
    let (first, last) = marks.iter().find_map(|mark| text.split_once(mark))?;
    Some(Run {
        first: spelling(first.trim())?,
        last: spelling(last.trim())?,
    })
}

/// Two channels with only a space between them, as in "Ch 34 193.4 THz".
fn side_by_side(text: &str) -> Option<[Run; 2]> {
    if text.len() >= LONGEST_PAIR {
        return None;
    }
    let mut cuts = text.match_indices(' ').map(|(at, _)| text.split_at(at));
    cuts.find_map(|(one, other)| Some([single(one)?, single(other)?]))
}

/// Every channel that is written out in a cell, which may have one for each hop.
pub(super) fn spellings(cell: &str) -> Option<Vec<Spelling>> {
    let mut all = Vec::new();
    for hop in per_hop(cell) {
        all.extend(runs(hop)?.into_iter().flat_map(|run| [run.first, run.last]));
    }
    Some(all)
}

/// The values of a cell that has one for each hop.
pub(super) fn per_hop(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(['>', '|', '→'])
        .map(|part| part.trim().trim_end_matches(['-', '=']).trim_end())
}

/// Whether `--grid` gives the edges of a flexible grid, and not two centres.
pub(crate) fn names_edges(text: &str) -> bool {
    text.split_once('/')
        .is_some_and(|(_, step)| step.starts_with(FLEX))
}

/// How `--grid` names its channels, if by frequency or by length.
pub(crate) fn naming_of_grid(text: &str) -> Option<Naming> {
    match runs(text.split('/').next()?)?.first()?.first {
        Spelling::Thz(_) => Some(Naming::Thz),
        Spelling::Nm(_) => Some(Naming::Nm),
        _ => None,
    }
}

/// The channels of a network, as far as they are known.
#[derive(Clone)]
pub(crate) struct Spectrum {
    pub grid: Option<Grid>,
    pub wavelengths: Option<u32>,
}

/// Why a channel has no wavelength.
pub(super) enum Miss {
    NoGrid,
    OffGrid,
}

impl Spectrum {
    /// Reads FIRST-LAST[/GHZ] or LOW-HIGH/flex[GHZ], as `--grid` takes them.
    pub fn parse(text: &str) -> Result<Self, Fault> {
        let fault = |cause: &str| {
            let remedy = "Write the first and last channel, as in C21-C60, 191.35-196.1/50 or 1471-1611, \
                 or the edges of a flexible grid, as in 191.3-196.1/flex.";
            Fault::new("", format!("{} {cause}", quoted(text)), remedy)
        };
        let is_by_edges = names_edges(text);
        let (ends, step) = match text.split_once('/') {
            Some((ends, FLEX)) => (ends, Some(SLOT_GHZ)),
            Some((ends, step)) => {
                let step = parse_small(step.strip_prefix(FLEX).unwrap_or(step))
                    .filter(|&step| step > 0.0)
                    .ok_or_else(|| fault("has no step in GHz"))?;
                (ends, Some(step))
            }
            None => (text, None),
        };
        let Some(&[Run { first, last }]) =
            runs(ends).filter(|_| spelling(ends).is_none()).as_deref()
        else {
            return Err(fault("is no range of channels"));
        };
        let (grid, steps) = match (first.as_cwdm(), last.as_cwdm()) {
            (Some(first), Some(last)) if step.is_none_or(|step| step == CWDM_STEP_NM) => (
                Grid::cwdm(first.min(last), CWDM_STEP_NM),
                (last - first).abs() / CWDM_STEP_NM,
            ),
            _ => {
                let lowest = first.ghz().min(last.ghz());
                let highest = first.ghz().max(last.ghz());
                if !BANDS_THZ.contains(&(lowest / 1e3)) || !BANDS_THZ.contains(&(highest / 1e3)) {
                    return Err(fault("lies outside the optical bands"));
                }
                let step = step.unwrap_or(if lowest % 100.0 == 0.0 && highest % 100.0 == 0.0 {
                    100.0
                } else {
                    50.0
                });
                let inset = if is_by_edges { step / 2.0 } else { 0.0 };
                let steps = (highest - lowest - 2.0 * inset) / step;
                (Grid::new((lowest + inset) / 1e3, step), steps)
            }
        };
        if (steps - steps.round()).abs() > 1e-6 || steps.round() < 0.0 {
            return Err(fault(
                "does not end a whole number of steps after it starts",
            ));
        }
        Ok(Self {
            grid: Some(grid),
            wavelengths: Some((steps.round() as u32).saturating_add(1)),
        })
    }

    pub(super) fn holds(&self, wavelength: u32) -> bool {
        wavelength >= 1 && self.wavelengths.is_none_or(|most| wavelength <= most)
    }

    /// The wavelength of a channel, which may lie past the end of the spectrum.
    pub(super) fn wavelength(&self, channel: Spelling, numbering: Numbering) -> Result<u32, Miss> {
        self.first_of_block(channel, numbering, 1)
    }

    /// The same for a channel of some `width`. Our numbers name its lowest wavelength, and all else
    /// its centre.
    pub(super) fn first_of_block(
        &self,
        channel: Spelling,
        numbering: Numbering,
        width: u32,
    ) -> Result<u32, Miss> {
        let channel = match channel {
            Spelling::Bare(bare) => match self.bare_as(bare, numbering) {
                Some(channel) => channel,
                None => return Ok(bare.number),
            },
            other => other,
        };
        let grid = self.grid.as_ref().ok_or(Miss::NoGrid)?;
        let wavelength = match channel {
            // CWDM channels go by their middle digits too: C47 is 1471 nm.
            Spelling::Name(thz) if grid.spacing_nm().is_some() => {
                grid.wavelength_at_nm(1001.0 + 100.0 * (thz - ITU_ZERO_THZ))
            }
            other => other.thz().and_then(|thz| grid.block_at(thz, width)),
        };
        wavelength.ok_or(Miss::OffGrid)
    }

    /// What a bare number names; `None` if it is the number of a wavelength.
    pub(super) fn bare_as(&self, bare: Bare, numbering: Numbering) -> Option<Spelling> {
        match self.measure(bare) {
            Some(measured) if numbering == Numbering::Itu || !self.holds(bare.number) => {
                Some(measured)
            }
            _ if numbering == Numbering::Index => None,
            _ => Some(Spelling::Name(itu_thz(ITU_ZERO_THZ, bare.number.into()))),
        }
    }

    /// A bare number as a frequency or a length, if it has the size of one.
    pub(super) fn measure(&self, bare: Bare) -> Option<Spelling> {
        let number = f64::from(bare.number);
        if BANDS_NM.contains(&number) {
            Some(Spelling::Nm(number))
        } else {
            (BANDS_THZ.contains(&number) && !bare.is_called_channel && self.grid.is_some())
                .then_some(Spelling::Thz(number))
        }
    }

    pub(super) fn is_of_slots(&self) -> bool {
        self.grid.as_ref().is_some_and(is_of_slots)
    }

    /// Whether its wavelengths are known to be whole channels.
    pub(super) fn is_of_channels(&self) -> bool {
        self.grid.is_some() && !self.is_of_slots()
    }

    /// Whether a channel is one of the spectrum.
    pub(super) fn fits(&self, channel: Spelling, numbering: Numbering) -> bool {
        // A block of an even width is centred between two slots.
        let widest = if self.is_of_slots() { 2 } else { 1 };
        (1..=widest).any(|width| {
            self.first_of_block(channel, numbering, width)
                .is_ok_and(|wavelength| self.holds(wavelength))
        })
    }
}

impl Spelling {
    /// Its frequency, unless it is a bare number.
    pub(super) fn thz(self) -> Option<f64> {
        match self {
            Self::Name(thz) | Self::Thz(thz) => Some(thz),
            Self::Nm(nm) => Some(Grid::cwdm(nm, CWDM_STEP_NM).first_thz),
            Self::Bare(_) => None,
        }
    }

    /// The CWDM channel that it names, where 1470 also means 1471.
    fn as_cwdm(self) -> Option<f64> {
        let nm = match self {
            Self::Bare(bare) => f64::from(bare.number),
            Self::Nm(nm) => nm,
            _ => return None,
        };
        [nm, nm + 1.0]
            .into_iter()
            .find(|nm| BANDS_NM.contains(nm) && (nm - CWDM_FIRST_NM) % CWDM_STEP_NM == 0.0)
    }

    /// Its frequency as the end of a grid, where a bare number is an ITU channel or whole
    /// terahertz.
    fn ghz(self) -> f64 {
        let thz = match self {
            Self::Bare(bare) if ITU_NUMBERS.contains(&f64::from(bare.number)) => {
                itu_thz(ITU_ZERO_THZ, bare.number.into())
            }
            Self::Bare(bare) => bare.number.into(),
            Self::Name(thz) | Self::Thz(thz) => thz,
            // Lengths are typed with two decimals, so they are rounded to a slot.
            Self::Nm(nm) => {
                return (Grid::cwdm(nm, CWDM_STEP_NM).first_thz * 1e3 / SLOT_GHZ).round()
                    * SLOT_GHZ;
            }
        };
        (thz * 1e6).round() / 1e3
    }
}
