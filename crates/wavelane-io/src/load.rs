//! Merging inputs of any kind into one instance, and reading a plan for it.

use wavelane::spec::{DemandSpec, InstanceSpec};
use wavelane::text::{counted, listed, nearest, quoted};
use wavelane::{Fault, InputError, Instance};

use crate::draft::{Draft, NO_ROW};
use crate::flexible::is_of_slots;
use crate::options::{Use, is_header, is_table};
use crate::recognise::{Content, recognise};
use crate::table::{self, Sheet, names_edges, naming_of_grid};
use crate::{
    Input, Inspection, ReadOptions, direction, diversity, gnpy, graph, inspection, json, spectrum,
    superseded,
};

/// An instance, and what was assumed or dropped on the way to it. What was in doubt is in
/// [`Instance::warnings`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The validated instance.
    pub instance: Instance,
    /// One sentence each, for the user to read.
    pub notes: Vec<String>,
    /// False if the spectrum was optional and is missing; the instance's is then a stand-in.
    pub has_spectrum: bool,
    /// The short form, such as "9 sites, 11 links; 5 live circuits, 5 to plan".
    pub outline: String,
}

/// What must wait until all inputs are open, because it is read in the light of the others.
#[derive(Default)]
struct Waiting {
    /// The sheets of each file.
    tables: Vec<Vec<Sheet>>,
    /// The names of all files and sheets, which `--table` may use.
    names: Vec<String>,
    gnpy: gnpy::Files,
    traffic: Vec<GraphTraffic>,
    edge_lists: Vec<EdgeList>,
}

/// The demands that came with a graph.
struct GraphTraffic {
    file: String,
    demands: Vec<DemandSpec>,
}

/// A file that was read as an edge list, and the number of links that it gave.
struct EdgeList {
    file: String,
    links: usize,
}

/// Reads and merges inputs of any kind into one instance.
///
/// # Errors
/// The faults of all inputs, each with its file, place, cause and remedy.
pub fn load(inputs: &[Input], options: &ReadOptions) -> Result<Loaded, InputError> {
    let (draft, loaded) = read_on_fitting_grid(inputs, options);
    let mut loaded = loaded?;
    if draft.is_read_otherwise_now {
        let mut former = Draft::new(options);
        former.reads_as_first_release = true;
        if let Ok(former) = read(inputs, &mut former) {
            loaded.instance.set_former_reading(former.instance);
        }
    }
    if options.strict {
        refuse_warnings(&loaded.instance.warnings())?;
    }
    Ok(loaded)
}

/// Says what the inputs are read as, and what is passed over. They need not give a spectrum.
pub fn inspect(inputs: &[Input], options: &ReadOptions) -> Inspection {
    let mut lenient = options.clone();
    lenient.spectrum_optional = true;
    let (draft, result) = read_on_fitting_grid(inputs, &lenient);
    let mut inspection = Inspection {
        tables: draft.readings,
        ..Inspection::default()
    };
    match result {
        Ok(loaded) => {
            inspection.outline = Some(loaded.outline);
            inspection.notes = loaded.notes;
            inspection.warnings = loaded.instance.warnings();
            if options.strict {
                inspection.error = refuse_warnings(&inspection.warnings).err();
            }
        }
        Err(error) => {
            inspection.notes = draft.notes;
            inspection.warnings = draft.warnings;
            inspection.error = Some(error);
        }
    }
    inspection
}

fn refuse_warnings(warnings: &[String]) -> Result<(), InputError> {
    let mut error = InputError::default();
    for warning in warnings {
        error.push(Fault::new(
            "",
            warning,
            "With --strict, this warning is an error.",
        ));
    }
    error.into_result()
}

