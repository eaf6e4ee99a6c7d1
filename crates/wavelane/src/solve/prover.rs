//! The work on the bound once counting leaves a gap: the flow LP, the packing LP and its dives, and SAT last.

use std::sync::Arc;

use super::Run;
use super::obstacles::{Obstacle, small_cut};
use crate::bound::Pace;
use crate::bound::flow::{FlowLp, Payment};
use crate::bound::packing::{Exchange, PackingLp, PackingModel};
use crate::exact::{self, Answer, Exact};
use crate::model::{Certificate, Objective};
use crate::problem::{Assignment, Supply};
use crate::search::complete;
use crate::verify::sat::Aim;
use crate::verify::{check_bound, forced};

/// Past this many subpaths the packing LP would not converge in minutes, and its thread is better spent searching.
const MOST_PIECES: usize = 4_000;
/// The most leaves in a certificate, which keeps it to a few megabytes.
const MOST_LEAVES: usize = 3_000;
/// The work that the simplex method may spend on the last wavelength of the flow bound.
const FLOW_WORK: u64 = 8_000_000_000;
/// How far above a whole number the LP must be proved to lie, for rounding not to matter.
const MARGIN: f64 = 0.005;

/// The run as seen from one spectrum. For the fewest wavelengths, the question there is whether anything is blocked.
struct AtSpectrum<'a> {
    run: &'a Run<'a>,
    supply: &'a Supply,
}

impl AtSpectrum<'_> {
    fn counts_wavelengths(&self) -> bool {
        self.run.problem.objective == Objective::Wavelengths
    }

    /// Whether nothing is left to learn at this spectrum.
    fn is_settled(&self) -> bool {
        let (board, spectrum) = (&self.run.board, self.supply.wavelengths as u64);
        board.is_done() || (self.counts_wavelengths() && (board.bound() > spectrum || board.value() <= spectrum))
    }

    /// Records that the free lightpaths need at least `forced` converters or blocked paths here.
    fn record(&self, forced: u64, certificate: Certificate) {
        let Run { problem, board, widest, .. } = self.run;
        let (bound, impossible) = match problem.objective {
            Objective::Wavelengths if forced == 0 => return,
            Objective::Wavelengths => (self.supply.wavelengths as u64 + 1, self.supply.wavelengths >= *widest),
            _ => (forced + problem.base_value(), forced > self.most_possible()),
        };
        if impossible { board.refute(Obstacle::unexplained(certificate)) } else { board.prove(bound, certificate) }
    }

    /// Records that no plan here meets `aim`, once `verify` has followed the proof.
    fn record_unsatisfiable(&self, aim: Aim, certificate: Certificate) {
        let Run { problem, board, widest, .. } = self.run;
        let bound = match aim {
            Aim::AtMost(most) => problem.base_value() + most + 1,
            Aim::CarryAll if self.counts_wavelengths() && self.supply.wavelengths < *widest => {
                self.supply.wavelengths as u64 + 1
            }
            Aim::CarryAll => return board.refute(Obstacle::unexplained(certificate)),
        };
        let stop = || board.budget.overdue();
        match check_bound(problem.instance, problem.objective, bound, &certificate, &stop) {
            Ok(_) => board.prove(bound, certificate),
            Err(why) => debug_assert!(stop(), "{why}"),
        }
    }

    /// No plan has more converters or blocked paths.
    fn most_possible(&self) -> u64 {
        let problem = self.run.problem;
        let free_paths: u64 =
            problem.requests.iter().map(|request| u64::from(request.count) * request.demand.width() as u64).sum();
        match problem.objective {
            Objective::Converters => problem.hop_count() + free_paths * problem.instance.nodes.len() as u64,
            Objective::Blocking => problem.path_count() as u64,
            Objective::Wavelengths => 0,
        }
    }

    /// The plans that would be an improvement.
    fn aim(&self) -> Aim {
        match (self.run.problem.objective, self.plan()) {
            (Objective::Wavelengths, _) | (Objective::Converters, None) => Aim::CarryAll,
            (_, Some((_, value))) => Aim::AtMost(value.saturating_sub(1)),
            (_, None) => Aim::AtMost(self.most_possible()),
        }
    }
}

