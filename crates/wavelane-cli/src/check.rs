//! `wavelane verify` and `wavelane bounds`.

use serde_json::json;
use wavelane::{Instance, Objective, Plan, Verdict};

use crate::args::{Bounds, Verify};
use crate::failure::{Failure, Outcome};
use crate::files::read_plan;
use crate::terminal::{Terminal, aligned, duration, section};
use crate::watch::watched;

/// Reads an instance and a plan for it, and checks the plan.
pub fn verified(args: &Verify, terminal: &Terminal) -> Outcome<(Instance, Plan, Verdict)> {
    let instance = args.inputs.load(terminal)?;
    let instance = args.keep.apply(&instance, terminal)?.unwrap_or(instance);
    let plan = read_plan(&args.plan, &instance, terminal)?;
    let verdict = wavelane::verify(&instance, &plan).map_err(Failure::Wrong)?;
    Ok((instance, plan, verdict))
}

pub fn verify(args: &Verify, terminal: &Terminal) -> Outcome {
    let (instance, plan, Verdict { value, bound, bound_checked, .. }) = verified(args, terminal)?;
    let document = json!({"valid": true, "objective": plan.objective, "status": plan.status, "value": value, "bound": bound, "bound_checked": bound_checked});
    let of_bound = match (bound_checked, value == bound) {
        (false, _) => format!("Checked the plan but not the bound: its bound {bound} came from an exhaustive search."),
        (true, true) => format!("Its bound {bound} is proved, so the plan is optimal."),
        (true, false) if bound == 0 => "It claims no bound.".into(),
        (true, false) => format!("Its bound {bound} is proved."),
    };
    terminal
        .show(&document, || vec![format!("The plan is valid, with {}.", plan.objective.amount(value)), of_bound])?;
    std::mem::forget((plan, instance));
    Ok(())
}

pub fn bounds(args: &Bounds, terminal: &Terminal) -> Outcome {
    let (instance, options) = (args.inputs.load(terminal)?, args.effort.options(Objective::Converters));
    terminal.notes(
        instance
            .has_demands()
            .then_some("demands have no routes yet, so these bounds count only the routed lightpaths"),
    );
    let bounds =
        watched(terminal, |monitor| wavelane::bounds(&instance, args.lp, &options, monitor)).0.map_err(Failure::of)?;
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
