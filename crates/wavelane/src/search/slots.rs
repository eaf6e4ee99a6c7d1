//! The search's table of slots: for each wavelength on each arc its users, its weight and what
//! taking it costs. An arc that is split has a row for each of its banks.

use std::ops::Range;

use super::index_set::IndexSet;
use super::kernel::{CLOSED, FORBIDDEN, LANES, Lanes, cost_at, set_cost_at};
use crate::model::ArcId;
use crate::problem::{Banks, Block, Problem, Supply};

/// Weights stop rising here, far enough below `FORBIDDEN` that sums along a route seldom saturate.
pub(super) const HEAVIEST: u16 = 8_000;
/// A slot's first list of users has room for its fibers, up to a limit, and for a few users too
/// many.
const MOST_FIBERS_IN_FIRST_LIST: u16 = 30;
const EXTRA_USERS: u16 = 2;

#[derive(Clone, Copy)]
struct Slot {
    /// Its users are so many, from `start` in the common list, which has `room` for them.
    load: u32,
    start: u32,
    room: u32,
    fibers: u16,
    /// `FORBIDDEN` if it may never be overloaded.
    weight: u16,
}

impl Slot {
    const WITHOUT_FIBERS: Self = Self {
        load: 0,
        start: 0,
        room: 0,
        fibers: 0,
        weight: FORBIDDEN,
    };

    fn is_overloaded(&self) -> bool {
        self.load > self.fibers.into()
    }

    /// What a user pays who joins so many `others`. Below `ample` free fibers, each one less costs 1.
    fn cost_beside(&self, others: u32, ample: u16) -> u16 {
        match u32::from(self.fibers).saturating_sub(others) {
            0 => self.weight.saturating_add(ample),
            free => ample.saturating_sub(free as u16),
        }
    }

    fn users(&self) -> Range<usize> {
        let start = self.start as usize;
        start..start + self.load as usize
    }
}

/// A slot is known by its position here. Each row is padded to whole [`Lanes`] with
/// slots without fibers.
pub(super) struct Slots<'a> {
    pub banks: &'a Banks,
    /// In `costs`.
    pub row_length: usize,
    /// The cost of each slot. Kept apart, so that the kernel reads nothing else.
    pub costs: Vec<Lanes>,
    slots: Vec<Slot>,
    pub overloaded: IndexSet,
    /// The paths on each slot, side by side. A list that outgrows its room moves to the end.
    users: Vec<u32>,
    /// A slot with fewer free fibers than this costs a little. It is 0 but while paths are spread.
    ample: u16,
    /// The rows that paths can use. The others have no fibers here.
    open_rows: Vec<usize>,
    /// The most that any slot had at first.
    pub most_fibers: u16,
}

impl<'a> Slots<'a> {
    /// `weight` is what each slot costs at first, once it is full. `users` is an empty list.
    pub fn new(problem: &'a Problem, supply: &Supply, weight: u16, users: Vec<u32>) -> Self {
        let instance = problem.instance;
        let banks = &problem.banks;
        let uses_all = problem.has_routes_to_choose();
        let arcs = instance
            .arcs()
            .filter(|&arc| uses_all || problem.load(arc) > 0);
        let row_length = supply.wavelengths().div_ceil(LANES).max(1);
        let costs = vec![CLOSED; banks.rows(instance) * row_length];
        let count = costs.len() * LANES;
        let mut table = Self {
            banks,
            row_length,
            costs,
            slots: vec![Slot::WITHOUT_FIBERS; count],
            overloaded: IndexSet::new(count),
            users,
            ample: 0,
            open_rows: Vec::new(),
            most_fibers: 0,
        };
        for arc in arcs {
            for bank in banks.of(arc) {
                let fibers = banks.supply(instance, supply, arc, bank);
                table.open_row(banks.row(arc, bank), &fibers, weight);
            }
        }
        table
    }

