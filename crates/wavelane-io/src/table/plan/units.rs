//! The ways in which the sheets of a plan give a channel.

use wavelane::spec::Grid;

use crate::flexible::{Block, FrequencySlot, centre_nm};
use crate::table::write::{Cell, number};

pub(in crate::table) const IN_SLOTS: &str = "width (slots)";
pub(in crate::table) const IN_GHZ: &str = "width (GHz)";
/// The columns that a plan on a flexible grid has besides the others.
pub(super) const BLOCK_TITLES: [&str; 4] = [IN_SLOTS, IN_GHZ, "N", "M"];

#[derive(Clone, Copy)]
pub(super) enum Unit {
    /// Its ITU name. Without one, or if it is wide, the number of its lowest wavelength.
    Name,
    /// Its centre.
    Thz,
    Nm,
    N,
}

pub(super) fn channel(grid: Option<&Grid>, block: Block, unit: Unit) -> Cell {
    let Block { first, width } = block;
    match (grid, unit) {
        (_, Unit::Name) => {
            let name = grid
                .filter(|_| width == 1)
                .and_then(|grid| grid.itu_name(first));
            name.map_or(Cell::Number(first.into()), Cell::Text)
        }
        (None, _) => Cell::Empty,
        (Some(grid), Unit::Thz) => Cell::Number(grid.centre_thz(first, width)),
        (Some(grid), Unit::Nm) => Cell::Number(telling_nm(grid, block)),
        (Some(grid), Unit::N) => {
            number(FrequencySlot::of(grid, first, width).map(|slot| slot.n as f64))
        }
    }
}

/// The one channel of a path, or if it converts, one for each hop.
pub(super) fn channels(grid: Option<&Grid>, wavelengths: &[u32], width: u32, unit: Unit) -> Cell {
    let cell = |first| channel(grid, Block { first, width }, unit);
    let Some(&first) = wavelengths.first() else {
        return Cell::Empty;
    };
    let only = cell(first);
    if only == Cell::Empty || wavelengths.iter().all(|&other| other == first) {
        return only;
    }
    let each: Vec<String> = wavelengths
        .iter()
        .map(|&own| cell(own).into_text())
        .collect();
    Cell::Text(each.join(" > "))
}

/// The cell under one of [`BLOCK_TITLES`]; `None` under any other.
pub(super) fn block_cell(
    grid: Option<&Grid>,
    wavelengths: &[u32],
    width: u32,
    title: &str,
) -> Option<Cell> {
    Some(match title {
        IN_SLOTS => number(Some(width)),
        IN_GHZ => number(grid.map(|grid| grid.width_ghz(width))),
        "N" => channels(grid, wavelengths, width, Unit::N),
        "M" => {
            let slot = grid.and_then(|grid| FrequencySlot::of(grid, 1, width));
            number(slot.map(|slot| slot.m as f64))
        }
        _ => return None,
    })
}

pub(super) fn rounded_nm(grid: &Grid, block: Block) -> f64 {
    (centre_nm(grid, block) * 1e2).round() / 1e2
}

/// The lowest wavelength of the block of `width` that is centred on a length.
pub(super) fn block_at_nm(grid: &Grid, nm: f64, width: u32) -> Option<u32> {
    grid.block_at(Grid::cwdm(nm, 1.0).first_thz, width)
}

/// A length with two decimals, or on a very fine grid with four.
fn telling_nm(grid: &Grid, block: Block) -> f64 {
    let rounded = rounded_nm(grid, block);
    if block_at_nm(grid, rounded, block.width) == Some(block.first) {
        rounded
    } else {
        (centre_nm(grid, block) * 1e4).round() / 1e4
    }
}
