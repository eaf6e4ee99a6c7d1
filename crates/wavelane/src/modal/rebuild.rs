//! The search: ruin and recreate (Schrimpf and others, 2000) under simulated annealing.
//!
//! A step takes a job that is left out or pays more than it might, throws out what is in the way of
//! one of its ways, and puts all of those back where they pay least. One that finds no place may throw
//! out others in turn. A job that must be carried pays ever more for staying out.
//!
//! The constants were tuned on networks with too little spectrum for the cheapest modes. Halving or
//! doubling any one of them changes little.

use super::draft::Draft;
use super::layout::Layout;
use super::lighting::Lighting;
use super::orders::{Fares, Orders};
use super::placing::Taste;
use super::pool::Guide;
use super::ruin::Wrecker;
use crate::budget::{Stop, Stopped};

/// A job pays this share of the LP's prices for its slots. With all of them, it would no longer pay to
/// fill a scarce link.
const PRICE_SHARE: f64 = 0.6;
/// Prices that only say what does not fit are scaled so that the average job pays so many units.
const SCARCITY_FARE: f64 = 0.2;
/// On all arcs alike it pays so many, which keeps routes short and narrow.
const EVEN_FARE: f64 = 0.04;
/// Where the cheapest ways do not all fit, a first plan is sought with fares so many times as high.
const SPARING: [f64; 4] = [16.0, 64.0, 256.0, 4096.0];
/// The temperatures between which each cooling runs, in units of value.
const HOTTEST: f64 = 0.12;
const COLDEST: f64 = 0.02;
/// The work of the first cooling for each job. Each further one takes twice as long.
const FIRST_COOLING: u64 = 500_000;
/// An urgency grows by this share when its job is picked and stays out, and faster while there is no
/// plan at all. It shrinks when the job is picked and placed.
const URGING: f64 = 0.001;
const URGING_WITHOUT_PLAN: f64 = 0.01;
const CALMING: f64 = 0.0005;
/// The job of a step is the one that overpays most among up to so many.
const MOST_DRAWN: usize = 3;
/// The chance that a step loosens one more place, and that it lets a second job throw out others.
const LOOSENING: f64 = 0.35;
const EJECTING: f64 = 0.5;
/// One part in so many of the work goes into looking for new ways.
const PARTS_FOR_EXPLORING: u64 = 20;
const WORK_PER_STEP: u64 = 500;

/// One run from the hottest temperature to the coldest, in work.
#[derive(Clone, Copy)]
struct Cooling {
    began: u64,
    length: u64,
}

pub(crate) struct Rebuilder<'a> {
    orders: &'a Orders<'a>,
    draft: Draft<'a>,
    wrecker: Wrecker,
    exploring_work: u64,
    cooling: Cooling,
}

impl<'a> Rebuilder<'a> {
    /// With nothing placed.
    pub fn new(
        orders: &'a Orders<'a>,
        wavelengths: usize,
        seed: u64,
        stop: Stop,
    ) -> Result<Self, Stopped> {
        let mut search = Self {
            orders,
            draft: Draft::new(orders, wavelengths, seed, stop)?,
            wrecker: Wrecker::default(),
            exploring_work: 0,
            cooling: Cooling {
                began: 0,
                length: FIRST_COOLING * orders.jobs.len() as u64,
            },
        };
        search.set_fares(&vec![0.0; orders.instance.arc_count()]);
        Ok(search)
    }

    pub fn wavelengths(&self) -> usize {
        self.draft.layout.occupancy.wavelengths
    }

    /// Goes on in another spectrum, with the jobs that lie within it.
    pub fn set_spectrum(&mut self, wavelengths: usize) {
        let layout = Layout::of_plan(self.orders, wavelengths, &self.plan());
        self.draft.take_up(layout);
    }

    /// Places each job that is left out and fits.
    pub fn fill(&mut self, stop: Stop) {
        self.draft.fill(stop);
    }

