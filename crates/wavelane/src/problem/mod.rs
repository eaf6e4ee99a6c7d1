//! The compact problem that bounds and searches work on: equal routes grouped, pinned copies out of
//! the supply.
//!
//! Its *paths* are the free copies: first those of each group, then those of each request, a backup
//! after its working path. Where pinned paths may move, each that is not locked is a free path too,
//! in a group of its own. Wavelengths count from 0 here. It knows what a plan is
//! [allowed](Allowed) to do, but not the objective.

mod assignment;
mod banks;
mod fibers;
mod guide;
mod numbers;
mod profiles;
mod slots;
mod supply;
mod ties;

use rustc_hash::FxHashMap;

pub(crate) use assignment::{Assignment, Incumbent, Placement};
pub(crate) use banks::Banks;
pub(crate) use fibers::FiberDealer;
pub(crate) use guide::{Favourite, Guide, Shortlist};
pub(crate) use numbers::{Numbered, PathNumbers};
pub(crate) use profiles::{Profile, Profiles, Routing};
pub(crate) use slots::{Block, SlotTable};
pub(crate) use supply::{Class, Supply};
pub(crate) use ties::Tie;

use crate::model::{ArcId, Case, Demand, Fibers, Hop, Instance, NodeId, Pin, Unserved};
use crate::route::Routes;
use crate::verify::Counting;

/// What a plan may do, besides giving each path one wavelength of the instance's spectrum. The
/// search has one price, so at most one of `conversion`, `blocking` and `moving` is set.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowed {
    /// A path may change its wavelength at a node. The caps of nodes then count, certificates force
    /// converters and not blocked paths, and paths of one hop may be [set
    /// aside](Problem::sets_aside_single_hops).
    pub conversion: bool,
    /// A path may be left out. An overloaded link is then no obstacle, and backups are [tied](Tie)
    /// to their working paths.
    pub blocking: bool,
    /// The spectrum may be wider than the instance's. Fibers that list their spectra get no more
    /// wavelengths.
    pub widening: bool,
    /// A pinned path that is not locked may leave its [home](Profile::home) for one other
    /// wavelength.
    pub moving: bool,
}

impl Allowed {
    pub fn counting(self) -> Counting {
        if self.conversion {
            Counting::Converters
        } else if self.moving {
            Counting::Moves
        } else {
            Counting::Blocked
        }
    }
}

#[cfg(test)]
impl Allowed {
    pub const CONVERTING: Self = Self {
        conversion: true,
        blocking: false,
        widening: false,
        moving: false,
    };
}

/// All free copies of one width on one given route.
#[derive(Clone, Copy)]
pub(crate) struct Group<'a> {
    pub route: &'a [Hop],
    pub count: u32,
    pub width: u16,
}

/// The free copies of one demand.
#[derive(Clone)]
pub(crate) struct Request<'a> {
    pub demand: &'a Demand,
    pub count: u32,
    /// The shortest way to serve it that is known, if any is.
    pub routes: Option<Routes>,
    /// Whether `routes` were found together with those of its diverse group. They may then be longer.
    pub is_reserved: bool,
    /// The proof that there is none, if that is known.
    pub unserved: Option<Vec<Case>>,
}

impl Request<'_> {
    pub fn paths(&self) -> usize {
        self.count as usize * self.demand.paths_per_copy()
    }

    pub fn width(&self) -> u16 {
        self.demand.width as u16
    }

    /// The hops of one copy on `routes`; 0 if none are known.
    pub fn hops_per_copy(&self) -> usize {
        self.routes.iter().flatten().map(Vec::len).sum()
    }
}

/// A group or a request, by its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Item {
    Group(usize),
    Request(usize),
}

#[derive(Clone)]
pub(crate) struct Problem<'a> {
    pub instance: &'a Instance,
    pub allowed: Allowed,
    pub groups: Vec<Group<'a>>,
    /// For each lightpath, its group.
    pub group_of: Vec<u32>,
    /// The first group that is a path in service. All later ones are too.
    pub first_home: usize,
    /// One for each demand.
    pub requests: Vec<Request<'a>>,
    pub ties: Vec<Tie>,
    /// Empty if all paths on one route are alike.
    pub profiles: Profiles<'a>,
    /// Whether some path, free or pinned, is wider than 1.
    pub is_flexible: bool,
    /// For each path. Empty on a fixed grid.
    widths: Vec<u16>,
    pub banks: Banks,
    /// For each arc, the slots that the free copies on given routes take.
    loads: Vec<u64>,
    hop_count: u64,
    /// For each node, the converters of pinned copies.
    pub pinned_converters: Vec<u32>,
    /// The highest wavelength of a pinned copy, from 1.
    pub highest_pinned: u32,
}

