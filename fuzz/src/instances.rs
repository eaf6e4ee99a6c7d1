//! Reading an instance: nothing may panic, and what is accepted must come back unchanged from our
//! own formats.

use libfuzzer_sys::Corpus;
use std::sync::LazyLock;
use wavelane::Instance;
use wavelane::spec::InstanceSpec;
use wavelane_io::{Input, Numbering, ReadOptions};

/// The instance of the plans that we keep as fixtures.
pub static FIXTURE: LazyLock<Instance> = LazyLock::new(|| {
    of_json(include_bytes!(
        "../../crates/wavelane-io/tests/fixtures/instance-1.json"
    ))
    .unwrap()
});

pub fn of_json(written: &[u8]) -> Option<Instance> {
    let loaded = wavelane_io::load(&[Input::new("instance", written)], &ReadOptions::default());
    loaded.ok().map(|loaded| loaded.instance)
}

/// A file of no other format is read as a table, where there is most to cover. This keeps a target
/// to its own reader.
pub fn keep_if_all_start_with(parts: &[&[u8]], starts: &[&str]) -> Corpus {
    let is_own = |part: &&[u8]| {
        part.starts_with(b"--")
            || starts
                .iter()
                .any(|start| part.starts_with(start.as_bytes()))
    };
    if parts.iter().all(is_own) {
        Corpus::Keep
    } else {
        Corpus::Reject
    }
}

/// Reads the parts as files. A part such as `--grid C21-C60` is an option instead.
pub fn read(parts: &[&[u8]]) {
    let (inputs, options) = arguments(parts);
    let Ok(loaded) = wavelane_io::load(&inputs, &options) else {
        return;
    };
    let spec = loaded.instance.to_spec();

    let mut as_json = Vec::new();
    wavelane_io::write_json(&mut as_json, &spec).unwrap();
    assert_eq!(read_again(as_json), spec, "JSON changed the instance");

    let mut as_tables = Vec::new();
    wavelane_io::instance_tables(&spec)
        .write_delimited(&mut as_tables, b',')
        .unwrap();
    assert_eq!(read_again(as_tables), spec, "tables changed the instance");
}

fn read_again(written: Vec<u8>) -> InstanceSpec {
    let loaded = wavelane_io::load(&[Input::new("written", written)], &ReadOptions::default());
    loaded
        .expect("what we wrote can be read")
        .instance
        .to_spec()
}

pub fn arguments(parts: &[&[u8]]) -> (Vec<Input>, ReadOptions) {
    let (mut inputs, mut options) = (Vec::new(), ReadOptions::default());
    options.spectrum_optional = true;
    for &part in parts {
        match part.strip_prefix(b"--") {
            Some(option) => set_option(&mut options, &String::from_utf8_lossy(option)),
            None => inputs.push(Input::new(&format!("file{}", inputs.len() + 1), part)),
        }
    }
    (inputs, options)
}

fn set_option(options: &mut ReadOptions, option: &str) {
    let (name, value) = option.trim().split_once(' ').unwrap_or((option.trim(), ""));
    let assignment = value
        .split_once('=')
        .map(|(left, right)| (left.to_string(), right.to_string()));
    match name {
        "wavelengths" => options.wavelengths = value.parse().ok(),
        "gbps-per-lightpath" => options.gbps_per_lightpath = value.parse().ok(),
        "grid" => options.grid = Some(value.into()),
        "channels" => {
            options.channels = Some(if value == "itu" {
                Numbering::Itu
            } else {
                Numbering::Index
            })
        }
        "column" => options.columns.extend(assignment),
        "table" => options.tables.extend(assignment),
        "word" => options.words.extend(assignment),
        "live-responses" => options.live_responses = true,
        "strict" => options.strict = true,
        _ => {}
    }
}
