//! `wavelane solve`.

use std::io::Write;
use std::time::{Duration, Instant};
use wavelane::explain::{LinkUse, Summary, excess, summarize_solved};
use wavelane::text::counted;
use wavelane::{Instance, Options, Plan, Status};
use wavelane_io::Loaded;

use crate::args::Solve;
use crate::failure::{Failure, Outcome};
use crate::input::read;
use crate::layout::{Row, duration, section, table_section};
use crate::output::Output;
use crate::terminal::{Terminal, print};
use crate::watch::{Watched, interrupted, watch};

/// With an old plan kept, the share of the time for the plan itself. The rest goes to planning
/// afresh, for comparison.
const SHARE_WHEN_KEEPING: f64 = 0.75;

/// The most lines of each part of the summary, which keep a usual one on a screen.
const WARNINGS_SHOWN: usize = 40;
const REASONS_SHOWN: usize = 12;
const SITES_SHOWN: usize = 15;
const BLOCKED_SHOWN: usize = 40;
const LINKS_SHOWN: usize = 5;

struct Outputs<'a> {
    plan: Option<Output<'a>>,
    report: Option<Output<'a>>,
}

impl<'a> Outputs<'a> {
    fn new(args: &'a Solve) -> Outcome<Self> {
        let mut in_use = args.inputs.files.clone();
        in_use.extend(args.keep.old_plan.clone());
        let plan = Output::for_optional_data(args.output.as_deref(), &in_use)?;
        in_use.extend(args.output.clone());
        let report = match &args.report {
            Some(path) => Some(Output::for_text(path, &in_use)?),
            None => None,
        };
        Ok(Self { plan, report })
    }

    fn take_stdout(&self) -> bool {
        self.plan.iter().chain(&self.report).any(Output::is_stdout)
    }

    fn write(&self, instance: &Instance, run: &Watched<Plan>, terminal: &Terminal) -> Outcome {
        if let Some(report) = &self.report {
            let page =
                wavelane_io::report(instance, &run.result, &run.history).map_err(Failure::Wrong)?;
            report.text(&page)?;
        }
        if let Some(output) = &self.plan {
            output.plan(instance, &run.result, terminal)?;
        }
        Ok(())
    }
}

pub fn solve(args: &Solve, terminal: &Terminal) -> Outcome {
    let outputs = Outputs::new(args)?;
    let loaded = read(&args.inputs.files, &args.inputs.reading.options(), terminal)?;
    show_outline(&loaded, &outputs, terminal)?;
    let fresh = loaded.instance;
    let kept = args.keep.apply(&fresh, terminal)?;
    let instance = kept.as_ref().unwrap_or(&fresh);

    let mut options = args.effort.options(args.aim.objective);
    if kept.is_some() {
        options.time_limit = options.time_limit.mul_f64(SHARE_WHEN_KEEPING);
    }
    let started = Instant::now();
    let run = watch(terminal, |monitor| {
        wavelane::solve_with(instance, &options, monitor)
    })?;
    let elapsed = started.elapsed();
    let plan = &run.result;
    let mut comparison = None;
    if kept.is_some() && !terminal.quiet {
        options.time_limit = args.effort.time_limit.saturating_sub(elapsed);
        comparison = Some(cost_of_keeping(&fresh, plan, &options, terminal));
    }

    outputs.write(instance, &run, terminal)?;
    if terminal.json {
        terminal.notes(comparison.as_slice());
        if let Some(excess) = excess(instance, plan) {
            terminal.note(&format!("the {excess}"));
        }
    }
    if !outputs.take_stdout() {
        terminal.show(plan, || summary(instance, plan, elapsed, comparison))?;
    }
    // Freeing millions of small lists would take longer than the process has left to live.
    std::mem::forget((run, kept, fresh));
    Ok(())
}

/// Says what was read, before the wait begins.
fn show_outline(loaded: &Loaded, outputs: &Outputs, terminal: &Terminal) -> Outcome {
    if terminal.is_for_people() && !outputs.take_stdout() {
        print(|out| writeln!(out, "{}", loaded.outline))?;
    } else {
        terminal.note(&loaded.outline);
    }
    if loaded.instance.lightpath_count() == 0 {
        terminal.note("the inputs hold no traffic; wavelane inspect shows how they are read");
    }
    Ok(())
}

/// What is known of an instance without the old plan.
enum Afresh {
    Optimal(u64),
    BestFound(u64),
    Infeasible,
    Unknown,
}

