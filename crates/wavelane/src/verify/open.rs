//! What a bound argues about: the lightpaths that are free to move and the channels left to them.

use rustc_hash::FxHashMap;

use super::Allowance;
use crate::model::{ArcId, Band, Claim, Fibers, Hop, Instance, LinkRef, NodeId, Pin};
use crate::text::quoted;

/// What a certificate counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Counting {
    /// Converters, where every lightpath is carried.
    Converters,
    /// Blocked lightpaths, where none converts.
    Blocked,
    /// Pinned paths that move, where every lightpath is carried and none converts anew. Only the
    /// locked ones are then out of the supply.
    Moves,
    /// What transceivers cost beyond the cheapest for one stretch, where every lightpath is carried.
    Cost,
}

/// The part of an instance that a plan is still open to decide, within a spectrum of `wavelengths`.
pub(crate) struct Open<'a> {
    pub instance: &'a Instance,
    pub wavelengths: u32,
    pub counting: Counting,
    pub allowance: &'a Allowance<'a>,
    /// Whether paths differ in width, or have modes.
    pub is_flexible: bool,
    /// For each arc, the block of each pinned copy on it.
    pinned: FxHashMap<ArcId, Vec<Claim>>,
}

/// The free copies of a lightpath on its given route.
#[derive(Clone, Copy)]
pub(crate) struct Given<'a> {
    pub route: &'a [Hop],
    pub copies: u64,
    pub width: u64,
}

impl<'a> Open<'a> {
    pub fn new(
        instance: &'a Instance,
        wavelengths: u32,
        counting: Counting,
        allowance: &'a Allowance<'a>,
    ) -> Self {
        let mut pinned: FxHashMap<ArcId, Vec<Claim>> = FxHashMap::default();
        let pins: Box<dyn Iterator<Item = &Pin>> = match counting {
            Counting::Moves => Box::new(instance.locked_pins()),
            _ => Box::new(instance.pins()),
        };
        for pin in pins {
            for (at, arc) in instance.route_arcs(&pin.route).enumerate() {
                pinned.entry(arc).or_default().push(Claim {
                    block: pin.band(at),
                    fiber: pin.fiber(at),
                });
            }
        }
        Self {
            instance,
            wavelengths,
            counting,
            allowance,
            is_flexible: instance.is_flexible() || instance.has_modes(),
            pinned,
        }
    }

    pub fn may_convert(&self) -> bool {
        matches!(self.counting, Counting::Converters | Counting::Cost)
    }

    /// The length of a supply. All wavelengths past the instance's own are alike, so they share the
    /// last column.
    pub fn columns(&self) -> usize {
        self.wavelengths.min(self.instance.wavelengths + 1) as usize
    }

    /// The column of a wavelength, which counts from 1.
    pub fn column(&self, wavelength: u32) -> usize {
        (wavelength as usize).min(self.columns()) - 1
    }

    /// The fibers of `arc` that are free in each column.
    pub fn supply(&self, arc: ArcId) -> Result<Vec<u16>, String> {
        self.allowance.spend(self.columns())?;
        let mut supply = vec![0; self.columns()];
        match self.instance.arc_fibers(arc) {
            Fibers::Whole(count) => supply.fill(*count as u16),
            Fibers::Listed(spectra) => {
                for band in spectra.iter().flat_map(|spectrum| spectrum.bands()) {
                    self.allowance
                        .spend(1 + (band.last - band.first) as usize / 8)?;
                    for fibers in &mut supply[band.positions(self.columns())] {
                        *fibers += 1;
                    }
                }
            }
        }
        for Claim { block, .. } in self.pinned_on(arc) {
            self.allowance.spend(block.width() as usize)?;
            for fibers in &mut supply[block.positions(self.columns())] {
                *fibers -= 1;
            }
        }
        Ok(supply)
    }

    fn pinned_on(&self, arc: ArcId) -> &[Claim] {
        self.pinned.get(&arc).map_or(&[], Vec::as_slice)
    }

    /// For each column, how many wavelengths from it up one fiber of `arc` has, without a hole or a
    /// block that is pinned to that fiber.
    pub fn stretches(&self, arc: ArcId) -> Result<Vec<u32>, String> {
        let fibers = self.instance.arc_fibers(arc);
        let mut longest = vec![0; self.columns()];
        for fiber in 1..=fibers.count() {
            let pinned = self.pinned_on(arc);
            self.allowance.spend(10 * self.columns() + pinned.len())?;
            let mut is_taken = vec![false; self.columns()];
            for claim in pinned.iter().filter(|claim| claim.fiber == Some(fiber)) {
                is_taken[claim.block.positions(self.columns())].fill(true);
            }
            // The last column stands for all that come after it.
            let mut stretch = self.wavelengths - self.columns() as u32;
            for column in (0..self.columns()).rev() {
                let is_free = !is_taken[column]
                    && fibers.carries(fiber, Band::of_block(column as u32 + 1, 1));
                stretch = if is_free { stretch + 1 } else { 0 };
                longest[column] = stretch.max(longest[column]);
            }
        }
        Ok(longest)
    }

    /// The sum over all wavelengths of an amount that is given for each column.
    pub fn over_spectrum(&self, amounts: impl Iterator<Item = u64>) -> u64 {
        let mut sum = 0;
        let mut last = 0;
        for amount in amounts {
            sum += amount;
            last = amount;
        }
        sum + last * (u64::from(self.wavelengths) - self.columns() as u64)
    }

    /// The free channels of `arc`.
    pub fn channels(&self, arc: ArcId) -> Result<u64, String> {
        Ok(self.over_spectrum(self.supply(arc)?.into_iter().map(u64::from)))
    }

    /// The lightpaths that have free copies.
    pub fn routes(&self) -> impl Iterator<Item = Given<'a>> {
        let given = self.instance.lightpaths.iter().map(|path| Given {
            route: &path.route,
            copies: path.free_copies().into(),
            width: path.width.into(),
        });
        given.filter(|given| given.copies > 0)
    }

    /// For each node with a cap, the converters that the pinned copies leave of it. That may be
    /// less than none.
    pub fn converter_room(&self) -> Vec<Option<i64>> {
        let pinned = self.instance.pinned_converters();
        let mut room = Vec::new();
        for (node, used) in self.instance.nodes.iter().zip(pinned) {
            room.push(node.cap.map(|cap| i64::from(cap) - i64::from(used)));
        }
        room
    }

    pub fn arc(&self, link: &LinkRef) -> Result<ArcId, String> {
        Ok(self.instance.arc(self.hop(link)?))
    }

    pub fn hop(&self, link: &LinkRef) -> Result<Hop, String> {
        let missing = || {
            format!(
                "this network has no such link from {} to {}",
                quoted(&link.from),
                quoted(&link.to)
            )
        };
        self.instance.hop_along(link).ok_or_else(missing)
    }

    pub fn node(&self, id: &str) -> Result<NodeId, String> {
        self.instance
            .find_node(id)
            .ok_or_else(|| format!("this network has no node {}", quoted(id)))
    }
}
