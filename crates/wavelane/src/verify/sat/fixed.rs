//! The formula for a fixed grid: the compact model.
//!
//! It counts copies and does not name them, so they cannot be permuted. Wavelengths with the same
//! supply can: swapping two of them in a plan gives a plan of the same value. So they are required
//! to come in a fixed order.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};

use super::choices::{Choices, RouteKey, Tuning};
use super::counting::{Formula, Unary, at_least, too_large};
use super::routes::Rank;
use super::{Aim, diverse};
use crate::model::{Hop, NodeId};
use crate::verify::Open;

/// A part of a route between the nodes where it may convert.
pub(crate) struct Stretch {
    pub hops: std::ops::Range<usize>,
    /// For each wavelength, the copies there.
    pub copies: Vec<Unary>,
}

/// What the variables of the formula mean.
pub(crate) struct Counts {
    pub choices: Choices,
    /// For each item and each of its ways, the copies that take it.
    pub taken: Vec<Vec<Unary>>,
    /// For each route, its stretches.
    pub stretches: Vec<Vec<Stretch>>,
}

/// The ways that hold one route.
#[derive(Default)]
struct Users {
    taken: Vec<Unary>,
    /// The most copies that they can put on it.
    most: usize,
}

struct Encoder<'a> {
    open: &'a Open<'a>,
    formula: Formula,
    /// For each arc of a route, its free fibers on each wavelength.
    supply: BTreeMap<Rank, Vec<usize>>,
    /// For each node with a cap, the converters that it has room for.
    room: Vec<Option<usize>>,
    /// The terms of the sums that come last.
    on_slot: BTreeMap<(Rank, usize), Vec<Unary>>,
    on_arc: BTreeMap<Rank, Vec<Unary>>,
    converters_at: BTreeMap<(&'a str, NodeId), Vec<Unary>>,
    costs: Vec<Unary>,
}

impl Counts {
    pub(super) fn encode(
        open: &Open,
        aim: Aim,
        most_clauses: usize,
    ) -> Result<(Formula, Self), String> {
        let choices = Choices::new(open)?;
        let hops: usize = choices.routes.values().map(Vec::len).sum();
        if hops * open.wavelengths as usize > most_clauses {
            return Err(too_large(most_clauses));
        }
        let mut encoder = Encoder::new(open, &choices, most_clauses)?;
        let (taken, users) = encoder.choose_ways(&choices, aim)?;
        let mut stretches = Vec::new();
        for ((route, hops), users) in choices.routes.iter().zip(users.values()) {
            stretches.push(encoder.place(route, hops, users)?);
        }
        encoder.limit_links()?;
        encoder.limit_costs(aim)?;
        encoder.order_wavelengths(&choices, &stretches)?;
        diverse::keep_apart(open, &choices, &taken, &mut encoder.formula)?;
        let counts = Self {
            choices,
            taken,
            stretches,
        };
        Ok((encoder.formula, counts))
    }
}

type UsersByRoute = BTreeMap<RouteKey, Users>;

impl<'a> Encoder<'a> {
    fn new(open: &'a Open<'a>, choices: &Choices, most_clauses: usize) -> Result<Self, String> {
        let mut supply = BTreeMap::new();
        for (&arc, &hop) in choices
            .routes
            .iter()
            .flat_map(|(route, hops)| route.arcs.iter().zip(hops))
        {
            if let Entry::Vacant(unknown) = supply.entry(arc) {
                let columns = open.supply(open.instance.arc(hop))?;
                unknown.insert(
                    (1..=open.wavelengths)
                        .map(|at| columns[open.column(at)].into())
                        .collect(),
                );
            }
        }
        let room = open
            .converter_room()
            .into_iter()
            .map(|room| room.map(|room| room.max(0) as usize))
            .collect();
        Ok(Self {
            open,
            formula: Formula::new(most_clauses),
            supply,
            room,
            on_slot: BTreeMap::new(),
            on_arc: BTreeMap::new(),
            converters_at: BTreeMap::new(),
            costs: Vec::new(),
        })
    }

    /// Each copy of an item takes one of its ways, or is blocked.
    fn choose_ways(
        &mut self,
        choices: &Choices,
        aim: Aim,
    ) -> Result<(Vec<Vec<Unary>>, UsersByRoute), String> {
        let may_block = !self.open.may_convert() && aim != Aim::CarryAll;
        let mut users = UsersByRoute::new();
        let mut taken_by_item = Vec::new();
        for (kind, copies) in &choices.items {
            let count = copies.len();
            let mut taken = Vec::new();
            let mut most_in_one_way: BTreeMap<&RouteKey, usize> = BTreeMap::new();
            for way in &kind.ways {
                let number = self.formula.number(count)?;
                for route in way {
                    users
                        .entry(route.clone())
                        .or_default()
                        .taken
                        .push(number.clone());
                    let times = way.iter().filter(|other| *other == route).count();
                    let most = most_in_one_way.entry(route).or_default();
                    *most = times.max(*most);
                }
                taken.push(number);
            }
            for (route, times) in most_in_one_way {
                users.entry(route.clone()).or_default().most += count * times;
            }
            let carried = self.formula.sum(&taken, count)?;
            if may_block {
                let blocked: Unary = (1..=count)
                    .rev()
                    .map(|least| -at_least(&carried, least))
                    .collect();
                self.costs.extend(vec![blocked; kind.paths]);
            } else {
                self.formula.require(&[at_least(&carried, count)])?;
            }
            taken_by_item.push(taken);
        }
        Ok((taken_by_item, users))
    }

