//! Inputs, and the options for reading them, as Python passes them.

use pyo3::prelude::*;
use std::path::PathBuf;
use wavelane::{Fault, InputError};
use wavelane_io::{Input, ReadOptions};

use crate::errors::bad_input;

/// A name and the bytes under it, or a path.
#[derive(FromPyObject)]
pub enum Source {
    Memory(String, Vec<u8>),
    File(PathBuf),
}

impl Source {
    pub fn read(self) -> Result<Input, InputError> {
        match self {
            Self::Memory(name, bytes) => Ok(Input::new(&name, bytes)),
            Self::File(path) => Input::read(&path),
        }
    }
}

pub fn read_all(sources: Vec<Source>) -> Result<Vec<Input>, InputError> {
    sources.into_iter().map(Source::read).collect()
}

/// A dict with these keys.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Reading {
    wavelengths: Option<u32>,
    gbps_per_lightpath: Option<f64>,
    grid: Option<String>,
    channels: Option<String>,
    columns: Vec<(String, String)>,
    tables: Vec<(String, String)>,
    words: Vec<(String, String)>,
    live_responses: bool,
    margin_db: Option<f64>,
    for_gnpy_helper: bool,
    strict: bool,
}

impl Reading {
    pub fn options(self) -> PyResult<ReadOptions> {
        let numbering = self.channels.map(|name| name.parse()).transpose();
        let mut options = ReadOptions::default();
        options.wavelengths = self.wavelengths;
        options.gbps_per_lightpath = self.gbps_per_lightpath;
        options.grid = self.grid;
        options.channels = numbering.map_err(|fault: Fault| bad_input(fault.into()))?;
        options.columns = self.columns;
        options.tables = self.tables;
        options.words = self.words;
        options.live_responses = self.live_responses;
        options.margin_db = self.margin_db;
        options.for_gnpy_helper = self.for_gnpy_helper;
        options.strict = self.strict;
        Ok(options)
    }
}
