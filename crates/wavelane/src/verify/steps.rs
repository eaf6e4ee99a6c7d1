//! Replays the steps of a retuning.
//!
//! At its step a path lets go of its old channel and claims its new one. Where all fibers are known,
//! the step is hitless unless a path that has yet to move is on the fiber that it names. Elsewhere
//! paths are counted, and a fiber must be left for it on every slot of its block. A path that waits in the dark
//! keeps its claim.

use rustc_hash::{FxHashMap, FxHashSet};

use super::matching::Matched;
use super::objective::{is_moved, rules};
use crate::model::{ArcId, Band, Entry, Instance, Pin, Plan};
use crate::text::quoted;

/// The channels that are held or claimed at one moment.
#[derive(Default)]
struct Channels {
    /// The paths on each wavelength of each arc.
    users: FxHashMap<(ArcId, u32), u32>,
    /// The fibers among those that are known to be held by a path that has yet to move.
    pinned: FxHashSet<(ArcId, u32, u32)>,
    /// The paths among those that have yet to move, and whose fibers are not known.
    unpinned: FxHashMap<(ArcId, u32), u32>,
}

impl Channels {
    fn hold(&mut self, instance: &Instance, pin: &Pin, will_move: bool) {
        for (at, arc) in instance.route_arcs(&pin.route).enumerate() {
            for wavelength in pin.band(at).wavelengths() {
                *self.users.entry((arc, wavelength)).or_default() += 1;
                match pin.fiber(at) {
                    _ if !will_move => {}
                    Some(fiber) => _ = self.pinned.insert((arc, wavelength, fiber)),
                    None => *self.unpinned.entry((arc, wavelength)).or_default() += 1,
                }
            }
        }
    }

    /// Takes a path from `old` to its entry. Returns the first arc on which another is in its way.
    fn retune(&mut self, instance: &Instance, old: &Pin, entry: &Entry) -> Option<ArcId> {
        let wavelengths = entry.wavelengths.as_deref().unwrap_or_default();
        let mut in_the_way = None;
        for (at, arc) in instance.route_arcs(&old.route).enumerate() {
            for wavelength in old.band(at).wavelengths() {
                self.let_go(arc, wavelength, old.fiber(at));
            }
            let fiber = entry.fibers.as_ref().map(|fibers| fibers[at]);
            for wavelength in Band::of_block(wavelengths[at], old.width).wavelengths() {
                if !self.claim(instance, arc, wavelength, fiber) {
                    in_the_way.get_or_insert(arc);
                }
            }
        }
        in_the_way
    }

    fn let_go(&mut self, arc: ArcId, wavelength: u32, fiber: Option<u32>) {
        *self.users.entry((arc, wavelength)).or_default() -= 1;
        match fiber {
            Some(fiber) => _ = self.pinned.remove(&(arc, wavelength, fiber)),
            None => *self.unpinned.entry((arc, wavelength)).or_default() -= 1,
        }
    }

    /// Says whether the slot is free now.
    fn claim(
        &mut self,
        instance: &Instance,
        arc: ArcId,
        wavelength: u32,
        fiber: Option<u32>,
    ) -> bool {
        let users = self.users.entry((arc, wavelength)).or_default();
        *users += 1;
        let is_full = *users > instance.arc_fibers(arc).carrying(wavelength);
        let has_unpinned = self
            .unpinned
            .get(&(arc, wavelength))
            .is_some_and(|&paths| paths > 0);
        let is_held = match fiber {
            Some(fiber) => {
                self.pinned.contains(&(arc, wavelength, fiber)) || (has_unpinned && is_full)
            }
            None => is_full,
        };
        !is_held
    }
}

/// Checks the steps of a plan whose entries break no rule.
pub(super) fn replay(instance: &Instance, plan: &Plan, matched: &[Matched]) -> Result<(), String> {
    let steps = plan.steps.as_deref().unwrap_or_default();
    if !rules(plan.objective).may_move {
        if steps.is_empty() {
            return Ok(());
        }
        let name = plan.objective.name();
        return Err(format!(
            "the plan has steps, but the objective {name} moves nothing"
        ));
    }
    let entries = &plan.lightpaths;
    let mut channels = Channels::default();
    // The pin of each moved path, until its step.
    let mut waiting: Vec<Option<&Pin>> = Vec::with_capacity(entries.len());
    for (entry, matched) in entries.iter().zip(matched) {
        if let Some(pin) = matched.pin {
            channels.hold(instance, pin, is_moved(entry, matched));
        }
        waiting.push(matched.pin.filter(|_| is_moved(entry, matched)));
    }
    for (number, step) in (1..).zip(steps) {
        let position = step.entry as usize;
        let Some(entry) = entries.get(position) else {
            return Err(format!(
                "step {number} is for entry {position}, which the plan does not have"
            ));
        };
        let about = || format!("step {number}, for lightpath {}", quoted(&entry.id));
        let Some(old) = waiting[position].take() else {
            return Err(format!(
                "{}: that path is not moved, or has had its step",
                about()
            ));
        };
        match (channels.retune(instance, old, entry), step.hitless) {
            (Some(arc), true) => {
                return Err(format!(
                    "{}: it is called hitless, but another path still holds its new channel on \
                     link {}",
                    about(),
                    instance.arc_label(arc)
                ));
            }
            (None, false) => {
                return Err(format!(
                    "{}: it is said to go dark, but its new channel is free",
                    about()
                ));
            }
            _ => {}
        }
    }
    match waiting.iter().position(Option::is_some) {
        Some(position) => Err(format!(
            "lightpath {}: it is moved, but entry {position} has no step",
            quoted(&entries[position].id)
        )),
        None => Ok(()),
    }
}
