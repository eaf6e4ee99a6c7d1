//! The circuit list and the work order restate the sheet of hops. Each of their rows is made again
//! from it, and compared.

use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::LazyCell;
use wavelane::explain::{Change, PlannedCircuit};
use wavelane::text::quoted;
use wavelane::{Entry, Instance, Plan, Role};

use super::circuit_list::{OF_BACKUP, planned_cell};
use super::planned::Planned;
use super::work_order::{Task, tasks_of};
use crate::table::channel::{Numbering, Spectrum, per_hop, spelling};
use crate::table::list::{is_circuit_list, is_work_order, own_title};
use crate::table::numbers::parse_plain;
use crate::table::words::{fold, is_placeholder};
use crate::table::{Row, Sheet, cells};

/// A figure that changes whenever a route or a wavelength does, but not with the order of the
/// entries. It tells which sheet was edited, and proves nothing. This is FNV-1a.
pub(super) fn fingerprint(entries: &[Entry]) -> u32 {
    let of_entry = |entry: &Entry| {
        let names = std::iter::once(&entry.id).chain(entry.route.as_deref().unwrap_or_default());
        let wavelengths = entry
            .wavelengths
            .iter()
            .flatten()
            .flat_map(|wavelength| wavelength.to_le_bytes());
        let bytes = names.flat_map(|name| name.bytes()).chain(wavelengths);
        bytes.fold(0x811c_9dc5_u32, |hash, byte| {
            (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193)
        })
    };
    entries.iter().map(of_entry).fold(0, u32::wrapping_add)
}

struct Checker<'a> {
    planned: Planned<'a>,
    /// The position of each circuit, by its id and copy.
    by_name: FxHashMap<(&'a str, u32), usize>,
    spectrum: Spectrum,
}

/// One sentence for the first row of each of these sheets that the plan's entries contradict.
pub(super) fn contradictions(sheets: &[Sheet], instance: &Instance, plan: &Plan) -> Vec<String> {
    let restates =
        |sheet: &&Sheet| sheet.is_headed(is_circuit_list) || sheet.is_headed(is_work_order);
    if !sheets.iter().any(|sheet| restates(&sheet)) {
        return Vec::new();
    }
    // A plan whose entries do not match is wrong in a way that `verify` names better.
    let Ok(planned) = Planned::new(instance, plan) else {
        return Vec::new();
    };
    let name = |circuit: &PlannedCircuit| (&*planned.entry(circuit.working).id, circuit.copy);
    let checker = Checker {
        by_name: planned.circuits.iter().map(name).zip(0..).collect(),
        spectrum: Spectrum {
            grid: instance.grid().cloned(),
            wavelengths: None,
        },
        planned,
    };
    sheets
        .iter()
        .filter(restates)
        .filter_map(|sheet| checker.first_fault(sheet))
        .collect()
}

/// What is typed into a circuit list has no effect on its plan. This says so for the first circuit
/// that neither the plan nor the instance has, and for the first with another channel than its hops.
/// Unlike [`contradictions`], it also serves an old plan of an instance that has grown.
pub(super) fn unheeded(sheets: &[Sheet], instance: &Instance, plan: &Plan) -> Vec<String> {
    let mut found = Vec::new();
    for sheet in sheets
        .iter()
        .filter(|sheet| sheet.is_headed(is_circuit_list))
    {
        let (header, rows) = (&sheet.rows[0], &sheet.rows[1..]);
        let mut working: FxHashMap<&str, Vec<&Entry>> = FxHashMap::default();
        for entry in plan
            .lightpaths
            .iter()
            .filter(|entry| entry.role != Some(Role::Backup))
        {
            working.entry(&entry.id).or_default().push(entry);
        }
        let id_of = |row: &Row| cells::decode(under(header, row, "id")).into_owned();
        let ordered = LazyCell::new(|| ids_in(instance));
        let is_added =
            |row: &&Row| !working.contains_key(&*id_of(row)) && !ordered.contains(&id_of(row));
        let spectrum = Spectrum {
            grid: instance.grid().cloned(),
            wavelengths: None,
        };
        let is_retuned = |row: &&Row| {
            let copy = parse_plain(under(header, row, "copy"))
                .map_or(0, |copy| (copy as usize).saturating_sub(1));
            let entry = working
                .get(&*id_of(row))
                .and_then(|copies| copies.get(copy));
            let hops = entry.and_then(|entry| entry.wavelengths.as_ref());
            let width = entry.and_then(|entry| entry.width).unwrap_or(1);
            let stated = wavelengths(&spectrum, under(header, row, "channel"), width);
            hops.zip(stated).is_some_and(|(hops, stated)| {
                *hops != stated && hops.iter().any(|hop| stated != [*hop])
            })
        };
        let kinds = [
            (rows.iter().find(is_added), "is no part of the plan"),
            (
                rows.iter().find(is_retuned),
                "has another channel among the lightpaths",
            ),
        ];
        for (row, what) in kinds {
            found.extend(row.map(|row| {
                format!(
                    "{}, row {}: circuit {} {what}",
                    sheet.place,
                    row.number,
                    quoted(&id_of(row))
                )
            }));
        }
    }
    found
}

