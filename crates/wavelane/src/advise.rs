//! The fewest added fibers that remove all converters, or all blocking.
//!
//! An overfull set stays overfull until one of its links gets a fiber, so the search branches on those links only,
//! with one more fiber allowed in each round. A greedy pass first secures some answer.

use rustc_hash::FxHashSet;
use serde::Serialize;
use std::time::Duration;

use crate::bound::{Turns, blocking::overfull_sites};
use crate::budget::Budget;
use crate::model::{Addition, ArcId, Certificate, Instance, LinkId, LinkRef, Objective, Plan, limits};
use crate::problem::Problem;
use crate::solve::{Footprint, NoPlan, broken_cap, find_routes, unserved_paths};
use crate::{Fault, Monitor, Options, SolveError, solve_with, verify};

/// The most links whose single fiber is tried out.
const MOST_CANDIDATES: usize = 40;

/// What one more fiber on one link achieves, by a verified plan.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The link.
    #[serde(flatten)]
    pub link: LinkRef,
    /// The converters or blocked lightpaths that it saves.
    pub saves: u64,
    /// Whether the plans before and after are both optimal, so that `saves` is exact.
    pub proved: bool,
}

/// Where to add fibers.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// Converters or blocking.
    pub objective: Objective,
    /// The value of the best plan found as things are; `None` if there is no plan.
    pub before: Option<u64>,
    /// The value of [`Advice::plan`].
    pub after: u64,
    /// The fibers to add.
    pub add: Vec<Addition>,
    /// Whether it is proved that no fewer fibers reach `after`, and that no fibers reach less.
    pub fewest: bool,
    /// What one fiber saves on each candidate link, the most first.
    pub candidates: Vec<Candidate>,
    /// The instance with the fibers added.
    #[serde(skip)]
    pub instance: Instance,
    /// The verified plan for it.
    #[serde(skip)]
    pub plan: Plan,
}

/// Links that get a fiber, sorted, each as often as it gets one.
type Added = Vec<LinkId>;

struct Adviser<'a> {
    instance: &'a Instance,
    options: &'a Options,
    budget: Budget<'a>,
    /// The value that no fiber can lower.
    goal: u64,
    visited: FxHashSet<Added>,
    /// Whether a choice was passed over without a proof that it fails.
    doubt: bool,
}

impl Monitor for Adviser<'_> {
    fn cancelled(&self) -> bool {
        self.budget.passed()
    }
}

/// Ends a run as soon as its bound shows that it misses the goal.
struct UntilRefuted<'a>(&'a Adviser<'a>, std::sync::atomic::AtomicBool);

impl Monitor for UntilRefuted<'_> {
    fn progress(&self, progress: &crate::Progress) {
        self.1.fetch_or(progress.bound > self.0.goal, std::sync::atomic::Ordering::Relaxed);
    }

    fn cancelled(&self) -> bool {
        self.1.load(std::sync::atomic::Ordering::Relaxed) || self.0.cancelled()
    }
}

fn with(added: &Added, link: LinkId) -> Added {
    let mut more = [&added[..], &[link]].concat();
    more.sort_unstable();
    more
}

