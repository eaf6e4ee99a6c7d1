//! The pricing step of the flow LP: routes all traffic at least cost, or blocks it where that is
//! cheaper.

use rustc_hash::{FxHashMap, FxHashSet};

use super::payment::{BLOCKED, NEVER_BLOCKED, Payment};
use crate::budget::{Pace, Stopped};
use crate::model::{Hop, Role, Source};
use crate::problem::{Item, Problem, Request};
use crate::route::{Router, Routes};

/// With more items than this, neighbours in the order of their sources form a bundle.
const MOST_BUNDLES: usize = 600;
/// The most work of the router between two reports. On a large network one bundle takes seconds.
const LONGEST_STRETCH: u64 = 12_000_000;
/// The work that one item takes besides its routes.
const WORK_PER_ITEM: u64 = 200;
/// One unit of price weighs more than the hops of any route, so that hops only break ties.
const HOPS_PER_UNIT: u64 = 1 << 17;

/// Items that share one row of the LP.
pub(super) struct Bundle {
    items: Vec<Item>,
    pub paths: f64,
}

/// One way to route or block all of a bundle.
pub(super) struct Treatment {
    pub bundle: usize,
    pub blocked: f64,
    /// By the index of the arc.
    pub loads: FxHashMap<usize, f64>,
}

/// The cheapest way to carry one copy of an item.
struct Carriage {
    /// The paths in a copy.
    paths: u64,
    width: u64,
    /// `None` if no way is known.
    routes: Option<Routes>,
    /// What `verify` takes a copy to pay for one wavelength on its routes, which may be less than ours cost. `None`
    /// if there are none.
    least: Option<u64>,
}

impl Carriage {
    /// What a copy pays at least, if each of its paths can be blocked at this price instead.
    fn payment(&self, blocked: u64) -> u128 {
        let all_blocked = self.paths * blocked;
        self.least
            .map_or(all_blocked, |least| {
                least.saturating_mul(self.width).min(all_blocked)
            })
            .into()
    }
}

pub(super) struct Pricer<'a> {
    problem: &'a Problem<'a>,
    pub bundles: Vec<Bundle>,
    /// For a group whose copies are all tied, the item of their backups, which is in no bundle of
    /// its own.
    backups: FxHashMap<Item, Item>,
    router: Router<'a>,
    /// The prices of the present round, and the source whose routes at those prices the router
    /// holds.
    prices: Vec<u64>,
    explored: Option<Source>,
}

impl<'a> Pricer<'a> {
    pub fn new(problem: &'a Problem<'a>) -> Self {
        let whole_ties = problem.ties.iter().filter(|tie| tie.is_whole);
        let backups = whole_ties.map(|tie| (tie.working, tie.backup)).collect();
        Self {
            problem,
            bundles: bundles(problem, &backups),
            backups,
            router: Router::new(problem.instance),
            prices: Vec::new(),
            explored: None,
        }
    }

    /// What all traffic pays at these prices, and how each bundle does so.
    pub fn pay(
        &mut self,
        prices: Vec<u64>,
        pace: Pace,
    ) -> Result<(Payment, Vec<Treatment>), Stopped> {
        self.prices.clone_from(&prices);
        self.explored = None;
        let mut payment = Payment {
            prices,
            with_blocking: 0,
            without_blocking: 0,
        };
        let mut treatments = Vec::new();
        for bundle in 0..self.bundles.len() {
            treatments.push(self.treat(bundle, &mut payment, pace)?);
        }
        Ok((payment, treatments))
    }

    /// The cheapest treatment of one bundle. What it pays is added to `payment`.
    fn treat(
        &mut self,
        bundle: usize,
        payment: &mut Payment,
        pace: Pace,
    ) -> Result<Treatment, Stopped> {
        let mut treatment = Treatment {
            bundle,
            blocked: 0.0,
            loads: FxHashMap::default(),
        };
        let items = self.bundles[bundle].items.clone();
        let mut reported = self.router.work();
        for &item in &items {
            if self.router.work() - reported > LONGEST_STRETCH {
                pace(self.router.work() - reported)?;
                reported = self.router.work();
            }
            let copies = self.problem.copies_of(item);
            let carriage = self.carriage_with_backup(item);
            payment.with_blocking += u128::from(copies) * carriage.payment(BLOCKED);
            payment.without_blocking += u128::from(copies) * carriage.payment(NEVER_BLOCKED);
            match &carriage.routes {
                Some(routes)
                    if carriage.width * self.price_of(routes) < carriage.paths * BLOCKED =>
                {
                    for &hop in routes.iter().flatten() {
                        let arc = self.problem.instance.arc(hop);
                        *treatment.loads.entry(arc.index()).or_default() +=
                            f64::from(copies) * carriage.width as f64;
                    }
                }
                _ => treatment.blocked += f64::from(copies) * carriage.paths as f64,
            }
        }
        pace(self.router.work() - reported + WORK_PER_ITEM * items.len() as u64)?;
        Ok(treatment)
    }

