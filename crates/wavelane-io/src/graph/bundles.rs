//! The lines between two nodes: those that are alike become one, and a single fiber with one back
//! becomes a pair.

use rustc_hash::FxHashMap;
use wavelane::text::quoted;

use super::lines::Line;
use crate::draft::Draft;

/// Lengths that differ by less than a metre are the same.
const SAME_KM: f64 = 1e-3;
/// Two directions that differ by more than this share of their length may be two cables.
const SLIGHT_DIFFERENCE: f64 = 0.1;
/// An edge is compared with so many parallel ones, which keeps a hostile file quick.
const MOST_COMPARED: usize = 64;

fn are_alike(one: &Line, other: &Line) -> bool {
    let same_length = match (one.km, other.km) {
        (Some(one), Some(other)) => (one - other).abs() < SAME_KM,
        (one, other) => one == other,
    };
    same_length && one.channels == other.channels && one.risks == other.risks
}

/// The lines between each two nodes, in the order of the file, with those that are alike made one.
/// All lines of a bundle have their ends in the same order.
pub(super) fn gather(lines: Vec<Line>) -> Vec<Vec<Line>> {
    let mut bundles: Vec<Vec<Line>> = Vec::new();
    let mut known = FxHashMap::default();
    for mut line in lines {
        let [from, to] = line.ends;
        let at = *known
            .entry((from.min(to), from.max(to)))
            .or_insert(bundles.len());
        let Some(bundle) = bundles.get_mut(at) else {
            bundles.push(vec![line]);
            continue;
        };
        if line.ends != bundle[0].ends {
            line.ends.reverse();
            std::mem::swap(&mut line.forward, &mut line.backward);
        }
        match bundle
            .iter_mut()
            .rev()
            .take(MOST_COMPARED)
            .find(|other| are_alike(other, &line))
        {
            Some(like) => {
                like.pairs = like.pairs.saturating_add(line.pairs);
                like.forward = like.forward.saturating_add(line.forward);
                like.backward = like.backward.saturating_add(line.backward);
            }
            None => bundle.push(line),
        }
    }
    bundles
}

/// Makes a pair of each single fiber that has one back: first those that are alike, then the rest
/// by length.
pub(super) fn pair_directions(bundle: &mut Vec<Line>, names: &[String], draft: &mut Draft) {
    for line in bundle.iter_mut() {
        let both = line.forward.min(line.backward);
        line.pairs = line.pairs.saturating_add(both);
        line.forward -= both;
        line.backward -= both;
    }
    let mut forward = longest_first(bundle, |line| line.forward > 0);
    let mut backward = longest_first(bundle, |line| line.backward > 0);
    while let (Some(&there), Some(&back)) = (forward.last(), backward.last()) {
        let pairs = bundle[there].forward.min(bundle[back].backward);
        bundle[there].forward -= pairs;
        bundle[back].backward -= pairs;
        if bundle[there].forward == 0 {
            forward.pop();
        }
        if bundle[back].backward == 0 {
            backward.pop();
        }
        tell_of_lengths(&bundle[there], &bundle[back], names, draft);
        bundle.push(paired(&bundle[there], &bundle[back], pairs));
    }
}

/// The positions of the wanted lines.
fn longest_first(bundle: &[Line], is_wanted: fn(&Line) -> bool) -> Vec<usize> {
    let km = |at: usize| bundle[at].km.unwrap_or(0.0);
    let mut wanted: Vec<usize> = (0..bundle.len())
        .filter(|&at| is_wanted(&bundle[at]))
        .collect();
    wanted.sort_by(|&a, &b| km(b).total_cmp(&km(a)));
    wanted
}

/// A pair is as long as its longer fiber, has the channels of its poorer one, and the risks of
/// both.
fn paired(there: &Line, back: &Line, pairs: u32) -> Line {
    let km = [there.km, back.km].into_iter().flatten().reduce(f64::max);
    let channels = [there.channels, back.channels].into_iter().flatten().min();
    let mut risks = [there.risks.as_slice(), &back.risks].concat();
    risks.sort();
    risks.dedup();
    Line {
        ends: there.ends,
        km,
        channels,
        risks,
        pairs,
        forward: 0,
        backward: 0,
    }
}

fn tell_of_lengths(there: &Line, back: &Line, names: &[String], draft: &mut Draft) {
    let (Some(km_there), Some(km_back)) = (there.km, back.km) else {
        return;
    };
    if (km_there - km_back).abs() > SLIGHT_DIFFERENCE * km_there.max(km_back) {
        let [from, to] = there.ends.map(|end| quoted(&names[end]));
        draft.warn(format_args!(
            "from {from} to {to} it is {km_there} km, and back {km_back} km; they are read as one \
             fiber pair of the longer length. If they are two cables, list each in both directions"
        ));
    } else if km_there != km_back {
        draft.note("where the two directions differ slightly in length, the longer counts");
    }
}
