//! Puts one job where it pays least, among the ways of its pool and the slots that are free.
//!
//! On a leg each stretch goes as far as both its reach and some free block allow, which takes the
//! fewest regenerators. Its block is then the one that lies closest against others, so that what stays
//! free stays in one piece.

use fastrand::Rng;

use super::layout::Layout;
use super::lighting::{Placed, Spot};
use super::occupancy::{Slots, clear, edges_of, has, is_empty};
use super::orders::Fares;
use super::task::Task;
use super::ways::{Leg, Way, pays};
use crate::model::{Hop, Pin};

/// Chance adds up to this share to how snug a block counts.
const CHANCE: f64 = 0.3;
const WORK_PER_HOP: u64 = 20;
const WORK_PER_WORD: u64 = 4;
const WORK_PER_TOUCH: u64 = 8;
const WORK_PER_PATH: u64 = 150;

/// Which of the free blocks to take.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Taste {
    Lowest,
    Snuggest,
}

/// What chooses among the free blocks of a stretch.
pub(super) struct Picker<'p> {
    pub fares: &'p Fares,
    pub taste: Taste,
    pub rng: &'p mut Rng,
}

/// How a party fits, and what it pays then.
#[derive(Clone, Copy)]
struct Fit {
    pays: f64,
    /// Whether its paths in service stay where they are.
    stays: bool,
}

#[derive(Default)]
pub(super) struct Placer {
    pub work: u64,
    /// For each stretch of the last fit, where it ends and where its block may start.
    ends: Vec<usize>,
    starts: Vec<u64>,
    allowed: Vec<u64>,
    running: Vec<u64>,
    scratch: Vec<u64>,
    edges: Vec<usize>,
}

impl Placer {
    /// Places a job that is left out, if it can pay less than `ceiling`. Says whether it did.
    pub fn place(
        &mut self,
        layout: &mut Layout,
        job: usize,
        ways: &[Way],
        mut ceiling: f64,
        picker: &mut Picker,
    ) -> bool {
        let order = layout.orders.of_job(job);
        let mut best = None;
        for way in ways {
            if way.pays >= ceiling {
                break;
            }
            if order.group.is_some() && !layout.rivals(job, &way.routes[0]).is_empty() {
                continue;
            }
            if let Some((pays, chosen)) = self.fit_way(layout, job, way, ceiling) {
                ceiling = pays;
                best = Some((way, chosen));
            }
        }
        let Some((way, chosen)) = best else {
            return false;
        };
        // A second party may find less than it was promised, where the two share a link or a cap.
        let mut paths = Vec::with_capacity(order.paths.len());
        for ((sides, parties), choice) in order.parties().zip(&way.choices).zip(chosen) {
            let task = Task {
                job,
                order,
                side: sides.start,
                party: &parties[choice],
            };
            let Some(fit) = self.fit(layout, task, f64::INFINITY) else {
                break;
            };
            self.commit(layout, task, fit, picker, &mut paths);
        }
        layout.settle(job, paths)
    }

    /// What the best fit of a way pays, and which choice each party takes then.
    fn fit_way(
        &mut self,
        layout: &Layout,
        job: usize,
        way: &Way,
        ceiling: f64,
    ) -> Option<(f64, [usize; 2])> {
        let order = layout.orders.of_job(job);
        let mut total = way.pays;
        let mut chosen = [0; 2];
        for (at, (sides, parties)) in order.parties().zip(&way.choices).enumerate() {
            let others = total - pays(&parties[0]);
            let mut least = None;
            for (choice, party) in parties.iter().enumerate() {
                let ceiling = least.unwrap_or(ceiling - others);
                if pays(party) >= ceiling {
                    break;
                }
                let task = Task {
                    job,
                    order,
                    side: sides.start,
                    party,
                };
                if let Some(fit) = self.fit(layout, task, ceiling) {
                    least = Some(fit.pays);
                    chosen[at] = choice;
                }
            }
            total = others + least?;
        }
        Some((total, chosen))
    }

    fn fit(&mut self, layout: &Layout, task: Task, ceiling: f64) -> Option<Fit> {
        let mut pays = pays(task.party);
        if let Some(pin) = task.pin() {
            if self.may_stay(layout, task, pin) {
                return Some(Fit { pays, stays: true });
            }
            pays += task.legs().filter(|(_, _, pin)| pin.is_some()).count() as f64;
        }
        if pays >= ceiling {
            return None;
        }
        task.allowed_starts(layout, &mut self.allowed);
        self.scratch.resize(2 * self.allowed.len(), 0);
        if let Some(home) = task.pin().and_then(Pin::only_wavelength) {
            clear(&mut self.allowed, home as usize - 1);
        }
        self.ends.clear();
        self.starts.clear();
        if let [leg] = &task.party[..] {
            pays = self.fit_stretches(layout, task, leg, pays, ceiling)?;
        } else {
            self.running.clone_from(&self.allowed);
            for &hop in task.party.iter().flat_map(|leg| leg.route.iter()) {
                self.keep_free(layout, hop, task.width())?;
            }
            self.starts.extend(&self.running);
        }
        Some(Fit { pays, stays: false })
    }

