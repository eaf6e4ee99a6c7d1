//! The edge lists of research simulators: `from to km` on each line, perhaps after the numbers of
//! nodes and links.

use rustc_hash::FxHashSet;
use wavelane::Fault;
use wavelane::text::counted;

use super::{Attributes, EdgeKind, Graph};
use crate::draft::Draft;
use crate::table::parse_plain;

/// What stands above a list of numbers is a title up to so many lines, and another kind of file
/// past them.
const MOST_TITLE_LINES: usize = 5;
/// A large table that is no edge list shows that within so many lines.
const TELLING_LINES: usize = 5;

struct Line<'a> {
    words: Vec<&'a str>,
    /// What networkx writes after the ends, such as `'length': 80`.
    data: &'a str,
}

struct EdgeList<'a> {
    /// The number of links that the file announces.
    announced: Option<usize>,
    /// At least one, and all with the same number of words.
    lines: Vec<Line<'a>>,
}

fn lines(text: &str, is_separator: fn(char) -> bool) -> impl Iterator<Item = Line<'_>> {
    let all = text.split(['\n', '\r']).map(move |line| {
        let line = line.split('#').next().unwrap_or_default();
        let (words, data) = line.split_once('{').unwrap_or((line, ""));
        Line {
            words: words
                .split(is_separator)
                .map(str::trim)
                .filter(|word| !word.is_empty())
                .collect(),
            data,
        }
    });
    all.filter(|line| {
        line.words
            .first()
            .is_some_and(|first| !first.starts_with('%') && !first.starts_with("//"))
    })
}

fn whole(word: &str) -> Option<usize> {
    word.parse().ok()
}

/// Names with spaces in them are split by tabs.
fn parse(text: &str) -> Option<EdgeList<'_>> {
    parse_with(text, char::is_whitespace)
        .or_else(|| parse_with(text, |c| c == '\t'))
        .or_else(|| parse_numbers(text))
}

/// Nodes that are numbers leave no doubt where the list starts, so it may be saved as CSV and have
/// a title.
fn parse_numbers(text: &str) -> Option<EdgeList<'_>> {
    let is_separator = |c: char| c.is_whitespace() || matches!(c, ',' | ';' | '"');
    let is_numbers = |line: &Line| line.words.iter().all(|word| parse_plain(word).is_some());
    let mut rest = text;
    let mut title_lines = 0;
    while lines(rest, is_separator)
        .next()
        .is_some_and(|line| !is_numbers(&line))
        && title_lines < MOST_TITLE_LINES
    {
        (_, rest) = rest.split_once('\n')?;
        title_lines += 1;
    }
    // A header stands right above its rows, but a title is set off by an empty line.
    let has_header = title_lines > 0 && !rest.lines().next()?.chars().all(is_separator);
    let has_decimal_commas = rest.contains(',') && rest.contains([';', '\t']);
    if has_header || has_decimal_commas {
        return None;
    }
    let list = parse_with(rest, is_separator)?;
    let is_of_numbers = list.lines.iter().all(is_numbers) && list.lines[0].words.len() <= 3;
    is_of_numbers.then_some(list)
}

fn parse_with(text: &str, is_separator: fn(char) -> bool) -> Option<EdgeList<'_>> {
    let is_edge = |line: &Line| {
        line.words
            .iter()
            .skip(2)
            .all(|word| parse_plain(word).is_some())
    };
    let may_be_edge = |line: Line| is_edge(&line) && !line.words[0].contains([',', ';']);
    if !lines(text, is_separator)
        .take(TELLING_LINES)
        .all(may_be_edge)
    {
        return None;
    }
    let mut lines: Vec<Line> = lines(text, is_separator).collect();
    let width = lines.last()?.words.len();
    let announced = take_sizes(&mut lines, width);
    let is_matrix = width > 3 && lines.len() == width;
    let are_all_edges = lines
        .iter()
        .all(|line| line.words.len() == width && is_edge(line));
    if lines.is_empty() || width < 2 || is_matrix || !are_all_edges {
        return None;
    }
    // Two words that never come again are a header that we do not know.
    let comes_again = |word: &&str| lines[1..].iter().any(|line| line.words.contains(word));
    if width == 2
        && !lines[0]
            .words
            .iter()
            .any(|word| whole(word).is_some() || comes_again(word))
    {
        return None;
    }
    Some(EdgeList { announced, lines })
}

