//! The paths of one job that take one mode and one wavelength, on the legs of one of its choices.

use super::layout::Layout;
use super::lighting::{Placed, Spot};
use super::occupancy::{has, keep_starts, set};
use super::orders::Order;
use super::ways::{Leg, Party};
use crate::model::Pin;

#[derive(Clone, Copy)]
pub(super) struct Task<'t> {
    pub job: usize,
    pub order: &'t Order<'t>,
    /// The position of its first path among those of the order.
    pub side: usize,
    pub party: &'t Party,
}

impl<'t> Task<'t> {
    pub fn width(&self) -> usize {
        self.party[0].fitting.width as usize
    }

    /// Each leg with its position, and its pin if it is in service.
    pub fn legs(&self) -> impl Iterator<Item = (usize, &'t Leg, Option<&'t Pin>)> + use<'t> {
        let paths = &self.order.paths;
        (self.side..)
            .zip(self.party)
            .map(|(side, leg)| (side, leg, paths[side].path.pin))
    }

    pub fn pin(&self) -> Option<&'t Pin> {
        self.legs().find_map(|(_, _, pin)| pin)
    }

    /// Fills `starts` with where its block may start, as far as its order goes.
    pub fn allowed_starts(&self, layout: &Layout, starts: &mut Vec<u64>) {
        starts.clear();
        starts.resize(layout.occupancy.words, u64::MAX);
        if let Some(range) = &self.order.circuit.rules.tunable {
            starts.fill(0);
            for band in range.bands() {
                for wavelength in band.positions(layout.occupancy.wavelengths) {
                    set(starts, wavelength);
                }
            }
            keep_starts(starts, self.width());
        }
        if let Some(first) = self.order.tied_to {
            let is_allowed = has(starts, first);
            starts.fill(0);
            if is_allowed {
                set(starts, first);
            }
        }
    }

    /// One of its paths where it is in service, or else on the wavelength of its twin's `home`.
    pub fn at_home(&self, layout: &Layout, side: usize, home: &Pin) -> Placed {
        let leg = &self.party[side - self.side];
        let own = self.order.paths[side].path.pin;
        let spot = |at: usize| Spot {
            first: (own.map_or(home.wavelengths[0], |pin| pin.wavelengths[at]) - 1) as u16,
            ..Spot::default()
        };
        let mut placed = Placed {
            route: leg.route.clone(),
            fitting: leg.fitting,
            spots: (0..leg.route.len()).map(spot).collect(),
        };
        match own {
            Some(_) => layout.take_home_banks(self.job, side, &mut placed),
            None => layout.choose_banks(&mut placed),
        }
        placed
    }
}
