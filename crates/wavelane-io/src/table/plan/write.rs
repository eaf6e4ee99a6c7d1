//! A plan as tables for the field.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use std::rc::Rc;
use std::sync::Arc;
use wavelane::explain::{self, Change, Summary, summarize};
use wavelane::spec::{self, Meta};
use wavelane::{Certificate, Entry, Instance, Plan, Role, Status, WrongPlan};

use super::circuit_list::circuit_list;
use super::equipment::{self, materials_table};
use super::planned::Planned;
use super::restated::fingerprint;
use super::units::{self, BLOCK_TITLES};
use super::work_order::work_order;
use crate::flexible::Block;
use crate::table::write::{Cell, Grid, Tables, json_text, meta, name, number, text};

/// Characters of the proof in one cell; a spreadsheet holds 32,767.
const CHUNK: usize = 15_000;

/// What a plan has besides its entries and its four figures. It is written as JSON, in numbered
/// pieces.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Proof {
    pub format: u32,
    pub kept: bool,
    pub construction: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub grid: Option<spec::Grid>,
    pub meta: Option<Meta>,
    pub certificate: Option<Certificate>,
    /// The fingerprint of the entries, where other sheets restate them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hops: Option<u32>,
}

fn proof_cells(plan: &Plan, hops: Option<u32>) -> Vec<Cell> {
    // What proves nothing is left out: a construction ends in an optimal plan, and a bound of 0
    // needs no certificate.
    let is_empty = |certificate: &Certificate| match certificate {
        Certificate::Stars { sets, .. } => sets.is_empty(),
        _ => false,
    };
    let proof = Proof {
        format: plan.format,
        hops,
        kept: plan.kept,
        construction: plan
            .construction
            .clone()
            .filter(|_| plan.status == Status::Optimal),
        grid: plan.grid.clone(),
        meta: plan.meta.clone(),
        certificate: plan
            .certificate
            .clone()
            .filter(|certificate| plan.bound > 0 || is_empty(certificate)),
    };
    let json: Vec<char> =
        json_text(&serde_json::to_string(&proof).expect("a proof can be written"))
            .chars()
            .collect();
    // The closing bar keeps a space at the end of a piece from being trimmed.
    json.chunks(CHUNK)
        .zip(1..)
        .map(|(piece, index)| Cell::Text(format!("{index}|{}|", String::from_iter(piece))))
        .collect()
}

const HOP_COLUMNS: [&str; 13] = [
    "id",
    "copy",
    "role",
    "hop",
    "from",
    "to",
    "link",
    "fiber",
    "channel",
    "THz",
    "nm",
    "converter",
    "meta",
];

struct HopRow {
    /// The position of its entry.
    entry: usize,
    /// Under [`HOP_COLUMNS`].
    cells: Vec<Cell>,
    /// Under [`further_titles`].
    further: Vec<Cell>,
}

fn block_titles(instance: &Instance) -> &'static [&'static str] {
    if instance.is_flexible() {
        &BLOCK_TITLES
    } else {
        &[]
    }
}

/// Those of a flexible grid, and then those of modes.
fn further_titles(instance: &Instance, plan: &Plan) -> Vec<&'static str> {
    let of_equipment = equipment::titles(instance, plan, "regenerator");
    [block_titles(instance), &of_equipment].concat()
}

fn block_cells(instance: &Instance, entry: &Entry, hop: usize, width: u32) -> Vec<Cell> {
    let here = entry
        .wavelengths
        .as_deref()
        .map_or(&[][..], |list| &list[hop..=hop]);
    // Where there are modes, only a carried path has a width for certain.
    if here.is_empty() && instance.has_modes() {
        return block_titles(instance).iter().map(|_| Cell::Empty).collect();
    }
    let cell = |title: &&str| units::block_cell(instance.grid(), here, width, title);
    block_titles(instance).iter().filter_map(cell).collect()
}

