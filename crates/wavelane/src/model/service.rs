//! What it means for routes to serve a demand.

use rustc_hash::FxHashSet;

use super::spec::Protection;
use super::{Demand, Hop, Instance, NodeId};
use crate::text::quoted;

impl Instance {
    /// Checks that `routes`, a working path and its backup if one is due, serve one copy of `demand`.
    pub(crate) fn serves(&self, demand: &Demand, routes: &[&[Hop]]) -> Result<(), String> {
        if routes.len() != demand.width() {
            return Err("a working path and its backup are carried or blocked together".into());
        }
        for route in routes {
            if !self.joins(route, [demand.from, demand.to]) {
                return Err(format!(
                    "it does not lead from {} to {}",
                    self.node_label(demand.from),
                    self.node_label(demand.to)
                ));
            }
            if let Some(most) = demand.max_hops.filter(|&most| route.len() > most as usize) {
                return Err(format!("it has {} hops, and max_hops is {most}", route.len()));
            }
            let mm: u64 = route.iter().map(|hop| self.link(hop.link()).mm()).sum();
            if let Some(most) = demand.max_km.filter(|_| Some(mm) > demand.max_mm()) {
                return Err(format!("it is {} km long, and max_km is {most}", mm as f64 / 1e6));
            }
        }
        match (routes, &demand.guards) {
            ([working, backup], _) => self.check_apart(working, backup, demand.protection),
            ([backup], Some(guarded)) => {
                let working = &self.lightpaths[guarded.lightpath];
                self.check_apart(&working.route, backup, working.protection)
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn ends(&self, route: &[Hop]) -> [NodeId; 2] {
        [self.tail(route[0]), self.head(route[route.len() - 1])]
    }

    /// Whether `route` leads from one node to the other; unless the network is directed, either way round.
    pub(super) fn joins(&self, route: &[Hop], [from, to]: [NodeId; 2]) -> bool {
        self.ends(route) == [from, to] || (!self.directed && self.ends(route) == [to, from])
    }

    /// Checks that a backup shares no link, no risk and, under node protection, no inner node with its working path.
    pub(crate) fn check_apart(&self, working: &[Hop], backup: &[Hop], protection: Protection) -> Result<(), String> {
        let links: FxHashSet<_> = working.iter().map(|hop| hop.link()).collect();
        if let Some(&hop) = backup.iter().find(|hop| links.contains(&hop.link())) {
            return Err(format!("the backup shares link {} with its working path", self.arc_label(self.arc(hop))));
        }
        if protection == Protection::Node {
            let inner: FxHashSet<_> = working[1..].iter().map(|&hop| self.tail(hop)).collect();
            if let Some(node) = backup[1..].iter().map(|&hop| self.tail(hop)).find(|node| inner.contains(node)) {
                return Err(format!("the backup shares node {} with its working path", self.node_label(node)));
            }
        }
        let risks: FxHashSet<_> = working.iter().flat_map(|hop| &self.link(hop.link()).risks).collect();
        match backup.iter().flat_map(|hop| &self.link(hop.link()).risks).find(|risk| risks.contains(risk)) {
            Some(risk) => Err(format!("the backup shares the risk {} with its working path", quoted(risk))),
            None => Ok(()),
        }
    }
}
