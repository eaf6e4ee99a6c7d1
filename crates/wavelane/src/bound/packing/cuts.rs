//! Inequalities that every packing obeys: the links' supplies, and zero-half cuts (Caprara and Fischetti).
//!
//! A cut is half the sum of some earlier rows, rounded down. Koster's overfull sets are the cuts made of the links
//! at one node; cuts of any links, and of earlier cuts, go far beyond them.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::pieces::Pieces;

/// Cuts with a larger right side are too weak and dense to be worth their place.
const LARGEST_SIDE: u32 = 4_000;

pub(super) struct Row {
    /// The rows that it halves; none for a link.
    pub parents: Vec<usize>,
    /// Pieces and their coefficients.
    pub entries: Vec<(u32, u32)>,
    /// For each class, its right side.
    pub sides: Vec<u32>,
}

/// The links' rows, then every cut found so far.
pub(super) struct Pool {
    pub rows: Vec<Row>,
    pieces: usize,
}

impl Pool {
    pub fn new(pieces: &Pieces) -> Self {
        let row = |(link, users): (usize, &Vec<usize>)| Row {
            parents: Vec::new(),
            entries: users.iter().map(|&piece| (piece as u32, 1)).collect(),
            sides: pieces.supplies.iter().map(|supply| supply[link]).collect(),
        };
        Self { rows: pieces.through.iter().enumerate().map(row).collect(), pieces: pieces.len() }
    }

    /// How much of a row's right side is left when `shares` wavelengths of each class hold `point` between them.
    pub fn slack(&self, row: usize, point: &[f64], shares: &[f64]) -> f64 {
        let used: f64 =
            self.rows[row].entries.iter().map(|&(piece, times)| f64::from(times) * point[piece as usize]).sum();
        self.side(row, shares) - used
    }

    pub fn side(&self, row: usize, shares: &[f64]) -> f64 {
        self.rows[row].sides.iter().zip(shares).map(|(&side, share)| f64::from(side) * share).sum()
    }

    fn halve(&self, parents: Vec<usize>) -> Row {
        let mut sums = vec![0; self.pieces];
        parents
            .iter()
            .flat_map(|&row| &self.rows[row].entries)
            .for_each(|&(piece, times)| sums[piece as usize] += times);
        let side = |class: usize| parents.iter().map(|&row| self.rows[row].sides[class]).sum::<u32>() / 2;
        let sides = (0..self.rows[0].sides.len()).map(side).collect();
        Row {
            parents,
            entries: (0..).zip(sums).filter(|entry| entry.1 >= 2).map(|(piece, sum)| (piece, sum / 2)).collect(),
            sides,
        }
    }

    /// Adds up to `most` cuts, made of `active` rows, that `point` breaks. Returns them and the work done.
    pub fn separate(
        &mut self,
        active: &[usize],
        point: &[f64],
        shares: &[f64],
        most: usize,
        rng: &mut Rng,
    ) -> (Vec<usize>, u64) {
        let wavelengths: f64 = shares.iter().sum();
        let tight = active
            .iter()
            .map(|&row| (row, self.slack(row, point, shares).max(0.0)))
            .filter(|row| row.1 < 0.9 * wavelengths);
        let mut parity = Parity::new(self, tight.collect(), point, shares);
        let mut seeds: Vec<usize> = (0..parity.rows.len()).collect();
        rng.shuffle(&mut seeds);
        let found: FxHashSet<Vec<usize>> =
            seeds.into_iter().filter_map(|seed| parity.grow(seed, 0.01 * wavelengths, rng)).collect();
        // The deepest cuts first: violation over length, measured where the point has weight.
        let mut cuts: Vec<(f64, Row)> = Vec::new();
        for row in found.into_iter().map(|parents| self.halve(parents)) {
            let on_support = row.entries.iter().map(|&(piece, times)| (f64::from(times), point[piece as usize]));
            let (used, norm) =
                on_support.fold((0.0, 0.0), |sum, (times, x)| (sum.0 + times * x, sum.1 + times * times));
            let violation =
                used - row.sides.iter().zip(shares).map(|(&side, share)| f64::from(side) * share).sum::<f64>();
            parity.work += 2 * self.pieces as u64 + 4 * row.parents.len() as u64 * row.entries.len() as u64;
            cuts.extend(
                (violation > 1e-3 && row.sides.iter().all(|&side| side <= LARGEST_SIDE))
                    .then(|| (violation / f64::sqrt(norm), row)),
            );
        }
        cuts.sort_by(|a, b| b.0.total_cmp(&a.0));
        cuts.dedup_by(|a, b| a.1.entries == b.1.entries);
        let first = self.rows.len();
        self.rows.extend(cuts.into_iter().take(most).map(|cut| cut.1));
        ((first..self.rows.len()).collect(), parity.work)
    }
}

