//! What a header says of its column, before any value is looked at.

use rustc_hash::FxHashMap;
use std::sync::LazyLock;

use super::field::{Field, Kind};
use super::vocabulary::{CHANNEL_HOLDERS, Concept, OPTION_NAMES, OWN_NAMES, PATTERNS, USUAL_NAMES};
use super::words::{Concepts, header_key, words};
use crate::ReadOptions;

/// Why a column is read as it is, the weakest reason first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    None,
    Values,
    /// The header has the field's words, and others that are unknown.
    SomeWords,
    Words,
    UsualName,
    OwnName,
    Option,
}

impl Evidence {
    /// Whether the column is read so whatever its values are, which makes a wrong value an error.
    pub fn binds(self) -> bool {
        self >= Self::OwnName
    }

    pub fn describe(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Values => "by its values",
            Self::SomeWords => "by its header and its values",
            Self::Words | Self::UsualName | Self::OwnName => "by its header",
            Self::Option => "by --column",
        }
    }
}

/// A column with a meaning, and the evidence for it.
#[derive(Clone, Debug)]
pub(crate) struct Column {
    /// Its position in a row.
    pub at: usize,
    /// Its header as it is typed.
    pub title: String,
    /// Its header in lower case, with letters and digits only.
    pub key: String,
    /// What the words of its header stand for.
    pub says: Concepts,
    pub field: Field,
    pub evidence: Evidence,
}

/// The field of each header that is a name by itself. Every cell of every row that could be a
/// header is looked up.
static NAMED: LazyLock<FxHashMap<String, (Field, Evidence)>> = LazyLock::new(|| {
    let mut named = FxHashMap::default();
    for &(name, field) in OWN_NAMES {
        named
            .entry(name.replace('_', ""))
            .or_insert((field, Evidence::OwnName));
    }
    for &(field, names) in USUAL_NAMES {
        for name in names.split_whitespace() {
            named
                .entry(name.into())
                .or_insert((field, Evidence::UsualName));
        }
    }
    named
});

impl Column {
    pub fn new(at: usize, title: &str, options: &ReadOptions) -> Self {
        let (key, says) = (header_key(title), Concepts::of(title));
        let mut column = Self {
            at,
            title: title.into(),
            key,
            says,
            field: Field::Unknown,
            evidence: Evidence::None,
        };
        if let Some(name) = options.field_for(title) {
            column.field = field_named(name).unwrap_or(Field::Harmless);
            column.evidence = Evidence::Option;
            let unit = Concepts::of(name);
            if column.field == Field::Length {
                column.says = unit;
            }
            // The name `fixed` says that bare numbers are ours.
            if matches!(column.field, Field::Channel | Field::BackupChannel) {
                column.key = header_key(name);
            }
        } else if let Some(&(field, evidence)) = NAMED.get(&column.key) {
            column.set(field, evidence);
        } else {
            column.judge_by_words();
        }
        column
    }

    fn judge_by_words(&mut self) {
        // Fibers in reserve are dark, but a path or channel in reserve is a backup.
        if self.key.contains("reserve")
            && self
                .says
                .has_any(&[Concept::Route, Concept::Channel, Concept::Frequency])
            && self.says.has(Concept::Free)
        {
            self.says = self.says.without(&[Concept::Free]).with(Concept::Backup);
        }
        let mut field = by_pattern(self.says);
        // What stands in brackets may be a mere remark, as in "Backup path (same channel)".
        if let Some((name, _)) = self.title.split_once(['(', '[']) {
            let says = Concepts::of(name);
            let by_name = by_pattern(says);
            let is_path = matches!(
                by_name,
                Field::Route | Field::BackupRoute | Field::Via | Field::BackupVia
            );
            if by_name.is_read() && !field.is_read() || is_path && self.says.has(Concept::Unknown) {
                self.set(by_name, Evidence::SomeWords);
                return;
            }
        }
        if self.says.has(Concept::Unknown) && field == Field::Ends {
            field = Field::Unknown;
        }
        if field != Field::Unknown {
            self.set(
                field,
                if self.says.has(Concept::Unknown) {
                    Evidence::SomeWords
                } else {
                    Evidence::Words
                },
            );
        }
    }

