//! What a plan has to choose from: every way to carry each free copy.

use std::collections::{BTreeMap, BTreeSet};

use crate::model::{ArcId, Backup, Demand, Exit, Hop, Instance, Lightpath};
use crate::verify::Open;

/// The steps that it takes to hold one hop of one way. It is set high, so that the allowance bounds
/// memory too.
const PER_HOP: usize = 100;
/// The steps that it takes to try a hop.
const PER_TRY: usize = 20;

/// The place of an arc among all arcs, by their names. So the formula does not depend on the order
/// of a file's rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Rank(u32);

fn ranks(instance: &Instance) -> Vec<Rank> {
    let name = |&arc: &usize| {
        let hop = instance.hop_on(ArcId::new(arc));
        let mut ends =
            [instance.tail(hop), instance.head(hop)].map(|node| &*instance.node(node).id);
        if !instance.directed {
            ends.sort_unstable();
        }
        (ends, instance.link(hop.link()).id.as_deref())
    };
    let mut arcs: Vec<usize> = (0..instance.arc_count()).collect();
    arcs.sort_by_key(name);
    let mut ranks = vec![Rank::default(); arcs.len()];
    for (rank, arc) in (0..).zip(arcs) {
        ranks[arc] = Rank(rank);
    }
    ranks
}

/// A route. Where the network is not directed, it runs the way round that puts the lower list of
/// arcs first.
#[derive(Clone, Debug)]
pub(crate) struct Route {
    pub arcs: Vec<Rank>,
    pub hops: Vec<Hop>,
}

impl Route {
    fn new(instance: &Instance, ranks: &[Rank], hops: &[Hop]) -> Self {
        let of = |hops: Vec<Hop>| Self {
            arcs: hops
                .iter()
                .map(|&hop| ranks[instance.arc(hop).index()])
                .collect(),
            hops,
        };
        let forwards = of(hops.to_vec());
        let backwards = of(hops.iter().rev().map(|hop| hop.reversed()).collect());
        if !instance.directed && backwards.arcs < forwards.arcs {
            backwards
        } else {
            forwards
        }
    }
}

/// One route for each path of a copy, each as its arcs.
pub(crate) type Way = Vec<Vec<Rank>>;

/// The lightpath or demand that a path belongs to, by its position in the instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Owner {
    Lightpath(usize),
    Demand(usize),
}

/// One free copy, or a working path and a backup that are carried together.
pub(crate) struct Copy {
    /// Which copy of its owners it is.
    pub number: usize,
    /// One for each path.
    pub owners: Vec<Owner>,
}

/// What the copies of an item have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Kind {
    pub paths: usize,
    /// Sorted.
    pub ways: Vec<Way>,
}

/// The items and the routes of an instance, each in the order of the formula.
pub(crate) struct Choices {
    ranks: Vec<Rank>,
    pub items: BTreeMap<Kind, Vec<Copy>>,
    pub routes: BTreeMap<Vec<Rank>, Route>,
    /// With converters and given routes, a lightpath of one hop fits into whatever the others
    /// leave.
    skips_single_hops: bool,
}

impl Choices {
    pub fn new(open: &Open) -> Result<Self, String> {
        let instance = open.instance;
        open.allowance
            .spend(PER_HOP * (instance.lightpath_count() + instance.arc_count()))?;
        let has_only_given_routes = instance
            .demands
            .iter()
            .all(|demand| demand.free_copies() == 0);
        let mut choices = Self {
            ranks: ranks(instance),
            items: BTreeMap::new(),
            routes: BTreeMap::new(),
            skips_single_hops: open.may_convert() && has_only_given_routes,
        };
        for (index, path) in instance.written_lightpaths().enumerate() {
            choices.add_lightpath(open, index, path)?;
        }
        for (index, demand) in instance.written_demands().enumerate() {
            if demand.free_copies() > 0 {
                choices.add_demand(open, index, demand)?;
            }
        }
        // A route that no backup goes with is in no way.
        let ways = choices.items.keys().flat_map(|kind| &kind.ways);
        let used: BTreeSet<&Vec<Rank>> = ways.flatten().collect();
        choices.routes.retain(|arcs, _| used.contains(arcs));
        Ok(choices)
    }

    fn add_demand(&mut self, open: &Open, index: usize, demand: &Demand) -> Result<(), String> {
        let routes = self.list(open, &every_route(open, demand)?)?;
        let ways = if demand.is_protected() {
            self.every_pair(open, demand, &routes)?
        } else {
            routes.into_iter().map(|route| vec![route]).collect()
        };
        let owners = vec![Owner::Demand(index); demand.paths_per_copy()];
        let free = (0..demand.count as usize).filter(|&copy| demand.is_free(copy));
        self.add(&owners, ways, free);
        Ok(())
    }

