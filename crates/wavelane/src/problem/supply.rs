//! The fibers that are free on each slot.

use rustc_hash::FxHashMap;

use super::{Block, SlotTable};
use crate::model::{ArcId, Fibers, Instance, Pin};

#[derive(Clone)]
pub(crate) struct Supply {
    free: SlotTable<u16>,
    /// For some arcs, a wavelength below which none is free.
    full_below: FxHashMap<ArcId, usize>,
}

/// Wavelengths that have the same supply on every arc, and so are interchangeable.
pub(crate) type Class = Vec<usize>;

impl Supply {
    /// What `pins` leave of the first `wavelengths`.
    pub(super) fn new<'a>(
        instance: &Instance,
        wavelengths: usize,
        pins: impl Iterator<Item = &'a Pin>,
    ) -> Self {
        let mut free = SlotTable::new(instance, wavelengths);
        for arc in instance.arcs() {
            count_fibers(instance.arc_fibers(arc), free.row_mut(arc));
        }
        let mut supply = Self::of(free);
        for pin in pins {
            for slot in Block::of_pin(instance, pin).flat_map(Block::each_slot) {
                if usize::from(slot.wavelength) < wavelengths {
                    supply.take(slot);
                }
            }
        }
        supply
    }

    fn of(free: SlotTable<u16>) -> Self {
        Self {
            free,
            full_below: FxHashMap::default(),
        }
    }

    pub fn wavelengths(&self) -> usize {
        self.free.wavelengths()
    }

    /// The free fibers of `arc` on each wavelength.
    pub fn on(&self, arc: ArcId) -> &[u16] {
        self.free.row(arc)
    }

    /// The free channels of `arc` in all.
    pub fn capacity(&self, arc: ArcId) -> u64 {
        self.on(arc).iter().map(|&fibers| u64::from(fibers)).sum()
    }

    pub fn take(&mut self, block: Block) {
        for fibers in self.free.at_mut(block) {
            *fibers -= 1;
        }
    }

    /// The fewest free fibers on any slot of `block`; 0 if it reaches past the spectrum.
    pub fn at(&self, block: Block) -> u16 {
        let slots = self.on(block.arc).get(block.wavelengths());
        slots.into_iter().flatten().copied().min().unwrap_or(0)
    }

    /// Takes the lowest wavelength that `arc` has free.
    pub fn take_lowest(&mut self, arc: ArcId) -> Option<u16> {
        let start = self.full_below.get(&arc).copied().unwrap_or(0);
        let wavelength = start
            + self.on(arc)[start..]
                .iter()
                .position(|&fibers| fibers > 0)?;
        self.full_below.insert(arc, wavelength);
        self.take(Block::slot(arc, wavelength as u16));
        Some(wavelength as u16)
    }

    /// What is left after `blocks`, which may be too many for a slot.
    pub fn less(&self, blocks: impl Iterator<Item = Block>) -> Self {
        let mut free = self.free.clone();
        for block in blocks {
            for fibers in free.at_mut(block) {
                *fibers = fibers.saturating_sub(1);
            }
        }
        Self::of(free)
    }

    /// Whether all wavelengths are interchangeable.
    pub fn is_uniform(&self) -> bool {
        self.free
            .rows()
            .all(|row| row.iter().all(|&fibers| fibers == row[0]))
    }

    /// The wavelengths, grouped by their supply on `arcs`.
    pub fn classes(&self, arcs: &[ArcId]) -> Vec<Class> {
        let mut classes: Vec<Class> = Vec::new();
        let mut class_with_supply = FxHashMap::default();
        for wavelength in 0..self.wavelengths() {
            let column: Vec<u16> = arcs.iter().map(|&arc| self.on(arc)[wavelength]).collect();
            let class = *class_with_supply.entry(column).or_insert(classes.len());
            if class == classes.len() {
                classes.push(Class::new());
            }
            classes[class].push(wavelength);
        }
        classes
    }
}

/// Fills a row of zeros with the number of `fibers` that carry each wavelength.
fn count_fibers(fibers: &Fibers, row: &mut [u16]) {
    let spectra = match fibers {
        Fibers::Whole(count) => return row.fill(*count as u16),
        Fibers::Listed(spectra) => spectra,
    };
    for band in spectra.iter().flat_map(|spectrum| spectrum.bands()) {
        for wavelength in band.positions(row.len()) {
            row[wavelength] += 1;
        }
    }
}
