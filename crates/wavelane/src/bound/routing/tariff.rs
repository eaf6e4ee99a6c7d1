//! What a route pays in one zone: a price for each arc, and a toll for every two arcs of a set.

use crate::model::{ArcId, Hop, Instance};

/// The price of one blocked path.
pub(super) const BLOCKED: u64 = 1 << 20;
/// A *cost* is a price times this, plus 1 for each hop. So hops break ties, and nothing more.
pub(super) const HOPS_PER_UNIT: u64 = 1 << 20;
/// The cost of what cannot be done. A few of these can be added up.
pub(super) const INFINITE: u64 = 1 << 60;

/// One bit for each set of a zone.
pub(super) type Sets = u128;
pub(super) const MOST_SETS: usize = Sets::BITS as usize;

/// The positions of some sets.
pub(super) fn members(mut sets: Sets) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (sets != 0).then(|| sets.trailing_zeros())?;
        sets ^= 1 << lowest;
        Some(lowest as usize)
    })
}

/// For each arc, the sets that hold it.
pub(super) struct SetsOfArcs(Vec<Sets>);

impl SetsOfArcs {
    pub fn new<'s>(instance: &Instance, sets: impl Iterator<Item = &'s [ArcId]>) -> Self {
        let mut of_arcs = vec![0; instance.arc_count()];
        for (bit, set) in sets.enumerate() {
            for arc in set {
                of_arcs[arc.index()] |= 1 << bit;
            }
        }
        Self(of_arcs)
    }

    /// Adds an arc to a route that has an odd number of arcs in the sets `odd`. Returns the sets in
    /// which it completes two.
    pub fn enter(&self, arc: ArcId, odd: &mut Sets) -> Sets {
        let due = *odd & self.0[arc.index()];
        *odd ^= self.0[arc.index()];
        due
    }
}

pub(super) struct Tariff {
    /// For each arc; `None` if it has no channel in the zone.
    pub prices: Vec<Option<u64>>,
    pub tolls: Vec<Toll>,
    sets: SetsOfArcs,
}

pub(super) struct Toll {
    pub set: Vec<ArcId>,
    pub price: u64,
}

impl Tariff {
    pub fn new(instance: &Instance, prices: Vec<Option<u64>>, tolls: Vec<Toll>) -> Self {
        Self {
            sets: SetsOfArcs::new(instance, tolls.iter().map(|toll| &toll.set[..])),
            prices,
            tolls,
        }
    }

    /// The cost of an arc without tolls.
    pub fn cost(&self, arc: ArcId) -> Option<u64> {
        self.prices[arc.index()].map(|price| HOPS_PER_UNIT * price + 1)
    }

    /// What the tolls of some sets cost together.
    pub fn tolls_of(&self, sets: Sets) -> u64 {
        HOPS_PER_UNIT * members(sets).map(|set| self.tolls[set].price).sum::<u64>()
    }

    /// The cost of adding an arc to a route that has an odd number of arcs in the sets `odd`.
    pub fn step(&self, arc: ArcId, odd: &mut Sets) -> Option<u64> {
        Some(self.cost(arc)? + self.tolls_of(self.sets.enter(arc, odd)))
    }

    pub fn cost_of_route(&self, instance: &Instance, route: &[Hop]) -> u64 {
        let mut total = 0;
        let mut odd = 0;
        for arc in instance.route_arcs(route) {
            let Some(cost) = self.step(arc, &mut odd) else {
                return INFINITE;
            };
            total = INFINITE.min(total + cost);
        }
        total
    }
}
