//! The sheet with one row for each circuit. `table::list` reads it back.

use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Map, Value};
use std::rc::Rc;
use wavelane::explain::{Change, PlannedCircuit, PlannedPath, Summary};
use wavelane::spec::Meta;

use super::equipment;
use super::planned::{Planned, step_in_words};
use super::units::{BLOCK_TITLES, Unit};
use crate::table::cells;
use crate::table::instance_write::{per_hop, protection};
use crate::table::list::{LIST_SHEET, header_for_meta, suits_as_status};
use crate::table::rule_cells;
use crate::table::write::{Cell, Grid, meta, name, number, text};

/// Past so many keys of `meta`, the others share one cell of JSON.
const MOST_OWN_COLUMNS: usize = 100;
/// What stands before the title of a column that is about the backup.
pub(super) const OF_BACKUP: &str = "backup ";

/// What a column says of one of a circuit's two paths; `None` if it is no such column.
fn path_cell(planned: &Planned, path: PlannedPath, title: &str) -> Option<Cell> {
    let (entry, width) = (planned.entry(path), path.width);
    let wavelengths = entry.wavelengths.as_deref().unwrap_or_default();
    let sites = || planned.sites(path);
    let list = |names: Vec<&str>| text((!names.is_empty()).then(|| cells::join(names, '>')));
    Some(match title {
        "route" => list(sites()),
        "km" => number(path.km),
        "channel" => planned.channels(wavelengths, width, Unit::Name),
        "THz" => planned.channels(wavelengths, width, Unit::Thz),
        "nm" => planned.channels(wavelengths, width, Unit::Nm),
        "change" => name(path.change.name()),
        "was" => planned.channels(path.was.unwrap_or_default(), width, Unit::Name),
        "step" => step_in_words(path),
        "links" => list(
            planned
                .links(path)
                .map(|link| link.id.as_deref().unwrap_or_default())
                .collect(),
        ),
        "fibers" => entry.fibers.as_deref().map_or(Cell::Empty, per_hop),
        _ => {
            let of_block = planned.block_cell(wavelengths, width, title);
            return of_block.or_else(|| equipment::path_cell(entry, title));
        }
    })
}

/// What a column says of the plan for a circuit; `None` if it is no such column.
pub(super) fn planned_cell(
    planned: &Planned,
    circuit: &PlannedCircuit,
    title: &str,
) -> Option<Cell> {
    let of_backup = |title| {
        let cell = path_cell(planned, circuit.backup.unwrap_or(circuit.working), title)?;
        Some(if circuit.backup.is_some() {
            cell
        } else {
            Cell::Empty
        })
    };
    match title {
        "id" => Some(name(&planned.entry(circuit.working).id)),
        "copy" => Some(number(Some(circuit.copy))),
        "change" => Some(name(circuit.change().name())),
        "from" => Some(name(planned.order(circuit).ends[0])),
        "to" => Some(name(planned.order(circuit).ends[1])),
        "backup" => of_backup("route"),
        // An empty cell would give it the channel of its working path.
        "backup channel"
            if circuit
                .backup
                .is_some_and(|backup| backup.change == Change::Blocked) =>
        {
            Some(name("none"))
        }
        // A rate has no width until it has a mode.
        _ if BLOCK_TITLES.contains(&title)
            && circuit.working.change == Change::Blocked
            && planned.order(circuit).rules.gbps.is_some() =>
        {
            Some(Cell::Empty)
        }
        _ => match title.strip_prefix(OF_BACKUP) {
            Some(title) => of_backup(title),
            None => path_cell(planned, circuit.working, title),
        },
    }
}

/// Our columns, without those that would be empty in every row.
fn titles(planned: &Planned, summary: &Summary) -> Vec<String> {
    let any = |test: fn(&PlannedCircuit) -> bool| planned.circuits.iter().any(test);
    let mut of_path = vec!["km", "channel", "THz", "nm"];
    if any(|circuit| circuit.paths().any(|path| path.was.is_some())) {
        of_path.extend(["was", "step"]);
    }
    if planned.has_parallel_links() {
        of_path.push("links");
    }
    if planned.has_several_fibers() {
        of_path.push("fibers");
    }
    let mut titles = vec!["id"];
    if any(|circuit| circuit.count > 1) {
        titles.push("copy");
    }
    titles.push("change");
    if !summary.blocked.is_empty() {
        titles.push("why");
    }
    titles.extend(["from", "to", "route"]);
    titles.extend(&of_path);
    if planned.is_flexible {
        titles.extend(BLOCK_TITLES);
        of_path.push("N");
    }
    titles.extend(&planned.of_equipment);
    of_path.extend(&planned.of_equipment);
    let mut titles: Vec<String> = titles.into_iter().map(String::from).collect();
    if any(|circuit| circuit.backup.is_some()) {
        titles.extend(["protection", "backup", "backup change"].map(String::from));
        titles.extend(of_path.iter().map(|title| format!("{OF_BACKUP}{title}")));
    }
    let rules = planned
        .circuits
        .iter()
        .map(|circuit| planned.order(circuit).rules);
    titles.extend(rule_cells::in_use(rules).into_iter().map(String::from));
    titles
}

