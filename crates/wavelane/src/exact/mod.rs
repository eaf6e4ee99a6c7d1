//! The exact finish for small instances: CaDiCaL (Biere and others) on the formula that `verify`
//! defines, with its proof kept.
//!
//! It may take exponential time, so it runs in slices of so many conflicts, and can go on where it
//! left off.

mod decode;
mod trace;

use cadical_sys::{CaDiCal, Status, TerminateFlag};
use std::cell::RefCell;
use std::rc::Rc;
use std::time::Duration;

use crate::budget::{MEBIBYTE, Pace, SharedStop, Stop};
use crate::model::{Certificate, Instance};
use crate::problem::{Assignment, Problem};
use crate::threads;
use crate::verify::sat::{Aim, Encoding, Legend};
use crate::verify::{Allowance, Counting, Open};
pub(crate) use decode::place_of;
use trace::Trace;

/// Past this many clauses the solver seldom ends, and its thread is better spent searching.
const MOST_CLAUSES: usize = 600_000;
/// The steps that listing the routes may take. That is less than `verify` allows any certificate.
const MOST_STEPS: u64 = 300_000_000;
/// The memory that the solver and its trace may need, in bytes.
pub(crate) const MEMORY: u64 = 600 * MEBIBYTE;
/// How often a running solver is told whether to stop, and the clauses that are loaded between two
/// looks.
const POLL: Duration = Duration::from_millis(20);
const CLAUSES_BETWEEN_LOOKS: usize = 10_000;
/// The work of one conflict is this, and half a unit for each clause.
const WORK_PER_CONFLICT: u64 = 15_000;
/// A slice takes about this much work, but has enough conflicts for the solver to get going.
const WORK_PER_SLICE: u64 = 100_000_000;
const FEWEST_CONFLICTS: u64 = 50;
const MOST_CONFLICTS: u64 = 5_000;

pub(crate) enum Answer<P = Assignment> {
    Plan(P),
    /// No plan meets the aim. The certificate is of the kind `search` if the proof is too large to
    /// keep.
    Impossible(Certificate),
    Undecided,
}

/// The formula of a problem without modes.
pub(crate) struct Exact<'a> {
    problem: &'a Problem<'a>,
    solver: Solver,
}

impl<'a> Exact<'a> {
    /// The model of the plans within `wavelengths` that meet `aim`. `None` if it is too large, or
    /// on `stop`.
    pub fn new(problem: &'a Problem<'a>, wavelengths: usize, aim: Aim, stop: Stop) -> Option<Self> {
        let solver = Solver::new(problem.instance, wavelengths, problem.counting(), aim, stop)?;
        Some(Self { problem, solver })
    }

    /// Goes on for about so much `work`.
    pub fn decide(&mut self, work: u64, pace: Pace, stop: SharedStop) -> Answer {
        let problem = self.problem;
        let read =
            |legend: &Legend, solution: &[bool]| decode::assignment(problem, legend, solution);
        self.solver.decide(work, pace, stop, read)
    }
}

/// CaDiCaL with one formula.
pub(crate) struct Solver {
    encoding: Encoding,
    solver: CaDiCal,
    trace: Rc<RefCell<Trace>>,
    interrupt: TerminateFlag,
}

impl Solver {
    /// `None` if the formula is too large, or on `stop`.
    pub fn new(
        instance: &Instance,
        wavelengths: usize,
        counting: Counting,
        aim: Aim,
        stop: Stop,
    ) -> Option<Self> {
        let allowance = Allowance::new(MOST_STEPS, stop);
        let open = Open::new(instance, wavelengths as u32, counting, &allowance);
        let encoding = Encoding::new(&open, aim, MOST_CLAUSES).ok()?;
        let trace = Rc::new(RefCell::new(Trace::new(encoding.clauses.len())));
        let interrupt = TerminateFlag::new();
        let mut solver = CaDiCal::new();
        // LRAT needs the clauses that each new one follows from, and no list of those left at the
        // end.
        let with_antecedents = true;
        let with_final_clauses = false;
        solver.connect_proof_tracer1(trace.clone(), with_antecedents, with_final_clauses);
        solver.connect_terminator(interrupt.clone());
        solver.resize(encoding.variables);
        for index in 0..encoding.clauses.len() {
            if index % CLAUSES_BETWEEN_LOOKS == 0 && stop() {
                return None;
            }
            solver.clause6(encoding.clauses.get(index));
        }
        Some(Self {
            encoding,
            solver,
            trace,
            interrupt,
        })
    }

    /// Goes on for about so much `work`. `read` makes a plan of a solution, which holds the variables
    /// from 1.
    pub fn decide<P>(
        &mut self,
        work: u64,
        pace: Pace,
        stop: SharedStop,
        read: impl Fn(&Legend, &[bool]) -> P,
    ) -> Answer<P> {
        let per_conflict = WORK_PER_CONFLICT + self.encoding.clauses.len() as u64 / 2;
        let conflicts = (WORK_PER_SLICE / per_conflict).clamp(FEWEST_CONFLICTS, MOST_CONFLICTS);
        let per_slice = conflicts * per_conflict;
        for _ in 0..work.div_ceil(per_slice) {
            match self.solve(conflicts, stop) {
                Status::SATISFIABLE => {
                    let solution = self.solution();
                    return Answer::Plan(read(&self.encoding.legend, &solution));
                }
                Status::UNSATISFIABLE => {
                    let proof = self.trace.borrow().proof();
                    return Answer::Impossible(proof.map_or(Certificate::Search, Certificate::Sat));
                }
                Status::UNKNOWN => {}
            }
            if pace(per_slice).is_err() {
                break;
            }
        }
        Answer::Undecided
    }

    /// Runs the solver for so many conflicts. One conflict can take long, so a second thread
    /// watches `stop`.
    fn solve(&mut self, conflicts: u64, stop: SharedStop) -> Status {
        self.solver.limit("conflicts", conflicts as i32);
        let interrupt = &self.interrupt;
        let look = || {
            if stop() {
                interrupt.terminate();
            }
        };
        threads::watched(|| self.solver.solve(), POLL, look)
    }

    fn solution(&mut self) -> Vec<bool> {
        let variables = 1..=self.encoding.variables;
        variables.map(|own| self.solver.val(own) > 0).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::{Aim, Answer, Exact};
    use crate::model::Instance;
    use crate::problem::{Allowed, Problem};

    /// Thawing gives a working path and its backup one id, which makes them no copies of each other.
    #[test]
    fn paths_that_only_share_an_id_may_lie_in_any_order() {
        let written = serde_json::json!({
            "wavelengths": 4,
            "links": [
                {"id": "high", "from": "A", "to": "B", "spectra": ["3-4"]},
                {"id": "low", "from": "A", "to": "B", "spectra": ["1-2"]},
            ],
            "lightpaths": [{
                "route": ["A", "B"], "links": ["high"], "width": 2, "fixed": 3,
                "backup": {"route": ["A", "B"], "links": ["low"], "fixed": 1},
            }],
        });
        let instance = Instance::new(serde_json::from_value(written).unwrap()).unwrap();
        let thawed = instance.thawed();
        let problem = Problem::new(&thawed, Allowed::CONVERTING);
        let mut exact = Exact::new(&problem, 4, Aim::CarryAll, &|| false).unwrap();
        let answer = exact.decide(1, &mut |_| Ok(()), &|| false);
        assert!(matches!(answer, Answer::Plan(_)));
    }
}
