//! Dear packings, found by a tabu search (Glover, 1989) that inserts one piece at a time and ejects
//! what is in its way.
//!
//! Each full link has one *victim*, chosen at random: the packed copy that goes if the link is
//! needed. The gain of every piece is kept up to date as victims change, so a step takes one look
//! at each piece. Gains are whole numbers, and a piece that may not be inserted has [`BARRED`] taken
//! off, so that this look is one pass of vector instructions.

use fastrand::Rng;
use fearless_simd::{Level, Simd, dispatch};
use fearless_simd_macros::simd;

use super::pieces::Pieces;

/// An ejected piece stays out for so many steps, and for a random number more, up to a share of all
/// pieces. With a shorter stay the search goes round in circles.
const TENURE: usize = 3;
const PIECES_PER_STEP_OF_TENURE: usize = 16;
const LEAST_SPREAD: usize = 10;
const MOST_SPREAD: usize = 55;
/// What a piece must be worth beyond its parts, to be more than rounding.
const LEAST_SURPLUS: f64 = 1e-7;
/// More than twice any gain or loss. It is taken off for each reason to bar a piece.
const BARRED: i32 = 1 << 28;
/// The gains that are compared at once.
const CHUNK: usize = 32;
/// The work of setting up for one piece, and of one step besides its look at the pieces and its
/// charges.
const WORK_PER_PIECE: u64 = 20;
const WORK_PER_STEP: u64 = 200;

/// The pieces on one wavelength, sorted, each as often as it is there.
pub(super) type Packing = Vec<u32>;

pub(super) fn worth(packing: &[u32], prices: &[f64]) -> f64 {
    packing.iter().map(|&piece| prices[piece as usize]).sum()
}

