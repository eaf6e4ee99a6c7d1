//! Finding the best move among some paths, and making it.
//!
//! A move takes one path, or both paths of a protected copy, to the cheapest place that the kernel
//! or the rerouter finds for it, or leaves it out. Its *gain* is what the path pays now less what
//! it would pay there.

use fastrand::Rng;

use super::bars::is_shut_out;
use super::fan::PASSES_PER_SLIDE;
use super::kernel::{FORBIDDEN, Sweep, Ties};
use super::layout::Layout;
use super::reroute::{Offer, Rerouter, Wish};
use super::shortlists::Shortlists;
use super::twins::TwinCosts;
use super::windows::Windows;
use crate::model::{Hop, NodeId, Role};
use crate::problem::{Problem, Profile};

/// What a path pays for not being placed where it must be: more than any place for a pair can cost.
const HOMELESS: u32 = 2 * FORBIDDEN as u32;
/// The partner of a placed path moves with it one time in so many. That is dear, but it is the only
/// way out for two routes that bar each other's better ones.
const ODDS_OF_MOVING_BOTH: u8 = 8;
/// The work of one hop besides its vectors, and the hops that looking at a path counts for besides
/// its own.
const WORK_PER_HOP: u64 = 14;
const HOPS_PER_LOOK: u64 = 2;
const WORK_PER_SLOT: u64 = 5;

/// How a mover chooses.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// Ties go to the lowest wavelength, and nothing is left out by choice.
    FirstFit,
    Random,
    /// The same, but blocks touch a neighbour, which keeps a flexible grid from falling apart.
    Snug,
}

impl Style {
    /// The style of a walk.
    pub fn random_for(problem: &Problem) -> Self {
        if problem.is_flexible {
            Self::Snug
        } else {
            Self::Random
        }
    }

    pub fn ties(self, rng: &mut Rng) -> Ties<'_> {
        match self {
            Self::FirstFit => Ties::Lowest,
            Self::Random => Ties::Random(rng),
            Self::Snug => Ties::Snug(rng),
        }
    }
}

/// What a move must get away from.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Escape {
    Nothing,
    Slot(usize),
    /// Converting at this node.
    Node(NodeId),
}

#[derive(Clone, Copy, PartialEq)]
enum Action {
    /// Other wavelengths on its given route.
    Retune {
        cost: u16,
    },
    /// The wavelengths that it has in service.
    GoHome,
    /// The best offer: a route, which may be its own, and one for its companion if it has one.
    Reroute {
        companion: Option<usize>,
    },
    LeaveOut,
    /// Carrying it again, and with it the path that it is tied to.
    Restore {
        mate: usize,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Move {
    path: usize,
    pub gain: i64,
    action: Action,
}

/// Something that a lifted path could do, and what it would pay then.
struct Choice {
    action: Action,
    cost: u32,
}

pub(super) struct Mover<'a> {
    pub layout: Layout<'a>,
    rerouter: Option<Rerouter<'a>>,
    /// If the walk is guided.
    pub shortlists: Option<Shortlists>,
    pub rng: Rng,
    style: Style,
    /// Where the best move so far leads: its sweep if it retunes, and its offer if it reroutes.
    best_sweep: Sweep,
    best_offer: Offer,
    /// Room to work in.
    sweep: Sweep,
    windows: Windows,
    twin_costs: TwinCosts,
    route: Vec<Hop>,
    wavelengths: Vec<u16>,
    hops_swept: u64,
    work_per_hop: u64,
}

impl<'a> Mover<'a> {
    pub fn first_fit(layout: Layout<'a>) -> Self {
        Self::new(layout, Style::FirstFit, 0, 1)
    }

    /// `fare` is what each hop of a chosen route costs, for each slot of its width.
    pub fn new(layout: Layout<'a>, style: Style, seed: u64, fare: u16) -> Self {
        let row_length = layout.slots.row_length;
        let sweep = Sweep::new(row_length);
        let has_routes_to_choose = layout.problem.has_routes_to_choose();
        Self {
            rerouter: has_routes_to_choose.then(|| Rerouter::new(&layout, style, fare)),
            shortlists: None,
            work_per_hop: work_per_hop(&layout),
            layout,
            rng: Rng::with_seed(seed),
            style,
            best_sweep: sweep.clone(),
            best_offer: Offer::default(),
            sweep,
            windows: Windows::new(row_length),
            twin_costs: TwinCosts::new(row_length),
            route: Vec::new(),
            wavelengths: Vec::new(),
            hops_swept: 0,
        }
    }

