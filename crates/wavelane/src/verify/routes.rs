//! The least that the routes of a demand can cost.

use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use std::collections::{BinaryHeap, VecDeque};

use super::Open;
use crate::model::spec::Protection;
use crate::model::{Demand, Hop, LinkId, Source};
use crate::text::grouped;

/// The price where there is no route.
pub(super) const NO_ROUTE: u64 = u64::MAX;
/// The steps that it takes to look at a hop.
const PER_HOP: usize = 20;
/// The most partial routes that one search holds, which bounds its memory.
const MOST_PARTIAL_ROUTES: usize = 4_000_000;

/// The price of a hop; `None` where it may not be used.
pub(super) type Price<'a> = &'a dyn Fn(Hop) -> Option<u64>;

/// For each demand, what one free copy pays at least for its routes; 0 if it has no free copy.
pub(super) fn least_payments(open: &Open, prices: &[u64]) -> Result<Vec<u64>, String> {
    let instance = open.instance;
    let price = |hop: Hop| Some(prices[instance.arc(hop).index()]);
    let mut by_source: FxHashMap<Source, Vec<usize>> = FxHashMap::default();
    for (index, demand) in instance.demands.iter().enumerate().filter(|(_, demand)| demand.free() > 0) {
        by_source.entry(demand.source()).or_default().push(index);
    }
    let mut payments = vec![0; instance.demands.len()];
    for same_source in by_source.into_values() {
        let cheapest = cheapest_routes(open, &instance.demands[same_source[0]], &price)?;
        for index in same_source {
            let demand = &instance.demands[index];
            let single = cheapest[demand.to.index()];
            payments[index] = match demand.protection {
                Protection::None => single,
                _ => single.saturating_mul(2).max(cheapest_pair(open, demand, &price)?),
            };
        }
    }
    Ok(payments)
}

/// The price of the cheapest route that the demand allows from its start to each node.
///
/// A partial route is dropped if one that was no dearer has reached its node with no more hops and no more length.
pub(super) fn cheapest_routes(open: &Open, demand: &Demand, price: Price) -> Result<Vec<u64>, String> {
    let (instance, max_hops, max_mm) = (open.instance, demand.max_hops, demand.max_mm());
    open.allowance.spend(4 * instance.nodes.len())?;
    let mut cheapest = vec![NO_ROUTE; instance.nodes.len()];
    // For each node, the hops and length of those that reached it, without any that a later one beats in both.
    let mut reached: Vec<Vec<(u32, u64)>> = vec![Vec::new(); instance.nodes.len()];
    let mut queue = BinaryHeap::from([Reverse((0, 0, 0, demand.from))]);
    let mut made = 0;
    while let Some(Reverse((paid, hops, mm, node))) = queue.pop() {
        let rivals = &mut reached[node.index()];
        open.allowance.spend(2 * rivals.len())?;
        if rivals.iter().any(|&(their_hops, their_mm)| their_hops <= hops && their_mm <= mm) {
            continue;
        }
        rivals.retain(|&(their_hops, their_mm)| their_hops < hops || their_mm < mm);
        rivals.push((hops, mm));
        cheapest[node.index()] = cheapest[node.index()].min(paid);

        let exits = instance.exits(node);
        open.allowance.spend(PER_HOP * exits.len())?;
        made += exits.len();
        if made > MOST_PARTIAL_ROUTES {
            return Err(format!("one search is past the limit of {} partial routes", grouped(MOST_PARTIAL_ROUTES)));
        }
        for &(next, hop) in exits {
            let Some(price) = price(hop).filter(|_| instance.admits(demand, hop)) else { continue };
            let hops = hops + u32::from(max_hops.is_some());
            let mm = mm + max_mm.map_or(0, |_| instance.link(hop.link()).mm());
            if max_hops.is_none_or(|most| hops <= most) && max_mm.is_none_or(|most| mm <= most) {
                queue.push(Reverse((paid + price, hops, mm, next)));
            }
        }
    }
    Ok(cheapest)
}

/// An edge of a flow network. Edge `e ^ 1` undoes edge `e`.
struct Edge {
    to: usize,
    room: u8,
    cost: i64,
}

/// The price of the cheapest flow of two units that shares no hop, and no inner node under node protection.
/// It ignores risks and limits, which can only raise the price.
pub(super) fn cheapest_pair(open: &Open, demand: &Demand, price: Price) -> Result<u64, String> {
    let instance = open.instance;
    open.allowance.spend(PER_HOP * (instance.nodes.len() + 2 * instance.links.len()))?;
    // Node v is entered at 2v and left at 2v + 1.
    let mut edges: Vec<Edge> = Vec::new();
    let mut leaving = vec![Vec::new(); 2 * instance.nodes.len()];
    let mut join = |from: usize, to: usize, room: u8, cost: i64| {
        leaving[from].push(edges.len());
        edges.push(Edge { to, room, cost });
        leaving[to].push(edges.len());
        edges.push(Edge { to: from, room: 0, cost: -cost });
    };
    for node in 0..instance.nodes.len() {
        join(2 * node, 2 * node + 1, if demand.protection == Protection::Node { 1 } else { 2 }, 0);
    }
    for hop in (0..instance.links.len()).flat_map(|link| [false, true].map(|back| Hop::new(LinkId::new(link), back))) {
        if let Some(price) = price(hop).filter(|_| instance.is_open(hop)) {
            join(2 * instance.tail(hop).index() + 1, 2 * instance.head(hop).index(), 1, price as i64);
        }
    }

    let (source, sink) = (2 * demand.from.index() + 1, 2 * demand.to.index());
    let mut total = 0;
    for _ in 0..2 {
        // Bellman and Ford's method, since undoing an edge has a negative cost.
        let mut least = vec![i64::MAX; leaving.len()];
        let mut entered_by = vec![0; leaving.len()];
        let mut waiting = vec![false; leaving.len()];
        least[source] = 0;
        let mut queue = VecDeque::from([source]);
        while let Some(at) = queue.pop_front() {
            waiting[at] = false;
            open.allowance.spend(4 * leaving[at].len())?;
            for &index in &leaving[at] {
                let Edge { to, room, cost } = edges[index];
                if room > 0 && least[at] + cost < least[to] {
                    least[to] = least[at] + cost;
                    entered_by[to] = index;
                    if !waiting[to] {
                        waiting[to] = true;
                        queue.push_back(to);
                    }
                }
            }
        }
        if least[sink] == i64::MAX {
            return Ok(NO_ROUTE);
        }
        total += least[sink];
        let mut at = sink;
        while at != source {
            let index = entered_by[at];
            edges[index].room -= 1;
            edges[index ^ 1].room += 1;
            at = edges[index ^ 1].to;
        }
    }
    Ok(total as u64)
}