/// The planner's own columns: the keys of `meta` that hold plain values.
struct OwnColumns {
    keys: Vec<String>,
    /// Whether some `meta` holds more than those.
    has_more: bool,
}

fn is_plain(value: &Value) -> bool {
    matches!(value, Value::String(_) | Value::Number(_) | Value::Bool(_))
}

fn fields(meta: Option<&Meta>) -> Map<String, Value> {
    meta.and_then(Meta::to_map).unwrap_or_default()
}

impl OwnColumns {
    fn of(planned: &Planned) -> Self {
        let mut own = Self {
            keys: Vec::new(),
            has_more: false,
        };
        let mut seen = FxHashSet::default();
        for circuit in planned.circuits.iter().filter(|circuit| circuit.copy == 1) {
            for (key, value) in fields(planned.order(circuit).meta) {
                let fits = is_plain(&value);
                if fits && own.keys.len() < MOST_OWN_COLUMNS && seen.insert(key.clone()) {
                    own.keys.push(key);
                } else if !fits || !seen.contains(&key) {
                    own.has_more = true;
                }
            }
        }
        own
    }

    fn titles(&self, planned: &Planned) -> impl Iterator<Item = String> {
        let suits = |key: &str, circuit: &PlannedCircuit| {
            let fields = fields(planned.order(circuit).meta);
            fields.get(key).is_none_or(|value| {
                suits_as_status(value.as_str().unwrap_or_default(), circuit.change())
            })
        };
        let own = self.keys.iter().map(move |key| {
            header_for_meta(key, || {
                planned.circuits.iter().all(|circuit| suits(key, circuit))
            })
        });
        own.chain(self.has_more.then(|| "meta".into()))
    }

    fn cells(&self, own: Option<&Meta>) -> Vec<Cell> {
        let mut fields = fields(own);
        let mut row = Vec::new();
        for key in &self.keys {
            let cell = match fields.get(key) {
                Some(Value::String(text)) => own_text(text),
                Some(Value::Number(figure))
                    if figure
                        .as_f64()
                        .is_some_and(|own| own.to_string() == figure.to_string()) =>
                {
                    number(figure.as_f64())
                }
                Some(value @ (Value::Number(_) | Value::Bool(_))) => Cell::Text(value.to_string()),
                _ => {
                    row.push(Cell::Empty);
                    continue;
                }
            };
            row.push(cell);
            fields.shift_remove(key);
        }
        if self.has_more {
            row.push(meta(
                (!fields.is_empty())
                    .then(|| Meta::from_map(&fields))
                    .as_ref(),
            ));
        }
        row
    }
}

/// Text as it was typed. Only a ditto is quoted, since it would take the cell above.
fn own_text(typed: &str) -> Cell {
    if cells::is_ditto(typed) {
        name(typed)
    } else {
        Cell::Text(typed.into())
    }
}

/// A tuning range in the names of its channels, where they have any. Slots keep their numbers.
fn named_range(planned: &Planned, range: &str) -> Cell {
    let named = |number: &str| match number.parse() {
        Ok(wavelength) if !planned.is_flexible => {
            planned.channels(&[wavelength], 1, Unit::Name).into_text()
        }
        _ => number.into(),
    };
    let band = |band: &str| band.split('-').map(named).collect::<Vec<_>>().join("-");
    Cell::Text(range.split(',').map(band).collect::<Vec<_>>().join(", "))
}

/// What there is to do comes first: the moves in their order, then what is new, and what is blocked.
fn place_in_list(circuit: &PlannedCircuit) -> (u8, Option<u32>) {
    let first_step = circuit
        .paths()
        .filter_map(|path| path.step)
        .map(|(number, _)| number)
        .min();
    let rank = match circuit.change() {
        Change::Moved => 0,
        Change::New => 1,
        Change::Blocked => 2,
        Change::Kept => 3,
    };
    (rank, first_step)
}

pub(super) fn circuit_list<'a>(planned: Rc<Planned<'a>>, summary: &Summary) -> Grid<'a> {
    let titles = titles(&planned, summary);
    let own = OwnColumns::of(&planned);
    let header: Vec<String> = titles.iter().cloned().chain(own.titles(&planned)).collect();
    let reasons: FxHashMap<String, String> = summary
        .blocked
        .iter()
        .map(|item| (item.id.clone(), item.reason.clone()))
        .collect();
    let mut circuits = planned.circuits.clone();
    circuits.sort_by_key(place_in_list);
    let rows = circuits.into_iter().map(move |circuit| {
        let order = planned.order(&circuit);
        let cell = |title: &String| match (title.as_str(), order.rules.tunable) {
            ("why", _) if circuit.change() == Change::Blocked => {
                text(reasons.get(&*planned.entry(circuit.working).id))
            }
            ("protection", _) => protection(order.protection),
            ("tunable", Some(range)) => named_range(&planned, range),
            _ => planned_cell(&planned, &circuit, title).unwrap_or_else(|| order.rules.cell(title)),
        };
        titles
            .iter()
            .map(cell)
            .chain(own.cells(order.meta))
            .collect()
    });
    Grid {
        greeting: Some(summary.changes.to_string()),
        ..Grid::new(LIST_SHEET, &header, rows)
    }
}
