//! What the values of a column look like.

use rustc_hash::FxHashSet;
use wavelane::spec::Protection;

use super::channel::{Spelling, spellings};
use super::names::Names;
use super::numbers::parse_plain;
use super::state::{protection_of, role_of, state_of};
use super::vocabulary::{Concept, Meaning};
use super::words::{Concepts, Meanings, is_placeholder, words};
use super::{Row, cells};

/// A column is judged by its first so many values.
const SAMPLE: usize = 60;
/// They are looked for among so many cells that are not empty, most of which may say "TBD".
const SEARCHED_CELLS: usize = 20 * SAMPLE;

/// Some of the values of one column, without those that only say "none" or "to be decided".
pub(super) struct Sample<'a> {
    pub values: Vec<&'a str>,
}

impl<'a> Sample<'a> {
    pub fn of(rows: &'a [Row], column: usize) -> Self {
        // A row of one cell is a remark, unless all rows are such.
        let is_wide = rows
            .iter()
            .take(SAMPLE)
            .any(|row| row.filled().nth(1).is_some());
        let filled = rows.iter().filter(|row| !row.cell(column).is_empty());
        let values = filled
            .filter(|row| !is_wide || row.filled().nth(1).is_some())
            .map(|row| row.cell(column));
        let telling = values
            .take(SEARCHED_CELLS)
            .filter(|cell| !is_placeholder(cell) && !cells::is_ditto(cell));
        Self {
            values: telling.take(SAMPLE).collect(),
        }
    }

    pub fn len(&self) -> usize {
        self.values.len()
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// Whether more than half of the values pass `test`.
    pub fn mostly(&self, test: impl Fn(&str) -> bool) -> bool {
        2 * self.values.iter().filter(|value| test(value)).count() > self.len()
    }

    pub fn any(&self, test: impl Fn(&str) -> bool) -> bool {
        self.values.iter().any(|value| test(value))
    }

    pub fn all(&self, test: impl Fn(&str) -> bool) -> bool {
        !self.is_empty() && self.values.iter().all(|value| test(value))
    }

    pub fn distinct(&self) -> usize {
        self.values.iter().collect::<FxHashSet<_>>().len()
    }

    pub fn is_unique(&self) -> bool {
        self.distinct() == self.len()
    }

    /// The items of the values, where a cell may list several.
    pub fn items(&self) -> Self {
        let items = self
            .values
            .iter()
            .flat_map(|value| value.split(cells::LIST_MARKS))
            .map(str::trim);
        Self {
            values: items.filter(|item| !item.is_empty()).collect(),
        }
    }

    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        self.values.iter().filter_map(|value| parse_plain(value))
    }

    pub fn are_numbers(&self) -> bool {
        self.mostly(|value| parse_plain(value).is_some())
    }

    pub fn are_whole_numbers(&self) -> bool {
        self.all(|value| value.parse::<u32>().is_ok())
    }

    pub fn are_even_numbers(&self) -> bool {
        self.all(|value| value.parse::<u32>().is_ok_and(|number| number % 2 == 0))
    }

    pub fn are_sites(&self, names: &Names) -> bool {
        self.mostly(|value| names.knows(&cells::decode(value)))
    }

    pub fn are_routes(&self, names: &Names) -> bool {
        self.mostly(|value| names.sites_in(value).is_some_and(|sites| sites > 1))
    }

    /// Whether they are names that only a channel has, such as C34, 193.4 or 1550.12.
    pub fn are_channel_names(&self) -> bool {
        self.mostly(is_channel_name)
    }

    /// Whether they can be channels, bare numbers included.
    pub fn can_be_channels(&self) -> bool {
        self.mostly(|value| spellings(value).is_some())
    }

    pub fn are_states(&self) -> bool {
        self.mostly(|value| value.len() > 2 && state_of(value).is_some())
    }

    /// Whether they name particular ducts and the like, as "Duct 4" does and "Duct" does not.
    pub fn are_risks(&self) -> bool {
        self.mostly(|value| Concepts::of(value).has(Concept::Risk) && words(value).len() > 1)
            && 3 * self.distinct() > self.len()
    }

    pub fn are_yes_or_no(&self) -> bool {
        self.all(is_yes_or_no)
    }

    /// Whether some say yes and others no, in words.
    pub fn are_mixed_answers(&self) -> bool {
        self.are_yes_or_no() && self.distinct() > 1 && !self.are_numbers()
    }

    /// Whether they name kinds of protection, in more than "yes" and "no".
    pub fn are_protections(&self) -> bool {
        self.mostly(|value| protection_of(value).is_some()) && self.any(speaks_of_protection)
    }

    pub fn are_roles(&self) -> bool {
        self.mostly(|value| role_of(value).is_some())
            && self.any(|value| role_of(value) == Some(wavelane::Role::Backup))
    }
}

/// Whether a text asks for protection in so many words, as "1+1" and "Wave 100G, protected" do.
pub(super) fn speaks_of_protection(text: &str) -> bool {
    let is_named = Concepts::of(text).has(Concept::Protection)
        || Meanings::of(text).has(Meaning::LinkProtected) && text.len() > 5;
    // In a compound such as "teleprotection", something else is protected.
    let is_compound = Concepts::of(text).has(Concept::Unknown) && words(text).len() == 1;
    is_named && !is_compound && protection_of(text).is_some_and(|kind| kind != Protection::None)
}

pub(super) fn is_yes_or_no(cell: &str) -> bool {
    let meant = Meanings::of(cell);
    meant.has(Meaning::Yes) || meant.has(Meaning::No)
}

/// Whether a text has a figure in nm or THz.
pub(super) fn has_optical_unit(text: &str) -> bool {
    words(text)
        .windows(2)
        .any(|pair| pair[0].parse::<u32>().is_ok() && ["nm", "thz"].contains(&pair[1].as_str()))
}

pub(super) fn is_channel_name(value: &str) -> bool {
    let is_name = |spelling: &Spelling| match spelling {
        Spelling::Bare(bare) => bare.is_called_channel,
        _ => true,
    };
    spellings(value).is_some_and(|all| all.iter().any(is_name))
}
