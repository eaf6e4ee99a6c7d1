//! What there is to place: copies that are alike as one order, and what each choice adds to the
//! value.

use crate::model::{Circuit, CircuitPath, Fitting, Hop, Instance, NodeId};
use crate::problem::Problem;
use crate::route::Lengths;
use crate::verify::Counting;

/// A typical step in cost, as a share of what the average path costs at least.
const COST_STEP: f64 = 0.25;

/// A path that a plan may place: it is free, or in service and may move.
pub(super) struct OpenPath<'a> {
    pub path: CircuitPath<'a>,
    /// Those that its transceivers have room for.
    pub fittings: Vec<Fitting>,
    least_cost: u64,
}

/// Copies of one lightpath or demand that have the same choices.
pub(super) struct Order<'a> {
    /// The first of them.
    pub circuit: Circuit<'a>,
    pub paths: Vec<OpenPath<'a>>,
    pub copies: u32,
    /// Where its block has to start, from 0, because its twin is pinned there.
    pub tied_to: Option<usize>,
    /// Its diverse group, if its working path is open.
    pub group: Option<usize>,
}

impl Order<'_> {
    /// The positions of the paths that take one mode and wavelength: both twins, or each by itself.
    pub fn parties(&self) -> impl Iterator<Item = std::ops::Range<usize>> + use<> {
        let count = self.paths.len();
        let size = if self.circuit.rules.same_wavelength {
            count
        } else {
            1
        };
        (0..count)
            .step_by(size)
            .map(move |first| first..first + size)
    }
}

/// One copy of an order.
#[derive(Clone, Copy)]
pub(super) struct Job {
    pub order: usize,
    /// By how much its entries come after those of the order's first copy.
    pub later: usize,
}

/// The working paths of a diverse group.
#[derive(Default)]
pub(super) struct Group<'a> {
    pub jobs: Vec<usize>,
    /// Those that stay where they are.
    pub pinned: Vec<CircuitPath<'a>>,
}

pub(crate) struct Orders<'a> {
    pub problem: &'a Problem<'a>,
    pub instance: &'a Instance,
    pub(super) counting: Counting,
    pub(super) all: Vec<Order<'a>>,
    pub(super) jobs: Vec<Job>,
    pub(super) groups: Vec<Group<'a>>,
    /// For each node, the new regenerators that it has room for.
    pub(super) rooms: Vec<u32>,
    /// A typical step in value, by which prices and temperatures are scaled.
    pub(super) unit: f64,
    /// The least that a stretch costs, on average.
    pub(super) usual_cost: f64,
    pub(super) lengths: Lengths<'a>,
}

impl<'a> Orders<'a> {
    /// No plan may use more than `widest` wavelengths.
    pub fn new(problem: &'a Problem<'a>, counting: Counting, widest: u32) -> Self {
        let instance = problem.instance;
        let room = |node| match problem.cap(node) {
            _ if !problem.allowed.conversion => 0,
            room => room.unwrap_or(u32::MAX),
        };
        let mut orders = Self {
            problem,
            instance,
            counting,
            all: Vec::new(),
            jobs: Vec::new(),
            groups: Vec::new(),
            rooms: instance.node_ids().map(room).collect(),
            unit: 1.0,
            usual_cost: 1.0,
            lengths: Lengths::new(instance),
        };
        for circuit in instance.circuits() {
            orders.add(circuit, widest);
        }
        orders.find_groups();
        let paths = || orders.all.iter().flat_map(|order| &order.paths);
        let total: f64 = paths().map(|open| open.least_cost as f64).sum();
        orders.usual_cost = (total / paths().count().max(1) as f64).max(1.0);
        if counting == Counting::Cost {
            orders.unit = COST_STEP * orders.usual_cost;
        }
        orders
    }

    fn add(&mut self, circuit: Circuit<'a>, widest: u32) {
        if !(self.all.last()).is_some_and(|last| last.circuit.is_like(&circuit)) {
            let may_move = self.problem.allowed.moving && !circuit.rules.locked;
            let (open, staying): (Vec<_>, Vec<_>) =
                (circuit.paths()).partition(|path| path.pin.is_none() || may_move);
            if open.is_empty() {
                return;
            }
            let open_path = |path| {
                let mut fittings = circuit.fittings(path);
                fittings.retain(|own| circuit.has_room_for(own.width, widest));
                OpenPath {
                    path,
                    fittings,
                    least_cost: circuit.least_cost(path),
                }
            };
            let twin = (staying.first().and_then(|path| path.pin))
                .filter(|_| circuit.rules.same_wavelength);
            self.all.push(Order {
                circuit,
                paths: open.into_iter().map(open_path).collect(),
                copies: 0,
                tied_to: twin.map(|pin| pin.wavelengths[0] as usize - 1),
                group: None,
            });
        }
        let order = self.all.len() - 1;
        self.all[order].copies += 1;
        self.jobs.push(Job {
            order,
            later: circuit.working.entry - self.all[order].circuit.working.entry,
        });
    }

