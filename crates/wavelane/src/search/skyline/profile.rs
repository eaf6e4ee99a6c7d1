//! What lies below the items that are still to be placed, and the place where it is best to go on.

use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use super::line::Item;

/// Above every floor.
pub(super) const WALL: u32 = u32::MAX;

/// The state of one run of sections, which no waiting item leaves. Its lists are indexed by section.
pub(super) struct Profile {
    pub sections: Range<usize>,
    /// The lowest wavelength that a waiting item can still start on.
    pub floors: Vec<u32>,
    /// The widths of the waiting items, added up.
    pub loads: Vec<u32>,
    /// The waiting items that could start on the floor.
    takers: Vec<u32>,
    /// The same for all states in which the same items wait at the same heights.
    pub key: u64,
}

/// A run of equal floors between higher ones, and the section of it whose floor is to be filled.
pub(super) struct Valley {
    pub sections: Range<usize>,
    pub floor: u32,
    /// The floors before it and after it.
    pub sides: [u32; 2],
    pub chosen: usize,
}

impl Valley {
    pub fn holds(&self, item: Item) -> bool {
        self.sections.start <= item.start && item.end <= self.sections.end
    }

    pub fn rim(&self) -> u32 {
        self.sides[0].min(self.sides[1])
    }
}

impl Profile {
    /// An item lies above all floors on its way. So the floor of a section is as good as raised to
    /// the lowest of its items.
    pub fn new(items: &[Item], waiting: &[usize], floors: &[u32]) -> Self {
        let end = waiting.iter().map(|&own| items[own].end).max().unwrap_or(0);
        let mut profile = Self {
            sections: items[waiting[0]].start..end,
            floors: vec![WALL; end],
            loads: vec![0; end],
            takers: vec![0; end],
            key: 0,
        };
        let mut hasher = FxBuildHasher.build_hasher();
        let mut heights = Vec::with_capacity(waiting.len());
        for &own in waiting {
            let item = items[own];
            let height = floors[item.sections()].iter().copied().fold(0, u32::max);
            (own, height).hash(&mut hasher);
            heights.push(height);
            for floor in &mut profile.floors[item.sections()] {
                *floor = height.min(*floor);
            }
            for load in &mut profile.loads[item.sections()] {
                *load += item.width;
            }
        }
        for (&own, height) in waiting.iter().zip(heights) {
            let sections = items[own].sections();
            let floors = &profile.floors[sections.clone()];
            for (takers, &floor) in profile.takers[sections].iter_mut().zip(floors) {
                *takers += u32::from(floor == height);
            }
        }
        profile.key = hasher.finish();
        profile
    }

    /// The wavelengths that a section can leave empty; `None` if it has too few for its load.
    pub fn slack(&self, section: usize, capacity: u32) -> Option<u32> {
        capacity.checked_sub(self.floors[section] + self.loads[section])
    }

    /// The valley with the section that is likeliest to fail: it has little slack and few takers,
    /// and has often failed before. No section may be too full.
    pub fn tightest_valley(&self, capacity: u32, failures: &[f32]) -> Valley {
        let floor_at = |section: Option<usize>| match section {
            Some(own) if self.sections.contains(&own) => self.floors[own],
            _ => WALL,
        };
        let freedom = |section: usize| {
            let slack = self.slack(section, capacity).unwrap_or(0);
            (1 + slack) as f32 * self.takers[section] as f32 / failures[section]
        };
        let by_freedom = |one: &usize, other: &usize| freedom(*one).total_cmp(&freedom(*other));
        let mut valleys = Vec::new();
        let mut start = self.sections.start;
        for level in self.floors[self.sections.clone()].chunk_by(|a, b| a == b) {
            let sections = start..start + level.len();
            let sides = [floor_at(start.checked_sub(1)), floor_at(Some(sections.end))];
            start = sections.end;
            if sides.iter().all(|&side| side > level[0])
                && let Some(chosen) = sections.clone().min_by(by_freedom)
            {
                valleys.push(Valley {
                    sections,
                    floor: level[0],
                    sides,
                    chosen,
                });
            }
        }
        let tightest = valleys
            .into_iter()
            .min_by(|a, b| by_freedom(&a.chosen, &b.chosen));
        tightest.expect("the lowest floors are a valley")
    }
}
