//! Tuning ranges as rows of costs: nothing on the wavelengths that a path may take, and `FORBIDDEN`
//! on the others. A path in service that is pinned to its fibers has its own wavelength among those,
//! where other fibers would offer it more: it may go home, but not change its fibers alone.

use rustc_hash::FxHashMap;

use super::kernel::{CLOSED, LANES, Lanes, set_cost_at};
use crate::model::Pin;
use crate::problem::Problem;

#[derive(Default)]
pub(super) struct Ranges {
    rows: Vec<Vec<Lanes>>,
    /// For each path, the position of its row. Empty if the problem has no profiles.
    row_of: Vec<Option<u32>>,
}

impl Ranges {
    pub fn new(problem: &Problem, row_length: usize) -> Self {
        let mut ranges = Self::default();
        let mut known = FxHashMap::default();
        for profile in &problem.profiles.of_paths {
            let pinned = profile.home.filter(|home| {
                problem.banks.are_split() && home.fibers.is_some() && profile.twin().is_none()
            });
            let home = pinned.and_then(Pin::only_wavelength);
            let range = (profile.rules.tunable.as_ref(), profile.bound_to, home);
            if range == (None, None, None) {
                ranges.row_of.push(None);
                continue;
            }
            let row = *known.entry((range, profile.width)).or_insert_with(|| {
                let mut row = vec![CLOSED; row_length];
                let may_take =
                    |&at: &usize| profile.tunes_to(at as u16) && home != Some(at as u32 + 1);
                for wavelength in (0..row_length * LANES).filter(may_take) {
                    set_cost_at(&mut row, wavelength, 0);
                }
                ranges.rows.push(row);
                ranges.rows.len() as u32 - 1
            });
            ranges.row_of.push(Some(row));
        }
        ranges
    }

    /// `None` if the path may take every wavelength.
    #[inline]
    pub fn of(&self, path: usize) -> Option<&[Lanes]> {
        let row = (*self.row_of.get(path)?)?;
        Some(&self.rows[row as usize])
    }
}
