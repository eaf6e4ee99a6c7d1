//! Optima by trying everything. It shares nothing with the library.

use wavelane::Objective;

use crate::random::{Avoided, Block, Demand, Hop, Mode, Network, Order, Path};

/// Every route that a demand's limits allow, and that it need not avoid.
pub fn routes(network: &Network, demand: &Demand) -> Vec<Vec<Hop>> {
    let (mut open, mut found) = (vec![Vec::new()], Vec::new());
    while let Some(route) = open.pop() {
        if route
            .last()
            .is_some_and(|&hop| network.head(hop) == demand.ends[1])
        {
            found.push(route);
        } else {
            open.extend(
                network
                    .onward(demand.ends[0], &route)
                    .into_iter()
                    .map(|hop| [&route[..], &[hop]].concat()),
            );
        }
    }
    let km = |route: &Vec<Hop>| route.iter().map(|hop| network.links[hop.0].km).sum::<u32>();
    found.retain(|route| {
        demand.max_hops.is_none_or(|most| route.len() <= most)
            && demand.max_km.is_none_or(|most| km(route) <= most)
            && !route
                .iter()
                .any(|&hop| is_avoided(network, &demand.order, hop))
    });
    found
}

fn is_avoided(network: &Network, order: &Order, (link, _): Hop) -> bool {
    order.avoid.iter().any(|&avoided| match avoided {
        Avoided::Node(node) => network.links[link].ends.contains(&node),
        Avoided::Link(other) => other == link,
        Avoided::Risk(risk) => network.links[link].risks >> risk & 1 == 1,
    })
}

pub fn passes_via(network: &Network, order: &Order, route: &[Hop]) -> bool {
    let nodes = route.iter().map(|&hop| network.head(hop));
    nodes
        .filter(|node| order.via.contains(node))
        .eq(order.via.iter().copied())
}

pub fn are_diverse(network: &Network, one: &[Hop], other: &[Hop]) -> bool {
    let clash =
        |a: Hop, b: Hop| a.0 == b.0 || network.links[a.0].risks & network.links[b.0].risks != 0;
    one.iter().all(|&a| other.iter().all(|&b| !clash(a, b)))
}

pub fn are_disjoint(network: &Network, demand: &Demand, one: &[Hop], other: &[Hop]) -> bool {
    let inner = |route: &[Hop]| {
        route[1..]
            .iter()
            .map(|&hop| network.tail(hop))
            .collect::<Vec<_>>()
    };
    let share_a_node = inner(one).iter().any(|node| inner(other).contains(node));
    are_diverse(network, one, other) && !(demand.protection == "node" && share_a_node)
}

/// Every way to serve a demand: its one route, or its working path and its backup.
pub fn ways(network: &Network, demand: &Demand) -> Vec<Vec<Vec<Hop>>> {
    let all = routes(network, demand);
    let roles_matter = !demand.order.via.is_empty() || demand.order.diverse.is_some();
    let mut ways = Vec::new();
    for (index, working) in all.iter().enumerate() {
        if !passes_via(network, &demand.order, working) {
            continue;
        }
        if demand.protection == "none" {
            ways.push(vec![working.clone()]);
            continue;
        }
        let backups = if roles_matter {
            &all[..]
        } else {
            &all[..index]
        };
        for backup in backups
            .iter()
            .filter(|backup| are_disjoint(network, demand, working, backup))
        {
            ways.push(vec![working.clone(), backup.clone()]);
        }
    }
    ways
}

/// One path of a way.
#[derive(Clone)]
struct Leg {
    hops: Vec<Hop>,
    is_working: bool,
    is_given: bool,
    /// The wavelengths on which it is in service.
    fixed: Option<Vec<usize>>,
    fixed_fibers: Option<Vec<usize>>,
    regenerated: Option<usize>,
}

/// The transceivers of a path.
#[derive(Clone, Copy)]
struct Gear {
    mode: Option<Mode>,
    width: usize,
    /// Of one stretch.
    cost: usize,
}

fn gears(network: &Network, order: &Order) -> Vec<Gear> {
    let Some((gbps, modes)) = &order.rate else {
        return vec![Gear {
            mode: None,
            width: order.width(),
            cost: 2,
        }];
    };
    let gear = |&mode: &usize| {
        let mode = network.modes[mode];
        let carriers = gbps.div_ceil(mode.gbps);
        Gear {
            mode: Some(mode),
            width: carriers * mode.width,
            cost: 2 * carriers * mode.cost,
        }
    };
    modes.iter().map(gear).collect()
}

