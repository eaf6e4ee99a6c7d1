//! Why each blocked circuit finds no room in a plan, and what would let it in. Every reason is read
//! off the plan or proved here.

use rustc_hash::FxHashSet;
use std::time::Duration;

use super::admission::{Admission, admissions};
use super::{Blocked, LinkUse};
use crate::modal::why_out_of_reach;
use crate::model::{ArcId, Band, Circuit, Course, Demand, Hop, Instance, Rules};
use crate::problem::{Block, SlotTable};
use crate::route::{Lengths, Miss, Router, why_unroutable};
use crate::studies::built::Built;
use crate::text::{listed, quoted};

/// The slots that may be looked at, and the labels that the router may make, for all reasons
/// together. That is a few tenths of a second.
const MOST_LOOKS: usize = 20_000_000;
const MOST_LABELS: u64 = 3_000_000;
/// The searches for the shortest pair of one protected demand. A large network gets fewer, but at
/// least some.
const MOST_SEARCHES: u64 = 500;
const FEWEST_SEARCHES: u64 = 5;
/// The full links that a reason names.
const LINKS_NAMED: usize = 3;

const NO_ROOM_WITHIN_REACH: &str = "no free block was found on a route that its modes reach";
const NOT_EXAMINED: &str = "the reason was not looked for";

/// What one more lightpath would find on a route.
enum Room {
    Free,
    /// None, for this reason, whatever is retuned.
    Full(String),
    /// None as things lie, for this reason.
    Scattered(String),
    /// It has no routes, for this reason.
    NoRoutes(String),
    NotExamined,
}

struct Examiner<'a> {
    instance: &'a Instance,
    links: &'a [LinkUse],
    /// The fibers in use on each slot.
    taken: SlotTable<u16>,
    /// On a flexible grid, for each arc the stretches that are free on its fibers.
    stretches: Vec<Vec<Band>>,
    /// That of the circuit which is being examined.
    width: u32,
    looks: usize,
    router: Router<'a>,
    lengths: Lengths<'a>,
}

/// One for each lightpath or demand with blocked copies, judged by the first of those. `is_optimal`
/// says that no plan blocks less, and `patience` is the time for finding moves.
pub(super) fn blocked(
    built: &Built,
    links: &[LinkUse],
    is_optimal: bool,
    patience: Duration,
) -> Vec<Blocked> {
    let instance = built.instance;
    if built
        .plan
        .lightpaths
        .iter()
        .all(|entry| entry.wavelengths.is_some())
    {
        return Vec::new();
    }
    let lost_paths = |circuit: &Circuit| {
        circuit
            .paths()
            .filter(|&path| !built.is_carried(path))
            .count()
    };
    let lost: Vec<Circuit> = instance
        .circuits()
        .filter(|circuit| lost_paths(circuit) > 0)
        .collect();
    // An optimal plan has tried all that can be done without moving what is in service.
    let may_move = instance
        .circuits()
        .any(|own| own.paths().any(|path| own.movable(path).is_some()));
    let mut examiner = Examiner::new(built, links);
    let mut blocked = Vec::new();
    let mut to_admit = Vec::new();
    for copies in lost.chunk_by(|a, b| a.id == b.id) {
        let hopeless = |reason| format!("{reason}; {}", Admission::Never.in_words());
        let has_rate = copies[0].rules.rate.is_some();
        let out_of_reach = has_rate
            .then(|| examiner.out_of_reach(&copies[0]))
            .flatten();
        let reason = match examiner.room_for(built, &copies[0]) {
            Room::NoRoutes(reason) => reason,
            _ if out_of_reach.is_some() => out_of_reach.unwrap_or_default(),
            Room::Full(reason) => hopeless(reason),
            Room::Scattered(_) | Room::Free if has_rate => NO_ROOM_WITHIN_REACH.into(),
            Room::Scattered(reason) if is_optimal && !may_move => hopeless(reason),
            Room::Scattered(reason) => {
                to_admit.push((blocked.len(), copies[0]));
                reason
            }
            Room::Free => "a wavelength is free on its route".into(),
            Room::NotExamined => NOT_EXAMINED.into(),
        };
        blocked.push(Blocked {
            id: copies[0].id.to_string(),
            count: copies.iter().map(lost_paths).sum::<usize>() as u64,
            reason,
            moves: None,
        });
    }
    let (places, circuits): (Vec<usize>, Vec<Circuit>) = to_admit.into_iter().unzip();
    let least = if is_optimal { 1 } else { 0 };
    for (place, admission) in places
        .into_iter()
        .zip(admissions(built, &circuits, least, patience))
    {
        blocked[place].reason += &format!("; {}", admission.in_words());
        blocked[place].moves = admission.moves();
    }
    blocked
}

