//! GML, as the Topology Zoo and networkx write it.

use wavelane::{Fault, limits};

use super::attributes::{Attributes, take};
use super::{EdgeKind, Graph};
use crate::draft::Draft;

/// A few keys, such as `Creator`, may stand before `graph [`.
const OPENING_PAIRS: usize = 6;

pub(crate) fn is_gml(text: &str) -> bool {
    let mut tokens = Tokens {
        rest: text,
        line: 1,
    };
    // A cell may say `graph [` too, but only below a section's name or a row of headers.
    let mut may_be_headers = false;
    for _ in 0..OPENING_PAIRS {
        let Ok(Some(key)) = tokens.next() else {
            return false;
        };
        let is_tabbed = tokens.rest.starts_with('\t');
        let Ok(Some(value)) = tokens.next() else {
            return false;
        };
        if key.eq_ignore_ascii_case("graph") && value == "[" {
            let line = text.lines().nth(tokens.line - 1).unwrap_or_default();
            let is_row = may_be_headers && tokens.line > 1 && line.trim_start().contains('\t');
            return !is_row;
        }
        if key.contains(['[', ',', ';']) {
            return false;
        }
        may_be_headers |= is_tabbed && value.starts_with(char::is_alphabetic);
    }
    false
}

struct Tokens<'a> {
    rest: &'a str,
    line: usize,
}

impl<'a> Tokens<'a> {
    fn fault(&self, cause: &str) -> Fault {
        Fault::new(
            format!("line {}", self.line),
            cause,
            "Correct the GML there, and check that the file is whole.",
        )
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let (token, rest) = self.rest.split_at(length);
        self.rest = rest;
        self.line += token.matches('\n').count();
        token
    }

    /// A bracket, a word, or a string with its quotation marks.
    fn next(&mut self) -> Result<Option<&'a str>, Fault> {
        loop {
            self.advance(self.rest.len() - self.rest.trim_start().len());
            let until = |from: usize, end: fn(char) -> bool| {
                self.rest[from..].find(end).map(|at| from + at)
            };
            let length = match self.rest.chars().next() {
                None => return Ok(None),
                Some('#') => {
                    self.advance(until(0, |c| c == '\n' || c == '\r').unwrap_or(self.rest.len()));
                    continue;
                }
                Some('[' | ']') => 1,
                Some('"') => {
                    until(1, |c| c == '"').ok_or_else(|| self.fault("a string never closes"))? + 1
                }
                Some(_) => until(0, |c| c.is_whitespace() || c == '[' || c == ']')
                    .unwrap_or(self.rest.len()),
            };
            return Ok(Some(self.advance(length)));
        }
    }
}

/// A value without its quotation marks and character entities. An `&` that starts none stays.
fn unescape(token: &str) -> String {
    html_escape::decode_html_entities(token.trim_matches('"')).into_owned()
}

/// What stands between a pair of brackets.
struct Group {
    /// The key before the brackets, such as `node`.
    kind: String,
    attributes: Attributes,
}

pub(crate) fn read_gml(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let mut tokens = Tokens {
        rest: text,
        line: 1,
    };
    let mut graph = Graph::default();
    let mut open: Vec<Group> = Vec::new();
    while let Some(key) = tokens.next()? {
        if key == "]" {
            let group = open
                .pop()
                .ok_or_else(|| tokens.fault("this ] closes nothing"))?;
            add_group(group, open.len(), &tokens, &mut graph)?;
            continue;
        }
        let Some(value) = tokens.next()?.filter(|&value| value != "]" && key != "[") else {
            return Err(tokens.fault("a key or its value is missing"));
        };
        if value == "[" {
            if open.len() == limits::NESTING {
                return Err(crate::json::too_deep());
            }
            open.push(Group {
                kind: key.to_lowercase(),
                attributes: Vec::new(),
            });
        } else if let Some(group) = open.last_mut() {
            group.attributes.push((key.into(), unescape(value)));
        }
    }
    if !open.is_empty() {
        return Err(tokens.fault("a [ never closes"));
    }
    graph.finish("a graph in GML", draft)?;
    Ok(())
}

/// Adds a group that has just closed, `depth` groups deep.
fn add_group(group: Group, depth: usize, tokens: &Tokens, graph: &mut Graph) -> Result<(), Fault> {
    let Group {
        kind,
        mut attributes,
    } = group;
    let mut required = |name: &str| {
        take(&mut attributes, &[name])
            .ok_or_else(|| tokens.fault(&format!("this {kind} has no {name}")))
    };
    match (kind.as_str(), depth) {
        ("node", 1) => graph.add_vertex(required("id")?, attributes)?,
        ("edge", 1) => {
            let ends = [required("source")?, required("target")?];
            graph.add_edge(ends, EdgeKind::Undirected, attributes);
        }
        ("graph", 0) => {
            let is_directed = take(&mut attributes, &["directed"]).is_some_and(|flag| flag == "1");
            graph.set_edge_kind(EdgeKind::directed_if(is_directed));
            graph.name = take(&mut attributes, &["network", "name", "label"]);
        }
        _ => {
            graph.unused.insert(kind);
        }
    }
    Ok(())
}
