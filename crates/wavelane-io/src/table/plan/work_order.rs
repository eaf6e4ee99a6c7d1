//! The sheet that says what to do at each site: one row for each new or moved path that touches it.

use std::rc::Rc;
use wavelane::explain::{Change, PlannedCircuit, PlannedPath};

use super::equipment::{is_regenerated, path_cell};
use super::planned::{Planned, step_in_words};
use super::units::{BLOCK_TITLES, Unit};
use crate::table::list::WORK_ORDER_SHEET;
use crate::table::write::{Cell, Grid, name, number, text};

/// A sheet holds a little more.
const MOST_ROWS: usize = 1_000_000;

/// One path at one of its sites.
#[derive(Clone, Copy)]
pub(super) struct Task<'a> {
    pub circuit: PlannedCircuit<'a>,
    pub path: PlannedPath<'a>,
    /// The place of the site along the path, from 0.
    at: usize,
}

/// Those of a circuit's carried paths, whether or not they change.
pub(super) fn tasks_of<'a>(planned: &Planned, circuit: PlannedCircuit<'a>) -> Vec<Task<'a>> {
    let mut tasks = Vec::new();
    for path in circuit
        .paths()
        .filter(|path| path.change != Change::Blocked)
    {
        let hops = planned.links(path).count();
        tasks.extend((0..=hops).map(|at| Task { circuit, path, at }));
    }
    tasks
}

impl Task<'_> {
    /// The one or two hops that meet at the site.
    fn hops(&self, planned: &Planned) -> std::ops::Range<usize> {
        self.at.saturating_sub(1)..(self.at + 1).min(planned.links(self.path).count())
    }

    /// The cell under a title; `None` if the sheet has no such column.
    pub fn cell(&self, planned: &Planned, title: &str) -> Option<Cell> {
        let Self { circuit, path, at } = *self;
        let (entry, hops) = (planned.entry(path), self.hops(planned));
        let here = |list: Option<&'_ [u32]>| {
            list.and_then(|list| list.get(hops.clone()))
                .unwrap_or_default()
                .to_vec()
        };
        let wavelengths = here(entry.wavelengths.as_deref());
        Some(match title {
            "site" => name(planned.sites(path)[at]),
            "id" => name(&entry.id),
            "copy" => number(Some(circuit.copy)),
            "path" => name(if path.entry == circuit.working.entry {
                "working"
            } else {
                "backup"
            }),
            "change" => name(path.change.name()),
            "action" => name(match wavelengths[..] {
                [before, after] if before != after => "convert",
                [_, _] if is_regenerated(entry, planned.sites(path)[at]) => "regenerate",
                [_, _] => "pass through",
                _ => "add/drop",
            }),
            "mode" => path_cell(entry, title)?,
            "facing" => Cell::Text(self.facing(planned)),
            "channel" => planned.channels(&wavelengths, path.width, Unit::Name),
            "THz" => planned.channels(&wavelengths, path.width, Unit::Thz),
            "nm" => planned.channels(&wavelengths, path.width, Unit::Nm),
            "was" => planned.channels(&here(path.was), path.width, Unit::Name),
            "step" if path.step.is_none() && planned.plan.steps.is_some() => {
                text(Some("after the moves"))
            }
            "step" => step_in_words(path),
            _ => return planned.block_cell(&wavelengths, path.width, title),
        })
    }

    /// The neighbours that its hops lead to, each with the link's id and the fiber.
    fn facing(&self, planned: &Planned) -> String {
        let sites = planned.sites(self.path);
        let links: Vec<_> = planned.links(self.path).collect();
        let fibers = planned.entry(self.path).fibers.as_deref();
        let side = |hop: usize| {
            let neighbour = sites[if hop < self.at { hop } else { hop + 1 }];
            let has_choice = crate::spectrum::fiber_count(links[hop]) > 1;
            let fiber = fibers
                .and_then(|fibers| fibers.get(hop))
                .filter(|_| has_choice);
            let details: Vec<String> = links[hop]
                .id
                .iter()
                .cloned()
                .chain(fiber.map(|fiber| format!("fiber {fiber}")))
                .collect();
            if details.is_empty() {
                neighbour.into()
            } else {
                format!("{neighbour} ({})", details.join(", "))
            }
        };
        self.hops(planned)
            .map(side)
            .collect::<Vec<String>>()
            .join(" and ")
    }
}

/// `None` if there is more to do than a sheet holds.
pub(super) fn work_order<'a>(planned: Rc<Planned<'a>>) -> Option<Grid<'a>> {
    let mut tasks = Vec::new();
    for &circuit in planned
        .circuits
        .iter()
        .filter(|circuit| circuit.change() != Change::Kept)
    {
        tasks.extend(
            tasks_of(&planned, circuit)
                .into_iter()
                .filter(|task| task.path.change != Change::Kept),
        );
        if tasks.len() > MOST_ROWS {
            return None;
        }
    }
    tasks.sort_by_cached_key(|task| {
        let step = task.path.step.map_or(u32::MAX, |(number, _)| number);
        (planned.sites(task.path)[task.at], step)
    });
    let has_copies = tasks.iter().any(|task| task.circuit.count > 1);
    let has_moves = tasks.iter().any(|task| task.path.change == Change::Moved);
    let mut titles = vec![
        "site", "id", "copy", "path", "change", "action", "facing", "channel", "THz", "nm", "was",
        "step",
    ];
    titles.retain(|&title| match title {
        "copy" => has_copies,
        "was" | "step" => has_moves,
        _ => true,
    });
    if planned.is_flexible {
        titles.extend(BLOCK_TITLES);
    }
    titles.extend(
        planned
            .of_equipment
            .iter()
            .filter(|&&title| title == "mode"),
    );
    let header = titles.clone();
    let rows = tasks.into_iter().map(move |task| {
        titles
            .iter()
            .filter_map(|title| task.cell(&planned, title))
            .collect()
    });
    Some(Grid::new(WORK_ORDER_SHEET, &header, rows))
}
