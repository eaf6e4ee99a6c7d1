//! The placement kernel: a shortest path over (hop, wavelength), all wavelengths at once.
//!
//! Costs are 16-bit and saturate at [`FORBIDDEN`], so sixteen wavelengths fill one AVX2 register. The instructions
//! are chosen at run time; the scalar version is the reference that tests hold the vector version to.

use fastrand::Rng;

/// The cost of what may not be done.
pub(crate) const FORBIDDEN: u16 = u16::MAX;
pub(crate) const LANES: usize = 16;

/// The costs of sixteen wavelengths.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(32))]
pub(crate) struct Block(pub [u16; LANES]);

pub(crate) const CLOSED: Block = Block([FORBIDDEN; LANES]);
pub(crate) const OPEN: Block = Block([0; LANES]);

pub(crate) fn lane(row: &[Block], index: usize) -> u16 {
    row[index / LANES].0[index % LANES]
}

/// A lane of `row` that holds `value`: the first, or with `rng` a random one.
#[inline(always)]
pub(crate) fn lane_with(row: &[Block], value: u16, rng: Option<&mut Rng>) -> usize {
    let mask = |block: &Block| block.0.iter().rev().fold(0_u16, |mask, &cost| mask << 1 | u16::from(cost == value));
    let mut skip = rng.map_or(0, |rng| rng.u32(..row.iter().map(|block| mask(block).count_ones()).sum::<u32>()));
    for (index, mut mask) in row.iter().map(mask).enumerate() {
        if skip < mask.count_ones() {
            (0..skip).for_each(|_| mask &= mask - 1);
            return index * LANES + mask.trailing_zeros() as usize;
        }
        skip -= mask.count_ones();
    }
    unreachable!("the row holds the value")
}

/// The two operations on rows that all placement is made of.
pub(crate) trait Instructions: Copy {
    /// `row = cost + min(before, ceiling)`. Returns the least entry of `row`.
    fn advance(self, row: &mut [Block], before: &[Block], cost: &[Block], ceiling: u16) -> u16;

    /// `row = min(row, before + cost + fare)`. Returns the least entry that this lowered.
    fn relax(self, row: &mut [Block], before: &[Block], cost: &[Block], fare: u16) -> u16;
}

#[derive(Clone, Copy)]
pub(crate) struct Scalar;

impl Instructions for Scalar {
    fn advance(self, row: &mut [Block], before: &[Block], cost: &[Block], ceiling: u16) -> u16 {
        let mut least = FORBIDDEN;
        for ((row, before), cost) in row.iter_mut().zip(before).zip(cost) {
            for ((entry, &before), &cost) in row.0.iter_mut().zip(&before.0).zip(&cost.0) {
                *entry = cost.saturating_add(before.min(ceiling));
                least = least.min(*entry);
            }
        }
        least
    }

    fn relax(self, row: &mut [Block], before: &[Block], cost: &[Block], fare: u16) -> u16 {
        let mut least = FORBIDDEN;
        for ((row, before), cost) in row.iter_mut().zip(before).zip(cost) {
            for ((entry, &before), &cost) in row.0.iter_mut().zip(&before.0).zip(&cost.0) {
                let offer = before.saturating_add(cost).saturating_add(fare);
                least = least.min(if offer < *entry { offer } else { FORBIDDEN });
                *entry = offer.min(*entry);
            }
        }
        least
    }
}

#[cfg(target_arch = "x86_64")]
mod avx2 {
    use super::{Block, Instructions};
    use std::arch::x86_64::*;

    /// Exists only where the processor has AVX2.
    #[derive(Clone, Copy)]
    pub(crate) struct Avx2(());

    impl Avx2 {
        pub fn detect() -> Option<Self> {
            (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("popcnt")).then_some(Self(()))
        }

        pub fn run<J: super::Job>(self, job: J) -> J::Output {
            #[target_feature(enable = "avx2,popcnt")]
            fn compiled<J: super::Job>(proof: Avx2, job: J) -> J::Output {
                job.run(proof)
            }
            // SAFETY: `self` proves that the instructions exist.
            unsafe { compiled(self, job) }
        }
    }

    #[inline(always)]
    unsafe fn load(block: &Block) -> __m256i {
        unsafe { _mm256_load_si256(std::ptr::from_ref(block).cast()) }
    }

