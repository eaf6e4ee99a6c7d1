//! A plan as the packing LP sees it: the pieces on each wavelength.

use rustc_hash::FxHashMap;

use super::pieces::Pieces;
use super::pricing::{Packing, worth};
use crate::model::Instance;
use crate::problem::{Assignment, Placement, Problem};

/// What a plan has on one wavelength.
#[derive(Default)]
pub(super) struct Load {
    pub class: usize,
    pub packing: Packing,
    /// What the plan loses here against the LP, by the LP's prices: for a packing that is not the
    /// dearest, and for paths that are not cut in the cheapest way.
    pub regret: f64,
}

/// One for each wavelength.
pub(super) fn loads(
    pieces: &Pieces,
    problem: &Problem,
    plan: &Assignment,
    prices: &[f64],
) -> Vec<Load> {
    let mut on_wavelength: FxHashMap<usize, Load> = FxHashMap::default();
    for (path, (_, whole)) in plan.paths().zip(pieces.of_paths(problem)) {
        let Some(whole) = whole else { continue };
        let parts = parts_of(pieces, problem.instance, path, whole);
        let for_parts: f64 = parts
            .iter()
            .filter_map(|part| Some(prices[part.piece?]))
            .sum();
        let regret = path.converters() as f64 + for_parts - prices[whole];
        for part in parts {
            let load = on_wavelength.entry(part.wavelength).or_default();
            load.packing.extend(part.piece.map(|piece| piece as u32));
            load.regret += regret.max(0.0);
        }
    }
    let mut loads: Vec<Load> = Vec::new();
    for (class, wavelengths) in pieces.classes.iter().enumerate() {
        let first = loads.len();
        for wavelength in wavelengths {
            let mut load = on_wavelength.remove(wavelength).unwrap_or_default();
            load.packing.sort_unstable();
            loads.push(Load { class, ..load });
        }
        let worths = loads[first..]
            .iter()
            .map(|load| worth(&load.packing, prices));
        let dearest = worths.fold(0.0, f64::max);
        for load in &mut loads[first..] {
            load.regret += dearest - worth(&load.packing, prices);
        }
    }
    loads
}

/// A stretch of a path between converters.
struct Part {
    wavelength: usize,
    /// `None` for one of one link.
    piece: Option<usize>,
}

/// Cuts a path, whose route is the piece `whole`, at its converters.
fn parts_of(pieces: &Pieces, instance: &Instance, path: Placement, whole: usize) -> Vec<Part> {
    let mut parts = Vec::new();
    let mut rest = Some(whole);
    let mut done = 0;
    for run in path.wavelengths.chunk_by(|a, b| a == b) {
        let [front, back] = rest.map_or([None, None], |rest| {
            let links = pieces.links_of(rest);
            // A piece may be stored either way round, so the run is its first part or its second.
            if run.len() == links.len() {
                [Some(rest), None]
            } else if pieces.arcs[links[0]] == instance.arc(path.route[done]) {
                pieces.splits_of(rest)[run.len() - 1].parts
            } else {
                let [back, front] = pieces.splits_of(rest)[links.len() - run.len() - 1].parts;
                [front, back]
            }
        });
        parts.push(Part {
            wavelength: run[0].into(),
            piece: front,
        });
        rest = back;
        done += run.len();
    }
    parts
}
