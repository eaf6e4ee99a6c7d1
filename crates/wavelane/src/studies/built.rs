//! A plan as it would be built: each circuit of the instance with the entries that carry it.

use std::borrow::Cow;

use crate::error::WrongPlan;
use crate::model::{Band, CircuitPath, Entry, Hop, Instance, Pin, Plan, free_stretches};
use crate::verify;

pub(super) struct Built<'a> {
    pub instance: &'a Instance,
    pub plan: &'a Plan,
    /// For each entry, its route; empty for a blocked copy of a demand.
    pub routes: Vec<Cow<'a, [Hop]>>,
    pub is_flexible: bool,
    positions: Vec<usize>,
    widths: Vec<u32>,
}

impl<'a> Built<'a> {
    /// The plan need not be valid, but its entries must match the instance.
    pub fn new(instance: &'a Instance, plan: &'a Plan) -> Result<Self, WrongPlan> {
        let instance = instance.as_read_for(plan);
        Ok(Self {
            instance,
            plan,
            routes: verify::routes(instance, plan)?,
            is_flexible: instance.is_flexible(),
            positions: verify::positions(instance, &plan.lightpaths),
            widths: verify::widths(instance, &plan.lightpaths),
        })
    }

    /// Where a path stands among the plan's entries.
    pub fn position(&self, path: CircuitPath) -> usize {
        self.positions[path.entry]
    }

    pub fn entry(&self, path: CircuitPath) -> &'a Entry {
        &self.plan.lightpaths[self.position(path)]
    }

    pub fn route(&self, path: CircuitPath) -> &[Hop] {
        &self.routes[self.position(path)]
    }

    pub fn width(&self, path: CircuitPath) -> u32 {
        self.widths[self.position(path)]
    }

    pub fn is_carried(&self, path: CircuitPath) -> bool {
        self.entry(path).wavelengths.is_some()
    }

    /// The slots that the plan gives a path; `None` if it is blocked. Its fibers matter only on a flexible grid.
    pub fn pin(&self, path: CircuitPath) -> Option<Pin> {
        let entry = self.entry(path);
        let wavelengths = entry.wavelengths.clone()?;
        let unmoved = path.pin.filter(|pin| pin.wavelengths == wavelengths);
        let fibers = (entry.fibers.as_ref()).or(unmoved.and_then(|pin| pin.fibers.as_ref()));
        Some(Pin {
            route: self.route(path).into(),
            wavelengths,
            fibers: fibers.filter(|_| self.is_flexible).cloned(),
            width: self.width(path),
            mode: None,
            regenerators: Vec::new(),
        })
    }

    /// For each arc, the stretches that a valid plan leaves free in a spectrum of `wavelengths`.
    pub fn free_stretches(&self, wavelengths: u32) -> Vec<Vec<Band>> {
        let instance = self.instance;
        let paths = instance.circuits().flat_map(|circuit| circuit.paths());
        let pins: Vec<Pin> = paths.filter_map(|path| self.pin(path)).collect();
        let arcs = instance.arcs().zip(instance.claims_of(pins.iter()));
        arcs.map(|(arc, claims)| free_stretches(instance.arc_fibers(arc), &claims, wavelengths))
            .collect()
    }
}
