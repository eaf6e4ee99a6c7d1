//! The rows of a table that are no items: comments, repeated headers, totals, headings and remarks.
//!
//! A row that names a site or a cable is never set aside, so a broken item is reported and not
//! lost.

use super::field::{Field, Kind};
use super::instance_write::is_own_header;
use super::names::Names;
use super::rows::Table;
use super::state::{State, state_of};
use super::values::is_channel_name;
use super::vocabulary::{Concept, Meaning};
use super::words::{Concepts, Meanings, is_placeholder};
use super::{Row, cells};

/// In words. A longer text is a remark, even if it starts like a heading or stands where a site's
/// name would.
const LONGEST_HEADING: usize = 5;
const LONGEST_SITE_NAME: usize = 3;

/// What a row is, if it is no item.
#[derive(Clone, Copy)]
pub(super) enum Aside {
    Comment,
    HeaderAgain,
    Blank,
    Totals,
    Heading(State),
    Remark,
    /// A line of a channel list that says "spare" or the like.
    Spare,
    /// A channel with neither a circuit nor sites.
    LoneChannel,
}

impl Aside {
    pub fn why(self) -> &'static str {
        match self {
            Self::Comment => "a comment",
            Self::HeaderAgain => "the header again",
            Self::Blank => "it holds no value",
            Self::Totals => "a row of totals",
            Self::Heading(_) => {
                "a heading, which gives its status to the rows below it that have none"
            }
            Self::Remark => "a remark",
            Self::Spare => "it lists no circuit",
            Self::LoneChannel => "it names no sites",
        }
    }
}

/// A row with all that it is judged by.
pub(super) struct Line<'a> {
    pub table: &'a Table,
    pub row: &'a Row,
    pub names: &'a Names,
    /// Whether an empty row lies between it and the header. Notes tend to follow one.
    pub is_below_gap: bool,
}

