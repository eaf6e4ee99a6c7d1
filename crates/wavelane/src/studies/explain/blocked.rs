//! Why each blocked lightpath finds no room in a plan. Every reason is read off the plan or proved
//! here.

use rustc_hash::FxHashMap;
use std::borrow::Cow;

use super::{Blocked, LinkUse};
use crate::model::{Demand, Hop, Instance, Plan};
use crate::problem::{Block, SlotTable};
use crate::route::{Lengths, Miss, Router, why_unroutable};

/// The slots that may be looked at, and the labels that the router may make, for all reasons
/// together. That is a few tenths of a second.
const MOST_LOOKS: usize = 20_000_000;
const MOST_LABELS: u64 = 3_000_000;
/// The searches for the shortest pair of one protected demand. A large network gets fewer, but at
/// least some.
const MOST_SEARCHES: u64 = 500;
const FEWEST_SEARCHES: u64 = 5;

const NOT_EXAMINED: &str = "the reason was not looked for";

/// What one more lightpath would find on a route.
enum Room {
    Free,
    /// None, for this reason.
    Lacking(String),
    NotExamined,
}

struct Examiner<'a> {
    instance: &'a Instance,
    links: &'a [LinkUse],
    /// The fibers in use on each slot.
    taken: SlotTable<u16>,
    looks: usize,
    router: Router<'a>,
    lengths: Lengths<'a>,
}

pub(super) fn blocked(
    instance: &Instance,
    plan: &Plan,
    routes: &[Cow<[Hop]>],
    links: &[LinkUse],
) -> Vec<Blocked> {
    let entries = &plan.lightpaths;
    let lost: Vec<usize> = (0..entries.len())
        .filter(|&entry| entries[entry].wavelengths.is_none())
        .collect();
    if lost.is_empty() {
        return Vec::new();
    }
    let mut examiner = Examiner::new(instance, plan, routes, links);
    let demands: FxHashMap<&str, &Demand> = instance
        .demands
        .iter()
        .map(|demand| (&*demand.id, demand))
        .collect();
    let mut blocked = Vec::new();
    for same_id in lost.chunk_by(|&a, &b| entries[a].id == entries[b].id) {
        let id = &*entries[same_id[0]].id;
        // Of a protected lightpath, the working path or the backup may be the one that finds no
        // room.
        let given = same_id.iter().take(2).map(|&entry| &*routes[entry]);
        let reason = match (examiner.room_on_all(given), demands.get(id)) {
            (Room::Lacking(reason), _) => reason,
            (Room::NotExamined, _) => NOT_EXAMINED.into(),
            (Room::Free, Some(demand)) => examiner.reason_for_demand(demand),
            (Room::Free, None) => "a wavelength is free on its route".into(),
        };
        blocked.push(Blocked {
            id: id.into(),
            count: same_id.len() as u64,
            reason,
        });
    }
    blocked
}

impl<'a> Examiner<'a> {
    fn new(
        instance: &'a Instance,
        plan: &Plan,
        routes: &[Cow<[Hop]>],
        links: &'a [LinkUse],
    ) -> Self {
        let mut taken = SlotTable::new(instance, instance.wavelengths as usize);
        for (entry, route) in plan.lightpaths.iter().zip(routes) {
            let wavelengths = entry.wavelengths.as_deref().unwrap_or_default();
            for block in Block::numbered(instance, route, wavelengths) {
                for fibers in taken.at_mut(block) {
                    *fibers += 1;
                }
            }
        }
        Self {
            instance,
            links,
            taken,
            looks: 0,
            router: Router::new(instance),
            lengths: Lengths::new(instance),
        }
    }

    fn reason_for_demand(&mut self, demand: &Demand) -> String {
        if self.router.labels_made > MOST_LABELS {
            return NOT_EXAMINED.into();
        }
        let lengths = self.lengths;
        let affordable = MOST_LABELS / self.instance.links.len() as u64;
        let searches = MOST_SEARCHES.min(FEWEST_SEARCHES + affordable);
        let shortest =
            match self
                .router
                .serve(demand, &|hop| Some(lengths.of_hop(hop)), searches, &|| {
                    false
                }) {
                Ok(shortest) => shortest,
                Err(Miss::Impossible(tree)) => {
                    return why_unroutable(&mut self.router, demand, &tree);
                }
                Err(Miss::GaveUp | Miss::TooLarge) => {
                    return "its risks or limits make routes hard to find".into();
                }
            };
        let what = match demand.guards {
            Some(_) => "backup",
            None if demand.is_protected() => "pair of routes",
            None => "route",
        };
        match self.room_on_all(shortest.iter().map(Vec::as_slice)) {
            Room::Free => format!("it would fit on the shortest {what}"),
            Room::Lacking(reason) => format!("no free {what} was found; on the shortest, {reason}"),
            Room::NotExamined => NOT_EXAMINED.into(),
        }
    }

    /// What is found on the first of some routes that is not free. Empty routes are passed over.
    fn room_on_all<'r>(&mut self, routes: impl Iterator<Item = &'r [Hop]>) -> Room {
        for route in routes.filter(|route| !route.is_empty()) {
            match self.room_on(route) {
                Room::Free => {}
                other => return other,
            }
        }
        Room::Free
    }

    fn room_on(&mut self, route: &[Hop]) -> Room {
        let instance = self.instance;
        for arc in instance.route_arcs(route) {
            let LinkUse {
                label,
                used,
                capacity,
                ..
            } = &self.links[arc.index()];
            if used >= capacity {
                return Room::Lacking(format!(
                    "link {label} is full, with {used} of {capacity} channels in use"
                ));
            }
        }
        if self.looks > MOST_LOOKS {
            return Room::NotExamined;
        }
        let mut open: Vec<u16> = (0..instance.wavelengths as u16).collect();
        for &hop in route {
            self.looks += open.len();
            open.retain(|&wavelength| self.is_free(Block::new(instance.arc(hop), wavelength)));
            if open.is_empty() {
                let from = instance.node_label(instance.tail(route[0]));
                let to = instance.node_label(instance.head(hop));
                return Room::Lacking(format!(
                    "every link has room, but no one wavelength is free from {from} to {to}"
                ));
            }
        }
        Room::Free
    }

    fn is_free(&self, block: Block) -> bool {
        let fibers = &self.instance.arc_link(block.arc).fibers;
        let taken = self.taken.row(block.arc);
        block
            .wavelengths()
            .all(|at| u32::from(taken[at]) < fibers.carrying(at as u32 + 1))
    }
}
