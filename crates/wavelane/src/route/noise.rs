//! Small random costs for links, so that repeated searches find different routes.

use fastrand::Rng;

/// A random number for each index, without a table: the top bits of the index times an odd random
/// factor (Dietzfelbinger's multiply-shift hashing).
#[derive(Clone, Copy)]
pub(crate) struct Noise {
    factor: u64,
    bits: u32,
}

impl Noise {
    /// Numbers of so many bits.
    pub fn new(rng: &mut Rng, bits: u32) -> Self {
        Self {
            factor: rng.u64(..) | 1,
            bits,
        }
    }

    pub fn at(self, index: usize) -> u64 {
        (index as u64 + 1).wrapping_mul(self.factor) >> (u64::BITS - self.bits)
    }
}
