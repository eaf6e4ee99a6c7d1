//! The state of a search: where every path lies, on slots that may be overloaded.
//!
//! To judge a move, a path is *lifted*: the slots are priced as if it were gone, which is cheaper
//! than removing it. Afterwards it is *settled* again.

use std::ops::Range;

use super::index_set::IndexSet;
use super::kernel::{FORBIDDEN, Sweep};
use super::slots::Slots;
use super::tolls::{Tolls, TurnId};
use crate::bound::Site;
use crate::model::{Hop, Instance, NodeId};
use crate::problem::{Assignment, Block, Group, Placement, Problem, Request, Supply};

/// One hop of one path.
#[derive(Clone, Copy)]
struct Cell {
    hop: Hop,
    wavelength: u16,
    /// The turn just before it.
    turn: TurnId,
}

impl Cell {
    /// A hop whose turn lies in no overfull set.
    fn new(instance: &Instance, hop: Hop) -> Self {
        Self {
            hop,
            wavelength: 0,
            turn: TurnId::at(instance.tail(hop)),
        }
    }

    fn block(&self, instance: &Instance) -> Block {
        Block::new(instance.arc(self.hop), self.wavelength)
    }
}

/// The two paths of a protected copy of a request are neighbours.
#[derive(Clone, Copy, Default)]
enum Partner {
    #[default]
    None,
    Next,
    Previous,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Path {
    /// Its cells are so many from `start`, where it has `room` for them.
    length: u32,
    start: u32,
    room: u32,
    /// The position of the request that it serves, unless its route is given.
    request: Option<u32>,
    partner: Partner,
    pub is_placed: bool,
    /// The step at which it last moved.
    pub moved: u64,
}

impl Path {
    fn cells(&self) -> Range<usize> {
        let start = self.start as usize;
        start..start + self.length as usize
    }

    pub fn hops(&self) -> usize {
        self.length as usize
    }
}

pub(super) struct Layout<'a> {
    pub problem: &'a Problem<'a>,
    instance: &'a Instance,
    pub slots: Slots,
    pub tolls: Tolls,
    cells: Vec<Cell>,
    pub paths: Vec<Path>,
    /// The paths that are not placed, but for those set aside.
    pub left_out: IndexSet,
    /// The paths that have a converter.
    pub converted: IndexSet,
    /// For each path, the one that it is carried or blocked with by a [`Tie`](crate::problem::Tie).
    /// Empty if the problem has no ties.
    mates: Vec<Option<u32>>,
}

impl<'a> Layout<'a> {
    /// A layout with nothing placed, in which nothing can be overloaded.
    pub fn strict(problem: &'a Problem<'a>, supply: &Supply) -> Self {
        Self::new(problem, supply, &[], FORBIDDEN)
    }

    /// A layout with nothing placed. `weight` is what a full slot or node costs at first.
    pub fn new(problem: &'a Problem<'a>, supply: &Supply, sites: &[Site], weight: u16) -> Self {
        let count = problem.path_count();
        let mut layout = Self {
            problem,
            instance: problem.instance,
            slots: Slots::new(problem.instance, supply, weight),
            tolls: Tolls::new(problem, sites, weight),
            cells: Vec::with_capacity(problem.hop_count() as usize),
            paths: Vec::with_capacity(count),
            left_out: IndexSet::new(count),
            converted: IndexSet::new(count),
            mates: Vec::new(),
        };
        let sets_aside = problem.sets_aside_single_hops();
        for group in problem.free_groups() {
            if sets_aside && group.route.len() == 1 {
                let paths = layout.paths.len() + group.count as usize;
                layout.paths.resize(paths, Path::default());
            } else {
                layout.add_group(group);
            }
        }
        for (index, request) in (0..).zip(&problem.requests) {
            layout.add_request(index, request);
        }
        for &[working, backup] in problem.ties.iter().flat_map(|tie| &tie.paths) {
            layout.mates.resize(count, None);
            layout.mates[working] = Some(backup as u32);
            layout.mates[backup] = Some(working as u32);
        }
        layout
    }

