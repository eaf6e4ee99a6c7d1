//! The report: one HTML file that works offline. The page is drawn in the browser from the data
//! embedded here, which `data.js` reads.

mod cuts;

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::{Value, json};
use wavelane::explain::{self, PlannedPath, Step, Summary};
use wavelane::{Entry, Instance, Plan, Progress, Role, WrongPlan, verify};

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
/// They become one script, so each may use the names of the others.
const SCRIPTS: [&str; 14] = [
    include_str!("dom.js"),
    include_str!("data.js"),
    include_str!("channels.js"),
    include_str!("placing.js"),
    include_str!("map.js"),
    include_str!("spectrum.js"),
    include_str!("reasons.js"),
    include_str!("table.js"),
    include_str!("lightpaths.js"),
    include_str!("work.js"),
    include_str!("materials.js"),
    include_str!("cuts.js"),
    include_str!("history.js"),
    include_str!("page.js"),
];

/// The report for a plan. `history` is the run's progress, and may be empty.
///
/// # Errors
/// The plan is wrong.
pub fn report(instance: &Instance, plan: &Plan, history: &[Progress]) -> Result<String, WrongPlan> {
    report_of(
        instance,
        plan,
        &explain::summarize(instance, plan)?,
        history,
    )
}

/// [`report`] for a plan that has been summarized.
#[doc(hidden)]
pub fn report_of(
    instance: &Instance,
    plan: &Plan,
    summary: &Summary,
    history: &[Progress],
) -> Result<String, WrongPlan> {
    let instance = instance.as_read_for(plan);
    // A bound is left a claim by a search that kept no proof, but also by a certificate that is
    // false.
    if !summary.bound_checked || !plan.misstated.is_empty() {
        verify(instance, plan)?;
    }
    let steps = explain::steps(instance, plan)?;
    let mut paths = Vec::new();
    for circuit in explain::circuits(instance, plan)? {
        let copy = if circuit.count > 1 { circuit.copy } else { 0 };
        paths.extend(circuit.paths().map(|own| (own, copy)));
    }
    paths.sort_by_key(|(own, ..)| own.entry);
    let paths: Vec<_> = paths
        .into_iter()
        .map(|(own, copy)| path(&plan.lightpaths[own.entry], &steps[own.entry], own, copy))
        .collect();
    let overview = overview(instance, plan, summary, history);
    let cuts = cuts::data(instance, plan)?;
    let data =
        serde_json::to_string(&(overview, paths, cuts)).expect("the report's data can be written");
    // With no `<` in the data, no name can close its script element. The data goes in last, so
    // nothing in it is replaced.
    Ok(PAGE
        .replace("{{style}}", STYLE)
        .replace("{{script}}", &SCRIPTS.join("\n"))
        .replace("{{data}}", &data.replace('<', "\\u003c")))
}

/// One entry as a list, not an object, since there may be a hundred thousand. `copy` is 0 if its
/// item has only one.
fn path<'a>(
    entry: &'a Entry,
    steps: &[Step],
    planned: PlannedPath<'a>,
    copy: u32,
) -> impl Serialize + use<'a> {
    let role = match entry.role {
        None => 0,
        Some(Role::Backup) => 2,
        Some(_) => 1,
    };
    let hops: Vec<usize> = steps
        .iter()
        .map(|step| 2 * step.link + usize::from(step.backwards))
        .collect();
    (
        &*entry.id,
        role,
        hops,
        &entry.wavelengths,
        &entry.fibers,
        copy,
        planned.change as u8,
        planned.was,
        planned.width,
        equipment(entry),
    )
}

/// Its mode, its regenerators and the quality of its stretches, if it has any of those.
fn equipment(entry: &Entry) -> Option<impl Serialize> {
    let has_any = entry.mode.is_some() || entry.regenerators.is_some();
    has_any.then_some((&entry.mode, &entry.regenerators, &entry.signal))
}

/// All but the entries.
fn overview(instance: &Instance, plan: &Plan, summary: &Summary, history: &[Progress]) -> Value {
    let network = instance.network_spec();
    let mut position = FxHashMap::default();
    let mut nodes = Vec::new();
    for node in &network.nodes {
        position.insert(&node.id, nodes.len());
        nodes.push(json!([node.id, node.lon, node.lat]));
    }
    let mut links = Vec::new();
    for link in &network.links {
        let from = position[&link.from];
        let to = position[&link.to];
        links.push(json!([
            from,
            to,
            link.km,
            link.spectra,
            link.one_way,
            link.id
        ]));
    }
    let point = |at: &Progress| json!([at.elapsed.as_secs_f64(), at.value, at.bound]);
    let history: Vec<Value> = history.iter().map(point).collect();
    let consequences: Vec<String> = summary
        .sets
        .iter()
        .map(|set| explain::consequence(plan, set))
        .collect();
    let wavelengths = explain::spectrum(instance, plan);
    let channels = instance.grid().map(|grid| {
        let names = |wavelength| {
            json!([
                grid.itu_name(wavelength),
                grid.thz(wavelength),
                grid.rounded_nm(wavelength)
            ])
        };
        (1..=wavelengths).map(names).collect::<Vec<_>>()
    });
    json!({
        "name": instance.name(),
        "objective": plan.objective,
        "value": plan.value,
        "bound": plan.bound,
        "wavelengths": wavelengths,
        "channels": channels,
        "naming": instance.naming(),
        "steps": plan.steps,
        "directed": instance.is_directed(),
        "isFlexible": instance.is_flexible(),
        "hasModes": instance.has_modes(),
        "hasSignal": network.modes.iter().any(|mode| mode.signal.is_some()),
        "grid": instance.grid(),
        "version": env!("CARGO_PKG_VERSION"),
        "toDo": summary.changes.to_string(),
        "summary": summary,
        "consequences": consequences,
        "nodes": nodes,
        "links": links,
        "history": history,
    })
}
