//! What a plan has to choose from: every way to carry each free copy.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::routes::{PER_HOP, PER_TRY, Rank, every_route, ranks};
use crate::model::{Backup, Demand, Hop, Instance, Lightpath, Pin, Role, Rules};
use crate::verify::Open;

/// What tells routes apart in the formula. Copies on routes with the same key are alike.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct RouteKey {
    pub arcs: Vec<Rank>,
    pub tuning: Tuning,
    /// Where two paths take one wavelength, they are one route, and this is the length of the
    /// first.
    pub first_hops: usize,
}

/// The wavelengths that a path may take.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tuning {
    /// Sorted, from 1; `None` for all.
    pub wavelengths: Option<Vec<u32>>,
    pub never_converts: bool,
}

impl Tuning {
    /// For a path whose order has these rules, and whose partner has this pin, if any.
    fn new(rules: &Rules, partner: Option<&Pin>) -> Self {
        let bound_to = partner.filter(|_| rules.same_wavelength);
        let wavelengths = match (bound_to, &rules.tunable) {
            (Some(pin), _) => Some(vec![pin.wavelengths[0]]),
            (None, Some(range)) => {
                let bands = range.bands().iter();
                Some(bands.flat_map(|band| band.first..=band.last).collect())
            }
            (None, None) => None,
        };
        Self {
            wavelengths,
            never_converts: rules.same_wavelength,
        }
    }

    pub fn allows(&self, wavelength: u32) -> bool {
        self.wavelengths
            .as_ref()
            .is_none_or(|list| list.binary_search(&wavelength).is_ok())
    }
}

/// A route. Where the network is not directed, it runs the way round that puts the lower list of
/// arcs first.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Oriented {
    arcs: Vec<Rank>,
    hops: Vec<Hop>,
}

impl Oriented {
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

/// The routes of the paths of a copy, the working path first.
pub(crate) type Way = Vec<RouteKey>;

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
    /// The id of a member of a diverse group, which is like no other item.
    pub diverse: Option<Arc<str>>,
}

