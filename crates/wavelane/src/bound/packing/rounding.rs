//! From a finished dive to a plan.
//!
//! The fixed packings are *places*: a piece on a wavelength. From long pieces to short, paths take
//! the places that are packed for them. The paths and the places that are left over are split as
//! the LP says, and wait for the shorter pieces.

use rustc_hash::FxHashMap;
use std::mem::take;

use super::master::Master;
use super::pieces::{Pieces, SplitOf};
use crate::model::ArcId;
use crate::problem::{Assignment, Block, Problem};

/// The wavelength that a path has been given on an arc.
type Chosen = FxHashMap<(usize, ArcId), u16>;

/// A path that is left without a place is left out.
pub(super) fn plan(master: &Master, problem: &Problem) -> Assignment {
    let instance = problem.instance;
    let chosen = match_paths_with_places(master, problem);
    let mut left = problem.supply(master.pieces.wavelengths());
    for (&(_, arc), &wavelength) in &chosen {
        left.take(Block::new(arc, wavelength));
    }
    let mut assignment = Assignment::default();
    for (path, (route, whole)) in master.pieces.of_paths(problem).enumerate() {
        if whole.is_none() {
            assignment.push_left_out();
            continue;
        }
        let mut hops = Vec::new();
        for &hop in route {
            let arc = instance.arc(hop);
            let mut wavelength = chosen.get(&(path, arc)).copied();
            // Hops that became pieces of one link take what is left.
            if wavelength.is_none() && problem.allowed.conversion {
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
    assignment
}

fn match_paths_with_places(master: &Master, problem: &Problem) -> Chosen {
    let pieces = master.pieces;
    let mut places = fixed_places(master);
    // For each piece, the paths that need it.
    let mut waiting: Vec<Vec<usize>> = vec![Vec::new(); pieces.len()];
    for (path, (_, whole)) in pieces.of_paths(problem).enumerate() {
        if let Some(whole) = whole {
            waiting[whole].push(path);
        }
    }
    let mut splitter = Splitter {
        pieces,
        unspent: master.program.values().to_vec(),
    };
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
fn fixed_places(master: &Master) -> Vec<Vec<u16>> {
    let mut places = vec![Vec::new(); master.pieces.len()];
    let mut unused = master.pieces.classes.clone();
    for column in &master.columns {
        for _ in 0..column.fixed {
            let Some(wavelength) = unused[column.class].pop() else {
                break;
            };
            for &piece in &column.packing {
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