/// A search for rows whose sum has an odd right side, and little slack or weight on odd coefficients. Twice the
/// violation of their cut is the share of odd right sides less that slack and weight.
struct Parity<'a> {
    /// Each row of the pool that takes part, and its slack.
    rows: Vec<(usize, f64)>,
    /// For each row, the pieces of the support with an odd coefficient; for each of those, its rows and weight.
    odd_pieces: Vec<Vec<u32>>,
    odd_rows: Vec<Vec<u32>>,
    weights: Vec<f32>,
    /// For each row, the classes in which its right side is odd.
    odd_classes: Vec<Vec<usize>>,
    shares: &'a [f64],
    /// For each row, the loss of taking it alone.
    alone: Vec<f32>,
    work: u64,
}

impl<'a> Parity<'a> {
    fn new(pool: &Pool, rows: Vec<(usize, f64)>, point: &[f64], shares: &'a [f64]) -> Self {
        let mut odd_rows = vec![Vec::new(); point.len()];
        let (mut odd_pieces, mut odd_classes, mut alone) = (Vec::new(), Vec::new(), Vec::new());
        for (index, &(row, slack)) in (0..).zip(&rows) {
            let row = &pool.rows[row];
            let odd: Vec<u32> = row
                .entries
                .iter()
                .filter(|entry| entry.1 % 2 == 1 && point[entry.0 as usize] > 1e-7)
                .map(|entry| entry.0)
                .collect();
            odd.iter().for_each(|&piece| odd_rows[piece as usize].push(index));
            alone.push((slack + odd.iter().map(|&piece| point[piece as usize]).sum::<f64>()) as f32);
            odd_pieces.push(odd);
            odd_classes
                .push((0..shares.len()).filter(|&class| row.sides[class] % 2 == 1 && shares[class] > 0.0).collect());
        }
        Self {
            rows,
            odd_pieces,
            odd_rows,
            weights: point.iter().map(|&x| x as f32).collect(),
            odd_classes,
            shares,
            alone,
            work: 0,
        }
    }

    /// A short tabu search from one row. Returns the best set whose doubled violation passes `least`.
    fn grow(&mut self, seed: usize, least: f64, rng: &mut Rng) -> Option<Vec<usize>> {
        let (mut change, mut loss) = (self.alone.clone(), 0.0);
        let (mut chosen, mut frozen_until) = (vec![false; self.rows.len()], vec![0; self.rows.len()]);
        let (mut piece_odd, mut class_odd, mut odd_share) =
            (vec![false; self.weights.len()], vec![false; self.shares.len()], 0.0);
        let (mut best, mut next) = ((least, None), Some(seed));
        for step in 1..=30 {
            let Some(row) = next.take() else { break };
            loss += f64::from(change[row]);
            chosen[row] ^= true;
            frozen_until[row] = if step == 1 { usize::MAX } else { step + 3 + rng.usize(..6) };
            change[row] += if chosen[row] { -2.0 } else { 2.0 } * self.rows[row].1 as f32;
            for &piece in &self.odd_pieces[row] {
                piece_odd[piece as usize] ^= true;
                let shift = if piece_odd[piece as usize] { -2.0 } else { 2.0 } * self.weights[piece as usize];
                self.odd_rows[piece as usize].iter().for_each(|&other| change[other as usize] += shift);
                self.work += self.odd_rows[piece as usize].len() as u64;
            }
            for &class in &self.odd_classes[row] {
                class_odd[class] ^= true;
                odd_share += if class_odd[class] { self.shares[class] } else { -self.shares[class] };
            }
            let mut cheapest = f32::MAX;
            for (other, &added) in change.iter().enumerate() {
                let toggled: f64 = self.odd_classes[other]
                    .iter()
                    .map(|&class| if class_odd[class] { -self.shares[class] } else { self.shares[class] })
                    .sum();
                let violation = odd_share + toggled - loss - f64::from(added);
                if violation > best.0 + 1e-4 {
                    let members = (0..chosen.len()).filter(|&member| chosen[member] != (member == other));
                    best = (violation, Some(members.map(|member| self.rows[member].0).collect::<Vec<_>>()));
                }
                if added < cheapest && frozen_until[other] <= step {
                    (cheapest, next) = (added, Some(other));
                }
            }
            self.work += 3 * change.len() as u64;
        }
        best.1.map(|mut rows| {
            rows.sort_unstable();
            rows
        })
    }
}
