//! A plan in plain words and figures, for summaries, tables and reports. It says only what has been
//! checked.

mod admission;
mod blocked;
mod bottlenecks;
mod changes;
mod materials;
mod proof;

use serde::Serialize;
use std::borrow::Cow;
use std::cmp::Reverse;
use std::time::Duration;

use super::built::Built;
use crate::error::WrongPlan;
use crate::model::{Band, Entry, Hop, Instance, LinkRef, Objective, OverfullSet, Plan, Status};
use crate::objective::definition;
use crate::verify;
pub(super) use bottlenecks::bottlenecks;
pub use changes::{Change, Changes, PlannedCircuit, PlannedPath, changes, circuits};
pub use materials::{Materials, Transceivers, materials};
use proof::Standing;
pub use proof::{consequence, excess, reason};

/// The time that [`summarize`] spends at most on finding the moves that would let blocked circuits in.
#[doc(hidden)]
pub const PATIENCE: Duration = Duration::from_secs(3);

/// One hop of an entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The position of its link in the instance.
    pub link: usize,
    /// Whether it runs from the link's `to` to its `from`.
    pub backwards: bool,
}

/// The use of one link or, in a directed network, of one direction of it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct LinkUse {
    /// The link's ends and id.
    pub link: LinkRef,
    /// Its name for people.
    pub label: String,
    /// Its fibers.
    pub fibers: u32,
    /// The channels in use. On a flexible grid these count slots.
    pub used: u64,
    /// The channels that it has.
    pub capacity: u64,
    /// On a flexible grid, the slots of the widest channel that still fits on one of its fibers.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub widest_free: Option<u32>,
}

impl LinkUse {
    fn is_full_for(&self, width: u32) -> bool {
        self.used + u64::from(width) > self.capacity
    }
}

/// Why the copies of one lightpath or demand are blocked.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Blocked {
    /// Its id.
    pub id: String,
    /// How many of its paths are blocked.
    pub count: u64,
    /// The reason, and what would let one more copy in.
    pub reason: String,
    /// The fewest paths of the plan that were found to let one more copy in, by moving to other
    /// wavelengths.
    pub moves: Option<u64>,
}

/// What a plan achieves and why it cannot be better.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Summary {
    /// What there is to do.
    pub changes: Changes,
    /// The result in one sentence.
    pub headline: String,
    /// What kind of proof the bound has, and anything that qualifies the result.
    pub proof: Vec<String>,
    /// One sentence for each overfull set that proves the bound.
    pub reasons: Vec<String>,
    /// The nodes that have converters or regenerators, the most first.
    pub converters: Vec<(String, u64)>,
    /// The use of each link, in the instance's order; in a directed network, forwards and then
    /// backwards.
    pub links: Vec<LinkUse>,
    /// What is blocked.
    pub blocked: Vec<Blocked>,
    /// The instance's [warnings](Instance::warnings), on which the result rests.
    pub warnings: Vec<String>,
    /// Whether the bound was derived again. If not, the summary calls it a claim.
    pub bound_checked: bool,
    /// The overfull sets that `reasons` describes.
    pub sets: Vec<OverfullSet>,
    /// The [bill of materials](materials()), if there are modes or the plan is for the least cost.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub materials: Vec<Materials>,
}

/// The hops of each entry of a valid plan; none for a blocked copy of a demand.
///
/// # Errors
/// The entries do not match the instance.
pub fn steps(instance: &Instance, plan: &Plan) -> Result<Vec<Vec<Step>>, WrongPlan> {
    let instance = instance.as_read_for(plan);
    let step = |hop: &Hop| Step {
        link: hop.link().index(),
        backwards: hop.is_backwards(),
    };
    let routes = verify::routes(instance, plan)?;
    Ok(routes
        .iter()
        .map(|route| route.iter().map(step).collect())
        .collect())
}

/// The value of a plan with these entries, whether or not it is valid.
#[doc(hidden)]
pub fn value_of(instance: &Instance, objective: Objective, entries: &[Entry]) -> u64 {
    verify::value_of(instance, objective, entries)
}

/// The width of each entry of a plan, which the entry itself need not state.
#[doc(hidden)]
pub fn widths(instance: &Instance, plan: &Plan) -> Vec<u32> {
    verify::widths(instance.as_read_for(plan), &plan.lightpaths)
}

