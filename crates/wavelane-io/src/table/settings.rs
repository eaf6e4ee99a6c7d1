//! The table of settings.

use wavelane::Fault;
use wavelane::spec::{Grid, InstanceSpec, Meta};
use wavelane::text::{closest, nearest, quoted};

use super::channel::Spectrum;
use super::field::{Field, Kind};
use super::header::rank;
use super::layout::Block;
use super::names::Names;
use super::numbers::Quantity;
use super::record::Record;
use super::rows::Table;
use super::vocabulary::{Meaning, SETTINGS};
use super::words::{Meanings, header_key};
use crate::draft::{Draft, NO_ROW};

#[derive(Default)]
struct Settings {
    /// The names of those that have had a row.
    seen: Vec<&'static str>,
    spec: InstanceSpec,
    first_thz: Option<f64>,
    spacing_ghz: Option<f64>,
    first_nm: Option<f64>,
    spacing_nm: Option<f64>,
    grid: Option<Spectrum>,
}

/// Shorter names of settings are near too many other words to be taken for slips.
const SHORTEST_SLIP: usize = 7;

pub(super) fn read(block: Block, draft: &mut Draft) {
    let Some(table) = Table::open(block, Kind::Settings, &Names::default(), draft) else {
        return;
    };
    // The options say in our terms what a cover sheet says in its own.
    let is_overruled = !is_ours(&table) && draft.told_spectrum.is_some();
    let mut settings = Settings::default();
    for row in &table.rows {
        let mut record = Record::new(&table, row);
        settings.read_row(&mut record, draft);
        if is_overruled && !record.faults.is_empty() {
            record.faults.clear();
            draft.pass_over_row(
                row.number,
                "its value is not understood, and --grid is given",
            );
        }
        record.close(draft);
        if draft.errors.is_full() {
            return;
        }
    }
    let is_all_spectrum = settings
        .seen
        .iter()
        .all(|name| !["name", "directed", "margin_db", "meta"].contains(name));
    match settings.finish() {
        Ok(_) if is_overruled && is_all_spectrum => {}
        Ok(spec) => draft.merge(spec),
        Err(_) if is_overruled => {}
        Err(fault) => draft.fault(NO_ROW, fault),
    }
}

/// A planner's cover sheet has the same shape as our table, and rows such as "Author".
fn is_ours(table: &Table) -> bool {
    table
        .column(Field::Setting)
        .is_some_and(|column| column.evidence.binds())
}

fn own_names() -> impl Iterator<Item = &'static str> {
    SETTINGS.iter().map(|&(name, _)| name)
}

/// Our name for the setting with this key.
fn setting_named(key: &str) -> Option<&'static str> {
    let (name, _) = SETTINGS
        .iter()
        .find(|(own, others)| own.replace('_', "") == key || rank(others, key).is_some())?;
    Some(name)
}

impl Settings {
    fn read_row(&mut self, record: &mut Record, draft: &mut Draft) {
        let is_ours = is_ours(record.table);
        let cell = if is_ours {
            record.required(Field::Setting)
        } else {
            record.raw(Field::Setting)
        };
        let typed = cell.unwrap_or_default();
        let key = header_key(typed);
        let is_slip = || {
            nearest(
                typed,
                own_names().filter(|name| name.len() >= SHORTEST_SLIP),
            )
            .is_some()
        };
        match setting_named(&key) {
            Some(name) if self.seen.contains(&name) => {
                record.complain(
                    Field::Setting,
                    format!("{} is set twice", quoted(typed)),
                    "Keep one row.",
                );
            }
            Some(name) => {
                self.seen.push(name);
                self.set(name, record);
            }
            None if !key.is_empty() && (is_ours || is_slip()) => {
                let near = closest(typed, own_names()).map_or("", |(near, _)| near);
                let remedy = format!("Did you mean {}?", quoted(near));
                record.complain(
                    Field::Setting,
                    format!("there is no setting {}", quoted(typed)),
                    &remedy,
                );
            }
            None => draft.pass_over_row(record.row.number, "no setting"),
        }
    }

    fn set(&mut self, name: &str, record: &mut Record) {
        let Some(value) = record.raw(Field::Value) else {
            return;
        };
        match name {
            "name" => self.spec.name = record.text(Field::Value),
            "wavelengths" => self.spec.wavelengths = record.whole(Field::Value),
            "format" => self.spec.format = record.whole(Field::Value),
            "margin_db" => self.spec.margin_db = record.number(Field::Value, Quantity::Small),
            "first_thz" => self.first_thz = record.number(Field::Value, Quantity::Small),
            "spacing_ghz" => self.spacing_ghz = record.number(Field::Value, Quantity::Small),
            "first_nm" => self.first_nm = record.number(Field::Value, Quantity::Real),
            "spacing_nm" => self.spacing_nm = record.number(Field::Value, Quantity::Small),
            "grid" => match Spectrum::parse(value) {
                Ok(spectrum) => self.grid = Some(spectrum),
                Err(fault) => record.complain(Field::Value, fault.cause, &fault.remedy),
            },
            "directed" if Meanings::of(value).has(Meaning::Yes) => self.spec.directed = Some(true),
            "directed" if Meanings::of(value).has(Meaning::No) => self.spec.directed = Some(false),
            "directed" => record.complain(
                Field::Value,
                format!("directed is {}", quoted(value)),
                "Write true or false.",
            ),
            _ => match serde_json::from_str::<Meta>(value) {
                Ok(meta) => self.spec.meta = Some(meta),
                Err(_) => record.complain(
                    Field::Value,
                    "meta is not a JSON object".into(),
                    "Write it as {\"key\": value}.",
                ),
            },
        }
    }

    fn finish(mut self) -> Result<InstanceSpec, Fault> {
        self.spec.grid = match (
            self.first_thz,
            self.spacing_ghz,
            self.first_nm,
            self.spacing_nm,
            self.grid,
        ) {
            (Some(first), Some(spacing), None, None, None) => Some(Grid::new(first, spacing)),
            (None, None, Some(first), Some(spacing), None) => Some(Grid::cwdm(first, spacing)),
            (None, None, None, None, None) => None,
            (None, None, None, None, Some(spectrum)) => {
                self.spec.wavelengths = self.spec.wavelengths.or(spectrum.wavelengths);
                spectrum.grid
            }
            _ => {
                let remedy = "Set first_thz and spacing_ghz, or first_nm and spacing_nm, or grid.";
                return Err(Fault::new(
                    "",
                    "the grid is set only in part, or in two ways",
                    remedy,
                ));
            }
        };
        Ok(self.spec)
    }
}
