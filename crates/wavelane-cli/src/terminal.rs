//! What goes to standard output and standard error. Users' text is printed as text, and a closed
//! pipe ends quietly.

use serde::Serialize;
use std::io::{self, BufWriter, Write};
use wavelane::Fault;
use wavelane::text::printable;

use crate::failure::Outcome;

/// Plans can have millions of lines, so they are written in large pieces.
const BUFFER_BYTES: usize = 1 << 16;

pub struct Terminal {
    pub json: bool,
    pub quiet: bool,
    pub progress: bool,
}

pub fn print(content: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> io::Result<()>) -> Outcome {
    let mut stdout = io::stdout().lock();
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, &mut stdout as &mut dyn Write);
    match content(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            let cause = format!("it cannot be written: {error}");
            Err(Fault::new("standard output", cause, "Write to a file with -o.").into())
        }
        _ => Ok(()),
    }
}

/// Prints a line on standard error, whatever the options.
pub fn warn(kind: &str, message: &str) {
    _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}

impl Terminal {
    pub fn note(&self, note: &str) {
        if !self.quiet {
            warn("note", note);
        }
    }

    pub fn notes(&self, notes: &[String]) {
        for note in notes {
            self.note(note);
        }
    }

    /// A doubt that could change the plan is never kept quiet.
    pub fn warning(&self, warning: &str) {
        warn("warning", warning);
    }

    pub fn warnings(&self, warnings: &[String]) {
        for warning in warnings {
            self.warning(warning);
        }
    }

    /// For a list in which each warning starts with that word.
    pub fn notes_and_warnings(&self, lines: &[String]) {
        for line in lines {
            match line.strip_prefix("warning: ") {
                Some(warning) => self.warning(warning),
                None => self.note(line),
            }
        }
    }

    /// Whether results are shown as lines for a person.
    pub fn is_for_people(&self) -> bool {
        !self.json && !self.quiet
    }

    /// Prints the JSON document, if one was asked for.
    pub fn document(&self, document: &impl Serialize) -> Outcome {
        if self.json {
            print(|out| wavelane_io::write_json(out, document))
        } else {
            Ok(())
        }
    }

    /// Prints the result: as JSON if that was asked for, and otherwise as lines for a person.
    pub fn show(&self, document: &impl Serialize, lines: impl FnOnce() -> Vec<String>) -> Outcome {
        if !self.is_for_people() {
            return self.document(document);
        }
        print(|out| {
            for line in lines() {
                writeln!(out, "{}", printable(&line))?;
            }
            Ok(())
        })
    }
}
