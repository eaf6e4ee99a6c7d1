//! Finding a table's header under any title, and knowing its columns by their usual names.

use wavelane::Fault;
use wavelane::text::{listed, nearest, quoted};

use super::numbers::Marks;
use super::{Row, Sheet, fold};
use crate::draft::Draft;

/// A header is looked for among so many rows that are not empty.
pub(super) const SEARCHED_ROWS: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Settings,
    Nodes,
    Links,
    Lightpaths,
    Demands,
    Matrix,
    Plan,
}

/// Each field: its own name first, then its other names, as [`header_key`] leaves them.
type Field = &'static [&'static str];

const FROM: Field = &[
    "from",
    "source",
    "nodea",
    "aend",
    "enda",
    "sitea",
    "src",
    "origin",
    "fromnode",
    "sourcenode",
    "fromsite",
    "node1",
    "anode",
    "start",
    "a",
];
const TO: Field = &[
    "to",
    "target",
    "destination",
    "nodez",
    "nodeb",
    "zend",
    "bend",
    "endz",
    "endb",
    "sitez",
    "siteb",
    "dst",
    "dest",
    "tonode",
    "targetnode",
    "destinationnode",
    "tosite",
    "node2",
    "znode",
    "sink",
    "end",
    "z",
    "b",
];
const COUNT: Field = &["count", "quantity", "qty", "copies", "lightpaths", "numberoflightpaths", "amount"];
const ROUTE: Field = &["route", "path", "routing", "nodepath"];
const META: Field = &["meta"];

impl Kind {
    fn fields(self) -> &'static [Field] {
        match self {
            Self::Settings => {
                &[&["setting", "settings", "parameter", "key", "option", "property"], &["value", "values"]]
            }
            Self::Nodes => &[
                &["id", "node", "nodeid", "name", "nodename", "site", "siteid", "sitename", "city", "label"],
                &["lon", "longitude", "long", "lng", "longitudedeg", "x"],
                &["lat", "latitude", "latitudedeg", "y"],
                &["converters", "convertercap", "maxconverters", "converter", "convertors"],
                META,
            ],
            Self::Links => &[
                &["id", "linkid", "link", "name", "linkname"],
                FROM,
                TO,
                &[
                    "fibers",
                    "fibres",
                    "fiber",
                    "fibre",
                    "fiberpairs",
                    "fibrepairs",
                    "fibercount",
                    "fibrecount",
                    "numberoffibers",
                    "numberoffibres",
                    "nooffibers",
                    "nooffibres",
                    "numfibers",
                ],
                &[
                    "km",
                    "lengthkm",
                    "length",
                    "distancekm",
                    "distance",
                    "dist",
                    "lengthinkm",
                    "distanceinkm",
                    "kilometres",
                    "kilometers",
                ],
                &["spectra", "spectrum"],
                &["risks", "risk", "srlg", "srlgs", "sharedrisks"],
                META,
            ],
            Self::Lightpaths => &[
                &["id", "lightpathid", "lightpath", "name", "service", "serviceid", "circuit", "circuitid"],
                ROUTE,
                COUNT,
                &[
                    "fixed",
                    "fixedchannel",
                    "fixedwavelength",
                    "fixedthz",
                    "channel",
                    "wavelength",
                    "thz",
                    "frequency",
                    "frequencythz",
                    "channelthz",
                    "lambda",
                ],
                &["fixedfibers", "fixedfibres", "fixedfiber", "fixedfibre"],
                &["links", "linkids"],
                META,
            ],
            Self::Demands => &[
                &["id", "demandid", "name", "service", "serviceid"],
                FROM,
                TO,
                COUNT,
                &[
                    "gbps",
                    "gbits",
                    "gbs",
                    "trafficgbps",
                    "trafficgbits",
                    "trafficgbs",
                    "bandwidthgbps",
                    "bandwidthgbits",
                    "bandwidthgbs",
                    "demandgbps",
                    "traffic",
                    "bandwidth",
                ],
                &["protection", "protectiontype"],
                &["maxkm", "maxlengthkm", "maxlength", "maxdistancekm", "maxdistance", "reachkm"],
                &["maxhops", "hoplimit"],
                META,
            ],
            Self::Plan => &[
                &["id", "lightpath", "lightpathid", "name", "service", "demand"],
                &["channel", "channels", "wavelength", "wavelengths", "lambda"],
                &["thz", "frequency", "frequencythz"],
                &["fiber", "fibre", "fibers", "fibres"],
                &["link", "links", "linkid"],
                &["copy"],
                &["role"],
                &["hop"],
                &["nm"],
                &["converter"],
                FROM,
                TO,
                ROUTE,
                META,
                &["objective"],
                &["status"],
                &["value"],
                &["bound"],
                &["proof"],
            ],
            Self::Matrix => &[],
        }
    }
}

