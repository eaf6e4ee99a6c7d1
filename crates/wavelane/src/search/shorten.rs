//! The last pass over chosen routes: no detour stays that a free shorter route could replace.
//!
//! Each path that may have a detour takes one search for a shortest path on each wavelength. A path
//! that moves makes room for others, so the passes go on until none moves.

use rustc_hash::FxHashSet;
use std::cell::RefCell;

use super::bars::{Rivals, barred_links};
use super::fan::{Fan, Query};
use super::kernel::{Sweep, Ties};
use super::layout::Layout;
use super::windows::Windows;
use crate::budget::Stop;
use crate::model::{ArcId, Demand, Hop, LinkId};
use crate::problem::{Assignment, Block, Placement, Problem, Request, Supply};
use crate::route::{Lengths, Router};

/// Moves each path of a demand to the shortest free route, adding no converter, until none moves or
/// `stop` says so.
pub(crate) fn shorten(
    problem: &Problem,
    supply: &Supply,
    plan: &Assignment,
    stop: Stop,
) -> Assignment {
    let mut layout = Layout::strict(problem, supply);
    layout.adopt_all(plan);
    let row_length = layout.slots.row_length;
    let mut shortener = Shortener {
        layout,
        wavelengths: supply.wavelengths(),
        lengths: Lengths::new(problem.instance),
        router: Router::new(problem.instance),
        fan: Fan::new(problem, row_length),
        sweep: Sweep::new(row_length),
        windows: Windows::new(row_length),
    };
    let mut open: Vec<usize> = (0..shortener.layout.paths.len()).collect();
    loop {
        let mut still_open = Vec::new();
        let mut any_moved = false;
        for path in open {
            let Some(request) = shortener.request_with_detour(path) else {
                continue;
            };
            if stop() {
                return shortener.layout.assignment();
            }
            any_moved |= shortener.shorten(path, request.demand);
            still_open.push(path);
        }
        if !any_moved {
            return shortener.layout.assignment();
        }
        open = still_open;
    }
}

struct Shortener<'a> {
    layout: Layout<'a>,
    wavelengths: usize,
    lengths: Lengths<'a>,
    router: Router<'a>,
    fan: Fan<'a>,
    sweep: Sweep,
    windows: Windows,
}

/// A path that is taken out of the layout, and where it is to go back.
struct Moving<'m> {
    path: usize,
    demand: &'m Demand,
    barred: Option<&'m FxHashSet<LinkId>>,
    route: Vec<Hop>,
    wavelengths: Vec<u16>,
}

impl Moving<'_> {
    fn placement(&self) -> Placement<'_> {
        Placement::new(&self.route, &self.wavelengths)
    }

    fn block(&self, arc: ArcId, wavelength: u16) -> Block {
        Block::new(arc, wavelength, self.demand.width as u16)
    }

    fn may_use(&self, hop: Hop) -> bool {
        self.barred
            .is_none_or(|barred| !barred.contains(&hop.link()))
    }
}

impl<'a> Shortener<'a> {
    /// The request of a placed path, unless the path is known to be as short as it can be.
    fn request_with_detour(&self, path: usize) -> Option<&'a Request<'a>> {
        let request = &self.layout.problem.requests[self.layout.request(path)?];
        if !self.layout.paths[path].is_placed {
            return None;
        }
        if let Some([shortest]) = request.routes.as_deref()
            && !request.is_reserved
            && self.lengths.of_route(&self.layout.route(path)) <= self.lengths.of_route(shortest)
        {
            return None;
        }
        Some(request)
    }

    /// Says whether the path has moved.
    fn shorten(&mut self, path: usize, demand: &Demand) -> bool {
        let partner = self
            .layout
            .partner(path)
            .map(|partner| self.layout.route(partner));
        let barred = barred_links(
            &self.layout,
            &self.router,
            path,
            demand,
            partner.as_deref(),
            Rivals::Placed,
        );
        let mut moving = Moving {
            path,
            demand,
            barred: barred.as_deref(),
            route: self.layout.route(path),
            wavelengths: self.layout.wavelengths(path),
        };
        self.layout.remove(path);
        let is_settled = moving.placement().converters() == 0 && self.fan_rules_out(&moving);
        let shortest = if is_settled {
            None
        } else {
            self.shortest_with_room(&moving)
        };
        let has_moved = shortest.is_some_and(|shortest| {
            self.on_one_wavelength(&mut moving, &shortest)
                || self.with_its_converters(&mut moving, shortest)
        });
        self.layout.put(path, moving.placement());
        has_moved
    }

