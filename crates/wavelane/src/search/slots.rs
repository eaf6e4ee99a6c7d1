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
    spare: i32,
    /// Where its users are listed, and how many that list has room for.
    start: u32,
    room: u32,
    supply: u16,
    /// `FORBIDDEN` if it may never be overloaded.
    weight: u16,
}

pub(crate) struct Slots {
    /// Blocks per arc.
    pub width: usize,
    /// The weight of a full slot, and 0 for any other. Kept apart so that the kernel reads nothing else.
    pub costs: Vec<Block>,
    pub slots: Vec<Slot>,
    pub overloaded: IndexSet,
    /// The paths on each slot, side by side. A list that outgrows its room moves to the end.
    users: Vec<u32>,
}

impl Slots {
    pub fn new(supply: &Supply, arcs: usize, weight: u16) -> Self {
        let width = supply.wavelengths.div_ceil(LANES).max(1);
        let size = arcs * width * LANES;
        let slots = vec![Slot { spare: 0, start: 0, room: 0, supply: 0, weight: FORBIDDEN }; size];
        let mut table = Self {
            width,
            costs: vec![CLOSED; arcs * width],
            slots,
            overloaded: IndexSet::new(size),
            users: Vec::new(),
        };
        for arc in (0..arcs).map(ArcId::new) {
            for (wavelength, &fibers) in supply.on(arc).iter().enumerate().filter(|slot| *slot.1 > 0) {
                let slot = table.index(arc, wavelength as u16);
                table.slots[slot] = Slot { spare: fibers.into(), start: 0, room: 0, supply: fibers, weight };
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

    fn span(&self, slot: usize) -> std::ops::Range<usize> {
        let Slot { spare, start, supply, .. } = self.slots[slot];
        start as usize..start as usize + (i32::from(supply) - spare) as usize
    }

    pub fn users(&self, slot: usize) -> &[u32] {
        &self.users[self.span(slot)]
    }

    pub fn enter(&mut self, slot: usize, path: u32) {
        let (span, own) = (self.span(slot), &mut self.slots[slot]);
        if span.len() == own.room as usize {
            (own.start, own.room) = (self.users.len() as u32, (2 * own.room).max(u32::from(own.supply.min(30)) + 2));
            self.users.extend_from_within(span.clone());
            self.users.resize((own.start + own.room) as usize, NONE);
        }
        self.users[own.start as usize + span.len()] = path;
        self.load(slot, 1);
    }

    pub fn leave(&mut self, slot: usize, path: u32) {
        let span = self.span(slot);
        let users = &mut self.users[span];
        let at = users.iter().position(|&user| user == path).expect("the path is on the slot");
        users[at] = users[users.len() - 1];
        self.load(slot, -1);
    }

    fn load(&mut self, slot: usize, change: i32) {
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
