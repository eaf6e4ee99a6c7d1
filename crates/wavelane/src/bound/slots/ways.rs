//! The columns of the LP.

use crate::model::{Hop, Instance, Pin};
use crate::problem::{Block, Placement};

/// Where one path lies. Both lists are empty if it is blocked.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Leg {
    pub path: usize,
    pub width: u16,
    pub route: Vec<Hop>,
    pub wavelengths: Vec<u16>,
    /// The wavelength at which it counts as starting throughout. A leg that pays for a converter has none.
    pub on: Option<u16>,
}

impl Leg {
    pub fn on(path: usize, width: u16, route: Vec<Hop>, wavelength: u16) -> Self {
        Self {
            path,
            width,
            wavelengths: vec![wavelength; route.len()],
            route,
            on: Some(wavelength),
        }
    }

    /// A path where it is in service.
    pub fn at_home(path: usize, home: &Pin) -> Self {
        let from_zero = |wavelength: u32| (wavelength - 1) as u16;
        Self {
            path,
            width: home.width as u16,
            route: home.route.to_vec(),
            wavelengths: home.wavelengths.iter().copied().map(from_zero).collect(),
            on: home.only_wavelength().map(from_zero),
        }
    }

    pub fn blocked(path: usize) -> Self {
        Self {
            path,
            width: 0,
            route: Vec::new(),
            wavelengths: Vec::new(),
            on: None,
        }
    }

    pub fn placement(&self) -> Placement<'_> {
        Placement::new(&self.route, &self.wavelengths)
    }

    /// The wavelengths that it counts as having throughout.
    pub fn covered(&self) -> impl Iterator<Item = u16> {
        self.on
            .into_iter()
            .flat_map(|first| first..first + self.width)
    }

    pub fn blocks(&self, instance: &Instance) -> impl Iterator<Item = Block> {
        self.placement().blocks(instance, self.width)
    }
}

/// One thing that a path can do, or two paths that decide together.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Way {
    pub legs: Vec<Leg>,
    /// The paths in it that move, convert or are blocked.
    pub cost: u64,
}

impl Way {
    /// Its paths that do not convert, each with every wavelength of its block.
    pub fn tuned_paths(&self) -> impl Iterator<Item = (usize, u16)> {
        let legs = self.legs.iter();
        legs.flat_map(|leg| leg.covered().map(|wavelength| (leg.path, wavelength)))
    }

    pub fn slots(&self, instance: &Instance) -> impl Iterator<Item = Block> {
        let blocks = self.legs.iter().flat_map(|leg| leg.blocks(instance));
        blocks.flat_map(Block::each_slot)
    }
}
