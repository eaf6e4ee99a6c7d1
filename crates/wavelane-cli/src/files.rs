//! The files that commands read and write.

use clap::ValueEnum;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use wavelane::spec::InstanceSpec;
use wavelane::{Fault, Instance, Plan};
use wavelane_io::{Input, Loaded, Tables};

use crate::args::{Format, Inputs, Keep, Reading};
use crate::failure::{Failure, Outcome};
use crate::terminal::{Terminal, print};

pub fn open(files: &[PathBuf]) -> Outcome<Vec<Input>> {
    Ok(files.iter().map(|path| Input::read(path)).collect::<Result<_, _>>()?)
}

pub fn read(files: &[PathBuf], reading: &Reading, spectrum_optional: bool, terminal: &Terminal) -> Outcome<Loaded> {
    let mut options = reading.options();
    options.spectrum_optional = spectrum_optional;
    let loaded = wavelane_io::load(&open(files)?, &options)?;
    terminal.notes(&loaded.notes);
    terminal.warnings(loaded.instance.warnings());
    Ok(loaded)
}

impl Inputs {
    pub fn load(&self, terminal: &Terminal) -> Outcome<Instance> {
        Ok(read(&self.files, &self.reading, false, terminal)?.instance)
    }
}

pub fn read_plan(path: &Path, instance: &Instance, terminal: &Terminal) -> Outcome<Plan> {
    let (plan, notes) = wavelane_io::load_plan(&Input::read(path)?, instance)?;
    terminal.notes_and_warnings(notes);
    Ok(plan)
}

impl Keep {
    /// The instance with the old plan held in place, if there is one to keep.
    pub fn apply(&self, instance: &Instance, terminal: &Terminal) -> Outcome<Option<Instance>> {
        let Some(path) = &self.keep else { return Ok(None) };
        let (kept, notes) = instance
            .keeping(&read_plan(path, instance, terminal)?)
            .map_err(|error| error.within(&path.to_string_lossy()))?;
        terminal.notes(notes);
        Ok(Some(kept))
    }
}

/// Where a result goes, and in which format.
pub struct Output<'a> {
    /// `None` for standard output.
    path: Option<&'a Path>,
    pub format: Format,
}

fn same_file(one: &Path, other: &Path) -> bool {
    // A file that does not exist yet is known by its folder.
    let real = |path: &Path| {
        let path = std::path::absolute(path).ok()?;
        path.canonicalize().ok().or_else(|| Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?)))
    };
    real(one).is_some_and(|one| Some(one) == real(other))
}

impl<'a> Output<'a> {
    /// Checks, before any long run, that `path` can be written and is none of the `others` in use.
    pub fn new(path: &'a Path, format: Option<Format>, others: &[PathBuf]) -> Outcome<Self> {
        if path.as_os_str() == "-" {
            return Ok(Self { path: None, format: format.unwrap_or(Format::Json) });
        }
        let fault = |cause: &str, remedy: &str| Fault::new(path.to_string_lossy(), cause, remedy);
        let by_extension = path
            .extension()
            .map_or(Some(Format::Json), |extension| Format::from_str(&extension.to_string_lossy(), true).ok());
        let format = format
            .or(by_extension)
            .ok_or_else(|| fault("its extension names no format that is written", "End it in .json, .csv or .xlsx."))?;
        if others.iter().any(|other| same_file(path, other)) {
            return Err(fault(
                "this run also reads or writes it as something else, which would be lost",
                "Choose another name.",
            )
            .into());
        }
        wavelane_io::check_writable(path)?;
        Ok(Self { path: Some(path), format })
    }

    /// As [`Output::new`], for an instance or a plan.
    pub fn data(path: Option<&'a PathBuf>, others: &[PathBuf]) -> Outcome<Option<Self>> {
        match path.map(|path| Self::new(path, None, others)).transpose()? {
            Some(Self { path: Some(path), format: Format::Lp | Format::Mps | Format::Dimacs | Format::Gnpy }) => {
                Err(Fault::new(
                    path.to_string_lossy(),
                    "only convert writes this format",
                    "End it in .json, .csv or .xlsx.",
                )
                .into())
            }
            output => Ok(output),
        }
    }

    pub fn is_stdout(&self) -> bool {
        self.path.is_none()
    }

    pub fn write(&self, content: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> io::Result<()>) -> Outcome {
        match self.path {
            Some(path) => Ok(wavelane_io::write_whole(path, content)?),
            None => print(content),
        }
    }

    pub fn tables(&self, tables: Tables) -> Outcome {
        self.write(|out| match self.format {
            Format::Xlsx => tables.write_workbook(out),
            format => tables.write_delimited(out, if format == Format::Tsv { b'\t' } else { b',' }),
        })
    }

    pub fn instance(&self, spec: &InstanceSpec) -> Outcome {
        match self.format {
            Format::Json => self.write(|out| wavelane_io::write_json(out, spec)),
            _ => self.tables(wavelane_io::instance_tables(spec)),
        }
    }

    pub fn plan(&self, instance: &Instance, plan: &Plan, terminal: &Terminal) -> Outcome {
        if self.format == Format::Json {
            return self.write(|out| wavelane_io::write_json(out, plan));
        }
        terminal.notes(
            instance.grid().is_none().then_some("the instance has no grid, so THz and nm are left empty; pass --grid"),
        );
        self.tables(wavelane_io::plan_tables(instance, plan, self.format != Format::Xlsx).map_err(Failure::Wrong)?)
    }
}
