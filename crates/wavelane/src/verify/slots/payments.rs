//! What a circuit pays at least, at the prices of one leaf.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cases::{Assumption, Cases, is_open};
use super::cliques::Clique;
use crate::model::{ArcId, Band, Circuit, CircuitPath, Course, Hop, Pin};
use crate::verify::routes::cheapest_route;
use crate::verify::{Counting, DEAREST, Open};

/// The steps that it takes to look at one slot.
const PER_SLOT: usize = 5;

/// A path in one case.
#[derive(Clone, Copy)]
struct Buyer<'a> {
    circuit: &'a Circuit<'a>,
    path: CircuitPath<'a>,
    assumptions: &'a [Assumption],
}

impl Buyer<'_> {
    fn may_take(&self, hop: Hop) -> bool {
        self.assumptions.iter().all(|assumption| match assumption {
            Assumption::KeepsOff(hops) => !hops.contains(&hop),
            _ => true,
        })
    }

    /// Its wavelengths, if they start at `first`.
    fn block(&self, first: u32) -> Band {
        Band::of_block(first, self.circuit.width)
    }

    /// The steps that it takes to look at its block on one hop.
    fn steps_per_hop(&self) -> usize {
        PER_SLOT * (self.circuit.width as usize + self.assumptions.len())
    }

    /// Whether it may start at one wavelength on every hop.
    fn may_be_on(&self, wavelength: u32) -> bool {
        let is_allowed = |assumption: &Assumption| match *assumption {
            Assumption::On(only) => wavelength == only,
            Assumption::NotOn(other) => wavelength != other,
            Assumption::KeepsOff(_) => true,
        };
        self.circuit.rules.tunes_to(self.block(wavelength))
            && self.assumptions.iter().all(is_allowed)
    }

    /// Whether it may convert or be blocked.
    fn may_be_on_none(&self) -> bool {
        let is_on_one = |assumption| matches!(assumption, &Assumption::On(_));
        !self.assumptions.iter().any(is_on_one)
    }
}

/// The lesser of two payments, either of which may be impossible.
fn lesser(one: Option<u64>, other: Option<u64>) -> Option<u64> {
    one.into_iter().chain(other).min()
}

fn sum(one: Option<u64>, other: Option<u64>) -> Option<u64> {
    Some(one? + other?)
}

/// The slots and their prices.
pub(super) struct Market<'a> {
    open: &'a Open<'a>,
    denominator: u64,
    /// For each arc, its free fibers in each column.
    supply: Vec<Vec<u16>>,
    /// On a flexible grid, for each arc its [stretches](Open::stretches).
    stretches: Vec<Vec<u32>>,
    prices: FxHashMap<(ArcId, u32), u64>,
    /// The wavelengths that have a price on some arc.
    priced: FxHashSet<u32>,
    /// What the path of an entry pays its cliques for having a wavelength on every hop.
    for_cliques: FxHashMap<(usize, u32), u64>,
}

impl<'a> Market<'a> {
    pub fn new(open: &'a Open<'a>, denominator: u64) -> Result<Self, String> {
        let arcs = open.instance.arcs();
        let mut stretches = Vec::new();
        for arc in arcs.clone().filter(|_| open.is_flexible) {
            stretches.push(open.stretches(arc)?);
        }
        Ok(Self {
            open,
            denominator,
            supply: arcs.map(|arc| open.supply(arc)).collect::<Result<_, _>>()?,
            stretches,
            prices: FxHashMap::default(),
            priced: FxHashSet::default(),
            for_cliques: FxHashMap::default(),
        })
    }

    pub fn clear(&mut self) {
        self.prices.clear();
        self.priced.clear();
        self.for_cliques.clear();
    }

    pub fn charge(&mut self, clique: &Clique, price: u64) -> Result<(), String> {
        self.open
            .allowance
            .spend(4 * PER_SLOT * clique.entries.len())?;
        for &entry in &clique.entries {
            let sum = self
                .for_cliques
                .entry((entry, clique.wavelength))
                .or_default();
            // Charging less is never wrong, and keeps the sums in range.
            *sum = sum.saturating_add(price).min(DEAREST);
        }
        Ok(())
    }

