//! Derives a bound from prices on subpaths.
//!
//! Any plan cuts each lightpath into pieces and packs them onto wavelengths. So its cost is at least what the
//! cheapest cuts cost with the pieces' prices added, less the most that the wavelengths' packings can be worth.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{DEAREST, Open, round_up};
use crate::model::{ArcId, Branch, Hop, PriceProof};
use crate::text::{grouped, quoted};

/// The most coefficients that the rows may have, and the largest one: limits on memory and on the size of sums.
const MOST_COEFFICIENTS: usize = 32_000_000;
const LARGEST: i64 = 1 << 24;
/// The steps that it takes to look up the price of a piece.
const PER_LOOKUP: usize = 50;

pub(super) fn derive(open: &Open, proof: &PriceProof) -> Result<u64, String> {
    let amounts = proof.subpaths.iter().map(|subpath| subpath.price).chain(proof.nodes.iter().map(|node| node.1));
    if proof.denominator == 0 || amounts.chain([proof.denominator]).any(|amount| amount > DEAREST) {
        return Err("a price or the denominator is out of range".into());
    }
    let arcs = proof.links.iter().map(|link| open.arc(link)).collect::<Result<Vec<_>, _>>()?;
    if arcs.iter().collect::<FxHashSet<_>>().len() != arcs.len() {
        return Err("it lists a link twice".into());
    }
    check_cover(open, proof)?;
    let mut rows = link_rows(proof)?;
    let mut total = cheapest_cuts(open, proof, &arcs)?;
    add_cut_rows(open, proof, &mut rows)?;
    let supplies = arcs.iter().map(|&arc| open.supply(arc)).collect::<Result<Vec<_>, _>>()?;
    for packing in &proof.packings {
        // The tree is checked against the largest supply among its wavelengths, so it holds for each.
        open.allowance.spend(arcs.len() * (1 + packing.wavelengths.len()))?;
        let largest = |free: &Vec<u16>| packing.wavelengths.iter().map(|&at| free[open.column(at)]).max().unwrap_or(0);
        let supply: Vec<u16> = supplies.iter().map(largest).collect();
        total -= packing.wavelengths.len() as i128 * dearest_packing(open, proof, &rows, &supply, &packing.tree)?;
    }
    Ok(round_up(total, proof.denominator))
}

/// Checks that each wavelength is covered by exactly one packing.
fn check_cover(open: &Open, proof: &PriceProof) -> Result<(), String> {
    let mut covered = vec![false; open.wavelengths as usize];
    for &wavelength in proof.packings.iter().flat_map(|packing| &packing.wavelengths) {
        if !(1..=open.wavelengths).contains(&wavelength) || covered[wavelength as usize - 1] {
            return Err(format!("wavelength {wavelength} is covered twice, or is outside the spectrum"));
        }
        covered[wavelength as usize - 1] = true;
    }
    match covered.iter().position(|covered| !covered) {
        Some(index) => Err(format!("no packing proof covers wavelength {}", index + 1)),
        None => Ok(()),
    }
}

/// What all lightpaths pay at least, in converters or blocking and in prices.
fn cheapest_cuts(open: &Open, proof: &PriceProof, arcs: &[ArcId]) -> Result<i128, String> {
    let (instance, unit) = (open.instance, i128::from(proof.denominator));
    let mut prices: FxHashMap<Vec<ArcId>, i128> = FxHashMap::default();
    for subpath in &proof.subpaths {
        let mut key: Vec<ArcId> = subpath.links.iter().map(|&link| arcs[link as usize]).collect();
        key.sort_unstable();
        if prices.insert(key, subpath.price.into()).is_some() {
            return Err("it prices a subpath twice".into());
        }
    }
    let longest = prices.keys().map(Vec::len).max().unwrap_or(0);
    let price = |piece: &[Hop]| {
        let mut key: Vec<ArcId> = piece.iter().take(longest + 1).map(|&hop| instance.arc(hop)).collect();
        key.sort_unstable();
        prices.get(&key).copied().unwrap_or(0)
    };
    if !open.converting {
        return Ok(open.routes().map(|(route, copies)| i128::from(copies) * price(route).min(unit)).sum());
    }

    let mut converter = vec![unit; instance.nodes.len()];
    let room = open.converter_room();
    let mut total = 0;
    for (id, surcharge) in &proof.nodes {
        let capped = instance.find_node(id).and_then(|node| Some((node, room[node.index()]?)));
        let (node, room) = capped.ok_or_else(|| format!("there is no node {} with a converter cap", quoted(id)))?;
        converter[node.index()] += i128::from(*surcharge);
        total -= i128::from(room) * i128::from(*surcharge);
    }
    let mut copies_on: FxHashMap<&[Hop], u64> = FxHashMap::default();
    for (route, copies) in open.routes() {
        *copies_on.entry(route).or_default() += copies;
    }
    for (route, copies) in copies_on {
        let pieces = route.len() * route.len() / 2;
        open.allowance.spend(pieces * (PER_LOOKUP + 4 * longest.min(route.len())))?;
        let mut cheapest = vec![0];
        for end in 1..=route.len() {
            let after_cut = (1..end)
                .map(|cut| cheapest[cut] + converter[instance.tail(route[cut]).index()] + price(&route[cut..end]));
            cheapest.push(after_cut.fold(price(&route[..end]), i128::min));
        }
        total += i128::from(copies) * cheapest[route.len()];
    }
    Ok(total)
}

/// The subpaths in an inequality, and their coefficients.
type Row = Vec<(u32, i32)>;

