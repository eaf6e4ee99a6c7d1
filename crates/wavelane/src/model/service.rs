//! What it means for routes to serve a demand.

use rustc_hash::FxHashSet;

use super::spec::Protection;
use super::{Demand, Hop, Instance, LinkId, MM_PER_KM, NodeId};
use crate::text::quoted;

impl Instance {
    /// Checks that `routes`, a working path and its backup if one is due, serve one copy of
    /// `demand`.
    pub(crate) fn serves(&self, demand: &Demand, routes: &[&[Hop]]) -> Result<(), String> {
        if routes.len() != demand.paths_per_copy() {
            return Err("a working path and its backup are carried or blocked together".into());
        }
        for route in routes {
            self.check_route(demand, route)?;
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

    /// Checks the ends and the limits of one route.
    fn check_route(&self, demand: &Demand, route: &[Hop]) -> Result<(), String> {
        if !self.joins(route, [demand.from, demand.to]) {
            return Err(format!(
                "it does not lead from {} to {}",
                self.node_label(demand.from),
                self.node_label(demand.to)
            ));
        }
        if let Some(most) = demand.max_hops
            && route.len() > most as usize
        {
            return Err(format!(
                "it has {} hops, and max_hops is {most}",
                route.len()
            ));
        }
        let mm = self.route_mm(route);
        if let (Some(most_km), Some(most_mm)) = (demand.max_km, demand.max_mm())
            && mm > most_mm
        {
            let km = mm as f64 / MM_PER_KM;
            return Err(format!("it is {km} km long, and max_km is {most_km}"));
        }
        Ok(())
    }

    /// Whether `route` leads from one node to the other; unless the network is directed, either way
    /// round.
    pub(super) fn joins(&self, route: &[Hop], [from, to]: [NodeId; 2]) -> bool {
        self.ends(route) == [from, to] || (!self.directed && self.ends(route) == [to, from])
    }

    /// Checks that a backup shares no link, no risk and, under node protection, no inner node with
    /// its working path.
    pub(crate) fn check_apart(
        &self,
        working: &[Hop],
        backup: &[Hop],
        protection: Protection,
    ) -> Result<(), String> {
        let shares = |what: String| Err(format!("the backup shares {what} with its working path"));
        let links: FxHashSet<_> = working.iter().map(|hop| hop.link()).collect();
        if let Some(&hop) = backup.iter().find(|hop| links.contains(&hop.link())) {
            return shares(format!("link {}", self.arc_label(self.arc(hop))));
        }
        if protection == Protection::Node {
            let inner: FxHashSet<_> = self.inner_nodes(working).collect();
            if let Some(node) = self.inner_nodes(backup).find(|node| inner.contains(node)) {
                return shares(format!("node {}", self.node_label(node)));
            }
        }
        let risks: FxHashSet<_> = self.route_risks(working).collect();
        if let Some(risk) = self.route_risks(backup).find(|risk| risks.contains(risk)) {
            return shares(format!("the risk {}", quoted(risk)));
        }
        Ok(())
    }

    /// The links that the partner of `route` may not use. The caller names those that share a risk
    /// with it, since finding them quickly takes an index.
    pub(crate) fn barred_by<'a>(
        &self,
        route: &[Hop],
        protection: Protection,
        sharing_a_risk: impl Iterator<Item = &'a LinkId>,
    ) -> FxHashSet<LinkId> {
        let mut barred: FxHashSet<LinkId> = route.iter().map(|hop| hop.link()).collect();
        barred.extend(sharing_a_risk);
        if protection == Protection::Node {
            for node in self.inner_nodes(route) {
                barred.extend(self.links_at(node));
            }
        }
        barred
    }

    /// The risks of a route's links, each as often as it occurs.
    pub(crate) fn route_risks(&self, route: &[Hop]) -> impl Iterator<Item = &String> {
        route.iter().flat_map(|hop| &self.link(hop.link()).risks)
    }
}
