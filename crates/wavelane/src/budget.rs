//! What a run may spend: its time, its memory, and the user's patience.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use crate::error::SolveError;
use crate::model::{Instance, Objective, Refutation};
use crate::text::grouped;

/// How long past its end a run may go on to finish a first plan or to shorten routes.
const GRACE: Duration = Duration::from_millis(400);

/// The default limit on memory. An input that spells out millions of routes gets more, in proportion to its size.
const MEMORY: u64 = 2 << 30;
const MEMORY_PER_ITEM: u64 = 500;
const MEMORY_PER_HOP: u64 = 100;

/// How to solve. Start from `Options::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What to minimise. Default: converters.
    pub objective: Objective,
    /// When to give the best plan so far. Default: 60 seconds.
    pub time_limit: Duration,
    /// The bytes that planning may take, by its own estimate. Default: 2 GiB, and more for very large inputs.
    pub memory_limit: Option<u64>,
    /// The most threads to use; by default, 0, one for each core. Easy instances use one.
    pub threads: usize,
    /// With one thread, one seed gives one plan whenever the run ends by proof.
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        let time_limit = Duration::from_secs(60);
        Self { objective: Objective::Converters, time_limit, memory_limit: None, threads: 0, seed: 1 }
    }
}

impl Options {
    pub(crate) fn thread_count(&self) -> usize {
        if self.threads > 0 {
            self.threads.min(256)
        } else {
            std::thread::available_parallelism().map_or(1, usize::from)
        }
    }
}

/// The state of a run when its plan or its bound has just improved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The value of the best plan, if there is one.
    pub value: Option<u64>,
    /// The best bound.
    pub bound: u64,
    /// The time since the run began.
    pub elapsed: Duration,
}

impl Progress {
    /// A point of a history that was kept elsewhere.
    pub fn new(value: Option<u64>, bound: u64, elapsed: Duration) -> Self {
        Self { value, bound, elapsed }
    }
}

/// Watches a run and can end it. Its methods are called from any of the run's threads, and should be quick.
pub trait Monitor: Sync {
    /// The search begins, or the plan or the bound has improved.
    fn progress(&self, _progress: &Progress) {}

    /// Whether to stop now, with the best plan so far.
    fn cancelled(&self) -> bool {
        false
    }

    /// No plan exists, and this is the proof. It comes just before every [`SolveError::Infeasible`].
    fn refuted(&self, _refutation: &Refutation) {}
}

impl Monitor for () {}

/// The one budget of a run, which every phase looks at.
pub(crate) struct Budget<'a> {
    pub monitor: &'a dyn Monitor,
    /// In bytes.
    pub memory: u64,
    started: Instant,
    limit: Duration,
    /// The end of the time limit that searches must leave for putting the plan together.
    reserve: Duration,
    /// How long first plans are still worked on after the wish to stop.
    patience: Duration,
    /// When the wish to stop was first seen.
    cancelled: OnceLock<Instant>,
}

impl<'a> Budget<'a> {
    pub fn new(instance: &Instance, options: &Options, monitor: &'a dyn Monitor) -> Self {
        let items = instance.lightpaths.len() + instance.demands.len();
        let hops: usize = instance.lightpaths.iter().map(|path| path.route.len()).sum();
        let default = MEMORY + MEMORY_PER_ITEM * items as u64 + MEMORY_PER_HOP * hops as u64;
        Self {
            monitor,
            memory: options.memory_limit.unwrap_or(default),
            started: Instant::now(),
            limit: options.time_limit,
            reserve: Duration::ZERO,
            patience: GRACE,
            cancelled: OnceLock::new(),
        }
    }

    /// The same, with time held back from the searches: all that `finishing` a plan takes, which cannot be cut short,
    /// and up to a quarter of the limit for `polishing` it.
    pub fn reserving(self, finishing: Duration, polishing: Duration) -> Self {
        let reserve = (finishing + polishing.min(self.limit / 4)).min(self.limit);
        Self { reserve, patience: GRACE.saturating_sub(finishing), ..self }
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    /// Whether searches must stop.
    pub fn passed(&self) -> bool {
        self.since_cancelled().is_some() || self.elapsed() >= self.limit - self.reserve
    }

    /// Whether one part in `parts` of the time is over.
    pub fn part_passed(&self, parts: u32) -> bool {
        self.passed() || self.elapsed() >= self.limit / parts
    }

    /// Whether even the work on a first plan must stop.
    pub fn overdue(&self) -> bool {
        self.is_past(self.limit - self.reserve)
    }

    /// Whether even the last touches to a plan must stop.
    pub fn exhausted(&self) -> bool {
        self.is_past(self.limit)
    }

    fn is_past(&self, end: Duration) -> bool {
        self.elapsed().saturating_sub(end) > GRACE || self.since_cancelled().is_some_and(|since| since >= self.patience)
    }

    fn since_cancelled(&self) -> Option<Duration> {
        if self.cancelled.get().is_none() && self.monitor.cancelled() {
            self.cancelled.get_or_init(Instant::now);
        }
        self.cancelled.get().map(Instant::elapsed)
    }

    /// The answer of a run that ended `before` something.
    pub fn out_of_time(&self, before: &str) -> SolveError {
        SolveError::Unknown(match self.since_cancelled() {
            Some(_) => format!("the run was stopped before {before}"),
            None => {
                let seconds = (self.limit.as_secs_f64() * 1e3).round() / 1e3;
                format!("the time limit of {seconds} s ended before {before}. Allow more time")
            }
        })
    }

    /// Refuses work that would take more than the memory limit.
    pub fn afford(&self, bytes: u64, what: &str) -> Result<(), SolveError> {
        if bytes <= self.memory {
            return Ok(());
        }
        let (needed, limit) = (grouped(bytes.div_ceil(1 << 20)), grouped(self.memory >> 20));
        Err(SolveError::Unknown(format!(
            "{what} would take about {needed} MiB, past the memory limit of {limit} MiB. Raise --memory-limit, or plan in parts"
        )))
    }
}