fn link_rows(proof: &PriceProof) -> Result<Vec<Row>, String> {
    let mut rows = vec![Vec::new(); proof.links.len()];
    for (index, subpath) in proof.subpaths.iter().enumerate() {
        if subpath.links.is_empty() || subpath.links.iter().collect::<FxHashSet<_>>().len() != subpath.links.len() {
            return Err("a subpath is empty or uses a link twice".into());
        }
        for &link in &subpath.links {
            rows.get_mut(link as usize).ok_or("a subpath names a link that is not listed")?.push((index as u32, 1));
        }
    }
    Ok(rows)
}

fn add_cut_rows(open: &Open, proof: &PriceProof, rows: &mut Vec<Row>) -> Result<(), String> {
    let mut coefficients = 0;
    for cut in &proof.cuts {
        let parents: Option<Vec<&Row>> = cut.iter().map(|&row| rows.get(row as usize)).collect();
        let parents = parents.ok_or("a cut names a row that is not before it")?;
        open.allowance.spend(proof.subpaths.len() + parents.iter().map(|row| row.len()).sum::<usize>())?;
        let mut sums = vec![0_i64; proof.subpaths.len()];
        for &(subpath, coefficient) in parents.into_iter().flatten() {
            sums[subpath as usize] += i64::from(coefficient);
        }
        if sums.iter().any(|&sum| sum > LARGEST) {
            return Err("a cut is too large".into());
        }
        let halved = (0..).zip(sums).map(|(subpath, sum)| (subpath, (sum / 2) as i32));
        let row: Row = halved.filter(|&(_, coefficient)| coefficient > 0).collect();
        coefficients += row.len();
        if coefficients > MOST_COEFFICIENTS {
            return Err(format!("its cuts are past the limit of {} coefficients", grouped(MOST_COEFFICIENTS)));
        }
        rows.push(row);
    }
    Ok(())
}

/// A limit on the worth of any packing into `supply`: the largest limit among the leaves of the tree.
fn dearest_packing(
    open: &Open,
    proof: &PriceProof,
    rows: &[Row],
    supply: &[u16],
    tree: &[Branch],
) -> Result<i128, String> {
    let in_subpaths: usize = proof.subpaths.iter().map(|subpath| subpath.links.len()).sum();
    let mut sides: Vec<i64> = supply.iter().map(|&fibers| fibers.into()).collect();
    for cut in &proof.cuts {
        open.allowance.spend(1 + cut.len())?;
        let side = cut.iter().map(|&row| sides[row as usize]).sum::<i64>() / 2;
        sides.push(Some(side).filter(|&side| side <= LARGEST).ok_or("a cut is too large")?);
    }
    // The splits above the current node, each with whether we are on its "at least" side.
    let mut trail: Vec<(usize, i64, bool)> = Vec::new();
    let mut dearest = 0;
    for (position, branch) in tree.iter().enumerate() {
        match branch {
            Branch::Split(subpath, _) if *subpath as usize >= proof.subpaths.len() => {
                return Err("a split names no subpath".into());
            }
            Branch::Split(subpath, count) => trail.push((*subpath as usize, (*count).into(), true)),
            Branch::Leaf(row_prices) => {
                let in_rows: usize =
                    row_prices.iter().filter_map(|&(row, _)| rows.get(row as usize)).map(Vec::len).sum();
                open.allowance.spend(supply.len() + trail.len() + 2 * in_subpaths + in_rows)?;
                dearest = dearest.max(leaf_limit(proof, rows, &sides, &trail, row_prices)?);
                while trail.pop_if(|split| !split.2).is_some() {}
                match trail.last_mut() {
                    Some(split) => split.2 = false,
                    None if position + 1 == tree.len() => return Ok(dearest),
                    None => break,
                }
            }
        }
    }
    Err("a branching tree is incomplete".into())
}

/// Weak duality: a packing is worth at most its rows' prices plus what each subpath is worth beyond them.
fn leaf_limit(
    proof: &PriceProof,
    rows: &[Row],
    sides: &[i64],
    trail: &[(usize, i64, bool)],
    row_prices: &[(u32, u64)],
) -> Result<i128, String> {
    let mut range = vec![(0, i64::MAX); proof.subpaths.len()];
    for &(subpath, count, at_least) in trail {
        let (least, most) = range[subpath];
        range[subpath] = if at_least { (least.max(count), most) } else { (least, most.min(count - 1)) };
    }
    let mut room = sides[..proof.links.len()].to_vec();
    for (subpath, range) in proof.subpaths.iter().zip(&range).filter(|(_, range)| range.0 > 0) {
        subpath.links.iter().for_each(|&link| room[link as usize] -= range.0);
    }
    if room.iter().any(|&room| room < 0) || range.iter().any(|range| range.0 > range.1) {
        return Ok(0);
    }
    let mut limit = 0;
    let mut beyond: Vec<i128> = proof.subpaths.iter().map(|subpath| subpath.price.into()).collect();
    if row_prices.len() > rows.len() {
        return Err("a leaf prices more rows than there are".into());
    }
    for &(row, price) in row_prices {
        let entries =
            rows.get(row as usize).filter(|_| price <= DEAREST).ok_or("a leaf has a row or price out of range")?;
        limit += i128::from(price) * i128::from(sides[row as usize]);
        for &(subpath, coefficient) in entries {
            beyond[subpath as usize] -= i128::from(price * u64::from(coefficient.unsigned_abs()));
        }
    }
    for ((subpath, &(least, most)), beyond) in proof.subpaths.iter().zip(&range).zip(beyond) {
        let fits = || subpath.links.iter().map(|&link| least + room[link as usize]).fold(most, i64::min);
        limit += beyond * i128::from(if beyond > 0 { fits() } else { least });
    }
    Ok(limit)
}