impl Adviser<'_> {
    fn grown(&self, added: &Added) -> Instance {
        let mut grown = self.instance.clone();
        added.iter().for_each(|link| grown.links[link.index()].fibers.add(1, self.instance.wavelengths));
        grown
    }

    fn has_room(&self, added: &Added, link: LinkId) -> bool {
        self.instance.link(link).fibers.count() + (added.iter().filter(|&&own| own == link).count() as u32)
            < limits::FIBERS
    }

    /// Solves with one part in `parts` of the whole time.
    fn solve(&self, instance: &Instance, parts: u32, monitor: &dyn Monitor) -> Result<Plan, SolveError> {
        solve_with(
            instance,
            &Options {
                time_limit: (self.options.time_limit / parts).min(Duration::from_secs(3_600)),
                ..self.options.clone()
            },
            monitor,
        )
    }

    /// The links of each overfull set, the smallest set first. Each set needs a fiber on one of them.
    fn overfull(&self, instance: &Instance) -> Vec<Vec<LinkId>> {
        let problem = Problem::new(instance, self.options.objective);
        let (supply, turns, stop) =
            (problem.supply(instance.wavelengths as usize), Turns::new(&problem), || self.budget.passed());
        let link = |arc: ArcId| arc.hop(instance.directed).link();
        let overloaded =
            (0..problem.loads.len()).map(ArcId::new).filter(|&arc| problem.loads[arc.index()] > supply.capacity(arc));
        let mut sets: Vec<Vec<LinkId>> = overloaded.map(|arc| vec![link(arc)]).collect();
        let sites = if problem.converting() {
            turns.best_sites(&problem, &supply, &stop)
        } else {
            overfull_sites(&problem, &turns, &supply, &stop)
        };
        sets.extend(sites.iter().map(|site| site.set.arcs.iter().map(|&arc| link(arc)).collect()));
        sets.sort_by_key(Vec::len);
        sets
    }

    /// All links, those first that the overfull sets, the certificate or the plan point to, and how many those are.
    fn suspects(&self, instance: &Instance, plan: Option<&Plan>) -> (Vec<LinkId>, usize) {
        let mut blame = vec![(0.0, 0_u64, 0_u64); instance.links.len()];
        self.overfull(instance)
            .iter()
            .for_each(|set| set.iter().for_each(|link| blame[link.index()].0 += 1.0 / set.len() as f64));
        if let Some(Certificate::Flow(proof)) = plan.and_then(|plan| plan.certificate.as_ref()) {
            let priced = proof.links.iter().filter_map(|(link, price)| Some((instance.find_arc(link)?, *price)));
            priced.for_each(|(arc, price)| {
                blame[arc.hop(instance.directed).link().index()].0 += price as f64 / proof.denominator as f64
            });
        }
        for (entry, route) in plan
            .into_iter()
            .flat_map(|plan| plan.lightpaths.iter().zip(verify::routes(instance, plan).unwrap_or_default()))
        {
            for (at, hop) in route.iter().enumerate() {
                let converts = |list: &Vec<u32>| {
                    list[at.saturating_sub(1)..list.len().min(at + 2)].iter().any(|&other| other != list[at])
                };
                blame[hop.link().index()].1 += u64::from(entry.wavelengths.as_ref().is_none_or(converts));
                blame[hop.link().index()].2 +=
                    1_000_000 / instance.link(hop.link()).fibers.channels(instance.wavelengths).max(1);
            }
        }
        let mut links: Vec<LinkId> = (0..blame.len()).map(LinkId::new).collect();
        links.sort_by(|a, b| blame[b.index()].partial_cmp(&blame[a.index()]).unwrap_or(std::cmp::Ordering::Equal));
        (links, blame.iter().filter(|blame| blame.0 > 0.0 || blame.1 > 0).count())
    }

    /// Adds fibers where the blame is greatest until the goal is met. Returns the best that it reached.
    fn greedily(&self, mut best: Option<(Added, Plan)>) -> Option<(Added, Plan)> {
        let mut added = Added::new();
        while best.as_ref().is_none_or(|best| best.1.value > self.goal) && !self.budget.passed() {
            let (grown, mut plan) = (self.grown(&added), None);
            if self.overfull(&grown).is_empty() {
                plan = self.solve(&grown, 100, self).ok();
                // With no plan to learn from, one that blocks shows where the network is tight.
                let blocking = Options {
                    objective: Objective::Blocking,
                    time_limit: self.options.time_limit / 100,
                    ..self.options.clone()
                };
                match &plan {
                    Some(plan) if best.as_ref().is_none_or(|best| plan.value < best.1.value) => {
                        best = Some((added.clone(), plan.clone()))
                    }
                    Some(_) => {}
                    None => plan = solve_with(&grown, &blocking, self).ok(),
                }
            }
            let Some(link) =
                self.suspects(&grown, plan.as_ref()).0.into_iter().find(|&link| self.has_room(&added, link))
            else {
                break;
            };
            added = with(&added, link);
        }
        best
    }

    /// Looks for at most `more` further fibers that meet the goal.
    fn branch(&mut self, added: &Added, more: usize) -> Option<(Added, Plan)> {
        self.doubt |= self.budget.passed();
        if self.budget.passed() || !self.visited.insert(added.clone()) {
            return None;
        }
        let grown = self.grown(added);
        let sets = self.overfull(&grown);
        let mut claimed = FxHashSet::default();
        let disjoint = sets.iter().filter(|set| {
            set.iter().all(|link| !claimed.contains(link)) && {
                claimed.extend(set.iter().copied());
                true
            }
        });
        if disjoint.count() > more {
            return None;
        }
        let links = match sets.into_iter().next() {
            Some(set) => set,
            None => {
                let watch = UntilRefuted(self, false.into());
                let result = self.solve(&grown, 30, &watch);
                self.doubt |= !watch.1.into_inner()
                    && !matches!(result, Err(SolveError::Infeasible(_)))
                    && result.as_ref().map_or(true, |plan| plan.value > self.goal);
                match result {
                    Ok(plan) if plan.value <= self.goal => return Some((added.clone(), plan)),
                    _ if more == 0 => return None,
                    result => self.suspects(&grown, result.ok().as_ref()).0,
                }
            }
        };
        links
            .into_iter()
            .find_map(|link| if self.has_room(added, link) { self.branch(&with(added, link), more - 1) } else { None })
    }

    fn candidates(&self, before: &Plan) -> Vec<Candidate> {
        let (links, blamed) = self.suspects(self.instance, Some(before));
        let links =
            links.into_iter().take(blamed.min(MOST_CANDIDATES)).filter(|&link| self.has_room(&Added::new(), link));
        let candidate = |link: LinkId| {
            let plan = self.solve(&self.grown(&vec![link]), 5 * MOST_CANDIDATES as u32, self).ok()?;
            let proved = before.value == before.bound && plan.value == plan.bound;
            Some(Candidate {
                link: self.instance.link_ref(link),
                saves: before.value.saturating_sub(plan.value),
                proved,
            })
        };
        let mut candidates: Vec<_> = links.take_while(|_| !self.budget.passed()).filter_map(candidate).collect();
        candidates.sort_by_key(|candidate| std::cmp::Reverse(candidate.saves));
        candidates
    }
}

