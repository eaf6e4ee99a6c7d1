//! The best plan and the best bound of a run, shared by its threads.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::bound::{Bound, Obstacle};
use crate::budget::{Budget, Progress};
use crate::model::Certificate;
use crate::problem::{Assignment, Guide, Incumbent};

struct Best<P, G> {
    incumbent: Option<Incumbent<P>>,
    bound: Bound,
    /// What rules out every plan, once that is proved.
    obstacle: Option<Obstacle>,
    guide: Option<Arc<G>>,
}

impl<P, G> Best<P, G> {
    fn value(&self) -> Option<u64> {
        self.incumbent.as_ref().map(|best| best.value)
    }
}

/// `P` is a plan, and `G` what an LP tells the search.
pub(super) struct Board<'a, P = Assignment, G = Guide> {
    pub budget: &'a Budget<'a>,
    best: Mutex<Best<P, G>>,
    /// Whether nothing is left to do. It is asked so often that it is kept outside the lock.
    is_closed: AtomicBool,
    /// Whether dives have proved so much better than walks that every thread should dive.
    wants_dives: AtomicBool,
}

impl<'a, P, G> Board<'a, P, G> {
    /// `evident` is the bound that needs no proof.
    pub fn new(budget: &'a Budget<'a>, evident: u64) -> Self {
        let bound = Bound {
            value: evident,
            certificate: Certificate::empty(),
        };
        Self {
            budget,
            best: Mutex::new(Best {
                incumbent: None,
                bound,
                obstacle: None,
                guide: None,
            }),
            is_closed: AtomicBool::new(false),
            wants_dives: AtomicBool::new(false),
        }
    }

    fn best(&self) -> MutexGuard<'_, Best<P, G>> {
        self.best.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn incumbent(&self) -> Option<Incumbent<P>> {
        self.best().incumbent.clone()
    }

    /// The value of the best plan, if there is one.
    pub fn value(&self) -> Option<u64> {
        self.best().value()
    }

    pub fn bound(&self) -> u64 {
        self.best().bound.value
    }

    pub fn certificate(&self) -> Certificate {
        self.best().bound.certificate.clone()
    }

    /// The latest that an LP has posted.
    pub fn guide(&self) -> Option<Arc<G>> {
        self.best().guide.clone()
    }

    pub fn post_guide(&self, guide: G) {
        self.best().guide = Some(Arc::new(guide));
    }

    pub fn wants_dives(&self) -> bool {
        self.wants_dives.load(Relaxed)
    }

    pub fn call_for_dives(&self) {
        self.wants_dives.store(true, Relaxed);
    }

    pub fn take_obstacle(&self) -> Option<Obstacle> {
        self.best().obstacle.take()
    }

    /// Whether the plan meets the bound, no plan exists, or time is up.
    pub fn is_done(&self) -> bool {
        self.is_closed.load(Relaxed) || self.budget.is_up()
    }

    /// Ends the run for every thread.
    pub fn close(&self) {
        self.is_closed.store(true, Relaxed);
    }

    /// Takes a plan if it is better.
    pub fn offer(&self, plan: Incumbent<P>) {
        let mut best = self.best();
        if best.value().is_none_or(|value| plan.value < value) {
            best.incumbent = Some(plan);
            self.announce(&best);
        }
    }

    /// Takes a plan also if it is only as good, so that what starts from the best plan sees a new
    /// one.
    pub fn offer_or_replace(&self, plan: Incumbent<P>) {
        let mut best = self.best();
        if best.value() == Some(plan.value) {
            best.incumbent = Some(plan);
        } else {
            drop(best);
            self.offer(plan);
        }
    }

    /// Takes a bound if it is higher, or if it replaces one that cannot be checked. Any certificate
    /// but one of sets, which is cheap to check at the end, must have passed `verify`.
    pub fn prove(&self, bound: Bound) {
        let mut best = self.best();
        let replaces_a_claim =
            bound.value == best.bound.value && best.bound.certificate == Certificate::Search;
        if bound.value > best.bound.value || replaces_a_claim {
            best.bound = bound;
            self.announce(&best);
        }
    }

    pub fn refute(&self, obstacle: Obstacle) {
        self.best().obstacle.get_or_insert(obstacle);
        self.close();
    }

    /// Tells the monitor how things stand.
    pub fn report(&self) {
        self.announce(&self.best());
    }

    fn announce(&self, best: &Best<P, G>) {
        if best.value().is_some_and(|value| value <= best.bound.value) {
            self.close();
        }
        let progress = Progress::new(best.value(), best.bound.value, self.budget.elapsed());
        self.budget.monitor.progress(&progress);
    }
}

/// Ends the run for the other threads when one of them ends, by a panic too.
pub(super) struct Closing<'a, P, G>(pub &'a Board<'a, P, G>);

impl<P, G> Drop for Closing<'_, P, G> {
    fn drop(&mut self) {
        self.0.close();
    }
}