    #[inline(always)]
    unsafe fn least_lane(lanes: __m256i) -> u16 {
        unsafe {
            let halves = _mm_min_epu16(_mm256_castsi256_si128(lanes), _mm256_extracti128_si256::<1>(lanes));
            _mm_cvtsi128_si32(_mm_minpos_epu16(halves)) as u16
        }
    }

    // SAFETY, for both: `self` proves that the instructions exist, and a block is 32 aligned bytes.
    impl Instructions for Avx2 {
        #[inline(always)]
        fn advance(self, row: &mut [Block], before: &[Block], cost: &[Block], ceiling: u16) -> u16 {
            unsafe {
                let (ceiling, mut least) = (_mm256_set1_epi16(ceiling as i16), _mm256_set1_epi16(-1));
                for ((row, before), cost) in row.iter_mut().zip(before).zip(cost) {
                    let entry = _mm256_adds_epu16(load(cost), _mm256_min_epu16(load(before), ceiling));
                    _mm256_store_si256(std::ptr::from_mut(row).cast(), entry);
                    least = _mm256_min_epu16(least, entry);
                }
                least_lane(least)
            }
        }

        #[inline(always)]
        fn relax(self, row: &mut [Block], before: &[Block], cost: &[Block], fare: u16) -> u16 {
            unsafe {
                let (fare, mut least) = (_mm256_set1_epi16(fare as i16), _mm256_set1_epi16(-1));
                for ((row, before), cost) in row.iter_mut().zip(before).zip(cost) {
                    let old = load(row);
                    let entry =
                        _mm256_min_epu16(old, _mm256_adds_epu16(_mm256_adds_epu16(load(before), load(cost)), fare));
                    _mm256_store_si256(std::ptr::from_mut(row).cast(), entry);
                    least = _mm256_min_epu16(least, _mm256_or_si256(entry, _mm256_cmpeq_epi16(entry, old)));
                }
                least_lane(least)
            }
        }
    }
}

/// Work that is compiled once for each instruction set. `run` must be `#[inline(always)]`.
pub(crate) trait Job {
    type Output;
    fn run(self, instructions: impl Instructions) -> Self::Output;
}

/// The instruction set in use.
#[derive(Clone, Copy)]
pub(crate) enum Processor {
    Scalar,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
}

impl Processor {
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(proof) = avx2::Avx2::detect() {
            return Self::Avx2(proof);
        }
        Self::Scalar
    }

    pub fn name(self) -> &'static str {
        if matches!(self, Self::Scalar) { "scalar" } else { "AVX2" }
    }

    #[inline]
    pub fn run<J: Job>(self, job: J) -> J::Output {
        match self {
            Self::Scalar => job.run(Scalar),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(proof) => proof.run(job),
        }
    }
}

/// One hop of the route being placed.
#[derive(Clone, Copy)]
pub(crate) struct Leg {
    /// Where the costs of its arc begin in the table, in blocks.
    pub start: u32,
    /// The price of a converter just before it.
    pub toll: u16,
    /// The least cost up to and including it, once swept.
    pub least: u16,
}

/// The placement of one route: its legs, and for each the least cost of arriving on each wavelength.
#[derive(Clone)]
pub(crate) struct Sweep {
    pub legs: Vec<Leg>,
    /// One row of zeros, then one row per leg.
    rows: Vec<Block>,
    width: usize,
    processor: Processor,
}

struct Forward<'a>(&'a mut Sweep, &'a [Block], u16);

impl Job for Forward<'_> {
    type Output = u16;

    #[inline(always)]
    fn run(self, instructions: impl Instructions) -> u16 {
        let Self(sweep, table, most) = self;
        let (mut before, mut rest) = sweep.rows.split_at_mut(sweep.width);
        let mut least = 0_u16;
        for leg in &mut sweep.legs {
            let row;
            (row, rest) = rest.split_at_mut(sweep.width);
            least = instructions.advance(
                row,
                before,
                &table[leg.start as usize..][..sweep.width],
                least.saturating_add(leg.toll),
            );
            if least > most {
                return FORBIDDEN;
            }
            (leg.least, before) = (least, row);
        }
        least
    }
}

struct Backward<'a>(&'a Sweep, Option<&'a mut Rng>, &'a mut Vec<u16>);

