//! `wavelane bounds`.

use wavelane::text::{counted, listed};
use wavelane::{Instance, Objective, explain};

use crate::args::Bounds;
use crate::failure::Outcome;
use crate::layout::{Row, duration, section, table_of_figures};
use crate::terminal::Terminal;
use crate::watch::watch;

const SETS_SHOWN: usize = 40;

pub fn bounds(args: &Bounds, terminal: &Terminal) -> Outcome {
    let instance = args.inputs.load(terminal)?;
    if instance.has_demands() {
        terminal
            .note("demands have no routes yet, so these bounds count only the routed lightpaths");
    }
    let options = args.effort.options(Objective::default());
    let bounds = watch(terminal, |monitor| {
        wavelane::bounds(&instance, args.lp, &options, monitor)
    })?
    .result;
    if !bounds.exact {
        let unsure = bounds.nodes.iter().filter(|node| !node.exact);
        let unsure = listed(unsure.map(|node| node.node.clone()), 5);
        terminal.note(&format!(
            "too large for an exact answer in the time given, so the best sets found are given: \
             {unsure}"
        ));
    }
    if bounds.lp_converged == Some(false) {
        terminal
            .note("the LP did not converge, so lp is the best lower bound on it that was proved");
    }
    terminal.show(&bounds, || summary(&instance, &bounds))
}

fn summary(instance: &Instance, bounds: &wavelane::Bounds) -> Vec<String> {
    let seconds = &bounds.seconds;
    let mut rows = vec![
        vec!["Bound".into(), "Converters".into(), "Time".into()],
        row(
            "greedy (Section 6, corrected)",
            &bounds.greedy,
            seconds.greedy,
        ),
        row(
            "single sets (Theorem 14)",
            &bounds.single_sets,
            seconds.single_sets,
        ),
        row("stars (disjoint families)", &bounds.stars, seconds.stars),
    ];
    if let (Some(bound), Some(seconds)) = (bounds.link_graph, seconds.link_graph) {
        rows.push(row("link graph (Theorem 9)", &bound, seconds));
    }
    if let (Some(bound), Some(seconds)) = (bounds.lp, seconds.lp) {
        rows.push(row("lp (path packing)", &bound, seconds));
    }
    let mut lines = table_of_figures(&rows);
    if bounds.fixed > 0 {
        let fixed = counted(bounds.fixed, "converter");
        lines.push(format!("Each includes {fixed} of fixed lightpaths."));
    }
    let sets = bounds.nodes.iter().flat_map(|node| &node.sets);
    let reasons: Vec<String> = sets.map(|set| explain::reason(instance, set)).collect();
    lines.extend(section("Overfull sets", &reasons, SETS_SHOWN));
    lines
}

fn row(name: &str, bound: &dyn ToString, seconds: f64) -> Row {
    vec![name.into(), bound.to_string(), duration(seconds)]
}
