//! The cheapest two disjoint routes, by Suurballe's method. It finds them also where the shortest path blocks every
//! backup.

use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Cost, Router, Routes};
use crate::model::spec::Protection;
use crate::model::{Demand, Hop, NodeId};

impl Router<'_> {
    /// The cheapest two routes that share no link, and no inner node under node protection. Ignores risks and limits.
    pub fn disjoint_pair(&mut self, demand: &Demand, cost: Cost) -> Option<Routes> {
        let (instance, nodes) = (self.instance, self.instance.nodes.len());
        let unlimited = Demand { max_hops: None, max_km: None, kept: Box::default(), ..demand.clone() };
        let first = self.cheapest(&unlimited, cost, u64::MAX)?;
        let mut into = vec![None; nodes];
        first.iter().for_each(|&hop| into[instance.head(hop).index()] = Some(hop));
        // The second search may walk the first route backwards, which undoes those hops. Under node protection it
        // must do so after stepping onto that route: state 2v + 1 is "at v, and must go back next".
        let mut best = vec![(i128::MAX, None); 2 * nodes];
        best[2 * demand.from.index()].0 = 0;
        let mut queue = BinaryHeap::from([Reverse((0, 2 * demand.from.index()))]);
        while let Some(Reverse((paid, state))) = queue.pop() {
            let node = NodeId::new(state / 2);
            if paid > best[state].0 || node == demand.to {
                continue;
            }
            self.work += 3;
            for &(next, hop) in instance.exits(node).iter().filter(|exit| into[exit.0.index()] != Some(exit.1)) {
                let (step, bound) = if into[node.index()] == Some(hop.reversed()) {
                    (cost(hop.reversed()).map(|cost| -i128::from(cost)), false)
                } else {
                    let steps_on =
                        demand.protection == Protection::Node && into[next.index()].is_some() && next != demand.to;
                    (cost(hop).filter(|_| state % 2 == 0 && instance.is_open(hop)).map(i128::from), steps_on)
                };
                let reached = 2 * next.index() + usize::from(bound);
                if let Some(paid) = step.map(|step| paid + step).filter(|&paid| paid < best[reached].0) {
                    best[reached] = (paid, Some((state, hop)));
                    queue.push(Reverse((paid, reached)));
                }
            }
        }
        let last = best[2 * demand.to.index()].1?;
        // For each node, the hops of the two routes that leave it.
        let mut leaving: FxHashMap<NodeId, Vec<Hop>> =
            first.iter().map(|&hop| (instance.tail(hop), vec![hop])).collect();
        for (_, hop) in std::iter::successors(Some(last), |via| best[via.0].1) {
            let opposite = leaving.entry(instance.head(hop)).or_default();
            match opposite.iter().position(|&own| own == hop.reversed()) {
                Some(undone) => drop(opposite.swap_remove(undone)),
                None => leaving.entry(instance.tail(hop)).or_default().push(hop),
            }
        }
        let mut follow = || {
            let (mut route, mut node) = (Vec::<Hop>::new(), demand.from);
            let mut visited = FxHashSet::from_iter([node]);
            while node != demand.to {
                let hop = leaving.get_mut(&node)?.pop()?;
                node = instance.head(hop);
                route.push(hop);
                // Hops that cost nothing can close a loop.
                if !visited.insert(node) {
                    let start = route.iter().position(|&own| instance.tail(own) == node)?;
                    for looped in route.drain(start..).skip(1) {
                        visited.remove(&instance.tail(looped));
                    }
                }
            }
            Some(route)
        };
        Some(vec![follow()?, follow()?])
    }
}
