//! Lists in which a working path and its backup have a row each.

use rustc_hash::{FxHashMap, FxHashSet};
use wavelane::spec::Protection;
use wavelane::{Fault, Role};

use super::Circuit;
use crate::draft::Draft;
use crate::table::field::Field;
use crate::table::rows::Table;
use crate::table::state::{protection_of, role_of};
use crate::table::values::Sample;

/// Whether some row may be the backup of another, so that all must be read before any is added.
pub(super) fn may_have_backup_rows(table: &Table) -> bool {
    let is_ours =
        table.column(Field::Id).is_none_or(|id| id.evidence.binds()) && table.has(Field::Meta);
    table.has(Field::Role) || table.has(Field::Protects) || table.has(Field::Protection) && !is_ours
}

/// Whether a column of protection names the role of each row, so that "Protect" there is the backup
/// itself.
pub(in crate::table) fn names_roles(sample: &Sample) -> bool {
    [Role::Working, Role::Backup].iter().all(|&role| {
        sample.any(|value| {
            role_of(value) == Some(role) && (value.len() > 1 || protection_of(value).is_none())
        })
    })
}

impl Circuit {
    fn ends(&self) -> Option<[&String; 2]> {
        let mut ends = match (&self.path.route[..], &self.ends) {
            ([first, .., last], _) => [first, last],
            (_, Some([from, to])) => [from, to],
            _ => return None,
        };
        ends.sort();
        Some(ends)
    }

    /// Its id without what tells the two paths apart, as in "C1-W" and "C1-P".
    fn stem(&self) -> Option<&str> {
        let id = self.path.id.as_deref()?;
        let stem = id.trim_end_matches(|c: char| !c.is_numeric());
        Some(if stem.is_empty() { id } else { stem })
    }
}

/// The positions of a working path and of its backup.
struct Pair {
    working: usize,
    backup: usize,
}

/// Finds the working path of each backup: by the id that it names, by its own id, or in the row
/// above.
fn find_pairs(circuits: &[Circuit], draft: &mut Draft) -> Vec<Pair> {
    let mut by_name: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (at, circuit) in circuits
        .iter()
        .enumerate()
        .filter(|(_, circuit)| !is_backup(circuit))
    {
        for name in [circuit.path.id.as_deref(), circuit.stem()]
            .into_iter()
            .flatten()
        {
            by_name.entry(name).or_default().push(at);
        }
    }
    let mut taken = FxHashSet::default();
    let mut pairs = Vec::new();
    for (at, backup) in circuits
        .iter()
        .enumerate()
        .filter(|(_, circuit)| is_backup(circuit))
    {
        let names = [
            backup.protects.as_deref(),
            backup.path.id.as_deref(),
            backup.stem(),
        ];
        let named = names
            .into_iter()
            .flatten()
            .filter_map(|name| by_name.get(name))
            .flatten()
            .copied();
        let is_free = |&other: &usize| {
            let working = &circuits[other];
            !is_backup(working)
                && working.backup.is_none()
                && working.ends() == backup.ends()
                && !taken.contains(&other)
        };
        match named.chain(at.checked_sub(1)).find(is_free) {
            Some(working) => {
                taken.insert(working);
                pairs.push(Pair {
                    working,
                    backup: at,
                });
            }
            None => draft.warn(format_args!(
                "{} is a backup, but its working path was not found, so it is planned on its own. \
                 Give both the same id",
                backup.name()
            )),
        }
    }
    pairs
}

/// Makes each row of a backup part of the circuit that it protects.
pub(super) fn join(mut circuits: Vec<Circuit>, draft: &mut Draft) -> Vec<Circuit> {
    mark_twins(&mut circuits);
    let mut is_joined = vec![false; circuits.len()];
    for pair in find_pairs(&circuits, draft) {
        let backup = std::mem::take(&mut circuits[pair.backup]);
        is_joined[pair.backup] = true;
        let working = &mut circuits[pair.working];
        let states_block = backup.path.fixed.is_some() || backup.path.width.is_some();
        if states_block && backup.path.width != working.path.width {
            let (cause, remedy) = ("its backup has another width", "Give both rows the same.");
            draft.fault(backup.row, Fault::new(working.name(), cause, remedy));
        }
        if backup.path.gbps.is_some() && backup.path.gbps != working.path.gbps {
            let (cause, remedy) = ("its backup has another rate", "Give both rows the same.");
            draft.fault(backup.row, Fault::new(working.name(), cause, remedy));
        }
        working.path.protection = working
            .path
            .protection
            .or(backup.path.protection)
            .or(Some(Protection::Link));
        // A backup that is still to come is no doubt about one that is in service.
        working.backup_is_planned = backup.state == Some(crate::table::State::Planned);
        working.backup = Some(backup.path).filter(|path| !path.route.is_empty());
        draft.note("the row of a backup is joined to that of its working path");
    }
    let mut remaining = Vec::new();
    for (mut circuit, is_joined) in circuits.into_iter().zip(is_joined) {
        if is_backup(&circuit) {
            circuit.path.protection = None;
        }
        if !is_joined {
            remaining.push(circuit);
        }
    }
    remaining
}

fn is_backup(circuit: &Circuit) -> bool {
    circuit.role == Some(Role::Backup) || circuit.protects.is_some()
}

/// Of two protected rows in a row with one id and different routes, the second is the backup.
fn mark_twins(circuits: &mut [Circuit]) {
    for at in 1..circuits.len() {
        let (first, second) = (&circuits[at - 1], &circuits[at]);
        let is_protected =
            first.path.protection.is_some() && first.backup.is_none() && !is_backup(first);
        let is_routed_apart =
            !second.path.route.is_empty() && first.path.route != second.path.route;
        let is_same =
            first.path.id.is_some() && (second.path.id.is_none() || first.stem() == second.stem());
        if is_protected
            && is_routed_apart
            && is_same
            && second.role.is_none()
            && second.backup.is_none()
            && first.ends() == second.ends()
        {
            circuits[at].role = Some(Role::Backup);
        }
    }
}
