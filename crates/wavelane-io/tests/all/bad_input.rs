//! Bad input gets an error that names the place, the cause and the remedy.

use std::io::Write;

use crate::read;

fn error(bytes: impl AsRef<[u8]>) -> String {
    read(&[bytes], None, false).unwrap_err().to_string()
}

const GOOD: &str = concat!(
    r#"{"wavelengths": 4, "links": [{"from": "Mainz", "to": "Fulda", "fibers": 1}], "#,
    r#""lightpaths": [{"id": "p", "route": ["Mainz", "Fulda"], "count": 1}]}"#
);

/// A part of [`GOOD`], what replaces it, and what the error then says.
const BREAKAGES: &[(&str, &str, &str)] = &[
    (
        "\"count\"",
        "\"cuont\"",
        "lightpath \"p\": unknown field \"cuont\". Did you mean \"count\"?",
    ),
    (
        "\"wavelengths\"",
        "\"wavelenghts\"",
        "Did you mean \"wavelengths\"?",
    ),
    (
        "\"count\": 1",
        "\"count\": -1",
        "lightpath \"p\", count: found integer `-1`. Write a whole number",
    ),
    ("\"count\": 1", "\"count\": 1.5", "Write a whole number"),
    ("\"count\": 1", "\"count\": 0", "count is 0"),
    ("\"count\": 1", "\"count\": 1, \"count\": 2", "given twice"),
    ("\"count\": 1", "\"count\": 5000001", "limit of 5,000,000"),
    ("\"count\": 1", "\"fixed\": 5", "outside the spectrum 1-4"),
    ("\"count\": 1", "\"fixed\": [1, 2]", "2 numbers for 1 hop"),
    (
        "\"count\": 1",
        "\"fixed\": 1, \"count\": 2",
        "leaves it no fiber",
    ),
    (
        "\"count\": 1",
        "\"fixed\": 1, \"fixed_fibers\": [2]",
        "no fiber 2",
    ),
    ("\"count\": 1", "\"meta\": 3", "meta is not an object"),
    (
        "\"Fulda\"]",
        "\"Fluda\"]",
        "there is no node \"Fluda\". Did you mean \"Fulda\"?",
    ),
    (
        "\"Fulda\"]",
        "\"Fulda\", \"Mainz\"]",
        "visits \"Mainz\" twice",
    ),
    ("\"fibers\": 1", "\"fibers\": 1025", "limit of 1,024"),
    (
        "\"fibers\": 1",
        "\"spectra\": [\"1-9\"]",
        "outside the spectrum",
    ),
    (
        "\"fibers\": 1}",
        "\"fibers\": 1}, {\"from\": \"Fulda\", \"to\": \"Mainz\"}",
        "has no id",
    ),
    (
        "\"wavelengths\": 4",
        "\"wavelengths\": 4097",
        "limit of 4,096",
    ),
    ("\"wavelengths\": 4,", "", "--wavelengths"),
    (
        "\"wavelengths\": 4",
        "\"format\": 2, \"novelty\": 1",
        "upgrade",
    ),
    (
        "4,",
        "4, \"nodes\": [{\"id\": \"Mainx\", \"converters\": 0}],",
        "Did you mean \"Mainz\"?",
    ),
    (
        "4,",
        "4, \"demands\": [{\"from\": \"Mainz\", \"to\": \"Fulda\", \"max_km\": 9}],",
        "is unknown",
    ),
    (
        "4,",
        "4, \"demands\": [{\"id\": \"p\", \"from\": \"Mainz\", \"to\": \"Fulda\"}],",
        "used twice",
    ),
    (
        "4,",
        "4, \"demands\": [{\"from\": \"Mainz\", \"to\": \"Fulda\", \"protection\": \"nod\"}],",
        "Did you mean \"node\"?",
    ),
    ("}]}", "}]", "ends too early"),
];

#[test]
fn each_broken_rule_of_the_json_is_named() {
    let with_a_decimal = GOOD.replace("\"count\": 1", "\"count\": 2.0");
    assert!(read(&[with_a_decimal], None, false).is_ok());
    for (from, to, expected) in BREAKAGES {
        let message = error(GOOD.replacen(from, to, 1));
        assert!(
            message.starts_with("1: ") && message.contains(expected),
            "{message}"
        );
    }
}

#[test]
fn deep_nesting_is_refused_in_every_format() {
    for (start, level) in [
        ("{\"meta\": ", "["),
        ("graph [ ", "a [ "),
        ("<graphml>", "<a b='/>'>"),
    ] {
        assert!(error(format!("{start}{}", level.repeat(100_000))).contains("limit of 100 levels"));
    }
}

#[test]
fn a_spreadsheet_that_repeats_cells_past_the_limit_is_refused() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive
        .start_file("content.xml", zip::write::SimpleFileOptions::default())
        .unwrap();
    let row = r#"<table:table><table:table-row table:number-rows-repeated="1000000"><table:table-cell table:number-columns-repeated="90" office:value="1"/>"#;
    archive.write_all(row.as_bytes()).unwrap();
    assert!(error(archive.finish().unwrap().into_inner()).contains("25,000,000 cells"));
}
