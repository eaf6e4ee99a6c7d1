//! The room that is left on each slot, with one bit for each slot that has any. So the wavelengths
//! that are free along a route take a few words for each hop.

use crate::model::ArcId;
use crate::problem::{Assignment, Banks, Block, Problem, Supply};

const BITS: usize = u64::BITS as usize;

#[derive(Clone)]
pub(super) struct Room<'a> {
    banks: &'a Banks,
    /// Two tables with a row for each bank: the free fibers of so many slots, and so many words of
    /// bits.
    wavelengths: usize,
    left: Vec<u16>,
    words: usize,
    is_free: Vec<u64>,
    /// The wavelengths that the last look found.
    common: Vec<u64>,
}

impl<'a> Room<'a> {
    /// What is left of `supply` beside a plan.
    pub fn new(problem: &'a Problem, supply: &Supply, plan: &Assignment) -> Self {
        let (instance, banks) = (problem.instance, &problem.banks);
        let wavelengths = supply.wavelengths();
        let words = wavelengths.div_ceil(BITS);
        let mut room = Self {
            banks,
            wavelengths,
            left: vec![0; banks.rows(instance) * wavelengths],
            words,
            is_free: Vec::with_capacity(banks.rows(instance) * words),
            common: vec![0; words],
        };
        for arc in instance.arcs() {
            for bank in banks.of(arc) {
                room.left[banks.row(arc, bank) * wavelengths..][..wavelengths]
                    .copy_from_slice(&banks.supply(instance, supply, arc, bank));
            }
        }
        for (path, placement) in plan.paths().enumerate() {
            for block in placement.blocks(instance, problem.width(path)) {
                let row = banks.row(block.arc, block.bank);
                for at in block.wavelengths() {
                    room.left[row * wavelengths + at] -= 1;
                }
            }
        }
        for row in room.left.chunks(wavelengths.max(1)) {
            for slots in row.chunks(BITS) {
                let from_the_top = slots.iter().rev();
                let word = from_the_top.fold(0, |word, &fibers| word << 1 | u64::from(fibers > 0));
                room.is_free.push(word);
            }
        }
        room
    }

    #[inline]
    pub fn take(&mut self, block: Block) {
        let row = self.banks.row(block.arc, block.bank);
        for at in block.wavelengths() {
            let fibers = &mut self.left[row * self.wavelengths + at];
            *fibers -= 1;
            if *fibers == 0 {
                self.is_free[row * self.words + at / BITS] &= !(1 << (at % BITS));
            }
        }
    }

    #[inline]
    pub fn give_back(&mut self, block: Block) {
        let row = self.banks.row(block.arc, block.bank);
        for at in block.wavelengths() {
            self.left[row * self.wavelengths + at] += 1;
            self.is_free[row * self.words + at / BITS] |= 1 << (at % BITS);
        }
    }

    /// The fewest free fibers on any slot of a block.
    pub fn at(&self, block: Block) -> u16 {
        let row = self.banks.row(block.arc, block.bank);
        let slots = &self.left[row * self.wavelengths..][block.wavelengths()];
        slots.iter().copied().min().unwrap_or(0)
    }

    fn bits(&self, arc: ArcId, bank: u16) -> &[u64] {
        &self.is_free[self.banks.row(arc, bank) * self.words..][..self.words]
    }

    /// Finds where a block of `width` can start on all of `arcs`, for [`Room::found`].
    pub fn look_along(&mut self, arcs: &[ArcId], width: u16) {
        let mut common = std::mem::take(&mut self.common);
        common.fill(u64::MAX);
        let is_split = |arc: &&ArcId| self.banks.of(**arc).len() > 1;
        for &arc in arcs.iter().filter(|arc| !is_split(arc)) {
            keep_common(&mut common, self.bits(arc, 0));
        }
        keep_starts(&mut common, width);
        for &arc in arcs.iter().filter(is_split) {
            keep_common(&mut common, &self.starts_in_any_bank(arc, width));
        }
        self.common = common;
    }

    fn starts_in_any_bank(&self, arc: ArcId, width: u16) -> Vec<u64> {
        let mut in_any = vec![0; self.words];
        for bank in self.banks.of(arc) {
            let mut starts = self.bits(arc, bank).to_vec();
            keep_starts(&mut starts, width);
            for (any, own) in in_any.iter_mut().zip(starts) {
                *any |= own;
            }
        }
        in_any
    }

    /// From the lowest up.
    pub fn found(&self) -> impl Iterator<Item = u16> {
        self.common.iter().enumerate().flat_map(|(at, &word)| {
            // Each step clears the lowest bit.
            let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
            let rests = rests.take_while(|&rest| rest != 0);
            rests.map(move |rest| (at * BITS) as u16 + rest.trailing_zeros() as u16)
        })
    }
}

fn keep_common(bits: &mut [u64], other: &[u64]) {
    for (word, other) in bits.iter_mut().zip(other) {
        *word &= other;
    }
}

/// Keeps the bits that are the first of `width` in a row.
fn keep_starts(bits: &mut [u64], width: u16) {
    let mut in_a_row = 1;
    while in_a_row < usize::from(width) {
        let shift = in_a_row.min(usize::from(width) - in_a_row).min(BITS - 1);
        for at in 0..bits.len() {
            let next = bits.get(at + 1).copied().unwrap_or(0);
            bits[at] &= bits[at] >> shift | next << (BITS - shift);
        }
        in_a_row += shift;
    }
}
