//! The multi-commodity flow LP, by column generation: a bound on blocking that holds for every routing.
//!
//! Its prices on arcs are the certificate. Each column is one way to route or block a whole bundle of demands, so
//! that ten thousand demands need only a few hundred rows.

use rustc_hash::FxHashMap;
use wavelane_lp::{FREE, Line, Program, Simplex};

use super::Pace;
use crate::model::{ArcId, Certificate, FlowProof, Hop, Source};
use crate::problem::{Problem, Request, Supply};
use crate::route::{Router, Routes};

/// The price of one blocked lightpath.
const DENOMINATOR: u64 = 1 << 24;
/// With more demands than this, those of one source form a bundle.
const MOST_BUNDLES: usize = 600;
/// The most labels that the router makes between two reports of work.
const LONGEST_STRETCH: u64 = 200_000;

/// What all traffic pays at some prices.
pub(crate) struct Payment {
    pub prices: Vec<u64>,
    /// If each lightpath may be blocked instead, and if none may.
    capped: u128,
    uncapped: u128,
}

impl Payment {
    fn owed(&self, supply: &Supply) -> u128 {
        self.prices
            .iter()
            .enumerate()
            .filter(|arc| *arc.1 > 0)
            .map(|(arc, &price)| u128::from(price) * u128::from(supply.capacity(ArcId::new(arc))))
            .sum()
    }

    /// The lightpaths that must be blocked, as a fraction.
    pub fn blocked(&self, supply: &Supply) -> f64 {
        (self.capped as f64 - self.owed(supply) as f64) / DENOMINATOR as f64
    }

    /// Whether `supply` cannot carry everything.
    pub fn overloads(&self, supply: &Supply) -> bool {
        self.uncapped > self.owed(supply)
    }

    /// With `blocking`, a certificate for [`Payment::blocked`]; otherwise for [`Payment::overloads`].
    pub fn certificate(&self, problem: &Problem, blocking: bool) -> Certificate {
        let priced = self.prices.iter().enumerate().filter(|arc| *arc.1 > 0);
        let links = priced.map(|(arc, &price)| (problem.instance.arc_ref(ArcId::new(arc)), price)).collect();
        let denominator = if blocking { DENOMINATOR } else { DENOMINATOR << 16 };
        Certificate::Flow(FlowProof { denominator, links, unserved: problem.unserved() })
    }
}

/// The cost and the arc loads of one way to treat a bundle.
#[derive(Default)]
struct Treatment {
    blocked: f64,
    loads: FxHashMap<usize, f64>,
}

/// The cheapest way to carry one copy of an item.
struct Carriage {
    /// The paths in a copy.
    paths: u64,
    /// `None` if there is no way.
    routes: Option<Routes>,
    /// What `verify` takes a copy to pay, where that may be less than its routes do.
    least: Option<u64>,
}

pub(crate) struct FlowLp<'a> {
    problem: &'a Problem<'a>,
    router: Router<'a>,
    program: Program,
    /// Groups and, after them, requests.
    bundles: Vec<Vec<usize>>,
    sizes: Vec<f64>,
    /// For a group whose copies are all tied, the item of their backups, which is in no bundle of its own.
    backups: FxHashMap<usize, usize>,
    centre: Option<Payment>,
}

