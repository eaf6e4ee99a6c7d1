//! Watching a run: Ctrl-C, the live line, and the history for the report.

use indicatif::{ProgressBar, ProgressState, ProgressStyle};
use std::fmt::Write;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, Once, OnceLock, PoisonError};
use std::time::{Duration, Instant};
use wavelane::{Monitor, Progress, Refutation, SolveError};

use crate::failure::{Failure, Outcome};
use crate::terminal::{Terminal, warn};

const REDRAW: Duration = Duration::from_millis(250);
/// Some launchers pass one Ctrl-C on twice at once, so only a later one counts as the second.
const SAME_KEYSTROKE: Duration = Duration::from_millis(200);
/// The exit code that shells give a process which Ctrl-C has ended.
const ENDED_BY_CTRL_C: i32 = 130;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub fn interrupted() -> bool {
    INTERRUPTED.load(Relaxed)
}

/// The result of a run, and how its plan and bound came about.
pub struct Watched<T> {
    pub result: T,
    pub history: Vec<Progress>,
}

/// Runs `work` so that Ctrl-C ends it with its best result; a second Ctrl-C ends the process.
pub fn watch<T>(
    terminal: &Terminal,
    work: impl FnOnce(&dyn Monitor) -> Result<T, SolveError>,
) -> Outcome<Watched<T>> {
    take_over_ctrl_c();
    let watcher = Watcher {
        history: Mutex::default(),
        refutation: OnceLock::new(),
        logs: terminal.progress,
        live_line: live_line(terminal),
    };
    let result = work(&watcher);
    watcher.live_line.finish_and_clear();
    let history = watcher
        .history
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner);
    match (result, watcher.refutation.into_inner()) {
        (Ok(result), _) => Ok(Watched { result, history }),
        (Err(_), Some(refutation)) => Err(Failure::Infeasible(refutation.into())),
        (Err(error), None) => Err(Failure::of(error)),
    }
}

fn take_over_ctrl_c() {
    static ONCE: Once = Once::new();
    let mut first = None;
    let handler = move || {
        INTERRUPTED.store(true, Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > SAME_KEYSTROKE {
            std::process::exit(ENDED_BY_CTRL_C);
        }
    };
    // Without a handler Ctrl-C merely ends the process, which is no reason to refuse the work.
    ONCE.call_once(|| _ = ctrlc::set_handler(handler));
}

/// A line on standard error that is drawn again and again. It is hidden unless that is a terminal.
fn live_line(terminal: &Terminal) -> ProgressBar {
    let line = ProgressBar::new_spinner();
    if terminal.quiet || terminal.progress || line.is_hidden() {
        return ProgressBar::hidden();
    }
    let seconds = |state: &ProgressState, out: &mut dyn Write| {
        _ = write!(out, "{:.1}", state.elapsed().as_secs_f64());
    };
    let style = ProgressStyle::with_template("{msg}, {seconds} s (Ctrl-C stops)")
        .expect("the template is valid");
    let line = line
        .with_style(style.with_key("seconds", seconds))
        .with_message("working");
    line.enable_steady_tick(REDRAW);
    line
}

struct Watcher {
    history: Mutex<Vec<Progress>>,
    refutation: OnceLock<Refutation>,
    /// Whether each improvement gets a line of its own.
    logs: bool,
    live_line: ProgressBar,
}

impl Monitor for Watcher {
    fn progress(&self, progress: &Progress) {
        self.history
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .push(*progress);
        let figures = match progress.value {
            Some(value) => format!("best plan {value}, bound {}", progress.bound),
            None => format!("best plan none yet, bound {}", progress.bound),
        };
        if self.logs {
            warn(
                "progress",
                &format!("{figures}, {:.6} s", progress.elapsed.as_secs_f64()),
            );
        }
        self.live_line.set_message(figures);
    }

    fn cancelled(&self) -> bool {
        interrupted()
    }

    fn refuted(&self, refutation: &Refutation) {
        self.refutation.get_or_init(|| refutation.clone());
    }
}
