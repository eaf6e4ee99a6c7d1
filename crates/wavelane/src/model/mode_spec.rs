//! Transceiver modes and signal quality as they are written down. These types are the JSON format.
//!
//! Signal quality is in whole numbers, which whoever wrote them has rounded to the safe side. So
//! every checker decides alike whether a stretch is within reach. `docs/signal.md` has the method.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::lenient::{flag, maybe_whole, name, whole};
use super::spec::Meta;

pub(super) const KBPS_PER_GBPS: f64 = 1e6;

/// A way to run a transceiver.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(
    deny_unknown_fields,
    expecting = "a mode: an object with id, gbps and width"
)]
#[non_exhaustive]
pub struct ModeSpec {
    /// Its name.
    #[serde(deserialize_with = "name")]
    pub id: String,
    /// What one carrier carries.
    pub gbps: f64,
    /// The adjacent wavelengths that one carrier takes.
    #[serde(deserialize_with = "whole")]
    pub width: u32,
    /// The cost of one transceiver. Default 1.
    #[serde(
        default,
        deserialize_with = "maybe_whole",
        skip_serializing_if = "Option::is_none"
    )]
    pub cost: Option<u32>,
    /// The longest stretch between regenerators. It needs the length of every link.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reach_km: Option<f64>,
    /// The signal quality that each stretch needs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub signal: Option<ModeSignal>,
    /// The user's own data.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub meta: Option<Meta>,
}

impl ModeSpec {
    /// A mode of cost 1 that reaches any distance.
    pub fn new(id: impl Into<String>, gbps: f64, width: u32) -> Self {
        Self {
            id: id.into(),
            gbps,
            width,
            ..Self::default()
        }
    }

    /// The carriers that so many Gb/s take. Rates are compared in whole kb/s, so that this is exact.
    pub fn carriers_for(&self, gbps: f64) -> u64 {
        let kbps = |gbps: f64| (gbps * KBPS_PER_GBPS).round() as u64;
        kbps(gbps).div_ceil(kbps(self.gbps).max(1))
    }

    /// The wavelengths that those take side by side.
    pub fn width_for(&self, gbps: f64) -> u32 {
        let width = self.carriers_for(gbps).saturating_mul(self.width.into());
        width.try_into().unwrap_or(u32::MAX)
    }
}

/// What a mode bears. Ratios are in thousandths of a dB.
///
/// Each curve lists points: an amount of its figure, and what that takes off the ratio. It is
/// straight between them, and a stretch past its last point is out of reach. An empty curve takes
/// nothing off.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ModeSignal {
    /// Which figures of the links hold for it.
    pub kind: String,
    /// Whether the way back has to pass too.
    #[serde(
        default,
        deserialize_with = "flag",
        skip_serializing_if = "std::ops::Not::not"
    )]
    pub both_ways: bool,
    /// The signal-to-noise ratio of a stretch whose links add no noise.
    pub best_snr: i32,
    /// The least ratio that works, once the penalties are taken off.
    pub needs: i32,
    /// What every stretch has once, beside the figures of its links.
    #[serde(default)]
    pub ends: Figures,
    /// What noise takes off.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub noise: Vec<[u32; 2]>,
    /// The penalty for chromatic dispersion.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cd: Vec<[u32; 2]>,
    /// The penalty for polarisation-mode dispersion.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pmd: Vec<[u32; 2]>,
    /// The penalty for polarisation-dependent loss.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub pdl: Vec<[u32; 2]>,
}

/// What a link does to one kind of signal. A direction that is left out does not pass it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct LinkSignal {
    /// From the link's `from` to its `to`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub forward: Option<Figures>,
    /// The other way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub backward: Option<Figures>,
}

/// What impairs a signal. Along a stretch `noise` and `cd` add up, and so do the squares of `pmd`
/// and `pdl`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Figures {
    /// ln(1 + 1/g) in billionths, where g is the signal-to-noise ratio.
    pub noise: u32,
    /// Chromatic dispersion in ps/nm.
    pub cd: u32,
    /// Polarisation-mode dispersion in fs.
    pub pmd: u32,
    /// Polarisation-dependent loss in thousandths of a dB.
    pub pdl: u32,
}
