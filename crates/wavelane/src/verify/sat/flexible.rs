//! The formula for a flexible grid or for modes. Each path chooses a route and a mode, where its block starts, and on each
//! arc a bank of fibers.
//!
//! The fibers of a bank are alike, so blocks fit into it if no wavelength has more users than it has
//! fibers. Pinned paths are in the formula too, since they may have to choose a bank, or to move.

use rustc_hash::FxHashSet;
use std::collections::BTreeMap;
use std::rc::Rc;

use super::Aim;
use super::counting::{Formula, TRUE, Unary};
use super::modes::{add_fittings, further_cost, keep_within_reach};
use super::routes::{PER_HOP, PER_TRY, Rank, every_route, ranks};
use crate::model::spec::Protection;
use crate::model::{ArcId, Band, Circuit, CircuitPath, Course, Fitting, Hop, NodeId, Pin};
use crate::verify::{Counting, Open};

/// The variables of one path.
pub(crate) struct PathVariables {
    /// Its position among the entries of our own plans.
    pub entry: usize,
    pub is_carried: i32,
    /// Each route that it may take, and whether it does.
    pub routes: Vec<(Vec<Hop>, i32)>,
    /// For each arc of those, in the order of the formula. Arcs share one unless it may convert.
    pub blocks: Vec<(ArcId, Rc<BlockVariables>)>,
    /// Each fitting that it may take, and whether it does. Of several that it takes, each works.
    pub fittings: Vec<(Fitting, i32)>,
    /// Each node where it may get a new converter or regenerator, and whether it does.
    pub regenerators: Vec<(NodeId, i32)>,
}

/// Where a block lies, by wavelengths from 1.
pub(crate) struct BlockVariables {
    pub starts_at: BTreeMap<u32, i32>,
    covers: BTreeMap<u32, i32>,
}

impl BlockVariables {
    fn start(&self, wavelength: u32) -> i32 {
        self.starts_at.get(&wavelength).copied().unwrap_or(-TRUE)
    }
}

impl PathVariables {
    pub fn block_on(&self, arc: ArcId) -> &BlockVariables {
        let found = self.blocks.iter().find(|(own, _)| *own == arc);
        &found.expect("each arc of a route has a block").1
    }

    pub fn regenerator_at(&self, node: NodeId) -> Option<i32> {
        let found = self.regenerators.iter().find(|(own, _)| *own == node);
        found.map(|&(_, is_there)| is_there)
    }

    /// The choices by which alike copies are put in order.
    fn word(&self) -> impl Iterator<Item = i32> {
        let routes = self.routes.iter().map(|&(_, is_taken)| is_taken);
        let first_block = self.blocks.iter().take(1);
        routes.chain(first_block.flat_map(|(_, block)| block.starts_at.values().copied()))
    }
}

/// A path whose variables are being made.
#[derive(Clone, Copy)]
struct Task<'a> {
    circuit: &'a Circuit<'a>,
    path: CircuitPath<'a>,
    fittings: &'a [(Fitting, i32)],
    is_carried: i32,
    moves: i32,
}

struct Encoder<'a> {
    open: &'a Open<'a>,
    formula: Formula,
    ranks: Vec<Rank>,
    /// For each arc, the fibers of each of its banks.
    banks: Vec<Vec<Vec<u32>>>,
    /// The terms of the sums that come last. A slot is an arc, a bank and a wavelength.
    on_slot: BTreeMap<(Rank, ArcId, usize, u32), Vec<Unary>>,
    converters_at: BTreeMap<(&'a str, NodeId), Vec<Unary>>,
    costs: Vec<Unary>,
}

/// The formula, and the variables of each path in the order of their entries.
pub(super) fn encode(
    open: &Open,
    aim: Aim,
    most_clauses: usize,
) -> Result<(Formula, Vec<PathVariables>), String> {
    let instance = open.instance;
    (open.allowance).spend(PER_HOP * (instance.lightpath_count() + instance.arc_count()))?;
    let mut encoder = Encoder {
        open,
        formula: Formula::new(most_clauses),
        ranks: ranks(instance),
        banks: banks(open)?,
        on_slot: BTreeMap::new(),
        converters_at: BTreeMap::new(),
        costs: Vec::new(),
    };
    let mut circuits: Vec<Circuit> = instance.circuits().collect();
    circuits.sort_by_key(|circuit| circuit.id);
    let mut paths = Vec::new();
    // The word of the last circuit, if none of its paths is pinned. Only the copies of one item are
    // alike: in a thawed instance, different paths share an id.
    let mut last: Option<Vec<i32>> = None;
    for circuit in &circuits {
        let own = encoder.add_circuit(circuit, aim)?;
        let word: Vec<i32> = own.iter().flat_map(PathVariables::word).collect();
        let is_free = circuit.paths().all(|path| path.pin.is_none());
        if let Some(before) = &last
            && is_free
            && circuit.copy > 0
        {
            encoder.formula.ordered(before, &word)?;
        }
        last = is_free.then_some(word);
        paths.extend(own);
    }
    encoder.limit_slots()?;
    encoder.limit_costs(aim, &paths)?;
    paths.sort_by_key(|path| path.entry);
    encoder.keep_groups_diverse(&paths)?;
    Ok((encoder.formula, paths))
}

