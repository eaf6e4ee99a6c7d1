//! GNPy's files: networks, requests, responses and equipment in; requests with pinned routes and
//! channels out.
//!
//! A network comes from JSON (`topology`) or from a workbook (`workbook`), and becomes nodes and
//! links in the light of the `equipment` (`network`). The amplifiers' bands and the requests decide
//! the spectrum (`channels`). Then each `request` becomes a demand or lightpaths (`traffic`). What
//! `export` needs for the way back is kept under `meta.gnpy`. The rules are those of GNPy 3.0.1.

mod atlas;
mod band;
mod channels;
mod disjoint;
mod equipment;
mod export;
mod landmark;
mod network;
mod order;
mod request;
mod topology;
mod traffic;
mod workbook;

pub use export::requests_for_gnpy;
pub(crate) use workbook::is_workbook;

use serde_json::Value;
use wavelane::Fault;
use wavelane::spec::Meta;

use crate::draft::Draft;
use crate::flexible::{ANCHOR_GHZ, SLOT_GHZ, STEP_GHZ};
use disjoint::Disjoint;
use equipment::Equipment;
use network::{Lines, Network};
use request::Request;

const DEFAULT_SPACING_GHZ: f64 = 50.0;

/// What GNPy's files have said so far. Networks wait for the equipment, and traffic waits for both.
#[derive(Default)]
pub(crate) struct Files {
    equipment: Equipment,
    networks: Vec<Network>,
    lines: Lines,
    requests: Vec<Request>,
    disjoint: Vec<Disjoint>,
}

/// The member with this name, with or without a YANG prefix.
fn member<'a>(value: &'a Value, name: &str) -> &'a Value {
    for (key, member) in value.as_object().into_iter().flatten() {
        if key.rsplit(':').next() == Some(name) {
            return member;
        }
    }
    &Value::Null
}

/// The list with this name, at the top or inside YANG roots.
fn list<'a>(value: &'a Value, name: &str) -> Option<&'a Vec<Value>> {
    let mut roots = value
        .as_object()?
        .iter()
        .filter(|(key, _)| key.starts_with("gnpy"));
    member(value, name)
        .as_array()
        .or_else(|| roots.find_map(|(_, root)| list(root, name)))
}

/// The items of a list, which YANG may write as its only item.
fn items(value: &Value) -> impl Iterator<Item = &Value> {
    let list = match value {
        Value::Array(list) => list.as_slice(),
        only => std::slice::from_ref(only),
    };
    list.iter().filter(|item| !item.is_null())
}

/// YANG writes decimals as strings.
fn number(value: &Value) -> Option<f64> {
    let number = match value {
        Value::String(text) => text.trim().parse().ok()?,
        other => other.as_f64()?,
    };
    f64::is_finite(number).then_some(number)
}

fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.is_empty() => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

fn texts(value: &Value) -> Vec<String> {
    items(value).filter_map(text).collect()
}

/// The `meta` of an item, with what GNPy's files say of it under `gnpy`.
fn to_meta(own: Value) -> Option<Meta> {
    Some(Meta::from_map(
        &[("gnpy".to_string(), own)].into_iter().collect(),
    ))
}

/// The reverse of [`to_meta`]; null for an item from elsewhere.
fn from_meta(meta: Option<&Meta>) -> Value {
    meta.and_then(Meta::to_map)
        .and_then(|mut map| map.remove("gnpy"))
        .unwrap_or_default()
}

/// The uid that GNPy gives to a fiber of its workbook.
fn fiber_uid(from: &str, to: &str, cable: &str) -> String {
    format!("fiber ({from} -> {to})-{cable}")
}

/// The lists that make a file GNPy's, each with what messages call such a file.
const PARTS: [(&str, &str); 5] = [
    ("elements", "network"),
    ("path-request", "requests"),
    ("response", "responses"),
    ("Transceiver", "equipment"),
    ("Edfa", "equipment"),
];

pub(crate) fn is_json(value: &Value) -> bool {
    PARTS.iter().any(|(name, _)| list(value, name).is_some())
        || equipment::is_amplifier_config(value)
}

impl Files {
    pub fn read_json(&mut self, file: &str, value: &Value, draft: &mut Draft) -> Result<(), Fault> {
        let present = PARTS.iter().filter(|(name, _)| list(value, name).is_some());
        let mut parts: Vec<&str> = present.map(|&(_, part)| part).collect();
        parts.dedup();
        let parts = if parts.is_empty() {
            "amplifier configuration".into()
        } else {
            parts.join(" and ")
        };
        draft.add_reading(&format!("GNPy's {parts}"));

        if let Some(elements) = list(value, "elements") {
            let connections = list(value, "connections").map_or(&[][..], Vec::as_slice);
            self.networks
                .push(topology::read(file, elements, connections, draft)?);
        }
        self.equipment.read(file, value);
        for (index, request) in list(value, "path-request")
            .into_iter()
            .flatten()
            .enumerate()
        {
            let request = Request::from_request(file, request);
            self.requests
                .push(request.map_err(|fault| fault.within(&format!("path-request[{index}]")))?);
        }
        for (index, response) in list(value, "response").into_iter().flatten().enumerate() {
            let response = Request::from_response(file, response);
            self.requests
                .push(response.map_err(|fault| fault.within(&format!("response[{index}]")))?);
        }
        for vector in list(value, "synchronization").into_iter().flatten() {
            let ids = items(&vector["svec"]["request-id-number"]).filter_map(text);
            self.disjoint.push(Disjoint {
                file: file.into(),
                ids: ids.collect(),
            });
        }
        Ok(())
    }

    pub fn add_network(&mut self, draft: &mut Draft) {
        for network in &self.networks {
            draft.enter(&network.file);
            network.add(&self.equipment, &mut self.lines, draft);
        }
    }
}
