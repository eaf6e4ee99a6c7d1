//! GNPy networks. A link is a chain of fibers and amplifiers from one ROADM to the next, paired with one back.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};
use wavelane::Fault;
use wavelane::spec::{LinkSpec, NodeSpec};
use wavelane::text::{counted, listed, quoted};

use super::{number, text, wrap};
use crate::draft::Draft;

pub(super) struct Roadm {
    pub name: String,
    pub uid: String,
    pub transceiver: Option<String>,
    pub place: Option<(f64, f64)>,
}

/// One way from a ROADM to the next.
pub(super) struct Chain {
    pub ends: [usize; 2],
    pub km: f64,
    /// The uid and length of its first fiber.
    pub first_fiber: Option<(String, f64)>,
}

fn kind(element: &Value) -> &str {
    element["type"].as_str().and_then(|kind| kind.rsplit(':').next()).unwrap_or("Fiber")
}

fn fiber_km(element: &Value, uid: &str) -> Result<Option<f64>, Fault> {
    let fault = |cause: String, remedy: &str| Fault::new(format!("element {}", quoted(uid)), cause, remedy);
    match kind(element) {
        "Fiber" | "RamanFiber" => {}
        "Edfa" | "Multiband_amplifier" | "Fused" => return Ok(None),
        other => return Err(fault(format!("its type {} is unknown", quoted(other)), "Use one of GNPy's types.")),
    }
    let length =
        number(&element["params"]["length"]).ok_or_else(|| fault("it has no length".into(), "Give params.length."))?;
    match element["params"]["length_units"].as_str() {
        Some("km") | None => Ok(Some(length)),
        Some("m") => Ok(Some(length / 1e3)),
        Some(other) => Err(fault(format!("its length_units are {}", quoted(other)), "Use km or m.")),
    }
}

pub(super) fn from_json(elements: &[Value], connections: &[Value], draft: &mut Draft) -> Result<(), Fault> {
    let uid = |(index, element): (usize, &Value)| {
        text(&element["uid"]).ok_or_else(|| Fault::new(format!("elements[{index}]"), "it has no uid", "Add one."))
    };
    let uids = elements.iter().enumerate().map(uid).collect::<Result<Vec<_>, _>>()?;
    let mut index = FxHashMap::default();
    if let Some((twice, _)) = uids.iter().zip(0..).find(|&(uid, at)| index.insert(uid, at).is_some()) {
        return Err(Fault::new(
            format!("element {}", quoted(twice)),
            "two elements have this uid",
            "Give each its own.",
        ));
    }
    let mut next: Vec<Vec<usize>> = vec![Vec::new(); elements.len()];
    for (at, connection) in connections.iter().enumerate() {
        let end = |field: &str| {
            let uid = text(&connection[field]).unwrap_or_default();
            index.get(&uid).copied().ok_or_else(|| {
                Fault::new(
                    format!("connections[{at}]"),
                    format!("its {field} {} is no element", quoted(&uid)),
                    "Correct it.",
                )
            })
        };
        let (from, to) = (end("from_node")?, end("to_node")?);
        if next[from].len() > 64 || !next[from].contains(&to) {
            next[from].push(to);
        }
    }

    // Without any ROADM, a line runs from one transceiver to another.
    let node_kind = if elements.iter().any(|element| kind(element) == "Roadm") { "Roadm" } else { "Transceiver" };
    let nodes: Vec<usize> = (0..elements.len()).filter(|&at| kind(&elements[at]) == node_kind).collect();
    let location = |at: usize| &elements[at]["metadata"]["location"];
    let mut cities = FxHashMap::default();
    nodes.iter().for_each(|&at| *cities.entry(text(&location(at)["city"])).or_insert(0) += 1);
    let roadm = |&at: &usize| Roadm {
        name: text(&location(at)["city"])
            .filter(|city| cities[&Some(city.clone())] == 1)
            .unwrap_or_else(|| uids[at].clone()),
        uid: uids[at].clone(),
        transceiver: [at]
            .iter()
            .chain(&next[at])
            .find(|&&other| kind(&elements[other]) == "Transceiver")
            .map(|&other| uids[other].clone()),
        place: number(&location(at)["longitude"]).zip(number(&location(at)["latitude"])),
    };
    let (mut chains, mut loose, mut used) = (Vec::new(), Vec::new(), vec![false; elements.len()]);
    for (from, first) in
        nodes.iter().enumerate().flat_map(|(from, &at)| next[at].iter().map(move |&first| (from, first)))
    {
        let (mut chain, mut at) = (Chain { ends: [from; 2], km: 0.0, first_fiber: None }, Some(first));
        while let Some(inline) = at.filter(|&at| !matches!(kind(&elements[at]), "Roadm" | "Transceiver")) {
            if std::mem::replace(&mut used[inline], true) || next[inline].len() > 1 {
                return Err(Fault::new(
                    format!("element {}", quoted(&uids[inline])),
                    "lines branch, join or loop there",
                    "Put a Roadm there.",
                ));
            }
            let km = fiber_km(&elements[inline], &uids[inline])?;
            chain.km += km.unwrap_or(0.0);
            chain.first_fiber = chain.first_fiber.or_else(|| km.map(|km| (uids[inline].clone(), km)));
            at = next[inline].first().copied();
        }
        match at.and_then(|at| nodes.binary_search(&at).ok()) {
            Some(to) => chains.push(Chain { ends: [from, to], ..chain }),
            None => loose.extend(chain.first_fiber.map(|fiber| quoted(&fiber.0))),
        }
    }
    if !loose.is_empty() {
        draft.note(format_args!("lines that reach no ROADM are dropped: {}", listed(loose, 3)));
    }
    add(&nodes.iter().map(roadm).collect::<Vec<_>>(), chains, draft);
    Ok(())
}

