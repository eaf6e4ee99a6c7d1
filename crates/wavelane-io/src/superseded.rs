//! A plan's circuit list beside the tables that the plan was made from: for each circuit that both
//! have, the list is the newer word.

use rustc_hash::{FxHashMap, FxHashSet};
use wavelane::Item;
use wavelane::text::{IdMaker, counted, listed, quoted};

use crate::draft::Draft;

/// A lightpath or demand of the draft.
struct Row<'a> {
    item: Item,
    id: Option<&'a str>,
    ends: [&'a str; 2],
    count: u32,
}

/// An item of the other tables that the list has too.
struct Older {
    item: Item,
    /// The copies that the list does not have, and an id for those.
    rest: u32,
    id_of_rest: String,
}

/// Takes out the copies that a circuit list has too.
pub(crate) fn remove(draft: &mut Draft) {
    if !draft.has_circuit_list() {
        return;
    }
    warn_of_disputes(draft);
    let mut gone = FxHashSet::default();
    for Older {
        item,
        rest,
        id_of_rest,
    } in older(draft)
    {
        match item {
            Item::Lightpath(at) if rest > 0 => {
                let path = &mut draft.spec.lightpaths[at];
                (path.id, path.count) = (Some(id_of_rest), Some(rest));
            }
            Item::Demand(at) if rest > 0 => {
                let demand = &mut draft.spec.demands[at];
                (demand.id, demand.count) = (Some(id_of_rest), Some(rest));
            }
            _ => _ = gone.insert(item),
        }
    }
    if !gone.is_empty() {
        let rows = counted(gone.len(), "row");
        draft.notes.push(format!("the circuit list of the plan takes the place of {rows} with the same ids in other tables"));
        draft.remove_traffic(&gone);
    }
}

/// Where another table has a circuit in service otherwise, or not at all, either may be the newer.
fn warn_of_disputes(draft: &mut Draft) {
    let mut live = FxHashMap::default();
    let mut in_list = Vec::new();
    for (at, path) in draft.spec.lightpaths.iter().enumerate() {
        let Some(id) = &path.id else { continue };
        if draft.is_in_circuit_list(Item::Lightpath(at)) {
            in_list.push((id, path));
        } else if path.fixed.is_some() {
            live.insert(id, path);
        }
    }
    in_list.retain(|(id, path)| {
        let differs = live.get(id).is_some_and(|other| {
            other.fixed != path.fixed || other.width != path.width || other.route != path.route
        });
        differs || draft.ceased_elsewhere.contains(*id)
    });
    if !in_list.is_empty() {
        let ids = listed(in_list.iter().map(|(id, _)| quoted(id)), 3);
        draft.warnings.push(format!(
            "another table has {ids} on another channel or route than the plan's circuit list, or as ceased, and the list is used. Correct one of them, or pass --table NAME=skip"
        ));
    }
}

fn rows(draft: &Draft) -> Vec<Row<'_>> {
    let mut rows = Vec::new();
    for (at, path) in draft.spec.lightpaths.iter().enumerate() {
        rows.push(Row {
            item: Item::Lightpath(at),
            id: path.id.as_deref(),
            ends: [path.route.first(), path.route.last()].map(|end| end.map_or("", String::as_str)),
            count: path.count.unwrap_or(1),
        });
    }
    for (at, demand) in draft.spec.demands.iter().enumerate() {
        rows.push(Row {
            item: Item::Demand(at),
            id: demand.id.as_deref(),
            ends: [&demand.from, &demand.to],
            count: demand.count.unwrap_or(1),
        });
    }
    rows
}

fn older(draft: &Draft) -> Vec<Older> {
    let (in_list, others): (Vec<Row>, Vec<Row>) = rows(draft)
        .into_iter()
        .partition(|row| draft.is_in_circuit_list(row.item));
    // Rows without ids get those that they got when the plan was made.
    let mut maker = IdMaker::new(others.iter().filter_map(|row| row.id).collect());
    let mut id_of = |row: &Row| {
        row.id
            .map_or_else(|| maker.make(row.ends.join("-")), String::from)
    };
    let ids: Vec<String> = others.iter().map(&mut id_of).collect();
    let mut copies: FxHashMap<&str, u32> = ids.iter().map(|id| (id.as_str(), 0)).collect();
    let ceased = draft.ceased_in_list.iter().map(|id| (Some(id.as_str()), 1));
    for (id, count) in in_list.iter().map(|row| (row.id, row.count)).chain(ceased) {
        let mut owners = std::iter::successors(id, |id| without_copy(id));
        if let Some(owner) = owners.find(|id| copies.contains_key(id)) {
            copies.entry(owner).and_modify(|copies| *copies += count);
        }
    }
    let mut maker = IdMaker::new(
        in_list
            .iter()
            .chain(&others)
            .filter_map(|row| row.id)
            .collect(),
    );
    let mut older = Vec::new();
    for (row, id) in others.iter().zip(&ids) {
        let known = copies[id.as_str()];
        if known > 0 {
            older.push(Older {
                item: row.item,
                rest: row.count.saturating_sub(known),
                id_of_rest: maker.make(format!("{id}/{}", known + 1)),
            });
        }
    }
    older
}

/// "A" for "A/2".
fn without_copy(id: &str) -> Option<&str> {
    let (owner, copy) = id.rsplit_once('/')?;
    copy.parse::<u32>().is_ok().then_some(owner)
}
