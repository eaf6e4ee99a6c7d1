//! The files that commands read.

use std::path::{Path, PathBuf};
use wavelane::{Instance, Plan};
use wavelane_io::{Input, Loaded, ReadOptions};

use crate::args::{Inputs, Keep};
use crate::failure::Outcome;
use crate::terminal::Terminal;

pub fn open(files: &[PathBuf]) -> Outcome<Vec<Input>> {
    let mut inputs = Vec::new();
    for path in files {
        inputs.push(Input::read(path)?);
    }
    Ok(inputs)
}

/// Reads an instance, and shows its notes and warnings.
pub fn read(files: &[PathBuf], options: &ReadOptions, terminal: &Terminal) -> Outcome<Loaded> {
    let loaded = wavelane_io::load(&open(files)?, options)?;
    terminal.notes(&loaded.notes);
    terminal.warnings(&loaded.instance.warnings());
    Ok(loaded)
}

pub fn read_plan(path: &Path, instance: &Instance, terminal: &Terminal) -> Outcome<Plan> {
    let (plan, notes) = wavelane_io::load_plan(&Input::read(path)?, instance)?;
    terminal.notes_and_warnings(&notes);
    Ok(plan)
}

impl Inputs {
    pub fn load(&self, terminal: &Terminal) -> Outcome<Instance> {
        Ok(read(&self.files, &self.reading.options(), terminal)?.instance)
    }

    /// The instance, with the old plan held in place if there is one to keep.
    pub fn load_keeping(&self, keep: &Keep, terminal: &Terminal) -> Outcome<Instance> {
        let instance = self.load(terminal)?;
        Ok(keep.apply(&instance, terminal)?.unwrap_or(instance))
    }
}

impl Keep {
    /// The instance with the old plan held in place, if there is one to keep.
    pub fn apply(&self, instance: &Instance, terminal: &Terminal) -> Outcome<Option<Instance>> {
        let Some(path) = &self.old_plan else {
            return Ok(None);
        };
        let old = read_plan(path, instance, terminal)?;
        let (kept, notes) = instance
            .keeping(&old)
            .map_err(|error| error.within(&path.to_string_lossy()))?;
        terminal.notes(&notes);
        Ok(Some(kept))
    }
}
