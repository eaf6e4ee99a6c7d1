//! The grid that GNPy's requests are planned on, and what each fiber offers of it. It has one channel
//! for each lightpath where all are equally wide, and else GNPy's slots.

use wavelane::limits;
use wavelane::spec::Grid;
use wavelane::text::counted;

use super::band::{Band, Bands, extent};
use super::network::Lines;
use super::{DEFAULT_SPACING_GHZ, SLOT_GHZ, STEP_GHZ};
use crate::draft::{Draft, round_up};
use crate::flexible::{Block, is_whole};
use crate::spectrum::as_ranges;

/// GNPy keeps so much clear at both ends of the range that a network's amplifiers cover together.
const GUARD_GHZ: f64 = 25.0;
/// Channels that differ by less are the same.
const TOLERANCE: f64 = 1e-3;

/// The grid is shifted by at most so many half slots, 2.5 THz. No real channel is wider.
const MOST_SHIFTS: u32 = 400;

/// The wavelengths of the instance: channels or slots of one width, side by side.
pub(super) struct Channels {
    /// The lower edge of the first.
    low_ghz: f64,
    pub spacing_ghz: f64,
    count: u32,
    /// What GNPy lets a channel lie in.
    usable: Band,
    /// Whether the user gave the spectrum, which then overrules a band that is only GNPy's default.
    is_given: bool,
    /// The first release gave every lightpath one wavelength.
    has_widths: bool,
}

/// Spectrum that a request holds, and the width of one of its lightpaths.
#[derive(Clone, Copy)]
pub(super) struct Pinned {
    pub band: Band,
    pub each_ghz: f64,
}

/// The spectrum that a request holds on one fiber, where that is no channel of ours.
pub(super) struct Taken {
    pub link: usize,
    pub fiber: usize,
    pub band: Band,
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

/// A width as GNPy reserves it, in whole slots.
fn in_whole_slots(ghz: f64) -> f64 {
    f64::from(round_up(ghz / SLOT_GHZ).max(1)) * SLOT_GHZ
}

/// The steps that the grid may have, the coarsest first. Edges lie half a slot apart, so pinned
/// channels may need that step.
fn possible_steps(widths_ghz: &[f64], draft: &Draft) -> Vec<f64> {
    let widths = widths_ghz.iter().copied().map(in_whole_slots);
    let widest = widths
        .clone()
        .reduce(f64::max)
        .unwrap_or(DEFAULT_SPACING_GHZ);
    let are_mixed = widths.into_iter().any(|own| own < widest);
    if draft.reads_as_first_release {
        vec![widest]
    } else if are_mixed || draft.options.for_gnpy_helper {
        vec![SLOT_GHZ, STEP_GHZ]
    } else if draft.spectrum().wavelengths.is_some() {
        // That counts channels.
        vec![widest]
    } else {
        vec![widest, SLOT_GHZ, STEP_GHZ]
    }
}

impl Channels {
    /// Settles the draft's spectrum, unless the user has. The grid is the coarsest that holds the
    /// most `pinned` bands.
    pub fn settle(widths_ghz: &[f64], pinned: &[Pinned], lines: &Lines, draft: &mut Draft) -> Self {
        let amplified =
            extent(lines.bands.values().flatten()).filter(|_| !draft.reads_as_first_release);
        let usable = guarded(amplified.unwrap_or(Band::DEFAULT));
        let given = draft.spectrum();
        let mut channels = Self {
            low_ghz: usable.low_ghz,
            spacing_ghz: DEFAULT_SPACING_GHZ,
            count: u32::MAX,
            usable,
            is_given: given.grid.is_some() || given.wavelengths.is_some(),
            has_widths: !draft.reads_as_first_release,
        };
        if let Some(grid) = &given.grid {
            channels.spacing_ghz = grid.spacing_ghz;
            channels.low_ghz = grid.first_thz * 1e3 - grid.spacing_ghz / 2.0;
        } else {
            channels.fit_to(pinned, &possible_steps(widths_ghz, draft));
            draft.spec.grid = Some(grid(channels.low_ghz, channels.spacing_ghz));
            draft.is_read_otherwise_now |=
                draft.spec.grid != Some(default_grid(channels.spacing_ghz));
        }
        let mut widths = widths_ghz.iter().map(|&ghz| channels.width_of(Some(ghz)));
        let is_flexible = widths.any(|width| width > 1) || channels.width_of(None) > 1;
        if is_flexible {
            draft.is_read_otherwise_now = true;
            draft.note(format_args!(
                "the grid is flexible: each request takes as many slots of {} GHz as it needs",
                channels.spacing_ghz
            ));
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
            let unit = if is_flexible { "slots" } else { "channels" };
            draft.note(format_args!(
                "the spectrum is taken to be {source}: {fitting} {unit} of {spacing} GHz"
            ));
        }
        channels
    }

