//! Matches each entry of a plan with the copy that it stands for, and checks its route.

use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::sync::Arc;

use crate::error::{InputError, WrongPlan};
use crate::model::{
    Backup, Demand, Entry, Fitting, Hop, Instance, Lightpath, NodeId, Pin, Plan, Role, Rules,
};
use crate::text::{counted, quoted};

/// An entry matched with what it stands for.
#[derive(Clone, Default)]
pub(super) struct Matched<'a> {
    /// Empty for a blocked copy of a demand.
    pub route: Cow<'a, [Hop]>,
    pub pin: Option<&'a Pin>,
    pub is_locked: bool,
    /// Whether one transmitter feeds it and its partner.
    pub is_twin: bool,
    /// The end from which its circuit sends.
    pub start: NodeId,
    /// Of a blocked copy with a rate, the narrowest.
    pub fitting: Fitting,
}

impl Matched<'_> {
    /// Where its entry is regenerated, in the order of its route.
    pub fn regenerators(&self, instance: &Instance, entry: &Entry) -> Vec<NodeId> {
        let listed = entry.regenerators.as_deref().unwrap_or_default();
        let wavelengths = entry.wavelengths.as_deref().unwrap_or_default();
        let is_listed = |node| listed.contains(&instance.node(node).id);
        instance.regenerated_at(&self.route, wavelengths, is_listed)
    }
}

/// How an entry is built.
pub(crate) struct Equipment {
    pub fitting: Fitting,
    /// In the order of its route.
    pub regenerators: Vec<NodeId>,
}

/// The equipment of each entry.
pub(crate) fn equipment(
    instance: &Instance,
    entries: &[Entry],
) -> Result<Vec<Equipment>, WrongPlan> {
    let matched = match_entries(instance, entries)?;
    let of_entry = |(entry, matched): (&Entry, &Matched)| Equipment {
        fitting: matched.fitting,
        regenerators: matched.regenerators(instance, entry),
    };
    Ok(entries.iter().zip(&matched).map(of_entry).collect())
}

/// The route of each entry, empty for a blocked copy of a demand.
pub(crate) fn routes<'a>(
    instance: &'a Instance,
    plan: &Plan,
) -> Result<Vec<Cow<'a, [Hop]>>, WrongPlan> {
    let matched = match_entries(instance, &plan.lightpaths)?;
    Ok(matched.into_iter().map(|entry| entry.route).collect())
}

/// The width of each entry by the instance, since an entry need not state it. One with an unknown id
/// has width 1.
pub(crate) fn widths(instance: &Instance, entries: &[Entry]) -> Vec<u32> {
    if instance.has_modes()
        && let Ok(matched) = match_entries(instance, entries)
    {
        return matched.iter().map(|own| own.fitting.width).collect();
    }
    let mut widths = vec![1; entries.len()];
    if instance.is_flexible() {
        let routed = instance.written_lightpaths().map(|path| path.width);
        let unrouted = instance.written_demands().map(|demand| demand.width);
        let of_items: Vec<u32> = routed.chain(unrouted).collect();
        for claim in claims(instance, entries, &mut Vec::new()) {
            widths[claim.position] = of_items[claim.item];
        }
    }
    widths
}

/// For each path of the instance's [circuits](Instance::circuits), the position of its entry. Only
/// in our own plans is that sure to be the path's own number. The entries must match the instance.
pub(crate) fn positions(instance: &Instance, entries: &[Entry]) -> Vec<usize> {
    let claims = claims(instance, entries, &mut Vec::new());
    let mut positions = Vec::with_capacity(claims.len());
    for own in claims.chunk_by(|a, b| a.item == b.item) {
        if let [only] = own {
            positions.push(only.position);
            continue;
        }
        let (backups, working): (Vec<usize>, Vec<usize>) = own
            .iter()
            .map(|claim| claim.position)
            .partition(|&position| entries[position].role == Some(Role::Backup));
        for (copy, position) in working.into_iter().enumerate() {
            positions.push(position);
            positions.extend(backups.get(copy));
        }
    }
    positions
}

/// An entry, by its position in the plan, and the item whose id it has. Items are numbered as in
/// [`item_ids`].
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Claim {
    item: usize,
    position: usize,
}

/// The ids of the written lightpaths, and then of the written demands.
fn item_ids(instance: &Instance) -> impl Iterator<Item = &str> {
    let routed = instance.written_lightpaths().map(|path| &*path.id);
    routed.chain(instance.written_demands().map(|demand| &*demand.id))
}

pub(super) fn match_entries<'a>(
    instance: &'a Instance,
    entries: &[Entry],
) -> Result<Vec<Matched<'a>>, WrongPlan> {
    let mut faults = Vec::new();
    let claims = claims(instance, entries, &mut faults);
    let mut matcher = Matcher {
        instance,
        entries,
        matched: vec![Matched::default(); entries.len()],
    };
    let routed = instance.written_lightpaths().count();
    let mut rest = &claims[..];
    for (item, id) in item_ids(instance).enumerate() {
        let count = rest.iter().take_while(|claim| claim.item == item).count();
        let own = &rest[..count];
        rest = &rest[count..];
        let result = if item < routed {
            matcher.lightpath(&instance.lightpaths[item], own)
        } else {
            matcher.demand(&instance.demands[item - routed], own)
        };
        if let Err(fault) = result {
            faults.push(format!("lightpath {}: {fault}", quoted(id)));
        }
        if faults.len() >= InputError::MOST {
            break;
        }
    }
    WrongPlan::unless_empty(faults)?;
    Ok(matcher.matched)
}

