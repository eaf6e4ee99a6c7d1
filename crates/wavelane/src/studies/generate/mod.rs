//! Seeded networks for trying things out. The same settings always give the same instance.

mod mesh;
mod traffic;

use fastrand::Rng;
use std::time::Duration;

use super::design;
use crate::budget::Options;
use crate::error::{InputError, SolveError};
use crate::model::spec::Protection;
use crate::model::{Instance, Prices};
use mesh::Mesh;
use traffic::Filler;

/// Filling ends after so many routes in a row do not fit: for each node in a whole network, and in
/// all for one wavelength.
const MISSES_PER_NODE: usize = 50;
const MISSES_PER_WAVELENGTH: usize = 100;
/// A fixed number of moves, on one thread, makes a design depend on the seed alone.
const DESIGN_MOVES: usize = 500;

/// The size and the seed of a generated network. Start from `Settings::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// From 3 to 2,000. Default 20.
    pub nodes: usize,
    /// Default 40.
    pub wavelengths: u32,
    /// Each link has from one to so many fibers. Default 1.
    pub fibers: u32,
    /// For [`demands`]: the lightpaths asked for, backups aside. Default 500.
    pub lightpaths: u32,
    /// For [`demands`]: their protection. Default none.
    pub protection: Protection,
    /// Each lightpath has one of these widths, drawn evenly. Default: all have width 1.
    pub widths: Vec<u32>,
    /// Default 1.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            nodes: 20,
            wavelengths: 40,
            fibers: 1,
            lightpaths: 500,
            protection: Protection::None,
            widths: Vec::new(),
            seed: 1,
        }
    }
}

impl Settings {
    fn random_width(&self, rng: &mut Rng) -> u32 {
        match self.widths[..] {
            [] => 1,
            [only] => only,
            _ => self.widths[rng.usize(..self.widths.len())],
        }
    }
}

/// A mesh whose traffic has grown until nothing more fits. Such networks are the hard ones.
///
/// # Errors
/// Settings out of range.
pub fn full(settings: &Settings) -> Result<Instance, InputError> {
    let mesh = Mesh::new("full", settings)?;
    let mut filler = Filler::new(&mesh.instance, settings, mesh.rng);
    filler.fill(MISSES_PER_NODE * settings.nodes);
    filler.into_instance()
}

/// A mesh filled one wavelength at a time, so that a plan without converters exists.
///
/// # Errors
/// Settings out of range.
pub fn planted(settings: &Settings) -> Result<Instance, InputError> {
    let mesh = Mesh::new("planted", settings)?;
    let mut filler = Filler::new(&mesh.instance, settings, mesh.rng);
    for wavelength in 0..settings.wavelengths {
        filler.plant_at(wavelength, MISSES_PER_WAVELENGTH);
    }
    filler.into_instance()
}

/// A mesh with gravity traffic that is still to be routed.
///
/// # Errors
/// Settings out of range.
pub fn demands(settings: &Settings) -> Result<Instance, InputError> {
    traffic::with_gravity_demands(Mesh::new("demands", settings)?, settings)
}

/// The kind of instance that Koster's paper studies: [`demands`] on a network designed for them at
/// least cost, with a fiber priced as 100 km more than its length.
///
/// # Errors
/// Settings out of range.
pub fn designed(settings: &Settings) -> Result<Instance, SolveError> {
    let prices = Prices {
        per_fiber: 100.0,
        per_km: 1.0,
        greenfield: true,
    };
    let options = Options {
        threads: 1,
        seed: settings.seed,
        time_limit: Duration::MAX,
        ..Options::default()
    };
    let design = design::within_moves(DESIGN_MOVES, &demands(settings)?, &prices, &options, &())?;
    let mut instance = design.instance;
    instance.name = Some(format!("design-{}-{}", settings.nodes, settings.seed));
    Ok(instance)
}