impl<'a> Problem<'a> {
    pub fn new(instance: &'a Instance, allowed: Allowed) -> Self {
        let (mut groups, group_of) = group_lightpaths(instance, allowed);
        let first_home = groups.len();
        if allowed.moving {
            for circuit in instance.circuits() {
                let pins = circuit.paths().filter_map(|path| circuit.movable(path));
                groups.extend(pins.map(|pin| Group {
                    route: &pin.route,
                    count: 1,
                    width: pin.width as u16,
                }));
            }
        }
        let request = |demand| Request {
            demand,
            count: demand.free_copies(),
            routes: None,
            is_reserved: false,
            unserved: None,
        };
        let mut problem = Self {
            instance,
            allowed,
            is_flexible: instance.is_flexible(),
            widths: Vec::new(),
            banks: Banks::default(),
            loads: loads_of(instance, groups.iter().copied()),
            hop_count: hops_of(&groups),
            groups,
            group_of,
            first_home,
            requests: instance.demands.iter().map(request).collect(),
            ties: Vec::new(),
            profiles: Profiles::default(),
            pinned_converters: instance.pinned_converters(),
            highest_pinned: instance.highest_pinned(),
        };
        if problem.is_flexible {
            problem.widths = problem.width_of_each_path();
            problem.banks = Banks::new(instance, allowed.moving);
        }
        if allowed.blocking {
            problem.ties = ties::find(&problem);
        }
        let has_homes = problem.groups.len() > first_home;
        if has_homes || instance.limits_tuning() || instance.has_diverse_demands() {
            problem.profiles = Profiles::new(&problem);
        }
        problem
    }

    fn width_of_each_path(&self) -> Vec<u16> {
        let copies = |item| std::iter::repeat_n(self.width_of(item), self.paths_of(item));
        self.items().flat_map(copies).collect()
    }

    #[inline]
    pub fn width(&self, path: usize) -> u16 {
        self.widths.get(path).copied().unwrap_or(1)
    }

    pub fn width_of(&self, item: Item) -> u16 {
        match item {
            Item::Group(group) => self.groups[group].width,
            Item::Request(request) => self.requests[request].width(),
        }
    }

    /// The largest width of a path, and at least 1.
    pub fn widest(&self) -> u16 {
        self.widths.iter().copied().max().unwrap_or(1)
    }

    /// The mean width of the paths, rounded up.
    pub fn usual_width(&self) -> u16 {
        let total: usize = self.widths.iter().map(|&width| usize::from(width)).sum();
        total.div_ceil(self.widths.len().max(1)).max(1) as u16
    }

    /// Whether a plan says for each hop which bank it takes, or has no need to.
    pub fn is_banked(&self, plan: &Assignment) -> bool {
        !self.banks.are_split() || plan.has_banks()
    }

    /// Whether some paths have rules or homes, so that only searches which know of them apply.
    pub fn has_profiles(&self) -> bool {
        !self.profiles.of_paths.is_empty()
    }

