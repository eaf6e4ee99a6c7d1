//! An instance as tables. A column that only some instances need follows the others, and only where
//! it is needed.

use wavelane::spec::{
    DemandSpec, Fixed, InstanceSpec, LightpathSpec, LinkSpec, ModeSpec, Protection,
};

use super::list::is_circuit_list;
use super::rule_cells::{self, RuleCells};
use super::words::{fold, is_placeholder};
use super::write::{Cell, Grid, Tables, json_text, meta, name, number, text};
use super::{Row, cells};

const SETTING_COLUMNS: [&str; 2] = ["setting", "value"];
const NODE_COLUMNS: [&str; 5] = ["id", "lon", "lat", "converters", "meta"];
const LINK_COLUMNS: [&str; 8] = [
    "id", "from", "to", "fibers", "km", "spectra", "risks", "meta",
];
const MODE_COLUMNS: [&str; 6] = ["id", "gbps", "width", "cost", "reach_km", "meta"];
const LIGHTPATH_COLUMNS: [&str; 7] = [
    "id",
    "route",
    "count",
    "fixed",
    "fixed_fibers",
    "links",
    "meta",
];
const BACKUP_COLUMNS: [&str; 5] = [
    "protection",
    "backup",
    "backup_fixed",
    "backup_fixed_fibers",
    "backup_links",
];
const IN_SERVICE_COLUMNS: [&str; 3] = ["regenerators", "backup_mode", "backup_regenerators"];
const DEMAND_COLUMNS: [&str; 8] = [
    "id",
    "from",
    "to",
    "count",
    "protection",
    "max_km",
    "max_hops",
    "meta",
];

/// Whether a row starts with the columns of one of these tables, letter for letter, or heads a
/// plan's circuit list.
pub(super) fn is_own_header(row: &Row) -> bool {
    let headers: [&[&str]; 6] = [
        &SETTING_COLUMNS,
        &NODE_COLUMNS,
        &LINK_COLUMNS,
        &MODE_COLUMNS,
        &LIGHTPATH_COLUMNS,
        &DEMAND_COLUMNS,
    ];
    is_circuit_list(row)
        || headers.iter().any(|titles| {
            titles
                .iter()
                .enumerate()
                .all(|(at, title)| row.cell(at) == *title)
        })
}

/// An instance as tables, from which it is read back without loss.
pub fn instance_tables(spec: &InstanceSpec) -> Tables<'_> {
    let nodes = spec.nodes.iter().map(|node| {
        vec![
            name(&node.id),
            number(node.lon),
            number(node.lat),
            number(node.converters),
            meta(node.meta.as_ref()),
        ]
    });
    let join_risks: JoinRisks = if has_plain_risks(spec) {
        |risks| cells::join(risks, '|')
    } else {
        |risks| cells::join_quoted(risks, '|')
    };
    let has_one_way = spec.links.iter().any(|link| link.one_way);
    let has_signals = spec.links.iter().any(|link| !link.signal.is_empty());
    let mut link_columns = LINK_COLUMNS.to_vec();
    link_columns.extend(has_one_way.then_some("one_way"));
    link_columns.extend(has_signals.then_some("signal"));
    let links = spec.links.iter().map(move |own| {
        let mut row = link(own, join_risks);
        row.extend(has_one_way.then(|| text(own.one_way.then_some("true"))));
        row.extend(has_signals.then(|| json(Some(&own.signal).filter(|own| !own.is_empty()))));
        row
    });
    let mut grids = vec![
        Grid::new("settings", &SETTING_COLUMNS, settings(spec).into_iter()),
        Grid::new("nodes", &NODE_COLUMNS, nodes),
        Grid::new("links", &link_columns, links),
        lightpath_table(&spec.lightpaths),
        demand_table(&spec.demands),
    ];
    if !spec.modes.is_empty() {
        grids.push(mode_table(&spec.modes));
    }
    Tables { grids }
}

