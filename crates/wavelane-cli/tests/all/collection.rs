//! Wider tests, on a collection of instances with known answers and of other tools' files. They
//! need its folder in `WAVELANE_COLLECTION`, and run with `--ignored`.

use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};
use std::path::Path;

use crate::Desk;
use crate::facts::assert_read_as;

fn fetch(desk: &Desk, path: &str, name: &str) {
    let folder = std::env::var("WAVELANE_COLLECTION")
        .expect("WAVELANE_COLLECTION names the collection's folder");
    std::fs::write(
        desk.path(name),
        std::fs::read(Path::new(&folder).join(path)).unwrap(),
    )
    .unwrap();
}

/// Each instance that `wanted` picks, as `net.json`, with its row of the table of answers.
fn each_instance(
    table: &str,
    wanted: impl Fn(&str) -> bool,
    check: impl Fn(&Desk, &HashMap<&str, &str>),
) {
    let desk = Desk::new();
    fetch(&desk, &format!("instances/{table}"), "answers.csv");
    let text = desk.read("answers.csv");
    let header = text.lines().next().unwrap().split(',');
    let rows: Vec<HashMap<_, _>> = text
        .lines()
        .skip(1)
        .filter(|line| wanted(line))
        .map(|line| header.clone().zip(line.split(',')).collect())
        .collect();
    assert!(!rows.is_empty());
    for row in rows {
        fetch(&desk, &format!("instances/{}", row["file"]), "net.json");
        println!("{}", row["file"]);
        check(&desk, &row);
    }
}

fn assert_optimum(desk: &Desk, objective: &str, expected: &str) {
    let ran = desk.run(&format!(
        "solve net.json --objective {objective} -o plan.json --json"
    ));
    let plan: Value = serde_json::from_str(&ran.out).unwrap();
    if expected == "none" {
        assert_eq!((ran.code, &plan["status"]), (1, &json!("infeasible")));
        desk.write("plan.json", plan);
    } else {
        assert_eq!(
            (&plan["status"], plan["value"].to_string().as_str()),
            (&json!("optimal"), expected),
            "{objective}"
        );
    }
    desk.ask("verify net.json --plan plan.json --require-proof");
}

/// The same network with other names, and with its lists in another order.
fn disguise(desk: &Desk) {
    let mut network = desk.json("net.json");
    let mut rng = fastrand::Rng::with_seed(7);
    let rename = |name: &mut Value| {
        let backwards: String = name.as_str().unwrap().chars().rev().collect();
        *name = json!(backwards + "*");
    };
    for (list, fields) in [
        ("nodes", &["id"][..]),
        ("links", &["from", "to"]),
        ("lightpaths", &[]),
    ] {
        let Some(Value::Array(items)) = network.get_mut(list) else {
            continue;
        };
        rng.shuffle(items);
        for item in items {
            for field in fields {
                rename(&mut item[field]);
            }
            if let Some(Value::Array(route)) = item.get_mut("route") {
                for node in route {
                    rename(node);
                }
            }
        }
    }
    desk.write("net.json", network);
}

#[test]
#[ignore = "needs the collection"]
fn known_optima() {
    let wanted = |line: &str| {
        line.contains(",yes,") && !line.starts_with("frontier") && !line.contains("/Y.")
    };
    each_instance("expected.csv", wanted, |desk, row| {
        let objectives = [
            ("converters", row["converters"]),
            ("blocking", row["blocking"]),
            ("wavelengths", row["wavelengths_needed"]),
        ];
        for (objective, expected) in objectives {
            if !expected.is_empty() {
                assert_optimum(desk, objective, expected);
            }
        }
        if row["file"].starts_with("design") {
            disguise(desk);
            assert_optimum(desk, "converters", row["converters"]);
        }
    });
    each_instance(
        "expected-routing.csv",
        |line| !line.contains("/Y.") && !line.contains("/Z."),
        |desk, row| assert_optimum(desk, "wavelengths", row["best_known"]),
    );
}

#[test]
#[ignore = "needs the collection"]
fn known_bounds() {
    each_instance(
        "expected.csv",
        |line| !line.contains(",none,"),
        |desk, row| {
            let with_lp = !row["lp"].is_empty()
                && !row["file"].contains("/Y.")
                && !row["file"].starts_with("frontier")
                && !row["file"].contains("multi");
            let bounds = desk.ask(if with_lp {
                "bounds net.json --lp"
            } else {
                "bounds net.json"
            });
            for bound in ["single_sets", "stars", "lp"]
                .into_iter()
                .filter(|&bound| !row[bound].is_empty() && (with_lp || bound != "lp"))
            {
                assert_eq!(bounds[bound].as_f64(), row[bound].parse().ok(), "{bound}");
            }
        },
    );
}

