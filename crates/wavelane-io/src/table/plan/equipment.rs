//! What a plan's tables say of modes, regenerators and signal quality.

use wavelane::explain::Summary;
use wavelane::{Entry, Instance, Plan, Quality};

use crate::table::cells;
use crate::table::write::{Cell, Grid, name, number, text};

pub(in crate::table) const MATERIALS_SHEET: &str = "materials";
pub(in crate::table) const SNR: &str = "SNR (dB)";
pub(in crate::table) const MARGIN: &str = "margin (dB)";

/// The titles that a plan needs, with this one for its regenerators.
pub(super) fn titles(
    instance: &Instance,
    plan: &Plan,
    regenerators: &'static str,
) -> Vec<&'static str> {
    let any = |test: fn(&Entry) -> bool| plan.lightpaths.iter().any(test);
    let mut titles = Vec::from_iter(instance.has_modes().then_some("mode"));
    if any(|entry| entry.regenerators.is_some()) {
        titles.push(regenerators);
    }
    if any(|entry| entry.signal.is_some()) {
        titles.extend([SNR, MARGIN]);
    }
    titles
}

/// Whether an entry lists a node as a regenerator.
pub(super) fn is_regenerated(entry: &Entry, node: &str) -> bool {
    let listed = entry.regenerators.as_deref().unwrap_or_default();
    listed.iter().any(|own| **own == *node)
}

fn figure(quality: &Quality, title: &str) -> f64 {
    if title == SNR {
        quality.snr_db
    } else {
        quality.margin_db
    }
}

/// The cell of one hop.
pub(super) fn hop_cell(entry: &Entry, hop: usize, title: &str) -> Cell {
    let nodes = entry.route.as_deref().unwrap_or_default();
    let is_listed = |at: usize| {
        nodes
            .get(at)
            .is_some_and(|node| is_regenerated(entry, node))
    };
    match title {
        "mode" => entry.mode.as_deref().map_or(Cell::Empty, name),
        SNR | MARGIN => {
            let wavelengths = entry.wavelengths.as_deref().unwrap_or_default();
            let starts_stretch =
                |&at: &usize| is_listed(at) || wavelengths.get(at) != wavelengths.get(at - 1);
            let stretch = (1..=hop).filter(starts_stretch).count();
            let quality = entry.signal.as_deref().and_then(|all| all.get(stretch));
            number(quality.map(|own| figure(own, title)))
        }
        _ if is_listed(hop) => name(&nodes[hop]),
        _ => Cell::Empty,
    }
}

/// The cell of a whole path; `None` if the title is none of these.
pub(super) fn path_cell(entry: &Entry, title: &str) -> Option<Cell> {
    Some(match (title, entry.signal.as_deref().unwrap_or_default()) {
        ("mode", _) => hop_cell(entry, 0, title),
        ("regenerators", _) => {
            let nodes = entry.regenerators.as_deref().filter(|own| !own.is_empty());
            text(nodes.map(|nodes| cells::join(nodes, '>')))
        }
        (SNR | MARGIN, []) => Cell::Empty,
        (SNR | MARGIN, [only]) => Cell::Number(figure(only, title)),
        (SNR | MARGIN, all) => {
            let figures = Vec::from_iter(all.iter().map(|own| figure(own, title).to_string()));
            Cell::Text(figures.join(" > "))
        }
        _ => return None,
    })
}

/// One row for each site and mode. The regenerators of a site stand in its first row.
pub(super) fn materials_table(summary: &Summary) -> Grid<'static> {
    let mut rows = Vec::new();
    for site in &summary.materials {
        let mut regenerators = Some(site.regenerators);
        for own in &site.transceivers {
            rows.push(vec![
                name(&site.node),
                own.mode.as_deref().map_or(Cell::Empty, name),
                Cell::Number(own.count as f64),
                Cell::Number(own.new as f64),
                Cell::Number(own.regenerating as f64),
                number(regenerators.take().map(|count| count as f64)),
                Cell::Number(own.cost as f64),
            ]);
        }
    }
    let header = [
        "site",
        "mode",
        "transceivers",
        "new",
        "in regenerators",
        "regenerators",
        "cost",
    ];
    Grid::new(MATERIALS_SHEET, &header, rows.into_iter())
}
