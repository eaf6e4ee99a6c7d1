//! A validated instance.

use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

use super::provenance::Provenance;
use super::spec::{DemandSpec, Fixed, Grid, InstanceSpec, LightpathSpec, LinkSpec, Meta, NodeSpec, Protection};
use super::{ArcId, Backup, FORMAT, Fibers, Guarded, Hop, LinkId, NodeId};
use crate::text::printable;

/// A network and its traffic, known to obey every rule of the format. Make one with [`Instance::new`].
#[derive(Clone, Debug, Default)]
pub struct Instance {
    pub(crate) name: Option<String>,
    pub(crate) wavelengths: u32,
    pub(crate) directed: bool,
    pub(crate) grid: Option<Grid>,
    pub(crate) nodes: Vec<Node>,
    pub(crate) links: Vec<Link>,
    /// Those that are written, and after them their given backups.
    pub(crate) lightpaths: Vec<Lightpath>,
    /// Those that are written, and after them the backups that are sought for lightpaths.
    pub(crate) demands: Vec<Demand>,
    pub(crate) meta: Option<Meta>,
    /// Whether an old plan is held in place.
    pub(crate) keeps: bool,
    pub(super) provenance: Provenance,
    pub(super) node_ids: FxHashMap<Arc<str>, NodeId>,
    pub(super) link_ids: FxHashMap<Arc<str>, LinkId>,
    /// For each node its neighbours and the hops to them, sorted.
    pub(super) exits: Vec<Vec<(NodeId, Hop)>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub id: Arc<str>,
    pub place: Option<(f64, f64)>,
    pub cap: Option<u32>,
    pub meta: Option<Meta>,
}

#[derive(Clone, Debug)]
pub(crate) struct Link {
    pub id: Option<Arc<str>>,
    pub ends: [NodeId; 2],
    pub fibers: Fibers,
    pub km: Option<f64>,
    pub risks: Vec<String>,
    pub one_way: bool,
    pub meta: Option<Meta>,
}

/// A copy that may not move: a fixed lightpath, or one kept from an old plan.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pin {
    pub route: Box<[Hop]>,
    pub wavelengths: Vec<u32>,
    pub fibers: Option<Vec<u32>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Lightpath {
    pub id: Arc<str>,
    pub route: Box<[Hop]>,
    pub count: u32,
    pub fixed: Option<Box<Pin>>,
    /// By copy; may be shorter than `count`.
    pub kept: Box<[Option<Pin>]>,
    pub protection: Protection,
    pub backup: Option<Backup>,
    /// Whether it is the given backup of the lightpath with the same id.
    pub is_backup: bool,
    pub meta: Option<Meta>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Demand {
    pub id: Arc<str>,
    pub from: NodeId,
    pub to: NodeId,
    pub count: u32,
    pub protection: Protection,
    pub max_km: Option<f64>,
    pub max_hops: Option<u32>,
    /// Set if it is the backup that is sought for the lightpath with the same id.
    pub guards: Option<Arc<Guarded>>,
    /// By path, each backup after its working path; may be shorter than their number.
    pub kept: Box<[Option<Pin>]>,
    pub meta: Option<Meta>,
}

/// Where routes start, and what limits them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Source {
    pub from: NodeId,
    max_hops: Option<u32>,
    max_mm: Option<u64>,
    guards: Option<usize>,
}

impl Source {
    pub fn unlimited(from: NodeId) -> Self {
        Self { from, ..Self::default() }
    }
}

impl Pin {
    fn as_fixed(&self) -> Fixed {
        if self.wavelengths.iter().all(|&other| other == self.wavelengths[0]) {
            Fixed::Throughout(self.wavelengths[0])
        } else {
            Fixed::PerHop(self.wavelengths.clone())
        }
    }
}

impl Lightpath {
    pub fn pin(&self, copy: usize) -> Option<&Pin> {
        self.kept.get(copy).and_then(Option::as_ref).or(self.fixed.as_deref())
    }

