//! What each edge of a graph says of its fibers: their number, length, channels and risks.

use rustc_hash::{FxHashMap, FxHashSet};
use wavelane::Fault;
use wavelane::text::quoted;

use super::attributes::{Attributes, take_list, take_number, take_whole};
use super::lengths::{LengthAttribute, Measure, distance, length_attributes, unit_of};
use super::{Edge, EdgeKind, Graph};
use crate::draft::Draft;
use crate::table::{Unit, header_key};

/// Fibers between two nodes that are alike.
#[derive(Clone)]
pub(super) struct Line {
    /// Positions among the graph's vertices.
    pub ends: [usize; 2],
    pub km: Option<f64>,
    pub channels: Option<u32>,
    pub risks: Vec<String>,
    pub pairs: u32,
    /// Single fibers from the first end to the second, and back.
    pub forward: u32,
    pub backward: u32,
}

impl Line {
    pub fn has_single_fibers(&self) -> bool {
        self.forward > 0 || self.backward > 0
    }
}

/// One line for each edge, with its length in kilometres. The graph is left without edges.
pub(super) fn read(graph: &mut Graph, draft: &mut Draft) -> Result<Vec<Line>, Fault> {
    let edges = std::mem::take(&mut graph.edges);
    let positions = vertex_positions(graph)?;
    let names = attribute_names(&edges);
    let lengths = length_attributes(&names, draft);
    let fibers_keys = keys_of(&names, "fibers", &["fibers", "fibres"], draft);
    let channels_keys = keys_of(
        &names,
        "channels",
        &["slots", "channels", "wavelengths"],
        draft,
    );
    let risks_keys = keys_of(&names, "risks", &["risks", "risk", "srlgs", "srlg"], draft);
    let [fibers_keys, channels_keys, risks_keys] = [&fibers_keys, &channels_keys, &risks_keys]
        .map(|keys| keys.iter().map(String::as_str).collect::<Vec<_>>());
    draft.headers.extend(names);

    let mut lines = Vec::new();
    let mut measures = Vec::new();
    let mut unitless_attribute = None;
    for Edge {
        ends: [from, to],
        kind,
        mut attributes,
    } in edges
    {
        let place = format!("edge from {} to {}", quoted(&from), quoted(&to));
        let ends = [
            position_of(&from, &positions)?,
            position_of(&to, &positions)?,
        ];
        let mut km = None;
        if let Some((attribute, length)) = take_length(&mut attributes, &lengths, &place)? {
            km = Some(attribute.unit.unwrap_or(Unit::Km).to_km(length));
            if attribute.unit.is_none() {
                unitless_attribute.get_or_insert(attribute);
                let great_circle_km = distance(graph, ends);
                measures.push(Measure {
                    edge: lines.len(),
                    length,
                    great_circle_km,
                });
            }
        }
        let fibers = take_whole(&mut attributes, &fibers_keys, &place)?.unwrap_or(1);
        let channels = take_whole(&mut attributes, &channels_keys, &place)?;
        let risks = take_list(&mut attributes, &risks_keys);
        let mut line = Line {
            ends,
            km,
            channels,
            risks,
            pairs: 0,
            forward: 0,
            backward: 0,
        };
        match kind {
            EdgeKind::Directed => line.forward = fibers,
            EdgeKind::Undirected => line.pairs = fibers,
        }
        lines.push(line);
        graph
            .unused
            .extend(attributes.into_iter().map(|(name, _)| name));
    }
    if let Some(attribute) = unitless_attribute {
        let unit = unit_of(&attribute.name, &measures, draft);
        for measure in measures {
            lines[measure.edge].km = Some(unit.to_km(measure.length));
        }
    }
    Ok(lines)
}

fn vertex_positions(graph: &Graph) -> Result<FxHashMap<String, usize>, Fault> {
    let mut positions = FxHashMap::default();
    for (at, vertex) in graph.vertices.iter().enumerate() {
        if positions.insert(vertex.key.clone(), at).is_some() {
            let place = format!("node {}", quoted(&vertex.key));
            return Err(Fault::new(
                place,
                "two nodes have this id",
                "Give each its own.",
            ));
        }
    }
    Ok(positions)
}

fn position_of(key: &str, positions: &FxHashMap<String, usize>) -> Result<usize, Fault> {
    positions.get(key).copied().ok_or_else(|| {
        let cause = format!("an edge ends at {}, which is no node", quoted(key));
        Fault::new("", cause, "Add the node, or correct the edge.")
    })
}

/// The first of the attributes for a length that an edge has, and its value.
fn take_length<'a>(
    attributes: &mut Attributes,
    lengths: &'a [LengthAttribute],
    place: &str,
) -> Result<Option<(&'a LengthAttribute, f64)>, Fault> {
    for attribute in lengths {
        if let Some(length) = take_number(attributes, &[&attribute.key], place)? {
            return Ok(Some((attribute, length)));
        }
    }
    Ok(None)
}

/// The names of the edges' attributes, each once.
fn attribute_names(edges: &[Edge]) -> Vec<String> {
    let mut seen = FxHashSet::default();
    let mut names = Vec::new();
    for (name, _) in edges.iter().flat_map(|edge| &edge.attributes) {
        if seen.insert(name) {
            names.push(name.clone());
        }
    }
    names
}

/// The keys of the attributes that hold `field`, by `--column` or else by their usual names.
fn keys_of(names: &[String], field: &str, usual: &[&str], draft: &Draft) -> Vec<String> {
    let holds_it = |name: &&String| match draft.options.field_for(name) {
        Some(told) => header_key(told) == field,
        None => usual.contains(&header_key(name).as_str()),
    };
    names
        .iter()
        .filter(holds_it)
        .map(|name| header_key(name))
        .collect()
}
