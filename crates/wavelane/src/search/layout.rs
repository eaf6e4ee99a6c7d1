//! The state of a search: where every path lies, on slots that may be overloaded.
//!
//! To judge a move, a path is *lifted*: the slots are priced as if it were gone, which is cheaper
//! than removing it. Afterwards it is *settled* again.

use std::ops::Range;

use super::index_set::IndexSet;
use super::kernel::{FORBIDDEN, Sweep};
use super::ranges::Ranges;
use super::slots::Slots;
use super::tolls::{Tolls, TurnId};
use crate::bound::Site;
use crate::model::{Hop, Instance, NodeId, Role};
use crate::problem::{Assignment, Block, Group, Placement, Problem, Profile, Request, Supply};

/// One hop of one path.
#[derive(Clone, Copy)]
struct Cell {
    hop: Hop,
    wavelength: u16,
    bank: u16,
    /// The turn just before it.
    turn: TurnId,
}

impl Cell {
    /// A hop whose turn lies in no overfull set.
    fn new(instance: &Instance, hop: Hop) -> Self {
        Self {
            hop,
            wavelength: 0,
            bank: 0,
            turn: TurnId::at(instance.tail(hop)),
        }
    }

    #[inline]
    fn block(&self, instance: &Instance, width: u16) -> Block {
        Block::new(instance.arc(self.hop), self.wavelength, width).in_bank(self.bank)
    }
}