    #[inline]
    pub fn profile(&self, path: usize) -> Option<&Profile<'a>> {
        self.profiles.of_paths.get(path)
    }

    /// For each arc, the slots that the groups `members` take.
    pub fn loads_of(&self, members: &[usize]) -> Vec<u64> {
        loads_of(self.instance, members.iter().map(|&at| self.groups[at]))
    }

    /// The problem of some groups alone, which have these `loads`, for a search among them.
    pub fn part(&self, members: &[usize], loads: Vec<u64>) -> Self {
        debug_assert_eq!(loads, self.loads_of(members));
        let groups: Vec<Group> = members.iter().map(|&group| self.groups[group]).collect();
        let mut part = Self {
            widths: Vec::new(),
            banks: self.banks.clone(),
            loads,
            hop_count: hops_of(&groups),
            first_home: groups.len(),
            groups,
            group_of: Vec::new(),
            requests: Vec::new(),
            ties: Vec::new(),
            profiles: Profiles::default(),
            pinned_converters: self.pinned_converters.clone(),
            ..*self
        };
        if self.is_flexible {
            part.widths = part.width_of_each_path();
        }
        part
    }

    /// Whether any route is still to be chosen.
    pub fn has_routes_to_choose(&self) -> bool {
        self.requests.iter().any(|request| request.count > 0)
    }

    /// Whether lightpaths of one hop can wait until the end: on a fixed grid with converters, given
    /// routes and no rules they always fit.
    pub fn sets_aside_single_hops(&self) -> bool {
        self.allowed.conversion
            && !self.is_flexible
            && !self.has_routes_to_choose()
            && !self.has_profiles()
    }

    /// What overfull sets and prices force on it.
    pub fn counting(&self) -> Counting {
        self.allowed.counting()
    }

    /// The converters that `node` still has room for, if it has a cap that counts.
    pub fn cap(&self, node: NodeId) -> Option<u32> {
        if !self.allowed.conversion {
            return None;
        }
        let cap = self.instance.node(node).cap?;
        Some(cap.saturating_sub(self.pinned_converters[node.index()]))
    }

    /// The groups that have free copies.
    pub fn free_groups(&self) -> impl Iterator<Item = Group<'a>> + Clone + '_ {
        self.groups.iter().copied().filter(|group| group.count > 0)
    }

    /// The groups, and then the requests.
    pub fn items(&self) -> impl Iterator<Item = Item> + use<> {
        let groups = (0..self.groups.len()).map(Item::Group);
        groups.chain((0..self.requests.len()).map(Item::Request))
    }

    pub fn copies_of(&self, item: Item) -> u32 {
        match item {
            Item::Group(group) => self.groups[group].count,
            Item::Request(request) => self.requests[request].count,
        }
    }

    pub fn paths_of(&self, item: Item) -> usize {
        match item {
            Item::Group(group) => self.groups[group].count as usize,
            Item::Request(request) => self.requests[request].paths(),
        }
    }

    pub fn path_count(&self) -> usize {
        self.items().map(|item| self.paths_of(item)).sum()
    }

    /// The paths whose routes are to be chosen.
    pub fn unrouted_paths(&self) -> usize {
        self.requests.iter().map(Request::paths).sum()
    }

    /// The slots of `arc` that the free copies on given routes take.
    pub fn load(&self, arc: ArcId) -> u64 {
        self.loads[arc.index()]
    }

    /// By how much that is more than the arc has channels.
    pub fn overload(&self, arc: ArcId, supply: &Supply) -> u64 {
        self.load(arc).saturating_sub(supply.capacity(arc))
    }

    /// The hops of all copies on given routes.
    pub fn hop_count(&self) -> u64 {
        self.hop_count
    }

    /// The proofs for the demands that no routes serve.
    pub fn unserved(&self) -> Vec<Unserved> {
        let mut proofs = Vec::new();
        for request in &self.requests {
            if let Some(tree) = &request.unserved {
                proofs.push(Unserved {
                    id: request.demand.id.to_string(),
                    tree: tree.clone(),
                });
            }
        }
        proofs
    }

    /// The wavelengths that a plan within the instance's spectrum can need. Where all from some
    /// wavelength up are alike, each path can have some of those to itself.
    pub fn useful_spectrum(&self) -> usize {
        let whole = self.instance.wavelengths as usize;
        let mut links = self.instance.links.iter();
        if self.has_profiles() || links.any(|link| matches!(link.fibers, Fibers::Listed(_))) {
            return whole;
        }
        (self.highest_pinned as usize + self.instance.free_width() as usize).clamp(1, whole)
    }

    /// Whether the wavelengths of a plan within `supply` can be renumbered at will.
    pub fn has_alike_wavelengths(&self, supply: &Supply) -> bool {
        self.highest_pinned == 0 && !self.is_flexible && !self.has_profiles() && supply.is_uniform()
    }

    /// The pinned paths that are out of the supply.
    pub fn staying_pins(&self) -> Box<dyn Iterator<Item = &'a Pin> + 'a> {
        if self.allowed.moving {
            Box::new(self.instance.locked_pins())
        } else {
            Box::new(self.instance.pins())
        }
    }

    /// The free fibers on the first `wavelengths`.
    pub fn supply(&self, wavelengths: usize) -> Supply {
        Supply::new(self.instance, wavelengths, self.staying_pins())
    }
}

/// The groups, and for each lightpath the position of its own.
fn group_lightpaths(instance: &Instance, allowed: Allowed) -> (Vec<Group<'_>>, Vec<u32>) {
    // Sorting by the lower end's arc brings equal routes together, and makes neighbours in the
    // network neighbours in memory.
    let mut order: Vec<(ArcId, u32)> = Vec::with_capacity(instance.lightpaths.len());
    for (index, path) in (0..).zip(&instance.lightpaths) {
        let first = instance.arc(path.route[0]);
        let last = instance.arc(path.route[path.route.len() - 1]);
        order.push((first.min(last), index));
    }
    order.sort_unstable();

    let mut groups: Vec<Group> = Vec::new();
    let mut group_of = vec![0; instance.lightpaths.len()];
    let mut group_with_route = FxHashMap::default();
    for same_end in order.chunk_by(|(arc, _), (other, _)| arc == other) {
        group_with_route.clear();
        for &(_, index) in same_end {
            let path = &instance.lightpaths[index as usize];
            let new_group = groups.len();
            // A copy that is tied to another, or has rules, cannot stand in for the others.
            let may_be_tied = allowed.blocking && (path.backup.is_some() || path.is_backup);
            let group = if may_be_tied || path.rules.are_set() {
                new_group
            } else {
                *group_with_route
                    .entry((instance.canonical(&path.route), path.width))
                    .or_insert(new_group)
            };
            if group == new_group {
                groups.push(Group {
                    route: &path.route,
                    count: 0,
                    width: path.width as u16,
                });
            }
            groups[group].count += path.free_copies();
            group_of[index as usize] = group as u32;
        }
    }
    (groups, group_of)
}

fn loads_of<'a>(instance: &Instance, groups: impl Iterator<Item = Group<'a>>) -> Vec<u64> {
    let mut loads = vec![0; instance.arc_count()];
    for group in groups {
        for arc in instance.route_arcs(group.route) {
            loads[arc.index()] += u64::from(group.count) * u64::from(group.width);
        }
    }
    loads
}

fn hops_of(groups: &[Group]) -> u64 {
    let hops = |group: &Group| u64::from(group.count) * group.route.len() as u64;
    groups.iter().map(hops).sum()
}
