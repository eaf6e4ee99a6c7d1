//! Derives a bound from tariffs, which holds for every routing.
//!
//! A path that keeps one wavelength pays that wavelength's price for each of its arcs, and its toll
//! for every two of its arcs in a set. Each arc takes a fiber, so all paths together pay no more than
//! the fibers of each arc at its price, and half those of each set, rounded down, at its toll. A
//! copy that is blocked or converts pays the denominator instead. A wide path pays so for each
//! wavelength of its block, and for each at least what the best tariff asks.

mod payments;
mod search;
mod tariff;

use rustc_hash::FxHashMap;

use super::{DEAREST, Open, round_up, unserved};
use crate::model::{Circuit, Course, RoutingProof};
use crate::text::quoted;
use payments::Payer;

pub(super) fn derive(open: &Open, proof: &RoutingProof) -> Result<u64, String> {
    let instance = open.instance;
    if proof.denominator == 0 || proof.denominator > DEAREST {
        return Err("the denominator is out of range".into());
    }
    let tariffs = tariff::read(open, proof)?;
    let mut total: i128 = -tariffs.iter().map(|tariff| tariff.worth).sum::<i128>();
    let is_unserved = unserved::check_all(open, &proof.unserved)?;
    let mut trees = FxHashMap::default();
    for pair in &proof.pairs {
        if trees.insert(pair.id.as_str(), &pair.tree[..]).is_some() {
            return Err(format!("it has two trees for {}", quoted(&pair.id)));
        }
    }

    let mut payer = Payer::new(open, &tariffs);
    // Copies that are alike come one after the other, and pay the same.
    let mut last: Option<(Circuit, u64)> = None;
    for circuit in instance.circuits() {
        let free = || circuit.paths().filter(|path| path.pin.is_none());
        // One converter is all that a copy is sure to need, whichever of its paths has it.
        let instead = match free().count() as u64 {
            0 => continue,
            _ if open.may_convert() => proof.denominator,
            paths => paths * proof.denominator,
        };
        let has_no_routes = free()
            .any(|path| matches!(path.course, Course::Chosen(index, _) if is_unserved[index]));
        let pays = match last {
            _ if has_no_routes => instead,
            Some((before, pays)) if before.is_like(&circuit) => pays,
            _ => {
                let tree = trees.get(&**circuit.id).copied();
                let width = u64::from(circuit.width);
                instead.min(width * payer.least(&circuit, tree, instead.div_ceil(width))?)
            }
        };
        total += i128::from(pays);
        last = Some((circuit, pays));
    }
    Ok(round_up(total, proof.denominator))
}
