//! `wavelane design`.

use wavelane::{Objective, Prices};

use crate::args::Design;
use crate::failure::Outcome;
use crate::layout::{additions_section, fibers_in};
use crate::output::Output;
use crate::terminal::Terminal;
use crate::watch::watch;

pub fn design(args: &Design, terminal: &Terminal) -> Outcome {
    let output = Output::for_optional_data(args.output.as_deref(), &args.inputs.files)?;
    let instance = args.inputs.load(terminal)?;
    let options = args.effort.options(Objective::default());
    let mut prices = Prices::default();
    prices.per_fiber = args.price_per_fiber;
    prices.per_km = args.price_per_km;
    prices.greenfield = args.greenfield;
    let design = watch(terminal, |monitor| {
        wavelane::design(&instance, &prices, &options, monitor)
    })?
    .result;
    if let Some(output) = output {
        output.instance(&design.instance.to_spec())?;
        if output.is_stdout() {
            return Ok(());
        }
    }
    terminal.show(&design, || summary(&design))
}

fn summary(design: &wavelane::Design) -> Vec<String> {
    let fibers = fibers_in(&design.add);
    let cost = (design.cost * 100.0).round() / 100.0;
    // A bound is rounded down, but not for a hair that floating point has lost.
    let bound = (design.bound * 100.0 + 1e-6).floor() / 100.0;
    let percent = 100.0 * design.gap;
    let mut lines = vec![format!(
        "Add {fibers} at a cost of {cost}. The lower bound is {bound}, a gap of {percent:.1}%."
    )];
    lines.extend(additions_section(&design.add));
    lines
}
