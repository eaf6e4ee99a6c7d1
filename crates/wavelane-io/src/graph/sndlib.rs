//! SNDlib's networks, in its native format and in XML.

use roxmltree::Node;
use wavelane::Fault;
use wavelane::spec::DemandSpec;
use wavelane::text::quoted;

use super::xml::{all, attribute, missing};
use super::{EdgeKind, Graph};
use crate::draft::Draft;
use crate::table::parse_plain;

/// A demand as it is written.
struct Traffic {
    id: String,
    ends: [String; 2],
    value: String,
    max_hops: Option<String>,
}

/// What a file says of its coordinates.
#[derive(Default)]
enum Coordinates {
    Geographical,
    Pixels,
    #[default]
    Unstated,
}

#[derive(Default)]
struct Network {
    graph: Graph,
    traffic: Vec<Traffic>,
    coordinates: Coordinates,
    has_admissible_paths: bool,
}

impl Traffic {
    fn number(&self, text: &str) -> Result<f64, Fault> {
        parse_plain(text)
            .filter(|&number| number >= 0.0)
            .ok_or_else(|| {
                let cause = format!("{} is not a number from 0 up", quoted(text));
                Fault::new(format!("demand {}", quoted(&self.id)), cause, "Correct it.")
            })
    }

    fn demand(&self, draft: &Draft) -> Result<DemandSpec, Fault> {
        let [from, to] = &self.ends;
        let mut demand = DemandSpec::new(from, to);
        demand.id = Some(self.id.clone());
        demand.count = Some(draft.lightpaths_for(self.number(&self.value)?)?);
        if let Some(most) = &self.max_hops
            && !most.eq_ignore_ascii_case("unlimited")
        {
            demand.max_hops = Some(self.number(most)? as u32);
        }
        Ok(demand)
    }
}

impl Network {
    fn add_node(&mut self, id: &str, place: Option<[&str; 2]>) -> Result<(), Fault> {
        let attributes = match place {
            Some([x, y]) => vec![("lon".into(), x.into()), ("lat".into(), y.into())],
            None => Vec::new(),
        };
        self.graph.add_vertex(id.into(), attributes)
    }

    fn add_link(&mut self, from: &str, to: &str) {
        self.graph
            .add_edge([from.into(), to.into()], EdgeKind::Undirected, Vec::new());
    }

    fn is_schematic(&self) -> bool {
        match self.coordinates {
            Coordinates::Geographical => false,
            Coordinates::Pixels => true,
            Coordinates::Unstated => {
                let mut places = self.graph.vertices.iter().filter_map(|vertex| vertex.place);
                places.all(|place| place.lon.fract() == 0.0 && place.lat.fract() == 0.0)
            }
        }
    }

    /// Adds the network to the draft, and returns its demands.
    fn finish(mut self, draft: &mut Draft) -> Result<Vec<DemandSpec>, Fault> {
        let lists_directions = self.graph.reversed_edges() == self.graph.edges.len();
        self.graph
            .set_edge_kind(EdgeKind::directed_if(lists_directions));
        self.graph.has_no_one_way_edges = true;
        self.graph.schematic = self.is_schematic();
        self.graph.finish("an SNDlib network", draft)?;
        draft.note("capacities, modules and costs are dropped");
        if self.has_admissible_paths {
            draft.note("admissible paths are not supported; a demand may take any route");
        }
        self.traffic
            .iter()
            .map(|traffic| traffic.demand(draft))
            .collect()
    }
}

/// A line of the native format without its comment.
fn significant(line: &str) -> &str {
    if line.trim_start().starts_with('?') {
        ""
    } else {
        line.split('#').next().unwrap_or_default().trim()
    }
}

pub(crate) fn is_sndlib(text: &str) -> bool {
    let first = text
        .split(['\n', '\r'])
        .map(significant)
        .find(|line| !line.is_empty());
    text.starts_with("?SNDlib")
        || first
            .and_then(|line| line.strip_suffix('('))
            .is_some_and(|name| ["META", "NODES"].contains(&name.trim()))
}

