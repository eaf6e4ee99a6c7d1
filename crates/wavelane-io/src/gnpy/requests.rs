//! GNPy's requests become demands, and its responses lightpaths on the routes that it chose.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};
use wavelane::Fault;
use wavelane::spec::{DemandSpec, LightpathSpec};
use wavelane::text::quoted;

use super::{BAND_GHZ, DEFAULT_SPACING_GHZ, Files, SLOT_GHZ, band, number, text, unwrap, wrap};
use crate::draft::{Draft, round_up};

/// What one lightpath is taken to carry where nothing says.
const DEFAULT_GBPS: f64 = 100.0;

/// A request, or the response to one.
#[derive(Default)]
pub(super) struct Request {
    pub file: String,
    pub id: String,
    /// The transceivers of a request.
    pub ends: Option<[String; 2]>,
    /// The elements along a response's route; none if it has no route.
    pub elements: Vec<String>,
    pub gbps: Option<f64>,
    pub spacing_ghz: Option<f64>,
    /// The spectrum that a response was given, for all of its lightpaths.
    pub total_ghz: Option<f64>,
    pub trx_type: Option<String>,
    pub trx_mode: Option<String>,
    /// Whether it asks for a certain route or channel.
    pub is_constrained: bool,
}

fn required(value: &Value, field: &str) -> Result<String, Fault> {
    text(&value[field]).ok_or_else(|| Fault::new("", format!("it has no {field}"), "Add it."))
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice).iter()
}

impl Request {
    pub fn from_request(file: &str, request: &Value) -> Result<Self, Fault> {
        let signal = &request["path-constraints"]["te-bandwidth"];
        let has_channel = items(&signal["effective-freq-slot"]).any(|slot| slot["N"].is_number());
        Ok(Self {
            file: file.into(),
            id: required(request, "request-id")?,
            ends: Some([required(request, "source")?, required(request, "destination")?]),
            gbps: number(&signal["path_bandwidth"]).map(|bits| bits / 1e9),
            spacing_ghz: number(&signal["spacing"]).map(|hertz| hertz / 1e9),
            trx_type: text(&signal["trx_type"]),
            trx_mode: text(&signal["trx_mode"]),
            is_constrained: has_channel
                || request["explicit-route-objects"]["route-object-include-exclude"].get(0).is_some(),
            ..Self::default()
        })
    }

    pub fn from_response(file: &str, response: &Value) -> Result<Self, Fault> {
        let path = response.get("path-properties").unwrap_or(&response["no-path"]["path-properties"]);
        let objects = |kind: &'static str| {
            items(&path["path-route-objects"]).filter_map(move |object| object["path-route-object"].get(kind))
        };
        let bandwidth = items(&path["path-metric"]).find(|metric| metric["metric-type"] == "path_bandwidth");
        let transponder = objects("transponder").next().unwrap_or(&Value::Null);
        Ok(Self {
            file: file.into(),
            id: required(response, "response-id")?,
            elements: objects("num-unnum-hop").filter_map(|hop| text(&hop["node-id"])).collect(),
            gbps: bandwidth.and_then(|metric| number(&metric["accumulative-value"])).map(|bits| bits / 1e9),
            total_ghz: objects("label-hop")
                .next()
                .map(|slots| items(slots).filter_map(|slot| number(&slot["M"])).sum::<f64>() * SLOT_GHZ),
            trx_type: text(&transponder["transponder-type"]),
            trx_mode: text(&transponder["transponder-mode"]),
            ..Self::default()
        })
    }
}

/// A fiber's uid before GNPy split it into spans.
fn unsplit(uid: &str) -> &str {
    uid.rsplit_once("_(").filter(|parts| parts.1.contains('/')).map_or(uid, |parts| parts.0)
}

impl Files {
    /// What one lightpath of a request carries.
    fn rate(&self, request: &Request, draft: &mut Draft) -> f64 {
        let modes = request.trx_type.as_ref().and_then(|kind| self.modes.get(kind)).into_iter().flatten();
        let fitting = modes.filter(|mode| {
            request
                .trx_mode
                .as_ref()
                .map_or(request.spacing_ghz.is_none_or(|ghz| mode.2 <= ghz), |name| *name == mode.0)
        });
        draft.options.gbps_per_lightpath.unwrap_or_else(|| match fitting.map(|mode| mode.1).min_by(f64::total_cmp) {
            Some(rate) if request.trx_mode.is_some() => rate,
            Some(rate) => {
                draft.note("a request without a mode is counted at the lowest bit rate that fits its spacing");
                rate
            }
            None => {
                draft.note("a lightpath of unknown bit rate is taken to carry 100 Gb/s; add the equipment file, or pass --gbps-per-lightpath");
                DEFAULT_GBPS
            }
        })
    }