/// The claims of all entries, sorted. An entry with an unknown id is a fault.
fn claims(instance: &Instance, entries: &[Entry], faults: &mut Vec<String>) -> Vec<Claim> {
    // Entries in the instance's order need no lookup by name.
    let mut in_order = item_ids(instance).enumerate().peekable();
    let mut by_id: Option<FxHashMap<&str, usize>> = None;
    let mut claims: Vec<Claim> = Vec::with_capacity(entries.len());
    for (position, entry) in entries.iter().enumerate() {
        let item = if let Some(last) = claims.last()
            && entries[last.position].id == entry.id
        {
            Some(last.item)
        } else if let Some((next, _)) = in_order.next_if(|&(_, id)| id == &*entry.id) {
            Some(next)
        } else {
            let by_id = by_id.get_or_insert_with(|| item_ids(instance).zip(0..).collect());
            by_id.get(&*entry.id).copied()
        };
        match item {
            Some(item) => claims.push(Claim { item, position }),
            None => faults.push(format!(
                "the instance has no lightpath or demand {}",
                quoted(&entry.id)
            )),
        }
    }
    claims.sort_unstable();
    claims
}

struct Matcher<'a, 'p> {
    instance: &'a Instance,
    entries: &'p [Entry],
    /// One for each entry.
    matched: Vec<Matched<'a>>,
}

impl<'a> Matcher<'a, '_> {
    /// For each of the `count` copies of a protected item, the positions of its working path and
    /// its backup.
    fn pairs(&self, own: &[Claim], count: usize) -> Result<Vec<[usize; 2]>, String> {
        let with_role = |role| -> Vec<usize> {
            let positions = own.iter().map(|claim| claim.position);
            positions
                .filter(|&position| self.entries[position].role == Some(role))
                .collect()
        };
        let working = with_role(Role::Working);
        let backups = with_role(Role::Backup);
        if own.len() != 2 * count || working.len() != count || backups.len() != count {
            let found = counted(own.len(), "path");
            return Err(format!(
                "the instance asks for {count} working paths and as many backups, and the plan's \
                 {found} do not match"
            ));
        }
        Ok(working.into_iter().zip(backups).map(Into::into).collect())
    }

    fn lightpath(&mut self, path: &'a Lightpath, own: &[Claim]) -> Result<(), String> {
        if let Some(backup) = path.backup {
            return self.protected_lightpath(path, backup, own);
        }
        if own.len() != path.count as usize {
            return Err(format!(
                "the instance asks for {} of it, and the plan has {}",
                path.count,
                own.len()
            ));
        }
        for (copy, claim) in own.iter().enumerate() {
            self.on_given_route(claim.position, path, copy)?;
            if self.entries[claim.position].role.is_some() {
                return Err("it has a role, but it is not protected".into());
            }
        }
        Ok(())
    }

    fn protected_lightpath(
        &mut self,
        path: &'a Lightpath,
        backup: Backup,
        own: &[Claim],
    ) -> Result<(), String> {
        let instance = self.instance;
        for (copy, pair) in self
            .pairs(own, path.count as usize)?
            .into_iter()
            .enumerate()
        {
            let [first, second] = pair;
            self.on_given_route(first, path, copy)?;
            match backup {
                Backup::Given(index) => {
                    self.on_given_route(second, &instance.lightpaths[index as usize], copy)?;
                    self.matched[second].start = self.matched[first].start;
                }
                Backup::Sought(index) => {
                    self.copy_of_demand(&[second], &instance.demands[index as usize], copy)?
                }
            }
            let is_carried = |position: usize| self.entries[position].wavelengths.is_some();
            if instance.is_tied(path, copy) && is_carried(first) != is_carried(second) {
                return Err("a working path and its backup are carried or blocked together".into());
            }
        }
        Ok(())
    }

    fn demand(&mut self, demand: &'a Demand, own: &[Claim]) -> Result<(), String> {
        let count = demand.count as usize;
        if demand.is_protected() {
            for (copy, pair) in self.pairs(own, count)?.iter().enumerate() {
                self.copy_of_demand(pair, demand, copy)?;
            }
            return Ok(());
        }
        if own.len() != count
            || own
                .iter()
                .any(|claim| self.entries[claim.position].role.is_some())
        {
            let found = counted(own.len(), "path");
            return Err(format!(
                "the instance asks for {count} without a role, and the plan's {found} do not match"
            ));
        }
        for (copy, claim) in own.iter().enumerate() {
            self.copy_of_demand(&[claim.position], demand, copy)?;
        }
        Ok(())
    }

    fn on_given_route(
        &mut self,
        position: usize,
        path: &'a Lightpath,
        copy: usize,
    ) -> Result<(), String> {
        let entry = &self.entries[position];
        let has_its_nodes = entry
            .route
            .as_deref()
            .is_none_or(|ids| names_nodes(self.instance, &path.route, ids));
        let has_its_links = entry
            .links
            .as_deref()
            .is_none_or(|ids| names_links(self.instance, &path.route, ids));
        if !has_its_nodes || !has_its_links {
            return Err("its route is not the one that the instance gives it".into());
        }
        self.matched[position] = Matched {
            route: Cow::Borrowed(&path.route),
            pin: path.pin(copy),
            is_locked: path.rules.locked,
            is_twin: path.rules.same_wavelength,
            start: self.instance.tail(path.route[0]),
            fitting: fitting_of(
                self.instance,
                entry,
                path.width,
                &path.rules,
                path.pin(copy),
            )?,
        };
        Ok(())
    }

    /// Matches the entries at `positions` with the paths of one copy.
    fn copy_of_demand(
        &mut self,
        positions: &[usize],
        demand: &'a Demand,
        copy: usize,
    ) -> Result<(), String> {
        for (side, &position) in positions.iter().enumerate() {
            let entry = &self.entries[position];
            let pin = demand.pin(copy * demand.paths_per_copy() + side);
            self.matched[position] = Matched {
                route: chosen_route(self.instance, demand, entry)?.into(),
                pin,
                is_locked: demand.rules.locked,
                is_twin: demand.rules.same_wavelength,
                start: demand.from,
                fitting: fitting_of(self.instance, entry, demand.width, &demand.rules, pin)?,
            };
        }
        let routes = positions
            .iter()
            .map(|&position| &*self.matched[position].route);
        let carried: Vec<&[Hop]> = routes.filter(|route| !route.is_empty()).collect();
        if carried.is_empty() {
            return Ok(());
        }
        self.instance.serves(demand, &carried)
    }
}

