//! Dealing the blocks on one arc to its fibers, so that each block stays on one.
//!
//! Blocks are intervals. On fibers that are all alike, any free fiber will do for the next one from
//! the left, so a count for each slot says whether they fit. Holes and pinned blocks make the fibers
//! differ, and the question NP-hard (Biró, Hujter and Tuza, 1992). It is settled here by a
//! depth-first search from the left. Fibers whose free stretches end at the same wavelength are alike
//! for all later blocks, so only one of them is tried, and alike fibers take no search at all.

use rustc_hash::FxHashSet;

use super::{Band, Fibers, Instance, Pin};

/// The fibers that the search of one arc may look at after its first dead end. That keeps it to
/// about a second.
const MOST_LOOKS: usize = 10_000_000;

/// A block that needs a fiber.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Claim {
    pub block: Band,
    /// From 1, if it is pinned to one.
    pub fiber: Option<u32>,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Undealt {
    /// However the blocks before it are dealt, no fiber is left for the claim at this position.
    Impossible(usize),
    TooHard,
}

impl Instance {
    /// For each arc, what these pins take of it, in their order.
    pub(crate) fn claims_of<'a>(&self, pins: impl Iterator<Item = &'a Pin>) -> Vec<Vec<Claim>> {
        let mut claims = vec![Vec::new(); self.arc_count()];
        for pin in pins {
            for (at, arc) in self.route_arcs(&pin.route).enumerate() {
                claims[arc.index()].push(Claim {
                    block: pin.band(at),
                    fiber: pin.fiber(at),
                });
            }
        }
        claims
    }
}

/// What the `claims` leave free of the first `wavelengths`, as stretches that each lie on one fiber:
/// those of the first fiber from the left, then those of the second, and so on. There are none if
/// the claims cannot be dealt.
pub(crate) fn free_stretches(fibers: &Fibers, claims: &[Claim], wavelengths: u32) -> Vec<Band> {
    let Ok(dealt) = deal(fibers, claims) else {
        return Vec::new();
    };
    let mut taken = vec![Vec::new(); fibers.count() as usize];
    for (claim, fiber) in claims.iter().zip(dealt) {
        taken[fiber as usize - 1].push(claim.block);
    }
    let mut stretches = Vec::new();
    for (fiber, mut blocks) in (1..).zip(taken) {
        blocks.sort_unstable();
        for band in fibers.bands(fiber, wavelengths) {
            let mut first = band.first;
            for block in blocks.iter().filter(|block| block.overlaps(band)) {
                stretches.push(Band {
                    first,
                    last: block.first - 1,
                });
                first = block.last + 1;
            }
            stretches.push(Band { first, ..band });
        }
    }
    stretches.retain(|stretch| stretch.first <= stretch.last);
    stretches
}

/// A fiber for each claim, from 1. The claims that are pinned must lie on their fibers, and not
/// overlap there.
pub(crate) fn deal(fibers: &Fibers, claims: &[Claim]) -> Result<Vec<u32>, Undealt> {
    let mut dealer = Dealer {
        fibers,
        pinned: vec![Vec::new(); fibers.count() as usize],
        busy_until: vec![0; fibers.count() as usize],
    };
    let mut dealt = Vec::with_capacity(claims.len());
    let mut open = Vec::new();
    for (position, claim) in claims.iter().enumerate() {
        dealt.push(claim.fiber.unwrap_or(0));
        match claim.fiber {
            Some(fiber) => dealer.pinned[fiber as usize - 1].push(claim.block),
            None => open.push(position),
        }
    }
    for blocks in &mut dealer.pinned {
        blocks.sort_unstable();
    }
    open.sort_by_key(|&position| claims[position].block);
    let blocks: Vec<Band> = open.iter().map(|&own| claims[own].block).collect();
    match dealer.search(&blocks) {
        Ok(choices) => {
            for (position, choice) in open.into_iter().zip(choices) {
                dealt[position] = choice.fiber as u32 + 1;
            }
            Ok(dealt)
        }
        Err(Undealt::Impossible(at)) => Err(Undealt::Impossible(open[at])),
        Err(Undealt::TooHard) => Err(Undealt::TooHard),
    }
}

