//! The search over added fibers.

use rustc_hash::FxHashSet;
use std::cmp::Reverse;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use super::Candidate;
use super::suspects::{overfull_sets, suspects};
use crate::budget::{Budget, Monitor, Options, Progress};
use crate::error::SolveError;
use crate::model::{Addition, Instance, LinkId, Objective, Plan, limits};
use crate::objective::definition;
use crate::solve::solve_with;

/// The most links whose single fiber is tried out.
const MOST_CANDIDATES: usize = 40;

/// Each run of the solver gets one part in so many of the time limit: the more runs of a kind, the
/// less.
const PARTS_FOR_THE_FIRST_PLAN: u32 = 6;
const PARTS_FOR_A_BRANCH: u32 = 30;
const PARTS_FOR_A_GREEDY_STEP: u32 = 100;
const PARTS_FOR_A_CANDIDATE: u32 = 5 * MOST_CANDIDATES as u32;
/// No run gets more, so that advice without a time limit still ends.
const LONGEST_RUN: Duration = Duration::from_secs(3_600);

/// Links that get a fiber, sorted, each as often as it gets one.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Added(Vec<LinkId>);

impl Added {
    fn len(&self) -> usize {
        self.0.len()
    }

    fn with(&self, link: LinkId) -> Self {
        let mut links = self.0.clone();
        links.push(link);
        links.sort_unstable();
        Self(links)
    }

    fn without(&self, link: LinkId) -> Self {
        let mut links = self.0.clone();
        if let Some(at) = links.iter().position(|&own| own == link) {
            links.remove(at);
        }
        Self(links)
    }

    /// Whether `link` can take one more.
    fn leaves_room_on(&self, link: LinkId, instance: &Instance) -> bool {
        let added = self.0.iter().filter(|&&own| own == link).count() as u32;
        instance.link(link).fibers.count() + added < limits::FIBERS
    }

    pub fn apply_to(&self, instance: &Instance) -> Instance {
        let mut grown = instance.clone();
        for link in &self.0 {
            grown.links[link.index()]
                .fibers
                .add(1, instance.wavelengths);
        }
        grown
    }

    pub fn additions(&self, instance: &Instance) -> Vec<Addition> {
        let addition = |same: &[LinkId]| Addition {
            link: instance.link_ref(same[0]),
            fibers: same.len() as u32,
        };
        self.0.chunk_by(|a, b| a == b).map(addition).collect()
    }
}

/// Added fibers, and a plan for the network that has them.
pub(super) struct Solution {
    pub added: Added,
    pub plan: Plan,
}

/// Ends a run of the solver when the advice's time is up, or as soon as its bound passes `goal`, if
/// that is set.
struct Watch<'a> {
    budget: &'a Budget<'a>,
    goal: Option<u64>,
    misses_goal: AtomicBool,
}

impl<'a> Watch<'a> {
    fn new(budget: &'a Budget<'a>, goal: Option<u64>) -> Self {
        Self {
            budget,
            goal,
            misses_goal: AtomicBool::new(false),
        }
    }
}

impl Monitor for Watch<'_> {
    fn progress(&self, progress: &Progress) {
        if self.goal.is_some_and(|goal| progress.bound > goal) {
            self.misses_goal.store(true, Relaxed);
        }
    }

    fn cancelled(&self) -> bool {
        self.misses_goal.load(Relaxed) || self.budget.is_up()
    }
}

pub(super) struct Adviser<'a> {
    instance: &'a Instance,
    options: &'a Options,
    budget: &'a Budget<'a>,
    /// The value that no fiber can lower.
    goal: u64,
    /// The choices that the present round of branching has seen.
    visited: FxHashSet<Added>,
    /// Whether it has passed over one without a proof that it fails.
    has_doubt: bool,
}

impl<'a> Adviser<'a> {
    pub fn new(
        instance: &'a Instance,
        options: &'a Options,
        budget: &'a Budget<'a>,
        goal: u64,
    ) -> Self {
        Self {
            instance,
            options,
            budget,
            goal,
            visited: FxHashSet::default(),
            has_doubt: false,
        }
    }

    fn options_for(&self, objective: Objective, parts: u32) -> Options {
        Options {
            objective,
            time_limit: (self.options.time_limit / parts).min(LONGEST_RUN),
            ..self.options.clone()
        }
    }

    /// The best plan that is found in one part in `parts` of the whole time.
    fn plan(&self, instance: &Instance, objective: Objective, parts: u32) -> Option<Plan> {
        let options = self.options_for(objective, parts);
        solve_with(instance, &options, &Watch::new(self.budget, None)).ok()
    }

    pub fn plan_as_it_is(&self) -> Option<Plan> {
        self.plan(
            self.instance,
            self.options.objective,
            PARTS_FOR_THE_FIRST_PLAN,
        )
    }

    fn overfull_sets(&self, instance: &Instance) -> Vec<Vec<LinkId>> {
        let allowed = definition(self.options.objective).allowed();
        overfull_sets(instance, allowed, &|| self.budget.is_up())
    }

