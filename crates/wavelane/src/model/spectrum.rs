//! Which wavelengths the fibers of a link carry.

use rustc_hash::FxHashMap;
use std::ops::RangeInclusive;

/// The wavelengths from `first` to `last`, both included and counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Band {
    pub first: u32,
    pub last: u32,
}

impl Band {
    /// The wavelengths of a block that starts at `first`.
    pub fn of_block(first: u32, width: u32) -> Self {
        Self {
            first,
            last: first.saturating_add(width - 1),
        }
    }

    pub fn width(self) -> u32 {
        self.last - self.first + 1
    }

    pub fn wavelengths(self) -> RangeInclusive<u32> {
        self.first..=self.last
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.first <= other.last && other.first <= self.last
    }

    /// What messages call it: "wavelength 7", or "slots 7-10".
    pub fn label(self) -> String {
        if self.first == self.last {
            format!("wavelength {}", self.first)
        } else {
            format!("slots {}-{}", self.first, self.last)
        }
    }

    /// Reads "7" or "1-16", or says what is wrong with it.
    fn parse(text: &str, wavelengths: u32) -> Result<Self, String> {
        let (first, last) = text.split_once(['-', '–']).unwrap_or((text, text));
        let (Ok(first), Ok(last)) = (first.trim().parse::<u32>(), last.trim().parse::<u32>())
        else {
            return Err("is not a list of wavelengths and ranges".into());
        };
        if first > last {
            return Err(format!(
                "has the range {first}-{last}, which runs backwards"
            ));
        }
        if first == 0 || last > wavelengths {
            return Err(format!("reaches outside the spectrum 1-{wavelengths}"));
        }
        Ok(Self { first, last })
    }

    /// Its positions, from 0, in a list of the first `wavelengths`.
    pub fn positions(self, wavelengths: usize) -> std::ops::Range<usize> {
        let end = wavelengths.min(self.last as usize);
        end.min(self.first as usize - 1)..end
    }
}

/// The wavelengths of one fiber or transceiver, as sorted bands that do not touch.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spectrum(Vec<Band>);

impl Spectrum {
    /// Reads a list such as "1-16,25-40", or says what is wrong with it.
    pub fn parse(text: &str, wavelengths: u32) -> Result<Self, String> {
        let mut written = Vec::new();
        if !text.trim().is_empty() {
            for part in text.split([',', ';']) {
                written.push(Band::parse(part, wavelengths)?);
            }
        }
        written.sort_unstable();
        let mut bands: Vec<Band> = Vec::new();
        for band in written {
            match bands.last_mut() {
                Some(before) if band.first <= before.last + 1 => {
                    before.last = before.last.max(band.last)
                }
                _ => bands.push(band),
            }
        }
        Ok(Self(bands))
    }

    pub fn bands(&self) -> &[Band] {
        &self.0
    }

    /// The band that holds a wavelength, if any does.
    fn band_at(&self, wavelength: u32) -> Option<Band> {
        let at = self.0.partition_point(|band| band.last < wavelength);
        self.0
            .get(at)
            .copied()
            .filter(|band| band.first <= wavelength)
    }

    pub fn contains(&self, wavelength: u32) -> bool {
        self.band_at(wavelength).is_some()
    }

    /// Whether it has every wavelength of `block`.
    pub fn covers(&self, block: Band) -> bool {
        self.band_at(block.first)
            .is_some_and(|band| block.last <= band.last)
    }

    /// The whole groups of `factor` wavelengths in it. Each band must start at such a group.
    pub fn divided(&self, factor: u32) -> Self {
        let bands = self.0.iter().map(|band| Band {
            first: (band.first - 1) / factor + 1,
            last: band.last / factor,
        });
        Self(bands.filter(|band| band.first <= band.last).collect())
    }
}

impl std::fmt::Display for Spectrum {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut parts = Vec::new();
        for Band { first, last } in &self.0 {
            parts.push(if first == last {
                first.to_string()
            } else {
                format!("{first}-{last}")
            });
        }
        f.write_str(&parts.join(","))
    }
}

