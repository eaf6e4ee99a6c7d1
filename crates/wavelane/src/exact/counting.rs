//! Numbers in unary, and sums of them by totalizers (Bailleux and Boufkhad), on CaDiCaL.

/// Entry k is true exactly if the number is more than k.
pub(super) type Unary = Vec<i32>;

/// A literal that is always true.
pub(super) const TRUE: i32 = 1;

pub(super) struct Formula {
    pub solver: cadical::Solver,
    variables: i32,
    pub clauses: usize,
}

/// The literal for "at least `count`".
pub(super) fn at_least(number: &[i32], count: usize) -> i32 {
    count.checked_sub(1).map_or(TRUE, |index| number.get(index).copied().unwrap_or(-TRUE))
}

impl Formula {
    pub fn new() -> Self {
        let mut solver: cadical::Solver = cadical::Solver::new();
        solver.add_clause([TRUE]);
        Self { solver, variables: TRUE, clauses: 0 }
    }

    pub fn variable(&mut self) -> i32 {
        self.variables += 1;
        self.variables
    }

    pub fn require<const N: usize>(&mut self, clause: [i32; N]) {
        if !clause.contains(&TRUE) {
            self.solver.add_clause(clause);
            self.clauses += 1;
        }
    }

    /// A number from 0 to `most`.
    pub fn number(&mut self, most: usize) -> Unary {
        let number: Unary = (0..most).map(|_| self.variable()).collect();
        number.windows(2).for_each(|pair| self.require([-pair[1], pair[0]]));
        number
    }

    /// The sum of `terms`, which is required to be at most `most`.
    pub fn sum(&mut self, terms: &[Unary], most: usize) -> Unary {
        match terms {
            [] => Vec::new(),
            [term] => {
                self.require([-at_least(term, most + 1)]);
                term[..term.len().min(most)].to_vec()
            }
            _ => {
                let (left, right) = terms.split_at(terms.len() / 2);
                let (left, right) = (self.sum(left, most), self.sum(right, most));
                if left.is_empty() || right.is_empty() {
                    return [left, right].concat();
                }
                let total = self.number((left.len() + right.len()).min(most));
                for (a, b) in (0..=left.len())
                    .flat_map(|a| (0..=right.len()).map(move |b| (a, b)))
                    .filter(|(a, b)| a + b <= most + 1)
                {
                    self.require([-at_least(&left, a), -at_least(&right, b), at_least(&total, a + b)]);
                    self.require([at_least(&left, a + 1), at_least(&right, b + 1), -at_least(&total, a + b + 1)]);
                }
                total
            }
        }
    }

    pub fn equal(&mut self, one: &[i32], other: &[i32]) {
        for count in 1..=one.len().max(other.len()) {
            self.require([-at_least(one, count), at_least(other, count)]);
            self.require([at_least(one, count), -at_least(other, count)]);
        }
    }

    /// Requires the first list of bits to be at least the second, read as words.
    pub fn ordered(&mut self, pairs: impl Iterator<Item = (i32, i32)>) {
        let mut equal_so_far = TRUE;
        for (first, second) in pairs {
            let next = self.variable();
            self.require([-equal_so_far, first, -second]);
            self.require([-equal_so_far, first, next]);
            self.require([-equal_so_far, -second, next]);
            equal_so_far = next;
        }
    }

    /// A number's value in the last solution.
    pub fn value(&self, number: &[i32]) -> usize {
        number.iter().filter(|&&bit| self.solver.value(bit) == Some(true)).count()
    }
}
