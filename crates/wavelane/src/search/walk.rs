//! The local search, by constraint weighting (Morris's breakout method).
//!
//! Slots and caps may be overloaded, at a weight each. A step picks something that is broken and moves the path that
//! gains most by getting away from it; if none gains, its weight rises. Having more converters or blocked paths than
//! the target counts as broken too, and raises their price.

use super::knob;
use super::layout::Layout;
use super::moves::{Escape, Move, Mover};
use super::slots::HEAVIEST;
use crate::bound::Site;
use crate::model::{NodeId, Objective};
use crate::problem::{Assignment, Problem, Supply};

/// The most users of a slot that one step looks at.
const SAMPLE: usize = 8;

struct K {
    base: u16,
    rest: u64,
    side: u32,
    decay: u64,
    keep: u32,
    pick: u32,
    up: u32,
    down: u32,
    local: u16,
    payers: u32,
    fare: u16,
    faredyn: u32,
    cap: u16,
    tdecay: u32, hot: u64, cycle: u64}

pub(crate) struct Walk<'a> {
    mover: Mover<'a>,
    /// The most converters or blocked paths that a plan may have to be of interest.
    pub target: u64,
    step: u64,
    /// Rises of weights since they last decayed.
    rises: u64,
    /// The price of a converter or a blocked path, in 256ths.
    price: u32,
    k: K,
}

impl<'a> Walk<'a> {
    /// A search that starts from what of `start` lies within `supply`. `None` if it is stopped while it sets up.
    pub fn new(
        problem: &'a Problem<'a>,
        supply: &Supply,
        sites: &[Site],
        start: Option<&Assignment>,
        target: u64,
        seed: u64,
        stop: &dyn Fn() -> bool,
    ) -> Option<Self> {
        let k = K {
            base: knob("BASE", 20) as u16,
            rest: knob("REST", 3),
            side: knob("SIDE", 64) as u32,
            decay: knob("DECAY", 30),
            keep: knob("KEEP", 75) as u32,
            pick: knob("PICK", 1) as u32,
            up: knob("UP", 64) as u32,
            down: knob("DOWN", 4) as u32,
            local: knob("LOCAL", 0) as u16,
            payers: knob("PAYERS", 4) as u32,
            fare: knob("FARE", 12) as u16,
            faredyn: knob("FAREDYN", 0) as u32,
            cap: knob("PDECAY", 0) as u16, hot: knob("HOT", 0), cycle: knob("CYCLE", 8000) * 1_000_000,
            tdecay: knob("TKEEP", 75) as u32,
        };
        let mut layout = Layout::new(problem, supply, sites, k.base);
        let price = if start.is_some() { k.base } else { 3 * k.base };
        layout.tolls.price = price;
        start.into_iter().for_each(|start| layout.adopt(start, Layout::allows));
        let mut mover = Mover::new(layout, seed, false, k.fare);
        mover.fill(stop).then_some(Self { mover, target, step: 10, rises: 0, price: u32::from(price) << 8, k })
    }

    /// Work done so far, in about nanoseconds.
    pub fn work(&self) -> u64 {
        self.mover.work() + 20 * self.step
    }

    /// The converters or blocked paths that it has now.
    pub fn value(&self) -> u64 {
        let layout = &self.mover.layout;
        if self.mover.may_block { layout.left_out.len() as u64 } else { layout.tolls.converters }
    }

    /// The number of hard constraints that are broken now.
    pub fn broken(&self) -> usize {
        let layout = &self.mover.layout;
        layout.slots.overloaded.len()
            + layout.tolls.broken_caps.len()
            + if self.mover.may_block { 0 } else { layout.left_out.len() }
    }

    pub fn assignment(&self) -> Assignment {
        self.mover.layout.assignment()
    }

    /// Searches until it breaks nothing and has a value below `below`, or has done `work` more. Says which.
    pub fn run(&mut self, below: u64, work: u64) -> bool {
        let until = self.work() + work;
        loop {
            for _ in 0..16 {
                if self.broken() == 0 && (self.value() < below || self.value() <= self.target) {
                    return true;
                }
                self.step();
            }
            if self.work() >= until {
                return false;
            }
        }
    }

    fn step(&mut self) {
        self.step += 1;
        let (broken, costly) = (self.broken(), self.value() > self.target);
        let layout = &self.mover.layout;
        let (slots, caps) = (layout.slots.overloaded.len(), layout.tolls.broken_caps.len());
        let share = if !costly {
            0
        } else if self.k.pick == 0 {
            (self.value() - self.target) as usize
        } else {
            self.k.pick as usize
        };
        let pick = self.mover.rng.usize(..broken + share);
        if pick < slots {
            self.relieve_slot(layout.slots.overloaded.get(pick));
        } else if pick < slots + caps {
            self.relieve_node(NodeId::new(layout.tolls.broken_caps.get(pick - slots)));
        } else if pick < broken {
            let (path, mut best) = (layout.left_out.get(pick - slots - caps), None);
            self.mover.consider(path, Escape::Nothing, &mut best);
            self.take(best);
        } else {
            self.economise();
        }
    }