/// A header in lower case, with letters and digits only.
pub(crate) fn header_key(cell: &str) -> String {
    fold(cell).chars().filter(|c| c.is_alphanumeric()).collect()
}

/// For each field of `kind`, its column. Where two headers fit a field, the more usual name wins.
fn columns(kind: Kind, keys: &[String]) -> Vec<Option<usize>> {
    kind.fields().iter().map(|names| names.iter().find_map(|name| keys.iter().position(|key| key == name))).collect()
}

/// The kind of table that this header starts, and how many of its columns are known.
fn kind_of(keys: &[String], sheet_name: &str) -> Option<(Kind, usize)> {
    let has = |kind: Kind, field: &str| {
        kind.fields().iter().any(|names| names[0] == field && keys.iter().any(|key| names.contains(&key.as_str())))
    };
    let (from, to, name) = (has(Kind::Links, "from"), has(Kind::Links, "to"), sheet_name.to_lowercase());
    let demand_fields =
        ["count", "gbps", "protection", "maxkm", "maxhops"].iter().any(|field| has(Kind::Demands, field));
    let kind = if has(Kind::Plan, "hop") && has(Kind::Plan, "channel") {
        Kind::Plan
    } else if has(Kind::Lightpaths, "route") {
        Kind::Lightpaths
    } else if from && to {
        let link_fields = has(Kind::Links, "fibers") || has(Kind::Links, "spectra");
        let named_so = !has(Kind::Links, "km") && (name.contains("demand") || name.contains("traffic"));
        if !link_fields && (demand_fields || named_so) { Kind::Demands } else { Kind::Links }
    } else if has(Kind::Settings, "setting") && has(Kind::Settings, "value") {
        Kind::Settings
    } else if has(Kind::Nodes, "id") && !from && !to && !demand_fields {
        Kind::Nodes
    } else {
        return None;
    };
    Some((kind, columns(kind, keys).iter().flatten().count()))
}

fn keys_of(row: &Row) -> Vec<String> {
    (0..row.cells.len().min(500)).map(|column| header_key(row.cell(column))).collect()
}

/// The row that names the columns of a matrix, and the column that names its rows.
fn matrix_corner(rows: &[Row]) -> Option<(usize, usize)> {
    (0..rows.len().saturating_sub(1).min(SEARCHED_ROWS)).find_map(|top| {
        let side = rows[top + 1].filled().next()?.0;
        let names: rustc_hash::FxHashSet<String> =
            rows[top].filled().filter(|cell| cell.0 > side).map(|cell| fold(cell.1)).collect();
        let below = rows[top + 1..].iter().take(names.len().min(SEARCHED_ROWS));
        let matching = below
            .clone()
            .map(|row| fold(row.cell(side)))
            .filter(|name| names.contains(name))
            .collect::<rustc_hash::FxHashSet<_>>()
            .len();
        (matching >= 2 && 3 * matching >= 2 * below.len()).then_some((top, side))
    })
}