fn reaches(network: &Network, mode: Mode, stretch: &[Hop]) -> bool {
    let km: u32 = stretch.iter().map(|hop| network.links[hop.0].km).sum();
    let noise = |way: usize| -> u32 {
        let hops = stretch.iter();
        hops.map(|&(link, backwards)| network.links[link].noise[backwards ^ way])
            .sum()
    };
    let worst = if mode.both_ways {
        noise(0).max(noise(1))
    } else {
        noise(0)
    };
    mode.reach_km.is_none_or(|most| km <= most) && mode.most_noise.is_none_or(|most| worst <= most)
}

struct Circuit<'a> {
    order: &'a Order,
    gears: Vec<Gear>,
    /// What it has for certain, be it blocked or not.
    pinned: Vec<Leg>,
    /// The ways to place the rest, and the paths in each.
    ways: Vec<Vec<Leg>>,
    paths: usize,
}

fn of_lightpath<'a>(network: &Network, path: &'a Path, objective: Objective) -> Circuit<'a> {
    let given = [Some(path), path.backup.as_deref()].into_iter().flatten();
    let legs = given.enumerate().map(|(side, own)| Leg {
        hops: own.hops.clone(),
        is_working: side == 0,
        is_given: true,
        fixed: own.fixed.clone(),
        fixed_fibers: own.fixed_fibers.clone(),
        regenerated: own.regenerated,
    });
    let may_move = objective == Objective::Retuning && !path.order.locked;
    let (pinned, open): (Vec<Leg>, Vec<Leg>) =
        legs.partition(|leg| leg.fixed.is_some() && !may_move);
    let mut circuit = Circuit {
        order: &path.order,
        gears: gears(network, &path.order),
        pinned,
        paths: open.len(),
        ways: vec![open.clone()],
    };
    if path.protection != "none" && path.backup.is_none() {
        let demand = network.as_demand(path);
        let mut backups = routes(network, &demand);
        backups.retain(|route| are_disjoint(network, &demand, &path.hops, route));
        circuit.ways = backups
            .into_iter()
            .map(|hops| [open.clone(), vec![chosen(1, hops)]].concat())
            .collect();
        circuit.paths += 1;
    }
    circuit
}

fn of_demand<'a>(network: &Network, demand: &'a Demand) -> Circuit<'a> {
    let legs = |way: Vec<Vec<Hop>>| {
        way.into_iter()
            .enumerate()
            .map(|(side, hops)| chosen(side, hops))
            .collect()
    };
    Circuit {
        order: &demand.order,
        gears: gears(network, &demand.order),
        pinned: Vec::new(),
        ways: ways(network, demand).into_iter().map(legs).collect(),
        paths: if demand.protection == "none" { 1 } else { 2 },
    }
}

fn chosen(side: usize, hops: Vec<Hop>) -> Leg {
    Leg {
        hops,
        is_working: side == 0,
        is_given: false,
        fixed: None,
        fixed_fibers: None,
        regenerated: None,
    }
}

struct Search<'a> {
    network: &'a Network,
    objective: Objective,
    circuits: &'a [Circuit<'a>],
    spectrum: usize,
    free: Vec<Vec<usize>>,
    /// For each arc, what lies on it.
    blocks: Vec<Vec<Block>>,
    converters: Vec<usize>,
    /// The working paths so far that belong to a diverse group.
    diverse: Vec<(usize, &'a Leg)>,
    best: usize,
}

/// How far the placing of one circuit has come.
#[derive(Clone, Copy)]
struct Position<'a> {
    circuit: usize,
    legs: &'a [Leg],
    /// The wavelength of its last hop, or of a pinned path before any hop.
    last: Option<usize>,
    /// That of its present leg, once one has begun.
    gear: Option<Gear>,
    /// The hop with which the present stretch began.
    stretch: usize,
    cost: usize,
}

impl<'a> Search<'a> {
    fn next_circuit(&mut self, index: usize, cost: usize) {
        if cost + self.at_least(index) >= self.best {
            return;
        }
        let Some(circuit) = self.circuits.get(index) else {
            return self.best = cost;
        };
        for legs in &circuit.ways {
            let members = self.diverse.len();
            if legs
                .iter()
                .all(|leg| self.joins_its_group(circuit.order, leg))
            {
                self.next_leg(Position {
                    circuit: index,
                    legs,
                    last: circuit
                        .pinned
                        .first()
                        .and_then(|leg| Some(leg.fixed.as_ref()?[0])),
                    gear: None,
                    stretch: 0,
                    cost,
                });
            }
            self.diverse.truncate(members);
        }
        if self.objective == Objective::Blocking && circuit.paths > 0 {
            self.next_circuit(index + 1, cost + circuit.paths);
        }
    }

