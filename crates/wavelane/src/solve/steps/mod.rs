//! The steps of a retuning: their order, the fibers that the paths end on, and which steps are
//! hitless.

mod order;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Entry, Hop, Instance, Pin, Retune};
use crate::problem::Block;
use order::Move;

/// A path that is moved or new. Its entry has wavelengths, and on a fixed grid no fibers yet.
pub(super) struct Open<'a> {
    pub entry: usize,
    pub route: &'a [Hop],
    /// Where it was, if it is moved.
    pub old: Option<&'a Pin>,
}

/// A slot, and the fiber on which a path has it, if that is known.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Channel {
    slot: Block,
    fiber: Option<u32>,
}

/// The fibers of one slot that are spoken for.
#[derive(Default)]
struct Holders {
    /// By paths that stay, and by those that have had their step.
    taken: FxHashSet<u32>,
    /// By paths that have yet to leave; `None` for one whose fiber is not known.
    leaving: Vec<Option<u32>>,
}

struct Plant<'a> {
    instance: &'a Instance,
    /// Only the slots that an open path ends on.
    slots: FxHashMap<Block, Holders>,
}

/// Gives the `open` entries the fibers that they lack, and returns the steps of the moved ones.
pub(super) fn order_and_deal(
    instance: &Instance,
    entries: &mut [Entry],
    open: &[Open],
) -> Vec<Retune> {
    let mut plant = Plant::new(instance, entries, open);
    let (moved, new): (Vec<&Open>, Vec<&Open>) = open.iter().partition(|path| path.old.is_some());
    let mut moves = Vec::new();
    for path in &moved {
        let from = plant.channels_of(path.old);
        for channel in &from {
            let holders = plant.slots.entry(channel.slot).or_default();
            holders.leaving.push(channel.fiber);
        }
        moves.push(Move {
            from: with_whole_slots(from),
            to: with_whole_slots(plant.target(path.route, &entries[path.entry])),
        });
    }

    let mut steps = Vec::new();
    for at in order::least_dark(&moves, &|channel| plant.room(channel)) {
        let path = moved[at];
        for Channel { slot, fiber } in plant.channels_of(path.old) {
            let leaving = &mut plant.slots.entry(slot).or_default().leaving;
            if let Some(own) = leaving.iter().position(|&other| other == fiber) {
                leaving.swap_remove(own);
            }
        }
        let is_hitless = plant.take(path.route, &mut entries[path.entry]);
        steps.push(Retune::new(path.entry as u32, is_hitless));
    }
    for path in new {
        plant.take(path.route, &mut entries[path.entry]);
    }
    steps
}

/// What a path with these channels needs room on: each slot as a whole, and each known fiber of it.
fn with_whole_slots(mut channels: Vec<Channel>) -> Vec<Channel> {
    let known = channels.iter().filter(|channel| channel.fiber.is_some());
    let whole: Vec<Channel> = known.map(|&own| Channel { fiber: None, ..own }).collect();
    channels.extend(whole);
    channels
}

/// Each slot of some blocks, with the fiber of its hop.
fn channels(blocks: impl Iterator<Item = Block>, fibers: Option<&[u32]>) -> Vec<Channel> {
    let mut channels = Vec::new();
    for (at, block) in blocks.enumerate() {
        let fiber = fibers.map(|fibers| fibers[at]);
        channels.extend(block.each_slot().map(|slot| Channel { slot, fiber }));
    }
    channels
}

impl<'a> Plant<'a> {
    /// With the entries that stay.
    fn new(instance: &'a Instance, entries: &[Entry], open: &[Open]) -> Self {
        let mut plant = Self {
            instance,
            slots: FxHashMap::default(),
        };
        for path in open {
            for channel in plant.target(path.route, &entries[path.entry]) {
                plant.slots.entry(channel.slot).or_default();
            }
        }
        for path in instance.circuits().flat_map(|circuit| circuit.paths()) {
            let entry = &entries[path.entry];
            let stays = |pin: &&Pin| entry.wavelengths.as_ref() == Some(&pin.wavelengths);
            let Some(pin) = path.pin.filter(stays) else {
                continue;
            };
            for Channel { slot, fiber } in plant.target(&pin.route, entry) {
                if let Some(holders) = plant.slots.get_mut(&slot) {
                    holders.taken.extend(fiber);
                }
            }
        }
        plant
    }

    /// Where an entry ends up.
    fn target(&self, route: &[Hop], entry: &Entry) -> Vec<Channel> {
        let wavelengths = entry.wavelengths.as_deref().unwrap_or_default();
        let width = entry.width.unwrap_or(1);
        let blocks = Block::numbered(self.instance, route, wavelengths, width);
        channels(blocks, entry.fibers.as_deref())
    }

    fn channels_of(&self, pin: Option<&Pin>) -> Vec<Channel> {
        let Some(pin) = pin else { return Vec::new() };
        channels(Block::of_pin(self.instance, pin), pin.fibers.as_deref())
    }

    /// The fibers of a slot that no path holds or claims, or whether one of them is not held. Dark
    /// paths can make that negative.
    fn room(&self, Channel { slot, fiber }: Channel) -> i64 {
        let Some(holders) = self.slots.get(&slot) else {
            return 0;
        };
        if fiber.is_some() {
            return (!holders.leaving.contains(&fiber)).into();
        }
        let fibers = self
            .instance
            .arc_fibers(slot.arc)
            .carrying(slot.band().first);
        i64::from(fibers) - (holders.taken.len() + holders.leaving.len()) as i64
    }

    /// Claims the channels of an entry. If it has no fibers it gets some, if possible ones that are
    /// free now. Says whether all of them are.
    fn take(&mut self, route: &[Hop], entry: &mut Entry) -> bool {
        let mut chosen = Vec::new();
        let mut are_free = true;
        for Channel { slot, fiber } in self.target(route, entry) {
            let is_full = self.room(Channel { slot, fiber: None }) <= 0;
            let fibers = self.instance.arc_fibers(slot.arc);
            let holders = self.slots.entry(slot).or_default();
            let is_held = |fiber: &u32| holders.leaving.contains(&Some(*fiber));
            let left = (1..=fibers.count()).filter(|fiber| {
                fibers.carries(*fiber, slot.band()) && !holders.taken.contains(fiber)
            });
            // With no fiber left the entry gets fiber 0, and `verify` stops the plan.
            let fiber = fiber.or_else(|| left.min_by_key(is_held)).unwrap_or(0);
            if is_held(&fiber) || (is_full && holders.leaving.contains(&None)) {
                are_free = false;
            }
            holders.taken.insert(fiber);
            chosen.push(fiber);
        }
        entry.fibers.get_or_insert(chosen);
        are_free
    }
}
