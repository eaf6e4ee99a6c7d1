//! Recounts a plan against every rule of its instance.

use super::clashes::clashes;
use super::matching::{Matched, match_entries};
use super::objective::{is_moved, rules};
use super::stretches::check_stretches;
use super::{check_grid, positions, steps, value_of};
use crate::error::WrongPlan;
use crate::model::{Band, Entry, Fitting, Hop, Instance, Objective, Plan, Status, Tuned, limits};
use crate::text::{counted, quoted};

/// Checks all of a plan but its certificate.
pub(crate) fn check_plan(instance: &Instance, plan: &Plan) -> Result<(), WrongPlan> {
    check_grid(instance, plan.grid.as_ref())?;
    if rules(plan.objective).may_move && plan.kept && !instance.keeps {
        return Err(
            "the plan counts its moves from an old plan; pass that plan with --keep"
                .to_string()
                .into(),
        );
    }
    check_rules(instance, plan)?;
    let value = value_of(instance, plan.objective, &plan.lightpaths);
    if value != plan.value {
        let amount = plan.objective.amount(value);
        return Err(format!(
            "the plan states the value {}, but it has {amount}",
            plan.value
        )
        .into());
    }
    let bound = plan.bound;
    if bound > value {
        return Err(format!("the bound {bound} is above the plan's own value {value}").into());
    }
    if plan.status != Status::of(value, bound) {
        let status = plan.status.name();
        return Err(format!(
            "the status is {status}, but the value is {value} and the bound {bound}"
        )
        .into());
    }
    Ok(())
}

/// Checks each entry on its own, and then all of them together.
fn check_rules(instance: &Instance, plan: &Plan) -> Result<(), WrongPlan> {
    let matched = match_entries(instance, &plan.lightpaths)?;
    let mut faults = Vec::new();
    for (entry, matched) in plan.lightpaths.iter().zip(&matched) {
        let result = match &entry.wavelengths {
            Some(wavelengths) => {
                check_carried(instance, plan.objective, entry, wavelengths, matched)
            }
            None => check_blocked(plan.objective, entry, matched),
        };
        if let Err(fault) = check_width(instance, entry, matched).and(result) {
            faults.push(format!("lightpath {}: {fault}", quoted(&entry.id)));
        }
    }
    WrongPlan::unless_empty(faults)?;

    let mut faults = clashes(instance, plan, &matched);
    faults.extend(broken_orders(instance, plan, &matched));
    if rules(plan.objective).may_convert {
        faults.extend(broken_caps(instance, plan, &matched));
    }
    WrongPlan::unless_empty(faults)?;
    Ok(steps::replay(instance, plan, &matched)?)
}

/// The rules of orders that concern several paths: one wavelength for both, and diverse routes.
/// Tuning ranges are checked along with the first.
fn broken_orders(instance: &Instance, plan: &Plan, matched: &[Matched]) -> Vec<String> {
    let mut faults = Vec::new();
    if !instance.limits_tuning() && !instance.has_diverse_demands() {
        return faults;
    }
    let positions = positions(instance, &plan.lightpaths);
    let wavelengths_of = |entry: usize| plan.lightpaths[positions[entry]].wavelengths.as_deref();
    for circuit in instance.circuits() {
        let mut carried = Vec::new();
        for path in circuit.paths() {
            let Fitting { width, mode, .. } = matched[positions[path.entry]].fitting;
            carried.extend(wavelengths_of(path.entry).map(|wavelengths| Tuned {
                wavelengths,
                width,
                mode,
            }));
        }
        if let Err(fault) = circuit.rules.check_tuning(&carried) {
            faults.push(format!("lightpath {}: {fault}", quoted(circuit.id)));
        }
    }
    for group in instance.diverse_groups() {
        let broken = instance.first_not_diverse(&group, |path| {
            wavelengths_of(path.entry).map(|_| &*matched[positions[path.entry]].route)
        });
        if let Some((circuit, fault)) = broken {
            faults.push(format!("lightpath {}: {fault}", quoted(circuit.id)));
        }
    }
    faults
}

fn check_width(instance: &Instance, entry: &Entry, matched: &Matched) -> Result<(), String> {
    let Fitting { width, mode, .. } = matched.fitting;
    let Some(stated) = entry.width.filter(|&stated| stated != width) else {
        return Ok(());
    };
    let source = match mode {
        Some(_) if entry.wavelengths.is_none() => return Ok(()),
        Some(mode) => format!("the mode {}", quoted(&instance.mode(mode).id)),
        None => "the instance".into(),
    };
    Err(format!(
        "it states the width {stated}, and {source} gives it {width}"
    ))
}