impl Exchange for AtSpectrum<'_> {
    fn prove(&mut self, value: f64, certificate: &dyn Fn() -> Certificate) {
        if value > self.floor() + 1e-5 {
            let (problem, certificate) = (self.run.problem, certificate());
            let stop = || self.run.board.budget.overdue();
            let forced = forced(problem.instance, self.supply.wavelengths, problem.converting(), &certificate, &stop);
            self.record(forced, certificate);
        }
    }

    fn floor(&self) -> f64 {
        if self.counts_wavelengths() { 0.0 } else { (self.run.board.bound() - self.run.problem.base_value()) as f64 }
    }

    fn plan(&self) -> Option<(Arc<Assignment>, u64)> {
        let (plan, value) = self.run.board.plan()?;
        Some((plan, if self.counts_wavelengths() { 1 } else { value - self.run.problem.base_value() }))
    }

    fn offer(&mut self, plan: &Assignment) {
        let Run { problem, board, .. } = self.run;
        complete(problem, self.supply, Some(plan), &|| board.is_done())
            .into_iter()
            .for_each(|plan| board.offer(problem, plan, true));
    }
}

/// Raises the bound for as long as it has means to.
pub(super) fn prove(run: &Run, seed: u64, pace: Pace) {
    let Run { problem, board, supply, .. } = run;
    // With a wavelength for each path, only a want of routes can cost anything.
    if problem.objective != Objective::Wavelengths && supply.wavelengths < problem.instance.wavelengths as usize {
        return;
    }
    if problem.routing() || !problem.ties.is_empty() {
        by_flow(run, pace);
    }
    if problem.objective != Objective::Wavelengths {
        return by_packing(&mut AtSpectrum { run, supply: &run.supply }, seed, pace);
    }
    while !board.is_done() {
        let supply = problem.supply(if board.plan().is_some() { board.bound() as usize } else { run.widest });
        let mut level = AtSpectrum { run, supply: &supply };
        by_packing(&mut level, seed, pace);
        if !level.is_settled() {
            return;
        }
    }
}

fn by_flow(run: &Run, pace: Pace) {
    let Run { problem, board, supply, widest, .. } = run;
    let mut flow = FlowLp::new(problem);
    match problem.objective {
        Objective::Converters => {
            let overloads = |payment: &&_| Payment::overloads(payment, supply);
            // Prices that have converged name the cut best.
            if board.plan().is_none()
                && let Some(payment) = flow.solve(supply, 0.0, &|_| board.plan().is_some(), pace).filter(overloads)
            {
                let reason = small_cut(problem, supply, &payment.prices);
                board.refute(Obstacle::new(reason, payment.certificate(problem, false)));
            }
        }
        Objective::Blocking => {
            let mut level = AtSpectrum { run, supply };
            let record = |payment: &Payment| {
                AtSpectrum { run, supply }.prove(payment.blocked(supply), &|| payment.certificate(problem, true));
                false
            };
            if let Some(payment) = flow.solve(supply, level.floor(), &record, pace) {
                level.prove(payment.blocked(supply), &|| payment.certificate(problem, true));
            }
        }
        Objective::Wavelengths => {
            let roughly = problem.supply(board.value().min(*widest as u64) as usize);
            if let Some(payment) = flow.approach(&roughly, 250, pace) {
                rule_out_spectra(run, payment);
            }
            let mut spent = 0;
            let pace: Pace = &mut |work| {
                spent += work;
                pace(work) && spent < FLOW_WORK
            };
            while !board.is_done() {
                let supply = problem.supply(board.bound() as usize);
                let payment = flow.solve(&supply, 0.0, &|payment| payment.overloads(&supply), pace);
                payment.into_iter().for_each(|payment| rule_out_spectra(run, payment));
                if board.bound() == supply.wavelengths as u64 {
                    return;
                }
            }
        }
    }
}

