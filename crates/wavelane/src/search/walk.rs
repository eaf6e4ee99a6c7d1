//! The local search, by constraint weighting (the breakout method of Morris, 1993).
//!
//! Rules may be broken on the way, at a weight each. A step picks one *trouble* and looks for the
//! move that gains most by getting a path away from it. If it makes none, the trouble gets dearer.
//!
//! | Trouble | Step | What rises |
//! |---|---|---|
//! | A slot is overloaded | `relieve_slot` | The slot's weight |
//! | A node is over its cap | `relieve_node` | The cap's weight |
//! | A path that must be carried has no place | `place_missing` | Nothing |
//! | The value is above the target | `economise` | The price of a converter, blocked path or move |
//!
//! The first three are *broken* rules; with none of them the walk stands at a plan. A step takes a
//! few placements, each linear in hops times wavelengths.

use super::layout::{Buffers, Layout, Patch};
use super::moves::{Escape, Move, Mover, Style};
use super::reroute::fare_per_hop;
use super::shortlists::Shortlists;
use super::slots::HEAVIEST;
use super::temper::Temper;
use crate::bound::Site;
use crate::budget::{Stop, Stopped};
use crate::model::NodeId;
use crate::problem::{Assignment, Guide, Problem, Supply};

/// The most paths on a slot or at a node that one step looks at. Links of many fibers would make
/// steps slow.
const SAMPLE: usize = 8;
/// The paths with a converter, blocked or away from home, that one step looks at.
const PAYERS: usize = 4;
/// The steps for which a path that has moved stays put, so that a move is not undone at once.
const REST: u64 = 3;

/// The routes of a guide are short enough, so there the fare only breaks ties.
const GUIDED_FARE: u16 = 1;
/// Without a plan to start from, a converter starts at so many full slots, so that the first
/// placement has few.
const FRESH_PRICE: u16 = 3;
/// The most hops whose fares are added to the first price.
const MOST_HOPS_PRICED: usize = 100;

/// The price is held in parts of a unit, so that it can change slowly.
const PRICE_PARTS: u32 = 256;
/// By how many parts the price rises when `economise` gains nothing, and falls when a slot cannot
/// be relieved although the value is below the target.
const PRICE_UP: u32 = 64;
const PRICE_DOWN: u32 = 4;
/// The price stays above `tolls::FORCED`, so that converters inside overfull sets stay cheaper than
/// others.
const LOWEST_PRICE: u32 = 2;

/// The work of one step besides its moves.
const WORK_PER_STEP: u64 = 20;
/// The steps that are taken before the walk checks again whether its work is spent.
const STEPS_BETWEEN_LOOKS: usize = 16;

/// What a walk is after, in converters, blocked paths or moves.
#[derive(Clone, Copy)]
pub(crate) struct Aim {
    /// While it has more, their price rises.
    target: u64,
    /// A plan with at most so many is good enough to stop at. It is never below the target, so a
    /// walk that goes on has some trouble to work on.
    acceptable: u64,
}

impl Aim {
    /// Any plan will do.
    pub const ANY_PLAN: Self = Self::at(u64::MAX);

    pub const fn at(target: u64) -> Self {
        Self {
            target,
            acceptable: target,
        }
    }

    /// The same, but it also stops at a plan with fewer than `limit`.
    pub fn or_below(self, limit: u64) -> Self {
        Self {
            acceptable: self.acceptable.max(limit.saturating_sub(1)),
            ..self
        }
    }

    /// The same, but it stops at the first plan.
    pub fn or_any_plan(self) -> Self {
        Self {
            acceptable: u64::MAX,
            ..self
        }
    }
}

pub(crate) struct Walk<'a> {
    mover: Mover<'a>,
    step: u64,
    /// The price of a converter or a blocked path. The tolls hold it in whole units.
    price_in_parts: u32,
    /// Rises of weights since they last decayed.
    rises: u64,
    temper: Temper,
    memory: u64,
}

impl<'a> Walk<'a> {
    /// A search that starts from what of `start` lies within `supply`, and is steered by the
    /// overfull sets in `sites`.
    pub fn new(
        problem: &'a Problem<'a>,
        supply: &Supply,
        sites: &[Site],
        start: Option<&Assignment>,
        seed: u64,
        stop: Stop,
    ) -> Result<Self, Stopped> {
        let buffers = Buffers::new(problem);
        Self::in_buffers(buffers, problem, supply, sites, start, seed, stop)
    }

