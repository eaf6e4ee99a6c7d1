//! Long work without the GIL: it runs on a thread of its own, while the caller's thread serves
//! signals and progress.

use pyo3::prelude::*;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;
use wavelane::{Monitor, Options, Progress, Refutation, SolveError, threads};

use crate::errors::{bad_argument, no_result};

/// How often Python gets to see a Ctrl-C.
const POLL: Duration = Duration::from_millis(50);
/// Thirty years are as good as no limit, and can still be added to a clock.
const LONGEST_SECONDS: f64 = 1e9;

/// An object with these attributes.
#[derive(FromPyObject)]
pub struct Effort {
    objective: String,
    /// In seconds.
    time_limit: f64,
    /// In GiB.
    memory_limit: Option<f64>,
    threads: usize,
    seed: u64,
}

impl Effort {
    pub fn options(self) -> PyResult<Options> {
        if self
            .memory_limit
            .is_some_and(|amount| amount.is_nan() || amount <= 0.0)
        {
            return Err(bad_argument(
                "memory_limit",
                "it is not above 0",
                "Give a number of GiB.",
            ));
        }
        if self.time_limit.is_nan() || self.time_limit < 0.0 {
            return Err(bad_argument(
                "time_limit",
                "it is negative or not a number",
                "Give seconds from 0 up.",
            ));
        }
        let mut options = Options::default();
        options.objective = self
            .objective
            .parse()
            .map_err(|cause: String| bad_argument("objective", &cause, "Correct it."))?;
        options.time_limit = Duration::from_secs_f64(self.time_limit.min(LONGEST_SECONDS));
        options.memory_limit = self
            .memory_limit
            .map(|amount| (amount * f64::from(1 << 30)) as u64);
        options.threads = self.threads;
        options.seed = self.seed;
        Ok(options)
    }
}

/// The worker's monitor. When it is dropped, the caller's thread knows that the work has ended.
struct Relay<'a> {
    improvements: Sender<Progress>,
    cancelled: &'a AtomicBool,
    /// As JSON.
    refutation: &'a OnceLock<String>,
}

impl Monitor for Relay<'_> {
    fn progress(&self, progress: &Progress) {
        _ = self.improvements.send(*progress);
    }

    fn cancelled(&self) -> bool {
        self.cancelled.load(Relaxed)
    }

    fn refuted(&self, refutation: &Refutation) {
        self.refutation.get_or_init(|| crate::json(refutation));
    }
}

/// Runs `work`, calling `progress(value, bound, seconds)` on each improvement. If that returns
/// true, the run ends with its best result. If it raises, or Ctrl-C comes, the run ends and the
/// exception is raised.
pub fn run<T: Send>(
    py: Python<'_>,
    progress: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&dyn Monitor) -> Result<T, SolveError> + Send,
) -> PyResult<T> {
    let (improvements, mut inbox) = mpsc::channel();
    let cancelled = AtomicBool::new(false);
    let refutation = OnceLock::new();
    let relay = Relay {
        improvements,
        cancelled: &cancelled,
        refutation: &refutation,
    };
    let (mut results, served) = threads::beside([move || work(&relay)], || {
        let served = serve(py, progress, &mut inbox, &cancelled);
        // After an exception the work has yet to end, and other Python threads may run meanwhile.
        cancelled.store(true, Relaxed);
        py.detach(move || while inbox.recv().is_ok() {});
        served
    });
    served?;
    results
        .remove(0)
        .map_err(|error| no_result(error, refutation.get().cloned()))
}

/// Passes improvements on to `progress` until the work has ended.
fn serve(
    py: Python<'_>,
    progress: Option<&Bound<'_, PyAny>>,
    inbox: &mut Receiver<Progress>,
    cancelled: &AtomicBool,
) -> PyResult<()> {
    loop {
        let inbox = &mut *inbox;
        match py.detach(move || inbox.recv_timeout(POLL)) {
            Ok(Progress {
                value,
                bound,
                elapsed,
                ..
            }) => {
                if let Some(progress) = progress
                    && progress
                        .call1((value, bound, elapsed.as_secs_f64()))?
                        .is_truthy()?
                {
                    cancelled.store(true, Relaxed);
                }
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
        py.check_signals()?;
    }
}
