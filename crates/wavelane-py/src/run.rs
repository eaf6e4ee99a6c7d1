//! Long work without the GIL: it runs on a thread of its own, while the caller's thread serves signals and progress.

use pyo3::prelude::*;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, mpsc};
use std::time::Duration;
use wavelane::{Monitor, Options, Progress, Refutation, SolveError};

use crate::errors::{bad_argument, no_result};

/// The objective, the time limit in seconds, the threads, the seed, and the memory limit in GiB.
pub type Effort = (String, f64, usize, u64, Option<f64>);

pub fn options((objective, seconds, threads, seed, gibibytes): Effort) -> PyResult<Options> {
    if gibibytes.is_some_and(|amount| amount.is_nan() || amount <= 0.0) {
        return Err(bad_argument("memory_limit", "it is not above 0", "Give a number of GiB."));
    }
    if seconds.is_nan() || seconds < 0.0 {
        return Err(bad_argument("time_limit", "it is negative or not a number", "Give seconds from 0 up."));
    }
    let mut options = Options::default();
    options.objective = objective.parse().map_err(|cause: String| bad_argument("objective", &cause, "Correct it."))?;
    (options.time_limit, options.threads, options.seed) = (Duration::from_secs_f64(seconds.min(1e9)), threads, seed);
    options.memory_limit = gibibytes.map(|amount| (amount * f64::from(1 << 30)) as u64);
    Ok(options)
}

struct Relay {
    events: mpsc::Sender<Option<Progress>>,
    cancelled: AtomicBool,
    refutation: OnceLock<String>,
}

impl Monitor for Relay {
    fn progress(&self, progress: &Progress) {
        _ = self.events.send(Some(*progress));
    }

    fn cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    fn refuted(&self, refutation: &Refutation) {
        self.refutation.get_or_init(|| crate::json(refutation));
    }
}

/// Runs `work`, calling `progress(value, bound, seconds)` on each improvement. If that returns true, the run ends
/// with its best result. If it raises, or Ctrl-C comes, the run ends and the exception is raised.
pub fn run<T: Send>(
    py: Python<'_>,
    progress: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&dyn Monitor) -> Result<T, SolveError> + Send,
) -> PyResult<T> {
    let (events, inbox) = mpsc::channel();
    let (relay, inbox) =
        (Relay { events, cancelled: AtomicBool::new(false), refutation: OnceLock::new() }, Mutex::new(inbox));
    std::thread::scope(|scope| {
        let worker = scope.spawn(|| {
            let result = work(&relay);
            _ = relay.events.send(None);
            result
        });
        let serve = || -> PyResult<()> {
            loop {
                let finished = worker.is_finished();
                match py.detach(|| inbox.lock().ok()?.recv_timeout(Duration::from_millis(50)).ok()) {
                    Some(Some(Progress { value, bound, elapsed, .. })) => {
                        let stop = progress
                            .map(|call| call.call1((value, bound, elapsed.as_secs_f64()))?.is_truthy())
                            .transpose()?;
                        relay.cancelled.fetch_or(stop == Some(true), Relaxed);
                    }
                    None if !finished => {}
                    _ => return Ok(()),
                }
                py.check_signals()?;
            }
        };
        let served = serve();
        relay.cancelled.store(true, Relaxed);
        let result = py.detach(|| worker.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        served?;
        result.map_err(|error| no_result(error, relay.refutation.get().cloned()))
    })
}
