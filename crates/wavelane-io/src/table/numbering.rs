//! A column of channels: what its bare numbers mean, and from its cells to wavelengths.

use std::cmp::Ordering;
use std::ops::RangeInclusive;
use wavelane::spec::Grid;
use wavelane::text::quoted;
use wavelane::{Fault, Naming};

use super::Flaw;
use super::channel::{
    Bare, Miss, Numbering, Run, Spectrum, Spelling, per_hop, runs, spelling, spellings,
};
use super::field::Kind;
use super::header::Column;
use super::rows::Table;
use super::supply::channel_count;
use super::values::has_optical_unit;
use super::vocabulary::Concept;
use crate::draft::Draft;
use crate::flexible::{Block, centre_nm};

/// What a column holds besides names and measures that speak for themselves.
#[derive(Default)]
struct Survey {
    has_names: bool,
    has_measures: bool,
    /// The bare numbers that can only be channel numbers, each once.
    numbers: Vec<Bare>,
    seen: rustc_hash::FxHashSet<u32>,
    /// The rows whose number is both a channel of the spectrum and, in THz, a frequency of it.
    whole_terahertz: Vec<(usize, u32)>,
}

impl Survey {
    /// `cells` come with their row numbers.
    fn of<'a>(cells: impl Iterator<Item = (usize, &'a str)>, spectrum: &Spectrum) -> Self {
        let mut survey = Self::default();
        for (row, cell) in cells.filter(|(_, cell)| !cell.is_empty()) {
            if let Some(only) = spelling(cell) {
                survey.add(only, row, spectrum);
            } else if has_optical_unit(cell) && per_hop(cell).count() == 1 {
                // In "Ch 24 (1558.17 nm)" the number does not count.
                survey.has_measures = true;
            } else {
                for channel in spellings(cell).unwrap_or_default() {
                    survey.add(channel, row, spectrum);
                }
            }
        }
        survey
    }

    fn add(&mut self, channel: Spelling, row: usize, spectrum: &Spectrum) {
        match channel {
            Spelling::Name(_) => self.has_names = true,
            Spelling::Thz(_) | Spelling::Nm(_) => self.has_measures = true,
            Spelling::Bare(bare) => self.add_bare(bare, row, spectrum),
        }
    }

    fn add_bare(&mut self, bare: Bare, row: usize, spectrum: &Spectrum) {
        let Some(measure) = spectrum.measure(bare) else {
            if self.seen.insert(bare.number) {
                self.numbers.push(bare);
            }
            return;
        };
        let is_frequency =
            matches!(measure, Spelling::Thz(_)) && spectrum.fits(measure, Numbering::Index);
        if is_frequency && spectrum.holds(bare.number) {
            self.whole_terahertz.push((row, bare.number));
        }
    }
}

fn is_named_fixed(column: &Column) -> bool {
    column.key.starts_with("fixed") || column.key == "backupfixed"
}

pub(super) fn needs_flexible_grid(cell: &str) -> Flaw {
    Flaw::new(
        format!("{} names a frequency, and that needs a grid", quoted(cell)),
        "Pass the edges of the network's spectrum, as in --grid 191.3-196.1/flex.",
    )
}

/// Reads the cells of one column of channels.
pub(super) struct ChannelColumn {
    pub column: Column,
    spectrum: Spectrum,
    numbering: Numbering,
    /// Whether it is named `fixed`, so that its numbers are ours whatever else is said.
    pub is_own: bool,
    /// Whether its bare numbers could be read in the other way too.
    is_in_doubt: bool,
    survey: Survey,
}

impl ChannelColumn {
    /// Decides what the bare numbers of a column mean, in the light of the `others` that number
    /// channels beside it.
    pub fn new(table: &Table, column: &Column, others: &[&Column], draft: &Draft) -> Self {
        // Among the channels of links, a number alone is a count.
        let is_count = |cell: &str| table.kind == Kind::Links && channel_count(cell).is_some();
        let spectrum = draft.spectrum();
        let survey_of = |column: &Column| {
            let cells = table
                .rows
                .iter()
                .map(|row| (row.number, row.cell(column.at)));
            Survey::of(cells.filter(|(_, cell)| !is_count(cell)), &spectrum)
        };
        let survey = survey_of(column);
        let mut numbers = survey.numbers.clone();
        let mut says_itu = column.says.has(Concept::Itu) || survey.has_names;
        for other in others
            .iter()
            .filter(|other| !survey.numbers.is_empty() && !is_named_fixed(other))
        {
            let theirs = survey_of(other);
            says_itu |=
                theirs.has_names || other.says.has(Concept::Itu) && !theirs.numbers.is_empty();
            numbers.extend(theirs.numbers);
        }
        let is_own = is_named_fixed(column);
        let all_fit = |numbering| {
            numbers
                .iter()
                .all(|&bare| spectrum.fits(Spelling::Bare(bare), numbering))
        };
        let is_same_either_way = |bare: &Bare| {
            spectrum
                .wavelength(Spelling::Bare(*bare), Numbering::Itu)
                .ok()
                == Some(bare.number)
        };
        let (numbering, is_in_doubt) = match draft.options.channels {
            _ if is_own => (Numbering::Index, false),
            Some(told) => (told, false),
            None if says_itu => (Numbering::Itu, false),
            None if !all_fit(Numbering::Itu) => (Numbering::Index, false),
            None if table.is_titled_itu || !all_fit(Numbering::Index) => (Numbering::Itu, false),
            None => (Numbering::Index, !numbers.iter().all(is_same_either_way)),
        };
        Self {
            column: column.clone(),
            spectrum,
            numbering,
            is_own,
            is_in_doubt,
            survey,
        }
    }

