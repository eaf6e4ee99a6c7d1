//! The work on the bound of a run with modes: the LP, then the instance without modes, then SAT.

use std::time::Duration;

use super::Run;
use crate::bound::{Bound, Obstacle};
use crate::budget::{Monitor, Options, Pace, Stopped, unless};
use crate::exact::{self, Answer, Solver};
use crate::modal::{Lighting, Priced, Question, Relaxation};
use crate::model::{Certificate, ModesProof, NodeId, Refutation};
use crate::solve::effort::LEAST_FOR_SAT;
use crate::solve::no_plan::NoPlan;
use crate::solve::solve_without_reasons;
use crate::text::{counted, listed, printable};
use crate::verify::sat::Aim;
use crate::verify::{Counting, check_bound, forced, modes_rule_out, sufficient_spectrum};

/// Past so many orders and arcs the LP takes too long.
const MOST_ROWS: usize = 30_000;
/// While the LP goes on, its prices are checked and posted after every so many rounds.
const ROUNDS_PER_POST: usize = 12;
/// The run without modes gets one part in so many of the time.
const PARTS_FOR_NARROWEST: u32 = 3;
/// It is tried if the best plan has so large a share of its paths in their narrowest modes.
const NARROW_SHARE: f64 = 0.9;
/// What SAT may do before that run.
const FIRST_FOR_SAT: u64 = 5 * LEAST_FOR_SAT;

/// What each copy pays if all slots are free; or the proof that one cannot be carried at all.
pub(super) fn first_bound(run: &Run) -> Result<(), NoPlan> {
    check_caps(run)?;
    let stop = || run.board.budget.is_overdue();
    let mut lp = Relaxation::new(
        run.orders,
        Question::HowMuch,
        run.instance.wavelengths as usize,
    );
    let Ok(priced) = lp.without_prices(&mut |_| unless(stop)) else {
        return Ok(());
    };
    if let Some(&order) = priced.unserved.first()
        && !run.orders.problem.allowed.blocking
        && run.rules_out(run.sufficient(), &priced.proof)
    {
        let reason = run.orders.why_unserved(order, run.sufficient());
        return Err(Obstacle::new(reason, Certificate::Modes(priced.proof)).into());
    }
    run.record(priced);
    Ok(())
}

/// What is in service may have more regenerators at a node than its cap.
fn check_caps(run: &Run) -> Result<(), Obstacle> {
    let Run {
        instance, orders, ..
    } = run;
    let in_service = |node: NodeId| orders.problem.pinned_converters[node.index()];
    for node in instance
        .node_ids()
        .filter(|_| orders.problem.allowed.conversion)
    {
        if let Some(cap) = instance
            .node(node)
            .cap
            .filter(|&cap| in_service(node) > cap)
        {
            let reason = format!(
                "the lightpaths in service have {} at {}, and its cap is {cap}. Raise the cap",
                counted(in_service(node), "converter"),
                instance.node_label(node)
            );
            let proof = ModesProof {
                denominator: 1,
                nodes: vec![(instance.node(node).id.to_string(), 1)],
                ..ModesProof::default()
            };
            return Err(Obstacle::new(reason, Certificate::Modes(proof)));
        }
    }
    Ok(())
}

/// Raises the bound for as long as it has means to.
pub(super) fn prove(run: &Run, seed: u64, pace: Pace) {
    if run.orders.count() + run.instance.arc_count() <= MOST_ROWS {
        // Being stopped ends only the LP: it may have been numerical trouble.
        let _ = if run.is_widening() {
            rule_out_spectra(run, pace)
        } else {
            bound_value(run, pace)
        };
    }
    let mut sat = Sat::new(run);
    sat.decide(FIRST_FOR_SAT, pace);
    if !run.board.is_done() && run.counting != Counting::Cost && is_mostly_narrowest(run) {
        plan_narrowest(run, seed);
    }
    sat.decide(u64::MAX, pace);
}

