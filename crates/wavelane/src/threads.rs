//! The one place that starts threads. All are scoped: they end before the call returns, and a panic
//! in one of them becomes the caller's.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Runs each of `jobs` on a thread of its own, and meanwhile `own` on this one. Returns the results
/// of the jobs in their order, and that of `own`.
#[expect(clippy::disallowed_methods, reason = "this is the place for threads")]
pub fn beside<Job, JobResult, OwnResult>(
    jobs: impl IntoIterator<Item = Job>,
    own: impl FnOnce() -> OwnResult,
) -> (Vec<JobResult>, OwnResult)
where
    Job: FnOnce() -> JobResult + Send,
    JobResult: Send,
{
    std::thread::scope(|scope| {
        let threads: Vec<_> = jobs.into_iter().map(|job| scope.spawn(job)).collect();
        let own_result = own();
        let mut results = Vec::new();
        for thread in threads {
            match thread.join() {
                Ok(result) => results.push(result),
                Err(panic) => std::panic::resume_unwind(panic),
            }
        }
        (results, own_result)
    })
}

/// Runs `job(0)` to `job(count - 1)` at the same time, and returns their results in that order.
pub(crate) fn each<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let job = &job;
    let jobs = (0..count).map(|index| move || job(index));
    let (results, ()) = beside(jobs, || ());
    results
}

/// Runs `work`, while another thread calls `look` once in each `interval`.
pub(crate) fn watched<T>(
    work: impl FnOnce() -> T,
    interval: Duration,
    look: impl Fn() + Send,
) -> T {
    // Nothing is ever sent. Dropping the sender wakes the watcher at once, after a panic too.
    let (running, ended) = mpsc::channel::<()>();
    let watcher = move || {
        while ended.recv_timeout(interval) == Err(RecvTimeoutError::Timeout) {
            look();
        }
    };
    let (_, result) = beside([watcher], move || {
        let _running = running;
        work()
    });
    result
}