/// The fibers of a link.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Fibers {
    /// So many, each with every wavelength, also past the instance's spectrum.
    Whole(u32),
    /// One spectrum for each.
    Listed(Vec<Spectrum>),
}

impl Fibers {
    pub fn count(&self) -> u32 {
        match self {
            Self::Whole(count) => *count,
            Self::Listed(spectra) => spectra.len() as u32,
        }
    }

    /// Whether fiber number `fiber` exists and carries all of `block`. Fibers count from 1.
    pub fn carries(&self, fiber: u32, block: Band) -> bool {
        self.unbroken_until(fiber, block.first)
            .is_some_and(|last| block.last <= last)
    }

    /// Whether one fiber carries all of `block`.
    pub fn have(&self, block: Band) -> bool {
        (1..=self.count()).any(|fiber| self.carries(fiber, block))
    }

    /// The last wavelength before the next hole of a fiber, if that fiber exists and carries
    /// `wavelength`.
    pub fn unbroken_until(&self, fiber: u32, wavelength: u32) -> Option<u32> {
        if !(1..=self.count()).contains(&fiber) {
            return None;
        }
        match self {
            Self::Whole(_) => Some(u32::MAX),
            Self::Listed(spectra) => Some(spectra[fiber as usize - 1].band_at(wavelength)?.last),
        }
    }

    /// What one fiber carries, in a spectrum of at least the instance's `wavelengths`.
    pub fn bands(&self, fiber: u32, wavelengths: u32) -> Vec<Band> {
        match self {
            Self::Whole(_) => vec![Band::of_block(1, wavelengths)],
            Self::Listed(spectra) => spectra[fiber as usize - 1].bands().to_vec(),
        }
    }

    /// The fibers, from 1, in groups that are interchangeable: they have one spectrum. Each that
    /// `is_pinned` is a group by itself. The groups are in the order of their first fibers.
    pub fn banks(&self, is_pinned: impl Fn(u32) -> bool) -> Vec<Vec<u32>> {
        let spectrum_of = |fiber: u32| match self {
            Self::Whole(_) => None,
            Self::Listed(spectra) => Some(&spectra[fiber as usize - 1]),
        };
        let mut banks: Vec<Vec<u32>> = Vec::new();
        let mut bank_with = FxHashMap::default();
        for fiber in 1..=self.count() {
            let bank = if is_pinned(fiber) {
                banks.len()
            } else {
                *bank_with.entry(spectrum_of(fiber)).or_insert(banks.len())
            };
            if bank == banks.len() {
                banks.push(Vec::new());
            }
            banks[bank].push(fiber);
        }
        banks
    }

    /// How many fibers carry `wavelength`.
    pub fn carrying(&self, wavelength: u32) -> u32 {
        match self {
            Self::Whole(count) => *count,
            Self::Listed(spectra) => spectra
                .iter()
                .filter(|spectrum| spectrum.contains(wavelength))
                .count() as u32,
        }
    }

    /// The channels of all fibers together among the first `wavelengths`.
    pub fn channels(&self, wavelengths: u32) -> u64 {
        match self {
            Self::Whole(count) => u64::from(*count) * u64::from(wavelengths),
            Self::Listed(spectra) => {
                let bands = spectra.iter().flat_map(Spectrum::bands);
                bands
                    .map(|band| band.positions(wavelengths as usize).len() as u64)
                    .sum()
            }
        }
    }

    /// Adds fibers that carry the whole spectrum.
    pub fn add(&mut self, more: u32, wavelengths: u32) {
        match self {
            Self::Whole(count) => *count += more,
            Self::Listed(spectra) => {
                let whole = Spectrum(vec![Band {
                    first: 1,
                    last: wavelengths,
                }]);
                spectra.resize(spectra.len() + more as usize, whole);
            }
        }
    }
}
