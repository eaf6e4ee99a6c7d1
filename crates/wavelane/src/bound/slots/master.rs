//! The LP over the ways found so far. It has a row for each path that has entered, for each
//! slot whose ways could overload it, and for some cliques.

use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;
use wavelane_lp::{FREE, Line, Program, Simplex};

use super::UNIT;
use super::branching::Assumptions;
use super::cliques::Clique;
use super::pricing::Prices;
use super::ways::{Leg, Way};
use crate::bound::optimise;
use crate::budget::{Pace, Stopped};
use crate::problem::{Assignment, Block, Problem, Profiles, Supply};
use crate::verify::{Counting, DEAREST};

/// A way with a smaller share of the solution is not in it.
const NEGLIGIBLE: f64 = 1e-6;
/// Having no way at all costs a path so many times more than any plan.
const DESPAIR: u64 = 4;

struct Column {
    way: Way,
    /// It stands for having no way, which every case allows. So the LP always has a solution.
    is_last_resort: bool,
    is_allowed: bool,
}

#[derive(Default)]
struct Slot {
    row: Option<usize>,
    /// The columns on it, each as often as it is.
    columns: Vec<usize>,
    /// The paths that are at home on it, and have not entered.
    residents: Vec<usize>,
}

pub(super) struct Master<'a> {
    problem: &'a Problem<'a>,
    profiles: &'a Profiles<'a>,
    supply: &'a Supply,
    program: Program,
    columns: Vec<Column>,
    known: FxHashSet<Way>,
    slots: FxHashMap<Block, Slot>,
    /// The slots that have rows.
    limited: Vec<(Block, usize)>,
    /// The cliques with their rows, and the rows that a path on a wavelength counts in.
    cliques: FxHashMap<Arc<Clique>, usize>,
    clique_rows: FxHashMap<(usize, u16), Vec<usize>>,
    /// The paths that have entered, and the row of each path that has.
    pub entered: Vec<usize>,
    path_rows: Vec<Option<usize>>,
    /// Rows that the program does not have yet.
    new_rows: Vec<Option<Block>>,
    last_resort: u64,
    /// The method that suits what has changed since the last solve.
    method: Simplex,
}

impl<'a> Master<'a> {
    /// No plan has the value `beyond`.
    pub fn new(
        problem: &'a Problem<'a>,
        profiles: &'a Profiles<'a>,
        supply: &'a Supply,
        beyond: u64,
    ) -> Self {
        let mut master = Self {
            problem,
            profiles,
            supply,
            program: Program::new(),
            columns: Vec::new(),
            known: FxHashSet::default(),
            slots: FxHashMap::default(),
            limited: Vec::new(),
            cliques: FxHashMap::default(),
            clique_rows: FxHashMap::default(),
            entered: Vec::new(),
            path_rows: vec![None; profiles.of_paths.len()],
            new_rows: Vec::new(),
            last_resort: DESPAIR * beyond,
            method: Simplex::Dual,
        };
        for (path, profile) in profiles.of_paths.iter().enumerate() {
            let Some(home) = profile.home else { continue };
            for block in Block::of_pin(problem.instance, home).flat_map(Block::each_slot) {
                master.slots.entry(block).or_default().residents.push(path);
            }
        }
        for (path, profile) in profiles.of_paths.iter().enumerate() {
            if profile.home.is_none() {
                master.enter(path);
            }
        }
        master.extend_program();
        master
    }

    /// Gives the open paths of a circuit their rows and their first columns.
    fn enter(&mut self, path: usize) {
        if self.path_rows[path].is_some() {
            return;
        }
        let profiles = &self.profiles.of_paths;
        let circuit: Vec<usize> = [Some(path), profiles[path].partner()]
            .into_iter()
            .flatten()
            .collect();
        let mut homes = Vec::new();
        for &own in &circuit {
            self.path_rows[own] = Some(self.new_row(None));
            self.entered.push(own);
            let way = Way {
                legs: vec![Leg::blocked(own)],
                cost: self.last_resort,
            };
            self.columns.push(Column {
                way,
                is_last_resort: true,
                is_allowed: true,
            });
            let Some(home) = profiles[own].home else {
                continue;
            };
            for block in Block::of_pin(self.problem.instance, home).flat_map(Block::each_slot) {
                self.slots
                    .entry(block)
                    .or_default()
                    .residents
                    .retain(|&other| other != own);
            }
            homes.push(Leg::at_home(own, home));
        }
        if self.problem.counting() == Counting::Blocked {
            self.add_way(Way {
                cost: circuit.len() as u64,
                legs: circuit.into_iter().map(Leg::blocked).collect(),
            });
        } else if profiles[path].twin().is_none() {
            for leg in homes {
                self.add_way(Way {
                    legs: vec![leg],
                    cost: 0,
                });
            }
        } else if homes.len() == circuit.len() {
            self.add_way(Way {
                legs: homes,
                cost: 0,
            });
        }
    }

