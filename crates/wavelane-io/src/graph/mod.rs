//! Public topologies: GML, GraphML, networkx node-link JSON and SNDlib. Each reader fills a [`Graph`].

mod gml;
mod node_link;
mod sndlib;
mod xml;

pub(crate) use gml::{is_gml, read_gml};
pub(crate) use node_link::{is_node_link, read_node_link};
pub(crate) use sndlib::{is_sndlib, read_sndlib};
pub(crate) use xml::read_xml;

use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use wavelane::Fault;
use wavelane::spec::{LinkSpec, NodeSpec};
use wavelane::text::{counted, listed, quoted};

use crate::draft::Draft;
use crate::table::{header_key, parse_plain};

const EARTH_RADIUS_KM: f64 = 6_371.0;

/// The attributes of a node or edge, as text.
type Attributes = Vec<(String, String)>;

#[derive(Default)]
struct Vertex {
    key: String,
    label: Option<String>,
    place: Option<(f64, f64)>,
    converters: Option<u32>,
}

#[derive(Default)]
struct Edge {
    ends: [String; 2],
    km: Option<f64>,
    fibers: Option<u32>,
}

#[derive(Default)]
struct Graph {
    name: Option<String>,
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    /// Whether an edge and its reverse are one fiber pair.
    listed_both_ways: bool,
    /// Whether the coordinates are those of a drawing.
    schematic: bool,
    /// The attributes that have no meaning here.
    unused: BTreeSet<String>,
}

/// Takes the first attribute with one of these names.
fn take(attributes: &mut Attributes, names: &[&str]) -> Option<String> {
    let at = names.iter().find_map(|name| attributes.iter().position(|attribute| header_key(&attribute.0) == *name))?;
    Some(attributes.remove(at).1).filter(|value| !value.trim().is_empty())
}

fn take_number(attributes: &mut Attributes, names: &[&str], place: &str) -> Result<Option<f64>, Fault> {
    let number = |text: String| {
        parse_plain(&text).ok_or_else(|| {
            Fault::new(place, format!("its {} {} is not a number", names[0], quoted(&text)), "Correct it.")
        })
    };
    take(attributes, names).map(number).transpose()
}

fn take_whole(attributes: &mut Attributes, names: &[&str], place: &str) -> Result<Option<u32>, Fault> {
    match take_number(attributes, names, place)? {
        Some(number) if number < 0.0 || number.fract() != 0.0 => {
            Err(Fault::new(place, format!("{} is {number}", names[0]), "Write a whole number."))
        }
        number => Ok(number.map(|number| number as u32)),
    }
}

impl Graph {
    fn add_vertex(&mut self, key: String, mut attributes: Attributes) -> Result<(), Fault> {
        let place = format!("node {}", quoted(&key));
        let lon = take_number(&mut attributes, &["longitude", "lon", "lng"], &place)?;
        let lat = take_number(&mut attributes, &["latitude", "lat"], &place)?;
        let (label, converters) =
            (take(&mut attributes, &["label", "name"]), take_whole(&mut attributes, &["converters"], &place)?);
        self.unused.extend(attributes.into_iter().map(|attribute| attribute.0));
        self.vertices.push(Vertex { key, label, place: lon.zip(lat), converters });
        Ok(())
    }

    fn add_edge(&mut self, ends: [String; 2], mut attributes: Attributes) -> Result<(), Fault> {
        let place = format!("edge from {} to {}", quoted(&ends[0]), quoted(&ends[1]));
        let km = take_number(&mut attributes, &["km", "lengthkm", "distancekm", "length", "distance", "dist"], &place)?;
        let fibers = take_whole(&mut attributes, &["fibers", "fibres"], &place)?;
        self.unused.extend(attributes.into_iter().map(|attribute| attribute.0));
        self.edges.push(Edge { ends, km, fibers });
        Ok(())
    }

    /// Each vertex's label, or its key; where labels repeat, both.
    fn names(&self, draft: &mut Draft) -> Vec<String> {
        let label = |vertex: &'_ Vertex| vertex.label.as_deref().unwrap_or(&vertex.key).trim().to_string();
        let mut uses = FxHashMap::default();
        self.vertices.iter().for_each(|vertex| *uses.entry(label(vertex)).or_insert(0_usize) += 1);
        let repeated = uses.values().filter(|&&count| count > 1).sum::<usize>();
        if repeated > 0 {
            draft.note(format_args!("{} share a label, and have their ids added to it", counted(repeated, "node")));
        }
        self.vertices
            .iter()
            .map(
                |vertex| {
                    if uses[&label(vertex)] > 1 { format!("{} ({})", label(vertex), vertex.key) } else { label(vertex) }
                },
            )
            .collect()
    }

