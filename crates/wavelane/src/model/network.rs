//! The network of an instance as a graph: its nodes, links, arcs and hops.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use super::spec::{LinkSignal, Meta};
use super::{ArcId, Fibers, Hop, Instance, LinkId, NodeId};

/// Lengths are added up in whole millimetres, so that sums are exact.
pub(crate) const MM_PER_KM: f64 = 1e6;

pub(super) fn millimetres(km: f64) -> u64 {
    (km * MM_PER_KM).round() as u64
}

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub id: Arc<str>,
    /// Both or neither are known.
    pub lon: Option<f64>,
    pub lat: Option<f64>,
    /// The most converters that it can hold.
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
    pub signal: BTreeMap<String, LinkSignal>,
    pub meta: Option<Meta>,
}

impl Link {
    /// Its length in millimetres; 0 if unknown.
    pub fn mm(&self) -> u64 {
        self.km.map_or(0, millimetres)
    }
}

/// A way out of a node: a neighbour, and the hop that leads there. Exits sort by their neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Exit {
    pub to: NodeId,
    pub hop: Hop,
}

impl Instance {
    pub(crate) fn node_ids(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    pub(crate) fn link_ids(&self) -> impl Iterator<Item = LinkId> + Clone + use<> {
        (0..self.links.len()).map(LinkId::new)
    }

    pub(crate) fn arcs(&self) -> impl Iterator<Item = ArcId> + Clone + use<> {
        (0..self.arc_count()).map(ArcId::new)
    }

    pub(crate) fn node(&self, node: NodeId) -> &Node {
        &self.nodes[node.index()]
    }

    pub(crate) fn link(&self, link: LinkId) -> &Link {
        &self.links[link.index()]
    }

    pub(crate) fn find_node(&self, id: &str) -> Option<NodeId> {
        self.node_named.get(id).copied()
    }

    /// The node where a hop starts.
    pub(crate) fn tail(&self, hop: Hop) -> NodeId {
        let [from, to] = self.link(hop.link()).ends;
        if hop.is_backwards() { to } else { from }
    }

    /// The node where a hop ends.
    pub(crate) fn head(&self, hop: Hop) -> NodeId {
        self.tail(hop.reversed())
    }

    /// The arc that a hop uses. In a directed network each hop has its own, with its own number:
    /// `2l` along link `l`, and `2l + 1` against it.
    pub(crate) fn arc(&self, hop: Hop) -> ArcId {
        if self.directed {
            ArcId::new(hop.index())
        } else {
            ArcId::new(hop.link().index())
        }
    }

    /// A hop that uses `arc`.
    pub(crate) fn hop_on(&self, arc: ArcId) -> Hop {
        if self.directed {
            Hop::new(arc.index())
        } else {
            Hop::along(LinkId::new(arc.index()))
        }
    }

    pub(crate) fn link_of(&self, arc: ArcId) -> LinkId {
        self.hop_on(arc).link()
    }

    fn arcs_per_link(&self) -> usize {
        if self.directed { 2 } else { 1 }
    }

    pub(crate) fn arc_count(&self) -> usize {
        self.links.len() * self.arcs_per_link()
    }

    /// The arcs of a link: one, or in a directed network two.
    pub(crate) fn link_arcs(&self, link: LinkId) -> impl Iterator<Item = ArcId> + use<> {
        let first = link.index() * self.arcs_per_link();
        (first..first + self.arcs_per_link()).map(ArcId::new)
    }

    pub(crate) fn arc_link(&self, arc: ArcId) -> &Link {
        self.link(self.link_of(arc))
    }

    /// Whether a route may take `hop`: it does not run against a one-way link.
    pub(crate) fn is_open(&self, hop: Hop) -> bool {
        !(self.directed && hop.is_backwards() && self.link(hop.link()).one_way)
    }

    /// The fibers of an arc. A one-way link has none on the way back.
    pub(crate) fn arc_fibers(&self, arc: ArcId) -> &Fibers {
        static NO_FIBERS: Fibers = Fibers::Whole(0);
        if self.is_open(self.hop_on(arc)) {
            &self.arc_link(arc).fibers
        } else {
            &NO_FIBERS
        }
    }

    /// The exits of `node`, sorted, be they open or not.
    pub(crate) fn exits(&self, node: NodeId) -> &[Exit] {
        &self.exits[node.index()]
    }

    /// The links that end at `node`.
    pub(crate) fn links_at(&self, node: NodeId) -> impl Iterator<Item = LinkId> {
        self.exits(node).iter().map(|exit| exit.hop.link())
    }

    /// The exits of `from` that lead to `to`: one for each link between them.
    pub(crate) fn exits_between(&self, from: NodeId, to: NodeId) -> &[Exit] {
        let exits = self.exits(from);
        let rest = &exits[exits.partition_point(|exit| exit.to < to)..];
        let count = rest.iter().take_while(|exit| exit.to == to).count();
        &rest[..count]
    }

    /// The first and the last node of a route.
    pub(crate) fn ends(&self, route: &[Hop]) -> [NodeId; 2] {
        [self.tail(route[0]), self.head(route[route.len() - 1])]
    }

    pub(crate) fn route_nodes(&self, route: &[Hop]) -> impl Iterator<Item = NodeId> {
        let start = route.first().map(|&hop| self.tail(hop));
        start
            .into_iter()
            .chain(route.iter().map(|&hop| self.head(hop)))
    }

    /// The nodes of a route between its ends.
    pub(crate) fn inner_nodes(&self, route: &[Hop]) -> impl Iterator<Item = NodeId> {
        route.iter().skip(1).map(|&hop| self.tail(hop))
    }

    pub(crate) fn route_arcs(&self, route: &[Hop]) -> impl Iterator<Item = ArcId> {
        route.iter().map(|&hop| self.arc(hop))
    }

    /// The length of a route in millimetres.
    pub(crate) fn route_mm(&self, route: &[Hop]) -> u64 {
        route.iter().map(|hop| self.link(hop.link()).mm()).sum()
    }

    /// The nodes at which a path with these wavelengths, one for each hop, converts.
    pub(crate) fn conversions(
        &self,
        route: &[Hop],
        wavelengths: &[impl PartialEq],
    ) -> impl Iterator<Item = NodeId> {
        let turns = wavelengths.windows(2).zip(route);
        turns
            .filter(|(pair, _)| pair[0] != pair[1])
            .map(|(_, &hop)| self.head(hop))
    }

    /// One of the two directions of an undirected route, the same whichever is given. A directed
    /// route stays as it is. No route has a link twice, so the first hops of the two directions
    /// differ and decide.
    pub(crate) fn canonical<'a>(&self, route: &'a [Hop]) -> Cow<'a, [Hop]> {
        let (Some(&first), Some(last)) = (route.first(), route.last()) else {
            return Cow::Borrowed(route);
        };
        if self.directed || first <= last.reversed() {
            return Cow::Borrowed(route);
        }
        route.iter().rev().map(|hop| hop.reversed()).collect()
    }
}