    fn new_row(&mut self, slot: Option<Block>) -> usize {
        self.new_rows.push(slot);
        self.program.rows() + self.new_rows.len() - 1
    }

    /// Adds ways that the present case allows. Says whether any was new.
    pub fn add(&mut self, ways: Vec<Way>) -> bool {
        let before = self.columns.len();
        for way in ways {
            self.add_way(way);
        }
        self.extend_program();
        self.method = Simplex::Primal;
        self.columns.len() > before
    }

    /// Adds the ways of a plan, so that the LP starts from a solution with small duals.
    pub fn add_plan(&mut self, plan: &Assignment) {
        let mut legs = Vec::new();
        for (path, placement) in plan.paths().enumerate() {
            let profile = &self.profiles.of_paths[path];
            let is_at_home = profile.home.is_some()
                && !profile.is_moved_by(placement.wavelengths.iter().copied());
            let fits = placement
                .wavelengths
                .iter()
                .all(|&at| usize::from(at + profile.width) <= self.supply.wavelengths());
            if !placement.is_left_out()
                && placement.converters() == 0
                && fits
                && !is_at_home
                && profile.twin().is_none()
            {
                legs.push(Leg::on(
                    path,
                    profile.width,
                    placement.route.to_vec(),
                    placement.wavelengths[0],
                ));
            }
        }
        for leg in legs {
            self.enter(leg.path);
            let is_move = self.profiles.of_paths[leg.path].home.is_some();
            self.add_way(Way {
                legs: vec![leg],
                cost: is_move.into(),
            });
        }
        self.extend_program();
    }

    /// Says whether any was new. A path in service that is in a clique on its own wavelength has
    /// entered, since it meets one that has a way there.
    pub fn add_cliques(&mut self, cliques: Vec<Clique>) -> bool {
        let mut columns_on: FxHashMap<(usize, u16), Vec<usize>> = FxHashMap::default();
        for (index, column) in self.columns.iter().enumerate() {
            for key in column.way.tuned_paths() {
                columns_on.entry(key).or_default().push(index);
            }
        }
        let mut rows = Vec::new();
        for clique in cliques {
            if self.cliques.contains_key(&clique) {
                continue;
            }
            let row = self.program.rows() + rows.len();
            let mut users: Vec<usize> = Vec::new();
            for key in clique.paths.iter().map(|&path| (path, clique.wavelength)) {
                self.clique_rows.entry(key).or_default().push(row);
                users.extend(columns_on.get(&key).into_iter().flatten());
            }
            users.sort_unstable();
            rows.push(Line::row(-FREE, 1.0, counted(&users).collect()));
            self.cliques.insert(clique.into(), row);
        }
        let has_new = !rows.is_empty();
        self.program.add_rows(rows);
        has_new
    }

    fn add_way(&mut self, way: Way) {
        if !self.known.insert(way.clone()) {
            return;
        }
        let column = self.columns.len();
        let blocks: Vec<Block> = way.slots(self.problem.instance).collect();
        self.columns.push(Column {
            way,
            is_last_resort: false,
            is_allowed: true,
        });
        let mut crowded = Vec::new();
        for block in blocks {
            let slot = self.slots.entry(block).or_default();
            slot.columns.push(column);
            if slot.row.is_none()
                && slot.columns.len() + slot.residents.len() > self.supply.at(block).into()
            {
                crowded.extend(slot.residents.clone());
                let row = self.new_row(Some(block));
                self.limited.push((block, row));
                self.slots.entry(block).or_default().row = Some(row);
            }
        }
        for resident in crowded {
            self.enter(resident);
        }
    }

