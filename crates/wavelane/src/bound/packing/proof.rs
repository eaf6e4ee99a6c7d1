//! From the LP's floating-point prices to a certificate in integers.
//!
//! Subpaths' prices are rounded down and rows' prices up, so that the rows still cover what they
//! covered.

use rustc_hash::FxHashMap;

use super::cuts::Pool;
use super::pieces::Pieces;
use super::tree::Node;
use crate::model::{Branch, Certificate, Instance, PackingProof, PriceProof, SubpathPrice};

/// Fine enough that rounding costs a bound far less than a hundredth, and a multiple of all numbers
/// up to 16, so that common fractions are exact.
const DENOMINATOR: f64 = 720_720.0 * 16.0;
/// A price within this of a whole number of units is that number.
const NOISE: f64 = 0.01;

fn round_down(price: f64) -> u64 {
    (price * DENOMINATOR + NOISE) as u64
}

fn round_up(price: f64) -> u64 {
    (price * DENOMINATOR - NOISE).ceil() as u64
}

/// The certificate for `prices`, with one tree for each class.
pub(super) fn certificate(
    instance: &Instance,
    pieces: &Pieces,
    pool: &Pool,
    prices: &[f64],
    trees: &[Vec<Node>],
) -> Certificate {
    let priced: Vec<usize> = (0..pieces.len())
        .filter(|&piece| prices[piece] > 0.0)
        .collect();
    let rows = needed_rows(pool, trees);
    let numbers = Numbers {
        of_piece: priced.iter().copied().zip(0..).collect(),
        of_row: rows.iter().copied().zip(0..).collect(),
    };
    let mut proof = PriceProof {
        denominator: DENOMINATOR as u64,
        links: pieces
            .arcs
            .iter()
            .map(|&arc| instance.arc_ref(arc))
            .collect(),
        ..PriceProof::default()
    };
    for piece in priced {
        proof.subpaths.push(SubpathPrice {
            links: pieces
                .links_of(piece)
                .iter()
                .map(|&link| link as u32)
                .collect(),
            price: round_down(prices[piece]),
        });
    }
    for (cap, &price) in pieces.caps.iter().zip(&prices[pieces.len()..]) {
        if price > 0.0 {
            let surcharge = (price * DENOMINATOR).round() as u64;
            proof
                .nodes
                .push((instance.node(cap.node).id.to_string(), surcharge));
        }
    }
    for &cut in &rows[pieces.arcs.len()..] {
        let parents = pool.rows[cut].parents.iter();
        proof
            .cuts
            .push(parents.map(|parent| numbers.of_row[parent]).collect());
    }
    for (class, tree) in pieces.classes.iter().zip(trees) {
        proof.packings.push(PackingProof {
            wavelengths: class
                .iter()
                .map(|&wavelength| wavelength as u32 + 1)
                .collect(),
            tree: tree.iter().map(|node| numbers.branch(node)).collect(),
        });
    }
    Certificate::Prices(proof)
}

/// The links' rows, the cuts that a leaf prices, and those that they are made of.
fn needed_rows(pool: &Pool, trees: &[Vec<Node>]) -> Vec<usize> {
    let mut is_needed: Vec<bool> = pool.rows.iter().map(|row| !row.is_cut()).collect();
    for node in trees.iter().flatten() {
        if let Node::Leaf(prices) = node {
            for price in prices {
                is_needed[price.row] = true;
            }
        }
    }
    for row in (0..is_needed.len()).rev() {
        if is_needed[row] {
            for &parent in &pool.rows[row].parents {
                is_needed[parent] = true;
            }
        }
    }
    (0..is_needed.len()).filter(|&row| is_needed[row]).collect()
}

/// The positions that pieces and rows have in the certificate.
struct Numbers {
    of_piece: FxHashMap<usize, u32>,
    of_row: FxHashMap<usize, u32>,
}

impl Numbers {
    fn branch(&self, node: &Node) -> Branch {
        match node {
            Node::Split { piece, count } => Branch::Split(self.of_piece[piece], *count),
            Node::Leaf(prices) => {
                let rows = prices
                    .iter()
                    .map(|priced| (self.of_row[&priced.row], round_up(priced.price)));
                Branch::Leaf(rows.collect())
            }
        }
    }
}