impl<'a> Examiner<'a> {
    fn new(built: &Built<'a>, links: &'a [LinkUse]) -> Self {
        let instance = built.instance;
        let mut taken = SlotTable::new(instance, instance.wavelengths as usize);
        for path in instance.circuits().flat_map(|circuit| circuit.paths()) {
            let wavelengths = built.entry(path).wavelengths.as_deref().unwrap_or_default();
            for block in
                Block::numbered(instance, built.route(path), wavelengths, built.width(path))
            {
                for fibers in taken.at_mut(block) {
                    *fibers += 1;
                }
            }
        }
        Self {
            instance,
            links,
            taken,
            stretches: if built.is_flexible {
                built.free_stretches(instance.wavelengths)
            } else {
                Vec::new()
            },
            width: 1,
            looks: 0,
            router: Router::new(instance),
            lengths: Lengths::new(instance),
        }
    }

    fn out_of_reach(&mut self, circuit: &Circuit) -> Option<String> {
        let instance = self.instance;
        if self.router.labels_made > MOST_LABELS {
            return None;
        }
        self.router.labels_made += instance.arc_count() as u64;
        why_out_of_reach(instance, circuit, instance.wavelengths, false)
    }

    fn room_for(&mut self, built: &Built, circuit: &Circuit) -> Room {
        self.width = circuit.width;
        let lost = circuit.paths().filter(|&path| !built.is_carried(path));
        let given = lost.clone().filter_map(|path| path.given_route());
        let on_given = self.room_on_all(given, circuit.rules);
        let demand = lost.clone().find_map(|path| match path.course {
            Course::Chosen(_, demand) => Some(demand),
            Course::Given(..) => None,
        });
        let room = match (on_given, demand) {
            (Room::Free, Some(demand)) => self.room_for_demand(demand),
            (room, _) => room,
        };
        // Each path would fit on its own.
        match (room, &circuit.rules.diverse) {
            (Room::Free, Some(group)) => Room::Scattered(format!(
                "its free routes are not diverse from the others of group {}",
                quoted(group)
            )),
            (Room::Free, None) if circuit.rules.same_wavelength => Room::Scattered(format!(
                "no {} is free on both of its paths",
                self.one_channel()
            )),
            (Room::Free, None) if demand.is_some() => {
                Room::Scattered("its shortest route is free".into())
            }
            (room, _) => room,
        }
    }

    fn room_for_demand(&mut self, demand: &Demand) -> Room {
        if self.router.labels_made > MOST_LABELS {
            return Room::NotExamined;
        }
        let (instance, lengths, links) = (self.instance, self.lengths, self.links);
        let width = self.width;
        let searches =
            MOST_SEARCHES.min(FEWEST_SEARCHES + MOST_LABELS / instance.links.len() as u64);
        let length = |hop| Some(lengths.of_hop(hop));
        match self.router.serve(demand, &length, searches, &|| false) {
            Ok(_) => {}
            Err(Miss::Impossible(tree)) => {
                return Room::NoRoutes(why_unroutable(&mut self.router, demand, &tree));
            }
            Err(Miss::GaveUp | Miss::TooLarge) => {
                return Room::NoRoutes("its risks or limits make routes hard to find".into());
            }
        }
        let what = match demand.guards {
            Some(_) => "backup",
            None if demand.is_protected() => "pair of routes",
            None => "route",
        };
        let with_room =
            |hop: Hop| length(hop).filter(|_| !links[instance.arc(hop).index()].is_full_for(width));
        match self.router.serve(demand, &with_room, searches, &|| false) {
            Ok(routes) => match self.room_on_all(routes.iter().map(Vec::as_slice), &demand.rules) {
                Room::Scattered(reason) => Room::Scattered(format!(
                    "no free {what} was found; on the shortest with room, {reason}"
                )),
                room => room,
            },
            Err(Miss::Impossible(_)) => Room::Full(format!(
                "every {what} has a link that is full, such as {}",
                self.full_links(demand)
            )),
            Err(Miss::GaveUp | Miss::TooLarge) => {
                Room::Scattered(format!("no free {what} was found"))
            }
        }
    }