/// Raises the bound past every spectrum that these prices overload.
fn rule_out_spectra(run: &Run, payment: &Payment) {
    let Run { problem, board, widest, .. } = run;
    let (mut too_few, mut enough) = (board.bound() as usize - 1, (*widest as u64 + 1).min(board.value()) as usize);
    while too_few + 1 < enough {
        let middle = (too_few + enough).div_ceil(2).min(2 * too_few + 1);
        *(if payment.overloads(&problem.supply(middle)) { &mut too_few } else { &mut enough }) = middle;
    }
    if too_few as u64 >= board.bound() {
        AtSpectrum { run, supply: &problem.supply(too_few) }.prove(1.0, &|| payment.certificate(problem, false));
    }
}

fn by_packing(level: &mut AtSpectrum, seed: u64, pace: Pace) {
    let (run, supply) = (level.run, level.supply);
    let problem = run.problem;
    let pace: Pace = &mut |work| pace(work) && !AtSpectrum { run, supply }.is_settled();
    let model = PackingModel::new(problem, supply, MOST_PIECES);
    let mut lp = model.as_ref().map(|model| PackingLp::new(problem, model, seed));
    // On large networks the last few percent of the LP take longer than a dive, which gains far more. There the
    // LP gets its turns between the dives.
    let mut converged = true;
    if let Some(lp) = &mut lp {
        lp.cut(level, pace);
        converged =
            raise_by_columns(lp, !problem.routing() && model.as_ref().is_some_and(PackingModel::is_large), level, pace);
        if !converged && !level.is_settled() {
            lp.dive(0.0, true, level, pace);
        }
    }
    let mut lp = lp.filter(|_| !problem.routing());
    let is_small = converged && run.board.budget.memory >= exact::MEMORY;
    let stop = || AtSpectrum { run, supply }.is_settled();
    let encode = |aim| if is_small && !stop() { Exact::new(problem, supply.wavelengths, aim, &stop) } else { None };
    let mut aim = level.aim();
    let mut exact = encode(aim);
    // The share of the best plan that each dive keeps. Small shares find more, and take far longer.
    for share in [0.0, 0.65, 0.5, 0.35, 0.6, 0.2, 0.7, 0.45].into_iter().cycle().skip(usize::from(!converged)) {
        if level.is_settled() || (lp.is_none() && exact.is_none()) {
            return;
        }
        let mut spent = 0;
        if let Some(lp) = &mut lp {
            converged = converged || (share <= 0.5 && raise_by_columns(lp, true, level, pace));
            lp.dive(share, false, level, &mut |work| {
                spent += work;
                pace(work)
            });
        }
        // A proof is about one formula, so a better plan needs a new one.
        if aim != level.aim() && (exact.is_some() || aim == Aim::CarryAll) {
            aim = level.aim();
            drop(exact);
            exact = encode(aim);
        }
        let Some(solver) = exact.as_mut().filter(|_| !level.is_settled()) else { continue };
        match solver.decide(spent.max(200_000_000), pace, &stop) {
            Answer::Plan(plan) => run.board.offer(problem, plan, false),
            Answer::Impossible(certificate) => return level.record_unsatisfiable(aim, certificate),
            Answer::Undecided => {}
        }
    }
}

/// Generates columns and proves as much of the master's value as a certificate can hold. Says whether it came to
/// the end; if `roughly`, it gives up when the columns stop paying well.
fn raise_by_columns(lp: &mut PackingLp, roughly: bool, level: &mut AtSpectrum, pace: Pace) -> bool {
    while let Some((value, true)) = lp.generate(roughly, level, pace) {
        let floor = level.floor();
        let top =
            if level.counts_wavelengths() { 0.0 } else { (value - 1e-4).floor().min(level.most_possible() as f64) };
        if value <= floor + 1e-4 {
            return true;
        }
        let goal = |whole: f64| whole + MARGIN.min((value - whole) / 2.0);
        let mut proved = lp.certify(goal(top), MOST_LEAVES, level, pace);
        if proved == Some(true) {
            return true;
        }
        while proved.is_some() && level.floor() < top {
            let floor = level.floor();
            proved = lp.certify(goal(floor + ((top - floor) / 3.0).floor()), MOST_LEAVES, level, pace);
            if proved == Some(false) || level.floor() == floor {
                break;
            }
        }
        if proved.is_some() {
            return true;
        }
    }
    false
}