/// `--grid 191.3-196.1/12.5` names two centres, but people also mean the edges of the spectrum by
/// it. The live channels show which.
fn read_on_fitting_grid(
    inputs: &[Input],
    options: &ReadOptions,
) -> (Draft, Result<Loaded, InputError>) {
    let mut draft = Draft::new(options);
    let loaded = read(inputs, &mut draft);
    let is_half_off = draft.blocks.off_the_grid > draft.blocks.on_the_grid
        && draft.spectrum().grid.as_ref().is_some_and(is_of_slots);
    let told = options
        .grid
        .as_deref()
        .filter(|told| is_half_off && !names_edges(told));
    let Some((ends, step)) = told.and_then(|told| told.split_once('/')) else {
        return (draft, loaded);
    };
    let mut draft = Draft::new(options);
    draft.options.grid = Some(format!("{ends}/flex{step}"));
    draft.notes.push(format!(
        "--grid is read as {ends}/flex{step}, with its ends as edges, since the live channels fit that"
    ));
    let loaded = read(inputs, &mut draft);
    (draft, loaded)
}

fn read(inputs: &[Input], draft: &mut Draft) -> Result<Loaded, InputError> {
    draft.told_spectrum = draft.options.check()?;
    let mut waiting = Waiting::default();
    for input in inputs {
        draft.enter(&input.name);
        if let Err(fault) = open(input, &mut waiting, draft) {
            draft.errors.push(fault.within(&input.name));
        }
    }
    // What the other files say cannot be judged without the one that failed.
    std::mem::take(&mut draft.errors).into_result()?;
    let mut tables = table::Reader::new(waiting.tables, draft);
    check_names_in_options(&waiting.names, draft);
    std::mem::take(&mut draft.errors).into_result()?;

    tables.read_settings(draft);
    waiting.gnpy.add_network(draft);
    tables.read_network(draft);
    direction::settle(draft);
    doubt_edge_lists(&waiting.edge_lists, draft);
    waiting.gnpy.add_traffic(draft);
    tables.read_traffic(draft);
    for GraphTraffic { file, demands } in waiting.traffic {
        draft.enter(&file);
        draft.demands_by_pair(demands.into_iter().map(|demand| (NO_ROW, demand)).collect());
    }
    let former_ids = draft.former.ids(&draft.spec);
    superseded::remove(draft);
    diversity::settle(draft);
    let has_spectrum = spectrum::settle(draft);
    draft.settle_risk_doubts();
    note_idle_nodes(draft);

    let outline = inspection::outline(&draft.spec, &draft.left_out);
    let mut instance = draft.validate()?;
    instance.set_former_ids(former_ids);
    instance.set_naming(
        draft
            .naming
            .or_else(|| naming_of_grid(draft.options.grid.as_ref()?))
            .unwrap_or_default(),
    );
    instance.set_warnings(std::mem::take(&mut draft.warnings));
    let outline = format!("{}, {outline}", counted(instance.node_count(), "site"));
    Ok(Loaded {
        instance,
        notes: std::mem::take(&mut draft.notes),
        has_spectrum,
        outline,
    })
}

/// Adds what one input says by itself to the draft, and the rest to `waiting`.
fn open(input: &Input, waiting: &mut Waiting, draft: &mut Draft) -> Result<(), Fault> {
    waiting.names.push(input.name.clone());
    if draft.options.use_of(&input.name) == Some(Use::Skip) {
        draft.pass_over("--table says to skip it");
        return Ok(());
    }
    let demands = match recognise(input, &draft.options, &mut draft.notes)? {
        Content::Json(text) => open_json(&input.name, &text, &mut waiting.gnpy, draft)?,
        Content::Xml(text) => graph::read_xml(&text, draft)?,
        Content::Sndlib(text) => graph::read_sndlib(&text, draft)?,
        Content::Gml(text) => {
            graph::read_gml(&text, draft)?;
            Vec::new()
        }
        Content::EdgeList(text) => {
            let before = draft.spec.links.len();
            graph::read_edge_list(&text, draft)?;
            let links = draft.spec.links.len() - before;
            waiting.edge_lists.push(EdgeList {
                file: input.name.clone(),
                links,
            });
            Vec::new()
        }
        Content::Tables { sheets, hidden } => {
            open_tables(&input.name, sheets, &hidden, waiting, draft)?;
            Vec::new()
        }
    };
    if !demands.is_empty() {
        waiting.traffic.push(GraphTraffic {
            file: input.name.clone(),
            demands,
        });
    }
    Ok(())
}