fn ids_in(instance: &Instance) -> FxHashSet<String> {
    let spec = instance.to_spec();
    let routed = spec.lightpaths.into_iter().filter_map(|path| path.id);
    routed
        .chain(spec.demands.into_iter().filter_map(|demand| demand.id))
        .collect()
}

impl Checker<'_> {
    fn first_fault(&self, sheet: &Sheet) -> Option<String> {
        let (header, rows) = sheet.rows.split_first()?;
        let is_list = is_circuit_list(header);
        let mut is_listed = vec![false; self.planned.circuits.len()];
        for row in rows {
            let id = cells::decode(under(header, row, "id"));
            let copy = parse_plain(under(header, row, "copy")).map_or(1, |copy| copy as u32);
            let fault = match self.by_name.get(&(&*id, copy)) {
                Some(&at) => {
                    is_listed[at] = true;
                    let circuit = &self.planned.circuits[at];
                    if is_list {
                        self.in_list(header, row, circuit)
                    } else {
                        self.in_work_order(header, row, circuit)
                    }
                }
                // A row without a channel is an order for the next round.
                None if is_placeholder(under(header, row, "channel")) => None,
                None => Some("has a channel, but the lightpaths do not have it".into()),
            };
            if let Some(fault) = fault {
                return Some(format!(
                    "{}, row {}: circuit {} {fault}",
                    sheet.place,
                    row.number,
                    quoted(&id)
                ));
            }
        }
        let missing = is_listed
            .iter()
            .position(|&is_listed| is_list && !is_listed)?;
        let id = &self
            .planned
            .entry(self.planned.circuits[missing].working)
            .id;
        Some(format!(
            "{}: circuit {} is among the lightpaths, but has no row",
            sheet.place,
            quoted(id)
        ))
    }

    fn in_list(&self, header: &Row, row: &Row, circuit: &PlannedCircuit) -> Option<String> {
        header.filled().find_map(|(at, title)| {
            let title = own_title(title);
            let actual = planned_cell(&self.planned, circuit, title)?.into_text();
            let stated = row.cell(at);
            let of_backup = circuit.backup.filter(|_| title.starts_with("backup"));
            let width = of_backup.unwrap_or(circuit.working).width;
            let agrees = self.agrees(title, stated, &actual, width);
            (!agrees).then(|| {
                format!(
                    "has {} under {title}, but the lightpaths give {}",
                    quoted(stated),
                    quoted(&actual)
                )
            })
        })
    }

    fn in_work_order(&self, header: &Row, row: &Row, circuit: &PlannedCircuit) -> Option<String> {
        let is_row = |task: &Task| {
            header.filled().all(|(at, title)| {
                task.cell(&self.planned, title).is_none_or(|actual| {
                    self.agrees(title, row.cell(at), &actual.into_text(), task.path.width)
                })
            })
        };
        let is_found = tasks_of(&self.planned, *circuit).iter().any(is_row);
        (!is_found).then(|| {
            format!(
                "has work at {} that the lightpaths do not give",
                quoted(under(header, row, "site"))
            )
        })
    }

    fn agrees(&self, title: &str, stated: &str, actual: &str, width: u32) -> bool {
        if stated == actual {
            return true;
        }
        match title.strip_prefix(OF_BACKUP).unwrap_or(title) {
            "channel" if is_placeholder(stated) || is_placeholder(actual) => {
                is_placeholder(stated) && is_placeholder(actual)
            }
            "route" | "backup" => {
                cells::split(&fold(stated), '>') == cells::split(&fold(actual), '>')
            }
            // What was in service when the plan was made is not the plan's to say.
            "change" if actual == Change::Kept.name() => stated != Change::Blocked.name(),
            "change" if actual == Change::New.name() && self.planned.plan.kept => {
                stated != Change::Blocked.name()
            }
            "was" | "step" if actual.is_empty() => true,
            _ if stated.is_empty() => true,
            "channel" | "THz" | "nm" | "was" => {
                let [stated, actual] =
                    [stated, actual].map(|cell| wavelengths(&self.spectrum, cell, width));
                stated.is_some() && stated == actual
            }
            _ => {
                fold(stated) == fold(actual)
                    || parse_plain(stated).is_some_and(|stated| Some(stated) == parse_plain(actual))
            }
        }
    }
}

fn wavelengths(spectrum: &Spectrum, cell: &str, width: u32) -> Option<Vec<u32>> {
    per_hop(cell)
        .map(|typed| {
            spectrum
                .first_of_block(spelling(typed)?, Numbering::Index, width)
                .ok()
        })
        .collect()
}

fn under<'r>(header: &Row, row: &'r Row, title: &str) -> &'r str {
    let column = header
        .filled()
        .find(|&(_, own)| own.eq_ignore_ascii_case(title));
    column.map_or("", |(at, _)| row.cell(at))
}
