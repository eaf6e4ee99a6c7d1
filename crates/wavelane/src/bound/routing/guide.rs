//! From a solution of the routing LP to a guide for the search: the ways that it uses, and a plan
//! that comes close to it.

use super::master::{Account, Leg, Master, Way};
use super::orders::{Order, Side};
use crate::model::{ArcId, Hop, Instance};
use crate::problem::{Assignment, Block, Favourite, Guide, Problem, Shortlist, Supply};
use crate::route::Router;

/// A way that serves fewer copies is noise from the first-order method.
const LEAST_USE: f64 = 0.02;
/// A leg keeps off a wavelength that has less than this part of an even share of it.
const LEAST_SHARE: f64 = 0.2;

pub(super) fn guide(master: &Master, problem: &Problem, supply: &Supply) -> Guide {
    let router = Router::new(problem.instance);
    let mut shortlists = vec![Shortlist::default(); problem.requests.len()];
    for (order, account) in master.orders.iter().zip(&master.accounts) {
        let Some(request) = order.request else {
            continue;
        };
        let shortlist = &mut shortlists[request];
        shortlist.surplus = account.surplus * f64::from(order.width);
        for way in used_ways(problem.instance, order, account) {
            shortlist.ways.push(favourites(master, order, account, way));
        }
        add_mixed_pairs(&router, order, &mut shortlist.ways);
    }
    Guide {
        start: rounded(master, problem, supply),
        shortlists,
    }
}

/// The copies of an order that take a way.
fn copies_on(way: &Way, order: &Order) -> f64 {
    way.uses / f64::from(order.width)
}

/// The ways in use, but for those whose walk through `via` is no route.
fn used_ways<'w>(instance: &Instance, order: &Order, account: &'w Account) -> Vec<&'w Way> {
    let is_route = |route: &Vec<Hop>| {
        let mut nodes: Vec<_> = instance.route_nodes(route).collect();
        nodes.sort_unstable();
        nodes.windows(2).all(|pair| pair[0] != pair[1])
    };
    let has_routes = |way: &Way| {
        let mut routes = way.legs.iter().flat_map(|&leg| &account.legs[leg].routes);
        order.rules.via.is_empty() || routes.all(is_route)
    };
    let ways = account.ways.iter();
    ways.filter(|way| copies_on(way, order) >= LEAST_USE && has_routes(way))
        .collect()
}

/// The routes of a way that are to be chosen.
fn favourites(master: &Master, order: &Order, account: &Account, way: &Way) -> Vec<Favourite> {
    let mut favourites = Vec::new();
    let mut sides = order.sides.iter();
    for &leg in &way.legs {
        let leg = &account.legs[leg];
        for (route, side) in leg.routes.iter().zip(sides.by_ref()) {
            if let Side::Chosen(..) = side {
                favourites.push(Favourite {
                    route: route.clone(),
                    shunned: shunned(master, leg),
                });
            }
        }
    }
    favourites
}

fn shunned(master: &Master, leg: &Leg) -> Vec<u16> {
    let spectrum: usize = master.zones.iter().map(|zone| zone.wavelengths.len()).sum();
    let even_share = leg.uses.iter().sum::<f64>() / spectrum as f64;
    let mut shunned = Vec::new();
    for (zone, &uses) in master.zones.iter().zip(&leg.uses) {
        if uses < LEAST_SHARE * even_share * zone.wavelengths.len() as f64 {
            shunned.extend(zone.wavelengths.iter().map(|&at| at as u16));
        }
    }
    shunned
}

