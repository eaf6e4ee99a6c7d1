//! From an assignment to the entries of a plan: pinned copies back in, single hops placed, fibers chosen.

use rustc_hash::FxHashSet;

use crate::model::{ArcId, Entry, Hop, Instance, Pin, Role};
use crate::problem::{Assignment, Problem};
use crate::route::Router;

/// Hands out the fibers of each slot in order, passing over those that are pinned.
struct Fibers<'a> {
    instance: &'a Instance,
    wavelengths: usize,
    last: Vec<u16>,
    pinned: FxHashSet<(ArcId, u32, u32)>,
}

impl Fibers<'_> {
    fn choose(&mut self, route: &[Hop], wavelengths: &[u32]) -> Vec<u32> {
        let next = |(&hop, &wavelength): (&Hop, &u32)| {
            let (arc, fibers) = (self.instance.arc(hop), &self.instance.link(hop.link()).fibers);
            let last = &mut self.last[arc.index() * self.wavelengths + wavelength as usize - 1];
            let free =
                |&fiber: &u32| fibers.carries(fiber, wavelength) && !self.pinned.contains(&(arc, wavelength, fiber));
            // With no fiber left the entry gets fiber 0, and `verify` stops the plan.
            let fiber = (u32::from(*last) + 1..=fibers.count()).find(free).unwrap_or(0);
            *last = fiber as u16;
            fiber
        };
        route.iter().zip(wavelengths).map(next).collect()
    }

    fn carry(&mut self, blank: &Entry, route: &[Hop], wavelengths: Vec<u32>) -> Entry {
        if wavelengths.is_empty() {
            return blank.clone();
        }
        Entry { fibers: Some(self.choose(route, &wavelengths)), wavelengths: Some(wavelengths), ..blank.clone() }
    }

    fn pin(&mut self, blank: &Entry, pin: &Pin) -> Entry {
        let fibers = pin.fibers.clone().unwrap_or_else(|| self.choose(&pin.route, &pin.wavelengths));
        Entry { wavelengths: Some(pin.wavelengths.clone()), fibers: Some(fibers), ..blank.clone() }
    }
}

fn from_one<'a>(wavelengths: impl Iterator<Item = &'a u16>) -> Vec<u32> {
    wavelengths.map(|&wavelength| u32::from(wavelength) + 1).collect()
}

/// The entries of `plan`, which lies within `wavelengths`.
pub(super) fn entries(problem: &Problem, plan: &Assignment, wavelengths: usize) -> Vec<Entry> {
    let instance = problem.instance;
    let channels =
        instance.pins().filter_map(|(_, pin)| Some(pin.route.iter().zip(&pin.wavelengths).zip(pin.fibers.as_ref()?)));
    let pinned =
        channels.flatten().map(|((&hop, &wavelength), &fiber)| (instance.arc(hop), wavelength, fiber)).collect();
    let mut fibers = Fibers { instance, wavelengths, last: vec![0; instance.arc_count() * wavelengths], pinned };
    let mut left = problem.supply(wavelengths);
    for (&hop, &wavelength) in
        plan.paths().flat_map(|(route, list)| route.iter().zip(list)).filter(|_| problem.sets_aside_single_hops())
    {
        left.take(instance.arc(hop), wavelength.into());
    }
    let counts = problem.groups.iter().map(|group| group.count as usize);
    let mut next_path: Vec<usize> =
        counts.clone().scan(0, |total, count| Some(std::mem::replace(total, *total + count))).collect();
    let mut next_request_path: usize = counts.sum();

    let mut entries = Vec::with_capacity(instance.lightpath_count());
    for (path, &group) in instance.lightpaths.iter().zip(&problem.group_of) {
        let (route, links) = (Some(instance.route_names(&path.route)), instance.link_names(&path.route));
        let blank = Entry { id: path.id.clone(), route, links, meta: path.meta.clone(), ..Entry::default() };
        for copy in 0..path.count as usize {
            if let Some(pin) = path.pin(copy) {
                entries.push(fibers.pin(&blank, pin));
                continue;
            }
            let (route, list) = plan.path(next_path[group as usize]);
            next_path[group as usize] += 1;
            let list = if route.is_empty() && path.route.len() == 1 && problem.sets_aside_single_hops() {
                let arc = instance.arc(path.route[0]);
                from_one(left.take_lowest(arc).iter())
            } else if *route == *path.route {
                from_one(list.iter())
            } else {
                from_one(list.iter().rev())
            };
            entries.push(fibers.carry(&blank, &path.route, list));
        }
    }
    let length = (!instance.demands.is_empty()).then(|| Router::new(instance).length());
    for demand in &instance.demands {
        for copy in 0..demand.count as usize {
            let mut paths: Vec<usize> = Vec::new();
            if demand.pin(copy * demand.width()).is_none() {
                paths.extend(next_request_path..next_request_path + demand.width());
                next_request_path += demand.width();
                // The shorter of a pair is the working path.
                paths.sort_by_key(|&path| {
                    plan.path(path).0.iter().filter_map(|&hop| Some(length.as_ref()?(hop))).sum::<u64>()
                });
            }
            for (side, role) in [Role::Working, Role::Backup].into_iter().take(demand.width()).enumerate() {
                let pin = demand.pin(copy * demand.width() + side);
                let route = pin.map_or_else(|| plan.path(paths[side]).0, |pin| &pin.route);
                let blank = Entry {
                    id: demand.id.clone(),
                    role: (demand.width() == 2).then_some(role),
                    route: (!route.is_empty()).then(|| instance.route_names(route)),
                    links: instance.link_names(route),
                    meta: demand.meta.clone(),
                    ..Entry::default()
                };
                entries.push(match pin {
                    Some(pin) => fibers.pin(&blank, pin),
                    None => fibers.carry(&blank, route, from_one(plan.path(paths[side]).1.iter())),
                });
            }
        }
    }
    entries
}
