//! How any text goes into a cell and comes back unchanged.
//!
//! Text that would be trimmed or split is written as a JSON string. In CSV, an apostrophe goes
//! before text that a spreadsheet would run as a formula.

use std::borrow::Cow;

use super::vocabulary::{DITTO_MARKS, DITTO_WORDS};
use super::words::is_placeholder;

/// What people put between the names in one cell.
pub(super) const LIST_MARKS: [char; 4] = ['|', ',', ';', '\n'];

fn is_formula(text: &str) -> bool {
    text.trim_start_matches('\'')
        .starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Whether a cell is one of the usual ways to say that there is no value.
pub(super) fn is_blank(cell: &str) -> bool {
    ["-", "–", "—", "n/a", "na", "null"]
        .iter()
        .any(|blank| cell.eq_ignore_ascii_case(blank))
}

/// Whether a cell says "the same as above".
pub(super) fn is_ditto(cell: &str) -> bool {
    let word = cell.trim_end_matches('.');
    // No ditto is longer, which saves looking most cells up.
    const LONGEST_DITTO: usize = 5;
    cell.len() <= LONGEST_DITTO
        && (DITTO_MARKS.contains(&cell)
            || DITTO_WORDS
                .iter()
                .any(|ditto| word.eq_ignore_ascii_case(ditto)))
}

pub(super) fn guard(text: &str) -> Cow<'_, str> {
    if is_formula(text) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

pub(super) fn unguard(text: &str) -> &str {
    text.strip_prefix('\'')
        .filter(|rest| is_formula(rest))
        .unwrap_or(text)
}

/// Whether text would come back changed from a cell that held it as it is.
fn needs_quoting(text: &str) -> bool {
    let is_invisible =
        |c: char| c.is_control() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{fffe}' | '\u{ffff}');
    text.trim() != text
        || text.is_empty()
        || text.starts_with(['"', '#', '['])
        || text.contains(is_invisible)
        || text.contains("_x")
        || is_ditto(text)
}

fn quote(text: &str) -> String {
    let json = serde_json::Value::from(text).to_string();
    // Workbooks read _x0041_ as an escape of their own, and cannot hold the two non-characters.
    json.replace("_x", "_\\u0078")
        .replace('\u{fffe}', "\\ufffe")
        .replace('\u{ffff}', "\\uffff")
}

pub(super) fn encode(text: &str) -> Cow<'_, str> {
    if needs_quoting(text) {
        quote(text).into()
    } else {
        text.into()
    }
}

pub(super) fn decode(cell: &str) -> Cow<'_, str> {
    if cell.starts_with('"')
        && let Ok(text) = serde_json::from_str::<String>(cell)
    {
        return text.into();
    }
    cell.into()
}

/// A list in one cell, its items between `separator`s.
pub(super) fn join<T: AsRef<str>>(items: impl IntoIterator<Item = T>, separator: char) -> String {
    let encoded = |item: T| {
        let item = item.as_ref();
        if item.contains(separator) || is_placeholder(item) {
            quote(item)
        } else {
            encode(item).into_owned()
        }
    };
    items
        .into_iter()
        .map(encoded)
        .collect::<Vec<_>>()
        .join(&format!(" {separator} "))
}

/// As [`join`], with every item in quotation marks.
pub(super) fn join_quoted(items: &[String], separator: char) -> String {
    items
        .iter()
        .map(|item| quote(item))
        .collect::<Vec<_>>()
        .join(&format!(" {separator} "))
}

/// The reverse of [`join`].
pub(super) fn split(cell: &str, separator: char) -> Vec<Cow<'_, str>> {
    let (mut items, mut rest) = (Vec::new(), cell.trim_start());
    loop {
        let quoted = quoted_length(rest);
        let end = rest[quoted..]
            .find(separator)
            .map_or(rest.len(), |at| quoted + at);
        items.push(decode(rest[..end].trim_end()));
        match rest.get(end + separator.len_utf8()..) {
            Some(after) => rest = after.trim_start(),
            None => return items,
        }
    }
}

/// The length of the JSON string that a text starts with; 0 if it starts with none.
fn quoted_length(text: &str) -> usize {
    if !text.starts_with('"') {
        return 0;
    }
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    match strings.next() {
        Some(Ok(_)) => strings.byte_offset(),
        _ => 0,
    }
}
