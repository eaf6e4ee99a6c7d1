//! Dear packings, found by a tabu search (Glover, 1989) that inserts one piece at a time and ejects
//! what is in its way.
//!
//! Each full link has one *victim*, chosen at random: the packed copy that goes if the link is
//! needed. The gain of every piece is kept up to date as victims change, so a step takes one look
//! at each piece.

use fastrand::Rng;

use super::pieces::Pieces;

/// A search takes two steps for each link, up to a limit, and a few more.
const MOST_STEPS_FOR_LINKS: usize = 400;
const BASE_STEPS: u32 = 10;
/// An ejected piece stays out for so many steps, and fewer than so many more at random.
const TENURE: u32 = 3;
const TENURE_SPREAD: u32 = 10;
/// What a piece must be worth beyond its parts, and a step must gain, to be more than rounding.
const LEAST_SURPLUS: f64 = 1e-7;
const LEAST_GAIN: f32 = 1e-6;
/// The work of setting up for one piece, and of one step besides its look at the pieces.
const WORK_PER_PIECE: u64 = 20;
const WORK_PER_STEP: u64 = 200;

/// The pieces on one wavelength, sorted, each as often as it is there.
pub(super) type Packing = Vec<u32>;

pub(super) fn worth(packing: &[u32], prices: &[f64]) -> f64 {
    packing.iter().map(|&piece| prices[piece as usize]).sum()
}

/// One packed copy of an item.
struct Held {
    item: usize,
    /// The full links whose victim it is.
    victim_on: Vec<usize>,
}

/// Searches for packings of one class at one set of prices. Its *items* are the pieces that fit and
/// are worth packing.
pub(super) struct Packer<'a> {
    pieces: &'a Pieces,
    supply: &'a [u32],
    piece_prices: &'a [f64],
    /// For each item its piece and its price, and for each piece its item.
    items: Vec<usize>,
    prices: Vec<f32>,
    item_of: Vec<Option<usize>>,
    /// For each link, the items that use it.
    through: Vec<Vec<u32>>,
    /// For each item, its price less the prices of what it would eject.
    gains: Vec<f32>,
    frozen_until: Vec<u32>,
    /// The packing. A copy is a position here, and gaps are used again.
    held: Vec<Option<Held>>,
    worth: f32,
    /// For each link, the copies on it, and its victim if it is full.
    users: Vec<Vec<usize>>,
    victims: Vec<Option<usize>>,
    /// For each item, the last charge that reached it, so that one charge reaches it only once.
    last_charge: Vec<u32>,
    charges: u32,
    work: u64,
}

impl<'a> Packer<'a> {
    pub fn new(pieces: &'a Pieces, class: usize, piece_prices: &'a [f64]) -> Self {
        let supply = &pieces.supplies[class];
        // A piece that is worth no more than two parts of it is never needed.
        let is_item = |&piece: &usize| {
            let splits = pieces.splits_of(piece).iter();
            let in_parts = splits
                .map(|split| split.worth(piece_prices))
                .fold(0.0, f64::max);
            let fits = pieces.links_of(piece).iter().all(|&link| supply[link] > 0);
            fits && piece_prices[piece] > in_parts + LEAST_SURPLUS
        };
        let items: Vec<usize> = (0..pieces.len()).filter(is_item).collect();
        let mut item_of = vec![None; pieces.len()];
        let mut through = vec![Vec::new(); supply.len()];
        for (item, &piece) in items.iter().enumerate() {
            item_of[piece] = Some(item);
            for &link in pieces.links_of(piece) {
                through[link].push(item as u32);
            }
        }
        let prices: Vec<f32> = items
            .iter()
            .map(|&piece| piece_prices[piece] as f32)
            .collect();
        Self {
            pieces,
            supply,
            piece_prices,
            item_of,
            through,
            gains: prices.clone(),
            frozen_until: vec![0; items.len()],
            held: Vec::new(),
            worth: 0.0,
            users: vec![Vec::new(); supply.len()],
            victims: vec![None; supply.len()],
            last_charge: vec![0; items.len()],
            charges: 0,
            work: WORK_PER_PIECE * pieces.len() as u64,
            items,
            prices,
        }
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// The dearest packing that a search from `start` meets, if it is worth anything.
    pub fn search(&mut self, start: &[u32], rng: &mut Rng) -> Option<Packing> {
        self.clear();
        for &piece in start {
            self.start_with(piece as usize, rng);
        }
        let steps = BASE_STEPS + (2 * self.supply.len()).min(MOST_STEPS_FOR_LINKS) as u32;
        let mut best = Packing::new();
        let mut best_worth = 0.0;
        for step in 1..=steps {
            let choice = self.best_insertion(step, rng);
            // While the next step gains, the packing is not yet worth noting.
            let is_peak = step == steps || choice.is_none_or(|item| self.gains[item] <= LEAST_GAIN);
            if is_peak && self.worth > best_worth {
                best_worth = self.worth;
                best = self
                    .held
                    .iter()
                    .flatten()
                    .map(|held| self.items[held.item] as u32)
                    .collect();
            }
            if let Some(item) = choice {
                self.make_room(item, step, rng);
                self.insert(item, rng);
            }
        }
        best.sort_unstable();
        (!best.is_empty()).then_some(best)
    }

    fn clear(&mut self) {
        for copy in 0..self.held.len() {
            self.eject(copy);
        }
        // Ejecting has undone every charge, but only up to rounding.
        self.gains.clone_from(&self.prices);
        self.worth = 0.0;
        self.frozen_until.fill(0);
    }

    /// Inserts a piece of a known packing, or the parts that are worth as much.
    fn start_with(&mut self, piece: usize, rng: &mut Rng) {
        if let Some(item) = self.item_of[piece] {
            return self.insert(item, rng);
        }
        let prices = self.piece_prices;
        let splits = self.pieces.splits_of(piece).iter();
        if let Some(best) = splits.max_by(|a, b| a.worth(prices).total_cmp(&b.worth(prices)))
            && best.worth(prices) > 0.0
        {
            for part in best.pieces() {
                self.start_with(part, rng);
            }
        }
    }

    /// The item that gains most and may be inserted. Ties go to the first after a random start.
    fn best_insertion(&mut self, step: u32, rng: &mut Rng) -> Option<usize> {
        let count = self.items.len();
        self.work += count as u64 + WORK_PER_STEP;
        let first = rng.usize(..count.max(1));
        let mut best = None;
        let mut best_gain = f32::MIN;
        for item in (first..count).chain(0..first) {
            if self.gains[item] > best_gain
                && self.frozen_until[item] < step
                && !self.would_eject_itself(item)
            {
                best = Some(item);
                best_gain = self.gains[item];
            }
        }
        best
    }

    fn links_of(&self, item: usize) -> &'a [usize] {
        self.pieces.links_of(self.items[item])
    }

