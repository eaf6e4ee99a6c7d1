//! The commands that make or change a network: `design`, `advise` and `generate`.

use std::path::PathBuf;
use wavelane::generate::{self, Settings};
use wavelane::text::counted;
use wavelane::{Addition, LinkRef, Objective, Prices};

use crate::args::{Advise, Design, Generate, Kind};
use crate::convert::announce;
use crate::failure::{Failure, Outcome};
use crate::files::Output;
use crate::terminal::{Terminal, aligned, section};
use crate::watch::planned;

fn label(link: &LinkRef) -> String {
    format!("{} – {}{}", link.from, link.to, link.id.as_ref().map_or(String::new(), |id| format!(" ({id})")))
}

fn additions(add: &[Addition]) -> (u32, Vec<String>) {
    let rows: Vec<_> =
        add.iter().map(|addition| vec![label(&addition.link), format!("+{}", addition.fibers)]).collect();
    (add.iter().map(|addition| addition.fibers).sum(), section("Fibers to add", aligned(&rows).into_iter(), 60))
}

pub fn design(args: &Design, terminal: &Terminal) -> Outcome {
    let output = Output::data(args.output.as_ref(), &args.inputs.files)?;
    let (instance, options, mut prices) =
        (args.inputs.load(terminal)?, args.effort.options(Objective::Converters), Prices::default());
    (prices.per_fiber, prices.per_km, prices.greenfield) = (args.price_per_fiber, args.price_per_km, args.greenfield);
    let (design, _) = planned(terminal, |monitor| wavelane::design(&instance, &prices, &options, monitor))?;
    output.iter().try_for_each(|output| output.instance(&design.instance.to_spec()))?;
    if output.is_some_and(|output| output.is_stdout()) {
        return Ok(());
    }
    terminal.show(&design, || {
        let (fibers, list) = additions(&design.add);
        let (cost, bound) = ((design.cost * 100.0).round() / 100.0, (design.bound * 100.0 + 1e-6).floor() / 100.0);
        let headline = format!(
            "Add {} at a cost of {cost}. The lower bound is {bound}, a gap of {:.1}%.",
            counted(fibers, "fiber"),
            100.0 * design.gap
        );
        [vec![headline], list].concat()
    })
}

pub fn advise(args: &Advise, terminal: &Terminal) -> Outcome {
    let mut in_use: Vec<_> = args.inputs.files.iter().chain(&args.keep.keep).cloned().collect();
    let output = Output::data(args.output.as_ref(), &in_use)?;
    in_use.extend(args.output.clone());
    let plan_output = Output::data(args.plan_output.as_ref(), &in_use)?;
    let (instance, objective) = (args.inputs.load(terminal)?, args.aim.objective);
    let instance = args.keep.apply(&instance, terminal)?.unwrap_or(instance);
    let options = args.effort.options(objective);
    let (advice, _) = planned(terminal, |monitor| wavelane::advise(&instance, &options, monitor))?;
    output.iter().try_for_each(|output| output.instance(&advice.instance.to_spec()))?;
    plan_output.iter().try_for_each(|output| output.plan(&advice.instance, &advice.plan, terminal))?;
    if output.iter().chain(&plan_output).any(Output::is_stdout) {
        return Ok(());
    }
    terminal.show(&advice, || {
        let (fibers, list) = additions(&advice.add);
        let (before, after) =
            (advice.before.map_or("no plan".into(), |value| objective.amount(value)), objective.amount(advice.after));
        let mut lines = vec![match (fibers, advice.fewest) {
            (0, true) => format!("No fiber would help: the plan has {after}."),
            (0, false) => format!("No fiber was found to help in time: the plan has {after}."),
            (_, true) => format!(
                "Add {} to go from {before} to {after}. That is proved to be the fewest.",
                counted(fibers, "fiber")
            ),
            (_, false) => format!(
                "Add {} to go from {before} to {after}. It is not proved that no better choice exists.",
                counted(fibers, "fiber")
            ),
        }];
        lines.extend((advice.after > 0 && advice.fewest).then(|| {
            "What remains is due to fixed or kept lightpaths or to demands without a route, which no fiber changes."
                .into()
        }));
        let saving = |candidate: &wavelane::Candidate| {
            vec![label(&candidate.link), format!("{}{}", if candidate.proved { "" } else { "about " }, candidate.saves)]
        };
        let savings = section(
            "What one more fiber saves",
            aligned(&advice.candidates.iter().map(saving).collect::<Vec<_>>()).into_iter(),
            15,
        );
        [lines, list, savings].concat()
    })
}

pub fn generate(args: &Generate, terminal: &Terminal) -> Outcome {
    let path = args.output.clone().unwrap_or_else(|| PathBuf::from("-"));
    let output = Output::data(Some(&path), &[])?;
    let mut settings = Settings::default();
    (settings.nodes, settings.wavelengths, settings.fibers) = (args.nodes, args.wavelengths, args.fibers);
    (settings.lightpaths, settings.protection, settings.seed) = (args.lightpaths, args.protection, args.seed);
    let instance = match args.kind {
        Kind::Full => generate::full(&settings)?,
        Kind::Planted => generate::planted(&settings)?,
        Kind::Demands => generate::demands(&settings)?,
        Kind::Design => generate::designed(&settings).map_err(Failure::of)?,
    };
    output.iter().try_for_each(|output| output.instance(&instance.to_spec()))?;
    if output.is_some_and(|output| output.is_stdout()) { Ok(()) } else { announce(&path, &instance, terminal) }
}
