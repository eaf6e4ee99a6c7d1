//! Doubts about the columns of a table of circuits.

use wavelane::spec::{LightpathSpec, Protection};
use wavelane::text::quoted;

use super::{COMPARED_ROWS, of_any, open_to_doubt, remarked, unenforced, unread};
use crate::draft::Draft;
use crate::table::Row;
use crate::table::channel::{Numbering, Spectrum, spelling};
use crate::table::columns::{NARROWEST_GHZ, says_slots};
use crate::table::field::Field;
use crate::table::header::{Column, Evidence};
use crate::table::names::Names;
use crate::table::rows::Table;
use crate::table::state::protection_of;
use crate::table::values::{Sample, has_optical_unit, speaks_of_protection};
use crate::table::vocabulary::{Concept, Meaning};
use crate::table::words::{Meanings, is_placeholder, words};

/// Most rows of a circuit list ask for one lightpath, and none for very many.
const LIKELY_COUNTS: std::ops::RangeInclusive<f64> = 1.0..=40.0;

pub(in crate::table) fn of_circuits(table: &Table, names: &Names, draft: &mut Draft) {
    for (column, sample) in open_to_doubt(table) {
        of_any(table, column, &sample, draft);
        let is_by_values = column.evidence == Evidence::Values;
        match column.field {
            Field::Channel if is_by_values && !sample.all(has_optical_unit) => {
                guessed(
                    column,
                    "the channels in service",
                    ["channel", "meta"],
                    draft,
                );
            }
            Field::Channel if may_count_or_name_channels(table, column, &sample) => {
                guessed(
                    column,
                    "the channels in service",
                    ["channel", "count"],
                    draft,
                );
            }
            Field::Count if may_count_or_name_channels(table, column, &sample) => {
                guessed(column, "numbers of lightpaths", ["count", "channel"], draft);
            }
            Field::BackupRoute if is_by_values && !table.has(Field::Protection) => {
                guessed(column, "the routes of backups", ["backup", "meta"], draft);
            }
            Field::Slots if may_be_ghz(column, &sample, &draft.spectrum()) => {
                guessed(column, "widths in slots", ["slots", "width"], draft);
            }
            Field::Unknown if says_slots(column) && sample.numbers().any(|count| count > 1.0) => {
                unread(column, "widths in wavelengths", "slots", draft);
            }
            Field::Harmless if may_be_first_slots(table, column, &sample) => {
                unread(column, "the lowest slots in service", "fixed", draft);
            }
            Field::Unknown => of_unknown(table, column, &sample, names, draft),
            Field::Harmless
                if column.may_hold_a_channel()
                    && sample.are_channel_names()
                    && !table.has(Field::Channel) =>
            {
                unread(column, "channels in service", "channel", draft);
            }
            Field::Harmless | Field::Rate => of_free_text(table, column, &sample, draft),
            _ => {}
        }
    }
}

/// Warns that a column is read as the first of two fields.
fn guessed(column: &Column, read_as: &str, fields: [&str; 2], draft: &mut Draft) {
    let [taken, other] = fields.map(|field| column.option(field));
    let title = quoted(&column.title);
    draft.warn(format_args!(
        "the column {title} is read as {read_as}, by its values. Pass {taken} or {other}"
    ));
}

/// Widths without a unit, some of which are large, or beside a grid that has no slots.
fn may_be_ghz(column: &Column, sample: &Sample, spectrum: &Spectrum) -> bool {
    let doubted = if spectrum.is_of_channels() {
        2.0
    } else {
        NARROWEST_GHZ
    };
    !says_slots(column) && sample.numbers().any(|width| width >= doubted)
}

/// Whole numbers under "Slot", in a table with widths and no other place for its channels.
fn may_be_first_slots(table: &Table, column: &Column, sample: &Sample) -> bool {
    let places = [Field::Channel, Field::FlexN, Field::Edges, Field::LowerEdge];
    says_slots(column)
        && sample.are_whole_numbers()
        && table.has(Field::Route)
        && table.columns.iter().any(|other| other.field.is_of_block())
        && !places.iter().any(|&field| table.has(field))
}

/// Whole numbers under "Wavelengths", beside routes and with no other column of channels.
fn may_count_or_name_channels(table: &Table, column: &Column, sample: &Sample) -> bool {
    let is_plural_only =
        column.says.has(Concept::Channels) && !column.says.has_any(&[Concept::Count, Concept::Itu]);
    let is_only_candidate = table.all(Field::Channel).all(|other| other.at == column.at);
    is_plural_only && is_only_candidate && table.has(Field::Route) && sample.are_whole_numbers()
}

fn of_unknown(table: &Table, column: &Column, sample: &Sample, names: &Names, draft: &mut Draft) {
    let (says, spectrum) = (column.says, draft.spectrum());
    let lacks = |field| !table.has(field);
    let is_channel =
        |value: &str| spelling(value).is_some_and(|channel| spectrum.fits(channel, Numbering::Itu));
    let has_backups_without_channels = table.has(Field::BackupRoute) && lacks(Field::BackupChannel);
    let names_channels = sample.are_channel_names() && sample.mostly(is_channel);
    let names_sites = sample.are_sites(names) && !sample.are_numbers();

    if says.has_any(&[Concept::Rule, Concept::Max, Concept::Min])
        || names_sites && names_other_sites(table, column, names)
    {
        unenforced(column, draft);
    } else if sample.are_routes(names) && table.has(Field::Route) {
        unread(column, "the routes of backups", "backup", draft);
    } else if sample.all(is_channel) && !says.has(Concept::Capacity) && lacks(Field::Channel) {
        unread(column, "channels in service", "channel", draft);
    } else if names_channels && has_backups_without_channels {
        unread(
            column,
            "the channels of the backups",
            "backup_channel",
            draft,
        );
    } else if names_channels && names_other_channels(table, column, &spectrum) {
        unenforced(column, draft);
    } else if sample.mostly(|value| names.cables(value).is_some()) && !sample.are_numbers() {
        unread(column, "the links of backups", "backup_links", draft);
    } else if may_be_protection(table, column, sample) {
        unread(column, "protection", "protection", draft);
    } else if sample.are_mixed_answers() && lacks(Field::Status) {
        unread(column, "whether a circuit is in service", "status", draft);
    } else if may_be_counts(column, sample) && lacks(Field::Count) {
        unread(column, "numbers of lightpaths", "count", draft);
    } else if says.has(Concept::Route) && lacks(Field::Route) && lacks(Field::Via) {
        unread(column, "routes", "route", draft);
    } else {
        of_free_text(table, column, sample, draft);
    }
}