    /// On each stretch of a route, its copies are spread over the wavelengths.
    fn place(
        &mut self,
        route: &RouteKey,
        all_hops: &[Hop],
        users: &Users,
    ) -> Result<Vec<Stretch>, String> {
        let instance = self.open.instance;
        let all_copies = self.formula.sum(&users.taken, users.most)?;
        self.open
            .allowance
            .spend(10 * route.arcs.len() * all_copies.len())?;
        for &arc in &route.arcs {
            self.on_arc.entry(arc).or_default().push(all_copies.clone());
        }
        let mut stretches: Vec<Stretch> = Vec::new();
        for hops in self.stretches_of(route, all_hops) {
            let arcs = &route.arcs[hops.clone()];
            let mut copies = Vec::new();
            for wavelength in 0..self.open.wavelengths as usize {
                let is_tunable = route.tuning.allows(wavelength as u32 + 1);
                let most = if is_tunable { users.most } else { 0 };
                let fibers = arcs
                    .iter()
                    .map(|arc| self.supply[arc][wavelength])
                    .fold(most, usize::min);
                let number = self.formula.number(fibers)?;
                self.open
                    .allowance
                    .spend(arcs.len() * (100 + 10 * fibers))?;
                for &arc in arcs {
                    self.on_slot
                        .entry((arc, wavelength))
                        .or_default()
                        .push(number.clone());
                }
                copies.push(number);
            }
            let total = self.formula.sum(&copies, users.most)?;
            self.formula.equal(&total, &all_copies)?;
            if let Some(before) = stretches.last() {
                let converters = self.converters(&before.copies, &copies, users.most)?;
                let node = instance.tail(all_hops[hops.start]);
                self.converters_at
                    .entry((&instance.node(node).id, node))
                    .or_default()
                    .push(converters);
            }
            stretches.push(Stretch { hops, copies });
        }
        Ok(stretches)
    }

    fn stretches_of(&self, route: &RouteKey, hops: &[Hop]) -> Vec<std::ops::Range<usize>> {
        let mut stretches = Vec::new();
        let mut start = 0;
        for (at, &hop) in hops.iter().enumerate() {
            let may_convert = self.open.may_convert()
                && !route.tuning.never_converts
                && self.room[self.open.instance.head(hop).index()] != Some(0);
            if may_convert || at + 1 == hops.len() {
                stretches.push(start..at + 1);
                start = at + 1;
            }
        }
        stretches
    }

    /// The copies that a wavelength has on one stretch beyond those that it had on the last have
    /// converted.
    fn converters(
        &mut self,
        before: &[Unary],
        here: &[Unary],
        most: usize,
    ) -> Result<Unary, String> {
        let mut arrivals = Vec::new();
        for (before, here) in before.iter().zip(here) {
            for count in 1..=here.len() {
                let was = at_least(before, count);
                let is = at_least(here, count);
                let arrives = self.formula.variable();
                self.formula.require(&[was, -is, arrives])?;
                self.formula.require(&[-arrives, is])?;
                self.formula.require(&[-arrives, -was])?;
                arrivals.push(vec![arrives]);
            }
        }
        self.formula.sum(&arrivals, most)
    }

    fn limit_links(&mut self) -> Result<(), String> {
        for ((arc, wavelength), copies) in &self.on_slot {
            self.formula.limit(copies, self.supply[arc][*wavelength])?;
        }
        // This follows from the above, but only by a pigeonhole argument, which makes proofs long.
        for (arc, copies) in &self.on_arc {
            self.formula.limit(copies, self.supply[arc].iter().sum())?;
        }
        Ok(())
    }

    fn limit_costs(&mut self, aim: Aim) -> Result<(), String> {
        for ((_, node), converters) in &self.converters_at {
            match (aim, self.room[node.index()]) {
                (Aim::AtMost(most), room) => {
                    let most = room.unwrap_or(usize::MAX).min(most as usize);
                    self.costs.push(self.formula.sum(converters, most)?);
                }
                (Aim::CarryAll, Some(room)) => self.formula.limit(converters, room)?,
                (Aim::CarryAll, None) => {}
            }
        }
        match aim {
            Aim::AtMost(most) => self.formula.limit(&self.costs, most as usize),
            Aim::CarryAll => Ok(()),
        }
    }

    /// Each wavelength is used no less than the next with the same supply and the same paths that can
    /// tune to it, read as a word of all their counts.
    fn order_wavelengths(
        &mut self,
        choices: &Choices,
        stretches: &[Vec<Stretch>],
    ) -> Result<(), String> {
        let word = |wavelength: usize| -> Vec<i32> {
            stretches
                .iter()
                .flatten()
                .flat_map(|stretch| stretch.copies[wavelength].iter().copied())
                .collect()
        };
        let tunings: BTreeSet<&Tuning> = choices.routes.keys().map(|route| &route.tuning).collect();
        let mut last_with_supply = BTreeMap::new();
        for wavelength in 0..self.open.wavelengths as usize {
            self.open.allowance.spend(100 * tunings.len())?;
            let is_allowed = |tuning: &&Tuning| tuning.allows(wavelength as u32 + 1);
            let tunable: Vec<bool> = tunings.iter().map(is_allowed).collect();
            let supply: Vec<usize> = self
                .supply
                .values()
                .map(|fibers| fibers[wavelength])
                .collect();
            if let Some(earlier) = last_with_supply.insert((supply, tunable), wavelength) {
                self.formula.ordered(&word(earlier), &word(wavelength))?;
            }
        }
        Ok(())
    }
}
