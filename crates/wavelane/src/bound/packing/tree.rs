//! The dearest packing, exactly: branch and cut, recorded as a tree that `verify` can follow.

use fastrand::Rng;
use wavelane_lp::{FREE, Line, Program};

use super::cuts::Pool;
use super::pieces::Pieces;
use super::pricing::Packing;
use super::relaxation::Relaxation;
use crate::bound::Pace;

/// A node of the tree, with pieces and rows as the pool numbers them.
#[derive(Clone)]
pub(super) enum Node {
    Split(usize, u32),
    Leaf(Vec<(usize, f64)>),
}

pub(super) enum Outcome {
    /// No packing is worth more than the limit.
    Proved(Vec<Node>),
    /// This one is.
    Beaten(Packing),
    /// The leaves ran out, or the run was stopped.
    GaveUp,
}

pub(super) struct Brancher<'a> {
    pieces: &'a Pieces,
    supply: &'a [u32],
    prices: &'a [f64],
    relaxation: Relaxation,
    /// For each piece, the fewest and the most copies that the branches above allow.
    ranges: Vec<(u32, u32)>,
    /// For each link, what the fewest copies leave of it.
    room: Vec<u32>,
}

impl<'a> Brancher<'a> {
    /// Sets up the root with `rows` of the pool, and tightens it while it is worth more than `limit`.
    pub fn new(
        pieces: &'a Pieces,
        class: usize,
        prices: &'a [f64],
        pool: &mut Pool,
        rows: Vec<usize>,
        limit: f64,
        pace: Pace,
    ) -> Self {
        let mut program = Program::new();
        let priced = (0..pieces.len()).filter(|&piece| prices[piece] > 0.0);
        program.add_columns(priced.clone().map(|piece| Line::column(-prices[piece], Vec::new())));
        let mut columns = vec![None; pieces.len()];
        priced.enumerate().for_each(|(column, piece)| columns[piece] = Some(column));
        let shares = (0..pieces.classes.len()).map(|other| f64::from(other == class)).collect();
        let mut relaxation = Relaxation::new(program, columns, shares, pool, rows);
        let (mut rng, mut history) = (Rng::with_seed(1), Vec::new());
        while relaxation.solve(pace) {
            let gap = -relaxation.program.objective() - limit;
            history.push(gap);
            if gap <= 0.0
                || history.iter().rev().nth(5).is_some_and(|&earlier| gap > 0.9 * earlier)
                || !relaxation.tighten(pool, &mut rng, pace)
            {
                relaxation.retire(pool, 0);
                break;
            }
        }
        let supply = &pieces.supplies[class];
        Self { pieces, supply, prices, relaxation, ranges: vec![(0, u32::MAX); pieces.len()], room: supply.clone() }
    }

    /// Tries to prove, within `leaves`, that no packing is worth more than `limit`.
    pub fn prove(&mut self, limit: f64, leaves: &mut usize, pace: Pace) -> Outcome {
        if self.relaxation.program.columns() == 0 {
            return Outcome::Proved(vec![Node::Leaf(Vec::new())]);
        }
        let mut tree = Vec::new();
        self.branch(limit, leaves, &mut tree, pace).unwrap_or(Outcome::Proved(tree))
    }

    /// `None` once the subtree is closed.
    fn branch(&mut self, limit: f64, leaves: &mut usize, tree: &mut Vec<Node>, pace: Pace) -> Option<Outcome> {
        if *leaves == 0 || !self.relaxation.solve(pace) {
            return Some(Outcome::GaveUp);
        }
        if -self.relaxation.program.objective() <= limit {
            *leaves -= 1;
            tree.push(Node::Leaf(self.relaxation.row_prices()));
            return None;
        }
        let point = self.relaxation.point();
        let doubt = |piece: usize| {
            (point[piece].fract().min(1.0 - point[piece].fract()) - 1e-6)
                * (self.prices[piece] + 0.01)
                * self.pieces.pieces[piece].links.len() as f64
        };
        let Some(piece) =
            (0..point.len()).filter(|&piece| doubt(piece) > 0.0).max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))
        else {
            let copies =
                (0..).zip(&point).flat_map(|(piece, times)| std::iter::repeat_n(piece, times.round() as usize));
            return Some(Outcome::Beaten(copies.collect()));
        };
        let (count, (least, most)) = (point[piece].ceil() as u32, self.ranges[piece]);
        tree.push(Node::Split(piece, count));
        for range in [(count, most), (least, count - 1)] {
            if self.pieces.pieces[piece].links.iter().any(|&link| self.room[link] < range.0 - least) {
                tree.push(Node::Leaf(Vec::new()));
                continue;
            }
            self.restrict(piece, range);
            let outcome = self.branch(limit, leaves, tree, pace);
            self.restrict(piece, (least, most));
            if outcome.is_some() {
                return outcome;
            }
        }
        None
    }

    fn restrict(&mut self, piece: usize, (least, most): (u32, u32)) {
        for &link in &self.pieces.pieces[piece].links {
            self.room[link] = self.room[link] + self.ranges[piece].0 - least;
            debug_assert!(self.room[link] <= self.supply[link]);
        }
        self.ranges[piece] = (least, most);
        if let Some(column) = self.relaxation.columns[piece] {
            self.relaxation.program.bound_column(
                column,
                least.into(),
                if most == u32::MAX { FREE } else { most.into() },
            );
        }
    }
}
