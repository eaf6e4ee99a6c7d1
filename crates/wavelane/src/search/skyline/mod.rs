//! Lines that are nearly full, filled from the bottom up.
//!
//! With widths a line is strip packing, and a walk does badly where they differ by orders of
//! magnitude. Any plan can be lowered until each block rests on another, so a depth-first search need
//! only stack them. It gives up where a link has less room left than load, and solves the parts of a
//! line apart once no waiting path joins them. All that is from MiniMalloc (Moffitt, ASPLOS 2023).
//!
//! This version does not go up level by level. It branches on what fills the floor of one link: the
//! one that is likeliest to fail, by its slack and by the failures so far (as Boussemart and others
//! weight constraints, 2004). It restarts often, and remembers its dead ends. A node takes time linear
//! in the hops of the waiting paths.

mod line;
mod profile;

use fastrand::Rng;
use rustc_hash::FxHashMap;

use crate::budget::Stop;
use crate::problem::{Assignment, Problem, Supply};
use line::Item;
use profile::{Profile, Valley, WALL};

/// With more paths, or more paths times links, one descent takes seconds.
const MOST_PATHS: usize = 2_000;
const MOST_CELLS: usize = 2_000_000;
/// The deepest that the search goes, which keeps it inside a thread's stack.
const DEEPEST: usize = 2_500;
/// The dead ends are forgotten once there are so many.
const MOST_DEAD_ENDS: usize = 2_000_000;
/// The nodes of the shortest try, for each path.
const NODES_PER_PATH: u64 = 4;
/// How much likelier an item goes first if it ends at a side of its valley, and again if its top is
/// then level with that side.
const FOR_TOUCHING: f32 = 2.0;
const FOR_BEING_LEVEL: f32 = 4.0;
/// The work of a node for each waiting path, and the hops that make one more unit.
const WORK_PER_PATH: u64 = 40;
const HOPS_PER_WORK: u64 = 2;

#[derive(PartialEq)]
enum Outcome {
    Placed,
    Impossible,
    GaveUp,
}

pub(crate) struct Skyline<'a> {
    problem: &'a Problem<'a>,
    /// One for each path, and where it has been put.
    items: Vec<Item>,
    starts: Vec<u32>,
    /// For each item, how much the present try favours it.
    favour: Vec<f32>,
    /// For each section, 1 and the times that it was too full. Each try halves those.
    failures: Vec<f32>,
    /// For the key of a profile, the largest capacity in which it is known to be hopeless.
    dead_ends: FxHashMap<u64, u32>,
    rng: Rng,
    tries: usize,
    pub work: u64,
}

/// What limits one try.
struct Limits<'s> {
    capacity: u32,
    nodes_left: u64,
    depth: usize,
    stop: Stop<'s>,
}

impl<'a> Skyline<'a> {
    /// `None` unless the problem is a line of single fibers that are free throughout `supply`.
    pub fn new(problem: &'a Problem<'a>, supply: &Supply, seed: u64) -> Option<Self> {
        let (paths, sections) = (problem.path_count(), problem.instance.arc_count());
        if paths > MOST_PATHS || paths * sections > MOST_CELLS {
            return None;
        }
        Some(Self {
            problem,
            items: line::items(problem, supply)?,
            starts: vec![0; paths],
            favour: vec![0.0; paths],
            failures: vec![1.0; sections],
            dead_ends: FxHashMap::default(),
            rng: Rng::with_seed(seed),
            tries: 0,
            work: 0,
        })
    }

    /// One try to fit everything into so many `wavelengths`, so many times as long as the shortest.
    pub fn fit(&mut self, wavelengths: u64, length: u64, stop: Stop) -> Option<Assignment> {
        self.restart();
        let mut waiting: Vec<usize> = (0..self.items.len()).collect();
        waiting.sort_by_key(|&own| self.items[own].start);
        let mut limits = Limits {
            capacity: wavelengths as u32,
            nodes_left: length * NODES_PER_PATH * waiting.len() as u64,
            depth: 0,
            stop,
        };
        let floors = vec![0; self.failures.len()];
        (self.place_all(&waiting, &floors, &mut limits) == Outcome::Placed).then(|| self.plan())
    }

    /// Tries favour long, large and wide items in turn, each with some noise.
    fn restart(&mut self) {
        self.tries += 1;
        for (item, favour) in self.items.iter().zip(&mut self.favour) {
            let (length, width) = (item.sections().len() as f32, item.width as f32);
            let sizes = [length, length * width, width];
            *favour = sizes[self.tries % sizes.len()] * (1.0 + self.rng.f32());
        }
        for failures in &mut self.failures {
            *failures = failures.midpoint(1.0);
        }
        if self.dead_ends.len() > MOST_DEAD_ENDS {
            self.dead_ends.clear();
        }
    }

