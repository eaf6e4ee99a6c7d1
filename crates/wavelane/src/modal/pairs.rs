//! The cheapest paths for one copy of an order.
//!
//! The two routes of a protected demand are first found apart. Where they share what they may not,
//! one of them keeps off it or the other does, and the cheapest case is split next. That tree of cases
//! goes into a certificate.

use super::finder::{Finder, Found, Quest};
use super::orders::Order;
use crate::model::spec::Protection;
use crate::model::{Case, Course, Fitting, Hop, LinkId};
use crate::route::{Router, Unshared};

/// What a hop costs one of the paths of a copy beyond its fare; `None` where it may not be used.
pub(super) type Surcharges<'a> = &'a dyn Fn(usize, Hop) -> Option<f64>;

/// How to look for the paths of a copy.
#[derive(Clone, Copy)]
pub(super) struct Wish<'w> {
    pub order: &'w Order<'w>,
    pub surcharges: Surcharges<'w>,
    /// The only fitting to try, where a path has it.
    pub fitting: Option<Fitting>,
    pub most_cases: usize,
}

pub(super) struct Service {
    /// One for each open path.
    pub paths: Option<Vec<Found>>,
    /// What any paths seem to pay at least; infinite if there seem to be none.
    pub at_least: f64,
    /// Empty if no case was split.
    pub tree: Vec<Case>,
}

struct Node {
    /// For each of the two routes, the links that it keeps off.
    bars: [Vec<LinkId>; 2],
    paths: Option<Vec<Found>>,
    /// What it is split on, and the position of the first of its two cases.
    split: Option<(Unshared, usize)>,
}

fn total(paths: Option<&Vec<Found>>) -> f64 {
    paths.map_or(f64::INFINITY, |all| all.iter().map(|own| own.pays).sum())
}

impl Finder<'_> {
    pub fn serve(&mut self, router: &Router, wish: Wish) -> Service {
        let mut nodes = vec![self.case(wish, Default::default())];
        loop {
            let pays = |&at: &usize| total(nodes[at].paths.as_ref());
            let leaves = (0..nodes.len()).filter(|&at| nodes[at].split.is_none());
            let cheapest = leaves
                .min_by(|a, b| pays(a).total_cmp(&pays(b)))
                .unwrap_or(0);
            let at_least = pays(&cheapest);
            let conflict =
                (nodes[cheapest].paths.as_ref()).and_then(|own| conflict(router, wish, own));
            let Some(unshared) = conflict.filter(|_| nodes.len() < wish.most_cases) else {
                let paths = match conflict {
                    Some(_) => self.any_pair(router, wish, &nodes),
                    None => nodes[cheapest].paths.clone(),
                };
                return Service {
                    paths,
                    at_least,
                    tree: tree(router, &nodes),
                };
            };
            nodes[cheapest].split = Some((unshared, nodes.len()));
            for side in 0..2 {
                let mut bars = nodes[cheapest].bars.clone();
                bars[side].extend(router.links_of(unshared));
                nodes.push(self.case(wish, bars));
            }
        }
    }

    /// The cheapest pair among the cases, or else a backup for the first working path.
    fn any_pair(&mut self, router: &Router, wish: Wish, nodes: &[Node]) -> Option<Vec<Found>> {
        let working = &nodes[0].paths.as_ref()?[0].route;
        let shared = router.conflicts(protection_of(wish.order)?, working, working);
        let links = working.iter().map(|hop| hop.link());
        let barred = links.chain(shared.into_iter().flat_map(|own| router.links_of(own)));
        let behind_it = self.case(wish, [Vec::new(), barred.collect()]);
        let all = nodes.iter().chain([&behind_it]);
        all.filter_map(|node| node.paths.as_ref())
            .filter(|paths| conflict(router, wish, paths).is_none())
            .min_by(|a, b| total(Some(a)).total_cmp(&total(Some(b))))
            .cloned()
    }

    fn case(&mut self, wish: Wish, bars: [Vec<LinkId>; 2]) -> Node {
        let parties = wish.order.parties();
        let paths: Option<Vec<_>> = parties.map(|own| self.party(wish, own, &bars)).collect();
        Node {
            bars,
            paths: paths.map(|paths| paths.concat()),
            split: None,
        }
    }

    /// The cheapest paths at these positions that have one fitting.
    fn party(
        &mut self,
        wish: Wish,
        sides: std::ops::Range<usize>,
        bars: &[Vec<LinkId>; 2],
    ) -> Option<Vec<Found>> {
        let order = wish.order;
        let mut fittings = order.paths[sides.start].fittings.clone();
        if let Some(only) = wish.fitting.filter(|only| fittings.contains(only)) {
            fittings = vec![only];
        }
        // The likely winners come first, so that they cut the other searches short.
        fittings.sort_by_key(|own| (own.cost, own.width));
        let mut best: Option<Vec<Found>> = None;
        for fitting in fittings {
            let mut paths: Vec<Found> = Vec::new();
            for side in sides.clone() {
                let surcharge = |hop: Hop| {
                    (wish.surcharges)(side, hop).filter(|_| !bars[side].contains(&hop.link()))
                };
                let Some(found) = self.cheapest(Quest {
                    order,
                    open: &order.paths[side],
                    fitting,
                    surcharge: &surcharge,
                    ceiling: total(best.as_ref()) - total(Some(&paths)),
                }) else {
                    break;
                };
                paths.push(found);
            }
            if paths.len() == sides.len() {
                best = Some(paths);
            }
        }
        best
    }
}

/// What the two routes of an order may not share, if both are to be chosen.
fn protection_of(order: &Order) -> Option<Protection> {
    let working = order.circuit.working;
    match working.course {
        Course::Chosen(_, demand) if demand.is_protected() && working.pin.is_none() => {
            Some(demand.protection)
        }
        _ => None,
    }
}

fn conflict(router: &Router, wish: Wish, paths: &[Found]) -> Option<Unshared> {
    router.conflict(protection_of(wish.order)?, &paths[0].route, &paths[1].route)
}

/// The cases in preorder.
fn tree(router: &Router, nodes: &[Node]) -> Vec<Case> {
    let mut tree = Vec::new();
    let mut open = Vec::from_iter(nodes[0].split.map(|_| 0));
    while let Some(at) = open.pop() {
        match nodes[at].split {
            Some((unshared, first)) => {
                tree.push(router.case(unshared));
                open.extend([first + 1, first]);
            }
            None => tree.push(Case::Both),
        }
    }
    tree
}
