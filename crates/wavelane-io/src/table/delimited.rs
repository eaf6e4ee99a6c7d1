//! CSV and its relatives. A line such as `[links]` starts another table in the same file.

use wavelane::Fault;

use super::headers::{SEARCHED_ROWS, header_score};
use super::{Row, Sheet, cells};

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().delimiter(delimiter).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let (bytes, mut counted, mut number) = (text.as_bytes(), 0, 1);
    // Reading from a string with any number of cells a row cannot fail.
    let rows = reader.into_records().map_while(Result::ok).map(move |mut cells| {
        let mut start = cells.position().map_or(counted, |position| position.byte() as usize);
        start += bytes[start..].iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count();
        number += (counted..start)
            .filter(|&at| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')))
            .count();
        counted = start;
        if cells.as_slice().contains('\'') {
            cells = cells.iter().map(cells::unguard).collect();
        }
        Row { number, cells }
    });
    rows.filter(|row| row.filled().next().is_some())
}

fn section(row: &Row) -> Option<&str> {
    let name = row.cell(0).strip_prefix('[')?.strip_suffix(']')?;
    (row.filled().count() == 1 && ["settings", "nodes", "links", "lightpaths", "demands"].contains(&name))
        .then_some(name)
}

/// The tables of a text file. The delimiter is the one under which the best header appears.
pub(crate) fn read_delimited(file: &str, text: &str) -> Result<Vec<Sheet>, Fault> {
    let start = &text[..text.floor_char_boundary(1 << 20)];
    let score = |&delimiter: &u8| {
        let top: Vec<Row> = rows(start, delimiter).take(SEARCHED_ROWS).collect();
        let ragged = top.windows(2).filter(|pair| pair[0].cells.len() != pair[1].cells.len()).count();
        (header_score(&top), top.iter().filter(|row| row.cells.len() > 1).count().saturating_sub(2 * ragged))
    };
    let mut delimiter = b"|\t;,".iter().copied().max_by_key(score).unwrap_or(b',');
    // A single column of routes may hold any delimiter, so take one that splits nothing.
    if score(&delimiter).0 == 1
        && rows(start, delimiter).take(SEARCHED_ROWS).any(|row| row.cells.len() == 1 && header_score(&[row]) == 1)
    {
        delimiter = 0;
    }
    let sheet =
        |name: &str| Sheet { place: file.into(), name: name.into(), delimiter: Some(delimiter), rows: Vec::new() };
    let (mut sheets, mut current) = (Vec::new(), sheet(""));
    for row in rows(text, delimiter) {
        match section(&row) {
            Some(name) => sheets.push(std::mem::replace(&mut current, sheet(name))),
            None => current.rows.push(row),
        }
    }
    let swallows_rows = |row: &&Row| {
        row.cells.iter().next_back().is_some_and(|cell| {
            cell.contains('\n')
                && text.ends_with(&cell[cell.rfind('"').map_or(0, |at| at + 1)..])
                && !text.ends_with('"')
        })
    };
    if let Some(row) = current.rows.last().filter(swallows_rows) {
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
