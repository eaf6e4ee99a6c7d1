//! Writing JSON with one link or lightpath a line.

use serde::Serialize;
use serde_json::ser::Formatter;
use std::io::{self, Write};

/// The levels whose items get a line each: the fields of the document, and the items of those.
const BROKEN_LEVELS: usize = 2;

#[derive(Default)]
struct ItemPerLine {
    /// The number of lists and objects that are open.
    depth: usize,
    /// Whether the innermost of them has an item yet.
    has_items: bool,
}

impl ItemPerLine {
    fn breaks_lines(&self) -> bool {
        self.depth <= BROKEN_LEVELS
    }

    fn start_line(&self, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
        out.write_all(b"\n")?;
        for _ in 0..self.depth {
            out.write_all(b"  ")?;
        }
        Ok(())
    }

    fn open(&mut self, out: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        self.depth += 1;
        self.has_items = false;
        out.write_all(bracket)
    }

    fn close(&mut self, out: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        let is_broken = self.has_items && self.breaks_lines();
        self.depth -= 1;
        // What closes here is an item of the level above.
        self.has_items = true;
        if is_broken {
            self.start_line(out)?;
        }
        out.write_all(bracket)
    }

    #[inline]
    fn next(&mut self, out: &mut (impl Write + ?Sized), first: bool) -> io::Result<()> {
        self.has_items = true;
        if !first {
            out.write_all(b",")?;
        }
        if self.breaks_lines() {
            self.start_line(out)?;
        }
        Ok(())
    }
}

impl Formatter for ItemPerLine {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"[")
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.next(out, first)
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open(out, b"{")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.close(out, b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.next(out, first)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        if self.breaks_lines() {
            out.write_all(b": ")
        } else {
            out.write_all(b":")
        }
    }
}

/// Writes an instance, a plan or any other value as JSON, one link or lightpath a line.
///
/// # Errors
/// Those of `out`.
pub fn write_json(out: &mut impl Write, value: &impl Serialize) -> io::Result<()> {
    let mut serializer = serde_json::Serializer::with_formatter(&mut *out, ItemPerLine::default());
    value.serialize(&mut serializer)?;
    out.write_all(b"\n")
}
