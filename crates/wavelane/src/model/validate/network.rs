//! Validates nodes and links.

use std::sync::Arc;

use super::{Flaw, place_of, sizes};
use crate::error::{Fault, InputError, Item};
use crate::model::spec::{LinkSpec, NodeSpec};
use crate::model::spectrum::Spectrum;
use crate::model::{Exit, Fibers, Hop, Instance, Link, LinkId, Node, NodeId, limits};
use crate::text::{nearest, quoted};

/// With no link longer, the millimetres of all links together stay within 64 bits.
const LONGEST_KM: f64 = 1e7;

impl Instance {
    /// Adds the nodes and the links, and their faults to `errors`. Too many nodes end the
    /// validation at once.
    pub(super) fn add_network(
        &mut self,
        nodes: Vec<NodeSpec>,
        links: Vec<LinkSpec>,
        errors: &mut InputError,
    ) -> Result<(), Fault> {
        let listed_nodes = nodes.len();
        for (index, node) in nodes.into_iter().enumerate() {
            if let Err(flaw) = self.add_node(&node) {
                errors.push(flaw.of(Item::Node(index), Some(&node.id)));
            }
        }
        for (index, link) in links.into_iter().enumerate() {
            if let Err(flaw) = self.add_link(&link) {
                errors.push(link_fault(
                    flaw,
                    index,
                    link.id.as_deref(),
                    [&link.from, &link.to],
                ));
            }
        }
        sizes::within_limit(self.nodes.len() as u64, "nodes", limits::NODES as u64)?;
        for exits in &mut self.exits {
            exits.sort_unstable();
        }
        self.check_parallel_links(errors);
        self.check_caps(listed_nodes, errors);
        Ok(())
    }

    /// The node with this id, which is added if it is new.
    fn intern(&mut self, id: &str) -> NodeId {
        if let Some(known) = self.find_node(id) {
            return known;
        }
        let node = NodeId::new(self.nodes.len());
        let id = Arc::<str>::from(id);
        self.node_named.insert(id.clone(), node);
        self.nodes.push(Node {
            id,
            lon: None,
            lat: None,
            cap: None,
            meta: None,
        });
        self.exits.push(Vec::new());
        node
    }

    fn add_node(&mut self, spec: &NodeSpec) -> Result<(), Flaw> {
        if spec.id.trim().is_empty() {
            return Err(Flaw::new("its id is empty", "Give it a name."));
        }
        if self.find_node(&spec.id).is_some() {
            return Err(Flaw::new(
                "it is listed twice",
                "Keep one entry, or rename one.",
            ));
        }
        let id = self.intern(&spec.id);
        match (spec.lon, spec.lat) {
            (None, None) => {}
            (Some(lon), Some(lat)) if lon.is_finite() && lat.is_finite() => {}
            _ => {
                return Err(Flaw::new(
                    "it has only one of lon and lat",
                    "Give both as numbers, or neither.",
                ));
            }
        }
        let node = &mut self.nodes[id.index()];
        node.lon = spec.lon;
        node.lat = spec.lat;
        node.cap = spec.converters;
        node.meta.clone_from(&spec.meta);
        Ok(())
    }