    /// Whether its header names the field with no word left over.
    pub fn is_sure(&self) -> bool {
        self.evidence >= Evidence::Words
    }

    pub fn may_hold_a_channel(&self) -> bool {
        words(&self.title)
            .iter()
            .any(|word| CHANNEL_HOLDERS.contains(&word.as_str()))
    }

    pub fn set(&mut self, field: Field, evidence: Evidence) {
        self.field = field;
        self.evidence = evidence;
    }

    /// Orders the columns that could hold one field: the greatest wins.
    pub fn precedence(&self) -> impl Ord + use<> {
        let usual = USUAL_NAMES
            .iter()
            .find_map(|(_, names)| rank(names, &self.key));
        (
            self.evidence,
            std::cmp::Reverse(usual),
            std::cmp::Reverse(self.at),
        )
    }

    /// The option that reads this column as `field`, ready to be typed.
    pub fn option(&self, field: &str) -> String {
        format!("--column {}", crate::options::argument(&self.title, field))
    }
}

/// The position of `key` in a list of names.
pub(super) fn rank(names: &str, key: &str) -> Option<usize> {
    names.split_whitespace().position(|name| name == key)
}

pub(super) fn by_pattern(says: Concepts) -> Field {
    let known = says.without(&[Concept::Unknown]);
    let fits = |needed: &[Concept], allowed: &[Concept]| {
        needed.iter().all(|&concept| known.has(concept))
            && known.without(needed).without(allowed).is_empty()
    };
    let of_backup = known.has_any(&[Concept::Protection, Concept::Backup]);
    let pattern = PATTERNS
        .iter()
        .find(|(_, needed, allowed)| fits(needed, allowed));
    match pattern.map(|&(field, ..)| field) {
        Some(Field::Route) if of_backup => Field::BackupRoute,
        Some(Field::Via) if of_backup => Field::BackupVia,
        Some(Field::Channel) if of_backup => Field::BackupChannel,
        Some(field) => field,
        None if known.has_any(&[Concept::Harmless, Concept::Date]) => Field::Harmless,
        None if known.has(Concept::Rule) => Field::Rule,
        None if known.has_any(&[Concept::Min, Concept::Max]) && known.has_any(&CHANNEL_WORDS) => {
            Field::Rule
        }
        None => Field::Unknown,
    }
}

pub(super) const CHANNEL_WORDS: [Concept; 5] = [
    Concept::Channel,
    Concept::Channels,
    Concept::Frequency,
    Concept::Nm,
    Concept::Itu,
];

/// The field that `--column` calls so. `meta` is no field: it keeps the column as it is.
pub(crate) fn field_named(name: &str) -> Option<Field> {
    let key = header_key(name);
    match key.as_str() {
        "meta" => Some(Field::Harmless),
        "metres" | "meters" | "miles" | "feet" => Some(Field::Length),
        _ => {
            let mut named = OWN_NAMES.iter().chain(OPTION_NAMES);
            named
                .find(|(name, _)| name.replace('_', "") == key)
                .map(|&(_, field)| field)
        }
    }
}

/// All that `--column` takes.
pub(crate) fn field_names() -> impl Iterator<Item = &'static str> {
    OPTION_NAMES
        .iter()
        .chain(OWN_NAMES)
        .map(|&(name, _)| name)
        .chain(["metres", "miles", "feet"])
}

/// What `inspect` calls a field.
pub(super) fn name_of(field: Field, kind: Kind) -> &'static str {
    match (field, kind) {
        (Field::Copy, _) => return "copy",
        (Field::MaxKm, Kind::Modes) => return "reach_km",
        (Field::MaxKm, _) => return "max_km",
        _ => {}
    }
    OPTION_NAMES
        .iter()
        .chain(OWN_NAMES)
        .find(|&&(_, own)| own == field)
        .map_or("meta", |&(name, _)| name)
}
