//! Recounts a plan against every rule of its instance.

use rustc_hash::FxHashMap;
use std::borrow::Cow;
use std::sync::Arc;

use crate::error::{InputError, WrongPlan};
use crate::model::{
    ArcId, Backup, Demand, Entry, Hop, Instance, Lightpath, NodeId, Objective, Pin, Plan, Role, limits,
};
use crate::text::{counted, listed, quoted};

/// An entry matched with what it stands for.
struct Matched<'a> {
    /// Empty for a blocked copy of a demand.
    route: Cow<'a, [Hop]>,
    pin: Option<&'a Pin>,
}

/// The route of each entry, empty for a blocked copy of a demand.
pub(crate) fn routes<'a>(instance: &'a Instance, plan: &Plan) -> Result<Vec<Cow<'a, [Hop]>>, WrongPlan> {
    Ok(match_entries(instance, plan)?.into_iter().map(|matched| matched.route).collect())
}

/// The plan's value, if it breaks no rule.
pub(super) fn recount(instance: &Instance, plan: &Plan) -> Result<u64, WrongPlan> {
    let matched = match_entries(instance, plan)?;
    let mut faults = Vec::new();
    for (entry, matched) in plan.lightpaths.iter().zip(&matched) {
        if let Err(fault) = check_entry(instance, plan.objective, entry, matched) {
            faults.push(format!("lightpath {}: {fault}", quoted(&entry.id)));
        }
    }
    if faults.is_empty() {
        faults.extend(clashes(instance, plan, &matched));
        if plan.objective == Objective::Converters {
            faults.extend(broken_caps(instance, plan, &matched));
        }
    }
    conclude(faults)?;
    let entries = plan.lightpaths.iter();
    Ok(match plan.objective {
        Objective::Converters => entries.map(Entry::converters).sum::<usize>() as u64,
        Objective::Blocking => entries.filter(|entry| entry.wavelengths.is_none()).count() as u64,
        Objective::Wavelengths => {
            entries.flat_map(|entry| entry.wavelengths.iter().flatten()).max().map_or(0, |&top| top.into())
        }
    })
}

fn conclude(mut faults: Vec<String>) -> Result<(), WrongPlan> {
    faults.truncate(InputError::MOST);
    if faults.is_empty() { Ok(()) } else { Err(WrongPlan { faults }) }
}

fn match_entries<'a>(instance: &'a Instance, plan: &Plan) -> Result<Vec<Matched<'a>>, WrongPlan> {
    let ids = || {
        instance.written_lightpaths().map(|path| &*path.id).chain(instance.written_demands().map(|demand| &*demand.id))
    };
    let routed = instance.written_lightpaths().count();
    let mut faults = Vec::new();
    // Entries in the instance's order need no lookup by name.
    let (mut expected, mut by_id) = (ids().enumerate().peekable(), None::<FxHashMap<&str, usize>>);
    let mut order: Vec<(usize, usize)> = Vec::with_capacity(plan.lightpaths.len());
    for (position, entry) in plan.lightpaths.iter().enumerate() {
        let item = match order.last() {
            Some(&(item, last)) if plan.lightpaths[last].id == entry.id => Some(item),
            _ => expected
                .next_if(|next| next.1 == &*entry.id)
                .map(|next| next.0)
                .or_else(|| by_id.get_or_insert_with(|| ids().zip(0..).collect()).get(&*entry.id).copied()),
        };
        match item {
            Some(item) => order.push((item, position)),
            None => faults.push(format!("the instance has no lightpath or demand {}", quoted(&entry.id))),
        }
    }
    order.sort_unstable();
    let mut matched: Vec<Matched> =
        plan.lightpaths.iter().map(|_| Matched { route: Cow::Borrowed(&[]), pin: None }).collect();
    let mut rest = &order[..];
    for (item, id) in ids().enumerate() {
        let own;
        (own, rest) = rest.split_at(rest.iter().take_while(|entry| entry.0 == item).count());
        let result = match item.checked_sub(routed) {
            None => match_lightpath(instance, &instance.lightpaths[item], plan, own, &mut matched),
            Some(demand) => match_demand(instance, &instance.demands[demand], plan, own, &mut matched),
        };
        faults.extend(result.err().map(|fault| format!("lightpath {}: {fault}", quoted(id))));
        if faults.len() >= InputError::MOST {
            break;
        }
    }
    conclude(faults).map(|()| matched)
}

