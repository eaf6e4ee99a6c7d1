//! The best plan and the best bound of a run, shared by its threads.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::{Monitor, Progress};
use crate::model::Certificate;
use crate::problem::{Assignment, Problem};

/// How long past its end a run may go on to finish a first plan or to shorten routes.
const GRACE: Duration = Duration::from_millis(500);

/// A time limit and the user's wish to stop.
pub(crate) struct Deadline<'a> {
    started: Instant,
    limit: Duration,
    monitor: &'a dyn Monitor,
    ended: OnceLock<Instant>,
}

impl<'a> Deadline<'a> {
    pub fn new(limit: Duration, monitor: &'a dyn Monitor) -> Self {
        Self { started: Instant::now(), limit, monitor, ended: OnceLock::new() }
    }

    pub fn passed(&self) -> bool {
        let passed = self.ended.get().is_some() || self.started.elapsed() >= self.limit || self.monitor.cancelled();
        passed.then(|| self.ended.get_or_init(Instant::now)).is_some()
    }

    /// Whether the grace after the deadline is over too.
    pub fn overdue(&self) -> bool {
        self.passed() && self.ended.get().is_some_and(|ended| ended.elapsed() > GRACE)
    }
}

pub(crate) struct Best {
    pub plan: Option<Arc<Assignment>>,
    pub certificate: Certificate,
    /// Why no plan exists, once that is proved.
    pub refutation: Option<String>,
}

pub(crate) struct Board<'a> {
    pub deadline: &'a Deadline<'a>,
    best: Mutex<Best>,
    value: AtomicU64,
    bound: AtomicU64,
    closed: AtomicBool,
}

impl<'a> Board<'a> {
    pub fn new(deadline: &'a Deadline<'a>, bound: u64) -> Self {
        let best =
            Mutex::new(Best { plan: None, certificate: Certificate::Stars { sets: Vec::new() }, refutation: None });
        Self {
            deadline,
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
        self.value() <= self.bound() || self.closed.load(Relaxed) || self.deadline.passed()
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

    /// Takes a bound if it is higher, or if it replaces one that cannot be checked.
    pub fn prove(&self, bound: u64, certificate: Certificate) {
        let mut best = self.best();
        if bound > self.bound() || (bound == self.bound() && best.certificate == Certificate::Search) {
            best.certificate = certificate;
            self.bound.store(bound, Relaxed);
            self.report();
        }
    }

    pub fn refute(&self, reason: String) {
        self.best().refutation.get_or_insert(reason);
        self.close();
    }

    pub fn report(&self) {
        let value = Some(self.value()).filter(|&value| value != u64::MAX);
        self.deadline.monitor.progress(&Progress {
            value,
            bound: self.bound(),
            elapsed: self.deadline.started.elapsed(),
        });
    }
}
