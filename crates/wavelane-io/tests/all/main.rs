//! The tests of the formats, in one program so that they link once.

mod bad_input;
mod other_tools;
mod plan_tables;
mod round_trips;
mod tables;
mod workbooks;

use wavelane::InputError;
use wavelane_io::{Input, Loaded, ReadOptions};

/// Reads files named `1`, `2` and so on, at 100 Gb/s a lightpath if `gbps` is set.
fn read<T: AsRef<[u8]>>(
    files: &[T],
    wavelengths: Option<u32>,
    gbps: bool,
) -> Result<Loaded, InputError> {
    let mut options = ReadOptions::default();
    (options.wavelengths, options.gbps_per_lightpath) = (wavelengths, gbps.then_some(100.0));
    let inputs: Vec<_> = files
        .iter()
        .zip(1..)
        .map(|(bytes, number)| Input::new(&number.to_string(), bytes.as_ref()))
        .collect();
    wavelane_io::load(&inputs, &options)
}

fn file(path: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/{path}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}
