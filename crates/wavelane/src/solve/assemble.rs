//! From an assignment to the entries of a plan: pinned copies back in, single hops placed, fibers
//! chosen.

use super::blocks::{Carried, deal_blocks};
use super::steps::{self, Open};
use crate::model::{Backup, Demand, Entry, Hop, Pin, Retune, Role, Rules};
use crate::problem::{Assignment, FiberDealer, Item, PathNumbers, Problem, Supply};
use crate::route::Lengths;

pub(super) struct Assembled {
    /// In the order of the instance.
    pub entries: Vec<Entry>,
    /// Only where pinned paths may move.
    pub steps: Option<Vec<Retune>>,
}

/// Puts together `plan`, which lies within `wavelengths`.
pub(super) fn assemble(problem: &Problem, plan: &Assignment, wavelengths: usize) -> Assembled {
    let instance = problem.instance;
    let lacks_single_hops =
        problem.sets_aside_single_hops() && plan.paths().any(|path| path.is_left_out());
    let mut assembler = Assembler {
        problem,
        plan,
        numbers: PathNumbers::new(problem),
        for_single_hops: lacks_single_hops.then(|| left_by(plan, problem, wavelengths)),
        fibers: (!problem.is_flexible).then(|| FiberDealer::new(instance, wavelengths)),
        hops: Vec::new(),
        lengths: Lengths::new(instance),
        entries: Vec::with_capacity(instance.lightpath_count()),
        next_home: problem.first_home,
        without_fibers: Vec::new(),
    };
    for lightpath in 0..instance.written_lightpaths().count() {
        assembler.add_lightpath(lightpath);
    }
    for demand in 0..instance.written_demands().count() {
        assembler.add_demand(demand);
    }
    let Assembler {
        mut entries,
        without_fibers,
        hops,
        ..
    } = assembler;
    if problem.is_flexible {
        deal_blocks(problem, &mut entries, &hops);
    }
    let steps = problem
        .allowed
        .moving
        .then(|| steps::order_and_deal(instance, &mut entries, &without_fibers));
    Assembled { entries, steps }
}

fn left_by(plan: &Assignment, problem: &Problem, wavelengths: usize) -> Supply {
    let mut left = problem.supply(wavelengths);
    for block in plan.blocks(problem) {
        left.take(block);
    }
    left
}

/// A plan's wavelengths count from 1.
fn numbered(wavelengths: &[u16]) -> Vec<u32> {
    wavelengths
        .iter()
        .map(|&wavelength| u32::from(wavelength) + 1)
        .collect()
}

/// Where one path of a demand lies.
#[derive(Clone, Copy)]
enum Place<'a> {
    Pinned(&'a Pin),
    /// As this path of the assignment.
    Planned(usize),
}

struct Assembler<'a> {
    problem: &'a Problem<'a>,
    plan: &'a Assignment,
    /// The paths of the assignment that have no entry yet.
    numbers: PathNumbers,
    /// What is left for the single hops, if they were set aside and there was no time to tidy.
    for_single_hops: Option<Supply>,
    /// On a flexible grid, the `hops` of all entries get their fibers together, at the end.
    fibers: Option<FiberDealer<'a>>,
    hops: Vec<Carried<'a>>,
    lengths: Lengths<'a>,
    entries: Vec<Entry>,
    /// The group of the next pinned path that may have moved.
    next_home: usize,
    /// Where paths may move, those that do and the new ones get their fibers in the order of work.
    without_fibers: Vec<Open<'a>>,
}

impl<'a> Assembler<'a> {
    fn add_lightpath(&mut self, index: usize) {
        let instance = self.problem.instance;
        let path = &instance.lightpaths[index];
        let blank = self.blank(index, path.backup.map(|_| Role::Working));
        for copy in 0..path.count as usize {
            self.add_on_given_route(index, copy, blank.clone());
            match path.backup {
                Some(Backup::Given(backup)) => {
                    let blank = self.blank(backup as usize, Some(Role::Backup));
                    self.add_on_given_route(backup as usize, copy, blank);
                }
                Some(Backup::Sought(backup)) => {
                    let place = self.place_of(backup as usize, copy);
                    self.add_on_chosen_route(
                        &instance.demands[backup as usize],
                        place,
                        Some(Role::Backup),
                    );
                }
                None => {}
            }
        }
    }

    fn add_demand(&mut self, index: usize) {
        let demand = &self.problem.instance.demands[index];
        for copy in 0..demand.count as usize {
            if !demand.is_protected() {
                let place = self.place_of(index, copy);
                self.add_on_chosen_route(demand, place, None);
                continue;
            }
            let mut working = self.place_of(index, 2 * copy);
            let mut backup = self.place_of(index, 2 * copy + 1);
            // The shorter of a new pair is the working path.
            let length = |path| self.lengths.of_route(self.plan.path(path).route);
            if let (Place::Planned(first), Place::Planned(second)) = (working, backup)
                && !demand.has_distinct_roles()
                && length(second) < length(first)
            {
                std::mem::swap(&mut working, &mut backup);
            }
            self.add_on_chosen_route(demand, working, Some(Role::Working));
            self.add_on_chosen_route(demand, backup, Some(Role::Backup));
        }
    }

