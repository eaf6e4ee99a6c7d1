//! `wavelane report`.

use super::announce;
use super::verify::verified;
use crate::args::{Report, Verify};
use crate::failure::{Failure, Outcome};
use crate::input::read_plan;
use crate::output::Output;
use crate::terminal::Terminal;

pub fn report(args: &Report, terminal: &Terminal) -> Outcome {
    // It takes all that `verify` takes.
    let Verify {
        inputs,
        plan: plan_file,
        keep,
        ..
    } = &args.verify;
    let mut in_use = inputs.files.clone();
    in_use.push(plan_file.clone());
    in_use.extend(keep.old_plan.clone());
    let output = Output::for_text(&args.output, &in_use)?;

    let instance = inputs.load_keeping(keep, terminal)?;
    let plan = read_plan(plan_file, &instance, terminal)?;
    // The report checks the plan too, but knows nothing of `--require-proof`.
    verified(&args.verify, &instance, &plan)?;
    let no_history = [];
    let page = wavelane_io::report(&instance, &plan, &no_history).map_err(Failure::Wrong)?;
    output.text(&page)?;
    if output.is_stdout() {
        return Ok(());
    }
    announce(&args.output, &instance, terminal)
}
