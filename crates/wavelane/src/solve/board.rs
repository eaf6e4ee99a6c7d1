//! The best plan and the best bound of a run, shared by its threads.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::obstacles::Obstacle;
use crate::budget::{Budget, Progress};
use crate::model::Certificate;
use crate::problem::{Assignment, Problem};

pub(crate) struct Best {
    pub plan: Option<Arc<Assignment>>,
    pub certificate: Certificate,
    /// What rules out every plan, once that is proved.
    pub obstacle: Option<Obstacle>,
}

pub(crate) struct Board<'a> {
    pub budget: &'a Budget<'a>,
    best: Mutex<Best>,
    value: AtomicU64,
    bound: AtomicU64,
    closed: AtomicBool,
}

impl<'a> Board<'a> {
    pub fn new(budget: &'a Budget<'a>, bound: u64) -> Self {
        let best = Mutex::new(Best { plan: None, certificate: Certificate::empty(), obstacle: None });
        Self {
            budget,
            best,
            value: AtomicU64::new(u64::MAX),
            bound: AtomicU64::new(bound),
            closed: AtomicBool::new(false),
        }
    }

    pub fn best(&self) -> MutexGuard<'_, Best> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The value of the best plan; `u64::MAX` while there is none.
    pub fn value(&self) -> u64 {
        self.value.load(Relaxed)
    }

    pub fn bound(&self) -> u64 {
        self.bound.load(Relaxed)
    }

    /// The best plan and its value.
    pub fn plan(&self) -> Option<(Arc<Assignment>, u64)> {
        self.best().plan.clone().map(|plan| (plan, self.value()))
    }

    pub fn is_done(&self) -> bool {
        self.value() <= self.bound() || self.closed.load(Relaxed) || self.budget.passed()
    }

    /// Ends the run for every thread.
    pub fn close(&self) {
        self.closed.store(true, Relaxed);
    }

    /// Takes a plan that breaks no rule, if it is better or, with `on_a_tie`, as good.
    pub fn offer(&self, problem: &Problem, plan: Assignment, on_a_tie: bool) {
        let value = plan.value(problem);
        let mut best = self.best();
        if value < self.value() || (on_a_tie && value == self.value()) {
            best.plan = Some(Arc::new(plan));
            if self.value.swap(value, Relaxed) != value {
                self.report();
            }
        }
    }

    /// Takes a bound if it is higher, or if it replaces one that cannot be checked. Any certificate but one of sets,
    /// which is cheap to check at the end, must have passed `verify`.
    pub fn prove(&self, bound: u64, certificate: Certificate) {
        let mut best = self.best();
        if bound > self.bound() || (bound == self.bound() && best.certificate == Certificate::Search) {
            best.certificate = certificate;
            self.bound.store(bound, Relaxed);
            self.report();
        }
    }

    pub fn refute(&self, obstacle: Obstacle) {
        self.best().obstacle.get_or_insert(obstacle);
        self.close();
    }

    pub fn report(&self) {
        let value = Some(self.value()).filter(|&value| value != u64::MAX);
        self.budget.monitor.progress(&Progress { value, bound: self.bound(), elapsed: self.budget.elapsed() });
    }
}
