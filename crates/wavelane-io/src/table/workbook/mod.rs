//! Workbooks (.xlsx, .xls, .ods) as sheets of text.

mod limits;

use calamine::{Data, Reader, Sheets, Xlsx};
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use wavelane::Fault;
use wavelane::text::{printable, quoted};

use super::{Row, Sheet, Struck};
use crate::ReadOptions;
use crate::file::too_large;
use limits::{MOST_CELLS, MOST_TEXT_BYTES, too_wide};

type Source<'a> = Cursor<&'a [u8]>;

/// What follows a formula that has no value.
pub(super) const NOT_CALCULATED: &str = "(not calculated: save the workbook from a spreadsheet)";

/// By the marks that a zip archive and an .xls file start with.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xD0\xCF\x11\xE0")
}

fn damaged(error: impl std::fmt::Display) -> Fault {
    let cause = format!(
        "it is not a workbook that can be read: {}",
        printable(&error.to_string())
    );
    Fault::new("", cause, "Save it again as .xlsx, without a password.")
}

fn text_of(cell: &Data) -> String {
    let has_three_decimals = |text: &str| {
        text.split_once('.')
            .is_some_and(|(_, decimals)| decimals.len() == 3)
    };
    match cell {
        // A fourth decimal keeps 1.234 from being taken for a thousands separator.
        Data::Float(number) if has_three_decimals(&number.to_string()) => format!("{number}0"),
        Data::DateTime(date) => {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        other => other.to_string(),
    }
}

/// Gathers cells, which come row by row, and holds all sheets together to the limits.
#[derive(Default)]
struct Gatherer {
    rows: Vec<Row>,
    cells: u64,
    bytes: u64,
}

impl Gatherer {
    /// The rows of one sheet.
    fn gather(&mut self, workbook: &mut Sheets<Source>, sheet: &str) -> Result<Vec<Row>, Fault> {
        if let Sheets::Xlsx(workbook) = workbook {
            // Cell by cell where the format allows it, so that one stray cell far away costs
            // nothing.
            let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
            while let Some(cell) = reader.next_cell_with_formula().map_err(damaged)? {
                // A formula that was never calculated must not pass for an empty cell.
                let value = match (Data::from(cell.value), cell.formula) {
                    (Data::Empty, Some(formula)) => {
                        Data::String(format!("={formula} {NOT_CALCULATED}"))
                    }
                    (value, _) => value,
                };
                let (row, column) = cell.pos;
                self.add(row as usize, column as usize, &value)?;
            }
        } else {
            let range = workbook.worksheet_range(sheet).map_err(damaged)?;
            let (top, left) = range.start().unwrap_or_default();
            for (row, column, cell) in range.used_cells() {
                self.add(top as usize + row, left as usize + column, cell)?;
            }
        }
        Ok(std::mem::take(&mut self.rows))
    }

    fn add(&mut self, row: usize, column: usize, cell: &Data) -> Result<(), Fault> {
        let text = text_of(cell);
        if text.trim().is_empty() {
            return Ok(());
        }
        if self
            .rows
            .last()
            .is_none_or(|last| last.number != row + 1 || last.cells.len() > column)
        {
            self.rows.push(Row {
                number: row + 1,
                cells: csv::StringRecord::new(),
            });
        }
        let last = self.rows.len() - 1;
        let cells = &mut self.rows[last].cells;
        self.cells += (column + 1 - cells.len()) as u64;
        self.bytes += text.len() as u64;
        if self.cells > MOST_CELLS {
            return Err(too_wide());
        }
        if self.bytes > MOST_TEXT_BYTES {
            return Err(too_large());
        }
        while cells.len() < column {
            cells.push_field("");
        }
        cells.push_field(&text);
        Ok(())
    }
}

/// A value in cells that are merged down a column belongs to each of their rows.
fn fill_merged(rows: &mut [Row], merged: &[calamine::Dimensions]) {
    let mut budget = MOST_CELLS as usize;
    for area in merged {
        let (top, left) = area.start;
        let (bottom, right) = area.end;
        if top >= bottom || left != right {
            continue;
        }
        let column = left as usize;
        // The area counts rows from 0.
        let numbers = top as usize + 1..=bottom as usize + 1;
        let first = rows.partition_point(|row| row.number < *numbers.start());
        let Some(source) = rows.get(first).filter(|row| row.number == *numbers.start()) else {
            continue;
        };
        let value = source.cell(column).to_string();
        for row in rows[first + 1..]
            .iter_mut()
            .take_while(|row| row.number <= *numbers.end())
        {
            let cost = row.cells.len().max(column + 1) + value.len();
            if cost > budget {
                return;
            }
            budget -= cost;
            row.set(column, &value);
        }
    }
}

/// Planners strike through what has ceased.
fn struck_rows(workbook: &mut Xlsx<Source>, sheet: &str, rows: &[Row]) -> Result<Struck, Fault> {
    let mut reader = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let strikes = |style: &calamine::Style| {
        style
            .font
            .as_ref()
            .is_some_and(calamine::Font::has_strikethrough)
    };
    let style_strikes: Vec<bool> = reader.styles().iter().map(strikes).collect();
    let mut struck = Struck::default();
    if !style_strikes.contains(&true) {
        return Ok(struck);
    }
    let mut struck_cells = vec![0; rows.len()];
    while let Some((row, column, style)) = reader.next_style_id().map_err(damaged)? {
        if let Ok(at) = rows.binary_search_by_key(&(row as usize + 1), |row| row.number)
            && style_strikes[style]
            && !rows[at].cell(column as usize).is_empty()
        {
            struck_cells[at] += 1;
        }
    }
    for (row, cells) in rows
        .iter()
        .zip(struck_cells)
        .filter(|&(_, cells)| cells > 0)
    {
        if 2 * cells > row.filled().count() {
            struck.whole.push(row.number);
        } else {
            struck.partly.push(row.number);
        }
    }
    Ok(struck)
}

/// The sheets that are not empty. Hidden ones that `--table` does not ask for are only named in
/// `hidden`.
pub(crate) fn read_workbook(
    file: &str,
    bytes: &[u8],
    options: &ReadOptions,
    hidden: &mut Vec<String>,
) -> Result<Vec<Sheet>, Fault> {
    if bytes.starts_with(b"PK") {
        limits::measure(bytes)?;
    }
    // The reader of the old binary format can panic on a damaged file.
    let read = AssertUnwindSafe(|| read_sheets(file, bytes, options, hidden));
    catch_unwind(read).unwrap_or_else(|_| Err(damaged("it is damaged")))
}

fn read_sheets(
    file: &str,
    bytes: &[u8],
    options: &ReadOptions,
    hidden: &mut Vec<String>,
) -> Result<Vec<Sheet>, Fault> {
    let mut workbook = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(damaged)?;
    let mut listed = workbook.sheets_metadata().to_vec();
    listed.retain(|sheet| sheet.typ == calamine::SheetType::WorkSheet);
    let mut gatherer = Gatherer::default();
    let mut sheets = Vec::new();
    for calamine::Sheet { name, visible, .. } in listed {
        let place = format!("{file}, sheet {}", quoted(&name));
        if visible != calamine::SheetVisible::Visible && options.use_of(&name).is_none() {
            hidden.push(place);
            continue;
        }
        let mut rows = gatherer.gather(&mut workbook, &name)?;
        let struck = match &mut workbook {
            Sheets::Xlsx(workbook) => struck_rows(workbook, &name, &rows)?,
            _ => Struck::default(),
        };
        let merged = match &mut workbook {
            Sheets::Xlsx(workbook) => workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?,
            Sheets::Xls(workbook) => workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?,
            _ => Vec::new(),
        };
        fill_merged(&mut rows, &merged);
        if !rows.is_empty() {
            sheets.push(Sheet {
                file: file.into(),
                place,
                name,
                delimiter: None,
                rows,
                struck,
            });
        }
    }
    Ok(sheets)
}
