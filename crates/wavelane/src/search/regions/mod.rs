//! Large networks in parallel: the arcs are split into regions, and each thread searches one.
//!
//! The few lightpaths that cross a border are placed first and held still, so the regions share
//! nothing. Where links have many fibers they are spread evenly over the spectrum, and then hardly
//! hinder the regions. Each search does work in proportion to its hops. What stays broken is left
//! to a search of the whole.

mod partition;
mod patchwork;
#[cfg(test)]
mod tests;

use super::layout::{Buffers, Patch};
use super::{Aim, Walk};
use crate::bound::Site;
use crate::budget::{SharedStop, Stopped};
use crate::problem::{Assignment, Problem, Supply};
use crate::threads;
use partition::{Part, Partition};
use patchwork::Patchwork;

/// Regions pay only if fewer than one group in so many crosses a border.
const GROUPS_PER_CROSSING: usize = 3;
/// The work that a search may spend, for each hop, without halving its trouble.
const PATIENCE: u64 = 40;
/// The work between two looks at how a search is doing.
const BURST: u64 = 1_000_000;

/// A place for every path. Converter caps are not counted across regions.
pub(crate) enum Patched {
    /// With the number of its converters or blocked paths.
    Valid(Assignment, u64),
    /// Some slot is overloaded, or some path is left out that may not be.
    Broken(Assignment),
}

/// A network that is split, with the lightpaths between its regions placed.
pub(crate) struct Regions<'a> {
    problem: &'a Problem<'a>,
    parts: Vec<Part<'a>>,
    supply_left: Supply,
    patchwork: Patchwork,
    /// Of what is placed so far.
    value: u64,
    is_valid: bool,
}

impl<'a> Regions<'a> {
    /// This is work for one thread, and needs no bound. `None` if too many lightpaths cross borders,
    /// or if it is stopped.
    pub fn new(
        problem: &'a Problem<'a>,
        supply: &Supply,
        count: usize,
        seed: u64,
        stop: SharedStop,
    ) -> Option<Self> {
        let Partition { inside, crossing } = Partition::new(problem, count);
        if GROUPS_PER_CROSSING * crossing.members.len() >= problem.groups.len() {
            return None;
        }
        let searcher = PartSearcher {
            problem,
            supply,
            sites: &[],
            seed,
            stop,
        };
        let buffers = Buffers::new(&crossing.problem);
        let border = searcher.search(&crossing.problem, buffers).ok()?;
        let mut patchwork = Patchwork::new(problem);
        patchwork.put(&crossing.members, &border.patch);
        Some(Self {
            problem,
            parts: inside,
            supply_left: supply.less(patchwork.blocks(problem, &crossing.members)),
            patchwork,
            value: border.value,
            is_valid: border.is_valid,
        })
    }

    /// Searches each region on a thread of its own, steered by the overfull sets in `sites`.
    pub fn search(
        mut self,
        sites: &[Site],
        seed: u64,
        stop: SharedStop,
    ) -> Result<Patched, Stopped> {
        let searcher = &PartSearcher {
            problem: self.problem,
            supply: &self.supply_left,
            sites,
            seed,
            stop,
        };
        // This thread takes the memory for all. It has some left from reading, where a new thread
        // would have to fault in every page.
        let mut searches = self.parts.iter().map(|part| {
            let buffers = Buffers::new(&part.problem);
            move || searcher.search(&part.problem, buffers)
        });
        let own = searches.next();
        let (others, own) = threads::beside(searches, || own.map(|search| search()));
        for (part, found) in self.parts.iter().zip(own.into_iter().chain(others)) {
            let found = found?;
            self.value += found.value;
            self.is_valid &= found.is_valid;
            self.patchwork.put(&part.members, &found.patch);
        }
        let plan = self.patchwork.into_assignment();
        Ok(if self.is_valid {
            Patched::Valid(plan, self.value)
        } else {
            Patched::Broken(plan)
        })
    }
}

/// Where the search of a part ended.
struct Found {
    patch: Patch,
    value: u64,
    is_valid: bool,
}

struct PartSearcher<'a> {
    problem: &'a Problem<'a>,
    supply: &'a Supply,
    sites: &'a [Site],
    seed: u64,
    stop: SharedStop<'a>,
}

impl PartSearcher<'_> {
    fn search(&self, part: &Problem, buffers: Buffers) -> Result<Found, Stopped> {
        let seed = self.seed.wrapping_add(part.hop_count());
        let (supply, sites) = (self.supply, self.sites);
        let mut walk = Walk::in_buffers(buffers, part, supply, sites, None, seed, self.stop)?;

        let patience = PATIENCE * part.hop_count();
        let target = self.forced_on(part);
        let trouble = |walk: &Walk| walk.broken() as u64 + walk.value().saturating_sub(target);
        let mut last_halved = trouble(&walk);
        let mut give_up_after = walk.work() + patience;
        while !(self.stop)() && walk.work() <= give_up_after {
            if walk.reaches(Aim::at(target), BURST) {
                break;
            }
            if trouble(&walk) < last_halved.div_ceil(2) {
                last_halved = trouble(&walk);
                give_up_after = walk.work() + patience;
            }
        }
        Ok(Found {
            patch: walk.patch(),
            value: walk.value(),
            is_valid: walk.broken() == 0,
        })
    }

    /// The excess of the overfull sets in which `part` has most of some link's load.
    fn forced_on(&self, part: &Problem) -> u64 {
        let is_in_part = |site: &&Site| {
            site.arcs
                .iter()
                .any(|&arc| 2 * part.load(arc) > self.problem.load(arc))
        };
        self.sites
            .iter()
            .filter(is_in_part)
            .map(|site| site.excess)
            .sum()
    }
}
