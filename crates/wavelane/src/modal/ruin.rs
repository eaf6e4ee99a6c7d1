//! Which jobs are to leave, so that another can take one of its ways.

use fastrand::Rng;

use super::layout::{Layout, User};
use super::occupancy::{Slots, next_from};
use super::task::Task;
use super::ways::{Leg, Way};
use crate::model::{ArcId, Hop, NodeId};

/// A block to clear is the emptiest among up to so many.
const MOST_TRIES: usize = 24;
/// Loosening one place throws out at most so many jobs.
const MOST_LOOSENED: usize = 4;
const WORK_PER_LOOK: u64 = 15;
const WORK_PER_USER: u64 = 2;

/// A block on one bank of an arc.
#[derive(Clone, Copy)]
struct Window {
    arc: ArcId,
    bank: u16,
    first: usize,
    width: usize,
}

impl Window {
    fn meets(&self, user: &User) -> bool {
        let first = usize::from(user.first);
        user.bank == self.bank
            && first < self.first + self.width
            && self.first < first + usize::from(user.width)
    }
}

/// One of `count` things that are sorted from the best down, the better the likelier.
fn favoured(count: usize, rng: &mut Rng) -> usize {
    (rng.f64().powi(2) * count as f64) as usize
}

#[derive(Default)]
pub(super) struct Wrecker {
    pub work: u64,
    windows: Vec<Window>,
    starts: Vec<u64>,
    scratch: Vec<u64>,
    /// The jobs that are to leave. One may be named twice.
    pub doomed: Vec<usize>,
}

impl Wrecker {
    /// Dooms what is in the way of a job on one of its `ways`, at blocks that have little in their way.
    pub fn make_room(&mut self, layout: &Layout, job: usize, ways: &[Way], rng: &mut Rng) {
        self.doomed.clear();
        self.windows.clear();
        let order = layout.orders.of_job(job);
        let Some(way) = ways.get(favoured(ways.len(), rng)) else {
            return;
        };
        self.doomed
            .extend(layout.rivals(job, &way.routes[0]).into_iter().flatten());
        for (sides, parties) in order.parties().zip(&way.choices) {
            let task = Task {
                job,
                order,
                side: sides.start,
                party: &parties[favoured(parties.len(), rng)],
            };
            match (task.pin(), &task.party[..]) {
                (Some(home), _) if rng.bool() => {
                    for side in sides {
                        let placed = task.at_home(layout, side, home);
                        let arcs = layout.orders.instance.route_arcs(&placed.route);
                        self.windows
                            .extend(arcs.zip(&placed.spots).map(|(arc, spot)| Window {
                                arc,
                                bank: spot.bank,
                                first: spot.first.into(),
                                width: task.width(),
                            }));
                    }
                }
                (_, [leg]) => self.open_stretches(layout, task, leg, rng),
                (_, twins) => {
                    let hops: Vec<Hop> =
                        twins.iter().flat_map(|leg| &*leg.route).copied().collect();
                    self.open_window(layout, task, &hops, rng);
                }
            }
        }
        for at in 0..self.windows.len() {
            self.doom_within(layout, self.windows[at], rng);
        }
    }

    fn open_stretches(&mut self, layout: &Layout, task: Task, leg: &Leg, rng: &mut Rng) {
        let mut first = 0;
        for &end in &leg.ends {
            self.open_window(layout, task, &leg.route[first..end], rng);
            if let Some(&next) = leg.route.get(end) {
                self.doom_at(layout, layout.orders.instance.tail(next), rng);
            }
            first = end;
        }
    }