    /// Keeps of the running starts those that are free on one more hop. `None` if none is left.
    fn keep_free(&mut self, layout: &Layout, hop: Hop, width: usize) -> Option<()> {
        self.work += WORK_PER_HOP + WORK_PER_WORD * self.running.len() as u64;
        let arc = layout.orders.instance.arc(hop);
        (layout.occupancy).keep_on(
            Slots::Free,
            arc,
            width,
            &mut self.running,
            &mut self.scratch,
        );
        (!is_empty(&self.running)).then_some(())
    }

    /// Returns what the leg pays, which is `pays` with the fewest regenerators.
    fn fit_stretches(
        &mut self,
        layout: &Layout,
        task: Task,
        leg: &Leg,
        pays: f64,
        ceiling: f64,
    ) -> Option<f64> {
        let orders = layout.orders;
        let hops = leg.route.len();
        let with = |stretches: usize| {
            pays + leg.to_regenerate * stretches.saturating_sub(leg.ends.len()) as f64
        };
        let mut first = 0;
        while first < hops {
            if with(self.ends.len() + 1) >= ceiling {
                return None;
            }
            self.running.clone_from(&self.allowed);
            let saved = self.starts.len();
            let mut farthest = None;
            for end in first + 1..=leg.reach[first] {
                if self
                    .keep_free(layout, leg.route[end - 1], task.width())
                    .is_none()
                {
                    break;
                }
                let node = orders.instance.head(leg.route[end - 1]);
                let has_room =
                    layout.rooms[node.index()] > 0 && orders.may_regenerate(task.order, node);
                if end == hops || has_room {
                    farthest = Some(end);
                    self.starts.truncate(saved);
                    self.starts.extend(&self.running);
                }
            }
            first = farthest?;
            self.ends.push(first);
        }
        Some(with(self.ends.len()))
    }

    fn may_stay(&mut self, layout: &Layout, task: Task, home: &Pin) -> bool {
        self.work += WORK_PER_PATH;
        let mut legs = task.legs();
        legs.all(|(side, ..)| layout.is_free(&task.at_home(layout, side, home)))
    }

    /// Takes the slots of the last fit, and adds its paths to `paths` as far as they are free.
    fn commit(
        &mut self,
        layout: &mut Layout,
        task: Task,
        fit: Fit,
        picker: &mut Picker,
        paths: &mut Vec<Placed>,
    ) {
        let mut first_of_twins = None;
        for (side, leg, _) in task.legs() {
            self.work += WORK_PER_PATH + WORK_PER_HOP * leg.route.len() as u64;
            let mut placed = Placed {
                route: leg.route.clone(),
                fitting: leg.fitting,
                spots: Vec::with_capacity(leg.route.len()),
            };
            match task.pin() {
                Some(home) if fit.stays => placed = task.at_home(layout, side, home),
                _ if task.party.len() > 1 => {
                    let choose = || self.choose(layout, 0, &leg.route, task.width(), picker);
                    let first = *first_of_twins.get_or_insert_with(choose);
                    placed.spots.resize(
                        leg.route.len(),
                        Spot {
                            first,
                            ..Spot::default()
                        },
                    );
                }
                _ => {
                    for stretch in 0..self.ends.len() {
                        let (start, end) = (placed.spots.len(), self.ends[stretch]);
                        let hops = &leg.route[start..end];
                        let first = self.choose(layout, stretch, hops, task.width(), picker);
                        placed.spots.resize(
                            end,
                            Spot {
                                first,
                                ..Spot::default()
                            },
                        );
                        placed.spots[start].is_regenerated = start > 0;
                    }
                }
            }
            if !fit.stays {
                layout.choose_banks(&mut placed);
            }
            if paths.len() < side || (task.party.len() > 1 && !layout.is_free(&placed)) {
                return;
            }
            layout.take(task.job, &placed);
            paths.push(placed);
        }
    }

    /// Where the block of one stretch of the last fit starts.
    fn choose(
        &mut self,
        layout: &Layout,
        stretch: usize,
        hops: &[Hop],
        width: usize,
        picker: &mut Picker,
    ) -> u16 {
        let occupancy = &layout.occupancy;
        edges_of(
            &self.starts[stretch * occupancy.words..][..occupancy.words],
            &mut self.edges,
        );
        if picker.taste == Taste::Lowest {
            return self.edges[0] as u16;
        }
        self.work += WORK_PER_TOUCH * (self.edges.len() * hops.len()) as u64;
        let mut best = (f64::NEG_INFINITY, 0);
        for &first in &self.edges {
            // A side that touches counts for as much as the arc's slots are worth.
            let mut touching = 0.0;
            for arc in layout.orders.instance.route_arcs(hops) {
                let bank = if occupancy.banks.are_split() {
                    occupancy.free_bank(arc, first, width).unwrap_or(0)
                } else {
                    0
                };
                let free = occupancy.mask(Slots::Free, arc, bank);
                let sides = [
                    first == 0 || !has(free, first - 1),
                    !has(free, first + width),
                ];
                touching += picker.fares.arcs[arc.index()]
                    * sides.iter().filter(|&&side| side).count() as f64;
            }
            let score = touching * (1.0 + CHANCE * picker.rng.f64());
            if score > best.0 {
                best = (score, first);
            }
        }
        best.1 as u16
    }
}
