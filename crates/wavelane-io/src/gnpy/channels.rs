//! The fixed grid that GNPy's flexible one is planned on, and the channels that each fiber offers
//! on it.

use std::ops::RangeInclusive;
use wavelane::limits;
use wavelane::spec::Grid;
use wavelane::text::counted;

use super::band::{Band, Bands, extent};
use super::network::Lines;
use super::{DEFAULT_SPACING_GHZ, SLOT_GHZ};
use crate::draft::{Draft, round_up};
use crate::spectrum::as_ranges;

/// GNPy keeps so much clear at both ends of the range that a network's amplifiers cover together.
const GUARD_GHZ: f64 = 25.0;
/// Channels that differ by less are the same.
const TOLERANCE: f64 = 1e-3;

/// The grid is shifted by at most so many half slots, 2.5 THz. No real channel is wider.
const MOST_SHIFTS: u32 = 400;

/// Channels of one width, side by side.
pub(super) struct Channels {
    /// The lower edge of the first.
    low_ghz: f64,
    pub spacing_ghz: f64,
    count: u32,
    /// What GNPy lets a channel lie in.
    usable: Band,
    /// Whether the user gave the spectrum, which then overrules a band that is only GNPy's default.
    is_given: bool,
}

/// The spectrum that a request holds on one fiber, where that is no channel of ours.
pub(super) struct Taken {
    pub link: usize,
    pub fiber: usize,
    pub band: Band,
}

/// Whether a number of channels or of steps is whole, but for rounding.
pub(super) fn is_whole(count: f64) -> bool {
    (count - count.round()).abs() < TOLERANCE
}

fn guarded(band: Band) -> Band {
    Band {
        low_ghz: band.low_ghz + GUARD_GHZ,
        high_ghz: band.high_ghz - GUARD_GHZ,
    }
}

fn grid(low_ghz: f64, spacing_ghz: f64) -> Grid {
    Grid::new(
        ((low_ghz + spacing_ghz / 2.0) * 1e3).round() / 1e6,
        spacing_ghz,
    )
}

/// The grid from the lower end of GNPy's default band.
pub(super) fn default_grid(spacing_ghz: f64) -> Grid {
    grid(guarded(Band::DEFAULT).low_ghz, spacing_ghz)
}

/// The widest of the requests' widths, in whole slots.
fn spacing_for(widths_ghz: &[f64], draft: &mut Draft) -> f64 {
    let slots: Vec<u32> = widths_ghz
        .iter()
        .map(|ghz| round_up(ghz / SLOT_GHZ).max(1))
        .collect();
    let widest = slots
        .iter()
        .max()
        .map_or(DEFAULT_SPACING_GHZ, |&slots| f64::from(slots) * SLOT_GHZ);
    if slots.iter().min() != slots.iter().max() {
        draft.note(format_args!(
            "the requests mix channel widths; all are planned on the widest, {widest} GHz"
        ));
    }
    widest
}

impl Channels {
    /// Settles the draft's spectrum, unless the user has. The grid is shifted so that most of the
    /// `pinned` bands are channels of it.
    pub fn settle(widths_ghz: &[f64], pinned: &[Band], lines: &Lines, draft: &mut Draft) -> Self {
        let amplified =
            extent(lines.bands.values().flatten()).filter(|_| !draft.reads_as_first_release);
        let usable = guarded(amplified.unwrap_or(Band::DEFAULT));
        let (widest, given) = (spacing_for(widths_ghz, draft), draft.spectrum());
        let is_given = given.grid.is_some() || given.wavelengths.is_some();
        let mut channels = Self {
            low_ghz: usable.low_ghz,
            spacing_ghz: widest,
            count: u32::MAX,
            usable,
            is_given,
        };

        if let Some(grid) = &given.grid {
            channels.spacing_ghz = grid.spacing_ghz;
            channels.low_ghz = grid.first_thz * 1e3 - grid.spacing_ghz / 2.0;
            if grid.spacing_ghz < widest && !widths_ghz.is_empty() {
                draft.warn(format_args!(
                    "requests are up to {widest} GHz wide, but the grid has {} GHz. Pass a --grid \
                     with that step",
                    grid.spacing_ghz
                ));
            }
        } else {
            channels.shift_to(pinned);
            draft.spec.grid = Some(grid(channels.low_ghz, widest));
            draft.is_read_otherwise_now |= draft.spec.grid != Some(default_grid(widest));
        }

        let fitting = ((usable.high_ghz - channels.low_ghz) / channels.spacing_ghz + TOLERANCE)
            .max(1.0) as u32;
        channels.count = given.wavelengths.unwrap_or(fitting);
        if given.wavelengths.is_none() {
            draft.spec.wavelengths = Some(fitting);
            let is_default = usable == guarded(Band::DEFAULT);
            draft.is_read_otherwise_now |= !is_default;
            let source = if is_default {
                "GNPy's default band"
            } else {
                "the amplifiers' band"
            };
            let spacing = channels.spacing_ghz;
            draft.note(format_args!(
                "the spectrum is taken to be {source}: {fitting} channels of {spacing} GHz"
            ));
        }
        channels
    }

