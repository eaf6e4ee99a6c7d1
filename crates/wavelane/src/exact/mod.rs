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
use crate::model::Certificate;
use crate::problem::{Assignment, Problem};
use crate::threads;
use crate::verify::sat::{Aim, Encoding};
use crate::verify::{Allowance, Open};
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

pub(crate) enum Answer {
    Plan(Assignment),
    /// No plan meets the aim. The certificate is of the kind `search` if the proof is too large to
    /// keep.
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
    /// The model of the plans within `wavelengths` that meet `aim`. `None` if it is too large, or
    /// on `stop`.
    pub fn new(problem: &'a Problem<'a>, wavelengths: usize, aim: Aim, stop: Stop) -> Option<Self> {
        let allowance = Allowance::new(MOST_STEPS, stop);
        let open = Open::new(
            problem.instance,
            wavelengths as u32,
            problem.counting(),
            &allowance,
        );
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
            problem,
            encoding,
            solver,
            trace,
            interrupt,
        })
    }

    /// Goes on for about so much `work`.
    pub fn decide(&mut self, work: u64, pace: Pace, stop: SharedStop) -> Answer {
        let per_conflict = WORK_PER_CONFLICT + self.encoding.clauses.len() as u64 / 2;
        let conflicts = (WORK_PER_SLICE / per_conflict).clamp(FEWEST_CONFLICTS, MOST_CONFLICTS);
        let per_slice = conflicts * per_conflict;
        for _ in 0..work.div_ceil(per_slice) {
            match self.solve(conflicts, stop) {
                Status::SATISFIABLE => return Answer::Plan(self.plan()),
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

    /// The plan of the solution that the solver has found.
    fn plan(&mut self) -> Assignment {
        let variables = 1..=self.encoding.variables;
        let solution: Vec<bool> = variables
            .map(|variable| self.solver.val(variable) > 0)
            .collect();
        decode::assignment(self.problem, &self.encoding.legend, &solution)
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