fn best_header(rows: &[Row], sheet_name: &str) -> Option<(usize, Kind, usize)> {
    let headers = rows
        .iter()
        .take(SEARCHED_ROWS)
        .enumerate()
        .filter_map(|(at, row)| kind_of(&keys_of(row), sheet_name).map(|(kind, known)| (at, kind, known)));
    // Below a real header, data such as "A, B" must not be taken for a better one; above it, a title may look like one.
    let headers: Vec<_> = headers.collect();
    let header = headers
        .iter()
        .find(|header| header.2 >= 2)
        .or(headers.iter().find(|header| header.1 == Kind::Lightpaths))
        .or(headers.first())
        .copied();
    match matrix_corner(rows) {
        Some((top, _)) if header.is_none_or(|header| header.0 >= top || header.2 < 2) => {
            Some((top, Kind::Matrix, rows[top].filled().count()))
        }
        _ => header,
    }
}

/// How many columns are known if these rows are taken as they are split.
pub(super) fn header_score(rows: &[Row]) -> usize {
    best_header(rows, "").map(|header| header.2).max(plan_header(rows).map(|header| header.1)).unwrap_or(0)
}

/// The header of a plan, which may also look like that of a lightpaths table.
pub(super) fn plan_header(rows: &[Row]) -> Option<(usize, usize)> {
    rows.iter().take(SEARCHED_ROWS).enumerate().find_map(|(at, row)| {
        let found = columns(Kind::Plan, &keys_of(row));
        (found[0].is_some() && found[1].or(found[2]).is_some()).then(|| (at, found.iter().flatten().count()))
    })
}

/// A sheet whose header is known.
pub(crate) struct Table {
    pub place: String,
    pub kind: Kind,
    pub header: Row,
    pub rows: Vec<Row>,
    columns: Vec<Option<usize>>,
    /// The columns that are no field.
    pub others: Vec<usize>,
    pub(super) marks: Marks,
}

/// Whether a matrix's sheet, title or corner says that it holds lengths.
fn is_of_distances(sheet: &Sheet, header: usize) -> bool {
    let side = sheet.rows[header + 1].filled().next().map_or(0, |cell| cell.0);
    let titles = sheet.rows[..header].iter().flat_map(Row::filled).map(|cell| cell.1);
    let text = titles.chain([&*sheet.name, sheet.rows[header].cell(side)]).collect::<Vec<_>>().join(" ").to_lowercase();
    let has = |words: &[&str]| {
        text.split(|c: char| !c.is_alphabetic()).any(|word| words.contains(&word.trim_end_matches('s')))
    };
    has(&["km", "distance", "length"]) && !has(&["traffic", "demand", "lightpath"])
}

/// The tables among the sheets of one file. Other sheets are passed over with a note.
pub(crate) fn recognise(sheets: Vec<Sheet>, draft: &mut Draft) -> Result<Vec<Table>, Fault> {
    let remedy = "Head links with from and to, lightpaths with route, demands with from, to and count, nodes with id, or settings with setting and value.";
    let (mut tables, count) = (Vec::new(), sheets.len());
    for sheet in sheets {
        let header = best_header(&sheet.rows, &sheet.name);
        let name = sheet.name.to_lowercase();
        // One lone word such as "Name" makes a table of nodes only in a sheet that holds nothing else.
        let header = header.filter(|header| {
            header.1 != Kind::Nodes
                || header.2 > 1
                || name.contains("node")
                || name.contains("site")
                || (count == 1 && header.0 < 3)
        });
        let half_a_header = sheet.rows.iter().take(5).any(|row| {
            row.filled().count() > 1
                && keys_of(row).iter().any(|key| FROM[..3].contains(&key.as_str()) || TO[..4].contains(&key.as_str()))
        });
        draft.enter(&sheet.place);
        match header {
            Some((_, Kind::Plan, _)) => {
                return Err(Fault::new("", "it is a plan, not an instance", "Pass a plan with --plan or --keep."));
            }
            Some((at, Kind::Matrix, _)) if is_of_distances(&sheet, at) => {
                draft.note("it is a matrix of distances, not of traffic, and is passed over")
            }
            Some((at, kind, _)) => match Table::new(sheet, at, kind) {
                Ok(table) => tables.push(table),
                Err((row, fault)) => draft.fault(row, fault),
            },
            None if count == 1
                || half_a_header
                || ["links", "lightpaths", "demands", "nodes", "settings"].contains(&name.trim()) =>
            {
                let widest = sheet.rows.iter().take(5).rev().max_by_key(|row| row.filled().count());
                let found = listed(widest.into_iter().flat_map(Row::filled).map(|cell| quoted(cell.1)), 6);
                draft.fault(
                    widest.map_or(0, |row| row.number),
                    Fault::new("", format!("no known header was found; this row has {found}"), remedy),
                );
            }
            None => draft.note("it has no known header, and is passed over"),
        }
    }
    if tables.is_empty() && draft.errors.faults.is_empty() {
        return Err(Fault::new("", "it holds no table", remedy));
    }
    Ok(tables)
}

