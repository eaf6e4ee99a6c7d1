//! From the LP's floating-point prices to a certificate in integers.

use rustc_hash::FxHashMap;

use super::cuts::Pool;
use super::pieces::Pieces;
use super::tree::Node;
use crate::model::{Branch, Certificate, Instance, PackingProof, PriceProof, SubpathPrice};

/// Fine enough that rounding costs a bound far less than a hundredth.
const DENOMINATOR: f64 = 720_720.0 * 16.0;

/// The certificate for `prices`, with one tree for each class.
pub(super) fn certificate(
    instance: &Instance,
    pieces: &Pieces,
    pool: &Pool,
    prices: &[f64],
    trees: &[Vec<Node>],
) -> Certificate {
    let whole = |price: f64| (price * DENOMINATOR).round() as u64;
    let nodes = trees.iter().flatten();
    let priced: Vec<usize> = (0..pieces.len()).filter(|&piece| prices[piece] > 0.0).collect();
    let subpath_of: FxHashMap<usize, u32> = priced.iter().copied().zip(0..).collect();

    // Only the cuts that a leaf needs are kept, with those that they are made of.
    let mut needed: Vec<bool> = pool.rows.iter().map(|row| row.parents.is_empty()).collect();
    for node in nodes {
        if let Node::Leaf(rows) = node {
            rows.iter().for_each(|row| needed[row.0] = true);
        }
    }
    for row in (0..needed.len()).rev() {
        if needed[row] {
            pool.rows[row].parents.iter().for_each(|&parent| needed[parent] = true);
        }
    }
    let kept: Vec<usize> = (0..needed.len()).filter(|&row| needed[row]).collect();
    let row_of: FxHashMap<usize, u32> = kept.iter().copied().zip(0..).collect();

    let branch = |node: &Node| match node {
        Node::Split(piece, count) => Branch::Split(subpath_of[piece], *count),
        Node::Leaf(rows) => {
            Branch::Leaf(rows.iter().map(|row| (row_of[&row.0], (row.1 * DENOMINATOR - 0.01).ceil() as u64)).collect())
        }
    };
    let packing = |(class, tree): (&Vec<usize>, &Vec<Node>)| PackingProof {
        wavelengths: class.iter().map(|&wavelength| wavelength as u32 + 1).collect(),
        tree: tree.iter().map(branch).collect(),
    };
    let subpath = |&piece: &usize| SubpathPrice {
        links: pieces.pieces[piece].links.iter().map(|&link| link as u32).collect(),
        price: (prices[piece] * DENOMINATOR + 0.01) as u64,
    };
    let surcharges = pieces.caps.iter().zip(&prices[pieces.len()..]).filter(|cap| *cap.1 > 0.0);
    Certificate::Prices(PriceProof {
        denominator: DENOMINATOR as u64,
        links: pieces.arcs.iter().map(|&arc| instance.arc_ref(arc)).collect(),
        subpaths: priced.iter().map(subpath).collect(),
        nodes: surcharges.map(|(cap, &price)| (instance.node(cap.0).id.to_string(), whole(price))).collect(),
        cuts: kept[pieces.arcs.len()..]
            .iter()
            .map(|&row| pool.rows[row].parents.iter().map(|parent| row_of[parent]).collect())
            .collect(),
        packings: pieces.classes.iter().zip(trees).map(packing).collect(),
    })
}