/// Searches for packings of one class at one set of prices. Its *items* are the pieces that fit and
/// are worth packing.
pub(super) struct Packer<'a> {
    pieces: &'a Pieces,
    supply: &'a [u32],
    piece_prices: &'a [f64],
    /// For each item its piece and its price, and for each piece its item.
    items: Vec<usize>,
    prices: Vec<i32>,
    item_of: Vec<Option<usize>>,
    /// For each link, the items that use it.
    through: Vec<Vec<u32>>,
    /// For each item, the items that share a link with it. Empty until it is first packed.
    neighbours: Vec<Vec<u32>>,
    /// For each item, its price less the prices of what it would eject.
    gains: Vec<i32>,
    /// For each item, its copies that are victims, and its ejections that are still fresh. With any
    /// of those it is barred.
    bars: Vec<u32>,
    /// The ejected items, by the step at which they may come back, in a ring.
    returns: Vec<Vec<usize>>,
    /// The item of each packed copy. A copy is a position here, and gaps are used again.
    held: Vec<Option<usize>>,
    gaps: Vec<usize>,
    worth: i64,
    /// For each link, the copies on it, and its victim if it is full.
    users: Vec<Vec<usize>>,
    victims: Vec<Option<usize>>,
    /// For each item, the last gathering that reached it, so that one reaches it only once.
    last_gathering: Vec<u32>,
    gatherings: u32,
    level: Level,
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
        let (mut longest, mut dearest) = (0, LEAST_SURPLUS);
        for (item, &piece) in items.iter().enumerate() {
            item_of[piece] = Some(item);
            for &link in pieces.links_of(piece) {
                through[link].push(item as u32);
            }
            longest = longest.max(pieces.links_of(piece).len());
            dearest = dearest.max(piece_prices[piece]);
        }
        // An item ejects at most one copy for each of its links.
        let scale = f64::from(BARRED / 2) / (dearest * (longest + 1) as f64);
        let price_of = |&piece: &usize| (piece_prices[piece] * scale) as i32;
        let prices: Vec<i32> = items.iter().map(price_of).collect();
        let spread = (items.len() / PIECES_PER_STEP_OF_TENURE).clamp(LEAST_SPREAD, MOST_SPREAD);
        Self {
            pieces,
            supply,
            piece_prices,
            item_of,
            through,
            neighbours: vec![Vec::new(); items.len()],
            gains: prices.clone(),
            bars: vec![0; items.len()],
            returns: vec![Vec::new(); TENURE + spread],
            held: Vec::new(),
            gaps: Vec::new(),
            worth: 0,
            users: vec![Vec::new(); supply.len()],
            victims: vec![None; supply.len()],
            last_gathering: vec![0; items.len()],
            gatherings: 0,
            level: Level::new(),
            work: WORK_PER_PIECE * pieces.len() as u64,
            items,
            prices,
        }
    }

    /// The work since the last call.
    pub fn take_work(&mut self) -> u64 {
        std::mem::take(&mut self.work)
    }

    /// The dearest packing that so many steps from `start` meet, if it is worth anything.
    pub fn search(&mut self, start: &[u32], steps: usize, rng: &mut Rng) -> Option<Packing> {
        self.clear();
        for &piece in start {
            self.start_with(piece as usize, rng);
        }
        let mut best = Packing::new();
        let mut best_worth = 0;
        for step in 1..=steps {
            let now = step % self.returns.len();
            while let Some(item) = self.returns[now].pop() {
                self.change_bars(item, -1);
            }
            let choice = self.best_insertion(rng);
            // While the next step gains, the packing is not yet worth noting.
            let is_peak = step == steps || choice.is_none_or(|item| self.gains[item] <= 0);
            if is_peak && self.worth > best_worth {
                best_worth = self.worth;
                best.clear();
                let items = self.held.iter().flatten();
                best.extend(items.map(|&item| self.items[item] as u32));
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
        self.gains.clone_from(&self.prices);
        self.bars.fill(0);
        self.held.clear();
        self.gaps.clear();
        self.worth = 0;
        self.victims.fill(None);
        for list in self.users.iter_mut().chain(&mut self.returns) {
            list.clear();
        }
        self.work += (self.items.len() / 4 + self.users.len()) as u64;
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

    /// The item that gains most and may be inserted.
    fn best_insertion(&mut self, rng: &mut Rng) -> Option<usize> {
        self.work += self.items.len() as u64 / 8 + WORK_PER_STEP;
        let first = rng.usize(..self.items.len().max(1));
        let best = dispatch!(self.level, simd => highest(simd, &self.gains, first))?;
        (self.bars[best] == 0).then_some(best)
    }

    fn links_of(&self, item: usize) -> &'a [usize] {
        self.pieces.links_of(self.items[item])
    }

    fn change_bars(&mut self, item: usize, change: i32) {
        let was_barred = self.bars[item] > 0;
        self.bars[item] = self.bars[item].wrapping_add_signed(change);
        if was_barred != (self.bars[item] > 0) {
            self.gains[item] -= change * BARRED;
        }
    }

    /// Ejects the victims on the links of `item`, and keeps them out for a while.
    fn make_room(&mut self, item: usize, step: usize, rng: &mut Rng) {
        for &link in self.links_of(item) {
            if let Some(victim) = self.victims[link]
                && let Some(ejected) = self.eject(victim)
            {
                let ring = self.returns.len();
                self.change_bars(ejected, 1);
                self.returns[(step + rng.usize(TENURE..=ring)) % ring].push(ejected);
            }
        }
    }

    /// Packs a copy of an item whose links all have room.
    fn insert(&mut self, item: usize, rng: &mut Rng) {
        let copy = self.gaps.pop().unwrap_or(self.held.len());
        if copy == self.held.len() {
            self.held.push(None);
        }
        for &link in self.links_of(item) {
            self.users[link].push(copy);
            let users = &self.users[link];
            if users.len() == self.supply[link] as usize {
                let victim = match users[..] {
                    [only] => only,
                    _ => users[rng.usize(..users.len())],
                };
                self.set_victim(link, victim, Some(victim));
            }
        }
        // Until now the copy had no item, and so was not charged for.
        self.held[copy] = Some(item);
        self.charge(copy, 1);
        self.worth += i64::from(self.prices[item]);
    }

    /// Takes a copy out, and returns its item; `None` if the position is a gap.
    fn eject(&mut self, copy: usize) -> Option<usize> {
        self.charge(copy, -1);
        let item = self.held[copy].take()?;
        self.gaps.push(copy);
        for &link in self.links_of(item) {
            self.users[link].retain(|&user| user != copy);
            // The link is no longer full, so it has no victim.
            if let Some(victim) = self.victims[link] {
                self.set_victim(link, victim, None);
            }
        }
        self.worth -= i64::from(self.prices[item]);
        Some(item)
    }

    /// Sets the victim of a link, which concerns one copy.
    #[inline]
    fn set_victim(&mut self, link: usize, copy: usize, victim: Option<usize>) {
        if self.held[copy].is_none() {
            self.victims[link] = victim;
            return;
        }
        self.charge(copy, -1);
        self.victims[link] = victim;
        self.charge(copy, 1);
    }

    /// Takes so many `times` the price of a copy off the gain of each item that would eject it. Its
    /// own item is then barred.
    fn charge(&mut self, copy: usize, times: i32) {
        let Some(item) = self.held[copy] else { return };
        let links = self.links_of(item);
        let is_victim = |link: &&usize| self.victims[**link] == Some(copy);
        let count = links.iter().filter(is_victim).count();
        if count == 0 {
            return;
        }
        // With one fiber on each link, a copy is always the victim on all of its links.
        let gathered;
        let rivals = if count == links.len() {
            if self.neighbours[item].is_empty() {
                self.neighbours[item] = self.gather(links, copy);
            }
            &self.neighbours[item]
        } else {
            gathered = self.gather(links, copy);
            &gathered
        };
        let amount = times * self.prices[item];
        for &rival in rivals {
            self.gains[rival as usize] -= amount;
        }
        self.work += rivals.len() as u64 / 2;
        self.change_bars(item, times);
    }

    /// The items on those of the `links` whose victim is `copy`, each once.
    fn gather(&mut self, links: &[usize], copy: usize) -> Vec<u32> {
        self.gatherings += 1;
        let mut items = Vec::new();
        for &link in links
            .iter()
            .filter(|&&link| self.victims[link] == Some(copy))
        {
            items.extend_from_slice(&self.through[link]);
        }
        self.work += 2 * items.len() as u64;
        items.retain(|&item| {
            let last = &mut self.last_gathering[item as usize];
            std::mem::replace(last, self.gatherings) != self.gatherings
        });
        items
    }
}

/// The position of the highest gain. Ties go to the next from `first` on.
#[simd]
fn highest<S: Simd>(_: S, gains: &[i32], first: usize) -> Option<usize> {
    let highest = gains.iter().copied().fold(i32::MIN, i32::max);
    for start in [first, 0] {
        for (index, chunk) in gains[start..].chunks(CHUNK).enumerate() {
            // Counting has no early exit, so the compiler can compare a whole chunk at once.
            if chunk
                .iter()
                .map(|&gain| u32::from(gain == highest))
                .sum::<u32>()
                > 0
            {
                let within = chunk.iter().position(|&gain| gain == highest)?;
                return Some(start + index * CHUNK + within);
            }
        }
    }
    None
}