/// One row for each hop, and one for a blocked copy that has no route.
fn hop_rows<'a>(instance: &'a Instance, plan: &'a Plan) -> impl Iterator<Item = HopRow> + 'a {
    let mut copies = FxHashMap::default();
    let widths = explain::widths(instance, plan);
    let of_equipment: Rc<[&str]> = equipment::titles(instance, plan, "regenerator").into();
    plan.lightpaths
        .iter()
        .enumerate()
        .flat_map(move |(position, entry)| {
            let copies_so_far: &mut u32 = copies
                .entry((&entry.id, entry.role == Some(Role::Backup)))
                .or_default();
            *copies_so_far += 1;
            let copy = *copies_so_far;
            let rows = hop_count(entry).unwrap_or(1);
            let width = widths[position];
            let titles = Rc::clone(&of_equipment);
            (0..rows).map(move |hop| {
                let mut further = block_cells(instance, entry, hop, width);
                further.extend(
                    titles
                        .iter()
                        .map(|own| equipment::hop_cell(entry, hop, own)),
                );
                HopRow {
                    entry: position,
                    cells: hop_row(entry, copy, hop, width, instance.grid()),
                    further,
                }
            })
        })
}

fn hop_count(entry: &Entry) -> Option<usize> {
    match &entry.route {
        Some(route) => Some(route.len() - 1),
        None => entry.wavelengths.as_ref().map(Vec::len),
    }
}

/// The cells under [`HOP_COLUMNS`].
fn hop_row(
    entry: &Entry,
    copy: u32,
    hop: usize,
    width: u32,
    grid: Option<&spec::Grid>,
) -> Vec<Cell> {
    let item = |list: Option<&[Arc<str>]>, at: usize| match list {
        Some(list) if !list[at].is_empty() => name(&list[at]),
        _ => Cell::Empty,
    };
    let node = |at: usize| item(entry.route.as_deref(), at);
    let channel = entry.wavelengths.as_ref().map(|list| list[hop]);
    let on_grid = channel.zip(grid);
    let converts = entry
        .wavelengths
        .as_ref()
        .is_some_and(|list| hop > 0 && list[hop] != list[hop - 1]);
    vec![
        name(&entry.id),
        number(Some(copy)),
        text(entry.role.map(|role| {
            if role == Role::Backup {
                "backup"
            } else {
                "working"
            }
        })),
        number(hop_count(entry).map(|_| hop as u32 + 1)),
        node(hop),
        node(hop + 1),
        item(entry.links.as_deref(), hop),
        number(entry.fibers.as_ref().map(|list| list[hop])),
        channel.map_or_else(|| name("blocked"), |channel| number(Some(channel))),
        number(on_grid.map(|(channel, grid)| grid.centre_thz(channel, width))),
        number(on_grid.map(|(first, grid)| units::rounded_nm(grid, Block { first, width }))),
        if converts { node(hop) } else { Cell::Empty },
        if hop == 0 {
            meta(entry.meta.as_ref())
        } else {
            Cell::Empty
        },
    ]
}

/// The last column, `meta`, is left out where no entry has any.
fn hop_columns(plan: &Plan) -> &'static [&'static str] {
    let has_meta = plan.lightpaths.iter().any(|entry| entry.meta.is_some());
    if has_meta {
        &HOP_COLUMNS
    } else {
        &HOP_COLUMNS[..HOP_COLUMNS.len() - 1]
    }
}

/// The columns `step` and `hitless`, which a plan has if it moves something.
struct Steps {
    /// For each moved entry, its place in the order from 1, and whether it is hitless.
    of_entry: FxHashMap<usize, (u32, bool)>,
}

impl Steps {
    fn of(plan: &Plan) -> Self {
        let numbered = plan.steps.iter().flatten().zip(1..);
        Self {
            of_entry: numbered
                .map(|(step, number)| (step.entry as usize, (number, step.hitless)))
                .collect(),
        }
    }

