//! The local search, by constraint weighting (Morris's breakout method).
//!
//! Slots and caps may be overloaded, at a weight each. A step picks something that is broken and moves the path that
//! gains most by getting away from it; if none gains, its weight rises. Having more converters or blocked paths than
//! the target counts as broken too, and raises their price.

use super::layout::Layout;
use super::moves::{Escape, Move, Mover};
use super::slots::HEAVIEST;
use crate::bound::Site;
use crate::model::{NodeId, Objective};
use crate::problem::{Assignment, Problem, Supply};

/// The most users of a slot that one step looks at.
const SAMPLE: usize = 8;

/// The paths with a converter, or blocked, that one step looks at.
const PAYERS: usize = 4;
/// What a full slot costs at first, and what each hop of a chosen route costs.
const BASE_WEIGHT: u16 = 20;
const FARE: u16 = 12;
/// The steps for which a path that has moved stays put.
const REST: u64 = 3;
/// By how many 256ths the price rises when no path can do without, and falls when there is room under the target.
const PRICE_UP: u32 = 64;
const PRICE_DOWN: u32 = 4;

/// The rises per hundred slots between two decays of the weights. It acts like a temperature: a short memory
/// settles deep into a tight network, and a long one suits the wide choice of free routes.
fn memory(problem: &Problem, descending: bool) -> u64 {
    match (problem.routing(), descending && problem.converting()) {
        (true, _) => 500,
        (false, true) => 24,
        (false, false) => 60,
    }
}

pub(crate) struct Walk<'a> {
    mover: Mover<'a>,
    /// The most converters or blocked paths that a plan may have to be of interest.
    pub target: u64,
    step: u64,
    /// Rises of weights since they last decayed.
    rises: u64,
    /// The price of a converter or a blocked path, in 256ths.
    price: u32,
    memory: u64,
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
        let mut layout = Layout::new(problem, supply, sites, BASE_WEIGHT);
        let price = if start.is_some() { BASE_WEIGHT } else { 3 * BASE_WEIGHT };
        // A blocked path saves its fares, so its price must start above them.
        let hops =
            problem.requests.iter().filter_map(|request| request.routes.as_ref()?.iter().map(Vec::len).max()).max();
        let fares = hops.filter(|_| !problem.converting()).map_or(0, |hops| hops.min(100) as u16 * FARE);
        layout.tolls.price = price + fares;
        // Where paths may be blocked they can outnumber the slots by far, so only those that fit are placed at first.
        let fitting = (problem.objective == Objective::Blocking && start.is_none())
            .then(|| super::complete(problem, supply, None, stop))
            .flatten();
        start.or(fitting.as_ref()).into_iter().for_each(|start| layout.adopt(start, Layout::allows));
        let (price, memory) = (u32::from(layout.tolls.price) << 8, memory(problem, start.is_some()));
        let mut mover = Mover::new(layout, seed, false, FARE);
        (mover.may_block || mover.fill(stop)).then_some(Self { mover, target, step: REST, rises: 0, price, memory })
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
        let pick = self.mover.rng.usize(..broken + usize::from(costly));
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

    /// Makes a move that gains, and one time in four one that neither gains nor loses.
    fn take(&mut self, best: Option<Move>) -> bool {
        let best = best.filter(|best| best.gain > 0 || self.mover.rng.u8(..4) == 0);
        best.inspect(|&best| self.mover.make(best, self.step)).is_some()
    }

    fn is_resting(&self, path: usize) -> bool {
        self.mover.layout.paths[path].moved + REST >= self.step
    }

    fn relieve_slot(&mut self, slot: usize) {
        let (count, mut best) = (self.mover.layout.slots.users(slot).len(), None);
        let first = if count > SAMPLE { self.mover.rng.usize(..count) } else { 0 };
        for at in (first..count).chain(0..first).take(SAMPLE) {
            let path = self.mover.layout.slots.users(slot)[at] as usize;
            if !self.is_resting(path) {
                self.mover.consider(path, Escape::Slot(slot), &mut best);
            }
        }
        if !self.take(best) {
            self.mover.layout.slots.raise(slot);
            if self.value() < self.target {
                self.set_price(self.price.saturating_sub(PRICE_DOWN));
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
            self.mover.layout.tolls.raise_cap(node);
            self.count_rise();
        }
    }

    /// Tries to be rid of a converter or to carry a blocked path.
    fn economise(&mut self) {
        let mut best = None;
        for _ in 0..PAYERS {
            let layout = &self.mover.layout;
            let path =
                if self.mover.may_block { &layout.left_out } else { &layout.converted }.pick(&mut self.mover.rng);
            if !self.is_resting(path) {
                self.mover.consider(path, Escape::Nothing, &mut best);
            }
        }
        self.take(best);
        if best.is_none_or(|best| best.gain == 0) {
            self.set_price(self.price + PRICE_UP);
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
        let layout = &mut self.mover.layout;
        if 100 * self.rises >= self.memory * layout.slots.slots.len() as u64 {
            self.rises = 0;
            let decay = |weight: u16| BASE_WEIGHT + (weight - BASE_WEIGHT) * 3 / 4;
            layout.slots.reweigh(decay);
            layout.tolls.reweigh_caps(decay);
        }
    }
}