/// Visits the block of each cell. A fixed grid has a loop of its own, in which the compiler knows
/// that each is one slot of the first bank. That is a tenth of the search's speed.
#[inline(always)]
fn for_each_block(problem: &Problem, cells: &[Cell], width: u16, mut visit: impl FnMut(Block)) {
    let instance = problem.instance;
    if problem.is_flexible {
        for cell in cells {
            visit(cell.block(instance, width));
        }
    } else {
        for cell in cells {
            visit(Block::slot(instance.arc(cell.hop), cell.wavelength));
        }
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
    pub width: u16,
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

/// The largest lists of a layout, still empty. They can be taken on one thread and filled on another.
pub(super) struct Buffers {
    cells: Vec<Cell>,
    paths: Vec<Path>,
    users: Vec<u32>,
}

impl Buffers {
    pub fn new(problem: &Problem) -> Self {
        let hops = problem.hop_count() as usize;
        Self {
            cells: Vec::with_capacity(hops),
            paths: Vec::with_capacity(problem.path_count()),
            // Each slot keeps room for a few users more than it has.
            users: Vec::with_capacity(hops + hops / 2),
        }
    }
}

/// Where a layout has paths whose routes are given.
pub(super) struct Patch {
    /// For each hop of each path that is not set aside. Those of a path that is left out mean nothing.
    pub wavelengths: Vec<u16>,
    /// In ascending order.
    pub left_out: Vec<usize>,
}

pub(super) struct Layout<'a> {
    pub problem: &'a Problem<'a>,
    instance: &'a Instance,
    pub slots: Slots<'a>,
    pub tolls: Tolls,
    cells: Vec<Cell>,
    pub paths: Vec<Path>,
    /// The paths that are not placed, but for those set aside.
    pub left_out: IndexSet,
    /// The paths that have a converter.
    pub converted: IndexSet,
    /// The paths that are placed away from their homes. Each pays the price.
    pub displaced: IndexSet,
    pub ranges: Ranges,
    /// For each path, the one that it is carried or blocked with by a [`Tie`](crate::problem::Tie).
    /// Empty if the problem has no ties.
    mates: Vec<Option<u32>>,
}

impl<'a> Layout<'a> {
    /// A layout with nothing placed, in which nothing can be overloaded.
    pub fn strict(problem: &'a Problem<'a>, supply: &Supply) -> Self {
        Self::new(problem, supply, &[], FORBIDDEN, Buffers::new(problem))
    }

    /// A layout with nothing placed. `weight` is what a full slot or node costs at first.
    pub fn new(
        problem: &'a Problem<'a>,
        supply: &Supply,
        sites: &[Site],
        weight: u16,
        buffers: Buffers,
    ) -> Self {
        let count = problem.path_count();
        let slots = Slots::new(problem, supply, weight, buffers.users);
        let mut layout = Self {
            problem,
            instance: problem.instance,
            ranges: Ranges::new(problem, slots.row_length),
            slots,
            tolls: Tolls::new(problem, sites, weight),
            cells: buffers.cells,
            paths: buffers.paths,
            left_out: IndexSet::new(count),
            converted: IndexSet::new(count),
            displaced: IndexSet::new(if problem.allowed.moving { count } else { 0 }),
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
                width: group.width,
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
                    width: request.width(),
                    ..Path::default()
                });
            }
        }
        // A member of a diverse group has its routes even before it is placed, so that the others
        // can leave them free.
        if request.is_reserved {
            let first = self.paths.len() - partners.len();
            for (path, route) in (first..).zip(request.routes.iter().flatten()) {
                self.set_route(path, route);
            }
        }
    }

    fn add_path(&mut self, path: Path) {
        self.left_out.insert(self.paths.len());
        self.paths.push(path);
    }

    fn cells_of(&self, path: usize) -> &[Cell] {
        &self.cells[self.paths[path].cells()]
    }

    pub fn hops(&self, path: usize) -> impl Iterator<Item = Hop> {
        self.cells_of(path).iter().map(|cell| cell.hop)
    }

    pub fn route(&self, path: usize) -> Vec<Hop> {
        self.hops(path).collect()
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

    #[inline]
    pub fn profile(&self, path: usize) -> Option<&'a Profile<'a>> {
        self.problem.profile(path)
    }

    /// The other path of its circuit, if the two take one wavelength.
    #[inline]
    pub fn twin(&self, path: usize) -> Option<usize> {
        self.profile(path)?.twin()
    }

    /// For a path of a request, which of the demand's paths it is.
    pub fn role(&self, path: usize) -> Role {
        match self.paths[path].partner {
            Partner::Previous => Role::Backup,
            _ => Role::Working,
        }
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
        self.place_in_banks(path, placement.wavelengths, placement.banks);
    }

    pub fn set_route(&mut self, path: usize, route: &[Hop]) {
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

    /// Places a path that is not placed on the route that it has, in the cheapest banks.
    #[inline]
    pub fn place(&mut self, path: usize, wavelengths: &[u16]) {
        self.place_in_banks(path, wavelengths, &[]);
    }

    /// The banks that a path has to take on these wavelengths, if it has no choice: it is at home,
    /// and pinned to its fibers.
    pub fn forced_banks(&self, path: usize, wavelengths: &[u16]) -> Option<&'a [u16]> {
        if !self.problem.banks.are_split() {
            return None;
        }
        let profile = self.profile(path)?;
        let is_pinned = profile.home?.fibers.is_some();
        (is_pinned && !profile.is_moved_by(wavelengths.iter().copied()))
            .then(|| self.problem.banks.of_pin(profile.entry as usize))
    }

    /// Without `banks`, it takes the cheapest.
    pub fn place_in_banks(&mut self, path: usize, wavelengths: &[u16], banks: &[u16]) {
        let banks = self.forced_banks(path, wavelengths).unwrap_or(banks);
        let is_split = self.problem.banks.are_split();
        let own = &mut self.paths[path];
        debug_assert!(!own.is_placed && wavelengths.len() == own.hops());
        own.is_placed = true;
        let cells = &mut self.cells[own.cells()];
        for (cell, &wavelength) in cells.iter_mut().zip(wavelengths) {
            cell.wavelength = wavelength;
        }
        if is_split {
            for (at, cell) in cells.iter_mut().enumerate() {
                let block = cell.block(self.instance, own.width).in_bank(0);
                let cheapest = || self.slots.in_cheapest_bank(block).bank;
                cell.bank = banks.get(at).copied().unwrap_or_else(cheapest);
            }
        }
        for_each_block(
            self.problem,
            cells,
            own.width,
            #[inline(always)]
            |block| self.slots.enter(block, path),
        );
        if self.problem.allowed.moving {
            // Here only a path at home converts, and that costs nothing.
            let profile = self.problem.profile(path);
            if profile.is_some_and(|own| own.is_moved_by(wavelengths.iter().copied())) {
                self.displaced.insert(path);
            }
        } else {
            for turn in conversions(cells) {
                self.tolls.add_converter(turn);
                self.converted.insert(path);
            }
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
        for_each_block(
            self.problem,
            cells,
            own.width,
            #[inline(always)]
            |block| self.slots.leave(block, path),
        );
        if self.problem.allowed.moving {
            self.displaced.remove(path);
        } else {
            for turn in conversions(cells) {
                self.tolls.remove_converter(turn);
                self.converted.remove(path);
            }
        }
        self.left_out.insert(path);
    }

    /// Prices the slots as if a placed path were gone, and returns what it pays for slots,
    /// converters and being away from home.
    #[inline]
    pub fn lift(&mut self, path: usize) -> u32 {
        let own = &self.paths[path];
        let cells = &self.cells[own.cells()];
        let mut pays = 0;
        for_each_block(
            self.problem,
            cells,
            own.width,
            #[inline(always)]
            |block| pays += self.slots.lift(block),
        );
        if self.problem.allowed.moving {
            return pays + self.price_of_absence(path);
        }
        for turn in conversions(cells) {
            pays += u32::from(self.tolls.payment(turn));
        }
        pays
    }

    /// What a placed path pays for being away from its home.
    pub fn price_of_absence(&self, path: usize) -> u32 {
        if self.displaced.contains(path) {
            self.tolls.price.into()
        } else {
            0
        }
    }

    /// Undoes [`Layout::lift`].
    #[inline]
    pub fn settle(&mut self, path: usize) {
        let own = &self.paths[path];
        let cells = &self.cells[own.cells()];
        for_each_block(
            self.problem,
            cells,
            own.width,
            #[inline(always)]
            |block| self.slots.settle(block),
        );
    }

    /// Loads a path's own route into `sweep`, with no converter allowed at `barred`.
    #[inline]
    pub fn load_path(&self, path: usize, barred: Option<NodeId>, sweep: &mut Sweep) {
        let is_placed = self.paths[path].is_placed;
        let cells = self.cells_of(path);
        let converts = self.can_convert(path);
        sweep.clear();
        for (at, cell) in cells.iter().enumerate() {
            let toll = if at == 0 || !converts || self.is_at(cell.turn, barred) {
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
    pub fn load_route(
        &self,
        path: usize,
        route: &[Hop],
        barred: Option<NodeId>,
        sweep: &mut Sweep,
    ) {
        let converts = self.can_convert(path);
        sweep.clear();
        for &hop in route {
            let turn = TurnId::at(self.instance.tail(hop));
            let toll = if converts && !self.is_at(turn, barred) {
                self.tolls.toll(turn)
            } else {
                FORBIDDEN
            };
            sweep.push(self.instance.arc(hop).index(), toll);
        }
    }

    #[inline]
    pub fn can_convert(&self, path: usize) -> bool {
        self.problem.allowed.conversion && self.profile(path).is_none_or(Profile::may_convert)
    }

    fn is_at(&self, turn: TurnId, node: Option<NodeId>) -> bool {
        node.is_some_and(|node| node == self.tolls.node_of(turn))
    }

    /// The placed paths as they lie.
    pub fn assignment(&self) -> Assignment {
        let mut assignment = Assignment::with_room(self.paths.len(), self.cells.len());
        for path in &self.paths {
            if path.is_placed {
                let cells = self.cells[path.cells()].iter();
                assignment.push_hops(cells.map(|cell| (cell.hop, cell.wavelength)));
            } else {
                assignment.push_left_out();
            }
        }
        if self.problem.banks.are_split() {
            let placed = self.paths.iter().filter(|path| path.is_placed);
            let cells = placed.flat_map(|path| &self.cells[path.cells()]);
            assignment.set_banks(cells.map(|cell| cell.bank).collect());
        }
        assignment
    }

    /// The same without the routes, which must all be given. The cells are then in the paths' order.
    pub fn patch(&self) -> Patch {
        let mut left_out: Vec<usize> = self.left_out.iter().collect();
        left_out.sort_unstable();
        Patch {
            wavelengths: self.cells.iter().map(|cell| cell.wavelength).collect(),
            left_out,
        }
    }
}

/// The turns at which a path with these cells converts.
fn conversions(cells: &[Cell]) -> impl Iterator<Item = TurnId> {
    cells
        .windows(2)
        .filter(|pair| pair[0].wavelength != pair[1].wavelength)
        .map(|pair| pair[1].turn)
}
