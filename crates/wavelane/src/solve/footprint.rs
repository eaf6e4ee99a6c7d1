//! The memory that a run takes, estimated from the sizes of its tables before any of them is made.

use crate::problem::Problem;
use crate::search::MOST_DISTANCES;
use crate::search::kernel::LANES;

/// What the state of one search takes for each slot, each hop of a path, and each path.
const STATE_PER_SLOT: u64 = 22;
const STATE_PER_HOP: u64 = 20;
const STATE_PER_PATH: u64 = 48;
/// What it takes for each further slot of a wide hop.
const STATE_PER_USER: u64 = 8;
/// A cost or a distance in the tables for choosing routes.
const TABLE_ENTRY: u64 = 2;
/// What a run takes once: supplies, the best plans, the plan's entries and their check.
const SHARED_PER_SLOT: u64 = 6;
const SHARED_PER_HOP: u64 = 24;
const SHARED_PER_PATH: u64 = 220;
/// A chosen route has the names of its nodes in each entry.
const NAMES_PER_HOP: u64 = 16;
/// The rules and the home of a path, where some path has any.
const PROFILE: u64 = 100;
/// A thread holds two searches, and a third state while it completes a plan.
const STATES_PER_THREAD: u64 = 3;

pub(crate) struct Footprint {
    arcs: u64,
    /// The nodes, if routes are searched: each then has a cost for every wavelength.
    routed_nodes: u64,
    /// What does not depend on the spectrum.
    state: u64,
    shared: u64,
}

impl Footprint {
    pub fn new(problem: &Problem) -> Self {
        let instance = problem.instance;
        let mut chosen_hops = 0;
        for request in &problem.requests {
            chosen_hops += u64::from(request.count) * request.hops_per_copy() as u64;
        }
        let pinned_hops: usize = instance.pins().map(|pin| pin.route.len()).sum();
        let hops = problem.hop_count() + chosen_hops;
        let further_users = hops * u64::from(problem.usual_width() - 1);
        let routed_nodes = if problem.has_routes_to_choose() {
            instance.nodes.len() as u64
        } else {
            0
        };
        let ends = 2 * problem.requests.len() as u64;
        let distances = TABLE_ENTRY * (ends * routed_nodes).min(MOST_DISTANCES as u64);
        Self {
            arcs: problem.banks.rows(instance) as u64,
            routed_nodes,
            state: STATE_PER_HOP * hops
                + STATE_PER_USER * further_users
                + STATE_PER_PATH * problem.path_count() as u64
                + distances,
            shared: SHARED_PER_HOP * (hops + pinned_hops as u64)
                + NAMES_PER_HOP * chosen_hops
                + PROFILE * problem.profiles.of_paths.len() as u64
                + SHARED_PER_PATH * instance.lightpath_count() as u64,
        }
    }

    /// The least that a run takes for routes of so many hops in all.
    pub fn of_routes(hops: usize) -> u64 {
        (STATES_PER_THREAD * STATE_PER_HOP + SHARED_PER_HOP + NAMES_PER_HOP) * hops as u64
    }

    /// The bytes that a run on so many threads takes.
    pub fn bytes(&self, wavelengths: usize, threads: usize) -> u64 {
        let lanes = wavelengths.next_multiple_of(LANES) as u64;
        let state =
            self.state + lanes * (STATE_PER_SLOT * self.arcs + TABLE_ENTRY * self.routed_nodes);
        self.shared
            + SHARED_PER_SLOT * lanes * self.arcs
            + STATES_PER_THREAD * threads as u64 * state
    }

    /// The most threads, up to `wanted`, that leave half of `memory` for the LPs and SAT. There
    /// always is one.
    pub fn threads_within(&self, memory: u64, wavelengths: usize, wanted: usize) -> usize {
        // The second thread is the one that proves, so it is worth all the memory that there is.
        let room = |threads: usize| if threads == 2 { memory } else { memory / 2 };
        (2..=wanted)
            .take_while(|&threads| self.bytes(wavelengths, threads) <= room(threads))
            .last()
            .unwrap_or(1)
    }

    /// The widest spectrum, up to `wanted`, that one thread can search within `memory`.
    pub fn spectrum_within(&self, memory: u64, wanted: usize) -> usize {
        let without_spectrum = self.bytes(0, 1);
        let per_vector = self.bytes(LANES, 1) - without_spectrum;
        let vectors = memory.saturating_sub(without_spectrum) / per_vector;
        (vectors as usize).saturating_mul(LANES).min(wanted)
    }
}
