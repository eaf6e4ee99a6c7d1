//! A working path and its backup under risks and limits, or the proof that there are none. That is NP-hard.
//!
//! Where the cheapest two routes share something that they may not, either the first keeps off it or the second does.
//! That is conflict-based search (Sharon, Stern, Felner and Sturtevant, 2015). Each dead end names the assumptions
//! that it rests on, so a split that made no difference is dropped, and its second case is never searched.

use super::{Cost, Miss, Router, Routes};
use crate::model::spec::Protection;
use crate::model::{Case, Demand, Hop, LinkId, NodeId};

/// The deepest that cases are nested, which keeps the recursion well inside a thread's stack.
const DEEPEST: usize = 1_000;

/// What at most one route of a pair may use.
#[derive(Clone, Copy)]
enum Unshared {
    Risk(u32),
    Node(NodeId),
    Link(LinkId),
}

/// The route on `side` keeps off these links.
struct Assumption {
    links: Vec<LinkId>,
    side: usize,
}

/// The proof that a case has no pair.
struct Closed {
    tree: Vec<Case>,
    /// The depths of the assumptions that it needs.
    rests_on: Vec<usize>,
}

/// Why the search ended before all cases were closed.
enum Ended {
    Found(Routes),
    Missed(Miss),
}

struct Search<'s, 'a> {
    router: &'s mut Router<'a>,
    demand: &'s Demand,
    cost: Cost<'s>,
    searches_left: u64,
    stop: &'s dyn Fn() -> bool,
    trail: Vec<Assumption>,
    /// For each link and each of the two routes, the assumptions that keep the route off it.
    bars: Vec<[u32; 2]>,
}

pub(super) fn find_pair(
    router: &mut Router,
    demand: &Demand,
    cost: Cost,
    effort: u64,
    stop: &dyn Fn() -> bool,
) -> Result<Routes, Miss> {
    let bars = vec![[0; 2]; router.instance.links.len()];
    let mut search = Search { router, demand, cost, searches_left: effort, stop, trail: Vec::new(), bars };
    match search.close() {
        Ok(closed) => Err(Miss::Impossible(closed.tree)),
        Err(Ended::Found(pair)) => Ok(pair),
        Err(Ended::Missed(miss)) => Err(miss),
    }
}

impl Search<'_, '_> {
    /// Shows that no pair meets the assumptions on the trail.
    fn close(&mut self) -> Result<Closed, Ended> {
        let Some(pair) = self.disjoint_pair()? else { return self.dead_end(Case::Both) };
        let within_limits = pair.iter().all(|route| self.router.within_limits(self.demand, route));
        if within_limits && self.conflict(&pair[0], &pair[1]).is_none() {
            return Err(Ended::Found(pair));
        }
        let Some(first) = self.route(0)? else { return self.dead_end(Case::First) };
        self.try_partner(&first)?;
        let Some(second) = self.route(1)? else { return self.dead_end(Case::Second) };
        if second != first {
            self.try_partner(&second)?;
        }
        match self.conflict(&first, &second) {
            Some(unshared) => self.split(unshared),
            None => Err(Ended::Found(vec![first, second])),
        }
    }

    fn split(&mut self, unshared: Unshared) -> Result<Closed, Ended> {
        let depth = self.trail.len();
        if depth == DEEPEST {
            return Err(Ended::Missed(Miss::TooLarge));
        }
        let mut both = Closed { tree: vec![self.case(unshared)], rests_on: Vec::new() };
        for side in [0, 1] {
            self.trail.push(Assumption { links: self.links_of(unshared), side });
            self.assume(depth, true);
            let closed = self.close()?;
            self.assume(depth, false);
            self.trail.pop();
            if !closed.rests_on.contains(&depth) {
                return Ok(closed);
            }
            both.tree.extend(closed.tree);
            both.rests_on.extend(closed.rests_on.into_iter().filter(|&other| other != depth));
        }
        both.rests_on.sort_unstable();
        both.rests_on.dedup();
        Ok(both)
    }

