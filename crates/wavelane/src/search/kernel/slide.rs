//! Sliding sums: what a block costs at each wavelength where it can start.
//!
//! A row plus itself, shifted by n, turns sums of n slots into sums of 2n. So the binary digits of a
//! width take one vector pass each. Sums saturate, so a block is forbidden if one of its
//! slots is.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u16x16};
use fearless_simd_macros::simd;

use super::{CLOSED, FORBIDDEN, LANES, Lanes, OPEN};

/// Room to work in. Both lists are two rows long, and the second stays forbidden: no block reaches
/// past the spectrum.
#[derive(Clone)]
pub(crate) struct Slider {
    pub(super) level: Level,
    slots: Vec<u16>,
    sums: Vec<u16>,
}

impl Slider {
    pub fn new(row_length: usize) -> Self {
        let padded = vec![FORBIDDEN; 2 * row_length * LANES];
        Self {
            level: Level::new(),
            slots: padded.clone(),
            sums: padded,
        }
    }

    /// Adds up some `rows` of a table of slots, and writes what the `blocks` of `width` cost that
    /// start at each. Returns the least of those costs.
    pub fn slide(
        &mut self,
        table: &[Lanes],
        rows: &[usize],
        width: u16,
        blocks: &mut [Lanes],
    ) -> u16 {
        if usize::from(width) > blocks.len() * LANES {
            blocks.fill(CLOSED);
            return FORBIDDEN;
        }
        dispatch!(self.level, simd => slide(simd, self, table, rows, width, blocks))
    }
}

#[simd]
fn slide<S: Simd>(
    simd: S,
    slider: &mut Slider,
    table: &[Lanes],
    rows: &[usize],
    width: u16,
    blocks: &mut [Lanes],
) -> u16 {
    let Slider { slots, sums, .. } = slider;
    let row_length = blocks.len();
    let starts = (0..row_length).map(|index| index * LANES);
    let load = |list: &[u16], at: usize| u16x16::from_slice(simd, &list[at..at + LANES]);
    for (index, at) in starts.clone().enumerate() {
        let mut sum = OPEN.load(simd);
        for &row in rows {
            sum = sum.saturating_add(table[row * row_length + index].load(simd));
        }
        sum.store_slice(&mut slots[at..at + LANES]);
        sum.store_slice(&mut sums[at..at + LANES]);
    }
    // The slots that each sum holds so far.
    let mut summed = 1;
    for digit in (0..width.ilog2()).rev() {
        let takes_one_more = width >> digit & 1 == 1;
        for at in starts.clone() {
            let mut sum = load(sums, at).saturating_add(load(sums, at + summed));
            if takes_one_more {
                sum = sum.saturating_add(load(slots, at + 2 * summed));
            }
            sum.store_slice(&mut sums[at..at + LANES]);
        }
        summed = usize::from(width >> digit);
    }
    let mut least = CLOSED.load(simd);
    for (at, lanes) in starts.zip(blocks) {
        let sum = load(sums, at);
        lanes.store(sum);
        least = least.min(sum);
    }
    least.reduce_min()
}
