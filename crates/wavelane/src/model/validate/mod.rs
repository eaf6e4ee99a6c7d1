//! From a written instance to a validated one: first its sizes, then its network and modes, then its traffic,
//! and last whether the fixed lightpaths fit beside each other.

mod modes;
mod network;
mod pins;
mod rules;
mod sizes;
mod traffic;

pub(super) use modes::fixed_fitting;
pub(super) use pins::PinFields;

use super::Instance;
use super::spec::InstanceSpec;
use crate::error::{Fault, InputError, Item};
use crate::text::quoted;

/// A fault whose place is still to be said.
pub(crate) struct Flaw {
    pub cause: String,
    pub remedy: String,
}

impl Flaw {
    pub(super) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self {
            cause: cause.into(),
            remedy: remedy.into(),
        }
    }

    pub(super) fn at(self, place: String) -> Fault {
        Fault::new(place, self.cause, self.remedy)
    }

    /// The fault of an item, which is named by its id or else by its position.
    fn of(self, item: Item, id: Option<&str>) -> Fault {
        Fault {
            item: Some(item),
            ..self.at(place_of(item, id))
        }
    }
}

fn place_of(item: Item, id: Option<&str>) -> String {
    let (kind, index) = match item {
        Item::Node(index) => ("node", index),
        Item::Link(index) => ("link", index),
        Item::Lightpath(index) => ("lightpath", index),
        Item::Demand(index) => ("demand", index),
        Item::Mode(index) => ("mode", index),
    };
    match id {
        Some(id) => format!("{kind} {}", quoted(id)),
        None => format!("{kind} {}", index + 1),
    }
}

impl Instance {
    /// Validates a written instance.
    ///
    /// # Errors
    /// Every broken rule, each with its place, cause and remedy.
    pub fn new(mut spec: InstanceSpec) -> Result<Self, InputError> {
        let wavelengths = sizes::check(&spec)?;
        let mut instance = Self {
            name: spec.name,
            wavelengths,
            directed: spec.directed.unwrap_or(false),
            grid: spec.grid,
            margin_db: spec.margin_db,
            meta: spec.meta,
            ..Self::default()
        };
        let mut errors = InputError::default();
        instance.add_network(spec.nodes, spec.links, &mut errors)?;
        let faults_of_network = errors.faults.len();
        instance.add_modes(spec.modes, &mut errors);
        // Every item would repeat the fault of a mode.
        if errors.faults.len() > faults_of_network {
            return Err(errors);
        }
        instance.check_modes_are_given(&spec.lightpaths, &spec.demands)?;
        traffic::fill_ids(&mut spec.lightpaths, &mut spec.demands, &mut errors);
        // The written lightpaths are freed only afterwards, or the routes would be scattered over
        // their holes.
        let lookups = traffic::Lookups::new(&instance);
        instance.add_lightpaths(&spec.lightpaths, &lookups, &mut errors);
        instance.add_demands(&spec.demands, &lookups, &mut errors);
        errors.into_result()?;
        instance.add_sought_backups();
        instance.check_pins()?;
        instance.check_pins_against_rules()?;
        instance.set_off_limits();
        Ok(instance)
    }
}