fn banks(open: &Open) -> Result<Vec<Vec<Vec<u32>>>, String> {
    let instance = open.instance;
    let mut banks = Vec::new();
    for (arc, claims) in instance.arcs().zip(instance.claims_of(instance.pins())) {
        let fibers = instance.arc_fibers(arc);
        (open.allowance).spend(PER_HOP * (fibers.count() as usize + claims.len()))?;
        let pinned: FxHashSet<u32> = claims.iter().filter_map(|claim| claim.fiber).collect();
        banks.push(fibers.banks(|fiber| pinned.contains(&fiber)));
    }
    Ok(banks)
}

impl Encoder<'_> {
    fn add_circuit(&mut self, circuit: &Circuit, aim: Aim) -> Result<Vec<PathVariables>, String> {
        let may_block = self.open.counting == Counting::Blocked && aim != Aim::CarryAll;
        let is_carried = if may_block {
            self.formula.variable()
        } else {
            TRUE
        };
        let mut paths = Vec::new();
        let mut fittings = Vec::new();
        for path in circuit.paths() {
            if fittings.is_empty() || !circuit.rules.same_wavelength {
                fittings = add_fittings(self.open, circuit, path, &mut self.formula)?;
            }
            let mut task = Task {
                circuit,
                path,
                fittings: &fittings,
                is_carried: TRUE,
                moves: -TRUE,
            };
            if path.pin.is_none() && may_block {
                task.is_carried = is_carried;
                self.costs.push(vec![-is_carried]);
            } else if self.open.counting == Counting::Moves && circuit.movable(path).is_some() {
                task.moves = self.formula.variable();
                self.costs.push(vec![task.moves]);
            }
            paths.push(self.add_path(task)?);
        }
        let [working, backup] = &paths[..] else {
            return Ok(paths);
        };
        if let Course::Chosen(_, demand) = circuit.working.course {
            self.keep_apart([working, backup], demand.protection)?;
        }
        if circuit.rules.same_wavelength
            && let (Some((_, one)), Some((_, other))) =
                (working.blocks.first(), backup.blocks.first())
        {
            self.start_together(&[-is_carried], one, other)?;
        }
        Ok(paths)
    }

    fn add_path(&mut self, task: Task) -> Result<PathVariables, String> {
        let instance = self.open.instance;
        let mut variables = PathVariables {
            entry: task.path.entry,
            is_carried: task.is_carried,
            routes: Vec::new(),
            blocks: Vec::new(),
            fittings: task.fittings.to_vec(),
            regenerators: Vec::new(),
        };
        let mut takes_one = vec![-task.is_carried];
        // For each arc, the routes that have it.
        let mut routes_on: BTreeMap<(Rank, ArcId), Vec<i32>> = BTreeMap::new();
        for route in self.routes_of(task.path)? {
            let is_taken = self.formula.variable();
            takes_one.push(is_taken);
            for arc in instance.route_arcs(&route) {
                let key = (self.ranks[arc.index()], arc);
                routes_on.entry(key).or_default().push(is_taken);
            }
            variables.routes.push((route, is_taken));
        }
        self.formula.require(&takes_one)?;

        let has_several_blocks = match task.path.pin {
            Some(pin) => pin.only_wavelength().is_none(),
            None => self.open.may_convert() && !task.circuit.rules.same_wavelength,
        };
        for ((_, arc), routes) in routes_on {
            let block = match variables.blocks.first() {
                Some((_, first)) if !has_several_blocks => Rc::clone(first),
                _ => Rc::new(self.add_block(task, arc)?),
            };
            let banks = self.add_banks(arc, &routes, &block)?;
            if let Some(pin) = task.path.pin {
                self.stay_or_move(task, pin, arc, &block, &banks)?;
            }
            variables.blocks.push((arc, block));
        }
        if has_several_blocks {
            self.add_turns(task, &mut variables)?;
        }
        if task.path.pin.is_none() {
            keep_within_reach(self.open, task.circuit, &variables, &mut self.formula)?;
        }
        Ok(variables)
    }

    /// The routes that a path may take, in the order of their arcs.
    fn routes_of(&self, path: CircuitPath) -> Result<Vec<Vec<Hop>>, String> {
        let instance = self.open.instance;
        let mut routes = match (path.route(), path.course) {
            (None, Course::Chosen(_, demand)) => {
                let mut routes = every_route(self.open, demand)?;
                let via = demand.via(path.role);
                routes.retain(|route| instance.check_via(via, demand.from, route).is_ok());
                routes
            }
            (known, _) => vec![known.unwrap_or_default().to_vec()],
        };
        let hops: usize = routes.iter().map(Vec::len).sum();
        self.open.allowance.spend(PER_HOP * hops)?;
        routes.sort_by_cached_key(|route| {
            let arcs = instance.route_arcs(route);
            Vec::from_iter(arcs.map(|arc| self.ranks[arc.index()]))
        });
        Ok(routes)
    }

    /// A carried path starts at exactly one wavelength, and covers those of its block.
    fn add_block(&mut self, task: Task, arc: ArcId) -> Result<BlockVariables, String> {
        let widths = task.fittings.iter().map(|(own, _)| own.width);
        let narrowest = widths.clone().min().unwrap_or(1);
        let all_widths: u32 = widths.sum();
        let starts = match task.path.pin {
            Some(pin) if task.moves == -TRUE => {
                let home = pin.wavelengths[self.position_on(pin, arc)];
                home..=home
            }
            _ => 1..=(self.open.wavelengths + 1).saturating_sub(narrowest),
        };
        let mut block = BlockVariables {
            starts_at: BTreeMap::new(),
            covers: BTreeMap::new(),
        };
        let mut starts_somewhere = vec![-task.is_carried];
        for first in starts {
            self.open.allowance.spend(PER_TRY * all_widths as usize)?;
            if !task
                .circuit
                .rules
                .tunes_to(Band::of_block(first, narrowest))
            {
                continue;
            }
            let starts_here = self.formula.variable();
            block.starts_at.insert(first, starts_here);
            starts_somewhere.push(starts_here);
            for &(fitting, has_it) in task.fittings {
                let band = Band::of_block(first, fitting.width);
                if band.last > self.open.wavelengths || !task.circuit.rules.tunes_to(band) {
                    self.formula.require(&[-starts_here, -has_it])?;
                    continue;
                }
                for wavelength in band.wavelengths() {
                    let new = || self.formula.variable();
                    let covers = *block.covers.entry(wavelength).or_insert_with(new);
                    self.formula.require(&[-starts_here, -has_it, covers])?;
                }
            }
        }
        self.formula.require(&starts_somewhere)?;
        let terms: Vec<Unary> = block.starts_at.values().map(|&own| vec![own]).collect();
        self.formula.limit(&terms, 1)?;
        Ok(block)
    }

    fn position_on(&self, pin: &Pin, arc: ArcId) -> usize {
        let mut arcs = self.open.instance.route_arcs(&pin.route);
        arcs.position(|own| own == arc).unwrap_or_default()
    }

    /// With any of these `routes` a path takes a bank of the arc, and holds its block there. Returns
    /// for each bank whether it takes that.
    fn add_banks(
        &mut self,
        arc: ArcId,
        routes: &[i32],
        block: &BlockVariables,
    ) -> Result<Vec<i32>, String> {
        let mut banks = Vec::new();
        for bank in 0..self.banks[arc.index()].len() {
            let is_taken = self.formula.variable();
            banks.push(is_taken);
            self.open
                .allowance
                .spend(PER_HOP * (1 + block.covers.len()))?;
            for (&wavelength, &covers) in &block.covers {
                let holds = self.formula.variable();
                self.formula.require(&[-is_taken, -covers, holds])?;
                let slot = (self.ranks[arc.index()], arc, bank, wavelength);
                self.on_slot.entry(slot).or_default().push(vec![holds]);
            }
        }
        for &route in routes {
            self.open.allowance.spend(PER_TRY * banks.len())?;
            self.formula.require(&[&[-route], &banks[..]].concat())?;
        }
        Ok(banks)
    }

    /// A pinned path keeps its wavelength and its fiber, or else takes another wavelength.
    fn stay_or_move(
        &mut self,
        task: Task,
        pin: &Pin,
        arc: ArcId,
        block: &BlockVariables,
        banks: &[i32],
    ) -> Result<(), String> {
        self.open.allowance.spend(pin.route.len())?;
        let at = self.position_on(pin, arc);
        let is_at_home = block.start(pin.wavelengths[at]);
        self.formula.require(&[task.moves, is_at_home])?;
        if pin.only_wavelength().is_some() {
            self.formula.require(&[-task.moves, -is_at_home])?;
        }
        for (fibers, &is_taken) in self.banks[arc.index()].iter().zip(banks) {
            if pin.fiber(at) == Some(fibers[0]) {
                self.formula.require(&[task.moves, is_taken])?;
            }
        }
        Ok(())
    }

    /// A path keeps its wavelength from one hop to the next, unless it has a converter between them.
    /// One that is in service has its own for as long as it stays.
    fn add_turns(&mut self, task: Task, path: &mut PathVariables) -> Result<(), String> {
        let instance = self.open.instance;
        for (route, is_taken) in &path.routes {
            for turn in route.windows(2) {
                let node = instance.head(turn[0]);
                let converts = match path.regenerator_at(node) {
                    _ if task.path.pin.is_some() => -task.moves,
                    Some(known) => known,
                    None => {
                        let new = self.add_converter(node);
                        path.regenerators.push((node, new));
                        new
                    }
                };
                self.open.allowance.spend(3 * path.blocks.len())?;
                let [before, after] = [0, 1].map(|at| path.block_on(instance.arc(turn[at])));
                self.start_together(&[-is_taken, converts], before, after)?;
            }
        }
        Ok(())
    }

    fn add_converter(&mut self, node: NodeId) -> i32 {
        let converts = self.formula.variable();
        let key = (&*self.open.instance.node(node).id, node);
        self.converters_at
            .entry(key)
            .or_default()
            .push(vec![converts]);
        self.costs.push(vec![converts]);
        converts
    }

    /// Two blocks start at one wavelength, `unless` one of these literals is true.
    fn start_together(
        &mut self,
        unless: &[i32],
        one: &BlockVariables,
        other: &BlockVariables,
    ) -> Result<(), String> {
        self.open.allowance.spend(PER_HOP * one.starts_at.len())?;
        for (&wavelength, &starts_here) in &one.starts_at {
            let clause = [unless, &[-starts_here, other.start(wavelength)]].concat();
            self.formula.require(&clause)?;
        }
        Ok(())
    }

    fn keep_apart(
        &mut self,
        [one, other]: [&PathVariables; 2],
        protection: Protection,
    ) -> Result<(), String> {
        let instance = self.open.instance;
        let size = |route: &[Hop]| route.len() + instance.route_risks(route).count();
        for (route, is_taken) in &one.routes {
            for (its, its_is_taken) in &other.routes {
                self.open
                    .allowance
                    .spend(PER_HOP * (size(route) + size(its)))?;
                if instance.first_shared(route, its, protection).is_some() {
                    self.formula.require(&[-is_taken, -its_is_taken])?;
                }
            }
        }
        Ok(())
    }

    fn limit_slots(&mut self) -> Result<(), String> {
        for (&(_, arc, bank, wavelength), users) in &self.on_slot {
            let bank = &self.banks[arc.index()][bank];
            let fibers = self.open.instance.arc_fibers(arc);
            let is_carried = fibers.carries(bank[0], Band::of_block(wavelength, 1));
            let most = if is_carried { bank.len() } else { 0 };
            self.formula.limit(users, most)?;
        }
        Ok(())
    }

    fn limit_costs(&mut self, aim: Aim, paths: &[PathVariables]) -> Result<(), String> {
        let rooms = self.open.converter_room();
        for ((_, node), converters) in &self.converters_at {
            if let Some(room) = rooms[node.index()] {
                self.formula.limit(converters, room.max(0) as usize)?;
            }
        }
        match aim {
            Aim::AtMost(most) if self.open.counting == Counting::Cost => {
                let mut costs = Vec::new();
                for path in paths {
                    costs.push(further_cost(path, most, &mut self.formula)?);
                }
                self.formula.weighted_sum(&costs, most).map(drop)
            }
            Aim::AtMost(most) => self.formula.limit(&self.costs, most as usize),
            Aim::CarryAll => Ok(()),
        }
    }

    /// Given routes are taken as they are among themselves.
    fn keep_groups_diverse(&mut self, paths: &[PathVariables]) -> Result<(), String> {
        let mut groups = self.open.instance.diverse_groups();
        groups.sort_by_key(|group| &group[0].rules.diverse);
        for mut group in groups {
            group.sort_by_key(|circuit| circuit.id);
            for (at, one) in group.iter().enumerate() {
                self.open.allowance.spend(group.len())?;
                for other in &group[at + 1..] {
                    let pair = [one.working, other.working];
                    if pair.iter().any(|path| path.given_route().is_none()) {
                        self.keep_apart(pair.map(|path| &paths[path.entry]), Protection::Link)?;
                    }
                }
            }
        }
        Ok(())
    }
}
