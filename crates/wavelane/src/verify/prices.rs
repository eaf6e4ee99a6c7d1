//! Derives a bound from prices on subpaths.
//!
//! Any plan cuts each lightpath into pieces and packs them onto wavelengths. So its cost is at
//! least what the cheapest cuts cost with the pieces' prices added, less the most that the
//! wavelengths' packings can be worth. This is weak duality for Koster's model (6)-(10). The cuts
//! take time cubic in the length of a route.

use rustc_hash::{FxHashMap, FxHashSet};

use super::packing::Inequalities;
use super::{DEAREST, Given, Open, round_up};
use crate::model::{ArcId, Hop, PriceProof};
use crate::text::quoted;

/// The steps that it takes to look up the price of a piece.
const PER_LOOKUP: usize = 50;

pub(super) fn derive(open: &Open, proof: &PriceProof) -> Result<u64, String> {
    if open.is_flexible {
        return Err("prices on subpaths are for a fixed grid".into());
    }
    check_amounts(proof)?;
    let arcs = distinct_arcs(open, proof)?;
    check_cover(open, proof)?;
    let mut inequalities = Inequalities::of_links(proof)?;
    let prices = PiecePrices::new(open, proof, &arcs)?;
    let mut total = if open.may_convert() {
        paid_with_converters(open, proof, &prices)?
    } else {
        paid_with_blocking(open, proof, &prices)
    };
    inequalities.add_cuts(open)?;
    let mut supplies = Vec::new();
    for &arc in &arcs {
        supplies.push(open.supply(arc)?);
    }
    for packing in &proof.packings {
        // The tree is checked against the largest supply among its wavelengths, so it holds for
        // each.
        open.allowance
            .spend(arcs.len() * (1 + packing.wavelengths.len()))?;
        let largest = |free: &Vec<u16>| {
            let fibers = packing.wavelengths.iter().map(|&at| free[open.column(at)]);
            fibers.max().unwrap_or(0)
        };
        let supply: Vec<u16> = supplies.iter().map(largest).collect();
        let dearest = inequalities.dearest_packing(open, &supply, &packing.tree)?;
        total -= packing.wavelengths.len() as i128 * dearest;
    }
    Ok(round_up(total, proof.denominator))
}

fn check_amounts(proof: &PriceProof) -> Result<(), String> {
    let is_in_range = (1..=DEAREST).contains(&proof.denominator)
        && proof
            .subpaths
            .iter()
            .all(|subpath| subpath.price <= DEAREST)
        && proof
            .nodes
            .iter()
            .all(|&(_, surcharge)| surcharge <= DEAREST);
    if is_in_range {
        Ok(())
    } else {
        Err("a price or the denominator is out of range".into())
    }
}

fn distinct_arcs(open: &Open, proof: &PriceProof) -> Result<Vec<ArcId>, String> {
    let mut arcs = Vec::new();
    for link in &proof.links {
        arcs.push(open.arc(link)?);
    }
    let distinct: FxHashSet<_> = arcs.iter().collect();
    if distinct.len() != arcs.len() {
        return Err("it lists a link twice".into());
    }
    Ok(arcs)
}

/// Checks that each wavelength is covered by exactly one packing.
fn check_cover(open: &Open, proof: &PriceProof) -> Result<(), String> {
    let mut covered = vec![false; open.wavelengths as usize];
    for &wavelength in proof
        .packings
        .iter()
        .flat_map(|packing| &packing.wavelengths)
    {
        if !(1..=open.wavelengths).contains(&wavelength) || covered[wavelength as usize - 1] {
            return Err(format!(
                "wavelength {wavelength} is covered twice, or is outside the spectrum"
            ));
        }
        covered[wavelength as usize - 1] = true;
    }
    match covered.iter().position(|covered| !covered) {
        Some(index) => Err(format!("no packing proof covers wavelength {}", index + 1)),
        None => Ok(()),
    }
}

/// The prices of subpaths, each found by its sorted arcs.
struct PiecePrices<'a> {
    open: &'a Open<'a>,
    by_arcs: FxHashMap<Vec<ArcId>, i128>,
    longest: usize,
}

impl<'a> PiecePrices<'a> {
    fn new(open: &'a Open, proof: &PriceProof, arcs: &[ArcId]) -> Result<Self, String> {
        let mut by_arcs = FxHashMap::default();
        for subpath in &proof.subpaths {
            let mut key: Vec<ArcId> = subpath
                .links
                .iter()
                .map(|&link| arcs[link as usize])
                .collect();
            key.sort_unstable();
            if by_arcs.insert(key, subpath.price.into()).is_some() {
                return Err("it prices a subpath twice".into());
            }
        }
        let longest = by_arcs.keys().map(Vec::len).max().unwrap_or(0);
        Ok(Self {
            open,
            by_arcs,
            longest,
        })
    }

    fn of(&self, piece: &[Hop]) -> i128 {
        if piece.len() > self.longest {
            return 0;
        }
        let mut key: Vec<ArcId> = self.open.instance.route_arcs(piece).collect();
        key.sort_unstable();
        self.by_arcs.get(&key).copied().unwrap_or(0)
    }
}

/// What all lightpaths pay at least, if each is carried whole or blocked.
fn paid_with_blocking(open: &Open, proof: &PriceProof, prices: &PiecePrices) -> i128 {
    let mut total = 0;
    for Given { route, copies, .. } in open.routes() {
        total += i128::from(copies) * prices.of(route).min(proof.denominator.into());
    }
    total
}

/// What all lightpaths pay at least in converters and in prices, less what the caps' surcharges
/// give back.
fn paid_with_converters(
    open: &Open,
    proof: &PriceProof,
    prices: &PiecePrices,
) -> Result<i128, String> {
    let instance = open.instance;
    let mut converter_at = vec![i128::from(proof.denominator); instance.nodes.len()];
    let rooms = open.converter_room();
    let mut total = 0;
    for (id, surcharge) in &proof.nodes {
        let not_capped = || format!("there is no node {} with a converter cap", quoted(id));
        let node = instance.find_node(id).ok_or_else(not_capped)?;
        let room = rooms[node.index()].ok_or_else(not_capped)?;
        converter_at[node.index()] += i128::from(*surcharge);
        total -= i128::from(room) * i128::from(*surcharge);
    }
    let mut copies_on: FxHashMap<&[Hop], u64> = FxHashMap::default();
    for Given { route, copies, .. } in open.routes() {
        *copies_on.entry(route).or_default() += copies;
    }
    for (route, copies) in copies_on {
        let pieces = route.len() * route.len() / 2;
        open.allowance
            .spend(pieces * (PER_LOOKUP + 4 * prices.longest.min(route.len())))?;
        // For each number of hops from the start, the least that they can pay.
        let mut cheapest = vec![0];
        for end in 1..=route.len() {
            let mut least = prices.of(&route[..end]);
            for cut in 1..end {
                let converter = converter_at[instance.tail(route[cut]).index()];
                least = least.min(cheapest[cut] + converter + prices.of(&route[cut..end]));
            }
            cheapest.push(least);
        }
        total += i128::from(copies) * cheapest[route.len()];
    }
    Ok(total)
}
