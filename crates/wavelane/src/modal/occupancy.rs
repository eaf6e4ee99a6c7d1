//! Which slots are free, as one bit for each, so that whole spectra are compared a word at a time.

use crate::model::ArcId;
use crate::problem::{Banks, Problem};

const BITS: usize = u64::BITS as usize;

/// A bit for each wavelength, from 0.
pub(super) type Mask = [u64];

pub(super) fn has(mask: &Mask, wavelength: usize) -> bool {
    mask.get(wavelength / BITS)
        .is_some_and(|word| word >> (wavelength % BITS) & 1 == 1)
}

pub(super) fn set(mask: &mut Mask, wavelength: usize) {
    mask[wavelength / BITS] |= 1 << (wavelength % BITS);
}

pub(super) fn clear(mask: &mut Mask, wavelength: usize) {
    if let Some(word) = mask.get_mut(wavelength / BITS) {
        *word &= !(1 << (wavelength % BITS));
    }
}

pub(super) fn is_empty(mask: &Mask) -> bool {
    mask.iter().all(|&word| word == 0)
}

fn intersect(mask: &mut Mask, other: &Mask) {
    for (word, other) in mask.iter_mut().zip(other) {
        *word &= other;
    }
}

/// The first wavelength of the mask from `first` on.
pub(super) fn next_from(mask: &Mask, first: usize) -> Option<usize> {
    let mut at = first / BITS;
    let mut word = mask.get(at)? & (u64::MAX << (first % BITS));
    while word == 0 {
        at += 1;
        word = *mask.get(at)?;
    }
    Some(at * BITS + word.trailing_zeros() as usize)
}

/// Puts the first and the last wavelength of each run in the mask into `edges`.
pub(super) fn edges_of(mask: &Mask, edges: &mut Vec<usize>) {
    edges.clear();
    for (at, &word) in mask.iter().enumerate() {
        let below = if at == 0 {
            0
        } else {
            mask[at - 1] >> (BITS - 1)
        };
        let above = mask.get(at + 1).map_or(0, |next| next << (BITS - 1));
        let inner = (word << 1 | below) & (word >> 1 | above);
        let mut own = word & !inner;
        while own != 0 {
            edges.push(at * BITS + own.trailing_zeros() as usize);
            own &= own - 1;
        }
    }
}

/// From free slots to the starts of free blocks. The blocks double in each round.
pub(super) fn keep_starts(mask: &mut Mask, width: usize) {
    let mut have = 1;
    while have < width {
        let shift = have.min(width - have).min(BITS - 1);
        let mut above = 0;
        for word in mask.iter_mut().rev() {
            let own = *word;
            *word &= own >> shift | above << (BITS - shift);
            above = own;
        }
        have += shift;
    }
}

/// Which table of an [`Occupancy`] to look at.
#[derive(Clone, Copy)]
pub(super) enum Slots {
    Free,
    /// Those that would be free without the open paths.
    Usable,
}

/// A table has a row for each bank.
pub(super) struct Occupancy<'a> {
    pub banks: &'a Banks,
    pub wavelengths: usize,
    pub words: usize,
    /// The free fibers of each slot.
    fibers: Vec<u16>,
    free: Vec<u64>,
    usable: Vec<u64>,
}

impl<'a> Occupancy<'a> {
    pub fn new(problem: &'a Problem, wavelengths: usize) -> Self {
        let Problem {
            instance, banks, ..
        } = problem;
        let supply = problem.supply(wavelengths);
        let words = wavelengths.div_ceil(BITS);
        let rows = banks.rows(instance);
        let mut fibers = vec![0; rows * wavelengths];
        let mut free = vec![0; rows * words];
        for arc in instance.arcs() {
            for bank in banks.of(arc) {
                let row = banks.row(arc, bank);
                for (wavelength, &own) in banks
                    .supply(instance, &supply, arc, bank)
                    .iter()
                    .enumerate()
                {
                    fibers[row * wavelengths + wavelength] = own;
                    if own > 0 {
                        set(&mut free[row * words..], wavelength);
                    }
                }
            }
        }
        Self {
            banks,
            wavelengths,
            words,
            fibers,
            usable: free.clone(),
            free,
        }
    }

