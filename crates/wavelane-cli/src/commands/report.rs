//! `wavelane report`.

use super::announce;
use super::verify::verified;
use crate::args::Report;
use crate::failure::{Failure, Outcome};
use crate::input::read_plan;
use crate::output::Output;
use crate::terminal::Terminal;

pub fn report(args: &Report, terminal: &Terminal) -> Outcome {
    let of = &args.of;
    let mut in_use = of.inputs.files.clone();
    in_use.push(of.plan.clone());
    in_use.extend(of.keep.keep.clone());
    let output = Output::for_text(&args.output, &in_use)?;

    let instance = of.inputs.load_keeping(&of.keep, terminal)?;
    let plan = read_plan(&of.plan, &instance, terminal)?;
    verified(of, &instance, &plan)?;
    let page = wavelane_io::report(&instance, &plan, &[]).map_err(Failure::Wrong)?;
    output.text(&page)?;
    if output.is_stdout() {
        return Ok(());
    }
    announce(&args.output, &instance, terminal)
}
