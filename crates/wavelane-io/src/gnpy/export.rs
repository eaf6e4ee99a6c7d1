//! A plan as GNPy requests, so that GNPy can check its signal quality. GNPy aborts on any key it
//! does not know.
//!
//! A request is called `ID/COPY`, then `/backup` for a backup, and then `/STRETCH` if the path
//! converts or is regenerated. What a lightpath came with is in its `meta.gnpy`, which `Traffic::meta`
//! writes. What GNPy calls a mode is in that mode's, which the Python helper writes.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};
use std::collections::BTreeSet;
use wavelane::explain::{Step, steps, widths};
use wavelane::spec::{Grid, InstanceSpec};
use wavelane::text::quoted;
use wavelane::{Entry, Fault, InputError, Instance, Plan, Role};

use super::channels::default_grid;
use super::equipment::SpanRule;
use super::landmark::Landmark;
use super::{DEFAULT_SPACING_GHZ, fiber_uid, from_meta, number, text};
use crate::flexible::{FrequencySlot, SLOT_GHZ};

/// What one lightpath is taken to carry where nothing says.
pub(super) const USUAL_GBPS: f64 = 100.0;

/// The bandwidth that a request asks for, unless its lightpath keeps another under `signal`. GNPy
/// aborts on a request for more than its mode carries, so it is never above the usual one.
pub(super) fn usual_bandwidth(gbps: f64) -> f64 {
    gbps.min(USUAL_GBPS)
}

/// One request for each stretch between converters or regenerators of a valid plan, with route and channel pinned;
/// and notes, of which those that start with `warning: ` tell what GNPy will refuse.
///
/// # Errors
/// The plan does not match the instance, or the grid does not lie on GNPy's.
pub fn requests_for_gnpy(
    instance: &Instance,
    plan: &Plan,
) -> Result<(Value, Vec<String>), InputError> {
    // A plan of the first release lies on the grid that that release read from GNPy's files.
    let instance = instance.as_read_for(plan);
    let routes = steps(instance, plan).map_err(|wrong| {
        Fault::new("plan", wrong.to_string(), "Give the plan of this instance.")
    })?;
    let network = instance.to_spec();
    let mut writer = Writer::new(&network, instance.is_flexible());
    let mut copies: FxHashMap<(&str, bool), u32> = FxHashMap::default();
    for ((entry, route), width) in plan
        .lightpaths
        .iter()
        .zip(&routes)
        .zip(widths(instance, plan))
    {
        let is_backup = entry.role == Some(Role::Backup);
        let copy = copies.entry((&entry.id, is_backup)).or_default();
        *copy += 1;
        // A response to several requests has their ids with bars between them, so an id holds none.
        let id = format!(
            "{}/{copy}{}",
            entry.id.replace('|', "+"),
            if is_backup { "/backup" } else { "" }
        );
        writer
            .add(&id, entry, route, width)
            .map_err(|fault| fault.within(&format!("lightpath {}", quoted(&entry.id))))?;
    }
    Ok((
        json!({"path-request": writer.requests}),
        writer.notes.into_iter().map(String::from).collect(),
    ))
}

struct Writer<'a> {
    network: &'a InstanceSpec,
    grid: Grid,
    transceivers: FxHashMap<&'a str, String>,
    /// For each link, its `meta.gnpy`, which holds its landmarks.
    link_metas: Vec<Value>,
    /// For each lightpath and demand with `gbps`, that and its `modes`.
    rates: FxHashMap<&'a str, (f64, &'a [String])>,
    /// The links and wavelengths in use.
    taken: FxHashSet<(usize, u32)>,
    requests: Vec<Value>,
    notes: BTreeSet<&'static str>,
}

fn strict_hop(index: usize, uid: &str) -> Value {
    let hop = json!({"node-id": uid, "link-tp-id": "link-tp-id is not used", "hop-type": "STRICT"});
    json!({"index": index, "explicit-route-usage": "route-include-ero", "num-unnum-hop": hop})
}