    /// The full links on the routes that have the fewest.
    fn full_links(&mut self, demand: &Demand) -> String {
        let (instance, links, width) = (self.instance, self.links, self.width);
        let usage = |hop: Hop| &links[instance.arc(hop).index()];
        let cost = |hop: Hop| {
            Some(if usage(hop).is_full_for(width) {
                instance.nodes.len() as u64
            } else {
                1
            })
        };
        let routes = self
            .router
            .serve(demand, &cost, MOST_SEARCHES, &|| false)
            .unwrap_or_default();
        let mut seen = FxHashSet::default();
        let full = routes
            .into_iter()
            .flatten()
            .map(usage)
            .filter(|link| link.is_full_for(width) && seen.insert(&link.label));
        listed(full.map(|link| link.label.clone()), LINKS_NAMED)
    }

    /// What is found on the first of some routes that has a full link, or else on the first that is
    /// not free.
    fn room_on_all<'r>(
        &mut self,
        routes: impl Iterator<Item = &'r [Hop]> + Clone,
        rules: &Rules,
    ) -> Room {
        let (instance, width) = (self.instance, self.width);
        let arcs = routes.clone().flat_map(|route| instance.route_arcs(route));
        if let Some(link) = arcs
            .map(|arc| &self.links[arc.index()])
            .find(|link| link.is_full_for(width))
        {
            let LinkUse {
                label,
                used,
                capacity,
                ..
            } = link;
            return Room::Full(if width == 1 {
                format!("link {label} is full, with {used} of {capacity} channels in use")
            } else {
                format!(
                    "link {label} is too full for {width} more slots, with {used} of {capacity} in use"
                )
            });
        }
        for route in routes {
            match self.room_on(route, rules) {
                Room::Free => {}
                other => return other,
            }
        }
        Room::Free
    }

    fn room_on(&mut self, route: &[Hop], rules: &Rules) -> Room {
        let instance = self.instance;
        if self.looks > MOST_LOOKS {
            return Room::NotExamined;
        }
        let starts = 1..=(instance.wavelengths + 1).saturating_sub(self.width);
        let mut open: Vec<Band> = starts
            .map(|first| Band::of_block(first, self.width))
            .collect();
        open.retain(|&block| rules.tunes_to(block));
        for &hop in route {
            self.looks += open.len();
            open.retain(|&block| self.is_free(instance.arc(hop), block));
            if open.is_empty() {
                let from = instance.node_label(instance.tail(route[0]));
                let to = instance.node_label(instance.head(hop));
                let within = if rules.tunable.is_some() {
                    " that it can tune to"
                } else {
                    ""
                };
                return Room::Scattered(format!(
                    "every link has room, but no {}{within} is free on all links from {from} to {to}",
                    self.one_channel()
                ));
            }
        }
        Room::Free
    }

    /// What the present circuit needs, in words.
    fn one_channel(&self) -> String {
        match self.width {
            1 => "one wavelength".into(),
            width => format!("block of {width} slots"),
        }
    }

    fn is_free(&self, arc: ArcId, block: Band) -> bool {
        if block.width() > 1 {
            let holds_it = |free: &Band| free.first <= block.first && block.last <= free.last;
            return self.stretches[arc.index()].iter().any(holds_it);
        }
        let taken = self.taken.row(arc)[block.first as usize - 1];
        u32::from(taken) < self.instance.arc_link(arc).fibers.carrying(block.first)
    }
}