impl Job for Backward<'_> {
    type Output = ();

    #[inline(always)]
    fn run(self, _: impl Instructions) {
        let Self(sweep, mut rng, wavelengths) = self;
        wavelengths.resize(sweep.legs.len(), 0);
        let mut next: Option<(usize, u16)> = None;
        for (at, leg) in sweep.legs.iter().enumerate().rev() {
            let row = &sweep.rows[(at + 1) * sweep.width..][..sweep.width];
            let wavelength = match next {
                Some((same, toll)) if lane(row, same) <= leg.least.saturating_add(toll) => same,
                _ => lane_with(row, leg.least, rng.as_deref_mut()),
            };
            wavelengths[at] = wavelength as u16;
            next = Some((wavelength, leg.toll));
        }
    }
}

impl Sweep {
    /// For a table with `width` blocks per arc.
    pub fn new(width: usize, processor: Processor) -> Self {
        Self { legs: Vec::new(), rows: vec![OPEN; width], width, processor }
    }

    /// The least cost of placing the legs; [`FORBIDDEN`] if it is above `most`.
    pub fn run(&mut self, table: &[Block], most: u16) -> u16 {
        let needed = (self.legs.len() + 1) * self.width;
        if self.rows.len() < needed {
            self.rows.resize(needed, CLOSED);
        }
        self.processor.run(Forward(self, table, most))
    }

    /// The wavelengths that reach the least cost of the last run. Ties go to the lowest, or with `rng` to any.
    pub fn trace(&self, rng: Option<&mut Rng>, wavelengths: &mut Vec<u16>) {
        self.processor.run(Backward(self, rng, wavelengths));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::collection::vec;
    use proptest::prelude::{Just, Strategy, any, prop_oneof, proptest};
    use proptest::test_runner::{Config, RngSeed};

    fn seeded() -> Config {
        Config { cases: 1_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
    }

    fn blocks(count: usize) -> impl Strategy<Value = Vec<Block>> {
        let cost = prop_oneof![Just(0), 0..50_u16, any::<u16>(), Just(FORBIDDEN)];
        vec(proptest::array::uniform(cost).prop_map(Block), count)
    }

    #[test]
    fn vector_sweep_equals_scalar_sweep_and_its_trace_costs_what_it_says() {
        let toll = || prop_oneof![Just(0), 0..40_u16, Just(FORBIDDEN)];
        let routes = (1..9_usize).prop_flat_map(|width| vec((toll(), blocks(width)), 1..12));
        proptest!(seeded(), |(route in routes, seed in any::<u64>())| {
            let (width, hops, mut rng) = (route[0].1.len(), route.len(), Rng::with_seed(seed));
            let table: Vec<Block> = route.iter().flat_map(|hop| hop.1.clone()).collect();
            let legs: Vec<_> =
                (0..hops).map(|hop| Leg { start: (hop * width) as u32, toll: route[hop].0, least: 0 }).collect();
            let [scalar, vector] = [Processor::Scalar, Processor::detect()].map(|processor| {
                let mut sweep = Sweep { legs: legs.clone(), ..Sweep::new(width, processor) };
                (sweep.run(&table, FORBIDDEN), sweep)
            });
            assert_eq!((scalar.0, &scalar.1.rows), (vector.0, &vector.1.rows));
            if vector.0 < FORBIDDEN {
                let mut chosen = Vec::new();
                vector.1.trace(Some(&mut rng), &mut chosen);
                let slots = (0..hops).map(|hop| lane(&table[hop * width..], chosen[hop].into()));
                let tolls = (1..hops).filter(|&hop| chosen[hop] != chosen[hop - 1]).map(|hop| legs[hop].toll);
                assert_eq!(slots.chain(tolls).sum::<u16>(), vector.0);
            }
        });
    }

    #[test]
    fn vector_relax_equals_scalar_relax() {
        struct Relax(Vec<Block>, u16);
        impl Job for Relax {
            type Output = (u16, Vec<Block>);
            fn run(mut self, instructions: impl Instructions) -> Self::Output {
                let (row, rest) = self.0.split_at_mut(3);
                (instructions.relax(row, &rest[..3], &rest[3..], self.1), self.0)
            }
        }
        proptest!(seeded(), |(blocks in blocks(9), fare in 0..30_u16)| {
            assert_eq!(
                Processor::Scalar.run(Relax(blocks.clone(), fare)),
                Processor::detect().run(Relax(blocks, fare))
            );
        });
    }
}