impl Run<'_> {
    /// The spectrum about which a refutation has to be.
    fn sufficient(&self) -> u32 {
        sufficient_spectrum(self.instance, self.objective)
    }

    fn rules_out(&self, wavelengths: u32, proof: &ModesProof) -> bool {
        // No move changes how many slots a link has left.
        let counting = match self.counting {
            Counting::Moves => Counting::Blocked,
            other => other,
        };
        let stop = || self.board.budget.is_overdue();
        modes_rule_out(self.instance, wavelengths, counting, proof, &stop)
    }

    /// Records the bound that `verify` derives from prices on the value.
    fn record(&self, priced: Priced) {
        let known = (self.board.bound() - self.evident) as f64;
        if self.is_widening() || self.counting == Counting::Moves || priced.bound <= known + 1e-3 {
            return;
        }
        let certificate = Certificate::Modes(priced.proof);
        let stop = || self.board.budget.is_overdue();
        let wavelengths = self.instance.wavelengths as usize;
        let forced = forced(
            self.instance,
            wavelengths,
            self.counting,
            &certificate,
            &stop,
        );
        if let Some(value) = self
            .evident
            .checked_add(forced)
            .filter(|&own| own < u64::MAX)
        {
            self.board.prove(Bound { value, certificate });
        }
    }

    /// Records that no plan exists, if the prices show that.
    fn refute(&self, proof: ModesProof) {
        if !self.rules_out(self.sufficient(), &proof) {
            return;
        }
        let mut dearest: Vec<_> = proof.links.iter().collect();
        dearest.sort_by_key(|(_, price)| std::cmp::Reverse(*price));
        let arcs = dearest
            .iter()
            .filter_map(|(link, _)| self.instance.find_arc(link));
        let links = listed(arcs.map(|arc| self.instance.arc_label(arc)), 6);
        let nodes = listed(
            proof.nodes.iter().map(|(id, _)| printable(id).into_owned()),
            6,
        );
        let reason = match (links.is_empty(), nodes.is_empty()) {
            (false, true) => Some(format!(
                "whatever the routes and modes, the links {links} have too few slots. Add fibers \
                 there, or plan with --objective blocking"
            )),
            (true, false) => Some(format!(
                "the converter caps at {nodes} leave room for too few regenerators. Raise one, or \
                 plan with --objective blocking"
            )),
            _ => None,
        };
        self.board.refute(Obstacle {
            reason,
            certificate: Certificate::Modes(proof).into(),
        });
    }
}

fn bound_value(run: &Run, pace: Pace) -> Result<(), Stopped> {
    let wavelengths = run.instance.wavelengths as usize;
    if run.counting != Counting::Moves {
        let mut lp = Relaxation::new(run.orders, Question::HowMuch, wavelengths);
        for round in 1.. {
            let priced = lp.round(pace)?;
            let is_last = priced.is_last;
            if is_last || round % ROUNDS_PER_POST == 0 {
                run.record(priced);
                run.board.post_guide(lp.guide());
            }
            if is_last {
                break;
            }
        }
        if !lp.leaves_some_out() || run.orders.problem.allowed.blocking {
            return Ok(());
        }
    }
    if run.board.value().is_none() {
        let mut lp = Relaxation::new(run.orders, Question::DoesAllFit, wavelengths);
        let priced = to_the_end(&mut lp, pace)?;
        if lp.leaves_some_out() {
            run.refute(priced.proof);
        } else if run.counting == Counting::Moves {
            run.board.post_guide(lp.guide());
        }
    }
    Ok(())
}

fn to_the_end(lp: &mut Relaxation, pace: Pace) -> Result<Priced, Stopped> {
    loop {
        let priced = lp.round(pace)?;
        if priced.is_last {
            return Ok(priced);
        }
    }
}

/// The prices of a round may rule out the spectrum and some wider ones too. The LP then goes on from
/// there.
fn rule_out_spectra(run: &Run, pace: Pace) -> Result<(), Stopped> {
    let mut spectrum = run.board.bound() as usize;
    let mut lp = Relaxation::new(run.orders, Question::DoesAllFit, spectrum);
    let mut guide = None;
    loop {
        let priced = lp.round(pace)?;
        let is_last = priced.is_last;
        let enough = run
            .board
            .value()
            .map_or(run.widest + 1, |best| best as usize);
        let too_narrow = lp.widest_ruled_out(&priced, spectrum..enough);
        if too_narrow == Some(run.widest) {
            run.refute(priced.proof);
            return Ok(());
        }
        if let Some(ruled_out) = too_narrow.filter(|&own| run.rules_out(own as u32, &priced.proof))
        {
            spectrum = ruled_out + 1;
            lp.set_spectrum(spectrum);
            guide = Some(lp.guide());
            run.board.prove(Bound {
                value: spectrum as u64,
                certificate: Certificate::Modes(priced.proof),
            });
        } else if is_last {
            break;
        }
    }
    // The last prices that ruled out a spectrum say which links are scarce.
    if let Some(prices) = guide {
        run.board.post_guide(lp.guide().with_prices_of(prices));
    }
    Ok(())
}