    /// A column whose numbering is known.
    pub fn numbered(column: &Column, spectrum: Spectrum, numbering: Numbering) -> Self {
        let is_own = is_named_fixed(column);
        Self {
            column: column.clone(),
            spectrum,
            numbering,
            is_own,
            is_in_doubt: false,
            survey: Survey::default(),
        }
    }

    pub fn has_numbers(&self) -> bool {
        !self.survey.numbers.is_empty()
    }

    /// Says how bare numbers are read. Call it if some row has no other way to name its channel.
    pub fn tell_numbering(&self, draft: &mut Draft) {
        let (Some(&first), Some(grid)) = (self.survey.numbers.first(), &self.spectrum.grid) else {
            return;
        };
        let thz = |numbering| {
            let centre = |width| {
                let at = (self.spectrum).first_of_block(Spelling::Bare(first), numbering, width);
                Some(grid.centre_thz(at.ok()?, width))
            };
            centre(1).or_else(|| centre(2)).unwrap_or(0.0)
        };
        let (title, number) = (quoted(&self.column.title), first.number);
        if self.is_in_doubt {
            draft.warn(format_args!(
                "{number} under {title} is read as wavelength {number} of the spectrum ({} THz), \
                 but could be ITU channel {number} ({} THz). Pass --channels itu or --channels \
                 index",
                thz(Numbering::Index),
                thz(Numbering::Itu)
            ));
        } else if self.is_own && draft.options.channels == Some(Numbering::Itu) {
            let option = self.column.option("channel");
            draft.warn(format_args!(
                "numbers under {title} stay our own despite --channels itu. To change that, pass \
                 {option}"
            ));
        } else if self.numbering == Numbering::Itu
            && draft.options.channels.is_none()
            && thz(Numbering::Itu) > 0.0
        {
            draft.note(format_args!(
                "numbers under {title} are ITU channels: {number} is {} THz",
                thz(Numbering::Itu)
            ));
        }
    }

    /// In a wide spectrum, 193 is both a channel and a frequency. Beside other frequencies that is
    /// an error.
    pub fn check_whole_terahertz(&self, draft: &mut Draft) {
        if self.says_frequency() || self.numbering == Numbering::Itu {
            return;
        }
        for &(row, number) in &self.survey.whole_terahertz {
            if !self.survey.has_measures {
                draft.note(format_args!(
                    "{number} in row {row} is read as a channel number; for a frequency, write \
                     \"{number} THz\""
                ));
                return;
            }
            let remedy = format!("Write \"ch {number}\" or \"{number} THz\".");
            draft.fault(
                row,
                Fault::new(
                    "",
                    format!("{number} could be a channel or a frequency"),
                    remedy,
                ),
            );
        }
    }

    fn says_frequency(&self) -> bool {
        self.column.says.has(Concept::Frequency)
    }

    /// Whether a cell names its channel by a bare number alone.
    pub fn is_bare(&self, cell: &str) -> bool {
        let is_number = |channel: &Spelling| match channel {
            Spelling::Bare(bare) => self.spectrum.measure(*bare).is_none(),
            _ => false,
        };
        spellings(cell).is_some_and(|all| all.iter().all(is_number))
    }

    pub fn naming_of(&self, cell: &str) -> Option<Naming> {
        let channel = match spelling(cell)? {
            Spelling::Bare(bare) => self.spectrum.bare_as(bare, self.numbering),
            other => Some(other),
        };
        match channel {
            Some(Spelling::Name(_)) => Some(Naming::Itu),
            Some(Spelling::Thz(_)) => Some(Naming::Thz),
            Some(Spelling::Nm(_)) => Some(Naming::Nm),
            // Our own numbers say nothing of the planner's.
            _ => (!self.is_own).then_some(Naming::Number),
        }
    }

    /// Whether a bare number can be `wavelength`, read in either way.
    pub fn could_be(&self, cell: &str, wavelength: u32, width: u32) -> bool {
        let is_it = |channel, numbering| {
            self.spectrum.first_of_block(channel, numbering, width).ok() == Some(wavelength)
        };
        spelling(cell).is_none_or(|channel| {
            is_it(channel, Numbering::Itu) || is_it(channel, Numbering::Index)
        })
    }

