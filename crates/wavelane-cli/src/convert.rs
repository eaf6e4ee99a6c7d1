//! `wavelane convert` and `wavelane report`.

use serde_json::json;
use std::io::Write;
use std::path::Path;
use wavelane::export::{Model, dimacs};
use wavelane::text::counted;
use wavelane::{Fault, Instance};

use crate::args::{Convert, Format, Report};
use crate::check::{instance_of, verified};
use crate::failure::{Failure, Outcome};
use crate::files::{Output, read, read_plan};
use crate::terminal::Terminal;

pub fn convert(args: &Convert, terminal: &Terminal) -> Outcome {
    let path = args.output.as_deref().unwrap_or(Path::new("-"));
    let into_folder = path.is_dir() && args.plan.is_none() && matches!(args.to, None | Some(Format::Csv));
    let in_use: Vec<_> = args.inputs.files.iter().chain(&args.plan).chain(&args.keep.keep).cloned().collect();
    let output = (!into_folder).then(|| Output::new(path, args.to, &in_use)).transpose()?;
    let format = output.as_ref().map_or(Format::Csv, |output| output.format);
    let is_model = matches!(format, Format::Lp | Format::Mps | Format::Dimacs);
    let misuse = match (&args.plan, format) {
        (None, Format::Gnpy) => Some(("--to gnpy", "requests are made from a plan", "Pass one with --plan.")),
        (Some(_), _) if is_model => Some(("--plan", "a model is made from the instance alone", "Leave --plan out.")),
        (None, _) if args.keep.keep.is_some() && !is_model => {
            Some(("--keep", "it applies to a plan or a model", "Leave it out, or pass --plan."))
        }
        _ if terminal.json && path.as_os_str() == "-" && !matches!(format, Format::Json | Format::Gnpy) => {
            Some(("--json", "this format is not JSON", "Write it to a file with -o."))
        }
        _ => None,
    };
    misuse.map_or(Ok(()), |(place, cause, remedy)| Err(Fault::new(place, cause, remedy)))?;

    let loaded = read(&args.inputs.files, &args.inputs.reading, !is_model && args.plan.is_none(), terminal)?;
    let instance = args.keep.apply(&loaded.instance, terminal)?.unwrap_or(loaded.instance);
    let spec = || {
        let mut spec = instance.to_spec();
        spec.wavelengths = spec.wavelengths.filter(|_| loaded.has_spectrum);
        spec
    };
    match (&output, &args.plan) {
        (None, _) => {
            let spec = spec();
            for (name, table) in wavelane_io::instance_tables(&spec).split() {
                Output::new(&path.join(format!("{name}.csv")), None, &in_use)?.tables(table)?;
            }
        }
        (Some(output), Some(plan)) => convert_plan(&instance, plan, output, terminal)?,
        (Some(output), None) if is_model => {
            let model = || Model::new(&instance, args.aim.objective);
            let text = if format == Format::Dimacs {
                dimacs(&instance)?
            } else if format == Format::Lp {
                model()?.to_lp()
            } else {
                model()?.to_mps()
            };
            output.write(|out| out.write_all(text.as_bytes()))?;
        }
        (Some(output), None) => output.instance(&spec())?,
    }
    if output.is_some_and(|output| output.is_stdout()) { Ok(()) } else { announce(path, &instance, terminal) }
}

fn convert_plan(instance: &Instance, path: &Path, output: &Output, terminal: &Terminal) -> Outcome {
    let plan = read_plan(path, instance, terminal)?;
    wavelane::verify(instance, &plan).map_err(Failure::Wrong)?;
    if output.format != Format::Gnpy {
        return output.plan(instance, &plan, terminal);
    }
    let (requests, notes) = wavelane_io::requests_for_gnpy(instance, &plan)?;
    terminal.notes_and_warnings(notes);
    output.write(|out| wavelane_io::write_json(out, &requests))
}

/// Says what was written.
pub fn announce(path: &Path, instance: &Instance, terminal: &Terminal) -> Outcome {
    let (file, nodes, links, lightpaths) =
        (path.to_string_lossy(), instance.node_count(), instance.link_count(), instance.lightpath_count());
    let line = format!(
        "Wrote {file}: {}, {}, {}",
        counted(nodes, "node"),
        counted(links, "link"),
        counted(lightpaths, "lightpath")
    );
    terminal.show(&json!({"output": file, "nodes": nodes, "links": links, "lightpaths": lightpaths}), || vec![line])
}

pub fn report(args: &Report, terminal: &Terminal) -> Outcome {
    let in_use: Vec<_> =
        args.of.inputs.files.iter().chain([&args.of.plan]).chain(&args.of.keep.keep).cloned().collect();
    let output = Output::new(&args.output, Some(Format::Json), &in_use)?;
    let instance = instance_of(&args.of, terminal)?;
    let plan = read_plan(&args.of.plan, &instance, terminal)?;
    verified(&args.of, &instance, &plan)?;
    let page = wavelane_io::report(&instance, &plan, &[]).map_err(Failure::Wrong)?;
    output.write(|out| out.write_all(page.as_bytes()))?;
    if output.is_stdout() { Ok(()) } else { announce(&args.output, &instance, terminal) }
}
