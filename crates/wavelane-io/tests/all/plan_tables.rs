//! Whatever a plan's table states is checked, and what is shown of a plan has been.

use rust_xlsxwriter::Workbook;
use serde_json::{Value, json};
use wavelane::{Instance, Plan};
use wavelane_io::{Input, load_plan, plan_tables, report};

use crate::read;
use crate::round_trips::bytes;

/// A triangle on the channels from 192.1 THz, with `p` on A-B-C and `q` on A-B.
fn triangle() -> Instance {
    let links = json!([
        {"id": "ab", "from": "A", "to": "B"},
        {"id": "bc", "from": "B", "to": "C"},
        {"id": "ac", "from": "A", "to": "C"},
    ]);
    let lightpaths =
        json!([{"id": "p", "route": ["A", "B", "C"]}, {"id": "q", "route": ["A", "B"]}]);
    let grid = json!({"first_thz": 192.1, "spacing_ghz": 100});
    let written = json!({"wavelengths": 4, "grid": grid, "links": links, "lightpaths": lightpaths});
    read(&[written.to_string()], None, false).unwrap().instance
}

/// The faults of a plan, or else its notes.
fn verdict(table: impl Into<Vec<u8>>) -> Result<String, String> {
    let (plan, notes) = load_plan(&Input::new("plan", table), &triangle()).unwrap();
    wavelane::verify(&triangle(), &plan)
        .map(|_| notes.join("\n"))
        .map_err(|wrong| wrong.to_string())
}

#[track_caller]
fn assert_rejected(table: impl Into<Vec<u8>>, expected: &str) {
    let fault = verdict(table).unwrap_err();
    assert!(fault.contains(expected), "{fault}");
}

#[test]
fn a_row_may_give_a_whole_lightpath_by_its_id_its_ends_or_its_route() {
    for table in [
        "id,channel\np,1\nq,2",
        "id,from,to,channel\np,A,C,1\nq,A,B,2",
        "id,from,to,channel\np,C,A,1\nq,B,A,2",
        "id,from,to,route,link,channel\np,A,C,A > B > C,ab > bc,1 > 3\nq,A,B,A > B,ab,2",
        "id,hop,route,channel\np,1,A > B > C,1\np,2,A > B > C,1\nq,1,A > B,2",
    ] {
        assert_eq!(verdict(table), Ok(String::new()), "{table}");
    }
}

#[test]
fn a_route_is_checked_however_it_is_stated() {
    for table in [
        "id,route,channel\np,A > C,1\nq,A > B,2",
        "id,from,to,channel\np,Nowhere,Mars,1\nq,A,B,2",
        "id,from,to,channel\np,A,B,1\nq,A,B,2",
        "id,from,to,channel\np,C,B,1\nq,A,B,2",
        "id,from,to,channel\np,C,A,1 > 3\nq,A,B,2",
        "id,from,to,channel\np,B,C,blocked\nq,A,B,2",
        "id,link,channel\np,ab > ac,1\nq,ab,2",
        "id,hop,link,channel\np,1,ab,1\np,2,ac,1\nq,1,ab,2",
        "id,hop,route,channel\np,1,A > C > B,1\np,2,A > C > B,1\nq,1,A > B,2",
    ] {
        assert_rejected(table, "its route is not");
    }
    assert_rejected(
        "id,from,to,route,channel\np,A,B,A > B > C,1\nq,A,B,A > B,2",
        "row 2: lightpath \"p\": its from and to",
    );
    assert_rejected(
        "id,hop,from,to,route,channel\np,1,A,B,A > C,1\np,2,B,C,,1\nq,1,A,B,,2",
        "its hops take",
    );
    assert_rejected(
        "id,hop,channel\np,1,1\np,3,1\nq,1,2",
        "not numbered one after the other",
    );
    assert_rejected("id,channel,value\np,1,0\nq,2,7", "states its value twice");
}