/// The positions of the `count` working paths of a protected item, and of its backups.
fn by_role(plan: &Plan, own: &[(usize, usize)], count: usize) -> Result<[Vec<usize>; 2], String> {
    let with_role =
        |role| own.iter().map(|entry| entry.1).filter(|&at| plan.lightpaths[at].role == Some(role)).collect();
    let sides: [Vec<usize>; 2] = [Role::Working, Role::Backup].map(with_role);
    if own.len() != 2 * count || sides.iter().any(|side| side.len() != count) {
        let found = counted(own.len(), "path");
        return Err(format!(
            "the instance asks for {count} working paths and as many backups, and the plan's {found} do not match"
        ));
    }
    Ok(sides)
}

fn match_lightpath<'a>(
    instance: &'a Instance,
    path: &'a Lightpath,
    plan: &Plan,
    own: &[(usize, usize)],
    matched: &mut [Matched<'a>],
) -> Result<(), String> {
    let Some(backup) = path.backup else {
        if own.len() != path.count as usize {
            return Err(format!("the instance asks for {} of it, and the plan has {}", path.count, own.len()));
        }
        for (copy, &(_, position)) in own.iter().enumerate() {
            matched[position] = on_given_route(instance, path, copy, &plan.lightpaths[position])?;
            if plan.lightpaths[position].role.is_some() {
                return Err("it has a role, but it is not protected".into());
            }
        }
        return Ok(());
    };
    let [working_paths, backups] = by_role(plan, own, path.count as usize)?;
    for (copy, (first, second)) in working_paths.into_iter().zip(backups).enumerate() {
        let entries = [&plan.lightpaths[first], &plan.lightpaths[second]];
        matched[first] = on_given_route(instance, path, copy, entries[0])?;
        matched[second] = match backup {
            Backup::Given(index) => on_given_route(instance, &instance.lightpaths[index as usize], copy, entries[1])?,
            Backup::Sought(index) => {
                let demand = &instance.demands[index as usize];
                let found = on_chosen_route(instance, demand, demand.pin(copy), entries[1])?;
                if !found.route.is_empty() {
                    instance.serves(demand, &[&found.route])?;
                }
                found
            }
        };
        if instance.is_tied(path, copy) && entries[0].wavelengths.is_some() != entries[1].wavelengths.is_some() {
            return Err("a working path and its backup are carried or blocked together".into());
        }
    }
    Ok(())
}

fn on_given_route<'a>(
    instance: &Instance,
    path: &'a Lightpath,
    copy: usize,
    entry: &Entry,
) -> Result<Matched<'a>, String> {
    let nodes = instance.route_nodes(&path.route).map(|node| &instance.node(node).id);
    let links = path.route.iter().map(|hop| instance.link(hop.link()).id.as_deref().unwrap_or(""));
    let same_links =
        |ids: &[Arc<str>]| ids.len() == links.len() && links.zip(ids).all(|(own, id)| id.is_empty() || own == &**id);
    let same_nodes = |ids: &[Arc<str>]| {
        ids.len() == path.route.len() + 1 && nodes.zip(ids).all(|(own, id)| Arc::ptr_eq(own, id) || own == id)
    };
    if !entry.route.as_deref().is_none_or(same_nodes) || !entry.links.as_deref().is_none_or(same_links) {
        return Err("its route is not the one that the instance gives it".into());
    }
    Ok(Matched { route: Cow::Borrowed(&path.route), pin: path.pin(copy) })
}

