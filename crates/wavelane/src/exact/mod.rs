//! The exact finish for small instances: CaDiCaL on the formula that `verify` defines, with its proof kept.

mod decode;
mod trace;

use cadical_sys::{CaDiCal, Status, TerminateFlag};
use std::cell::RefCell;
use std::rc::Rc;
use std::sync::mpsc;
use std::time::Duration;

use crate::bound::Pace;
use crate::model::Certificate;
use crate::problem::{Assignment, Problem};
use crate::verify::sat::{Aim, Encoding};
use crate::verify::{Allowance, Open};
use trace::Trace;

/// Past this many clauses the solver seldom ends, and its thread is better spent searching.
const MOST_CLAUSES: usize = 600_000;
/// The steps that listing the routes may take. That is less than `verify` allows any certificate.
const MOST_STEPS: u64 = 300_000_000;
/// The memory that the solver and its trace may need, in bytes.
pub(crate) const MEMORY: u64 = 600 << 20;
/// How often a running solver is told whether to stop.
const POLL: Duration = Duration::from_millis(20);

pub(crate) enum Answer {
    Plan(Assignment),
    /// No plan meets the aim. The certificate is of the kind `search` if the proof is too large to keep.
    Impossible(Certificate),
    Undecided,
}

pub(crate) struct Exact<'a> {
    problem: &'a Problem<'a>,
    encoding: Encoding,
    solver: CaDiCal,
    trace: Rc<RefCell<Trace>>,
    interrupt: TerminateFlag,
}

impl<'a> Exact<'a> {
    /// The model of the plans within `wavelengths` that meet `aim`. `None` if it is too large, or on `stop`.
    pub fn new(problem: &'a Problem<'a>, wavelengths: usize, aim: Aim, stop: &dyn Fn() -> bool) -> Option<Self> {
        let allowance = Allowance::new(MOST_STEPS, stop);
        let open = Open::new(problem.instance, wavelengths as u32, problem.converting(), &allowance);
        let encoding = Encoding::new(&open, aim, MOST_CLAUSES).ok()?;
        let trace = Rc::new(RefCell::new(Trace::new(encoding.clauses.len())));
        let interrupt = TerminateFlag::new();
        let mut solver = CaDiCal::new();
        solver.connect_proof_tracer1(trace.clone(), true, false);
        solver.connect_terminator(interrupt.clone());
        solver.resize(encoding.variables);
        for index in 0..encoding.clauses.len() {
            if index % 10_000 == 0 && stop() {
                return None;
            }
            solver.clause6(encoding.clauses.get(index));
        }
        Some(Self { problem, encoding, solver, trace, interrupt })
    }

    /// Goes on for about `work` nanoseconds.
    pub fn decide(&mut self, work: u64, pace: Pace, stop: &(dyn Fn() -> bool + Sync)) -> Answer {
        let per_conflict = 15_000 + self.encoding.clauses.len() as u64 / 2;
        let conflicts = (100_000_000 / per_conflict).clamp(50, 5_000);
        for _ in 0..work.div_ceil(conflicts * per_conflict) {
            match self.solve(conflicts, stop) {
                Status::SATISFIABLE => {
                    let variables = 1..=self.encoding.variables;
                    let solution: Vec<bool> = variables.map(|variable| self.solver.val(variable) > 0).collect();
                    return Answer::Plan(decode::assignment(self.problem, &self.encoding, &solution));
                }
                Status::UNSATISFIABLE => {
                    let proof = self.trace.borrow().proof();
                    return Answer::Impossible(proof.map_or(Certificate::Search, Certificate::Sat));
                }
                Status::UNKNOWN if !pace(conflicts * per_conflict) => break,
                Status::UNKNOWN => {}
            }
        }
        Answer::Undecided
    }

    /// Runs the solver for so many conflicts. One conflict can take long, so a second thread watches `stop`.
    fn solve(&mut self, conflicts: u64, stop: &(dyn Fn() -> bool + Sync)) -> Status {
        self.solver.limit("conflicts", conflicts as i32);
        let interrupt = &self.interrupt;
        std::thread::scope(|scope| {
            let (_running, finished) = mpsc::channel::<()>();
            scope.spawn(move || {
                while finished.recv_timeout(POLL) == Err(mpsc::RecvTimeoutError::Timeout) {
                    if stop() {
                        interrupt.terminate();
                    }
                }
            });
            self.solver.solve()
        })
    }
}
