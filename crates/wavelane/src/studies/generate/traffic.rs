//! Random traffic for a mesh: routes until it is full, or demands between sites that are drawn by
//! their weights.

use fastrand::Rng;
use std::collections::BTreeMap;
use std::ops::Range;

use super::Settings;
use super::mesh::{Mesh, pair};
use crate::error::InputError;
use crate::model::spec::{DemandSpec, LightpathSpec};
use crate::model::{Demand, Hop, Instance, Link, NodeId, limits};
use crate::route::Router;

/// The ends of a route lie a random walk of so many steps apart. It is the shortest between them of
/// at most so many hops.
const STEPS: Range<usize> = 2..10;
const MOST_HOPS: u32 = 6;

pub(super) struct Filler<'a> {
    network: &'a Instance,
    router: Router<'a>,
    rng: Rng,
    settings: &'a Settings,
    /// For each link and each of its fibers, the wavelengths that are spoken for, from the first up.
    heights: Vec<Vec<u32>>,
    /// The copies on each route and of each width so far.
    routes: BTreeMap<(Vec<Hop>, u32), u32>,
}

impl<'a> Filler<'a> {
    pub fn new(network: &'a Instance, settings: &'a Settings, rng: Rng) -> Self {
        let empty = |link: &Link| vec![0; link.fibers.count() as usize];
        Self {
            network,
            router: Router::new(network),
            rng,
            settings,
            heights: network.links.iter().map(empty).collect(),
            routes: BTreeMap::new(),
        }
    }

    /// Adds lightpaths for which each link has room on some fiber, until `most_misses` draws in a
    /// row find none.
    pub fn fill(&mut self, most_misses: usize) {
        self.add_until(most_misses, Some);
    }

    /// The same for lightpaths that start at one wavelength, from 0, on all their links.
    pub fn plant_at(&mut self, wavelength: u32, most_misses: usize) {
        self.add_until(most_misses, |height| {
            (height <= wavelength).then_some(wavelength)
        });
    }

    /// `start_on` says where a block would start on a fiber of some height, if it may lie there.
    fn add_until(&mut self, most_misses: usize, start_on: impl Fn(u32) -> Option<u32>) {
        let spectrum = self.settings.wavelengths;
        let mut misses = 0;
        while misses < most_misses {
            let route = self.random_route().unwrap_or_default();
            let width = self.settings.random_width(&mut self.rng);
            // A fiber, and its height with the block on it.
            let place_on = |hop: &Hop| {
                let mut fibers = self.heights[hop.link().index()].iter().enumerate();
                fibers.find_map(|(fiber, &height)| {
                    let end = start_on(height)? + width;
                    (end <= spectrum).then_some((fiber, end))
                })
            };
            let places: Option<Vec<(usize, u32)>> = route.iter().map(place_on).collect();
            let Some(places) = places.filter(|_| route.len() >= 2) else {
                misses += 1;
                continue;
            };
            for (hop, (fiber, height)) in route.iter().zip(places) {
                self.heights[hop.link().index()][fiber] = height;
            }
            let route = self.network.canonical(&route).into_owned();
            *self.routes.entry((route, width)).or_default() += 1;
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
        for (number, ((route, width), count)) in (1..).zip(self.routes) {
            spec.lightpaths.push(LightpathSpec {
                id: Some(format!("p{number}")),
                count: Some(count),
                width: Some(width),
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
    let draw_site = |rng: &mut Rng| {
        let draw = rng.u64(..total);
        running_totals.partition_point(|&so_far| so_far <= draw)
    };
    // One past the limit is enough for the instance to be refused.
    let mut wanted = settings.lightpaths.min(limits::LIGHTPATHS as u32 + 1);
    let mut counts = BTreeMap::new();
    while wanted > 0 {
        let one = draw_site(&mut mesh.rng);
        let other = draw_site(&mut mesh.rng);
        if one != other {
            let width = settings.random_width(&mut mesh.rng);
            *counts.entry((pair(one, other), width)).or_insert(0) += 1;
            wanted -= 1;
        }
    }
    let mut spec = mesh.instance.network_spec();
    for ((ends, width), count) in counts {
        let [from, to] = ends.map(|site| &*mesh.instance.nodes[site].id);
        spec.demands.push(DemandSpec {
            count: Some(count),
            width: Some(width),
            protection: Some(settings.protection),
            ..DemandSpec::new(from, to)
        });
    }
    Instance::new(spec)
}
