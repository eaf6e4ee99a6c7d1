//! What only a workbook can do: struck rows, several tables on a sheet, and sheets named like
//! GNPy's.

use rust_xlsxwriter::{Format, Workbook};

use crate::read;

/// Sheets by name, with rows split by line ends and cells by commas. A row that starts with `~` is
/// struck through.
fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for (name, text) in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(text.lines()) {
            let format = if line.starts_with('~') {
                Format::new().set_font_strikethrough()
            } else {
                Format::new()
            };
            for (column, cell) in (0..).zip(line.trim_start_matches('~').split(',')) {
                sheet
                    .write_string_with_format(row, column, cell, &format)
                    .unwrap();
            }
        }
    }
    workbook.save_to_buffer().unwrap()
}

const LINKS: (&str, &str) = ("Spans", "From,To,km\nAyr,Ely,10\nEly,Rye,20");

#[test]
fn a_struck_row_has_ceased_unless_its_status_says_otherwise() {
    let book = workbook(&[
        LINKS,
        ("Circuits", "Circuit,Path\nS1,Ayr > Ely\n~S2,Ely > Rye"),
    ]);
    let loaded = read(&[book], Some(8), false).unwrap();
    assert_eq!(
        loaded.outline,
        "3 sites, 2 links; 1 circuit to plan, 1 ceased"
    );
    assert!(loaded.instance.warnings().is_empty());

    let book = workbook(&[
        LINKS,
        ("Circuits", "Circuit,Path,Status\n~S2,Ely > Rye,Planned"),
    ]);
    let instance = read(&[book], Some(8), false).unwrap().instance;
    assert_eq!(instance.lightpath_count(), 1);
    assert!(instance.warnings()[0].contains("struck through"));
}

#[test]
fn tables_may_stand_below_each_other_beside_a_change_log() {
    let both = format!(
        "Fibre\n{}\n\nOrders\nOrder,From,To,Qty\nO1,Ayr,Rye,3\nTotal,,,3",
        LINKS.1
    );
    let book = workbook(&[
        ("Log", "Date,Author,Change\n2025-01-01,AB,First issue"),
        ("All", &both),
    ]);
    let loaded = read(&[book], Some(8), false).unwrap();
    assert_eq!(loaded.outline, "3 sites, 2 links; 3 circuits to plan");
    assert!(loaded.instance.warnings().is_empty());
}

#[test]
fn sheets_named_like_gnpys_are_still_a_planners_own() {
    let nodes = ("Nodes", "City,Type\nAyr,core\nEly,edge\nRye,core");
    let book = workbook(&[
        nodes,
        (
            "Links",
            "Node A,Node Z,Distance (km)\nAyr,Ely,10\nEly,Rye,20",
        ),
    ]);
    let spec = read(&[book], Some(8), false).unwrap().instance.to_spec();
    assert_eq!(
        spec.links.iter().map(|link| link.km).collect::<Vec<_>>(),
        [Some(10.0), Some(20.0)]
    );
}