    fn titles(&self) -> &'static [&'static str] {
        if self.of_entry.is_empty() {
            &[]
        } else {
            &["step", "hitless"]
        }
    }

    fn cells(&self, entry: usize) -> Vec<Cell> {
        if self.of_entry.is_empty() {
            return Vec::new();
        }
        let step = self.of_entry.get(&entry);
        vec![
            number(step.map(|&(number, _)| number)),
            text(step.map(|&(_, hitless)| if hitless { "yes" } else { "no" })),
        ]
    }
}

fn hop_table<'a>(instance: &'a Instance, plan: &'a Plan) -> Grid<'a> {
    let (columns, steps) = (hop_columns(plan), Steps::of(plan));
    let header = [columns, steps.titles(), &further_titles(instance, plan)].concat();
    let rows = hop_rows(instance, plan).map(move |hop| {
        let mut row = hop.cells;
        row.truncate(columns.len());
        row.extend(steps.cells(hop.entry));
        row.extend(hop.further);
        row
    });
    Grid::new("lightpaths", &header, rows)
}

const FIGURE_TITLES: [&str; 4] = ["objective", "status", "value", "bound"];

fn figures(plan: &Plan) -> [Cell; 4] {
    [
        name(plan.objective.name()),
        name(plan.status.name()),
        Cell::Number(plan.value as f64),
        Cell::Number(plan.bound as f64),
    ]
}

/// A valid plan as tables. With `flat` it is one table, for CSV, whose first rows also hold the
/// result and its proof; otherwise those, the converters per site, the use per link, the circuit
/// list, the work order and the bill of materials are tables of their own.
///
/// # Errors
/// The plan breaks a rule, or misstates its value or status.
pub fn plan_tables<'a>(
    instance: &'a Instance,
    plan: &'a Plan,
    flat: bool,
) -> Result<Tables<'a>, WrongPlan> {
    plan_tables_of(instance, plan, &summarize(instance, plan)?, flat)
}

/// [`plan_tables`] for a plan that has been summarized.
#[doc(hidden)]
pub fn plan_tables_of<'a>(
    instance: &'a Instance,
    plan: &'a Plan,
    summary: &Summary,
    flat: bool,
) -> Result<Tables<'a>, WrongPlan> {
    let instance = instance.as_read_for(plan);
    if flat {
        return Ok(Tables {
            grids: vec![flat_table(instance, plan, summary)?],
        });
    }
    let mut grids = vec![
        summary_table(plan, summary),
        hop_table(instance, plan),
        converter_table(summary),
        link_table(instance, summary),
    ];
    if !summary.blocked.is_empty() {
        grids.push(blocked_table(summary));
    }
    let planned = Rc::new(Planned::new(instance, plan)?);
    grids.push(circuit_list(Rc::clone(&planned), summary));
    grids.extend(work_order(planned));
    if !summary.materials.is_empty() {
        grids.push(materials_table(summary));
    }
    Ok(Tables { grids })
}

