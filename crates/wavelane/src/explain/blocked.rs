//! Why each blocked lightpath finds no room in a plan. Every reason is read off the plan or proved here.

use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::cell::Cell;

use super::{Blocked, LinkUse};
use crate::model::{Demand, Hop, Instance, Plan};
use crate::route::{Miss, Router, why_unroutable};

/// The slots that may be looked at, and the labels that the router may make, for all reasons together. That is a few
/// tenths of a second.
const MOST_LOOKS: usize = 20_000_000;
const MOST_LABELS: u64 = 3_000_000;
/// The searches for the shortest pair of one protected demand.
const EFFORT: u64 = 500;

const NOT_EXAMINED: &str = "the reason was not looked for";

struct Occupancy<'a> {
    instance: &'a Instance,
    links: &'a [LinkUse],
    /// The fibers in use on each slot.
    taken: Vec<u16>,
    looks: Cell<usize>,
}

pub(super) fn blocked(instance: &Instance, plan: &Plan, routes: &[Cow<[Hop]>], links: &[LinkUse]) -> Vec<Blocked> {
    let lost: Vec<usize> = (0..routes.len()).filter(|&entry| plan.lightpaths[entry].wavelengths.is_none()).collect();
    if lost.is_empty() {
        return Vec::new();
    }
    let mut taken = vec![0; instance.arc_count() * instance.wavelengths as usize];
    for (entry, route) in plan.lightpaths.iter().zip(routes) {
        for (&hop, &wavelength) in route.iter().zip(entry.wavelengths.iter().flatten()) {
            taken[slot(instance, hop, wavelength)] += 1;
        }
    }
    let occupancy = Occupancy { instance, links, taken, looks: Cell::new(0) };
    let demands: FxHashMap<&str, &Demand> = instance.demands.iter().map(|demand| (&*demand.id, demand)).collect();
    let mut router = Router::new(instance);
    let mut blocked = Vec::new();
    for same_id in lost.chunk_by(|&a, &b| plan.lightpaths[a].id == plan.lightpaths[b].id) {
        let id = &*plan.lightpaths[same_id[0]].id;
        // Of a protected lightpath, the working path or the backup may be the one that finds no room.
        let mut given = same_id.iter().take(2).map(|&entry| &*routes[entry]).filter(|route| !route.is_empty());
        let reason = match (given.find_map(|route| occupancy.obstacle(route)), demands.get(id)) {
            (Some(obstacle), _) => obstacle,
            (None, None) => "a wavelength is free on its route".into(),
            (None, Some(_)) if router.work > MOST_LABELS => NOT_EXAMINED.into(),
            (None, Some(demand)) => of_demand(&occupancy, &mut router, demand),
        };
        blocked.push(Blocked { id: id.into(), count: same_id.len() as u64, reason });
    }
    blocked
}

fn slot(instance: &Instance, hop: Hop, wavelength: u32) -> usize {
    instance.arc(hop).index() * instance.wavelengths as usize + wavelength as usize - 1
}

fn of_demand(occupancy: &Occupancy, router: &mut Router, demand: &Demand) -> String {
    let length = router.length();
    let effort = EFFORT.min(5 + MOST_LABELS / occupancy.instance.links.len() as u64);
    let shortest = match router.serve(demand, &|hop| Some(length(hop)), effort, &|| false) {
        Ok(shortest) => shortest,
        Err(Miss::Impossible(tree)) => return why_unroutable(router, demand, &tree),
        Err(Miss::GaveUp | Miss::TooLarge) => return "its risks or limits make routes hard to find".into(),
    };
    let what = match demand.guards {
        Some(_) => "backup",
        None if demand.width() == 2 => "pair of routes",
        None => "route",
    };
    match shortest.iter().find_map(|route| occupancy.obstacle(route)) {
        Some(obstacle) if obstacle == NOT_EXAMINED => obstacle,
        Some(obstacle) => format!("no free {what} was found; on the shortest, {obstacle}"),
        None => format!("it would fit on the shortest {what}"),
    }
}

impl Occupancy<'_> {
    /// What keeps one more lightpath off a route; `None` if it would fit.
    fn obstacle(&self, route: &[Hop]) -> Option<String> {
        let instance = self.instance;
        let mut links = route.iter().map(|&hop| &self.links[instance.arc(hop).index()]);
        if let Some(full) = links.find(|link| link.used >= link.capacity) {
            return Some(format!(
                "link {} is full, with {} of {} channels in use",
                full.label, full.used, full.capacity
            ));
        }
        if self.looks.get() > MOST_LOOKS {
            return Some(NOT_EXAMINED.into());
        }
        let mut open: Vec<u32> = (1..=instance.wavelengths).collect();
        for &hop in route {
            self.looks.set(self.looks.get() + open.len());
            let fibers = &instance.link(hop.link()).fibers;
            open.retain(|&at| u32::from(self.taken[slot(instance, hop, at)]) < fibers.carrying(at));
            if open.is_empty() {
                let [from, to] = [instance.tail(route[0]), instance.head(hop)].map(|node| instance.node_label(node));
                return Some(format!("every link has room, but no one wavelength is free from {from} to {to}"));
            }
        }
        None
    }
}