    fn would_eject_itself(&self, item: usize) -> bool {
        let victims = self
            .links_of(item)
            .iter()
            .filter_map(|&link| self.victims[link]);
        victims
            .filter_map(|victim| self.held[victim].as_ref())
            .any(|held| held.item == item)
    }

    /// Ejects the victims on the links of `item`, and keeps them out for a while.
    fn make_room(&mut self, item: usize, step: u32, rng: &mut Rng) {
        for &link in self.links_of(item) {
            if let Some(victim) = self.victims[link]
                && let Some(ejected) = self.eject(victim)
            {
                self.frozen_until[ejected] = step + TENURE + rng.u32(..TENURE_SPREAD);
            }
        }
    }

    /// Packs a copy of an item whose links all have room.
    fn insert(&mut self, item: usize, rng: &mut Rng) {
        let copy = self
            .held
            .iter()
            .position(Option::is_none)
            .unwrap_or(self.held.len());
        if copy == self.held.len() {
            self.held.push(None);
        }
        let mut victim_on = Vec::new();
        for &link in self.links_of(item) {
            self.users[link].push(copy);
            let users = &self.users[link];
            if users.len() < self.supply[link] as usize {
                continue;
            }
            let victim = users[rng.usize(..users.len())];
            self.victims[link] = Some(victim);
            if victim == copy {
                victim_on.push(link);
            } else {
                self.change_victim(victim, |links| links.push(link));
            }
        }
        self.held[copy] = Some(Held { item, victim_on });
        self.charge(copy, 1.0);
        self.worth += self.prices[item];
    }

    /// Takes a copy out, and returns its item; `None` if the position is a gap.
    fn eject(&mut self, copy: usize) -> Option<usize> {
        self.charge(copy, -1.0);
        let item = self.held[copy].take()?.item;
        for &link in self.links_of(item) {
            self.users[link].retain(|&user| user != copy);
            // The link is no longer full, so it has no victim.
            if let Some(victim) = self.victims[link].take()
                && victim != copy
            {
                self.change_victim(victim, |links| links.retain(|&other| other != link));
            }
        }
        self.worth -= self.prices[item];
        Some(item)
    }

    /// Changes the links on which a copy is the victim.
    fn change_victim(&mut self, copy: usize, change: impl FnOnce(&mut Vec<usize>)) {
        self.charge(copy, -1.0);
        if let Some(held) = &mut self.held[copy] {
            change(&mut held.victim_on);
        }
        self.charge(copy, 1.0);
    }

    /// Takes so many `times` the price of a copy off the gain of each item that would eject it.
    fn charge(&mut self, copy: usize, times: f32) {
        let Some(held) = &self.held[copy] else { return };
        let amount = times * self.prices[held.item];
        self.charges += 1;
        for &link in &held.victim_on {
            for &item in &self.through[link] {
                let item = item as usize;
                // Written without a branch, which the processor could not predict.
                let is_new = self.last_charge[item] != self.charges;
                self.last_charge[item] = self.charges;
                self.gains[item] -= if is_new { amount } else { 0.0 };
            }
            self.work += self.through[link].len() as u64;
        }
    }
}
