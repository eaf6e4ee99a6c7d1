//! `wavelane solve`.

use std::io::Write;
use std::time::{Duration, Instant};
use wavelane::explain::{excess, summarize_solved};
use wavelane::text::counted;
use wavelane::{Instance, Options, Plan, Status};

use crate::args::{Format, Solve};
use crate::failure::{Failure, Outcome};
use crate::files::{Output, read};
use crate::terminal::{Terminal, aligned, duration, print, section};
use crate::watch::{interrupted, planned};

pub fn solve(args: &Solve, terminal: &Terminal) -> Outcome {
    let mut in_use: Vec<_> = args.inputs.files.iter().chain(&args.keep.keep).cloned().collect();
    let output = Output::data(args.output.as_ref(), &in_use)?;
    in_use.extend(args.output.clone());
    let report = args.report.as_ref().map(|path| Output::new(path, Some(Format::Json), &in_use)).transpose()?;
    let shows_result = !output.iter().chain(&report).any(Output::is_stdout);
    let loaded = read(&args.inputs.files, &args.inputs.reading, false, terminal)?;
    if shows_result && !terminal.json && !terminal.quiet {
        print(|out| writeln!(out, "{}", loaded.outline))?;
    } else {
        terminal.notes([&loaded.outline]);
    }
    let fresh = loaded.instance;
    terminal.notes(
        (fresh.lightpath_count() == 0)
            .then_some("the inputs hold no traffic; wavelane inspect shows how they are read"),
    );
    let kept = args.keep.apply(&fresh, terminal)?;
    let (instance, mut options) = (kept.as_ref().unwrap_or(&fresh), args.effort.options(args.aim.objective));
    if kept.is_some() {
        // The rest of the time goes to planning afresh, for comparison.
        options.time_limit = options.time_limit.mul_f64(0.75);
    }
    let started = Instant::now();
    let (plan, history) = planned(terminal, |monitor| wavelane::solve_with(instance, &options, monitor))?;
    let elapsed = started.elapsed();
    options.time_limit = args.effort.time_limit.saturating_sub(elapsed);
    let comparison = (kept.is_some() && !terminal.quiet).then(|| cost_of_keeping(&fresh, &plan, &options, terminal));

    let page =
        report.as_ref().map(|_| wavelane_io::report(instance, &plan, &history)).transpose().map_err(Failure::Wrong)?;
    report.iter().zip(page).try_for_each(|(report, page)| report.write(|out| out.write_all(page.as_bytes())))?;
    output.iter().try_for_each(|output| output.plan(instance, &plan, terminal))?;
    if terminal.json {
        terminal.notes(&comparison);
        terminal.notes(excess(instance, &plan).map(|excess| format!("the {excess}")));
    }
    if shows_result {
        terminal.show(&plan, || summary(instance, &plan, elapsed, comparison))?;
    }
    // Freeing millions of small lists would take longer than the process has left to live.
    std::mem::forget((plan, kept, fresh));
    Ok(())
}

/// Compares a plan that keeps an old one with the best verified plan for the instance by itself.
fn cost_of_keeping(fresh: &Instance, plan: &Plan, options: &Options, terminal: &Terminal) -> String {
    // The plan itself is one, unless it owes something to the old plan, such as converters where none are allowed.
    let itself = Plan::new(plan.objective, plan.value, plan.lightpaths.clone());
    let known = wavelane::verify(fresh, &itself).is_ok().then_some(plan.value);
    let (mut best, mut is_optimal) = (known, known == Some(0));
    if !is_optimal && !interrupted() {
        match planned(terminal, |monitor| wavelane::solve_with(fresh, options, monitor)) {
            Ok((afresh, _)) => {
                best = Some(afresh.value.min(known.unwrap_or(u64::MAX)));
                is_optimal = best == Some(afresh.bound);
            }
            Err(Failure::Infeasible(_)) => {
                return "Planning afresh gives no plan: only the old plan makes one possible.".into();
            }
            Err(_) => {}
        }
    }
    let Some(best) = best else {
        return "What keeping the old plan costs is unknown: planning afresh found no plan in time.".into();
    };
    let afresh = plan.objective.amount(best);
    let certainty = if is_optimal && plan.status == Status::Optimal { "" } else { ", by the best plans found" };
    match plan.value.checked_sub(best) {
        Some(cost) => {
            format!(
                "Keeping the old plan costs {}: planning afresh gives {afresh}{certainty}.",
                plan.objective.amount(cost)
            )
        }
        None => {
            format!("Planning afresh gives {afresh}{certainty}. The old plan has channels that a new one may not take.")
        }
    }
}

fn summary(instance: &Instance, plan: &Plan, elapsed: Duration, comparison: Option<String>) -> Vec<String> {
    let Ok(mut summary) = summarize_solved(instance, plan) else { return Vec::new() };
    let title = instance.name().map_or(String::new(), |name| format!("{name}: "));
    let ending = match plan.status {
        Status::Optimal => "in",
        _ if interrupted() => "stopped by Ctrl-C after",
        _ => "time limit reached after",
    };
    let mut lines = vec![
        format!(
            "{title}{}, {}",
            counted(instance.lightpath_count(), "lightpath"),
            counted(instance.wavelengths(), "wavelength")
        ),
        format!("{} ({ending} {})", summary.headline, duration(elapsed.as_secs_f64())),
    ];
    lines.extend(comparison);
    // How the plan was made is this run's own knowledge. Nothing that reads a plan repeats it, since it cannot be checked.
    if let Some(theorem) = &plan.construction {
        summary.proof.insert(0, format!("No search was needed: the plan follows from {theorem}."));
    }
    lines.extend(section(
        "This holds only if the inputs were read rightly",
        summary.warnings.into_iter().map(|warning| format!("warning: {warning}")),
        40,
    ));
    lines.extend(section("Why", summary.proof.into_iter().chain(summary.reasons).collect::<Vec<_>>().into_iter(), 12));
    let sites: Vec<_> = summary.converters.into_iter().map(|(node, count)| vec![node, count.to_string()]).collect();
    lines.extend(section("Converters", aligned(&sites).into_iter(), 15));
    lines.extend(section(
        "Blocked",
        summary.blocked.iter().map(|blocked| format!("{} ({}): {}", blocked.id, blocked.count, blocked.reason)),
        40,
    ));
    summary.links.retain(|link| link.used > 0);
    summary.links.sort_by(|a, b| (b.used * a.capacity, b.used).cmp(&(a.used * b.capacity, a.used)));
    let fullest = summary
        .links
        .into_iter()
        .take(5)
        .map(|link| vec![link.label, format!("{} of {} channels", link.used, link.capacity)]);
    lines.extend(section("Fullest links", aligned(&fullest.collect::<Vec<_>>()).into_iter(), 5));
    lines
}
