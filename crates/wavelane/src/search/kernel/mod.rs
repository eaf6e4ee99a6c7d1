//! The placement kernel: a shortest path over (hop, wavelength), all wavelengths at once.
//!
//! The least cost of arriving at the end of a hop on a wavelength is the cost of that slot, plus
//! the cheaper of two ways to get there: staying on the wavelength, or converting from the cheapest
//! one. That is Viterbi's recurrence, in O(hops × wavelengths).
//!
//! Costs are 16-bit and saturate at [`FORBIDDEN`], so sixteen wavelengths make one vector.
//! `fearless_simd` compiles each `#[simd]` function once for every instruction set, and `dispatch!`
//! picks the best at run time.

mod slide;
#[cfg(test)]
mod tests;

use fastrand::Rng;
use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u16x16};
use fearless_simd_macros::simd;

pub(crate) use slide::Slider;

/// The cost of what may not be done.
pub(crate) const FORBIDDEN: u16 = u16::MAX;
pub(crate) const LANES: usize = 16;

/// The costs of sixteen wavelengths. A *row* is a list of these, for the whole spectrum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(32))]
pub(crate) struct Lanes(pub [u16; LANES]);

pub(crate) const CLOSED: Lanes = Lanes([FORBIDDEN; LANES]);
pub(crate) const OPEN: Lanes = Lanes([0; LANES]);

impl Lanes {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> u16x16<S> {
        u16x16::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    fn store<S: Simd>(&mut self, costs: u16x16<S>) {
        costs.store_array(&mut self.0);
    }
}

pub(crate) fn cost_at(row: &[Lanes], wavelength: usize) -> u16 {
    row[wavelength / LANES].0[wavelength % LANES]
}

pub(crate) fn set_cost_at(row: &mut [Lanes], wavelength: usize, cost: u16) {
    row[wavelength / LANES].0[wavelength % LANES] = cost;
}

pub(crate) fn add_row(row: &mut [Lanes], more: &[Lanes]) {
    for (lanes, more) in row.iter_mut().zip(more) {
        for (cost, &more) in lanes.0.iter_mut().zip(&more.0) {
            *cost = cost.saturating_add(more);
        }
    }
}

/// Lowers each cost of a row to that of `other`, where that is less.
pub(crate) fn lower_row(row: &mut [Lanes], other: &[Lanes]) {
    for (lanes, other) in row.iter_mut().zip(other) {
        for (cost, &other) in lanes.0.iter_mut().zip(&other.0) {
            *cost = other.min(*cost);
        }
    }
}

pub(crate) fn least_of(row: &[Lanes]) -> u16 {
    // Lane by lane first, which the compiler turns into vectors.
    let mut least = [CLOSED];
    for lanes in row {
        lower_row(&mut least, std::slice::from_ref(lanes));
    }
    least[0].0.into_iter().min().unwrap_or(FORBIDDEN)
}

/// The cheapest wavelength of a row and its cost, unless that is forbidden or above `most`.
pub(crate) fn cheapest_of(row: &[Lanes], most: u32, ties: Ties) -> Option<(u16, u16)> {
    cheapest_at(row, least_of(row), most, ties)
}

/// The same for a row whose `least` cost is known.
pub(crate) fn cheapest_at(
    row: &[Lanes],
    least: u16,
    most: u32,
    mut ties: Ties,
) -> Option<(u16, u16)> {
    if least > highest_allowed(most) {
        return None;
    }
    let wavelength = dispatch!(Level::new(), simd => wavelength_with(simd, row, least, &mut ties));
    Some((wavelength as u16, least))
}

/// The highest cost that is allowed and not above `most`.
pub(crate) fn highest_allowed(most: u32) -> u16 {
    most.min(u32::from(FORBIDDEN - 1)) as u16
}

/// The usual name of the instruction set that is picked on this processor.
pub(crate) fn instruction_set() -> &'static str {
    const NAMES: [(&str, &str); 6] = [
        ("Avx512", "AVX-512"),
        ("Avx2", "AVX2"),
        ("Sse4_2", "SSE4.2"),
        ("Sse2", "SSE2"),
        ("Neon", "NEON"),
        ("Wasm", "WebAssembly SIMD"),
    ];
    let level = format!("{:?}", Level::new());
    let known = NAMES.iter().find(|(variant, _)| level.starts_with(variant));
    known.map_or("scalar", |(_, name)| name)
}

