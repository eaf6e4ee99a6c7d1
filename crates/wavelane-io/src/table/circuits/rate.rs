//! Where there are modes: what a row carries, in which modes, and where it is regenerated.

use wavelane::spec::{LightpathSpec, ModeSpec};
use wavelane::text::quoted;

use super::amount::{gbps_in_cell, multiple, stated_count};
use crate::draft::Draft;
use crate::table::cells;
use crate::table::field::Field;
use crate::table::names::Names;
use crate::table::numbers::Quantity;
use crate::table::record::Record;

/// The mode with this id; or with this id but for case and spaces, if only one has that.
fn mode_named<'d>(name: &str, draft: &'d Draft) -> Option<&'d ModeSpec> {
    let modes = &draft.spec.modes;
    let plain = |id: &str| id.to_lowercase().replace(' ', "");
    let mut alike = modes.iter().filter(|mode| plain(&mode.id) == plain(name));
    let only_alike = alike.next().filter(|_| alike.next().is_none());
    modes.iter().find(|mode| mode.id == name).or(only_alike)
}

/// The ids in a cell. An id may have commas, so those separate only where that makes known ids.
fn modes_in(cell: &str, draft: &Draft) -> Vec<String> {
    let by_bars = cells::split(cell, '|');
    let are_known = |names: &[_]| {
        let mut names = names.iter().map(std::borrow::Cow::as_ref);
        names.all(|name| mode_named(name, draft).is_some())
    };
    let lists = ['|', ',', ';'].map(|separator| cells::split(cell, separator));
    let names = lists
        .into_iter()
        .find(|own| are_known(own))
        .unwrap_or(by_bars);
    let id_of = |name: &str| {
        mode_named(name, draft)
            .map_or(name, |mode| &mode.id)
            .to_string()
    };
    names.iter().map(|name| id_of(name)).collect()
}

/// Gives a path its `gbps` and `modes`, and returns its width if that follows from them. A row that
/// states a `width` and names no mode keeps that width instead.
pub(super) fn read(
    path: &mut LightpathSpec,
    width: Option<u32>,
    record: &mut Record,
    draft: &mut Draft,
) -> Option<u32> {
    let named = record.given(Field::Mode).or(record.given(Field::Modes));
    path.modes = named.map_or(Vec::new(), |cell| modes_in(cell, draft));
    let cell = record.given(Field::Gbps);
    if width.is_some() && path.modes.is_empty() {
        if cell.is_some() {
            draft.note("a row with a width and no mode keeps that width, whatever its rate");
        }
        return None;
    }
    path.gbps = match cell {
        Some(cell) if cell.ends_with(char::is_alphabetic) && gbps_in_cell(cell).is_some() => {
            gbps_in_cell(cell)
        }
        Some(_) => record.number(Field::Gbps, Quantity::Real),
        None => None,
    };
    let only = match &path.modes[..] {
        [] if draft.spec.modes.len() == 1 && path.gbps.is_some() => &draft.spec.modes[0],
        [id] => mode_named(id, draft)?,
        _ => return None,
    };
    // Without a rate it has as many carriers as fill its width.
    let carriers = width.map_or(1, |width| (width / only.width.max(1)).max(1));
    let gbps = *path.gbps.get_or_insert(only.gbps * f64::from(carriers));
    let of_mode = only.width_for(gbps);
    if let Some(width) = width.filter(|&width| width != of_mode) {
        let cause = format!(
            "{gbps} Gb/s in the mode {} take {of_mode} slots, and the row states {width}",
            quoted(&only.id)
        );
        let field = if record.given(Field::Mode).is_some() {
            Field::Mode
        } else {
            Field::Modes
        };
        record.complain(field, cause, "Correct the mode, the rate or the width.");
    }
    Some(of_mode)
}

/// The copies of a row, where `gbps` is what each carries.
pub(super) fn count(path: &LightpathSpec, record: &mut Record) -> Option<u32> {
    if path.gbps == Some(0.0) {
        return Some(0);
    }
    let in_rate = record.given(Field::Gbps).and_then(multiple);
    match (stated_count(record), in_rate) {
        (Some(count), Some((times, _))) => Some(count.saturating_mul(times)),
        (count, in_rate) => count.or(in_rate.map(|(times, _)| times)),
    }
}

/// The mode that a row gives its backup, and its width in that or else in the working path's.
pub(super) fn of_backup(
    working: &LightpathSpec,
    record: &Record,
    draft: &Draft,
) -> (Vec<String>, Option<u32>) {
    let named = record.given(Field::BackupMode);
    let modes = named.map_or(Vec::new(), |cell| modes_in(cell, draft));
    let mode = match modes.first().or(working.modes.first()) {
        Some(id) => mode_named(id, draft),
        None => draft.spec.modes.first(),
    };
    let width = mode
        .zip(working.gbps)
        .map(|(mode, gbps)| mode.width_for(gbps));
    (modes, width)
}

/// The sites in a cell, for a path in service. For any other they are the plan's to choose.
pub(super) fn put_regenerators(
    path: &mut LightpathSpec,
    field: Field,
    record: &Record,
    names: &Names,
    draft: &mut Draft,
) {
    let (Some(cell), Some(column)) = (record.given(field), record.table.column(field)) else {
        return;
    };
    if path.fixed.is_some() {
        path.regenerators = names.list_of_sites(cell);
    } else {
        draft.warn(format_args!(
            "the column {} holds only for circuits in service, and the regenerators of others are \
             chosen freely. To hold them to some sites, give the other nodes the converter cap 0",
            quoted(&column.title)
        ));
    }
}