#[test]
fn frequencies_that_are_not_the_channels_must_be_a_right_plan_too() {
    assert_eq!(
        verdict("id,channel,THz,nm\np,1,192.1,1560.61\nq,2,192.2,1559.79"),
        Ok(String::new())
    );
    assert!(
        verdict("id,channel,THz\np,3,192.1\nq,2,192.2")
            .unwrap()
            .starts_with("warning: plan, row 2")
    );
    assert_rejected(
        "id,channel,THz\np,1,192.2\nq,2,192.2",
        "by the frequencies clash on link",
    );
    assert_rejected(
        "id,channel,nm\np,1,1559.79\nq,2,1559.79",
        "by the frequencies clash on link",
    );
    assert_rejected("id,channel,THz\np,1,150\nq,2,192.2", "outside the spectrum");
}

/// A workbook in which `p` converts at B, with these further sheets.
fn workbook(value: &str, converter: &str, sheets: &[(&str, &str)]) -> Vec<u8> {
    let lightpaths = format!(
        "id,from,to,channel,converter,value\np,A,B,1,,{value}\np,B,C,2,{converter}\nq,A,B,2"
    );
    let mut book = Workbook::new();
    for (name, table) in [("lightpaths", lightpaths.as_str())].iter().chain(sheets) {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        for (row, line) in (0..).zip(table.lines()) {
            sheet.write_row(row, 0, line.split(',')).unwrap();
        }
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn what_sums_a_plan_up_is_counted_again() {
    let right = [
        ("converters", "site,converters\nB,1"),
        ("link use", "from,to,used\nB,A,2\nB,C,1\nA,C,0"),
    ];
    assert_eq!(verdict(workbook("1", "B", &right)), Ok(String::new()));
    assert_rejected(workbook("1", "", &[]), "row 3: its converter is not");
    assert_rejected(workbook("1", "C", &[]), "row 3: its converter is not");
    for wrong in [
        ("converters", "site,converters\nA,1"),
        ("link use", "from,to,used\nA,B,2"),
        ("blocked", "id,blocked\nq,1"),
    ] {
        assert_rejected(workbook("1", "B", &[wrong]), "but the lightpaths give");
        // Who edits a plan empties its value, and is only warned of the sheets that were left as
        // they were.
        assert!(
            verdict(workbook("", "B", &[wrong]))
                .unwrap()
                .starts_with("warning: ")
        );
    }
}

#[test]
fn what_is_not_checked_is_named() {
    assert_eq!(
        verdict("id,channel,power\np,1,3\nq,2,3"),
        Ok("plan: not checked: \"power\"".into())
    );
    let entries =
        json!([{"id": "p", "wavelengths": [1, 1], "power": 3}, {"id": "q", "wavelengths": [2]}]);
    let plan = json!({"status": "optimal", "value": 0, "lightpaths": entries});
    assert_eq!(
        verdict(plan.to_string()),
        Ok("plan: not checked: \"power\"".into())
    );
}

/// The report, and all text of the workbook, for a plan with a needless converter and these further
/// fields.
fn shown(fields: Value) -> [String; 2] {
    let mut plan = json!({
        "value": 1,
        "lightpaths": [{"id": "p", "wavelengths": [1, 2]}, {"id": "q", "wavelengths": [2]}],
    });
    plan.as_object_mut()
        .unwrap()
        .extend(fields.as_object().unwrap().clone());
    let (instance, plan): (_, Plan) = (triangle(), serde_json::from_value(plan).unwrap());
    let book = std::io::Cursor::new(bytes(plan_tables(&instance, &plan, false).unwrap(), None));
    let mut book = zip::ZipArchive::new(book).unwrap();
    [
        report(&instance, &plan, &[]).unwrap(),
        std::io::read_to_string(book.by_name("xl/sharedStrings.xml").unwrap()).unwrap(),
    ]
}

#[test]
fn a_report_and_a_workbook_show_only_what_was_derived() {
    for text in shown(json!({"status": "optimal", "bound": 1, "certificate": {"kind": "search"}})) {
        assert!(text.contains("claimed optimal") && !text.contains("proved optimal"));
    }
    let set =
        json!({"node": "B", "links": [], "lightpaths": 98_765, "capacity": 1, "excess": 98_764});
    let certificate = json!({"kind": "stars", "sets": [set]});
    for text in shown(json!({
        "status": "feasible",
        "construction": "a made-up theorem",
        "certificate": certificate,
    })) {
        assert!(
            text.contains("not proved optimal")
                && !text.contains("made-up")
                && !text.contains("98765")
        );
    }
}