    /// What the circuits from `index` on must add to the value.
    fn at_least(&self, index: usize) -> usize {
        let cheapest =
            |own: &Circuit| own.paths * own.gears.iter().map(|gear| gear.cost).min().unwrap();
        match self.objective {
            Objective::Cost => self.circuits[index..].iter().map(cheapest).sum(),
            _ => 0,
        }
    }

    /// Says whether the leg is diverse from those before it, as far as it has to be.
    fn joins_its_group(&mut self, order: &Order, leg: &'a Leg) -> bool {
        let Some(group) = order.diverse.filter(|_| leg.is_working) else {
            return true;
        };
        let is_apart = self.diverse.iter().all(|&(its, other)| {
            its != group
                || (leg.is_given && other.is_given)
                || are_diverse(self.network, &leg.hops, &other.hops)
        });
        self.diverse.push((group, leg));
        is_apart
    }

    fn next_leg(&mut self, position: Position<'a>) {
        let Some(leg) = position.legs.first() else {
            return self.next_circuit(position.circuit + 1, position.cost);
        };
        let circuit = &self.circuits[position.circuit];
        let of_twin = Vec::from_iter(position.gear.filter(|_| circuit.order.same_wavelength));
        for &gear in if of_twin.is_empty() {
            &circuit.gears
        } else {
            &of_twin
        } {
            let mut position = Position {
                gear: Some(gear),
                stretch: 0,
                ..position
            };
            if self.objective == Objective::Cost {
                position.cost += gear.cost;
            }
            if leg.fixed.is_some() {
                self.next_hop(position, 0, leg.fixed.as_deref());
                position.cost += 1;
            }
            self.next_hop(position, 0, None);
        }
    }

    fn regenerates(&self) -> bool {
        matches!(self.objective, Objective::Converters | Objective::Cost)
    }

    /// With `staying`, the leg takes just those wavelengths.
    fn next_hop(&mut self, position: Position<'a>, at: usize, staying: Option<&[usize]>) {
        let Some(&hop) = position.legs[0].hops.get(at) else {
            let legs = &position.legs[1..];
            return self.next_leg(Position { legs, ..position });
        };
        self.on_hop(position, at, staying);
        let node = self.network.tail(hop);
        if at > 0
            && self.regenerates()
            && !self.circuits[position.circuit].order.same_wavelength
            && self.network.caps[node].is_none_or(|cap| self.converters[node] < cap)
        {
            let price = match self.objective {
                Objective::Cost => position.gear.unwrap().cost,
                _ => 1,
            };
            let regenerated = Position {
                stretch: at,
                cost: position.cost + price,
                ..position
            };
            if regenerated.cost + self.at_least(position.circuit + 1) < self.best {
                self.converters[node] += 1;
                self.on_hop(regenerated, at, staying);
                self.converters[node] -= 1;
            }
        }
    }

    /// Tries each wavelength that a hop may have in the present stretch.
    fn on_hop(&mut self, position: Position<'a>, at: usize, staying: Option<&[usize]>) {
        let (leg, gear) = (&position.legs[0], position.gear.unwrap());
        let stretch = &leg.hops[position.stretch..=at];
        let is_too_long = gear
            .mode
            .is_some_and(|mode| !reaches(self.network, mode, stretch));
        if is_too_long && leg.fixed.is_none() {
            return;
        }
        let order = self.circuits[position.circuit].order;
        let arc = self.network.arc(leg.hops[at]);
        let pinned_fibers = staying.and(leg.fixed_fibers.as_ref());
        for wavelength in 0..(self.spectrum + 1).saturating_sub(gear.width) {
            let block = Block {
                first: wavelength,
                width: gear.width,
                fiber: pinned_fibers.map(|fibers| fibers[at]),
            };
            let differs = position.last.is_some_and(|last| last != wavelength);
            let must_stay = order.same_wavelength || (at > position.stretch && staying.is_none());
            let is_allowed = (wavelength..wavelength + block.width)
                .all(|slot| order.tunes_to(slot))
                && !(must_stay && differs)
                && staying.is_none_or(|fixed| fixed[at] == wavelength);
            let mut next = Position {
                last: Some(wavelength),
                ..position
            };
            if self.objective == Objective::Wavelengths {
                next.cost = next.cost.max(wavelength + block.width);
            }
            if is_allowed && next.cost < self.best && self.takes(arc, block) {
                self.next_hop(next, at + 1, staying);
                self.give_back(arc);
            }
        }
    }

