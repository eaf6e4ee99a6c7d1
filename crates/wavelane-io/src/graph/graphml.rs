//! GraphML, whose attributes are declared once as keys and then given by the ids of those.

use roxmltree::Node;
use rustc_hash::FxHashMap;
use wavelane::Fault;

use super::attributes::{Attributes, take};
use super::xml::{all, attribute, missing};
use super::{EdgeKind, Graph};
use crate::draft::Draft;

/// Each default is copied to every node or edge, so only so many count. Real files have a few.
const MOST_DEFAULTS: usize = 100;

/// The value of an attribute where an element does not give it.
struct DefaultValue<'a> {
    /// The kind of element that it is for.
    scope: &'a str,
    name: &'a str,
    value: &'a str,
}

struct Keys<'a> {
    name_by_id: FxHashMap<&'a str, &'a str>,
    defaults: Vec<DefaultValue<'a>>,
}

impl<'a> Keys<'a> {
    fn of(root: Node<'a, '_>) -> Self {
        let mut keys = Self {
            name_by_id: FxHashMap::default(),
            defaults: Vec::new(),
        };
        for key in all(root, "key") {
            let Some(name) = key.attribute("attr.name") else {
                continue;
            };
            if let Some(id) = key.attribute("id") {
                keys.name_by_id.insert(id, name);
            }
            if keys.defaults.len() < MOST_DEFAULTS
                && let Some(value) = all(key, "default")
                    .next()
                    .and_then(|default| default.text())
            {
                let scope = key.attribute("for").unwrap_or("all");
                keys.defaults.push(DefaultValue { scope, name, value });
            }
        }
        keys
    }

    fn attributes(&self, element: Node) -> Attributes {
        let mut attributes = Attributes::new();
        for data in element
            .children()
            .filter(|child| child.tag_name().name() == "data")
        {
            if let (Some(id), Some(value)) = (data.attribute("key"), data.text()) {
                let name = self.name_by_id.get(id).copied().unwrap_or(id);
                attributes.push((name.into(), value.into()));
            }
        }
        let given = attributes.len();
        for default in &self.defaults {
            let applies = default.scope == "all" || default.scope == element.tag_name().name();
            if applies
                && attributes[..given]
                    .iter()
                    .all(|(name, _)| name != default.name)
            {
                attributes.push((default.name.into(), default.value.into()));
            }
        }
        attributes
    }
}

pub(super) fn read(root: Node, draft: &mut Draft) -> Result<(), Fault> {
    let keys = Keys::of(root);
    let top = all(root, "graph")
        .next()
        .ok_or_else(|| missing(root, "graph"))?;
    let name = take(&mut keys.attributes(top), &["network", "name", "label"]);
    let mut graph = Graph {
        name,
        ..Graph::default()
    };
    for node in all(root, "node") {
        graph.add_vertex(attribute(node, "id")?, keys.attributes(node))?;
    }
    for edge in all(root, "edge") {
        let is_directed = match edge.attribute("directed") {
            Some(own) => own == "true" || own == "1",
            None => top.attribute("edgedefault") == Some("directed"),
        };
        let ends = [attribute(edge, "source")?, attribute(edge, "target")?];
        graph.add_edge(
            ends,
            EdgeKind::directed_if(is_directed),
            keys.attributes(edge),
        );
    }
    if all(root, "hyperedge").next().is_some() {
        graph.unused.insert("hyperedge".into());
    }
    graph.finish("a graph in GraphML", draft)?;
    Ok(())
}
