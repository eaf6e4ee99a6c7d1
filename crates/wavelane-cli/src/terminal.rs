//! What goes to standard output and standard error. Users' text is printed as text, and a closed pipe ends quietly.

use serde::Serialize;
use std::io::{self, BufWriter, Write};
use wavelane::Fault;
use wavelane::text::printable;

use crate::failure::Outcome;

pub struct Terminal {
    pub json: bool,
    pub quiet: bool,
    pub progress: bool,
}

pub fn print(content: impl FnOnce(&mut BufWriter<&mut dyn Write>) -> io::Result<()>) -> Outcome {
    let mut stdout = io::stdout().lock();
    let mut out = BufWriter::with_capacity(1 << 16, &mut stdout as &mut dyn Write);
    match content(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Fault::new("standard output", format!("it cannot be written: {error}"), "Write to a file with -o.")
                .into())
        }
        _ => Ok(()),
    }
}

pub fn warn(kind: &str, message: &str) {
    _ = writeln!(io::stderr(), "{kind}: {}", printable(message));
}

impl Terminal {
    pub fn notes(&self, notes: impl IntoIterator<Item = impl AsRef<str>>) {
        notes.into_iter().filter(|_| !self.quiet).for_each(|note| warn("note", note.as_ref()));
    }

    /// A doubt that could change the plan is never kept quiet.
    pub fn warnings(&self, warnings: impl IntoIterator<Item = impl AsRef<str>>) {
        for warning in warnings {
            warn("warning", warning.as_ref());
        }
    }

    /// For a list in which each warning starts with that word.
    pub fn notes_and_warnings(&self, lines: Vec<String>) {
        for line in lines {
            match line.strip_prefix("warning: ") {
                Some(warning) => self.warnings([warning]),
                None => self.notes([line]),
            }
        }
    }

    /// Prints the JSON document, if one was asked for.
    pub fn document(&self, document: &impl Serialize) -> Outcome {
        if self.json { print(|out| wavelane_io::write_json(out, document)) } else { Ok(()) }
    }

    /// Prints the result: as JSON if that was asked for, and otherwise as lines for a person.
    pub fn show(&self, document: &impl Serialize, lines: impl FnOnce() -> Vec<String>) -> Outcome {
        if self.json || self.quiet {
            return self.document(document);
        }
        print(|out| lines().iter().try_for_each(|line| writeln!(out, "{}", printable(line))))
    }
}

/// Rows as aligned lines: the first column to the left, the others to the right.
pub fn aligned(rows: &[Vec<String>]) -> Vec<String> {
    let width = |column: usize| {
        rows.iter().filter_map(|row| row.get(column)).map(|cell| cell.chars().count().min(200)).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let cell = |(column, (cell, &width)): (usize, (&String, &usize))| {
        if column == 0 { format!("{cell:<width$}") } else { format!("  {cell:>width$}") }
    };
    rows.iter().map(|row| row.iter().zip(&widths).enumerate().map(cell).collect::<String>().trim_end().into()).collect()
}

/// A titled list of at most `most` items; nothing if there are none.
pub fn section(title: &str, items: impl ExactSizeIterator<Item = String>, most: usize) -> Vec<String> {
    let (count, heading) = (items.len(), [String::new(), title.into()]);
    let more = (count > most).then(|| format!("and {} more", count - most));
    heading
        .into_iter()
        .filter(|_| count > 0)
        .chain(items.take(most).chain(more).map(|item| format!("  {item}")))
        .collect()
}

/// A time that people can read at a glance.
pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.1} s") }
}
