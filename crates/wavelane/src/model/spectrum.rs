//! Which wavelengths the fibers of a link carry.

/// The wavelengths of one fiber: sorted, disjoint, inclusive ranges, numbered from 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spectrum(Vec<(u32, u32)>);

impl Spectrum {
    /// Reads a list such as "1-16,25-40", or says what is wrong with it.
    pub fn parse(text: &str, wavelengths: u32) -> Result<Self, String> {
        let mut ranges = Vec::new();
        for part in text.split([',', ';']).filter(|_| !text.trim().is_empty()) {
            let (first, last) = part.split_once(['-', '–']).unwrap_or((part, part));
            let (Ok(first), Ok(last)) = (first.trim().parse::<u32>(), last.trim().parse::<u32>()) else {
                return Err("is not a list of wavelengths and ranges".into());
            };
            if first > last {
                return Err(format!("has the range {first}-{last}, which runs backwards"));
            }
            if first == 0 || last > wavelengths {
                return Err(format!("reaches outside the spectrum 1-{wavelengths}"));
            }
            ranges.push((first, last));
        }
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1 + 1;
            kept.1 = if touches { kept.1.max(next.1) } else { kept.1 };
            touches
        });
        Ok(Self(ranges))
    }

    pub fn ranges(&self) -> &[(u32, u32)] {
        &self.0
    }

    pub fn contains(&self, wavelength: u32) -> bool {
        let at = self.0.partition_point(|range| range.1 < wavelength);
        self.0.get(at).is_some_and(|range| range.0 <= wavelength)
    }
}

impl std::fmt::Display for Spectrum {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let range =
            |&(first, last): &(u32, u32)| if first == last { first.to_string() } else { format!("{first}-{last}") };
        f.write_str(&self.0.iter().map(range).collect::<Vec<_>>().join(","))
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

    /// Whether fiber number `fiber` exists and carries `wavelength`; both count from 1.
    pub fn carries(&self, fiber: u32, wavelength: u32) -> bool {
        (1..=self.count()).contains(&fiber)
            && match self {
                Self::Whole(_) => true,
                Self::Listed(spectra) => spectra[fiber as usize - 1].contains(wavelength),
            }
    }

    /// How many fibers carry `wavelength`.
    pub fn carrying(&self, wavelength: u32) -> u32 {
        match self {
            Self::Whole(count) => *count,
            Self::Listed(spectra) => spectra.iter().filter(|spectrum| spectrum.contains(wavelength)).count() as u32,
        }
    }

    /// The channels of all fibers together among the first `wavelengths`.
    pub fn channels(&self, wavelengths: u32) -> u64 {
        match self {
            Self::Whole(count) => u64::from(*count) * u64::from(wavelengths),
            Self::Listed(spectra) => (spectra.iter().flat_map(Spectrum::ranges))
                .map(|&(first, last)| u64::from((last.min(wavelengths) + 1).saturating_sub(first)))
                .sum(),
        }
    }

    /// Adds fibers that carry the whole spectrum.
    pub fn add(&mut self, more: u32, wavelengths: u32) {
        match self {
            Self::Whole(count) => *count += more,
            Self::Listed(spectra) => spectra.extend((0..more).map(|_| Spectrum(vec![(1, wavelengths)]))),
        }
    }
}
