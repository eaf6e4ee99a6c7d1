//! The flexible grid of ITU-T G.694.1, which names a channel by two whole numbers.

use wavelane::spec::Grid;

/// The unit of a channel's width.
pub(crate) const SLOT_GHZ: f64 = 12.5;
/// The centre with N = 0, and the step between centres.
pub(crate) const ANCHOR_GHZ: f64 = 193_100.0;
pub(crate) const STEP_GHZ: f64 = 6.25;
/// No channel of a fixed grid is narrower, so a finer grid is one of slots.
const NARROWEST_CHANNEL_GHZ: f64 = 25.0;
/// Counts that differ by less are the same.
const TOLERANCE: f64 = 1e-3;

/// Whether a number of channels or of steps is whole, but for rounding.
pub(crate) fn is_whole(count: f64) -> bool {
    (count - count.round()).abs() < TOLERANCE
}

/// Whether its wavelengths are slots, of which a channel takes several.
pub(crate) fn is_of_slots(grid: &Grid) -> bool {
    grid.spacing_ghz.abs() < NARROWEST_CHANNEL_GHZ
}

/// The centre that `n` names.
pub(crate) fn centre_thz(n: f64) -> f64 {
    (ANCHOR_GHZ + n * STEP_GHZ) / 1e3
}

/// The wavelengths of one lightpath.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Block {
    pub first: u32,
    pub width: u32,
}

impl Block {
    /// Those that a band touches. `None` if it is empty, or starts below the grid.
    pub fn covering(grid: &Grid, low_thz: f64, high_thz: f64) -> Option<Self> {
        /// How far an edge may be typed from that of a slot, in slots.
        const SLACK: f64 = 0.101;
        let [one, other] =
            [low_thz, high_thz].map(|thz| (thz - grid.first_thz) * 1e3 / grid.spacing_ghz + 0.5);
        let below = (one.min(other) + SLACK).floor();
        let last = (one.max(other) - SLACK).ceil();
        let is_block = 0.0 <= below && below < last && last < f64::from(u32::MAX);
        is_block.then(|| Self {
            first: below as u32 + 1,
            width: (last - below) as u32,
        })
    }

    pub fn wavelengths(self) -> std::ops::Range<u32> {
        self.first..self.first.saturating_add(self.width)
    }
}

/// The centre of a block, as a length.
pub(crate) fn centre_nm(grid: &Grid, block: Block) -> f64 {
    if block.width == 1 {
        return grid.nm(block.first);
    }
    Grid::new(grid.centre_thz(block.first, block.width), grid.spacing_ghz).nm(1)
}

/// A channel that is centred `n` steps from the anchor, and is `m` slots wide.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct FrequencySlot {
    pub n: i64,
    pub m: i64,
}

impl FrequencySlot {
    /// The block of `width` that starts at the wavelength `first`, if it has such a name.
    pub fn of(grid: &Grid, first: u32, width: u32) -> Option<Self> {
        let steps = (grid.centre_thz(first, width) * 1e3 - ANCHOR_GHZ) / STEP_GHZ;
        let slots = grid.width_ghz(width) / SLOT_GHZ;
        (grid.spacing_nm().is_none() && is_whole(steps) && is_whole(slots)).then(|| Self {
            n: steps.round() as i64,
            m: slots.round() as i64,
        })
    }
}
