//! The compact problem that bounds and searches work on: equal routes grouped, pinned copies out of the supply.
//!
//! Its *paths* are the free copies: first those of each group, then those of each request, a backup after its
//! working path. Wavelengths count from 0 here.

use rustc_hash::FxHashMap;

use crate::model::{ArcId, Backup, Case, Demand, Fibers, Hop, Instance, Lightpath, NodeId, Objective, Unserved};
use crate::route::Routes;

/// All free copies on one given route.
#[derive(Clone, Copy)]
pub(crate) struct Group<'a> {
    pub route: &'a [Hop],
    pub count: u32,
}

/// The free copies of one demand.
#[derive(Clone)]
pub(crate) struct Request<'a> {
    pub demand: &'a Demand,
    pub count: u32,
    /// One way to serve it; `None` if none is known.
    pub routes: Option<Routes>,
    /// The proof that there is none, if that is known.
    pub unserved: Option<Vec<Case>>,
}

/// Under blocking, the copies of a protected lightpath that are carried or blocked together with their backups.
#[derive(Clone)]
pub(crate) struct Tie {
    /// The group of the working paths, and the item of the backups. Items are the groups and then the requests.
    pub items: [usize; 2],
    /// Each working path with its backup.
    pub paths: Vec<[usize; 2]>,
    /// Whether these are all the free copies of both items.
    pub is_whole: bool,
}

#[derive(Clone)]
pub(crate) struct Problem<'a> {
    pub instance: &'a Instance,
    pub objective: Objective,
    pub groups: Vec<Group<'a>>,
    /// For each lightpath, its group.
    pub group_of: Vec<u32>,
    /// One for each demand.
    pub requests: Vec<Request<'a>>,
    pub ties: Vec<Tie>,
    /// For each arc, the free copies whose given route uses it.
    pub loads: Vec<u64>,
    /// For each node, the converters of pinned copies.
    pub pinned_converters: Vec<u32>,
    /// The highest wavelength of a pinned copy, from 1.
    pub highest_pinned: u32,
}

impl<'a> Problem<'a> {
    pub fn new(instance: &'a Instance, objective: Objective) -> Self {
        let mut groups: Vec<Group> = Vec::new();
        let mut loads = vec![0; instance.arc_count()];
        let mut group_of = vec![0; instance.lightpaths.len()];
        // Sorting by the lower end's arc brings equal routes together, and makes neighbours in the network neighbours in memory.
        let key = |(index, path): (u32, &Lightpath)| {
            (instance.arc(path.route[0]).min(instance.arc(path.route[path.route.len() - 1])), index)
        };
        let mut order: Vec<(ArcId, u32)> = (0..).zip(&instance.lightpaths).map(key).collect();
        order.sort_unstable();
        let mut known = FxHashMap::default();
        for same_end in order.chunk_by(|a, b| a.0 == b.0) {
            known.clear();
            for (index, path) in
                same_end.iter().map(|&(_, index)| (index as usize, &instance.lightpaths[index as usize]))
            {
                let mut new_group = || {
                    groups.push(Group { route: &path.route, count: 0 });
                    groups.len() as u32 - 1
                };
                // A copy that is tied to another cannot stand in for one that is not.
                let may_be_tied = objective == Objective::Blocking && (path.backup.is_some() || path.is_backup);
                let group = if may_be_tied {
                    new_group()
                } else {
                    *known.entry(instance.canonical(&path.route)).or_insert_with(new_group)
                };
                groups[group as usize].count += path.free();
                group_of[index] = group;
                path.route.iter().for_each(|&hop| loads[instance.arc(hop).index()] += u64::from(path.free()));
            }
        }
        let pinned_converters = instance.pinned_converters();
        let highest_pinned = instance.pins().flat_map(|(_, pin)| &pin.wavelengths).copied().max().unwrap_or(0);
        let request = |demand| Request { demand, count: demand.free(), routes: None, unserved: None };
        let requests = instance.demands.iter().map(request).collect();
        let ties = Vec::new();
        let mut problem =
            Self { instance, objective, groups, group_of, requests, ties, loads, pinned_converters, highest_pinned };
        if objective == Objective::Blocking {
            problem.ties = problem.find_ties();
        }
        problem
    }

    /// For each item its first path, and last the number of all paths.
    pub fn first_paths(&self) -> Vec<usize> {
        let routed = self.groups.iter().map(|group| group.count as usize);
        let unrouted = self.requests.iter().map(|request| request.count as usize * request.demand.width());
        let mut firsts = vec![0];
        for paths in routed.chain(unrouted) {
            firsts.push(firsts[firsts.len() - 1] + paths);
        }
        firsts
    }

