//! Placing the paths that are left out, one after the other.

use std::cmp::Reverse;

use super::layout::Layout;
use super::moves::{Escape, Mover};
use crate::budget::{Stop, Stopped, unless};

/// The work between two looks at whether to stop filling.
const BETWEEN_LOOKS: u64 = 200_000;
/// While paths are spread, a slot with fewer free fibers than this costs 1 for each that it lacks.
const AMPLE: u16 = 8;
/// Where no link has so many fibers, a walk does no better from a spread start.
const MANY_FIBERS: u16 = 4;

impl Mover<'_> {
    /// Places each path that is left out where it costs least.
    pub fn fill(&mut self, stop: Stop) -> Result<(), Stopped> {
        let mut next_look = self.work() + BETWEEN_LOOKS;
        for path in filling_order(&self.layout) {
            if self.work() > next_look {
                unless(stop)?;
                next_look = self.work() + BETWEEN_LOOKS;
            }
            // It may have come in with its partner.
            if self.layout.paths[path].is_placed {
                continue;
            }
            let mut best = None;
            self.consider(path, Escape::Nothing, &mut best);
            if let Some(best) = best {
                self.make(best, 0);
            }
        }
        Ok(())
    }

    /// The same, but where links have many fibers, paths prefer the emptier slots. That keeps most
    /// wavelengths open to the end, and leaves a twentieth of the conflicts.
    pub fn spread(&mut self, stop: Stop) -> Result<(), Stopped> {
        if self.layout.slots.most_fibers < MANY_FIBERS {
            return self.fill(stop);
        }
        self.layout.slots.set_ample(AMPLE);
        let filled = self.fill(stop);
        self.layout.slots.set_ample(0);
        filled
    }
}

/// A path that is waiting to be placed.
struct Waiting {
    path: u32,
    /// Its hops times its width.
    slots: u32,
    has_route_to_choose: bool,
}

/// The paths that are left out, those with given routes first. Long and wide paths are the hardest
/// to fit, so they go first; unless some demands will be blocked, and then those are best to lose.
fn filling_order(layout: &Layout) -> impl Iterator<Item = usize> + use<> {
    let problem = layout.problem;
    let mut waiting = Vec::with_capacity(layout.left_out.len());
    for path in layout.left_out.iter() {
        let request = layout.request(path);
        let hops = match request {
            Some(request) => problem.requests[request].hops_per_copy(),
            None => layout.paths[path].hops(),
        };
        waiting.push(Waiting {
            path: path as u32,
            slots: hops as u32 * u32::from(layout.paths[path].width),
            has_route_to_choose: request.is_some(),
        });
    }
    if problem.allowed.blocking && problem.has_routes_to_choose() {
        waiting.sort_by_key(|path| (path.has_route_to_choose, path.slots));
    } else {
        waiting.sort_by_key(|path| (path.has_route_to_choose, Reverse(path.slots)));
    }
    waiting.into_iter().map(|waiting| waiting.path as usize)
}
