//! What a fiber cut does: for each link and each risk, which circuits are hit, and which of those
//! are switched to their backups, restored on new paths, or lost.
//!
//! Restoring the most is a plan for the fewest blocked lightpaths, around the paths that stay whole.
//! Each cut gets a short run of the solver, and those that it leaves unproved get longer ones.

mod failure;
mod restoration;

use serde::Serialize;
use std::cmp::Reverse;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use super::built::Built;
use crate::budget::{Budget, Monitor, Options};
use crate::error::WrongPlan;
use crate::model::{Circuit, Instance, Plan};
use crate::threads;
use crate::verify::check_plan;
use failure::{Failure, Users};
use restoration::Restoration;

/// The first run for one cut, and how many times longer each further one is.
const FIRST_SLICE: Duration = Duration::from_millis(50);
const SLICE_GROWTH: u32 = 4;

/// What becomes of a circuit whose working path is cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Fate {
    /// It gets no new path.
    Lost,
    /// It gets a new path.
    Restored,
    /// Its backup is whole.
    Switched,
}

/// A circuit whose working path is cut.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Hit {
    /// The id of its lightpath or demand.
    pub id: String,
    /// Which copy it is, from 1.
    pub copy: u32,
    /// The position of its working path in the plan's `lightpaths`, from 0.
    pub entry: usize,
    /// What becomes of it.
    pub fate: Fate,
    /// Whether it has a backup, and that is cut too.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub backup_cut: bool,
    /// The nodes of its new path, if it is restored.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub route: Option<Vec<String>>,
    /// The link ids of that path, where some hop has several links.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub links: Option<Vec<String>>,
    /// The wavelength of that path, or the lowest of its block.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub wavelength: Option<u32>,
}

/// The failure of one link, or of all links with one risk. Its figures count copies.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cut {
    /// The link's id, or else its ends as `A-B`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link: Option<String>,
    /// The risk's name.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub risk: Option<String>,
    /// Its name for people.
    pub label: String,
    /// The positions in the instance of the links that fail, from 0.
    pub links: Vec<usize>,
    /// The circuits whose working path is cut.
    pub hit: u64,
    /// Those among them whose backup is whole.
    pub switched: u64,
    /// The most others that get new paths all at once, without conversion and within their rules.
    pub restored: u64,
    /// The rest.
    pub lost: u64,
    /// Whether it is proved that no more can be restored.
    pub exact: bool,
    /// Each circuit that is hit, the lost ones first.
    pub circuits: Vec<Hit>,
}

/// What each cut does to a plan.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cuts {
    /// The worst first: by what is lost, then by what is not switched, and then by what is hit.
    pub cuts: Vec<Cut>,
    /// One sentence for each working path that one cut breaks together with its backup, or with
    /// another of its diverse group.
    pub exposed: Vec<String>,
}

/// Cuts each link, and the links of each risk, in turn. Broken paths free their channels, and whole
/// ones stay. The objective in `options` is ignored, and its time limit is for all cuts together.
///
/// # Errors
/// The plan breaks a rule, or misstates its value or status.
pub fn cuts(
    instance: &Instance,
    plan: &Plan,
    options: &Options,
    monitor: &dyn Monitor,
) -> Result<Cuts, WrongPlan> {
    check_plan(instance.as_read_for(plan), plan)?;
    let built = Built::new(instance, plan)?;
    let budget = Budget::new(built.instance, options, monitor);
    let users = Users::new(&built);
    let failures = failure::all(&built, &users);
    let mut restorations: Vec<Restoration> = failures.iter().map(Restoration::of_none).collect();
    // However short the time, half of it gives every cut a run.
    let runs_each = failures.len().div_ceil(options.thread_count()).max(1) as u32;
    let mut slice = FIRST_SLICE.min(options.time_limit / 2 / runs_each);
    while !budget.is_up() && restorations.iter().any(|own| !own.is_exact) {
        let open = failures
            .iter()
            .zip(&mut restorations)
            .filter(|(_, own)| !own.is_exact);
        let queue = Mutex::new(open);
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        threads::each(options.thread_count(), |_| {
            while let Some((failure, restoration)) = next()
                && !budget.is_up()
            {
                let time_limit = slice.min(options.time_limit.saturating_sub(budget.elapsed()));
                restoration.improve(
                    &built,
                    failure,
                    &Options {
                        time_limit,
                        ..options.clone()
                    },
                    &budget,
                );
            }
        });
        slice = slice.saturating_mul(SLICE_GROWTH).max(FIRST_SLICE);
    }
    let exposed = failure::exposed(&built, &failures);
    let mut cuts: Vec<Cut> = failures
        .into_iter()
        .zip(restorations)
        .map(|(failure, restoration)| describe(&built, failure, restoration))
        .collect();
    cuts.sort_by_key(|cut| Reverse((cut.lost, cut.hit - cut.switched, cut.hit)));
    Ok(Cuts { cuts, exposed })
}

fn describe(built: &Built, failure: Failure, restoration: Restoration) -> Cut {
    let names = |list: &[Arc<str>]| list.iter().map(ToString::to_string).collect();
    let hit = |circuit: &Circuit, fate| Hit {
        id: circuit.id.to_string(),
        copy: circuit.copy as u32 + 1,
        entry: built.position(circuit.working),
        fate,
        backup_cut: fate != Fate::Switched
            && circuit
                .backup
                .is_some_and(|backup| built.is_carried(backup)),
        route: None,
        links: None,
        wavelength: None,
    };
    let mut circuits: Vec<Hit> = failure
        .switched
        .iter()
        .map(|own| hit(own, Fate::Switched))
        .collect();
    for (circuit, path) in failure.down.iter().zip(&restoration.paths) {
        circuits.push(match path {
            Some(entry) => Hit {
                route: entry.route.as_deref().map(names),
                links: entry.links.as_deref().map(names),
                wavelength: entry.wavelengths.as_ref().map(|wavelengths| wavelengths[0]),
                ..hit(circuit, Fate::Restored)
            },
            None => hit(circuit, Fate::Lost),
        });
    }
    circuits.sort_by_key(|hit| (hit.fate, hit.entry));
    let count = |fate| circuits.iter().filter(|hit| hit.fate == fate).count() as u64;
    Cut {
        link: failure.link_name(built.instance),
        risk: failure.risk.map(String::from),
        label: failure.label(built.instance),
        links: failure.links.iter().map(|link| link.index()).collect(),
        hit: circuits.len() as u64,
        switched: count(Fate::Switched),
        restored: count(Fate::Restored),
        lost: count(Fate::Lost),
        exact: restoration.is_exact,
        circuits,
    }
}
