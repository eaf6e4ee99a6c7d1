//! The names of nodes, links and routes: as files have them, and as labels for messages.

use std::sync::Arc;

use super::{ArcId, Hop, Instance, LinkId, LinkRef, NodeId};
use crate::text::printable;

impl Instance {
    pub(crate) fn route_names(&self, route: &[Hop]) -> Arc<[Arc<str>]> {
        self.route_nodes(route)
            .map(|node| self.node(node).id.clone())
            .collect()
    }

    pub(crate) fn node_names(&self, nodes: &[NodeId]) -> Arc<[Arc<str>]> {
        nodes.iter().map(|&own| self.node(own).id.clone()).collect()
    }

    /// The link ids along a route, if some hop of it has several links.
    pub(crate) fn link_names(&self, route: &[Hop]) -> Option<Arc<[Arc<str>]>> {
        if self.link_named.is_empty() || !route.iter().any(|&hop| self.has_parallel(hop)) {
            return None;
        }
        let ids = route
            .iter()
            .map(|hop| self.link(hop.link()).id.clone().unwrap_or_default());
        Some(ids.collect())
    }

    /// Whether another link joins the same two nodes.
    pub(super) fn has_parallel(&self, hop: Hop) -> bool {
        self.exits_between(self.tail(hop), self.head(hop)).len() > 1
    }

    pub(crate) fn arc_ref(&self, arc: ArcId) -> LinkRef {
        self.hop_ref(self.hop_on(arc))
    }

    /// A link, written in the direction of a hop.
    pub(crate) fn hop_ref(&self, hop: Hop) -> LinkRef {
        LinkRef {
            from: self.node(self.tail(hop)).id.to_string(),
            to: self.node(self.head(hop)).id.to_string(),
            id: self.link(hop.link()).id.as_deref().map(String::from),
        }
    }

    pub(crate) fn link_ref(&self, link: LinkId) -> LinkRef {
        self.arc_ref(self.arc(Hop::along(link)))
    }

    pub(crate) fn find_arc(&self, link: &LinkRef) -> Option<ArcId> {
        self.hop_along(link).map(|hop| self.arc(hop))
    }

    /// The hop from a named link's `from` to its `to`.
    pub(crate) fn hop_along(&self, link: &LinkRef) -> Option<Hop> {
        let from = self.find_node(&link.from)?;
        let to = self.find_node(&link.to)?;
        self.find_hop(from, to, link.id.as_deref().unwrap_or(""))
            .ok()
    }

    /// A node's name, safe to print.
    pub(crate) fn node_label(&self, node: NodeId) -> String {
        printable(&self.node(node).id).into_owned()
    }

    pub(crate) fn link_label(&self, link: LinkId) -> String {
        self.arc_label(self.arc(Hop::along(link)))
    }

    /// "A – B", or "A → B" in a directed network, with the link's id where two links join them.
    pub(crate) fn arc_label(&self, arc: ArcId) -> String {
        let hop = self.hop_on(arc);
        let from = self.node_label(self.tail(hop));
        let to = self.node_label(self.head(hop));
        let sign = if self.directed { "→" } else { "–" };
        match &self.link(hop.link()).id {
            Some(id) if self.has_parallel(hop) => format!("{from} {sign} {to} ({})", printable(id)),
            _ => format!("{from} {sign} {to}"),
        }
    }
}
