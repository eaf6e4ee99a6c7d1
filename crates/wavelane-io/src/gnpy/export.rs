//! A plan as GNPy requests, so that GNPy can check its signal quality. GNPy aborts on any key it does not know.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use wavelane::explain::steps;
use wavelane::text::quoted;
use wavelane::{Fault, InputError, Instance, Plan, Role};

use super::{DEFAULT_SPACING_GHZ, SLOT_GHZ, band, number, text, unwrap};

/// The centre of slot 0 and the step between centres.
const ANCHOR_THZ: f64 = 193.1;
const STEP_GHZ: f64 = 6.25;
/// With its default equipment GNPy splits a fiber from this length up, into spans near the second.
const LONGEST_SPAN_KM: f64 = 150.0;
const TARGET_SPAN_KM: f64 = 90.0;

/// The uid of a fiber's first span once GNPy has designed the network.
fn first_span(uid: &str, km: f64) -> String {
    if km < LONGEST_SPAN_KM {
        return uid.into();
    }
    let fewer = (km / TARGET_SPAN_KM).floor();
    let (long, short) = (km / fewer, km / (fewer + 1.0));
    let spans =
        if long <= LONGEST_SPAN_KM && long - TARGET_SPAN_KM <= TARGET_SPAN_KM - short { fewer } else { fewer + 1.0 };
    if spans == 1.0 { uid.into() } else { format!("{uid}_(1/{spans})") }
}

/// One request for each stretch between converters of a valid plan, with route and channel pinned; and notes.
///
/// # Errors
/// The plan does not match the instance, or the grid does not lie on GNPy's.
pub fn requests_for_gnpy(instance: &Instance, plan: &Plan) -> Result<(Value, Vec<String>), InputError> {
    let routes = steps(instance, plan)
        .map_err(|wrong| Fault::new("plan", wrong.to_string(), "Give the plan of this instance."))?;
    let (network, mut notes) = (instance.network_spec(), BTreeSet::<&str>::new());
    let grid = network.grid.clone().unwrap_or_else(|| {
        notes.insert("the instance has no grid, so channels are placed on GNPy's default band");
        band(DEFAULT_SPACING_GHZ)
    });
    let (first, width) = ((grid.first_thz - ANCHOR_THZ) * 1e3 / STEP_GHZ, grid.spacing_ghz / SLOT_GHZ);
    if [first, width].iter().any(|steps| (steps - steps.round()).abs() > 1e-3) {
        let remedy =
            "Use a centre that is 193.1 THz plus a multiple of 6.25 GHz, and a spacing that is a multiple of 12.5 GHz.";
        return Err(Fault::new("grid", "it does not lie on GNPy's frequency grid", remedy).into());
    }
    let transceivers: FxHashMap<&str, _> =
        network.nodes.iter().map(|node| (&*node.id, text(&unwrap(node.meta.as_ref())["transceiver"]))).collect();
    let links: Vec<Value> = network.links.iter().map(|link| unwrap(link.meta.as_ref())).collect();
    let (mut requests, mut copies, mut taken) = (Vec::new(), FxHashMap::default(), FxHashSet::default());
    for (entry, route) in plan.lightpaths.iter().zip(&routes) {
        let copy: &mut u32 = copies.entry((&entry.id, entry.role == Some(Role::Backup))).or_default();
        *copy += 1;
        let Some(wavelengths) = &entry.wavelengths else {
            notes.insert("blocked lightpaths are left out");
            continue;
        };
        let (signal, mut at) = (unwrap(entry.meta.as_ref()), 0);
        let stem = format!(
            "{}/{copy}{}",
            entry.id.replace('|', "+"),
            if entry.role == Some(Role::Backup) { "/backup" } else { "" }
        );
        for (stretch, run) in (1..).zip(wavelengths.chunk_by(|a, b| a == b)) {
            let (mut hops, mut nodes) = (Vec::new(), Vec::new());
            for (hop, step) in route.iter().enumerate().skip(at).take(run.len()) {
                let link = &network.links[step.link];
                let (from, to) = if step.backwards { (&link.to, &link.from) } else { (&link.from, &link.to) };
                let fiber = entry.fibers.as_ref().map_or(0, |fibers| fibers[hop] as usize - 1);
                let own = &links[step.link][if step.backwards { "backward" } else { "forward" }][fiber];
                if own.is_null() && !links[step.link].is_null() {
                    let cause =
                        format!("GNPy's network has no fiber {} from {} to {}", fiber + 1, quoted(from), quoted(to));
                    return Err(Fault::new(
                        format!("lightpath {}", quoted(&entry.id)),
                        cause,
                        "Add it there, and read that network again.",
                    )
                    .into());
                }
                let (uid, km) = text(&own[0]).zip(number(&own[1])).unwrap_or_else(|| {
                    notes.insert("the network did not come from GNPy, so elements are named as its workbook converter names them");
                    (format!("fiber ({from} → {to})-"), link.km.unwrap_or(0.0))
                });
                notes.extend((km >= LONGEST_SPAN_KM).then_some("long fibers are named as GNPy splits them by default; with other span rules, read the network that its --save-network writes"));
                notes.extend((!taken.insert((step.link, run[0]))).then_some("warning: one channel is used on parallel fibers or in both directions of a link, which GNPy blocks as NO_SPECTRUM"));
                let hop = json!({"node-id": first_span(&uid, km), "link-tp-id": "link-tp-id is not used", "hop-type": "STRICT"});
                hops.push(
                    json!({"index": hops.len(), "explicit-route-usage": "route-include-ero", "num-unnum-hop": hop}),
                );
                nodes.extend([from, to]);
            }
            at += run.len();
            let [source, destination] = [nodes[0], nodes[nodes.len() - 1]]
                .map(|node| transceivers[node.as_str()].clone().unwrap_or_else(|| format!("trx {node}")));
            let (kind, mode) =
                text(&signal["trx_type"]).map(|kind| (kind, text(&signal["trx_mode"]))).unwrap_or_else(|| {
                    notes.insert("lightpaths without a transceiver of their own ask for GNPy's Voyager in mode 1");
                    ("Voyager".into(), Some("mode 1".into()))
                });
            let slot = json!({"N": first.round() as i64 + 2 * width.round() as i64 * i64::from(run[0] - 1), "M": width.round() as i64});
            requests.push(json!({
                "request-id": if run.len() == route.len() { stem.clone() } else { format!("{stem}/{stretch}") },
                "source": source, "destination": destination, "src-tp-id": source, "dst-tp-id": destination, "bidirectional": false,
                "path-constraints": {"te-bandwidth": {
                    "technology": "flexi-grid", "trx_type": kind, "trx_mode": mode, "effective-freq-slot": [slot],
                    "spacing": grid.spacing_ghz * 1e9, "path_bandwidth": number(&signal["gbps"]).unwrap_or(100.0).min(100.0) * 1e9,
                }},
                "explicit-route-objects": {"route-object-include-exclude": hops},
            }));
        }
    }
    Ok((json!({"path-request": requests}), notes.into_iter().map(String::from).collect()))
}
