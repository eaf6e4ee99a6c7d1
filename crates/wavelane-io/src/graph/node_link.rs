//! The node-link JSON of networkx, with the traffic that TopoHub adds to it.

use serde_json::Value;
use wavelane::Fault;
use wavelane::spec::DemandSpec;
use wavelane::text::quoted;

use super::{Attributes, Graph};
use crate::draft::Draft;

fn edges(value: &Value) -> Option<&Vec<Value>> {
    value["edges"].as_array().or(value["links"].as_array())
}

pub(crate) fn is_node_link(value: &Value) -> bool {
    let ours = ["wavelengths", "lightpaths", "demands"].iter().any(|field| value.get(field).is_some());
    !ours
        && value["nodes"].is_array()
        && edges(value).is_some_and(|edges| edges.first().is_none_or(|edge| edge.get("source").is_some()))
}

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

/// The values of the `required` fields of an item, and its other attributes.
fn split<const N: usize>(
    item: &Value,
    required: [&str; N],
    place: impl Fn() -> String,
) -> Result<([String; N], Attributes), Fault> {
    if let Some(absent) = required.iter().find(|field| item[**field].is_null()) {
        return Err(Fault::new(place(), format!("it has no {absent}"), "Add it."));
    }
    let others = item
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(name, value)| !required.contains(&name.as_str()) && !value.is_null());
    Ok((required.map(|field| text(&item[field])), others.map(|(name, value)| (name.clone(), text(value))).collect()))
}

pub(crate) fn read_node_link(value: &Value, draft: &mut Draft) -> Result<Vec<DemandSpec>, Fault> {
    let name = value["graph"]["name"].as_str().filter(|name| !name.is_empty()).map(String::from);
    let mut graph = Graph { name, listed_both_ways: value["directed"] == true, ..Graph::default() };
    let (mut by_pos, mut small) = (false, true);
    for (index, node) in value["nodes"].as_array().into_iter().flatten().enumerate() {
        let ([id], mut attributes) = split(node, ["id"], || format!("nodes[{index}]"))?;
        if let Some([x, y]) = node["pos"]
            .as_array()
            .map(Vec::as_slice)
            .filter(|_| attributes.iter().all(|own| !own.0.to_lowercase().starts_with("lon")))
        {
            (by_pos, small) = (
                true,
                small && [x, y].iter().all(|at| at.as_f64().is_some_and(|at| at.abs() <= 1.0 || at.fract() == 0.0)),
            );
            attributes.retain(|attribute| attribute.0 != "pos");
            attributes.extend([("lon".into(), text(x)), ("lat".into(), text(y))]);
        }
        graph.add_vertex(id, attributes)?;
    }
    // The layouts of networkx lie in the unit square or on whole numbers.
    graph.schematic = by_pos && small;
    for (index, edge) in edges(value).into_iter().flatten().enumerate() {
        let (ends, attributes) = split(edge, ["source", "target"], || format!("edges[{index}]"))?;
        graph.add_edge(ends, attributes)?;
    }
    let names = graph.finish(draft)?;
    let rows = value["graph"]["demands"].as_object().into_iter().flatten();
    let cells: Vec<_> = rows
        .flat_map(|(from, row)| row.as_object().into_iter().flatten().map(move |(to, traffic)| (from, to, traffic)))
        .collect();
    if !cells.is_empty() && draft.options.gbps_per_lightpath.is_none() {
        draft.note("its traffic is dropped; to keep it, pass --gbps-per-lightpath N");
        return Ok(Vec::new());
    }
    let demand = |(from, to, traffic): (&String, &String, &Value)| {
        let fault = || {
            Fault::new(
                format!("demand from {} to {}", quoted(from), quoted(to)),
                "its traffic is not a number from 0 up",
                "Correct it.",
            )
        };
        let mut demand = DemandSpec::new(names.get(from).unwrap_or(from), names.get(to).unwrap_or(to));
        demand.count =
            Some(draft.lightpaths_for(traffic.as_f64().filter(|&traffic| traffic >= 0.0).ok_or_else(fault)?)?);
        Ok(demand)
    };
    cells.into_iter().map(demand).collect()
}
