//! The cheapest way to carry one copy of an order, over all zones, with the proof that none is
//! cheaper.
//!
//! Each path is first priced by itself. Where the two routes of a pair then share something that they
//! may not, either the first keeps off it or the second does: conflict-based search, as in
//! `route::cases`. Of all that they share, it splits on what raises the cost most in both cases
//! (Boyarski et al., 2015), which keeps the tree small. The tree goes into the certificate. It may be
//! cut short anywhere, and then proves less.

use super::cheapest::{Finder, Priced, Query};
use super::orders::Order;
use super::tariff::{HOPS_PER_UNIT, INFINITE};
use crate::model::{Case, Demand, Hop, LinkId};
use crate::route::{Router, Routes, Unshared};

/// What is known of the cheapest way.
pub(super) struct Quote {
    /// No way has a lower price. It is at most the price that was to be beaten.
    pub least: u64,
    /// The price of the best way, or the one that was to be beaten.
    pub best: u64,
    /// The ways that were found to beat that price, each cheaper than the one before.
    pub ways: Vec<Routes>,
    /// The cases that prove `least`, in preorder.
    pub tree: Vec<Case>,
}

/// How hard a pair is looked into.
#[derive(Clone, Copy)]
pub(super) struct Care {
    /// A case is closed if its price falls short of the best way's by no more than this.
    pub tolerance: u64,
    pub splits: usize,
}

/// What one side could do in one zone.
#[derive(Clone, Copy)]
struct Prospect {
    /// No route there costs less.
    cost: u64,
    /// The position of a route with that cost, once one is found.
    route: Option<usize>,
}

/// The prospects of one side in one case, for each zone.
type Prospects = Vec<Prospect>;

/// One way to split a case, and the prospects of each side if it gives way.
struct Split {
    unshared: Unshared,
    links: Vec<LinkId>,
    giving_way: [Prospects; 2],
    costs: [u64; 2],
}

/// The cheapest routes of a case, each side by itself.
struct Cheapest {
    cost: u64,
    /// Their positions, for each side. Empty if they cannot beat the best way.
    routes: Vec<usize>,
}

pub(super) struct Quoter<'q, 'a> {
    finder: &'q mut Finder<'a>,
    router: &'q mut Router<'a>,
    /// For each arc, its lowest price in any zone.
    lowest_prices: &'q [Option<u64>],
    order: &'q Order<'a>,
    care: Care,
    /// For each link and each side, the cases that keep the side off it.
    bars: Vec<[u32; 2]>,
    routes: Vec<Vec<Hop>>,
    /// The price of the best way so far.
    to_beat: u64,
    /// The price of the loose pair, once it is needed. No way is cheaper.
    loose: u64,
    quote: Quote,
}

impl<'q, 'a> Quoter<'q, 'a> {
    pub fn new(
        finder: &'q mut Finder<'a>,
        router: &'q mut Router<'a>,
        lowest_prices: &'q [Option<u64>],
        order: &'q Order<'a>,
        care: Care,
    ) -> Self {
        let links = order.pair().map_or(0, |_| finder.instance.links.len());
        Self {
            finder,
            router,
            lowest_prices,
            order,
            care,
            bars: vec![[0; 2]; links],
            routes: Vec::new(),
            to_beat: 0,
            loose: 0,
            quote: Quote {
                least: 0,
                best: 0,
                ways: Vec::new(),
                tree: Vec::new(),
            },
        }
    }

    /// Looks for ways below the price `to_beat`, in the zones that `admits` picks.
    pub fn quote(mut self, to_beat: u64, admits: impl Fn(usize) -> bool) -> Quote {
        self.to_beat = to_beat;
        let zones = self.finder.tariffs.len();
        let mut sides = Vec::new();
        for &side in &self.order.sides {
            let prospect = |zone| Prospect {
                cost: if admits(zone) {
                    self.finder.floor(side, zone)
                } else {
                    INFINITE
                },
                route: None,
            };
            sides.push((0..zones).map(prospect).collect());
        }
        self.quote.least = self.close(sides).max(self.loose).min(self.to_beat);
        self.quote.best = self.to_beat;
        self.quote
    }

    /// Adds the tree of one case, and returns the least price that it proves.
    fn close(&mut self, mut sides: Vec<Prospects>) -> u64 {
        let cheapest = self.cheapest(&mut sides);
        let least = cheapest.cost / HOPS_PER_UNIT;
        if cheapest.routes.is_empty() {
            return self.leaf(least);
        }
        let way: Routes = (cheapest.routes.iter())
            .map(|&route| self.routes[route].clone())
            .collect();
        let demand = self.order.pair();
        let shared = demand.map_or(Vec::new(), |demand| {
            self.router.conflicts(demand.protection, &way[0], &way[1])
        });
        let Some(demand) = demand.filter(|_| !shared.is_empty()) else {
            self.to_beat = least;
            self.quote.ways.push(way);
            return self.leaf(least);
        };
        if self.quote.tree.is_empty() {
            self.try_partner(demand, &sides, &way[0]);
            self.loose = self.price_of_loose_pair(demand);
        }
        if self.is_closed_at(least.max(self.loose)) || self.care.splits == 0 {
            return self.leaf(least);
        }
        self.care.splits -= 1;
        let split = self.best_split(&sides, shared);
        self.quote.tree.push(self.router.case(split.unshared));
        let mut least = u64::MAX;
        for (side, prospects) in split.giving_way.into_iter().enumerate() {
            let mut case = sides.clone();
            case[side] = prospects;
            self.bar(side, &split.links, 1);
            least = least.min(self.close(case));
            self.bar(side, &split.links, -1);
        }
        least
    }