/// The items and the routes of an instance, each in the order of the formula.
pub(crate) struct Choices {
    ranks: Vec<Rank>,
    pub items: BTreeMap<Kind, Vec<Copy>>,
    pub routes: BTreeMap<RouteKey, Vec<Hop>>,
    /// With converters, given routes and free tuning, a lightpath of one hop fits into whatever the others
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
            skips_single_hops: open.may_convert()
                && has_only_given_routes
                && !instance.limits_tuning(),
        };
        for (index, path) in instance.written_lightpaths().enumerate() {
            choices.add_lightpath(open, index, path)?;
        }
        for (index, demand) in instance.written_demands().enumerate() {
            if demand.free_copies() > 0 {
                choices.add_demand(open, index, demand)?;
            }
        }
        Ok(choices)
    }

    fn add_demand(&mut self, open: &Open, index: usize, demand: &Demand) -> Result<(), String> {
        let instance = open.instance;
        let routes = self.sorted(open, &every_route(open, demand)?)?;
        let may_work = |route: &&Oriented| {
            let via = demand.via(Role::Working);
            instance.check_via(via, demand.from, &route.hops).is_ok()
        };
        let ways = if demand.is_protected() {
            let mut pairs = every_pair(open, demand, &routes)?;
            pairs.retain(|pair| may_work(&pair[0]));
            pairs
        } else {
            routes
                .iter()
                .filter(may_work)
                .map(|route| vec![route])
                .collect()
        };
        let item = Offer {
            owners: vec![Owner::Demand(index); demand.paths_per_copy()],
            ways,
            diverse: demand.rules.diverse.is_some().then(|| demand.id.clone()),
        };
        let tuning = Tuning::new(&demand.rules, None);
        let free = (0..demand.count as usize).filter(|&copy| demand.is_free(copy));
        self.add(open, &item, &tuning, free)
    }

    fn add_lightpath(&mut self, open: &Open, index: usize, path: &Lightpath) -> Result<(), String> {
        let instance = open.instance;
        let counts = |given: &Lightpath, copy: usize| {
            given.pin(copy).is_none() && !(self.skips_single_hops && given.route.len() == 1)
        };
        // Copies whose other path is pinned may be bound to different wavelengths.
        let mut working_alone: BTreeMap<Tuning, Vec<usize>> = BTreeMap::new();
        let mut backup_alone: BTreeMap<Tuning, Vec<usize>> = BTreeMap::new();
        let mut together = Vec::new();
        for copy in 0..path.count as usize {
            let backup_pin = path
                .backup
                .and_then(|backup| instance.backup_pin(backup, copy));
            let backup_counts = match path.backup {
                None => false,
                Some(Backup::Given(backup)) => counts(&instance.lightpaths[backup as usize], copy),
                Some(Backup::Sought(_)) => backup_pin.is_none(),
            };
            let (alone, partner) = match (counts(path, copy), backup_counts) {
                (true, false) => (&mut working_alone, backup_pin),
                (false, true) => (&mut backup_alone, path.pin(copy)),
                (true, true) => {
                    together.push(copy);
                    continue;
                }
                (false, false) => continue,
            };
            alone
                .entry(Tuning::new(&path.rules, partner))
                .or_default()
                .push(copy);
        }
        let working = self.sorted(open, &[path.route.to_vec()])?.remove(0);
        let diverse = path.rules.diverse.is_some().then(|| path.id.clone());
        let alone = Offer {
            owners: vec![Owner::Lightpath(index)],
            ways: vec![vec![&working]],
            diverse: diverse.clone(),
        };
        for (tuning, copies) in working_alone {
            self.add(open, &alone, &tuning, copies)?;
        }

        let has_free_backups = !together.is_empty() || !backup_alone.is_empty();
        let Some(backup) = path.backup.filter(|_| has_free_backups) else {
            return Ok(());
        };
        let (owner, backups) = routes_of_backup(open, backup)?;
        let backups = self.sorted(open, &backups)?;
        let pair = Offer {
            owners: vec![Owner::Lightpath(index), owner],
            ways: backups
                .iter()
                .map(|backup| vec![&working, backup])
                .collect(),
            diverse,
        };
        self.add(open, &pair, &Tuning::new(&path.rules, None), together)?;
        let alone = Offer {
            owners: vec![owner],
            ways: backups.iter().map(|backup| vec![backup]).collect(),
            diverse: None,
        };
        for (tuning, copies) in backup_alone {
            self.add(open, &alone, &tuning, copies)?;
        }
        Ok(())
    }

    fn sorted(&self, open: &Open, routes: &[Vec<Hop>]) -> Result<Vec<Oriented>, String> {
        let mut sorted = Vec::new();
        for hops in routes {
            open.allowance.spend(PER_HOP * hops.len())?;
            sorted.push(Oriented::new(open.instance, &self.ranks, hops));
        }
        sorted.sort_unstable();
        Ok(sorted)
    }

    /// Adds the copies with these numbers, and takes note of the routes in their ways.
    fn add(
        &mut self,
        open: &Open,
        offer: &Offer,
        tuning: &Tuning,
        numbers: impl IntoIterator<Item = usize>,
    ) -> Result<(), String> {
        let copy = |number| Copy {
            number,
            owners: offer.owners.clone(),
        };
        let copies: Vec<Copy> = numbers.into_iter().map(copy).collect();
        if copies.is_empty() {
            return Ok(());
        }
        let paths_per_route = if tuning.never_converts { 2 } else { 1 };
        let mut ways = Vec::new();
        for paths in &offer.ways {
            let mut way = Way::new();
            for joined in paths.chunks(paths_per_route) {
                let key = RouteKey {
                    arcs: joined.iter().flat_map(|path| &path.arcs).copied().collect(),
                    tuning: tuning.clone(),
                    first_hops: joined[0].arcs.len(),
                };
                let listed = tuning.wavelengths.as_ref().map_or(0, Vec::len);
                open.allowance.spend(PER_TRY * (key.arcs.len() + listed))?;
                if !self.routes.contains_key(&key) {
                    let hops = joined.iter().flat_map(|path| &path.hops).copied();
                    self.routes.insert(key.clone(), hops.collect());
                }
                way.push(key);
            }
            ways.push(way);
        }
        ways.sort_unstable();
        let kind = Kind {
            paths: offer.owners.len(),
            ways,
            diverse: offer.diverse.clone(),
        };
        self.items.entry(kind).or_default().extend(copies);
        Ok(())
    }
}

/// The ways that some copies of an item have, before their tuning is known.
struct Offer<'a> {
    /// One for each path.
    owners: Vec<Owner>,
    ways: Vec<Vec<&'a Oriented>>,
    diverse: Option<Arc<str>>,
}

fn routes_of_backup(open: &Open, backup: Backup) -> Result<(Owner, Vec<Vec<Hop>>), String> {
    let instance = open.instance;
    Ok(match backup {
        Backup::Given(index) => (
            Owner::Lightpath(index as usize),
            vec![instance.lightpaths[index as usize].route.to_vec()],
        ),
        Backup::Sought(index) => (
            Owner::Demand(index as usize),
            every_route(open, &instance.demands[index as usize])?,
        ),
    })
}

/// Every two routes that may protect each other: in one order, or in both if it matters which is
/// the working path.
fn every_pair<'a>(
    open: &Open,
    demand: &Demand,
    routes: &'a [Oriented],
) -> Result<Vec<Vec<&'a Oriented>>, String> {
    let instance = open.instance;
    let size = |hops: &[Hop]| {
        hops.iter()
            .map(|hop| 1 + instance.link(hop.link()).risks.len())
            .sum::<usize>()
    };
    let mut pairs = Vec::new();
    for (index, first) in routes.iter().enumerate() {
        for second in &routes[index + 1..] {
            open.allowance
                .spend(PER_HOP * (size(&first.hops) + size(&second.hops)))?;
            if instance
                .check_apart(&first.hops, &second.hops, demand.protection)
                .is_ok()
            {
                pairs.push(vec![first, second]);
                if demand.has_distinct_roles() {
                    pairs.push(vec![second, first]);
                }
            }
        }
    }
    Ok(pairs)
}
