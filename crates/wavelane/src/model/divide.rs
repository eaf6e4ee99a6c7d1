//! Dividing out a factor that all widths share.
//!
//! Take the spectrum in groups of that many wavelengths, and let every band and every pinned block
//! start at a group. Lowering each block of a plan to the start of its group then keeps the blocks of
//! a fiber apart and within their bands, and adds no converter and no move. So the instance that
//! counts in groups has the same optimum. If all widths were equal, it has a fixed grid.

use std::borrow::Cow;

use super::{Fibers, Instance, Objective, Pin, Rules, SharedRules, Spectrum};

impl Instance {
    /// The largest factor that can be divided out under an objective; 1 if there is none.
    pub(crate) fn common_factor(&self, objective: Objective) -> u32 {
        let mut factor = 0;
        for width in self.widths() {
            factor = gcd(factor, width);
            if factor == 1 {
                return 1;
            }
        }
        let factor = self.starts().fold(factor, |own, first| gcd(own, first - 1));
        if self.is_divisible(factor, objective) {
            factor
        } else {
            1
        }
    }

    /// Whether the instance in groups of `factor` wavelengths has the same optimum.
    pub(crate) fn is_divisible(&self, factor: u32, objective: Objective) -> bool {
        if !(2..=self.wavelengths).contains(&factor) {
            return false;
        }
        // A path that is lowered onto its old wavelength would have changed its fibers alone.
        let may_change_fibers_alone = objective == Objective::Retuning
            && self.widths().any(|width| width > factor)
            && self.pins().any(|pin| pin.fibers.is_some())
            && self.links.iter().any(|link| link.fibers.count() > 1);
        let keeps_a_group = |range: &Spectrum| !range.divided(factor).bands().is_empty();
        self.widths().all(|width| width % factor == 0)
            && self.starts().all(|first| (first - 1) % factor == 0)
            && self.tuning_ranges().all(keeps_a_group)
            && !may_change_fibers_alone
    }

    /// The first wavelength of each pinned block, and of each band of a fiber or a tuning range.
    fn starts(&self) -> impl Iterator<Item = u32> {
        let of_fibers = self.links.iter().flat_map(|link| match &link.fibers {
            Fibers::Whole(_) => &[][..],
            Fibers::Listed(spectra) => spectra,
        });
        let bands = of_fibers
            .chain(self.tuning_ranges())
            .flat_map(Spectrum::bands);
        // A lightpath that an old retuning has moved has both a kept and a fixed pin.
        let fixed = self
            .lightpaths
            .iter()
            .filter_map(|own| own.fixed.as_deref());
        let pinned = self.pins().chain(fixed).flat_map(|pin| &pin.wavelengths);
        bands.map(|band| band.first).chain(pinned.copied())
    }

    fn tuning_ranges(&self) -> impl Iterator<Item = &Spectrum> {
        self.all_rules().filter_map(|rules| rules.tunable.as_ref())
    }

    /// The instance in groups of `factor` wavelengths. That must be 1, or it must be divisible by it.
    pub(crate) fn divided(&self, factor: u32) -> Cow<'_, Self> {
        if factor == 1 {
            return Cow::Borrowed(self);
        }
        let mut divided = Self {
            wavelengths: self.wavelengths / factor,
            grid: None,
            lightpaths: self.lightpaths.clone(),
            demands: self.demands.clone(),
            keeps: self.keeps,
            ..self.without_traffic()
        };
        for link in &mut divided.links {
            if let Fibers::Listed(spectra) = &mut link.fibers {
                *spectra = spectra.iter().map(|own| own.divided(factor)).collect();
            }
        }
        for path in &mut divided.lightpaths {
            path.width /= factor;
            divide_rules(&mut path.rules, factor);
            let kept = path.kept.iter_mut().flatten();
            for pin in kept.chain(path.fixed.as_deref_mut()) {
                divide_pin(pin, factor);
            }
        }
        for demand in &mut divided.demands {
            demand.width /= factor;
            divide_rules(&mut demand.rules, factor);
            for pin in demand.kept.iter_mut().flatten() {
                divide_pin(pin, factor);
            }
        }
        Cow::Owned(divided)
    }
}

fn divide_pin(pin: &mut Pin, factor: u32) {
    pin.width /= factor;
    for wavelength in &mut pin.wavelengths {
        *wavelength = (*wavelength - 1) / factor + 1;
    }
}

fn divide_rules(rules: &mut SharedRules, factor: u32) {
    if rules.tunable.is_none() && rules.rate.is_none() {
        return;
    }
    let mut divided = Rules::clone(rules);
    divided.tunable = divided.tunable.map(|range| range.divided(factor));
    if let Some(rate) = &mut divided.rate {
        for fitting in rate.fittings.iter_mut().chain(&mut rate.of_backup) {
            fitting.width /= factor;
        }
    }
    *rules = SharedRules::new(divided);
}

pub(super) fn gcd<N>(one: N, other: N) -> N
where
    N: Copy + Default + PartialEq + std::ops::Rem<Output = N>,
{
    if other == N::default() {
        one
    } else {
        gcd(other, one % other)
    }
}