impl Table {
    pub(super) fn new(sheet: Sheet, at: usize, kind: Kind) -> Result<Self, (usize, Fault)> {
        let Sheet { place, delimiter, mut rows, .. } = sheet;
        let header = rows.drain(..=at).next_back().expect("the header is one of the rows");
        let keys = keys_of(&header);
        let columns = columns(kind, &keys);
        if let Some(&twice) = columns.iter().flatten().find(|&&column| keys[column + 1..].contains(&keys[column])) {
            return Err((
                header.number,
                Fault::new(
                    "",
                    format!("the column {} appears twice", quoted(header.cell(twice))),
                    "Keep one, or rename the other.",
                ),
            ));
        }
        let is_comment =
            |row: &Row| row.cell(0).starts_with('#') && (row.cell(0).starts_with("# ") || row.filled().count() == 1);
        rows.retain(|row| !is_comment(row) && (row.cells != header.cells || header.filled().count() == 1));
        // A row of totals names no second node and no route.
        let needed = kind
            .fields()
            .iter()
            .zip(&columns)
            .find(|field| ["to", "route"].contains(&field.0[0]))
            .and_then(|field| *field.1);
        let is_total = |row: &mut Row| {
            let label = row.filled().next().map(|cell| (cell.0, header_key(cell.1)));
            let lacks = |(at, _): &(usize, String)| {
                needed.is_some_and(|column| column == *at && kind == Kind::Lightpaths || row.cell(column).is_empty())
            };
            label.filter(lacks).is_some_and(|label| ["total", "totals", "sum"].contains(&label.1.as_str()))
        };
        rows.pop_if(is_total);
        let others = header
            .filled()
            .map(|cell| cell.0)
            .filter(|&column| kind != Kind::Matrix && !columns.contains(&Some(column)))
            .collect();
        let numeric = ["fibers", "km", "lon", "lat", "count", "gbps", "maxkm", "value"];
        let numeric: Vec<usize> = kind
            .fields()
            .iter()
            .zip(&columns)
            .filter(|field| numeric.contains(&field.0[0]))
            .filter_map(|field| *field.1)
            .collect();
        let numbers = rows.iter().flat_map(|row| {
            row.filled()
                .skip(usize::from(kind == Kind::Matrix))
                .filter(|cell| kind == Kind::Matrix || numeric.contains(&cell.0))
        });
        Ok(Self {
            place,
            kind,
            marks: Marks::learn(numbers.map(|cell| cell.1), delimiter),
            header,
            rows,
            columns,
            others,
        })
    }

    pub fn column(&self, field: &str) -> Option<usize> {
        self.columns[self
            .kind
            .fields()
            .iter()
            .position(|names| names[0] == field)
            .expect("the field belongs to this kind of table")]
    }

    /// Starts reading this table, with a note on the columns that are no fields.
    pub fn enter(&self, draft: &mut Draft) {
        draft.enter(&self.place);
        let unused =
            || self.kind.fields().iter().zip(&self.columns).filter(|field| field.1.is_none()).map(|field| field.0[0]);
        let describe = |&column: &usize| {
            let near = nearest(&header_key(self.header.cell(column)), unused().filter(|field| field.len() > 4));
            quoted(self.header.cell(column)) + &near.map(|near| format!(" (did you mean {near}?)")).unwrap_or_default()
        };
        if !self.others.is_empty() {
            let fate =
                if self.kind == Kind::Settings { "passed over" } else { "kept as meta, with no effect on the plan" };
            draft.note(format_args!("other columns are {fate}: {}", listed(self.others.iter().map(describe), 30)));
        }
    }
}
