//! Measuring a workbook before it is unpacked, since a few kilobytes can unfold into gigabytes.

use std::io::{self, BufRead, BufReader, Cursor, Read};
use wavelane::{Fault, limits};

use super::damaged;
use crate::file::too_large;

/// The most cells, the empty ones before a filled one included, that a workbook may span.
pub(super) const MOST_CELLS: u64 = 25_000_000;
/// The most text in its cells. It is held twice while it is read.
pub(super) const MOST_TEXT_BYTES: u64 = limits::FILE_BYTES / 2;

pub(super) fn too_wide() -> Fault {
    let cause = "it spans more than the limit of 25,000,000 cells";
    Fault::new(
        "",
        cause,
        "Delete stray cells far from the tables, or use CSV.",
    )
}

/// Refuses an archive that unpacks past the limit, whatever sizes it claims.
pub(super) fn measure(bytes: &[u8]) -> Result<(), Fault> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    if archive
        .decompressed_size()
        .is_some_and(|claimed| claimed > limits::FILE_BYTES.into())
    {
        return Err(too_large());
    }
    let mut left = limits::FILE_BYTES;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let size = io::copy(&mut member.take(left + 1), &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    match archive.by_name("content.xml") {
        Ok(content) => measure_repeats(BufReader::new(content)),
        Err(_) => Ok(()),
    }
}

/// An .ods file can repeat a row or a cell a million times in a few bytes.
fn measure_repeats(content: impl BufRead) -> Result<(), Fault> {
    let mut unfolded = Unfolded {
        row_repeats: 1,
        cell_repeats: 1,
        ..Unfolded::default()
    };
    for tag in content.split(b'<') {
        unfolded.add(&String::from_utf8_lossy(&tag.map_err(damaged)?));
        if unfolded.cells() > MOST_CELLS {
            return Err(too_wide());
        }
    }
    if unfolded.text_bytes > MOST_TEXT_BYTES {
        return Err(too_large());
    }
    Ok(())
}

/// The size of what has been read of an .ods file, with its repeats written out.
#[derive(Default)]
struct Unfolded {
    cells_of_earlier_sheets: u64,
    /// How far the filled cells of the current sheet reach.
    height: u64,
    width: u64,
    /// Where the current cell ends.
    row: u64,
    column: u64,
    /// How often the current row and the current cell stand there.
    row_repeats: u64,
    cell_repeats: u64,
    text_bytes: u64,
}

impl Unfolded {
    fn cells(&self) -> u64 {
        self.cells_of_earlier_sheets + self.height * self.width
    }

    /// Counts one tag, from after its `<` to the next.
    fn add(&mut self, tag: &str) {
        match tag.split([' ', '>', '/', '\n', '\t', '\r']).next() {
            Some("table:table") => {
                self.cells_of_earlier_sheets = self.cells();
                self.height = 0;
                self.width = 0;
                self.row = 0;
            }
            Some("table:table-row") => {
                self.row_repeats = repeats(tag, "number-rows-repeated").unwrap_or(1);
                self.row += self.row_repeats;
                self.column = 0;
            }
            Some("table:table-cell" | "table:covered-table-cell") => {
                self.cell_repeats = repeats(tag, "number-columns-repeated").unwrap_or(1);
                self.column += self.cell_repeats;
                if tag.contains("value") || tag.contains("formula") {
                    // One past the limit is enough, and keeps their product from overflowing.
                    self.height = self.row.min(MOST_CELLS + 1);
                    self.width = self.width.max(self.column).min(MOST_CELLS + 1);
                }
            }
            _ => {
                let text = tag.split_once('>').map_or("", |(_, text)| text.trim());
                let copies = self.row_repeats.saturating_mul(self.cell_repeats);
                let bytes = copies.saturating_mul(text.len() as u64);
                self.text_bytes = self.text_bytes.saturating_add(bytes);
            }
        }
    }
}

fn repeats(tag: &str, attribute: &str) -> Option<u64> {
    let (_, rest) = tag.split_once(attribute)?;
    let value = rest.split(['"', '\'']).nth(1)?;
    value.trim().parse::<u32>().ok().map(u64::from)
}
