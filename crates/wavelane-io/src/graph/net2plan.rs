//! Net2Plan's `.n2p` designs. Their links are one-way, so a fiber pair is a link and its reverse.

use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};
use wavelane::Fault;
use wavelane::spec::DemandSpec;
use wavelane::text::{counted, quoted};

use super::xml::{all, attribute};
use super::{Attributes, EdgeKind, Graph, traffic};
use crate::draft::Draft;
use crate::table::parse_plain;

pub(super) fn is_net2plan(root: Node) -> bool {
    all(root, "node").any(|node| node.has_attribute("xCoord"))
        || all(root, "link").any(|link| link.has_attribute("originNodeId"))
}

/// The first versions numbered their items by position.
fn id(element: Node, position: usize) -> String {
    element
        .attribute("id")
        .map_or_else(|| position.to_string(), String::from)
}

/// Net2Plan's library for service chains adds nodes that stand for "anywhere".
fn is_virtual(node: Node) -> bool {
    all(node, "tag").any(|tag| {
        tag.attribute("value")
            .is_some_and(|value| value.contains("INDICATIONVIRTUAL"))
    })
}

fn counts_channels(layer: Node, unit: &str) -> bool {
    let unit = layer.attribute(unit).unwrap_or_default().to_lowercase();
    ["slot", "wavelength", "channel", "lightpath"]
        .iter()
        .any(|word| unit.contains(word))
}

/// The layer of fibers: the one that is called so, or the first that has links.
fn optical_layer<'a, 'i>(root: Node<'a, 'i>, draft: &mut Draft) -> Node<'a, 'i> {
    let layers: Vec<Node> = all(root, "layer")
        .filter(|layer| all(*layer, "link").next().is_some())
        .collect();
    let name = |layer: Node| layer.attribute("name").unwrap_or_default().to_string();
    let is_optical = |layer: &&Node| {
        ["wdm", "optical"]
            .iter()
            .any(|word| name(**layer).to_lowercase().contains(word))
    };
    let Some(&first) = layers.first() else {
        return root;
    };
    let named = layers.iter().find(is_optical).copied();
    if let Some(layer) = named.filter(|_| layers.len() > 1) {
        draft.note(format_args!(
            "only the layer {} is read",
            quoted(&name(layer))
        ));
    } else if layers.len() > 1 {
        draft.warn(format_args!(
            "it has {} layers, and the first, {}, is read as the fibers. Name the layer of fibers \
             WDM",
            layers.len(),
            quoted(&name(first))
        ));
    }
    named.unwrap_or(first)
}

/// For each link's id, the shared-risk groups that hold it.
fn risks(root: Node) -> FxHashMap<String, Vec<String>> {
    let mut risks: FxHashMap<String, Vec<String>> = FxHashMap::default();
    for (position, group) in all(root, "srg").enumerate() {
        let listed = group
            .attribute("links")
            .unwrap_or_default()
            .split_whitespace();
        let children = group.children().filter_map(|child| {
            child
                .attribute("linkId")
                .or(child.attribute("id"))
                .filter(|_| child.has_tag_name("link"))
        });
        for link in listed.chain(children) {
            risks
                .entry(link.into())
                .or_default()
                .push(format!("SRG {}", id(group, position)));
        }
    }
    risks
}

/// Risk groups and routes name nodes and links too, with the same tags.
fn is_definition(element: &Node) -> bool {
    !element
        .ancestors()
        .skip(1)
        .any(|above| above.has_tag_name("srg") || above.has_tag_name("route"))
}

pub(super) fn read(root: Node, draft: &mut Draft) -> Result<Vec<DemandSpec>, Fault> {
    let name = root
        .attribute("name")
        .filter(|name| !name.is_empty())
        .map(String::from);
    let mut graph = Graph {
        name,
        ..Graph::default()
    };
    let mut virtual_nodes = FxHashSet::default();
    for (position, node) in all(root, "node").filter(is_definition).enumerate() {
        if is_virtual(node) {
            virtual_nodes.insert(id(node, position));
        } else {
            graph.add_vertex(id(node, position), node_attributes(node))?;
        }
    }
    let layer = optical_layer(root, draft);
    let risks = risks(root);
    let mut down = 0_usize;
    for (position, link) in all(layer, "link").filter(is_definition).enumerate() {
        let ends = [
            attribute(link, "originNodeId")?,
            attribute(link, "destinationNodeId")?,
        ];
        if link.attribute("isUp") == Some("false") {
            down += 1;
        } else if !ends.iter().any(|end| virtual_nodes.contains(end)) {
            let mut attributes = link_attributes(link, layer);
            if let Some(names) = risks.get(&id(link, position)) {
                attributes.push(("risks".into(), names.join("|")));
            }
            graph.add_edge(ends, EdgeKind::Directed, attributes);
        }
    }
    if down > 0 {
        draft.note(format_args!(
            "{} left out, being down",
            counted(down, "link")
        ));
    }
    let routes = layer
        .descendants()
        .filter(|element| element.has_tag_name("route"))
        .count();
    if routes > 0 {
        draft.warn(format_args!(
            "it holds {}, which Wavelane does not read, so their channels count as free. List \
             those that are in service in a table of circuits, and delete them here",
            counted(routes, "route")
        ));
    }
    let names = graph.finish("a Net2Plan design", draft)?;
    demands(layer, &names, draft)
}

fn node_attributes(node: Node) -> Attributes {
    let mut attributes = Attributes::new();
    for (theirs, ours) in [("name", "name"), ("xCoord", "lon"), ("yCoord", "lat")] {
        if let Some(value) = node.attribute(theirs) {
            attributes.push((ours.into(), value.into()));
        }
    }
    attributes
}

fn link_attributes(link: Node, layer: Node) -> Attributes {
    let mut attributes = Attributes::new();
    if let Some(km) = link
        .attribute("lengthInKm")
        .or(link.attribute("linkLengthInKm"))
    {
        attributes.push(("km".into(), km.into()));
    }
    if let Some(amount) = link
        .attribute("capacity")
        .filter(|amount| parse_plain(amount) != Some(0.0))
    {
        let name = if counts_channels(layer, "linkCapacityUnitsName") {
            "channels"
        } else {
            "capacity"
        };
        attributes.push((name.into(), amount.into()));
    }
    attributes
}

fn demands(
    layer: Node,
    names: &FxHashMap<String, String>,
    draft: &mut Draft,
) -> Result<Vec<DemandSpec>, Fault> {
    let mut demands = Vec::new();
    let counts_lightpaths = counts_channels(layer, "demandTrafficUnitsName");
    for element in all(layer, "demand").filter(|element| element.has_attribute("ingressNodeId")) {
        if !counts_lightpaths && draft.options.gbps_per_lightpath.is_none() {
            draft.note(traffic::DROPPED);
            break;
        }
        let ends = [
            attribute(element, "ingressNodeId")?,
            attribute(element, "egressNodeId")?,
        ];
        let offered = attribute(element, "offeredTraffic")
            .or_else(|_| attribute(element, "offeredTrafficInErlangs"))?;
        let traffic = traffic::checked(parse_plain(&offered), &ends[0], &ends[1])?;
        let [from, to] = ends.map(|end| names.get(&end).cloned().unwrap_or(end));
        let mut demand = DemandSpec::new(from, to);
        demand.count = Some(if counts_lightpaths {
            crate::draft::round_up(traffic)
        } else {
            draft.lightpaths_for(traffic)?
        });
        demands.push(demand);
    }
    Ok(demands)
}
