//! Chooses the fiber of each hop on a fixed grid. The search only counts the paths on a slot, since any fiber that
//! carries it will do.

use rustc_hash::FxHashSet;

use super::{Block, SlotTable};
use crate::model::{Hop, Instance};

/// Hands out the fibers of each slot in order, passing over those that are pinned. Fibers count
/// from 1.
pub(crate) struct FiberDealer<'a> {
    instance: &'a Instance,
    /// The last fiber that each slot has handed out.
    last: SlotTable<u16>,
    pinned: FxHashSet<(Block, u32)>,
}

impl<'a> FiberDealer<'a> {
    pub fn new(instance: &'a Instance, wavelengths: usize) -> Self {
        let mut pinned = FxHashSet::default();
        for pin in instance.pins() {
            if let Some(fibers) = &pin.fibers {
                let blocks = Block::of_pin(instance, pin);
                pinned.extend(blocks.zip(fibers.iter().copied()));
            }
        }
        Self {
            instance,
            last: SlotTable::new(instance, wavelengths),
            pinned,
        }
    }

    /// A fiber for each hop of a path, whose wavelengths count from 1.
    pub fn deal(&mut self, route: &[Hop], wavelengths: &[u32]) -> Vec<u32> {
        let blocks = Block::numbered(self.instance, route, wavelengths, 1);
        blocks.map(|block| self.next_fiber(block)).collect()
    }

    fn next_fiber(&mut self, block: Block) -> u32 {
        let fibers = &self.instance.arc_link(block.arc).fibers;
        let is_free = |&fiber: &u32| {
            fibers.carries(fiber, block.band()) && !self.pinned.contains(&(block, fiber))
        };
        let last = self.last.at_mut(block);
        let first_unused = u32::from(last.iter().copied().max().unwrap_or(0)) + 1;
        // With no fiber left the entry gets fiber 0, and `verify` stops the plan.
        let fiber = (first_unused..=fibers.count()).find(is_free).unwrap_or(0);
        last.fill(fiber as u16);
        fiber
    }
}