    fn find_ties(&self) -> Vec<Tie> {
        let (instance, firsts) = (self.instance, self.first_paths());
        let mut ties = Vec::new();
        for (path, &group) in instance.lightpaths.iter().zip(&self.group_of) {
            let Some(backup) = path.backup else { continue };
            let backup_item = match backup {
                Backup::Given(index) => self.group_of[index as usize] as usize,
                Backup::Sought(index) => self.groups.len() + index as usize,
            };
            let items = [group as usize, backup_item];
            let mut next = items.map(|item| firsts[item]);
            let mut paths = Vec::new();
            for copy in 0..path.count as usize {
                if instance.is_tied(path, copy) {
                    paths.push(next);
                }
                next[0] += usize::from(path.pin(copy).is_none());
                next[1] += usize::from(instance.backup_pin(backup, copy).is_none());
            }
            if !paths.is_empty() {
                let is_whole = items.iter().all(|&item| firsts[item + 1] - firsts[item] == paths.len());
                ties.push(Tie { items, paths, is_whole });
            }
        }
        ties
    }

    /// Whether lightpaths may change wavelength.
    pub fn converting(&self) -> bool {
        self.objective == Objective::Converters
    }

    /// Whether any route is still to be chosen.
    pub fn routing(&self) -> bool {
        self.requests.iter().any(|request| request.count > 0)
    }

    /// Whether lightpaths of one hop can wait until the end: with converters and given routes they always fit.
    pub fn sets_aside_single_hops(&self) -> bool {
        self.converting() && !self.routing()
    }

    /// The converters that `node` still has room for, if it has a cap that counts.
    pub fn cap(&self, node: NodeId) -> Option<u32> {
        let cap = self.instance.node(node).cap.filter(|_| self.converting())?;
        Some(cap.saturating_sub(self.pinned_converters[node.index()]))
    }

    /// The groups that have free copies.
    pub fn live_groups(&self) -> impl Iterator<Item = Group<'a>> + Clone + '_ {
        self.groups.iter().copied().filter(|group| group.count > 0)
    }

    pub fn path_count(&self) -> usize {
        let routed: usize = self.groups.iter().map(|group| group.count as usize).sum();
        routed + self.requests.iter().map(|request| request.count as usize * request.demand.width()).sum::<usize>()
    }

    /// The hops of all copies on given routes.
    pub fn hop_count(&self) -> u64 {
        self.loads.iter().sum()
    }

    /// The proofs for the demands that no routes serve.
    pub fn unserved(&self) -> Vec<Unserved> {
        let proof =
            |request: &Request| Some(Unserved { id: request.demand.id.to_string(), tree: request.unserved.clone()? });
        self.requests.iter().filter_map(proof).collect()
    }

    /// The wavelengths that a plan within the instance's spectrum can need. Where all from some wavelength up are
    /// alike, one of those for each path is enough.
    pub fn useful_spectrum(&self) -> usize {
        let whole = self.instance.wavelengths as usize;
        if self.instance.links.iter().any(|link| matches!(link.fibers, Fibers::Listed(_))) {
            return whole;
        }
        (self.highest_pinned as usize + self.path_count()).clamp(1, whole)
    }

    /// The free fibers on the first `wavelengths`.
    pub fn supply(&self, wavelengths: usize) -> Supply {
        let instance = self.instance;
        let mut free = Vec::with_capacity(instance.arc_count() * wavelengths);
        for arc in 0..instance.arc_count() {
            let start = free.len();
            match instance.arc_fibers(ArcId::new(arc)) {
                Fibers::Whole(count) => free.resize(start + wavelengths, *count as u16),
                Fibers::Listed(spectra) => {
                    free.resize(start + wavelengths, 0);
                    for &(first, last) in spectra.iter().flat_map(|spectrum| spectrum.ranges()) {
                        free[start..]
                            .iter_mut()
                            .take(last as usize)
                            .skip(first as usize - 1)
                            .for_each(|fibers| *fibers += 1);
                    }
                }
            }
        }
        let mut supply = Supply::new(wavelengths, free);
        for (_, pin) in instance.pins() {
            for (&hop, &wavelength) in
                pin.route.iter().zip(&pin.wavelengths).filter(|(_, at)| **at as usize <= wavelengths)
            {
                supply.take(instance.arc(hop), wavelength as usize - 1);
            }
        }
        supply
    }
}

/// The free fibers of each slot: one wavelength on one arc.
#[derive(Clone)]
pub(crate) struct Supply {
    pub wavelengths: usize,
    free: Vec<u16>,
    /// For some arcs, a wavelength below which none is free.
    full_below: FxHashMap<ArcId, usize>,
}

/// Wavelengths that have the same supply on every arc, and so are interchangeable.
pub(crate) type Class = Vec<usize>;

impl Supply {
    fn new(wavelengths: usize, free: Vec<u16>) -> Self {
        Self { wavelengths, free, full_below: FxHashMap::default() }
    }

    pub fn on(&self, arc: ArcId) -> &[u16] {
        &self.free[arc.index() * self.wavelengths..][..self.wavelengths]
    }