/// The value that no fiber can lower.
fn beyond_fibers(instance: &Instance, objective: Objective, budget: &Budget) -> Result<u64, NoPlan> {
    let mut problem = Problem::new(instance, objective);
    find_routes(&mut problem, budget)?;
    if problem.converting() {
        broken_cap(&problem, &problem.supply(1), &[])?;
    }
    budget.afford(Footprint::new(&problem).bytes(problem.useful_spectrum(), 1), "planning")?;
    Ok(problem.base_value() + unserved_paths(&problem, budget).map_or(0, |(lost, _)| lost))
}

/// Finds fibers that remove all converters or, with the blocking objective, all blocking.
///
/// # Errors
/// The wavelengths objective; or no plan exists whatever is added, or none was found in time.
pub fn advise(instance: &Instance, options: &Options, monitor: &dyn Monitor) -> Result<Advice, SolveError> {
    if options.objective == Objective::Wavelengths {
        let fault = Fault::new(
            "--objective",
            "advice is on converters or blocking",
            "To fit a smaller spectrum, set --wavelengths and choose blocking.",
        );
        return Err(SolveError::Input(fault.into()));
    }
    let budget = Budget::new(instance, options, monitor);
    let goal = beyond_fibers(instance, options.objective, &budget)
        .map_err(|no_plan| no_plan.answer(instance, options.objective, &budget))?;
    let mut adviser = Adviser { instance, options, budget, goal, visited: FxHashSet::default(), doubt: false };
    let before = adviser.solve(instance, 6, &adviser).ok();
    let best = adviser.greedily(before.clone().map(|plan| (Added::new(), plan)));
    let (mut added, mut plan) = best.ok_or_else(|| adviser.budget.out_of_time("any added fibers gave a plan"))?;
    let candidates =
        before.as_ref().filter(|plan| plan.value > goal).map(|plan| adviser.candidates(plan)).unwrap_or_default();
    // A fiber that later ones have made needless goes first; then each smaller number is tried in full.
    for link in added.clone() {
        let mut fewer = added.clone();
        fewer.iter().position(|&own| own == link).into_iter().for_each(|at| _ = fewer.remove(at));
        (added, plan) = adviser.branch(&fewer, 0).unwrap_or((added, plan));
    }
    while !added.is_empty() {
        (adviser.visited, adviser.doubt) = (FxHashSet::default(), false);
        let Some(better) = adviser.branch(&Added::new(), added.len() - 1) else { break };
        (added, plan) = better;
    }
    Ok(Advice {
        objective: options.objective,
        before: before.map(|plan| plan.value),
        after: plan.value,
        add: added
            .chunk_by(|a, b| a == b)
            .map(|same| Addition { link: instance.link_ref(same[0]), fibers: same.len() as u32 })
            .collect(),
        fewest: plan.value == goal && (added.is_empty() || !adviser.doubt),
        candidates,
        instance: adviser.grown(&added),
        plan,
    })
}
