//! A plan for given routes that is put together from searches of some groups each.
//!
//! The routes are known before any search, so they are laid out once, and a search hands over only
//! its wavelengths.

use crate::problem::{Assignment, Block, Problem};
use crate::search::layout::Patch;

/// What the `patch` of a `part` occupies.
pub(super) fn blocks(part: &Problem, patch: &Patch) -> Vec<Block> {
    let mut patchwork = Patchwork::new(part);
    patchwork.lay_routes(part);
    patchwork.put(&Vec::from_iter(0..part.groups.len()), patch);
    let plan = patchwork.into_assignment();
    let paths = plan.paths();
    paths.flat_map(|path| path.blocks(part.instance)).collect()
}

pub(super) struct Patchwork {
    /// Every path on its route, but for those set aside.
    plan: Assignment,
    /// For each group its first path, and at the end the number of paths.
    first_paths: Vec<usize>,
    left_out: Vec<usize>,
}

impl Patchwork {
    /// One that has no routes yet, but room for them.
    pub fn new(problem: &Problem) -> Self {
        Self {
            plan: Assignment::with_room(problem.path_count(), problem.hop_count() as usize),
            first_paths: Vec::with_capacity(problem.groups.len() + 1),
            left_out: Vec::new(),
        }
    }

    pub fn lay_routes(&mut self, problem: &Problem) {
        let sets_aside = problem.sets_aside_single_hops();
        let mut paths = 0;
        for group in &problem.groups {
            self.first_paths.push(paths);
            paths += group.count as usize;
            let is_set_aside = sets_aside && group.route.len() == 1;
            let route = if is_set_aside { &[] } else { group.route };
            self.plan.push_copies(route, 0, group.count);
        }
        self.first_paths.push(paths);
    }

    /// Puts the copies of the groups `members` where `patch` has them.
    pub fn put(&mut self, members: &[usize], patch: &Patch) {
        let mut rest = &patch.wavelengths[..];
        let mut left_out = patch.left_out.iter().peekable();
        let mut paths_before = 0;
        for run in members.chunk_by(|&group, &next| next == group + 1) {
            let paths = self.first_paths[run[0]]..self.first_paths[run[run.len() - 1] + 1];
            if paths.is_empty() {
                continue;
            }
            let wavelengths = self.plan.wavelengths_mut(paths.clone());
            let (own, later) = rest.split_at(wavelengths.len());
            wavelengths.copy_from_slice(own);
            rest = later;
            while let Some(path) = left_out.next_if(|&&path| path < paths_before + paths.len()) {
                self.left_out.push(paths.start + path - paths_before);
            }
            paths_before += paths.len();
        }
    }

    pub fn into_assignment(mut self) -> Assignment {
        if self.left_out.is_empty() {
            return self.plan;
        }
        self.left_out.sort_unstable();
        let mut plan = Assignment::default();
        for (path, placement) in self.plan.paths().enumerate() {
            if self.left_out.binary_search(&path).is_ok() {
                plan.push_left_out();
            } else {
                plan.push(placement);
            }
        }
        plan
    }
}
