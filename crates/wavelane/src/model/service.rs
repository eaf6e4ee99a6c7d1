//! What it means for routes to serve a demand.

use rustc_hash::FxHashSet;

use super::spec::Protection;
use super::{Demand, Hop, Instance};
use crate::text::quoted;

impl Instance {
    /// Checks that `routes`, a working path and its backup if one is due, serve one copy of `demand`.
    pub(crate) fn serves(&self, demand: &Demand, routes: &[&[Hop]]) -> Result<(), String> {
        if routes.len() != demand.width() {
            return Err("a working path and its backup are carried or blocked together".into());
        }
        for route in routes {
            let ends = (self.tail(route[0]), self.head(route[route.len() - 1]));
            if ends != (demand.from, demand.to) && (self.directed || ends != (demand.to, demand.from)) {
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
        let [working, backup] = routes else { return Ok(()) };
        let links: FxHashSet<_> = working.iter().map(|hop| hop.link()).collect();
        if let Some(&hop) = backup.iter().find(|hop| links.contains(&hop.link())) {
            return Err(format!("the backup shares link {} with its working path", self.arc_label(self.arc(hop))));
        }
        if demand.protection == Protection::Node {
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
