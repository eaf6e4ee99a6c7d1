//! The overfull sets of a small link graph, by trying all 2^n subsets.
//!
//! In Gray code order each subset differs from the last in one vertex, so its excess takes one look
//! at that vertex's edges. The best disjoint family is then a search with memory over the few sets
//! that beat all their subsets.

use rustc_hash::FxHashMap;
use std::cmp::Reverse;

use super::{Findings, LinkGraph, OddWavelengths};

/// The most steps spent on the exact family of one component.
const FAMILY_STEPS: u64 = 20_000_000;

/// A set of vertices, with a bit for each.
type Subset = usize;

fn contains(set: Subset, vertex: usize) -> bool {
    (set >> vertex) & 1 == 1
}

#[derive(Clone, Copy)]
struct Candidate {
    set: Subset,
    excess: i32,
}

#[derive(Clone, Default)]
struct Family {
    sets: Vec<Subset>,
    excess: i32,
}

impl LinkGraph {
    pub(super) fn enumerate(&self) -> Findings {
        let mut useful = self.useful_sets(self.all_excesses());
        useful.sort_by_key(|candidate| Reverse(candidate.excess));
        let mut search = FamilySearch::default();
        let everything = (1 << self.len()) - 1;
        let best = search.best_within(everything, &useful);
        let mut family = Vec::new();
        for set in best.sets {
            let members: Vec<usize> = self.members(set).collect();
            family.extend(self.overfull(&members));
        }
        Findings {
            single: useful.first().map_or(0, |best| best.excess as u64),
            family,
            single_unsure: false,
            family_unsure: search.steps > FAMILY_STEPS,
        }
    }

    fn members(&self, set: Subset) -> impl Iterator<Item = usize> + use<> {
        (0..self.len()).filter(move |&vertex| contains(set, vertex))
    }

    /// The excess of each subset; 0 if it is not overfull.
    fn all_excesses(&self) -> Vec<i32> {
        let mut excesses = vec![0; 1 << self.len()];
        let mut set: Subset = 0;
        let mut slack_and_cut = 0;
        let mut odd = OddWavelengths::none(self.wavelengths);
        for step in 1..excesses.len() {
            let flipped = step.trailing_zeros() as usize;
            let vertex = &self.vertices[flipped];
            // What the vertex adds by joining the others of the set.
            let mut added = vertex.slack;
            for edge in &vertex.edges {
                added += if contains(set, edge.to) {
                    -edge.lightpaths
                } else {
                    edge.lightpaths
                };
            }
            slack_and_cut += if contains(set, flipped) {
                -added
            } else {
                added
            };
            set ^= 1 << flipped;
            odd.toggle(&vertex.odd);
            excesses[set] = ((odd.count() - slack_and_cut) / 2).max(0) as i32;
        }
        excesses
    }

    /// The sets that beat all of their subsets. No others can be needed in a family.
    fn useful_sets(&self, mut excesses: Vec<i32>) -> Vec<Candidate> {
        let mut useful = Vec::new();
        if excesses.iter().all(|&excess| excess == 0) {
            return useful;
        }
        // Each entry in turn becomes the largest excess within its set.
        for set in 1..excesses.len() {
            let subsets = self.members(set).map(|vertex| set ^ (1 << vertex));
            let best_below = subsets.map(|subset| excesses[subset]).max().unwrap_or(0);
            if excesses[set] > best_below {
                useful.push(Candidate {
                    set,
                    excess: excesses[set],
                });
            } else {
                excesses[set] = best_below;
            }
        }
        useful
    }
}

#[derive(Default)]
struct FamilySearch {
    known: FxHashMap<Subset, Family>,
    steps: u64,
}

impl FamilySearch {
    /// The disjoint candidates within `open` that have the largest total; past the step limit, a
    /// greedy choice.
    fn best_within(&mut self, open: Subset, candidates: &[Candidate]) -> Family {
        if let Some(best) = self.known.get(&open) {
            return best.clone();
        }
        self.steps += candidates.len() as u64;
        let fitting: Vec<Candidate> = candidates
            .iter()
            .copied()
            .filter(|candidate| candidate.set & !open == 0)
            .collect();
        let Some(first) = fitting.first() else {
            return Family::default();
        };

        // One vertex of the best candidate is either in one of the sets that hold it, or in none.
        let pivot = first.set.trailing_zeros() as usize;
        let in_none = Candidate {
            set: 1 << pivot,
            excess: 0,
        };
        let holders = fitting
            .iter()
            .copied()
            .filter(|candidate| contains(candidate.set, pivot));
        let mut best = Family::default();
        for choice in holders.chain([in_none]) {
            let mut family = self.best_within(open & !choice.set, &fitting);
            if choice.excess > 0 {
                family.sets.push(choice.set);
                family.excess += choice.excess;
            }
            if family.excess > best.excess {
                best = family;
            }
            if self.steps > FAMILY_STEPS {
                break;
            }
        }
        self.known.insert(open, best.clone());
        best
    }
}
