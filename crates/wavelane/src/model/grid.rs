//! The grid, which gives wavelengths their frequencies.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The speed of light, in nanometres times terahertz.
const LIGHT: f64 = 299_792.458;
/// How far from a centre, in steps, a frequency may be typed and still mean it.
const TOLERANCE: f64 = 0.101;

/// A grid: even in frequency or, for CWDM, in wavelength. It only names channels, or on a flexible
/// grid slots.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "WrittenGrid", into = "WrittenGrid")]
#[non_exhaustive]
pub struct Grid {
    /// The centre of wavelength 1.
    pub first_thz: f64,
    /// The step from one wavelength to the next. On a CWDM grid it is the first step, and negative.
    pub spacing_ghz: f64,
    coarse: Option<Coarse>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct Coarse {
    first_nm: f64,
    spacing_nm: f64,
}

/// Either `first_thz` and `spacing_ghz`, or for CWDM `first_nm` and `spacing_nm`.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(
    default,
    deny_unknown_fields,
    expecting = "an object with first_thz and spacing_ghz"
)]
struct WrittenGrid {
    /// The centre of wavelength 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    first_thz: Option<f64>,
    /// The step from one wavelength to the next.
    #[serde(skip_serializing_if = "Option::is_none")]
    spacing_ghz: Option<f64>,
    /// For CWDM, the centre of wavelength 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    first_nm: Option<f64>,
    /// For CWDM, the step from one wavelength to the next.
    #[serde(skip_serializing_if = "Option::is_none")]
    spacing_nm: Option<f64>,
}

impl TryFrom<WrittenGrid> for Grid {
    type Error = &'static str;

    fn try_from(written: WrittenGrid) -> Result<Self, Self::Error> {
        match (
            written.first_thz,
            written.spacing_ghz,
            written.first_nm,
            written.spacing_nm,
        ) {
            (Some(first_thz), Some(spacing_ghz), None, None) => {
                Ok(Self::new(first_thz, spacing_ghz))
            }
            (None, None, Some(first_nm), Some(spacing_nm)) => Ok(Self::cwdm(first_nm, spacing_nm)),
            _ => Err(
                "a field is missing or out of place, expected first_thz and spacing_ghz, or \
                 first_nm and spacing_nm",
            ),
        }
    }
}

impl From<Grid> for WrittenGrid {
    fn from(grid: Grid) -> Self {
        match grid.coarse {
            Some(coarse) => Self {
                first_nm: Some(coarse.first_nm),
                spacing_nm: Some(coarse.spacing_nm),
                ..Self::default()
            },
            None => Self {
                first_thz: Some(grid.first_thz),
                spacing_ghz: Some(grid.spacing_ghz),
                ..Self::default()
            },
        }
    }
}

impl Grid {
    /// A grid from its first centre and its step.
    pub fn new(first_thz: f64, spacing_ghz: f64) -> Self {
        Self {
            first_thz,
            spacing_ghz,
            coarse: None,
        }
    }

    /// A CWDM grid from its first centre and its step, both in nanometres.
    pub fn cwdm(first_nm: f64, spacing_nm: f64) -> Self {
        let first_thz = LIGHT / first_nm;
        let spacing_ghz = (LIGHT / (first_nm + spacing_nm) - first_thz) * 1e3;
        Self {
            first_thz,
            spacing_ghz,
            coarse: Some(Coarse {
                first_nm,
                spacing_nm,
            }),
        }
    }

    /// The step of a CWDM grid; `None` for any other.
    pub fn spacing_nm(&self) -> Option<f64> {
        self.coarse.map(|coarse| coarse.spacing_nm)
    }

    /// The centre of a wavelength, to the nearest megahertz.
    pub fn thz(&self, wavelength: u32) -> f64 {
        let megahertz = match self.coarse {
            Some(_) => LIGHT / self.nm(wavelength) * 1e6,
            None => self.first_thz * 1e6 + (f64::from(wavelength) - 1.0) * self.spacing_ghz * 1e3,
        };
        megahertz.round() / 1e6
    }

    /// The centre of the block of `width` wavelengths that starts at `first`, to the nearest
    /// megahertz.
    pub fn centre_thz(&self, first: u32, width: u32) -> f64 {
        let last = first.saturating_add(width.saturating_sub(1));
        ((self.thz(first) + self.thz(last)) / 2.0 * 1e6).round() / 1e6
    }

    /// What so many adjacent wavelengths span, to the nearest megahertz.
    pub fn width_ghz(&self, width: u32) -> f64 {
        (f64::from(width) * self.spacing_ghz.abs() * 1e3).round() / 1e3
    }

    /// The first wavelength of the block of `width` that is centred on `thz`, if there is one within
    /// a tenth of a step.
    pub fn block_at(&self, thz: f64, width: u32) -> Option<u32> {
        let half_span = f64::from(width.saturating_sub(1)) / 2.0 * self.spacing_ghz / 1e3;
        self.wavelength_at(thz - half_span)
    }

    /// The centre of a wavelength, in nanometres.
    pub fn nm(&self, wavelength: u32) -> f64 {
        match self.coarse {
            Some(coarse) => coarse.first_nm + (f64::from(wavelength) - 1.0) * coarse.spacing_nm,
            None => LIGHT / self.thz(wavelength),
        }
    }

    /// The wavelength centred on `thz`, if there is one within a tenth of a step.
    pub fn wavelength_at(&self, thz: f64) -> Option<u32> {
        let steps = match self.coarse {
            Some(coarse) => (LIGHT / thz - coarse.first_nm) / coarse.spacing_nm,
            None => (thz - self.first_thz) * 1e3 / self.spacing_ghz,
        };
        let is_centred = steps > -0.5 && (steps - steps.round()).abs() <= TOLERANCE;
        is_centred.then(|| (steps.round() as u32).saturating_add(1))
    }

    /// As [`Grid::wavelength_at`], for a centre in nanometres.
    pub fn wavelength_at_nm(&self, nm: f64) -> Option<u32> {
        self.wavelength_at(LIGHT / nm)
    }

    /// Whether both give each wavelength the same frequency.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        [1, 2]
            .iter()
            .all(|&wavelength| self.thz(wavelength) == other.thz(wavelength))
    }

    pub(crate) fn is_valid(&self) -> bool {
        let figures = match self.coarse {
            Some(coarse) => [coarse.first_nm, coarse.spacing_nm],
            None => [self.first_thz, self.spacing_ghz],
        };
        figures
            .iter()
            .all(|figure| figure.is_finite() && *figure > 0.0)
    }
}

impl std::fmt::Display for Grid {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.coarse {
            Some(coarse) => write!(
                f,
                "from {} nm in steps of {} nm",
                coarse.first_nm, coarse.spacing_nm
            ),
            None => write!(
                f,
                "from {} THz in steps of {} GHz",
                self.first_thz, self.spacing_ghz
            ),
        }
    }
}
