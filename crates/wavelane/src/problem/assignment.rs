//! A plan as the solver holds it: a route and wavelengths for each path of a problem.

use std::ops::Range;
use std::sync::Arc;

use super::{Block, Problem};
use crate::model::{Hop, Instance};

/// Where one path lies. Both lists are empty for a path that is left out or set aside.
#[derive(Clone, Copy, Default)]
pub(crate) struct Placement<'a> {
    pub route: &'a [Hop],
    /// One for each hop.
    pub wavelengths: &'a [u16],
    /// One for each hop; or none, if no arc has several banks or the choice is left open.
    pub banks: &'a [u16],
}

impl<'a> Placement<'a> {
    pub fn new(route: &'a [Hop], wavelengths: &'a [u16]) -> Self {
        Self {
            route,
            wavelengths,
            banks: &[],
        }
    }

    pub fn is_left_out(self) -> bool {
        self.route.is_empty()
    }

    pub fn converters(self) -> usize {
        self.wavelengths
            .windows(2)
            .filter(|pair| pair[0] != pair[1])
            .count()
    }

    /// What a path of this width occupies on each hop.
    pub fn blocks(self, instance: &Instance, width: u16) -> impl Iterator<Item = Block> {
        instance
            .route_arcs(self.route)
            .enumerate()
            .map(move |(at, arc)| {
                let bank = self.banks.get(at).copied().unwrap_or(0);
                Block::new(arc, self.wavelengths[at], width).in_bank(bank)
            })
    }
}

/// The placements of all paths, one after the other.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Assignment {
    /// For each path, where its hops end.
    ends: Vec<usize>,
    hops: Vec<Hop>,
    wavelengths: Vec<u16>,
    /// Empty unless they are set.
    banks: Vec<u16>,
}

impl Assignment {
    /// An empty one, with room for so many paths and hops.
    pub fn with_room(paths: usize, hops: usize) -> Self {
        Self {
            ends: Vec::with_capacity(paths),
            hops: Vec::with_capacity(hops),
            wavelengths: Vec::with_capacity(hops),
            banks: Vec::new(),
        }
    }

    /// Appends the next path, without its banks.
    pub fn push(&mut self, path: Placement) {
        self.hops.extend_from_slice(path.route);
        self.wavelengths.extend_from_slice(path.wavelengths);
        self.ends.push(self.hops.len());
    }

    /// Appends the next path, given as each hop with its wavelength.
    pub fn push_hops(&mut self, path: impl IntoIterator<Item = (Hop, u16)>) {
        for (hop, wavelength) in path {
            self.hops.push(hop);
            self.wavelengths.push(wavelength);
        }
        self.ends.push(self.hops.len());
    }

    /// Appends the next path, with one wavelength throughout.
    pub fn push_unconverted(&mut self, route: &[Hop], wavelength: u16) {
        self.push_copies(route, wavelength, 1);
    }

    /// The same for so many paths.
    pub fn push_copies(&mut self, route: &[Hop], wavelength: u16, count: u32) {
        for _ in 0..count {
            self.hops.extend_from_slice(route);
            self.ends.push(self.hops.len());
        }
        self.wavelengths.resize(self.hops.len(), wavelength);
    }

    pub fn push_left_out(&mut self) {
        self.push(Placement::default());
    }

    /// Gives each hop of each path its bank, once all paths are there.
    pub fn set_banks(&mut self, banks: Vec<u16>) {
        debug_assert_eq!(banks.len(), self.hops.len());
        self.banks = banks;
    }

    pub fn has_banks(&self) -> bool {
        self.banks.len() == self.hops.len()
    }

    /// Empty unless it has banks.
    pub fn banks_mut(&mut self, path: usize) -> &mut [u16] {
        let hops = self.span(path);
        self.banks.get_mut(hops).unwrap_or_default()
    }

    fn span(&self, path: usize) -> Range<usize> {
        let start = if path == 0 { 0 } else { self.ends[path - 1] };
        start..self.ends[path]
    }

    #[inline]
    pub fn path(&self, path: usize) -> Placement<'_> {
        let hops = self.span(path);
        Placement {
            route: &self.hops[hops.clone()],
            wavelengths: &self.wavelengths[hops.clone()],
            banks: self.banks.get(hops).unwrap_or_default(),
        }
    }

    /// The wavelengths of one or more adjacent paths.
    pub fn wavelengths_mut(&mut self, paths: Range<usize>) -> &mut [u16] {
        let hops = self.span(paths.start).start..self.ends[paths.end - 1];
        &mut self.wavelengths[hops]
    }

    /// Gives a path one wavelength throughout.
    pub fn retune(&mut self, path: usize, wavelength: u16) {
        self.wavelengths_mut(path..path + 1).fill(wavelength);
    }

    pub fn paths(&self) -> impl Iterator<Item = Placement<'_>> {
        (0..self.ends.len()).map(|path| self.path(path))
    }

    /// The size of the narrowest spectrum that holds it.
    pub fn spectrum(&self, problem: &Problem) -> usize {
        let end = |wavelengths: &[u16], width: u16| {
            let highest = wavelengths.iter().max();
            highest.map_or(0, |&first| usize::from(first) + usize::from(width))
        };
        if !problem.is_flexible {
            return end(&self.wavelengths, 1);
        }
        let paths = self.paths().enumerate();
        let ends = paths.map(|(path, own)| end(own.wavelengths, problem.width(path)));
        ends.max().unwrap_or(0)
    }

    /// What all paths occupy.
    pub fn blocks(&self, problem: &Problem) -> impl Iterator<Item = Block> {
        let paths = self.paths().enumerate();
        paths.flat_map(|(path, own)| own.blocks(problem.instance, problem.width(path)))
    }

    /// On a fixed grid, the same with the first `wavelengths` in order of use, so that the emptiest
    /// come last.
    pub fn fullest_first(&self, wavelengths: usize) -> Self {
        let mut uses = vec![0_u64; wavelengths];
        for &wavelength in &self.wavelengths {
            uses[usize::from(wavelength)] += 1;
        }
        let mut order: Vec<usize> = (0..wavelengths).collect();
        order.sort_by_key(|&wavelength| std::cmp::Reverse(uses[wavelength]));
        let mut new_number = vec![0; wavelengths];
        for (new, old) in order.into_iter().enumerate() {
            new_number[old] = new as u16;
        }
        let mut renumbered = self.clone();
        for wavelength in &mut renumbered.wavelengths {
            *wavelength = new_number[usize::from(*wavelength)];
        }
        renumbered
    }
}

/// The best plan that is known, which breaks no rule.
pub(crate) struct Incumbent<P = Assignment> {
    pub assignment: Arc<P>,
    pub value: u64,
}

impl<P> Clone for Incumbent<P> {
    fn clone(&self) -> Self {
        Self {
            assignment: Arc::clone(&self.assignment),
            value: self.value,
        }
    }
}
