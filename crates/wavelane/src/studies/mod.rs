//! What is built on the solver and its parts: other questions about a network, and a plan in other
//! forms.

pub(crate) mod advise;
pub(crate) mod bounds;
mod built;
pub mod coloring;
pub(crate) mod cuts;
pub(crate) mod design;
pub mod explain;
pub mod export;
pub mod generate;

use crate::error::{Fault, InputError};
use crate::model::Instance;
use crate::text::quoted;

/// `study` counts slots by the widths that lightpaths have, and a rate leaves those open.
fn refuse_modes(instance: &Instance, study: &str) -> Result<(), InputError> {
    if !instance.has_modes() {
        return Ok(());
    }
    let cause =
        format!("{study} needs the width of each lightpath, and here some have gbps and modes");
    let remedy = "Give those a width instead, or plan with wavelane solve, which chooses modes.";
    Err(Fault::new("modes", cause, remedy).into())
}

/// Adding fibers cannot help a path whose block would not fit even on a new one.
fn refuse_too_wide(instance: &Instance) -> Result<(), InputError> {
    let routed = (instance.lightpaths.iter()).map(|own| (&own.id, own.width, &own.rules));
    let unrouted = (instance.demands.iter()).map(|own| (&own.id, own.width, &own.rules));
    for (id, width, rules) in routed.chain(unrouted) {
        let (widest, limit) = match &rules.tunable {
            Some(range) => {
                let bands = range.bands().iter();
                (
                    bands.map(|band| band.width()).fold(0, u32::max),
                    "its tuning range",
                )
            }
            None => (instance.wavelengths, "the spectrum"),
        };
        if width > widest {
            let cause = format!(
                "its width is {width}, and {limit} has at most {widest} adjacent wavelengths"
            );
            let remedy = "No fiber can carry it: correct one of the two.";
            return Err(Fault::new(format!("lightpath {}", quoted(id)), cause, remedy).into());
        }
    }
    Ok(())
}
