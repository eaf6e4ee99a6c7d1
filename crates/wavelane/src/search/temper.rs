//! The numbers that steer a walk, for a fixed and for a flexible grid.
//!
//! The *memory* is the rises per hundred slots between two decays of the weights. It acts like a
//! temperature, and matters more than any other constant: a short memory settles deep into a tight
//! network, and a long one suits the wide choice of free routes.

use crate::problem::Problem;

#[derive(Clone, Copy)]
pub(super) struct Temper {
    /// What a full slot costs at first, and by how much that rises at a time.
    pub weight: u16,
    pub rise: u16,
    /// What each slot of a chosen route costs, which keeps routes short and the network empty.
    pub fare: u16,
    /// A *level* move neither gains nor loses. One in so many is made; making all would keep
    /// weights from rising.
    pub odds_of_a_level_move: u8,
    pub memory: u64,
    pub memory_with_routing: u64,
    pub memory_when_saving_converters: u64,
}

/// The weight is well above 1, so that one rise is a small change.
const FIXED: Temper = Temper {
    weight: 20,
    rise: 1,
    fare: 12,
    odds_of_a_level_move: 4,
    memory: 60,
    memory_with_routing: 500,
    memory_when_saving_converters: 12,
};

/// A block gets off one slot by taking several others, so a weight has to rise to a multiple of
/// theirs before anything moves. Larger rises get there sooner, and need a shorter memory.
const FLEXIBLE: Temper = Temper {
    weight: 20,
    rise: 12,
    fare: 4,
    odds_of_a_level_move: 12,
    memory: 2,
    memory_with_routing: 30,
    memory_when_saving_converters: 2,
};

/// What the largest path may pay for lying on full slots only, so that its costs do not saturate.
const DEAREST_PATH: usize = 30_000;

impl Temper {
    pub fn of(problem: &Problem) -> Self {
        if !problem.is_flexible {
            return FIXED;
        }
        let given = problem.free_groups();
        let given = given.map(|own| own.route.len() * usize::from(own.width));
        let chosen = problem.requests.iter();
        let chosen = chosen.map(|own| own.hops_per_copy() * usize::from(own.width()));
        let most_slots = given.chain(chosen).fold(1, usize::max);
        let weight = (DEAREST_PATH / most_slots).clamp(1, FLEXIBLE.weight.into()) as u16;
        let in_proportion = |amount: u16| (amount * weight).div_ceil(FLEXIBLE.weight);
        Self {
            weight,
            rise: in_proportion(FLEXIBLE.rise),
            fare: in_proportion(FLEXIBLE.fare),
            ..FLEXIBLE
        }
    }

    /// A weight loses a quarter of what it has gained.
    pub fn decayed(&self, weight: u16) -> u16 {
        self.weight + (weight - self.weight) * 3 / 4
    }
}