    /// The copies that a plan may place.
    pub fn free(&self) -> u32 {
        if self.fixed.is_some() { 0 } else { self.count - self.kept.iter().flatten().count() as u32 }
    }
}

impl Demand {
    /// Paths per copy: two if it is protected.
    pub fn width(&self) -> usize {
        if self.protection == Protection::None { 1 } else { 2 }
    }

    pub fn pin(&self, path: usize) -> Option<&Pin> {
        self.kept.get(path).and_then(Option::as_ref)
    }

    /// The copies that a plan may place.
    pub fn free(&self) -> u32 {
        self.count - (self.kept.iter().flatten().count() / self.width()) as u32
    }

    /// The links that its routes keep off, if there are any.
    pub fn barred(&self) -> Option<&FxHashSet<LinkId>> {
        self.guards.as_ref().map(|guarded| &guarded.barred)
    }

    /// Demands that agree in this may take the same routes from their start, so one search serves them all.
    pub fn source(&self) -> Source {
        let guards = self.guards.as_ref().map(|guarded| guarded.lightpath);
        Source { from: self.from, max_hops: self.max_hops, max_mm: self.max_mm(), guards }
    }

    /// `max_km` in millimetres, the unit in which lengths add up exactly.
    pub fn max_mm(&self) -> Option<u64> {
        self.max_km.map(millimetres)
    }
}

impl Link {
    /// Its length in millimetres; 0 if unknown.
    pub fn mm(&self) -> u64 {
        self.km.map_or(0, millimetres)
    }
}

fn millimetres(km: f64) -> u64 {
    (km * 1e6).round() as u64
}

impl Instance {
    /// Its title, if it has one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The size of the spectrum.
    pub fn wavelengths(&self) -> u32 {
        self.wavelengths
    }

    /// Whether each link has its fibers once per direction.
    pub fn is_directed(&self) -> bool {
        self.directed
    }

    /// The frequencies of the wavelengths, if they are given.
    pub fn grid(&self) -> Option<&Grid> {
        self.grid.as_ref()
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.nodes.len()
    }

    /// The number of links.
    pub fn link_count(&self) -> usize {
        self.links.len()
    }

    /// The number of lightpaths to carry, counting each copy and each backup.
    pub fn lightpath_count(&self) -> usize {
        let routed: usize = self.lightpaths.iter().map(|path| path.count as usize).sum();
        routed + self.demands.iter().map(|demand| demand.count as usize * demand.width()).sum::<usize>()
    }

    /// Whether some lightpaths are still to be routed.
    pub fn has_demands(&self) -> bool {
        !self.demands.is_empty()
    }

    /// The number of different given routes.
    pub fn route_count(&self) -> usize {
        self.lightpaths.iter().map(|path| self.canonical(&path.route)).collect::<FxHashSet<_>>().len()
    }

    /// The instance in its written form, with every node listed and every id filled in.
    pub fn to_spec(&self) -> InstanceSpec {
        let lightpaths = self.written_lightpaths().map(|path| LightpathSpec {
            id: Some(path.id.to_string()),
            count: Some(path.count),
            protection: Some(path.protection).filter(|&protection| protection != Protection::None),
            backup: self.given_backup(path).map(|backup| Box::new(self.path_spec(backup).into())),
            meta: path.meta.clone(),
            ..self.path_spec(path)
        });
        let demands = self.written_demands().map(|demand| DemandSpec {
            id: Some(demand.id.to_string()),
            count: Some(demand.count),
            protection: Some(demand.protection).filter(|_| demand.width() == 2),
            max_km: demand.max_km,
            max_hops: demand.max_hops,
            meta: demand.meta.clone(),
            ..DemandSpec::new(&*self.node(demand.from).id, &*self.node(demand.to).id)
        });
        InstanceSpec { lightpaths: lightpaths.collect(), demands: demands.collect(), ..self.network_spec() }
    }

