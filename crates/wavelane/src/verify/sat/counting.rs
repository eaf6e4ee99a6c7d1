//! Clauses, numbers in unary, and sums of those by totalizers (Bailleux and Boufkhad, 2003).

use std::collections::BTreeMap;

use crate::text::grouped;

/// Entry k is true exactly if the number is more than k.
pub(crate) type Unary = Vec<i32>;

/// The amounts above 0 that a number may have. The literal of the one that it has is true.
pub(super) type Amounts = BTreeMap<u64, i32>;

/// The literal that is always true. It stands in no clause.
pub(crate) const TRUE: i32 = 1;

/// A list of clauses.
#[derive(Default)]
pub(crate) struct Clauses {
    literals: Vec<i32>,
    ends: Vec<usize>,
}

impl Clauses {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, index: usize) -> &[i32] {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.literals[start..self.ends[index]]
    }

    pub fn push(&mut self, literals: impl IntoIterator<Item = i32>) {
        self.literals.extend(literals);
        self.ends.push(self.literals.len());
    }
}

/// The literal for "at least `count`".
pub(super) fn at_least(number: &[i32], count: usize) -> i32 {
    match count {
        0 => TRUE,
        _ => number.get(count - 1).copied().unwrap_or(-TRUE),
    }
}

pub(super) fn too_large(most_clauses: usize) -> String {
    format!(
        "its formula is past the limit of {} clauses",
        grouped(most_clauses)
    )
}

/// A formula that is being written. Every method fails once it has too many clauses.
pub(super) struct Formula {
    pub clauses: Clauses,
    pub variables: i32,
    most_clauses: usize,
}

impl Formula {
    pub fn new(most_clauses: usize) -> Self {
        Self {
            clauses: Clauses::default(),
            variables: TRUE,
            most_clauses,
        }
    }

    pub fn variable(&mut self) -> i32 {
        self.variables += 1;
        self.variables
    }

    pub fn require(&mut self, clause: &[i32]) -> Result<(), String> {
        if self.clauses.len() == self.most_clauses {
            return Err(too_large(self.most_clauses));
        }
        if !clause.contains(&TRUE) {
            self.clauses
                .push(clause.iter().copied().filter(|&literal| literal != -TRUE));
        }
        Ok(())
    }

    /// A number from 0 to `most`.
    pub fn number(&mut self, most: usize) -> Result<Unary, String> {
        let number: Unary = (0..most).map(|_| self.variable()).collect();
        for pair in number.windows(2) {
            self.require(&[-pair[1], pair[0]])?;
        }
        Ok(number)
    }

    /// The sum of `terms`, which is required to be at most `most`.
    pub fn sum(&mut self, terms: &[Unary], most: usize) -> Result<Unary, String> {
        let terms: Vec<&Unary> = terms.iter().filter(|term| !term.is_empty()).collect();
        if terms.is_empty() {
            Ok(Vec::new())
        } else {
            self.sum_by_halves(&terms, most)
        }
    }

    fn sum_by_halves(&mut self, terms: &[&Unary], most: usize) -> Result<Unary, String> {
        if let [term] = terms {
            self.require(&[-at_least(term, most + 1)])?;
            return Ok(term[..term.len().min(most)].to_vec());
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let left = self.sum_by_halves(left, most)?;
        let right = self.sum_by_halves(right, most)?;
        let total = self.number((left.len() + right.len()).min(most))?;
        for a in 0..=left.len() {
            for b in 0..=right.len().min(most + 1 - a) {
                self.require(&[
                    -at_least(&left, a),
                    -at_least(&right, b),
                    at_least(&total, a + b),
                ])?;
                self.require(&[
                    at_least(&left, a + 1),
                    at_least(&right, b + 1),
                    -at_least(&total, a + b + 1),
                ])?;
            }
        }
        Ok(total)
    }

    /// Requires the sum of `terms` to be at most `most`, unless it cannot be more.
    pub fn limit(&mut self, terms: &[Unary], most: usize) -> Result<(), String> {
        if terms.iter().map(Vec::len).sum::<usize>() > most {
            self.sum(terms, most)?;
        }
        Ok(())
    }

    /// The sum of `terms`, which is required to be at most `most`, by a generalised totalizer (Joshi,
    /// Martins and Manquinho, 2015). No term may have a higher amount.
    pub fn weighted_sum(&mut self, terms: &[Amounts], most: u64) -> Result<Amounts, String> {
        if terms.len() <= 1 {
            return Ok(terms.first().cloned().unwrap_or_default());
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        let mut left = self.weighted_sum(left, most)?;
        let mut right = self.weighted_sum(right, most)?;
        left.insert(0, TRUE);
        right.insert(0, TRUE);
        let mut total = Amounts::new();
        for (&one, &has_one) in &left {
            for (&other, &has_other) in &right {
                let has_both = self.amount(&mut total, one + other, most);
                self.require(&[-has_one, -has_other, has_both])?;
            }
        }
        Ok(total)
    }

    /// The literal for one amount of a number, which is made if it is new. It is true for 0, and
    /// false above `most`.
    pub fn amount(&mut self, number: &mut Amounts, amount: u64, most: u64) -> i32 {
        match amount {
            0 => TRUE,
            _ if amount > most => -TRUE,
            _ => *number.entry(amount).or_insert_with(|| self.variable()),
        }
    }

    pub fn equal(&mut self, one: &[i32], other: &[i32]) -> Result<(), String> {
        for count in 1..=one.len().max(other.len()) {
            self.require(&[-at_least(one, count), at_least(other, count)])?;
            self.require(&[at_least(one, count), -at_least(other, count)])?;
        }
        Ok(())
    }

    /// Requires one list of bits to be at least another of the same length, both read as binary
    /// numbers.
    pub fn ordered(&mut self, first: &[i32], second: &[i32]) -> Result<(), String> {
        let mut equal_so_far = TRUE;
        for (&first, &second) in first.iter().zip(second) {
            let next = self.variable();
            self.require(&[-equal_so_far, first, -second])?;
            self.require(&[-equal_so_far, first, next])?;
            self.require(&[-equal_so_far, -second, next])?;
            equal_so_far = next;
        }
        Ok(())
    }
}