    pub fn mask(&self, slots: Slots, arc: ArcId, bank: u16) -> &Mask {
        let table = match slots {
            Slots::Free => &self.free,
            Slots::Usable => &self.usable,
        };
        &table[self.banks.row(arc, bank) * self.words..][..self.words]
    }

    /// Keeps of `starts` those where some bank of the arc has a block. `scratch` is twice as long.
    pub fn keep_on(
        &self,
        slots: Slots,
        arc: ArcId,
        width: usize,
        starts: &mut Mask,
        scratch: &mut Mask,
    ) {
        let (any, own) = scratch.split_at_mut(self.words);
        any.copy_from_slice(self.mask(slots, arc, 0));
        keep_starts(any, width);
        for bank in self.banks.of(arc).skip(1) {
            own.copy_from_slice(self.mask(slots, arc, bank));
            keep_starts(own, width);
            for (any, own) in any.iter_mut().zip(&*own) {
                *any |= own;
            }
        }
        intersect(starts, any);
    }

    pub fn has_room(&self, arc: ArcId, width: u32) -> bool {
        let mut starts = vec![u64::MAX; self.words];
        let mut scratch = vec![0; 2 * self.words];
        self.keep_on(Slots::Free, arc, width as usize, &mut starts, &mut scratch);
        !is_empty(&starts)
    }

    /// How many slots of a block a bank lacks.
    pub fn lacking(
        &self,
        slots: Slots,
        (arc, bank): (ArcId, u16),
        first: usize,
        width: usize,
    ) -> usize {
        let mask = self.mask(slots, arc, bank);
        let mut present = 0;
        let mut at = first;
        while at < first + width && at < self.wavelengths {
            let count = (first + width - at).min(BITS - at % BITS);
            let word = mask[at / BITS] >> (at % BITS);
            present += (word & (u64::MAX >> (BITS - count))).count_ones() as usize;
            at += count;
        }
        width - present
    }

    /// The first bank of the arc in which a block is free.
    pub fn free_bank(&self, arc: ArcId, first: usize, width: usize) -> Option<u16> {
        let mut banks = self.banks.of(arc);
        banks.find(|&bank| self.lacking(Slots::Free, (arc, bank), first, width) == 0)
    }

    pub fn take(&mut self, (arc, bank): (ArcId, u16), first: usize, width: usize) {
        let row = self.banks.row(arc, bank);
        for wavelength in first..first + width {
            let fibers = &mut self.fibers[row * self.wavelengths + wavelength];
            *fibers -= 1;
            if *fibers == 0 {
                clear(&mut self.free[row * self.words..], wavelength);
            }
        }
    }

    pub fn give_back(&mut self, (arc, bank): (ArcId, u16), first: usize, width: usize) {
        let row = self.banks.row(arc, bank);
        for wavelength in first..first + width {
            self.fibers[row * self.wavelengths + wavelength] += 1;
            set(&mut self.free[row * self.words..], wavelength);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn starts_and_edges_agree_with_looking_at_each_slot() {
        let mut rng = fastrand::Rng::with_seed(1);
        for width in (1..140).step_by(3) {
            let mut free = [u64::MAX; 4];
            for _ in 0..rng.usize(..12) {
                clear(&mut free, rng.usize(..256));
            }
            let mut starts = free;
            keep_starts(&mut starts, width);
            let fits = |first: usize| (first..first + width).all(|slot| has(&free, slot));
            assert!((0..256).all(|first| has(&starts, first) == fits(first)));

            let mut edges = Vec::new();
            edges_of(&starts, &mut edges);
            let is_edge = |&at: &usize| fits(at) && (at == 0 || !fits(at - 1) || !fits(at + 1));
            assert_eq!(edges, Vec::from_iter((0..256).filter(is_edge)));
            assert_eq!(next_from(&starts, 70), (70..256).find(|&at| fits(at)));
        }
    }
}