    /// Takes the first of the `steps`, and the least shift, at which the most of `pinned` lie on the
    /// grid.
    fn fit_to(&mut self, pinned: &[Pinned], steps: &[f64]) {
        let lowest = self.low_ghz;
        let (mut best, mut most) = ((lowest, steps[0]), 0);
        for &step in steps {
            // Widths are whole slots and centres are half a slot apart, so edges are too.
            let shifts = (0..MOST_SHIFTS).map(|halves| f64::from(halves) * STEP_GHZ);
            for shift in shifts.take_while(|&shift| shift < step) {
                (self.low_ghz, self.spacing_ghz) = (lowest + shift, step);
                let fitting = pinned.iter().filter_map(|&own| self.blocks_of(own)).count();
                if fitting > most {
                    (best, most) = ((self.low_ghz, step), fitting);
                }
            }
        }
        (self.low_ghz, self.spacing_ghz) = best;
    }

    /// The wavelengths that a lightpath takes. One of unknown width takes a channel, or among slots
    /// GNPy's usual spacing.
    pub fn width_of(&self, ghz: Option<f64>) -> u32 {
        let is_in_slots = (0.0..=SLOT_GHZ).contains(&self.spacing_ghz);
        let usual = is_in_slots.then_some(DEFAULT_SPACING_GHZ);
        match ghz.or(usual).filter(|_| self.has_widths) {
            Some(ghz) => round_up(in_whole_slots(ghz) / self.spacing_ghz).max(1),
            None => 1,
        }
    }

    fn band(&self, wavelength: u32) -> Band {
        Band::around(
            self.low_ghz + (f64::from(wavelength) - 0.5) * self.spacing_ghz,
            self.spacing_ghz,
        )
    }

    /// The lightpaths that a pinned band is: one that it is centred in, or as many as fill it. The
    /// last of those also takes what is left over.
    pub fn blocks_of(&self, Pinned { band, each_ghz }: Pinned) -> Option<Vec<Block>> {
        let width = self.width_of(Some(each_ghz));
        let width_ghz = band.width_ghz().max(f64::from(width) * self.spacing_ghz);
        let below =
            ((band.low_ghz + band.high_ghz - width_ghz) / 2.0 - self.low_ghz) / self.spacing_ghz;
        let filled = width_ghz / self.spacing_ghz;
        let (first, last) = (below.round() + 1.0, below.round() + filled.round());
        let is_inside = first >= 1.0 && last <= f64::from(self.count.min(limits::WAVELENGTHS));
        if !is_whole(below) || !is_whole(filled) || !is_inside {
            return None;
        }
        let (first, filled) = (first as u32, filled.round() as u32);
        let block = |before: u32| Block {
            first: first + before * width,
            width,
        };
        let mut blocks: Vec<Block> = (0..filled / width).map(block).collect();
        blocks.last_mut()?.width += filled % width;
        Some(blocks)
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
