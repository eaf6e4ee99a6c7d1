//! Plans from the LP: packings are fixed one after another, with new columns for the rest after each.

use rustc_hash::FxHashMap;

use super::master::Master;
use super::pieces::Pieces;
use crate::bound::Pace;
use crate::problem::{Assignment, Problem};

/// Fixes wavelengths until all are, or until the LP shows that the plan would cost `cutoff` or more.
/// A `hasty` dive fixes several at a time. Says whether all are fixed; `None` if the run is stopped.
pub(super) fn dive(master: &mut Master, pieces: &Pieces, cutoff: f64, hasty: bool, pace: Pace) -> Option<bool> {
    loop {
        master.solve(pace).then_some(())?;
        for round in 0.. {
            let hopeless = master.program.objective() > cutoff;
            if round >= if hopeless { 6 } else { 1 + usize::from(!hasty) }
                || master.price(master.effort() / if hasty { 2 } else { 6 }, pace)? == 0
            {
                break;
            }
            master.solve(pace).then_some(())?;
        }
        if master.program.objective() > cutoff {
            return Some(false);
        }
        let mut left: Vec<u32> = pieces.classes.iter().map(|class| class.len() as u32).collect();
        master.columns.iter().for_each(|column| left[column.class] -= column.fixed);
        let open = master
            .columns
            .iter()
            .zip(master.uses())
            .enumerate()
            .map(|(index, (column, uses))| (uses - f64::from(column.fixed), index));
        let mut open: Vec<(f64, usize)> =
            open.filter(|&(uses, index)| uses > 1e-6 && left[master.columns[index].class] > 0).collect();
        if open.is_empty() {
            return Some(true);
        }
        open.sort_by(|a, b| b.0.total_cmp(&a.0));
        let whole = open.iter().take_while(|open| open.0 > 0.999).count();
        let batch = 1 + if hasty { left.iter().sum::<u32>() as usize / 10 } else { 0 };
        for &(uses, index) in open.iter().take(whole.max(batch)) {
            let column = &master.columns[index];
            let more = ((uses + 0.001) as u32).max(1).min(left[column.class]);
            left[column.class] -= more;
            master.fix(index, column.fixed + more);
        }
    }
}

/// The plan of a finished dive. A path that rounding leaves without a place is left out.
pub(super) fn plan(master: &Master, pieces: &Pieces, problem: &Problem) -> Assignment {
    let instance = problem.instance;
    let mut places: Vec<Vec<u16>> = vec![Vec::new(); pieces.len()];
    let mut unused = pieces.classes.clone();
    for column in &master.columns {
        for wavelength in (0..column.fixed).filter_map(|_| unused[column.class].pop()) {
            column.packing.iter().for_each(|&piece| places[piece as usize].push(wavelength as u16));
        }
    }
    let mut waiting: Vec<Vec<usize>> = vec![Vec::new(); pieces.len()];
    let copies = problem
        .groups
        .iter()
        .zip(&pieces.of_group)
        .flat_map(|(group, &whole)| (0..group.count).map(move |_| (group.route, whole)));
    copies
        .clone()
        .enumerate()
        .for_each(|(path, (_, whole))| whole.into_iter().for_each(|whole| waiting[whole].push(path)));

    // From long pieces to short: paths take the places packed for them; the rest of both is split as the LP says.
    let mut flows = master.program.values()[..2 * pieces.splits.len()].to_vec();
    let mut chosen: FxHashMap<(usize, _), u16> = FxHashMap::default();
    for (index, piece) in pieces.pieces.iter().enumerate().rev() {
        let (mut paths, mut wavelengths) = (std::mem::take(&mut waiting[index]), std::mem::take(&mut places[index]));
        while let Some((&path, &wavelength)) = paths.last().zip(wavelengths.last()) {
            chosen.extend(piece.links.iter().map(|&link| ((path, pieces.arcs[link]), wavelength)));
            paths.pop();
            wavelengths.pop();
        }
        let mut parts = |kind: usize| {
            let split = piece.splits.clone().max_by(|a, b| flows[2 * a + kind].total_cmp(&flows[2 * b + kind]));
            split
                .inspect(|split| flows[2 * split + kind] -= 1.0)
                .into_iter()
                .flat_map(|split| pieces.splits[split].parts)
                .flatten()
        };
        paths.into_iter().for_each(|path| parts(0).for_each(|part| waiting[part].push(path)));
        wavelengths.into_iter().for_each(|wavelength| parts(1).for_each(|part| places[part].push(wavelength)));
    }

    // Hops that became pieces of one link take what is left.
    let mut left = problem.supply(pieces.classes.iter().map(Vec::len).sum());
    chosen.iter().for_each(|(&(_, arc), &wavelength)| left.take(arc, wavelength.into()));
    let mut assignment = Assignment::default();
    for (path, (route, whole)) in copies.enumerate() {
        let wavelength = |hop| {
            let arc = instance.arc(hop);
            let spare = || if problem.converting() { left.take_lowest(arc) } else { None };
            Some((hop, chosen.get(&(path, arc)).copied().or_else(spare)?))
        };
        let hops: Option<Vec<_>> = whole.and_then(|_| route.iter().copied().map(wavelength).collect());
        assignment.push(hops.unwrap_or_default());
    }
    assignment
}
