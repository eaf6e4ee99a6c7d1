//! Small helpers for messages that people read.

use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// The characters of a user's text that a message shows.
const LONGEST_QUOTE: usize = 120;
/// The characters of two names that are compared. The time for that grows with the square of their
/// length.
const LONGEST_COMPARED: usize = 64;

/// Makes a user's text safe for a terminal: control and direction-changing characters become
/// escapes.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.chars().any(steers_terminals) {
        return Cow::Borrowed(text);
    }
    let mut escaped = String::new();
    for character in text.chars() {
        if steers_terminals(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    Cow::Owned(escaped)
}

fn steers_terminals(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A user's text in quotation marks, made printable and cut short if it is very long.
pub fn quoted(text: &str) -> String {
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => format!("\"{}…\"", printable(&text[..end])),
        None => format!("\"{}\"", printable(text)),
    }
}

/// The candidate closest to `typed`, with its edit distance, ignoring case.
pub fn closest<'a>(
    typed: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<(&'a str, usize)> {
    let comparable = |text: &str| {
        let start: String = text.chars().take(LONGEST_COMPARED).collect();
        start.to_lowercase()
    };
    let typed = comparable(typed);
    candidates
        .into_iter()
        .map(|name| (name, strsim::osa_distance(&typed, &comparable(name))))
        .min_by_key(|&(_, distance)| distance)
}

/// The candidate that `typed` is plausibly a slip for: one that differs in about a third of its
/// letters at most.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let (name, distance) = closest(typed, candidates)?;
    let most_slips = (typed.chars().count() / 3).max(1) + 1;
    (distance <= most_slips).then_some(name)
}

/// "1 fiber", "3 fibers".
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// "60,000".
pub fn grouped(number: impl TryInto<u64>) -> String {
    let digits = number
        .try_into()
        .unwrap_or(u64::MAX)
        .to_string()
        .into_bytes();
    let groups: Vec<_> = digits
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    groups.join(",")
}

/// "A, B and C"; past `most` items, "A, B and 7 more".
pub fn listed(items: impl IntoIterator<Item = String>, most: usize) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(most).collect();
    match items.count() {
        0 => {}
        more => shown.push(format!("{more} more")),
    }
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} and {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// Makes up ids: the stem itself, and where that is in use `stem#2`, `stem#3` and so on.
pub struct IdMaker<'a> {
    taken: FxHashSet<&'a str>,
    /// For each id made, the last serial number that was put after it.
    made: FxHashMap<String, u32>,
}

impl<'a> IdMaker<'a> {
    /// A maker that keeps clear of the ids in `taken`.
    pub fn new(taken: FxHashSet<&'a str>) -> Self {
        Self {
            taken,
            made: FxHashMap::default(),
        }
    }

    /// The next id with this stem.
    pub fn make(&mut self, stem: String) -> String {
        let mut id = stem.clone();
        while self.taken.contains(id.as_str()) || self.made.contains_key(&id) {
            let serial = self.made.entry(stem.clone()).or_insert(1);
            *serial += 1;
            id = format!("{stem}#{serial}");
        }
        self.made.insert(id.clone(), 1);
        id
    }
}