    /// Whether leaving a path out is a move.
    pub fn may_block(&self) -> bool {
        self.layout.problem.allowed.blocking && self.style != Style::FirstFit
    }

    /// The work done so far.
    pub fn work(&self) -> u64 {
        self.hops_swept * self.work_per_hop + self.rerouter.as_ref().map_or(0, Rerouter::work)
    }

    /// Replaces `best` with the best move of `path` if that gains more, or as much and has rested
    /// longer. Moves that lose are not looked for.
    #[inline]
    pub fn consider(&mut self, path: usize, escape: Escape, best: &mut Option<Move>) {
        match self.layout.mate(path) {
            Some(mate)
                if !self.layout.paths[path].is_placed && self.layout.twin(path).is_none() =>
            {
                self.consider_restoring(path, mate, best)
            }
            _ => self.consider_alone(path, escape, best),
        }
    }

    #[inline]
    fn consider_alone(&mut self, path: usize, escape: Escape, best: &mut Option<Move>) {
        let (path, companion) = self.with_companion(path);
        if self.layout.problem.has_profiles() && is_shut_out(&self.layout, path) {
            return;
        }
        self.hops_swept += self.layout.paths[path].hops() as u64 + HOPS_PER_LOOK;
        let pays = match (
            self.lift(path),
            companion.map_or(Some(0), |other| self.lift(other)),
        ) {
            (Some(own), Some(other)) => own + other,
            _ => self.price_of_leaving_out(path).unwrap_or(HOMELESS),
        };
        let mut barred_node = None;
        match escape {
            Escape::Nothing => {}
            Escape::Slot(slot) => self.layout.slots.forbid(slot),
            Escape::Node(node) => barred_node = Some(node),
        }
        let most = i64::from(pays) - self.least_gain_to_beat(path, best.as_ref());
        if let Ok(most) = u32::try_from(most)
            && let Some(choice) = self.cheapest_choice(Wish {
                path,
                companion,
                barred_node,
                most,
            })
        {
            *best = Some(Move {
                path,
                gain: i64::from(pays) - i64::from(choice.cost),
                action: choice.action,
            });
        }
        for own in [Some(path), companion].into_iter().flatten() {
            if self.layout.paths[own].is_placed {
                self.layout.settle(own);
            }
        }
    }

    /// A path and the one that moves with it this time, if any. Where it matters which is which, the
    /// working path comes first.
    #[inline]
    fn with_companion(&mut self, path: usize) -> (usize, Option<usize>) {
        if let Some(twin) = self.layout.twin(path) {
            let is_working = self
                .layout
                .profile(path)
                .is_some_and(|own| own.role == Role::Working);
            return if is_working {
                (path, Some(twin))
            } else {
                (twin, Some(path))
            };
        }
        let (Some(partner), Some(request)) = (self.layout.partner(path), self.layout.request(path))
        else {
            return (path, None);
        };
        let may_move_alone = self.layout.paths[path].is_placed && self.shortlists.is_none();
        if may_move_alone && self.rng.u8(..ODDS_OF_MOVING_BOTH) != 0 {
            return (path, None);
        }
        if self.layout.problem.requests[request]
            .demand
            .has_distinct_roles()
        {
            return (path.min(partner), Some(path.max(partner)));
        }
        (path, Some(partner))
    }

    /// Lifts a path and returns all that it pays; `None` if it is not placed.
    #[inline]
    fn lift(&mut self, path: usize) -> Option<u32> {
        let is_placed = self.layout.paths[path].is_placed;
        is_placed.then(|| self.layout.lift(path) + self.fare_of(path))
    }

    fn fare_of(&self, path: usize) -> u32 {
        match (&self.rerouter, self.layout.request(path)) {
            (Some(rerouter), Some(_)) => {
                let own = &self.layout.paths[path];
                rerouter.fare(own.hops(), own.width)
            }
            _ => 0,
        }
    }

    /// What it costs to leave out a path and the one that goes with it; `None` if that is no move.
    fn price_of_leaving_out(&self, path: usize) -> Option<u32> {
        if !self.may_block() {
            return None;
        }
        let paths = if self.goes_with(path).is_some() { 2 } else { 1 };
        let surcharge = match (&self.shortlists, self.layout.request(path)) {
            // A sought backup is left out by its working path's moves too, which know of no surcharge.
            (Some(shortlists), Some(request)) if self.layout.mate(path).is_none() => {
                shortlists.surcharges[request]
            }
            _ => 0,
        };
        Some(paths * u32::from(self.layout.tolls.price) + surcharge)
    }

