//! Large networks in parallel: the arcs are split into regions, and each thread searches one.
//!
//! The few lightpaths that cross a border are placed first and held still, so the regions share
//! nothing. What that leaves broken is repaired last, by a search among its neighbours alone. Each
//! search does work in proportion to its hops.

use std::ops::Range;

use super::partition::Partition;
use super::{Aim, Walk};
use crate::bound::Site;
use crate::budget::{SharedStop, Stopped};
use crate::problem::{Assignment, Placement, Problem, SlotTable, Supply};
use crate::threads;

/// Regions pay only if fewer than one group in so many crosses a border, and a repair only if it
/// takes at most one in so many.
const GROUPS_PER_CROSSING: usize = 3;
const GROUPS_PER_REPAIRED: usize = 2;
const REPAIRS: usize = 3;
/// The work that a search may spend, for each hop, without halving its trouble.
const PATIENCE_IN_A_REGION: u64 = 40;
const PATIENCE_IN_A_REPAIR: u64 = 400;
/// The last conflicts of a region, one for so many hops, are those that the border holds in place.
/// They wait for the repair.
const HOPS_PER_TOLERATED_CONFLICT: u64 = 15_000;
/// The work between two looks at how a search is doing.
const BURST: u64 = 1_000_000;

/// A place for every path. Converter caps are not counted across regions.
pub(crate) enum Patched {
    Valid(Assignment),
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
    let groups = problem.groups.len();
    if GROUPS_PER_CROSSING * crossing.len() >= groups {
        return Ok(None);
    }
    let searcher = PartSearcher {
        problem,
        supply,
        sites,
        seed,
        stop,
    };
    let mut patchwork = Patchwork::new(problem, supply);
    let plan = searcher.search(&crossing, &patchwork.loads, None)?;
    patchwork.put(&crossing, &plan);

    let plans = threads::each(regions, |region| {
        searcher.search(&inside[region], &patchwork.loads, None)
    });
    for (members, plan) in inside.iter().zip(plans) {
        patchwork.put(members, &plan?);
    }

    let mut trouble = patchwork.trouble(supply);
    for _ in 0..REPAIRS {
        let nearby = trouble.groups_nearby(problem);
        if nearby.is_empty() || GROUPS_PER_REPAIRED * nearby.len() > groups {
            break;
        }
        let start = patchwork.assignment(nearby.iter().copied());
        patchwork.take_out(&nearby);
        let plan = searcher.search(&nearby, &patchwork.loads, Some(&start))?;
        patchwork.put(&nearby, &plan);
        trouble = patchwork.trouble(supply);
    }
    let plan = patchwork.assignment(0..groups);
    Ok(Some(if trouble.breaks_a_rule {
        Patched::Broken(plan)
    } else {
        Patched::Valid(plan)
    }))
}

struct PartSearcher<'a> {
    problem: &'a Problem<'a>,
    supply: &'a Supply,
    sites: &'a [Site],
    seed: u64,
    stop: SharedStop<'a>,
}

impl PartSearcher<'_> {
    /// Searches the groups `members` in what the `loads` of the others leave. With a `start`, it is
    /// a repair.
    fn search(
        &self,
        members: &[usize],
        loads: &SlotTable<u32>,
        start: Option<&Assignment>,
    ) -> Result<Assignment, Stopped> {
        let part = self.problem.part(members);
        let supply = self.supply.less(loads);
        let seed = self.seed.wrapping_add(members.len() as u64);
        let mut walk = Walk::new(&part, &supply, self.sites, start, seed, self.stop)?;

        let hops = part.hop_count();
        let (patience, tolerated) = match start {
            Some(_) => (PATIENCE_IN_A_REPAIR * hops, 0),
            None => (
                PATIENCE_IN_A_REGION * hops,
                hops / HOPS_PER_TOLERATED_CONFLICT,
            ),
        };
        let target = self.forced_on(&part);
        let trouble = |walk: &Walk| walk.broken() as u64 + walk.value().saturating_sub(target);
        let mut last_halved = trouble(&walk);
        let mut give_up_after = walk.work() + patience;
        while !(self.stop)() && trouble(&walk) >= tolerated && walk.work() <= give_up_after {
            if walk.reaches(Aim::at(target), BURST) {
                break;
            }
            if trouble(&walk) < last_halved.div_ceil(2) {
                last_halved = trouble(&walk);
                give_up_after = walk.work() + patience;
            }
        }
        Ok(walk.assignment())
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

/// Where the copies of a group begin among all copies, and their hops among all hops.
#[derive(Clone, Copy, Default)]
struct Start {
    copy: usize,
    hop: usize,
}

/// One copy of a group in a [`Patchwork`].
struct Copy {
    group: usize,
    number: usize,
    hops: Range<usize>,
}

/// A plan that is put together from searches of some groups at a time.
struct Patchwork<'a> {
    problem: &'a Problem<'a>,
    starts: Vec<Start>,
    /// For each copy, and for each of its hops.
    is_placed: Vec<bool>,
    wavelengths: Vec<u16>,
    /// The copies on each slot.
    loads: SlotTable<u32>,
}

