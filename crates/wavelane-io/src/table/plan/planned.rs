//! A plan in its planner's terms: circuits, sites and the names of channels.

use rustc_hash::FxHashMap;
use wavelane::explain::{self, PlannedCircuit, PlannedPath, Step};
use wavelane::spec::{InstanceSpec, LinkSpec, Meta, Protection};
use wavelane::{Entry, Instance, Item, Plan, WrongPlan};

use super::equipment;
use super::units::{self, Unit};
use crate::table::rule_cells::RuleCells;
use crate::table::write::Cell;

/// What the instance says of a circuit.
pub(super) struct Order<'a> {
    pub ends: [&'a str; 2],
    pub protection: Option<Protection>,
    pub rules: RuleCells<'a>,
    pub meta: Option<&'a Meta>,
}

pub(super) struct Planned<'a> {
    pub plan: &'a Plan,
    pub spec: InstanceSpec,
    pub circuits: Vec<PlannedCircuit<'a>>,
    pub is_flexible: bool,
    /// The titles that its modes, regenerators and signal quality need.
    pub of_equipment: Vec<&'static str>,
    hops: Vec<Vec<Step>>,
    /// For each link, whether another joins the same two sites.
    is_parallel: Vec<bool>,
}

impl<'a> Planned<'a> {
    /// The plan need not be valid, but its entries must match the instance.
    pub fn new(instance: &'a Instance, plan: &'a Plan) -> Result<Self, WrongPlan> {
        let spec = instance.to_spec();
        let mut between: FxHashMap<[&str; 2], u32> = FxHashMap::default();
        for link in &spec.links {
            *between.entry(sorted_ends(link)).or_default() += 1;
        }
        Ok(Self {
            plan,
            circuits: explain::circuits(instance, plan)?,
            is_flexible: instance.is_flexible(),
            of_equipment: equipment::titles(instance, plan, "regenerators"),
            hops: explain::steps(instance, plan)?,
            is_parallel: spec
                .links
                .iter()
                .map(|link| between[&sorted_ends(link)] > 1)
                .collect(),
            spec,
        })
    }

    pub fn order(&self, circuit: &PlannedCircuit) -> Order<'_> {
        match circuit.item {
            Item::Demand(at) => {
                let demand = &self.spec.demands[at];
                Order {
                    ends: [&demand.from, &demand.to],
                    protection: demand.protection,
                    rules: demand.into(),
                    meta: demand.meta.as_ref(),
                }
            }
            Item::Lightpath(at) => {
                let path = &self.spec.lightpaths[at];
                Order {
                    ends: [&path.route[0], &path.route[path.route.len() - 1]],
                    protection: path.protection,
                    rules: path.into(),
                    meta: path.meta.as_ref(),
                }
            }
            _ => unreachable!("a circuit is a lightpath or a demand"),
        }
    }

    pub fn entry(&self, path: PlannedPath) -> &'a Entry {
        &self.plan.lightpaths[path.entry]
    }

    pub fn links(&self, path: PlannedPath) -> impl Iterator<Item = &LinkSpec> {
        self.hops[path.entry]
            .iter()
            .map(|hop| &self.spec.links[hop.link])
    }

    /// The sites along a path; none if it has no route.
    pub fn sites(&self, path: PlannedPath) -> Vec<&str> {
        let mut sites = Vec::new();
        for (hop, link) in self.hops[path.entry].iter().zip(self.links(path)) {
            let [tail, head] = if hop.backwards {
                [&link.to, &link.from]
            } else {
                [&link.from, &link.to]
            };
            if sites.is_empty() {
                sites.push(tail.as_str());
            }
            sites.push(head.as_str());
        }
        sites
    }

    pub fn has_parallel_links(&self) -> bool {
        self.is_parallel.contains(&true)
    }

    pub fn has_several_fibers(&self) -> bool {
        self.spec
            .links
            .iter()
            .any(|link| crate::spectrum::fiber_count(link) > 1)
    }

    /// The cell for some of a circuit's wavelengths, one a hop.
    pub fn channels(&self, wavelengths: &[u32], width: u32, unit: Unit) -> Cell {
        units::channels(self.spec.grid.as_ref(), wavelengths, width, unit)
    }

    /// The same under one of the titles that only a flexible grid has.
    pub fn block_cell(&self, wavelengths: &[u32], width: u32, title: &str) -> Option<Cell> {
        let grid = self.spec.grid.as_ref();
        units::block_cell(grid, wavelengths, width, title).filter(|_| self.is_flexible)
    }
}

fn sorted_ends(link: &LinkSpec) -> [&str; 2] {
    let mut ends = [link.from.as_str(), link.to.as_str()];
    ends.sort_unstable();
    ends
}

/// "2 (hitless)".
pub(super) fn step_in_words(path: PlannedPath) -> Cell {
    match path.step {
        Some((number, true)) => Cell::Text(format!("{number} (hitless)")),
        Some((number, false)) => Cell::Text(format!("{number} (goes dark)")),
        None => Cell::Empty,
    }
}
