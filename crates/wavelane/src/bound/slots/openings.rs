//! Where a block could lie if no other open path were there: each of its slots has a free fiber, and
//! one fiber has them all.

use rustc_hash::FxHashMap;

use crate::model::{ArcId, Band, Fibers};
use crate::problem::{Block, Problem, Supply};

pub(super) struct Openings<'a> {
    problem: &'a Problem<'a>,
    supply: &'a Supply,
    /// The blocks that stay, by their arc and the fiber that they are pinned to. Each list is sorted.
    pinned: FxHashMap<(ArcId, u32), Vec<Band>>,
}

impl<'a> Openings<'a> {
    pub fn new(problem: &'a Problem<'a>, supply: &'a Supply) -> Self {
        let instance = problem.instance;
        let mut pinned: FxHashMap<_, Vec<Band>> = FxHashMap::default();
        for pin in problem.staying_pins().filter(|_| problem.banks.are_split()) {
            for (at, arc) in instance.route_arcs(&pin.route).enumerate() {
                if let Some(fiber) = pin.fiber(at) {
                    pinned.entry((arc, fiber)).or_default().push(pin.band(at));
                }
            }
        }
        for blocks in pinned.values_mut() {
            blocks.sort_unstable();
        }
        Self {
            problem,
            supply,
            pinned,
        }
    }

    pub fn has(&self, block: Block) -> bool {
        let is_split = self.problem.banks.of(block.arc).len() > 1;
        let fibers = self.problem.instance.arc_fibers(block.arc);
        self.supply.at(block) > 0
            && (!is_split || (1..=fibers.count()).any(|fiber| self.is_on(fibers, fiber, block)))
    }

    fn is_on(&self, fibers: &Fibers, fiber: u32, block: Block) -> bool {
        let band = block.band();
        let pinned = self
            .pinned
            .get(&(block.arc, fiber))
            .map_or(&[][..], Vec::as_slice);
        let next = pinned.get(pinned.partition_point(|own| own.last < band.first));
        fibers.carries(fiber, band) && next.is_none_or(|own| !own.overlaps(band))
    }
}
