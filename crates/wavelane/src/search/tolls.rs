//! What a converter costs the search at each turn of a route.
//!
//! If the star bound is the optimum, converters sit only inside the overfull sets, as many in each as its excess.
//! Those are nearly free. A node at its cap charges a weight on top, like a full slot.

use rustc_hash::FxHashMap;

use super::index_set::IndexSet;
use super::kernel::FORBIDDEN;
use super::slots::{HEAVIEST, NONE};
use crate::bound::Site;
use crate::model::{ArcId, NodeId};
use crate::problem::Problem;

/// A place where routes can convert: a node, and the overfull set that the two arcs there belong to.
#[derive(Clone, Copy)]
pub(crate) struct Turn {
    pub node: NodeId,
    /// The overfull set that holds it, or `NONE`.
    set: u32,
    capped: bool,
}

pub(crate) struct Tolls {
    /// The first ones stand for the nodes, outside any set.
    pub turns: Vec<Turn>,
    known: FxHashMap<(NodeId, u32), u32>,
    set_of: FxHashMap<(Option<NodeId>, ArcId), u32>,
    /// For each overfull set, the cheap converters that it has left.
    set_room: Vec<i64>,
    /// For each node, the converters that it has left and the weight of its cap.
    caps: Vec<(i64, u16)>,
    pub broken_caps: IndexSet,
    /// The price of a converter outside the sets.
    pub price: u16,
    pub converters: u64,
}

impl Tolls {
    pub fn new(problem: &Problem, sites: &[Site], cap_weight: u16) -> Self {
        let nodes = || (0..problem.instance.nodes.len()).map(NodeId::new);
        let members =
            (0..).zip(sites).flat_map(|(set, site)| site.set.arcs.iter().map(move |&arc| ((site.node, arc), set)));
        let cap = |node| {
            problem.cap(node).map_or((i64::MAX, 0), |cap| (cap.into(), if cap == 0 { FORBIDDEN } else { cap_weight }))
        };
        Self {
            turns: nodes().map(|node| Turn { node, set: NONE, capped: problem.cap(node).is_some() }).collect(),
            known: FxHashMap::default(),
            set_of: members.collect(),
            set_room: sites.iter().map(|site| site.set.excess as i64).collect(),
            caps: nodes().map(cap).collect(),
            broken_caps: IndexSet::new(problem.instance.nodes.len()),
            price: 1,
            converters: 0,
        }
    }

    /// The turn between two arcs at `node`.
    pub fn turn(&mut self, node: NodeId, one: ArcId, other: ArcId) -> u32 {
        let within =
            |scope| self.set_of.get(&(scope, one)).filter(|&set| Some(set) == self.set_of.get(&(scope, other)));
        let Some(&set) = within(Some(node)).or(within(None)) else { return node.index() as u32 };
        *self.known.entry((node, set)).or_insert_with(|| {
            self.turns.push(Turn { set, ..self.turns[node.index()] });
            self.turns.len() as u32 - 1
        })
    }

    /// The price of converting at `turn`, for a path that does so already or not.
    #[inline]
    pub fn toll(&self, turn: u32, already: bool) -> u16 {
        let (turn, own) = (self.turns[turn as usize], i64::from(already));
        let cheap = self.set_room.get(turn.set as usize).is_some_and(|room| room + own > 0);
        let toll = if cheap { 1 } else { self.price };
        match self.caps.get(turn.node.index()).filter(|_| turn.capped) {
            Some(&(room, weight)) if room + own <= 0 => toll.saturating_add(weight),
            _ => toll,
        }
    }

    /// Adds a converter, or with -1 takes one away.
    pub fn count(&mut self, turn: u32, change: i64) {
        let turn = self.turns[turn as usize];
        self.converters = self.converters.wrapping_add_signed(change);
        self.set_room.get_mut(turn.set as usize).into_iter().for_each(|room| *room -= change);
        if turn.capped {
            self.caps[turn.node.index()].0 -= change;
            self.broken_caps.set(turn.node.index(), self.caps[turn.node.index()].0 < 0);
        }
    }

    pub fn raise_cap(&mut self, node: NodeId) {
        self.caps[node.index()].1 = (self.caps[node.index()].1 + 1).min(HEAVIEST);
    }

    /// Changes the weights of the caps that can be broken.
    pub fn reweigh_caps(&mut self, change: impl Fn(u16) -> u16) {
        self.caps.iter_mut().filter(|cap| cap.1 != FORBIDDEN && cap.1 != 0).for_each(|cap| cap.1 = change(cap.1));
    }
}