    /// Adds the link even where its details are faulty, so that routes over it raise no further
    /// errors.
    fn add_link(&mut self, spec: &LinkSpec) -> Result<(), Flaw> {
        if spec.from.trim().is_empty() || spec.to.trim().is_empty() {
            return Err(Flaw::new(
                "one of its ends has no name",
                "Name both from and to.",
            ));
        }
        if spec.from == spec.to {
            return Err(Flaw::new(
                "it joins a node to itself",
                "Remove it, or correct one end.",
            ));
        }
        let link = LinkId::new(self.links.len());
        let from = self.intern(&spec.from);
        let to = self.intern(&spec.to);
        let hop = Hop::along(link);
        self.exits[from.index()].push(Exit { to, hop });
        self.exits[to.index()].push(Exit {
            to: from,
            hop: hop.reversed(),
        });
        let id = spec.id.as_deref().map(Arc::<str>::from);
        self.links.push(Link {
            id: id.clone(),
            ends: [from, to],
            fibers: Fibers::Whole(1),
            km: spec.km,
            risks: spec.risks.clone(),
            one_way: spec.one_way,
            signal: spec.signal.clone(),
            meta: spec.meta.clone(),
        });

        if spec.one_way && !self.directed {
            return Err(Flaw::new(
                "it is one_way, but the network is not directed",
                "Set directed, or leave one_way out.",
            ));
        }
        if let Some(id) = id {
            if id.trim().is_empty() {
                return Err(Flaw::new(
                    "its id is empty",
                    "Give it a name, or leave the id out.",
                ));
            }
            if self.link_named.insert(id, link).is_some() {
                return Err(Flaw::new(
                    "another link has the same id",
                    "Give each link its own id.",
                ));
            }
        }
        if let Some(km) = spec.km
            && !(0.0..=LONGEST_KM).contains(&km)
        {
            return Err(Flaw::new(
                format!("km is {km}"),
                "Give a length from 0 to 10,000,000, or none.",
            ));
        }
        self.links[link.index()].fibers = fibers_of(spec, self.wavelengths)?;
        Ok(())
    }

    fn check_parallel_links(&self, errors: &mut InputError) {
        for id in self.link_ids() {
            let link = self.link(id);
            if link.id.is_none() && !errors.is_full() && self.has_parallel(Hop::along(id)) {
                let flaw = Flaw::new(
                    "another link joins the same nodes, and this one has no id",
                    "List a link once, with its number of fibers, or give each parallel link an \
                     id.",
                );
                let ends = link.ends.map(|end| &*self.node(end).id);
                errors.push(link_fault(flaw, id.index(), None, ends));
            }
        }
    }

    /// A cap on a mistyped name would otherwise be a rule dropped in silence.
    fn check_caps(&self, listed_nodes: usize, errors: &mut InputError) {
        let is_idle_cap =
            |&node: &NodeId| self.node(node).cap.is_some() && self.exits(node).is_empty();
        for node in self.node_ids().filter(is_idle_cap).take(InputError::MOST) {
            let id = &*self.node(node).id;
            let unlisted = self.nodes.iter().skip(listed_nodes).map(|other| &*other.id);
            if let Some(near) = nearest(id, unlisted) {
                let flaw = Flaw::new(
                    "it has a converter cap, but no link ends there",
                    format!("Did you mean {}?", quoted(near)),
                );
                errors.push(flaw.of(Item::Node(node.index()), Some(id)));
            }
        }
    }
}

fn link_fault(flaw: Flaw, index: usize, id: Option<&str>, [from, to]: [&str; 2]) -> Fault {
    let item = Item::Link(index);
    let place = format!(
        "{} ({} to {})",
        place_of(item, id),
        quoted(from),
        quoted(to)
    );
    Fault {
        item: Some(item),
        ..flaw.at(place)
    }
}

fn fibers_of(spec: &LinkSpec, wavelengths: u32) -> Result<Fibers, Flaw> {
    let count = match &spec.spectra {
        Some(spectra) => spectra.len(),
        None => spec.fibers.unwrap_or(1) as usize,
    };
    if count == 0 {
        return Err(Flaw::new(
            "it has no fibers",
            "Give it at least one, or remove it.",
        ));
    }
    if count > limits::FIBERS as usize {
        return Err(Flaw::new(
            format!("it has {count} fibers, past the limit of 1,024"),
            "Split it into parallel links.",
        ));
    }
    let Some(texts) = &spec.spectra else {
        return Ok(Fibers::Whole(count as u32));
    };
    if spec.fibers.is_some() {
        return Err(Flaw::new(
            "it has both fibers and spectra",
            "Keep one: spectra lists one string per fiber.",
        ));
    }
    let mut spectra = Vec::new();
    for text in texts {
        match Spectrum::parse(text, wavelengths) {
            Ok(spectrum) => spectra.push(spectrum),
            Err(why) => {
                return Err(Flaw::new(
                    format!("spectra {} {why}", quoted(text)),
                    "Write wavelengths and ranges within the spectrum, such as \"1-16,25-40\".",
                ));
            }
        }
    }
    Ok(Fibers::Listed(spectra))
}