/// Pairs the chains of both directions by length, and adds the network to the draft.
pub(super) fn add(roadms: &[Roadm], mut chains: Vec<Chain>, draft: &mut Draft) {
    for roadm in roadms {
        let mut node = NodeSpec::new(&roadm.name);
        (node.lon, node.lat) = roadm.place.unzip();
        node.meta = wrap(json!({"roadm": roadm.uid, "transceiver": roadm.transceiver}));
        draft.node(0, node);
    }
    let pair = |chain: &Chain| (chain.ends[0].min(chain.ends[1]), chain.ends[0].max(chain.ends[1]));
    let (mut loops, mut one_way) = (chains.len(), 0_usize);
    chains.retain(|chain| chain.ends[0] != chain.ends[1]);
    loops -= chains.len();
    chains.sort_by(|a, b| pair(a).cmp(&pair(b)).then(a.km.total_cmp(&b.km)));
    for bundle in chains.chunk_by(|a, b| pair(a) == pair(b)) {
        let (from, to) = pair(&bundle[0]);
        let (forward, backward): (Vec<&Chain>, Vec<&Chain>) = bundle.iter().partition(|chain| chain.ends[0] == from);
        one_way += forward.len().abs_diff(backward.len());
        let km = |fiber: usize| {
            [&forward, &backward]
                .iter()
                .filter_map(|side| side.get(fiber))
                .map(|chain| (chain.km * 1e6).round() / 1e6)
                .fold(0.0, f64::max)
        };
        let fibers: Vec<usize> = (0..forward.len().max(backward.len())).collect();
        let links: Vec<&[usize]> = fibers.chunk_by(|&a, &b| (km(a) - km(b)).abs() < 1e-3).collect();
        for (serial, fibers) in (1..).zip(&links) {
            let mut link = LinkSpec::new(&roadms[from].name, &roadms[to].name);
            link.id = (links.len() > 1).then(|| format!("{}-{}#{serial}", link.from, link.to));
            (link.fibers, link.km) = (Some(fibers.len() as u32), Some(km(fibers[0])));
            let first_fibers = |side: &[&Chain]| {
                fibers
                    .iter()
                    .map(|&fiber| side.get(fiber).and_then(|chain| chain.first_fiber.clone()))
                    .collect::<Vec<_>>()
            };
            link.meta = wrap(json!({"forward": first_fibers(&forward), "backward": first_fibers(&backward)}));
            draft.link(0, link);
        }
    }
    if loops > 0 {
        draft.note(format_args!("{} from a ROADM to itself dropped", counted(loops, "line")));
    }
    if one_way > 0 {
        draft.note(format_args!("{} with no way back, taken for fiber pairs all the same", counted(one_way, "line")));
    }
    draft.note("ROADMs are the nodes; amplifiers and all physical parameters are dropped");
}
