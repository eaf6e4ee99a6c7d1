//! Lines for a person to read: tables, titled lists, and times.

use comfy_table::{CellAlignment, ColumnConstraint, Table, Width, presets};
use wavelane::text::{counted, printable};
use wavelane::{Addition, LinkRef};

/// The spaces between two columns, and before the items of a list.
const GAP: u16 = 2;
const INDENT: &str = "  ";
/// A longer name, or a longer header of a user's table, goes on in the next line and does not push
/// the other columns aside.
const WIDEST_NAME: u16 = 200;
const WIDEST_HEADER: u16 = 40;
const ADDITIONS_SHOWN: usize = 60;

pub type Row = Vec<String>;

/// Rows of a name and some figures, which line up on the right.
pub fn table_of_figures(rows: &[Row]) -> Vec<String> {
    table(rows, WIDEST_NAME, CellAlignment::Right)
}

/// Rows of a header and some words about it, indented.
pub fn table_of_headers(rows: &[Row]) -> Vec<String> {
    let lines = table(rows, WIDEST_HEADER, CellAlignment::Left);
    lines.iter().map(|line| format!("{INDENT}{line}")).collect()
}

fn table(rows: &[Row], widest_first: u16, others: CellAlignment) -> Vec<String> {
    let mut table = Table::new();
    table.load_style(presets::NOTHING);
    for row in rows {
        // Escapes are made first, since they take room.
        table.add_row(row.iter().map(|cell| printable(cell)));
    }
    for column in table.column_iter_mut() {
        if column.index == 0 {
            column.set_padding((0, 0));
            column.set_constraint(ColumnConstraint::UpperBoundary(Width::Fixed(widest_first)));
        } else {
            column.set_padding((GAP, 0));
            column.set_cell_alignment(others);
        }
    }
    table.lines().map(|line| line.trim_end().into()).collect()
}

/// A titled list of at most `most` items; nothing if there are none.
pub fn section(title: &str, items: &[String], most: usize) -> Vec<String> {
    let (shown, hidden) = items.split_at(most.min(items.len()));
    titled(title, shown, hidden.len())
}

/// The same for the rows of a table of figures.
pub fn table_section(title: &str, rows: &[Row], most: usize) -> Vec<String> {
    let (shown, hidden) = rows.split_at(most.min(rows.len()));
    titled(title, &table_of_figures(shown), hidden.len())
}

fn titled(title: &str, items: &[String], hidden: usize) -> Vec<String> {
    if items.is_empty() {
        return Vec::new();
    }
    let mut lines = vec![String::new(), title.into()];
    lines.extend(items.iter().map(|item| format!("{INDENT}{item}")));
    if hidden > 0 {
        lines.push(format!("{INDENT}and {hidden} more"));
    }
    lines
}

/// A time that people can read at a glance.
pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 {
        format!("{:.1} ms", seconds * 1e3)
    } else {
        format!("{seconds:.1} s")
    }
}

pub fn link_label(link: &LinkRef) -> String {
    match &link.id {
        Some(id) => format!("{} – {} ({id})", link.from, link.to),
        None => format!("{} – {}", link.from, link.to),
    }
}

/// "3 fibers".
pub fn fibers_in(additions: &[Addition]) -> String {
    let fibers: u32 = additions.iter().map(|addition| addition.fibers).sum();
    counted(fibers, "fiber")
}

pub fn additions_section(additions: &[Addition]) -> Vec<String> {
    let row =
        |addition: &Addition| vec![link_label(&addition.link), format!("+{}", addition.fibers)];
    let rows: Vec<Row> = additions.iter().map(row).collect();
    table_section("Fibers to add", &rows, ADDITIONS_SHOWN)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(cells: &[[&str; 2]]) -> Vec<Row> {
        cells
            .iter()
            .map(|row| row.map(String::from).to_vec())
            .collect()
    }

    #[test]
    fn columns_line_up_by_what_the_terminal_shows() {
        let lines = table_of_figures(&rows(&[["東京", "7"], ["Köln", "12"], ["a\nb", "3"]]));
        assert_eq!(lines, ["東京   7", "Köln  12", "a\\nb   3"]);
    }

    #[test]
    fn a_very_long_name_is_shown_whole_and_counts_as_one_row() {
        let long = "x".repeat(100_000);
        let lines = table_section("Title", &rows(&[[&long, "1"], ["b", "2"], ["c", "3"]]), 2);
        assert_eq!(lines.concat().matches('x').count(), long.len());
        assert_eq!(lines.last().unwrap(), "  and 1 more");
    }
}
