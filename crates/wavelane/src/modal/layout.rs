//! Where the jobs of one search lie. It breaks no rule, but may leave jobs out.

use super::lighting::{Lighting, Placed, Placement, Spot};
use super::occupancy::{Occupancy, Slots};
use super::orders::Orders;
use crate::model::{ArcId, Hop, LinkId, Role};

/// The block of a job on one arc.
#[derive(Clone, Copy)]
pub(super) struct User {
    pub job: u32,
    pub bank: u16,
    pub first: u16,
    pub width: u16,
}

pub(super) struct Layout<'a> {
    pub orders: &'a Orders<'a>,
    pub occupancy: Occupancy<'a>,
    /// For each node, the regenerators that it still has room for.
    pub rooms: Vec<u32>,
    placements: Vec<Option<Placement>>,
    users: Vec<Vec<User>>,
}

impl<'a> Layout<'a> {
    /// With every job left out.
    pub fn new(orders: &'a Orders<'a>, wavelengths: usize) -> Self {
        Self {
            orders,
            occupancy: Occupancy::new(orders.problem, wavelengths),
            rooms: orders.rooms.clone(),
            placements: vec![None; orders.jobs.len()],
            users: vec![Vec::new(); orders.instance.arc_count()],
        }
    }

    /// With the jobs of a plan that fit. Those without banks get the first that are free.
    pub fn of_plan(orders: &'a Orders<'a>, wavelengths: usize, plan: &Lighting) -> Self {
        let mut layout = Self::new(orders, wavelengths);
        for (job, placement) in plan.jobs.iter().enumerate() {
            let Some(placement) = placement else { continue };
            let mut paths = Vec::new();
            for (side, placed) in placement.iter().enumerate() {
                let stays = orders.of_job(job).paths[side].path.pin.is_some()
                    && !placed.is_moved(orders.of_job(job).paths[side].path);
                let mut placed = placed.clone();
                if stays {
                    layout.take_home_banks(job, side, &mut placed);
                } else if !plan.has_banks {
                    layout.choose_banks(&mut placed);
                }
                if !layout.is_free(&placed) {
                    break;
                }
                layout.take(job, &placed);
                paths.push(placed);
            }
            layout.settle(job, paths);
        }
        layout
    }

    pub fn plan(&self) -> Lighting {
        Lighting {
            jobs: self.placements.clone(),
            has_banks: true,
        }
    }

    pub fn placement(&self, job: usize) -> Option<&Placement> {
        self.placements[job].as_ref()
    }

    pub fn users(&self, arc: ArcId) -> &[User] {
        &self.users[arc.index()]
    }

    fn blocks<'p>(&self, placed: &'p Placed) -> impl Iterator<Item = (ArcId, Spot)> + use<'a, 'p> {
        let instance = self.orders.instance;
        let arcs = placed.route.iter().map(|&hop| instance.arc(hop));
        arcs.zip(placed.spots.iter().copied())
    }

    pub fn is_free(&self, placed: &Placed) -> bool {
        let width = placed.fitting.width as usize;
        self.blocks(placed).all(|(arc, spot)| {
            (self.occupancy).lacking(Slots::Free, (arc, spot.bank), spot.first.into(), width) == 0
        })
    }

    /// Gives each hop a bank that has its block free, where there is one.
    pub fn choose_banks(&self, placed: &mut Placed) {
        if self.occupancy.banks.are_split() {
            let width = placed.fitting.width as usize;
            for (arc, spot) in self
                .orders
                .instance
                .route_arcs(&placed.route)
                .zip(&mut placed.spots)
            {
                spot.bank = (self.occupancy.free_bank(arc, spot.first.into(), width)).unwrap_or(0);
            }
        }
    }

    /// A path in service that keeps its wavelength keeps its fibers.
    pub fn take_home_banks(&self, job: usize, side: usize, placed: &mut Placed) {
        let banks = self.occupancy.banks.of_pin(self.orders.entry(job, side));
        for (spot, &bank) in placed.spots.iter_mut().zip(banks) {
            spot.bank = bank;
        }
    }

    /// Takes the slots and regenerators of one path, which must be free.
    pub fn take(&mut self, job: usize, placed: &Placed) {
        let width = placed.fitting.width as usize;
        for (arc, Spot { first, bank, .. }) in self.blocks(placed) {
            self.occupancy.take((arc, bank), first.into(), width);
            self.users[arc.index()].push(User {
                job: job as u32,
                bank,
                first,
                width: width as u16,
            });
        }
        for node in placed.regenerators(self.orders.instance) {
            self.rooms[node.index()] -= 1;
        }
    }

    fn give_back(&mut self, job: usize, placed: &Placed) {
        let width = placed.fitting.width as usize;
        for (arc, spot) in self.blocks(placed) {
            self.occupancy
                .give_back((arc, spot.bank), spot.first.into(), width);
            // Both paths of a job leave together, so either of its blocks here will do.
            let users = &mut self.users[arc.index()];
            if let Some(at) = users.iter().rposition(|user| user.job as usize == job) {
                users.swap_remove(at);
            }
        }
        for node in placed.regenerators(self.orders.instance) {
            self.rooms[node.index()] += 1;
        }
    }

    /// Ends the placing of a job whose `paths` have been taken. Unless that is all of them, they are
    /// given back. Says whether the job is placed.
    pub fn settle(&mut self, job: usize, paths: Vec<Placed>) -> bool {
        if paths.len() < self.orders.of_job(job).paths.len() {
            for placed in &paths {
                self.give_back(job, placed);
            }
            return false;
        }
        self.placements[job] = Some(paths.into());
        true
    }

    /// Puts a job that is left out back where it was.
    pub fn restore(&mut self, job: usize, placement: Placement) {
        for placed in placement.iter() {
            self.take(job, placed);
        }
        self.placements[job] = Some(placement);
    }

    pub fn remove(&mut self, job: usize) -> Option<Placement> {
        let placement = self.placements[job].take()?;
        for placed in placement.iter() {
            self.give_back(job, placed);
        }
        Some(placement)
    }

    /// The other members of a job's diverse group from which its working path on `route` would not be
    /// diverse: their jobs, or `None` for one that is pinned.
    pub fn rivals(&self, job: usize, route: &[Hop]) -> Vec<Option<usize>> {
        let orders = self.orders;
        let order = orders.of_job(job);
        let Some(group) = order.group.map(|group| &orders.groups[group]) else {
            return Vec::new();
        };
        let clashes =
            |other, its| !orders.are_diverse([order.circuit.working, other], [route, its]);
        let mut rivals = Vec::new();
        for &pinned in &group.pinned {
            if clashes(pinned, pinned.route().unwrap_or_default()) {
                rivals.push(None);
            }
        }
        for &other in group.jobs.iter().filter(|&&other| other != job) {
            if let Some(placement) = self.placement(other)
                && clashes(orders.of_job(other).circuit.working, &placement[0].route)
            {
                rivals.push(Some(other));
            }
        }
        rivals
    }

    /// The links that the other members of its group leave no right to for a job's working path.
    pub fn barred_by_group(&self, job: usize) -> Vec<LinkId> {
        let order = self.orders.of_job(job);
        if order.group.is_none() || order.paths[0].path.role != Role::Working {
            return Vec::new();
        }
        let links = self.orders.instance.link_ids();
        links
            .filter(|&link| !self.rivals(job, &[Hop::along(link)]).is_empty())
            .collect()
    }
}
