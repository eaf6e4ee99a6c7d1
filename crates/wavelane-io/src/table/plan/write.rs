//! A plan as tables for the field.

use serde::{Deserialize, Serialize};
use wavelane::explain::summarize;
use wavelane::spec::{self, Meta};
use wavelane::{Certificate, Entry, Instance, Plan, Role, Status, WrongPlan};

use crate::table::write::{Cell, Grid, Tables, json_text, meta, name, number, text};

/// Characters of the proof in one cell; a spreadsheet holds 32,767.
const CHUNK: usize = 15_000;

/// What a plan has besides its entries and its four figures. It is written as JSON, in numbered pieces.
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
}

fn proof_cells(plan: &Plan) -> Vec<Cell> {
    // What proves nothing is left out: a construction ends in an optimal plan, and a bound of 0 needs no certificate.
    let is_empty =
        |certificate: &Certificate| matches!(certificate, Certificate::Stars { sets, .. } if sets.is_empty());
    let proof = Proof {
        format: plan.format,
        kept: plan.kept,
        construction: plan.construction.clone().filter(|_| plan.status == Status::Optimal),
        grid: plan.grid.clone(),
        meta: plan.meta.clone(),
        certificate: plan.certificate.clone().filter(|certificate| plan.bound > 0 || is_empty(certificate)),
    };
    let json: Vec<char> = json_text(&serde_json::to_string(&proof).expect("a proof can be written")).chars().collect();
    // The closing bar keeps a space at the end of a piece from being trimmed.
    json.chunks(CHUNK)
        .zip(1..)
        .map(|(piece, index)| Cell::Text(format!("{index}|{}|", String::from_iter(piece))))
        .collect()
}

const HOP_COLUMNS: [&str; 13] =
    ["id", "copy", "role", "hop", "from", "to", "link", "fiber", "channel", "THz", "nm", "converter", "meta"];

fn hop_rows<'a>(instance: &'a Instance, plan: &'a Plan) -> impl Iterator<Item = Vec<Cell>> + 'a {
    let mut copies = rustc_hash::FxHashMap::default();
    plan.lightpaths.iter().flat_map(move |entry: &Entry| {
        let copy: &mut u32 = copies.entry((&entry.id, entry.role == Some(Role::Backup))).or_default();
        *copy += 1;
        let (copy, hops) =
            (*copy, entry.route.as_ref().map(|route| route.len() - 1).or(entry.wavelengths.as_ref().map(Vec::len)));
        (0..hops.unwrap_or(1)).map(move |hop| {
            let item = |list: &Option<std::sync::Arc<[std::sync::Arc<str>]>>, at: usize| {
                list.as_ref().map(|list| &list[at]).filter(|id| !id.is_empty()).map_or(Cell::Empty, |id| name(id))
            };
            let channel = entry.wavelengths.as_ref().map(|list| list[hop]);
            let on_grid = channel.zip(instance.grid());
            let converts = entry.wavelengths.as_ref().is_some_and(|list| hop > 0 && list[hop] != list[hop - 1]);
            vec![
                name(&entry.id),
                number(Some(copy)),
                text(entry.role.map(|role| if role == Role::Backup { "backup" } else { "working" })),
                number(hops.map(|_| hop as u32 + 1)),
                item(&entry.route, hop),
                item(&entry.route, hop + 1),
                item(&entry.links, hop),
                number(entry.fibers.as_ref().map(|list| list[hop])),
                channel.map_or_else(|| name("blocked"), |channel| number(Some(channel))),
                number(on_grid.map(|(channel, grid)| grid.thz(channel))),
                number(on_grid.map(|(channel, grid)| (grid.nm(channel) * 100.0).round() / 100.0)),
                if converts { item(&entry.route, hop) } else { Cell::Empty },
                meta(entry.meta.as_ref().filter(|_| hop == 0)),
            ]
        })
    })
}

/// A valid plan as tables. With `flat` it is one table, for CSV, whose first rows also hold the result and its
/// proof; otherwise those, the converters per site and the use per link are tables of their own.
///
/// # Errors
/// The plan breaks a rule, or misstates its value or status.
pub fn plan_tables<'a>(instance: &'a Instance, plan: &'a Plan, flat: bool) -> Result<Tables<'a>, WrongPlan> {
    let instance = instance.as_read_for(plan);
    let summary = summarize(instance, plan)?;
    let figures = [
        name(plan.objective.name()),
        name(plan.status.name()),
        Cell::Number(plan.value as f64),
        Cell::Number(plan.bound as f64),
    ];
    let titles = ["objective", "status", "value", "bound"];
    let width = HOP_COLUMNS.len() - usize::from(plan.lightpaths.iter().all(|entry| entry.meta.is_none()));
    if flat {
        let (mut hops, mut proof, mut figures) =
            (hop_rows(instance, plan), proof_cells(plan).into_iter(), Some(figures));
        let rows = std::iter::from_fn(move || {
            let (row, piece) = (hops.next(), proof.next());
            let mut row = row.or_else(|| piece.as_ref().map(|_| Vec::new()))?;
            row.resize(width, Cell::Empty);
            row.extend(
                figures.take().unwrap_or([const { Cell::Empty }; 4]).into_iter().chain([piece.unwrap_or(Cell::Empty)]),
            );
            Some(row)
        });
        return Ok(Tables(vec![Grid::new("lightpaths", &[&HOP_COLUMNS[..width], &titles, &["proof"]].concat(), rows)]));
    }
    let words = [("result", summary.headline)]
        .into_iter()
        .chain(summary.warnings.into_iter().map(|line| ("warning", line)))
        .chain(summary.proof.into_iter().chain(summary.reasons).map(|line| ("why", line)));
    let overview = titles
        .into_iter()
        .zip(figures)
        .chain(words.map(|(title, line)| (title, Cell::Text(line.chars().take(CHUNK).collect()))));
    let overview = overview
        .chain(proof_cells(plan).into_iter().map(|piece| ("proof", piece)))
        .map(|(title, cell)| vec![name(title), cell]);
    let converters = summary.converters.into_iter().map(|(site, count)| vec![name(&site), Cell::Number(count as f64)]);
    let links = summary.links.into_iter().map(|link| {
        let ends = [name(&link.link.from), name(&link.link.to), link.link.id.as_deref().map_or(Cell::Empty, name)];
        let percent = (1000.0 * link.used as f64 / link.capacity.max(1) as f64).round() / 10.0;
        ends.into_iter()
            .chain([link.fibers.into(), link.used as f64, link.capacity as f64, percent].map(Cell::Number))
            .collect()
    });
    let mut grids = vec![
        Grid::new("summary", &["setting", "value"], overview),
        Grid::new("lightpaths", &HOP_COLUMNS[..width], hop_rows(instance, plan)),
        Grid::new("converters", &["site", "converters"], converters),
        Grid::new("link use", &["from", "to", "link", "fibers", "used", "capacity", "percent"], links),
    ];
    if !summary.blocked.is_empty() {
        let blocked = summary
            .blocked
            .into_iter()
            .map(|blocked| vec![name(&blocked.id), Cell::Number(blocked.count as f64), Cell::Text(blocked.reason)]);
        grids.push(Grid::new("blocked", &["id", "blocked", "reason"], blocked));
    }
    Ok(Tables(grids))
}
