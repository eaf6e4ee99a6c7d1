//! The tables that describe traffic: lightpaths, demands and traffic matrices.

use wavelane::Fault;
use wavelane::spec::{DemandSpec, Fixed, Grid, LightpathSpec, Protection};
use wavelane::text::{counted, quoted};

use super::cells;
use super::headers::{Kind, Table, header_key};
use super::names::Names;
use super::network::node_name;
use super::numbers::Quantity;
use super::record::Record;
use crate::draft::Draft;

pub(crate) fn read_traffic(mut tables: Vec<Table>, draft: &mut Draft) {
    tables.retain(|table| matches!(table.kind, Kind::Lightpaths | Kind::Demands | Kind::Matrix));
    let names = if tables.is_empty() { Names::default() } else { Names::of(&draft.spec) };
    for table in tables {
        table.enter(draft);
        if table.kind == Kind::Matrix {
            matrix(&table, &names, draft);
            continue;
        }
        if table.kind == Kind::Lightpaths {
            check_whole_terahertz(&table, draft);
        }
        let mut empty = 0_usize;
        for row in &table.rows {
            let mut record = Record::new(&table, row);
            let added = if table.kind == Kind::Lightpaths {
                lightpath(&mut record, &names, draft)
            } else {
                demand(&mut record, &names, draft)
            };
            empty += usize::from(added.is_none() && record.faults.is_empty());
            record.close(draft);
            if draft.errors.is_full() {
                return;
            }
        }
        if empty > 0 {
            draft.note(format_args!("{} with no traffic passed over", counted(empty, "row")));
        }
    }
}

/// In a wide spectrum, 193 is both a channel and a frequency. Beside other frequencies that is an error.
fn check_whole_terahertz(table: &Table, draft: &mut Draft) {
    let (Some(column), Some(grid), Some(most)) =
        (table.column("fixed"), draft.spec.grid.clone(), draft.options.wavelengths.or(draft.spec.wavelengths))
    else {
        return;
    };
    let values = || table.rows.iter().flat_map(|row| per_hop(row.cell(column)).map(move |typed| (row.number, typed)));
    let is_frequency = |thz: f64| grid.wavelength_at(thz).is_some_and(|wavelength| wavelength <= most);
    let mixed = values().any(|(_, typed)| {
        typed.parse::<u32>().is_err() && !typed.is_empty() && !typed.starts_with(['c', 'C']) && !cells::is_blank(typed)
    });
    let doubtful = values()
        .filter(|(_, typed)| typed.parse::<u32>().is_ok_and(|number| number <= most && is_frequency(number.into())));
    for (row, typed) in
        doubtful.filter(|_| !says_thz(table.header.cell(column))).take(if mixed { usize::MAX } else { 1 })
    {
        if mixed {
            draft.fault(
                row,
                Fault::new(
                    "",
                    format!("{typed} could be a channel or a frequency"),
                    format!("Write \"ch {typed}\" or \"{typed} THz\"."),
                ),
            );
        } else {
            draft.note(format_args!(
                "{typed} in row {row} is read as a channel number; for a frequency, write \"{typed} THz\""
            ));
        }
    }
}

fn says_thz(text: &str) -> bool {
    ["thz", "frequency"].iter().any(|word| text.to_lowercase().contains(word))
}

/// The values of a cell that has one for each hop.
pub(super) fn per_hop(cell: &str) -> impl Iterator<Item = &str> {
    cell.split(['>', '|', '→']).map(|part| part.trim().trim_end_matches(['-', '=']).trim_end())
}

/// A wavelength typed as its number or as a frequency in THz.
pub(super) fn channel(
    record: &mut Record,
    field: &str,
    typed: &str,
    grid: Option<&Grid>,
    wavelengths: Option<u32>,
) -> Option<u32> {
    if let Some(Ok(number)) = typed.strip_prefix("ch").or(typed.strip_prefix("Ch")).map(|rest| rest.trim().parse()) {
        return Some(number);
    }
    let says_thz = says_thz(typed) || says_thz(record.header(field));
    let number = record.parse(field, typed, Quantity::Small)?;
    let on_grid = grid.and_then(|grid| grid.wavelength_at(number));
    let beyond = |wavelength: f64| wavelengths.is_some_and(|most| wavelength > most.into());
    let could_be_thz = on_grid.is_some_and(|wavelength| !beyond(wavelength.into()));
    let (cause, remedy) = if !says_thz
        && number.fract() == 0.0
        && number >= 0.0
        && !(could_be_thz && (beyond(number) || typed.contains(['.', ','])))
    {
        return Some(number as u32);
    } else if on_grid.is_some() {
        return on_grid;
    } else if grid.is_none() {
        (
            "is no channel number, and a frequency needs a grid",
            "Write the channel number, or set first_thz and spacing_ghz.",
        )
    } else {
        ("is neither a channel number nor a frequency in THz on the grid", "Correct it, or first_thz and spacing_ghz.")
    };
    record.complain(field, format!("{} {cause}", quoted(typed)), remedy);
    None
}