/// What is wrong with a patchwork, or could be better.
struct Trouble {
    /// For each arc, whether it has a copy that is on an overloaded slot, converted or left out.
    on_arc: Vec<bool>,
    breaks_a_rule: bool,
}

impl Trouble {
    fn groups_nearby(&self, problem: &Problem) -> Vec<usize> {
        if !self.on_arc.contains(&true) {
            return Vec::new();
        }
        let is_nearby = |&group: &usize| {
            problem
                .instance
                .route_arcs(problem.groups[group].route)
                .any(|arc| self.on_arc[arc.index()])
        };
        (0..problem.groups.len()).filter(is_nearby).collect()
    }
}

impl<'a> Patchwork<'a> {
    fn new(problem: &'a Problem<'a>, supply: &Supply) -> Self {
        let mut starts = Vec::with_capacity(problem.groups.len());
        let mut next = Start::default();
        for group in &problem.groups {
            starts.push(next);
            next.copy += group.count as usize;
            next.hop += group.count as usize * group.route.len();
        }
        Self {
            problem,
            starts,
            is_placed: vec![false; next.copy],
            wavelengths: vec![0; next.hop],
            loads: SlotTable::new(problem.instance, supply.wavelengths()),
        }
    }

    fn copies(&self, group: usize) -> impl Iterator<Item = Copy> + use<> {
        let start = self.starts[group];
        let length = self.problem.groups[group].route.len();
        (0..self.problem.groups[group].count as usize).map(move |copy| {
            let first_hop = start.hop + copy * length;
            Copy {
                group,
                number: start.copy + copy,
                hops: first_hop..first_hop + length,
            }
        })
    }

    fn placement(&self, copy: Copy) -> Placement<'_> {
        if !self.is_placed[copy.number] {
            return Placement::default();
        }
        Placement {
            route: self.problem.groups[copy.group].route,
            wavelengths: &self.wavelengths[copy.hops],
        }
    }

    fn assignment(&self, groups: impl Iterator<Item = usize>) -> Assignment {
        let mut assignment = Assignment::default();
        for group in groups {
            for copy in self.copies(group) {
                assignment.push(self.placement(copy));
            }
        }
        assignment
    }

    /// Puts the copies of `members`, which are not placed, where `plan` has them.
    fn put(&mut self, members: &[usize], plan: &Assignment) {
        let mut placements = plan.paths();
        for &group in members {
            for (copy, placement) in self.copies(group).zip(placements.by_ref()) {
                if !placement.is_left_out() {
                    self.is_placed[copy.number] = true;
                    self.wavelengths[copy.hops].copy_from_slice(placement.wavelengths);
                    change_loads(&mut self.loads, self.problem, placement, 1);
                }
            }
        }
    }

    fn take_out(&mut self, members: &[usize]) {
        for &group in members {
            let route = self.problem.groups[group].route;
            for copy in self.copies(group) {
                if self.is_placed[copy.number] {
                    self.is_placed[copy.number] = false;
                    let wavelengths = &self.wavelengths[copy.hops];
                    change_loads(
                        &mut self.loads,
                        self.problem,
                        Placement { route, wavelengths },
                        -1,
                    );
                }
            }
        }
    }

    fn trouble(&self, supply: &Supply) -> Trouble {
        let problem = self.problem;
        let instance = problem.instance;
        let sets_aside = problem.sets_aside_single_hops();
        let is_overloaded = supply.exceeded_by(&self.loads);
        let mut trouble = Trouble {
            on_arc: vec![false; instance.arc_count()],
            breaks_a_rule: false,
        };
        for (index, group) in problem.groups.iter().enumerate() {
            if sets_aside && group.route.len() == 1 {
                continue;
            }
            for placement in self.copies(index).map(|copy| self.placement(copy)) {
                let breaks_a_rule = if placement.is_left_out() {
                    !problem.allowed.blocking
                } else {
                    placement
                        .blocks(instance)
                        .any(|block| is_overloaded.at(block).contains(&true))
                };
                trouble.breaks_a_rule |= breaks_a_rule;
                if breaks_a_rule || placement.is_left_out() || placement.converters() > 0 {
                    for arc in instance.route_arcs(group.route) {
                        trouble.on_arc[arc.index()] = true;
                    }
                }
            }
        }
        trouble
    }
}

fn change_loads(loads: &mut SlotTable<u32>, problem: &Problem, placement: Placement, change: i32) {
    for block in placement.blocks(problem.instance) {
        for load in loads.at_mut(block) {
            *load = load.wrapping_add_signed(change);
        }
    }
}