    /// The path that is carried or blocked together with this one.
    fn goes_with(&self, path: usize) -> Option<usize> {
        self.layout.partner(path).or(self.layout.mate(path))
    }

    fn least_gain_to_beat(&self, path: usize, best: Option<&Move>) -> i64 {
        let Some(best) = best else { return 0 };
        let has_rested_longer = self.layout.paths[path].moved < self.layout.paths[best.path].moved;
        if has_rested_longer {
            best.gain
        } else {
            best.gain + 1
        }
    }

    /// The cheapest choice within the wish. A place wins against being left out at the same cost.
    #[inline]
    fn cheapest_choice(&mut self, mut wish: Wish) -> Option<Choice> {
        let mut leaving_out = None;
        if let Some(cost) = self.price_of_leaving_out(wish.path)
            && cost <= wish.most
            && self.layout.paths[wish.path].is_placed
        {
            leaving_out = Some(Choice {
                action: Action::LeaveOut,
                cost,
            });
            wish.most = cost;
        }
        let is_chosen = |path| self.layout.request(path).is_some();
        let place = if is_chosen(wish.path) || wish.companion.is_some_and(is_chosen) {
            self.cheapest_routes(&wish)
        } else if let Some(twin) = wish.companion {
            self.cheapest_for_twins(&wish, twin)
        } else if self
            .layout
            .profile(wish.path)
            .is_some_and(|own| own.home.is_some())
        {
            self.cheapest_at_home_or_away(wish)
        } else {
            self.cheapest_wavelengths(&wish)
        };
        place.or(leaving_out)
    }

    #[inline]
    fn cheapest_wavelengths(&mut self, wish: &Wish) -> Option<Choice> {
        if self.layout.problem.is_flexible && !self.layout.can_convert(wish.path) {
            return self.cheapest_block(wish);
        }
        self.layout
            .load_path(wish.path, wish.barred_node, &mut self.sweep);
        let cost = (self.windows).sweep(&self.layout, wish.path, &mut self.sweep, wish.most)?;
        std::mem::swap(&mut self.sweep, &mut self.best_sweep);
        Some(Choice {
            action: Action::Retune { cost },
            cost: cost.into(),
        })
    }

    /// For a path that keeps its block from end to end, and so needs only one sliding sum.
    fn cheapest_block(&mut self, wish: &Wish) -> Option<Choice> {
        self.route.clear();
        self.route.extend(self.layout.hops(wish.path));
        let route = &self.route;
        let ties = self.style.ties(&mut self.rng);
        let (wavelength, cost) =
            (self.windows).unconverted(&self.layout, wish.path, route, None, wish.most, ties)?;
        self.best_offer.own.set(route, wavelength);
        Some(Choice {
            action: Action::Reroute { companion: None },
            cost: cost.into(),
        })
    }

    /// For a path in service, which pays the price anywhere but at home.
    fn cheapest_at_home_or_away(&mut self, mut wish: Wish) -> Option<Choice> {
        let mut at_home = None;
        if let Some(cost) = self.layout.cost_at_home(wish.path, wish.most) {
            at_home = Some(Choice {
                action: Action::GoHome,
                cost: cost.into(),
            });
            wish.most = cost.into();
        }
        let price = u32::from(self.layout.tolls.price);
        let away = wish.most.checked_sub(price).and_then(|most| {
            let choice = self.cheapest_wavelengths(&Wish { most, ..wish })?;
            Some(Choice {
                cost: choice.cost + price,
                ..choice
            })
        });
        away.or(at_home)
    }

    /// For twins that both have given routes.
    fn cheapest_for_twins(&mut self, wish: &Wish, twin: usize) -> Option<Choice> {
        let routes = [wish.path, twin].map(|path| self.layout.route(path));
        self.hops_swept += routes[1].len() as u64;
        self.twin_costs
            .start(&self.layout, [wish.path, twin], &routes[0]);
        let ties = self.style.ties(&mut self.rng);
        let (wavelength, cost) =
            self.twin_costs
                .finish(&self.layout, [&routes[0], &routes[1]], wish.most, ties)?;
        self.best_offer.own.set(&routes[0], wavelength);
        self.best_offer.companion.set(&routes[1], wavelength);
        Some(Choice {
            action: Action::Reroute {
                companion: Some(twin),
            },
            cost: cost.into(),
        })
    }