fn json(value: Option<&impl serde::Serialize>) -> Cell {
    let written = value.and_then(|value| serde_json::to_string(value).ok());
    written.map_or(Cell::Empty, |own| Cell::Text(json_text(&own)))
}

fn mode_table(modes: &[ModeSpec]) -> Grid<'_> {
    let has_signals = modes.iter().any(|mode| mode.signal.is_some());
    let mut columns = MODE_COLUMNS.to_vec();
    columns.extend(has_signals.then_some("signal"));
    let rows = modes.iter().map(move |mode| {
        let mut row = vec![
            name(&mode.id),
            Cell::Number(mode.gbps),
            number(Some(mode.width)),
            number(mode.cost),
            number(mode.reach_km),
            meta(mode.meta.as_ref()),
        ];
        row.extend(has_signals.then(|| json(mode.signal.as_ref())));
        row
    });
    Grid::new("modes", &columns, rows)
}

/// The cell of a lightpath under one of the [`IN_SERVICE_COLUMNS`].
fn in_service(path: &LightpathSpec, title: &str) -> Cell {
    let sites = |names: &[String]| text((!names.is_empty()).then(|| cells::join(names, '>')));
    match (title, &path.backup) {
        ("regenerators", _) => sites(&path.regenerators),
        ("backup_mode", Some(backup)) => optional(&backup.mode),
        (_, Some(backup)) => sites(&backup.regenerators),
        (_, None) => Cell::Empty,
    }
}

fn lightpath_table(paths: &[LightpathSpec]) -> Grid<'_> {
    let is_protected = |path: &LightpathSpec| path.protection.is_some() || path.backup.is_some();
    let mut columns = LIGHTPATH_COLUMNS.to_vec();
    if paths.iter().any(is_protected) {
        columns.extend(BACKUP_COLUMNS);
    }
    let before_rules = columns.len();
    let rules = rule_cells::in_use(paths.iter().map(RuleCells::from));
    columns.extend(&rules);
    let has_widths = paths.iter().any(|path| path.width.is_some());
    columns.extend(has_widths.then_some("width"));
    let mut of_service = IN_SERVICE_COLUMNS.to_vec();
    of_service.retain(|title| {
        paths
            .iter()
            .any(|path| in_service(path, title) != Cell::Empty)
    });
    columns.extend(&of_service);
    let rows = paths.iter().map(move |path| {
        let mut row = lightpath(path);
        row.truncate(before_rules);
        row.extend(rules.iter().map(|title| RuleCells::from(path).cell(title)));
        row.extend(has_widths.then(|| number(path.width)));
        row.extend(of_service.iter().map(|title| in_service(path, title)));
        row
    });
    Grid::new("lightpaths", &columns, rows)
}

fn demand_table(demands: &[DemandSpec]) -> Grid<'_> {
    let mut rules = rule_cells::in_use(demands.iter().map(RuleCells::from));
    rules.retain(|title| !DEMAND_COLUMNS.contains(title));
    let mut columns = [&DEMAND_COLUMNS[..], &rules].concat();
    let has_widths = demands.iter().any(|demand| demand.width.is_some());
    columns.extend(has_widths.then_some("width"));
    let rows = demands.iter().map(move |own| {
        let mut row = demand(own);
        row.extend(rules.iter().map(|title| RuleCells::from(own).cell(title)));
        row.extend(has_widths.then(|| number(own.width)));
        row
    });
    Grid::new("demands", &columns, rows)
}

fn optional(id: &Option<String>) -> Cell {
    id.as_deref().map_or(Cell::Empty, name)
}