/// Takes out the numbers of nodes and of links at the top, on a line each or on one, and returns
/// the second. `width` is the number of words in an edge.
fn take_sizes(lines: &mut Vec<Line>, width: usize) -> Option<usize> {
    let lone_number = |line: &Line| match line.words[..] {
        [only] => whole(only),
        _ => None,
    };
    let sizes: Vec<usize> = lines.iter().take(2).map_while(lone_number).collect();
    if !sizes.is_empty() {
        lines.drain(..sizes.len());
        return sizes.get(1).copied();
    }
    let [nodes, links] = lines[0].words[..] else {
        return None;
    };
    let nodes = whole(nodes)?;
    let links = whole(links)?;
    let edges = &lines[1..];
    let ends: FxHashSet<&str> = edges
        .iter()
        .flat_map(|line| line.words.iter().take(2).copied())
        .collect();
    // Among edges without lengths, the line is an edge too unless its numbers are right.
    if width <= 2 && (nodes != ends.len() || links != edges.len()) {
        return None;
    }
    lines.remove(0);
    Some(links)
}

pub(crate) fn is_edge_list(text: &str) -> bool {
    parse(text).is_some()
}

fn networkx_data(data: &str) -> Attributes {
    let bare = |text: &str| text.trim_matches([' ', '\'', '"', '}']).to_string();
    data.split(',')
        .filter_map(|item| item.split_once(':'))
        .map(|(name, value)| (bare(name), bare(value)))
        .collect()
}

pub(crate) fn read_edge_list(text: &str, draft: &mut Draft) -> Result<(), Fault> {
    let list = parse(text).ok_or_else(|| {
        Fault::new(
            "",
            "it is no edge list",
            "Write from, to and km on each line.",
        )
    })?;
    let width = list.lines[0].words.len();
    let counts_from = |first: usize| {
        (first..)
            .zip(&list.lines)
            .all(|(serial, line)| whole(line.words[0]) == Some(serial))
    };
    let has_serials = width > 3 && (counts_from(0) || counts_from(1));
    let skipped = usize::from(has_serials);
    let mut graph = Graph {
        has_no_one_way_edges: true,
        ..Graph::default()
    };
    let mut known = FxHashSet::default();
    for line in &list.lines {
        let words = &line.words[skipped..];
        for &end in &words[..2] {
            if known.insert(end) {
                graph.add_vertex(end.to_string(), Vec::new())?;
            }
        }
        let mut attributes = networkx_data(line.data);
        for (at, value) in words.iter().enumerate().skip(2) {
            let column = skipped + at + 1;
            let name = if at == 2 {
                "length".into()
            } else {
                format!("column {column}")
            };
            attributes.push((name, value.to_string()));
        }
        graph.add_edge(
            [words[0].into(), words[1].into()],
            EdgeKind::Directed,
            attributes,
        );
    }
    match width - skipped {
        2 => {}
        3 => draft.note("the number after the ends of an edge is read as its length"),
        _ if draft.options.field_for("length").is_some() => {}
        _ => draft.warn(
            "each line is read as two ends and a length, and the numbers after that are dropped. \
             If that is right, pass --column length=km; otherwise add a header row",
        ),
    }
    let listed = list.lines.len();
    if let Some(announced) = list
        .announced
        .filter(|&links| links != listed && links.saturating_mul(2) != listed)
    {
        draft.warn(format_args!(
            "it announces {}, but lists {listed}. Check that the file is whole, and correct the \
             number",
            counted(announced, "link")
        ));
    }
    graph.finish("an edge list", draft)?;
    Ok(())
}