    /// The written form of the network alone, without lightpaths and demands.
    pub fn network_spec(&self) -> InstanceSpec {
        let nodes = self.nodes.iter().map(|node| NodeSpec {
            id: node.id.to_string(),
            lon: node.place.map(|place| place.0),
            lat: node.place.map(|place| place.1),
            converters: node.cap,
            meta: node.meta.clone(),
        });
        let links = self.links.iter().map(|link| {
            let (fibers, spectra) = match &link.fibers {
                Fibers::Whole(count) => (Some(*count), None),
                Fibers::Listed(spectra) => (None, Some(spectra.iter().map(ToString::to_string).collect())),
            };
            LinkSpec {
                id: link.id.as_deref().map(String::from),
                fibers,
                spectra,
                km: link.km,
                risks: link.risks.clone(),
                one_way: link.one_way,
                meta: link.meta.clone(),
                ..LinkSpec::new(&*self.node(link.ends[0]).id, &*self.node(link.ends[1]).id)
            }
        });
        InstanceSpec {
            format: Some(FORMAT),
            name: self.name.clone(),
            wavelengths: Some(self.wavelengths),
            directed: self.directed.then_some(true),
            grid: self.grid.clone(),
            nodes: nodes.collect(),
            links: links.collect(),
            meta: self.meta.clone(),
            ..InstanceSpec::default()
        }
    }

    /// The route and the fixed channels of a lightpath, as they are written.
    fn path_spec(&self, path: &Lightpath) -> LightpathSpec {
        let pin = path.fixed.as_deref();
        LightpathSpec {
            fixed: pin.map(Pin::as_fixed),
            fixed_fibers: pin.and_then(|pin| pin.fibers.clone()),
            ..self.route_spec(&path.route)
        }
    }

    pub(crate) fn route_spec(&self, route: &[Hop]) -> LightpathSpec {
        let links = self.link_names(route).map(|links| links.iter().map(ToString::to_string).collect());
        LightpathSpec { links, ..LightpathSpec::new(self.route_nodes(route).map(|node| &*self.node(node).id)) }
    }