    /// A member of a group is a single copy, so it is an order with one job.
    fn find_groups(&mut self) {
        for members in self.instance.diverse_groups() {
            let mut group = Group::default();
            for working in members.iter().map(|circuit| circuit.working) {
                let first_open = |job: &Job| self.all[job.order].paths[0].path.entry + job.later;
                match self.jobs.binary_search_by_key(&working.entry, first_open) {
                    Ok(job) => {
                        self.all[self.jobs[job].order].group = Some(self.groups.len());
                        group.jobs.push(job);
                    }
                    Err(_) => group.pinned.push(working),
                }
            }
            self.groups.push(group);
        }
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }

    pub(super) fn of_job(&self, job: usize) -> &Order<'a> {
        &self.all[self.jobs[job].order]
    }

    /// The position of one path of a job among the entries of the plan.
    pub(super) fn entry(&self, job: usize, side: usize) -> usize {
        self.of_job(job).paths[side].path.entry + self.jobs[job].later
    }

    pub(super) fn may_regenerate(&self, order: &Order, node: NodeId) -> bool {
        self.rooms[node.index()] > 0 && !order.circuit.rules.same_wavelength
    }

    /// What a path adds to the evident bound, unless it is blocked or moved.
    pub(super) fn value(&self, open: &OpenPath, fitting: Fitting, regenerators: usize) -> u64 {
        match self.counting {
            Counting::Cost => fitting.cost * (1 + regenerators as u64) - open.least_cost,
            Counting::Converters => regenerators as u64,
            Counting::Blocked | Counting::Moves => 0,
        }
    }

    /// Whether two working paths of a group may lie on these routes.
    pub(super) fn are_diverse(&self, paths: [CircuitPath; 2], [one, other]: [&[Hop]; 2]) -> bool {
        paths.iter().all(|path| path.given_route().is_some())
            || self.instance.check_diverse(one, "", other).is_ok()
    }
}

/// What the finder and the search minimise: the value, and beside it fares for what a path takes.
#[derive(Clone)]
pub(super) struct Fares {
    pub per_value: f64,
    /// For one slot of each arc, and for a regenerator at each node.
    pub arcs: Vec<f64>,
    pub nodes: Vec<f64>,
    /// These two only break ties, for cheap and short paths.
    per_cost: f64,
    per_length: f64,
}

/// The weight of a path's usual cost, and of a link's usual length, in units of value.
const COST_TIE: f64 = 1e-6;
const LENGTH_TIE: f64 = 1e-9;

impl Fares {
    /// Slots and nodes are free.
    pub fn new(orders: &Orders) -> Self {
        let instance = orders.instance;
        let length_of = |link| orders.lengths.of_hop(Hop::along(link)) as f64;
        let usual_length =
            instance.link_ids().map(length_of).sum::<f64>() / instance.links.len() as f64;
        Self {
            per_value: 1.0,
            arcs: vec![0.0; instance.arc_count()],
            nodes: vec![0.0; instance.nodes.len()],
            per_cost: COST_TIE * orders.unit / orders.usual_cost,
            per_length: LENGTH_TIE * orders.unit / usual_length,
        }
    }

    /// For the first stretch of a path, without its hops.
    pub fn to_start(&self, orders: &Orders, open: &OpenPath, fitting: Fitting) -> f64 {
        self.per_value * orders.value(open, fitting, 0) as f64 + self.per_cost * fitting.cost as f64
    }

    /// For each further stretch, without its node.
    pub fn to_regenerate(&self, orders: &Orders, open: &OpenPath, fitting: Fitting) -> f64 {
        let more = orders.value(open, fitting, 1) - orders.value(open, fitting, 0);
        // Even a regenerator that costs nothing is better left out.
        self.per_value * more as f64 + self.per_cost * (fitting.cost + 1) as f64
    }

    pub fn of_hop(&self, orders: &Orders, hop: Hop, width: u32) -> f64 {
        self.arcs[orders.instance.arc(hop).index()] * f64::from(width)
            + self.per_length * orders.lengths.of_hop(hop) as f64
    }

    /// For a whole path, without the nodes of its regenerators.
    pub fn of_path(
        &self,
        orders: &Orders,
        open: &OpenPath,
        route: &[Hop],
        fitting: Fitting,
        regenerators: usize,
    ) -> f64 {
        let hops = route
            .iter()
            .map(|&hop| self.of_hop(orders, hop, fitting.width));
        self.to_start(orders, open, fitting)
            + self.to_regenerate(orders, open, fitting) * regenerators as f64
            + hops.sum::<f64>()
    }
}