    /// What a buyer pays its cliques for the block that starts at `first`.
    fn for_cliques(&self, buyer: Buyer, first: u32) -> u64 {
        let wavelengths = buyer.block(first).wavelengths();
        let charges = wavelengths.filter_map(|at| self.for_cliques.get(&(buyer.path.entry, at)));
        charges.sum()
    }

    /// Returns what all fibers of that slot are worth.
    pub fn set_price(&mut self, hop: Hop, wavelength: u32, price: u64) -> Result<i128, String> {
        if price > DEAREST || !(1..=self.open.wavelengths).contains(&wavelength) {
            return Err("a price or its wavelength is out of range".into());
        }
        let arc = self.open.instance.arc(hop);
        if self.prices.insert((arc, wavelength), price).is_some() {
            return Err("it prices a wavelength of a link twice".into());
        }
        self.priced.insert(wavelength);
        Ok(i128::from(price) * i128::from(self.fibers(arc, wavelength)))
    }

    pub fn fibers(&self, arc: ArcId, wavelength: u32) -> u16 {
        self.supply[arc.index()][self.open.column(wavelength)]
    }

    /// The price of a block on a hop; `None` if no fiber has it free.
    fn price(&self, hop: Hop, block: Band) -> Option<u64> {
        let arc = self.open.instance.arc(hop);
        let is_broken =
            |stretches: &Vec<u32>| stretches[self.open.column(block.first)] < block.width();
        if block.last > self.open.wavelengths
            || self.stretches.get(arc.index()).is_some_and(is_broken)
        {
            return None;
        }
        let mut price = 0;
        for wavelength in block.wavelengths() {
            if self.fibers(arc, wavelength) == 0 {
                return None;
            }
            if self.priced.contains(&wavelength) {
                price += self.prices.get(&(arc, wavelength)).copied().unwrap_or(0);
            }
        }
        // Charging less is never wrong, and keeps the sums in range.
        Some(price.min(DEAREST))
    }

    /// `None` if the case leaves the circuit nothing to do.
    pub fn payment(&self, circuit: &Circuit, cases: &Cases) -> Result<Option<u64>, String> {
        let mut buyers = Vec::new();
        let mut pinned_to = None;
        for path in circuit.paths() {
            if is_open(self.open, circuit, path) {
                let assumptions = cases.assumptions(path);
                self.open
                    .allowance
                    .spend(PER_SLOT * (1 + assumptions.len()))?;
                buyers.push(Buyer {
                    circuit,
                    path,
                    assumptions,
                });
            } else {
                pinned_to = path.pin.and_then(Pin::only_wavelength);
            }
        }
        let mut carried = Some(0);
        if circuit.rules.same_wavelength {
            carried = self.on_one_wavelength(&buyers, pinned_to)?;
        } else {
            for &buyer in &buyers {
                carried = sum(carried, self.alone(buyer)?);
            }
        }
        let may_be_blocked =
            self.open.counting == Counting::Blocked && buyers.iter().all(Buyer::may_be_on_none);
        let blocked = may_be_blocked.then(|| buyers.len() as u64 * self.denominator);
        Ok(lesser(carried, blocked))
    }

    /// What one carried path pays.
    fn alone(&self, buyer: Buyer) -> Result<Option<u64>, String> {
        let at_home = self.at_home(buyer)?;
        if at_home.is_some_and(|pays| pays <= self.denominator) {
            return Ok(at_home);
        }
        let least = lesser(at_home, self.on_one_wavelength(&[buyer], None)?);
        if least.is_some_and(|pays| pays <= self.denominator) {
            return Ok(least);
        }
        Ok(lesser(least, self.converting(buyer)?))
    }

