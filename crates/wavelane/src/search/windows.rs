//! From the costs of slots to those of blocks. The rows that come out are indexed by the lowest
//! wavelength of a block, so the kernel and the fan place a wide path as they do any other.

use super::kernel::{
    CLOSED, Lanes, Slider, Sweep, Ties, add_row, cheapest_at, least_of, lower_row,
};
use super::layout::Layout;
use super::slots::Slots;
use crate::model::{ArcId, Hop};

/// Room to work in.
pub(super) struct Windows {
    slider: Slider,
    of_bank: Vec<Lanes>,
    of_arc: Vec<Lanes>,
    of_route: Vec<Lanes>,
    /// The rows of a route's arcs that have one bank.
    whole_arcs: Vec<usize>,
}

impl Windows {
    pub fn new(row_length: usize) -> Self {
        let row = vec![CLOSED; row_length];
        Self {
            slider: Slider::new(row_length),
            of_bank: row.clone(),
            of_arc: row.clone(),
            of_route: row,
            whole_arcs: Vec::new(),
        }
    }

    /// Writes what each block of an arc costs in its cheapest bank, and returns the least of that.
    pub fn write(&mut self, slots: &Slots, arc: ArcId, width: u16, row: &mut [Lanes]) -> u16 {
        let mut least = self.slider.slide(&slots.costs, &[arc.index()], width, row);
        for bank in slots.banks.of(arc).skip(1) {
            let own = [slots.banks.row(arc, bank)];
            least = least.min(
                self.slider
                    .slide(&slots.costs, &own, width, &mut self.of_bank),
            );
            lower_row(row, &self.of_bank);
        }
        least
    }

    fn write_of_arc(&mut self, slots: &Slots, arc: ArcId, width: u16) -> u16 {
        let mut row = std::mem::take(&mut self.of_arc);
        let least = self.write(slots, arc, width, &mut row);
        self.of_arc = row;
        least
    }

    /// What the cheapest block of an arc costs.
    pub fn least_cost(&mut self, layout: &Layout, arc: ArcId, width: u16) -> u16 {
        if layout.problem.is_flexible {
            self.write_of_arc(&layout.slots, arc, width)
        } else {
            least_of(layout.slots.row(arc))
        }
    }

    /// Works out what a route pays for each block that it could keep from end to end, and returns
    /// the least of that. The arcs with one bank are added up first, and share one sliding sum.
    fn write_of_route(&mut self, layout: &Layout, route: &[Hop], width: u16) -> u16 {
        let slots = &layout.slots;
        let arcs = || layout.problem.instance.route_arcs(route);
        let is_split = |arc: &ArcId| slots.banks.of(*arc).len() > 1;
        self.whole_arcs.clear();
        (self.whole_arcs).extend(arcs().filter(|arc| !is_split(arc)).map(ArcId::index));
        let least = (self.slider).slide(&slots.costs, &self.whole_arcs, width, &mut self.of_route);
        if self.whole_arcs.len() == route.len() {
            return least;
        }
        for arc in arcs().filter(is_split) {
            self.write_of_arc(slots, arc, width);
            add_row(&mut self.of_route, &self.of_arc);
        }
        least_of(&self.of_route)
    }

    /// Adds to `row` what a route pays for each block that it could keep from end to end.
    pub fn add_route(&mut self, layout: &Layout, route: &[Hop], width: u16, row: &mut [Lanes]) {
        self.write_of_route(layout, route, width);
        add_row(row, &self.of_route);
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
        let mut least = self.write_of_route(layout, route, layout.paths[path].width);
        for besides in layout.ranges.of(path).into_iter().chain(closed) {
            add_row(&mut self.of_route, besides);
            least = least_of(&self.of_route);
        }
        cheapest_at(&self.of_route, least, most, ties)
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