    fn wavelength(&self, channel: Spelling, cell: &str, width: u32) -> Result<u32, Flaw> {
        let channel = match channel {
            Spelling::Bare(bare) if self.says_frequency() => {
                self.spectrum.measure(bare).unwrap_or(channel)
            }
            other => other,
        };
        match (
            self.spectrum.first_of_block(channel, self.numbering, width),
            &self.spectrum.grid,
        ) {
            (Ok(wavelength), _) => Ok(wavelength),
            (Err(Miss::OffGrid), Some(grid)) => Err(Flaw::new(
                format!(
                    "{} is no channel of the grid, which runs {grid}",
                    quoted(cell)
                ),
                "Correct it, or pass the right grid with --grid FIRST-LAST/GHZ.",
            )),
            (Err(_), _) if width > 1 => Err(needs_flexible_grid(cell)),
            (Err(_), _) => Err(Flaw::new(
                format!("{} names a frequency, and that needs a grid", quoted(cell)),
                "Pass the network's first and last channel, as in --grid C21-C60.",
            )),
        }
    }

    /// The different channels of one `width` that a cell names, each by its lowest wavelength.
    pub fn list(&self, cell: &str, width: u32) -> Result<Vec<u32>, Flaw> {
        let mut runs = runs(cell).ok_or_else(|| {
            let remedy = format!(
                "Write it as in C34, 193.4 THz or 1550.12 nm. If the column holds no channels, \
                 pass {}.",
                self.column.option("meta")
            );
            Flaw::new(format!("{} is no channel", quoted(cell)), remedy)
        })?;
        // "34 - 193.4" and "14 (193.4 THz)" name one channel twice, and the measure is the surer
        // way.
        let is_measure = |channel: &Spelling| matches!(channel, Spelling::Thz(_) | Spelling::Nm(_));
        let written: Vec<Spelling> = match runs[..] {
            [Run { first, last }] => vec![first, last],
            [one, other] if one.first == one.last && other.first == other.last => {
                vec![one.first, other.first]
            }
            _ => Vec::new(),
        };
        if let [Spelling::Bare(bare), measure] | [measure, Spelling::Bare(bare)] = written[..]
            && is_measure(&measure)
            && self.spectrum.measure(bare).is_none()
        {
            runs = vec![Run {
                first: measure,
                last: measure,
            }];
        }
        let mut wavelengths = Vec::new();
        for run in runs {
            let firsts = self.span(run, cell, width)?.step_by(width as usize);
            for wavelength in firsts.take(wavelane::limits::WAVELENGTHS as usize) {
                if !wavelengths.contains(&wavelength) {
                    wavelengths.push(wavelength);
                }
            }
        }
        Ok(wavelengths)
    }

    /// The wavelengths from one end of a run to the other. Among slots, frequencies may be edges.
    fn span(&self, run: Run, cell: &str, width: u32) -> Result<RangeInclusive<u32>, Flaw> {
        let [first, last] = [run.first, run.last].map(|end| self.wavelength(end, cell, width));
        if let (Some(grid), Some(low), Some(high)) =
            (&self.spectrum.grid, run.first.thz(), run.last.thz())
            && self.spectrum.is_of_slots()
            && let Some(block) = Block::covering(grid, low, high).filter(|_| low != high)
            && (first.is_err() || block.width == width)
        {
            return Ok(block.first..=block.first + block.width - 1);
        }
        let (first, last) = (first?, last?);
        Ok(first.min(last)..=first.max(last))
    }

    /// Whether a channel is named by a number of ours, and not by its centre.
    pub fn is_index(&self, channel: Spelling) -> bool {
        matches!(channel, Spelling::Bare(bare) if self.spectrum.bare_as(bare, self.numbering).is_none())
    }

    /// How a block compares with a channel, in that channel's own unit. The channel need not lie on
    /// the grid.
    pub fn compare(&self, block: Block, channel: Spelling, cell: &str) -> Result<Ordering, Flaw> {
        let Block {
            first: wavelength,
            width,
        } = block;
        let named = self.wavelength(channel, cell, width);
        if named.as_ref().is_ok_and(|&named| named == wavelength) {
            return Ok(Ordering::Equal);
        }
        let measure = match channel {
            Spelling::Bare(bare) => self
                .spectrum
                .bare_as(bare, self.numbering)
                .unwrap_or(channel),
            other => other,
        };
        let centre = |grid: &Grid| grid.centre_thz(wavelength, width);
        match (measure, &self.spectrum.grid) {
            (Spelling::Thz(thz), Some(grid)) => Ok(centre(grid).total_cmp(&thz)),
            (Spelling::Nm(nm), Some(grid)) => Ok(centre_nm(grid, block).total_cmp(&nm)),
            (Spelling::Name(thz), Some(grid)) if grid.spacing_nm().is_none() => {
                Ok(centre(grid).total_cmp(&thz))
            }
            _ => Ok(wavelength.cmp(&named?)),
        }
    }

    /// The one wavelength of a cell, or one for each hop.
    pub fn per_hop(&self, cell: &str, width: u32) -> Result<Vec<u32>, Flaw> {
        let one = |typed: &str| match spelling(typed) {
            Some(only) => self.wavelength(only, typed, width),
            None => match self.list(typed, width)?[..] {
                [only] => Ok(only),
                _ => Err(Flaw::new(
                    format!("{} is not one channel", quoted(typed)),
                    "Give each its own row.",
                )),
            },
        };
        per_hop(cell).map(one).collect()
    }
}
