//! What "short" means: by length where every link has one, and then by hops.

use crate::model::{Hop, Instance};

/// All links together have at most so many units of length, so that no sum of lengths overflows.
const MOST_UNITS: u64 = 1 << 54;
/// One unit of length weighs as much as so many hops, so that hops only break ties.
const HOPS_PER_UNIT: u64 = 64;

#[derive(Clone, Copy)]
pub(crate) struct Lengths<'a> {
    instance: &'a Instance,
    /// The millimetres in one unit of length, if every link has a length.
    unit_mm: Option<u64>,
}

impl<'a> Lengths<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let is_measured = instance.links.iter().all(|link| link.km.is_some());
        let total_mm: u64 = instance.links.iter().map(|link| link.mm()).sum();
        Self {
            instance,
            unit_mm: is_measured.then_some(1 + total_mm / MOST_UNITS),
        }
    }

    pub fn of_hop(self, hop: Hop) -> u64 {
        let Some(unit_mm) = self.unit_mm else {
            return 1;
        };
        let mm = self.instance.link(hop.link()).mm();
        // Dividing is slow, and only networks far larger than the Earth need it.
        let units = if unit_mm > 1 { mm / unit_mm } else { mm };
        HOPS_PER_UNIT * units + 1
    }

    pub fn of_route(self, route: &[Hop]) -> u64 {
        route.iter().map(|&hop| self.of_hop(hop)).sum()
    }

    pub fn of_routes(self, routes: &[Vec<Hop>]) -> u64 {
        routes.iter().map(|route| self.of_route(route)).sum()
    }
}