fn check_blocked(objective: Objective, entry: &Entry, matched: &Matched) -> Result<(), String> {
    if entry
        .fibers
        .as_ref()
        .is_some_and(|fibers| !fibers.is_empty())
    {
        return Err("it has fibers but no wavelengths".into());
    }
    if (entry.regenerators.as_ref()).is_some_and(|nodes| !nodes.is_empty()) {
        return Err("it has regenerators but no wavelengths".into());
    }
    if matched.pin.is_some() {
        return Err("it is fixed or kept, and the plan blocks it".into());
    }
    if !rules(objective).may_block {
        return Err(format!(
            "it is blocked, which the objective {} does not allow",
            objective.name()
        ));
    }
    Ok(())
}

fn check_carried(
    instance: &Instance,
    objective: Objective,
    entry: &Entry,
    wavelengths: &[u32],
    matched: &Matched,
) -> Result<(), String> {
    let rules = rules(objective);
    let route = &*matched.route;
    check_one_per_hop(wavelengths, route, "wavelength")?;
    if let Some(fibers) = &entry.fibers {
        check_one_per_hop(fibers, route, "fiber")?;
    }
    let may_be_retuned = rules.may_move && is_moved(entry, matched);
    if let Some(pin) = matched.pin {
        let has_other_fibers =
            pin.fibers.is_some() && entry.fibers.is_some() && pin.fibers != entry.fibers;
        let has_other_channels = pin.wavelengths != wavelengths || has_other_fibers;
        if *pin.route != *route || (has_other_channels && !may_be_retuned) {
            return Err("it is fixed or kept, and the plan moves it".into());
        }
        if may_be_retuned && matched.is_locked {
            return Err("it is locked, and the plan moves it".into());
        }
    }
    let is_placed_anew = matched.pin.is_none() || may_be_retuned;
    if is_placed_anew && !rules.may_convert && entry.converters() > 0 {
        return Err(format!(
            "it changes wavelength, which the objective {} does not allow",
            objective.name()
        ));
    }
    let highest = if rules.may_widen {
        limits::HIGHEST_WAVELENGTH
    } else {
        instance.wavelengths
    };
    for (at, (&hop, &wavelength)) in route.iter().zip(wavelengths).enumerate() {
        let block = Band::of_block(wavelength, matched.fitting.width);
        if block.first == 0 || block.last > highest {
            let verb = if matched.fitting.width == 1 {
                "is"
            } else {
                "reach"
            };
            return Err(format!(
                "{} {verb} outside the spectrum 1-{highest}",
                block.label()
            ));
        }
        let fiber = entry.fibers.as_ref().map(|fibers| fibers[at]);
        check_exists(instance, hop, block, fiber)?;
    }
    check_stretches(instance, objective, entry, matched)
}

fn check_one_per_hop(numbers: &[u32], route: &[Hop], noun: &str) -> Result<(), String> {
    if numbers.len() == route.len() {
        return Ok(());
    }
    Err(format!(
        "it has {} for {}",
        counted(numbers.len(), noun),
        counted(route.len(), "hop")
    ))
}

/// Checks that one fiber of a link carries all of a block: `fiber`, or any if none is given.
fn check_exists(
    instance: &Instance,
    hop: Hop,
    block: Band,
    fiber: Option<u32>,
) -> Result<(), String> {
    let fibers = &instance.link(hop.link()).fibers;
    let link = || instance.arc_label(instance.arc(hop));
    match fiber {
        Some(fiber) if !fibers.carries(fiber, block) => Err(format!(
            "link {} has no fiber {fiber} that carries {}",
            link(),
            block.label()
        )),
        None if !fibers.have(block) => {
            let on_one = if block.width() > 1 {
                " on one fiber"
            } else {
                ""
            };
            Err(format!(
                "link {} does not carry {}{on_one}",
                link(),
                block.label()
            ))
        }
        _ => Ok(()),
    }
}

fn broken_caps(instance: &Instance, plan: &Plan, matched: &[Matched]) -> Vec<String> {
    if instance.nodes.iter().all(|node| node.cap.is_none()) {
        return Vec::new();
    }
    let mut converters = vec![0_u64; instance.nodes.len()];
    for (entry, matched) in plan.lightpaths.iter().zip(matched) {
        for node in matched.regenerators(instance, entry) {
            converters[node.index()] += 1;
        }
    }
    let mut faults = Vec::new();
    for (node, used) in instance.node_ids().zip(converters) {
        if let Some(cap) = instance.node(node).cap
            && used > cap.into()
        {
            faults.push(format!(
                "node {} has {}, and its cap is {cap}",
                instance.node_label(node),
                counted(used, "converter")
            ));
        }
    }
    faults
}
