//! From typed text to the words of the vocabulary.

use rustc_hash::FxHashMap;
use std::sync::LazyLock;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::vocabulary::{Concept, MEANINGS, Meaning, STEMS, WORDS};

/// The most typed words that one entry of the vocabulary may span.
const LONGEST_PHRASE: usize = 4;
/// Longer text is prose, and is not searched for words.
const LONGEST_TEXT: usize = 120;
/// Taking a compound apart tries every cut of every part, so a longer word is left whole.
const LONGEST_COMPOUND: usize = 40;
/// In a compound that is not known whole, a known word at the end counts if it is so long and
/// follows so many letters.
const SHORTEST_TAIL: usize = 5;
const SHORTEST_HEAD: usize = 3;
/// What plurals, genders and the joints of German compounds add to a word.
const ENDINGS: [&str; 7] = ["", "s", "e", "n", "es", "en", "er"];

static CONCEPTS: LazyLock<FxHashMap<&str, Concept>> = LazyLock::new(|| {
    let mut concepts = FxHashMap::default();
    for (concept, words) in WORDS {
        for word in words.split_whitespace() {
            concepts.entry(word).or_insert(*concept);
        }
    }
    concepts
});

static MEANT: LazyLock<FxHashMap<&str, Meanings>> = LazyLock::new(|| {
    let mut meant = FxHashMap::<_, Meanings>::default();
    for (meaning, words) in MEANINGS {
        for word in words.split_whitespace() {
            meant.entry(word).or_default().bits |= 1 << *meaning as u32;
        }
    }
    meant
});

/// A name without the differences that people do not mean: case, Unicode form and spacing.
pub(crate) fn fold(name: &str) -> String {
    let plain = if name.is_ascii() {
        name.to_ascii_lowercase()
    } else {
        name.nfkc()
            .collect::<String>()
            .to_uppercase()
            .to_lowercase()
            .replace('ß', "ss")
            .nfkc()
            .collect()
    };
    plain.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A header in lower case, with letters and digits only.
pub(crate) fn header_key(cell: &str) -> String {
    fold(cell).chars().filter(|c| c.is_alphanumeric()).collect()
}

/// The words and numbers of a text, in lower case and without accents.
pub(super) fn words(text: &str) -> Vec<String> {
    let mut plain = fold(text);
    if !plain.is_ascii() {
        plain = plain.nfd().filter(|&c| !is_combining_mark(c)).collect();
        plain = plain
            .replace('œ', "oe")
            .replace('λ', " lambda ")
            .replace(['✓', '✔'], " yes ");
    }
    let mut words: Vec<String> = Vec::new();
    let mut before = ' ';
    for c in plain.chars() {
        match words.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(word) if before.is_alphanumeric() && before.is_numeric() == c.is_numeric() => {
                word.push(c)
            }
            _ => words.push(c.into()),
        }
        before = c;
    }
    words
}

fn look_up<T: Copy>(entries: &FxHashMap<&str, T>, word: &str) -> Option<T> {
    // A short stem with an ending is more likely another word.
    let stems = ENDINGS.iter().filter_map(|ending| {
        word.strip_suffix(ending)
            .filter(|stem| ending.is_empty() || stem.len() > 2)
    });
    // French words in -au take an x.
    let singular = word.strip_suffix('x').filter(|stem| stem.ends_with("au"));
    stems
        .into_iter()
        .chain(singular)
        .find_map(|stem| entries.get(stem).copied())
}

/// Splits `words` into the longest phrases that `entries` has. A word that starts none comes back
/// as `Err`.
fn phrases<'w, T: Copy>(
    entries: &FxHashMap<&str, T>,
    mut words: &'w [String],
) -> Vec<Result<T, &'w str>> {
    let mut found = Vec::new();
    while let Some(first) = words.first() {
        // The French "de" joins no word to make another, as it would in "no de" and "de pose".
        let is_apart =
            first == "de" || first == "no" && words.get(1).is_some_and(|next| next == "de");
        let mut lengths = (1..=words.len().min(if is_apart { 1 } else { LONGEST_PHRASE })).rev();
        let phrase = lengths.find_map(|length| {
            let joined = words[..length].concat();
            // Only a single word takes an ending, or "site s" would swallow the word after it.
            let entry = if length == 1 {
                look_up(entries, &joined)
            } else {
                entries.get(&*joined).copied()
            };
            Some((length, entry?))
        });
        found.push(phrase.map(|(_, entry)| entry).ok_or(first.as_str()));
        words = &words[phrase.map_or(1, |(length, _)| length)..];
    }
    found
}

/// What the words of a header or title stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Concepts {
    /// One for each [`Concept`].
    bits: u128,
}