fn lightpath(record: &mut Record, names: &Names, draft: &mut Draft) -> Option<()> {
    let route = record.required("route").and_then(|cell| {
        names
            .route(cell)
            .map_err(|cause| record.complain("route", cause, "Join its nodes with > and type them exactly."))
            .ok()
    });
    let mut path = LightpathSpec::default();
    (path.id, path.count, path.meta) = (record.text("id"), record.count(), record.meta());
    let (grid, wavelengths) = (draft.spec.grid.as_ref(), draft.options.wavelengths.or(draft.spec.wavelengths));
    let fixed = record.given("fixed").and_then(|cell| {
        per_hop(cell).map(|part| channel(record, "fixed", part, grid, wavelengths)).collect::<Option<Vec<_>>>()
    });
    path.fixed = fixed.map(|list| if list.len() == 1 { Fixed::Throughout(list[0]) } else { Fixed::PerHop(list) });
    let fibers = record.given("fixedfibers").map(|cell| {
        per_hop(cell).map(|part| Some(record.parse("fixedfibers", part, Quantity::Whole)? as u32)).collect()
    });
    path.fixed_fibers = fibers.flatten();
    path.links = record.given("links").map(|cell| cells::split(cell, '>').into_iter().map(String::from).collect());
    path.route = route?;
    (record.faults.is_empty() && path.count != Some(0)).then(|| draft.lightpath(record.row.number, path))
}

fn demand(record: &mut Record, names: &Names, draft: &mut Draft) -> Option<()> {
    let [from, to] = ["from", "to"].map(|field| node_name(record, field, names));
    let mut demand = DemandSpec::new(from?, to?);
    (demand.id, demand.count, demand.meta) = (record.text("id"), record.count(), record.meta());
    (demand.max_km, demand.max_hops) = (record.number("maxkm", Quantity::Real), record.whole("maxhops"));
    match record.number("gbps", Quantity::Real) {
        Some(gbps) if gbps < 0.0 => {
            record.complain("gbps", format!("the traffic is {gbps}"), "Write a value from 0 up.")
        }
        Some(_) if demand.count.is_some_and(|count| count > 0) => {
            draft.note("where a row has both count and gbps, count is used")
        }
        Some(gbps) => match draft.lightpaths_for(gbps) {
            Ok(count) => demand.count = Some(count),
            Err(fault) if draft.errors.faults.iter().any(|earlier| earlier.cause == fault.cause) => return None,
            Err(fault) => record.faults.push(fault),
        },
        None if demand.count.is_none() && record.faults.is_empty() => {
            draft.note("a row with neither count nor gbps asks for one lightpath")
        }
        None => {}
    }
    demand.protection = match record.given("protection").map(header_key).as_deref() {
        None => None,
        Some("none" | "no" | "unprotected" | "false") => Some(Protection::None),
        Some("link" | "linkdisjoint") => Some(Protection::Link),
        Some("node" | "nodedisjoint") => Some(Protection::Node),
        Some(_) => {
            record.complain(
                "protection",
                format!("{} is no kind of protection", quoted(record.raw("protection")?)),
                "Write none, link or node.",
            );
            None
        }
    };
    (record.faults.is_empty() && demand.count != Some(0)).then(|| draft.demand(record.row.number, demand))
}

/// Its cells are lightpaths, or traffic if the options say what one lightpath carries.
fn matrix(table: &Table, names: &Names, draft: &mut Draft) {
    let side = table.rows.first().and_then(|row| row.filled().next()).map_or(0, |cell| cell.0);
    let in_gbps = draft.options.gbps_per_lightpath.is_some();
    draft.note(format_args!(
        "it is read as a matrix of {}",
        if in_gbps { "traffic in Gb/s" } else { "lightpaths; for Gb/s, pass --gbps-per-lightpath" }
    ));
    let is_total = |name: &str| !names.knows(name) && ["total", "totals", "sum"].contains(&header_key(name).as_str());
    for (_, title) in table.header.filled().filter(|cell| cell.0 > side && !names.knows(&cells::decode(cell.1))) {
        draft.note(format_args!("the column {} names no node, so text in it is passed over", quoted(title)));
    }
    let mut demands = Vec::new();
    for row in table.rows.iter().filter(|row| !is_total(row.cell(side))) {
        for (column, cell) in row
            .filled()
            .filter(|cell| cell.0 > side && !cells::is_blank(cell.1) && !is_total(table.header.cell(cell.0)))
        {
            let read = || {
                let [from, to] = [row.cell(side), table.header.cell(column)]
                    .map(|typed| names.spelling(&cells::decode(typed)).map_err(|cause| (cause, "Type it exactly.")));
                let mut demand = DemandSpec::new(from?, to?);
                let number = table.marks.parse(cell, if in_gbps { Quantity::Real } else { Quantity::Whole });
                demand.count = Some(match number {
                    Err(_) if demand.from == demand.to || !names.knows(&demand.to) => 0,
                    Err((cause, remedy)) => return Err((format!("{} {cause}", quoted(cell)), remedy)),
                    Ok(number) if number < 0.0 || (!in_gbps && number.fract() != 0.0) => {
                        return Err((
                            format!("{} is not a number of lightpaths", quoted(cell)),
                            "Write a whole number from 0 up, or pass --gbps-per-lightpath.",
                        ));
                    }
                    Ok(number) => draft.lightpaths_for(number).unwrap_or(number as u32),
                });
                Ok(demand)
            };
            match read() {
                Ok(demand) => demands.push((row.number, demand)),
                Err((cause, remedy)) => draft.fault(
                    row.number,
                    Fault::new(format!("column {}", quoted(table.header.cell(column))), cause, remedy),
                ),
            }
        }
    }
    draft.demands_by_pair(demands);
}