pub(crate) fn read_sndlib(text: &str, draft: &mut Draft) -> Result<Vec<DemandSpec>, Fault> {
    let mut network = Network::default();
    let mut section = String::new();
    let mut open_brackets = 0_usize;
    let lines = text.split(if text.contains('\n') { '\n' } else { '\r' });
    for (number, line) in (1..).zip(lines.map(significant)) {
        if line.is_empty() {
            continue;
        }
        let spaced = line.replace('(', " ( ").replace(')', " ) ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let misshapen = |shape: &str| {
            let cause = format!("{} is not understood", quoted(line));
            Fault::new(format!("line {number}"), cause, format!("Write {shape}."))
        };
        let opened = line.matches('(').count();
        match (open_brackets, section.as_str(), &words[..]) {
            (0, _, [name, "("] | [name, "(", ")"]) => section = name.to_uppercase(),
            (0, ..) => return Err(misshapen("a section, such as NODES (")),
            (_, _, [")"]) | (_, "META", _) => {}
            (_, "NODES", [id]) => network.add_node(id, None)?,
            (_, "NODES", [id, "(", x, y, ")"]) => network.add_node(id, Some([x, y]))?,
            (_, "NODES", _) => return Err(misshapen("name ( longitude latitude )")),
            // A link has one pair of brackets for its ends and one for its modules.
            (_, "LINKS", [_, "(", from, to, ")", ..]) if opened <= 2 => network.add_link(from, to),
            (_, "LINKS", _) => {
                return Err(misshapen(
                    "one link a line: id ( source target ), then its costs",
                ));
            }
            (_, "DEMANDS", &[id, "(", from, to, ")", _, value, max_hops]) => {
                network.traffic.push(Traffic {
                    id: id.into(),
                    ends: [from.into(), to.into()],
                    value: value.into(),
                    max_hops: Some(max_hops.into()),
                });
            }
            (_, "DEMANDS", _) => {
                return Err(misshapen("id ( source target ) unit value most-hops"));
            }
            (_, "ADMISSIBLE_PATHS", _) => network.has_admissible_paths = true,
            _ => {
                return Err(misshapen(
                    "only the sections META, NODES, LINKS, DEMANDS and ADMISSIBLE_PATHS",
                ));
            }
        }
        open_brackets = (open_brackets + opened).saturating_sub(line.matches(')').count());
    }
    if open_brackets > 0 {
        let cause = format!("the section {} never closes", quoted(&section));
        return Err(Fault::new("", cause, "Check that the file is whole."));
    }
    network.finish(draft)
}

/// The text of the first element with this name inside `element`.
fn child<'a>(element: Node<'a, '_>, name: &'static str) -> Option<&'a str> {
    Some(all(element, name).next()?.text().unwrap_or_default().trim())
}

fn required<'a>(element: Node<'a, '_>, name: &'static str) -> Result<&'a str, Fault> {
    child(element, name).ok_or_else(|| missing(element, name))
}

pub(super) fn read_xml(root: Node, draft: &mut Draft) -> Result<Vec<DemandSpec>, Fault> {
    let nodes = all(root, "nodes").next();
    let coordinates = match nodes.and_then(|nodes| nodes.attribute("coordinatesType")) {
        Some("geographical") => Coordinates::Geographical,
        Some(_) => Coordinates::Pixels,
        None => Coordinates::Unstated,
    };
    let has_admissible_paths = all(root, "admissiblePath").next().is_some();
    let mut network = Network {
        coordinates,
        has_admissible_paths,
        ..Network::default()
    };
    for node in all(root, "node") {
        let place = child(node, "x")
            .zip(child(node, "y"))
            .map(<[&str; 2]>::from);
        network.add_node(&attribute(node, "id")?, place)?;
    }
    for link in all(root, "link") {
        network.add_link(required(link, "source")?, required(link, "target")?);
    }
    for demand in all(root, "demand") {
        network.traffic.push(Traffic {
            id: attribute(demand, "id")?,
            ends: [
                required(demand, "source")?.into(),
                required(demand, "target")?.into(),
            ],
            value: required(demand, "demandValue")?.into(),
            max_hops: child(demand, "maxPathLength").map(String::from),
        });
    }
    network.finish(draft)
}
