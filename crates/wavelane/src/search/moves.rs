//! Finding the best move among some paths, and making it.

use fastrand::Rng;

use super::kernel::{FORBIDDEN, Processor, Sweep};
use super::layout::Layout;
use super::reroute::{Offer, Rerouter, Wish};
use crate::model::{NodeId, Objective};

/// The work between two looks at whether to stop filling.
const BETWEEN_LOOKS: u64 = 200_000;
/// What a move must get away from.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Escape {
    Nothing,
    Slot(usize),
    Node(NodeId),
}

#[derive(Clone, Copy, PartialEq)]
enum Action {
    /// Other wavelengths on its given route, with what they cost.
    Retune(u16),
    /// Another route, for it alone or for its partner too.
    Reroute {
        both: bool,
    },
    LeaveOut,
    /// Carrying it again, and with it the path that it is tied to.
    Restore {
        mate: usize,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Move {
    pub path: usize,
    pub gain: i64,
    action: Action,
}

/// What a path pays for not being placed where it must be.
const HOMELESS: u32 = 2 * FORBIDDEN as u32;

pub(crate) struct Mover<'a> {
    pub layout: Layout<'a>,
    pub rerouter: Option<Rerouter<'a>>,
    pub rng: Rng,
    /// Whether leaving a path out is a move.
    pub may_block: bool,
    first_fit: bool,
    /// The sweep and the offer of the best move, and the sweep being tried.
    best_sweep: Sweep,
    best_offer: Offer,
    sweep: Sweep,
    wavelengths: Vec<u16>,
    legs_swept: u64,
}

impl<'a> Mover<'a> {
    /// With `first_fit`, ties go to the lowest wavelength and nothing is left out by choice.
    pub fn new(layout: Layout<'a>, seed: u64, first_fit: bool, fare: u16) -> Self {
        let (problem, sweep) = (layout.problem, Sweep::new(layout.slots.width, Processor::detect()));
        let mut rerouter = problem.routing().then(|| Rerouter::new(&layout, fare));
        rerouter.iter_mut().for_each(|rerouter| rerouter.first_fit = first_fit);
        let may_block = problem.objective == Objective::Blocking && !first_fit;
        Self {
            may_block,
            first_fit,
            layout,
            rerouter,
            rng: Rng::with_seed(seed),
            best_sweep: sweep.clone(),
            best_offer: Offer::default(),
            sweep,
            wavelengths: Vec::new(),
            legs_swept: 0,
        }
    }

    /// Work done so far, in about nanoseconds.
    pub fn work(&self) -> u64 {
        self.legs_swept * (14 + self.layout.slots.width as u64)
            + self.rerouter.as_ref().map_or(0, |rerouter| rerouter.work(&self.layout))
    }

    /// Replaces `best` with the best move of `path` if that gains more, or as much and has rested longer.
    /// Moves that lose are not looked for.
    #[inline]
    pub fn consider(&mut self, path: usize, escape: Escape, best: &mut Option<Move>) {
        match self.layout.mate(path) {
            Some(mate) if !self.layout.paths[path].placed => self.consider_restoring(path, mate, best),
            _ => self.consider_alone(path, escape, best),
        }
    }

    /// Two tied paths that are left out come back together, so they share one gain.
    fn consider_restoring(&mut self, path: usize, mate: usize, best: &mut Option<Move>) {
        let (sweep, offer) = (self.best_sweep.clone(), self.best_offer.clone());
        let gains = [path, mate].map(|own| self.best_move(own).map(|found| found.gain));
        (self.best_sweep, self.best_offer) = (sweep, offer);
        let [Some(own), Some(other)] = gains else { return };
        // Each of the two gains counts all that the pair saves by being carried.
        let saved = if self.may_block { 2 * u32::from(self.layout.tolls.price) } else { HOMELESS };
        let gain = own + other - i64::from(saved);
        if gain >= 0 && best.is_none_or(|best| gain > best.gain) {
            *best = Some(Move { path, gain, action: Action::Restore { mate } });
        }
    }

    fn best_move(&mut self, path: usize) -> Option<Move> {
        let mut best = None;
        self.consider_alone(path, Escape::Nothing, &mut best);
        best
    }

    /// Places two tied paths one after the other, since a given backup may share links with its working path.
    fn restore(&mut self, pair: [usize; 2], step: u64) {
        for path in pair {
            match self.best_move(path) {
                Some(found) => self.make(found, step),
                None => return self.layout.remove(pair[0]),
            }
        }
    }

