//! One-way links, which make a network directed.

use rustc_hash::{FxHashMap, FxHashSet};
use wavelane::spec::LinkSpec;
use wavelane::text::{counted, quoted};

use crate::draft::Draft;

/// Where a reader has found one-way links.
pub(crate) struct OneWay {
    /// The first of them.
    pub link: usize,
    /// The option that reads them as fiber pairs, and the one that confirms them.
    pub as_pairs: String,
    pub as_one_way: String,
    /// Whether the input says that the whole network is directed, or the user has confirmed it.
    pub is_directed: bool,
    pub is_confirmed: bool,
}

/// Makes the network directed if it has one-way links and nothing says otherwise.
pub(crate) fn settle(draft: &mut Draft) {
    let Some(found) = draft.one_way.take() else {
        return;
    };
    draft.return_to_link(found.link);
    let links = counted(
        draft.spec.links.iter().filter(|link| link.one_way).count(),
        "one-way link",
    );
    let OneWay {
        as_pairs,
        as_one_way,
        ..
    } = &found;
    match draft.spec.directed {
        Some(true) => return,
        // Validation refuses a table that says both.
        Some(false) if !found.is_directed => return,
        Some(false) => {
            for link in &mut draft.spec.links {
                link.one_way = false;
            }
            draft.note(format_args!(
                "another input says that the network is undirected, so {links} count as fiber \
                 pairs"
            ));
            return;
        }
        None => draft.spec.directed = Some(true),
    }
    let reading =
        format!("it has {links}, so the network is directed, and each lightpath runs one way only");
    if found.is_confirmed {
        draft.note(reading);
    } else if !found.is_directed {
        draft.warn(format_args!(
            "{reading}. Pass {as_one_way}, or for fiber pairs {as_pairs}"
        ));
    } else if let Some(link) = without_way_back(&draft.spec.links) {
        let [from, to] = [&link.from, &link.to].map(|end| quoted(end));
        draft.warn(format_args!(
            "{reading}; but nothing leads back from {to} to {from}. Pass {as_one_way}, or for \
             fiber pairs {as_pairs}"
        ));
    } else {
        draft.note(format_args!("{reading}; for fiber pairs, pass {as_pairs}"));
    }
}

/// A one-way link that lies on no ring. That is a sign that each edge was meant as a fiber pair.
fn without_way_back(links: &[LinkSpec]) -> Option<&LinkSpec> {
    let mut onward: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    let mut back: FxHashMap<&str, Vec<&str>> = FxHashMap::default();
    for link in links {
        onward.entry(&link.from).or_default().push(&link.to);
        back.entry(&link.to).or_default().push(&link.from);
        if !link.one_way {
            onward.entry(&link.to).or_default().push(&link.from);
            back.entry(&link.from).or_default().push(&link.to);
        }
    }
    let mut judged = FxHashSet::default();
    for start in links.iter().map(|link| link.from.as_str()) {
        if judged.contains(start) {
            continue;
        }
        let (ahead, behind) = (reached(start, &onward), reached(start, &back));
        if ahead != behind {
            let is_on_ring = |node: &str| ahead.contains(node) && behind.contains(node);
            return links
                .iter()
                .find(|link| is_on_ring(&link.from) != is_on_ring(&link.to));
        }
        judged.extend(ahead);
    }
    None
}

fn reached<'a>(start: &'a str, neighbours: &FxHashMap<&str, Vec<&'a str>>) -> FxHashSet<&'a str> {
    let mut seen = FxHashSet::from_iter([start]);
    let mut open = vec![start];
    while let Some(node) = open.pop() {
        for &next in neighbours.get(node).into_iter().flatten() {
            if seen.insert(next) {
                open.push(next);
            }
        }
    }
    seen
}