impl<'a> FlowLp<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let instance = problem.instance;
        let whole_ties = problem.ties.iter().filter(|tie| tie.is_whole);
        let backups: FxHashMap<usize, usize> = whole_ties.map(|tie| (tie.items[0], tie.items[1])).collect();
        let groups =
            problem.groups.iter().map(|group| (Source::unlimited(instance.tail(group.route[0])), group.count as usize));
        let requests = problem
            .requests
            .iter()
            .map(|Request { demand, count, .. }| (demand.source(), *count as usize * demand.width()));
        let mut items: Vec<_> = groups.chain(requests).zip(0..).collect();
        for (&working, &backup) in &backups {
            items[working].0.1 += std::mem::take(&mut items[backup].0.1);
        }
        items.retain(|item| item.0.1 > 0);
        items.sort_unstable();
        let per_bundle = items.len().div_ceil(MOST_BUNDLES).max(1);
        let bundles: Vec<Vec<usize>> =
            items.chunks(per_bundle).map(|bundle| bundle.iter().map(|item| item.1).collect()).collect();
        let sizes: Vec<f64> =
            items.chunks(per_bundle).map(|bundle| bundle.iter().map(|item| item.0.1 as f64).sum()).collect();
        let mut program = Program::new();
        program.add_rows((0..instance.arc_count()).map(|_| Line::row(-FREE, FREE, Vec::new())));
        program.add_rows(bundles.iter().map(|_| Line::row(1.0, FREE, Vec::new())));
        program.add_columns(
            sizes
                .iter()
                .enumerate()
                .map(|(bundle, &size)| Line::column(size, vec![(instance.arc_count() + bundle, 1.0)])),
        );
        Self { problem, router: Router::new(instance), program, bundles, sizes, backups, centre: None }
    }

    /// Generates columns for `supply` until the bound on blocking can no longer pass `floor`, cannot rise to the next
    /// whole number, or `enough` says so. Returns the best prices found.
    pub fn solve(
        &mut self,
        supply: &Supply,
        floor: f64,
        enough: &dyn Fn(&Payment) -> bool,
        pace: Pace,
    ) -> Option<&Payment> {
        let arcs = self.problem.instance.arc_count();
        (0..arcs).for_each(|arc| self.program.bound_row(arc, -FREE, supply.capacity(ArcId::new(arc)) as f64));
        let mut smoothing = 0.8;
        while self.program.solve(Simplex::Primal, pace) {
            let best = self.centre.as_ref().map_or(0.0, |centre| centre.blocked(supply));
            if self.centre.is_some() && self.program.objective() <= floor.max((best - 1e-4).ceil()) + 1e-4 {
                break;
            }
            let duals = self.program.duals().to_vec();
            let mix = |arc: usize| {
                let current = (-duals[arc]).clamp(0.0, 2.0) * DENOMINATOR as f64;
                self.centre
                    .as_ref()
                    .map_or(current, |centre| smoothing * centre.prices[arc] as f64 + (1.0 - smoothing) * current)
                    as u64
            };
            let Some((payment, treatments)) = self.pay((0..arcs).map(mix).collect(), pace) else { break };
            let done = enough(&payment);
            if done || self.centre.is_none() || payment.blocked(supply) > best {
                self.centre = Some(payment);
            }
            let improves = |(bundle, way): &(usize, Treatment)| {
                way.blocked - way.loads.iter().map(|(&arc, load)| duals[arc] * load).sum::<f64>()
                    < duals[arcs + bundle] - 1e-6 * self.sizes[*bundle]
            };
            let fresh: Vec<_> = treatments.into_iter().enumerate().filter(improves).collect();
            if done || (fresh.is_empty() && smoothing == 0.0) {
                break;
            }
            smoothing = if fresh.is_empty() { 0.0 } else { 0.8 };
            if self.program.columns() > 8 * self.program.rows() {
                let costs = self.program.reduced_costs().to_vec();
                self.program.delete_columns(|column| column >= self.bundles.len() && costs[column] > 1e-3);
            }
            self.add(fresh);
        }
        self.centre.as_ref()
    }

    /// Seeks the prices under which `supply` is most overloaded, by multiplicative weights: an arc that is fuller
    /// than the average grows dearer. On large networks this comes close long before the simplex method does, and
    /// gives it its first columns.
    pub fn approach(&mut self, supply: &Supply, rounds: usize, pace: Pace) -> Option<&Payment> {
        let arcs = self.problem.instance.arc_count();
        let capacity: Vec<f64> = (0..arcs).map(|arc| supply.capacity(ArcId::new(arc)) as f64 + 1e-3).collect();
        let (mut logs, mut best) = (vec![0.0_f64; arcs], 0.0);
        for round in 0..rounds {
            // No route costs as much as a blocked lightpath, so all are carried.
            let (top, dearest) = (logs.iter().copied().fold(f64::MIN, f64::max), (DENOMINATOR / 256) as f64);
            let Some((payment, ways)) =
                self.pay(logs.iter().map(|log| ((log - top).exp() * dearest) as u64).collect(), pace)
            else {
                break;
            };
            let mut loads = vec![0.0; arcs];
            ways.iter().flat_map(|way| &way.loads).for_each(|(&arc, load)| loads[arc] += load);
            let congestion = payment.uncapped as f64 / payment.owed(supply).max(1) as f64;
            let step = 0.5 / (1.0 + round as f64 / 20.0);
            for ((log, load), capacity) in logs.iter_mut().zip(loads).zip(&capacity) {
                *log = (*log + step * (load / capacity / congestion.max(1e-9) - 1.0).min(1.0)).max(top - 12.0);
            }
            if congestion > best {
                (best, self.centre) = (congestion, Some(payment));
            }
            if round + 8 >= rounds {
                self.add(ways.into_iter().enumerate());
            }
        }
        self.centre.as_ref()
    }

    fn add(&mut self, ways: impl IntoIterator<Item = (usize, Treatment)>) {
        let arcs = self.problem.instance.arc_count();
        let column = |(bundle, way): (usize, Treatment)| {
            Line::column(way.blocked, way.loads.into_iter().chain([(arcs + bundle, 1.0)]).collect())
        };
        self.program.add_columns(ways.into_iter().map(column));
    }

    /// Routes everything at least cost.
    fn pay(&mut self, prices: Vec<u64>, pace: Pace) -> Option<(Payment, Vec<Treatment>)> {
        let (problem, instance) = (self.problem, self.problem.instance);
        let price = |hop: Hop| prices[instance.arc(hop).index()];
        let (mut capped, mut uncapped, mut treatments, mut explored) = (0, 0, Vec::new(), None);
        for bundle in &self.bundles {
            let (mut way, mut before) = (Treatment::default(), self.router.work);
            for &item in bundle {
                // On a large network one bundle takes seconds.
                if self.router.work - before > LONGEST_STRETCH {
                    pace(60 * (self.router.work - before)).then_some(())?;
                    before = self.router.work;
                }
                let count = match item.checked_sub(problem.groups.len()) {
                    Some(request) => problem.requests[request].count,
                    None => problem.groups[item].count,
                };
                let mut cheapest = |item| carriage(problem, &mut self.router, &mut explored, item, &price);
                let Carriage { paths: mut width, mut routes, least } = cheapest(item);
                if let Some(&backup) = self.backups.get(&item) {
                    routes = routes.zip(cheapest(backup).routes).map(|(working, backup)| [working, backup].concat());
                    width = 2;
                }
                let pays = routes.as_deref().map_or(u64::MAX, |routes| total(routes, &price));
                capped += u128::from(count) * u128::from(least.unwrap_or(pays).min(width * DENOMINATOR));
                uncapped += u128::from(count) * u128::from(least.unwrap_or(pays).min(width * (DENOMINATOR << 16)));
                match routes.filter(|_| pays < width * DENOMINATOR) {
                    Some(routes) => routes
                        .iter()
                        .flatten()
                        .for_each(|&hop| *way.loads.entry(instance.arc(hop).index()).or_default() += f64::from(count)),
                    None => way.blocked += f64::from(count) * width as f64,
                }
            }
            treatments.push(way);
            pace(60 * (self.router.work - before) + 200 * bundle.len() as u64).then_some(())?;
        }
        Some((Payment { prices, capped, uncapped }, treatments))
    }
}

