//! A plan's circuit list as an input: the live network of the next round.

use wavelane::explain::Change;

use super::columns::may_be_rule;
use super::field::Field;
use super::header::{Column, Evidence};
use super::layout::Block;
use super::plan::{IN_GHZ, IN_SLOTS, MARGIN, MATERIALS_SHEET, SNR};
use super::state::{State, state_of};
use super::vocabulary::RULE_COLUMNS;
use super::{Row, Sheet, cells};
use crate::ReadOptions;
use crate::draft::Draft;

pub(super) const LIST_SHEET: &str = "circuit list";
pub(super) const WORK_ORDER_SHEET: &str = "work order";
/// The sheets of a plan's workbook that only describe that plan.
const OTHER_SHEETS: [&str; 7] = [
    "summary",
    "lightpaths",
    "converters",
    "link use",
    "blocked",
    WORK_ORDER_SHEET,
    MATERIALS_SHEET,
];

/// It stands before a header of the planner's that would otherwise be read as a field.
const META_MARK: &str = "meta: ";

/// Our columns besides the rules. Of those for one field, the surer evidence wins.
const COLUMNS: [(&str, Field, Evidence); 30] = [
    ("id", Field::Id, Evidence::OwnName),
    ("copy", Field::Copy, Evidence::OwnName),
    ("change", Field::Outcome, Evidence::OwnName),
    ("from", Field::From, Evidence::OwnName),
    ("to", Field::To, Evidence::OwnName),
    ("route", Field::Route, Evidence::OwnName),
    ("km", Field::Outcome, Evidence::OwnName),
    ("channel", Field::Channel, Evidence::OwnName),
    ("THz", Field::Channel, Evidence::UsualName),
    ("nm", Field::Channel, Evidence::Words),
    ("was", Field::Outcome, Evidence::OwnName),
    ("step", Field::Outcome, Evidence::OwnName),
    ("links", Field::Links, Evidence::OwnName),
    ("fibers", Field::FixedFibers, Evidence::OwnName),
    ("protection", Field::Protection, Evidence::OwnName),
    ("backup", Field::BackupRoute, Evidence::OwnName),
    ("backup km", Field::Outcome, Evidence::OwnName),
    ("backup channel", Field::BackupChannel, Evidence::OwnName),
    ("backup THz", Field::BackupChannel, Evidence::UsualName),
    ("backup nm", Field::BackupChannel, Evidence::Words),
    ("backup change", Field::Outcome, Evidence::OwnName),
    ("backup was", Field::Outcome, Evidence::OwnName),
    ("backup step", Field::Outcome, Evidence::OwnName),
    ("backup links", Field::BackupLinks, Evidence::OwnName),
    ("backup fibers", Field::BackupFibers, Evidence::OwnName),
    ("max_km", Field::MaxKm, Evidence::OwnName),
    ("max_hops", Field::MaxHops, Evidence::OwnName),
    ("why", Field::Outcome, Evidence::OwnName),
    ("converters", Field::Outcome, Evidence::OwnName),
    ("meta", Field::Meta, Evidence::OwnName),
];

/// Ours too, in a list that has the first of them.
const BLOCK_COLUMNS: [(&str, Field, Evidence); 5] = [
    (IN_SLOTS, Field::Slots, Evidence::OwnName),
    (IN_GHZ, Field::Width, Evidence::OwnName),
    ("N", Field::FlexN, Evidence::OwnName),
    ("M", Field::FlexM, Evidence::OwnName),
    ("backup N", Field::Outcome, Evidence::OwnName),
];

/// Ours too, in a list that has the first two of them.
const MODE_COLUMNS: [(&str, Field, Evidence); 10] = [
    ("mode", Field::Mode, Evidence::OwnName),
    ("gbps", Field::Gbps, Evidence::OwnName),
    ("modes", Field::Modes, Evidence::OwnName),
    (SNR, Field::Outcome, Evidence::OwnName),
    (MARGIN, Field::Outcome, Evidence::OwnName),
    ("backup mode", Field::BackupMode, Evidence::OwnName),
    ("backup SNR (dB)", Field::Outcome, Evidence::OwnName),
    ("backup margin (dB)", Field::Outcome, Evidence::OwnName),
    ("regenerators", Field::Regenerators, Evidence::OwnName),
    (
        "backup regenerators",
        Field::BackupRegenerators,
        Evidence::OwnName,
    ),
];

fn has_titles(header: &Row, titles: &[&str]) -> bool {
    titles
        .iter()
        .all(|title| header.texts().any(|cell| cell == *title))
}

