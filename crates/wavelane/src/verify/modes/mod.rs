//! Derives a bound from prices on links and regenerators, which holds for every choice of routes,
//! modes and regenerators.
//!
//! A path pays the denominator for each unit that it adds to the objective, a link's price for each
//! of its slots there, and a node's price for a regenerator. A plan's paths together pay no more for
//! slots and regenerators than all that there are of them are worth. What they must pay beyond that
//! is due to the objective.

mod search;

use rustc_hash::FxHashMap;

use super::allowance::numbers_in;
use super::flow::arc_prices;
use super::routes::cheapest_pair;
use super::unserved::{Bars, each_leaf};
use super::{Allowance, Counting, DEAREST, Open, round_up};
use crate::model::{
    Case, Certificate, Circuit, CircuitPath, Course, Fitting, Hop, Instance, ModesProof,
};
use crate::text::quoted;
use search::{Fare, Search};

/// What a path pays that has no way to go. No sum of real payments comes near it.
const NO_WAY: u128 = 1 << 110;

/// What the free lightpaths add to the evident bound.
pub(super) fn derive(open: &Open, proof: &ModesProof) -> Result<u64, String> {
    if open.counting == Counting::Moves {
        return Err("prices on links say nothing about moves".into());
    }
    let surplus = Payer::new(open, proof, Question::HowMuch)?.surplus()?;
    let bound = round_up(surplus, proof.denominator);
    if open.counting != Counting::Cost {
        return Ok(bound);
    }
    let step = open.instance.cost_step();
    Ok(bound.checked_next_multiple_of(step).unwrap_or(bound))
}

/// Whether the prices show that not every lightpath can be carried.
pub(super) fn rules_out(open: &Open, proof: &ModesProof) -> Result<bool, String> {
    Ok(Payer::new(open, proof, Question::DoesAllFit)?.surplus()? > 0)
}

/// [`rules_out`] for the solver, in a spectrum of `wavelengths`.
pub(crate) fn modes_rule_out(
    instance: &Instance,
    wavelengths: u32,
    counting: Counting,
    proof: &ModesProof,
    stop: &dyn Fn() -> bool,
) -> bool {
    let numbers = numbers_in(&Certificate::Modes(proof.clone()));
    let allowance = Allowance::for_input(instance, numbers, stop);
    let open = Open::new(instance, wavelengths, counting, &allowance);
    rules_out(&open, proof).unwrap_or(false)
}

#[derive(Clone, Copy, PartialEq)]
enum Question {
    HowMuch,
    /// The objective costs nothing, and no path may be blocked.
    DoesAllFit,
}

struct Payer<'a> {
    open: &'a Open<'a>,
    question: Question,
    denominator: u128,
    arc_prices: Vec<u64>,
    /// `None` at a node that has no room for a regenerator.
    node_prices: Vec<Option<u64>>,
    /// Of all slots and all room for regenerators that the pinned paths leave.
    worth: i128,
    trees: FxHashMap<&'a str, &'a [Case]>,
}

impl<'a> Payer<'a> {
    fn new(open: &'a Open, proof: &'a ModesProof, question: Question) -> Result<Self, String> {
        if proof.denominator == 0 || proof.denominator > DEAREST {
            return Err("the denominator is out of range".into());
        }
        let rooms = open.converter_room();
        let has_room = |room: &Option<i64>| open.may_convert() && room.is_none_or(|room| room > 0);
        let mut payer = Self {
            open,
            question,
            denominator: proof.denominator.into(),
            arc_prices: arc_prices(open, &proof.links)?,
            node_prices: rooms.iter().map(|own| has_room(own).then_some(0)).collect(),
            worth: 0,
            trees: FxHashMap::default(),
        };
        for (link, price) in &proof.links {
            payer.worth += i128::from(*price) * i128::from(open.channels(open.arc(link)?)?);
        }
        let mut is_priced = vec![false; rooms.len()];
        for (id, price) in &proof.nodes {
            let node = open.node(id)?.index();
            let Some(room) = rooms[node].filter(|_| open.may_convert()) else {
                return Err(format!("no cap limits the regenerators at {}", quoted(id)));
            };
            if *price > DEAREST || std::mem::replace(&mut is_priced[node], true) {
                return Err("it prices a node twice, or out of range".into());
            }
            payer.node_prices[node] = payer.node_prices[node].map(|_| *price);
            payer.worth += i128::from(*price) * i128::from(room);
        }
        for pair in &proof.pairs {
            if payer.trees.insert(&pair.id, &pair.tree).is_some() {
                return Err(format!("it has two trees for {}", quoted(&pair.id)));
            }
        }
        Ok(payer)
    }

