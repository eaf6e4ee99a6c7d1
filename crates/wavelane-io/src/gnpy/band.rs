//! The frequencies that an amplifier or a line passes.

use serde_json::Value;

use super::{items, number};

/// Frequencies that differ by less are the same.
const TOLERANCE_GHZ: f64 = 1e-3;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Band {
    pub low_ghz: f64,
    pub high_ghz: f64,
}

impl Band {
    /// That of an amplifier which states none.
    pub const DEFAULT: Self = Self {
        low_ghz: 191_275.0,
        high_ghz: 196_125.0,
    };

    /// The `f_min` and `f_max` of an object.
    pub fn of(value: &Value) -> Option<Self> {
        let (low_ghz, high_ghz) = (
            number(&value["f_min"])? / 1e9,
            number(&value["f_max"])? / 1e9,
        );
        (0.0 < low_ghz && low_ghz < high_ghz).then_some(Self { low_ghz, high_ghz })
    }

    pub fn around(centre_ghz: f64, width_ghz: f64) -> Self {
        Self {
            low_ghz: centre_ghz - width_ghz / 2.0,
            high_ghz: centre_ghz + width_ghz / 2.0,
        }
    }

    pub fn width_ghz(self) -> f64 {
        self.high_ghz - self.low_ghz
    }

    pub fn holds(self, other: Self) -> bool {
        self.low_ghz <= other.low_ghz + TOLERANCE_GHZ
            && other.high_ghz <= self.high_ghz + TOLERANCE_GHZ
    }

    pub fn overlap(self, other: Self) -> Option<Self> {
        let common = Self {
            low_ghz: self.low_ghz.max(other.low_ghz),
            high_ghz: self.high_ghz.min(other.high_ghz),
        };
        (common.width_ghz() > TOLERANCE_GHZ).then_some(common)
    }
}

/// One band, or several as in a C+L line. None at all passes nothing.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Bands {
    pub list: Vec<Band>,
}

impl Bands {
    pub fn new(list: Vec<Band>) -> Self {
        Self { list }
    }
    pub fn usual() -> Self {
        Self::new(vec![Band::DEFAULT])
    }

    /// Those of a list of objects.
    pub fn of(list: &Value) -> Self {
        Self::new(items(list).filter_map(Band::of).collect())
    }

    pub fn holds(&self, band: Band) -> bool {
        self.list.iter().any(|own| own.holds(band))
    }

    pub fn covers(&self, other: &Self) -> bool {
        other.list.iter().all(|&band| self.holds(band))
    }

    /// What both pass.
    pub fn common(&self, other: &Self) -> Self {
        let mut common = Vec::new();
        for own in &self.list {
            for band in other.list.iter().filter_map(|&band| own.overlap(band)) {
                if !common.contains(&band) {
                    common.push(band);
                }
            }
        }
        Self::new(common)
    }

    /// What all of them pass; `None` if there are none.
    pub fn common_to(all: impl IntoIterator<Item = Self>) -> Option<Self> {
        all.into_iter().reduce(|common, next| common.common(&next))
    }
}

/// From the lowest frequency of all to the highest.
pub(super) fn extent<'a>(all: impl IntoIterator<Item = &'a Bands>) -> Option<Band> {
    let widen = |a: Band, b: Band| Band {
        low_ghz: a.low_ghz.min(b.low_ghz),
        high_ghz: a.high_ghz.max(b.high_ghz),
    };
    all.into_iter()
        .flat_map(|bands| bands.list.iter().copied())
        .reduce(widen)
}