/// Each network, the extensions of its files, and its numbers of nodes, linked pairs and fibers.
const NETWORKS: [(&str, &str, [usize; 3]); 14] = [
    ("gnpy/CORONET_CONUS_Topology", "json", [75, 99, 99]),
    (
        "gnpy/CORONET_Global_Topology",
        "json xls xlsx",
        [100, 136, 136],
    ),
    (
        "gnpy/Sweden_OpenROADMv5_example_network",
        "json",
        [15, 22, 22],
    ),
    ("gnpy/meshTopologyExampleV2", "json xls", [5, 6, 6]),
    ("gnpy/testTopology_expected", "json", [13, 15, 15]),
    (
        "gnpy/GNPy_yang_formatted-testTopology_auto_design_expected",
        "json",
        [13, 15, 15],
    ),
    ("zoo/Abilene", "gml graphml", [11, 14, 14]),
    ("zoo/Geant2012", "gml graphml", [40, 61, 61]),
    ("zoo/Internet2", "gml graphml", [20, 26, 26]),
    ("zoo/Surfnet", "gml graphml", [50, 68, 73]),
    ("zoo/Columbus", "gml graphml", [70, 85, 85]),
    ("zoo/Interoute", "gml graphml", [110, 146, 156]),
    ("zoo/Kdl", "gml graphml", [754, 895, 899]),
    ("sndlib/grove", "txt xml", [10, 16, 17]),
];

fn length(items: &Value) -> usize {
    items.as_array().unwrap().len()
}

fn total(items: &Value, field: &str) -> usize {
    let items = items.as_array().unwrap().iter();
    items
        .map(|item| item[field].as_u64().unwrap() as usize)
        .sum()
}

#[test]
#[ignore = "needs the collection"]
fn other_tools_files_have_their_counts() {
    let desk = Desk::new();
    for (stem, extensions, counts) in NETWORKS {
        for extension in extensions.split(' ') {
            fetch(&desk, &format!("files/{stem}.{extension}"), "input");
            let network = desk.ask("convert input --wavelengths 40 --gbps-per-lightpath 100");
            let ends = |link: &Value| [link["from"].to_string(), link["to"].to_string()];
            let pairs: HashSet<_> = network["links"]
                .as_array()
                .unwrap()
                .iter()
                .map(ends)
                .collect();
            let found = [
                length(&network["nodes"]),
                pairs.len(),
                total(&network["links"], "fibers"),
            ];
            assert_eq!(found, counts, "{stem}.{extension}");
            if stem.starts_with("sndlib") {
                assert_eq!(length(&network["demands"]), 36);
                assert_eq!(total(&network["demands"], "count"), 196);
            }
        }
    }
}

#[test]
#[ignore = "needs the collection"]
fn gnpy_traffic_has_its_lightpaths() {
    let desk = Desk::new();
    let cases = [
        ("testTopology_expected", "testTopology_response", 5),
        (
            "GNPy_yang_formatted-testTopology_auto_design_expected",
            "GNPy_yang_formatted-testTopology_response",
            5,
        ),
        (
            "meshTopologyExampleV2",
            "meshTopologyExampleV2_services",
            18,
        ),
    ];
    for (network, traffic, lightpaths) in cases {
        for (file, name) in [(network, "a"), (traffic, "b"), ("eqpt_config", "c")] {
            fetch(&desk, &format!("files/gnpy/{file}.json"), name);
        }
        let plan = desk.ask("solve c b a");
        assert_eq!(length(&plan["lightpaths"]), lightpaths, "{traffic}");
    }
}

#[test]
#[ignore = "needs the collection"]
fn files_as_planners_keep_them() {
    let index = Desk::new();
    fetch(&index, "cases/typed/expected.json", "expected.json");
    for (case, expected) in index.json("expected.json").as_object().unwrap() {
        println!("{case}");
        let words = |key: &str| {
            expected[key]
                .as_array()
                .unwrap()
                .iter()
                .map(|word| word.as_str().unwrap())
        };
        let desk = Desk::new();
        for input in words("inputs") {
            fetch(&desk, &format!("cases/typed/{case}/{input}"), input);
        }
        let line: Vec<&str> = words("inputs").chain(words("flags")).collect();
        assert_read_as(
            &desk.run(&format!("convert {} --json", line.join(" "))),
            expected,
        );
    }
}

#[test]
#[ignore = "needs the collection"]
fn the_least_retuning_is_proved_and_no_worse_than_the_known_one() {
    each_instance(
        "expected-retuning.csv",
        |_| true,
        |desk, row| {
            let plan = desk.ask("solve net.json --objective retuning -o plan.json");
            assert_eq!(plan["status"], "optimal");
            assert!(plan["value"].as_u64().unwrap() <= row["cpsat"].parse().unwrap());
            desk.ask("verify net.json --plan plan.json --require-proof");
        },
    );
}

#[test]
#[ignore = "needs the collection"]
fn nearly_full_lines_fit() {
    each_instance(
        "expected-lines.csv",
        |_| true,
        |desk, _| assert_optimum(desk, "blocking", "0"),
    );
}

#[test]
#[ignore = "needs the collection"]
fn flexible_grids_reach_their_bounds() {
    let reaches_bound = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        cells[1] == cells[3]
    };
    each_instance("expected-flex.csv", reaches_bound, |desk, row| {
        assert_optimum(desk, "wavelengths", row["bound"]);
    });
}

#[test]
#[ignore = "needs the collection"]
fn modes_with_spectrum_to_spare_reach_the_least_cost() {
    let reaches_bound = |line: &str| {
        let cells: Vec<&str> = line.split(',').collect();
        cells[1] == cells[2]
    };
    each_instance("expected-modes.csv", reaches_bound, |desk, row| {
        assert_optimum(desk, "cost", row["trial"]);
    });
}
