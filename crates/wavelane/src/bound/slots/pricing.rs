//! The pricing step: what each circuit pays at least, and the ways that cost it less than the LP
//! charges. It looks at every wavelength of every path that has entered, and for a path with a route
//! to choose that takes one search each.

use fastrand::Rng;
use rustc_hash::FxHashMap;
use std::sync::Arc;

use super::UNIT;
use super::branching::Assumptions;
use super::cliques::Clique;
use super::master::Master;
use super::openings::Openings;
use super::ways::{Leg, Way};
use crate::budget::{Pace, Stopped};
use crate::model::Hop;
use crate::problem::{Block, Problem, Profiles, Routing, SlotTable, Supply};
use crate::route::Router;
use crate::verify::Counting;

/// The slots and the cliques that have a price.
#[derive(Default)]
pub(super) struct Prices {
    pub slots: Vec<(Block, u64)>,
    pub cliques: Vec<(Arc<Clique>, u64)>,
}

/// The cheapest ways of one path that a round adds. More make fewer rounds, but a larger LP.
const WAYS_PER_ROUND: usize = 3;
/// A way that saves less than this is put down to rounding.
const LEAST_SAVING: u64 = 10;
/// One unit of price weighs more than the hops of a usual route, so that hops only break ties.
const HOPS_PER_PRICE: u64 = 1 << 10;
/// The work of looking at one slot.
const WORK_PER_SLOT: u64 = 4;

pub(super) struct Round {
    /// The value that these prices prove.
    pub proved: u64,
    pub ways: Vec<Way>,
}

/// The cheapest ways of one buyer, among those that cost less than the LP charges it.
struct Bargains {
    /// No other way costs less.
    ceiling: u64,
    /// With what each costs, the cheapest first.
    found: Vec<(u64, Way)>,
}

impl Bargains {
    fn below(charge: i64) -> Self {
        Self {
            ceiling: (charge.max(0) as u64).saturating_sub(LEAST_SAVING),
            found: Vec::new(),
        }
    }

    fn offer(&mut self, pays: u64, way: Way) {
        if pays >= self.ceiling {
            return;
        }
        let at = self.found.partition_point(|&(other, _)| other <= pays);
        self.found.insert(at, (pays, way));
        self.found.truncate(WAYS_PER_ROUND);
        if let Some(&(dearest, _)) = self.found.get(WAYS_PER_ROUND - 1) {
            self.ceiling = dearest;
        }
    }

    /// What the buyer pays at least.
    fn least(&self) -> u64 {
        self.found.first().map_or(self.ceiling, |&(pays, _)| pays)
    }
}

pub(super) struct Pricer<'a> {
    problem: &'a Problem<'a>,
    profiles: &'a Profiles<'a>,
    supply: &'a Supply,
    room: Openings<'a>,
    router: Router<'a>,
    /// The prices of the present round: of each slot, and of the cliques of a path on a wavelength.
    table: SlotTable<u64>,
    for_cliques: FxHashMap<(usize, u16), u64>,
    slots_seen: u64,
    rng: Rng,
}

