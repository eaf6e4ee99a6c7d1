//! What a converter costs the search at each turn of a route.
//!
//! If the star bound is the optimum, converters sit only inside the overfull sets, as many in each
//! as its excess. Those are nearly free, so the certificate steers the search. A node at its cap
//! charges a weight on top, like a full slot.

use rustc_hash::FxHashMap;

use super::index_set::IndexSet;
use super::kernel::FORBIDDEN;
use super::slots::HEAVIEST;
use crate::bound::Site;
use crate::model::{ArcId, NodeId};
use crate::problem::Problem;

/// The price of a converter that an overfull set forces anyway.
const FORCED: u16 = 1;

#[derive(Clone, Copy)]
pub(super) struct TurnId(u32);

impl TurnId {
    /// The turn at a node that lies in no overfull set.
    pub fn at(node: NodeId) -> Self {
        Self(node.index() as u32)
    }
}

/// A place where routes can convert: a node, and the overfull set that holds both of their arcs
/// there.
#[derive(Clone, Copy)]
struct Turn {
    node: NodeId,
    set: Option<u32>,
    has_cap: bool,
}

/// The cap of a node. One without a cap has a default that is never looked at.
#[derive(Clone, Copy, Default)]
struct Cap {
    /// The converters that it has left; negative if it is broken.
    room: i64,
    weight: u16,
}

pub(super) struct Tolls {
    /// The first ones stand for the nodes, outside any set.
    turns: Vec<Turn>,
    turn_in_set: FxHashMap<(NodeId, u32), TurnId>,
    /// For the node of each site and each of its arcs, the position of that site.
    set_of: FxHashMap<(Option<NodeId>, ArcId), u32>,
    /// For each overfull set, the cheap converters that it has left.
    set_room: Vec<i64>,
    caps: Vec<Cap>,
    /// The nodes whose caps have a weight, and so can be broken.
    breakable_caps: Vec<NodeId>,
    pub broken_caps: IndexSet,
    /// The price of a converter outside the sets, and of a blocked path.
    pub price: u16,
    pub converters: u64,
}

impl Tolls {
    /// `cap_weight` is what breaking a cap costs at first.
    pub fn new(problem: &Problem, sites: &[Site], cap_weight: u16) -> Self {
        let nodes = problem.instance.nodes.len();
        let mut tolls = Self {
            turns: Vec::with_capacity(nodes),
            turn_in_set: FxHashMap::default(),
            set_of: FxHashMap::default(),
            set_room: sites.iter().map(|site| site.excess as i64).collect(),
            caps: vec![Cap::default(); nodes],
            breakable_caps: Vec::new(),
            broken_caps: IndexSet::new(nodes),
            price: 1,
            converters: 0,
        };
        for node in problem.instance.node_ids() {
            let cap = problem.cap(node);
            tolls.turns.push(Turn {
                node,
                set: None,
                has_cap: cap.is_some(),
            });
            let Some(room) = cap else { continue };
            let weight = if room == 0 { FORBIDDEN } else { cap_weight };
            tolls.caps[node.index()] = Cap {
                room: room.into(),
                weight,
            };
            if weight != FORBIDDEN {
                tolls.breakable_caps.push(node);
            }
        }
        for (set, site) in (0..).zip(sites) {
            for &arc in &site.arcs {
                tolls.set_of.insert((site.node, arc), set);
            }
        }
        tolls
    }

    /// The turn between two arcs at `node`.
    pub fn turn(&mut self, node: NodeId, one: ArcId, other: ArcId) -> TurnId {
        let set_with_both = |scope: Option<NodeId>| {
            let set = self.set_of.get(&(scope, one))?;
            (self.set_of.get(&(scope, other)) == Some(set)).then_some(*set)
        };
        let Some(set) = set_with_both(Some(node)).or_else(|| set_with_both(None)) else {
            return TurnId::at(node);
        };
        *self.turn_in_set.entry((node, set)).or_insert_with(|| {
            self.turns.push(Turn {
                set: Some(set),
                ..self.turns[node.index()]
            });
            TurnId(self.turns.len() as u32 - 1)
        })
    }

    fn get(&self, TurnId(index): TurnId) -> Turn {
        self.turns[index as usize]
    }

    pub fn node_of(&self, turn: TurnId) -> NodeId {
        self.get(turn).node
    }

    /// The price of one more converter at `turn`.
    #[inline]
    pub fn toll(&self, turn: TurnId) -> u16 {
        self.toll_without(0, turn)
    }

    /// What a converter that is there already pays.
    #[inline]
    pub fn payment(&self, turn: TurnId) -> u16 {
        self.toll_without(1, turn)
    }

    /// The toll if so many converters were taken away first.
    #[inline]
    fn toll_without(&self, removed: i64, turn: TurnId) -> u16 {
        let turn = self.get(turn);
        let is_forced = turn
            .set
            .is_some_and(|set| self.set_room[set as usize] + removed > 0);
        let toll = if is_forced { FORCED } else { self.price };
        if turn.has_cap {
            let cap = self.caps[turn.node.index()];
            if cap.room + removed <= 0 {
                return toll.saturating_add(cap.weight);
            }
        }
        toll
    }

    pub fn add_converter(&mut self, turn: TurnId) {
        self.converters += 1;
        self.change_room(turn, -1);
    }

    pub fn remove_converter(&mut self, turn: TurnId) {
        self.converters -= 1;
        self.change_room(turn, 1);
    }

    fn change_room(&mut self, turn: TurnId, change: i64) {
        let turn = self.get(turn);
        if let Some(set) = turn.set {
            self.set_room[set as usize] += change;
        }
        if turn.has_cap {
            let node = turn.node.index();
            self.caps[node].room += change;
            if self.caps[node].room < 0 {
                self.broken_caps.insert(node);
            } else {
                self.broken_caps.remove(node);
            }
        }
    }

    pub fn raise_cap(&mut self, node: NodeId, rise: u16) {
        let cap = &mut self.caps[node.index()];
        cap.weight = (cap.weight + rise).min(HEAVIEST);
    }

    /// Changes the weights of the caps that can be broken.
    pub fn reweigh_caps(&mut self, change: impl Fn(u16) -> u16) {
        for node in &self.breakable_caps {
            let cap = &mut self.caps[node.index()];
            cap.weight = change(cap.weight);
        }
    }
}