impl Line<'_> {
    /// `None` if it is an item.
    pub fn aside(&self) -> Option<Aside> {
        if is_comment(self.row) {
            return Some(Aside::Comment);
        }
        if self.row.cells == self.table.header.cells && self.table.columns.len() > 1 {
            return Some(Aside::HeaderAgain);
        }
        if self.is_plainly_an_item() {
            return None;
        }
        let filled: Vec<&str> = self.row.texts().collect();
        if !self.is_whole() && filled.iter().all(|cell| cells::is_blank(cell)) {
            return Some(Aside::Blank);
        }
        let is_total = Concepts::of(filled[0]).has(Concept::Total) && !self.has_ends();
        let looks_like_an_item = self.is_whole() && !self.is_short(&filled) && !is_total;
        if looks_like_an_item || filled.iter().any(|cell| self.names_the_network(cell)) {
            return None;
        }
        if is_total {
            return Some(Aside::Totals);
        }
        // Under our own name for the column, any other text is the name of a node.
        if self.is_a_node()
            && self
                .table
                .column(Field::Id)
                .is_some_and(|id| id.evidence.binds())
        {
            return None;
        }
        self.as_lone_text(&filled)
            .or_else(|| self.as_unused_channel(&filled))
            .or_else(|| self.as_note(&filled))
    }

    fn has(&self, field: Field) -> bool {
        !self.table.cell(self.row, field).is_empty()
    }

    fn has_ends(&self) -> bool {
        self.has(Field::From) && self.has(Field::To)
    }

    fn is_a_node(&self) -> bool {
        self.table.kind == Kind::Nodes && self.has(Field::Id)
    }

    /// Whether it has the cells that an item of its table needs.
    fn is_whole(&self) -> bool {
        match self.table.kind {
            Kind::Nodes => self.has(Field::Id),
            _ => self.has_ends() || self.has(Field::Route) || self.has(Field::Ends),
        }
    }

    /// The quick test, which nearly all rows pass.
    fn is_plainly_an_item(&self) -> bool {
        match self.table.kind {
            Kind::Links | Kind::Circuits => {
                self.table.cell(self.row, Field::Route).contains('>')
                    || self.has_ends() && !self.is_below_gap
            }
            Kind::Nodes => {
                self.is_a_node() && is_own_header(&self.table.header) && !self.is_below_gap
            }
            Kind::Modes => {
                let id = self.table.cell(self.row, Field::Id);
                let is_total =
                    Concepts::of(id).has(Concept::Total) && !is_own_header(&self.table.header);
                self.row.filled().count() > 2 && !id.starts_with('#') && !is_total
            }
            Kind::Settings | Kind::Matrix | Kind::Plan => true,
        }
    }

    fn is_short(&self, filled: &[&str]) -> bool {
        let columns = self.table.columns.len();
        filled.len() == 1 && columns > 1 || self.is_below_gap && 2 * filled.len() < columns
    }

    fn names_the_network(&self, cell: &str) -> bool {
        self.names.sites_in(&cells::decode(cell)).is_some() || self.names.cables(cell).is_some()
    }

    fn as_lone_text(&self, filled: &[&str]) -> Option<Aside> {
        let [only] = *filled else { return None };
        if let Some(state) = state_of_heading(only) {
            return Some(Aside::Heading(state));
        }
        let may_be_a_site =
            self.table.kind == Kind::Nodes && only.split(' ').count() <= LONGEST_SITE_NAME;
        let is_sentence = is_prose(only) && !may_be_a_site;
        let is_half_an_item =
            only.contains(char::is_numeric) || self.table.cell(self.row, Field::From) == only;
        let is_stray_word = !self.is_whole() && !is_half_an_item;
        (is_sentence || is_stray_word).then_some(Aside::Remark)
    }

    fn as_unused_channel(&self, filled: &[&str]) -> Option<Aside> {
        if self.table.kind != Kind::Circuits || self.is_whole() {
            return None;
        }
        if filled.iter().all(|cell| is_spare(cell)) {
            return Some(Aside::Spare);
        }
        (!self.has(Field::Id) && self.has(Field::Channel)).then_some(Aside::LoneChannel)
    }

    /// A note of several cells below the table.
    fn as_note(&self, filled: &[&str]) -> Option<Aside> {
        let is_apart = self.is_below_gap && filled.len() > 1 && self.is_short(filled);
        (is_apart && filled.iter().any(|cell| is_prose(cell))).then_some(Aside::Remark)
    }
}

fn is_prose(cell: &str) -> bool {
    cell.contains(' ') || cell.ends_with(':')
}

fn is_spare(cell: &str) -> bool {
    is_placeholder(cell)
        || is_channel_name(cell)
        || cell.parse::<f64>().is_ok()
        || Meanings::within(cell).has(Meaning::Spare)
}

pub(super) fn is_comment(row: &Row) -> bool {
    let first = row.cell(0);
    first
        .strip_prefix('#')
        .is_some_and(|rest| rest.starts_with(char::is_whitespace) || row.filled().count() == 1)
}

/// The state that a title such as "Ceased circuits" gives what stands under it.
pub(super) fn state_of_title(title: &str) -> Option<State> {
    let says = Concepts::of(title);
    match [Concept::Live, Concept::Planned, Concept::Ceased].map(|concept| says.has(concept)) {
        [true, false, false] => Some(State::Live),
        [false, true, false] => Some(State::Planned),
        [false, false, true] => Some(State::Ceased),
        _ => None,
    }
}

/// The state that a heading between rows gives. It is short, but a remark in brackets may follow
/// it.
fn state_of_heading(text: &str) -> Option<State> {
    let state = |words: &str| {
        let is_short = words.split(' ').count() <= LONGEST_HEADING;
        state_of(words)
            .or_else(|| state_of_title(words))
            .filter(|_| is_short)
    };
    state(text).or_else(|| {
        let (heading, _) = text.split_once('(')?;
        state(heading.trim_end())
    })
}
