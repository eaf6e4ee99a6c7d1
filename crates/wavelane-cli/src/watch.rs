//! Watching a run: Ctrl-C, the live line, and the history for the report.

use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, Once, OnceLock, PoisonError, mpsc};
use std::time::{Duration, Instant};
use wavelane::{Monitor, Progress, Refutation, SolveError};

use crate::failure::{Failure, Outcome};
use crate::terminal::{Terminal, warn};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

struct Watch {
    history: Mutex<Vec<Progress>>,
    refutation: OnceLock<Refutation>,
    logs: bool,
}

fn figures(progress: &Progress) -> String {
    format!(
        "best plan {}, bound {}",
        progress.value.map_or("none yet".into(), |value| value.to_string()),
        progress.bound
    )
}

impl Monitor for Watch {
    fn progress(&self, progress: &Progress) {
        self.history.lock().unwrap_or_else(PoisonError::into_inner).push(*progress);
        if self.logs {
            warn("progress", &format!("{}, {:.6} s", figures(progress), progress.elapsed.as_secs_f64()));
        }
    }

    fn cancelled(&self) -> bool {
        interrupted()
    }

    fn refuted(&self, refutation: &Refutation) {
        self.refutation.get_or_init(|| refutation.clone());
    }
}

pub fn interrupted() -> bool {
    INTERRUPTED.load(Relaxed)
}

impl Watch {
    /// Redraws the live line until the sender is dropped, and then clears it.
    fn draw(&self, running: &mpsc::Receiver<()>) {
        let (started, mut drawn) = (Instant::now(), false);
        while running.recv_timeout(Duration::from_millis(250)) == Err(mpsc::RecvTimeoutError::Timeout) {
            let figures =
                self.history.lock().unwrap_or_else(PoisonError::into_inner).last().map_or("working".into(), figures);
            drawn =
                write!(std::io::stderr(), "\r\x1b[K{figures}, {:.1} s (Ctrl-C stops)", started.elapsed().as_secs_f64())
                    .is_ok();
        }
        if drawn {
            _ = write!(std::io::stderr(), "\r\x1b[K");
        }
    }
}

/// Runs `work` so that Ctrl-C ends it with its best result; a second Ctrl-C ends the process.
/// Returns the result and the run's history.
pub fn planned<T>(
    terminal: &Terminal,
    work: impl FnOnce(&dyn Monitor) -> Result<T, SolveError>,
) -> Outcome<(T, Vec<Progress>)> {
    static HANDLER: Once = Once::new();
    // Without a handler Ctrl-C merely ends the process, which is no reason to refuse the work.
    HANDLER.call_once(|| {
        let mut first = None;
        _ = ctrlc::set_handler(move || {
            INTERRUPTED.store(true, Relaxed);
            // Some launchers pass one Ctrl-C on twice at once.
            if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_millis(200) {
                std::process::exit(130);
            }
        });
    });
    let watch = Watch { history: Mutex::default(), refutation: OnceLock::new(), logs: terminal.progress };
    let result = std::thread::scope(|scope| {
        let (_sender, running) = mpsc::channel();
        if !terminal.quiet && !terminal.progress && std::io::stderr().is_terminal() {
            let watch = &watch;
            scope.spawn(move || watch.draw(&running));
        }
        work(&watch)
    });
    match (result, watch.refutation.into_inner()) {
        (Ok(result), _) => Ok((result, watch.history.into_inner().unwrap_or_else(PoisonError::into_inner))),
        (Err(_), Some(refutation)) => Err(Failure::Infeasible(refutation.into())),
        (Err(error), None) => Err(Failure::of(error)),
    }
}
