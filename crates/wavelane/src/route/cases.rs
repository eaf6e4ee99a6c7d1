//! A working path and its backup under risks and limits, or the proof that there are none. That is
//! NP-hard.
//!
//! Where the cheapest two routes share something that they may not, either the first keeps off it
//! or the second does. That is conflict-based search (Sharon, Stern, Felner and Sturtevant, 2015).
//! Each dead end names the assumptions that it rests on, so a split that made no difference is
//! dropped, and its second case is never searched. The cases can be exponentially many, so the
//! caller limits the searches for routes.

use super::{Cost, Miss, Router, Routes, Unshared};
use crate::budget::Stop;
use crate::model::{Case, Demand, Hop, LinkId, Role};

/// The deepest that cases are nested, which keeps the recursion well inside a thread's stack.
pub(super) const DEEPEST: usize = 1_000;

/// One of the two routes of a pair.
#[derive(Clone, Copy, PartialEq)]
enum Side {
    First,
    Second,
}

impl Side {
    fn role(self) -> Role {
        match self {
            Self::First => Role::Working,
            Self::Second => Role::Backup,
        }
    }
}

/// The route on `side` keeps off these links.
struct Assumption {
    links: Vec<LinkId>,
    side: Side,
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
    stop: Stop<'s>,
    /// The assumptions of the case that is being searched, from the top of the tree down.
    trail: Vec<Assumption>,
    /// For each link and each of the two routes, the assumptions that keep the route off it.
    bars: Vec<[u32; 2]>,
}

pub(super) fn find_pair(
    router: &mut Router,
    demand: &Demand,
    cost: Cost,
    effort: u64,
    stop: Stop,
) -> Result<Routes, Miss> {
    let bars = vec![[0; 2]; router.instance.links.len()];
    let mut search = Search {
        router,
        demand,
        cost,
        searches_left: effort,
        stop,
        trail: Vec::new(),
        bars,
    };
    match search.close() {
        Ok(closed) => Err(Miss::Impossible(closed.tree)),
        Err(Ended::Found(pair)) => Ok(pair),
        Err(Ended::Missed(miss)) => Err(miss),
    }
}

impl Search<'_, '_> {
    /// Shows that no pair meets the assumptions on the trail.
    fn close(&mut self) -> Result<Closed, Ended> {
        let Some(mut pair) = self.disjoint_pair()? else {
            return self.dead_end(Case::Both);
        };
        let within_limits = pair
            .iter()
            .all(|route| self.router.within_limits(self.demand, route));
        if !self.router.may_work(self.demand, &pair[0]) {
            pair.reverse();
        }
        if within_limits
            && self.router.may_work(self.demand, &pair[0])
            && self.conflict(&pair[0], &pair[1]).is_none()
        {
            return Err(Ended::Found(pair));
        }
        let Some(first) = self.route(Side::First)? else {
            return self.dead_end(Case::First);
        };
        self.try_partner(Side::First, &first)?;
        let Some(second) = self.route(Side::Second)? else {
            return self.dead_end(Case::Second);
        };
        if second != first || self.demand.restricts_working_path() {
            self.try_partner(Side::Second, &second)?;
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
        let mut both = Closed {
            tree: vec![self.router.case(unshared)],
            rests_on: Vec::new(),
        };
        for side in [Side::First, Side::Second] {
            self.trail.push(Assumption {
                links: self.router.links_of(unshared),
                side,
            });
            self.assume(depth);
            let closed = self.close()?;
            self.retract(depth);
            self.trail.pop();
            if !closed.rests_on.contains(&depth) {
                return Ok(closed);
            }
            both.tree.extend(closed.tree);
            both.rests_on
                .extend(closed.rests_on.into_iter().filter(|&other| other != depth));
        }
        both.rests_on.sort_unstable();
        both.rests_on.dedup();
        Ok(both)
    }

    /// Finds out which assumptions a leaf needs, by doing without each in turn, the latest first.
    fn dead_end(&mut self, leaf: Case) -> Result<Closed, Ended> {
        let mut rests_on = Vec::new();
        let mut needless = Vec::new();
        for depth in (0..self.trail.len()).rev() {
            self.retract(depth);
            let is_still_dead = match (&leaf, self.trail[depth].side) {
                (Case::First, Side::First) => self.route(Side::First)?.is_none(),
                (Case::Second, Side::Second) => self.route(Side::Second)?.is_none(),
                (Case::Both, _) => self.disjoint_pair()?.is_none(),
                _ => true,
            };
            if is_still_dead {
                needless.push(depth);
            } else {
                self.assume(depth);
                rests_on.push(depth);
            }
        }
        for depth in needless {
            self.assume(depth);
        }
        Ok(Closed {
            tree: vec![leaf],
            rests_on,
        })
    }

    fn assume(&mut self, depth: usize) {
        let Assumption { links, side } = &self.trail[depth];
        for link in links {
            self.bars[link.index()][*side as usize] += 1;
        }
    }

    fn retract(&mut self, depth: usize) {
        let Assumption { links, side } = &self.trail[depth];
        for link in links {
            self.bars[link.index()][*side as usize] -= 1;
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
    fn route(&mut self, side: Side) -> Result<Option<Vec<Hop>>, Ended> {
        self.count_search()?;
        let cost = |hop: Hop| {
            let is_barred = self.bars[hop.link().index()][side as usize] > 0;
            if is_barred { None } else { (self.cost)(hop) }
        };
        let route = self.router.cheapest_for(self.demand, side.role(), &cost);
        if self.router.gave_up {
            Err(Ended::Missed(Miss::TooLarge))
        } else {
            Ok(route)
        }
    }

    /// The cheapest disjoint pair on the links that either route may use.
    fn disjoint_pair(&mut self) -> Result<Option<Routes>, Ended> {
        self.count_search()?;
        let cost = |hop: Hop| {
            let [first, second] = self.bars[hop.link().index()];
            if first > 0 && second > 0 {
                None
            } else {
                (self.cost)(hop)
            }
        };
        Ok(self.router.disjoint_pair(self.demand, &cost))
    }

    /// Ends the search if `route`, which is on `side`, has any partner at all.
    fn try_partner(&mut self, side: Side, route: &[Hop]) -> Result<(), Ended> {
        self.count_search()?;
        let other = if side == Side::First {
            Side::Second
        } else {
            Side::First
        };
        let Some(partner) = self
            .router
            .partner(self.demand, other.role(), route, self.cost)
        else {
            return Ok(());
        };
        let mut pair = vec![route.to_vec(), partner];
        if side == Side::Second && self.demand.restricts_working_path() {
            pair.reverse();
        }
        Err(Ended::Found(pair))
    }

    fn conflict(&self, one: &[Hop], other: &[Hop]) -> Option<Unshared> {
        self.router.conflict(self.demand.protection, one, other)
    }
}
