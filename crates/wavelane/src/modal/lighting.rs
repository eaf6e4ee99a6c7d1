//! A plan with modes in the solver's terms.

use std::sync::Arc;

use super::orders::Orders;
use crate::exact::place_of;
use crate::model::{CircuitPath, Entry, Fitting, Hop, Instance, Lit, NodeId, Plan};
use crate::verify::routes;
use crate::verify::sat::{Legend, TRUE};

/// Where a path lies on one hop.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Spot {
    /// The lowest wavelength of its block, from 0.
    pub first: u16,
    pub bank: u16,
    /// Whether it gets a new regenerator before this hop.
    pub is_regenerated: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Placed {
    pub route: Arc<[Hop]>,
    pub fitting: Fitting,
    pub spots: Vec<Spot>,
}

impl Placed {
    pub fn regenerators<'p>(&'p self, instance: &'p Instance) -> impl Iterator<Item = NodeId> + 'p {
        let hops = self.route.iter().zip(&self.spots);
        hops.filter(|(_, spot)| spot.is_regenerated)
            .map(|(&hop, _)| instance.tail(hop))
    }

    /// Counted from 1.
    pub fn wavelengths(&self) -> impl Iterator<Item = u32> {
        self.spots.iter().map(|spot| u32::from(spot.first) + 1)
    }

    pub fn is_moved(&self, path: CircuitPath) -> bool {
        (path.pin).is_some_and(|pin| !self.wavelengths().eq(pin.wavelengths.iter().copied()))
    }

    fn end(&self) -> usize {
        let highest = self.spots.iter().map(|spot| usize::from(spot.first)).max();
        highest.unwrap_or(0) + self.fitting.width as usize
    }
}

/// The open paths of one job.
pub(super) type Placement = Arc<[Placed]>;

/// It breaks no rule.
#[derive(Clone)]
pub(crate) struct Lighting {
    /// For each job, unless it is blocked.
    pub(super) jobs: Vec<Option<Placement>>,
    /// If not, fibers are still to be found for its blocks.
    pub has_banks: bool,
}

impl Orders<'_> {
    /// What a job adds to the evident bound, where that is a sum.
    pub(super) fn value_of_job(&self, job: usize, placement: Option<&Placement>) -> u64 {
        let paths = &self.of_job(job).paths;
        let Some(placement) = placement else {
            return paths.len() as u64;
        };
        let mut value = 0;
        for (open, placed) in paths.iter().zip(placement.iter()) {
            value += self.value(
                open,
                placed.fitting,
                placed.regenerators(self.instance).count(),
            );
            value += u64::from(placed.is_moved(open.path));
        }
        value
    }
}

impl Lighting {
    /// Its value, where the pinned paths and the cheapest modes alone come to `evident`.
    pub fn value(&self, orders: &Orders, evident: u64) -> u64 {
        if orders.problem.allowed.widening {
            return evident.max(self.spectrum() as u64);
        }
        let jobs = self.jobs.iter().enumerate();
        let values = jobs.map(|(job, own)| orders.value_of_job(job, own.as_ref()));
        values.fold(evident, u64::saturating_add)
    }

    fn spectrum(&self) -> usize {
        let paths = self.jobs.iter().flatten().flat_map(|own| own.iter());
        paths.map(Placed::end).max().unwrap_or(0)
    }

    /// The share of its open paths that are no wider than they have to be.
    pub fn narrow_share(&self, orders: &Orders) -> f64 {
        let mut paths = 0.0;
        let mut narrow = 0.0;
        for (job, placement) in self.jobs.iter().enumerate() {
            for placed in placement.iter().flat_map(|own| own.iter()) {
                paths += 1.0;
                narrow += f64::from(placed.fitting.width == orders.of_job(job).circuit.width);
            }
        }
        narrow / f64::max(paths, 1.0)
    }

