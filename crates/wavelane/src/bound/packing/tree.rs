//! The dearest packing, exactly: branch and cut, recorded as a tree that `verify` can follow.
//!
//! Cuts are added at the root alone. Each node then takes one solve of the LP from its parent's
//! basis. The nodes can be exponentially many, so the caller limits the leaves.

use fastrand::Rng;
use wavelane_lp::{FREE, Line, Program};

use super::cuts::Pool;
use super::pieces::Pieces;
use super::pricing::Packing;
use super::relaxation::{Relaxation, RowPrice};
use super::rounds_ago;
use crate::budget::Pace;

/// The root gets no more cuts once so many rounds together have left this share of its gap.
const STALL_ROUNDS: usize = 5;
const STALL_SHARE: f64 = 0.9;
/// A number this close to a whole one is whole.
const TOLERANCE: f64 = 1e-6;
/// Added to each price when the piece to branch on is chosen, so that cheap pieces can be chosen
/// too.
const BASE_PRICE: f64 = 0.01;

/// A node of the tree, with pieces and rows as the pool numbers them.
#[derive(Clone)]
pub(super) enum Node {
    /// The packing holds at least `count` copies of the piece, or fewer.
    Split {
        piece: usize,
        count: u32,
    },
    Leaf(Vec<RowPrice>),
}

/// Why there is no tree.
pub(super) enum Unproved {
    /// This packing is worth more than the limit.
    Beaten(Packing),
    /// The leaves ran out, or the run was stopped.
    GaveUp,
}

/// The copies of a piece that the branches above allow.
#[derive(Clone, Copy, Default)]
struct Copies {
    least: u32,
    most: Option<u32>,
}

/// Proves that no packing of one class is worth more than a limit.
pub(super) struct Brancher<'a> {
    pieces: &'a Pieces,
    prices: &'a [f64],
    limit: f64,
    relaxation: Relaxation,
    /// One for each piece.
    allowed: Vec<Copies>,
    /// For each link, what the fewest copies leave of it.
    room: Vec<u32>,
    /// The nodes so far, in preorder.
    tree: Vec<Node>,
}

impl<'a> Brancher<'a> {
    /// Sets up the root with `rows` of the pool.
    pub fn new(
        pieces: &'a Pieces,
        class: usize,
        prices: &'a [f64],
        limit: f64,
        pool: &Pool,
        rows: &[usize],
    ) -> Self {
        let priced: Vec<usize> = (0..pieces.len())
            .filter(|&piece| prices[piece] > 0.0)
            .collect();
        let mut program = Program::new();
        program.add_columns(
            priced
                .iter()
                .map(|&piece| Line::column(-prices[piece], Vec::new())),
        );
        let mut columns = vec![None; pieces.len()];
        for (column, &piece) in priced.iter().enumerate() {
            columns[piece] = Some(column);
        }
        let mut class_sizes = vec![0.0; pieces.classes.len()];
        class_sizes[class] = 1.0;
        Self {
            pieces,
            prices,
            limit,
            relaxation: Relaxation::new(program, columns, class_sizes, pool, rows),
            allowed: vec![Copies::default(); pieces.len()],
            room: pieces.supplies[class].clone(),
            tree: Vec::new(),
        }
    }

    /// By how much the last solution is worth more than the limit.
    fn gap(&self) -> f64 {
        -self.relaxation.program.objective() - self.limit
    }

    /// Adds cuts while they close the gap well.
    pub fn tighten_root(&mut self, pool: &mut Pool, pace: Pace) {
        let mut rng = Rng::with_seed(1);
        let mut gaps = Vec::new();
        while self.relaxation.solve(pace).is_ok() {
            let gap = self.gap();
            gaps.push(gap);
            let has_stalled =
                rounds_ago(&gaps, STALL_ROUNDS).is_some_and(|earlier| gap > STALL_SHARE * earlier);
            if gap <= 0.0 || has_stalled || !self.relaxation.tighten(pool, &mut rng, pace) {
                self.relaxation.retire(pool, 0);
                return;
            }
        }
    }

    /// The tree, whose leaves are taken from `leaves`.
    pub fn prove(mut self, leaves: &mut usize, pace: Pace) -> Result<Vec<Node>, Unproved> {
        if self.relaxation.program.columns() == 0 {
            return Ok(vec![Node::Leaf(Vec::new())]);
        }
        self.close_node(leaves, pace)?;
        Ok(self.tree)
    }

    fn close_node(&mut self, leaves: &mut usize, pace: Pace) -> Result<(), Unproved> {
        if *leaves == 0 || self.relaxation.solve(pace).is_err() {
            return Err(Unproved::GaveUp);
        }
        if self.gap() <= 0.0 {
            *leaves -= 1;
            self.tree.push(Node::Leaf(self.relaxation.row_prices()));
            return Ok(());
        }
        let packed = self.relaxation.packed();
        let Some(piece) = self.most_doubtful(&packed) else {
            let copies = (0..)
                .zip(&packed)
                .flat_map(|(piece, times)| std::iter::repeat_n(piece, times.round() as usize));
            return Err(Unproved::Beaten(copies.collect()));
        };
        let count = packed[piece].ceil() as u32;
        self.tree.push(Node::Split { piece, count });
        let before = self.allowed[piece];
        let at_least = Copies {
            least: count,
            ..before
        };
        let fewer = Copies {
            most: Some(count - 1),
            ..before
        };
        for copies in [at_least, fewer] {
            let more = copies.least - before.least;
            if self
                .pieces
                .links_of(piece)
                .iter()
                .any(|&link| self.room[link] < more)
            {
                // So many do not fit, which `verify` sees without prices.
                self.tree.push(Node::Leaf(Vec::new()));
                continue;
            }
            self.allow(piece, copies);
            self.close_node(leaves, pace)?;
            self.allow(piece, before);
        }
        Ok(())
    }

    /// The piece whose fraction matters most, by its size, its price and its links; `None` if all
    /// are whole.
    fn most_doubtful(&self, packed: &[f64]) -> Option<usize> {
        let doubt = |piece: usize| {
            let fraction = packed[piece].fract();
            let from_whole = fraction.min(1.0 - fraction) - TOLERANCE;
            from_whole
                * (self.prices[piece] + BASE_PRICE)
                * self.pieces.links_of(piece).len() as f64
        };
        (0..packed.len())
            .filter(|&piece| doubt(piece) > 0.0)
            .max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))
    }

    fn allow(&mut self, piece: usize, copies: Copies) {
        for &link in self.pieces.links_of(piece) {
            self.room[link] += self.allowed[piece].least;
            self.room[link] -= copies.least;
        }
        self.allowed[piece] = copies;
        if let Some(column) = self.relaxation.columns[piece] {
            let most = copies.most.map_or(FREE, f64::from);
            self.relaxation
                .program
                .bound_column(column, copies.least.into(), most);
        }
    }
}
