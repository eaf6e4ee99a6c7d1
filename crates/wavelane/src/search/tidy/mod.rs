//! The last pass over the spectrum: low channels first, and the copies of one demand side by side.
//!
//! It changes no route, and adds no converter and no move. First it tries first fit from nothing,
//! which succeeds where there is room to spare. Failing that it lowers one bundle of copies after
//! the other within the plan. A pass takes a few words for each hop.

mod bundles;
mod room;

use rustc_hash::FxHashMap;

use crate::budget::{Stop, Stopped, unless};
use crate::model::ArcId;
use crate::problem::{Assignment, Block, Problem, Supply};
use bundles::{Bundles, arcs_of};
use room::Room;

/// Lowering ends after so many passes, or once its passes together have seen so many paths. Later
/// passes move little.
const MOST_PASSES: usize = 8;
const MOST_PATHS_SEEN: usize = 50_000;
/// First fit jumps about in memory, so on more paths than this it would take a good part of an easy
/// run.
const MOST_PATHS_AFRESH: usize = 20_000;
/// The bundles between two looks at whether to stop.
const BETWEEN_LOOKS: usize = 4_096;

/// A plan with the same value that leaves the free spectrum in larger pieces.
pub(crate) fn tidy(
    problem: &Problem,
    supply: &Supply,
    plan: &Assignment,
    stop: Stop,
) -> Result<Assignment, Stopped> {
    unless(stop)?;
    let plan = if problem.has_alike_wavelengths(supply) {
        plan.fullest_first(supply.wavelengths())
    } else {
        plan.clone()
    };
    let mut tidier = Tidier::new(problem, supply, plan);
    if problem.allowed.moving {
        tidier.retarget_moves();
    }
    tidier.place_single_hops();
    let bundles = Bundles::new(problem, &tidier.plan);
    if problem.path_count() <= MOST_PATHS_AFRESH {
        let mut afresh = tidier.clone();
        if afresh.fits_from_nothing(&bundles, stop)? {
            return Ok(afresh.plan);
        }
    }
    let passes = (MOST_PATHS_SEEN / problem.path_count().max(1)).clamp(1, MOST_PASSES);
    for _ in 0..passes {
        if !tidier.lowers_any(&bundles, stop)? {
            break;
        }
    }
    Ok(tidier.plan)
}

#[derive(Clone)]
struct Tidier<'a> {
    problem: &'a Problem<'a>,
    plan: Assignment,
    room: Room<'a>,
    /// Room to work in: the arcs of the present bundle, and a wavelength for each of its paths.
    arcs: Vec<ArcId>,
    chosen: Vec<u16>,
}

impl<'a> Tidier<'a> {
    fn new(problem: &'a Problem<'a>, supply: &Supply, plan: Assignment) -> Self {
        Self {
            problem,
            room: Room::new(problem, supply, &plan),
            plan,
            arcs: Vec::new(),
            chosen: Vec::new(),
        }
    }

    /// Gives the single hops that were set aside the lowest wavelengths that are left.
    fn place_single_hops(&mut self) {
        if !self.problem.sets_aside_single_hops() {
            return;
        }
        let routes = self
            .problem
            .groups
            .iter()
            .flat_map(|group| std::iter::repeat_n(group.route, group.count as usize));
        let mut whole = Assignment::default();
        for (route, placement) in routes.zip(self.plan.paths()) {
            if !placement.is_left_out() {
                whole.push(placement);
                continue;
            }
            let arc = self.problem.instance.arc(route[0]);
            self.room.look_along(&[arc], 1);
            let lowest = self.room.found().next();
            match lowest {
                Some(wavelength) => {
                    self.room.take(Block::slot(arc, wavelength));
                    whole.push_unconverted(route, wavelength);
                }
                None => whole.push_left_out(),
            }
        }
        self.plan = whole;
    }

    /// Gives each moved path the lowest wavelength that no other path has to leave first, if there
    /// is one. Its step is then hitless.
    fn retarget_moves(&mut self) {
        let instance = self.problem.instance;
        let banks = &self.problem.banks;
        let mut vacated: FxHashMap<Block, u16> = FxHashMap::default();
        let mut moved = Vec::new();
        for (path, profile) in self.problem.profiles.of_paths.iter().enumerate() {
            if let Some(home) = profile.home
                && profile.is_moved_by(self.plan.path(path).wavelengths.iter().copied())
            {
                let old_banks = banks.of_pin(profile.entry as usize);
                for (at, block) in Block::of_pin(instance, home).enumerate() {
                    let bank = old_banks.get(at).copied().unwrap_or(0);
                    for slot in block.in_bank(bank).each_slot() {
                        *vacated.entry(slot).or_default() += 1;
                    }
                }
                moved.extend(profile.twin().is_none().then_some((path, profile)));
            }
        }
        let is_free_now = |room: &Room, block: Block| {
            let mut slots = block.each_slot();
            slots.all(|slot| room.at(slot) > vacated.get(&slot).copied().unwrap_or(0))
        };
        for (path, profile) in moved {
            self.lift(&[path as u32]);
            self.room.look_along(&self.arcs, profile.width);
            let is_hitless = |&wavelength: &u16| {
                let has_a_bank = |&arc: &ArcId| {
                    let block = Block::new(arc, wavelength, profile.width);
                    (banks.of(arc)).any(|bank| is_free_now(&self.room, block.in_bank(bank)))
                };
                profile.tunes_to(wavelength)
                    && profile.is_moved_by(std::iter::repeat(wavelength))
                    && self.arcs.iter().all(has_a_bank)
            };
            let target = self.room.found().find(is_hitless);
            let wavelength = target.unwrap_or(self.plan.path(path).wavelengths[0]);
            self.put_path(path, wavelength, is_free_now);
        }
    }

