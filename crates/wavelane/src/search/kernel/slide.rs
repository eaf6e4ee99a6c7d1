//! Sliding sums: what a block costs at each wavelength where it can start.
//!
//! A row plus itself, shifted by n, turns sums of n slots into sums of 2n. So the binary digits of a
//! width take one vector pass each. Sums saturate, so a block is forbidden if one of its
//! slots is.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u16x16};
use fearless_simd_macros::simd;

use super::{CLOSED, FORBIDDEN, LANES, Lanes};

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

    /// From the `costs` of slots, writes those of the `blocks` of `width` that start at each.
    pub fn slide(&mut self, costs: &[Lanes], width: u16, blocks: &mut [Lanes]) {
        if usize::from(width) > costs.len() * LANES {
            return blocks.fill(CLOSED);
        }
        dispatch!(self.level, simd => slide(simd, self, costs, width, blocks));
    }
}

#[simd]
fn slide<S: Simd>(simd: S, slider: &mut Slider, costs: &[Lanes], width: u16, blocks: &mut [Lanes]) {
    let Slider { slots, sums, .. } = slider;
    let starts = (0..costs.len()).map(|index| index * LANES);
    let load = |list: &[u16], at: usize| u16x16::from_slice(simd, &list[at..at + LANES]);
    for (at, lanes) in starts.clone().zip(costs) {
        slots[at..at + LANES].copy_from_slice(&lanes.0);
        sums[at..at + LANES].copy_from_slice(&lanes.0);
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
    for (at, lanes) in starts.zip(blocks) {
        lanes.store(load(sums, at));
    }
}
