//! The report: one HTML file that works offline. The page is drawn in the browser from the data embedded here.

use serde::Serialize;
use serde_json::json;
use wavelane::explain::{steps, summarize};
use wavelane::{Instance, Objective, Plan, Progress, Role, WrongPlan, verify};

const PAGE: &str = include_str!("page.html");
const STYLE: &str = include_str!("page.css");
const SCRIPTS: [&str; 6] = [
    include_str!("base.js"),
    include_str!("map.js"),
    include_str!("spectrum.js"),
    include_str!("proof.js"),
    include_str!("table.js"),
    include_str!("page.js"),
];

/// One entry: its id, role (0 none, 1 working, 2 backup), hops (twice the link, plus one if backwards), wavelengths
/// and fibers. A list, not an object, since there may be a hundred thousand.
#[derive(Serialize)]
struct Path<'a>(&'a str, u8, Vec<usize>, &'a Option<Vec<u32>>, &'a Option<Vec<u32>>);

/// The report for a plan. `history` is the run's progress, and may be empty.
///
/// # Errors
/// The plan is wrong.
pub fn report(instance: &Instance, plan: &Plan, history: &[Progress]) -> Result<String, WrongPlan> {
    let instance = instance.as_read_for(plan);
    let (summary, network) = (summarize(instance, plan)?, instance.network_spec());
    // A bound is left a claim by a search that kept no proof, but also by a certificate that is false.
    if !summary.bound_checked || !plan.misstated.is_empty() {
        verify(instance, plan)?;
    }
    let index: rustc_hash::FxHashMap<&str, usize> =
        network.nodes.iter().map(|node| node.id.as_str()).zip(0..).collect();
    let paths = plan.lightpaths.iter().zip(steps(instance, plan)?).map(|(entry, steps)| {
        let hops = steps.iter().map(|step| 2 * step.link + usize::from(step.backwards)).collect();
        Path(
            &entry.id,
            entry.role.map_or(0, |role| 1 + u8::from(role == Role::Backup)),
            hops,
            &entry.wavelengths,
            &entry.fibers,
        )
    });
    let spectrum = if plan.objective == Objective::Wavelengths {
        instance.wavelengths().max(plan.value as u32)
    } else {
        instance.wavelengths()
    };
    let overview = json!({
        "name": instance.name(), "objective": plan.objective, "value": plan.value, "bound": plan.bound,
        "wavelengths": spectrum, "directed": instance.is_directed(), "grid": instance.grid(),
        "version": env!("CARGO_PKG_VERSION"), "summary": summary,
        "nodes": network.nodes.iter().map(|node| json!([node.id, node.lon, node.lat])).collect::<Vec<_>>(),
        "links": network.links.iter().map(|link| json!([index[&*link.from], index[&*link.to], link.km, link.spectra, link.one_way])).collect::<Vec<_>>(),
        "history": history.iter().map(|at| json!([at.elapsed.as_secs_f64(), at.value, at.bound])).collect::<Vec<_>>(),
    });
    let data = serde_json::to_string(&(overview, paths.collect::<Vec<_>>())).expect("the report's data can be written");
    // With no `<` in the data, no name can close its script element. The data goes in last, so nothing in it is replaced.
    Ok(PAGE
        .replace("{{style}}", STYLE)
        .replace("{{script}}", &SCRIPTS.join("\n"))
        .replace("{{data}}", &data.replace('<', "\\u003c")))
}