    fn plan(&self) -> Assignment {
        let groups = self.problem.free_groups();
        let routes = groups.flat_map(|own| std::iter::repeat_n(own.route, own.count as usize));
        let mut plan = Assignment::default();
        for (route, &start) in routes.zip(&self.starts) {
            plan.push_unconverted(route, start as u16);
        }
        plan
    }

    /// Places items that are sorted by their first sections: part by part, the smallest first.
    fn place_all(&mut self, waiting: &[usize], floors: &[u32], limits: &mut Limits) -> Outcome {
        let mut reach = 0;
        let are_joined = |&before: &usize, &next: &usize| {
            reach = self.items[before].end.max(reach);
            self.items[next].start < reach
        };
        let mut parts: Vec<&[usize]> = waiting.chunk_by(are_joined).collect();
        parts.sort_by_key(|part| part.len());
        for part in parts {
            limits.depth += 1;
            let outcome = self.place_part(part, floors, limits);
            limits.depth -= 1;
            if outcome != Outcome::Placed {
                return outcome;
            }
        }
        Outcome::Placed
    }

    fn place_part(&mut self, waiting: &[usize], floors: &[u32], limits: &mut Limits) -> Outcome {
        if limits.nodes_left == 0 || limits.depth > DEEPEST || (limits.stop)() {
            return Outcome::GaveUp;
        }
        limits.nodes_left -= 1;
        let Some(mut profile) = self.hopeful_profile(waiting, floors, limits.capacity) else {
            return Outcome::Impossible;
        };
        let valley = profile.tightest_valley(limits.capacity, &self.failures);
        for own in self.takers(waiting, &valley) {
            let item = self.items[own];
            let rest: Vec<usize> = waiting
                .iter()
                .copied()
                .filter(|&other| other != own)
                .collect();
            self.starts[own] = valley.floor;
            profile.floors[item.sections()].fill(valley.floor + item.width);
            match self.place_all(&rest, &profile.floors, limits) {
                Outcome::Impossible => profile.floors[item.sections()].fill(valley.floor),
                other => return other,
            }
        }
        // Or the chosen floor stays empty, up to the lowest place that something could rest on.
        let beside = waiting.iter().map(|&own| self.items[own]);
        let supports =
            beside.filter(|&own| valley.holds(own) && !own.sections().contains(&valley.chosen));
        let raised = supports
            .map(|own| valley.floor + own.width)
            .fold(valley.rim(), u32::min);
        if raised != WALL && raised + profile.loads[valley.chosen] <= limits.capacity {
            profile.floors[valley.chosen] = raised;
            match self.place_all(waiting, &profile.floors, limits) {
                Outcome::Impossible => {}
                other => return other,
            }
        }
        self.dead_ends.insert(profile.key, limits.capacity);
        Outcome::Impossible
    }

    /// `None` if a section is too full, or this is a known dead end.
    fn hopeful_profile(
        &mut self,
        waiting: &[usize],
        floors: &[u32],
        capacity: u32,
    ) -> Option<Profile> {
        let hops: usize = waiting
            .iter()
            .map(|&own| self.items[own].sections().len())
            .sum();
        self.work += WORK_PER_PATH * waiting.len() as u64 + hops as u64 / HOPS_PER_WORK;
        let profile = Profile::new(&self.items, waiting, floors);
        let mut is_hopeless = self.dead_ends.get(&profile.key) >= Some(&capacity);
        for section in profile.sections.clone() {
            if profile.slack(section, capacity).is_none() {
                self.failures[section] += 1.0;
                is_hopeless = true;
            }
        }
        (!is_hopeless).then_some(profile)
    }

    /// The items that can fill the chosen floor, the likeliest first, and one of each that are alike.
    fn takers(&self, waiting: &[usize], valley: &Valley) -> Vec<usize> {
        let mut takers: Vec<usize> = Vec::new();
        for &own in waiting {
            let item = self.items[own];
            if valley.holds(item)
                && item.sections().contains(&valley.chosen)
                && takers.iter().all(|&other| self.items[other] != item)
            {
                takers.push(own);
            }
        }
        let merit = |own: usize| {
            let item = self.items[own];
            let touches = [
                item.start == valley.sections.start,
                item.end == valley.sections.end,
            ];
            let mut merit = self.favour[own];
            for (_, side) in touches
                .into_iter()
                .zip(valley.sides)
                .filter(|&(does, _)| does)
            {
                merit *= FOR_TOUCHING;
                if side == valley.floor + item.width {
                    merit *= FOR_BEING_LEVEL;
                }
            }
            merit
        };
        takers.sort_by(|&a, &b| merit(b).total_cmp(&merit(a)));
        takers
    }
}
