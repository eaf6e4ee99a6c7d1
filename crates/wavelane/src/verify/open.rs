//! What a bound argues about: the lightpaths that are free to move and the channels left to them.

use rustc_hash::FxHashMap;

use super::Allowance;
use crate::model::{ArcId, Fibers, Hop, Instance, LinkRef, NodeId};
use crate::text::quoted;

pub(crate) struct Open<'a> {
    pub instance: &'a Instance,
    pub wavelengths: u32,
    /// Whether the bound is on converters; otherwise it is on blocked lightpaths.
    pub converting: bool,
    pub allowance: &'a Allowance<'a>,
    pinned: FxHashMap<ArcId, Vec<u32>>,
}

impl<'a> Open<'a> {
    pub fn new(instance: &'a Instance, wavelengths: u32, converting: bool, allowance: &'a Allowance<'a>) -> Self {
        let mut pinned: FxHashMap<ArcId, Vec<u32>> = FxHashMap::default();
        for (_, pin) in instance.pins() {
            for (&hop, &wavelength) in pin.route.iter().zip(&pin.wavelengths).filter(|(_, at)| **at <= wavelengths) {
                pinned.entry(instance.arc(hop)).or_default().push(wavelength);
            }
        }
        Self { instance, wavelengths, converting, allowance, pinned }
    }

    /// The length of a supply. All wavelengths past the instance's own are alike, so they share the last column.
    pub fn columns(&self) -> usize {
        self.wavelengths.min(self.instance.wavelengths + 1) as usize
    }

    /// The column of a wavelength, which counts from 1.
    pub fn column(&self, wavelength: u32) -> usize {
        (wavelength as usize).min(self.columns()) - 1
    }

    /// The fibers of `arc` that are free in each column.
    pub fn supply(&self, arc: ArcId) -> Result<Vec<u16>, String> {
        let pinned = self.pinned.get(&arc).map_or(&[][..], Vec::as_slice);
        self.allowance.spend(self.columns() + pinned.len())?;
        let mut supply = vec![0; self.columns()];
        match self.instance.arc_fibers(arc) {
            Fibers::Whole(count) => supply.fill(*count as u16),
            Fibers::Listed(spectra) => {
                for &(first, last) in spectra.iter().flat_map(|spectrum| spectrum.ranges()) {
                    self.allowance.spend(1 + (last - first) as usize / 8)?;
                    for fibers in supply.iter_mut().take(last as usize).skip(first as usize - 1) {
                        *fibers += 1;
                    }
                }
            }
        }
        for &wavelength in pinned {
            supply[wavelength as usize - 1] -= 1;
        }
        Ok(supply)
    }

    /// The sum over all wavelengths of an amount that is given for each column.
    pub fn over_spectrum(&self, amounts: impl Iterator<Item = u64>) -> u64 {
        let (mut sum, mut last) = (0, 0);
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

    /// Each given route with its number of free copies.
    pub fn routes(&self) -> impl Iterator<Item = (&'a [Hop], u64)> {
        self.instance.lightpaths.iter().map(|path| (&*path.route, path.free().into())).filter(|path| path.1 > 0)
    }

    /// For each node with a cap, the converters that the pinned copies leave of it. That may be less than none.
    pub fn converter_room(&self) -> Vec<Option<i64>> {
        let pinned = self.instance.pinned_converters();
        let room = |(node, used): (&crate::model::Node, u32)| Some(i64::from(node.cap?) - i64::from(used));
        self.instance.nodes.iter().zip(pinned).map(room).collect()
    }

    pub fn arc(&self, link: &LinkRef) -> Result<ArcId, String> {
        let missing = || format!("this network has no such link from {} to {}", quoted(&link.from), quoted(&link.to));
        self.instance.find_arc(link).ok_or_else(missing)
    }

    pub fn node(&self, id: &str) -> Result<NodeId, String> {
        self.instance.find_node(id).ok_or_else(|| format!("this network has no node {}", quoted(id)))
    }
}
