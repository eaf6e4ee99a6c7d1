//! The wavelengths that a row's transceivers can tune to. Their range may reach past the grid, and
//! end between two channels. Frequencies limit the centre of a wide channel, and our numbers all of
//! its slots.

use rustc_hash::FxHashMap;
use std::cmp::Ordering;
use wavelane::text::quoted;

use crate::draft::Draft;
use crate::flexible::Block;
use crate::spectrum::as_ranges;
use crate::table::channel::{runs, spelling};
use crate::table::field::Field;
use crate::table::numbering::ChannelColumn;
use crate::table::record::Record;
use crate::table::rows::Table;
use crate::table::vocabulary::Meaning;
use crate::table::words::Meanings;
use crate::table::{Flaw, doubts};

const FIELDS: [Field; 3] = [Field::Tunable, Field::TunableMin, Field::TunableMax];

pub(super) struct Tuning<'a> {
    columns: Vec<ChannelColumn>,
    /// The size of the spectrum; 0 if it is not known.
    wavelengths: u32,
    /// The range for each row's cells and width that were met so far. Most rows repeat a few.
    known: FxHashMap<([Option<&'a str>; 3], u32), Option<String>>,
}

impl<'a> Tuning<'a> {
    pub fn new(table: &Table, draft: &Draft) -> Self {
        let own: Vec<_> = FIELDS
            .iter()
            .filter_map(|&field| table.column(field))
            .collect();
        let others: Vec<_> = own
            .iter()
            .copied()
            .chain(table.column(Field::Channel))
            .collect();
        let wavelengths = draft
            .spectrum()
            .wavelengths
            .filter(|&count| count <= wavelane::limits::WAVELENGTHS);
        Self {
            columns: own
                .iter()
                .map(|column| ChannelColumn::new(table, column, &others, draft))
                .collect(),
            wavelengths: wavelengths.unwrap_or(0),
            known: FxHashMap::default(),
        }
    }

    /// The row's range, as `tunable` has it; `None` if it can tune to all and beyond. A range that
    /// ends with the spectrum is a rule too, since a plan for the fewest wavelengths may pass that.
    pub fn read(
        &mut self,
        record: &mut Record<'a>,
        width: u32,
        draft: &mut Draft,
    ) -> Option<String> {
        let is_limit = |cell: &&str| !Meanings::of(cell).has(Meaning::Whole);
        let cells = FIELDS.map(|field| record.given(field).filter(is_limit));
        if cells == [None; 3] || self.wavelengths == 0 || width > self.wavelengths {
            return None;
        }
        if let Some(known) = self.known.get(&(cells, width)) {
            return known.clone();
        }
        let beyond = self.wavelengths + 1;
        let mut open: Vec<u32> = (1..=beyond).collect();
        for reader in &self.columns {
            let field = reader.column.field;
            let Some(cell) = record.given(field).filter(is_limit) else {
                continue;
            };
            if let Err(flaw) = self.narrow(&mut open, reader, cell, width, draft) {
                record.add_flaw(field, flaw);
                return None;
            }
        }
        let is_rule = open.len() < beyond as usize;
        if open.last() == Some(&beyond) {
            open.pop();
            draft.note("a tuning range reaches past the spectrum, and counts only within it");
        }
        let range = is_rule.then(|| as_ranges(&open));
        self.known.insert((cells, width), range.clone());
        range
    }

    /// Keeps those of the `open` wavelengths that a cell allows.
    fn narrow(
        &self,
        open: &mut Vec<u32>,
        reader: &ChannelColumn,
        cell: &str,
        width: u32,
        draft: &mut Draft,
    ) -> Result<(), Flaw> {
        let own = self.own_bands(reader, cell);
        if own.is_none() {
            reader.tell_numbering(draft);
        }
        let mut allowed = match &own {
            Some(bands) => {
                let is_in_band = |own: &u32| bands.iter().any(|band| band.contains(own));
                (1..=self.wavelengths).filter(is_in_band).collect()
            }
            None => self.covered(reader, cell, width, draft)?,
        };
        allowed.retain(|wavelength| open.binary_search(wavelength).is_ok());
        if allowed.iter().all(|&own| own > self.wavelengths) {
            let cause = format!(
                "{} leaves no channel of the spectrum to tune to",
                quoted(cell)
            );
            return Err(Flaw::new(cause, "Correct the range, or the grid."));
        }
        *open = allowed;
        Ok(())
    }

    /// The wavelengths of the blocks that a cell allows, up to the first past the spectrum.
    fn covered(
        &self,
        reader: &ChannelColumn,
        cell: &str,
        width: u32,
        draft: &mut Draft,
    ) -> Result<Vec<u32>, Flaw> {
        let mut channels = runs(cell).into_iter().flatten();
        let counts_slots = channels.all(|run| reader.is_index(run.first));
        let width = if counts_slots { 1 } else { width };
        let mut covered: Vec<u32> = Vec::new();
        let mut previous = 0;
        for first in 1..=self.wavelengths + 2 - width {
            let block = Block { first, width };
            if !allows(reader, cell, block)? {
                continue;
            }
            // Blocks that touch make one band, in which the centres between them fit too.
            let highest = covered.last().copied().unwrap_or(0);
            if previous + 1 < first && first <= highest + 1 && previous > 0 {
                doubts::unenforced(&reader.column, draft);
            }
            covered.extend(block.wavelengths().filter(|&own| own > highest));
            previous = first;
        }
        Ok(covered)
    }

    /// Under our own header, wavelengths of the spectrum are written as in `spectra`.
    fn own_bands(
        &self,
        reader: &ChannelColumn,
        cell: &str,
    ) -> Option<Vec<std::ops::RangeInclusive<u32>>> {
        if reader.column.title != "tunable" {
            return None;
        }
        let number = |text: &str| {
            text.trim()
                .parse()
                .ok()
                .filter(|&number| number <= self.wavelengths)
        };
        let band = |text: &str| {
            let (first, last) = text.split_once('-').unwrap_or((text, text));
            Some(number(first)?..=number(last)?)
        };
        cell.split(',').map(band).collect()
    }
}

fn allows(reader: &ChannelColumn, cell: &str, block: Block) -> Result<bool, Flaw> {
    let unreadable = || {
        let remedy = format!(
            "Write it as in C21-C40 or 193.1-194.0 THz. If it is no tuning range, pass {}.",
            reader.column.option("meta")
        );
        Flaw::new(format!("{} names no channels", quoted(cell)), remedy)
    };
    let compare = |channel| reader.compare(block, channel, cell);
    match reader.column.field {
        Field::TunableMin => Ok(compare(spelling(cell).ok_or_else(unreadable)?)?.is_ge()),
        Field::TunableMax => Ok(compare(spelling(cell).ok_or_else(unreadable)?)?.is_le()),
        _ => {
            for run in runs(cell).ok_or_else(unreadable)? {
                let [first, last] = [compare(run.first)?, compare(run.last)?];
                if first != last || first == Ordering::Equal {
                    return Ok(true);
                }
            }
            Ok(false)
        }
    }
}
