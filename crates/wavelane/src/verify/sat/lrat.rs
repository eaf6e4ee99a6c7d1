//! Checks a proof in the LRAT format (Cruz-Filipe, Heule, Hunt, Kaufmann and Schneider-Kamp, 2017),
//! of which only unit propagation is allowed. Each step names the clauses that it follows from, so
//! the time is linear in those.

use super::Clauses;
use crate::verify::Allowance;

/// The literals that are true.
struct Truth {
    /// For each variable its true literal, or 0.
    by_variable: Vec<i32>,
    assigned: Vec<i32>,
}

impl Truth {
    fn is_false(&self, literal: i32) -> bool {
        self.by_variable[literal.unsigned_abs() as usize] == -literal
    }

    fn assign(&mut self, literal: i32) {
        self.by_variable[literal.unsigned_abs() as usize] = literal;
        self.assigned.push(literal);
    }

    fn clear(&mut self) {
        for literal in self.assigned.drain(..) {
            self.by_variable[literal.unsigned_abs() as usize] = 0;
        }
    }
}

/// Checks that the last of `steps` derives the empty clause.
pub(super) fn check(
    mut clauses: Clauses,
    variables: i32,
    steps: &[String],
    allowance: &Allowance,
) -> Result<(), String> {
    let mut truth = Truth {
        by_variable: vec![0; variables as usize + 1],
        assigned: Vec::new(),
    };
    let mut is_refuted = false;
    for (position, line) in steps.iter().enumerate() {
        let fault = |what: &str| format!("step {} of its proof {what}", position + 1);
        allowance.spend(4 * line.len())?;
        let numbers: Vec<i32> = line
            .split(' ')
            .map(str::parse)
            .collect::<Result<_, _>>()
            .map_err(|_| fault("is not a list of numbers"))?;
        let parts: Vec<&[i32]> = numbers.split(|&number| number == 0).collect();
        let [[number, literals @ ..], hints, []] = parts[..] else {
            return Err(fault("is malformed"));
        };
        let in_range = literals
            .iter()
            .all(|literal| literal.unsigned_abs() <= variables.unsigned_abs());
        if *number as usize != clauses.len() + 1 || !in_range {
            return Err(fault(
                "does not belong to the formula of this instance and bound",
            ));
        }
        if !follows(&clauses, literals, hints, &mut truth, allowance)? {
            return Err(fault("does not follow"));
        }
        truth.clear();
        clauses.push(literals.iter().copied());
        is_refuted = literals.is_empty();
    }
    if is_refuted {
        Ok(())
    } else {
        Err("its proof does not end in a contradiction".into())
    }
}

/// Whether, with all of `literals` false, each hint in turn leaves one literal to be true, until
/// one leaves none.
fn follows(
    clauses: &Clauses,
    literals: &[i32],
    hints: &[i32],
    truth: &mut Truth,
    allowance: &Allowance,
) -> Result<bool, String> {
    for &literal in literals {
        if truth.is_false(-literal) {
            return Ok(true);
        }
        truth.assign(-literal);
    }
    for &hint in hints {
        if hint < 0 || hint as usize > clauses.len() {
            return Ok(false);
        }
        let clause = clauses.get(hint as usize - 1);
        allowance.spend(clause.len())?;
        let mut open = clause
            .iter()
            .copied()
            .filter(|&literal| !truth.is_false(literal));
        let Some(unit) = open.next() else {
            return Ok(true);
        };
        if open.any(|other| other != unit) {
            return Ok(false);
        }
        truth.assign(unit);
    }
    Ok(false)
}
