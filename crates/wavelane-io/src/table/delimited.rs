//! CSV and its relatives. A line such as `[links]` starts another table in the same file.

use wavelane::Fault;

use super::instance_write::is_own_header;
use super::layout::{SEARCHED_ROWS, header_score};
use super::{Row, Sheet, cells};
use crate::ReadOptions;

/// The delimiter is chosen by so much of the start of a file.
const SAMPLE_BYTES: usize = 1 << 20;
/// Text holds no zero byte.
const SPLITS_NOTHING: u8 = 0;

/// The rows that are not empty, each with the number of the line that it starts on.
fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let bytes = text.as_bytes();
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(bytes);
    // Reading from a string with any number of cells a row cannot fail.
    let records = reader.into_records().map_while(Result::ok);
    let mut counted = 0;
    let mut number = 1;
    let rows = records.map(move |mut cells| {
        let mut start = cells
            .position()
            .map_or(counted, |position| position.byte() as usize);
        start += bytes[start..]
            .iter()
            .take_while(|byte| matches!(byte, b'\r' | b'\n'))
            .count();
        number += (counted..start).filter(|&at| ends_line(bytes, at)).count();
        counted = start;
        if cells.as_slice().contains('\'') {
            cells = cells.iter().map(cells::unguard).collect();
        }
        Row { number, cells }
    });
    rows.filter(|row| !row.is_empty())
}

fn ends_line(bytes: &[u8], at: usize) -> bool {
    bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
}

fn section(row: &Row) -> Option<&str> {
    let name = row.cell(0).strip_prefix('[')?.strip_suffix(']')?;
    (row.filled().count() == 1
        && [
            "settings",
            "nodes",
            "links",
            "lightpaths",
            "demands",
            "circuits",
            "modes",
        ]
        .contains(&name))
    .then_some(name)
}

/// The delimiter under which the best header appears.
fn delimiter_of(text: &str, options: &ReadOptions) -> u8 {
    let start = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let fit = |delimiter: &u8| Fit::of(start, *delimiter, options);
    // Of those that fit alike, the last wins.
    let delimiter = b"|\t;,".iter().copied().max_by_key(fit).unwrap_or(b',');
    // A single column of routes may hold any delimiter.
    let is_lone_header = |row: Row| row.cells.len() == 1 && header_score(&[row], options) == 1;
    if fit(&delimiter).known_columns == 1
        && rows(start, delimiter)
            .take(SEARCHED_ROWS)
            .any(is_lone_header)
    {
        return SPLITS_NOTHING;
    }
    delimiter
}

/// How well a delimiter splits the first rows of a text.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Fit {
    /// Whether the first row is a header that we write. The cells below it may hold any delimiter.
    has_own_header: bool,
    known_columns: usize,
    /// The rows that it splits, less two for each change in the number of cells.
    even_rows: usize,
}

impl Fit {
    fn of(text: &str, delimiter: u8, options: &ReadOptions) -> Self {
        let mut top: Vec<Row> = rows(text, delimiter).take(SEARCHED_ROWS).collect();
        // A header follows the name of a section at once, and what comes later may hold any
        // delimiter.
        if top.first().and_then(section).is_some() {
            top.truncate(2);
        }
        let split = top.iter().filter(|row| row.cells.len() > 1).count();
        let changes = top
            .windows(2)
            .filter(|pair| pair[0].cells.len() != pair[1].cells.len())
            .count();
        Self {
            has_own_header: top
                .first()
                .is_some_and(|row| row.cells.len() > 1 && is_own_header(row)),
            known_columns: header_score(&top, options),
            even_rows: split.saturating_sub(2 * changes),
        }
    }
}

/// Whether a row has a cell that two ditto marks made, by passing for the quotation marks around
/// it.
fn swallows_dittos(row: &Row, delimiter: u8, width: usize) -> bool {
    let is_edge = |c: char| c == char::from(delimiter) || c == '\n' || c == '\r';
    let is_suspect = row.cells.len() < width || row.cells.as_slice().contains(['\n', '\r']);
    is_suspect
        && row
            .cells
            .iter()
            .any(|cell| cell.starts_with(is_edge) && cell.ends_with(is_edge))
}

/// The text with a ditto sign for each quotation mark that fills a cell.
fn spell_out_dittos(text: &str, delimiter: u8) -> String {
    let is_edge =
        |c: Option<char>| c.is_none_or(|c| c == char::from(delimiter) || c == '\n' || c == '\r');
    let mut spelled = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        let is_ditto = c == '"'
            && is_edge(text[..at].chars().next_back())
            && is_edge(text[at + 1..].chars().next());
        spelled.push(if is_ditto { '〃' } else { c });
    }
    spelled
}

/// The tables of a text file.
pub(crate) fn read_delimited(
    file: &str,
    text: &str,
    options: &ReadOptions,
) -> Result<Vec<Sheet>, Fault> {
    let delimiter = delimiter_of(text, options);
    let sheets = split(file, text, delimiter);
    let has_dittos = |sheet: &Sheet| {
        sheet
            .rows
            .windows(2)
            .any(|pair| swallows_dittos(&pair[1], delimiter, pair[0].cells.len()))
    };
    if text.contains('"')
        && sheets
            .as_ref()
            .map_or(true, |sheets| sheets.iter().any(has_dittos))
    {
        return split(file, &spell_out_dittos(text, delimiter), delimiter);
    }
    sheets
}

/// Whether the last cell of the last row runs over several lines to the end of the text, with no
/// closing mark.
fn swallows_the_rest(row: &Row, text: &str) -> bool {
    let Some(cell) = row.cells.iter().next_back() else {
        return false;
    };
    // The text has each quotation mark of the cell twice, so only what follows the last is the same
    // in both.
    let tail = cell.rsplit('"').next().unwrap_or(cell);
    cell.contains('\n') && text.ends_with(tail) && !text.ends_with('"')
}

fn split(file: &str, text: &str, delimiter: u8) -> Result<Vec<Sheet>, Fault> {
    let sheet = |name: &str| Sheet {
        file: file.into(),
        place: file.into(),
        name: name.into(),
        delimiter: Some(delimiter),
        rows: Vec::new(),
        struck: super::Struck::default(),
    };
    let (mut sheets, mut current) = (Vec::new(), sheet(""));
    for row in rows(text, delimiter) {
        match section(&row) {
            Some(name) => sheets.push(std::mem::replace(&mut current, sheet(name))),
            None => current.rows.push(row),
        }
    }
    if let Some(row) = current
        .rows
        .last()
        .filter(|row| swallows_the_rest(row, text))
    {
        return Err(Fault::new(
            format!("row {}", row.number),
            "a quotation mark opens there and never closes",
            "Close it, or remove it.",
        ));
    }
    sheets.push(current);
    sheets.retain(|sheet| !sheet.rows.is_empty());
    Ok(sheets)
}