fn open_tables(
    file: &str,
    sheets: Vec<Sheet>,
    hidden: &[String],
    waiting: &mut Waiting,
    draft: &mut Draft,
) -> Result<(), Fault> {
    if sheets.is_empty() {
        return Err(Fault::new(
            "",
            "it holds no table",
            "Check that the right file was given.",
        ));
    }
    for place in hidden {
        draft.enter(place);
        draft.pass_over("it is hidden");
    }
    let mut wanted = Vec::new();
    for sheet in sheets {
        waiting.names.push(sheet.name.clone());
        if draft.options.use_of(&sheet.name) == Some(Use::Skip) {
            draft.enter(&sheet.place);
            draft.pass_over("--table says to skip it");
        } else {
            wanted.push(sheet);
        }
    }
    let is_told = wanted
        .iter()
        .any(|sheet| draft.options.use_of(&sheet.name).is_some());
    if gnpy::is_workbook(&wanted) && !is_told {
        draft.enter(file);
        return waiting.gnpy.read_workbook(file, &wanted, draft);
    }
    waiting.tables.push(wanted);
    Ok(())
}

/// Reads an instance of ours or another tool's file, and returns the demands of a graph.
fn open_json(
    file: &str,
    text: &str,
    gnpy: &mut gnpy::Files,
    draft: &mut Draft,
) -> Result<Vec<DemandSpec>, Fault> {
    if text.trim_start().starts_with('{')
        && let Ok(spec) = serde_json::from_str::<InstanceSpec>(text)
    {
        json::check_format(spec.format.map(u64::from))?;
        draft.add_reading("an instance");
        draft.merge(spec);
        return Ok(Vec::new());
    }
    let value = json::parse_value(text)?;
    if !value.is_object() {
        let remedy = "Write an object with wavelengths, links and lightpaths.";
        Err(Fault::new("", "it is a JSON list, not an object", remedy))
    } else if gnpy::is_json(&value) {
        gnpy.read_json(file, &value, draft)?;
        Ok(Vec::new())
    } else if graph::is_node_link(&value) {
        graph::read_node_link(&value, draft)
    } else if value.get("status").is_some() && value.get("links").is_none() {
        Err(Fault::new(
            "",
            "it is a plan, not an instance",
            "Pass a plan with --plan or --keep.",
        ))
    } else {
        Err(json::diagnose::<InstanceSpec>(text, &value))
    }
}

/// An option for a column or table that is not there would be ignored, so it is a fault.
fn check_names_in_options(tables: &[String], draft: &mut Draft) {
    let remedy =
        |typed: &str, known: &[String]| match nearest(typed, known.iter().map(String::as_str)) {
            Some(near) => format!("Did you mean {}?", quoted(near)),
            None => "See the names with wavelane inspect.".into(),
        };
    for (typed, _) in &draft.options.columns {
        if !draft.headers.iter().any(|header| is_header(typed, header)) {
            let cause = format!("no input has a column {}", quoted(typed));
            draft
                .errors
                .push(Fault::new("--column", cause, remedy(typed, &draft.headers)));
        }
    }
    for (typed, _) in &draft.options.tables {
        if !tables.iter().any(|name| is_table(typed, name)) {
            let cause = format!("no input is or has a table {}", quoted(typed));
            draft
                .errors
                .push(Fault::new("--table", cause, remedy(typed, tables)));
        }
    }
}

/// A list of demands without a header looks just like an edge list.
fn doubt_edge_lists(lists: &[EdgeList], draft: &mut Draft) {
    for list in lists {
        if list.links < draft.spec.links.len() {
            draft.enter(&list.file);
            draft.warn(
                "it has no header, and is read as more links. Add a header row: from, to and km, \
                 or from, to and count",
            );
        }
    }
}

fn note_idle_nodes(draft: &mut Draft) {
    if draft.spec.nodes.is_empty() {
        return;
    }
    let ends: rustc_hash::FxHashSet<&String> = draft
        .spec
        .links
        .iter()
        .flat_map(|link| [&link.from, &link.to])
        .collect();
    let idle: Vec<String> = draft
        .spec
        .nodes
        .iter()
        .filter(|node| !ends.contains(&node.id))
        .map(|node| quoted(&node.id))
        .collect();
    if !idle.is_empty() {
        draft.notes.push(format!(
            "no link ends at {}: {}",
            counted(idle.len(), "node"),
            listed(idle, 5)
        ));
    }
}
