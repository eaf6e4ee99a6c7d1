//! A plan for given routes that is put together from searches of some groups each.
//!
//! The routes are known before any search, so they are laid out once, and a search hands over only
//! its wavelengths.

use std::ops::Range;

use rustc_hash::FxHashSet;

use crate::problem::{Assignment, Block, Problem};
use crate::search::layout::Patch;

pub(super) struct Patchwork {
    /// Every path on its route, but for those set aside.
    plan: Assignment,
    /// For each group its first path, and at the end the number of paths.
    first_paths: Vec<usize>,
    left_out: FxHashSet<usize>,
}

impl Patchwork {
    pub fn new(problem: &Problem) -> Self {
        let sets_aside = problem.sets_aside_single_hops();
        let mut plan = Assignment::with_room(problem.path_count(), problem.hop_count() as usize);
        let mut first_paths = Vec::with_capacity(problem.groups.len() + 1);
        let mut paths = 0;
        for group in &problem.groups {
            first_paths.push(paths);
            paths += group.count as usize;
            let is_set_aside = sets_aside && group.route.len() == 1;
            let route = if is_set_aside { &[] } else { group.route };
            plan.push_copies(route, 0, group.count);
        }
        first_paths.push(paths);
        Self {
            plan,
            first_paths,
            left_out: FxHashSet::default(),
        }
    }

    /// The paths of one or more adjacent groups.
    fn paths_of(&self, groups: &[usize]) -> Range<usize> {
        self.first_paths[groups[0]]..self.first_paths[groups[groups.len() - 1] + 1]
    }

    /// What the groups `members` occupy, once they are put.
    pub fn blocks(&self, problem: &Problem, members: &[usize]) -> impl Iterator<Item = Block> {
        let paths = members.iter().flat_map(|&group| self.paths_of(&[group]));
        let placed = paths.filter(|path| !self.left_out.contains(path));
        placed.flat_map(|path| {
            self.plan
                .path(path)
                .blocks(problem.instance, problem.width(path))
        })
    }

    /// Puts the copies of the groups `members` where `patch` has them.
    pub fn put(&mut self, members: &[usize], patch: &Patch) {
        let mut rest = &patch.wavelengths[..];
        let mut left_out = patch.left_out.iter().peekable();
        let mut paths_before = 0;
        for run in members.chunk_by(|&group, &next| next == group + 1) {
            let paths = self.paths_of(run);
            if paths.is_empty() {
                continue;
            }
            let wavelengths = self.plan.wavelengths_mut(paths.clone());
            let (own, later) = rest.split_at(wavelengths.len());
            wavelengths.copy_from_slice(own);
            rest = later;
            while let Some(path) = left_out.next_if(|&&path| path < paths_before + paths.len()) {
                self.left_out.insert(paths.start + path - paths_before);
            }
            paths_before += paths.len();
        }
    }

    pub fn into_assignment(self) -> Assignment {
        if self.left_out.is_empty() {
            return self.plan;
        }
        let mut plan = Assignment::default();
        for (path, placement) in self.plan.paths().enumerate() {
            if self.left_out.contains(&path) {
                plan.push_left_out();
            } else {
                plan.push(placement);
            }
        }
        plan
    }
}
