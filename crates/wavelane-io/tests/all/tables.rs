//! Tables as people type them give the same instance as the clean ones.

use wavelane::spec::{Fixed, InstanceSpec};

use crate::read;

const LINKS: &str =
    "from,to,fibers,km\nKöln,Baden-Baden,2,1250.5\nBaden-Baden,Bad Ems,1,80\nKöln,Bad Ems,1,7\n";
const PATHS: &str = "route,count,fixed\nKöln > Baden-Baden > Bad Ems,3,\nKöln > Bad Ems,1,3\n";
const GRID: &str = "setting,value\nfirst_thz,191.35\nspacing_ghz,50\n";

fn spec(files: &[&[u8]]) -> InstanceSpec {
    read(files, Some(40), false)
        .unwrap_or_else(|error| panic!("{error}"))
        .instance
        .to_spec()
}

fn error(files: &[&str]) -> String {
    read(files, Some(40), false).unwrap_err().to_string()
}

#[test]
fn ordinary_variations_change_nothing() {
    let clean = spec(&[LINKS, PATHS, GRID].map(str::as_bytes));
    assert_eq!(
        (clean.links[0].km, clean.lightpaths[1].fixed.clone()),
        (Some(1250.5), Some(Fixed::Throughout(3)))
    );
    let links = [
        LINKS.replace(',', ";").replace('.', ","),
        LINKS.replace(',', "\t").replace('\n', "\r\n"),
        LINKS.replace(',', " , ").replace('\n', "\r"),
        LINKS.replace(',', ";").replace("1250.5", "1.250,5 km"),
        LINKS
            .replace("1250.5", "\"1,250.50\"")
            .replace(",2,", ",2.0,"),
        LINKS.replace("from,to,fibers,km", "Node A,Node Z,FIBRES,Length (km)"),
        LINKS
            .replace("from,to", "Source,Target")
            .replace("\nKöln,Bad Ems", "\n,,,\n\n# a remark\nKÖLN,bad  ems"),
        LINKS.replace("\nKöln,Bad Ems", "\nKo\u{308}ln,Bad\u{a0}Ems"),
        format!("\u{feff}Links\nOur network, as of May\n\n{LINKS}"),
        format!("{}Total,,4,1337.5\n", LINKS.replace("80", "８０")),
        format!("sep=;\n{}", LINKS.replace(',', ";")),
    ];
    let latin: Vec<u8> = LINKS.chars().map(|c| c as u8).collect();
    let utf16: Vec<u8> = [0xFEFF]
        .into_iter()
        .chain(LINKS.encode_utf16())
        .flat_map(u16::to_le_bytes)
        .collect();
    for variant in links
        .map(String::into_bytes)
        .into_iter()
        .chain([latin, utf16])
    {
        assert_eq!(
            spec(&[&variant, PATHS.as_bytes(), GRID.as_bytes()]),
            clean,
            "{}",
            String::from_utf8_lossy(&variant)
        );
    }
    let joined = ["->", " → ", "|", "-", " - ", " – ", "=>"].map(|join| PATHS.replace(" > ", join));
    let others = [
        PATHS.replace("route,count", "Path,Quantity").to_uppercase(),
        PATHS.replace("1,3", "1,191.45"),
        PATHS.replace("1,3", "1,\"191,450 THz\""),
    ];
    for variant in joined.into_iter().chain(others) {
        assert_eq!(
            spec(&[&variant, GRID, LINKS].map(str::as_bytes)),
            clean,
            "{variant}"
        );
    }
}

#[test]
fn what_is_ambiguous_or_wrong_is_named_with_its_row_all_at_once() {
    let dashed = "from,to\nA,B-C\nA-B,C\n";
    assert!(
        error(&[dashed, "route\nA-B-C\n"])
            .contains("2, row 2: column \"route\": the route can be read as")
    );
    assert!(
        error(&["from;to;km\nA;B;1.250\n"])
            .contains("could have a decimal mark or a thousands separator")
    );
    assert!(error(&["from,to,km\nA,B,12,5\n"]).contains("1, row 2: the cell \"5\" has no header"));
    assert!(error(&["from,to,note\nA,B,\"oops\nB,C,x\n"]).contains("row 2: a quotation mark"));
    assert!(error(&[LINKS, &PATHS.replace("1,3", "1,191.45")]).contains("needs a grid"));
    assert!(error(&[LINKS, &PATHS.replace("3,", "n/a,")]).contains("is not a number"));
    assert!(
        read(
            &[[LINKS.repeat(2).as_bytes(), b"M\xFCnster,Bonn\n"].concat()],
            Some(4),
            false
        )
        .unwrap_err()
        .to_string()
        .contains("line 9: the file is UTF-8")
    );
    assert!(error(&[LINKS, "from,to,gbps\nKöln,Bad Ems,150\n"]).contains("--gbps-per-lightpath"));
    let all = error(&[
        &LINKS.replace(",2,", ",two,"),
        "Title\n\nroute,count\nKöln > Bad Emms,1\n\nKöln > Bad Ems,-1\n",
    ]);
    assert!(
        [
            "1, row 2: column \"fibers\"",
            "2, row 6: column \"count\"",
            "2, row 4: lightpath",
            "Did you mean \"Bad Ems\""
        ]
        .iter()
        .all(|part| all.contains(part)),
        "{all}"
    );
}

