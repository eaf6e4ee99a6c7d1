//! A layout that is being worked on: what each job pays in it, and changes that can be undone.

use fastrand::Rng;

use super::layout::Layout;
use super::lighting::Placement;
use super::orders::Orders;
use super::placing::{Picker, Placer, Taste};
use super::pool::Pool;
use crate::budget::{Stop, Stopped, unless};

/// What a job that must be carried pays for being left out, beyond its cheapest way, in units of value.
/// A low start lets the search pass through layouts that are no plans.
const LEAST_URGENCY: f64 = 0.3;
const MOST_URGENCY: f64 = 1e6;
const WORK_PER_JOB: u64 = 200;

pub(super) struct Draft<'a> {
    orders: &'a Orders<'a>,
    pub layout: Layout<'a>,
    pub pool: Pool<'a>,
    pub rng: Rng,
    placer: Placer,
    urgencies: Vec<f64>,
    left_out: Vec<usize>,
    /// What the jobs add to the value: those that are placed, and those that are left out.
    of_placed: u64,
    of_left_out: u64,
    /// The jobs that have been removed since the last `keep` or `undo`, and where they were.
    touched: Vec<(usize, Option<Placement>)>,
    work: u64,
}

impl<'a> Draft<'a> {
    /// With one or two ways for each order, and nothing placed.
    pub fn new(
        orders: &'a Orders<'a>,
        wavelengths: usize,
        seed: u64,
        stop: Stop,
    ) -> Result<Self, Stopped> {
        let mut draft = Self {
            orders,
            layout: Layout::new(orders, wavelengths),
            pool: Pool::new(orders),
            rng: Rng::with_seed(seed),
            placer: Placer::default(),
            urgencies: vec![LEAST_URGENCY; orders.jobs.len()],
            left_out: Vec::new(),
            of_placed: 0,
            of_left_out: 0,
            touched: Vec::new(),
            work: 0,
        };
        for order in 0..orders.count() {
            unless(stop)?;
            draft.pool.start(order, &mut draft.rng);
        }
        draft.recount();
        Ok(draft)
    }

    pub fn take_up(&mut self, layout: Layout<'a>) {
        self.layout = layout;
        self.recount();
    }

    fn recount(&mut self) {
        self.work += WORK_PER_JOB * self.orders.jobs.len() as u64;
        self.left_out.clear();
        self.of_placed = 0;
        self.of_left_out = 0;
        for job in 0..self.orders.jobs.len() {
            self.count(job);
        }
    }

    fn count(&mut self, job: usize) {
        let placement = self.layout.placement(job);
        let value = self.orders.value_of_job(job, placement);
        if placement.is_some() {
            self.of_placed += value;
        } else {
            self.of_left_out += value;
            self.left_out.push(job);
        }
    }

    pub fn left_out(&self) -> &[usize] {
        &self.left_out
    }

    /// What the layout adds to the evident bound, if it is a plan.
    pub fn value(&self) -> Option<u64> {
        let is_plan = self.left_out.is_empty() || self.orders.problem.allowed.blocking;
        is_plan.then_some(self.of_placed + self.of_left_out)
    }

    pub fn work(&self) -> u64 {
        self.work + self.placer.work + self.pool.finder.work
    }

    pub fn scale_urgency(&mut self, job: usize, factor: f64) {
        self.urgencies[job] = (self.urgencies[job] * factor).clamp(LEAST_URGENCY, MOST_URGENCY);
    }

    /// What the cheapest way of a job pays, if it has one.
    fn cheapest(&self, job: usize) -> Option<f64> {
        Some(self.pool.of(self.orders.jobs[job].order).first()?.pays)
    }

    /// What a job pays if it is left out.
    fn for_none(&self, job: usize) -> f64 {
        if self.orders.problem.allowed.blocking {
            return self.orders.value_of_job(job, None) as f64;
        }
        self.cheapest(job).unwrap_or(0.0) + self.urgencies[job] * self.orders.unit
    }

    /// The least that a job can pay.
    pub fn floor(&self, job: usize) -> f64 {
        self.cheapest(job)
            .unwrap_or(f64::INFINITY)
            .min(self.for_none(job))
    }

    /// What a job pays where it is.
    pub fn pays(&self, job: usize) -> f64 {
        let Some(placement) = self.layout.placement(job) else {
            return self.for_none(job);
        };
        let mut pays = 0.0;
        for (open, placed) in self.orders.of_job(job).paths.iter().zip(placement.iter()) {
            let regenerators = placed.regenerators(self.orders.instance).count();
            let fares = self.pool.fares();
            pays += fares.of_path(
                self.orders,
                open,
                &placed.route,
                placed.fitting,
                regenerators,
            );
            if placed.is_moved(open.path) {
                pays += 1.0;
            }
        }
        pays
    }

    pub fn overpays(&self, job: usize) -> f64 {
        self.pays(job) - self.floor(job)
    }

    /// Places a job that has been removed, if it can pay less than `ceiling`. Says whether it did.
    pub fn place(&mut self, job: usize, ceiling: f64, taste: Taste) -> bool {
        let mut picker = Picker {
            fares: self.pool.fares(),
            taste,
            rng: &mut self.rng,
        };
        let ways = self.pool.of(self.orders.jobs[job].order);
        self.placer
            .place(&mut self.layout, job, ways, ceiling, &mut picker)
    }

    /// Takes a job out, if it is in. Returns by how much it overpaid.
    pub fn remove(&mut self, job: usize) -> f64 {
        self.work += WORK_PER_JOB;
        let overpaid = self.overpays(job);
        let placement = self.layout.remove(job);
        if self.touched.iter().all(|(own, _)| *own != job) {
            self.touched.push((job, placement));
        }
        overpaid
    }

    pub fn undo(&mut self) {
        for (job, _) in &self.touched {
            self.layout.remove(*job);
        }
        for (job, placement) in self.touched.drain(..) {
            if let Some(placement) = placement {
                self.layout.restore(job, placement);
            }
        }
    }

    pub fn keep(&mut self) {
        while let Some((job, before)) = self.touched.pop() {
            let value = self.orders.value_of_job(job, before.as_ref());
            if before.is_some() {
                self.of_placed -= value;
            } else {
                self.of_left_out -= value;
                self.left_out.retain(|&own| own != job);
            }
            self.count(job);
        }
    }

    /// Places each job that is left out and fits: what is in service first, and then what pays most, or
    /// where jobs may be blocked, least.
    pub fn fill(&mut self, stop: Stop) {
        let mut jobs = self.left_out.clone();
        jobs.sort_by(|&a, &b| self.floor(a).total_cmp(&self.floor(b)));
        if !self.orders.problem.allowed.blocking {
            jobs.reverse();
        }
        let is_new =
            |job: usize| (self.orders.of_job(job).paths.iter()).all(|own| own.path.pin.is_none());
        jobs.sort_by_key(|&job| is_new(job));
        for job in jobs.into_iter().take_while(|_| !stop()) {
            if !self.place(job, f64::INFINITY, Taste::Lowest) {
                self.pool.look_for_room(&self.layout, job, &mut self.rng);
                self.place(job, f64::INFINITY, Taste::Lowest);
            }
        }
        self.recount();
    }
}
