//! The links as a design sees them: what they have to spare, and what more would cost.

use super::packing::{Blocks, Packer};
use crate::error::SolveError;
use crate::model::{LinkId, Prices, limits};
use crate::problem::Problem;

pub(super) struct Plant<'a> {
    pub problem: &'a Problem<'a>,
    /// For each arc, the channels that installed fibers have left for demands; negative if it is
    /// overloaded.
    pub spare: Vec<i64>,
    /// For each link, the price of a fiber and the most that it can take.
    pub prices: Vec<f64>,
    pub room: Vec<u32>,
    pub channels_per_fiber: i64,
    /// On a flexible grid.
    pub packer: Option<Packer>,
}

impl<'a> Plant<'a> {
    pub fn new(problem: &'a Problem<'a>, terms: &Prices, prices: Vec<f64>) -> Self {
        let instance = problem.instance;
        let mut spare: Vec<i64> = instance
            .arcs()
            .map(|arc| -(problem.load(arc) as i64))
            .collect();
        let mut room = vec![limits::FIBERS; instance.links.len()];
        if !terms.greenfield {
            let supply = problem.supply(instance.wavelengths as usize);
            for arc in instance.arcs() {
                spare[arc.index()] += supply.capacity(arc) as i64;
            }
            for (room, link) in room.iter_mut().zip(&instance.links) {
                *room -= link.fibers.count();
            }
        }
        Self {
            problem,
            spare,
            prices,
            room,
            channels_per_fiber: instance.wavelengths.into(),
            packer: problem.is_flexible.then(|| Packer::new(problem, terms)),
        }
    }

    /// The fibers that make up for a shortfall of channels, if there is one.
    pub fn fibers_for(&self, shortfall: i64) -> u64 {
        (shortfall.max(0) as u64).div_ceil(self.channels_per_fiber as u64)
    }

    /// For each link, the fibers that it needs if demands put these loads on the arcs.
    pub fn fibers_needed(&self, loads: &[i64]) -> Vec<u32> {
        let instance = self.problem.instance;
        let needed = |link: LinkId| {
            let shortfalls = instance
                .link_arcs(link)
                .map(|arc| loads[arc.index()] - self.spare[arc.index()]);
            self.fibers_for(shortfalls.fold(0, i64::max)) as u32
        };
        instance.link_ids().map(needed).collect()
    }

    /// The same with all `blocks` on the arcs in one piece each, which may take more.
    pub fn fibers_to_hold(&self, loads: &[i64], blocks: &Blocks) -> Vec<u32> {
        let instance = self.problem.instance;
        let Some(packer) = &self.packer else {
            return self.fibers_needed(loads);
        };
        let needed = |link: LinkId| {
            let arcs = instance.link_arcs(link);
            arcs.map(|arc| packer.fibers_needed(blocks, arc))
                .fold(0, u32::max)
        };
        instance.link_ids().map(needed).collect()
    }

    pub fn cost(&self, fibers: &[u32]) -> f64 {
        fibers
            .iter()
            .zip(&self.prices)
            .map(|(&count, price)| f64::from(count) * price)
            .sum()
    }

    pub fn dearest_fiber(&self) -> f64 {
        self.prices.iter().copied().fold(0.0, f64::max)
    }

    pub fn check_room(&self, fibers: &[u32]) -> Result<(), SolveError> {
        let instance = self.problem.instance;
        let Some(link) = instance
            .link_ids()
            .find(|link| fibers[link.index()] > self.room[link.index()])
        else {
            return Ok(());
        };
        let link = instance.link_label(link);
        Err(SolveError::Unknown(format!(
            "link {link} would be past the limit of 1,024 fibers. Add a parallel link"
        )))
    }
}
