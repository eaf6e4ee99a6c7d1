//! From the names in a route to its hops.

use super::validate::Flaw;
use super::{Hop, Instance, NodeId};
use crate::text::{counted, listed, nearest, quoted};

impl Instance {
    pub(super) fn known_node(&self, id: &str) -> Result<NodeId, Flaw> {
        if let Some(node) = self.find_node(id) {
            return Ok(node);
        }
        let remedy = match nearest(id, self.nodes.iter().map(|node| &*node.id)) {
            Some(near) => format!("Did you mean {}?", quoted(near)),
            None => "Correct the name, or add a link to that node.".into(),
        };
        Err(Flaw::new(
            format!("there is no node {}", quoted(id)),
            remedy,
        ))
    }

    /// The hops of a route given by names.
    pub(crate) fn resolve<N: AsRef<str>>(
        &self,
        route: &[N],
        links: Option<&[N]>,
    ) -> Result<Box<[Hop]>, Flaw> {
        if route.len() < 2 {
            return Err(Flaw::new(
                format!("its route has {}", counted(route.len(), "node")),
                "List at least two.",
            ));
        }
        let hop_count = route.len() - 1;
        if let Some(links) = links
            && links.len() != hop_count
        {
            let cause = format!(
                "links has {} for {}",
                counted(links.len(), "id"),
                counted(hop_count, "hop")
            );
            return Err(Flaw::new(cause, "Give one link id per hop."));
        }
        let mut nodes = Vec::with_capacity(route.len());
        for id in route {
            nodes.push(self.known_node(id.as_ref())?);
        }
        let mut hops = Vec::with_capacity(hop_count);
        for (at, pair) in nodes.windows(2).enumerate() {
            // A node that follows itself is reported below, as a loop.
            if pair[0] == pair[1] {
                continue;
            }
            let link = links.map_or("", |links| links[at].as_ref());
            let hop = self.find_hop(pair[0], pair[1], link)?;
            if !self.is_open(hop) {
                let link = self.link_label(hop.link());
                return Err(Flaw::new(
                    format!("its route runs against the one-way link {link}"),
                    "Correct the route or the link.",
                ));
            }
            hops.push(hop);
        }
        nodes.sort_unstable();
        if let Some(pair) = nodes.windows(2).find(|pair| pair[0] == pair[1]) {
            let twice = quoted(&self.node(pair[0]).id);
            return Err(Flaw::new(
                format!("its route visits {twice} twice"),
                "Remove the loop.",
            ));
        }
        Ok(hops.into())
    }

    /// The hop from one node to the next, on the link named `id`. If that is empty, it is on the
    /// only link between them, or on the only one that does not run the other way.
    ///
    /// The hop may still run against a one-way link, which [`Instance::is_open`] tells.
    pub(super) fn find_hop(&self, from: NodeId, to: NodeId, id: &str) -> Result<Hop, Flaw> {
        let exits = self.exits_between(from, to);
        if id.is_empty() {
            if let [only] = exits {
                return Ok(only.hop);
            }
            let mut open = exits.iter().filter(|exit| self.is_open(exit.hop));
            if let (Some(only), None) = (open.next(), open.next()) {
                return Ok(only.hop);
            }
        } else if let Some(&link) = self.link_named.get(id)
            && let Some(exit) = exits.iter().find(|exit| exit.hop.link() == link)
        {
            return Ok(exit.hop);
        }
        Err(self.why_no_hop(from, to, id))
    }

    fn why_no_hop(&self, from: NodeId, to: NodeId, id: &str) -> Flaw {
        let name = |node: NodeId| quoted(&self.node(node).id);
        let ends = format!("{} and {}", name(from), name(to));
        let exits = self.exits_between(from, to);
        if exits.is_empty() {
            let neighbours = listed(self.exits(from).iter().map(|exit| name(exit.to)), 6);
            let known = if neighbours.is_empty() {
                String::new()
            } else {
                format!("; the first has links to {neighbours}")
            };
            return Flaw::new(
                format!("no link joins {ends}"),
                format!("Add the link or correct the route{known}."),
            );
        }
        let ids = exits
            .iter()
            .filter_map(|exit| self.link(exit.hop.link()).id.as_deref());
        let ids = listed(ids.map(quoted), 5);
        if id.is_empty() {
            return Flaw::new(
                format!("several links join {ends}"),
                format!("Name one of {ids} in links."),
            );
        }
        let remedy = if ids.is_empty() {
            "Write \"\" for a link without an id.".into()
        } else {
            format!("Choose from {ids}.")
        };
        Flaw::new(format!("no link {} joins {ends}", quoted(id)), remedy)
    }
}
