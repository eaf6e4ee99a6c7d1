//! Validates the copies that may not move: each on its own, and all beside each other.

use rustc_hash::FxHashMap;

use super::Flaw;
use crate::error::{Fault, InputError, Item};
use crate::model::spec::Fixed;
use crate::model::{ArcId, Hop, Instance, Pin};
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

/// The pinned copies on one wavelength of one arc.
struct Users<'a> {
    count: u32,
    first: &'a str,
}

impl Instance {
    /// The pin that `fixed` and `fixed_fibers` put on `count` copies of a route, if any.
    pub(in crate::model) fn fixed_pin(
        &self,
        route: &[Hop],
        count: u32,
        fixed: Option<&Fixed>,
        fibers: Option<&Vec<u32>>,
    ) -> Result<Option<Box<Pin>>, Flaw> {
        let wavelengths = match fixed {
            Some(Fixed::Throughout(wavelength)) => vec![*wavelength; route.len()],
            Some(Fixed::PerHop(wavelengths)) => wavelengths.clone(),
            None if fibers.is_some() => {
                return Err(Flaw::new(
                    "it has fixed_fibers but no fixed",
                    "Give its wavelength in fixed too.",
                ));
            }
            None => return Ok(None),
        };
        if fibers.is_some() && count > 1 {
            let cause = format!("fixed_fibers pins a single copy, but count is {count}");
            return Err(Flaw::new(cause, "List each copy on its own."));
        }
        let pin = Pin {
            route: route.into(),
            wavelengths,
            fibers: fibers.cloned(),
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
        for (at, (&hop, &wavelength)) in pin.route.iter().zip(&pin.wavelengths).enumerate() {
            if !(1..=self.wavelengths).contains(&wavelength) {
                let cause = format!(
                    "{} has wavelength {wavelength}, outside the spectrum 1-{}",
                    fields.wavelengths, self.wavelengths
                );
                return Err(Flaw::new(cause, "Correct it, or enlarge the spectrum."));
            }
            let fibers = &self.link(hop.link()).fibers;
            let link = || self.arc_label(self.arc(hop));
            if fibers.carrying(wavelength) == 0 {
                return Err(Flaw::new(
                    format!(
                        "no fiber of link {} carries wavelength {wavelength}",
                        link()
                    ),
                    "Correct it, or the link's spectra.",
                ));
            }
            if let Some(pinned) = &pin.fibers
                && !fibers.carries(pinned[at], wavelength)
            {
                let cause = format!(
                    "link {} has no fiber {} that carries wavelength {wavelength}",
                    link(),
                    pinned[at]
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
            for (at, (&hop, &wavelength)) in pin.route.iter().zip(&pin.wavelengths).enumerate() {
                let arc = self.arc(hop);
                let users = on_slot.entry((arc, wavelength)).or_insert(Users {
                    count: 0,
                    first: id,
                });
                users.count += 1;
                let mut rival = match &pin.fibers {
                    Some(fibers) => on_fiber.insert((arc, wavelength, fibers[at]), id),
                    None => None,
                };
                if rival.is_none() && users.count > self.arc_link(arc).fibers.carrying(wavelength) {
                    rival = Some(users.first);
                }
                if let Some(rival) = rival
                    && last_at_fault != Some(id)
                    && !errors.is_full()
                {
                    errors.push(self.clash(id, rival, arc, wavelength));
                    last_at_fault = Some(id);
                }
            }
        }
        errors.into_result()
    }

    fn clash(&self, id: &str, rival: &str, arc: ArcId, wavelength: u32) -> Fault {
        let thz = match self.grid() {
            Some(grid) => format!(" ({} THz)", grid.thz(wavelength)),
            None => String::new(),
        };
        let cause = format!(
            "it is fixed to wavelength {wavelength}{thz} on link {}, where {} leaves it no fiber",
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
