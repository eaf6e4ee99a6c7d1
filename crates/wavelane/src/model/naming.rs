//! The names of channels, as planners write them.

use super::spec::Grid;
use super::{Band, Instance};

/// ITU channel n lies n tenths of a terahertz above this, and L-band channel n above the second.
const C_BAND_ZERO_THZ: f64 = 190.0;
const L_BAND_ZERO_THZ: f64 = 180.0;
/// The frequencies that have such names.
const NAMED_THZ: std::ops::Range<f64> = 184.0..200.0;

/// A way to name channels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[doc(hidden)]
pub enum Naming {
    /// As C34, or for CWDM as 1471.
    #[default]
    Itu,
    Thz,
    Nm,
    /// By its place in the spectrum.
    Number,
}

impl Grid {
    /// "C34", "C34.5" or "L62", and for CWDM "1471"; `None` unless all channels have such a name.
    #[doc(hidden)]
    pub fn itu_name(&self, wavelength: u32) -> Option<String> {
        if self.spacing_nm().is_some() {
            return Some(self.nm(wavelength).to_string());
        }
        let halves = |thz: f64| (thz * 20.0 * 1e3).round() / 1e3;
        let is_named = |wavelength| halves(self.thz(wavelength)).fract() == 0.0;
        let thz = self.thz(wavelength);
        if !is_named(1) || !is_named(2) || !NAMED_THZ.contains(&thz) {
            return None;
        }
        Some(if thz < C_BAND_ZERO_THZ {
            format!("L{}", halves(thz - L_BAND_ZERO_THZ) / 2.0)
        } else {
            format!("C{}", halves(thz - C_BAND_ZERO_THZ) / 2.0)
        })
    }

    /// The centre of a wavelength, to a hundredth of a nanometre.
    #[doc(hidden)]
    pub fn rounded_nm(&self, wavelength: u32) -> f64 {
        (self.nm(wavelength) * 100.0).round() / 100.0
    }
}

impl Instance {
    /// A channel in a sentence, named as its inputs name channels.
    #[doc(hidden)]
    pub fn channel_name(&self, wavelength: u32) -> String {
        let Some(grid) = self.grid().filter(|_| self.naming() != Naming::Number) else {
            return format!("channel {wavelength}");
        };
        if self.naming() == Naming::Nm || grid.spacing_nm().is_some() {
            return format!("{} nm", grid.rounded_nm(wavelength));
        }
        match grid.itu_name(wavelength) {
            Some(name) if self.naming() == Naming::Itu => name,
            _ => format!("{} THz", grid.thz(wavelength)),
        }
    }

    /// The same for a block that starts at `first`. A wide one is named by its centre.
    #[doc(hidden)]
    pub fn block_name(&self, first: u32, width: u32) -> String {
        match self.grid().filter(|_| self.naming() != Naming::Number) {
            _ if width <= 1 => self.channel_name(first),
            Some(grid) => format!(
                "{} THz ({} GHz wide)",
                grid.centre_thz(first, width),
                grid.width_ghz(width)
            ),
            None => Band::of_block(first, width).label(),
        }
    }

    /// The channels of a path: one name, or one for each stretch if it converts.
    #[doc(hidden)]
    pub fn channel_names(&self, wavelengths: &[u32], width: u32) -> String {
        let stretches = wavelengths.chunk_by(|a, b| a == b);
        let names: Vec<String> = stretches
            .map(|same| self.block_name(same[0], width))
            .collect();
        names.join(" > ")
    }
}
