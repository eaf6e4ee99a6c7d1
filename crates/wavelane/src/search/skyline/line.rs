//! Recognises a problem that is strip packing: given routes on lines of single, whole fibers.

use crate::model::{ArcId, Fibers};
use crate::problem::{Problem, Supply};

/// The arcs are numbered along their lines, and called *sections*. A path takes those from `start`
/// to just before `end`.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Item {
    pub start: usize,
    pub end: usize,
    pub width: u32,
}

impl Item {
    pub fn sections(self) -> std::ops::Range<usize> {
        self.start..self.end
    }
}

/// One for each path, unless the problem is of another kind.
pub(super) fn items(problem: &Problem, supply: &Supply) -> Option<Vec<Item>> {
    let instance = problem.instance;
    let mut loaded = instance.arcs().filter(|&arc| problem.load(arc) > 0);
    let is_plain = problem.is_flexible
        && !problem.has_routes_to_choose()
        && !problem.has_profiles()
        && !problem.banks.are_split()
        && loaded.all(|arc| {
            // A fiber that lists its spectrum has no more where the spectrum widens.
            let can_widen =
                *instance.arc_fibers(arc) == Fibers::Whole(1) || !problem.allowed.widening;
            let is_free = supply.on(arc).iter().all(|&free| free == 1);
            can_widen && is_free
        });
    if !is_plain {
        return None;
    }
    let section_of = sections(&neighbours(problem)?)?;
    let mut items = Vec::new();
    for group in problem.free_groups() {
        let arcs = instance.route_arcs(group.route);
        let start = arcs.map(|arc| section_of[arc.index()]).min()?;
        let item = Item {
            start,
            end: start + group.route.len(),
            width: group.width.into(),
        };
        items.extend(std::iter::repeat_n(item, group.count as usize));
    }
    Some(items)
}

/// For each arc, those that some route takes just before or after it; `None` if there are over two.
fn neighbours(problem: &Problem) -> Option<Vec<Vec<ArcId>>> {
    let instance = problem.instance;
    let mut neighbours = vec![Vec::new(); instance.arc_count()];
    for turn in problem.free_groups().flat_map(|own| own.route.windows(2)) {
        let [one, other] = [turn[0], turn[1]].map(|hop| instance.arc(hop));
        for (arc, next) in [(one, other), (other, one)] {
            let known = &mut neighbours[arc.index()];
            if !known.contains(&next) {
                known.push(next);
            }
            if known.len() > 2 {
                return None;
            }
        }
    }
    Some(neighbours)
}

/// The section of each arc, by following each line from one end; `None` if there is a ring.
fn sections(neighbours: &[Vec<ArcId>]) -> Option<Vec<usize>> {
    let mut section_of = vec![None; neighbours.len()];
    let mut numbers = 0..;
    for end in (0..neighbours.len()).filter(|&arc| neighbours[arc].len() < 2) {
        let mut next = section_of[end].is_none().then_some(end);
        while let Some(arc) = next {
            section_of[arc] = numbers.next();
            let mut onward = neighbours[arc].iter().map(|own| own.index());
            next = onward.find(|&own| section_of[own].is_none());
        }
    }
    section_of.into_iter().collect()
}