impl<'a> Writer<'a> {
    fn new(network: &'a InstanceSpec, is_flexible: bool) -> Self {
        let mut notes = BTreeSet::new();
        let grid = network.grid.clone().unwrap_or_else(|| {
            notes.insert("the instance has no grid, so channels are placed on GNPy's default band");
            default_grid(if is_flexible {
                SLOT_GHZ
            } else {
                DEFAULT_SPACING_GHZ
            })
        });
        let mut transceivers = FxHashMap::default();
        for node in &network.nodes {
            let own = text(&from_meta(node.meta.as_ref())["transceiver"]);
            transceivers.insert(
                node.id.as_str(),
                own.unwrap_or_else(|| format!("trx {}", node.id)),
            );
        }
        let link_metas = network
            .links
            .iter()
            .map(|link| from_meta(link.meta.as_ref()))
            .collect();
        let routed = network
            .lightpaths
            .iter()
            .map(|own| (&own.id, own.gbps, &own.modes));
        let unrouted = network
            .demands
            .iter()
            .map(|own| (&own.id, own.gbps, &own.modes));
        let rates = (routed.chain(unrouted))
            .filter_map(|(id, gbps, modes)| Some((id.as_deref()?, (gbps?, &modes[..]))))
            .collect();
        Self {
            network,
            rates,
            grid,
            transceivers,
            link_metas,
            taken: FxHashSet::default(),
            requests: Vec::new(),
            notes,
        }
    }

    fn ends(&self, step: &Step) -> [&'a str; 2] {
        let link = &self.network.links[step.link];
        if step.backwards {
            [&link.to, &link.from]
        } else {
            [&link.from, &link.to]
        }
    }

    fn add(&mut self, id: &str, entry: &Entry, route: &[Step], width: u32) -> Result<(), Fault> {
        let Some(wavelengths) = &entry.wavelengths else {
            self.notes.insert("blocked lightpaths are left out");
            return Ok(());
        };
        let own = from_meta(entry.meta.as_ref());
        let listed = entry.regenerators.as_deref().unwrap_or_default();
        let goes_on = |&before: &usize, &at: &usize| {
            let [node, _] = self.ends(&route[at]);
            wavelengths[before] == wavelengths[at] && listed.iter().all(|own| **own != *node)
        };
        let positions = Vec::from_iter(0..route.len());
        let stretches: Vec<&[usize]> = positions.chunk_by(goes_on).collect();
        for (stretch, run) in (1..).zip(stretches) {
            let (first, last) = (run[0], run[run.len() - 1]);
            let lowest = wavelengths[first];
            let mut hops = Vec::new();
            for at in first..=last {
                let fiber = entry
                    .fibers
                    .as_ref()
                    .map_or(0, |fibers| fibers[at] as usize - 1);
                let uid = self.element_on(&route[at], fiber)?;
                for wavelength in lowest..lowest + width {
                    self.take(&route[at], wavelength);
                }
                hops.push(strict_hop(hops.len(), &uid));
            }
            // A transceiver that the request named belongs to the ends of the whole lightpath.
            let [start, _] = self.ends(&route[first]);
            let source = match text(&own["source"]) {
                Some(named) if first == 0 => named,
                _ => self.transceivers[start].clone(),
            };
            let [_, end] = self.ends(&route[last]);
            let destination = match text(&own["destination"]) {
                Some(named) if last + 1 == route.len() => named,
                _ => self.transceivers[end].clone(),
            };
            let mut signal = self.signal(&own, lowest, width)?;
            self.set_mode(&mut signal, entry);
            let is_whole_route = run.len() == route.len();
            let request_id = if is_whole_route {
                id.to_string()
            } else {
                format!("{id}/{stretch}")
            };
            self.requests.push(json!({
                "request-id": request_id,
                "source": source,
                "destination": destination,
                "src-tp-id": source,
                "dst-tp-id": destination,
                "bidirectional": own["bidirectional"] == true,
                "path-constraints": {"te-bandwidth": signal},
                "explicit-route-objects": {"route-object-include-exclude": hops},
            }));
        }
        Ok(())
    }