/// Which of several equally cheap wavelengths is taken.
pub(crate) enum Ties<'a> {
    Lowest,
    Random(&'a mut Rng),
    /// Any that begins or ends a run of them. A block there touches what bounds the run, and leaves
    /// the rest of it in one piece.
    Snug(&'a mut Rng),
}

/// A wavelength on which `row` has this `cost`. There must be one.
#[simd]
pub(crate) fn wavelength_with<S: Simd>(
    simd: S,
    row: &[Lanes],
    cost: u16,
    ties: &mut Ties,
) -> usize {
    let wanted = u16x16::splat(simd, cost);
    // One bit for each lane that has it.
    let matches = |lanes: &Lanes| lanes.load(simd).simd_eq(wanted).to_bitmask();
    let is_snug = matches!(ties, Ties::Snug(_));
    let candidates = |index: usize| {
        let bits = matches(&row[index]);
        if !is_snug || bits == 0 {
            return bits;
        }
        let below = index > 0 && row[index - 1].0[LANES - 1] == cost;
        let above = row.get(index + 1).is_some_and(|next| next.0[0] == cost);
        let has_it_below = bits << 1 | u64::from(below);
        let has_it_above = bits >> 1 | u64::from(above) << (LANES - 1);
        bits & !(has_it_below & has_it_above)
    };
    let mut to_skip = match ties {
        Ties::Lowest => 0,
        Ties::Random(rng) | Ties::Snug(rng) => {
            let mut count = 0;
            for index in 0..row.len() {
                count += candidates(index).count_ones();
            }
            rng.u32(..count)
        }
    };
    for index in 0..row.len() {
        let mut bits = candidates(index);
        if to_skip < bits.count_ones() {
            for _ in 0..to_skip {
                // Clears the lowest bit.
                bits &= bits - 1;
            }
            return index * LANES + bits.trailing_zeros() as usize;
        }
        to_skip -= bits.count_ones();
    }
    unreachable!("the row has the cost")
}

/// One hop of a given route: `row = costs + min(before, ceiling)`. Returns the least entry of
/// `row`.
#[inline(always)]
fn advance<S: Simd>(
    simd: S,
    row: &mut [Lanes],
    before: &[Lanes],
    costs: &[Lanes],
    ceiling: u16,
) -> u16 {
    let ceiling = u16x16::splat(simd, ceiling);
    let mut least = CLOSED.load(simd);
    for ((entries, before), costs) in row.iter_mut().zip(before).zip(costs) {
        let arrival = before.load(simd).min(ceiling);
        let total = arrival.saturating_add(costs.load(simd));
        entries.store(total);
        least = least.min(total);
    }
    least.reduce_min()
}

/// One hop of a route that is being sought: `row = min(row, before + costs + fare)`. Returns the
/// least entry that this lowered, or [`FORBIDDEN`] if it lowered none.
#[inline(always)]
pub(crate) fn relax<S: Simd>(
    simd: S,
    row: &mut [Lanes],
    before: &[Lanes],
    costs: &[Lanes],
    fare: u16,
) -> u16 {
    let fare = u16x16::splat(simd, fare);
    let forbidden = CLOSED.load(simd);
    let mut least = forbidden;
    for ((entries, before), costs) in row.iter_mut().zip(before).zip(costs) {
        let old = entries.load(simd);
        let offer = before
            .load(simd)
            .saturating_add(costs.load(simd))
            .saturating_add(fare);
        let new = old.min(offer);
        entries.store(new);
        let lowered = new.simd_eq(old).select(forbidden, new);
        least = least.min(lowered);
    }
    least.reduce_min()
}

/// One hop of the route being placed.
#[derive(Clone, Copy)]
struct Leg {
    /// Where the row of its arc begins in the table of costs.
    start: u32,
    /// The price of a converter just before it.
    toll: u16,
    /// The least cost up to and including it, once swept.
    least: u16,
}

/// The placement of one route: its legs, and for each the least cost of arriving on each
/// wavelength.
#[derive(Clone)]
pub(crate) struct Sweep {
    legs: Vec<Leg>,
    /// One row of zeros, then one row for each leg.
    rows: Vec<Lanes>,
    /// The costs of each leg, where they are not those of the table.
    own_costs: Vec<Lanes>,
    row_length: usize,
    level: Level,
}

impl Sweep {
    /// For a table of costs that has a row of this length for each arc.
    pub fn new(row_length: usize) -> Self {
        Self {
            legs: Vec::new(),
            rows: vec![OPEN; row_length],
            own_costs: Vec::new(),
            row_length,
            level: Level::new(),
        }
    }

    pub fn clear(&mut self) {
        self.legs.clear();
    }

    /// Appends a hop on the arc with this index. `toll` is the price of a converter just before it.
    #[inline]
    pub fn push(&mut self, arc: usize, toll: u16) {
        let start = (arc * self.row_length) as u32;
        self.legs.push(Leg {
            start,
            toll,
            least: 0,
        });
    }

    /// The least cost of placing the route, unless that is forbidden or above `most`.
    pub fn run(&mut self, table: &[Lanes], most: u32) -> Option<u16> {
        let needed = (self.legs.len() + 1) * self.row_length;
        if self.rows.len() < needed {
            self.rows.resize(needed, CLOSED);
        }
        dispatch!(self.level, simd => forward(simd, self, table, highest_allowed(most)))
    }

    /// [`Sweep::run`] for a path that keeps within a tuning `range`, if it has one. The route must
    /// be loaded again before another run.
    #[inline]
    pub fn run_within(
        &mut self,
        range: Option<&[Lanes]>,
        table: &[Lanes],
        most: u32,
    ) -> Option<u16> {
        let Some(range) = range else {
            return self.run(table, most);
        };
        self.run_on_own_costs(most, |arc, row| {
            row.copy_from_slice(&table[arc * row.len()..][..row.len()]);
            add_row(row, range);
        })
    }

    /// [`Sweep::run`] on the rows that `write` gives for the index of each arc, so that the kernel
    /// need not know of ranges or widths. The route must be loaded again before another run.
    pub fn run_on_own_costs(
        &mut self,
        most: u32,
        mut write: impl FnMut(usize, &mut [Lanes]),
    ) -> Option<u16> {
        let length = self.row_length;
        let mut costs = std::mem::take(&mut self.own_costs);
        costs.resize(costs.len().max(self.legs.len() * length), CLOSED);
        for (at, leg) in self.legs.iter_mut().enumerate() {
            write(
                leg.start as usize / length,
                &mut costs[at * length..][..length],
            );
            leg.start = (at * length) as u32;
        }
        let least = self.run(&costs, most);
        self.own_costs = costs;
        least
    }

    /// Writes the wavelengths that reach the least cost of the last run.
    pub fn trace(&self, mut ties: Ties, wavelengths: &mut Vec<u16>) {
        dispatch!(self.level, simd => backward(simd, self, &mut ties, wavelengths));
    }

    /// The least cost of placing the route on one wavelength, which also pays what it has in each of
    /// the rows `besides`. It is quicker than [`Sweep::run`], and is followed by
    /// [`Sweep::one_wavelength`].
    pub fn run_unconverted(
        &mut self,
        table: &[Lanes],
        besides: [Option<&[Lanes]>; 2],
        most: u32,
    ) -> Option<u16> {
        self.rows
            .resize(self.rows.len().max(2 * self.row_length), CLOSED);
        let least = dispatch!(self.level, simd => add_up(simd, self, table, besides));
        (least <= highest_allowed(most)).then_some(least)
    }

    /// A wavelength on which the last run without conversion has found this `cost`.
    pub fn one_wavelength(&self, cost: u16, mut ties: Ties) -> u16 {
        dispatch!(self.level, simd => wavelength_with(simd, self.row_of(0), cost, &mut ties)) as u16
    }

    fn row_of(&self, leg: usize) -> &[Lanes] {
        &self.rows[(leg + 1) * self.row_length..][..self.row_length]
    }
}

#[simd]
fn forward<S: Simd>(simd: S, sweep: &mut Sweep, table: &[Lanes], most: u16) -> Option<u16> {
    let length = sweep.row_length;
    let (mut before, mut later_rows) = sweep.rows.split_at_mut(length);
    let mut least = 0_u16;
    for leg in &mut sweep.legs {
        let (row, rest) = later_rows.split_at_mut(length);
        let costs = &table[leg.start as usize..][..length];
        let by_converting = least.saturating_add(leg.toll);
        least = advance(simd, row, before, costs, by_converting);
        if least > most {
            return None;
        }
        leg.least = least;
        before = row;
        later_rows = rest;
    }
    Some(least)
}

/// Writes the sum of the legs' rows as the row of the first leg, and returns its least entry.
#[simd]
fn add_up<S: Simd>(
    simd: S,
    sweep: &mut Sweep,
    table: &[Lanes],
    besides: [Option<&[Lanes]>; 2],
) -> u16 {
    let mut least = CLOSED.load(simd);
    for at in 0..sweep.row_length {
        let mut sum = OPEN.load(simd);
        for row in besides.iter().flatten() {
            sum = sum.saturating_add(row[at].load(simd));
        }
        for leg in &sweep.legs {
            sum = sum.saturating_add(table[leg.start as usize + at].load(simd));
        }
        sweep.rows[sweep.row_length + at].store(sum);
        least = least.min(sum);
    }
    least.reduce_min()
}

/// From the last leg back: stays on the wavelength of the next leg, unless converting to it is
/// cheaper.
#[simd]
fn backward<S: Simd>(simd: S, sweep: &Sweep, ties: &mut Ties, wavelengths: &mut Vec<u16>) {
    wavelengths.resize(sweep.legs.len(), 0);
    for (at, leg) in sweep.legs.iter().enumerate().rev() {
        let row = sweep.row_of(at);
        if let Some(next) = sweep.legs.get(at + 1) {
            let same = wavelengths[at + 1];
            if cost_at(row, same.into()) <= leg.least.saturating_add(next.toll) {
                wavelengths[at] = same;
                continue;
            }
        }
        wavelengths[at] = wavelength_with(simd, row, leg.least, ties) as u16;
    }
}
