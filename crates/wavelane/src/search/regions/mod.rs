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

use super::layout::{Buffers, Layout, Patch};
use super::{Aim, Walk};
use crate::bound::Site;
use crate::budget::{SharedStop, Stopped};
use crate::problem::{Assignment, Problem, Supply};
use crate::threads;
use partition::Partition;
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

/// `None` if too many lightpaths cross borders.
pub(crate) fn by_regions(
    problem: &Problem,
    supply: &Supply,
    sites: &[Site],
    regions: usize,
    seed: u64,
    stop: SharedStop,
) -> Result<Option<Patched>, Stopped> {
    let Partition { inside, crossing } = Partition::new(problem, regions);
    if GROUPS_PER_CROSSING * crossing.members.len() >= problem.groups.len() {
        return Ok(None);
    }
    let searcher = PartSearcher {
        problem,
        sites,
        seed,
        stop,
    };
    let lay_out = |part, buffers| Walk::empty_layout(part, supply, sites, buffers);
    let lay_out_here = |part| lay_out(part, Buffers::new(part));

    // The other threads lay out their regions and the plan while this one places the border. It
    // takes their memory too: it has some left from reading, where a new thread would fault in
    // every page.
    let mut patchwork = Patchwork::new(problem);
    let mut without_routes = Some(&mut patchwork);
    let others = inside[1..].iter().map(|region| {
        let buffers = Buffers::new(&region.problem);
        let patchwork = without_routes.take();
        move || {
            if let Some(patchwork) = patchwork {
                patchwork.lay_routes(problem);
            }
            lay_out(&region.problem, buffers)
        }
    });
    let (others, (border, first)) = threads::beside(others, || {
        let border = searcher.search(lay_out_here(&crossing.problem), supply);
        (border, lay_out_here(&inside[0].problem))
    });
    let border = border?;
    let supply_left = supply.less(&patchwork::blocks(&crossing.problem, &border.patch));

    let search = |layout| searcher.search(layout, &supply_left);
    let others = others.into_iter().map(|layout| move || search(layout));
    let (others, first) = threads::beside(others, || search(first));

    let mut value = 0;
    let mut is_valid = true;
    let parts = std::iter::once(&crossing).chain(&inside);
    for (part, found) in parts.zip([Ok(border), first].into_iter().chain(others)) {
        let found = found?;
        value += found.value;
        is_valid &= found.is_valid;
        patchwork.put(&part.members, &found.patch);
    }
    let plan = patchwork.into_assignment();
    Ok(Some(if is_valid {
        Patched::Valid(plan, value)
    } else {
        Patched::Broken(plan)
    }))
}

/// Where the search of a part ended.
struct Found {
    patch: Patch,
    value: u64,
    is_valid: bool,
}

struct PartSearcher<'a> {
    problem: &'a Problem<'a>,
    sites: &'a [Site],
    seed: u64,
    stop: SharedStop<'a>,
}

impl PartSearcher<'_> {
    /// Searches the part that has this empty `layout`, in what is left of the `supply`.
    fn search(&self, mut layout: Layout, supply: &Supply) -> Result<Found, Stopped> {
        let part = layout.problem;
        layout.slots.narrow_to(supply);
        let seed = self.seed.wrapping_add(part.hop_count());
        let mut walk = Walk::on(layout, supply, None, seed, self.stop)?;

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
            site.set
                .arcs
                .iter()
                .any(|&arc| 2 * part.load(arc) > self.problem.load(arc))
        };
        self.sites
            .iter()
            .filter(is_in_part)
            .map(|site| site.set.excess)
            .sum()
    }
}