/// The size of the spectrum that a plan is shown in: the instance's, or more if the plan may take
/// more and does.
#[doc(hidden)]
pub fn spectrum(instance: &Instance, plan: &Plan) -> u32 {
    if definition(plan.objective).allowed().widening {
        let highest = value_of(instance.as_read_for(plan), plan.objective, &plan.lightpaths);
        instance.wavelengths.max(highest as u32)
    } else {
        instance.wavelengths
    }
}

/// The figures of a [`Summary`].
#[doc(hidden)]
pub struct Tally {
    pub converters: Vec<(String, u64)>,
    pub links: Vec<LinkUse>,
}

/// Counts a plan that need not be valid.
#[doc(hidden)]
pub fn tally(instance: &Instance, plan: &Plan) -> Result<Tally, WrongPlan> {
    let instance = instance.as_read_for(plan);
    let mut tally = count(instance, plan, &verify::routes(instance, plan)?);
    if instance.is_flexible() && verify::check_plan(instance, plan).is_ok() {
        add_widest_free(&Built::new(instance, plan)?, &mut tally.links);
    }
    Ok(tally)
}

/// The plan must be valid.
fn add_widest_free(built: &Built, links: &mut [LinkUse]) {
    if built.is_flexible {
        let stretches = built.free_stretches(spectrum(built.instance, built.plan));
        for (link, free) in links.iter_mut().zip(stretches) {
            link.widest_free = Some(free.into_iter().map(Band::width).fold(0, u32::max));
        }
    }
}

fn count(instance: &Instance, plan: &Plan, routes: &[Cow<[Hop]>]) -> Tally {
    let mut used = vec![0; instance.arc_count()];
    let mut converters_at = vec![0; instance.nodes.len()];
    let widths = verify::widths(instance, &plan.lightpaths);
    for ((entry, route), width) in plan.lightpaths.iter().zip(routes).zip(widths) {
        let Some(wavelengths) = &entry.wavelengths else {
            continue;
        };
        for arc in instance.route_arcs(route) {
            used[arc.index()] += u64::from(width);
        }
        let listed = entry.regenerators.as_deref().unwrap_or_default();
        let is_listed = |node| listed.contains(&instance.node(node).id);
        for node in instance.regenerated_at(route, wavelengths, is_listed) {
            converters_at[node.index()] += 1;
        }
    }
    let spectrum = spectrum(instance, plan);
    let mut links = Vec::new();
    for (arc, used) in instance.arcs().zip(used) {
        let fibers = instance.arc_fibers(arc);
        links.push(LinkUse {
            link: instance.arc_ref(arc),
            label: instance.arc_label(arc),
            fibers: fibers.count(),
            used,
            capacity: fibers.channels(spectrum),
            widest_free: None,
        });
    }
    let mut converters = Vec::new();
    for (node, count) in instance.nodes.iter().zip(converters_at) {
        if count > 0 {
            converters.push((node.id.to_string(), count));
        }
    }
    converters.sort_by_key(|&(_, count)| Reverse(count));
    Tally { converters, links }
}

/// Checks a plan and describes it.
///
/// # Errors
/// The plan breaks a rule, or misstates its value or status.
pub fn summarize(instance: &Instance, plan: &Plan) -> Result<Summary, WrongPlan> {
    verify::check_plan(instance.as_read_for(plan), plan)?;
    summarize_solved(instance, plan, PATIENCE)
}

/// [`summarize`] for a plan as `solve` has just given it, which has passed that check already.
/// `patience` is the time for finding moves.
#[doc(hidden)]
pub fn summarize_solved(
    instance: &Instance,
    plan: &Plan,
    patience: Duration,
) -> Result<Summary, WrongPlan> {
    let built = Built::new(instance, plan)?;
    let instance = built.instance;
    let Tally {
        converters,
        mut links,
    } = count(instance, plan, &built.routes);
    add_widest_free(&built, &mut links);
    let standing = Standing::of(instance, plan);
    let bound_checked = !matches!(standing, Standing::Claimed(_));
    let is_optimal = bound_checked && plan.status == Status::Optimal;
    Ok(Summary {
        changes: changes::count(&built),
        headline: proof::headline(plan, &standing),
        proof: proof::lines(instance, plan, &standing),
        reasons: standing
            .sets()
            .iter()
            .map(|set| reason(instance, set))
            .collect(),
        converters,
        blocked: blocked::blocked(&built, &links, is_optimal, patience),
        links,
        warnings: instance.warnings(),
        bound_checked,
        sets: standing.sets(),
        materials: materials(instance, plan)?,
    })
}