    fn cheapest_routes(&mut self, wish: &Wish) -> Option<Choice> {
        let layout = &self.layout;
        let request = layout
            .request(wish.path)
            .or_else(|| layout.request(wish.companion?))?;
        // What the LP leaves out has to go somewhere, unless it may be blocked.
        let shortlist = (self.shortlists.as_ref())
            .map(|shortlists| &shortlists.ways[request][..])
            .filter(|ways| !ways.is_empty() || layout.problem.allowed.blocking);
        let rerouter = self.rerouter.as_mut()?;
        let offer = rerouter.propose(layout, request, wish, shortlist, &mut self.rng)?;
        std::mem::swap(offer, &mut self.best_offer);
        Some(Choice {
            action: Action::Reroute {
                companion: wish.companion,
            },
            cost: self.best_offer.cost,
        })
    }

    /// Two tied paths that are left out come back together, so they share one gain.
    fn consider_restoring(&mut self, path: usize, mate: usize, best: &mut Option<Move>) {
        // Looking at the two must not lose where `best` leads.
        let best_sweep = self.best_sweep.clone();
        let best_offer = self.best_offer.clone();
        let moves = [self.best_move(path), self.best_move(mate)];
        self.best_sweep = best_sweep;
        self.best_offer = best_offer;
        let [Some(own), Some(other)] = moves else {
            return;
        };
        // Each of the two gains counts all that the pair saves by being carried.
        let saved = self.price_of_leaving_out(path).unwrap_or(HOMELESS);
        let gain = own.gain + other.gain - i64::from(saved);
        if gain >= 0 && best.is_none_or(|best| gain > best.gain) {
            *best = Some(Move {
                path,
                gain,
                action: Action::Restore { mate },
            });
        }
    }

    fn best_move(&mut self, path: usize) -> Option<Move> {
        let mut best = None;
        self.consider_alone(path, Escape::Nothing, &mut best);
        best
    }

    /// Makes the move last chosen by [`Mover::consider`].
    pub fn make(&mut self, chosen: Move, step: u64) {
        let path = chosen.path;
        self.layout.remove(path);
        self.layout.paths[path].moved = step;
        match chosen.action {
            Action::Retune { cost } => self.retune(path, cost),
            Action::GoHome => {
                let home = self
                    .layout
                    .profile(path)
                    .and_then(Profile::home_wavelengths);
                self.layout.place(path, &home.unwrap_or_default());
            }
            Action::Reroute { companion } => {
                // Both leave first, so that each finds the banks that were priced.
                if let Some(companion) = companion
                    && self.layout.problem.banks.are_split()
                {
                    self.layout.remove(companion);
                }
                self.layout.put(path, self.best_offer.own.placement());
                if let Some(companion) = companion {
                    self.layout.remove(companion);
                    self.layout
                        .put(companion, self.best_offer.companion.placement());
                }
            }
            Action::LeaveOut => {
                if let Some(other) = self.goes_with(path) {
                    self.layout.remove(other);
                }
            }
            Action::Restore { mate } => self.restore(path, mate, step),
        }
    }

    fn retune(&mut self, path: usize, cost: u16) {
        self.best_sweep
            .trace(self.style.ties(&mut self.rng), &mut self.wavelengths);
        self.layout.place(path, &self.wavelengths);
        self.hops_swept += 2 * self.wavelengths.len() as u64;
        if cfg!(debug_assertions) {
            let pays = self.layout.lift(path) - self.layout.price_of_absence(path);
            self.layout.settle(path);
            // The slot that it had to escape may have hidden the cheapest bank.
            let cost = u32::from(cost);
            let may_be_cheaper = self.layout.problem.banks.are_split() && pays < cost;
            assert!(
                pays == cost || may_be_cheaper,
                "a move costs what was predicted"
            );
        }
    }

    /// Places two tied paths one after the other, since a given backup may share links with its
    /// working path.
    fn restore(&mut self, path: usize, mate: usize, step: u64) {
        for own in [path, mate] {
            match self.best_move(own) {
                Some(found) => self.make(found, step),
                None => return self.layout.remove(path),
            }
        }
    }
}

/// A wide path has more slots to lift, and a sliding sum to take.
fn work_per_hop(layout: &Layout) -> u64 {
    let vectors = layout.slots.row_length as u64;
    if !layout.problem.is_flexible {
        return WORK_PER_HOP + vectors;
    }
    let slots = u64::from(layout.problem.usual_width());
    WORK_PER_HOP + WORK_PER_SLOT * slots + (1 + PASSES_PER_SLIDE) * vectors
}
