//! Recognising each input by its content, and merging them into one instance.

use serde_json::Value;
use wavelane::spec::InstanceSpec;
use wavelane::text::{counted, listed, quoted};
use wavelane::{Fault, InputError, Instance, Plan};

use crate::draft::Draft;
use crate::table::{self, Sheet};
use crate::{Input, encoding, gnpy, graph, json};

/// What the files may leave open. Start from `ReadOptions::default()`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// Supplies or overrides the size of the spectrum.
    pub wavelengths: Option<u32>,
    /// Turns traffic into lightpaths, rounding up.
    pub gbps_per_lightpath: Option<f64>,
    /// Accepts files that give no spectrum, for a conversion that leaves it open.
    pub spectrum_optional: bool,
}

/// An instance, and what was assumed or dropped on the way to it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The validated instance.
    pub instance: Instance,
    /// One sentence each, for the user to read.
    pub notes: Vec<String>,
    /// False if the spectrum was optional and is missing; the instance's is then a stand-in.
    pub has_spectrum: bool,
}

enum Content<'a> {
    Json(std::borrow::Cow<'a, str>),
    Xml(std::borrow::Cow<'a, str>),
    Gml(std::borrow::Cow<'a, str>),
    Sndlib(std::borrow::Cow<'a, str>),
    Sheets(Vec<Sheet>),
}

fn recognise<'a>(input: &'a Input, notes: &mut Vec<String>) -> Result<Content<'a>, Fault> {
    if table::is_workbook(&input.bytes) {
        return table::read_workbook(&input.name, &input.bytes, notes).map(Content::Sheets);
    }
    let (text, guessed) = encoding::decode(&input.bytes)?;
    notes.extend(guessed.map(|encoding| format!("{}: it is not UTF-8, and is read as {encoding}", input.name)));
    let start = text.trim_start();
    let after_bracket = start.strip_prefix('[').map(|rest| rest.trim_start());
    Ok(if start.is_empty() {
        return Err(Fault::new("", "it is empty", "Check that the right file was given."));
    } else if start.starts_with('{') || after_bracket.is_some_and(|rest| !rest.starts_with(char::is_alphabetic)) {
        json::check_nesting(&text)?;
        Content::Json(text)
    } else if start.starts_with('<') {
        Content::Xml(text)
    } else if graph::is_sndlib(start) {
        Content::Sndlib(text)
    } else if graph::is_gml(start) {
        Content::Gml(text)
    } else {
        Content::Sheets(table::read_delimited(&input.name, &text)?)
    })
}

/// Reads and merges inputs of any kind into one instance.
///
/// # Errors
/// The faults of all inputs, each with its file, place, cause and remedy.
pub fn load(inputs: &[Input], options: &ReadOptions) -> Result<Loaded, InputError> {
    if options.gbps_per_lightpath.is_some_and(|gbps| !gbps.is_finite() || gbps <= 0.0) {
        return Err(Fault::new("--gbps-per-lightpath", "it is not a positive number", "Give one such as 100.").into());
    }
    let mut draft = Draft::new(options);
    let (mut sheets, mut gnpy, mut traffic) = (Vec::new(), gnpy::Files::default(), Vec::new());
    for input in inputs {
        draft.enter(&input.name);
        let read = recognise(input, &mut draft.notes).and_then(|content| match content {
            Content::Json(text) => {
                match serde_json::from_str::<InstanceSpec>(&text).ok().filter(|_| text.trim_start().starts_with('{')) {
                    Some(spec) => json::check_format(spec.format.map(u64::from)).map(|()| draft.merge(spec)),
                    None => foreign_json(&input.name, &text, &mut draft, &mut gnpy)
                        .map(|demands| traffic.push((&input.name, demands))),
                }
            }
            Content::Xml(text) => {
                graph::read_xml(&text, &mut draft).map(|demands| traffic.push((&input.name, demands)))
            }
            Content::Sndlib(text) => {
                graph::read_sndlib(&text, &mut draft).map(|demands| traffic.push((&input.name, demands)))
            }
            Content::Gml(text) => graph::read_gml(&text, &mut draft),
            Content::Sheets(found) if gnpy::is_workbook(&found) => gnpy.read_workbook(&input.name, &found, &mut draft),
            Content::Sheets(found) => table::recognise(found, &mut draft).map(|found| sheets.extend(found)),
        });
        if let Err(fault) = read {
            draft.errors.push(fault.within(&input.name));
        }
    }
    // What the other files say cannot be judged without the one that failed.
    std::mem::take(&mut draft.errors).into_result()?;
    table::read_network(&sheets, &mut draft);
    gnpy.add_traffic(&mut draft);
    table::read_traffic(sheets, &mut draft);
    for (name, demands) in traffic.into_iter().filter(|traffic| !traffic.1.is_empty()) {
        draft.enter(name);
        draft.demands_by_pair(demands.into_iter().map(|demand| (0, demand)).collect());
    }

    draft.spec.wavelengths = options.wavelengths.or(draft.spec.wavelengths);
    let has_spectrum = draft.spec.wavelengths.is_some();
    let names_channels = draft.spec.links.iter().any(|link| link.spectra.is_some())
        || draft.spec.lightpaths.iter().any(|path| path.fixed.is_some());
    if !has_spectrum && options.spectrum_optional && !names_channels {
        draft.spec.wavelengths = Some(1);
        draft.notes.push("the inputs give no spectrum; pass --wavelengths N now, or when you solve".into());
    }
    note_idle_nodes(&mut draft);
    draft.finish().map(|(instance, notes)| Loaded { instance, notes, has_spectrum })
}

fn note_idle_nodes(draft: &mut Draft) {
    let ends: rustc_hash::FxHashSet<&String> = draft
        .spec
        .links
        .iter()
        .filter(|_| !draft.spec.nodes.is_empty())
        .flat_map(|link| [&link.from, &link.to])
        .collect();
    let idle: Vec<String> =
        draft.spec.nodes.iter().filter(|node| !ends.contains(&node.id)).map(|node| quoted(&node.id)).collect();
    draft.notes.extend(
        (!idle.is_empty()).then(|| format!("no link ends at {}: {}", counted(idle.len(), "node"), listed(idle, 5))),
    );
}

/// JSON that is not a valid instance of ours: another tool's, or ours with a fault.
fn foreign_json(
    name: &str,
    text: &str,
    draft: &mut Draft,
    gnpy: &mut gnpy::Files,
) -> Result<Vec<wavelane::spec::DemandSpec>, Fault> {
    let value = json::parse_value(text)?;
    if !value.is_object() {
        Err(Fault::new(
            "",
            "it is a JSON list, not an object",
            "Write an object with wavelengths, links and lightpaths.",
        ))
    } else if gnpy::is_json(&value) {
        gnpy.read_json(name, &value, draft).map(|()| Vec::new())
    } else if graph::is_node_link(&value) {
        graph::read_node_link(&value, draft)
    } else if value.get("status").is_some() && value.get("links").is_none() {
        Err(Fault::new("", "it is a plan, not an instance", "Pass a plan with --plan or --keep."))
    } else {
        Err(json::diagnose::<InstanceSpec>(text, &value))
    }
}

/// Reads a plan for `instance` from JSON, CSV or a workbook, with notes on what was assumed. It is not verified.
///
/// # Errors
/// The input is not a readable plan.
pub fn load_plan(input: &Input, instance: &Instance) -> Result<(Plan, Vec<String>), InputError> {
    let mut notes = Vec::new();
    let not_a_plan =
        || Fault::new("", "it is not a plan", "Give a file that wavelane solve wrote, or a table like it.");
    let plan = match recognise(input, &mut notes).map_err(|fault| fault.within(&input.name))? {
        Content::Sheets(sheets) => {
            return table::read_plan(&input.name, sheets, instance, &mut notes).map(|plan| (plan, notes));
        }
        Content::Json(text) => match serde_json::from_str::<Plan>(&text) {
            Ok(plan) => json::check_format(Some(plan.format.into())).map(|()| plan),
            Err(_) => {
                json::parse_value(&text).and_then(|value: Value| match value.get("links").or(value.get("reason")) {
                    Some(_) => Err(not_a_plan()),
                    None => Err(json::diagnose::<Plan>(&text, &value)),
                })
            }
        },
        _ => Err(not_a_plan()),
    };
    Ok((plan.map_err(|fault| fault.within(&input.name))?, notes))
}
