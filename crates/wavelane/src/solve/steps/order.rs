//! An order of moves that darkens few paths.
//!
//! A move whose new channel is free is made at once. When none is, the moves wait for each other in
//! a cycle, and one of that cycle must go dark. Choosing the fewest is the feedback vertex set
//! problem, which is NP-hard: for a few moves every choice is tried, and for more the one that most
//! others wait for is taken.

use rustc_hash::FxHashMap;

use super::Channel;

/// The most waiting moves for which every choice is tried.
const MOST_FOR_ALL_CHOICES: usize = 24;

pub(super) struct Move {
    pub from: Vec<Channel>,
    pub to: Vec<Channel>,
}

#[derive(Clone)]
struct Progress<'a> {
    moves: &'a [Move],
    /// For each slot that a waiting move wants, the fibers that no path holds or claims.
    room: FxHashMap<Channel, i64>,
    waiting: Vec<usize>,
    order: Vec<usize>,
    dark: usize,
}

/// The positions of `moves` in the order of work. `room` gives the fibers of a slot that are free
/// before the first.
pub(super) fn least_dark(moves: &[Move], room: &dyn Fn(Channel) -> i64) -> Vec<usize> {
    let wanted = moves.iter().flat_map(|own| &own.to);
    let mut progress = Progress {
        moves,
        room: wanted.map(|&channel| (channel, room(channel))).collect(),
        waiting: (0..moves.len()).collect(),
        order: Vec::new(),
        dark: 0,
    };
    progress.make_free_moves();
    while progress.waiting.len() > MOST_FOR_ALL_CHOICES {
        progress.darken(progress.cycle()[0]);
    }
    let mut order = std::mem::take(&mut progress.order);
    let wanted = progress.waiting.iter().flat_map(|&own| &moves[own].to);
    progress.room = wanted
        .map(|&channel| (channel, progress.room[&channel]))
        .collect();
    let mut best = None;
    progress.try_all_choices(&mut best);
    order.extend(best.into_iter().flat_map(|best| best.order));
    order
}

impl Progress<'_> {
    /// A slot on which the move finds no room, if there is one.
    fn obstacle(&self, own: usize) -> Option<Channel> {
        let Move { from, to } = &self.moves[own];
        let is_full = |channel: &Channel| self.room[channel] <= 0 && !from.contains(channel);
        to.iter().copied().find(is_full)
    }

    fn make(&mut self, own: usize) {
        for (channels, change) in [(&self.moves[own].from, 1), (&self.moves[own].to, -1)] {
            for channel in channels {
                if let Some(room) = self.room.get_mut(channel) {
                    *room += change;
                }
            }
        }
        self.order.push(own);
    }

    fn make_free_moves(&mut self) {
        loop {
            let before = self.order.len();
            for own in std::mem::take(&mut self.waiting) {
                match self.obstacle(own) {
                    None => self.make(own),
                    Some(_) => self.waiting.push(own),
                }
            }
            if self.order.len() == before {
                return;
            }
        }
    }

    fn darken(&mut self, own: usize) {
        self.waiting.retain(|&other| other != own);
        self.make(own);
        self.dark += 1;
        self.make_free_moves();
    }

    /// Moves that wait for each other in turn, the one that most others wait for first.
    fn cycle(&self) -> Vec<usize> {
        let mut trail = vec![self.waiting[0]];
        let start = loop {
            let last = trail[trail.len() - 1];
            let holds_it = |&other: &usize| {
                self.obstacle(last)
                    .is_some_and(|channel| self.moves[other].from.contains(&channel))
            };
            let next = self.waiting.iter().copied().find(holds_it).unwrap_or(last);
            match trail.iter().position(|&own| own == next) {
                Some(start) => break start,
                None => trail.push(next),
            }
        };
        let mut cycle = trail.split_off(start);
        cycle.sort_by_cached_key(|&own| {
            let wants_its_slots = |&&other: &&usize| {
                self.moves[other]
                    .to
                    .iter()
                    .any(|channel| self.moves[own].from.contains(channel))
            };
            std::cmp::Reverse(self.waiting.iter().filter(wants_its_slots).count())
        });
        cycle
    }

    fn try_all_choices(self, best: &mut Option<Self>) {
        if self.waiting.is_empty() {
            *best = Some(self);
            return;
        }
        for own in self.cycle() {
            if best.as_ref().is_some_and(|best| best.dark <= self.dark + 1) {
                return;
            }
            let mut next = self.clone();
            next.darken(own);
            next.try_all_choices(best);
        }
    }
}