    /// Adds the network to the draft. Returns the name of each key.
    fn finish(mut self, draft: &mut Draft) -> Result<FxHashMap<String, String>, Fault> {
        let names = self.names(draft);
        let mut index = FxHashMap::default();
        for (at, vertex) in self.vertices.iter().enumerate() {
            if index.insert(vertex.key.as_str(), at).is_some() {
                return Err(Fault::new(
                    format!("node {}", quoted(&vertex.key)),
                    "two nodes have this id",
                    "Give each its own.",
                ));
            }
        }
        let places = || self.vertices.iter().filter_map(|vertex| vertex.place);
        self.schematic |= places().any(|(lon, lat)| lon.abs() > 180.0 || lat.abs() > 90.0);
        // For each pair of nodes and each length, the fibers listed forwards and backwards.
        let (mut bundles, mut known) = (Vec::<([usize; 2], Vec<(Option<f64>, [u32; 2])>)>::new(), FxHashMap::default());
        let mut loops = 0_usize;
        for edge in &self.edges {
            let end = |key: &String| {
                index.get(key.as_str()).copied().ok_or_else(|| {
                    Fault::new(
                        "",
                        format!("an edge ends at {}, which is no node", quoted(key)),
                        "Add the node, or correct the edge.",
                    )
                })
            };
            let ends = [end(&edge.ends[0])?, end(&edge.ends[1])?];
            if ends[0] == ends[1] {
                loops += 1;
                continue;
            }
            let bundle = *known.entry((ends[0].min(ends[1]), ends[0].max(ends[1]))).or_insert(bundles.len());
            bundles.extend((bundle == bundles.len()).then(|| (ends, Vec::new())));
            let (first, lengths) = &mut bundles[bundle];
            let same =
                lengths.iter().rev().take(64).position(|length| {
                    length.0.zip(edge.km).map_or(length.0 == edge.km, |(a, b)| (a - b).abs() < 1e-3)
                });
            lengths.extend(same.is_none().then_some((edge.km, [0; 2])));
            let at = lengths.len() - 1 - same.unwrap_or(0);
            let fibers = &mut lengths[at].1[usize::from(*first != ends)];
            *fibers = fibers.saturating_add(edge.fibers.unwrap_or(1));
        }

        draft.spec.name = draft.spec.name.take().or(self.name.take());
        for (vertex, name) in self.vertices.iter().zip(&names) {
            let mut node = NodeSpec::new(name);
            (node.lon, node.lat, node.converters) =
                (vertex.place.map(|place| place.0), vertex.place.map(|place| place.1), vertex.converters);
            draft.node(0, node);
        }
        let (mut merged, mut apart, mut derived, mut unknown) = (0_usize, 0_usize, 0_usize, 0_usize);
        for (ends, lengths) in &bundles {
            let places = self.vertices[ends[0]].place.zip(self.vertices[ends[1]].place).filter(|_| !self.schematic);
            apart += usize::from(lengths.len() > 1);
            for (serial, &(km, [forwards, backwards])) in (1..).zip(lengths) {
                let mut link = LinkSpec::new(&names[ends[0]], &names[ends[1]]);
                link.id = (lengths.len() > 1).then(|| format!("{}-{}#{serial}", link.from, link.to));
                link.fibers = Some(if self.listed_both_ways {
                    forwards.max(backwards)
                } else {
                    forwards.saturating_add(backwards)
                });
                link.km = km.or(places.map(great_circle_km));
                merged += usize::from(link.fibers > Some(1));
                derived += usize::from(km.is_none() && link.km.is_some());
                unknown += usize::from(link.km.is_none());
                draft.link(0, link);
            }
        }
        let notes = [
            (loops, "self-loop", "dropped"),
            (
                merged,
                "link",
                "with several fibers, from parallel edges or a fibers attribute; every other link has one",
            ),
            (apart, "pair", "of nodes with parallel links, because their lengths differ"),
            (derived, "length", "worked out from coordinates, as great circles; real fiber is longer"),
            (
                unknown,
                "length",
                if self.schematic { "unknown, because the coordinates are those of a drawing" } else { "unknown" },
            ),
        ];
        notes
            .into_iter()
            .filter(|note| note.0 > 0)
            .for_each(|(count, noun, fate)| draft.note(format_args!("{} {fate}", counted(count, noun))));
        if self.listed_both_ways {
            draft.note("edges listed in both directions are one fiber pair, and the network is read as undirected");
        }
        self.unused.retain(|name| !["id", "key"].contains(&name.as_str()));
        if !self.unused.is_empty() {
            draft.note(format_args!("attributes dropped: {}", listed(self.unused.iter().map(|name| quoted(name)), 8)));
        }
        Ok(self.vertices.iter().map(|vertex| vertex.key.clone()).zip(names).collect())
    }
}

fn great_circle_km(((lon_a, lat_a), (lon_b, lat_b)): ((f64, f64), (f64, f64))) -> f64 {
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let chord =
        haversine(lat_b - lat_a) + lat_a.to_radians().cos() * lat_b.to_radians().cos() * haversine(lon_b - lon_a);
    (20.0 * EARTH_RADIUS_KM * chord.sqrt().min(1.0).asin()).round() / 10.0
}
