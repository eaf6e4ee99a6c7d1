//! From the costs of slots to those of blocks. The rows that come out are indexed by the lowest
//! wavelength of a block, so the kernel and the fan place a wide path as they do any other.

use super::kernel::{
    CLOSED, Lanes, OPEN, Slider, Sweep, Ties, add_row, cheapest_of, least_of, lower_row,
};
use super::layout::Layout;
use super::slots::Slots;
use crate::model::{ArcId, Hop};

/// Room to work in.
pub(super) struct Windows {
    slider: Slider,
    of_bank: Vec<Lanes>,
    of_arc: Vec<Lanes>,
    of_slots: Vec<Lanes>,
    of_route: Vec<Lanes>,
}

impl Windows {
    pub fn new(row_length: usize) -> Self {
        let row = vec![CLOSED; row_length];
        Self {
            slider: Slider::new(row_length),
            of_bank: row.clone(),
            of_arc: row.clone(),
            of_slots: row.clone(),
            of_route: row,
        }
    }

    /// Writes what each block of an arc costs in its cheapest bank.
    pub fn write(&mut self, slots: &Slots, arc: ArcId, width: u16, row: &mut [Lanes]) {
        self.slider.slide(slots.row(arc), width, row);
        for bank in slots.banks.of(arc).skip(1) {
            let costs = slots.bank_row(arc, bank);
            self.slider.slide(costs, width, &mut self.of_bank);
            lower_row(row, &self.of_bank);
        }
    }

    fn row(&mut self, slots: &Slots, arc: ArcId, width: u16) -> &[Lanes] {
        let mut row = std::mem::take(&mut self.of_arc);
        self.write(slots, arc, width, &mut row);
        self.of_arc = row;
        &self.of_arc
    }

    /// What the cheapest block of an arc costs.
    pub fn least_cost(&mut self, layout: &Layout, arc: ArcId, width: u16) -> u16 {
        if layout.problem.is_flexible {
            least_of(self.row(&layout.slots, arc, width))
        } else {
            least_of(layout.slots.row(arc))
        }
    }

    /// Adds to `row` what a route pays for each block that it could keep from end to end. The arcs
    /// with one bank are added up first, and then share one sliding sum.
    pub fn add_route(&mut self, layout: &Layout, route: &[Hop], width: u16, row: &mut [Lanes]) {
        let slots = &layout.slots;
        self.of_slots.fill(OPEN);
        for arc in layout.problem.instance.route_arcs(route) {
            if slots.banks.of(arc).len() == 1 {
                add_row(&mut self.of_slots, slots.row(arc));
            } else {
                add_row(row, self.row(slots, arc, width));
            }
        }
        self.slider.slide(&self.of_slots, width, &mut self.of_arc);
        add_row(row, &self.of_arc);
    }

    /// The cheapest wavelength for a path that does not convert on `route`, and its cost, if that is
    /// at most `most`. It keeps off the wavelengths that are `closed`.
    pub fn unconverted(
        &mut self,
        layout: &Layout,
        path: usize,
        route: &[Hop],
        closed: Option<&[Lanes]>,
        most: u32,
        ties: Ties,
    ) -> Option<(u16, u16)> {
        let mut row = std::mem::take(&mut self.of_route);
        row.fill(OPEN);
        for besides in layout.ranges.of(path).into_iter().chain(closed) {
            add_row(&mut row, besides);
        }
        self.add_route(layout, route, layout.problem.width(path), &mut row);
        self.of_route = row;
        cheapest_of(&self.of_route, most, ties)
    }

    /// Runs a sweep that is loaded with a route for `path`.
    #[inline]
    pub fn sweep(
        &mut self,
        layout: &Layout,
        path: usize,
        sweep: &mut Sweep,
        most: u32,
    ) -> Option<u16> {
        let range = layout.ranges.of(path);
        if !layout.problem.is_flexible {
            return sweep.run_within(range, &layout.slots.costs, most);
        }
        let width = layout.problem.width(path);
        sweep.run_on_own_costs(most, |arc, row| {
            self.write(&layout.slots, ArcId::new(arc), width, row);
            if let Some(range) = range {
                add_row(row, range);
            }
        })
    }
}