    /// The entry of a blocked copy of a lightpath.
    fn blank(&self, lightpath: usize, role: Option<Role>) -> Entry {
        let instance = self.problem.instance;
        let path = &instance.lightpaths[lightpath];
        Entry {
            id: path.id.clone(),
            role,
            route: Some(instance.route_names(&path.route)),
            links: instance.link_names(&path.route),
            width: Entry::written_width(path.width),
            meta: path.meta.clone(),
            ..Entry::default()
        }
    }

    fn add_on_given_route(&mut self, lightpath: usize, copy: usize, blank: Entry) {
        let instance = self.problem.instance;
        let path = &instance.lightpaths[lightpath];
        if let Some(pin) = path.pin(copy) {
            return self.add_pinned(blank, pin, &path.rules);
        }
        let group = Item::Group(self.problem.group_of[lightpath] as usize);
        let placement = self.plan.path(self.numbers.take(group));
        let mut wavelengths = numbered(placement.wavelengths);
        let mut banks = placement.banks.to_vec();
        if let (&[only], Some(left)) = (&*path.route, &mut self.for_single_hops)
            && placement.is_left_out()
        {
            wavelengths = numbered(left.take_lowest(instance.arc(only)).as_slice());
        } else if *placement.route != *path.route {
            // Its group runs the other way.
            wavelengths.reverse();
            banks.reverse();
        }
        self.note_hops(&path.route, banks, None);
        self.add_planned(blank, &path.route, wavelengths);
    }

    fn place_of(&mut self, demand: usize, path: usize) -> Place<'a> {
        match self.problem.instance.demands[demand].pin(path) {
            Some(pin) => Place::Pinned(pin),
            None => Place::Planned(self.numbers.take(Item::Request(demand))),
        }
    }

    fn add_on_chosen_route(&mut self, demand: &Demand, place: Place<'a>, role: Option<Role>) {
        let instance = self.problem.instance;
        let blank = |route: &[Hop]| Entry {
            id: demand.id.clone(),
            role,
            route: (!route.is_empty()).then(|| instance.route_names(route)),
            links: instance.link_names(route),
            width: Entry::written_width(demand.width),
            meta: demand.meta.clone(),
            ..Entry::default()
        };
        match place {
            Place::Pinned(pin) => self.add_pinned(blank(&pin.route), pin, &demand.rules),
            Place::Planned(path) => {
                let placement = self.plan.path(path);
                self.note_hops(placement.route, placement.banks.to_vec(), None);
                self.add_planned(
                    blank(placement.route),
                    placement.route,
                    numbered(placement.wavelengths),
                );
            }
        }
    }

    /// Takes note of where the next entry lies, if its fibers are dealt at the end.
    fn note_hops(&mut self, route: &'a [Hop], banks: Vec<u16>, pinned_fibers: Option<&'a [u32]>) {
        if self.problem.is_flexible {
            self.hops.push(Carried {
                route,
                banks,
                pinned_fibers,
            });
        }
    }

    fn add_pinned(&mut self, mut entry: Entry, pin: &'a Pin, rules: &Rules) {
        if !pin.regenerators.is_empty() {
            entry.regenerators = Some(self.problem.instance.node_names(&pin.regenerators));
        }
        let mut banks = self.problem.banks.of_pin(self.entries.len());
        if self.problem.allowed.moving && !rules.locked {
            let path = self.numbers.take(Item::Group(self.next_home));
            self.next_home += 1;
            banks = self.plan.path(path).banks;
            let wavelengths = numbered(self.plan.path(path).wavelengths);
            if wavelengths != pin.wavelengths {
                self.note_hops(&pin.route, banks.to_vec(), None);
                return self.add_without_fibers(entry, &pin.route, wavelengths, Some(pin));
            }
        }
        self.note_hops(&pin.route, banks.to_vec(), pin.fibers.as_deref());
        entry.wavelengths = Some(pin.wavelengths.clone());
        entry.fibers = (pin.fibers.clone()).or_else(|| self.deal(&pin.route, &pin.wavelengths));
        self.entries.push(entry);
    }

    /// Without wavelengths the entry stays blocked.
    fn add_planned(&mut self, mut entry: Entry, route: &'a [Hop], wavelengths: Vec<u32>) {
        if self.problem.allowed.moving {
            return self.add_without_fibers(entry, route, wavelengths, None);
        }
        if !wavelengths.is_empty() {
            entry.fibers = self.deal(route, &wavelengths);
            entry.wavelengths = Some(wavelengths);
        }
        self.entries.push(entry);
    }

    fn deal(&mut self, route: &[Hop], wavelengths: &[u32]) -> Option<Vec<u32>> {
        Some(self.fibers.as_mut()?.deal(route, wavelengths))
    }

    fn add_without_fibers(
        &mut self,
        mut entry: Entry,
        route: &'a [Hop],
        wavelengths: Vec<u32>,
        old: Option<&'a Pin>,
    ) {
        self.without_fibers.push(Open {
            entry: self.entries.len(),
            route,
            old,
        });
        entry.wavelengths = Some(wavelengths);
        self.entries.push(entry);
    }
}