    /// While some job that must be carried is left out, starts afresh with dearer slots, at which
    /// narrow modes win. On a large network, steps would take long to trade so many modes.
    pub fn fill_sparingly(&mut self, stop: Stop) {
        if self.value().is_some() || !self.has_prices_on_value() {
            return;
        }
        let usual = self.draft.pool.fares().arcs.clone();
        for factor in SPARING {
            if self.value().is_none() && !stop() {
                self.charge(usual.iter().map(|fare| factor * fare).collect());
                self.fill_afresh(stop);
            }
        }
        self.charge(usual);
    }

    fn fill_afresh(&mut self, stop: Stop) {
        self.draft
            .take_up(Layout::new(self.orders, self.wavelengths()));
        self.fill(stop);
    }

    /// Takes the LP's ways and prices. Where those are prices on the value, it starts afresh.
    pub fn follow(&mut self, guide: &Guide, stop: Stop) {
        self.set_fares(&guide.prices);
        for (order, routes) in &guide.ways {
            self.draft.pool.add(*order, routes, &mut self.draft.rng);
        }
        self.cooling.began = self.work();
        if self.has_prices_on_value() {
            self.fill_afresh(stop);
        }
    }

    fn has_prices_on_value(&self) -> bool {
        let allowed = self.orders.problem.allowed;
        !allowed.widening && !allowed.moving
    }

    fn set_fares(&mut self, prices: &[f64]) {
        let orders = self.orders;
        // What all jobs take on their cheapest ways, in slots and at the prices.
        let mut slots = 0.0;
        let mut priced = 0.0;
        for job in &orders.jobs {
            let cheapest = self.draft.pool.of(job.order).iter().take(1);
            for leg in cheapest
                .flat_map(|way| &way.choices)
                .flat_map(|parties| &parties[0])
            {
                for arc in orders.instance.route_arcs(&leg.route) {
                    slots += f64::from(leg.fitting.width);
                    priced += f64::from(leg.fitting.width) * prices[arc.index()];
                }
            }
        }
        let one_unit_each = orders.unit * orders.jobs.len() as f64;
        let share = if self.has_prices_on_value() || priced == 0.0 {
            PRICE_SHARE
        } else {
            SCARCITY_FARE * one_unit_each / priced
        };
        let even = EVEN_FARE * one_unit_each / f64::max(slots, 1.0);
        self.charge(prices.iter().map(|price| share * price + even).collect());
    }

    /// Sets the fare for one slot of each arc.
    fn charge(&mut self, arcs: Vec<f64>) {
        let mut fares = Fares::new(self.orders);
        fares.arcs = arcs;
        self.draft.pool.set_fares(fares);
    }

    /// What its layout adds to the evident bound, if that is a plan. Where the spectrum may widen, that
    /// is 0.
    pub fn value(&self) -> Option<u64> {
        self.draft.value()
    }

    pub fn plan(&self) -> Lighting {
        self.draft.layout.plan()
    }

    pub fn work(&self) -> u64 {
        self.draft.work() + self.wrecker.work
    }

    /// Takes steps for about so much `work`, or until its layout is a plan whose [value](Self::value) is
    /// below `to_beat`. Says whether it is. Without `to_beat` there is no plan yet.
    pub fn search(&mut self, work: u64, to_beat: Option<u64>) -> bool {
        let until = self.work() + work;
        let temperature = self.temperature();
        let urging = if to_beat.is_some() {
            URGING
        } else {
            URGING_WITHOUT_PLAN
        };
        while self
            .value()
            .is_none_or(|value| to_beat.is_some_and(|best| value >= best))
        {
            if self.work() >= until || self.orders.jobs.is_empty() {
                return false;
            }
            self.wrecker.work += WORK_PER_STEP;
            let job = self.pick();
            if self.exploring_work * PARTS_FOR_EXPLORING < self.work() {
                let before = self.work();
                self.draft
                    .pool
                    .explore(&self.draft.layout, job, &mut self.draft.rng);
                self.exploring_work += WORK_PER_STEP + self.work() - before;
            }
            let tolerance = -temperature * (1.0 - self.draft.rng.f64()).ln();
            self.step(job, tolerance);
            match self.draft.layout.placement(job) {
                Some(_) => self.draft.scale_urgency(job, 1.0 - CALMING),
                None => self.draft.scale_urgency(job, 1.0 + urging),
            }
        }
        true
    }

