//! From a plan with modes to its entries.

use crate::modal::{Lighting, Orders, Placed};
use crate::model::{Circuit, CircuitPath, Course, Entry, Fitting, Hop, Instance, Lit, NodeId};
use crate::route::Lengths;
use crate::solve::assemble::Assembled;
use crate::solve::blocks::{Carried, deal_blocks};
use crate::solve::steps::{self, Open};

pub(super) fn assemble(orders: &Orders, plan: &Lighting) -> Assembled {
    let Orders {
        instance, problem, ..
    } = *orders;
    let mut placed = plan.by_entry(orders);
    let mut entries = Vec::with_capacity(placed.len());
    let mut carried = Vec::with_capacity(placed.len());
    let mut in_the_steps = Vec::new();
    for circuit in instance.circuits() {
        put_shorter_first(instance, &circuit, &mut placed);
        for path in circuit.paths() {
            let mut entry = blank(&circuit, path);
            let mut lies = Carried {
                route: path.route().unwrap_or_default(),
                banks: Vec::new(),
                pinned_fibers: None,
            };
            let is_anew = |own: &&Placed| path.pin.is_none() || own.is_moved(path);
            if let Some(own) = placed[path.entry].filter(is_anew) {
                lies.route = &own.route;
                if plan.has_banks {
                    lies.banks = own.spots.iter().map(|spot| spot.bank).collect();
                }
                let regenerators = match path.pin {
                    Some(pin) => instance.regenerators_of(pin),
                    None => own.regenerators(instance).collect(),
                };
                entry.wavelengths = Some(own.wavelengths().collect());
                equip(
                    instance,
                    &circuit,
                    &mut entry,
                    lies.route,
                    own.fitting,
                    &regenerators,
                );
                in_the_steps.push(Open {
                    entry: path.entry,
                    route: lies.route,
                    old: path.pin,
                });
            } else if let Some(pin) = path.pin {
                lies.banks = problem.banks.of_pin(path.entry).to_vec();
                lies.pinned_fibers = pin.fibers.as_deref();
                entry.wavelengths = Some(pin.wavelengths.clone());
                let fitting = circuit.rules.fitting_of(pin);
                equip(
                    instance,
                    &circuit,
                    &mut entry,
                    lies.route,
                    fitting,
                    &instance.regenerators_of(pin),
                );
            }
            if !lies.route.is_empty() {
                entry.route = Some(instance.route_names(lies.route));
                entry.links = instance.link_names(lies.route);
            }
            entries.push(entry);
            carried.push(lies);
        }
    }
    deal_blocks(problem, &mut entries, &carried);
    let steps = (problem.allowed.moving)
        .then(|| steps::order_and_deal(instance, &mut entries, &in_the_steps));
    Assembled { entries, steps }
}

/// The shorter of a new pair is the working path.
fn put_shorter_first(instance: &Instance, circuit: &Circuit, placed: &mut [Option<&Placed>]) {
    let working = circuit.working;
    if let (Course::Chosen(_, demand), Some(backup)) = (working.course, circuit.backup)
        && let (Some(first), Some(second)) = (placed[working.entry], placed[backup.entry])
        && working.pin.is_none()
        && !demand.has_distinct_roles()
    {
        let lengths = Lengths::new(instance);
        if lengths.of_route(&second.route) < lengths.of_route(&first.route) {
            placed.swap(working.entry, backup.entry);
        }
    }
}

/// The entry of a blocked path, without its route.
fn blank(circuit: &Circuit, path: CircuitPath) -> Entry {
    let meta = match path.course {
        Course::Given(_, given) => &given.meta,
        Course::Chosen(_, demand) => &demand.meta,
    };
    Entry {
        id: circuit.id.clone(),
        role: circuit.backup.map(|_| path.role),
        width: Entry::written_width(circuit.width).filter(|_| circuit.rules.rate.is_none()),
        meta: meta.clone(),
        ..Entry::default()
    }
}

fn equip(
    instance: &Instance,
    circuit: &Circuit,
    entry: &mut Entry,
    route: &[Hop],
    fitting: Fitting,
    regenerators: &[NodeId],
) {
    entry.mode = fitting.mode.map(|mode| instance.mode(mode).id.clone());
    entry.width = Entry::written_width(fitting.width);
    entry.regenerators = Some(instance.node_names(regenerators));
    entry.signal = instance.qualities(&Lit {
        route,
        start: circuit.ends[0],
        mode: fitting.mode,
        regenerators,
    });
}