    #[inline]
    fn consider_alone(&mut self, path: usize, escape: Escape, best: &mut Option<Move>) {
        let layout = &mut self.layout;
        let placed = layout.paths[path].placed;
        let partner = layout.partner(path);
        let companion = partner.filter(|_| !placed || self.rng.u8(..8) == 0);
        let barred_node = if let Escape::Node(node) = escape { Some(node) } else { None };
        let mut pays = companion.map_or(0, |other| layout.lift(other, None, &mut self.sweep))
            + layout.lift(path, barred_node, &mut self.sweep);
        self.legs_swept += self.sweep.legs.len() as u64 + 2;
        if let Escape::Slot(slot) = escape {
            layout.slots.set_cost(slot, FORBIDDEN);
        }
        let rerouter = self.rerouter.as_mut().filter(|_| layout.request(path).is_some());
        let is_pair = partner.or(layout.mate(path)).is_some();
        let blocked = self.may_block.then(|| u32::from(layout.tolls.price) << u32::from(is_pair));
        if !placed {
            pays = blocked.unwrap_or(HOMELESS);
        } else if let Some(rerouter) = &rerouter {
            pays += [path].into_iter().chain(companion).map(|own| rerouter.fare(layout.span(own).len())).sum::<u32>();
        }
        let to_beat =
            best.map_or(0, |best| best.gain + i64::from(layout.paths[best.path].moved <= layout.paths[path].moved));
        if let Ok(mut most) = u32::try_from(i64::from(pays) - to_beat) {
            let mut choice = blocked.filter(|&price| placed && price <= most).map(|price| (price, Action::LeaveOut));
            most = choice.map_or(most, |choice| choice.0);
            if let Some(rerouter) = rerouter {
                let both = companion.is_some();
                if rerouter.propose(layout, &Wish { path, both, barred_node, most }, &mut self.rng) {
                    choice = Some((rerouter.offer.cost, Action::Reroute { both }));
                    std::mem::swap(&mut rerouter.offer, &mut self.best_offer);
                }
            } else {
                let cost = self.sweep.run(&layout.slots.costs, most.min(FORBIDDEN.into()) as u16);
                if cost != FORBIDDEN {
                    choice = Some((cost.into(), Action::Retune(cost)));
                    std::mem::swap(&mut self.sweep, &mut self.best_sweep);
                }
            }
            if let Some((cost, action)) = choice {
                *best = Some(Move { path, gain: i64::from(pays) - i64::from(cost), action });
            }
        }
        [path].into_iter().chain(companion).for_each(|own| layout.settle(own));
    }

    /// Makes the move last chosen by [`Mover::consider`].
    pub fn make(&mut self, chosen: Move, step: u64) {
        let (layout, path) = (&mut self.layout, chosen.path);
        layout.remove(path);
        layout.paths[path].moved = step;
        match chosen.action {
            Action::LeaveOut => {
                if let Some(other) = layout.partner(path).or(layout.mate(path)) {
                    layout.remove(other);
                }
            }
            Action::Restore { mate } => self.restore([path, mate], step),
            Action::Retune(cost) => {
                self.best_sweep.trace((!self.first_fit).then_some(&mut self.rng), &mut self.wavelengths);
                layout.place(path, &self.wavelengths);
                self.legs_swept += 2 * self.wavelengths.len() as u64;
                if cfg!(debug_assertions) {
                    let pays = layout.lift(path, None, &mut self.sweep);
                    layout.settle(path);
                    assert_eq!(pays, u32::from(cost), "a move costs what was predicted");
                }
            }
            Action::Reroute { both } => {
                for (own, placed) in
                    [path].into_iter().chain(layout.partner(path).filter(|_| both)).zip(&self.best_offer.paths)
                {
                    layout.remove(own);
                    layout.set_route(own, &placed.route);
                    layout.place(own, &placed.wavelengths);
                }
            }
        }
    }

    /// Places each path that is left out where it costs least. Returns early, with `false`, if `stop` says so.
    pub fn fill(&mut self, stop: &dyn Fn() -> bool) -> bool {
        let layout = &self.layout;
        let length = |path: usize| match layout.request(path) {
            None => layout.span(path).len(),
            Some(request) => layout.problem.requests[request].routes.iter().flatten().map(Vec::len).sum(),
        };
        // Long paths are the hardest to fit, so they go first; unless some will be blocked, and then those are best.
        let mut order: Vec<_> = (0..layout.left_out.len())
            .map(|at| layout.left_out.get(at))
            .map(|path| (length(path) as i32, path as u32))
            .collect();
        let sign = if layout.problem.objective == Objective::Blocking && layout.problem.routing() { 1 } else { -1 };
        order.sort_by_key(|&(length, path)| (layout.request(path as usize).is_some(), sign * length));
        let mut next_look = self.work() + BETWEEN_LOOKS;
        for (_, path) in order {
            if self.work() > next_look {
                if stop() {
                    return false;
                }
                next_look = self.work() + BETWEEN_LOOKS;
            }
            let mut best = None;
            if !self.layout.paths[path as usize].placed {
                self.consider(path as usize, Escape::Nothing, &mut best);
            }
            best.into_iter().for_each(|best| self.make(best, 0));
        }
        true
    }
}