    fn temperature(&mut self) -> f64 {
        let now = self.work();
        if now >= self.cooling.began + self.cooling.length {
            self.cooling = Cooling {
                began: now,
                length: 2 * self.cooling.length,
            };
        }
        let share = (now - self.cooling.began) as f64 / self.cooling.length.max(1) as f64;
        self.orders.unit * HOTTEST * (COLDEST / HOTTEST).powf(share)
    }

    /// A job that is left out, or one that pays much more than its cheapest way.
    fn pick(&mut self) -> usize {
        let draft = &mut self.draft;
        let left_out = draft.left_out().len();
        if left_out > 0 && draft.rng.bool() {
            let drawn = [0; 2].map(|_| draft.rng.usize(..left_out));
            let [one, other] = drawn.map(|at| draft.left_out()[at]);
            // Where some must stay out, the cheap ones are the likelier to get in.
            let prefers_other =
                self.orders.problem.allowed.blocking && draft.floor(other) < draft.floor(one);
            return if prefers_other { other } else { one };
        }
        let mut picked = draft.rng.usize(..self.orders.jobs.len());
        for _ in 0..draft.rng.usize(..MOST_DRAWN) {
            let other = draft.rng.usize(..self.orders.jobs.len());
            if draft.overpays(other) > draft.overpays(picked) {
                picked = other;
            }
        }
        picked
    }

    /// One step, which is kept unless all together pay more than `tolerance` more for it.
    fn step(&mut self, seed: usize, tolerance: f64) {
        let mut waiting = Vec::new();
        // What the jobs that are still to be placed may pay beyond their floors.
        let mut slack = tolerance + self.draft.remove(seed) + self.make_room(seed, &mut waiting);
        waiting.push(seed);
        let mut may_eject = self.draft.rng.f64() < EJECTING;
        while let Some(job) = waiting.pop() {
            let floor = self.draft.floor(job);
            if !self.draft.place(job, floor + slack, Taste::Snuggest) && may_eject {
                may_eject = false;
                slack += self.make_room(job, &mut waiting);
                self.draft.place(job, floor + slack, Taste::Snuggest);
            }
            slack -= self.draft.overpays(job);
            if slack < 0.0 {
                return self.draft.undo();
            }
        }
        self.draft.keep();
    }

    /// Throws out what is in the way of a job, and adds those to the jobs that are `waiting`. Returns by
    /// how much they overpaid.
    fn make_room(&mut self, job: usize, waiting: &mut Vec<usize>) -> f64 {
        let Self {
            draft,
            wrecker,
            orders,
            ..
        } = self;
        let ways = draft.pool.of(orders.jobs[job].order);
        wrecker.make_room(&draft.layout, job, ways, &mut draft.rng);
        while draft.rng.f64() < LOOSENING {
            wrecker.loosen(&draft.layout, &draft.pool.fares().arcs, &mut draft.rng);
        }
        let mut overpaid = 0.0;
        for &doomed in &wrecker.doomed {
            if draft.layout.placement(doomed).is_some() {
                overpaid += draft.remove(doomed);
                waiting.push(doomed);
            }
        }
        // The last is placed first: by chance, or the widest.
        draft.rng.shuffle(waiting);
        if draft.rng.bool() {
            waiting.sort_by_key(|&job| orders.of_job(job).circuit.width);
        }
        overpaid
    }
}
