//! What modes add to the formula for a flexible grid: each path takes one, is regenerated wherever
//! that does not reach, and pays for its transceivers.

use super::counting::{Amounts, Formula, TRUE, Unary, at_least};
use super::flexible::PathVariables;
use super::routes::PER_HOP;
use crate::model::{Circuit, CircuitPath, Fitting};
use crate::verify::Open;

/// The fittings that a path may take, by the ids of their modes, and whether it takes each.
pub(super) fn add_fittings(
    open: &Open,
    circuit: &Circuit,
    path: CircuitPath,
    formula: &mut Formula,
) -> Result<Vec<(Fitting, i32)>, String> {
    let mut fittings = circuit.fittings(path);
    if let [only] = fittings[..] {
        return Ok(vec![(only, TRUE)]);
    }
    open.allowance.spend(PER_HOP * fittings.len())?;
    fittings.sort_by_key(|own| own.mode.map(|mode| &open.instance.mode(mode).id));
    let is_taken: Vec<i32> = fittings.iter().map(|_| formula.variable()).collect();
    formula.require(&is_taken)?;
    Ok(fittings.into_iter().zip(is_taken).collect())
}

/// Each run of hops that is just out of reach has a regenerator inside it.
pub(super) fn keep_within_reach(
    open: &Open,
    circuit: &Circuit,
    path: &PathVariables,
    formula: &mut Formula,
) -> Result<(), String> {
    let instance = open.instance;
    for (route, is_taken) in &path.routes {
        for &(fitting, has_it) in path.fittings.iter().filter(|(own, _)| own.mode.is_some()) {
            open.allowance.spend(PER_HOP * route.len() * route.len())?;
            let reach = instance.reach_along(fitting.mode, route, circuit.ends[0]);
            for (first, &end) in reach.iter().enumerate() {
                let Some(too_long) = route.get(first..=end) else {
                    continue;
                };
                let mut clause = vec![-is_taken, -has_it];
                for node in instance.inner_nodes(too_long) {
                    clause.extend(path.regenerator_at(node));
                }
                formula.require(&clause)?;
            }
        }
    }
    Ok(())
}

/// What a path costs beyond the cheapest transceivers for one stretch, which must be at most `most`.
pub(super) fn further_cost(
    path: &PathVariables,
    most: u64,
    formula: &mut Formula,
) -> Result<Amounts, String> {
    let least = path.fittings.iter().map(|(own, _)| own.cost).min();
    let terms: Vec<Unary> = path
        .regenerators
        .iter()
        .map(|&(_, own)| vec![own])
        .collect();
    let regenerators = formula.sum(&terms, terms.len())?;
    let mut amounts = Amounts::new();
    for &(fitting, has_it) in &path.fittings {
        for count in 0..=regenerators.len() {
            let further = fitting.cost * (1 + count as u64) - least.unwrap_or_default();
            let costs_it = formula.amount(&mut amounts, further, most);
            formula.require(&[-has_it, -at_least(&regenerators, count), costs_it])?;
        }
    }
    Ok(amounts)
}