    /// Finds out which assumptions a leaf needs, by doing without each in turn, the latest first.
    fn dead_end(&mut self, leaf: Case) -> Result<Closed, Ended> {
        let (mut rests_on, mut lifted) = (Vec::new(), Vec::new());
        for depth in (0..self.trail.len()).rev() {
            self.assume(depth, false);
            let is_still_dead = match (&leaf, self.trail[depth].side) {
                (Case::First, 0) => self.route(0)?.is_none(),
                (Case::Second, 1) => self.route(1)?.is_none(),
                (Case::Both, _) => self.disjoint_pair()?.is_none(),
                _ => true,
            };
            if is_still_dead {
                lifted.push(depth);
            } else {
                self.assume(depth, true);
                rests_on.push(depth);
            }
        }
        for depth in lifted {
            self.assume(depth, true);
        }
        Ok(Closed { tree: vec![leaf], rests_on })
    }

    fn assume(&mut self, depth: usize, holds: bool) {
        let Assumption { links, side } = &self.trail[depth];
        for link in links {
            let bars = &mut self.bars[link.index()][*side];
            *bars = if holds { *bars + 1 } else { *bars - 1 };
        }
    }

    fn count_search(&mut self) -> Result<(), Ended> {
        if self.searches_left == 0 || (self.stop)() {
            return Err(Ended::Missed(Miss::GaveUp));
        }
        self.searches_left -= 1;
        Ok(())
    }

    /// The cheapest route that the assumptions leave on one side.
    fn route(&mut self, side: usize) -> Result<Option<Vec<Hop>>, Ended> {
        self.count_search()?;
        let cost = |hop: Hop| (self.cost)(hop).filter(|_| self.bars[hop.link().index()][side] == 0);
        let route = self.router.cheapest(self.demand, &cost, u64::MAX);
        if self.router.gave_up { Err(Ended::Missed(Miss::TooLarge)) } else { Ok(route) }
    }

    /// The cheapest disjoint pair on the links that either route may use.
    fn disjoint_pair(&mut self) -> Result<Option<Routes>, Ended> {
        self.count_search()?;
        let cost = |hop: Hop| (self.cost)(hop).filter(|_| self.bars[hop.link().index()].contains(&0));
        Ok(self.router.disjoint_pair(self.demand, &cost))
    }

    /// Ends the search if `route` has any partner at all.
    fn try_partner(&mut self, route: &[Hop]) -> Result<(), Ended> {
        self.count_search()?;
        match self.router.partner(self.demand, route, self.cost) {
            Some(partner) => Err(Ended::Found(vec![route.to_vec(), partner])),
            None => Ok(()),
        }
    }

    /// Something that two routes share and may not. Risks come first, since one settles many links at once.
    fn conflict(&self, one: &[Hop], other: &[Hop]) -> Option<Unshared> {
        let (router, instance) = (&*self.router, self.router.instance);
        let risks = |hop: &Hop| router.risks_of[hop.link().index()].iter().copied();
        let inner_node = |hop: &Hop| instance.tail(*hop);
        if let Some(risk) = first_shared(one.iter().flat_map(risks), other.iter().flat_map(risks)) {
            return Some(Unshared::Risk(risk));
        }
        if self.demand.protection == Protection::Node
            && let Some(node) = first_shared(one[1..].iter().map(inner_node), other[1..].iter().map(inner_node))
        {
            return Some(Unshared::Node(node));
        }
        first_shared(one.iter().map(|hop| hop.link()), other.iter().map(|hop| hop.link())).map(Unshared::Link)
    }

    fn links_of(&self, unshared: Unshared) -> Vec<LinkId> {
        match unshared {
            Unshared::Risk(risk) => self.router.at_risk[risk as usize].clone(),
            Unshared::Node(node) => self.router.instance.exits(node).iter().map(|exit| exit.1.link()).collect(),
            Unshared::Link(link) => vec![link],
        }
    }

    fn case(&self, unshared: Unshared) -> Case {
        let instance = self.router.instance;
        match unshared {
            Unshared::Risk(risk) => Case::Risk(self.router.risk_names[risk as usize].into()),
            Unshared::Node(node) => Case::Node(instance.node(node).id.to_string()),
            Unshared::Link(link) => Case::Link(instance.link_ref(link)),
        }
    }
}

/// The first of `one` that is among `other`.
fn first_shared<T: Ord>(mut one: impl Iterator<Item = T>, other: impl Iterator<Item = T>) -> Option<T> {
    let mut sorted: Vec<T> = other.collect();
    sorted.sort_unstable();
    one.find(|item| sorted.binary_search(item).is_ok())
}
