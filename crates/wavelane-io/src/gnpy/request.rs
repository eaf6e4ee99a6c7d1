//! What a GNPy request asks for, and what a response grants.

use serde_json::{Map, Value};
use wavelane::Fault;

use super::band::Band;
use super::{ANCHOR_GHZ, SLOT_GHZ, STEP_GHZ, items, number, text};

/// The fields of a request's signal that we set ourselves on the way back.
const PLANNED_FIELDS: [&str; 6] = [
    "technology",
    "trx_type",
    "trx_mode",
    "effective-freq-slot",
    "spacing",
    "path_bandwidth",
];

/// A request, or the response to one.
#[derive(Default)]
pub(super) struct Request {
    pub file: String,
    pub id: String,
    /// The transceivers of a request; `None` for a response.
    pub ends: Option<[String; 2]>,
    /// The elements that a request's route is to pass, or all those along a response's.
    pub elements: Vec<String>,
    /// Whether the request must fail if it cannot pass them.
    pub is_strict: bool,
    pub slots: Vec<Slot>,
    pub gbps: Option<f64>,
    pub spacing_ghz: Option<f64>,
    pub trx_type: Option<String>,
    pub trx_mode: Option<String>,
    pub is_bidirectional: bool,
    /// The other fields of its signal, such as its power, which go back unchanged.
    pub signal: Map<String, Value>,
}

/// A stretch of spectrum at a given place. GNPy finds the width where it is open.
#[derive(Clone, Copy)]
pub(super) struct Slot {
    pub centre_ghz: f64,
    pub width_ghz: Option<f64>,
}

impl Slot {
    pub fn band(self, open_width_ghz: f64) -> Band {
        Band::around(self.centre_ghz, self.width_ghz.unwrap_or(open_width_ghz))
    }
}

fn slots(list: &Value) -> Vec<Slot> {
    let slot = |slot: &Value| {
        Some(Slot {
            centre_ghz: ANCHOR_GHZ + number(&slot["N"])? * STEP_GHZ,
            width_ghz: number(&slot["M"])
                .filter(|&slots| slots > 0.0)
                .map(|slots| slots * SLOT_GHZ),
        })
    };
    items(list).filter_map(slot).collect()
}

fn required(value: &Value, field: &str) -> Result<String, Fault> {
    text(&value[field]).ok_or_else(|| Fault::new("", format!("it has no {field}"), "Add it."))
}

impl Request {
    pub fn from_request(file: &str, request: &Value) -> Result<Self, Fault> {
        let signal = &request["path-constraints"]["te-bandwidth"];
        let mut hops: Vec<&Value> =
            items(&request["explicit-route-objects"]["route-object-include-exclude"]).collect();
        hops.sort_by_key(|hop| hop["index"].as_u64());
        let mut other_fields = signal.as_object().cloned().unwrap_or_default();
        other_fields
            .retain(|name, value| !PLANNED_FIELDS.contains(&name.as_str()) && !value.is_null());
        // YANG's decimals are strings, and the way back is plain JSON.
        for value in other_fields.values_mut().filter(|value| value.is_string()) {
            if let Some(number) = number(value) {
                *value = number.into();
            }
        }
        Ok(Self {
            file: file.into(),
            id: required(request, "request-id")?,
            ends: Some([
                required(request, "source")?,
                required(request, "destination")?,
            ]),
            elements: hops
                .iter()
                .filter_map(|hop| text(&hop["num-unnum-hop"]["node-id"]))
                .collect(),
            is_strict: hops
                .iter()
                .any(|hop| hop["num-unnum-hop"]["hop-type"] == "STRICT"),
            slots: slots(&signal["effective-freq-slot"]),
            gbps: number(&signal["path_bandwidth"]).map(|bits| bits / 1e9),
            spacing_ghz: number(&signal["spacing"])
                .filter(|&hertz| hertz > 0.0)
                .map(|hertz| hertz / 1e9),
            trx_type: text(&signal["trx_type"]),
            trx_mode: text(&signal["trx_mode"]),
            is_bidirectional: request["bidirectional"] == true,
            signal: other_fields,
        })
    }

    pub fn from_response(file: &str, response: &Value) -> Result<Self, Fault> {
        let path = response
            .get("path-properties")
            .unwrap_or(&response["no-path"]["path-properties"]);
        let objects = |kind: &'static str| {
            items(&path["path-route-objects"])
                .filter_map(move |object| object["path-route-object"].get(kind))
        };
        let bandwidth =
            items(&path["path-metric"]).find(|metric| metric["metric-type"] == "path_bandwidth");
        let transponder = objects("transponder").next().unwrap_or(&Value::Null);
        Ok(Self {
            file: file.into(),
            id: required(response, "response-id")?,
            elements: objects("num-unnum-hop")
                .filter_map(|hop| text(&hop["node-id"]))
                .collect(),
            slots: objects("label-hop").next().map(slots).unwrap_or_default(),
            gbps: bandwidth
                .and_then(|metric| number(&metric["accumulative-value"]))
                .map(|bits| bits / 1e9),
            trx_type: text(&transponder["transponder-type"]),
            trx_mode: text(&transponder["transponder-mode"]),
            is_bidirectional: path.get("z-a-path-metric").is_some(),
            ..Self::default()
        })
    }

    pub fn is_response(&self) -> bool {
        self.ends.is_none()
    }

    /// The ids of the requests that a response answers: GNPy joins those that ask for the same.
    pub fn answered_ids(&self) -> impl Iterator<Item = &str> {
        self.id.split(" | ")
    }
}