/// The hops, with the figures beside the first and a piece of the proof beside each. A long proof
/// adds rows.
fn flat_table<'a>(
    instance: &'a Instance,
    plan: &'a Plan,
    summary: &Summary,
) -> Result<Grid<'a>, WrongPlan> {
    let (columns, steps) = (hop_columns(plan), Steps::of(plan));
    let header = [
        columns,
        &FIGURE_TITLES,
        &["proof", "change", "why"],
        steps.titles(),
        &further_titles(instance, plan),
    ]
    .concat();
    let mut changes = vec![Change::New; plan.lightpaths.len()];
    for path in explain::circuits(instance, plan)?
        .iter()
        .flat_map(|circuit| circuit.paths())
    {
        changes[path.entry] = path.change;
    }
    let reasons: FxHashMap<String, String> = summary
        .blocked
        .iter()
        .map(|item| (item.id.clone(), item.reason.clone()))
        .collect();
    let mut hops = hop_rows(instance, plan);
    let mut proof = proof_cells(plan, None).into_iter();
    let mut figures = Some(figures(plan));
    let width = header.len();
    let rows = std::iter::from_fn(move || {
        let mut hop = hops.next();
        let piece = proof.next();
        if hop.is_none() && piece.is_none() {
            return None;
        }
        let mut row = hop
            .as_mut()
            .map_or_else(Vec::new, |hop| std::mem::take(&mut hop.cells));
        row.resize(columns.len(), Cell::Empty);
        row.extend(figures.take().unwrap_or([const { Cell::Empty }; 4]));
        row.push(piece.unwrap_or(Cell::Empty));
        if let Some(HopRow { entry, further, .. }) = hop {
            let why = reasons
                .get(&*plan.lightpaths[entry].id)
                .filter(|_| changes[entry] == Change::Blocked);
            row.extend([name(changes[entry].name()), text(why)]);
            row.extend(steps.cells(entry));
            row.extend(further);
        }
        row.resize(width, Cell::Empty);
        Some(row)
    });
    Ok(Grid::new("lightpaths", &header, rows))
}

fn summary_table(plan: &Plan, summary: &Summary) -> Grid<'static> {
    let sentence =
        |title: &str, line: &str| vec![name(title), Cell::Text(line.chars().take(CHUNK).collect())];
    let mut rows = Vec::new();
    for (title, figure) in FIGURE_TITLES.into_iter().zip(figures(plan)) {
        rows.push(vec![name(title), figure]);
    }
    rows.push(sentence("result", &summary.headline));
    rows.push(sentence("to do", &summary.changes.to_string()));
    for line in &summary.warnings {
        rows.push(sentence("warning", line));
    }
    for line in summary.proof.iter().chain(&summary.reasons) {
        rows.push(sentence("why", line));
    }
    for piece in proof_cells(plan, Some(fingerprint(&plan.lightpaths))) {
        rows.push(vec![name("proof"), piece]);
    }
    Grid::new("summary", &["setting", "value"], rows.into_iter())
}

fn converter_table(summary: &Summary) -> Grid<'static> {
    let mut rows = Vec::new();
    for (site, count) in &summary.converters {
        rows.push(vec![name(site), Cell::Number(*count as f64)]);
    }
    Grid::new("converters", &["site", "converters"], rows.into_iter())
}

fn link_table(instance: &Instance, summary: &Summary) -> Grid<'static> {
    let mut rows = Vec::new();
    for usage in &summary.links {
        let percent = (1000.0 * usage.used as f64 / usage.capacity.max(1) as f64).round() / 10.0;
        let mut row = vec![
            name(&usage.link.from),
            name(&usage.link.to),
            usage.link.id.as_deref().map_or(Cell::Empty, name),
            Cell::Number(usage.fibers.into()),
            Cell::Number(usage.used as f64),
            Cell::Number(usage.capacity as f64),
            Cell::Number(percent),
        ];
        if let Some(widest) = usage.widest_free {
            row.push(number(Some(widest)));
            row.push(number(instance.grid().map(|grid| grid.width_ghz(widest))));
        }
        rows.push(row);
    }
    let mut header = vec![
        "from", "to", "link", "fibers", "used", "capacity", "percent",
    ];
    if instance.is_flexible() {
        header.extend(["widest free (slots)", "widest free (GHz)"]);
    }
    Grid::new("link use", &header, rows.into_iter())
}

fn blocked_table(summary: &Summary) -> Grid<'static> {
    let mut rows = Vec::new();
    for blocked in &summary.blocked {
        rows.push(vec![
            name(&blocked.id),
            Cell::Number(blocked.count as f64),
            Cell::Text(blocked.reason.clone()),
        ]);
    }
    Grid::new("blocked", &["id", "blocked", "reason"], rows.into_iter())
}