    /// [`Walk::new`] in memory that is taken already.
    pub(super) fn in_buffers(
        buffers: Buffers,
        problem: &'a Problem<'a>,
        supply: &Supply,
        sites: &[Site],
        start: Option<&Assignment>,
        seed: u64,
        stop: Stop,
    ) -> Result<Self, Stopped> {
        let temper = Temper::of(problem);
        let mut layout = Layout::new(problem, supply, sites, temper.weight, buffers);
        let base_price = if start.is_some() {
            temper.weight
        } else {
            FRESH_PRICE * temper.weight
        };
        layout.tolls.price = first_price(problem, base_price, temper.fare);
        if let Some(start) = start {
            layout.adopt_what_fits(start);
        } else if problem.allowed.moving {
            layout.adopt_homes();
        } else if problem.allowed.blocking {
            // The paths can then outnumber the slots by far, so only those that fit are placed at
            // first.
            let fitting = super::complete(problem, supply, None, stop).ok_or(Stopped)?;
            layout.adopt_what_fits(&fitting);
        }
        let memory = if problem.has_routes_to_choose() {
            temper.memory_with_routing
        } else if start.is_some() && problem.allowed.conversion {
            temper.memory_when_saving_converters
        } else {
            temper.memory
        };
        let mut mover = Mover::new(layout, Style::random_for(problem), seed, temper.fare);
        // The costs by which paths are spread would act as fares on routes that are chosen.
        if start.is_none() && problem.allowed.conversion && !problem.has_routes_to_choose() {
            mover.spread(stop)?;
        } else if !mover.may_block() {
            mover.fill(stop)?;
        }
        Ok(Self::with(mover, temper, memory))
    }

    /// A search that starts from what of `start` lies within `supply`, and keeps to the routes of a
    /// guide.
    pub fn guided(
        problem: &'a Problem<'a>,
        supply: &Supply,
        guide: &Guide,
        start: &Assignment,
        seed: u64,
        stop: Stop,
    ) -> Result<Self, Stopped> {
        let temper = Temper::of(problem);
        let mut layout = Layout::new(problem, supply, &[], temper.weight, Buffers::new(problem));
        layout.tolls.price = first_price(problem, temper.weight, GUIDED_FARE);
        layout.adopt_what_fits(start);
        let shortlists = Shortlists::new(&layout, guide);
        let mut mover = Mover::new(layout, Style::random_for(problem), seed, GUIDED_FARE);
        mover.shortlists = Some(shortlists);
        if !mover.may_block() {
            mover.fill(stop)?;
        }
        Ok(Self::with(mover, temper, temper.memory))
    }

    fn with(mover: Mover<'a>, temper: Temper, memory: u64) -> Self {
        Self {
            price_in_parts: u32::from(mover.layout.tolls.price) * PRICE_PARTS,
            mover,
            // Paths count as moved in step 0, and none is to start out resting.
            step: REST,
            rises: 0,
            temper,
            memory,
        }
    }

    /// Sets the rises per hundred slots between two decays of the weights.
    pub fn set_memory(&mut self, memory: u64) {
        self.memory = memory;
    }

    /// The work done so far.
    pub fn work(&self) -> u64 {
        self.mover.work() + WORK_PER_STEP * self.step
    }

    /// The converters, blocked paths or moves that it has now.
    pub fn value(&self) -> u64 {
        let layout = &self.mover.layout;
        if self.mover.may_block() {
            layout.left_out.len() as u64
        } else if layout.problem.allowed.moving {
            layout.displaced.len() as u64
        } else {
            layout.tolls.converters
        }
    }

    /// The number of hard constraints that are broken now.
    pub fn broken(&self) -> usize {
        let layout = &self.mover.layout;
        let missing = if self.mover.may_block() {
            0
        } else {
            layout.left_out.len()
        };
        layout.slots.overloaded.len() + layout.tolls.broken_caps.len() + missing
    }

    pub fn assignment(&self) -> Assignment {
        self.mover.layout.assignment()
    }

    pub(super) fn patch(&self) -> Patch {
        self.mover.layout.patch()
    }

    /// Whether it gets to an acceptable plan within so much `work` more. It then stands at that
    /// plan.
    pub fn reaches(&mut self, aim: Aim, work: u64) -> bool {
        let until = self.work() + work;
        loop {
            for _ in 0..STEPS_BETWEEN_LOOKS {
                if self.broken() == 0 && self.value() <= aim.acceptable {
                    return true;
                }
                self.step(aim.target);
            }
            if self.work() >= until {
                return false;
            }
        }
    }

    /// Works on one of the troubles, each as likely as the others.
    fn step(&mut self, target: u64) {
        self.step += 1;
        let broken = self.broken();
        let troubles = if self.value() > target {
            broken + 1
        } else {
            broken
        };
        let pick = self.mover.rng.usize(..troubles);
        let layout = &self.mover.layout;
        let slots = layout.slots.overloaded.len();
        let caps = layout.tolls.broken_caps.len();
        if pick < slots {
            self.relieve_slot(layout.slots.overloaded.get(pick), target);
        } else if pick < slots + caps {
            self.relieve_node(NodeId::new(layout.tolls.broken_caps.get(pick - slots)));
        } else if pick < broken {
            self.place_missing(layout.left_out.get(pick - slots - caps));
        } else {
            self.economise();
        }
    }