impl Concepts {
    pub fn of(text: &str) -> Self {
        let mut concepts = Self::default();
        if text.len() > LONGEST_TEXT {
            return concepts.with(Concept::Unknown);
        }
        let text = text
            .replace('#', " no ")
            .replace("1+1", " protection ")
            .replace(['%', '€', '$', '£'], " cost ");
        for phrase in phrases(&CONCEPTS, &words(&text)) {
            concepts = match phrase {
                Ok(concept) => concepts.with(concept),
                Err(word) if word.starts_with(char::is_numeric) => concepts.with(Concept::Ordinal),
                Err(word) => Self {
                    bits: concepts.bits | Self::of_compound(word).bits,
                },
            };
        }
        concepts.without(&[Concept::Filler])
    }

    /// Words that are written as one, as in "Ersatzweg" or "CircuitID". The last of them says most.
    fn of_compound(word: &str) -> Self {
        if let Some(whole) = Self::of_parts(word) {
            return whole;
        }
        if let Some(&(_, concept)) = STEMS.iter().find(|(stem, _)| word.starts_with(stem)) {
            return Self::default().with(concept);
        }
        let tails = word
            .char_indices()
            .skip(SHORTEST_HEAD)
            .map(|(at, _)| &word[at..]);
        let mut tails = tails.filter(|tail| tail.len() >= SHORTEST_TAIL);
        let unknown = Self::default().with(Concept::Unknown);
        tails
            .find_map(|tail| look_up(&CONCEPTS, tail))
            .map_or(unknown, |concept| unknown.with(concept))
    }

    fn of_parts(word: &str) -> Option<Self> {
        // Short words turn up inside any other by chance, so only these count as parts.
        let part = |part: &str| {
            let counts = part.len() > 2 || ["id", "nr", "no", "km", "nm", "ch"].contains(&part);
            look_up(&CONCEPTS, part).filter(|_| counts)
        };
        if let Some(concept) = part(word) {
            return Some(Self::default().with(concept));
        }
        if word.len() > LONGEST_COMPOUND {
            return None;
        }
        let mut cuts = word.char_indices().map(|(at, _)| at).rev();
        cuts.find_map(|at| {
            let (head, tail) = word.split_at(at);
            let concept = part(head)?;
            let side = match tail {
                "a" if head.len() > 3 => Some(Concept::From),
                "b" | "z" if head.len() > 3 => Some(Concept::To),
                _ => None,
            };
            let rest = side
                .map(|side| Self::default().with(side))
                .or_else(|| Self::of_parts(tail))?;
            Some(rest.with(concept))
        })
    }

    pub fn has(self, concept: Concept) -> bool {
        self.bits & (1 << concept as u32) != 0
    }

    pub fn has_any(self, concepts: &[Concept]) -> bool {
        concepts.iter().any(|&concept| self.has(concept))
    }

    pub fn is_empty(self) -> bool {
        self.bits == 0
    }

    #[must_use]
    pub fn with(self, concept: Concept) -> Self {
        Self {
            bits: self.bits | (1 << concept as u32),
        }
    }

    #[must_use]
    pub fn without(mut self, concepts: &[Concept]) -> Self {
        for &concept in concepts {
            self.bits &= !(1 << concept as u32);
        }
        self
    }
}

/// What the words of a cell can stand for.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Meanings {
    /// One for each [`Meaning`].
    bits: u32,
}

impl Meanings {
    /// Those of the cell as a whole.
    pub fn of(cell: &str) -> Self {
        if cell.len() > LONGEST_TEXT {
            return Self::default();
        }
        look_up(&MEANT, &words(cell).concat()).unwrap_or_default()
    }

    /// Those of all the phrases in a cell, as in "ceased 03/24". Single letters and numbers count
    /// only alone.
    pub fn within(cell: &str) -> Self {
        if cell.len() > LONGEST_TEXT {
            return Self::default();
        }
        let mut words = words(
            &cell
                .replace("1+1", " protected ")
                .replace("1:1", " protected "),
        );
        words.retain(|word| {
            !word.starts_with(char::is_numeric) && !["is", "up"].contains(&word.as_str())
        });
        words.retain(|word| word.len() > 1 || ["a", "l"].contains(&word.as_str()));
        let mut all = Self::default();
        for meanings in phrases(&MEANT, &words).into_iter().flatten() {
            all.bits |= meanings.bits;
        }
        all
    }

    pub fn has(self, meaning: Meaning) -> bool {
        self.bits & (1 << meaning as u32) != 0
    }
}

/// Whether a cell says, in one of the usual ways, that it has no value or none yet.
pub(super) fn is_placeholder(cell: &str) -> bool {
    if cell.starts_with(|c: char| c.is_ascii_digit()) || cell.contains('>') {
        return false;
    }
    let is_mark = |c: char| matches!(c, '-' | '–' | '—' | '?' | '.' | '/' | '…' | ' ');
    let first_word = cell.split([' ', '(', ',']).next().unwrap_or(cell);
    cell.chars().all(is_mark)
        || Meanings::of(cell).has(Meaning::Open)
        || first_word.eq_ignore_ascii_case("tbd")
}
