//! `wavelane advise`.

use wavelane::{Advice, Candidate};

use crate::args::Advise;
use crate::failure::Outcome;
use crate::layout::{Row, additions_section, fibers_in, link_label, table_section};
use crate::output::Output;
use crate::terminal::Terminal;
use crate::watch::watch;

const CANDIDATES_SHOWN: usize = 15;

pub fn advise(args: &Advise, terminal: &Terminal) -> Outcome {
    let mut in_use = args.inputs.files.clone();
    in_use.extend(args.keep.old_plan.clone());
    let instance_output = Output::for_optional_data(args.output.as_deref(), &in_use)?;
    in_use.extend(args.output.clone());
    let plan_output = Output::for_optional_data(args.plan_output.as_deref(), &in_use)?;

    let instance = args.inputs.load_keeping(&args.keep, terminal)?;
    let options = args.effort.options(args.aim.objective);
    let advice = watch(terminal, |monitor| {
        wavelane::advise(&instance, &options, monitor)
    })?
    .result;
    if let Some(output) = &instance_output {
        output.instance(&advice.instance.to_spec())?;
    }
    if let Some(output) = &plan_output {
        output.plan(&advice.instance, &advice.plan, terminal)?;
    }
    if instance_output
        .iter()
        .chain(&plan_output)
        .any(Output::is_stdout)
    {
        return Ok(());
    }
    terminal.show(&advice, || summary(&advice))
}

fn summary(advice: &Advice) -> Vec<String> {
    let mut lines = vec![headline(advice)];
    if advice.after > 0 && advice.fewest {
        lines.push(
            "What remains is due to fixed or kept lightpaths or to demands without a route, which \
             no fiber changes."
                .into(),
        );
    }
    lines.extend(additions_section(&advice.add));
    let savings: Vec<Row> = advice.candidates.iter().map(saving).collect();
    lines.extend(table_section(
        "What one more fiber saves",
        &savings,
        CANDIDATES_SHOWN,
    ));
    lines
}

fn headline(advice: &Advice) -> String {
    let after = advice.objective.amount(advice.after);
    if advice.add.is_empty() {
        let finding = if advice.fewest {
            "No fiber would help"
        } else {
            "No fiber was found to help in time"
        };
        return format!("{finding}: the plan has {after}.");
    }
    let before = match advice.before {
        Some(value) => advice.objective.amount(value),
        None => "no plan".into(),
    };
    let standing = if advice.fewest {
        "That is proved to be the fewest."
    } else {
        "It is not proved that no better choice exists."
    };
    format!(
        "Add {} to go from {before} to {after}. {standing}",
        fibers_in(&advice.add)
    )
}

fn saving(candidate: &Candidate) -> Row {
    let about = if candidate.proved { "" } else { "about " };
    vec![
        link_label(&candidate.link),
        format!("{about}{}", candidate.saves),
    ]
}
