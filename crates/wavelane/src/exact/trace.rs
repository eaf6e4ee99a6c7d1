//! Records the clauses that CaDiCaL derives, and writes those that its contradiction needs as an
//! LRAT proof.

use cadical_sys::ProofTracer;
use std::fmt::Write;

use crate::model::{SatProof, limits};
use crate::verify::sat::Clauses;

/// The most numbers that are recorded. The proof would then be past its limit, even without the
/// steps it does not need.
const MOST_NUMBERS: usize = 50_000_000;
/// What holding one clause takes besides its own numbers, counted in numbers.
const NUMBERS_PER_CLAUSE: usize = 5;

pub(super) struct Trace {
    /// The clauses of the formula. They have the numbers from 1, and the derived ones follow.
    given: usize,
    given_so_far: usize,
    /// For each of CaDiCaL's ids, that number.
    numbers: Vec<i32>,
    /// For each derived clause, its literals and the numbers of the clauses that imply it.
    literals: Clauses,
    hints: Clauses,
    recorded: usize,
    /// The number of the empty clause.
    contradiction: Option<usize>,
}

impl Trace {
    pub fn new(given: usize) -> Self {
        Self {
            given,
            given_so_far: 0,
            numbers: Vec::new(),
            literals: Clauses::default(),
            hints: Clauses::default(),
            recorded: 0,
            contradiction: None,
        }
    }

    /// Takes note of the number that we give to the clause with CaDiCaL's `id`.
    fn name(&mut self, id: i64, number: usize, clause: &[i32]) {
        self.numbers
            .resize(self.numbers.len().max(id as usize + 1), 0);
        self.numbers[id as usize] = number as i32;
        if clause.is_empty() {
            self.contradiction.get_or_insert(number);
        }
    }

    /// `None` if it is too large.
    pub fn proof(&self) -> Option<SatProof> {
        let contradiction = self.contradiction?;
        if contradiction <= self.given {
            return Some(SatProof {
                steps: vec![format!("{} 0 {contradiction} 0", self.given + 1)],
            });
        }
        let derived = self.given + 1..=contradiction;
        let hints_of = |number: usize| self.hints.get(number - self.given - 1);
        let mut needed = vec![false; contradiction + 1];
        needed[contradiction] = true;
        for number in derived.clone().rev() {
            if needed[number] {
                for &hint in hints_of(number) {
                    needed[hint as usize] = true;
                }
            }
        }

        let mut renumbered: Vec<usize> = (0..=contradiction).collect();
        let mut steps = Vec::new();
        let mut bytes = 0;
        for number in derived.filter(|&number| needed[number]) {
            renumbered[number] = self.given + 1 + steps.len();
            let mut line = renumbered[number].to_string();
            for literal in self.literals.get(number - self.given - 1) {
                write!(line, " {literal}").ok()?;
            }
            line.push_str(" 0");
            for &hint in hints_of(number) {
                write!(line, " {}", renumbered[hint as usize]).ok()?;
            }
            line.push_str(" 0");
            bytes += line.len();
            if bytes > limits::PROOF_BYTES {
                return None;
            }
            steps.push(line);
        }
        Some(SatProof { steps })
    }
}

impl ProofTracer for Trace {
    fn add_original_clause(&mut self, id: i64, _redundant: bool, clause: &[i32], restored: bool) {
        if !restored {
            self.given_so_far += 1;
            self.name(id, self.given_so_far, clause);
        }
    }

    fn add_derived_clause(
        &mut self,
        id: i64,
        _redundant: bool,
        _witness: i32,
        clause: &[i32],
        antecedents: &[i64],
    ) {
        self.recorded += NUMBERS_PER_CLAUSE + clause.len() + antecedents.len();
        if self.recorded > MOST_NUMBERS {
            return;
        }
        self.literals.push(clause.iter().copied());
        self.hints.push(
            antecedents
                .iter()
                .map(|&id| self.numbers.get(id as usize).copied().unwrap_or(0)),
        );
        self.name(id, self.given + self.literals.len(), clause);
    }

    // Deleted clauses stay true, and there are no assumptions, so nothing else matters to the
    // proof.
    fn delete_clause(&mut self, _: i64, _: bool, _: &[i32]) {}
    fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
    fn strengthen(&mut self, _: i64) {}
    fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
    fn add_assumption(&mut self, _: i32) {}
    fn add_constraint(&mut self, _: &[i32]) {}
    fn reset_assumptions(&mut self) {}
    fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
    fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
    fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
    fn conclude_unknown(&mut self, _: &[i32]) {}
}