fn settings(spec: &InstanceSpec) -> Vec<Vec<Cell>> {
    let mut settings = vec![
        ("format", number(spec.format)),
        ("name", optional(&spec.name)),
        ("wavelengths", number(spec.wavelengths)),
        (
            "directed",
            text(spec.directed.map(|directed| directed.to_string())),
        ),
    ];
    let grid = spec.grid.as_ref();
    match grid.and_then(|grid| Some((grid.nm(1), grid.spacing_nm()?))) {
        Some((first, spacing)) => settings.extend([
            ("first_nm", Cell::Number(first)),
            ("spacing_nm", Cell::Number(spacing)),
        ]),
        None => settings.extend([
            ("first_thz", number(grid.map(|grid| grid.first_thz))),
            ("spacing_ghz", number(grid.map(|grid| grid.spacing_ghz))),
        ]),
    }
    settings.extend(spec.margin_db.map(|db| ("margin_db", Cell::Number(db))));
    settings.extend(spec.meta.as_ref().map(|own| ("meta", meta(Some(own)))));
    settings
        .into_iter()
        .map(|(setting, value)| vec![name(setting), value])
        .collect()
}

/// Whether all risks come back as they are without quotation marks.
fn has_plain_risks(spec: &InstanceSpec) -> bool {
    let mut spellings = rustc_hash::FxHashMap::default();
    for risk in spec.links.iter().flat_map(|link| &link.risks) {
        let first_spelling = *spellings.entry(fold(risk)).or_insert(risk);
        if risk.contains([',', ';']) || is_placeholder(risk) || first_spelling != risk {
            return false;
        }
    }
    true
}

/// Puts the risks of a link into one cell.
type JoinRisks = fn(&[String]) -> String;

fn link(link: &LinkSpec, join_risks: JoinRisks) -> Vec<Cell> {
    let risks = join_risks(&link.risks);
    vec![
        optional(&link.id),
        name(&link.from),
        name(&link.to),
        number(link.fibers),
        number(link.km),
        text(
            link.spectra
                .as_ref()
                .map(|spectra| cells::join(spectra, '|')),
        ),
        text((!link.risks.is_empty()).then_some(risks)),
        meta(link.meta.as_ref()),
    ]
}

pub(super) fn per_hop(list: &[u32]) -> Cell {
    Cell::Text(
        list.iter()
            .map(u32::to_string)
            .collect::<Vec<_>>()
            .join(" > "),
    )
}

/// The cells `fixed`, `fixed_fibers` and `links` of a path.
fn details(
    fixed: &Option<Fixed>,
    fibers: &Option<Vec<u32>>,
    links: &Option<Vec<String>>,
) -> [Cell; 3] {
    let fixed = match fixed {
        Some(Fixed::Throughout(wavelength)) => number(Some(*wavelength)),
        Some(Fixed::PerHop(list)) => per_hop(list),
        _ => Cell::Empty,
    };
    [
        fixed,
        fibers.as_deref().map_or(Cell::Empty, per_hop),
        text(links.as_ref().map(|links| cells::join(links, '>'))),
    ]
}

pub(super) fn protection(protection: Option<Protection>) -> Cell {
    text(protection.map(|kind| match kind {
        Protection::Link => "link",
        Protection::Node => "node",
        _ => "none",
    }))
}

fn lightpath(path: &LightpathSpec) -> Vec<Cell> {
    let mut row = vec![
        optional(&path.id),
        Cell::Text(cells::join(&path.route, '>')),
        number(path.count),
    ];
    row.extend(details(&path.fixed, &path.fixed_fibers, &path.links));
    row.extend([meta(path.meta.as_ref()), protection(path.protection)]);
    match &path.backup {
        Some(backup) => {
            row.push(Cell::Text(cells::join(&backup.route, '>')));
            row.extend(details(&backup.fixed, &backup.fixed_fibers, &backup.links));
        }
        None => row.extend([const { Cell::Empty }; 4]),
    }
    row
}

fn demand(demand: &DemandSpec) -> Vec<Cell> {
    vec![
        optional(&demand.id),
        name(&demand.from),
        name(&demand.to),
        number(demand.count.or(Some(1))),
        protection(demand.protection),
        number(demand.max_km),
        number(demand.max_hops),
        meta(demand.meta.as_ref()),
    ]
}