/// Adds the pairs that take one route each from two ways, where those are apart. They cost the same.
fn add_mixed_pairs(router: &Router, order: &Order, ways: &mut Vec<Vec<Favourite>>) {
    let Some(demand) = order.pair().filter(|demand| !demand.has_distinct_roles()) else {
        return;
    };
    let mut routes: Vec<&Favourite> = Vec::new();
    for route in ways.iter().flatten() {
        if !routes.contains(&route) {
            routes.push(route);
        }
    }
    let mut mixed = Vec::new();
    for (at, &one) in routes.iter().enumerate() {
        for &other in &routes[..at] {
            let is_known = |way: &Vec<Favourite>| way.contains(one) && way.contains(other);
            let shared = router.conflict(demand.protection, &one.route, &other.route);
            if shared.is_none() && !ways.iter().any(is_known) {
                mixed.push(vec![one.clone(), other.clone()]);
            }
        }
    }
    ways.extend(mixed);
}

/// One copy's claim to a way: how much of the way is left for it.
struct Claim<'w> {
    strength: f64,
    order: usize,
    way: &'w Way,
}

/// Grants the strongest claims first, each on the free wavelength that the LP uses most.
fn rounded(master: &Master, problem: &Problem, supply: &Supply) -> Assignment {
    let mut claims = Vec::new();
    for (order, account) in master.accounts.iter().enumerate() {
        // The LP knows nothing of diverse groups, so their routes are left to the search.
        if master.orders[order].rules.diverse.is_some() {
            continue;
        }
        for way in used_ways(problem.instance, &master.orders[order], account) {
            let copies = copies_on(way, &master.orders[order]);
            for before in 0..(copies - LEAST_USE).ceil() as u32 {
                let strength = copies - f64::from(before);
                claims.push(Claim {
                    strength,
                    order,
                    way,
                });
            }
        }
    }
    claims.sort_by(|a, b| b.strength.total_cmp(&a.strength));

    let mut left = supply.clone();
    let mut copies: Vec<_> = master
        .orders
        .iter()
        .map(|order| order.copies.iter())
        .collect();
    let mut placed: Vec<(&[Hop], u16)> = vec![(&[], 0); problem.path_count()];
    for Claim { order, way, .. } in claims {
        if copies[order].len() > 0
            && let Some(places) = take_way(master, order, way, &mut left)
            && let Some(paths) = copies[order].next()
        {
            for (&path, place) in paths.iter().zip(places) {
                placed[path] = place;
            }
        }
    }
    let mut assignment = Assignment::default();
    for (route, wavelength) in placed {
        assignment.push_unconverted(route, wavelength);
    }
    assignment
}

/// Takes a wavelength for each leg of a way out of what is `left`, or nothing if one finds none.
fn take_way<'m>(
    master: &'m Master,
    order: usize,
    way: &Way,
    left: &mut Supply,
) -> Option<Vec<(&'m [Hop], u16)>> {
    let instance = master.instance;
    let width = master.orders[order].width;
    let mut places = Vec::new();
    let mut slots: Vec<Block> = Vec::new();
    for &leg in &way.legs {
        let leg = &master.accounts[order].legs[leg];
        let arcs: Vec<_> = leg
            .routes
            .iter()
            .flat_map(|route| instance.route_arcs(route))
            .collect();
        // A given backup may share an arc with its working path.
        let is_free = |wavelength: usize| {
            let has_room = |&arc: &ArcId| {
                let slot = Block::slot(arc, wavelength as u16);
                let own = arcs.iter().filter(|&&other| other == arc).count();
                let taken = slots.iter().filter(|&&other| other == slot).count();
                usize::from(left.at(slot)) >= own + taken
            };
            master.orders[order].tunes_to(wavelength) && arcs.iter().all(has_room)
        };
        let mut zones: Vec<usize> = (0..master.zones.len()).collect();
        zones.sort_by(|&a, &b| leg.uses[b].total_cmp(&leg.uses[a]));
        let wavelength = zones
            .iter()
            .flat_map(|&zone| &master.zones[zone].wavelengths)
            .find(|&&first| (first..first + usize::from(width)).all(is_free));
        let wavelength = *wavelength? as u16;
        for &arc in &arcs {
            slots.extend(Block::new(arc, wavelength, width).each_slot());
        }
        places.extend(leg.routes.iter().map(|route| (&route[..], wavelength)));
    }
    for slot in slots {
        left.take(slot);
    }
    Some(places)
}
