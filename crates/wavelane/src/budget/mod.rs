//! What a run may spend: its time, its memory, and the user's patience.
//!
//! A run has three deadlines, one after the other. Searches stop when time [is up](Budget::is_up).
//! Work on a first plan goes on until it [is overdue](Budget::is_overdue), and the last touches
//! until the budget [is exhausted](Budget::is_exhausted).
//!
//! On one thread, the clock only ever ends a run. What is done next depends on *work*: a count of
//! steps, each weighted so that one unit takes about a nanosecond. So one thread and one seed give
//! one answer on every machine.

mod monitor;
mod options;

use std::sync::OnceLock;
use std::time::{Duration, Instant};

pub use monitor::{Monitor, Progress};
pub use options::Options;

use crate::error::SolveError;
use crate::model::Instance;
use crate::text::grouped;

pub(crate) const MEBIBYTE: u64 = 1 << 20;

/// How long past its end a run may go on to finish a first plan or to shorten routes.
const GRACE: Duration = Duration::from_millis(400);

/// The default limit on memory. An input that spells out millions of routes gets more, in
/// proportion to its size.
const MEMORY: u64 = 2_048 * MEBIBYTE;
const MEMORY_PER_ITEM: u64 = 500;
const MEMORY_PER_HOP: u64 = 100;

/// Some work was broken off, and has no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stopped;

/// Asked now and then during long work: whether to break it off.
pub(crate) type Stop<'a> = &'a dyn Fn() -> bool;

/// The same, for work on several threads.
pub(crate) type SharedStop<'a> = &'a (dyn Fn() -> bool + Sync);

/// Told of each piece of work that is done, and may break off the rest. On one thread it also runs
/// the search for as much work, so that searching and proving take turns.
pub(crate) type Pace<'a> = &'a mut dyn FnMut(u64) -> Result<(), Stopped>;

/// Turns a question into a way out: `unless(stop)?`.
pub(crate) fn unless(stop: impl FnOnce() -> bool) -> Result<(), Stopped> {
    if stop() { Err(Stopped) } else { Ok(()) }
}

/// The same pace, but it also stops once so much work is done.
pub(crate) fn within(most: u64, pace: Pace) -> impl FnMut(u64) -> Result<(), Stopped> {
    let mut spent = 0_u64;
    move |work| {
        spent = spent.saturating_add(work);
        pace(work)?;
        unless(|| spent >= most)
    }
}

/// The one budget of a run, which every phase looks at.
pub(crate) struct Budget<'a> {
    pub monitor: &'a dyn Monitor,
    /// In bytes.
    pub memory: u64,
    /// Whether somebody will read the reasons for the bound, so that clear ones are worth some time.
    pub wants_reasons: bool,
    started: Instant,
    limit: Duration,
    /// The end of the time limit that searches must leave for putting the plan together.
    reserve: Duration,
    /// How long first plans are still worked on after the wish to stop.
    patience: Duration,
    /// When the wish to stop was first seen.
    cancelled: OnceLock<Instant>,
    is_repeatable: bool,
}

impl<'a> Budget<'a> {
    pub fn new(instance: &Instance, options: &Options, monitor: &'a dyn Monitor) -> Self {
        Self {
            monitor,
            memory: options
                .memory_limit
                .unwrap_or_else(|| default_memory(instance)),
            wants_reasons: true,
            started: Instant::now(),
            limit: options.time_limit,
            reserve: Duration::ZERO,
            patience: GRACE,
            cancelled: OnceLock::new(),
            is_repeatable: options.threads == 1,
        }
    }

    /// The same, with time held back from the searches: all that `finishing` a plan takes, which
    /// cannot be cut short, and up to a quarter of the limit for `polishing` it.
    pub fn reserving(self, finishing: Duration, polishing: Duration) -> Self {
        let reserve = (finishing + polishing.min(self.limit / 4)).min(self.limit);
        Self {
            reserve,
            patience: GRACE.saturating_sub(finishing),
            ..self
        }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Whether searches must stop.
    pub fn is_up(&self) -> bool {
        self.since_cancelled().is_some() || self.elapsed() >= self.limit - self.reserve
    }

    /// The time that searches have left, for work that is worth nothing until it ends. A run that
    /// asks for one thread is not told, so that it stays repeatable.
    pub fn time_left(&self) -> Option<Duration> {
        let left = (self.limit - self.reserve).saturating_sub(self.elapsed());
        (!self.is_repeatable).then_some(left)
    }

    /// Whether one part in `parts` of the time is over.
    pub fn part_is_up(&self, parts: u32) -> bool {
        self.is_up() || self.elapsed() >= self.limit / parts
    }

    /// Whether even the work on a first plan must stop.
    pub fn is_overdue(&self) -> bool {
        self.is_past_grace(self.limit - self.reserve)
    }

    /// Whether even the last touches to a plan must stop.
    pub fn is_exhausted(&self) -> bool {
        self.is_past_grace(self.limit)
    }

    fn is_past_grace(&self, end: Duration) -> bool {
        if self.elapsed().saturating_sub(end) > GRACE {
            return true;
        }
        self.since_cancelled()
            .is_some_and(|since| since >= self.patience)
    }

    fn since_cancelled(&self) -> Option<Duration> {
        if self.cancelled.get().is_none() && self.monitor.cancelled() {
            self.cancelled.get_or_init(Instant::now);
        }
        self.cancelled.get().map(Instant::elapsed)
    }

    /// The answer of a run that ended `before` something.
    pub fn out_of_time(&self, before: &str) -> SolveError {
        if self.since_cancelled().is_some() {
            return SolveError::Unknown(format!("the run was stopped before {before}"));
        }
        let seconds = (self.limit.as_secs_f64() * 1e3).round() / 1e3;
        SolveError::Unknown(format!(
            "the time limit of {seconds} s ended before {before}. Allow more time"
        ))
    }

    /// Refuses work that would take more than the memory limit.
    pub fn afford(&self, bytes: u64, what: &str) -> Result<(), SolveError> {
        if bytes <= self.memory {
            return Ok(());
        }
        let needed = grouped(bytes.div_ceil(MEBIBYTE));
        let limit = grouped(self.memory / MEBIBYTE);
        Err(SolveError::Unknown(format!(
            "{what} would take about {needed} MiB, past the memory limit of {limit} MiB. Raise \
             --memory-limit, or plan in parts"
        )))
    }
}

fn default_memory(instance: &Instance) -> u64 {
    let items = instance.lightpaths.len() + instance.demands.len();
    let hops: usize = instance
        .lightpaths
        .iter()
        .map(|path| path.route.len())
        .sum();
    MEMORY + MEMORY_PER_ITEM * items as u64 + MEMORY_PER_HOP * hops as u64
}