    fn open_row(&mut self, row: usize, supply: &[u16], weight: u16) {
        self.open_rows.push(row);
        for (slot, &fibers) in self.slots_in(row).zip(supply) {
            if fibers > 0 {
                self.slots[slot].fibers = fibers;
                self.slots[slot].weight = weight;
                self.most_fibers = self.most_fibers.max(fibers);
                set_cost_at(&mut self.costs, slot, 0);
            }
        }
    }

    fn slots_in(&self, row: usize) -> Range<usize> {
        let start = row * self.slots_per_row();
        start..start + self.slots_per_row()
    }

    #[inline(always)]
    fn slots_of(&self, block: Block) -> Range<usize> {
        let row = self.banks.row(block.arc, block.bank);
        let start = row * self.slots_per_row() + usize::from(block.wavelength);
        start..start + usize::from(block.width)
    }

    pub fn len(&self) -> usize {
        self.slots.len()
    }

    fn slots_per_row(&self) -> usize {
        self.row_length * LANES
    }

    /// The costs of an arc, or of its first bank.
    pub fn row(&self, arc: ArcId) -> &[Lanes] {
        &self.costs[arc.index() * self.row_length..][..self.row_length]
    }

    /// Whether a path may be put on `block`.
    #[inline(always)]
    pub fn admits(&self, block: Block) -> bool {
        if block.width == 1 {
            return self.cost(block) != FORBIDDEN;
        }
        block.wavelengths().end <= self.slots_per_row()
            && (self.slots_of(block)).all(|slot| cost_at(&self.costs, slot) != FORBIDDEN)
    }

    /// What a path would pay for `block`.
    #[inline(always)]
    pub fn cost(&self, block: Block) -> u16 {
        if block.wavelengths().end > self.slots_per_row() {
            FORBIDDEN
        } else if block.width == 1 {
            cost_at(&self.costs, self.slots_of(block).start)
        } else {
            self.sum_of_costs(self.slots_of(block))
        }
    }

    /// This and `cheapest_of_banks` stay out of line, so that the case of a fixed grid can be inlined.
    #[inline(never)]
    fn sum_of_costs(&self, slots: Range<usize>) -> u16 {
        let costs = slots.map(|slot| cost_at(&self.costs, slot));
        costs.fold(0, u16::saturating_add)
    }

    /// The same wavelengths in the bank where they cost least.
    #[inline(always)]
    pub fn in_cheapest_bank(&self, block: Block) -> Block {
        if self.banks.are_split() {
            self.cheapest_of_banks(block)
        } else {
            block
        }
    }

    #[inline(never)]
    fn cheapest_of_banks(&self, block: Block) -> Block {
        let banks = self.banks.of(block.arc);
        if banks.len() == 1 {
            return block;
        }
        let choices = banks.map(|bank| block.in_bank(bank));
        let cheapest = choices.min_by_key(|&own| (self.cost(own), !self.admits(own)));
        cheapest.unwrap_or(block)
    }

    /// Whether some bank of its arc [admits](Slots::admits) a block.
    #[inline(always)]
    pub fn admits_in_any_bank(&self, block: Block) -> bool {
        self.admits(self.in_cheapest_bank(block))
    }

    /// What the second path of a pair pays beyond what the first does. Those of the two that are on
    /// the block now have been lifted.
    pub fn cost_of_second_user(&self, block: Block, pair: [usize; 2]) -> u16 {
        let first = self.in_cheapest_bank(block);
        let mut least = self.cost_of_sharing_a_bank(first, pair);
        for bank in self.banks.of(block.arc).filter(|&own| own != first.bank) {
            let apart = self.cost(block.in_bank(bank));
            if apart != FORBIDDEN {
                least = least.min(apart - self.cost(first));
            }
        }
        least
    }

