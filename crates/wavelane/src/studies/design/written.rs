//! A design as an instance: the network with its new fibers, and each demand as routed lightpaths.

use rustc_hash::FxHashSet;

use crate::model::spec::{InstanceSpec, LightpathSpec};
use crate::model::{Addition, ChosenPath, ChosenRoutes, Demand, Entry, Fibers, Instance, Prices};
use crate::route::{Lengths, Routes};

pub(super) fn additions(instance: &Instance, added: &[u32]) -> Vec<Addition> {
    let mut additions = Vec::new();
    for (link, &fibers) in instance.link_ids().zip(added) {
        if fibers > 0 {
            additions.push(Addition {
                link: instance.link_ref(link),
                fibers,
            });
        }
    }
    additions
}

/// The instance with the `added` fibers and without its demands. A greenfield design also loses
/// what stays unbuilt.
pub(super) fn network(instance: &Instance, prices: &Prices, added: &[u32]) -> InstanceSpec {
    let mut grown = instance.clone();
    for (link, &added) in grown.links.iter_mut().zip(added) {
        if prices.greenfield {
            link.fibers = Fibers::Whole(0);
        }
        link.fibers.add(added, instance.wavelengths);
    }
    let mut spec = grown.to_spec();
    spec.demands.clear();
    if prices.greenfield && added.iter().any(|&added| added > 0) {
        spec.links.retain(|link| link.fibers != Some(0));
    }
    if prices.greenfield {
        let ends: FxHashSet<&String> = spec
            .links
            .iter()
            .flat_map(|link| [&link.from, &link.to])
            .collect();
        spec.nodes.retain(|node| ends.contains(&node.id));
    }
    spec
}

/// Writes the routes of all copies into `lightpaths`: each demand as a lightpath, and each backup
/// that was sought as a given one. Copies on the same routes stay one item `id`; where they split,
/// they become `id/1` and `id/2`. Returns the same routes by demand.
pub(super) fn add_routes(
    instance: &Instance,
    routes: Vec<Routes>,
    lightpaths: &mut Vec<LightpathSpec>,
) -> Vec<ChosenRoutes> {
    let lengths = Lengths::new(instance);
    let mut ids: FxHashSet<String> = instance
        .lightpaths
        .iter()
        .map(|path| path.id.to_string())
        .collect();
    ids.extend(instance.demands.iter().map(|demand| demand.id.to_string()));
    let mut routes = routes.into_iter();
    let mut by_demand = Vec::new();
    for demand in &instance.demands {
        let mut copies: Vec<Routes> = routes
            .by_ref()
            .take(demand.free_copies() as usize)
            .collect();
        // The shorter of a pair is the working path.
        if !demand.has_distinct_roles() {
            for pair in &mut copies {
                pair.sort_by_key(|route| lengths.of_route(route));
            }
        }
        copies.sort_unstable();
        for (serial, alike) in (1..).zip(copies.chunk_by(|a, b| a == b)) {
            let paths: Vec<LightpathSpec> = alike[0]
                .iter()
                .map(|route| instance.route_spec(route))
                .collect();
            let count = alike.len() as u32;
            by_demand.push(chosen_routes(demand, count, &paths));
            let mut lightpath = as_lightpath(instance, demand, paths, lightpaths);
            lightpath.count = Some(count);
            lightpath.id = Some(if alike.len() == copies.len() {
                demand.id.to_string()
            } else {
                unused_id(format!("{}/{serial}", demand.id), &mut ids)
            });
            match &demand.guards {
                Some(guarded) if serial == 1 => lightpaths[guarded.lightpath] = lightpath,
                _ => lightpaths.push(lightpath),
            }
        }
    }
    by_demand
}

fn chosen_routes(demand: &Demand, count: u32, paths: &[LightpathSpec]) -> ChosenRoutes {
    let chosen = |path: &LightpathSpec| ChosenPath {
        route: path.route.clone(),
        links: path.links.clone(),
    };
    ChosenRoutes {
        id: demand.id.to_string(),
        count,
        paths: paths.iter().map(chosen).collect(),
    }
}

/// A demand on these paths. If it is the backup sought for one of `lightpaths`, that is the working
/// path.
fn as_lightpath(
    instance: &Instance,
    demand: &Demand,
    paths: Vec<LightpathSpec>,
    lightpaths: &[LightpathSpec],
) -> LightpathSpec {
    let mut paths = paths.into_iter();
    let mut lightpath = match &demand.guards {
        Some(guarded) => lightpaths[guarded.lightpath].clone(),
        None => LightpathSpec {
            width: Entry::written_width(demand.width),
            protection: demand.protection.written(),
            meta: demand.meta.clone(),
            ..instance.with_rules(paths.next().unwrap_or_default(), &demand.rules)
        },
    };
    lightpath.backup = paths.next().map(|backup| Box::new(backup.into()));
    lightpath
}

fn unused_id(mut id: String, used: &mut FxHashSet<String>) -> String {
    while !used.insert(id.clone()) {
        id.push('+');
    }
    id
}