fn may_be_counts(column: &Column, sample: &Sample) -> bool {
    let are_small =
        sample.are_whole_numbers() && sample.numbers().all(|count| LIKELY_COUNTS.contains(&count));
    let is_serial = sample.len() > 2 && sample.numbers().is_sorted() && sample.is_unique();
    sample.numbers().any(|count| count != 1.0)
        && (column.says.has(Concept::Count) || are_small && !is_serial && column.at > 0)
}

/// Whether it has another channel in some row than the one that is read.
fn names_other_channels(table: &Table, column: &Column, spectrum: &Spectrum) -> bool {
    let wavelength = |cell: &str| spectrum.wavelength(spelling(cell)?, Numbering::Itu).ok();
    table.rows.iter().take(COMPARED_ROWS).any(|row| {
        let own = wavelength(row.cell(column.at));
        own.is_some()
            && !table
                .all(Field::Channel)
                .any(|read| wavelength(row.cell(read.at)) == own)
    })
}

/// Whether it names a site that is no end of a row which is still to be routed.
fn names_other_sites(table: &Table, column: &Column, names: &Names) -> bool {
    let is_unrouted = |row: &&Row| is_placeholder(table.cell(row, Field::Route));
    let names_another = |row: &Row| {
        let site = row.cell(column.at);
        let is_it = |end: Field| {
            table.has(end) && names.spelling(table.cell(row, end)) == names.spelling(site)
        };
        names.knows(site) && !is_it(Field::From) && !is_it(Field::To)
    };
    table
        .rows
        .iter()
        .take(COMPARED_ROWS)
        .filter(is_unrouted)
        .any(names_another)
}

/// Whether a column that is not read asks for protection where the table otherwise does not.
fn may_be_protection(table: &Table, column: &Column, sample: &Sample) -> bool {
    let Some(own) = table.column(Field::Protection) else {
        let is_named = column.says.has_any(&[Concept::Protection, Concept::Backup])
            && !table.has(Field::BackupRoute);
        let says_yes =
            sample.are_yes_or_no() && sample.any(|value| Meanings::of(value).has(Meaning::Yes));
        return is_named || says_yes && !sample.are_numbers();
    };
    let differs = |row: &Row| match [column, own].map(|column| protection_of(row.cell(column.at))) {
        [Some(Protection::Node), own] => own != Some(Protection::Node),
        [Some(Protection::Link), own] => own.is_none_or(|own| own == Protection::None),
        _ => false,
    };
    column.says.has(Concept::Protection) && table.rows.iter().take(COMPARED_ROWS).any(differs)
}

fn of_free_text(table: &Table, column: &Column, sample: &Sample, draft: &mut Draft) {
    if !table.has(Field::Channel) && sample.mostly(is_coloured_optic) {
        remarked(column, sample.values[0], "a channel in service", draft);
    }
    if table.has(Field::Protection) || table.has(Field::Role) || !sample.any(speaks_of_protection) {
        return;
    }
    let has_backup = |row: &Row| !is_placeholder(table.cell(row, Field::BackupRoute));
    let mut cells = table
        .rows
        .iter()
        .take(COMPARED_ROWS)
        .filter(|row| !has_backup(row))
        .map(|row| row.cell(column.at));
    if let Some(remark) = cells.find(|cell| speaks_of_protection(cell)) {
        remarked(column, remark, "protection", draft);
    }
}

/// An optic such as "SFP+ 1471 nm". Those for 850, 1310 and 1550 nm are grey.
fn is_coloured_optic(text: &str) -> bool {
    has_optical_unit(text)
        && !["850", "1310", "1550"]
            .iter()
            .any(|grey| words(text).windows(2).any(|pair| pair == [*grey, "nm"]))
}

/// Warns of what one circuit's row asks for and does not get. A live circuit has had its rules met
/// already.
pub(in crate::table) fn of_row(table: &Table, row: &Row, path: &LightpathSpec, draft: &mut Draft) {
    let is_to_plan = path.fixed.is_none();
    for column in table.kept.iter().map(|&index| &table.columns[index]) {
        let cell = row.cell(column.at);
        // Such as a guard band, or the edges of a backup.
        let is_wide = path.width.is_some()
            && column
                .says
                .has_any(&[Concept::Frequency, Concept::Band, Concept::Backup]);
        match column.field {
            _ if cell.is_empty() => {}
            Field::Rule if is_to_plan || is_wide || column.says.has(Concept::Direction) => {
                let meant = Meanings::of(cell);
                if !is_placeholder(cell) && !meant.has(Meaning::No) && !meant.has(Meaning::BothWays)
                {
                    unenforced(column, draft);
                }
            }
            _ => {}
        }
    }
}
