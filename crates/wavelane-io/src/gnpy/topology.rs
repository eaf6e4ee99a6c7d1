//! A GNPy network in JSON: elements and their connections, followed from each ROADM to the next.

use rustc_hash::FxHashMap;
use serde_json::Value;
use wavelane::Fault;
use wavelane::text::{listed, quoted};

use super::band::Bands;
use super::equipment::Restrictions;
use super::network::{Chain, Element, Network, Part, Roadm};
use super::{items, number, text, texts};
use crate::draft::Draft;

/// The elements, by their positions in the file.
struct Graph<'a> {
    elements: &'a [Value],
    uids: Vec<String>,
    next: Vec<Vec<usize>>,
    /// The elements that lie on a line which has been followed.
    is_used: Vec<bool>,
}

/// The fibers and amplifiers that follow an element, and the ROADM or transceiver that they reach.
struct Run {
    elements: Vec<Element>,
    end: Option<usize>,
}

fn fault(uid: &str, cause: impl Into<String>, remedy: &str) -> Fault {
    Fault::new(format!("element {}", quoted(uid)), cause.into(), remedy)
}

impl<'a> Graph<'a> {
    fn new(elements: &'a [Value], connections: &[Value]) -> Result<Self, Fault> {
        let (mut uids, mut index) = (Vec::new(), FxHashMap::default());
        for (at, element) in elements.iter().enumerate() {
            let uid = text(&element["uid"]).ok_or_else(|| {
                Fault::new(format!("elements[{at}]"), "it has no uid", "Add one.")
            })?;
            if index.insert(uid.clone(), at).is_some() {
                return Err(fault(
                    &uid,
                    "two elements have this uid",
                    "Give each its own.",
                ));
            }
            uids.push(uid);
        }
        let mut next = vec![Vec::new(); elements.len()];
        let mut known = rustc_hash::FxHashSet::default();
        for (at, connection) in connections.iter().enumerate() {
            let end = |field: &str| {
                let uid = text(&connection[field]).unwrap_or_default();
                index.get(&uid).copied().ok_or_else(|| {
                    let cause = format!("its {field} {} is no element", quoted(&uid));
                    Fault::new(format!("connections[{at}]"), cause, "Correct it.")
                })
            };
            let (from, to) = (end("from_node")?, end("to_node")?);
            if known.insert((from, to)) {
                next[from].push(to);
            }
        }
        Ok(Self {
            elements,
            uids,
            next,
            is_used: vec![false; elements.len()],
        })
    }

    fn kind(&self, at: usize) -> &str {
        self.elements[at]["type"]
            .as_str()
            .and_then(|kind| kind.rsplit(':').next())
            .unwrap_or("Fiber")
    }

    fn all(&self, kind: &str) -> Vec<usize> {
        (0..self.elements.len())
            .filter(|&at| self.kind(at) == kind)
            .collect()
    }

    fn fiber_km(&self, at: usize) -> Result<f64, Fault> {
        let (uid, params) = (&self.uids[at], &self.elements[at]["params"]);
        let length = number(&params["length"])
            .ok_or_else(|| fault(uid, "it has no length", "Give params.length."))?;
        match params["length_units"].as_str() {
            Some("km") | None => Ok(length),
            Some("m") => Ok(length / 1e3),
            Some(other) => Err(fault(
                uid,
                format!("its length_units are {}", quoted(other)),
                "Use km or m.",
            )),
        }
    }

    fn element(&self, at: usize) -> Result<Element, Fault> {
        let element = &self.elements[at];
        let part = match self.kind(at) {
            "Fiber" | "RamanFiber" => Part::Fiber {
                km: self.fiber_km(at)?,
            },
            "Fused" => Part::Passive,
            "Edfa" | "Multiband_amplifier" => {
                let mut varieties: Vec<String> = items(&element["amplifiers"])
                    .filter_map(|part| text(&part["type_variety"]))
                    .collect();
                if varieties.is_empty() {
                    varieties.extend(text(&element["type_variety"]));
                }
                Part::Amplifier {
                    varieties,
                    allowed: texts(&element["variety_list"]),
                }
            }
            other => {
                let cause = format!("its type {} is unknown", quoted(other));
                return Err(fault(&self.uids[at], cause, "Use one of GNPy's types."));
            }
        };
        Ok(Element {
            uid: self.uids[at].clone(),
            part,
        })
    }

