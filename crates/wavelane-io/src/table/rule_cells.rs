//! The rules of a lightpath or demand as cells, for the tables that we write.

use wavelane::spec::{DemandSpec, LightpathSpec};

use super::cells;
use super::vocabulary::RULE_COLUMNS;
use super::write::{Cell, name, number, text};

#[derive(Clone, Copy)]
pub(super) struct RuleCells<'a> {
    locked: bool,
    same_wavelength: bool,
    pub tunable: Option<&'a str>,
    avoid: &'a [String],
    via: &'a [String],
    diverse: Option<&'a str>,
    max_km: Option<f64>,
    max_hops: Option<u32>,
    pub gbps: Option<f64>,
    modes: &'a [String],
}

impl<'a> From<&'a LightpathSpec> for RuleCells<'a> {
    fn from(path: &'a LightpathSpec) -> Self {
        Self {
            locked: path.locked,
            same_wavelength: path.same_wavelength,
            tunable: path.tunable.as_deref(),
            avoid: &path.avoid,
            via: &path.via,
            diverse: path.diverse.as_deref(),
            max_km: path.max_km,
            max_hops: path.max_hops,
            gbps: path.gbps,
            modes: &path.modes,
        }
    }
}

impl<'a> From<&'a DemandSpec> for RuleCells<'a> {
    fn from(demand: &'a DemandSpec) -> Self {
        Self {
            locked: false,
            same_wavelength: demand.same_wavelength,
            tunable: demand.tunable.as_deref(),
            avoid: &demand.avoid,
            via: &demand.via,
            diverse: demand.diverse.as_deref(),
            max_km: demand.max_km,
            max_hops: demand.max_hops,
            gbps: demand.gbps,
            modes: &demand.modes,
        }
    }
}

impl RuleCells<'_> {
    /// The cell under one of the titles that [`in_use`] gives.
    pub fn cell(&self, title: &str) -> Cell {
        let list = |names: &[String], separator| {
            text((!names.is_empty()).then(|| cells::join(names, separator)))
        };
        match title {
            "locked" => text(self.locked.then_some("yes")),
            "same_wavelength" => text(self.same_wavelength.then_some("yes")),
            "tunable" => text(self.tunable),
            "avoid" => list(self.avoid, '|'),
            "via" => list(self.via, '>'),
            "diverse" => self.diverse.map_or(Cell::Empty, name),
            "max_km" => number(self.max_km),
            "max_hops" => number(self.max_hops),
            "gbps" => number(self.gbps),
            "modes" => list(self.modes, '|'),
            _ => Cell::Empty,
        }
    }
}

/// The titles of the rules that some item has.
pub(super) fn in_use<'a>(items: impl Iterator<Item = RuleCells<'a>> + Clone) -> Vec<&'static str> {
    let titles = RULE_COLUMNS
        .iter()
        .map(|&(title, _)| title)
        .chain(["max_km", "max_hops", "gbps", "modes"]);
    let is_used = |title: &&str| items.clone().any(|item| item.cell(title) != Cell::Empty);
    titles.filter(is_used).collect()
}
