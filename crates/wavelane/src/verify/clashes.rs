//! Finds the links on which the entries of a plan do not fit beside each other.
//!
//! The blocks on an arc are taken from the left, with those that are still open at each start. That
//! shows two on one fiber, and more on a wavelength than it has fibers. Wide blocks that name no fiber
//! must also be able to stay on one.

use std::num::NonZeroU16;

use super::matching::Matched;
use super::objective::is_moved;
use crate::error::InputError;
use crate::model::{ArcId, Band, Claim, Entry, Instance, Plan, Undealt, deal};
use crate::text::{counted, listed, quoted};

/// What an entry takes of one arc. All numbers count from 1, and are small, since there may be tens
/// of millions of these.
#[derive(Clone, Copy)]
struct Occupancy {
    first: u16,
    last: u16,
    fiber: Option<NonZeroU16>,
}

impl Occupancy {
    fn claim(self) -> Claim {
        Claim {
            block: Band {
                first: self.first.into(),
                last: self.last.into(),
            },
            fiber: self.fiber.map(|fiber| fiber.get().into()),
        }
    }
}

/// A wavelength with too many users: on this fiber, or with none on all of them.
#[derive(Clone, Copy)]
struct Clash {
    wavelength: u16,
    fiber: Option<NonZeroU16>,
}

/// The faults of entries that are each right by themselves.
pub(super) fn clashes(instance: &Instance, plan: &Plan, matched: &[Matched]) -> Vec<String> {
    let mut used: Vec<Vec<Occupancy>> = vec![Vec::new(); instance.arc_count()];
    for (entry, matched) in plan.lightpaths.iter().zip(matched) {
        for (arc, occupancy) in occupancies(instance, entry, matched) {
            used[arc.index()].push(occupancy);
        }
    }
    let mut faults = Vec::new();
    for (arc, used) in instance.arcs().zip(used) {
        let used = from_the_left(used);
        let found = clashes_on(instance, arc, &used);
        if found.is_empty() {
            faults.extend(split_block(instance, arc, &used));
        }
        for clash in found {
            if faults.len() >= InputError::MOST {
                return faults;
            }
            faults.push(describe_clash(instance, plan, matched, arc, clash));
        }
    }
    faults
}

/// Sorts by the first wavelength: by counting, where there are more blocks than wavelengths.
fn from_the_left(mut used: Vec<Occupancy>) -> Vec<Occupancy> {
    let highest = used.iter().map(|own| own.first).max().unwrap_or(0);
    if used.len() <= highest.into() {
        used.sort_unstable_by_key(|own| own.first);
        return used;
    }
    // For each wavelength, the place of its next block.
    let mut next = vec![0; usize::from(highest) + 2];
    for own in &used {
        next[usize::from(own.first) + 1] += 1;
    }
    for wavelength in 1..next.len() {
        next[wavelength] += next[wavelength - 1];
    }
    let mut sorted = used.clone();
    for own in used {
        let place = &mut next[usize::from(own.first)];
        sorted[*place] = own;
        *place += 1;
    }
    sorted
}

/// The occupancy of each hop of an entry.
fn occupancies<'a>(
    instance: &'a Instance,
    entry: &'a Entry,
    matched: &'a Matched,
) -> impl Iterator<Item = (ArcId, Occupancy)> + 'a {
    let unmoved = matched.pin.filter(|_| !is_moved(entry, matched));
    let pinned_fibers = unmoved.and_then(|pin| pin.fibers.as_ref());
    let fibers = entry.fibers.as_ref().or(pinned_fibers);
    let wavelengths = entry.wavelengths.iter().flatten().enumerate();
    let occupancies = wavelengths.map(move |(at, &first)| Occupancy {
        first: first as u16,
        last: Band::of_block(first, matched.fitting.width).last as u16,
        fiber: fibers.and_then(|fibers| NonZeroU16::new(fibers[at] as u16)),
    });
    instance.route_arcs(&matched.route).zip(occupancies)
}

/// The wavelengths at which sorted blocks start to clash.
fn clashes_on(instance: &Instance, arc: ArcId, used: &[Occupancy]) -> Vec<Clash> {
    let fibers = &instance.arc_link(arc).fibers;
    let mut clashes = Vec::new();
    // The last wavelength of each block that is still open, and for each fiber that of its latest.
    let mut open: Vec<u16> = Vec::new();
    let mut busy_until = vec![0; fibers.count() as usize];
    for starting in used.chunk_by(|a, b| a.first == b.first) {
        let wavelength = starting[0].first;
        open.retain(|&last| last >= wavelength);
        let mut shared = None;
        for own in starting {
            open.push(own.last);
            if let Some(fiber) = own.fiber {
                let until = &mut busy_until[usize::from(fiber.get()) - 1];
                if *until >= wavelength {
                    shared.get_or_insert(fiber);
                }
                *until = own.last.max(*until);
            }
        }
        let is_overloaded =
            open.len() > 1 && open.len() > fibers.carrying(wavelength.into()) as usize;
        if shared.is_some() || is_overloaded {
            clashes.push(Clash {
                wavelength,
                fiber: shared,
            });
        }
        if clashes.len() == InputError::MOST {
            break;
        }
    }
    clashes
}

/// The fault of blocks that fit by their count, but not each on one fiber.
fn split_block(instance: &Instance, arc: ArcId, used: &[Occupancy]) -> Option<String> {
    if used
        .iter()
        .all(|own| own.fiber.is_some() || own.first == own.last)
    {
        return None;
    }
    let claims: Vec<Claim> = used.iter().map(|own| own.claim()).collect();
    let link = instance.arc_label(arc);
    Some(match deal(&instance.arc_link(arc).fibers, &claims).err()? {
        Undealt::Impossible(claim) => format!(
            "clash on link {link}: the block on {} would be split over two fibers, however the \
             others are placed",
            claims[claim].block.label()
        ),
        Undealt::TooHard => format!(
            "on link {link}, finding a fiber for each block is past the limit on tries; give the \
             entries their fibers"
        ),
    })
}

fn describe_clash(
    instance: &Instance,
    plan: &Plan,
    matched: &[Matched],
    arc: ArcId,
    Clash { wavelength, fiber }: Clash,
) -> String {
    let is_in_clash = |(on, own): (ArcId, Occupancy)| {
        on == arc
            && (own.first..=own.last).contains(&wavelength)
            && (fiber.is_none() || own.fiber == fiber)
    };
    let entries = plan.lightpaths.iter().zip(matched);
    let users =
        entries.filter(|(entry, matched)| occupancies(instance, entry, matched).any(is_in_clash));
    let users = listed(users.map(|(entry, _)| quoted(&entry.id)), 6);
    let place = match fiber {
        Some(fiber) => format!("fiber {fiber}"),
        None => {
            let fibers = instance.arc_link(arc).fibers.carrying(wavelength.into());
            format!("its {}", counted(fibers, "fiber"))
        }
    };
    format!(
        "clash on link {}: {users} all use wavelength {wavelength} on {place}",
        instance.arc_label(arc)
    )
}