    /// What a pinned path pays for staying where it is.
    fn at_home(&self, buyer: Buyer) -> Result<Option<u64>, String> {
        let Some(pin) = buyer.path.pin else {
            return Ok(None);
        };
        self.open
            .allowance
            .spend(pin.route.len() * buyer.steps_per_hop())?;
        let may_stay = match pin.only_wavelength() {
            Some(wavelength) => buyer.may_be_on(wavelength),
            None => buyer.may_be_on_none(),
        };
        if !may_stay || !pin.route.iter().all(|&hop| buyer.may_take(hop)) {
            return Ok(None);
        }
        let hops = pin.route.iter().zip(&pin.wavelengths);
        let for_slots = hops
            .map(|(&hop, &wavelength)| self.price(hop, buyer.block(wavelength)))
            .sum();
        let for_cliques = pin
            .only_wavelength()
            .map_or(0, |only| self.for_cliques(buyer, only));
        Ok(sum(for_slots, Some(for_cliques)))
    }

    /// What some paths pay for the cheapest wavelength that they can all have, or for `only` that
    /// one. Each that leaves its pin for it pays the denominator too.
    fn on_one_wavelength(
        &self,
        buyers: &[Buyer],
        only: Option<u32>,
    ) -> Result<Option<u64>, String> {
        let mut least = None;
        for wavelength in only.unwrap_or(1)..=only.unwrap_or(self.open.wavelengths) {
            let mut pays = Some(0);
            for &buyer in buyers {
                self.open.allowance.spend(buyer.steps_per_hop())?;
                let block = buyer.block(wavelength);
                if block.last > self.open.wavelengths || !buyer.may_be_on(wavelength) {
                    pays = None;
                    break;
                }
                let moves = buyer
                    .path
                    .pin
                    .is_some_and(|pin| pin.only_wavelength() != Some(wavelength));
                let for_moving = if moves { self.denominator } else { 0 };
                let for_slots = self.for_route(buyer, &|hop| self.price(hop, block))?;
                pays = sum(
                    pays,
                    sum(
                        for_slots,
                        Some(for_moving + self.for_cliques(buyer, wavelength)),
                    ),
                );
            }
            least = lesser(least, pays);
            if least == Some(0) {
                break;
            }
        }
        Ok(least)
    }

    /// What a path pays at least if it converts: for one converter, and on each hop for the
    /// cheapest wavelength that it can tune to.
    fn converting(&self, buyer: Buyer) -> Result<Option<u64>, String> {
        if !self.open.may_convert() || !buyer.may_be_on_none() {
            return Ok(None);
        }
        let hops = buyer
            .path
            .route()
            .map_or(2 * self.supply.len(), <[Hop]>::len);
        let slots = self.open.wavelengths as usize * buyer.circuit.width as usize;
        self.open.allowance.spend(PER_SLOT * hops * slots)?;
        let cheapest = |hop: Hop| {
            let blocks = (1..=self.open.wavelengths).map(|first| buyer.block(first));
            let tunable = blocks.filter(|&block| buyer.circuit.rules.tunes_to(block));
            tunable.filter_map(|block| self.price(hop, block)).min()
        };
        Ok(sum(
            self.for_route(buyer, &cheapest)?,
            Some(self.denominator),
        ))
    }

    /// The price of the path's route, or of the cheapest that it may choose.
    fn for_route(
        &self,
        buyer: Buyer,
        price: &dyn Fn(Hop) -> Option<u64>,
    ) -> Result<Option<u64>, String> {
        let price = |hop: Hop| price(hop).filter(|_| buyer.may_take(hop));
        match (buyer.path.route(), buyer.path.course) {
            (None, Course::Chosen(_, demand)) => {
                let per_arc = buyer.assumptions.len() + demand.width as usize - 1;
                self.open.allowance.spend(per_arc * self.supply.len())?;
                cheapest_route(self.open, demand, buyer.path.role, &price)
            }
            (route, _) => {
                let route = route.unwrap_or_default();
                self.open
                    .allowance
                    .spend(buyer.steps_per_hop() * route.len())?;
                Ok(route.iter().map(|&hop| price(hop)).sum())
            }
        }
    }
}
