//! Placement for *twins*: a working path and a backup that take one wavelength. They are priced as
//! one long route that cannot convert.

use super::kernel::{FORBIDDEN, LANES, Lanes, OPEN, Ties, cheapest_of, cost_at, set_cost_at};
use super::layout::Layout;
use super::windows::Windows;
use crate::model::{ArcId, Hop};
use crate::problem::Block;

/// What each wavelength costs a pair of twins.
pub(super) struct TwinCosts {
    pair: [usize; 2],
    row: Vec<Lanes>,
    windows: Windows,
}

impl TwinCosts {
    pub fn new(row_length: usize) -> Self {
        Self {
            pair: [0; 2],
            row: Vec::new(),
            windows: Windows::new(row_length),
        }
    }

    /// Starts again with the tuning range of a lifted pair, the moves that each wavelength would
    /// take, and the slots of the first route.
    pub fn start(&mut self, layout: &Layout, pair: [usize; 2], first: &[Hop]) {
        self.pair = pair;
        self.row.clear();
        match layout.ranges.of(pair[0]) {
            Some(range) => self.row.extend_from_slice(range),
            None => self.row.resize(layout.slots.row_length, OPEN),
        }
        let profiles = pair
            .into_iter()
            .filter_map(|path| layout.problem.profile(path));
        for home in profiles.filter_map(|profile| profile.home) {
            for at in (0..self.row.len() * LANES).filter(|&at| at as u32 + 1 != home.wavelengths[0])
            {
                let cost = cost_at(&self.row, at).saturating_add(layout.tolls.price);
                set_cost_at(&mut self.row, at, cost);
            }
        }
        self.add_route(layout, pair[0], first);
    }

    fn add_route(&mut self, layout: &Layout, path: usize, route: &[Hop]) {
        // At home a path may have no choice of banks.
        let home = layout.profile(path).and_then(|profile| profile.home);
        let at_home = home.map(|home| {
            let at = home.wavelengths[0] as usize - 1;
            (
                at,
                cost_at(&self.row, at)
                    .saturating_add(layout.cost_at_home(path, u32::MAX).unwrap_or(FORBIDDEN)),
            )
        });
        let width = layout.problem.width(path);
        self.windows.add_route(layout, route, width, &mut self.row);
        if let Some((at, cost)) = at_home {
            set_cost_at(&mut self.row, at, cost);
        }
    }

    /// What the pair pays before its second route.
    pub fn row(&self) -> &[Lanes] {
        &self.row
    }

    /// Adds the second route. Returns the cheapest wavelength and its cost, if that is at most
    /// `most`.
    pub fn finish(
        &mut self,
        layout: &Layout,
        [first, second]: [&[Hop]; 2],
        most: u32,
        ties: Ties,
    ) -> Option<(u16, u16)> {
        let instance = layout.problem.instance;
        self.add_route(layout, self.pair[1], second);
        for arc in instance.route_arcs(second) {
            if instance.route_arcs(first).any(|own| own == arc) {
                self.add_for_sharing(layout, arc);
            }
        }
        cheapest_of(&self.row, most, ties)
    }

    /// A given backup may share an arc with its working path, and the two then need two fibers.
    fn add_for_sharing(&mut self, layout: &Layout, arc: ArcId) {
        for at in 0..self.row.len() * LANES {
            let cost = cost_at(&self.row, at);
            if cost != FORBIDDEN {
                let block = Block::new(arc, at as u16, layout.problem.width(self.pair[0]));
                let extra = layout.slots.cost_of_second_user(block, self.pair);
                set_cost_at(&mut self.row, at, cost.saturating_add(extra));
            }
        }
    }
}
