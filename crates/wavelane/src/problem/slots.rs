//! Which slots a path occupies. A *slot* is one wavelength on one arc.
//!
//! Everything in the solver that takes, frees or counts slots goes through [`Block`]. `verify`
//! works it out on its own.

use std::ops::Range;

use crate::model::{ArcId, Band, Hop, Instance, Pin};

/// What a path occupies on one arc: adjacent slots, which on a fixed grid are one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Block {
    pub arc: ArcId,
    /// The lowest, from 0.
    pub wavelength: u16,
    pub width: u16,
    /// Which of the arc's [banks](super::Banks) it lies in. Tables of whole arcs pay no heed to it.
    pub bank: u16,
}

impl Block {
    /// A block in the first bank, which as a rule is the only one.
    #[inline]
    pub fn new(arc: ArcId, wavelength: u16, width: u16) -> Self {
        Self {
            arc,
            wavelength,
            width,
            bank: 0,
        }
    }

    #[inline]
    pub fn slot(arc: ArcId, wavelength: u16) -> Self {
        Self::new(arc, wavelength, 1)
    }

    #[inline]
    pub fn in_bank(self, bank: u16) -> Self {
        Self { bank, ..self }
    }

    /// The blocks of a plan's entry, whose wavelengths count from 1.
    pub fn numbered(
        instance: &Instance,
        route: &[Hop],
        wavelengths: &[u32],
        width: u32,
    ) -> impl Iterator<Item = Self> {
        let hops = instance.route_arcs(route).zip(wavelengths);
        hops.map(move |(arc, &first)| Self::new(arc, (first - 1) as u16, width as u16))
    }

    pub fn of_pin(instance: &Instance, pin: &Pin) -> impl Iterator<Item = Self> {
        Self::numbered(instance, &pin.route, &pin.wavelengths, pin.width)
    }

    /// The wavelengths that it covers.
    #[inline]
    pub fn wavelengths(self) -> Range<usize> {
        let first = usize::from(self.wavelength);
        first..first + usize::from(self.width)
    }

    /// The same as the model counts them, from 1.
    pub fn band(self) -> Band {
        Band::of_block(u32::from(self.wavelength) + 1, self.width.into())
    }

    /// Each of its slots, as a block of its own.
    pub fn each_slot(self) -> impl Iterator<Item = Self> {
        let wavelengths = self.wavelengths();
        wavelengths.map(move |at| Self::slot(self.arc, at as u16).in_bank(self.bank))
    }

    /// Its slots, as positions in a table that has a row of `row_length` entries for each arc.
    #[inline]
    fn slots(self, row_length: usize) -> Range<usize> {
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
