//! An instance as its planner sees it: one circuit for each copy, with a working path and perhaps
//! a backup. Their paths come in the order of a plan's entries.

use std::sync::Arc;

use super::{Backup, Demand, Hop, Instance, Lightpath, NodeId, PathRef, Pin, Role, Rules};

/// Where the route of a path comes from, with the position of that item in the instance.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Course<'a> {
    Given(usize, &'a Lightpath),
    Chosen(usize, &'a Demand),
}

/// One path of a circuit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CircuitPath<'a> {
    /// Its position among the entries of our own plans.
    pub entry: usize,
    pub role: Role,
    pub course: Course<'a>,
    pub pin: Option<&'a Pin>,
}

impl<'a> CircuitPath<'a> {
    /// Its route, if that is written in the instance.
    pub fn given_route(&self) -> Option<&'a [Hop]> {
        match self.course {
            Course::Given(_, path) => Some(&path.route),
            Course::Chosen(..) => None,
        }
    }

    /// Its route, unless a plan still has to choose it.
    pub fn route(&self) -> Option<&'a [Hop]> {
        self.pin.map(|pin| &*pin.route).or(self.given_route())
    }
}

/// One copy of a written lightpath or demand.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Circuit<'a> {
    pub id: &'a Arc<str>,
    /// Which of the item's `count` copies it is, from 0.
    pub copy: usize,
    pub count: u32,
    /// Of each of its paths; with a rate, the least that its modes take.
    pub width: u32,
    pub ends: [NodeId; 2],
    pub rules: &'a Rules,
    pub working: CircuitPath<'a>,
    pub backup: Option<CircuitPath<'a>>,
}

impl<'a> Circuit<'a> {
    pub fn paths(&self) -> impl Iterator<Item = CircuitPath<'a>> + Clone + use<'a> {
        std::iter::once(self.working).chain(self.backup)
    }

    /// What a certificate calls one of its paths.
    pub fn name_of(&self, path: CircuitPath) -> PathRef {
        PathRef {
            id: self.id.to_string(),
            copy: self.copy as u32 + 1,
            role: path.role,
        }
    }
}

impl Instance {
    /// Those of the lightpaths, and then those of the demands.
    pub(crate) fn circuits(&self) -> impl Iterator<Item = Circuit<'_>> {
        let routed = self
            .written_lightpaths()
            .enumerate()
            .flat_map(move |(index, path)| {
                (0..path.count as usize).map(move |copy| self.circuit_of_lightpath(index, copy))
            });
        let unrouted = self
            .written_demands()
            .enumerate()
            .flat_map(move |(index, demand)| {
                (0..demand.count as usize).map(move |copy| self.circuit_of_demand(index, copy))
            });
        let mut entries = 0..;
        routed.chain(unrouted).map(move |mut circuit| {
            for path in std::iter::once(&mut circuit.working).chain(&mut circuit.backup) {
                path.entry = entries.next().unwrap_or_default();
            }
            circuit
        })
    }

    fn circuit_of_lightpath(&self, index: usize, copy: usize) -> Circuit<'_> {
        let path = &self.lightpaths[index];
        let backup = path.backup.map(|backup| {
            let course = match backup {
                Backup::Given(at) => Course::Given(at as usize, &self.lightpaths[at as usize]),
                Backup::Sought(at) => Course::Chosen(at as usize, &self.demands[at as usize]),
            };
            unnumbered(Role::Backup, course, self.backup_pin(backup, copy))
        });
        Circuit {
            id: &path.id,
            copy,
            count: path.count,
            width: path.width,
            ends: self.ends(&path.route),
            rules: &path.rules,
            working: unnumbered(Role::Working, Course::Given(index, path), path.pin(copy)),
            backup,
        }
    }

    fn circuit_of_demand(&self, index: usize, copy: usize) -> Circuit<'_> {
        let demand = &self.demands[index];
        let course = Course::Chosen(index, demand);
        let first = copy * demand.paths_per_copy();
        Circuit {
            id: &demand.id,
            copy,
            count: demand.count,
            width: demand.width,
            ends: [demand.from, demand.to],
            rules: &demand.rules,
            working: unnumbered(Role::Working, course, demand.pin(first)),
            backup: demand
                .is_protected()
                .then(|| unnumbered(Role::Backup, course, demand.pin(first + 1))),
        }
    }
}

fn unnumbered<'a>(role: Role, course: Course<'a>, pin: Option<&'a Pin>) -> CircuitPath<'a> {
    CircuitPath {
        entry: 0,
        role,
        course,
        pin,
    }
}
