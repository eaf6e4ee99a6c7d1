//! Topologies of other tools: GML, GraphML, node-link JSON, edge lists, SNDlib and Net2Plan. Each
//! reader fills a [`Graph`].

mod attributes;
mod bundles;
mod edge_list;
mod gml;
mod graphml;
mod lengths;
mod lines;
mod links;
mod net2plan;
mod node_link;
mod sndlib;
mod traffic;
mod xml;

pub(crate) use edge_list::{is_edge_list, read_edge_list};
pub(crate) use gml::{is_gml, read_gml};
pub(crate) use node_link::{is_node_link, read_node_link};
pub(crate) use sndlib::{is_sndlib, read_sndlib};
pub(crate) use xml::read_xml;

use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use wavelane::Fault;
use wavelane::spec::NodeSpec;
use wavelane::text::{counted, listed, quoted};

use crate::draft::{Draft, NO_ROW};
use attributes::{Attributes, take, take_number, take_whole};

/// A network with a node within so many degrees of 0, 0 may well have another right there.
const NEAR_ZERO_DEGREES: f64 = 3.0;

#[derive(Clone, Copy)]
struct Place {
    lon: f64,
    lat: f64,
}

impl Place {
    fn is_on_earth(self) -> bool {
        self.lon.abs() <= 180.0 && self.lat.abs() <= 90.0
    }

    fn degrees_from_zero(self) -> f64 {
        self.lon.abs().max(self.lat.abs())
    }

    fn is_zero(self) -> bool {
        self.degrees_from_zero() == 0.0
    }
}

/// A directed edge and its reverse are one fiber pair. An undirected edge is one by itself.
#[derive(Clone, Copy, PartialEq)]
enum EdgeKind {
    Directed,
    Undirected,
}

impl EdgeKind {
    fn directed_if(is_directed: bool) -> Self {
        if is_directed {
            Self::Directed
        } else {
            Self::Undirected
        }
    }
}

struct Vertex {
    key: String,
    label: Option<String>,
    place: Option<Place>,
    converters: Option<u32>,
}

struct Edge {
    ends: [String; 2],
    kind: EdgeKind,
    attributes: Attributes,
}

#[derive(Default)]
struct Graph {
    name: Option<String>,
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    /// Whether the format leaves it open if an edge without a reverse is one-way. It is a fiber
    /// pair then.
    has_no_one_way_edges: bool,
    /// Whether the coordinates are those of a drawing.
    schematic: bool,
    /// The attributes that have no meaning here.
    unused: BTreeSet<String>,
}

impl Graph {
    fn add_vertex(&mut self, key: String, mut attributes: Attributes) -> Result<(), Fault> {
        let place = format!("node {}", quoted(&key));
        let lon = take_number(
            &mut attributes,
            &["longitude", "lon", "lng", "long"],
            &place,
        )?;
        let lat = take_number(&mut attributes, &["latitude", "lat"], &place)?;
        let label = take(&mut attributes, &["label", "name"]);
        let converters = take_whole(&mut attributes, &["converters"], &place)?;
        self.unused
            .extend(attributes.into_iter().map(|(name, _)| name));
        let place = lon.zip(lat).map(|(lon, lat)| Place { lon, lat });
        self.vertices.push(Vertex {
            key,
            label,
            place,
            converters,
        });
        Ok(())
    }

    fn add_edge(&mut self, ends: [String; 2], kind: EdgeKind, attributes: Attributes) {
        self.edges.push(Edge {
            ends,
            kind,
            attributes,
        });
    }

    fn set_edge_kind(&mut self, kind: EdgeKind) {
        for edge in &mut self.edges {
            edge.kind = kind;
        }
    }

    /// How many edges have a reverse.
    fn reversed_edges(&self) -> usize {
        let listed: FxHashSet<_> = self
            .edges
            .iter()
            .map(|edge| [&edge.ends[0], &edge.ends[1]])
            .collect();
        self.edges
            .iter()
            .filter(|edge| listed.contains(&[&edge.ends[1], &edge.ends[0]]))
            .count()
    }

    /// Each vertex's label, or its key; where labels repeat, both.
    fn names(&self, draft: &mut Draft) -> Vec<String> {
        let labels = self
            .vertices
            .iter()
            .map(|vertex| vertex.label.as_deref().unwrap_or(&vertex.key).trim());
        let mut uses: FxHashMap<&str, usize> = FxHashMap::default();
        for label in labels.clone() {
            *uses.entry(label).or_default() += 1;
        }
        let repeated = uses.values().filter(|&&count| count > 1).sum::<usize>();
        if repeated > 0 {
            draft.note(format_args!(
                "{} share a label, and have their ids added to it",
                counted(repeated, "node")
            ));
        }
        let mut names = Vec::new();
        for (label, vertex) in labels.zip(&self.vertices) {
            names.push(if uses[label] > 1 {
                format!("{label} ({})", vertex.key)
            } else {
                label.to_string()
            });
        }
        names
    }

    /// Some tools write 0, 0 for a place that they do not know. Only in a drawing is that a place.
    fn settle_places(&mut self, draft: &mut Draft) {
        let places = self.vertices.iter().filter_map(|vertex| vertex.place);
        let (at_zero, others): (Vec<Place>, Vec<Place>) = places.partition(|place| place.is_zero());
        self.schematic |= !others.iter().all(|place| place.is_on_earth());
        let is_near_zero = others
            .iter()
            .any(|place| place.degrees_from_zero() <= NEAR_ZERO_DEGREES);
        if self.schematic || is_near_zero || at_zero.is_empty() {
            return;
        }
        for vertex in &mut self.vertices {
            vertex.place = vertex.place.filter(|place| !place.is_zero());
        }
        let nodes = counted(at_zero.len(), "node");
        draft.note(format_args!(
            "the coordinates 0, 0 of {nodes} are taken to mean unknown"
        ));
    }

    /// Adds the network to the draft. Returns the name of each key.
    fn finish(
        mut self,
        format: &str,
        draft: &mut Draft,
    ) -> Result<FxHashMap<String, String>, Fault> {
        draft.add_reading(format);
        draft.spec.name = draft.spec.name.take().or(self.name.take());
        self.settle_places(draft);
        let names = self.names(draft);
        for (vertex, name) in self.vertices.iter().zip(&names) {
            let mut node = NodeSpec::new(name);
            node.lon = vertex.place.map(|place| place.lon);
            node.lat = vertex.place.map(|place| place.lat);
            node.converters = vertex.converters;
            draft.node(NO_ROW, node);
        }
        links::add(&mut self, &names, draft)?;
        self.unused
            .retain(|name| !["id", "key"].contains(&name.as_str()));
        if !self.unused.is_empty() {
            draft.note(format_args!(
                "attributes dropped: {}",
                listed(self.unused.iter().map(|name| quoted(name)), 8)
            ));
        }
        Ok(self
            .vertices
            .into_iter()
            .map(|vertex| vertex.key)
            .zip(names)
            .collect())
    }
}