fn total(routes: &[Vec<Hop>], price: &impl Fn(Hop) -> u64) -> u64 {
    routes.iter().flatten().map(|&hop| price(hop)).sum()
}

/// Routes one copy of an item at least cost. `explored` is the source whose routes `router` holds.
fn carriage(
    problem: &Problem,
    router: &mut Router,
    explored: &mut Option<Source>,
    item: usize,
    price: &impl Fn(Hop) -> u64,
) -> Carriage {
    let Some(request) = item.checked_sub(problem.groups.len()) else {
        return Carriage { paths: 1, routes: Some(vec![problem.groups[item].route.to_vec()]), least: None };
    };
    let Request { demand, routes: known, unserved, .. } = &problem.requests[request];
    if unserved.is_some() {
        return Carriage { paths: demand.width() as u64, routes: None, least: None };
    }
    // Among routes of one price the shortest is taken. Hops are too few to outweigh a unit of price.
    let cost = |hop: Hop| Some((price(hop) << 17) + 1);
    if explored.replace(demand.source()) != Some(demand.source()) {
        router.explore(demand, None, &cost, u64::MAX);
    }
    let single = router.route_to(demand.to).map(|route| vec![route]);
    if demand.width() == 1 {
        return Carriage { paths: 1, routes: single, least: None };
    }
    *explored = None;
    // The bound may use only what `verify` can: a pair that ignores risks and limits.
    let least = match (single, router.disjoint_pair(demand, &cost)) {
        (Some(one), Some(two)) => total(&two, price).max(2 * total(&one, price)),
        _ => u64::MAX,
    };
    let routes = known.as_ref().map(|known| router.serve_quickly(demand, &cost).unwrap_or_else(|| known.clone()));
    Carriage { paths: 2, routes, least: Some(least) }
}