    fn add_lightpath(&mut self, open: &Open, index: usize, path: &Lightpath) -> Result<(), String> {
        let instance = open.instance;
        let counts = |given: &Lightpath, copy: usize| {
            given.pin(copy).is_none() && !(self.skips_single_hops && given.route.len() == 1)
        };
        let mut working_alone = Vec::new();
        let mut backup_alone = Vec::new();
        let mut together = Vec::new();
        for copy in 0..path.count as usize {
            let backup_counts = match path.backup {
                None => false,
                Some(Backup::Given(backup)) => counts(&instance.lightpaths[backup as usize], copy),
                Some(sought) => instance.backup_pin(sought, copy).is_none(),
            };
            match (counts(path, copy), backup_counts) {
                (true, true) => together.push(copy),
                (true, false) => working_alone.push(copy),
                (false, true) => backup_alone.push(copy),
                (false, false) => {}
            }
        }
        let working = self.list(open, &[path.route.to_vec()])?.remove(0);
        self.add(
            &[Owner::Lightpath(index)],
            vec![vec![working.clone()]],
            working_alone,
        );

        if together.is_empty() && backup_alone.is_empty() {
            return Ok(());
        }
        let (owner, backups) = match path.backup {
            None => return Ok(()),
            Some(Backup::Given(backup)) => (
                Owner::Lightpath(backup as usize),
                vec![instance.lightpaths[backup as usize].route.to_vec()],
            ),
            Some(Backup::Sought(backup)) => (
                Owner::Demand(backup as usize),
                every_route(open, &instance.demands[backup as usize])?,
            ),
        };
        let backups = self.list(open, &backups)?;
        open.allowance
            .spend(PER_HOP * working.len() * backups.len())?;
        let pairs = backups
            .iter()
            .map(|backup| vec![working.clone(), backup.clone()])
            .collect();
        self.add(&[Owner::Lightpath(index), owner], pairs, together);
        self.add(
            &[owner],
            backups.into_iter().map(|backup| vec![backup]).collect(),
            backup_alone,
        );
        Ok(())
    }

    /// Takes note of routes, and returns them sorted.
    fn list(&mut self, open: &Open, routes: &[Vec<Hop>]) -> Result<Vec<Vec<Rank>>, String> {
        let mut listed = Vec::new();
        for hops in routes {
            open.allowance.spend(PER_HOP * hops.len())?;
            let route = Route::new(open.instance, &self.ranks, hops);
            listed.push(route.arcs.clone());
            self.routes.insert(route.arcs.clone(), route);
        }
        listed.sort_unstable();
        Ok(listed)
    }

    fn every_pair(
        &self,
        open: &Open,
        demand: &Demand,
        routes: &[Vec<Rank>],
    ) -> Result<Vec<Way>, String> {
        let instance = open.instance;
        let size = |hops: &[Hop]| {
            hops.iter()
                .map(|hop| 1 + instance.link(hop.link()).risks.len())
                .sum::<usize>()
        };
        let mut pairs = Vec::new();
        for (index, first) in routes.iter().enumerate() {
            for second in &routes[index + 1..] {
                let one = &self.routes[first].hops;
                let other = &self.routes[second].hops;
                open.allowance.spend(PER_HOP * (size(one) + size(other)))?;
                if instance.check_apart(one, other, demand.protection).is_ok() {
                    pairs.push(vec![first.clone(), second.clone()]);
                }
            }
        }
        Ok(pairs)
    }

    fn add(&mut self, owners: &[Owner], ways: Vec<Way>, numbers: impl IntoIterator<Item = usize>) {
        let copies: Vec<Copy> = numbers
            .into_iter()
            .map(|number| Copy {
                number,
                owners: owners.to_vec(),
            })
            .collect();
        if !copies.is_empty() {
            self.items
                .entry(Kind {
                    paths: owners.len(),
                    ways,
                })
                .or_default()
                .extend(copies);
        }
    }
}

/// Every route that a demand allows, depth first.
fn every_route(open: &Open, demand: &Demand) -> Result<Vec<Vec<Hop>>, String> {
    let instance = open.instance;
    open.allowance.spend(instance.nodes.len())?;
    let most_hops = demand.max_hops.unwrap_or(u32::MAX) as usize;
    let most_mm = demand.max_mm().unwrap_or(u64::MAX);
    let mut visited = vec![false; instance.nodes.len()];
    visited[demand.from.index()] = true;
    let mut routes = Vec::new();
    let mut route: Vec<Hop> = Vec::new();
    let mut mm = 0;
    // For each node of the route, the exits that are still to be tried.
    let mut untried = vec![instance.exits(demand.from).iter()];
    while let Some(exits) = untried.last_mut() {
        open.allowance.spend(PER_TRY)?;
        let Some(&Exit { to: next, hop }) = exits.next() else {
            untried.pop();
            if let Some(last) = route.pop() {
                visited[instance.head(last).index()] = false;
                mm -= instance.link(last.link()).mm();
            }
            continue;
        };
        let longer = mm + instance.link(hop.link()).mm();
        if visited[next.index()]
            || !instance.admits(demand, hop)
            || route.len() == most_hops
            || longer > most_mm
        {
            continue;
        }
        if next == demand.to {
            open.allowance.spend(PER_HOP * (route.len() + 1))?;
            routes.push([&route[..], &[hop]].concat());
            continue;
        }
        visited[next.index()] = true;
        route.push(hop);
        mm = longer;
        untried.push(instance.exits(next).iter());
    }
    Ok(routes)
}
