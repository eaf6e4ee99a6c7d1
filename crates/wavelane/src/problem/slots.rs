//! Which slots a path occupies. A *slot* is one wavelength on one arc.
//!
//! Everything in the solver that takes, frees or counts slots goes through [`Block`]. `verify`
//! works it out on its own.

use std::ops::Range;

use crate::model::{ArcId, Hop, Instance};

/// What a path occupies on one arc: adjacent slots, which on a fixed grid are one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Block {
    pub arc: ArcId,
    /// Counts from 0.
    pub wavelength: u16,
}

impl Block {
    pub fn new(arc: ArcId, wavelength: u16) -> Self {
        Self { arc, wavelength }
    }

    /// The blocks of a pin or of a plan's entry, whose wavelengths count from 1.
    pub fn numbered(
        instance: &Instance,
        route: &[Hop],
        wavelengths: &[u32],
    ) -> impl Iterator<Item = Self> {
        let hops = instance.route_arcs(route).zip(wavelengths);
        hops.map(|(arc, &wavelength)| Self::new(arc, (wavelength - 1) as u16))
    }

    /// The wavelengths that it covers.
    #[inline]
    pub fn wavelengths(self) -> Range<usize> {
        let first = usize::from(self.wavelength);
        first..first + 1
    }

    /// Its slots, as positions in a table that has a row of `row_length` entries for each arc.
    #[inline]
    pub fn slots(self, row_length: usize) -> Range<usize> {
        let row = self.arc.index() * row_length;
        let Range { start, end } = self.wavelengths();
        row + start..row + end
    }
}

/// A value for each slot.
#[derive(Clone)]
pub(crate) struct SlotTable<T> {
    wavelengths: usize,
    entries: Vec<T>,
}

impl<T: Clone + Default> SlotTable<T> {
    pub fn new(instance: &Instance, wavelengths: usize) -> Self {
        Self {
            wavelengths,
            entries: vec![T::default(); instance.arc_count() * wavelengths],
        }
    }

    pub fn wavelengths(&self) -> usize {
        self.wavelengths
    }

    pub fn row(&self, arc: ArcId) -> &[T] {
        &self.entries[arc.index() * self.wavelengths..][..self.wavelengths]
    }

    pub fn row_mut(&mut self, arc: ArcId) -> &mut [T] {
        &mut self.entries[arc.index() * self.wavelengths..][..self.wavelengths]
    }

    pub fn rows(&self) -> impl Iterator<Item = &[T]> {
        self.entries.chunks(self.wavelengths.max(1))
    }

    /// The values of the slots that `block` occupies.
    pub fn at(&self, block: Block) -> &[T] {
        &self.entries[block.slots(self.wavelengths)]
    }

    pub fn at_mut(&mut self, block: Block) -> &mut [T] {
        &mut self.entries[block.slots(self.wavelengths)]
    }
}
