//! Random traffic for a mesh: routes until it is full, or demands between sites that are drawn by
//! their weights.

use fastrand::Rng;
use std::collections::BTreeMap;
use std::ops::Range;

use super::Settings;
use super::mesh::{Mesh, pair};
use crate::error::InputError;
use crate::model::spec::{DemandSpec, LightpathSpec};
use crate::model::{Demand, Hop, Instance, NodeId, limits};
use crate::route::Router;

/// The ends of a route lie a random walk of so many steps apart. It is the shortest between them of
/// at most so many hops.
const STEPS: Range<usize> = 2..10;
const MOST_HOPS: u32 = 6;

pub(super) struct Filler<'a> {
    network: &'a Instance,
    router: Router<'a>,
    rng: Rng,
    /// The copies on each route so far.
    routes: BTreeMap<Vec<Hop>, u32>,
}

impl<'a> Filler<'a> {
    pub fn new(network: &'a Instance, rng: Rng) -> Self {
        Self {
            network,
            router: Router::new(network),
            rng,
            routes: BTreeMap::new(),
        }
    }

    /// Adds routes of two or more hops that fit into so many more `wavelengths`, until
    /// `most_misses` draws in a row do not.
    pub fn fill(&mut self, wavelengths: u32, most_misses: usize) {
        let links = self.network.links.iter();
        let mut room: Vec<u64> = links
            .map(|link| link.fibers.channels(wavelengths))
            .collect();
        let mut misses = 0;
        while misses < most_misses {
            let route = self.random_route().unwrap_or_default();
            if route.len() < 2 || route.iter().any(|hop| room[hop.link().index()] == 0) {
                misses += 1;
                continue;
            }
            for hop in &route {
                room[hop.link().index()] -= 1;
            }
            *self
                .routes
                .entry(self.network.canonical(&route).into_owned())
                .or_default() += 1;
            misses = 0;
        }
    }

    fn random_route(&mut self) -> Option<Vec<Hop>> {
        let network = self.network;
        let from = NodeId::new(self.rng.usize(..network.nodes.len()));
        let mut before = from;
        let mut to = from;
        for _ in 0..self.rng.usize(STEPS) {
            let neighbours = network.exits(to).iter().map(|exit| exit.to);
            let onward: Vec<NodeId> = neighbours.filter(|&next| next != before).collect();
            let next = self.rng.choice(onward).unwrap_or(before);
            before = to;
            to = next;
        }
        let demand = Demand {
            from,
            to,
            count: 1,
            max_hops: Some(MOST_HOPS),
            ..Demand::default()
        };
        self.router
            .cheapest(&demand, &|hop| Some(network.link(hop.link()).mm()))
    }

    pub fn into_instance(self) -> Result<Instance, InputError> {
        let mut spec = self.network.network_spec();
        for (number, (route, count)) in (1..).zip(self.routes) {
            spec.lightpaths.push(LightpathSpec {
                id: Some(format!("p{number}")),
                count: Some(count),
                ..self.network.route_spec(&route)
            });
        }
        Instance::new(spec)
    }
}

/// The mesh with demands whose two ends are each drawn by weight.
pub(super) fn with_gravity_demands(
    mut mesh: Mesh,
    settings: &Settings,
) -> Result<Instance, InputError> {
    let mut total = 0;
    let mut running_totals = Vec::new();
    for weight in mesh.weights {
        total += weight;
        running_totals.push(total);
    }
    let mut draw_site = || {
        let draw = mesh.rng.u64(..total);
        running_totals.partition_point(|&so_far| so_far <= draw)
    };
    // One past the limit is enough for the instance to be refused.
    let mut wanted = settings.lightpaths.min(limits::LIGHTPATHS as u32 + 1);
    let mut counts = BTreeMap::new();
    while wanted > 0 {
        let one = draw_site();
        let other = draw_site();
        if one != other {
            *counts.entry(pair(one, other)).or_insert(0) += 1;
            wanted -= 1;
        }
    }
    let mut spec = mesh.instance.network_spec();
    for (ends, count) in counts {
        let [from, to] = ends.map(|site| &*mesh.instance.nodes[site].id);
        spec.demands.push(DemandSpec {
            count: Some(count),
            protection: Some(settings.protection),
            ..DemandSpec::new(from, to)
        });
    }
    Instance::new(spec)
}
