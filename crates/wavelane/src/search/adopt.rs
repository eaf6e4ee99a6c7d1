//! Starting a layout from a plan, or from what is in service.

use super::kernel::{FORBIDDEN, highest_allowed};
use super::layout::Layout;
use super::tolls::TurnId;
use crate::model::Role;
use crate::problem::{Assignment, Block, Placement};

impl Layout<'_> {
    /// Places every path as in `start`.
    pub fn adopt_all(&mut self, start: &Assignment) {
        for (path, placement) in start.paths().enumerate() {
            if !placement.is_left_out() {
                self.put(path, placement);
            }
        }
    }

    /// Places each path that is in service where it is.
    pub fn adopt_homes(&mut self) {
        for (path, profile) in self.problem.profiles.of_paths.iter().enumerate() {
            if let Some(wavelengths) = profile.home_wavelengths() {
                let banks = self.problem.banks.of_pin(profile.entry as usize);
                self.place_in_banks(path, &wavelengths, banks);
            }
        }
    }

    /// Places the paths as in `start`, but for those that would touch anything `FORBIDDEN` or break
    /// a rule on tuning. A protected copy stays whole.
    pub fn adopt_what_fits(&mut self, start: &Assignment) {
        for path in (0..self.paths.len()).filter(|&path| !start.path(path).is_left_out()) {
            if self.role(path) == Role::Backup {
                continue;
            }
            let copy = path..=self.partner(path).unwrap_or(path);
            if copy.clone().all(|own| self.admits(own, start.path(own))) {
                for own in copy {
                    self.put(own, start.path(own));
                }
            } else if self.request(path).is_some()
                && self.problem.profiles.rivals(path).next().is_some()
            {
                // These are the routes that the others of its group have left free.
                for own in copy.filter(|&own| !start.path(own).is_left_out()) {
                    self.set_route(own, start.path(own).route);
                }
            }
        }
        if self.problem.has_profiles() {
            self.remove_split_twins();
        }
        for &[working, backup] in self.problem.ties.iter().flat_map(|tie| &tie.paths) {
            if !self.paths[working].is_placed || !self.paths[backup].is_placed {
                self.remove(working);
                self.remove(backup);
            }
        }
    }

    fn remove_split_twins(&mut self) {
        for path in 0..self.paths.len() {
            let Some(twin) = self.twin(path) else {
                continue;
            };
            let are_placed = self.paths[path].is_placed && self.paths[twin].is_placed;
            if !are_placed || self.wavelengths(path)[0] != self.wavelengths(twin)[0] {
                self.remove(path);
                self.remove(twin);
            }
        }
    }

    fn admits_blocks(&self, path: usize, placement: Placement) -> bool {
        let forced = self.forced_banks(path, placement.wavelengths);
        let placement = Placement {
            banks: forced.unwrap_or(placement.banks),
            ..placement
        };
        let mut blocks = placement.blocks(self.problem.instance, self.paths[path].width);
        if placement.banks.is_empty() {
            blocks.all(|block| self.slots.admits_in_any_bank(block))
        } else {
            blocks.all(|block| self.slots.admits(block))
        }
    }

    /// What a lifted path that is in service would pay for its slots at home, if that is allowed and
    /// at most `most`.
    #[inline]
    pub fn cost_at_home(&self, path: usize, most: u32) -> Option<u16> {
        let profile = self.profile(path)?;
        let home = profile.home?;
        let most = highest_allowed(most);
        let add = |sum: u16, block| {
            Some(sum.saturating_add(self.slots.cost(block))).filter(|&sum| sum <= most)
        };
        let mut blocks = Block::of_pin(self.problem.instance, home);
        if !self.problem.banks.are_split() {
            return blocks.try_fold(0, add);
        }
        let banks = self.problem.banks.of_pin(profile.entry as usize);
        let in_its_bank = |(at, block): (usize, Block)| match banks.get(at) {
            Some(&bank) if home.fibers.is_some() => block.in_bank(bank),
            _ => self.slots.in_cheapest_bank(block),
        };
        blocks.enumerate().map(in_its_bank).try_fold(0, add)
    }

    fn admits(&self, path: usize, placement: Placement) -> bool {
        let instance = self.problem.instance;
        let may_convert_at =
            |node| self.can_convert(path) && self.tolls.toll(TurnId::at(node)) != FORBIDDEN;
        let wavelengths = || placement.wavelengths.iter().copied();
        let profile = self.profile(path);
        let is_at_home =
            profile.is_some_and(|own| own.home.is_some() && !own.is_moved_by(wavelengths()));
        !placement.is_left_out()
            && self.admits_blocks(path, placement)
            && profile.is_none_or(|own| wavelengths().all(|wavelength| own.tunes_to(wavelength)))
            && (is_at_home
                || instance
                    .conversions(placement.route, placement.wavelengths)
                    .all(may_convert_at))
    }
}