    /// For each entry of the plan, where its path lies if it is open and carried.
    pub fn by_entry(&self, orders: &Orders) -> Vec<Option<&Placed>> {
        let mut paths = vec![None; orders.instance.lightpath_count()];
        for (job, placement) in self.jobs.iter().enumerate() {
            for (side, placed) in placement.iter().flat_map(|own| own.iter()).enumerate() {
                paths[orders.entry(job, side)] = Some(placed);
            }
        }
        paths
    }

    /// The plan of a solution of the formula, which holds the variables from 1.
    pub fn of_solution(orders: &Orders, legend: &Legend, solution: &[bool]) -> Option<Self> {
        let Legend::Flexible(paths) = legend else {
            return None;
        };
        let instance = orders.instance;
        let holds = |variable: i32| variable == TRUE || solution[variable as usize - 1];
        let placed = |entry: usize| {
            let variables = &paths[entry];
            let hops = place_of(instance, variables, solution)?;
            let spot = |&(hop, first): &(Hop, u16)| Spot {
                first,
                bank: 0,
                is_regenerated: variables
                    .regenerator_at(instance.tail(hop))
                    .is_some_and(holds),
            };
            Some(Placed {
                route: hops.iter().map(|&(hop, _)| hop).collect(),
                fitting: variables.fittings.iter().find(|(_, own)| holds(*own))?.0,
                spots: hops.iter().map(spot).collect(),
            })
        };
        let placement = |job| {
            let sides = 0..orders.of_job(job).paths.len();
            sides.map(|side| placed(orders.entry(job, side))).collect()
        };
        Some(Self {
            jobs: (0..orders.jobs.len()).map(placement).collect(),
            has_banks: false,
        })
    }

    /// A plan for the narrowest form of the instance, if each path has a mode that works as it lies.
    pub fn of_narrow_plan(orders: &Orders, narrow: &Instance, plan: &Plan) -> Option<Self> {
        let routes = routes(narrow, plan).ok()?;
        let mut jobs = Vec::new();
        for job in 0..orders.jobs.len() {
            let order = orders.of_job(job);
            if plan.lightpaths[orders.entry(job, 0)].wavelengths.is_none() {
                jobs.push(None);
                continue;
            }
            let mut placement = Vec::new();
            for sides in order.parties() {
                let in_fitting = |&fitting| {
                    let placed = |side| {
                        let entry = orders.entry(job, side);
                        as_it_lies(
                            orders,
                            job,
                            side,
                            &plan.lightpaths[entry],
                            &routes[entry],
                            fitting,
                        )
                    };
                    sides.clone().map(placed).collect::<Option<Vec<Placed>>>()
                };
                let working = order.paths[sides.start]
                    .fittings
                    .iter()
                    .filter_map(in_fitting);
                placement.extend(working.min_by_key(|party| party[0].fitting.cost)?);
            }
            jobs.push(Some(placement.into()));
        }
        Some(Self {
            jobs,
            has_banks: false,
        })
    }
}

/// `None` if the fitting is too wide for the entry, or does not reach.
fn as_it_lies(
    orders: &Orders,
    job: usize,
    side: usize,
    entry: &Entry,
    route: &[Hop],
    fitting: Fitting,
) -> Option<Placed> {
    let instance = orders.instance;
    let order = orders.of_job(job);
    let is_new = order.paths[side].path.pin.is_none();
    let wavelengths = entry.wavelengths.as_deref()?;
    let path = Lit {
        route,
        start: order.circuit.ends[0],
        mode: fitting.mode,
        regenerators: &instance.regenerated_at(route, wavelengths, |_| false),
    };
    if fitting.width != entry.width.unwrap_or(1) || (is_new && instance.check_reach(&path).is_err())
    {
        return None;
    }
    let spot = |(&hop, &wavelength): (&Hop, &u32)| Spot {
        first: (wavelength - 1) as u16,
        bank: 0,
        is_regenerated: is_new && path.regenerators.contains(&instance.tail(hop)),
    };
    Some(Placed {
        route: route.into(),
        fitting,
        spots: route.iter().zip(wavelengths).map(spot).collect(),
    })
}
