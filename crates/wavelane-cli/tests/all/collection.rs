//! Wider tests, on a collection of instances with known answers and of other tools' files. They need its folder in
//! `WAVELANE_COLLECTION`, and run with `--ignored`.

use serde_json::{Value, json};
use std::collections::{HashMap, HashSet};
use std::path::Path;

use crate::Desk;
use crate::facts::assert_read_as;

fn fetch(desk: &Desk, path: &str, name: &str) {
    let folder = std::env::var("WAVELANE_COLLECTION").expect("WAVELANE_COLLECTION names the collection's folder");
    std::fs::write(desk.path(name), std::fs::read(Path::new(&folder).join(path)).unwrap()).unwrap();
}

/// Each instance that `wanted` picks, as `net.json`, with its row of the table of answers.
fn each_instance(table: &str, wanted: impl Fn(&str) -> bool, check: impl Fn(&Desk, &HashMap<&str, &str>)) {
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
    let ran = desk.run(&format!("solve net.json --objective {objective} -o plan.json --json"));
    let plan: Value = serde_json::from_str(&ran.out).unwrap();
    if expected == "none" {
        assert_eq!((ran.code, &plan["status"]), (1, &json!("infeasible")));
        desk.write("plan.json", plan);
    } else {
        assert_eq!((&plan["status"], plan["value"].to_string().as_str()), (&json!("optimal"), expected), "{objective}");
    }
    desk.ask("verify net.json --plan plan.json --require-proof");
}

/// The same network with other names, and with its lists in another order.
fn disguise(desk: &Desk) {
    let (mut network, mut rng) = (desk.json("net.json"), fastrand::Rng::with_seed(7));
    let rename =
        |name: &mut Value| *name = json!(name.as_str().unwrap().chars().rev().chain(['*']).collect::<String>());
    for (list, fields) in [("nodes", &["id"][..]), ("links", &["from", "to"]), ("lightpaths", &[])] {
        for items in network.get_mut(list).and_then(Value::as_array_mut).into_iter() {
            rng.shuffle(items);
            for item in items {
                fields.iter().for_each(|field| rename(&mut item[field]));
                item.get_mut("route").and_then(Value::as_array_mut).into_iter().flatten().for_each(rename);
            }
        }
    }
    desk.write("net.json", network);
}

#[test]
#[ignore = "needs the collection"]
fn known_optima() {
    let wanted = |line: &str| line.contains(",yes,") && !line.starts_with("frontier") && !line.contains("/Y.");
    each_instance("expected.csv", wanted, |desk, row| {
        let objectives = [
            ("converters", row["converters"]),
            ("blocking", row["blocking"]),
            ("wavelengths", row["wavelengths_needed"]),
        ];
        objectives
            .into_iter()
            .filter(|known| !known.1.is_empty())
            .for_each(|(objective, expected)| assert_optimum(desk, objective, expected));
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
            let bounds = desk.ask(if with_lp { "bounds net.json --lp" } else { "bounds net.json" });
            for bound in ["single_sets", "stars", "lp"]
                .into_iter()
                .filter(|&bound| !row[bound].is_empty() && (with_lp || bound != "lp"))
            {
                assert_eq!(bounds[bound].as_f64(), row[bound].parse().ok(), "{bound}");
            }
        },
    );
}

#[test]
#[ignore = "needs the collection"]
fn other_tools_files_have_their_counts() {
    let networks = [
        ("gnpy/CORONET_CONUS_Topology", "json", [75, 99, 99]),
        ("gnpy/CORONET_Global_Topology", "json xls xlsx", [100, 136, 136]),
        ("gnpy/Sweden_OpenROADMv5_example_network", "json", [15, 22, 22]),
        ("gnpy/meshTopologyExampleV2", "json xls", [5, 6, 6]),
        ("gnpy/testTopology_expected", "json", [13, 15, 15]),
        ("gnpy/GNPy_yang_formatted-testTopology_auto_design_expected", "json", [13, 15, 15]),
        ("zoo/Abilene", "gml graphml", [11, 14, 14]),
        ("zoo/Geant2012", "gml graphml", [40, 61, 61]),
        ("zoo/Internet2", "gml graphml", [20, 26, 26]),
        ("zoo/Surfnet", "gml graphml", [50, 68, 73]),
        ("zoo/Columbus", "gml graphml", [70, 85, 85]),
        ("zoo/Interoute", "gml graphml", [110, 146, 156]),
        ("zoo/Kdl", "gml graphml", [754, 895, 899]),
        ("sndlib/grove", "txt xml", [10, 16, 17]),
    ];
    let desk = Desk::new();
    let total = |items: &Value, field: &str| {
        items.as_array().unwrap().iter().map(|item| item[field].as_u64().unwrap() as usize).sum::<usize>()
    };
    for (stem, extension, counts) in networks
        .into_iter()
        .flat_map(|(stem, extensions, counts)| extensions.split(' ').map(move |extension| (stem, extension, counts)))
    {
        fetch(&desk, &format!("files/{stem}.{extension}"), "input");
        let network = desk.ask("convert input --wavelengths 40 --gbps-per-lightpath 100");
        let pairs: HashSet<_> = network["links"]
            .as_array()
            .unwrap()
            .iter()
            .map(|link| [link["from"].to_string(), link["to"].to_string()])
            .collect();
        assert_eq!(
            [network["nodes"].as_array().unwrap().len(), pairs.len(), total(&network["links"], "fibers")],
            counts,
            "{stem}.{extension}"
        );
        if stem.starts_with("sndlib") {
            assert_eq!((network["demands"].as_array().unwrap().len(), total(&network["demands"], "count")), (36, 196));
        }
    }
    let yang = "GNPy_yang_formatted-testTopology";
    let traffic = [
        ("testTopology_expected".to_string(), "testTopology_response".to_string(), 5),
        (format!("{yang}_auto_design_expected"), format!("{yang}_response"), 5),
        ("meshTopologyExampleV2".into(), "meshTopologyExampleV2_services".into(), 18),
    ];
    for (network, traffic, lightpaths) in traffic {
        [(&*network, "a"), (&*traffic, "b"), ("eqpt_config", "c")]
            .into_iter()
            .for_each(|(file, name)| fetch(&desk, &format!("files/gnpy/{file}.json"), name));
        assert_eq!(desk.ask("solve c b a")["lightpaths"].as_array().unwrap().len(), lightpaths, "{traffic}");
    }
}

#[test]
#[ignore = "needs the collection"]
fn files_as_planners_keep_them() {
    let index = Desk::new();
    fetch(&index, "cases/typed/expected.json", "expected.json");
    for (case, expected) in index.json("expected.json").as_object().unwrap() {
        println!("{case}");
        let words = |key: &str| expected[key].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        let desk = Desk::new();
        for input in words("inputs") {
            fetch(&desk, &format!("cases/typed/{case}/{input}"), input);
        }
        let line: Vec<&str> = words("inputs").chain(words("flags")).collect();
        assert_read_as(&desk.run(&format!("convert {} --json", line.join(" "))), expected);
    }
}
