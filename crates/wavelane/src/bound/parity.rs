//! Finding violated zero-half cuts (Caprara and Fischetti, 1996) by a tabu search over the rows to add
//! up. Such a cut is half the sum of some rows, rounded down. Its columns are called *pieces* here.
//!
//! Twice the violation of such a cut is its *gain* less its *loss*. The gain is the number of
//! wavelengths on which the right sides add up to an odd number; a row has one right side for each
//! class of wavelengths. The loss is the rows' slack, and the weight of the pieces whose
//! coefficients add up to an odd number.
//!
//! Each step adds or removes the row that raises the loss least. The gain flips with nearly every
//! row, so it is no guide; but each neighbour is scored with it, in the one look that a step takes
//! at every row.

use fastrand::Rng;

/// The steps from each row. Cuts of more rows are rarely violated.
const STEPS: usize = 30;
/// A row that was added or removed stays so for so many steps, and fewer than so many more at
/// random.
const TENURE: usize = 3;
const TENURE_SPREAD: usize = 6;
/// By how much a set of rows must beat the best so far, to be more than rounding.
const LEAST_IMPROVEMENT: f64 = 1e-4;

/// The work of scoring one neighbour.
const WORK_PER_MEMBER: u64 = 3;

/// A solution of an LP, for which broken cuts are sought.
#[derive(Clone, Copy)]
pub(super) struct Point<'a> {
    /// How often each piece is packed.
    pub packed: &'a [f64],
    /// The wavelengths of each class that hold those pieces between them.
    pub class_sizes: &'a [f64],
}

/// A row that takes part.
pub(super) struct Member {
    /// What the caller knows it by.
    pub row: usize,
    pub slack: f32,
    /// The packed pieces that have an odd coefficient in it.
    pub odd_pieces: Vec<u32>,
    /// The classes in which its right side is odd.
    pub odd_classes: Vec<usize>,
}

pub(super) struct Parity<'a> {
    point: Point<'a>,
    members: Vec<Member>,
    /// For each piece, the members that have it among their odd pieces.
    odd_members: Vec<Vec<u32>>,
    /// For each member, the loss of taking it alone.
    loss_alone: Vec<f32>,
    pub work: u64,
}

/// A set of members, and the parities of their sum.
struct Sum {
    is_chosen: Vec<bool>,
    piece_is_odd: Vec<bool>,
    class_is_odd: Vec<bool>,
    gain: f64,
    loss: f64,
    /// For each member, what adding or removing it would add to the loss.
    loss_change: Vec<f32>,
}

impl<'a> Parity<'a> {
    pub fn new(members: Vec<Member>, point: Point<'a>) -> Self {
        let mut odd_members = vec![Vec::new(); point.packed.len()];
        let mut loss_alone = Vec::new();
        for (index, member) in (0..).zip(&members) {
            let mut odd_weight = 0.0;
            for &piece in &member.odd_pieces {
                odd_weight += point.packed[piece as usize];
                odd_members[piece as usize].push(index);
            }
            loss_alone.push(member.slack + odd_weight as f32);
        }
        Self {
            point,
            members,
            odd_members,
            loss_alone,
            work: 0,
        }
    }

    /// The best set of rows that a short search from the member `start` meets, sorted, if its
    /// doubled violation passes `least`.
    pub fn search_from(&mut self, start: usize, least: f64, rng: &mut Rng) -> Option<Vec<usize>> {
        let count = self.members.len();
        let wavelengths: f64 = self.point.class_sizes.iter().sum();
        let mut sum = Sum {
            is_chosen: vec![false; count],
            piece_is_odd: vec![false; self.point.packed.len()],
            class_is_odd: vec![false; self.point.class_sizes.len()],
            gain: 0.0,
            loss: 0.0,
            loss_change: self.loss_alone.clone(),
        };
        let mut frozen_until = vec![0; count];
        let mut best_violation = least;
        let mut best = None;
        let mut next = Some(start);
        for step in 1..=STEPS {
            let Some(member) = next.take() else { break };
            self.toggle(member, &mut sum);
            // The first member stays for good.
            frozen_until[member] = if step == 1 {
                STEPS + 1
            } else {
                step + TENURE + rng.usize(..TENURE_SPREAD)
            };
            let mut least_change = f32::MAX;
            for (other, &change) in sum.loss_change.iter().enumerate() {
                let gain_needed = best_violation + LEAST_IMPROVEMENT + sum.loss + f64::from(change);
                // With many classes the gain is slow to work out, and most rows lose too much anyway.
                if gain_needed < wavelengths {
                    let gain = sum.gain + self.gain_change(other, &sum);
                    if gain > gain_needed {
                        best_violation = gain - sum.loss - f64::from(change);
                        best = Some(self.rows_after_toggling(other, &sum));
                    }
                }
                if change < least_change && frozen_until[other] <= step {
                    least_change = change;
                    next = Some(other);
                }
            }
            self.work += WORK_PER_MEMBER * count as u64;
        }
        best
    }

    /// Adds a member to the sum, or removes it.
    fn toggle(&mut self, index: usize, sum: &mut Sum) {
        // An amount that is out of the loss adds +a to a change, and one that is in it adds -a. So
        // the change swings by 2a. The member is among the `odd_members` of its own pieces, and
        // swings with them.
        let swing = |is_in: bool, amount: f32| if is_in { -2.0 * amount } else { 2.0 * amount };
        let member = &self.members[index];
        sum.loss += f64::from(sum.loss_change[index]);
        sum.is_chosen[index] = !sum.is_chosen[index];
        sum.loss_change[index] += swing(sum.is_chosen[index], member.slack);
        for &piece in &member.odd_pieces {
            let piece = piece as usize;
            sum.piece_is_odd[piece] = !sum.piece_is_odd[piece];
            let shift = swing(sum.piece_is_odd[piece], self.point.packed[piece] as f32);
            for &other in &self.odd_members[piece] {
                sum.loss_change[other as usize] += shift;
            }
            self.work += self.odd_members[piece].len() as u64;
        }
        for &class in &member.odd_classes {
            sum.gain += self.gain_of_flipping(class, sum);
            sum.class_is_odd[class] = !sum.class_is_odd[class];
        }
    }

    fn gain_of_flipping(&self, class: usize, sum: &Sum) -> f64 {
        let size = self.point.class_sizes[class];
        if sum.class_is_odd[class] { -size } else { size }
    }

    /// What adding or removing a member would add to the gain.
    fn gain_change(&self, member: usize, sum: &Sum) -> f64 {
        let classes = self.members[member].odd_classes.iter();
        classes
            .map(|&class| self.gain_of_flipping(class, sum))
            .sum()
    }

    fn rows_after_toggling(&self, toggled: usize, sum: &Sum) -> Vec<usize> {
        let mut rows = Vec::new();
        for (index, member) in self.members.iter().enumerate() {
            let is_chosen = if index == toggled {
                !sum.is_chosen[index]
            } else {
                sum.is_chosen[index]
            };
            if is_chosen {
                rows.push(member.row);
            }
        }
        rows.sort_unstable();
        rows
    }
}