    pub(crate) fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }

    pub(crate) fn link(&self, link: LinkId) -> &Link {
        &self.links[link.index()]
    }

    pub(crate) fn find_node(&self, id: &str) -> Option<NodeId> {
        self.node_ids.get(id).copied()
    }

    pub(crate) fn tail(&self, hop: Hop) -> NodeId {
        self.link(hop.link()).ends[usize::from(hop.is_backwards())]
    }

    pub(crate) fn head(&self, hop: Hop) -> NodeId {
        self.tail(hop.reversed())
    }

    pub(crate) fn arc(&self, hop: Hop) -> ArcId {
        hop.arc(self.directed)
    }

    pub(crate) fn arc_count(&self) -> usize {
        self.links.len() << usize::from(self.directed)
    }

    pub(crate) fn arc_link(&self, arc: ArcId) -> &Link {
        self.link(arc.hop(self.directed).link())
    }

    /// Whether a route may take `hop`: it does not run against a one-way link.
    pub(crate) fn is_open(&self, hop: Hop) -> bool {
        !(self.directed && hop.is_backwards() && self.link(hop.link()).one_way)
    }

    /// Whether a route of `demand` may take `hop`.
    pub(crate) fn admits(&self, demand: &Demand, hop: Hop) -> bool {
        self.is_open(hop) && demand.barred().is_none_or(|barred| !barred.contains(&hop.link()))
    }

    /// The fibers of an arc. A one-way link has none on the way back.
    pub(crate) fn arc_fibers(&self, arc: ArcId) -> &Fibers {
        static NONE: Fibers = Fibers::Whole(0);
        if self.is_open(arc.hop(self.directed)) { &self.arc_link(arc).fibers } else { &NONE }
    }

    /// The neighbours of `node`, each with the hop that leads there, be it open or not.
    pub(crate) fn exits(&self, node: NodeId) -> &[(NodeId, Hop)] {
        &self.exits[node.index()]
    }

    pub(crate) fn hops_between(&self, from: NodeId, to: NodeId) -> &[(NodeId, Hop)] {
        let exits = self.exits(from);
        let rest = &exits[exits.partition_point(|exit| exit.0 < to)..];
        &rest[..rest.iter().take_while(|exit| exit.0 == to).count()]
    }

    pub(crate) fn route_nodes<'a>(&'a self, route: &'a [Hop]) -> impl Iterator<Item = NodeId> + 'a {
        route.first().map(|&hop| self.tail(hop)).into_iter().chain(route.iter().map(|&hop| self.head(hop)))
    }

    pub(crate) fn route_names(&self, route: &[Hop]) -> Arc<[Arc<str>]> {
        self.route_nodes(route).map(|node| self.node(node).id.clone()).collect()
    }

    /// The link ids along a route, if some hop of it has several links.
    pub(crate) fn link_names(&self, route: &[Hop]) -> Option<Arc<[Arc<str>]>> {
        let several = |&hop: &Hop| self.hops_between(self.tail(hop), self.head(hop)).len() > 1;
        (!self.link_ids.is_empty() && route.iter().any(several))
            .then(|| route.iter().map(|hop| self.link(hop.link()).id.clone().unwrap_or_else(|| "".into())).collect())
    }

    /// One of the two directions of an undirected route, the same whichever is given.
    pub(crate) fn canonical<'a>(&self, route: &'a [Hop]) -> std::borrow::Cow<'a, [Hop]> {
        match route {
            [first, .., last] | [first @ last] if !self.directed && last.reversed() < *first => {
                route.iter().rev().map(|hop| hop.reversed()).collect()
            }
            _ => route.into(),
        }
    }

    /// Every copy that may not move, with the id of its lightpath or demand.
    pub(crate) fn pins(&self) -> impl Iterator<Item = (&str, &Pin)> {
        let routed = self.lightpaths.iter().filter(|path| path.fixed.is_some() || !path.kept.is_empty());
        let routed =
            routed.flat_map(|path| (0..path.count as usize).filter_map(|copy| Some((&*path.id, path.pin(copy)?))));
        routed.chain(self.demands.iter().flat_map(|demand| demand.kept.iter().flatten().map(|pin| (&*demand.id, pin))))
    }

    /// For each node, the converters of the copies that may not move.
    pub(crate) fn pinned_converters(&self) -> Vec<u32> {
        let mut converters = vec![0; self.nodes.len()];
        for (_, pin) in self.pins() {
            for (pair, &hop) in pin.wavelengths.windows(2).zip(&pin.route) {
                converters[self.head(hop).index()] += u32::from(pair[0] != pair[1]);
            }
        }
        converters
    }

    /// The paths that a plan may place.
    pub(crate) fn free_paths(&self) -> u32 {
        let routed: u32 = self.lightpaths.iter().map(Lightpath::free).sum();
        let unrouted: u32 = self.demands.iter().map(|demand| demand.free() * demand.width() as u32).sum();
        routed + unrouted
    }

    /// The arcs of a link: one, or in a directed network two.
    pub(crate) fn link_arcs(&self, link: usize) -> std::ops::Range<usize> {
        let per_link = if self.directed { 2 } else { 1 };
        link * per_link..(link + 1) * per_link
    }

    /// A node's name, safe to print.
    pub(crate) fn node_label(&self, node: NodeId) -> String {
        printable(&self.node(node).id).into_owned()
    }

    pub(crate) fn link_label(&self, link: LinkId) -> String {
        self.arc_label(self.arc(Hop::new(link, false)))
    }

    /// "A – B", or "A → B" in a directed network, with the link's id where two links join them.
    pub(crate) fn arc_label(&self, arc: ArcId) -> String {
        let hop = arc.hop(self.directed);
        let (from, to) = (self.tail(hop), self.head(hop));
        let ends =
            format!("{} {} {}", self.node_label(from), if self.directed { "→" } else { "–" }, self.node_label(to));
        match &self.link(hop.link()).id {
            Some(id) if self.hops_between(from, to).len() > 1 => format!("{ends} ({})", printable(id)),
            _ => ends,
        }
    }
}
