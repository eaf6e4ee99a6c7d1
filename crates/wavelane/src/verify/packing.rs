//! Follows the branching tree that limits what one wavelength's load can be worth.
//!
//! Every packing obeys the links' supplies and the certificate's cuts. At each leaf of the tree,
//! prices on those rows give a limit by weak duality. A leaf takes time linear in the subpaths and
//! in the rows that it prices.

use rustc_hash::FxHashSet;

use super::{DEAREST, Open};
use crate::model::{Branch, PriceProof};
use crate::text::grouped;

/// The most coefficients that the rows may have, and the largest one: limits on memory and on the
/// size of sums.
const MOST_COEFFICIENTS: usize = 32_000_000;
const LARGEST: i64 = 1 << 24;

const TOO_LARGE: &str = "a cut is too large";

#[derive(Clone, Copy)]
struct Term {
    subpath: u32,
    coefficient: u32,
}

/// The left sides of the rows of a certificate: first its links, then its cuts.
pub(super) struct Inequalities<'a> {
    proof: &'a PriceProof,
    rows: Vec<Vec<Term>>,
}

/// A split above the node that is being checked.
struct Split {
    subpath: usize,
    count: i64,
    side: Side,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    AtLeast,
    Fewer,
}

/// The copies of a subpath that the splits allow.
#[derive(Clone, Copy)]
struct Copies {
    least: i64,
    most: i64,
}

impl<'a> Inequalities<'a> {
    pub fn of_links(proof: &'a PriceProof) -> Result<Self, String> {
        let mut rows = vec![Vec::new(); proof.links.len()];
        for (index, subpath) in (0..).zip(&proof.subpaths) {
            let distinct: FxHashSet<_> = subpath.links.iter().collect();
            if subpath.links.is_empty() || distinct.len() != subpath.links.len() {
                return Err("a subpath is empty or uses a link twice".into());
            }
            for &link in &subpath.links {
                let row = rows
                    .get_mut(link as usize)
                    .ok_or("a subpath names a link that is not listed")?;
                row.push(Term {
                    subpath: index,
                    coefficient: 1,
                });
            }
        }
        Ok(Self { proof, rows })
    }

    /// Each cut is half the sum of earlier rows, rounded down.
    pub fn add_cuts(&mut self, open: &Open) -> Result<(), String> {
        let subpaths = self.proof.subpaths.len();
        let mut coefficients = 0;
        for cut in &self.proof.cuts {
            let mut parents = Vec::new();
            for &row in cut {
                parents.push(
                    self.rows
                        .get(row as usize)
                        .ok_or("a cut names a row that is not before it")?,
                );
            }
            let terms: usize = parents.iter().map(|row| row.len()).sum();
            open.allowance.spend(subpaths + terms)?;
            let mut sums = vec![0_i64; subpaths];
            for term in parents.into_iter().flatten() {
                sums[term.subpath as usize] += i64::from(term.coefficient);
            }
            let mut row = Vec::new();
            for (subpath, sum) in (0..).zip(sums) {
                if sum > LARGEST {
                    return Err(TOO_LARGE.into());
                }
                if sum >= 2 {
                    row.push(Term {
                        subpath,
                        coefficient: sum as u32 / 2,
                    });
                }
            }
            coefficients += row.len();
            if coefficients > MOST_COEFFICIENTS {
                return Err(format!(
                    "its cuts are past the limit of {} coefficients",
                    grouped(MOST_COEFFICIENTS)
                ));
            }
            self.rows.push(row);
        }
        Ok(())
    }

    /// The right side of each row, where the links have this supply.
    fn right_sides(&self, open: &Open, supply: &[u16]) -> Result<Vec<i64>, String> {
        let mut sides: Vec<i64> = supply.iter().map(|&fibers| fibers.into()).collect();
        for cut in &self.proof.cuts {
            open.allowance.spend(1 + cut.len())?;
            let sum: i64 = cut.iter().map(|&row| sides[row as usize]).sum();
            if sum / 2 > LARGEST {
                return Err(TOO_LARGE.into());
            }
            sides.push(sum / 2);
        }
        Ok(sides)
    }