    /// Takes the emptiest of a few blocks that these hops could have.
    fn open_window(&mut self, layout: &Layout, task: Task, hops: &[Hop], rng: &mut Rng) {
        let occupancy = &layout.occupancy;
        let instance = layout.orders.instance;
        let width = task.width();
        task.allowed_starts(layout, &mut self.starts);
        self.scratch.resize(2 * occupancy.words, 0);
        for arc in instance.route_arcs(hops) {
            occupancy.keep_on(
                Slots::Usable,
                arc,
                width,
                &mut self.starts,
                &mut self.scratch,
            );
        }
        // The bank with the fewest slots in the way, among those that could have the block.
        let emptiest = |arc: ArcId, first: usize| {
            let lacking = |slots, bank| occupancy.lacking(slots, (arc, bank), first, width);
            let usable = occupancy
                .banks
                .of(arc)
                .filter(|&bank| lacking(Slots::Usable, bank) == 0);
            usable
                .map(|bank| (lacking(Slots::Free, bank), bank))
                .min()
                .unwrap_or_default()
        };
        let tries = rng.usize(1..=MOST_TRIES);
        self.work += WORK_PER_LOOK * ((tries + 3) * hops.len()) as u64;
        let random_start = |_| {
            let from = rng.usize(..occupancy.wavelengths);
            next_from(&self.starts, from).or_else(|| next_from(&self.starts, 0))
        };
        let in_the_way = |&first: &usize| -> usize {
            instance
                .route_arcs(hops)
                .map(|arc| emptiest(arc, first).0)
                .sum()
        };
        if let Some(first) = (0..tries).filter_map(random_start).min_by_key(in_the_way) {
            self.windows
                .extend(instance.route_arcs(hops).map(|arc| Window {
                    arc,
                    bank: emptiest(arc, first).1,
                    first,
                    width,
                }));
        }
    }

    /// Dooms users of a window until each of its slots has a fiber free.
    fn doom_within(&mut self, layout: &Layout, window: Window, rng: &mut Rng) {
        let Window { arc, bank, .. } = window;
        if layout
            .occupancy
            .lacking(Slots::Free, (arc, bank), window.first, window.width)
            == 0
        {
            return;
        }
        let users = layout.users(arc);
        self.work += WORK_PER_USER * users.len() as u64;
        let (before, after) = users.split_at(rng.usize(..=users.len()));
        let meeting: Vec<&User> = after
            .iter()
            .chain(before)
            .filter(|own| window.meets(own))
            .collect();
        for slot in window.first..window.first + window.width {
            let covers = |user: &User| {
                Window {
                    first: slot,
                    width: 1,
                    ..window
                }
                .meets(user)
            };
            let is_full = layout.occupancy.lacking(Slots::Free, (arc, bank), slot, 1) > 0;
            let is_vacated =
                |user: &&User| covers(user) && self.doomed.contains(&(user.job as usize));
            if is_full && !meeting.iter().any(is_vacated) {
                self.doomed.extend(
                    meeting
                        .iter()
                        .find(|own| covers(own))
                        .map(|own| own.job as usize),
                );
            }
        }
    }

    /// Dooms a job that is regenerated at a node, if that is full.
    fn doom_at(&mut self, layout: &Layout, node: NodeId, rng: &mut Rng) {
        if layout.rooms[node.index()] > 0 {
            return;
        }
        let instance = layout.orders.instance;
        let arcs = instance
            .exits(node)
            .iter()
            .map(|exit| instance.arc(exit.hop));
        let mut jobs: Vec<usize> = arcs
            .flat_map(|arc| layout.users(arc))
            .map(|own| own.job as usize)
            .collect();
        self.work += WORK_PER_LOOK * jobs.len() as u64;
        jobs.retain(|&job| {
            let mut paths = layout.placement(job).into_iter().flat_map(|own| own.iter());
            paths.any(|placed| placed.regenerators(instance).any(|own| own == node))
        });
        self.doomed.extend(rng.choice(jobs));
    }

    /// Dooms the users of some slots of one arc that was in the way: beside the block that was opened
    /// there, or anywhere. That lets blocks shift and trade places.
    pub fn loosen(&mut self, layout: &Layout, fares: &[f64], rng: &mut Rng) {
        let drawn = [rng.choice(&self.windows), rng.choice(&self.windows)];
        let fare = |window: &&Window| fares[window.arc.index()];
        let Some(&dearer) = drawn
            .into_iter()
            .flatten()
            .max_by(|a, b| fare(a).total_cmp(&fare(b)))
        else {
            return;
        };
        let width = rng.usize(1..=2 * dearer.width);
        let first = if rng.bool() {
            dearer.first.saturating_sub(rng.usize(..=width))
        } else {
            rng.usize(..layout.occupancy.wavelengths)
        };
        let window = Window {
            first,
            width: width + dearer.width / 2,
            ..dearer
        };
        let users = layout.users(window.arc);
        self.work += WORK_PER_USER * users.len() as u64;
        let meeting = users.iter().filter(|own| window.meets(own));
        self.doomed
            .extend(meeting.take(MOST_LOOSENED).map(|own| own.job as usize));
    }
}
