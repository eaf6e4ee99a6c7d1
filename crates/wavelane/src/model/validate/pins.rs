//! Validates the copies that may not move: each on its own, and all beside each other.

use rustc_hash::FxHashMap;

use super::Flaw;
use crate::error::{Fault, InputError, Item};
use crate::model::spec::{BackupSpec, Fixed, LightpathSpec};
use crate::model::{ArcId, Band, Fitting, Hop, Instance, Pin, Undealt, deal};
use crate::text::{counted, quoted};

/// What messages call the wavelengths and the fibers of a pin.
#[derive(Clone, Copy)]
pub(in crate::model) struct PinFields {
    pub wavelengths: &'static str,
    pub fibers: &'static str,
}

const FIXED: PinFields = PinFields {
    wavelengths: "fixed",
    fibers: "fixed_fibers",
};

/// The fields that say where a path in service lies.
pub(in crate::model) struct InService<'a> {
    fixed: Option<&'a Fixed>,
    fibers: Option<&'a Vec<u32>>,
    regenerators: &'a [String],
}

impl<'a> From<&'a LightpathSpec> for InService<'a> {
    fn from(spec: &'a LightpathSpec) -> Self {
        Self {
            fixed: spec.fixed.as_ref(),
            fibers: spec.fixed_fibers.as_ref(),
            regenerators: &spec.regenerators,
        }
    }
}

impl<'a> From<&'a BackupSpec> for InService<'a> {
    fn from(spec: &'a BackupSpec) -> Self {
        Self {
            fixed: spec.fixed.as_ref(),
            fibers: spec.fixed_fibers.as_ref(),
            regenerators: &spec.regenerators,
        }
    }
}

/// The pinned copies on one wavelength of one arc.
struct Users<'a> {
    count: u32,
    first: &'a str,
}

impl Instance {
    /// The pin that `fixed` and `fixed_fibers` put on `count` copies of a route, if any. Only a
    /// pin needs its `fitting` to be known.
    pub(in crate::model) fn fixed_pin(
        &self,
        route: &[Hop],
        count: u32,
        fitting: Result<Fitting, Flaw>,
        written: InService,
    ) -> Result<Option<Box<Pin>>, Flaw> {
        let fibers = written.fibers;
        let wavelengths = match written.fixed {
            Some(Fixed::Throughout(wavelength)) => vec![*wavelength; route.len()],
            Some(Fixed::PerHop(wavelengths)) => wavelengths.clone(),
            None if fibers.is_some() => {
                return Err(Flaw::new(
                    "it has fixed_fibers but no fixed",
                    "Give its wavelength in fixed too.",
                ));
            }
            None if !written.regenerators.is_empty() => {
                return Err(Flaw::new(
                    "it has regenerators but no fixed",
                    "Give its wavelength in fixed too, or leave its regenerators to the plan.",
                ));
            }
            None => return Ok(None),
        };
        if fibers.is_some() && count > 1 {
            let cause = format!("fixed_fibers pins a single copy, but count is {count}");
            return Err(Flaw::new(cause, "List each copy on its own."));
        }
        let fitting = fitting?;
        let pin = Pin {
            route: route.into(),
            wavelengths,
            fibers: fibers.cloned(),
            width: fitting.width,
            mode: fitting.mode,
            regenerators: self.regenerator_nodes(route, written.regenerators)?,
        };
        self.check_pin(&pin, FIXED)?;
        Ok(Some(Box::new(pin)))
    }

    /// Checks one pinned copy on its own.
    pub(in crate::model) fn check_pin(&self, pin: &Pin, fields: PinFields) -> Result<(), Flaw> {
        check_one_per_hop(&pin.wavelengths, &pin.route, fields.wavelengths)?;
        if let Some(fibers) = &pin.fibers {
            check_one_per_hop(fibers, &pin.route, fields.fibers)?;
        }
        for (at, &hop) in pin.route.iter().enumerate() {
            let block = pin.band(at);
            if block.first == 0 || block.last > self.wavelengths {
                let cause = format!(
                    "{} has {}, outside the spectrum 1-{}",
                    fields.wavelengths,
                    block.label(),
                    self.wavelengths
                );
                return Err(Flaw::new(cause, "Correct it, or enlarge the spectrum."));
            }
            let fibers = &self.link(hop.link()).fibers;
            let link = || self.arc_label(self.arc(hop));
            if !fibers.have(block) {
                return Err(Flaw::new(
                    format!("no fiber of link {} carries {}", link(), block.label()),
                    "Correct it, or the link's spectra.",
                ));
            }
            if let Some(fiber) = pin.fiber(at)
                && !fibers.carries(fiber, block)
            {
                let cause = format!(
                    "link {} has no fiber {fiber} that carries {}",
                    link(),
                    block.label()
                );
                return Err(Flaw::new(
                    cause,
                    format!("Correct {}; fibers count from 1.", fields.fibers),
                ));
            }
        }
        Ok(())
    }