    pub fn take(&mut self, arc: ArcId, wavelength: usize) {
        self.free[arc.index() * self.wavelengths + wavelength] -= 1;
    }

    /// Takes the lowest wavelength that `arc` has free.
    pub fn take_lowest(&mut self, arc: ArcId) -> Option<u16> {
        let start = self.full_below.get(&arc).copied().unwrap_or(0);
        let wavelength = start + self.on(arc)[start..].iter().position(|&fibers| fibers > 0)?;
        self.full_below.insert(arc, wavelength);
        self.take(arc, wavelength);
        Some(wavelength as u16)
    }

    /// What is left after `loads`, which has an entry for each slot.
    pub fn less(&self, loads: &[u32]) -> Self {
        let free = self.free.iter().zip(loads).map(|(&fibers, &load)| u32::from(fibers).saturating_sub(load) as u16);
        Self::new(self.wavelengths, free.collect())
    }

    /// For each slot, whether its load is too much.
    pub fn exceeded_by(&self, loads: &[u32]) -> Vec<bool> {
        self.free.iter().zip(loads).map(|(&fibers, &load)| load > fibers.into()).collect()
    }

    pub fn capacity(&self, arc: ArcId) -> u64 {
        self.on(arc).iter().map(|&fibers| u64::from(fibers)).sum()
    }

    /// Whether all wavelengths are interchangeable.
    pub fn is_uniform(&self) -> bool {
        self.free.chunks(self.wavelengths.max(1)).all(|arc| arc.iter().all(|&fibers| fibers == arc[0]))
    }

    /// The wavelengths, grouped by their supply on `arcs`.
    pub fn classes(&self, arcs: &[ArcId]) -> Vec<Class> {
        let mut classes: Vec<Class> = Vec::new();
        let mut known = FxHashMap::default();
        for wavelength in 0..self.wavelengths {
            let column: Vec<u16> = arcs.iter().map(|&arc| self.on(arc)[wavelength]).collect();
            let class = *known.entry(column).or_insert(classes.len());
            classes.resize(classes.len().max(class + 1), Vec::new());
            classes[class].push(wavelength);
        }
        classes
    }
}

/// A route and wavelengths for each path of a problem; none for a path that is left out or set aside.
#[derive(Clone, Default)]
pub(crate) struct Assignment {
    ends: Vec<usize>,
    hops: Vec<Hop>,
    wavelengths: Vec<u16>,
}

impl Assignment {
    /// Appends the next path.
    pub fn push(&mut self, path: impl IntoIterator<Item = (Hop, u16)>) {
        for (hop, wavelength) in path {
            self.hops.push(hop);
            self.wavelengths.push(wavelength);
        }
        self.ends.push(self.hops.len());
    }

    /// Appends the next path, with one wavelength throughout or left out.
    pub fn push_whole(&mut self, route: &[Hop], wavelength: Option<u16>) {
        self.push(wavelength.into_iter().flat_map(|wavelength| route.iter().map(move |&hop| (hop, wavelength))));
    }

    /// Appends the next path from lists such as [`Assignment::path`] gives.
    pub fn push_lists(&mut self, (route, wavelengths): (&[Hop], &[u16])) {
        self.hops.extend_from_slice(route);
        self.wavelengths.extend_from_slice(wavelengths);
        self.ends.push(self.hops.len());
    }

    pub fn path(&self, path: usize) -> (&[Hop], &[u16]) {
        let range = path.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[path];
        (&self.hops[range.clone()], &self.wavelengths[range])
    }

    pub fn paths(&self) -> impl Iterator<Item = (&[Hop], &[u16])> {
        (0..self.ends.len()).map(|path| self.path(path))
    }

    /// The same with other numbers for its wavelengths.
    pub fn renumbered(&self, number: &[u16]) -> Self {
        Self { wavelengths: self.wavelengths.iter().map(|&old| number[old as usize]).collect(), ..self.clone() }
    }

    /// Its value under the problem's objective, with what the pinned copies contribute.
    pub fn value(&self, problem: &Problem) -> u64 {
        match problem.objective {
            Objective::Converters => {
                let changes = |list: &[u16]| list.windows(2).filter(|pair| pair[0] != pair[1]).count() as u64;
                self.paths().map(|path| changes(path.1)).sum::<u64>() + problem.base_value()
            }
            Objective::Blocking => self.paths().filter(|path| path.0.is_empty()).count() as u64,
            Objective::Wavelengths => {
                self.wavelengths.iter().max().map_or(0, |&top| u64::from(top) + 1).max(problem.base_value())
            }
        }
    }
}

impl Problem<'_> {
    /// The value that the pinned copies have by themselves.
    pub fn base_value(&self) -> u64 {
        match self.objective {
            Objective::Converters => self.pinned_converters.iter().map(|&count| u64::from(count)).sum(),
            Objective::Blocking => 0,
            Objective::Wavelengths => self.highest_pinned.into(),
        }
    }
}