fn on_chosen_route<'a>(
    instance: &Instance,
    demand: &Demand,
    pin: Option<&'a Pin>,
    entry: &Entry,
) -> Result<Matched<'a>, String> {
    let blocked = Matched { route: Cow::Borrowed(&[]), pin };
    let names = entry.route.as_deref().unwrap_or_default();
    if entry.wavelengths.is_none() && names.is_empty() && entry.links.as_ref().is_none_or(|links| links.is_empty()) {
        return Ok(blocked);
    }
    if entry.wavelengths.is_some() {
        let route = instance.resolve(names, entry.links.as_deref()).map_err(|flaw| flaw.0)?;
        return Ok(Matched { route: route.into_vec().into(), pin });
    }
    // A blocked copy may show the route that was tried, or only its ends.
    let ends = match names {
        [from, to] if entry.links.is_none() => [from, to].map(|name| instance.find_node(name)),
        _ => instance.ends(&instance.resolve(names, entry.links.as_deref()).map_err(|flaw| flaw.0)?).map(Some),
    };
    let (from, to) = (Some(demand.from), Some(demand.to));
    if ends != [from, to] && (instance.directed || ends != [to, from]) {
        let [from, to] = [demand.from, demand.to].map(|end| instance.node_label(end));
        return Err(format!("it does not lead from {from} to {to}"));
    }
    Ok(blocked)
}

fn match_demand<'a>(
    instance: &Instance,
    demand: &'a Demand,
    plan: &Plan,
    own: &[(usize, usize)],
    matched: &mut [Matched<'a>],
) -> Result<(), String> {
    let count = demand.count as usize;
    let sides: Vec<Vec<usize>> = if demand.width() == 2 {
        by_role(plan, own, count)?.into()
    } else if own.len() == count && own.iter().all(|entry| plan.lightpaths[entry.1].role.is_none()) {
        vec![own.iter().map(|entry| entry.1).collect()]
    } else {
        let found = counted(own.len(), "path");
        return Err(format!("the instance asks for {count} without a role, and the plan's {found} do not match"));
    };
    for copy in 0..count {
        for (side, positions) in sides.iter().enumerate() {
            let pin = demand.pin(copy * demand.width() + side);
            matched[positions[copy]] = on_chosen_route(instance, demand, pin, &plan.lightpaths[positions[copy]])?;
        }
        let routes: Vec<&[Hop]> =
            sides.iter().map(|side| &*matched[side[copy]].route).filter(|route| !route.is_empty()).collect();
        if !routes.is_empty() {
            instance.serves(demand, &routes)?;
        }
    }
    Ok(())
}

fn check_entry(instance: &Instance, objective: Objective, entry: &Entry, matched: &Matched) -> Result<(), String> {
    let Matched { route, pin } = matched;
    let Some(wavelengths) = &entry.wavelengths else {
        if entry.fibers.as_ref().is_some_and(|fibers| !fibers.is_empty()) {
            return Err("it has fibers but no wavelengths".into());
        }
        return match (pin, objective) {
            (Some(_), _) => Err("it is fixed or kept, and the plan blocks it".into()),
            (None, Objective::Blocking) => Ok(()),
            (None, _) => Err(format!("it is blocked, which the objective {} does not allow", objective.name())),
        };
    };
    for (list, noun) in [(Some(wavelengths), "wavelength"), (entry.fibers.as_ref(), "fiber")] {
        if let Some(list) = list.filter(|list| list.len() != route.len()) {
            return Err(format!("it has {} for {}", counted(list.len(), noun), counted(route.len(), "hop")));
        }
    }
    if let Some(pin) = pin {
        let other_fibers = pin.fibers.is_some() && entry.fibers.is_some() && pin.fibers != entry.fibers;
        if *pin.route != **route || pin.wavelengths != *wavelengths || other_fibers {
            return Err("it is fixed or kept, and the plan moves it".into());
        }
    } else if objective != Objective::Converters && entry.converters() > 0 {
        return Err(format!("it changes wavelength, which the objective {} does not allow", objective.name()));
    }
    let highest = if objective == Objective::Wavelengths { limits::HIGHEST_WAVELENGTH } else { instance.wavelengths };
    for (at, (&hop, &wavelength)) in route.iter().zip(wavelengths).enumerate() {
        if !(1..=highest).contains(&wavelength) {
            return Err(format!("wavelength {wavelength} is outside the spectrum 1-{highest}"));
        }
        let (fibers, link) = (&instance.link(hop.link()).fibers, || instance.arc_label(instance.arc(hop)));
        match entry.fibers.as_ref().map(|list| list[at]) {
            Some(fiber) if !fibers.carries(fiber, wavelength) => {
                return Err(format!("link {} has no fiber {fiber} that carries wavelength {wavelength}", link()));
            }
            None if fibers.carrying(wavelength) == 0 => {
                return Err(format!("link {} does not carry wavelength {wavelength}", link()));
            }
            _ => {}
        }
    }
    Ok(())
}

