//! Cutting planes for the LP. Paths on given routes that meet in pairs, each pair on a link with one
//! fiber, are a *clique*: at most one of them can have a wavelength. The slots alone miss that where
//! no single link has them all, as in Koster's triangle.
//!
//! The cliques that a solution overloads are sought greedily on each wavelength, from each pair of
//! its paths. Each is then made as large as it can be, so that new ways cannot slip past it.

use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::ways::Leg;
use crate::model::{ArcId, Instance};
use crate::problem::{Block, Profiles, Routing, Supply};

/// A clique is worth a row if its shares add up to this much.
const OVERLOADED: f64 = 1.02;
/// The paths on one wavelength that are tried, those with the largest shares first.
const MOST_TRIED: usize = 40;
/// A clique grows to so many paths at most, which keeps its check short.
const LARGEST: usize = 100;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Clique {
    pub wavelength: u16,
    /// Sorted.
    pub paths: Vec<usize>,
}

pub(super) struct CliqueFinder<'a> {
    profiles: &'a Profiles<'a>,
    supply: &'a Supply,
    /// For each path its arcs, sorted; none if its route is to be chosen.
    arcs: Vec<Vec<ArcId>>,
    on_arc: FxHashMap<ArcId, Vec<usize>>,
}

impl<'a> CliqueFinder<'a> {
    pub fn new(instance: &Instance, profiles: &'a Profiles<'a>, supply: &'a Supply) -> Self {
        let mut finder = Self {
            profiles,
            supply,
            arcs: Vec::new(),
            on_arc: FxHashMap::default(),
        };
        for (path, profile) in profiles.of_paths.iter().enumerate() {
            let mut arcs: Vec<ArcId> = match profile.routing {
                Routing::Given(route) => instance.route_arcs(route).collect(),
                Routing::Chosen(_) => Vec::new(),
            };
            arcs.sort_unstable();
            for &arc in &arcs {
                finder.on_arc.entry(arc).or_default().push(path);
            }
            finder.arcs.push(arcs);
        }
        finder
    }

    /// Whether two paths cannot both have this wavelength.
    fn meet(&self, one: usize, other: usize, wavelength: u16) -> bool {
        one != other
            && self.arcs[one].iter().any(|&arc| {
                self.arcs[other].binary_search(&arc).is_ok()
                    && self.supply.at(Block::slot(arc, wavelength)) <= 1
            })
    }

    /// Cliques that a solution overloads.
    pub fn overloaded(&self, mix: &[(&Leg, f64)]) -> Vec<Clique> {
        let mut shares: BTreeMap<u16, BTreeMap<usize, f64>> = BTreeMap::new();
        for &(leg, share) in mix {
            for wavelength in leg.covered().filter(|_| !self.arcs[leg.path].is_empty()) {
                *shares
                    .entry(wavelength)
                    .or_default()
                    .entry(leg.path)
                    .or_default() += share;
            }
        }
        let mut cliques = Vec::new();
        for (wavelength, shares) in shares {
            // A path that has a wavelength wholly meets no other on it.
            let mut paths: Vec<(usize, f64)> = shares
                .into_iter()
                .filter(|&(_, share)| share < 0.999)
                .collect();
            paths.sort_by(|(_, one), (_, other)| other.total_cmp(one));
            paths.truncate(MOST_TRIED);
            for core in self.overloaded_among(&paths, wavelength) {
                cliques.push(self.grown(core, wavelength));
            }
        }
        cliques
    }

    fn overloaded_among(&self, paths: &[(usize, f64)], wavelength: u16) -> Vec<Vec<usize>> {
        let meets: Vec<Vec<bool>> = paths
            .iter()
            .map(|&(one, _)| {
                paths
                    .iter()
                    .map(|&(other, _)| self.meet(one, other, wavelength))
                    .collect()
            })
            .collect();
        let mut seen = FxHashSet::default();
        let mut found = Vec::new();
        for first in 0..paths.len() {
            for second in (0..first).filter(|&second| meets[first][second]) {
                let mut members = vec![first, second];
                for (next, meets) in meets.iter().enumerate() {
                    if members.iter().all(|&member| meets[member]) {
                        members.push(next);
                    }
                }
                members.sort_unstable();
                let load: f64 = members.iter().map(|&member| paths[member].1).sum();
                if load >= OVERLOADED && seen.insert(members.clone()) {
                    found.push(members.iter().map(|&member| paths[member].0).collect());
                }
            }
        }
        found
    }

    /// Adds what meets all of a clique: new paths first, and long ones before short ones.
    fn grown(&self, mut paths: Vec<usize>, wavelength: u16) -> Clique {
        let neighbours = self.arcs[paths[0]].iter().flat_map(|arc| &self.on_arc[arc]);
        let mut candidates: Vec<usize> = neighbours.copied().collect();
        candidates.sort_unstable_by_key(|&path| {
            (
                self.profiles.of_paths[path].home.is_some(),
                Reverse(self.arcs[path].len()),
                path,
            )
        });
        candidates.dedup();
        for candidate in candidates {
            if paths.len() < LARGEST
                && paths
                    .iter()
                    .all(|&member| self.meet(candidate, member, wavelength))
            {
                paths.push(candidate);
            }
        }
        paths.sort_unstable();
        Clique { wavelength, paths }
    }
}
