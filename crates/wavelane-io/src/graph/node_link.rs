//! The node-link JSON of networkx, with the traffic that TopoHub adds to it, and the like JSON of
//! research simulators, whose links have `src` and `dst`.

use super::attributes::Attributes;
use super::{EdgeKind, Graph, traffic};
use crate::draft::Draft;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::Value;
use wavelane::Fault;
use wavelane::spec::DemandSpec;

fn edges(value: &Value) -> Option<&Vec<Value>> {
    value["edges"].as_array().or(value["links"].as_array())
}

/// What the edges call their ends.
fn end_fields(value: &Value) -> Option<[&'static str; 2]> {
    let Some(first) = edges(value)?.first() else {
        return Some(["source", "target"]);
    };
    let namings = [
        ["source", "target"],
        ["src", "dst"],
        ["source", "destination"],
        ["src", "dest"],
    ];
    let whole = namings
        .into_iter()
        .find(|ends| ends.iter().all(|end| first.get(end).is_some()));
    whole.or_else(|| {
        namings
            .into_iter()
            .find(|ends| first.get(ends[0]).is_some())
    })
}

pub(crate) fn is_node_link(value: &Value) -> bool {
    let is_ours = ["wavelengths", "lightpaths", "demands"]
        .iter()
        .any(|field| value.get(field).is_some());
    let has_items =
        value["nodes"].is_array() || edges(value).is_some_and(|edges| !edges.is_empty());
    !is_ours && has_items && end_fields(value).is_some()
}

fn text(value: &Value) -> String {
    value
        .as_str()
        .map_or_else(|| value.to_string(), String::from)
}

/// The values of the `required` fields of an item, and its other attributes.
fn split<const N: usize>(
    item: &Value,
    required: [&str; N],
    place: impl Fn() -> String,
) -> Result<([String; N], Attributes), Fault> {
    if let Some(absent) = required.iter().find(|field| item[**field].is_null()) {
        return Err(Fault::new(
            place(),
            format!("it has no {absent}"),
            "Add it.",
        ));
    }
    let mut others = Attributes::new();
    for (name, value) in item.as_object().into_iter().flatten() {
        if !required.contains(&name.as_str()) && !value.is_null() {
            others.push((name.clone(), text(value)));
        }
    }
    Ok((required.map(|field| text(&item[field])), others))
}

fn add_nodes(nodes: &[Value], graph: &mut Graph) -> Result<(), Fault> {
    // The layouts of networkx lie in the unit square or on whole numbers.
    let is_laid_out = |at: &Value| {
        at.as_f64()
            .is_some_and(|at| at.abs() <= 1.0 || at.fract() == 0.0)
    };
    let (mut by_pos, mut is_layout) = (false, true);
    for (index, node) in nodes.iter().enumerate() {
        if node.is_string() || node.is_number() {
            graph.add_vertex(text(node), Vec::new())?;
            continue;
        }
        let ([id], mut attributes) = split(node, ["id"], || format!("nodes[{index}]"))?;
        let has_longitude = attributes
            .iter()
            .any(|(name, _)| name.to_lowercase().starts_with("lon"));
        if let Some([x, y]) = node["pos"]
            .as_array()
            .map(Vec::as_slice)
            .filter(|_| !has_longitude)
        {
            by_pos = true;
            is_layout &= is_laid_out(x) && is_laid_out(y);
            attributes.retain(|(name, _)| name != "pos");
            attributes.extend([("lon".into(), text(x)), ("lat".into(), text(y))]);
        }
        graph.add_vertex(id, attributes)?;
    }
    graph.schematic = by_pos && is_layout;
    Ok(())
}

pub(crate) fn read_node_link(value: &Value, draft: &mut Draft) -> Result<Vec<DemandSpec>, Fault> {
    let name = value["graph"]["name"].as_str().or(value["name"].as_str());
    let mut graph = Graph {
        name: name.filter(|name| !name.is_empty()).map(String::from),
        ..Graph::default()
    };
    let fields = end_fields(value).unwrap_or(["source", "target"]);
    for (index, edge) in edges(value).into_iter().flatten().enumerate() {
        let (ends, attributes) = split(edge, fields, || format!("edges[{index}]"))?;
        graph.add_edge(ends, EdgeKind::Undirected, attributes);
    }
    match value["nodes"].as_array() {
        Some(nodes) => add_nodes(nodes, &mut graph)?,
        None => add_nodes(&ends_of_edges(&graph), &mut graph)?,
    }
    // The simulators list each direction, and do not say so.
    let lists_directions = fields != ["source", "target"] && graph.reversed_edges() > 0;
    let is_directed = value["directed"].as_bool().unwrap_or(lists_directions);
    graph.set_edge_kind(EdgeKind::directed_if(is_directed));
    let names = graph.finish("a graph in JSON", draft)?;
    demands(&value["graph"]["demands"], &names, draft)
}

/// Each once, in the order of the file.
fn ends_of_edges(graph: &Graph) -> Vec<Value> {
    let mut known = FxHashSet::default();
    let mut nodes = Vec::new();
    for end in graph.edges.iter().flat_map(|edge| &edge.ends) {
        if known.insert(end) {
            nodes.push(Value::from(end.as_str()));
        }
    }
    nodes
}

/// TopoHub's traffic: for each source, an object with the traffic to each target.
fn demands(
    matrix: &Value,
    names: &FxHashMap<String, String>,
    draft: &mut Draft,
) -> Result<Vec<DemandSpec>, Fault> {
    let mut demands = Vec::new();
    for (from, row) in matrix.as_object().into_iter().flatten() {
        for (to, cell) in row.as_object().into_iter().flatten() {
            if draft.options.gbps_per_lightpath.is_none() {
                draft.note(traffic::DROPPED);
                return Ok(Vec::new());
            }
            let traffic = traffic::checked(cell.as_f64(), from, to)?;
            let mut demand =
                DemandSpec::new(names.get(from).unwrap_or(from), names.get(to).unwrap_or(to));
            demand.count = Some(draft.lightpaths_for(traffic)?);
            demands.push(demand);
        }
    }
    Ok(demands)
}
