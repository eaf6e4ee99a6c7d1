//! Node names as people type them, and routes split into those names.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use wavelane::spec::InstanceSpec;
use wavelane::text::{listed, quoted};

use super::cells;

/// What may join the nodes of a route, longer ones before their parts.
const JOINS: [&str; 21] = [
    "<-->", "<->", "<=>", "-->", "->", "=>", "<>", ">>", "--", ">", "→", "⟶", "⇒", "↔", "|", "–", "—", "-", ",", ";",
    "/",
];
/// The most partial readings tried for one route.
const MOST_TRIES: usize = 20_000;

/// A name without the differences that people do not mean: case, Unicode form and spacing.
pub(crate) fn fold(name: &str) -> String {
    let plain = if name.is_ascii() {
        name.to_ascii_lowercase()
    } else {
        name.nfkc().collect::<String>().to_uppercase().to_lowercase().replace('ß', "ss").nfkc().collect()
    };
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[derive(Default)]
pub(super) struct Names {
    names: Vec<String>,
    exact: FxHashMap<String, usize>,
    folded: FxHashMap<String, Vec<usize>>,
    linked: FxHashSet<(usize, usize)>,
    longest: usize,
}

impl Names {
    /// The nodes and links that are known so far.
    pub fn of(spec: &InstanceSpec) -> Self {
        let mut names = Self::default();
        for node in &spec.nodes {
            names.add(&node.id);
        }
        for link in &spec.links {
            let (from, to) = (names.add(&link.from), names.add(&link.to));
            names.linked.extend([(from, to), (to, from)]);
        }
        names
    }

    pub fn add(&mut self, name: &str) -> usize {
        self.exact.get(name).copied().unwrap_or_else(|| {
            let index = self.names.len();
            self.names.push(name.into());
            self.exact.insert(name.into(), index);
            self.folded.entry(fold(name)).or_default().push(index);
            self.longest = self.longest.max(name.len());
            index
        })
    }

    fn matches(&self, typed: &str) -> &[usize] {
        self.exact
            .get(typed)
            .map(std::slice::from_ref)
            .or_else(|| self.folded.get(&fold(typed)).map(Vec::as_slice))
            .unwrap_or_default()
    }

    pub fn knows(&self, typed: &str) -> bool {
        !self.matches(typed).is_empty()
    }

    /// The known name that `typed` stands for; itself if there is none, for validation to report.
    pub fn spelling(&self, typed: &str) -> Result<String, String> {
        match self.matches(typed) {
            [] => Ok(typed.into()),
            [only] => Ok(self.names[*only].clone()),
            several => Err(format!(
                "{} could be any of {}",
                quoted(typed),
                listed(several.iter().map(|&name| quoted(&self.names[name])), 4)
            )),
        }
    }

    /// The nodes of a route. A name may hold the very marks that join the route; the links then decide.
    pub fn route(&self, cell: &str) -> Result<Vec<String>, String> {
        let plain = cells::split(cell, '>');
        if plain.len() > 1 && plain.iter().all(|name| self.knows(name)) {
            return plain.iter().map(|name| self.spelling(name)).collect();
        }
        let bare = cell
            .strip_prefix(['[', '('])
            .and_then(|rest| rest.strip_suffix([']', ')']))
            .map(|list| list.replace(['"', '\''], ""));
        for (cell, by_links) in [cell].into_iter().chain(bare.as_deref()).flat_map(|cell| [(cell, true), (cell, false)])
        {
            let spell = |reading: &Vec<usize>| reading.iter().map(|&name| self.names[name].clone()).collect::<Vec<_>>();
            match &self.readings(cell, by_links)[..] {
                [] => {}
                [one, other, ..] if by_links => {
                    return Err(format!(
                        "the route can be read as {} or as {}",
                        quoted(&spell(one).join(" > ")),
                        quoted(&spell(other).join(" > "))
                    ));
                }
                [one, ..] => return Ok(spell(one)),
            }
        }
        // Some name is unknown. The clearest mark splits the route, so that validation can name it.
        let spaced = [" - ", " – ", " — "];
        let join =
            JOINS[..15].iter().chain(&spaced).chain(&JOINS[15..]).find(|join| cell.contains(**join)).unwrap_or(&">");
        cell.split(join).map(|name| self.spelling(&cells::decode(name.trim()))).collect()
    }

    /// Up to two ways to read `cell` as known names, with `by_links` each linked to the next.
    fn readings(&self, cell: &str, by_links: bool) -> Vec<Vec<usize>> {
        // Each step holds the step before it and its node.
        let (mut steps, mut found) = (Vec::<(Option<usize>, usize)>::new(), Vec::new());
        let mut open: Vec<(&str, Option<usize>)> = vec![(cell.trim(), None)];
        for _ in 0..MOST_TRIES {
            let Some((rest, before)) = open.pop().filter(|_| found.len() < 2) else { break };
            let ends = rest
                .char_indices()
                .map(|(at, _)| at)
                .skip(1)
                .chain([rest.len()])
                .take_while(|&end| end <= 3 * self.longest + 16);
            for end in ends.filter(|&end| !rest[..end].ends_with(char::is_whitespace)) {
                let after = rest[end..].trim_start();
                let next = JOINS.iter().find_map(|join| after.strip_prefix(join)).map(str::trim_start);
                if next.is_none_or(str::is_empty) && !after.is_empty() {
                    continue;
                }
                for &node in self.matches(&rest[..end]) {
                    if by_links && before.is_some_and(|before| !self.linked.contains(&(steps[before].1, node))) {
                        continue;
                    }
                    steps.push((before, node));
                    match next {
                        Some(next) => open.push((next, Some(steps.len() - 1))),
                        None if before.is_some() => {
                            let backwards = std::iter::successors(Some(steps.len() - 1), |&step| steps[step].0)
                                .map(|step| steps[step].1);
                            found.push(backwards.collect::<Vec<_>>().into_iter().rev().collect());
                        }
                        None => {}
                    }
                }
            }
        }
        found
    }
}