    /// Adds all requests and responses, and the spectrum unless another file gives it.
    pub fn add_traffic(&self, draft: &mut Draft) {
        let Some(first_file) = self.network.as_ref().or(self.requests.first().map(|request| &request.file)) else {
            return;
        };
        let (mut node_of, mut link_of) = (FxHashMap::default(), FxHashMap::default());
        for node in &draft.spec.nodes {
            let own = unwrap(node.meta.as_ref());
            node_of.extend(
                [&own["roadm"], &own["transceiver"]].into_iter().filter_map(text).map(|uid| (uid, node.id.clone())),
            );
        }
        for name in draft.spec.links.iter().flat_map(|link| [&link.from, &link.to]) {
            for uid in [format!("roadm {name}"), format!("trx {name}")] {
                node_of.entry(uid).or_insert_with(|| name.clone());
            }
        }
        for (id, own) in
            draft.spec.links.iter().filter_map(|link| Some((link.id.as_ref()?, unwrap(link.meta.as_ref()))))
        {
            let uids = items(&own["forward"]).chain(items(&own["backward"])).filter_map(|fiber| fiber[0].as_str());
            link_of.extend(uids.map(|uid| (unsplit(uid).to_string(), id.clone())));
        }
        let responses = self.requests.iter().filter(|request| !request.elements.is_empty());
        let answered: FxHashSet<&str> = responses.flat_map(|response| response.id.split(" | ")).collect();
        let (mut widths, mut file) = (Vec::new(), None);
        for request in &self.requests {
            if file.replace(&request.file) != Some(&request.file) {
                draft.enter(&request.file);
            }
            widths.extend(request.spacing_ghz);
            if request.ends.is_some() && answered.contains(request.id.as_str()) {
                continue;
            }
            if request.ends.is_none() && request.elements.is_empty() {
                draft.note(format_args!("the response {} has no route, and is dropped", quoted(&request.id)));
                continue;
            }
            let rate = self.rate(request, draft);
            let count = request.gbps.map_or(1, |gbps| round_up(gbps / rate).max(1));
            let meta = wrap(json!({"trx_type": request.trx_type, "trx_mode": request.trx_mode, "gbps": rate}));
            if let Some([from, to]) = &request.ends {
                if request.is_constrained {
                    draft.note("routes and channels that requests ask for are not supported, and are dropped");
                }
                let mut demand = DemandSpec::new(node_of.get(from).unwrap_or(from), node_of.get(to).unwrap_or(to));
                (demand.id, demand.count, demand.meta) = (Some(request.id.clone()), Some(count), meta);
                draft.demand(0, demand);
                continue;
            }
            draft.note("the routes of responses are kept, and their channels are planned afresh");
            widths.extend(request.total_ghz.map(|ghz| ghz / f64::from(count)));
            let (mut path, mut links, mut link) = (LightpathSpec::default(), Vec::new(), None);
            for (at, uid) in request.elements.iter().enumerate() {
                link = link.or(link_of.get(unsplit(uid)));
                // An end that the network lacks stays in the route, for validation to name.
                let node = node_of.get(uid).or(Some(uid).filter(|_| at == 0 || at + 1 == request.elements.len()));
                if let Some(node) = node.filter(|&node| path.route.last() != Some(node)) {
                    links.extend((!path.route.is_empty()).then(|| link.take().cloned().unwrap_or_default()));
                    path.route.push(node.clone());
                }
            }
            (path.id, path.count, path.meta) = (Some(request.id.clone()), Some(count), meta);
            path.links = links.iter().any(|id| !id.is_empty()).then_some(links);
            draft.lightpath(0, path);
        }
        draft.enter(first_file);
        add_spectrum(&widths, draft);
    }
}

fn add_spectrum(widths: &[f64], draft: &mut Draft) {
    let slots: Vec<u32> = widths.iter().filter(|&&ghz| ghz > 0.0).map(|ghz| round_up(ghz / SLOT_GHZ)).collect();
    let widest = slots.iter().max().map_or(DEFAULT_SPACING_GHZ, |&slots| f64::from(slots) * SLOT_GHZ);
    if slots.iter().min() != slots.iter().max() {
        draft.note(format_args!("the requests mix channel widths; all are planned on the widest, {widest} GHz"));
    }
    match draft.spec.grid.as_ref().map(|grid| grid.spacing_ghz) {
        None => draft.spec.grid = Some(band(widest)),
        Some(spacing) if spacing < widest && !slots.is_empty() => {
            draft.note(format_args!("requests are up to {widest} GHz wide, but the grid has {spacing} GHz"))
        }
        Some(_) => {}
    }
    if draft.spec.wavelengths.or(draft.options.wavelengths).is_none() {
        let wavelengths = (BAND_GHZ / widest) as u32;
        draft.spec.wavelengths = Some(wavelengths);
        draft.note(format_args!(
            "the spectrum is taken to be GNPy's default band: {wavelengths} channels of {widest} GHz"
        ));
    }
}