    /// Puts a block on an arc, if it fits. Blocks of width 1 fit if there are fibers enough.
    fn takes(&mut self, arc: usize, block: Block) -> bool {
        let slots = &mut self.free[arc][block.first..block.first + block.width];
        if slots.contains(&0) {
            return false;
        }
        for fibers in slots {
            *fibers -= 1;
        }
        let blocks = &mut self.blocks[arc];
        blocks.push(block);
        let fits =
            blocks.iter().all(|own| own.width == 1) || self.network.can_deal(arc / 2, blocks);
        if !fits {
            self.give_back(arc);
        }
        fits
    }

    /// Takes the last block off an arc.
    fn give_back(&mut self, arc: usize) {
        let block = self.blocks[arc].pop().unwrap();
        for fibers in &mut self.free[arc][block.first..block.first + block.width] {
            *fibers += 1;
        }
    }

    /// Takes the pinned paths out of the supply. Returns their value; `None` if they break a cap.
    fn place_pinned(&mut self) -> Option<usize> {
        let network = self.network;
        let (mut highest, mut cost) = (0, 0);
        for circuit in self.circuits {
            for leg in &circuit.pinned {
                self.joins_its_group(circuit.order, leg);
                let fixed = leg.fixed.as_ref()?;
                for (at, &hop) in leg.hops.iter().enumerate() {
                    let block = Block {
                        first: fixed[at],
                        width: circuit.order.width(),
                        fiber: leg.fixed_fibers.as_ref().map(|fibers| fibers[at]),
                    };
                    assert!(self.takes(network.arc(hop), block));
                    let converts = at > 0 && fixed[at] != fixed[at - 1];
                    let is_regenerated = converts || leg.regenerated == Some(at);
                    self.converters[network.tail(hop)] += usize::from(is_regenerated);
                    if at == 0 || is_regenerated {
                        cost += circuit.gears[0].cost;
                    }
                    highest = highest.max(block.first + block.width);
                }
            }
        }
        let mut caps = network.caps.iter().zip(&self.converters);
        match self.objective {
            _ if self.regenerates()
                && caps.any(|(cap, &used)| cap.is_some_and(|cap| used > cap)) =>
            {
                None
            }
            Objective::Cost => Some(cost),
            Objective::Converters => Some(self.converters.iter().sum()),
            Objective::Wavelengths => Some(highest),
            _ => Some(0),
        }
    }
}

/// `None` if no plan exists.
pub fn optimum(network: &Network, objective: Objective) -> Option<u64> {
    let routed = network
        .paths
        .iter()
        .map(|path| of_lightpath(network, path, objective));
    let unrouted = network
        .demands
        .iter()
        .map(|demand| of_demand(network, demand));
    let mut circuits: Vec<Circuit> = routed.chain(unrouted).collect();
    // What is hardest to place goes first, so that a dead end shows early.
    circuits.sort_by_key(|circuit| {
        let mut hops = circuit.ways.iter().flatten().flat_map(|leg| &leg.hops);
        let has_odd_fibers = hops.any(|&(link, _)| network.links[link].listed);
        let has_rules = circuit.order.tunable.is_some() || circuit.order.diverse.is_some();
        (!circuit.ways.is_empty(), !has_rules, !has_odd_fibers)
    });
    let mut spectrum = network.wavelengths;
    if objective == Objective::Wavelengths {
        spectrum += (circuits.iter())
            .map(|own| own.paths * own.gears.iter().map(|gear| gear.width).max().unwrap())
            .sum::<usize>();
    }
    let row = |arc: usize| {
        (0..spectrum)
            .map(|at| network.supply(arc / 2, at))
            .collect()
    };
    let mut search = Search {
        network,
        objective,
        circuits: &circuits,
        spectrum,
        free: (0..2 * network.links.len()).map(row).collect(),
        blocks: vec![Vec::new(); 2 * network.links.len()],
        converters: vec![0; network.caps.len()],
        diverse: Vec::new(),
        best: usize::MAX,
    };
    let start = search.place_pinned()?;
    search.next_circuit(0, start);
    (search.best < usize::MAX).then_some(search.best as u64)
}