    fn cost_of_sharing_a_bank(&self, block: Block, pair: [usize; 2]) -> u16 {
        let mut cost = 0_u16;
        for slot in self.slots_of(block) {
            let state = self.slots[slot];
            if state.fibers < 2 {
                return FORBIDDEN;
            }
            let users = self.users(slot).iter();
            let others = users
                .filter(|&&user| !pair.contains(&(user as usize)))
                .count();
            let has_room_for_one = others + 1 == usize::from(state.fibers);
            if has_room_for_one && !state.is_overloaded() {
                cost = cost.saturating_add(state.weight);
            }
        }
        cost
    }

    pub fn users(&self, slot: usize) -> &[u32] {
        &self.users[self.slots[slot].users()]
    }

    #[inline]
    fn refresh(&mut self, slot: usize) {
        let state = &self.slots[slot];
        set_cost_at(
            &mut self.costs,
            slot,
            state.cost_beside(state.load, self.ample),
        );
    }

    /// Sets the free fibers from which a slot costs nothing.
    pub fn set_ample(&mut self, fibers: u16) {
        self.ample = fibers;
        for &row in &self.open_rows {
            for slot in self.slots_in(row) {
                let state = &self.slots[slot];
                set_cost_at(&mut self.costs, slot, state.cost_beside(state.load, fibers));
            }
        }
    }

    #[inline]
    pub fn enter(&mut self, block: Block, path: usize) {
        for slot in self.slots_of(block) {
            self.enter_slot(slot, path);
        }
    }

    fn enter_slot(&mut self, slot: usize, path: usize) {
        if self.slots[slot].load == self.slots[slot].room {
            self.enlarge_list(slot);
        }
        let state = &mut self.slots[slot];
        self.users[state.users().end] = path as u32;
        state.load += 1;
        if state.is_overloaded() {
            self.overloaded.insert(slot);
        }
        self.refresh(slot);
    }

    fn enlarge_list(&mut self, slot: usize) {
        let state = &mut self.slots[slot];
        let first_room = state.fibers.min(MOST_FIBERS_IN_FIRST_LIST) + EXTRA_USERS;
        let start = self.users.len();
        self.users.extend_from_within(state.users());
        state.start = start as u32;
        state.room = (2 * state.room).max(first_room.into());
        self.users.resize(start + state.room as usize, 0);
    }

    #[inline]
    pub fn leave(&mut self, block: Block, path: usize) {
        for slot in self.slots_of(block) {
            self.leave_slot(slot, path);
        }
    }

    fn leave_slot(&mut self, slot: usize, path: usize) {
        let state = &mut self.slots[slot];
        let users = &mut self.users[state.users()];
        let at = users
            .iter()
            .position(|&user| user as usize == path)
            .expect("the path is on the slot");
        users[at] = users[users.len() - 1];
        let was_overloaded = state.is_overloaded();
        state.load -= 1;
        if was_overloaded && !state.is_overloaded() {
            self.overloaded.remove(slot);
        }
        self.refresh(slot);
    }

    /// Prices a block as if one of its users had left, and returns what that user pays for it.
    #[inline(always)]
    pub fn lift(&mut self, block: Block) -> u32 {
        let mut pays = 0;
        for slot in self.slots_of(block) {
            let state = &self.slots[slot];
            let payment = state.cost_beside(state.load - 1, self.ample);
            set_cost_at(&mut self.costs, slot, payment);
            pays += u32::from(payment);
        }
        pays
    }

    /// Closes a slot that has been lifted.
    pub fn forbid(&mut self, slot: usize) {
        set_cost_at(&mut self.costs, slot, FORBIDDEN);
    }

    /// Undoes [`Slots::lift`] and [`Slots::forbid`].
    #[inline(always)]
    pub fn settle(&mut self, block: Block) {
        for slot in self.slots_of(block) {
            self.refresh(slot);
        }
    }

    pub fn raise(&mut self, slot: usize, rise: u16) {
        self.slots[slot].weight = (self.slots[slot].weight + rise).min(HEAVIEST);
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