    /// Makes a move that gains, and now and then a level one. Says whether it did.
    fn take(&mut self, best: Option<Move>) -> bool {
        let Some(best) = best else { return false };
        let is_taken = best.gain > 0 || self.mover.rng.u8(..self.temper.odds_of_a_level_move) == 0;
        if is_taken {
            self.mover.make(best, self.step);
        }
        is_taken
    }

    fn is_resting(&self, path: usize) -> bool {
        self.mover.layout.paths[path].moved + REST >= self.step
    }

    fn relieve_slot(&mut self, slot: usize, target: u64) {
        let count = self.mover.layout.slots.users(slot).len();
        let first = if count > SAMPLE {
            self.mover.rng.usize(..count)
        } else {
            0
        };
        let mut best = None;
        for at in (first..count).chain(0..first).take(SAMPLE) {
            let path = self.mover.layout.slots.users(slot)[at] as usize;
            if !self.is_resting(path) {
                self.mover.consider(path, Escape::Slot(slot), &mut best);
            }
        }
        if !self.take(best) {
            self.mover.layout.slots.raise(slot, self.temper.rise);
            // A converter or a blocked path would have relieved the slot, and there is room for
            // one.
            if self.value() < target {
                self.set_price(self.price_in_parts.saturating_sub(PRICE_DOWN * self.rise()));
            }
            self.count_rise();
        }
    }

    fn relieve_node(&mut self, node: NodeId) {
        let count = self.mover.layout.converted.len();
        let first = self.mover.rng.usize(..count);
        let mut best = None;
        let mut considered = 0;
        for at in (first..count).chain(0..first) {
            let path = self.mover.layout.converted.get(at);
            if self.mover.layout.converts_at(path, node) && !self.is_resting(path) {
                self.mover.consider(path, Escape::Node(node), &mut best);
                considered += 1;
            }
            if considered == SAMPLE {
                break;
            }
        }
        if !self.take(best) {
            self.mover.layout.tolls.raise_cap(node, self.temper.rise);
            self.count_rise();
        }
    }

    /// Tries to place a path that must be carried and is not.
    fn place_missing(&mut self, path: usize) {
        let mut best = None;
        self.mover.consider(path, Escape::Nothing, &mut best);
        self.take(best);
    }

    /// Tries to be rid of a converter, to carry a blocked path, or to take a path home.
    fn economise(&mut self) {
        let mut best = None;
        for _ in 0..PAYERS {
            let layout = &self.mover.layout;
            let payers = if self.mover.may_block() {
                &layout.left_out
            } else if layout.problem.allowed.moving {
                &layout.displaced
            } else {
                &layout.converted
            };
            let path = payers.pick(&mut self.mover.rng);
            if !self.is_resting(path) {
                self.mover.consider(path, Escape::Nothing, &mut best);
            }
        }
        self.take(best);
        // A level move seldom lowers the value, so the price rises even if one was made.
        if best.is_none_or(|best| best.gain == 0) {
            self.set_price(self.price_in_parts + PRICE_UP * self.rise());
            self.count_rise();
        }
    }

    /// The price keeps pace with the weights.
    fn rise(&self) -> u32 {
        self.temper.rise.into()
    }

    fn set_price(&mut self, parts: u32) {
        self.price_in_parts = parts.clamp(
            LOWEST_PRICE * PRICE_PARTS,
            u32::from(HEAVIEST) * PRICE_PARTS,
        );
        self.mover.layout.tolls.price = (self.price_in_parts / PRICE_PARTS) as u16;
    }

    /// Lets the weights decay now and then, so that the search forgets conflicts that it has left
    /// behind.
    fn count_rise(&mut self) {
        self.rises += 1;
        let layout = &mut self.mover.layout;
        if 100 * self.rises >= self.memory * layout.slots.len() as u64 {
            self.rises = 0;
            layout.slots.reweigh(|weight| self.temper.decayed(weight));
            layout
                .tolls
                .reweigh_caps(|weight| self.temper.decayed(weight));
        }
    }
}

/// The price that a walk starts with: `base` for each slot of a usual path. A blocked path saves its
/// fares, so its price must also lie above those of the longest route. A converter or a move saves
/// none.
fn first_price(problem: &Problem, base: u16, fare: u16) -> u16 {
    let mut saved = 0;
    if !problem.allowed.conversion && !problem.allowed.moving {
        for request in &problem.requests {
            let routes = request.routes.iter().flatten();
            let hops = routes
                .map(Vec::len)
                .max()
                .unwrap_or(0)
                .min(MOST_HOPS_PRICED);
            saved = saved.max(hops as u16 * fare_per_hop(fare, request.width()));
        }
    }
    let for_slots = base.saturating_mul(problem.usual_width());
    for_slots.saturating_add(saved).min(HEAVIEST)
}
