//! Banks: the fibers of an arc that are interchangeable for a block.
//!
//! Counting the users of each slot is enough on a fixed grid. It is enough for wide blocks too, if
//! the fibers are alike: blocks are intervals, and can be dealt to them afterwards. But a block must
//! stay on one fiber, so fibers with other holes or with pinned blocks are counted apart. Such an arc
//! is *split* into several banks, and each hop chooses one.
//!
//! A pinned path that names no fibers is given some here, once. That may cost the search a plan, but
//! no bound rests on it.

use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;
use std::ops::Range;

use super::{Block, Supply};
use crate::model::{ArcId, Band, Claim, Instance, deal};

#[derive(Clone)]
struct Bank {
    /// From 1.
    fibers: Vec<u32>,
    /// What is out of its supply.
    taken: Vec<Band>,
}

/// A table with a row for each bank has first the first bank of each arc, and then all further ones.
#[derive(Clone, Default)]
pub(crate) struct Banks {
    /// For each arc, the rows of its further banks. Empty if no arc is split.
    further_rows: Vec<Range<usize>>,
    of_split_arcs: FxHashMap<ArcId, Vec<Bank>>,
    /// The bank on each hop of each pinned path, by the position of its entry.
    of_pins: FxHashMap<usize, Vec<u16>>,
}

impl Banks {
    /// For a flexible grid. With `moving`, only the locked paths are out of the supply.
    pub(super) fn new(instance: &Instance, moving: bool) -> Self {
        let paths = || instance.circuits().flat_map(|circuit| circuit.paths());
        let claims = instance.claims_of(paths().filter_map(|path| path.pin));
        let mut banks = Self::default();
        let mut dealt = FxHashMap::default();
        let mut rows = instance.arc_count();
        for (arc, claims) in instance.arcs().zip(&claims) {
            let own = banks_of(instance, arc, claims);
            let further = own.len().saturating_sub(1);
            banks.further_rows.push(rows..rows + further);
            rows += further;
            if further > 0 {
                // Validation has dealt the same claims.
                let fibers = deal(instance.arc_fibers(arc), claims).unwrap_or_default();
                dealt.insert(arc, fibers.into_iter());
                banks.of_split_arcs.insert(arc, own);
            }
        }
        if banks.of_split_arcs.is_empty() {
            return Self::default();
        }
        for circuit in instance.circuits() {
            for path in circuit.paths() {
                let Some(pin) = path.pin else { continue };
                let stays = !moving || circuit.rules.locked;
                let mut own = Vec::new();
                for block in Block::of_pin(instance, pin) {
                    let fiber = dealt.get_mut(&block.arc).and_then(Iterator::next);
                    own.push(fiber.map_or(0, |fiber| banks.add_pinned(block, fiber, stays)));
                }
                banks.of_pins.insert(path.entry, own);
            }
        }
        banks
    }

    /// Returns the bank of `fiber`.
    fn add_pinned(&mut self, block: Block, fiber: u32, stays: bool) -> u16 {
        let banks = self.of_split_arcs.entry(block.arc).or_default();
        let has_it = |bank: &Bank| bank.fibers.contains(&fiber);
        let position = banks.iter().position(has_it).unwrap_or_default();
        if stays {
            banks[position].taken.push(block.band());
        }
        position as u16
    }

    #[inline]
    pub fn are_split(&self) -> bool {
        !self.further_rows.is_empty()
    }

    /// The numbers of an arc's banks.
    #[inline]
    pub fn of(&self, arc: ArcId) -> Range<u16> {
        let further = self.further_rows.get(arc.index()).map_or(0, Range::len);
        0..1 + further as u16
    }

    /// The rows of a table.
    pub fn rows(&self, instance: &Instance) -> usize {
        let last = self.further_rows.last();
        last.map_or(instance.arc_count(), |rows| rows.end)
    }

    #[inline]
    pub fn row(&self, arc: ArcId, bank: u16) -> usize {
        match bank {
            0 => arc.index(),
            _ => self.further_rows[arc.index()].start + usize::from(bank) - 1,
        }
    }

    /// The fibers of one bank of a split arc.
    pub fn fibers(&self, arc: ArcId, bank: u16) -> &[u32] {
        &self.of_split_arcs[&arc][usize::from(bank)].fibers
    }

    /// The bank on each hop of the pinned path with this entry; none if no arc is split.
    pub fn of_pin(&self, entry: usize) -> &[u16] {
        self.of_pins.get(&entry).map_or(&[], Vec::as_slice)
    }

    /// One bank's share of `supply`: its free fibers on each wavelength.
    pub fn supply<'s>(
        &self,
        instance: &Instance,
        supply: &'s Supply,
        arc: ArcId,
        bank: u16,
    ) -> Cow<'s, [u16]> {
        let Some(banks) = self.of_split_arcs.get(&arc) else {
            return Cow::Borrowed(supply.on(arc));
        };
        let Bank { fibers, taken } = &banks[usize::from(bank)];
        let mut free = vec![0; supply.wavelengths()];
        for (wavelength, free) in (1..).zip(&mut free) {
            let slot = Band::of_block(wavelength, 1);
            if instance.arc_fibers(arc).carries(fibers[0], slot) {
                *free = fibers.len() as u16;
            }
        }
        for band in taken {
            for free in &mut free[band.positions(supply.wavelengths())] {
                *free -= 1;
            }
        }
        Cow::Owned(free)
    }
}

fn banks_of(instance: &Instance, arc: ArcId, claims: &[Claim]) -> Vec<Bank> {
    let pinned: FxHashSet<u32> = claims.iter().filter_map(|claim| claim.fiber).collect();
    let banks = instance.arc_fibers(arc).banks(|own| pinned.contains(&own));
    let bank = |fibers| Bank {
        fibers,
        taken: Vec::new(),
    };
    banks.into_iter().map(bank).collect()
}
