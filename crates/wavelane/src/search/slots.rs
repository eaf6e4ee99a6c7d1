//! The slot table: for each wavelength on each arc, its spare fibers, its weight and what taking it costs.

use super::index_set::IndexSet;
use super::kernel::{Block, CLOSED, FORBIDDEN, LANES};
use crate::model::ArcId;
use crate::problem::Supply;

pub(crate) const NONE: u32 = u32::MAX;
/// Weights stop rising here, far enough below `FORBIDDEN` that sums along a route seldom saturate.
pub(crate) const HEAVIEST: u16 = 8_000;

#[derive(Clone, Copy)]
pub(crate) struct Slot {
    /// Negative while it is overloaded.
    pub spare: i32,
    /// One of the cells that use it.
    pub user: u32,
    /// `FORBIDDEN` if it may never be overloaded.
    pub weight: u16,
}

pub(crate) struct Slots {
    /// Blocks per arc.
    pub width: usize,
    /// The weight of a full slot, and 0 for any other. Kept apart so that the kernel reads nothing else.
    pub costs: Vec<Block>,
    pub slots: Vec<Slot>,
    pub overloaded: IndexSet,
}

impl Slots {
    pub fn new(supply: &Supply, arcs: usize, weight: u16) -> Self {
        let width = supply.wavelengths.div_ceil(LANES).max(1);
        let size = arcs * width * LANES;
        let slots = vec![Slot { spare: 0, user: NONE, weight: FORBIDDEN }; size];
        let mut table = Self { width, costs: vec![CLOSED; arcs * width], slots, overloaded: IndexSet::new(size) };
        for arc in (0..arcs).map(ArcId::new) {
            for (wavelength, &fibers) in supply.on(arc).iter().enumerate().filter(|slot| *slot.1 > 0) {
                let slot = table.index(arc, wavelength as u16);
                table.slots[slot] = Slot { spare: fibers.into(), user: NONE, weight };
                table.refresh(slot);
            }
        }
        table
    }

    /// The slot that a lightpath occupies on an arc. This is the one place that knows.
    pub fn index(&self, arc: ArcId, wavelength: u16) -> usize {
        arc.index() * self.width * LANES + usize::from(wavelength)
    }

    pub fn row(&self, arc: ArcId) -> &[Block] {
        &self.costs[arc.index() * self.width..][..self.width]
    }

    pub fn set_cost(&mut self, slot: usize, cost: u16) {
        self.costs[slot / LANES].0[slot % LANES] = cost;
    }

    pub fn refresh(&mut self, slot: usize) {
        let Slot { spare, weight, .. } = self.slots[slot];
        self.set_cost(slot, if spare <= 0 { weight } else { 0 });
    }

    /// Until the next `refresh`, prices the slot as if one user had left. Returns what that user pays for it.
    pub fn lift(&mut self, slot: usize) -> u16 {
        let Slot { spare, weight, .. } = self.slots[slot];
        let cost = if spare < 0 { weight } else { 0 };
        self.set_cost(slot, cost);
        cost
    }

    /// Adds a user, or with -1 takes one away.
    pub fn load(&mut self, slot: usize, change: i32) {
        let before = self.slots[slot].spare;
        self.slots[slot].spare -= change;
        if (before < 0) != (before < change) {
            self.overloaded.set(slot, before < change);
        }
        self.refresh(slot);
    }

    pub fn raise(&mut self, slot: usize) {
        self.slots[slot].weight = (self.slots[slot].weight + 1).min(HEAVIEST);
        self.refresh(slot);
    }

    /// Changes every weight that is not `FORBIDDEN`.
    pub fn reweigh(&mut self, change: impl Fn(u16) -> u16) {
        for slot in 0..self.slots.len() {
            if self.slots[slot].weight != FORBIDDEN {
                self.slots[slot].weight = change(self.slots[slot].weight);
                self.refresh(slot);
            }
        }
    }
}