fn plan_afresh(fresh: &Instance, plan: &Plan, options: &Options, terminal: &Terminal) -> Afresh {
    // The plan itself is one, unless it owes something to the old plan, such as converters where
    // none are allowed.
    let itself = Plan::new(plan.objective, plan.value, plan.lightpaths.clone());
    let known = wavelane::verify(fresh, &itself)
        .is_ok()
        .then_some(plan.value);
    if known == Some(0) {
        return Afresh::Optimal(0);
    }
    if !interrupted() {
        match watch(terminal, |monitor| {
            wavelane::solve_with(fresh, options, monitor)
        }) {
            Ok(Watched { result: afresh, .. }) => {
                let best = known.map_or(afresh.value, |known| known.min(afresh.value));
                return if best == afresh.bound {
                    Afresh::Optimal(best)
                } else {
                    Afresh::BestFound(best)
                };
            }
            Err(Failure::Infeasible(_)) => return Afresh::Infeasible,
            Err(_) => {}
        }
    }
    known.map_or(Afresh::Unknown, Afresh::BestFound)
}

/// Compares a plan that keeps an old one with the best verified plan for the instance by itself.
fn cost_of_keeping(
    fresh: &Instance,
    plan: &Plan,
    options: &Options,
    terminal: &Terminal,
) -> String {
    let (best, certainty) = match plan_afresh(fresh, plan, options, terminal) {
        Afresh::Optimal(best) if plan.status == Status::Optimal => (best, ""),
        Afresh::Optimal(best) | Afresh::BestFound(best) => (best, ", by the best plans found"),
        Afresh::Infeasible => {
            return "Planning afresh gives no plan: only the old plan makes one possible.".into();
        }
        Afresh::Unknown => {
            return "What keeping the old plan costs is unknown: planning afresh found no plan in \
                    time."
                .into();
        }
    };
    let afresh = plan.objective.amount(best);
    if best > plan.value {
        return format!(
            "Planning afresh gives {afresh}{certainty}. The old plan has channels that a new one \
             may not take."
        );
    }
    let cost = plan.objective.amount(plan.value - best);
    format!("Keeping the old plan costs {cost}: planning afresh gives {afresh}{certainty}.")
}

fn summary(
    instance: &Instance,
    plan: &Plan,
    elapsed: Duration,
    comparison: Option<String>,
) -> Vec<String> {
    let Ok(summary) = summarize_solved(instance, plan) else {
        return Vec::new();
    };
    let title = instance
        .name()
        .map_or(String::new(), |name| format!("{name}: "));
    let lightpaths = counted(instance.lightpath_count(), "lightpath");
    let wavelengths = counted(instance.wavelengths(), "wavelength");
    let ending = match plan.status {
        Status::Optimal => "in",
        _ if interrupted() => "stopped by Ctrl-C after",
        _ => "time limit reached after",
    };
    let time = duration(elapsed.as_secs_f64());
    let mut lines = vec![
        format!("{title}{lightpaths}, {wavelengths}"),
        format!("{} ({ending} {time})", summary.headline),
    ];
    lines.extend(comparison);
    lines.extend(details(summary, plan));
    lines
}

fn details(summary: Summary, plan: &Plan) -> Vec<String> {
    let warnings: Vec<String> = summary
        .warnings
        .iter()
        .map(|warning| format!("warning: {warning}"))
        .collect();
    let mut lines = section(
        "This holds only if the inputs were read rightly",
        &warnings,
        WARNINGS_SHOWN,
    );

    let mut why = Vec::new();
    // How the plan was made is this run's own knowledge. Nothing that reads a plan repeats it,
    // since it cannot be checked.
    if let Some(theorem) = &plan.construction {
        why.push(format!(
            "No search was needed: the plan follows from {theorem}."
        ));
    }
    why.extend(summary.proof);
    why.extend(summary.reasons);
    lines.extend(section("Why", &why, REASONS_SHOWN));

    let sites: Vec<Row> = summary
        .converters
        .into_iter()
        .map(|(node, count)| vec![node, count.to_string()])
        .collect();
    lines.extend(table_section("Converters", &sites, SITES_SHOWN));

    let blocked: Vec<String> = summary
        .blocked
        .iter()
        .map(|item| format!("{} ({}): {}", item.id, item.count, item.reason))
        .collect();
    lines.extend(section("Blocked", &blocked, BLOCKED_SHOWN));

    lines.extend(table_section(
        "Fullest links",
        &fullest(summary.links),
        LINKS_SHOWN,
    ));
    lines
}

/// The links with the largest share of their channels in use, and among those the busiest.
fn fullest(mut links: Vec<LinkUse>) -> Vec<Row> {
    links.retain(|link| link.used > 0);
    links.sort_by(|a, b| {
        let by_share = (b.used * a.capacity).cmp(&(a.used * b.capacity));
        by_share.then(b.used.cmp(&a.used))
    });
    links.truncate(LINKS_SHOWN);
    let row = |link: LinkUse| {
        vec![
            link.label,
            format!("{} of {} channels", link.used, link.capacity),
        ]
    };
    links.into_iter().map(row).collect()
}