impl<'a> Pricer<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        profiles: &'a Profiles<'a>,
        supply: &'a Supply,
        seed: u64,
    ) -> Self {
        Self {
            problem,
            profiles,
            supply,
            room: Openings::new(problem, supply),
            router: Router::new(problem.instance),
            table: SlotTable::new(problem.instance, supply.wavelengths()),
            for_cliques: FxHashMap::default(),
            slots_seen: 0,
            rng: Rng::with_seed(seed),
        }
    }

    pub fn router(&self) -> &Router<'a> {
        &self.router
    }

    fn work(&self) -> u64 {
        self.router.work() + WORK_PER_SLOT * self.slots_seen
    }

    /// What all circuits pay at these prices. Those that have not entered stay at home for nothing.
    pub fn pay(
        &mut self,
        master: &Master,
        prices: &Prices,
        assumed: &Assumptions,
        pace: Pace,
    ) -> Result<Round, Stopped> {
        let mut total = 0;
        for &(block, price) in &prices.slots {
            self.table.at_mut(block).fill(price);
            total -= i128::from(price) * i128::from(self.supply.at(block));
        }
        self.for_cliques.clear();
        for (clique, price) in &prices.cliques {
            for &path in &clique.paths {
                *self
                    .for_cliques
                    .entry((path, clique.wavelength))
                    .or_default() += price;
            }
            total -= i128::from(*price);
        }
        let mut ways = Vec::new();
        let mut paced = Ok(());
        for &path in &master.entered {
            let partner = self.profiles.of_paths[path].partner();
            if partner.is_some_and(|partner| partner < path) {
                continue;
            }
            let before = self.work();
            let circuit: Vec<usize> = [Some(path), partner].into_iter().flatten().collect();
            total += i128::from(self.payment(&circuit, master, assumed, &mut ways));
            paced = pace(self.work() - before);
            if paced.is_err() {
                break;
            }
        }
        for &(block, _) in &prices.slots {
            self.table.at_mut(block).fill(0);
        }
        paced.map(|()| Round {
            proved: (total.max(0) as u128).div_ceil(UNIT.into()) as u64,
            ways,
        })
    }

    /// What the open paths of one circuit pay at least. Their bargains are added to `ways`.
    fn payment(
        &mut self,
        circuit: &[usize],
        master: &Master,
        assumed: &Assumptions,
        ways: &mut Vec<Way>,
    ) -> u64 {
        let are_twins = self.profiles.of_paths[circuit[0]].twin().is_some();
        let mut carried = 0;
        for buyer in circuit.chunks(if are_twins { 2 } else { 1 }) {
            let mut bargains = Bargains::below(buyer.iter().map(|&path| master.charge(path)).sum());
            self.look_on_each_wavelength(buyer, assumed, &mut bargains);
            if let [path] = *buyer {
                self.look_at_converting(path, assumed, &mut bargains);
            }
            carried += bargains.least();
            ways.extend(bargains.found.into_iter().map(|(_, way)| way));
        }
        let may_be_blocked = self.problem.counting() == Counting::Blocked
            && circuit
                .iter()
                .all(|&path| assumed.allow_wavelength(path, None));
        if may_be_blocked {
            carried.min(circuit.len() as u64 * UNIT)
        } else {
            carried
        }
    }

    /// Starts at any wavelength, so that equal prices do not send every path to the same one.
    fn look_on_each_wavelength(
        &mut self,
        buyer: &[usize],
        assumed: &Assumptions,
        bargains: &mut Bargains,
    ) {
        let wavelengths = self.supply.wavelengths() as u16;
        let first = self.rng.u16(..wavelengths);
        for wavelength in (first..wavelengths).chain(0..first) {
            if bargains.ceiling == 0 {
                return;
            }
            if let Some((pays, way)) = self.way_on(wavelength, buyer, assumed, bargains.ceiling) {
                bargains.offer(pays, way);
            }
        }
    }

    /// The cheapest way on one wavelength and what it costs, if that is less than `ceiling`.
    fn way_on(
        &mut self,
        wavelength: u16,
        buyer: &[usize],
        assumed: &Assumptions,
        ceiling: u64,
    ) -> Option<(u64, Way)> {
        let mut way = Way {
            legs: Vec::new(),
            cost: 0,
        };
        let mut pays = 0;
        for &path in buyer {
            let profile = &self.profiles.of_paths[path];
            if !profile.tunes_to(wavelength) || !assumed.allow_wavelength(path, Some(wavelength)) {
                return None;
            }
            if profile.is_moved_by(std::iter::repeat(wavelength)) {
                way.cost += 1;
                pays += UNIT;
            }
            let covered = wavelength..wavelength.saturating_add(profile.width);
            pays += covered
                .filter_map(|at| self.for_cliques.get(&(path, at)))
                .sum::<u64>();
            let (price, route) = self.route(path, ceiling.checked_sub(pays)?, assumed, &|_| {
                Some(wavelength)
            })?;
            pays += price;
            way.legs
                .push(Leg::on(path, profile.width, route, wavelength));
        }
        Some((pays, way))
    }

    /// A path in service may go on converting for nothing. Where new ones may convert, the LP
    /// charges for one converter, however many the path has.
    fn look_at_converting(&mut self, path: usize, assumed: &Assumptions, bargains: &mut Bargains) {
        let instance = self.problem.instance;
        let profile = self.profiles.of_paths[path];
        if !assumed.allow_wavelength(path, None) {
            return;
        }
        if let Some(home) = profile.home.filter(|home| home.only_wavelength().is_none()) {
            let leg = Leg::at_home(path, home);
            let prices = leg.blocks(instance).flat_map(|block| self.table.at(block));
            let pays = prices.sum();
            bargains.offer(
                pays,
                Way {
                    legs: vec![leg],
                    cost: 0,
                },
            );
        }
        if !self.problem.allowed.conversion || !profile.may_convert() || bargains.ceiling <= UNIT {
            return;
        }
        let wavelengths = self.supply.wavelengths() as u16;
        let first = self.rng.u16(..wavelengths);
        let mut cheapest = Vec::new();
        for arc in instance.arcs() {
            let open = (first..wavelengths)
                .chain(0..first)
                .map(|at| Block::new(arc, at, profile.width));
            let open =
                open.filter(|&block| profile.tunes_to(block.wavelength) && self.room.has(block));
            cheapest.push(open.min_by_key(|&block| self.table.at(block).iter().sum::<u64>()));
        }
        self.slots_seen +=
            cheapest.len() as u64 * u64::from(wavelengths) * u64::from(profile.width);
        let on_hop = |hop: Hop| Some(cheapest[instance.arc(hop).index()]?.wavelength);
        if let Some((price, route)) = self.route(path, bargains.ceiling - UNIT, assumed, &on_hop) {
            let leg = Leg {
                path,
                width: profile.width,
                wavelengths: route.iter().filter_map(|&hop| on_hop(hop)).collect(),
                route,
                on: None,
            };
            bargains.offer(
                price + UNIT,
                Way {
                    legs: vec![leg],
                    cost: 1,
                },
            );
        }
    }

    /// The path's own route, or the cheapest that it may choose, if its price is below `ceiling`.
    fn route(
        &mut self,
        path: usize,
        ceiling: u64,
        assumed: &Assumptions,
        wavelength_on: &dyn Fn(Hop) -> Option<u16>,
    ) -> Option<(u64, Vec<Hop>)> {
        let instance = self.problem.instance;
        let profile = &self.profiles.of_paths[path];
        let price = |hop: Hop| {
            let block = Block::new(instance.arc(hop), wavelength_on(hop)?, profile.width);
            let is_open = self.room.has(block) && assumed.allow_hop(path, hop);
            is_open.then(|| self.table.at(block).iter().sum::<u64>())
        };
        let total = |route: &[Hop]| route.iter().map(|&hop| price(hop)).sum::<Option<u64>>();
        match profile.routing {
            Routing::Given(route) => {
                self.slots_seen += route.len() as u64 * u64::from(profile.width);
                let pays = total(route).filter(|&pays| pays < ceiling)?;
                Some((pays, route.to_vec()))
            }
            Routing::Chosen(demand) => {
                let cost = |hop: Hop| Some(HOPS_PER_PRICE * price(hop)? + 1);
                let route = self.router.cheaper_than(
                    HOPS_PER_PRICE * ceiling,
                    demand,
                    profile.role,
                    &cost,
                )?;
                Some((total(&route)?, route))
            }
        }
    }
}
