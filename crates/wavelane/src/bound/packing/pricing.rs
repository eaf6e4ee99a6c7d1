//! Dear packings, found by a tabu search that inserts one piece at a time and ejects what is in its way.

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::pieces::Pieces;

/// The pieces on one wavelength, sorted, each as often as it is there.
pub(super) type Packing = Vec<u32>;

/// One packed copy of a piece.
#[derive(Clone, Default)]
struct Held {
    item: usize,
    /// The full links on which it is the one to go.
    blocks: Vec<usize>,
}

pub(super) struct Packer<'a> {
    pieces: &'a Pieces,
    supply: &'a [u32],
    /// The pieces that have a price and fit, and their prices.
    items: Vec<usize>,
    item_of: Vec<Option<usize>>,
    prices: Vec<f32>,
    through: Vec<Vec<u32>>,
    /// For each item, its price less the prices of what it would eject.
    gains: Vec<f32>,
    frozen_until: Vec<u32>,
    held: Vec<Option<Held>>,
    /// For each link, the held copies on it, and the one to go if it is full.
    users: Vec<Vec<usize>>,
    victims: Vec<Option<usize>>,
    marks: Vec<u32>,
    mark: u32,
    worth: f32,
    pub work: u64,
}

impl<'a> Packer<'a> {
    pub fn new(pieces: &'a Pieces, class: usize, prices: &[f64]) -> Self {
        let supply = &pieces.supplies[class];
        let price = |part: Option<usize>| part.map_or(0.0, |part| prices[part]);
        // A piece that is worth no more than two parts of it is never needed.
        let useful = |&index: &usize| {
            let piece = &pieces.pieces[index];
            let parts =
                pieces.splits[piece.splits.clone()].iter().map(|split| price(split.parts[0]) + price(split.parts[1]));
            prices[index] > parts.fold(0.0, f64::max) + 1e-7 && piece.links.iter().all(|&link| supply[link] > 0)
        };
        let items: Vec<usize> = (0..pieces.len()).filter(useful).collect();
        let (mut through, mut item_of) = (vec![Vec::new(); supply.len()], vec![None; pieces.len()]);
        for (item, &piece) in items.iter().enumerate() {
            item_of[piece] = Some(item);
            pieces.pieces[piece].links.iter().for_each(|&link| through[link].push(item as u32));
        }
        let prices: Vec<f32> = items.iter().map(|&piece| prices[piece] as f32).collect();
        Self {
            pieces,
            supply,
            item_of,
            gains: prices.clone(),
            frozen_until: vec![0; items.len()],
            marks: vec![0; items.len()],
            items,
            prices,
            through,
            held: Vec::new(),
            users: vec![Vec::new(); supply.len()],
            victims: vec![None; supply.len()],
            mark: 0,
            worth: 0.0,
            work: 20 * pieces.len() as u64,
        }
    }

    /// Adds or withdraws what ejecting a held copy costs the items that would have to.
    fn charge(&mut self, copy: usize, sign: f32) {
        let Some(held) = &self.held[copy] else { return };
        let amount = sign * self.prices[held.item];
        self.mark += 1;
        for &link in &held.blocks {
            for &item in &self.through[link] {
                let fresh = std::mem::replace(&mut self.marks[item as usize], self.mark) != self.mark;
                self.gains[item as usize] -= if fresh { amount } else { 0.0 };
            }
            self.work += self.through[link].len() as u64;
        }
    }

    fn set_blocks(&mut self, copy: usize, change: impl FnOnce(&mut Vec<usize>)) {
        self.charge(copy, -1.0);
        if let Some(held) = &mut self.held[copy] {
            change(&mut held.blocks);
        }
        self.charge(copy, 1.0);
    }

    fn eject(&mut self, copy: usize) -> Option<usize> {
        self.charge(copy, -1.0);
        let item = self.held[copy].take()?.item;
        for &link in &self.pieces.pieces[self.items[item]].links {
            self.users[link].retain(|&user| user != copy);
            if let Some(victim) = self.victims[link].take().filter(|&victim| victim != copy) {
                self.set_blocks(victim, |blocks| blocks.retain(|&blocked| blocked != link));
            }
        }
        self.worth -= self.prices[item];
        Some(item)
    }

