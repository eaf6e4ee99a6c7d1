//! Derives a bound from prices on links, which holds for every routing.
//!
//! A carried lightpath pays at least for its cheapest allowed route, once for each wavelength of its
//! width, and a blocked one pays the denominator.
//! Together the carried ones pay at most the price of every channel there is.
//! Converters change none of this.

use super::routes::least_payments;
use super::{DEAREST, Open, round_up, unserved};
use crate::model::{Backup, FlowProof, Hop, LinkRef};

pub(super) fn derive(open: &Open, proof: &FlowProof) -> Result<u64, String> {
    let instance = open.instance;
    let denominator = proof.denominator;
    if denominator == 0 || denominator > DEAREST {
        return Err("the denominator is out of range".into());
    }
    let prices = arc_prices(open, &proof.links)?;
    let mut total = 0;
    for (link, price) in &proof.links {
        total -= i128::from(*price) * i128::from(open.channels(open.arc(link)?)?);
    }
    let price_of = |route: &[Hop]| -> u64 {
        instance
            .route_arcs(route)
            .map(|arc| prices[arc.index()])
            .sum()
    };
    // A copy of so many paths is blocked where that is cheaper than its routes, or where it has
    // none.
    let or_blocked = |routes: Option<u64>, paths: usize, width: u64| {
        let blocked = paths as u64 * denominator;
        routes.map_or(blocked, |routes| routes.saturating_mul(width).min(blocked))
    };
    for given in open.routes() {
        let pays = or_blocked(Some(price_of(given.route)), 1, given.width);
        total += i128::from(given.copies) * i128::from(pays);
    }
    let payments = payments(open, proof, &prices)?;
    for (demand, &routes) in instance.demands.iter().zip(&payments) {
        let pays = or_blocked(routes, demand.paths_per_copy(), demand.width.into());
        total += i128::from(demand.free_copies()) * i128::from(pays);
    }
    // A tied pair cannot block its dearer path alone, so it pays more than its two paths were
    // counted for.
    for path in &instance.lightpaths {
        let backup = match path.backup {
            None => continue,
            Some(Backup::Given(index)) => {
                Some(price_of(&instance.lightpaths[index as usize].route))
            }
            Some(Backup::Sought(index)) => payments[index as usize],
        };
        let working = price_of(&path.route);
        let width = path.width.into();
        let together = or_blocked(backup.map(|backup| working + backup), 2, width);
        let apart = or_blocked(Some(working), 1, width) + or_blocked(backup, 1, width);
        let tied = (0..path.count as usize)
            .filter(|&copy| instance.is_tied(path, copy))
            .count();
        total += tied as i128 * i128::from(together - apart);
    }
    Ok(round_up(total, denominator))
}

/// The price of each arc.
pub(super) fn arc_prices(open: &Open, links: &[(LinkRef, u64)]) -> Result<Vec<u64>, String> {
    let mut prices = vec![0; open.instance.arc_count()];
    for (link, price) in links {
        let arc = open.arc(link)?;
        if *price > DEAREST {
            return Err("a price is out of range".into());
        }
        if prices[arc.index()] != 0 {
            return Err("it prices a link twice".into());
        }
        prices[arc.index()] = *price;
    }
    Ok(prices)
}

/// What one copy of each demand pays at least for its routes, if it has any.
fn payments(open: &Open, proof: &FlowProof, prices: &[u64]) -> Result<Vec<Option<u64>>, String> {
    let demands = &open.instance.demands;
    // Where nothing has a price and the demands without routes are named, the others need no
    // search.
    let only_names = proof.links.is_empty() && !proof.unserved.is_empty();
    let mut payments = if only_names {
        vec![Some(0); demands.len()]
    } else {
        least_payments(open, prices)?
    };
    for (payment, is_unserved) in payments
        .iter_mut()
        .zip(unserved::check_all(open, &proof.unserved)?)
    {
        if is_unserved {
            *payment = None;
        }
    }
    Ok(payments)
}