    /// Checks that the pinned copies fit beside each other.
    pub(in crate::model) fn check_pins(&self) -> Result<(), InputError> {
        self.check_pinned_slots()?;
        if self.is_flexible() {
            self.check_pinned_blocks()?;
        }
        Ok(())
    }

    /// Checks that no wavelength of an arc has more users than fibers, or two on one fiber.
    fn check_pinned_slots(&self) -> Result<(), InputError> {
        let mut errors = InputError::default();
        let mut on_slot: FxHashMap<(ArcId, u32), Users> = FxHashMap::default();
        let mut on_fiber: FxHashMap<(ArcId, u32, u32), &str> = FxHashMap::default();
        let mut last_at_fault = None;
        for (id, pin) in self.pins_with_ids() {
            // Further copies of a lightpath that does not fit would add nothing, and there may be
            // millions.
            if last_at_fault == Some(id) {
                continue;
            }
            for (at, arc) in self.route_arcs(&pin.route).enumerate() {
                for wavelength in pin.band(at).wavelengths() {
                    let users = on_slot.entry((arc, wavelength)).or_insert(Users {
                        count: 0,
                        first: id,
                    });
                    users.count += 1;
                    let is_full = users.count > self.arc_link(arc).fibers.carrying(wavelength);
                    let rival = (pin.fiber(at))
                        .and_then(|fiber| on_fiber.insert((arc, wavelength, fiber), id))
                        .or(is_full.then_some(users.first));
                    if let Some(rival) = rival
                        && last_at_fault != Some(id)
                        && !errors.is_full()
                    {
                        errors.push(self.clash(id, rival, arc, pin.band(at)));
                        last_at_fault = Some(id);
                    }
                }
            }
        }
        errors.into_result()
    }

    /// Checks that each block can stay on one fiber, which counting by slots does not show.
    fn check_pinned_blocks(&self) -> Result<(), InputError> {
        let mut errors = InputError::default();
        for (arc, claims) in self.arcs().zip(self.claims_of(self.pins())) {
            let (cause, remedy) = match deal(self.arc_fibers(arc), &claims) {
                Ok(_) => continue,
                Err(Undealt::Impossible(claim)) => (
                    format!(
                        "the lightpaths in service cannot each stay on one fiber: none is left for \
                         {}",
                        claims[claim].block.label()
                    ),
                    "Correct a wavelength or fiber, or the link's spectra.",
                ),
                Err(Undealt::TooHard) => (
                    "finding fibers for the lightpaths in service is past the limit on tries"
                        .into(),
                    "Give their fixed_fibers.",
                ),
            };
            errors.push(Fault::new(
                format!("link {}", self.arc_label(arc)),
                cause,
                remedy,
            ));
            if errors.is_full() {
                break;
            }
        }
        errors.into_result()
    }

    fn clash(&self, id: &str, rival: &str, arc: ArcId, block: Band) -> Fault {
        let thz = match self.grid() {
            Some(grid) => format!(" ({} THz)", grid.centre_thz(block.first, block.width())),
            None => String::new(),
        };
        let cause = format!(
            "it is fixed to {}{thz} on link {}, where {} leaves it no fiber",
            block.label(),
            self.arc_label(arc),
            quoted(rival)
        );
        let remedy = "Correct a wavelength or fiber, or the link's fibers.";
        let position = self.lightpaths.iter().position(|path| &*path.id == id);
        Fault {
            item: position.map(Item::Lightpath),
            ..Fault::new(format!("lightpath {}", quoted(id)), cause, remedy)
        }
    }
}

fn check_one_per_hop(numbers: &[u32], route: &[Hop], field: &str) -> Result<(), Flaw> {
    if numbers.len() == route.len() {
        return Ok(());
    }
    let cause = format!(
        "{field} has {} for {}",
        counted(numbers.len(), "number"),
        counted(route.len(), "hop")
    );
    Err(Flaw::new(cause, "Give one per hop."))
}
