//! Writes the compact model in the two formats that integer solvers read.

use std::fmt::{self, Write};

use super::compact::{Constraint, Model, Relation, Term, Variable};

/// Some readers of the LP format limit the length of a line.
const TERMS_PER_LINE: usize = 8;

impl Model {
    /// The model in CPLEX LP format.
    pub fn to_lp(&self) -> String {
        fmt::from_fn(|out| self.write_lp(out)).to_string()
    }

    /// The model in free MPS format.
    pub fn to_mps(&self) -> String {
        fmt::from_fn(|out| self.write_mps(out)).to_string()
    }

    fn write_lp(&self, out: &mut impl Write) -> fmt::Result {
        let mut costs = Vec::new();
        for (variable, Variable { cost, .. }) in self.variables.iter().enumerate() {
            if *cost > 0 {
                costs.push(Term {
                    factor: 1,
                    variable,
                });
            }
        }
        write!(out, "Minimize\n value:")?;
        self.write_sum(out, &costs)?;
        writeln!(out, "\nSubject To")?;
        for Constraint {
            name,
            terms,
            relation,
            side,
        } in &self.constraints
        {
            let sign = match relation {
                Relation::Equals => "=",
                Relation::AtMost => "<=",
            };
            write!(out, " {name}:")?;
            self.write_sum(out, terms)?;
            writeln!(out, " {sign} {side}")?;
        }
        writeln!(out, "Bounds")?;
        for Variable {
            name, least, most, ..
        } in &self.variables
        {
            writeln!(out, " {least} <= {name} <= {most}")?;
        }
        writeln!(out, "General")?;
        for variable in &self.variables {
            writeln!(out, " {}", variable.name)?;
        }
        writeln!(out, "End")
    }

    fn write_sum(&self, out: &mut impl Write, terms: &[Term]) -> fmt::Result {
        for (position, term) in terms.iter().enumerate() {
            if position > 0 && position % TERMS_PER_LINE == 0 {
                write!(out, "\n  ")?;
            }
            write!(
                out,
                " {:+} {}",
                term.factor, self.variables[term.variable].name
            )?;
        }
        Ok(())
    }

    fn write_mps(&self, out: &mut impl Write) -> fmt::Result {
        writeln!(out, "NAME wavelane\nROWS\n N value")?;
        // The format lists the terms by variable.
        let mut columns = vec![Vec::new(); self.variables.len()];
        for Constraint {
            name,
            terms,
            relation,
            ..
        } in &self.constraints
        {
            let kind = match relation {
                Relation::Equals => 'E',
                Relation::AtMost => 'L',
            };
            writeln!(out, " {kind} {name}")?;
            for term in terms {
                columns[term.variable].push((name, term.factor));
            }
        }
        writeln!(out, "COLUMNS\n MARKER 'MARKER' 'INTORG'")?;
        for (Variable { name, cost, .. }, entries) in self.variables.iter().zip(columns) {
            writeln!(out, " {name} value {cost}")?;
            for (row, factor) in entries {
                writeln!(out, " {name} {row} {factor}")?;
            }
        }
        writeln!(out, " MARKER 'MARKER' 'INTEND'\nRHS")?;
        for Constraint { name, side, .. } in &self.constraints {
            writeln!(out, " side {name} {side}")?;
        }
        writeln!(out, "BOUNDS")?;
        for Variable {
            name, least, most, ..
        } in &self.variables
        {
            writeln!(out, " LO bound {name} {least}\n UP bound {name} {most}")?;
        }
        writeln!(out, "ENDATA")
    }
}