    /// Hands the new rows and columns to the program.
    fn extend_program(&mut self) {
        let old_columns = self.program.columns();
        let mut rows = Vec::new();
        for row in self.new_rows.drain(..) {
            let Some(block) = row else {
                rows.push(Line::row(1.0, 1.0, Vec::new()));
                continue;
            };
            let entries =
                counted(&self.slots[&block].columns).filter(|&(column, _)| column < old_columns);
            rows.push(Line::row(
                -FREE,
                self.supply.at(block).into(),
                entries.collect(),
            ));
        }
        self.program.add_rows(rows);
        let mut columns = Vec::new();
        for Column { way, .. } in &self.columns[old_columns..] {
            let of_paths = way.legs.iter().filter_map(|leg| self.path_rows[leg.path]);
            let of_slots = way
                .slots(self.problem.instance)
                .filter_map(|block| self.slots[&block].row);
            let of_cliques = way
                .tuned_paths()
                .filter_map(|key| self.clique_rows.get(&key))
                .flatten();
            let entries = of_paths
                .chain(of_slots)
                .chain(of_cliques.copied())
                .map(|row| (row, 1.0));
            columns.push(Line::column(way.cost as f64, entries.collect()));
        }
        self.program.add_columns(columns);
    }

    /// Allows just the ways that meet the assumptions.
    pub fn restrict(&mut self, assumed: &Assumptions) {
        for (index, column) in self.columns.iter_mut().enumerate() {
            let is_allowed =
                column.is_last_resort || column.way.legs.iter().all(|leg| assumed.allow(leg));
            if is_allowed != column.is_allowed {
                column.is_allowed = is_allowed;
                self.program
                    .bound_column(index, 0.0, if is_allowed { FREE } else { 0.0 });
            }
        }
        self.method = Simplex::Dual;
    }

    pub fn optimise(&mut self, pace: Pace) -> Result<(), Stopped> {
        optimise(&mut self.program, self.method, pace)
    }

    /// The duals of the slots and the cliques, in whole numbers.
    pub fn prices(&self) -> Prices {
        let duals = self.program.duals();
        let price_of = |row: usize| {
            let price = (-duals[row] * UNIT as f64).round() as u64;
            (price > 0).then(|| price.min(DEAREST))
        };
        let slots = self.limited.iter();
        let cliques = self.cliques.iter();
        Prices {
            slots: slots
                .filter_map(|&(block, row)| Some((block, price_of(row)?)))
                .collect(),
            cliques: cliques
                .filter_map(|(clique, &row)| Some((clique.clone(), price_of(row)?)))
                .collect(),
        }
    }

    /// What the LP charges a path that has entered, in the unit of prices. A way that costs less is
    /// worth adding.
    pub fn charge(&self, path: usize) -> i64 {
        let dual = self.path_rows[path].map_or(0.0, |row| self.program.duals()[row]);
        (dual * UNIT as f64).round() as i64
    }

    /// Each leg of the solution, with its share.
    pub fn mix(&self) -> Vec<(&Leg, f64)> {
        let mut mix = Vec::new();
        for (column, &share) in self.columns.iter().zip(self.program.values()) {
            if share > NEGLIGIBLE {
                mix.extend(column.way.legs.iter().map(|leg| (leg, share)));
            }
        }
        mix
    }

    /// The solution, with each path on the leg that has its largest share.
    pub fn assignment(&self) -> Assignment {
        let mut mix = self.mix();
        mix.sort_by(|(_, one), (_, other)| one.total_cmp(other));
        let largest: FxHashMap<usize, &Leg> =
            mix.into_iter().map(|(leg, _)| (leg.path, leg)).collect();
        let mut assignment = Assignment::default();
        for (path, profile) in self.profiles.of_paths.iter().enumerate() {
            match (largest.get(&path), profile.home) {
                (Some(leg), _) => assignment.push(leg.placement()),
                (None, Some(home)) => assignment.push(Leg::at_home(path, home).placement()),
                (None, None) => assignment.push_left_out(),
            }
        }
        assignment
    }
}

/// The entries of a row, from its columns in order, each as often as it counts.
fn counted(columns: &[usize]) -> impl Iterator<Item = (usize, f64)> {
    let runs = columns.chunk_by(|a, b| a == b);
    runs.map(|same| (same[0], same.len() as f64))
}