#[test]
fn a_matrix_counts_each_pair_once_unless_directed() {
    let files = [
        "from,to\nA,B\nB,C\n",
        "Traffic\n,A,B,C\nA,-,150,0\nB,320,,100\nC,,,\n",
        "setting,value\ndirected,yes\n",
    ];
    let demands = |files: &[&str], gbps| {
        let demands = read(files, Some(8), gbps)
            .unwrap()
            .instance
            .to_spec()
            .demands;
        demands
            .into_iter()
            .map(|demand| format!("{}{}{}", demand.from, demand.to, demand.count.unwrap()))
            .collect::<Vec<_>>()
    };
    assert_eq!(demands(&files[..2], true), ["BA4", "BC1"]);
    assert_eq!(demands(&files[..2], false), ["BA320", "BC100"]);
    assert_eq!(demands(&files, true), ["AB2", "BA4", "BC1"]);
}

#[test]
fn other_columns_become_meta_with_a_note() {
    let loaded = read(&["from,to,Owner,fibrs\nA,B,us,2\n"], Some(8), false).unwrap();
    assert_eq!(
        loaded.instance.to_spec().links[0]
            .meta
            .as_ref()
            .unwrap()
            .as_json(),
        r#"{"Owner":"us","fibrs":"2"}"#
    );
    assert!(
        loaded.notes[0].contains("\"Owner\" and \"fibrs\" (did you mean fibers?)"),
        "{:?}",
        loaded.notes
    );
}

#[test]
fn plans_made_by_hand_are_checked() {
    let instance = read(
        &[LINKS, "id,route,count\np,Köln > Baden-Baden > Bad Ems,2\n"],
        Some(4),
        false,
    )
    .unwrap()
    .instance;
    let check = |table: &str| {
        let plan = wavelane_io::load_plan(&wavelane_io::Input::new("plan", table), &instance)
            .unwrap()
            .0;
        wavelane::verify(&instance, &plan)
            .map(|verdict| verdict.value)
            .map_err(|wrong| wrong.to_string())
    };
    assert_eq!(check("Lightpath;Channel\np;1\np;2 > 3\n"), Ok(1));
    assert_eq!(
        check(
            "id,from,to,channel\np,köln,Baden-Baden,1\np,Baden-Baden,Bad \
             Ems,1\np,Köln,Baden-Baden,1\np,Baden-Baden,Bad Ems,2\n"
        ),
        Ok(1)
    );
    assert_eq!(check("id,channel\np,1\np,blocked\n"), Ok(1));
    assert!(
        check("id,channel\np,1\np,\n")
            .unwrap_err()
            .contains("it is blocked")
    );
    assert!(
        check("id,channel\np,1\np,1\n")
            .unwrap_err()
            .contains("clash")
    );
}

#[test]
fn a_whole_number_among_frequencies_is_not_taken_for_a_channel() {
    let fixed = |cells: [&str; 2]| {
        let paths = format!(
            "route,fixed\nKöln > Bad Ems,{}\nKöln > Baden-Baden,{}\n",
            cells[0], cells[1]
        );
        let loaded = read(
            &[LINKS, &paths, &GRID.replace("191.35", "186.1")],
            Some(201),
            false,
        );
        loaded
            .map(|loaded| {
                loaded.instance.to_spec().lightpaths[0]
                    .fixed
                    .clone()
                    .unwrap()
            })
            .map_err(|error| error.to_string())
    };
    assert!(
        fixed(["193", "193.05"])
            .unwrap_err()
            .contains("could be a channel or a frequency")
    );
    let clear = [
        ["193 THz", "193.05"],
        ["193.00", "7"],
        ["ch 193", "193.05"],
        ["193", "7"],
    ];
    assert_eq!(
        clear.map(fixed),
        [139, 139, 193, 193].map(|channel| Ok(Fixed::Throughout(channel)))
    );
}

#[test]
fn risks_match_however_they_are_typed() {
    let links = spec(&[b"from,to,risks\nA,B,\"Duct 1, bridge\"\nB,C,none\nA,C,duct 1; x\n"]).links;
    assert_eq!(
        links
            .iter()
            .map(|link| link.risks.join("+"))
            .collect::<Vec<_>>(),
        ["Duct 1+bridge", "", "Duct 1+x"]
    );
}

#[test]
fn workbooks_lose_no_rule_and_gain_no_traffic() {
    let workbook = {
        let mut book = rust_xlsxwriter::Workbook::new();
        let demands = [
            ["from", "to", "protection", "count"],
            ["A", "B", "", "1"],
            ["B", "C", "", "2"],
        ];
        book.add_worksheet()
            .write_row_matrix(0, 0, [["from", "to"], ["A", "B"], ["B", "C"], ["A", "C"]])
            .unwrap();
        book.add_worksheet()
            .write_row_matrix(0, 0, demands)
            .unwrap()
            .merge_range(1, 2, 2, 2, "link", &Default::default())
            .unwrap();
        book.add_worksheet()
            .set_hidden(true)
            .write_row_matrix(0, 0, demands)
            .unwrap();
        book.add_worksheet()
            .write_row_matrix(0, 0, [["km", "A", "B"], ["A", "0", "40"], ["B", "40", "0"]])
            .unwrap();
        book.save_to_buffer().unwrap()
    };
    let loaded = read(&[workbook], Some(8), false).unwrap();
    assert_eq!(
        (loaded.instance.lightpath_count(), loaded.notes.len()),
        (6, 2)
    );
}