    /// The shortest route whose links all have room, if that is shorter than its own. No free route
    /// is shorter, so this one search settles most paths.
    fn shortest_with_room(&mut self, moving: &Moving) -> Option<Vec<Hop>> {
        let instance = self.layout.problem.instance;
        let width = moving.demand.width as u16;
        let windows = RefCell::new(&mut self.windows);
        let cost = |hop: Hop| {
            let arc = instance.arc(hop);
            let has_room = windows.borrow_mut().least_cost(&self.layout, arc, width) == 0;
            (has_room && moving.may_use(hop)).then(|| self.lengths.of_hop(hop))
        };
        let length = self.lengths.of_route(&moving.route);
        let role = self.layout.role(moving.path);
        self.router.cheaper_than(length, moving.demand, role, &cost)
    }

    fn on_one_wavelength(&mut self, moving: &mut Moving, shortest: &[Hop]) -> bool {
        let instance = self.layout.problem.instance;
        let mut has_moved = false;
        let role = self.layout.role(moving.path);
        let profile = self.layout.profile(moving.path);
        let with_twin = self.layout.twin(moving.path).map(|_| moving.wavelengths[0]);
        let may_take = |&wavelength: &u16| {
            with_twin.is_none_or(|only| only == wavelength)
                && profile.is_none_or(|own| own.tunes_to(wavelength))
        };
        let wavelengths = (0..self.wavelengths as u16).filter(may_take);
        // Where there is room to spare, that route is free, and no other needs to be sought.
        let has_it_free = |&wavelength: &u16| {
            let mut arcs = instance.route_arcs(shortest);
            arcs.all(|arc| {
                self.layout
                    .slots
                    .admits_in_any_bank(moving.block(arc, wavelength))
            })
        };
        if let Some(wavelength) = wavelengths.clone().find(has_it_free) {
            moving.wavelengths = vec![wavelength; shortest.len()];
            moving.route = shortest.to_vec();
            return true;
        }
        for wavelength in wavelengths {
            let cost = |hop: Hop| {
                let block = moving.block(instance.arc(hop), wavelength);
                let is_free = self.layout.slots.admits_in_any_bank(block);
                (is_free && moving.may_use(hop)).then(|| self.lengths.of_hop(hop))
            };
            let length = self.lengths.of_route(&moving.route);
            if let Some(shorter) = self.router.cheaper_than(length, moving.demand, role, &cost) {
                moving.wavelengths = vec![wavelength; shorter.len()];
                moving.route = shorter;
                has_moved = true;
            }
        }
        has_moved
    }

    /// Where length is hops, one fan shows for most paths that no wavelength has a shorter route,
    /// at a fraction of the cost.
    fn fan_rules_out(&mut self, moving: &Moving) -> bool {
        let hops = moving.route.len();
        if self.lengths.of_route(&moving.route) != hops as u64 {
            return false;
        }
        let query = Query {
            from: moving.demand.from,
            to: moving.demand.to,
            width: moving.demand.width as u16,
            fare: 1,
            most: hops as u32 - 1,
            detour: None,
            barred: moving.barred,
            start: self.layout.ranges.of(moving.path),
        };
        self.fan.least_cost(&self.layout.slots, &query).is_none()
    }

    /// Tries a shorter route, with no more converters than the path has.
    fn with_its_converters(&mut self, moving: &mut Moving, shorter: Vec<Hop>) -> bool {
        let converters = moving.placement().converters();
        if converters == 0 {
            return false;
        }
        // In a strict layout a converter costs 1, and a free slot nothing.
        self.layout
            .load_route(moving.path, &shorter, None, &mut self.sweep);
        let most = converters as u32;
        if (self.windows)
            .sweep(&self.layout, moving.path, &mut self.sweep, most)
            .is_none()
        {
            return false;
        }
        self.sweep.trace(Ties::Lowest, &mut moving.wavelengths);
        moving.route = shorter;
        true
    }
}
