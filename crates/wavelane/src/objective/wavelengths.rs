//! The fewest wavelengths: every lightpath is carried, none converts, and the highest wavelength
//! counts. It may lie past the instance's spectrum.
//!
//! A bound B is a proof that B - 1 wavelengths block some lightpath, so the bounds on blocking
//! serve here too.

use super::{Approach, Definition, FirstBounds, FirstPlan, Proof, Setting};
use crate::bound::{Bound, Obstacle, Turns, blocking, stars};
use crate::budget::{Stopped, unless};
use crate::construct::construct;
use crate::model::{Certificate, Instance};
use crate::problem::{Allowed, Assignment, Problem};
use crate::search::complete;
use crate::text::counted;

/// Each try of first fit gets half as many wavelengths again, and so many more, so that small
/// spectra grow quickly too.
const EXTRA_WAVELENGTHS: usize = 8;

pub(super) struct Wavelengths;

impl Definition for Wavelengths {
    fn allowed(&self) -> Allowed {
        Allowed {
            conversion: false,
            blocking: false,
            widening: true,
            moving: false,
        }
    }

    fn pinned_value(&self, problem: &Problem) -> u64 {
        problem.highest_pinned.into()
    }

    fn value(&self, problem: &Problem, plan: &Assignment) -> u64 {
        self.pinned_value(problem)
            .max(plan.spectrum(problem) as u64)
    }

    fn first_bounds(&self, setting: &Setting) -> Result<FirstBounds, Obstacle> {
        let bound = past_overfull_spectra(setting);
        if bound.value > setting.widest as u64 {
            return Err(Obstacle::unexplained(bound.certificate));
        }
        Ok(FirstBounds {
            bounds: vec![bound],
            sites: Vec::new(),
        })
    }

    /// A theorem's plan within the bound, or else first fit in ever wider spectra.
    fn first_plan(&self, setting: &Setting, bound: u64) -> Result<Option<FirstPlan>, Stopped> {
        let Setting {
            problem,
            widest,
            stop,
            ..
        } = *setting;
        let mut spectrum = bound as usize;
        if let Some(construction) = construct(problem, &problem.supply(spectrum), stop)? {
            return Ok(Some(FirstPlan::Constructed(construction)));
        }
        loop {
            unless(stop)?;
            spectrum = widest.min(spectrum + spectrum / 2 + EXTRA_WAVELENGTHS);
            if let Some(plan) = complete(problem, &problem.supply(spectrum), None, stop) {
                return Ok(Some(FirstPlan::Greedy(plan)));
            }
            if spectrum == widest {
                return Ok(None);
            }
        }
    }

    fn approach(&self) -> Approach {
        Approach::Narrow
    }

    fn proofs(&self) -> &'static [Proof] {
        &[
            Proof::FlowSpectra,
            Proof::RoutingSpectra,
            Proof::SlotSpectra,
            Proof::PackingSpectra,
        ]
    }

    fn claim(&self, bound: u64) -> String {
        let too_few = bound.saturating_sub(1);
        let verb = if too_few == 1 { "is" } else { "are" };
        format!("{} {verb} too few", counted(too_few, "wavelength"))
    }

    fn evident_reason(&self, instance: &Instance, bound: u64) -> String {
        if bound == 1 {
            return "Any lightpath needs one wavelength.".into();
        }
        if bound == u64::from(instance.widest()) {
            return format!("The widest lightpath alone needs {bound} slots.");
        }
        super::by_fixed_lightpaths(&self.claim(bound))
    }

    fn consequence(&self, _excess: u64, bound: u64) -> String {
        format!(
            "That rules out {}.",
            counted(bound.saturating_sub(1), "wavelength")
        )
    }
}

/// One more than the widest spectrum that has an overfull set. From the spectrum that the fullest
/// link needs, it gallops upwards until a spectrum has none, and then bisects.
fn past_overfull_spectra(setting: &Setting) -> Bound {
    let Setting {
        problem,
        widest,
        stop,
        ..
    } = *setting;
    let turns = Turns::new(problem);
    let mut bound = problem.highest_pinned.max(problem.instance.widest()) as usize;
    let mut certificate = Certificate::empty();
    let mut enough = widest + 1;
    let mut probe = for_the_fullest_link(problem).saturating_sub(1);
    let mut stride = 1;
    while bound < enough && !stop() {
        probe = probe.clamp(bound, enough - 1);
        let supply = problem.supply(probe);
        let sites = blocking::overfull_sites(problem, &turns, &supply, stop);
        if sites.is_empty() {
            enough = probe;
        } else {
            bound = probe + 1;
            certificate = stars::certificate(&sites[..1], problem, &supply);
        }
        let is_galloping = enough > widest;
        probe = if is_galloping {
            probe + stride
        } else {
            (bound + enough) / 2
        };
        stride *= 2;
    }
    Bound {
        value: bound as u64,
        certificate,
    }
}

/// The wavelengths that the loads alone need.
fn for_the_fullest_link(problem: &Problem) -> usize {
    let instance = problem.instance;
    let needed = |arc| {
        problem
            .load(arc)
            .div_ceil(instance.arc_link(arc).fibers.count().into())
    };
    instance.arcs().map(needed).max().unwrap_or(0) as usize
}
