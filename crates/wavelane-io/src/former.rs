//! The ids that the first release gave to rows whose id it did not see. Its plans call those rows
//! so.

use rustc_hash::{FxHashMap, FxHashSet};
use wavelane::spec::InstanceSpec;
use wavelane::text::IdMaker;

/// A row that had another id, or that was an item then and is none now.
pub(crate) struct FormerRow {
    /// Its position among the lightpaths or the demands; for one that is left out now, that of the
    /// item after it.
    pub position: usize,
    /// The id that it had, unless that was made up from its ends.
    pub id: Option<String>,
    /// The ends of a row that is left out now, as "A-B".
    pub left_out: Option<String>,
}

#[derive(Default)]
pub(crate) struct FormerRows {
    pub lightpaths: Vec<FormerRow>,
    pub demands: Vec<FormerRow>,
}

/// One item of the instance as it was then.
struct Item<'a> {
    /// Its id today; `None` if it is left out or has none.
    now: Option<&'a str>,
    then: Option<&'a str>,
    stem: Stem<'a>,
}

enum Stem<'a> {
    Ends(&'a str, &'a str),
    Whole(&'a str),
}

fn items<'a>(
    today: impl Iterator<Item = Item<'a>>,
    rows: &'a [FormerRow],
    all: &mut Vec<Item<'a>>,
) {
    let mut rows = rows.iter().peekable();
    for (position, mut item) in today.enumerate() {
        while let Some(row) = rows.next_if(|row| row.position == position) {
            match &row.left_out {
                Some(stem) => all.push(Item {
                    now: None,
                    then: row.id.as_deref(),
                    stem: Stem::Whole(stem),
                }),
                None => item.then = row.id.as_deref(),
            }
        }
        all.push(item);
    }
}

impl FormerRows {
    /// For each former id that has changed, the id of today.
    pub fn ids(&self, spec: &InstanceSpec) -> FxHashMap<String, String> {
        let mut changed = FxHashMap::default();
        if self
            .lightpaths
            .iter()
            .chain(&self.demands)
            .all(|row| row.left_out.is_some())
        {
            return changed;
        }
        let routed = spec.lightpaths.iter().map(|path| {
            let [from, to] =
                [path.route.first(), path.route.last()].map(|end| end.map_or("", String::as_str));
            Item {
                now: path.id.as_deref(),
                then: path.id.as_deref(),
                stem: Stem::Ends(from, to),
            }
        });
        let unrouted = spec.demands.iter().map(|demand| Item {
            now: demand.id.as_deref(),
            then: demand.id.as_deref(),
            stem: Stem::Ends(&demand.from, &demand.to),
        });
        let mut all = Vec::new();
        items(routed, &self.lightpaths, &mut all);
        items(unrouted, &self.demands, &mut all);

        let mut maker = IdMaker::new(
            all.iter()
                .filter_map(|item| item.then)
                .collect::<FxHashSet<_>>(),
        );
        for item in &all {
            let then = match (item.then, &item.stem) {
                (Some(id), _) => id.to_string(),
                (None, Stem::Ends(from, to)) => maker.make(format!("{from}-{to}")),
                (None, Stem::Whole(stem)) => maker.make(stem.to_string()),
            };
            if let Some(now) = item.now.filter(|&now| now != then) {
                changed.insert(then, now.to_string());
            }
        }
        changed
    }
}