    fn shift_to(&mut self, pinned: &[Band]) {
        let lowest = self.low_ghz;
        let (mut best, mut most) = (lowest, 0);
        // Widths are whole slots and centres are half a slot apart, so edges are too.
        let shifts = (0..MOST_SHIFTS).map(|steps| f64::from(steps) * SLOT_GHZ / 2.0);
        for shift in shifts.take_while(|&shift| shift < self.spacing_ghz) {
            self.low_ghz = lowest + shift;
            let fitting = pinned
                .iter()
                .filter(|&&band| self.wavelengths_of(band).is_some())
                .count();
            if fitting > most {
                (best, most) = (self.low_ghz, fitting);
            }
        }
        self.low_ghz = best;
    }

    fn band(&self, wavelength: u32) -> Band {
        Band::around(
            self.low_ghz + (f64::from(wavelength) - 0.5) * self.spacing_ghz,
            self.spacing_ghz,
        )
    }

    /// The wavelengths that a pinned band is: the one that it is centred in, or those that it
    /// fills.
    pub fn wavelengths_of(&self, band: Band) -> Option<RangeInclusive<u32>> {
        let width_ghz = band.width_ghz().max(self.spacing_ghz);
        let below =
            ((band.low_ghz + band.high_ghz - width_ghz) / 2.0 - self.low_ghz) / self.spacing_ghz;
        let filled = width_ghz / self.spacing_ghz;
        let (first, last) = (below.round() + 1.0, below.round() + filled.round());
        let is_inside = first >= 1.0 && last <= f64::from(self.count.min(limits::WAVELENGTHS));
        (is_whole(below) && is_whole(filled) && is_inside).then_some(first as u32..=last as u32)
    }

    /// Whether a fiber whose amplifiers pass `bands` offers a wavelength.
    pub fn offers(&self, bands: Option<&Bands>, wavelength: u32) -> bool {
        let Some(bands) = bands.filter(|&bands| !self.is_given || *bands != Bands::usual()) else {
            return true;
        };
        let band = self.band(wavelength);
        bands.holds(band) && self.usable.holds(band)
    }

    /// Gives spectra to the links that lack some of the channels.
    pub fn narrow_links(&self, lines: &Lines, taken: &[Taken], draft: &mut Draft) {
        // Validation refuses a spectrum past the limit.
        if draft.reads_as_first_release || self.count > limits::WAVELENGTHS {
            return;
        }
        let mut narrowed = 0_usize;
        for (position, link) in draft.spec.links.iter_mut().enumerate() {
            let (bands, is_taken) = (
                lines.bands.get(&position),
                taken.iter().any(|taken| taken.link == position),
            );
            if link.spectra.is_some() || (bands.is_none() && !is_taken) {
                continue;
            }
            let mut spectra = Vec::new();
            for fiber in 0..link.fibers.unwrap_or(1).min(limits::FIBERS + 1) as usize {
                let mut offered: Vec<u32> = (1..=self.count).collect();
                offered.retain(|&wavelength| {
                    self.offers(bands.map(|bands| &bands[fiber]), wavelength)
                });
                for taken in taken
                    .iter()
                    .filter(|taken| taken.link == position && taken.fiber == fiber)
                {
                    offered
                        .retain(|&wavelength| self.band(wavelength).overlap(taken.band).is_none());
                }
                spectra.push(offered);
            }
            if spectra
                .iter()
                .any(|offered| offered.len() < self.count as usize)
            {
                link.fibers = None;
                link.spectra = Some(spectra.iter().map(|offered| as_ranges(offered)).collect());
                narrowed += 1;
            }
        }
        if narrowed > 0 {
            draft.is_read_otherwise_now = true;
            draft.note(format_args!(
                "only part of the spectrum is on offer on {}",
                counted(narrowed, "link")
            ));
        }
    }
}