/// A planner's own table may have the first six too, so in another case it takes all nine.
pub(super) fn is_circuit_list(header: &Row) -> bool {
    let titles = [
        "change", "id", "from", "to", "route", "channel", "km", "THz", "nm",
    ];
    let has_in_any_case =
        |title: &&str| header.texts().any(|cell| cell.eq_ignore_ascii_case(title));
    has_titles(header, &titles[..6]) || titles.iter().all(has_in_any_case)
}

/// A title of the circuit list as we write it, whatever its case.
pub(super) fn own_title(title: &str) -> &str {
    let mut ours = COLUMNS
        .iter()
        .chain(&BLOCK_COLUMNS)
        .chain(&MODE_COLUMNS)
        .map(|&(own, ..)| own);
    ours.find(|own| own.eq_ignore_ascii_case(title))
        .unwrap_or(title)
}

pub(super) fn is_work_order(header: &Row) -> bool {
    has_titles(header, &["action", "site", "id", "channel"])
}

fn is_hop_sheet(header: &Row) -> bool {
    has_titles(header, &["hop", "id", "copy", "role", "channel"])
}

impl Sheet {
    pub(super) fn is_headed(&self, test: fn(&Row) -> bool) -> bool {
        self.rows.first().is_some_and(test)
    }
}

/// Of a plan's whole workbook, only the circuit list is an input.
pub(super) fn pass_over_the_rest(sheets: &mut Vec<Sheet>, draft: &mut Draft) {
    let has = |test| sheets.iter().any(|sheet| sheet.is_headed(test));
    let is_plan = has(is_circuit_list) && has(is_hop_sheet);
    let is_rest = |sheet: &mut Sheet| {
        is_plan && OTHER_SHEETS.contains(&&*sheet.name) || sheet.is_headed(is_work_order)
    };
    for sheet in sheets.extract_if(.., is_rest) {
        draft.enter(&sheet.place);
        draft.add_reading("passed over: it describes an earlier plan");
    }
}

/// Gives our columns their fields. The planner's own have no effect, as before, unless their
/// headers say otherwise.
pub(super) fn claim_columns(block: &mut Block) {
    let is_flexible = block
        .header
        .texts()
        .any(|title| title.eq_ignore_ascii_case(IN_SLOTS));
    let of_blocks = if is_flexible { &BLOCK_COLUMNS[..] } else { &[] };
    let has_modes = has_titles(&block.header, &["mode", "gbps"]);
    let of_modes = if has_modes { &MODE_COLUMNS[..] } else { &[] };
    for column in &mut block.columns {
        if column.evidence == Evidence::Option {
            continue;
        }
        if let Some(&(_, field, evidence)) = COLUMNS
            .iter()
            .chain(of_blocks)
            .chain(of_modes)
            .find(|(title, ..)| title.eq_ignore_ascii_case(&column.title))
        {
            column.set(field, evidence);
        } else if let Some(title) = column.title.strip_prefix(META_MARK) {
            column.title = cells::decode(title).into_owned();
            column.set(Field::Harmless, Evidence::OwnName);
        } else if is_flexible && column.field == Field::Width {
            // It has become the list's own width.
            column.set(Field::Harmless, Evidence::OwnName);
        } else if !column.key.is_empty()
            && has_no_effect(column)
            && !column.field.is_read()
            && column.field != Field::Rule
        {
            column.set(Field::Harmless, Evidence::OwnName);
        }
    }
}

fn has_no_effect(column: &Column) -> bool {
    column.field.is_kept() && !may_be_rule(column)
}

/// Whether a cell would be true of its circuit if it were read as a status.
pub(super) fn suits_as_status(cell: &str, change: Change) -> bool {
    match state_of(cell) {
        Some(State::Planned) => true,
        Some(State::Live) => change != Change::Blocked,
        _ => false,
    }
}

/// The header under which a key of `meta` comes back as that key. It may come back as the status too,
/// if all its cells suit that.
pub(super) fn header_for_meta(key: &str, may_be_status: impl FnOnce() -> bool) -> String {
    let column = Column::new(0, key, &ReadOptions::default());
    let mut ours = COLUMNS
        .iter()
        .chain(&BLOCK_COLUMNS)
        .chain(&MODE_COLUMNS)
        .map(|&(title, ..)| title)
        .chain(RULE_COLUMNS.map(|(title, _)| title));
    let encoded = cells::encode(key);
    let is_taken = ours.any(|title| title.eq_ignore_ascii_case(key)) || key.starts_with(META_MARK);
    let is_plain = match column.field {
        Field::Status => may_be_status(),
        Field::Ceased => false,
        _ => has_no_effect(&column) && !column.key.is_empty(),
    };
    if is_plain && !is_taken && encoded == key {
        key.into()
    } else {
        format!("{META_MARK}{encoded}")
    }
}