    fn add_group(&mut self, group: Group) {
        let instance = self.instance;
        let first = self.cells.len();
        for (at, &hop) in group.route.iter().enumerate() {
            let mut cell = Cell::new(instance, hop);
            if at > 0 && self.problem.allowed.conversion {
                let before = instance.arc(group.route[at - 1]);
                cell.turn = self
                    .tolls
                    .turn(instance.tail(hop), before, instance.arc(hop));
            }
            self.cells.push(cell);
        }
        let length = group.route.len() as u32;
        for copy in 0..group.count {
            if copy > 0 {
                self.cells
                    .extend_from_within(first..first + group.route.len());
            }
            self.add_path(Path {
                length,
                start: first as u32 + copy * length,
                room: length,
                ..Path::default()
            });
        }
    }

    fn add_request(&mut self, index: u32, request: &Request) {
        let partners: &[Partner] = if request.demand.is_protected() {
            &[Partner::Next, Partner::Previous]
        } else {
            &[Partner::None]
        };
        for _ in 0..request.count {
            for &partner in partners {
                self.add_path(Path {
                    request: Some(index),
                    partner,
                    ..Path::default()
                });
            }
        }
    }

    fn add_path(&mut self, path: Path) {
        self.left_out.insert(self.paths.len());
        self.paths.push(path);
    }

    /// Places every path as in `start`.
    pub fn adopt_all(&mut self, start: &Assignment) {
        for (path, placement) in start.paths().enumerate() {
            if !placement.is_left_out() {
                self.put(path, placement);
            }
        }
    }

    /// Places the paths as in `start`, but for those that would touch anything `FORBIDDEN`. A
    /// protected copy stays whole.
    pub fn adopt_what_fits(&mut self, start: &Assignment) {
        for path in 0..self.paths.len() {
            let copy = match self.paths[path].partner {
                Partner::None => path..path + 1,
                Partner::Next => path..path + 2,
                Partner::Previous => continue,
            };
            if copy.clone().all(|own| self.admits(start.path(own))) {
                for own in copy {
                    self.put(own, start.path(own));
                }
            }
        }
        for path in 0..self.mates.len() {
            if self
                .mate(path)
                .is_some_and(|mate| !self.paths[mate].is_placed)
            {
                self.remove(path);
            }
        }
    }

    fn admits(&self, placement: Placement) -> bool {
        let may_convert_at = |node| self.tolls.toll(TurnId::at(node)) != FORBIDDEN;
        !placement.is_left_out()
            && placement
                .blocks(self.instance)
                .all(|block| self.slots.admits(block))
            && self
                .instance
                .conversions(placement.route, placement.wavelengths)
                .all(may_convert_at)
    }

    fn cells_of(&self, path: usize) -> &[Cell] {
        &self.cells[self.paths[path].cells()]
    }

    pub fn route(&self, path: usize) -> Vec<Hop> {
        self.cells_of(path).iter().map(|cell| cell.hop).collect()
    }

    pub fn wavelengths(&self, path: usize) -> Vec<u16> {
        self.cells_of(path)
            .iter()
            .map(|cell| cell.wavelength)
            .collect()
    }

    /// The other path of a protected copy of a request.
    pub fn partner(&self, path: usize) -> Option<usize> {
        match self.paths[path].partner {
            Partner::None => None,
            Partner::Next => Some(path + 1),
            Partner::Previous => Some(path - 1),
        }
    }

    /// The path that it is tied to.
    pub fn mate(&self, path: usize) -> Option<usize> {
        let mate = (*self.mates.get(path)?)?;
        Some(mate as usize)
    }

    /// The position of the request that a path serves, unless its route is given.
    pub fn request(&self, path: usize) -> Option<usize> {
        self.paths[path].request.map(|request| request as usize)
    }

    /// Whether a placed path converts at `node`.
    pub fn converts_at(&self, path: usize, node: NodeId) -> bool {
        conversions(self.cells_of(path)).any(|turn| self.tolls.node_of(turn) == node)
    }

    /// Places a path that is not placed. A given route stays as it is.
    pub fn put(&mut self, path: usize, placement: Placement) {
        if self.paths[path].request.is_some() {
            self.set_route(path, placement.route);
        }
        self.place(path, placement.wavelengths);
    }

