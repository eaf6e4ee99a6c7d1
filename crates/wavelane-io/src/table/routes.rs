//! Splitting a cell into the sites of a route.
//!
//! A name may hold the very marks that join a route, as "Frankfurt-Oder" does in
//! "Berlin-Frankfurt-Oder". So a cell is not split at marks but searched, depth first, for a
//! sequence of known names with a join between each two. Where there are several, the links decide.

use wavelane::text::quoted;

use super::cells;
use super::names::{LONGEST_ROUTE, Names};
use super::vocabulary::{JOINING_WORDS, JOINS};

/// The most partial readings tried for one route.
const MOST_TRIES: usize = 20_000;
/// In bytes. Every start of a cell is tried as a name, which takes time in the square of its
/// length. A longer name is still found where a clear mark sets it off.
const LONGEST_TRIED: usize = 1_000;
/// So many of the joins are arrows and bars, which hardly any name holds.
const CLEAR_JOINS: usize = 15;

/// Which sequences of known names count as routes.
#[derive(Clone, Copy, PartialEq)]
enum Sequence {
    /// Those in which a link joins each site to the next.
    Linked,
    Any,
}

/// One name of a partial reading.
struct Step {
    /// The position of the step before it.
    before: Option<usize>,
    node: usize,
}

impl Names {
    /// How many sites a cell names one after another; `None` if it holds anything else.
    pub fn sites_in(&self, cell: &str) -> Option<usize> {
        if cell.len() >= LONGEST_ROUTE {
            return None;
        }
        let sites = self.route(cell).ok()?;
        sites
            .iter()
            .all(|site| self.knows(site))
            .then_some(sites.len())
    }

    /// The sites in a cell, in any order. An unknown name stays as it is typed.
    pub fn list_of_sites(&self, cell: &str) -> Vec<String> {
        let only = super::cells::decode(cell);
        if self.knows(&only) {
            return vec![self.spelling(&only).unwrap_or_else(|_| only.into_owned())];
        }
        self.route(cell).unwrap_or_else(|_| vec![cell.into()])
    }

    /// The nodes of a route, or why it is ambiguous. An unknown name stays as it is typed.
    pub fn route(&self, cell: &str) -> Result<Vec<String>, String> {
        let plain = cells::split(cell, '>');
        if plain.len() > 1 && plain.iter().all(|name| self.knows(name)) {
            return plain.iter().map(|name| self.spelling(name)).collect();
        }
        if let Some(route) = self.searched(cell)? {
            return Ok(route);
        }
        if let Some(list) = without_list_marks(cell)
            && let Some(route) = self.searched(&list)?
        {
            return Ok(route);
        }
        if self.knows(cell) {
            return Ok(vec![self.spelling(cell)?]);
        }
        for space in ['\n', ' '] {
            let names: Vec<&str> = cell
                .split(space)
                .map(str::trim)
                .filter(|name| !name.is_empty())
                .collect();
            if names.iter().all(|name| self.knows(name)) {
                return names.into_iter().map(|name| self.spelling(name)).collect();
            }
        }
        // Some name is unknown. The route is split all the same, so that validation can name it.
        let names = cell.split(clearest_join(cell));
        names
            .map(|name| self.spelling(&cells::decode(name.trim())))
            .collect()
    }

    /// The one reading of a cell along links; failing that, any reading as known names.
    fn searched(&self, cell: &str) -> Result<Option<Vec<String>>, String> {
        let spell = |reading: &Vec<usize>| -> Vec<String> {
            reading.iter().map(|&node| self.name(node).into()).collect()
        };
        match &self.readings(cell, Sequence::Linked)[..] {
            [] => Ok(self.readings(cell, Sequence::Any).first().map(spell)),
            [only] => Ok(Some(spell(only))),
            [one, other, ..] => {
                let [one, other] = [one, other].map(|reading| quoted(&spell(reading).join(" > ")));
                Err(format!("the route can be read as {one} or as {other}"))
            }
        }
    }

    /// The ways to read `cell` as two or more known names. The search ends once it has two.
    fn readings(&self, cell: &str, sequence: Sequence) -> Vec<Vec<usize>> {
        let mut steps: Vec<Step> = Vec::new();
        let mut found = Vec::new();
        // What is left to read, and the last step of what has been read.
        let mut open: Vec<(&str, Option<usize>)> = vec![(cell.trim(), None)];
        // A name may be typed longer than it is, in another Unicode form or with its code in
        // brackets.
        let longest = (3 * self.longest + 16).min(LONGEST_TRIED);
        for _ in 0..MOST_TRIES {
            let Some((rest, before)) = open.pop().filter(|_| found.len() < 2) else {
                break;
            };
            for (name, next) in cuts(rest, longest) {
                for &node in self.matches(name) {
                    let is_linked =
                        || before.is_none_or(|before| self.has_link(steps[before].node, node));
                    if sequence == Sequence::Linked && !is_linked() {
                        continue;
                    }
                    steps.push(Step { before, node });
                    match next {
                        Some(next) => open.push((next, Some(steps.len() - 1))),
                        None if before.is_some() => found.push(nodes_up_to_last(&steps)),
                        None => {}
                    }
                }
            }
        }
        found
    }
}

/// Each start of a text, up to `longest` bytes, that a join or the end of the text follows; and the
/// text after that join.
fn cuts(text: &str, longest: usize) -> impl Iterator<Item = (&str, Option<&str>)> {
    let ends = text
        .char_indices()
        .map(|(at, _)| at)
        .skip(1)
        .chain([text.len()]);
    ends.take_while(move |&end| end <= longest)
        .filter_map(|end| {
            let (name, rest) = text.split_at(end);
            if name.ends_with(char::is_whitespace) {
                return None;
            }
            let after = rest.trim_start();
            if after.is_empty() {
                return Some((name, None));
            }
            let words = if rest.starts_with(' ') {
                JOINING_WORDS
            } else {
                &[]
            };
            let next = JOINS
                .iter()
                .chain(words)
                .find_map(|join| after.strip_prefix(join))?
                .trim_start();
            (!next.is_empty()).then_some((name, Some(next)))
        })
}

fn nodes_up_to_last(steps: &[Step]) -> Vec<usize> {
    let backwards = std::iter::successors(steps.last(), |step| Some(&steps[step.before?]));
    let mut nodes: Vec<usize> = backwards.map(|step| step.node).collect();
    nodes.reverse();
    nodes
}

/// The inside of a list as a program prints it, such as `['A', 'B']`.
fn without_list_marks(cell: &str) -> Option<String> {
    let inside = cell.strip_prefix(['[', '('])?.strip_suffix([']', ')'])?;
    Some(inside.replace(['"', '\''], ""))
}

fn clearest_join(cell: &str) -> &'static str {
    let (clear, others) = JOINS.split_at(CLEAR_JOINS);
    let mut joins = clear.iter().chain(&[" - ", " – ", " — "]).chain(others);
    joins.find(|join| cell.contains(**join)).unwrap_or(&">")
}