    /// Adds fibers where the blame is greatest until the goal is met. Returns the best that it
    /// reached.
    pub fn greedily(&self, before: Option<Plan>) -> Option<Solution> {
        let mut best = before.map(|plan| Solution {
            added: Added::default(),
            plan,
        });
        let mut added = Added::default();
        while best.as_ref().is_none_or(|best| best.plan.value > self.goal) && !self.budget.is_up() {
            let grown = added.apply_to(self.instance);
            let overfull = self.overfull_sets(&grown);
            let mut plan = None;
            if overfull.is_empty() {
                plan = self.plan(&grown, self.options.objective, PARTS_FOR_A_GREEDY_STEP);
                if let Some(plan) = &plan
                    && best
                        .as_ref()
                        .is_none_or(|best| plan.value < best.plan.value)
                {
                    best = Some(Solution {
                        added: added.clone(),
                        plan: plan.clone(),
                    });
                }
                // With no plan to learn from, one that blocks shows where the network is tight.
                plan = plan
                    .or_else(|| self.plan(&grown, Objective::Blocking, PARTS_FOR_A_GREEDY_STEP));
            }
            let mut links = suspects(&grown, &overfull, plan.as_ref()).links.into_iter();
            match links.find(|&link| added.leaves_room_on(link, self.instance)) {
                Some(link) => added = added.with(link),
                None => break,
            }
        }
        best
    }

    /// Drops each fiber that later ones have made needless.
    pub fn without_needless_fibers(&mut self, mut best: Solution) -> Solution {
        let Added(links) = best.added.clone();
        for link in links {
            if let Some(fewer) = self.branch(&best.added.without(link), 0) {
                best = fewer;
            }
        }
        best
    }

    /// Tries each smaller number of fibers in full, until one is not enough.
    pub fn with_fewest_fibers(&mut self, mut best: Solution) -> Solution {
        while best.added.len() > 0 {
            self.visited.clear();
            self.has_doubt = false;
            match self.branch(&Added::default(), best.added.len() - 1) {
                Some(fewer) => best = fewer,
                None => break,
            }
        }
        best
    }

    /// For the result of [`Adviser::with_fewest_fibers`].
    pub fn is_proved_fewest(&self, best: &Solution) -> bool {
        best.plan.value == self.goal && (best.added.len() == 0 || !self.has_doubt)
    }

    /// Looks for at most `more` further fibers that meet the goal.
    fn branch(&mut self, added: &Added, more: usize) -> Option<Solution> {
        if self.budget.is_up() {
            self.has_doubt = true;
            return None;
        }
        if !self.visited.insert(added.clone()) {
            return None;
        }
        let grown = added.apply_to(self.instance);
        let overfull = self.overfull_sets(&grown);
        if count_disjoint(&overfull) > more {
            return None;
        }
        let links = match overfull.into_iter().next() {
            Some(smallest) => smallest,
            None => match self.try_for_goal(&grown) {
                Some(plan) if plan.value <= self.goal => {
                    return Some(Solution {
                        added: added.clone(),
                        plan,
                    });
                }
                _ if more == 0 => return None,
                plan => suspects(&grown, &[], plan.as_ref()).links,
            },
        };
        for link in links {
            if added.leaves_room_on(link, self.instance)
                && let Some(found) = self.branch(&added.with(link), more - 1)
            {
                return Some(found);
            }
        }
        None
    }

    /// Plans until the goal is met or proved out of reach. If neither happens, that leaves a doubt.
    fn try_for_goal(&mut self, grown: &Instance) -> Option<Plan> {
        let watch = Watch::new(self.budget, Some(self.goal));
        let options = self.options_for(self.options.objective, PARTS_FOR_A_BRANCH);
        let result = solve_with(grown, &options, &watch);
        let is_decided = match &result {
            Ok(plan) if plan.value <= self.goal => true,
            Err(SolveError::Infeasible(_)) => true,
            _ => watch.misses_goal.into_inner(),
        };
        self.has_doubt |= !is_decided;
        result.ok()
    }

    /// What one fiber saves on each of the most suspect links, the most first.
    pub fn candidates(&self, before: &Plan) -> Vec<Candidate> {
        let instance = self.instance;
        let suspects = suspects(instance, &self.overfull_sets(instance), Some(before));
        let nothing = Added::default();
        let mut candidates = Vec::new();
        for &link in &suspects.links[..suspects.blamed.min(MOST_CANDIDATES)] {
            if self.budget.is_up() {
                break;
            }
            if !nothing.leaves_room_on(link, instance) {
                continue;
            }
            let grown = nothing.with(link).apply_to(instance);
            if let Some(after) = self.plan(&grown, self.options.objective, PARTS_FOR_A_CANDIDATE) {
                candidates.push(Candidate {
                    link: instance.link_ref(link),
                    saves: before.value.saturating_sub(after.value),
                    proved: before.value == before.bound && after.value == after.bound,
                });
            }
        }
        candidates.sort_by_key(|candidate| Reverse(candidate.saves));
        candidates
    }
}

/// The sets that share no link with an earlier one that was counted. Each needs a fiber of its own.
fn count_disjoint(sets: &[Vec<LinkId>]) -> usize {
    let mut claimed = FxHashSet::default();
    let mut count = 0;
    for set in sets {
        if set.iter().all(|link| !claimed.contains(link)) {
            claimed.extend(set.iter().copied());
            count += 1;
        }
    }
    count
}