    fn set_route(&mut self, path: usize, route: &[Hop]) {
        let own = &mut self.paths[path];
        if route.len() > own.room as usize {
            // Half as much again, so that a path seldom has to move its cells.
            let room = route.len() + route.len() / 2;
            own.start = self.cells.len() as u32;
            own.room = room as u32;
            self.cells
                .resize(self.cells.len() + room, Cell::new(self.instance, route[0]));
        }
        own.length = route.len() as u32;
        for (cell, &hop) in self.cells[own.cells()].iter_mut().zip(route) {
            *cell = Cell::new(self.instance, hop);
        }
    }

    /// Places a path that is not placed on the route that it has.
    pub fn place(&mut self, path: usize, wavelengths: &[u16]) {
        let own = &mut self.paths[path];
        debug_assert!(!own.is_placed && wavelengths.len() == own.hops());
        own.is_placed = true;
        let cells = &mut self.cells[own.cells()];
        for (cell, &wavelength) in cells.iter_mut().zip(wavelengths) {
            cell.wavelength = wavelength;
            self.slots.enter(cell.block(self.instance), path);
        }
        for turn in conversions(cells) {
            self.tolls.add_converter(turn);
            self.converted.insert(path);
        }
        self.left_out.remove(path);
    }

    /// Takes a path out, if it is placed.
    pub fn remove(&mut self, path: usize) {
        let own = &mut self.paths[path];
        if !own.is_placed {
            return;
        }
        own.is_placed = false;
        let cells = &self.cells[own.cells()];
        for cell in cells {
            self.slots.leave(cell.block(self.instance), path);
        }
        for turn in conversions(cells) {
            self.tolls.remove_converter(turn);
            self.converted.remove(path);
        }
        self.left_out.insert(path);
    }

    /// Prices the slots as if a placed path were gone, and returns what it pays for slots and
    /// converters.
    #[inline]
    pub fn lift(&mut self, path: usize) -> u32 {
        let cells = &self.cells[self.paths[path].cells()];
        let mut pays = 0;
        for cell in cells {
            pays += self.slots.lift(cell.block(self.instance));
        }
        for turn in conversions(cells) {
            pays += u32::from(self.tolls.payment(turn));
        }
        pays
    }

    /// Undoes [`Layout::lift`].
    #[inline]
    pub fn settle(&mut self, path: usize) {
        for cell in &self.cells[self.paths[path].cells()] {
            self.slots.settle(cell.block(self.instance));
        }
    }

    /// Loads a path's own route into `sweep`, with no converter allowed at `barred`.
    #[inline]
    pub fn load_path(&self, path: usize, barred: Option<NodeId>, sweep: &mut Sweep) {
        let is_placed = self.paths[path].is_placed;
        let cells = self.cells_of(path);
        sweep.clear();
        for (at, cell) in cells.iter().enumerate() {
            let toll = if at == 0 || !self.may_convert(cell.turn, barred) {
                FORBIDDEN
            } else if is_placed && cells[at - 1].wavelength != cell.wavelength {
                self.tolls.payment(cell.turn)
            } else {
                self.tolls.toll(cell.turn)
            };
            sweep.push(self.instance.arc(cell.hop).index(), toll);
        }
    }

    /// The same for any route.
    pub fn load_route(&self, route: &[Hop], barred: Option<NodeId>, sweep: &mut Sweep) {
        sweep.clear();
        for &hop in route {
            let turn = TurnId::at(self.instance.tail(hop));
            let toll = if self.may_convert(turn, barred) {
                self.tolls.toll(turn)
            } else {
                FORBIDDEN
            };
            sweep.push(self.instance.arc(hop).index(), toll);
        }
    }

    fn may_convert(&self, turn: TurnId, barred: Option<NodeId>) -> bool {
        self.problem.allowed.conversion
            && barred.is_none_or(|node| node != self.tolls.node_of(turn))
    }

    /// The placed paths as they lie.
    pub fn assignment(&self) -> Assignment {
        let mut assignment = Assignment::default();
        for path in &self.paths {
            if path.is_placed {
                let cells = self.cells[path.cells()].iter();
                assignment.push_hops(cells.map(|cell| (cell.hop, cell.wavelength)));
            } else {
                assignment.push_left_out();
            }
        }
        assignment
    }
}

/// The turns at which a path with these cells converts.
fn conversions(cells: &[Cell]) -> impl Iterator<Item = TurnId> {
    cells
        .windows(2)
        .filter(|pair| pair[0].wavelength != pair[1].wavelength)
        .map(|pair| pair[1].turn)
}
