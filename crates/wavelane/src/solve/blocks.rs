//! Gives each block of a plan on a flexible grid its fiber, one arc after the other.

use crate::model::{ArcId, Band, Claim, Entry, Fibers, Hop, deal};
use crate::problem::Problem;

/// Where an entry lies, besides its wavelengths.
pub(super) struct Carried<'a> {
    pub route: &'a [Hop],
    /// Empty if they are not known.
    pub banks: Vec<u16>,
    pub pinned_fibers: Option<&'a [u32]>,
}

/// One hop of one entry.
#[derive(Clone, Copy)]
struct User {
    entry: u32,
    hop: u32,
}

/// `carried` has one item for each entry.
pub(super) fn deal_blocks(problem: &Problem, entries: &mut [Entry], carried: &[Carried]) {
    let instance = problem.instance;
    let mut users = vec![Vec::new(); instance.arc_count()];
    let mut claims = vec![Vec::new(); instance.arc_count()];
    for (position, (entry, own)) in (0..).zip(entries.iter_mut().zip(carried)) {
        let Some(wavelengths) = &entry.wavelengths else {
            continue;
        };
        for (at, arc) in instance.route_arcs(own.route).enumerate() {
            users[arc.index()].push(User {
                entry: position,
                hop: at as u32,
            });
            claims[arc.index()].push(Claim {
                block: Band::of_block(wavelengths[at], entry.width.unwrap_or(1)),
                fiber: own.pinned_fibers.map(|fibers| fibers[at]),
            });
        }
        // An entry that finds no fiber keeps fiber 0, and `verify` stops the plan.
        entry.fibers = Some(vec![0; wavelengths.len()]);
    }
    for (arc, (users, claims)) in instance.arcs().zip(users.iter().zip(&claims)) {
        let bank_of = |user: &User| {
            carried[user.entry as usize]
                .banks
                .get(user.hop as usize)
                .copied()
        };
        let banks: Option<Vec<u16>> = users.iter().map(bank_of).collect();
        let dealt = match banks.filter(|_| problem.banks.of(arc).len() > 1) {
            Some(banks) => bank_by_bank(problem, arc, claims, &banks),
            None => deal(instance.arc_fibers(arc), claims).unwrap_or_default(),
        };
        for (user, fiber) in users.iter().zip(dealt) {
            if let Some(fibers) = &mut entries[user.entry as usize].fibers {
                fibers[user.hop as usize] = fiber;
            }
        }
    }
}

/// The fibers of a bank are alike, so this takes no search.
fn bank_by_bank(problem: &Problem, arc: ArcId, claims: &[Claim], banks: &[u16]) -> Vec<u32> {
    let mut order: Vec<usize> = (0..claims.len()).collect();
    order.sort_by_key(|&own| banks[own]);
    let mut dealt = vec![0; claims.len()];
    for members in order.chunk_by(|&a, &b| banks[a] == banks[b]) {
        let fibers = problem.banks.fibers(arc, banks[members[0]]);
        let unpinned = |&own: &usize| Claim {
            fiber: None,
            ..claims[own]
        };
        let own: Vec<Claim> = members.iter().map(unpinned).collect();
        let in_bank = deal(&Fibers::Whole(fibers.len() as u32), &own).unwrap_or_default();
        for (&member, number) in members.iter().zip(in_bank) {
            dealt[member] = fibers[number as usize - 1];
        }
    }
    dealt
}
