//! The lightpaths that a set of links has to carry, by their widths.

use std::collections::BTreeMap;

#[derive(Clone, Debug, Default)]
pub(crate) struct Census(BTreeMap<u16, u64>);

impl Census {
    pub fn add(&mut self, width: u16, lightpaths: u64) {
        *self.0.entry(width).or_default() += lightpaths;
    }

    pub fn lightpaths(&self) -> u64 {
        self.0.values().sum()
    }

    /// Their widths, added up.
    pub fn slots(&self) -> u64 {
        let widths = self.0.iter();
        widths.map(|(&width, count)| u64::from(width) * count).sum()
    }

    /// The fewest that have to go for the others to fit into `capacity` slots. Those are the widest.
    pub fn excess_over(&self, capacity: u64) -> u64 {
        let mut too_many = self.slots().saturating_sub(capacity);
        let mut excess = 0;
        for (&width, &count) in self.0.iter().rev() {
            let going = too_many.div_ceil(width.into()).min(count);
            too_many = too_many.saturating_sub(going * u64::from(width));
            excess += going;
        }
        excess
    }
}
