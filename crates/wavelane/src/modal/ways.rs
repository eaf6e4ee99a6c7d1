//! Ways: the routes of one copy, each with the fittings that work on it.

use std::sync::Arc;

use super::orders::{Fares, OpenPath, Order, Orders};
use crate::model::{Fitting, Hop};

/// One route with one fitting.
pub(super) struct Leg {
    pub route: Arc<[Hop]>,
    pub fitting: Fitting,
    /// For each hop, the position before which the longest stretch from there ends.
    pub reach: Vec<usize>,
    /// Where the stretches end that need the fewest regenerators.
    pub ends: Vec<usize>,
    /// What it pays with those, and for each further regenerator.
    pub pays: f64,
    pub to_regenerate: f64,
}

impl Leg {
    /// `None` if no regenerators bring it within reach.
    fn new(
        orders: &Orders,
        order: &Order,
        open: &OpenPath,
        route: &Arc<[Hop]>,
        fitting: Fitting,
    ) -> Option<Self> {
        let instance = orders.instance;
        // What is in service is taken as it is.
        let mode = fitting.mode.filter(|_| open.path.pin.is_none());
        let reach = instance.reach_along(mode, route, order.circuit.ends[0]);
        let may_end = |&end: &usize| {
            end == route.len() || orders.may_regenerate(order, instance.tail(route[end]))
        };
        // Regenerating as late as possible takes the fewest.
        let mut ends = Vec::new();
        let mut first = 0;
        while first < route.len() {
            first = (first + 1..=reach[first]).rfind(may_end)?;
            ends.push(first);
        }
        Some(Self {
            route: route.clone(),
            fitting,
            reach,
            ends,
            pays: 0.0,
            to_regenerate: 0.0,
        })
    }

    /// Whether it can do all that another on its route can, in no more slots and at no more cost.
    fn beats(&self, other: &Self) -> bool {
        self.fitting.width <= other.fitting.width
            && self.fitting.cost <= other.fitting.cost
            && self
                .reach
                .iter()
                .zip(&other.reach)
                .all(|(own, its)| own >= its)
    }
}

/// Legs that take one fitting and one wavelength: one, or those of twins.
pub(super) type Party = Vec<Leg>;

pub(super) fn pays(party: &Party) -> f64 {
    party.iter().map(|leg| leg.pays).sum()
}

pub(super) struct Way {
    /// One for each open path.
    pub routes: Vec<Arc<[Hop]>>,
    /// For each party of the order, its choices, the cheapest first.
    pub choices: Vec<Vec<Party>>,
    /// What the cheapest of them pay together.
    pub pays: f64,
}

impl Way {
    /// `None` if some route has no fitting that works.
    pub fn new(orders: &Orders, order: &Order, routes: Vec<Arc<[Hop]>>) -> Option<Self> {
        let mut choices = Vec::new();
        for sides in order.parties() {
            let mut parties: Vec<Party> = Vec::new();
            for &fitting in &order.paths[sides.start].fittings {
                let leg =
                    |side| Leg::new(orders, order, &order.paths[side], &routes[side], fitting);
                let Some(party) = sides.clone().map(leg).collect::<Option<Party>>() else {
                    continue;
                };
                let beats =
                    |one: &Party, other: &Party| one.iter().zip(other).all(|(a, b)| a.beats(b));
                if !parties.iter().any(|other| beats(other, &party)) {
                    parties.retain(|other| !beats(&party, other));
                    parties.push(party);
                }
            }
            if parties.is_empty() {
                return None;
            }
            choices.push(parties);
        }
        Some(Self {
            routes,
            choices,
            pays: 0.0,
        })
    }

    pub fn set_fares(&mut self, orders: &Orders, order: &Order, fares: &Fares) {
        self.pays = 0.0;
        for (sides, parties) in order.parties().zip(&mut self.choices) {
            for party in parties.iter_mut() {
                for (open, leg) in order.paths[sides.clone()].iter().zip(party) {
                    leg.pays =
                        fares.of_path(orders, open, &leg.route, leg.fitting, leg.ends.len() - 1);
                    leg.to_regenerate = fares.to_regenerate(orders, open, leg.fitting);
                }
            }
            parties.sort_by(|a, b| pays(a).total_cmp(&pays(b)));
            self.pays += pays(&parties[0]);
        }
    }
}