/// A fiber that a block is given. Here fibers count from 0.
#[derive(Clone, Copy)]
struct Choice {
    fiber: usize,
    /// The last wavelength of the free stretch that it lies in.
    stretch_end: u32,
    was_busy_until: u32,
}

/// All that matters to the blocks from some position on: that position, and for each fiber that is
/// still busy there, until when and where its stretch ends.
type State = (usize, Vec<(u32, u32)>);

struct Dealer<'a> {
    fibers: &'a Fibers,
    /// For each fiber its pinned blocks, sorted, and the end of the last block that it was dealt.
    pinned: Vec<Vec<Band>>,
    busy_until: Vec<u32>,
}

impl Dealer<'_> {
    /// One choice for each of the sorted `blocks`.
    fn search(&mut self, blocks: &[Band]) -> Result<Vec<Choice>, Undealt> {
        let mut choices: Vec<Choice> = Vec::with_capacity(blocks.len());
        let mut dead_ends: FxHashSet<State> = FxHashSet::default();
        let mut farthest = 0;
        let mut looks = 0;
        // The stretches that end here or earlier have been tried for the present block.
        let mut tried_until = 0;
        while let Some(&block) = blocks.get(choices.len()) {
            let at = choices.len();
            farthest = farthest.max(at);
            let mut is_hopeless = false;
            if !dead_ends.is_empty() {
                looks += self.pinned.len();
                is_hopeless = dead_ends.contains(&self.state(at, block));
            }
            if looks > MOST_LOOKS {
                return Err(Undealt::TooHard);
            }
            if !is_hopeless && let Some(choice) = self.tightest(block, tried_until) {
                self.busy_until[choice.fiber] = block.last;
                choices.push(choice);
                tried_until = 0;
                continue;
            }
            dead_ends.insert(self.state(at, block));
            let last = choices.pop().ok_or(Undealt::Impossible(farthest))?;
            self.busy_until[last.fiber] = last.was_busy_until;
            tried_until = last.stretch_end;
        }
        Ok(choices)
    }

    /// Among the fibers that have room for `block`, the first whose stretch ends soonest after
    /// `tried_until`. That leaves the long stretches to the blocks that need them.
    fn tightest(&self, block: Band, tried_until: u32) -> Option<Choice> {
        let idle = (0..self.pinned.len()).filter(|&fiber| self.busy_until[fiber] < block.first);
        let choices = idle.filter_map(|fiber| {
            Some(Choice {
                fiber,
                stretch_end: self.stretch_end(fiber, block.first)?,
                was_busy_until: self.busy_until[fiber],
            })
        });
        choices
            .filter(|choice| choice.stretch_end >= block.last && choice.stretch_end > tried_until)
            .min_by_key(|choice| choice.stretch_end)
    }

    /// The last wavelength before a fiber's next hole or pinned block, unless `wavelength` lies in
    /// one.
    fn stretch_end(&self, fiber: usize, wavelength: u32) -> Option<u32> {
        let unbroken = self.fibers.unbroken_until(fiber as u32 + 1, wavelength)?;
        let pinned = &self.pinned[fiber];
        match pinned.get(pinned.partition_point(|block| block.last < wavelength)) {
            Some(next) if next.first <= wavelength => None,
            Some(next) => Some(unbroken.min(next.first - 1)),
            None => Some(unbroken),
        }
    }

    fn state(&self, at: usize, next: Band) -> State {
        let mut busy = Vec::new();
        for (fiber, &until) in self.busy_until.iter().enumerate() {
            if until >= next.first {
                busy.push((until, self.stretch_end(fiber, until).unwrap_or(until)));
            }
        }
        busy.sort_unstable();
        (at, busy)
    }
}