/// The fitting that an entry names. It need not name one where it has no choice.
fn fitting_of(
    instance: &Instance,
    entry: &Entry,
    width: u32,
    rules: &Rules,
    pin: Option<&Pin>,
) -> Result<Fitting, String> {
    let Some(rate) = &rules.rate else {
        return match &entry.mode {
            Some(id) => Err(format!("it has the mode {}, but no gbps", quoted(id))),
            None => Ok(Fitting::plain(width)),
        };
    };
    let of_pin = pin.map(|pin| [rules.fitting_of(pin)]);
    let allowed = of_pin.as_ref().map_or(&rate.fittings[..], |only| only);
    let found = match &entry.mode {
        Some(id) => allowed
            .iter()
            .find(|own| own.mode == instance.find_mode(id)),
        None if allowed.len() > 1 && entry.wavelengths.is_some() => {
            return Err("it has gbps, and the plan does not say in which mode".into());
        }
        None => allowed.iter().min_by_key(|own| own.width),
    };
    found.copied().ok_or_else(|| {
        let id = quoted(entry.mode.as_deref().unwrap_or_default());
        match pin {
            Some(_) => format!("it is fixed or kept, and the plan gives it another mode, {id}"),
            None => format!("{id} is none of the modes that it may take"),
        }
    })
}

fn names_nodes(instance: &Instance, route: &[Hop], ids: &[Arc<str>]) -> bool {
    let own_ids = instance
        .route_nodes(route)
        .map(|node| &instance.node(node).id);
    // Our own plans share their ids with the instance, which saves comparing the text.
    ids.len() == route.len() + 1
        && own_ids
            .zip(ids)
            .all(|(own, id)| Arc::ptr_eq(own, id) || own == id)
}

/// An empty id stands for any link.
fn names_links(instance: &Instance, route: &[Hop], ids: &[Arc<str>]) -> bool {
    let own_ids = route
        .iter()
        .map(|hop| instance.link(hop.link()).id.as_ref());
    ids.len() == route.len()
        && own_ids
            .zip(ids)
            .all(|(own, id)| id.is_empty() || own == Some(id))
}

/// The route of an entry of a demand; empty if it is blocked.
fn chosen_route(instance: &Instance, demand: &Demand, entry: &Entry) -> Result<Vec<Hop>, String> {
    let names = entry.route.as_deref().unwrap_or_default();
    let links = entry.links.as_deref();
    let resolve = || instance.resolve(names, links).map_err(|flaw| flaw.cause);
    if entry.wavelengths.is_some() {
        return Ok(resolve()?.into_vec());
    }
    // A blocked copy may show nothing, only its ends, or the route that was tried.
    let ends = match (names, links) {
        ([], None | Some([])) => return Ok(Vec::new()),
        ([from, to], None) => [instance.find_node(from), instance.find_node(to)],
        _ => instance.ends(&resolve()?).map(Some),
    };
    let is_forwards = ends == [Some(demand.from), Some(demand.to)];
    let is_backwards = ends == [Some(demand.to), Some(demand.from)];
    if is_forwards || (is_backwards && !instance.directed) {
        return Ok(Vec::new());
    }
    Err(format!(
        "it does not lead from {} to {}",
        instance.node_label(demand.from),
        instance.node_label(demand.to)
    ))
}
