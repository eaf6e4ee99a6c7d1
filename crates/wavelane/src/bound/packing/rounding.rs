//! From a finished dive to a plan.
//!
//! The fixed packings are *places*: a piece on a wavelength. From long pieces to short, paths take
//! the places that are packed for them. The paths and the places that are left over are split as
//! the LP says, and wait for the shorter pieces.

use rustc_hash::FxHashMap;
use std::mem::take;
use wavelane_lp::Simplex;

use super::pieces::{Pieces, SplitOf};
use super::pricing::Packing;
use crate::bound::optimise;
use crate::budget::{Pace, Stopped};
use crate::model::ArcId;
use crate::problem::{Assignment, Block, Problem};

/// The packing of one wavelength of a class.
#[derive(Clone)]
pub(super) struct Fixed {
    pub class: usize,
    pub packing: Packing,
}

/// The wavelength that a path has been given on an arc.
type Chosen = FxHashMap<(usize, ArcId), u16>;

/// What the rows of the LP still need, beside some fixed packings.
pub(super) fn needs_left(pieces: &Pieces, fixed: &[Fixed]) -> Vec<f64> {
    let mut needs = pieces.needs();
    for &piece in fixed.iter().flat_map(|own| &own.packing) {
        needs[piece as usize] -= 1.0;
    }
    needs
}

/// A path that is left without a place is left out.
pub(super) fn plan(
    pieces: &Pieces,
    problem: &Problem,
    fixed: &[Fixed],
    pace: Pace,
) -> Result<Assignment, Stopped> {
    let instance = problem.instance;
    // The simplex method ends at a corner, where the splits are whole numbers as a rule.
    let mut program = pieces.program(&needs_left(pieces, fixed));
    optimise(&mut program, Simplex::Dual, pace)?;
    let splitter = Splitter {
        pieces,
        unspent: program.values().to_vec(),
    };
    let chosen = match_paths_with_places(problem, splitter, fixed);
    let mut left = problem.supply(pieces.wavelengths());
    for (&(_, arc), &wavelength) in &chosen {
        left.take(Block::slot(arc, wavelength));
    }
    let mut assignment = Assignment::default();
    for (path, (route, whole)) in pieces.of_paths(problem).enumerate() {
        if whole.is_none() {
            assignment.push_left_out();
            continue;
        }
        let mut hops = Vec::new();
        for &hop in route {
            let arc = instance.arc(hop);
            let mut wavelength = chosen.get(&(path, arc)).copied();
            // Hops that became pieces of one link take what is left.
            if wavelength.is_none() && pieces.may_convert {
                wavelength = left.take_lowest(arc);
            }
            let Some(wavelength) = wavelength else {
                hops.clear();
                break;
            };
            hops.push((hop, wavelength));
        }
        assignment.push_hops(hops);
    }
    Ok(assignment)
}

fn match_paths_with_places(problem: &Problem, mut splitter: Splitter, fixed: &[Fixed]) -> Chosen {
    let pieces = splitter.pieces;
    let mut places = fixed_places(pieces, fixed);
    // For each piece, the paths that need it.
    let mut waiting: Vec<Vec<usize>> = vec![Vec::new(); pieces.len()];
    for (path, (_, whole)) in pieces.of_paths(problem).enumerate() {
        if let Some(whole) = whole {
            waiting[whole].push(path);
        }
    }
    let mut chosen = Chosen::default();
    for piece in (0..pieces.len()).rev() {
        let mut paths = take(&mut waiting[piece]);
        let mut wavelengths = take(&mut places[piece]);
        while let (Some(&path), Some(&wavelength)) = (paths.last(), wavelengths.last()) {
            for &link in pieces.links_of(piece) {
                chosen.insert((path, pieces.arcs[link]), wavelength);
            }
            paths.pop();
            wavelengths.pop();
        }
        for path in paths {
            for part in splitter.split(piece, SplitOf::Path) {
                waiting[part].push(path);
            }
        }
        for wavelength in wavelengths {
            for part in splitter.split(piece, SplitOf::Place) {
                places[part].push(wavelength);
            }
        }
    }
    chosen
}

/// For each piece, the wavelengths on which a fixed packing has it.
fn fixed_places(pieces: &Pieces, fixed: &[Fixed]) -> Vec<Vec<u16>> {
    let mut places = vec![Vec::new(); pieces.len()];
    let mut unused = pieces.classes.clone();
    for Fixed { class, packing } in fixed {
        if let Some(wavelength) = unused[*class].pop() {
            for &piece in packing {
                places[piece as usize].push(wavelength as u16);
            }
        }
    }
    places
}

struct Splitter<'a> {
    pieces: &'a Pieces,
    /// The value of each column of the LP, less the splits that were made.
    unspent: Vec<f64>,
}

impl Splitter<'_> {
    /// The parts of the split that the LP uses most; none if the piece cannot be split.
    fn split(&mut self, piece: usize, kind: SplitOf) -> Vec<usize> {
        let unspent = |split: usize| self.unspent[kind.column(split)];
        let splits = self.pieces.all[piece].splits.clone();
        let Some(split) = splits.max_by(|&a, &b| unspent(a).total_cmp(&unspent(b))) else {
            return Vec::new();
        };
        self.unspent[kind.column(split)] -= 1.0;
        self.pieces.splits[split].pieces().collect()
    }
}
