//! `wavelane convert`.

use std::path::{Path, PathBuf};
use wavelane::export::{Model, dimacs};
use wavelane::spec::InstanceSpec;
use wavelane::{Fault, Instance};

use super::announce;
use crate::args::{Convert, Format};
use crate::failure::{Failure, Outcome};
use crate::input::{read, read_plan};
use crate::output::{Output, STDOUT};
use crate::terminal::Terminal;

/// Whether a format is a model for another solver.
fn is_model(format: Format) -> bool {
    matches!(format, Format::Lp | Format::Mps | Format::Dimacs)
}

pub fn convert(args: &Convert, terminal: &Terminal) -> Outcome {
    let path = args.output.as_deref().unwrap_or(Path::new(STDOUT));
    let mut in_use = args.inputs.files.clone();
    in_use.extend(args.plan.clone());
    in_use.extend(args.keep.old_plan.clone());
    let is_to_folder =
        path.is_dir() && args.plan.is_none() && matches!(args.to, None | Some(Format::Csv));
    if is_to_folder {
        return convert_to_folder(args, path, &in_use, terminal);
    }
    let output = Output::new(path, args.to, &in_use)?;
    check_usage(args, path, output.format, terminal)?;

    let instance = if let Some(plan) = &args.plan {
        let instance = args.inputs.load_keeping(&args.keep, terminal)?;
        write_plan(&instance, plan, &output, terminal)?;
        instance
    } else if is_model(output.format) {
        let instance = args.inputs.load_keeping(&args.keep, terminal)?;
        write_model(&instance, args, &output)?;
        instance
    } else {
        let (instance, spec) = read_as_written(args, terminal)?;
        output.instance(&spec)?;
        instance
    };
    if output.is_stdout() {
        return Ok(());
    }
    announce(path, &instance, terminal)
}

fn check_usage(
    args: &Convert,
    path: &Path,
    format: Format,
    terminal: &Terminal,
) -> Result<(), Fault> {
    let has_plan = args.plan.is_some();
    if format == Format::Gnpy && !has_plan {
        return Err(Fault::new(
            "--to gnpy",
            "requests are made from a plan",
            "Pass one with --plan.",
        ));
    }
    if is_model(format) && has_plan {
        return Err(Fault::new(
            "--plan",
            "a model is made from the instance alone",
            "Leave --plan out.",
        ));
    }
    if args.keep.old_plan.is_some() && !has_plan && !is_model(format) {
        return Err(Fault::new(
            "--keep",
            "it applies to a plan or a model",
            "Leave it out, or pass --plan.",
        ));
    }
    if terminal.json && path.as_os_str() == STDOUT && !matches!(format, Format::Json | Format::Gnpy)
    {
        return Err(Fault::new(
            "--json",
            "this format is not JSON",
            "Write it to a file with -o.",
        ));
    }
    Ok(())
}

/// The instance and its written form. The inputs need not give a spectrum, and then that form has
/// none either.
fn read_as_written(args: &Convert, terminal: &Terminal) -> Outcome<(Instance, InstanceSpec)> {
    let mut options = args.inputs.reading.options();
    options.spectrum_optional = true;
    let loaded = read(&args.inputs.files, &options, terminal)?;
    let mut spec = loaded.instance.to_spec();
    if !loaded.has_spectrum {
        spec.wavelengths = None;
    }
    Ok((loaded.instance, spec))
}

/// Writes one CSV file for each table.
fn convert_to_folder(
    args: &Convert,
    folder: &Path,
    in_use: &[PathBuf],
    terminal: &Terminal,
) -> Outcome {
    check_usage(args, folder, Format::Csv, terminal)?;
    let (instance, spec) = read_as_written(args, terminal)?;
    for (name, table) in wavelane_io::instance_tables(&spec).split() {
        let path = folder.join(format!("{name}.csv"));
        Output::new(&path, None, in_use)?.tables(table)?;
    }
    announce(folder, &instance, terminal)
}

fn write_model(instance: &Instance, args: &Convert, output: &Output) -> Outcome {
    let text = match output.format {
        Format::Lp => Model::new(instance, args.aim.objective)?.to_lp(),
        Format::Mps => Model::new(instance, args.aim.objective)?.to_mps(),
        _ => dimacs(instance)?,
    };
    output.text(&text)
}

fn write_plan(instance: &Instance, path: &Path, output: &Output, terminal: &Terminal) -> Outcome {
    let plan = read_plan(path, instance, terminal)?;
    wavelane::verify(instance, &plan).map_err(Failure::Wrong)?;
    if output.format != Format::Gnpy {
        return output.plan(instance, &plan, terminal);
    }
    let (requests, notes) = wavelane_io::requests_for_gnpy(instance, &plan)?;
    terminal.notes_and_warnings(&notes);
    output.write(|out| wavelane_io::write_json(out, &requests))
}