    /// A path with a rate asks for all of it, in the mode that the plan gives it.
    fn set_mode(&mut self, signal: &mut Value, entry: &Entry) {
        let Some(&(gbps, named)) = self.rates.get(&*entry.id) else {
            return;
        };
        // An entry need not name the only mode that it may take.
        let id = entry.mode.as_deref().or(named.first().map(String::as_str));
        let mut modes = self.network.modes.iter();
        let Some(mode) = modes.find(|mode| id.is_none_or(|id| mode.id == id)) else {
            return;
        };
        let own = from_meta(mode.meta.as_ref());
        if own.is_null() {
            self.notes.insert(
                "modes that did not come from GNPy are asked for by their ids, so its equipment \
                 must have modes of those names",
            );
        }
        if let Some(kind) = text(&own["trx_type"]) {
            signal["trx_type"] = json!(kind);
        }
        signal["trx_mode"] = json!(text(&own["trx_mode"]).unwrap_or_else(|| mode.id.clone()));
        let spacing_ghz = number(&own["spacing_ghz"]).unwrap_or(self.grid.width_ghz(mode.width));
        signal["spacing"] = json!(spacing_ghz * 1e9);
        signal["path_bandwidth"] = json!(gbps * 1e9);
    }

    fn take(&mut self, step: &Step, wavelength: u32) {
        if !self.taken.insert((step.link, wavelength)) {
            self.notes.insert(
                "warning: one channel is used on parallel fibers or in both directions of a link, \
                 which GNPy blocks as NO_SPECTRUM",
            );
        }
    }

    /// The uid that sends a request along one fiber of a link.
    fn element_on(&mut self, step: &Step, fiber: usize) -> Result<String, Fault> {
        let landmark = self.landmark(step, fiber)?;
        if let Some(by_equipment) = landmark.first_span {
            return Ok(by_equipment);
        }
        let rule = SpanRule::default();
        if rule.splits(landmark.km) {
            self.notes.insert(
                "long fibers are named as GNPy splits them: by the equipment file if given, else \
                 by default",
            );
        }
        Ok(rule.first_span(&landmark.uid, landmark.km))
    }

    fn landmark(&mut self, step: &Step, fiber: usize) -> Result<Landmark, Fault> {
        let [from, to] = self.ends(step);
        let kept = &self.link_metas[step.link];
        if kept.is_null() {
            self.notes.insert(
                "the network did not come from GNPy, so elements are named as its workbook \
                 converter names them",
            );
            let km = self.network.links[step.link].km.unwrap_or(0.0);
            return Ok(Landmark::new(
                &fiber_uid(from, to, ""),
                km,
                SpanRule::default(),
            ));
        }
        let direction = if step.backwards {
            "backward"
        } else {
            "forward"
        };
        Landmark::from_json(&kept[direction][fiber]).ok_or_else(|| {
            let [from, to] = [from, to].map(quoted);
            let cause = format!(
                "GNPy's network has no fiber {} from {from} to {to}",
                fiber + 1
            );
            Fault::new("", cause, "Add it there, and read that network again.")
        })
    }

    fn signal(&mut self, own: &Value, first: u32, width: u32) -> Result<Value, Fault> {
        let (kind, mode) = match text(&own["trx_type"]) {
            Some(kind) => (kind, text(&own["trx_mode"])),
            None => {
                self.notes.insert(
                    "lightpaths without a transceiver of their own ask for GNPy's Voyager in mode \
                     1",
                );
                ("Voyager".into(), Some("mode 1".into()))
            }
        };
        let Some(FrequencySlot { n, m }) = FrequencySlot::of(&self.grid, first, width) else {
            let remedy = "Use a centre that is 193.1 THz plus a multiple of 6.25 GHz, and a \
                          spacing that is a multiple of 12.5 GHz.";
            let cause = "it does not lie on GNPy's frequency grid";
            return Err(Fault::new("grid", cause, remedy));
        };
        let gbps = number(&own["gbps"]).unwrap_or(USUAL_GBPS);
        let mut signal = json!({
            "technology": "flexi-grid",
            "trx_type": kind,
            "trx_mode": mode,
            "effective-freq-slot": [{"N": n, "M": m}],
            "spacing": self.grid.width_ghz(width) * 1e9,
            "path_bandwidth": usual_bandwidth(gbps) * 1e9,
        });
        // What the original request said otherwise, such as a higher bandwidth, wins.
        for (field, value) in own["signal"].as_object().into_iter().flatten() {
            signal[field] = value.clone();
        }
        Ok(signal)
    }
}
