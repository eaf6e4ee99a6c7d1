//! A set of small numbers with insertion, removal and random choice in constant time.

use fastrand::Rng;

pub(crate) struct IndexSet {
    members: Vec<u32>,
    /// For each number, its position in `members` plus one; 0 if it is absent.
    positions: Vec<u32>,
}

impl IndexSet {
    pub fn new(universe: usize) -> Self {
        Self { members: Vec::new(), positions: vec![0; universe] }
    }

    pub fn set(&mut self, number: usize, present: bool) {
        let position = self.positions[number] as usize;
        if present && position == 0 {
            self.members.push(number as u32);
            self.positions[number] = self.members.len() as u32;
        } else if !present && position > 0 {
            self.members.swap_remove(position - 1);
            self.positions[number] = 0;
            if let Some(&moved) = self.members.get(position - 1) {
                self.positions[moved as usize] = position as u32;
            }
        }
    }

    pub fn len(&self) -> usize {
        self.members.len()
    }

    pub fn get(&self, position: usize) -> usize {
        self.members[position] as usize
    }

    pub fn pick(&self, rng: &mut Rng) -> usize {
        self.get(rng.usize(..self.len()))
    }
}
