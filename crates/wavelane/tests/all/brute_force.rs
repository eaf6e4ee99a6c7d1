//! Optima by trying everything. It shares nothing with the library.

use wavelane::Objective;

use crate::random::{Demand, Hop, Network, Path};

/// Every route that a demand's limits allow.
pub fn routes(network: &Network, demand: &Demand) -> Vec<Vec<Hop>> {
    let (mut open, mut found) = (vec![Vec::new()], Vec::new());
    while let Some(route) = open.pop() {
        if route
            .last()
            .is_some_and(|&hop| network.head(hop) == demand.ends[1])
        {
            found.push(route);
        } else {
            open.extend(
                network
                    .onward(demand.ends[0], &route)
                    .into_iter()
                    .map(|hop| [&route[..], &[hop]].concat()),
            );
        }
    }
    let km = |route: &Vec<Hop>| route.iter().map(|hop| network.links[hop.0].km).sum::<u32>();
    found.retain(|route| {
        demand.max_hops.is_none_or(|most| route.len() <= most)
            && demand.max_km.is_none_or(|most| km(route) <= most)
    });
    found
}

pub fn are_disjoint(network: &Network, demand: &Demand, one: &[Hop], other: &[Hop]) -> bool {
    let clash = |a: Hop, b: Hop| {
        let same_node = demand.protection == "node"
            && network.head(a) == network.head(b)
            && network.head(a) != demand.ends[1];
        a.0 == b.0 || same_node || network.links[a.0].risks & network.links[b.0].risks != 0
    };
    one.iter().all(|&a| other.iter().all(|&b| !clash(a, b)))
}

/// Every way to serve a demand: its one route, or its two.
pub fn ways(network: &Network, demand: &Demand) -> Vec<Vec<Vec<Hop>>> {
    let all = routes(network, demand);
    if demand.protection == "none" {
        return all.into_iter().map(|route| vec![route]).collect();
    }
    let pairs = all.iter().enumerate().flat_map(|(index, one)| {
        all[..index]
            .iter()
            .map(move |other| vec![one.clone(), other.clone()])
    });
    pairs
        .filter(|pair| are_disjoint(network, demand, &pair[0], &pair[1]))
        .collect()
}

/// Every way to place what is free of a lightpath and its backup, and the paths in each; `None` if
/// nothing is free.
fn free_part(network: &Network, path: &Path) -> Option<(Vec<Vec<Vec<Hop>>>, usize)> {
    let mut given: Vec<Vec<Hop>> = Vec::new();
    for own in [Some(path), path.backup.as_deref()]
        .into_iter()
        .flatten()
        .filter(|own| own.fixed.is_none())
    {
        given.push(own.hops.clone());
    }
    if path.protection == "none" || path.backup.is_some() {
        return (!given.is_empty()).then(|| (vec![given.clone()], given.len()));
    }
    let demand = network.as_demand(path);
    let backups = routes(network, &demand)
        .into_iter()
        .filter(|route| are_disjoint(network, &demand, &path.hops, route));
    Some((
        backups
            .map(|backup| [given.clone(), vec![backup]].concat())
            .collect(),
        given.len() + 1,
    ))
}

struct Search<'a> {
    network: &'a Network,
    objective: Objective,
    /// For each free copy, its ways and the paths in each.
    items: &'a [(Vec<Vec<Vec<Hop>>>, usize)],
    spectrum: usize,
    free: Vec<Vec<usize>>,
    converters: Vec<usize>,
    best: usize,
}

impl Search<'_> {
    fn next_item(&mut self, item: usize, cost: usize) {
        if cost >= self.best {
            return;
        }
        let Some((ways, width)) = self.items.get(item) else {
            return self.best = cost;
        };
        for way in ways {
            self.next_hop(item, way, 0, None, cost);
        }
        if self.objective == Objective::Blocking {
            self.next_item(item + 1, cost + width);
        }
    }

    fn next_hop(
        &mut self,
        item: usize,
        routes: &[Vec<Hop>],
        at: usize,
        before: Option<usize>,
        cost: usize,
    ) {
        let Some(route) = routes.first() else {
            return self.next_item(item + 1, cost);
        };
        let Some(&hop) = route.get(at) else {
            return self.next_hop(item, &routes[1..], 0, None, cost);
        };
        let (arc, node) = (self.network.arc(hop), self.network.tail(hop));
        for wavelength in 0..self.spectrum {
            let converts = usize::from(before.is_some_and(|before| before != wavelength));
            let may_convert = self.objective == Objective::Converters
                && self.network.caps[node].is_none_or(|cap| self.converters[node] < cap);
            let cost = if self.objective == Objective::Wavelengths {
                cost.max(wavelength + 1)
            } else {
                cost + converts
            };
            if self.free[arc][wavelength] > 0 && (converts == 0 || may_convert) && cost < self.best
            {
                self.free[arc][wavelength] -= 1;
                self.converters[node] += converts;
                self.next_hop(item, routes, at + 1, Some(wavelength), cost);
                self.converters[node] -= converts;
                self.free[arc][wavelength] += 1;
            }
        }
    }
}

/// `None` if no plan exists.
pub fn optimum(network: &Network, objective: Objective) -> Option<u64> {
    let routed = network
        .paths
        .iter()
        .filter_map(|path| free_part(network, path));
    let unrouted = network.demands.iter().map(|demand| {
        (
            ways(network, demand),
            if demand.protection == "none" { 1 } else { 2 },
        )
    });
    let mut items: Vec<_> = routed.chain(unrouted).collect();
    // What is hardest to place goes first, so that a dead end shows early.
    items.sort_by_key(|(ways, _)| {
        let mut hops = ways.iter().flatten().flatten();
        let has_odd_fibers = hops.any(|&(link, _)| network.links[link].listed);
        (!ways.is_empty(), !has_odd_fibers)
    });
    let mut spectrum = network.wavelengths;
    if objective == Objective::Wavelengths {
        spectrum += items.iter().map(|&(_, paths)| paths).sum::<usize>();
    }
    let mut free: Vec<Vec<usize>> = (0..2 * network.links.len())
        .map(|arc| {
            (0..spectrum)
                .map(|at| network.supply(arc / 2, at))
                .collect()
        })
        .collect();
    let (mut converters, mut highest) = (vec![0; network.caps.len()], 0);
    for (hops, fixed) in network
        .given_paths()
        .filter_map(|path| Some((&path.hops, path.fixed.as_ref()?)))
    {
        for (at, &hop) in hops.iter().enumerate() {
            free[network.arc(hop)][fixed[at]] -= 1;
            converters[network.tail(hop)] += usize::from(at > 0 && fixed[at] != fixed[at - 1]);
            highest = highest.max(fixed[at] + 1);
        }
    }
    let start = match objective {
        Objective::Converters
            if network
                .caps
                .iter()
                .zip(&converters)
                .any(|(cap, &used)| cap.is_some_and(|cap| used > cap)) =>
        {
            return None;
        }
        Objective::Converters => converters.iter().sum(),
        Objective::Blocking => 0,
        _ => highest,
    };
    let mut search = Search {
        network,
        objective,
        items: &items,
        spectrum,
        free,
        converters,
        best: usize::MAX,
    };
    search.next_item(0, start);
    (search.best < usize::MAX).then_some(search.best as u64)
}