fn is_mostly_narrowest(run: &Run) -> bool {
    let Some(best) = run.board.incumbent() else {
        return true;
    };
    run.counting == Counting::Moves || best.assignment.narrow_share(run.orders) >= NARROW_SHARE
}

/// Ends a run within the run once that has used its part of the time, and passes on its refutation.
struct Within<'a>(&'a Run<'a>);

impl Monitor for Within<'_> {
    fn cancelled(&self) -> bool {
        self.0.board.is_done() || self.0.board.budget.part_is_up(PARTS_FOR_NARROWEST)
    }

    fn refuted(&self, refutation: &Refutation) {
        if let Some(certificate) = refutation.certificate.clone() {
            let reason = format!("even in the narrowest modes, {}", refutation.reason);
            self.0
                .board
                .refute(Obstacle::new(reason, certificate).widened());
        }
    }
}

/// Plans as if each path had its narrowest mode and no limit on reach. That has all the proofs of an
/// instance without modes, and its plan may even work.
fn plan_narrowest(run: &Run, seed: u64) {
    let narrow = run.instance.narrowest();
    let options = Options {
        objective: run.objective,
        threads: 1,
        seed,
        time_limit: Duration::MAX,
        memory_limit: Some(run.board.budget.memory),
    };
    let Ok(plan) = solve_without_reasons(&narrow, &options, &Within(run)) else {
        return;
    };
    if let Some(own) = Lighting::of_narrow_plan(run.orders, &narrow, &plan) {
        run.offer(own);
    }
    if let Some(certificate) = plan.certificate.filter(|own| *own != Certificate::Search) {
        run.board.prove(Bound {
            value: plan.bound,
            certificate: certificate.widened(),
        });
    }
}

/// One formula after the other, each for a plan that is better than the best.
struct Sat<'a> {
    run: &'a Run<'a>,
    /// The value that the present formula is to beat.
    to_beat: Option<u64>,
    solver: Option<Solver>,
    /// Whether it has had its answer, or a formula was too large.
    is_over: bool,
}

impl<'a> Sat<'a> {
    fn new(run: &'a Run<'a>) -> Self {
        Self {
            run,
            to_beat: None,
            solver: None,
            is_over: run.board.budget.memory < exact::MEMORY,
        }
    }

    /// The spectrum and the aim of the present formula.
    fn question(&self) -> (usize, Aim) {
        let run = self.run;
        let own = run.instance.wavelengths as usize;
        match self.to_beat {
            Some(best) if run.is_widening() => (best as usize - 1, Aim::CarryAll),
            Some(best) => (own, Aim::AtMost(best - 1 - run.evident)),
            None if run.orders.problem.allowed.blocking => {
                (own, Aim::AtMost(run.instance.lightpath_count() as u64))
            }
            None => (run.widest, Aim::CarryAll),
        }
    }

    fn decide(&mut self, mut work: u64, pace: Pace) {
        let run = self.run;
        let board = &run.board;
        while work > 0 && !self.is_over {
            let best = board.value();
            if board.is_done() {
                return;
            }
            if self.solver.is_none() || best != self.to_beat {
                self.to_beat = best;
                let (spectrum, aim) = self.question();
                // The old formula goes first, so that the two are never in memory together.
                self.solver = None;
                self.solver = Solver::new(run.instance, spectrum, run.counting, aim, &|| {
                    board.is_done()
                });
            }
            let Some(solver) = &mut self.solver else {
                self.is_over = true;
                return;
            };
            let read =
                |legend: &_, solution: &_| Lighting::of_solution(run.orders, legend, solution);
            match solver.decide(LEAST_FOR_SAT, pace, &|| board.is_done(), read) {
                Answer::Plan(Some(plan)) => run.offer(plan),
                Answer::Plan(None) => return,
                Answer::Impossible(certificate) => return self.record(certificate),
                Answer::Undecided => work = work.saturating_sub(LEAST_FOR_SAT),
            }
        }
    }

    /// Records that the present formula has no solution, once `verify` has followed the proof.
    fn record(&mut self, certificate: Certificate) {
        let run = self.run;
        self.is_over = true;
        let Some(value) = self.to_beat else {
            if run.widest == run.sufficient() as usize {
                run.board.refute(Obstacle::unexplained(certificate));
            }
            return;
        };
        let stop = || run.board.budget.is_overdue();
        match check_bound(run.instance, run.objective, value, &certificate, &stop) {
            Ok(_) => run.board.prove(Bound { value, certificate }),
            Err(why) => debug_assert!(stop(), "{why}"),
        }
    }
}