    /// Makes a move that gains, and half the time one that neither gains nor loses.
    fn take(&mut self, best: Option<Move>) -> bool {
        let best = best.filter(|best| best.gain > 0 || self.mover.rng.u32(..256) < self.k.side);
        best.inspect(|&best| self.mover.make(best, self.step)).is_some()
    }

    fn is_resting(&self, path: usize) -> bool {
        self.mover.layout.paths[path].moved + self.k.rest >= self.step
    }

    fn relieve_slot(&mut self, slot: usize) {
        let first = self.mover.layout.slots.slots[slot].user;
        let (mut cell, mut best) = (first, None);
        for _ in 0..SAMPLE {
            let user = self.mover.layout.cells[cell as usize];
            if !self.is_resting(user.path as usize) {
                self.mover.consider(user.path as usize, Escape::Slot(slot), &mut best);
            }
            cell = user.next;
            if cell == first {
                break;
            }
        }
        self.mover.layout.slots.slots[slot].user = cell;
        if !self.take(best) {
            self.mover.layout.slots.raise(slot, 1);
            if self.value() < self.target {
                self.set_price(self.price.saturating_sub(self.k.down));
            }
            self.count_rise();
        }
    }

    fn relieve_node(&mut self, node: NodeId) {
        let (count, mut best, mut seen) = (self.mover.layout.converted.len(), None, 0);
        let first = self.mover.rng.usize(..count);
        for at in (first..count).chain(0..first) {
            let layout = &self.mover.layout;
            let path = layout.converted.get(at);
            if layout.conversions(path).any(|turn| layout.tolls.turns[turn as usize].node == node)
                && !self.is_resting(path)
            {
                self.mover.consider(path, Escape::Node(node), &mut best);
                seen += 1;
            }
            if seen == SAMPLE {
                break;
            }
        }
        if !self.take(best) {
            self.mover.layout.tolls.raise_cap(node, 1);
            self.count_rise();
        }
    }

    /// Tries to be rid of a converter or to carry a blocked path.
    fn economise(&mut self) {
        let (mut best, mut last) = (None, 0);
        for _ in 0..self.k.payers {
            let layout = &self.mover.layout;
            last = if self.mover.may_block { &layout.left_out } else { &layout.converted }.pick(&mut self.mover.rng);
            if !self.is_resting(last) {
                self.mover.consider(last, Escape::Nothing, &mut best);
            }
        }
        let gains = best.is_some_and(|best: Move| best.gain > 0);
        self.take(best);
        if !gains {
            self.set_price(self.price + self.k.up);
            let layout = &mut self.mover.layout;
            if self.mover.may_block {
                let grudge = &mut self.mover.grudges[layout.paths[last].item as usize];
                *grudge = (*grudge + self.k.local).min(HEAVIEST);
            } else if let Some(turn) = { layout.conversions(last).next() } {
                let weight = &mut layout.tolls.turns[turn as usize].weight;
                *weight = (*weight + self.k.local).min(HEAVIEST);
            }
            self.count_rise();
        }
    }

    fn set_price(&mut self, price: u32) {
        self.price = price.clamp(2 << 8, u32::from(HEAVIEST) << 8);
        self.mover.layout.tolls.price = (self.price >> 8) as u16;
    }

    /// Lets the weights decay now and then, so that the search forgets conflicts that it has left behind.
    fn count_rise(&mut self) {
        self.rises += 1;
        let decay = if self.k.hot == 0 { self.k.decay } else { self.k.hot - (self.k.hot - self.k.decay) * (self.work() % self.k.cycle) / self.k.cycle };
        let layout = &mut self.mover.layout;
        if self.rises * 100 < decay * layout.slots.slots.len() as u64 {
            return;
        }
        self.rises = 0;
        let (base, keep, tk) = (self.k.base, self.k.keep, self.k.tdecay);
        let decay = |weight: u16| base + (u32::from(weight - base) * keep / 100) as u16;
        layout.slots.reweigh(decay);
        layout.tolls.reweigh_caps(decay);
        let learnt = layout.tolls.turns.iter_mut().map(|turn| &mut turn.weight).chain(&mut self.mover.grudges);
        learnt.for_each(|weight| *weight = (u32::from(*weight) * tk / 100) as u16);
        if let Some(rerouter) = &mut self.mover.rerouter
            && self.k.faredyn > 0
        {
            for (fare, arc) in rerouter.fan.fares.iter_mut().zip(layout.slots.slots.chunks(layout.slots.width * 16)) {
                let weights =
                    arc.iter().filter(|slot| slot.weight != u16::MAX).map(|slot| u32::from(slot.weight - base));
                *fare = self.k.fare
                    + (weights.clone().sum::<u32>() * self.k.faredyn / 100 / weights.count().max(1) as u32) as u16;
            }
        }
        let _ = (self.k.cap, Objective::Blocking);
        if self.k.cap == 1 {
            self.set_price(self.price * keep / 100 + (u32::from(base) << 8) * (100 - keep) / 100);
        }
    }
}