    fn insert(&mut self, item: usize, rng: &mut Rng) {
        let copy = self.held.iter().position(Option::is_none).unwrap_or(self.held.len());
        self.held.resize(self.held.len().max(copy + 1), None);
        self.held[copy] = Some(Held { item, blocks: Vec::new() });
        let mut own = Vec::new();
        for &link in &self.pieces.pieces[self.items[item]].links {
            self.users[link].push(copy);
            if self.users[link].len() == self.supply[link] as usize {
                let victim = self.users[link][rng.usize(..self.users[link].len())];
                self.victims[link] = Some(victim);
                if victim == copy { own.push(link) } else { self.set_blocks(victim, |blocks| blocks.push(link)) }
            }
        }
        self.set_blocks(copy, |blocks| *blocks = own);
        self.worth += self.prices[item];
    }

    /// Inserts a piece of a known packing, or the parts that are worth as much.
    fn start_with(&mut self, piece: usize, prices: &[f64], rng: &mut Rng) {
        if let Some(item) = self.item_of[piece] {
            return self.insert(item, rng);
        }
        let worth = |parts: &[Option<usize>; 2]| parts.iter().flatten().map(|&part| prices[part]).sum::<f64>();
        let splits = self.pieces.splits[self.pieces.pieces[piece].splits.clone()].iter().map(|split| split.parts);
        let best = splits.max_by(|a, b| worth(a).total_cmp(&worth(b))).filter(|parts| worth(parts) > 0.0);
        best.into_iter().flatten().flatten().for_each(|part| self.start_with(part, prices, rng));
    }

    /// Searches from `start` for so many steps. Adds the best packing it meets to `found` if it is worth over `least`.
    pub fn search(
        &mut self,
        start: &[u32],
        prices: &[f64],
        steps: u32,
        least: f64,
        found: &mut FxHashSet<Packing>,
        rng: &mut Rng,
    ) {
        (0..self.held.len()).for_each(|copy| _ = self.eject(copy));
        self.gains.clone_from(&self.prices);
        self.frozen_until.fill(0);
        self.worth = 0.0;
        start.iter().for_each(|&piece| self.start_with(piece as usize, prices, rng));
        let mut best = (least as f32 - 1e-4, None);
        for step in 1..=steps {
            let (mut choice, mut gain) = (None, f32::MIN);
            let first = rng.usize(..self.items.len().max(1));
            for item in (first..self.items.len()).chain(0..first) {
                if self.gains[item] > gain && self.frozen_until[item] < step && !self.would_eject_itself(item) {
                    (choice, gain) = (Some(item), self.gains[item]);
                }
            }
            self.work += self.items.len() as u64 + 200;
            if (gain <= 1e-6 || step == steps) && self.worth > best.0 {
                best = (
                    self.worth,
                    Some(self.held.iter().flatten().map(|held| self.items[held.item] as u32).collect::<Packing>()),
                );
            }
            let Some(item) = choice else { continue };
            for &link in &self.pieces.pieces[self.items[item]].links {
                if let Some(ejected) = self.victims[link].and_then(|victim| self.eject(victim)) {
                    self.frozen_until[ejected] = step + 3 + rng.u32(..10);
                }
            }
            self.insert(item, rng);
        }
        if let Some(mut packing) =
            best.1.filter(|packing| packing.iter().map(|&piece| prices[piece as usize]).sum::<f64>() > least)
        {
            packing.sort_unstable();
            found.insert(packing);
        }
    }

    fn would_eject_itself(&self, item: usize) -> bool {
        let victims = self.pieces.pieces[self.items[item]].links.iter().filter_map(|&link| self.victims[link]);
        victims.filter_map(|victim| self.held[victim].as_ref()).any(|held| held.item == item)
    }
}
