//! Inequalities that every packing obeys: the links' supplies, and zero-half cuts (Caprara and
//! Fischetti, 1996).
//!
//! A cut is half the sum of some earlier rows, rounded down. Koster's overfull sets are the cuts
//! made of the links at one node; cuts of any links, and of earlier cuts, go far beyond them.
//! Finding a broken one is NP-hard, so `parity` searches for them, once from each tight row.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::pieces::Pieces;
use crate::bound::parity::{Member, Parity, Point};

/// Cuts with a larger right side are too weak and dense to be worth their place.
const LARGEST_SIDE: u32 = 4_000;
/// More cuts at once would slow the LP more than they raise it.
const CUTS_PER_ROUND: usize = 40;
/// Rounding down gains at most 1 on each wavelength, so a row with this much slack on each is of no
/// use in a cut.
const MOST_SLACK: f64 = 0.9;
/// The doubled violation on each wavelength that the search asks for, and the least that a cut must
/// have in all.
const SOUGHT_VIOLATION: f64 = 0.01;
const LEAST_VIOLATION: f64 = 1e-3;
/// A piece that is packed less often than this counts as not packed.
const LEAST_PACKED: f64 = 1e-7;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Term {
    pub piece: u32,
    pub coefficient: u32,
}

pub(super) struct Row {
    /// The rows that it halves; none for a link.
    pub parents: Vec<usize>,
    pub terms: Vec<Term>,
    /// For each class, its right side.
    pub sides: Vec<u32>,
}

impl Row {
    pub fn is_cut(&self) -> bool {
        !self.parents.is_empty()
    }

    /// The right side for so many wavelengths of each class together.
    pub fn side(&self, class_sizes: &[f64]) -> f64 {
        self.sides
            .iter()
            .zip(class_sizes)
            .map(|(&side, size)| f64::from(side) * size)
            .sum()
    }

    /// Negative if the point breaks the row.
    fn slack(&self, point: Point) -> f64 {
        let used: f64 = self
            .terms
            .iter()
            .map(|term| f64::from(term.coefficient) * point.packed[term.piece as usize])
            .sum();
        self.side(point.class_sizes) - used
    }

    fn norm(&self) -> f64 {
        let squares: f64 = self
            .terms
            .iter()
            .map(|term| f64::from(term.coefficient).powi(2))
            .sum();
        squares.sqrt()
    }
}

/// A broken cut, and how far beyond it the point lies.
struct Broken {
    row: Row,
    depth: f64,
}

/// What one round of separation did.
pub(super) struct Separation {
    /// The new rows of the pool.
    pub cuts: Vec<usize>,
    pub work: u64,
}

/// The links' rows, then every cut found so far.
pub(super) struct Pool {
    pub rows: Vec<Row>,
    pieces: usize,
}

impl Pool {
    pub fn new(pieces: &Pieces) -> Self {
        let link_row = |link: usize| Row {
            parents: Vec::new(),
            terms: Vec::new(),
            sides: pieces.supplies.iter().map(|supply| supply[link]).collect(),
        };
        let mut rows: Vec<Row> = (0..pieces.arcs.len()).map(link_row).collect();
        for (index, piece) in (0..).zip(&pieces.all) {
            for &link in &piece.links {
                rows[link].terms.push(Term {
                    piece: index,
                    coefficient: 1,
                });
            }
        }
        Self {
            rows,
            pieces: pieces.len(),
        }
    }

    /// Half the sum of some rows, rounded down.
    fn halve(&self, parents: Vec<usize>) -> Row {
        let mut sums = vec![0; self.pieces];
        let mut sides = vec![0; self.rows[0].sides.len()];
        for &parent in &parents {
            for term in &self.rows[parent].terms {
                sums[term.piece as usize] += term.coefficient;
            }
            for (sum, side) in sides.iter_mut().zip(&self.rows[parent].sides) {
                *sum += side;
            }
        }
        let terms = (0..).zip(sums).map(|(piece, sum)| Term {
            piece,
            coefficient: sum / 2,
        });
        Row {
            parents,
            terms: terms.filter(|term| term.coefficient > 0).collect(),
            sides: sides.into_iter().map(|sum| sum / 2).collect(),
        }
    }

    /// What the search for cuts needs to know of a row.
    fn member(&self, row: usize, slack: f64, point: Point) -> Member {
        let Row { terms, sides, .. } = &self.rows[row];
        let odd_terms = terms.iter().filter(|term| {
            term.coefficient % 2 == 1 && point.packed[term.piece as usize] > LEAST_PACKED
        });
        let is_odd = |&class: &usize| sides[class] % 2 == 1 && point.class_sizes[class] > 0.0;
        Member {
            row,
            slack: slack as f32,
            odd_pieces: odd_terms.map(|term| term.piece).collect(),
            odd_classes: (0..sides.len()).filter(is_odd).collect(),
        }
    }

    /// Adds the deepest cuts, made of `active` rows, that `point` breaks.
    pub fn separate(&mut self, active: &[usize], point: Point, rng: &mut Rng) -> Separation {
        let wavelengths: f64 = point.class_sizes.iter().sum();
        let mut tight = Vec::new();
        for &row in active {
            let slack = self.rows[row].slack(point).max(0.0);
            if slack < MOST_SLACK * wavelengths {
                tight.push(self.member(row, slack, point));
            }
        }
        let mut seeds: Vec<usize> = (0..tight.len()).collect();
        rng.shuffle(&mut seeds);
        let mut parity = Parity::new(tight, point);
        let mut found = FxHashSet::default();
        for seed in seeds {
            if let Some(parents) = parity.search_from(seed, SOUGHT_VIOLATION * wavelengths, rng) {
                found.insert(parents);
            }
        }

        let mut work = parity.work;
        let mut broken = Vec::new();
        for parents in found {
            let row = self.halve(parents);
            work += (2 * self.pieces + 4 * row.parents.len() * row.terms.len()) as u64;
            let violation = -row.slack(point);
            if violation > LEAST_VIOLATION && row.sides.iter().all(|&side| side <= LARGEST_SIDE) {
                broken.push(Broken {
                    depth: violation / row.norm(),
                    row,
                });
            }
        }
        broken.sort_by(|a, b| b.depth.total_cmp(&a.depth));
        broken.dedup_by(|a, b| a.row.terms == b.row.terms);
        broken.truncate(CUTS_PER_ROUND);
        let first = self.rows.len();
        self.rows.extend(broken.into_iter().map(|cut| cut.row));
        Separation {
            cuts: (first..self.rows.len()).collect(),
            work,
        }
    }
}