    fn fits_from_nothing(&mut self, bundles: &Bundles, stop: Stop) -> Result<bool, Stopped> {
        for bundle in bundles.iter() {
            self.lift(bundle);
        }
        for (at, bundle) in bundles
            .largest_first(self.problem, &self.plan)
            .into_iter()
            .enumerate()
        {
            if at % BETWEEN_LOOKS == 0 {
                unless(stop)?;
            }
            arcs_of(self.problem, &self.plan, bundle[0] as usize, &mut self.arcs);
            if !self.choose(bundle) {
                return Ok(false);
            }
            self.put(bundle);
        }
        Ok(true)
    }

    /// One pass. Says whether any path has another wavelength after it.
    fn lowers_any(&mut self, bundles: &Bundles, stop: Stop) -> Result<bool, Stopped> {
        let mut has_changed = false;
        for (at, bundle) in bundles.iter().enumerate() {
            if at % BETWEEN_LOOKS == 0 {
                unless(stop)?;
            }
            self.lift(bundle);
            let fits = self.choose(bundle);
            debug_assert!(fits, "a bundle fits where it was");
            let old = bundle
                .iter()
                .map(|&path| self.plan.path(path as usize).wavelengths[0]);
            has_changed |= old.ne(self.chosen.iter().copied());
            self.put(bundle);
        }
        Ok(has_changed)
    }

    /// Frees the slots of a bundle, and makes it the present one.
    fn lift(&mut self, bundle: &[u32]) {
        arcs_of(self.problem, &self.plan, bundle[0] as usize, &mut self.arcs);
        for &path in bundle {
            let width = self.problem.width(path as usize);
            for own in with_twin(self.problem, path as usize) {
                for block in self.plan.path(own).blocks(self.problem.instance, width) {
                    self.room.give_back(block);
                }
            }
        }
    }

    /// Chooses the lowest wavelengths side by side that hold the present bundle, or else the lowest
    /// of all. Says whether there are enough.
    fn choose(&mut self, bundle: &[u32]) -> bool {
        let profile = self.problem.profile(bundle[0] as usize);
        let width = self.problem.width(bundle[0] as usize);
        self.room.look_along(&self.arcs, width);
        for must_adjoin in [true, false] {
            self.chosen.clear();
            for wavelength in self
                .room
                .found()
                .filter(|&at| profile.is_none_or(|own| own.tunes_to(at)))
            {
                if must_adjoin
                    && self
                        .chosen
                        .last()
                        .is_some_and(|&last| last + 1 != wavelength)
                {
                    self.chosen.clear();
                }
                let mut copies = bundle.len() - self.chosen.len();
                if copies > 1 {
                    let fibers = self
                        .arcs
                        .iter()
                        .map(|&arc| self.room.at(Block::slot(arc, wavelength)));
                    copies = fibers.map(usize::from).fold(copies, usize::min);
                }
                self.chosen.extend(std::iter::repeat_n(wavelength, copies));
                if self.chosen.len() == bundle.len() {
                    return true;
                }
            }
        }
        false
    }

    /// Puts the present bundle on the chosen wavelengths.
    fn put(&mut self, bundle: &[u32]) {
        for (at, &path) in bundle.iter().enumerate() {
            self.put_path(path as usize, self.chosen[at], |_, _| true);
        }
    }

    /// Puts a path and its twin on a wavelength. Each hop takes the first bank that has room, if
    /// possible one that `is_preferred`.
    fn put_path(
        &mut self,
        path: usize,
        wavelength: u16,
        is_preferred: impl Fn(&Room, Block) -> bool,
    ) {
        let problem = self.problem;
        for own in with_twin(problem, path) {
            self.plan.retune(own, wavelength);
            let route = self.plan.path(own).route;
            let mut banks = Vec::new();
            for arc in problem.instance.route_arcs(route) {
                let mut block = Block::new(arc, wavelength, problem.width(path));
                if problem.banks.are_split() {
                    let choices = problem.banks.of(arc).map(|bank| block.in_bank(bank));
                    let free = choices.filter(|&own| self.room.at(own) > 0);
                    let best = free.min_by_key(|&own| !is_preferred(&self.room, own));
                    block = best.unwrap_or(block);
                    banks.push(block.bank);
                }
                self.room.take(block);
            }
            if problem.banks.are_split() {
                self.plan.banks_mut(own).copy_from_slice(&banks);
            }
        }
    }
}

fn with_twin(problem: &Problem, path: usize) -> impl Iterator<Item = usize> + use<> {
    let twin = problem.profile(path).and_then(|profile| profile.twin());
    std::iter::once(path).chain(twin)
}