/// The arc, wavelength and fiber of each hop of an entry; fiber 0 where it is not given.
fn channels<'a>(
    instance: &'a Instance,
    entry: &'a Entry,
    matched: &'a Matched,
) -> impl Iterator<Item = (ArcId, u16, u16)> + 'a {
    let fibers = entry.fibers.as_ref().or(matched.pin.and_then(|pin| pin.fibers.as_ref()));
    let hops = matched.route.iter().zip(entry.wavelengths.iter().flatten()).enumerate();
    hops.map(move |(at, (&hop, &wavelength))| {
        (instance.arc(hop), wavelength as u16, fibers.map_or(0, |list| list[at] as u16))
    })
}

fn clashes(instance: &Instance, plan: &Plan, matched: &[Matched]) -> Vec<String> {
    let entries = || plan.lightpaths.iter().zip(matched);
    let mut used = vec![Vec::<u32>::new(); instance.arc_count()];
    for (arc, wavelength, fiber) in entries().flat_map(|(entry, matched)| channels(instance, entry, matched)) {
        used[arc.index()].push(u32::from(wavelength) << 16 | u32::from(fiber));
    }
    let mut faults = Vec::new();
    for (arc, mut used) in used.into_iter().enumerate().map(|(index, used)| (ArcId::new(index), used)) {
        used.sort_unstable();
        for slot in used.chunk_by(|a, b| a >> 16 == b >> 16).filter(|slot| slot.len() > 1) {
            let wavelength = slot[0] >> 16;
            let supply = instance.arc_link(arc).fibers.carrying(wavelength);
            let shared =
                slot.windows(2).find(|pair| pair[0] == pair[1] && pair[0] as u16 != 0).map(|pair| pair[0] as u16);
            if faults.len() < InputError::MOST && (shared.is_some() || slot.len() > supply as usize) {
                let here = |(on, at, fiber)| {
                    on == arc && u32::from(at) == wavelength && shared.is_none_or(|shared| shared == fiber)
                };
                let users = entries().filter(|(entry, matched)| channels(instance, entry, matched).any(here));
                let (users, link) = (listed(users.map(|(entry, _)| quoted(&entry.id)), 6), instance.arc_label(arc));
                let room = shared.map_or_else(
                    || format!("on its {}", counted(supply, "fiber")),
                    |fiber| format!("on fiber {fiber}"),
                );
                faults.push(format!("clash on link {link}: {users} all use wavelength {wavelength} {room}"));
            }
        }
    }
    faults
}

fn broken_caps(instance: &Instance, plan: &Plan, matched: &[Matched]) -> Vec<String> {
    let mut converters = vec![0_u64; instance.nodes.len()];
    for (entry, matched) in plan.lightpaths.iter().zip(matched) {
        let wavelengths = entry.wavelengths.as_deref().unwrap_or_default();
        for (_, &hop) in wavelengths.windows(2).zip(&*matched.route).filter(|(pair, _)| pair[0] != pair[1]) {
            converters[instance.head(hop).index()] += 1;
        }
    }
    let broken = instance.nodes.iter().zip(converters).enumerate().filter_map(|(index, (node, used))| {
        let cap = node.cap.filter(|&cap| used > cap.into())?;
        Some(format!(
            "node {} has {}, and its cap is {cap}",
            instance.node_label(NodeId::new(index)),
            counted(used, "converter")
        ))
    });
    broken.collect()
}