    fn follow(&mut self, first: usize) -> Result<Run, Fault> {
        let mut run = Run {
            elements: Vec::new(),
            end: Some(first),
        };
        while let Some(at) = run
            .end
            .filter(|&at| !matches!(self.kind(at), "Roadm" | "Transceiver"))
        {
            if self.is_used[at] || self.next[at].len() > 1 {
                return Err(fault(
                    &self.uids[at],
                    "lines branch, join or loop there",
                    "Put a Roadm there.",
                ));
            }
            self.is_used[at] = true;
            run.elements.push(self.element(at)?);
            run.end = self.next[at].first().copied();
        }
        Ok(run)
    }

    /// A ROADM goes by its city, unless it shares that with another.
    fn roadms(&self, nodes: &[usize]) -> Vec<Roadm> {
        let location = |at: usize| &self.elements[at]["metadata"]["location"];
        let mut in_city: FxHashMap<String, usize> = FxHashMap::default();
        for city in nodes.iter().filter_map(|&at| text(&location(at)["city"])) {
            *in_city.entry(city).or_default() += 1;
        }
        let roadm = |&at: &usize| {
            let (element, uid) = (&self.elements[at], self.uids[at].clone());
            Roadm {
                name: text(&location(at)["city"])
                    .filter(|city| in_city[city] == 1)
                    .unwrap_or_else(|| uid.clone()),
                transceivers: if self.kind(at) == "Transceiver" {
                    vec![uid.clone()]
                } else {
                    Vec::new()
                },
                uid,
                lon: number(&location(at)["longitude"]),
                lat: number(&location(at)["latitude"]),
                variety: text(&element["type_variety"]),
                restrictions: Restrictions::of(&element["params"]),
                design_bands: Bands::of(&element["params"]["design_bands"]),
            }
        };
        nodes.iter().map(roadm).collect()
    }
}

pub(super) fn read(
    file: &str,
    elements: &[Value],
    connections: &[Value],
    draft: &mut Draft,
) -> Result<Network, Fault> {
    let mut graph = Graph::new(elements, connections)?;
    let (mut nodes, mut transceivers) = (graph.all("Roadm"), graph.all("Transceiver"));
    if nodes.is_empty() {
        // Without any ROADM, a line runs from one transceiver to another.
        nodes = std::mem::take(&mut transceivers);
    }
    let mut network = Network {
        file: file.into(),
        roadms: graph.roadms(&nodes),
        ..Network::default()
    };
    let (mut loose, mut amplified) = (Vec::new(), Vec::new());
    for &start in nodes.iter().chain(&transceivers) {
        for first in graph.next[start].clone() {
            let Run { elements, end } = graph.follow(first)?;
            let Some(end) = end else {
                loose.extend(elements.first().map(|element| quoted(&element.uid)));
                continue;
            };
            let (roadm, transceiver) =
                match (nodes.binary_search(&start), nodes.binary_search(&end)) {
                    (Ok(from), Ok(to)) => {
                        network.chains.push(Chain {
                            ends: [from, to],
                            elements,
                        });
                        continue;
                    }
                    (Ok(roadm), Err(_)) => (roadm, &graph.uids[end]),
                    (Err(_), Ok(roadm)) => (roadm, &graph.uids[start]),
                    (Err(_), Err(_)) => {
                        loose.extend(elements.first().map(|element| quoted(&element.uid)));
                        continue;
                    }
                };
            if !network.roadms[roadm].transceivers.contains(transceiver) {
                network.roadms[roadm].transceivers.push(transceiver.clone());
            }
            if !elements.is_empty() && !amplified.contains(&quoted(transceiver)) {
                amplified.push(quoted(transceiver));
            }
        }
    }
    if !loose.is_empty() {
        draft.note(format_args!(
            "lines that reach no ROADM are dropped: {}",
            listed(loose, 3)
        ));
    }
    if !amplified.is_empty() {
        draft.warn(format_args!(
            "amplifiers or fibers lie between {} and the ROADM. Lightpaths are planned from the \
             ROADM, but GNPy cannot assign spectrum in such a network. Connect each transceiver \
             to its ROADM directly",
            listed(amplified, 3)
        ));
    }
    Ok(network)
}