    fn price_of(&self, routes: &[Vec<Hop>]) -> u64 {
        let arcs = routes
            .iter()
            .flat_map(|route| self.problem.instance.route_arcs(route));
        arcs.map(|arc| self.prices[arc.index()]).sum()
    }

    /// The carriage of a copy that pays just what its routes cost.
    fn on_routes(&self, paths: u64, width: u64, routes: Option<Routes>) -> Carriage {
        Carriage {
            paths,
            width,
            least: routes.as_deref().map(|routes| self.price_of(routes)),
            routes,
        }
    }

    fn carriage_with_backup(&mut self, item: Item) -> Carriage {
        let working = self.carriage(item);
        let Some(&backup) = self.backups.get(&item) else {
            return working;
        };
        let both = match (working.routes, self.carriage(backup).routes) {
            (Some(working), Some(backup)) => Some([working, backup].concat()),
            _ => None,
        };
        self.on_routes(2, working.width, both)
    }

    fn carriage(&mut self, item: Item) -> Carriage {
        match item {
            Item::Group(group) => {
                let group = self.problem.groups[group];
                self.on_routes(1, group.width.into(), Some(vec![group.route.to_vec()]))
            }
            Item::Request(request) => self.carriage_of_request(&self.problem.requests[request]),
        }
    }

    fn carriage_of_request(&mut self, request: &Request) -> Carriage {
        let demand = request.demand;
        let width = u64::from(demand.width);
        if request.unserved.is_some() {
            return self.on_routes(demand.paths_per_copy() as u64, width, None);
        }
        let instance = self.problem.instance;
        let cost = |hop: Hop| Some(HOPS_PER_UNIT * self.prices[instance.arc(hop).index()] + 1);
        if self.explored != Some(demand.source()) {
            self.explored = Some(demand.source());
            self.router.explore(demand, &cost);
        }
        let single = self.router.route_to(demand.to).map(|route| vec![route]);
        let working = if demand.restricts_working_path() {
            self.explored = None;
            let route = self.router.cheapest_for(demand, Role::Working, &cost);
            route.map(|route| vec![route])
        } else {
            single.clone()
        };
        if !demand.is_protected() {
            return self.on_routes(1, width, working);
        }

        self.explored = None;
        // The bound may use only what `verify` can: a pair that ignores risks and limits.
        let relaxed_pair = self.router.disjoint_pair(demand, &cost);
        let routes = request.routes.as_ref().map(|known| {
            let found = self.router.serve_quickly(demand, &cost);
            found.unwrap_or_else(|| known.clone())
        });
        let least = match (working, single, relaxed_pair) {
            (Some(working), Some(single), Some(pair)) => {
                let apart = self.price_of(&working) + self.price_of(&single);
                Some(self.price_of(&pair).max(apart))
            }
            _ => None,
        };
        Carriage {
            paths: 2,
            width,
            routes,
            least,
        }
    }
}

/// An item, sorted so that one search for routes serves its neighbours too.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    source: Source,
    paths: usize,
    item: Item,
}

fn bundles(problem: &Problem, backups: &FxHashMap<Item, Item>) -> Vec<Bundle> {
    let tied_backups: FxHashSet<Item> = backups.values().copied().collect();
    let mut members = Vec::new();
    for item in problem.items().filter(|item| !tied_backups.contains(item)) {
        let source = match item {
            Item::Group(group) => {
                Source::unlimited(problem.instance.tail(problem.groups[group].route[0]))
            }
            Item::Request(request) => problem.requests[request].demand.source(),
        };
        let of_backups = backups
            .get(&item)
            .map_or(0, |&backup| problem.paths_of(backup));
        let paths = problem.paths_of(item) + of_backups;
        if paths > 0 {
            members.push(Member {
                source,
                paths,
                item,
            });
        }
    }
    members.sort_unstable();
    let per_bundle = members.len().div_ceil(MOST_BUNDLES).max(1);
    let bundle = |members: &[Member]| Bundle {
        items: members.iter().map(|member| member.item).collect(),
        paths: members.iter().map(|member| member.paths as f64).sum(),
    };
    members.chunks(per_bundle).map(bundle).collect()
}
