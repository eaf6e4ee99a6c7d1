//! What the caller asks of a run.

use std::time::Duration;

use crate::model::Objective;

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);
/// A larger number is taken for a slip, and not obeyed.
const MOST_THREADS: usize = 256;

/// How to solve. Start from `Options::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What to minimise. Default: converters.
    pub objective: Objective,
    /// When to give the best plan so far. Default: 60 seconds.
    pub time_limit: Duration,
    /// The bytes that planning may take, by its own estimate. Default: 2 GiB, and more for very
    /// large inputs.
    pub memory_limit: Option<u64>,
    /// The most threads to use; by default, 0, one for each core. Easy instances use one.
    pub threads: usize,
    /// With one thread, one seed gives one plan whenever the run ends by proof.
    pub seed: u64,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            objective: Objective::default(),
            time_limit: DEFAULT_TIME_LIMIT,
            memory_limit: None,
            threads: 0,
            seed: 1,
        }
    }
}

impl Options {
    pub(crate) fn thread_count(&self) -> usize {
        if self.threads > 0 {
            self.threads.min(MOST_THREADS)
        } else {
            std::thread::available_parallelism().map_or(1, usize::from)
        }
    }
}