    /// What all copies pay at least, less the worth of the network.
    fn surplus(&self) -> Result<i128, String> {
        let may_block =
            self.question == Question::HowMuch && self.open.counting == Counting::Blocked;
        let mut total = 0;
        // Copies that are alike come one after the other, and pay the same.
        let mut last: Option<(Circuit, u128)> = None;
        for circuit in self.open.instance.circuits() {
            let free = circuit.paths().filter(|path| path.pin.is_none()).count() as u128;
            let pays = match last {
                _ if free == 0 => continue,
                Some((before, pays)) if before.is_like(&circuit) => pays,
                _ if may_block => self.least(&circuit, free * self.denominator)?,
                _ => self.least(&circuit, NO_WAY)?,
            };
            total = NO_WAY.min(total + pays);
            last = Some((circuit, pays));
        }
        Ok(total as i128 - self.worth)
    }

    /// What the free paths of a copy pay at least, or `most` if that is less.
    fn least(&self, circuit: &Circuit, most: u128) -> Result<u128, String> {
        let tree = self.trees.get(&**circuit.id).copied();
        let pair = match circuit.working.course {
            Course::Chosen(_, demand) if demand.is_protected() => demand,
            _ if tree.is_some() => {
                return Err(format!("{} has no pair to find", quoted(circuit.id)));
            }
            _ => return self.in_case(circuit, &[], most),
        };
        let price = |hop: Hop| Some(self.arc_prices[self.open.instance.arc(hop).index()]);
        let Some(for_one_slot) = cheapest_pair(self.open, pair, &price)? else {
            return Ok(most);
        };
        let mut least = most;
        each_leaf(
            self.open,
            pair,
            tree.unwrap_or(&[Case::Both]),
            |_, _, bars| {
                least = self.in_case(circuit, bars, least)?;
                Ok(())
            },
        )?;
        let disjoint = u128::from(for_one_slot) * u128::from(circuit.width);
        Ok(least.max(disjoint).min(most))
    }

    /// The same where `bars` hold. Twins take one mode, and other paths each their own.
    fn in_case(&self, circuit: &Circuit, bars: &Bars, most: u128) -> Result<u128, String> {
        let numbered = circuit.paths().enumerate();
        let free: Vec<_> = numbered.filter(|(_, path)| path.pin.is_none()).collect();
        let mut total = 0;
        for party in free.chunks(if circuit.rules.same_wavelength { 2 } else { 1 }) {
            let mut least = most - total;
            for fitting in circuit.fittings(party[0].1) {
                if !circuit.has_room_for(fitting.width, self.open.wavelengths) {
                    continue;
                }
                let mut paid = 0;
                for &(side, path) in party {
                    let search = Search {
                        open: self.open,
                        start: circuit.ends[0],
                        path,
                        fare: self.fare(circuit, path, fitting),
                        is_barred: &|hop| {
                            bars.get(hop.link().index())
                                .is_some_and(|own| own[side] > 0)
                        },
                    };
                    paid += search.least(least - paid)?;
                }
                least = paid;
            }
            total += least;
        }
        Ok(total)
    }

    fn fare(&self, circuit: &Circuit, path: CircuitPath, fitting: Fitting) -> Fare<'_> {
        let (to_start, to_regenerate) = match (self.question, self.open.counting) {
            (Question::HowMuch, Counting::Cost) => {
                (fitting.cost - circuit.least_cost(path), fitting.cost)
            }
            (Question::HowMuch, Counting::Converters) => (0, 1),
            _ => (0, 0),
        };
        Fare {
            fitting,
            to_start: self.denominator * u128::from(to_start),
            to_regenerate: (!circuit.rules.same_wavelength)
                .then_some(self.denominator * u128::from(to_regenerate)),
            arc_prices: &self.arc_prices,
            node_prices: &self.node_prices,
        }
    }
}