    fn leaf(&mut self, least: u64) -> u64 {
        self.quote.tree.push(Case::Both);
        least
    }

    fn is_closed_at(&self, price: u64) -> bool {
        price + self.care.tolerance >= self.to_beat
    }

    fn bar(&mut self, side: usize, links: &[LinkId], change: i32) {
        for link in links {
            let bars = &mut self.bars[link.index()][side];
            *bars = bars.wrapping_add_signed(change);
        }
    }

    /// Works out prospects until the cheapest are exact, or are too dear to matter.
    fn cheapest(&mut self, sides: &mut [Prospects]) -> Cheapest {
        let ceiling = self.to_beat * HOPS_PER_UNIT;
        loop {
            let zones = self.cheapest_zones(sides);
            let chosen = || sides.iter().zip(&zones).map(|(side, &zone)| side[zone]);
            let cost: u64 = chosen().map(|prospect| prospect.cost).sum();
            if cost >= ceiling {
                return Cheapest {
                    cost,
                    routes: Vec::new(),
                };
            }
            let Some(side) = chosen().position(|prospect| prospect.route.is_none()) else {
                let routes = chosen().filter_map(|prospect| prospect.route).collect();
                return Cheapest { cost, routes };
            };
            let prospect = &mut sides[side][zones[side]];
            *prospect = self.work_out(side, zones[side], ceiling - (cost - prospect.cost));
        }
    }

    /// For each side, the zone of its best prospect.
    fn cheapest_zones(&mut self, sides: &[Prospects]) -> Vec<usize> {
        let zones = 0..sides[0].len();
        self.finder.work += (sides.len() * zones.len()) as u64;
        if self.order.are_twins() {
            let together = |&zone: &usize| sides[0][zone].cost + sides[1][zone].cost;
            return vec![zones.min_by_key(together).unwrap_or(0); 2];
        }
        let best_zone = |side: &Prospects| zones.clone().min_by_key(|&zone| side[zone].cost);
        sides.iter().filter_map(best_zone).collect()
    }

    fn work_out(&mut self, side: usize, zone: usize, ceiling: u64) -> Prospect {
        let bars = |link: LinkId| (self.bars.get(link.index())).is_some_and(|bars| bars[side] > 0);
        let found = self.finder.cheapest(Query {
            side: self.order.sides[side],
            zone,
            bars: &bars,
            ceiling,
        });
        let Some(Priced { route, cost }) = found else {
            return Prospect {
                cost: ceiling,
                route: None,
            };
        };
        self.routes.push(route);
        Prospect {
            cost,
            route: Some(self.routes.len() - 1),
        }
    }

    /// The prospects of a side, if it also has to keep off `links`, and what the case costs then.
    fn giving_way(
        &mut self,
        sides: &[Prospects],
        side: usize,
        links: &[LinkId],
    ) -> (Prospects, Cheapest) {
        let mut case = sides.to_vec();
        let is_hit =
            |route: &mut usize| (self.routes[*route].iter()).any(|hop| links.contains(&hop.link()));
        for prospect in &mut case[side] {
            prospect.route.take_if(is_hit);
        }
        self.bar(side, links, 1);
        let cheapest = self.cheapest(&mut case);
        self.bar(side, links, -1);
        (case.swap_remove(side), cheapest)
    }

    /// A way early on lets cases be closed that would else be split for nothing.
    fn try_partner(&mut self, demand: &Demand, sides: &[Prospects], first: &[Hop]) {
        let links = Vec::from_iter(self.router.too_close_to(first, demand.protection));
        let (_, cheapest) = self.giving_way(sides, 1, &links);
        if let [first, second] = cheapest.routes[..] {
            let way = vec![self.routes[first].clone(), self.routes[second].clone()];
            if self
                .router
                .conflict(demand.protection, &way[0], &way[1])
                .is_none()
            {
                self.to_beat = cheapest.cost / HOPS_PER_UNIT;
                self.quote.ways.push(way);
            }
        }
    }

    /// What two disjoint routes pay at least, if each arc had its lowest price and there were no
    /// tolls, risks or limits.
    fn price_of_loose_pair(&mut self, demand: &Demand) -> u64 {
        let instance = self.finder.instance;
        let price = |hop: Hop| self.lowest_prices[instance.arc(hop).index()];
        let cost = |hop: Hop| Some(HOPS_PER_UNIT * price(hop)? + 1);
        let Some(pair) = self.router.disjoint_pair(demand, &cost) else {
            return INFINITE / HOPS_PER_UNIT;
        };
        pair.iter().flatten().filter_map(|&hop| price(hop)).sum()
    }

    /// There must be something `shared`.
    fn best_split(&mut self, sides: &[Prospects], shared: Vec<Unshared>) -> Split {
        let merit = |split: &Split| {
            let [first, second] = split.costs;
            (first.min(second), first + second)
        };
        let mut best: Option<Split> = None;
        for unshared in shared {
            let links = self.router.links_of(unshared);
            let (first, one) = self.giving_way(sides, 0, &links);
            let (second, other) = self.giving_way(sides, 1, &links);
            let split = Split {
                unshared,
                links,
                giving_way: [first, second],
                costs: [one.cost, other.cost],
            };
            if self.is_closed_at(merit(&split).0 / HOPS_PER_UNIT) {
                return split;
            }
            if best.as_ref().is_none_or(|best| merit(&split) > merit(best)) {
                best = Some(split);
            }
        }
        best.expect("the routes share something")
    }
}