    /// A limit on the worth of any packing into `supply`: the largest limit among the leaves of the
    /// tree.
    pub fn dearest_packing(
        &self,
        open: &Open,
        supply: &[u16],
        tree: &[Branch],
    ) -> Result<i128, String> {
        let subpaths = &self.proof.subpaths;
        let in_subpaths: usize = subpaths.iter().map(|subpath| subpath.links.len()).sum();
        let sides = self.right_sides(open, supply)?;
        let mut trail: Vec<Split> = Vec::new();
        let mut dearest = 0;
        for (position, branch) in tree.iter().enumerate() {
            let row_prices = match *branch {
                Branch::Leaf(ref row_prices) => row_prices,
                Branch::Split(subpath, _) if subpath as usize >= subpaths.len() => {
                    return Err("a split names no subpath".into());
                }
                Branch::Split(subpath, count) => {
                    trail.push(Split {
                        subpath: subpath as usize,
                        count: count.into(),
                        side: Side::AtLeast,
                    });
                    continue;
                }
            };
            let priced_rows = row_prices
                .iter()
                .filter_map(|&(row, _)| self.rows.get(row as usize));
            let in_rows: usize = priced_rows.map(Vec::len).sum();
            open.allowance
                .spend(supply.len() + trail.len() + 2 * in_subpaths + in_rows)?;
            dearest = dearest.max(self.leaf_limit(&sides, &trail, row_prices)?);

            // The next node is on the other side of the deepest split that still has one.
            while trail.pop_if(|split| split.side == Side::Fewer).is_some() {}
            match trail.last_mut() {
                Some(split) => split.side = Side::Fewer,
                None if position + 1 == tree.len() => return Ok(dearest),
                None => break,
            }
        }
        Err("a branching tree is incomplete".into())
    }

    /// For each subpath, the copies that the splits on `trail` allow.
    fn allowed_copies(&self, trail: &[Split]) -> Vec<Copies> {
        let mut allowed = vec![
            Copies {
                least: 0,
                most: i64::MAX
            };
            self.proof.subpaths.len()
        ];
        for split in trail {
            let copies = &mut allowed[split.subpath];
            match split.side {
                Side::AtLeast => copies.least = copies.least.max(split.count),
                Side::Fewer => copies.most = copies.most.min(split.count - 1),
            }
        }
        allowed
    }

    /// Weak duality: a packing is worth at most its rows' prices plus what each subpath is worth
    /// beyond them.
    fn leaf_limit(
        &self,
        sides: &[i64],
        trail: &[Split],
        row_prices: &[(u32, u64)],
    ) -> Result<i128, String> {
        let subpaths = &self.proof.subpaths;
        let allowed = self.allowed_copies(trail);
        let mut room = sides[..self.proof.links.len()].to_vec();
        for (subpath, copies) in subpaths.iter().zip(&allowed) {
            if copies.least > 0 {
                for &link in &subpath.links {
                    room[link as usize] -= copies.least;
                }
            }
        }
        let has_no_packing = room.iter().any(|&room| room < 0)
            || allowed.iter().any(|copies| copies.least > copies.most);
        if has_no_packing {
            return Ok(0);
        }
        if row_prices.len() > self.rows.len() {
            return Err("a leaf prices more rows than there are".into());
        }

        let mut limit = 0;
        let mut beyond: Vec<i128> = subpaths
            .iter()
            .map(|subpath| subpath.price.into())
            .collect();
        for &(row, price) in row_prices {
            if row as usize >= self.rows.len() || price > DEAREST {
                return Err("a leaf has a row or price out of range".into());
            }
            limit += i128::from(price) * i128::from(sides[row as usize]);
            for term in &self.rows[row as usize] {
                beyond[term.subpath as usize] -= i128::from(price * u64::from(term.coefficient));
            }
        }
        for ((subpath, copies), beyond) in subpaths.iter().zip(&allowed).zip(beyond) {
            // A subpath that is worth more than its rows' prices is taken as often as it fits.
            let taken = if beyond > 0 {
                let fitting = subpath
                    .links
                    .iter()
                    .map(|&link| copies.least + room[link as usize]);
                fitting.fold(copies.most, i64::min)
            } else {
                copies.least
            };
            limit += beyond * i128::from(taken);
        }
        Ok(limit)
    }
}
