//! Zones: the parts of the spectrum that each have one tariff.

use rustc_hash::FxHashMap;

use super::orders::Order;
use crate::model::{ArcId, Instance};
use crate::problem::Supply;

/// Wavelengths that the LP does not tell apart.
pub(super) struct Zone {
    pub wavelengths: Vec<usize>,
    /// For each arc, its free channels here.
    pub channels: Vec<u64>,
    /// The number of wavelengths in each class here, and for each arc its fibers in each class.
    pub class_sizes: Vec<f64>,
    fibers: Vec<Vec<u16>>,
    /// For each order, whether it can tune to any wavelength here.
    pub admits: Vec<bool>,
}

impl Zone {
    /// `classes` are wavelengths with equal supply.
    fn new(instance: &Instance, supply: &Supply, orders: &[Order], classes: &[Vec<usize>]) -> Self {
        let mut wavelengths = classes.concat();
        wavelengths.sort_unstable();
        let channels_of = |arc| -> u64 {
            let row = supply.on(arc);
            wavelengths.iter().map(|&at| u64::from(row[at])).sum()
        };
        let fibers_of = |arc| {
            classes
                .iter()
                .map(|class| supply.on(arc)[class[0]])
                .collect()
        };
        let admits = |order: &Order| wavelengths.iter().any(|&at| order.tunes_to(at));
        Self {
            channels: instance.arcs().map(channels_of).collect(),
            class_sizes: classes.iter().map(|class| class.len() as f64).collect(),
            fibers: instance.arcs().map(fibers_of).collect(),
            admits: orders.iter().map(admits).collect(),
            wavelengths,
        }
    }

    /// The classes in which an arc has an odd number of fibers.
    pub fn odd_classes(&self, arc: ArcId) -> Vec<usize> {
        let fibers = &self.fibers[arc.index()];
        (0..fibers.len())
            .filter(|&at| fibers[at] % 2 == 1)
            .collect()
    }

    /// Whether a set has an odd number of fibers on some wavelength here. If not, it passes all that
    /// its arcs do.
    pub fn is_odd(&self, set: &[ArcId]) -> bool {
        let channels: u64 = set.iter().map(|arc| self.channels[arc.index()]).sum();
        set.len() > 1 && 2 * self.passes(set) < channels
    }

    /// How many paths can each take two arcs of a set here (Koster's Theorem 11).
    pub fn passes(&self, set: &[ArcId]) -> u64 {
        let mut passes = 0;
        for (class, &size) in self.class_sizes.iter().enumerate() {
            let on_arc = |arc: &ArcId| u64::from(self.fibers[arc.index()][class]);
            passes += size as u64 * (set.iter().map(on_arc).sum::<u64>() / 2);
        }
        passes
    }
}

/// The whole spectrum as one zone.
pub(super) fn whole(instance: &Instance, supply: &Supply, orders: &[Order]) -> Vec<Zone> {
    let arcs: Vec<ArcId> = instance.arcs().collect();
    vec![Zone::new(instance, supply, orders, &supply.classes(&arcs))]
}

/// The wavelengths that have equal supply and lie in the same tuning ranges.
pub(super) fn alike(instance: &Instance, supply: &Supply, orders: &[Order]) -> Vec<Vec<usize>> {
    let arcs: Vec<ArcId> = instance.arcs().collect();
    let limited: Vec<&Order> = orders
        .iter()
        .filter(|order| order.limits_tuning())
        .collect();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for class in supply.classes(&arcs) {
        let mut group_with_tuning = FxHashMap::default();
        for wavelength in class {
            let tuning: Vec<bool> = limited
                .iter()
                .map(|order| order.tunes_to(wavelength))
                .collect();
            let group = *group_with_tuning.entry(tuning).or_insert(groups.len());
            if group == groups.len() {
                groups.push(Vec::new());
            }
            groups[group].push(wavelength);
        }
    }
    groups
}

/// One zone for each group of wavelengths that are [`alike`].
pub(super) fn apart(
    instance: &Instance,
    supply: &Supply,
    orders: &[Order],
    groups: Vec<Vec<usize>>,
) -> Vec<Zone> {
    let zone = |group| Zone::new(instance, supply, orders, &[group]);
    groups.into_iter().map(zone).collect()
}
