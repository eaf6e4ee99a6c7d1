//! `wavelane verify` and `wavelane bounds`.

use serde_json::json;
use wavelane::explain::excess;
use wavelane::{Design, Instance, Objective, Plan, Refutation, Verdict};
use wavelane_io::{Answer, Input};

use crate::args::{Bounds, Verify};
use crate::failure::{Failure, Outcome};
use crate::terminal::{Terminal, aligned, duration, section};
use crate::watch::planned;

/// The instance that a plan is to be checked against.
pub fn instance_of(args: &Verify, terminal: &Terminal) -> Outcome<Instance> {
    let instance = args.inputs.load(terminal)?;
    Ok(args.keep.apply(&instance, terminal)?.unwrap_or(instance))
}

pub fn verified(args: &Verify, instance: &Instance, plan: &Plan) -> Outcome<Verdict> {
    let verdict = wavelane::verify(instance, plan).map_err(Failure::Wrong)?;
    if args.require_proof && !verdict.bound_checked {
        return Err(Failure::Unproved(format!("the bound {}", plan.bound)));
    }
    Ok(verdict)
}

pub fn verify(args: &Verify, terminal: &Terminal) -> Outcome {
    let instance = instance_of(args, terminal)?;
    let (answer, notes) = wavelane_io::load_answer(&Input::read(&args.plan)?, &instance)?;
    terminal.notes_and_warnings(notes);
    match &answer {
        Answer::Plan(plan) => verify_plan(args, &instance, plan, terminal)?,
        Answer::Infeasible(refutation) => verify_refutation(args, &instance, refutation, terminal)?,
        Answer::Design(design) => verify_design(&instance, design, terminal)?,
        _ => unreachable!("the command knows every answer of its own release"),
    }
    std::mem::forget((answer, instance));
    Ok(())
}

fn verify_plan(args: &Verify, instance: &Instance, plan: &Plan, terminal: &Terminal) -> Outcome {
    let Verdict { value, bound, bound_checked, .. } = verified(args, instance, plan)?;
    let available = instance.as_read_for(plan).wavelengths();
    let excess = excess(instance, plan);
    let document = json!({
        "valid": true, "objective": plan.objective, "status": plan.status, "value": value, "bound": bound,
        "bound_checked": bound_checked, "wavelengths": available, "fits_spectrum": excess.is_none(),
    });
    let of_bound = match (bound_checked, value == bound) {
        (false, _) => {
            format!("Checked the plan but not the bound: its bound {bound} is a claim, with no proof to check.")
        }
        (true, true) => format!("Its bound {bound} is proved, so the plan is optimal."),
        (true, false) if bound == 0 => "It claims no bound.".into(),
        (true, false) => format!("Its bound {bound} is proved."),
    };
    let mut lines = vec![format!("The plan is valid, with {}.", plan.objective.amount(value)), of_bound];
    match excess {
        Some(excess) if terminal.json || terminal.quiet => terminal.warnings([format!("the {excess}")]),
        Some(excess) => lines.insert(1, format!("The {excess}.")),
        None => {}
    }
    terminal.show(&document, || lines)
}

fn verify_refutation(args: &Verify, instance: &Instance, refutation: &Refutation, terminal: &Terminal) -> Outcome {
    let is_checked = wavelane::verify_refutation(instance, refutation).map_err(Failure::Wrong)?;
    if args.require_proof && !is_checked {
        return Err(Failure::Unproved("that no plan exists".into()));
    }
    let objective = refutation.objective;
    let document = json!({"valid": true, "objective": objective, "status": "infeasible", "bound_checked": is_checked});
    let standing = if is_checked { "is proved" } else { "is a claim, with no proof to check" };
    terminal.show(&document, || vec![format!("That no plan exists for the objective {} {standing}.", objective.name())])
}

fn verify_design(instance: &Instance, design: &Design, terminal: &Terminal) -> Outcome {
    wavelane::verify_design(instance, design).map_err(Failure::Wrong)?;
    let Design { cost, bound, prices, .. } = design;
    let document = json!({"valid": true, "cost": cost, "bound": bound, "prices": prices, "bound_checked": true});
    terminal.show(&document, || {
        let start = if prices.greenfield { ", with none installed" } else { "" };
        let terms = format!("at {} a fiber and {} a kilometre{start}", prices.per_fiber, prices.per_km);
        vec![format!("The design is valid, and costs {cost} {terms}."), format!("Its bound {bound} is proved.")]
    })
}

pub fn bounds(args: &Bounds, terminal: &Terminal) -> Outcome {
    let (instance, options) = (args.inputs.load(terminal)?, args.effort.options(Objective::Converters));
    terminal.notes(
        instance
            .has_demands()
            .then_some("demands have no routes yet, so these bounds count only the routed lightpaths"),
    );
    let (bounds, _) = planned(terminal, |monitor| wavelane::bounds(&instance, args.lp, &options, monitor))?;
    let unsure =
        wavelane::text::listed(bounds.nodes.iter().filter(|node| !node.exact).map(|node| node.node.clone()), 5);
    terminal.notes(
        (!bounds.exact).then(|| format!("too large for an exact answer, so the best sets found are given: {unsure}")),
    );
    terminal.notes(
        (bounds.lp_converged == Some(false))
            .then_some("the LP did not converge, so lp is the best lower bound on it that was proved"),
    );
    terminal.show(&bounds, || {
        let rows = [
            ("greedy (Section 6, corrected)", Some((bounds.greedy as f64, bounds.seconds.greedy))),
            ("single sets (Theorem 14)", Some((bounds.single_sets as f64, bounds.seconds.single_sets))),
            ("stars (disjoint families)", Some((bounds.stars as f64, bounds.seconds.stars))),
            ("link graph (Theorem 9)", bounds.link_graph.map(|bound| bound as f64).zip(bounds.seconds.link_graph)),
            ("lp (path packing)", bounds.lp.zip(bounds.seconds.lp)),
        ];
        let rows = rows.into_iter().filter_map(|(name, figures)| {
            figures.map(|(bound, seconds)| vec![name.into(), bound.to_string(), duration(seconds)])
        });
        let mut lines = aligned(
            &[vec!["Bound".into(), "Converters".into(), "Time".into()]].into_iter().chain(rows).collect::<Vec<_>>(),
        );
        lines.extend(
            (bounds.fixed > 0)
                .then(|| format!("Each includes {} of fixed lightpaths.", Objective::Converters.amount(bounds.fixed))),
        );
        let reasons: Vec<_> = bounds
            .nodes
            .iter()
            .flat_map(|node| &node.sets)
            .map(|set| wavelane::explain::reason(&instance, set))
            .collect();
        lines.extend(section("Overfull sets", reasons.into_iter(), 40));
        lines
    })
}
