//! Instances and plans come back whole from every format, and the released formats stay readable.

use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};
use serde_json::{Value, json};
use wavelane::{Instance, Objective, Options, Plan};
use wavelane_io::{Answer, Input, Tables, instance_tables, load_plan, plan_tables};

use crate::{file, read};

const NAMES: [&str; 24] = [
    "=SUM(A1)",
    "+1",
    "-",
    "@x",
    "'=x",
    "'",
    "007",
    "1.250",
    "1e3",
    " padded ",
    "a",
    "A",
    "a > b",
    "x|y",
    "\"q\"",
    "two\nlines",
    "Köln",
    "Ko\u{308}ln",
    "# c",
    "[links]",
    "_x0041_",
    "n/a",
    "from",
    "a,b;c\td",
];

/// Names that would be a header, a unit, a heading or a total in a planner's own table.
const TABLE_WORDS: [&str; 16] = [
    "M", "km", "nm", "LON", "LAT", "meta", "id", "from", "to", "route", "count", "setting",
    "value", "Total", "Planned", "A end",
];

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

/// A ring of five with a parallel link, in which everything has an awkward name.
fn awkward_instances() -> impl Strategy<Value = Value> {
    let name = || select(&NAMES[..]);
    let meta = || {
        option::of(
            (name(), 0.0..1.0, name()).prop_map(|(key, number, text)| json!({key: [number, text]})),
        )
    };
    let nodes = vec((-999..999, 0.0..1.0, option::of(Just(9)), meta()), 5);
    let links = vec(
        (
            any::<bool>(),
            any::<bool>(),
            1..9_000_u32,
            0..3_usize,
            meta(),
        ),
        6,
    );
    let rest = (vec(meta(), 3), 1..4, any::<bool>(), any::<bool>());
    let parts = (Just(NAMES.to_vec()).prop_shuffle(), nodes, links, rest);
    parts.prop_map(
        |(names, nodes, links, (metas, count, directed, has_grid))| {
            json!({
                "name": names[9],
                "wavelengths": 4,
                "directed": directed,
                "meta": metas[0],
                "grid": has_grid.then(|| json!({"first_thz": 191.325, "spacing_ghz": 37.5})),
                "nodes": awkward_nodes(&names, nodes),
                "links": awkward_links(&names, links),
                "lightpaths": [
                    {
                        "id": names[3], "route": names[..3], "links": [names[10], ""],
                        "fixed": [1, 2], "fixed_fibers": [1, 1], "meta": metas[1],
                    },
                    {"id": names[4], "route": names[1..5], "count": 2, "meta": metas[2]},
                ],
                "demands": [{
                    "id": names[7], "from": names[0], "to": names[3], "protection": "node",
                    "max_km": 9000.125, "max_hops": 4, "count": count,
                }],
            })
        },
    )
}

/// Eighths of a degree of longitude, the latitude, the cap and the meta.
type DrawnNode = (i32, f64, Option<u32>, Option<Value>);

fn awkward_nodes(names: &[&str], drawn: Vec<DrawnNode>) -> Vec<Value> {
    let mut nodes = Vec::new();
    for (id, (lon, lat, converters, meta)) in names.iter().zip(drawn) {
        let lon = f64::from(lon) / 8.0;
        nodes.push(json!({
            "id": id,
            "lon": lon,
            "lat": lat,
            "converters": converters,
            "meta": meta,
        }));
    }
    nodes
}

/// Whether it has spectra and an id, eighths of a kilometre, the number of risks, and the meta.
type DrawnLink = (bool, bool, u32, usize, Option<Value>);

/// A ring of five, and a sixth link beside the first.
fn awkward_links(names: &[&str], drawn: Vec<DrawnLink>) -> Vec<Value> {
    let mut links = Vec::new();
    for (at, (listed, named, km, risks, meta)) in drawn.into_iter().enumerate() {
        links.push(json!({
            "id": (at.is_multiple_of(5) || named).then(|| names[5 + at]),
            "from": names[at % 5],
            "to": names[(at + 1) % 5],
            "km": f64::from(km) / 8.0,
            "spectra": (at > 1 && listed).then_some(["1-2,4", "", "1-4"]),
            "risks": &names[11 + 2 * at..][..risks],
            "meta": meta,
        }));
    }
    links
}

/// A line of nodes named by such words, and one without links. Its rows have no number that gives
/// them away as data.
fn wordy_instances() -> impl Strategy<Value = Value> {
    let word = || select(&TABLE_WORDS[..]);
    let metas = vec(
        option::weighted(
            0.3,
            (word(), word()).prop_map(|(key, text)| json!({key: text})),
        ),
        5,
    );
    (Just(TABLE_WORDS.to_vec()).prop_shuffle(), metas, 2..5_usize).prop_map(
        |(names, metas, length)| {
            let line = &names[..length];
            let nodes: Vec<Value> = (0..=length)
                .map(|at| json!({"id": names[at], "meta": metas[at]}))
                .collect();
            let links: Vec<Value> = line
                .windows(2)
                .map(|hop| json!({"from": hop[0], "to": hop[1]}))
                .collect();
            json!({
                "name": names[5], "wavelengths": 4, "nodes": nodes, "links": links,
                "lightpaths": [{"id": names[6], "route": line}],
                "demands": [{"id": names[7], "from": names[0], "to": names[1]}],
            })
        },
    )
}

fn instance(written: &Value) -> Instance {
    read(&[written.to_string()], None, false).unwrap().instance
}

/// As a workbook, or with this delimiter.
pub fn bytes(tables: Tables, delimiter: Option<u8>) -> Vec<u8> {
    let mut out = Vec::new();
    match delimiter {
        Some(delimiter) => tables.write_delimited(&mut out, delimiter).unwrap(),
        None => tables.write_workbook(&mut out).unwrap(),
    }
    out
}

fn assert_plan_returns(instance: &Instance, plan: &Plan) {
    let mut as_json = Vec::new();
    wavelane_io::write_json(&mut as_json, plan).unwrap();
    let tables = [Some(b','), None].map(|delimiter| {
        bytes(
            plan_tables(instance, plan, delimiter.is_some()).unwrap(),
            delimiter,
        )
    });
    for written in tables.into_iter().chain([as_json]) {
        assert_eq!(
            &load_plan(&Input::new("plan", written), instance).unwrap().0,
            plan
        );
    }
}

#[test]
fn instances_and_plans_come_back_from_tables_unchanged() {
    proptest!(seeded(300), |(written in prop_oneof![awkward_instances(), wordy_instances()])| {
        assert_instance_and_plan_return(&instance(&written));
    });
}

/// An awkward instance with wide paths, in slots of this step.
fn with_widths(mut written: Value, widths: [u32; 3], step_ghz: Option<f64>) -> Value {
    written["wavelengths"] = json!(12);
    for link in written["links"].as_array_mut().unwrap() {
        if !link["spectra"].is_null() {
            link["spectra"] = json!(["1-7,9", "", "3-12"]);
        }
    }
    written["grid"] =
        json!(step_ghz.map(|step| json!({"first_thz": 191.3 + step / 2e3, "spacing_ghz": step})));
    written["lightpaths"][0]["width"] = json!(widths[0]);
    written["lightpaths"][1]["width"] = json!(widths[1]);
    written["demands"][0]["width"] = json!(widths[2]);
    written
}

#[test]
fn so_do_those_of_a_flexible_grid() {
    let step = option::of(select(&[6.25, 12.5, 50.0][..]));
    proptest!(seeded(100), |(written in awkward_instances(), widths in [1..5_u32, 1..3, 2..7], step in step)| {
        assert_instance_and_plan_return(&instance(&with_widths(written, widths, step)));
    });
}

fn assert_instance_and_plan_return(instance: &Instance) {
    let spec = instance.to_spec();
    let mut ways = Vec::new();
    for delimiter in [Some(b','), Some(b'\t'), None] {
        ways.push(vec![bytes(instance_tables(&spec), delimiter)]);
    }
    for delimiter in [Some(b','), Some(b'\t')] {
        let apart = instance_tables(&spec).split().into_iter();
        ways.push(apart.map(|(_, table)| bytes(table, delimiter)).collect());
    }
    for files in ways {
        let text = String::from_utf8_lossy(&files.concat()).into_owned();
        let back = read(&files, None, false).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(back.instance.to_spec(), spec);
    }
    let mut options = Options::default();
    options.objective = Objective::Blocking;
    assert_plan_returns(instance, &wavelane::solve(instance, &options).unwrap());
}

#[test]
fn a_node_without_links_comes_back_whatever_its_name() {
    let nodes = ["Planned", "The hut by the old mill"].map(|id| json!({"id": id}));
    let written =
        json!({"wavelengths": 1, "nodes": nodes, "links": [{"from": "A", "to": "B", "km": 1}]});
    let mut spec = read(&[written.to_string()], None, false)
        .unwrap()
        .instance
        .to_spec();
    spec.nodes[2].converters = Some(1);
    assert_eq!(
        read(&[bytes(instance_tables(&spec), Some(b','))], None, false)
            .unwrap()
            .instance
            .to_spec(),
        spec
    );
}

#[test]
fn a_name_that_opens_another_format_comes_back() {
    for name in ["graph [", "a graph [", "a\ngraph [", "NODES (", "<a>", "{"] {
        let named = instance(&json!({
            "name": name, "wavelengths": 1,
            "links": [{"from": name, "to": "B"}],
            "lightpaths": [{"id": name, "route": [name, "B"]}],
        }));
        assert_instance_and_plan_return(&named);
    }
}

#[test]
fn a_table_of_two_columns_may_name_a_site_as_gml_opens() {
    for delimiter in [",", ";", "\t"] {
        for ends in [["graph [", "B"], ["B", "graph ["], ["1", "2 graph ["]] {
            let table = format!("from{delimiter}to\n{}\n", ends.join(delimiter));
            let spec = read(&[&table], Some(1), false).unwrap().instance.to_spec();
            assert_eq!([&spec.links[0].from, &spec.links[0].to], ends, "{table}");
        }
    }
}

#[test]
fn a_very_long_name_full_of_the_marks_of_a_route_comes_back() {
    let long = "ö,a-".repeat(4_000);
    let links = json!([{"from": long, "to": "B"}, {"from": "B", "to": "C"}]);
    let written =
        json!({"wavelengths": 1, "links": links, "lightpaths": [{"route": [long, "B", "C"]}]});
    let spec = instance(&written).to_spec();
    assert_eq!(
        read(&[bytes(instance_tables(&spec), Some(b','))], None, false)
            .unwrap()
            .instance
            .to_spec(),
        spec
    );
}

#[test]
fn no_cell_of_a_csv_is_a_formula() {
    proptest!(seeded(20), |(written in awkward_instances())| {
        let text = bytes(instance_tables(&instance(&written).to_spec()), Some(b','));
        let rows = csv::ReaderBuilder::new()
            .flexible(true)
            .from_reader(&*text)
            .into_records()
            .map(Result::unwrap)
            .collect::<Vec<_>>();
        for cell in rows.iter().flatten() {
            assert!(!cell.starts_with(['=', '+', '-', '@']) || cell.parse::<f64>().is_ok());
        }
    });
}

#[test]
fn format_1_opens_whole() {
    let written = file("fixtures/instance-1.json");
    let instance = read(&[&written], None, false).unwrap().instance;
    assert_eq!(
        json!(instance.to_spec()),
        serde_json::from_slice::<Value>(&written).unwrap()
    );
    assert!(
        serde_json::to_string(&instance.to_spec())
            .unwrap()
            .contains("12345678901234567890123")
    );
    for tables in ["fixtures/instance-1.csv", "fixtures/instance-1.xlsx"] {
        assert_eq!(
            read(&[file(tables)], None, false)
                .unwrap()
                .instance
                .to_spec(),
            instance.to_spec()
        );
    }
    let plans = [
        ("instance-1", "plan-1.json"),
        ("instance-1", "plan-1.csv"),
        ("instance-1", "plan-1.xlsx"),
        ("ring-1", "prices-1.json"),
        ("cut-1", "flow-1.json"),
    ];
    for (instance, plan) in plans {
        let instance = read(&[file(&format!("fixtures/{instance}.json"))], None, false)
            .unwrap()
            .instance;
        let plan = load_plan(
            &Input::new(plan, file(&format!("fixtures/{plan}"))),
            &instance,
        )
        .unwrap()
        .0;
        let verdict = wavelane::verify(&instance, &plan).unwrap();
        assert!(verdict.bound > 0 && verdict.bound == verdict.value && verdict.bound_checked);
        assert_plan_returns(&instance, &plan);
    }
}

/// A SAT proof refers to variables and clauses by number, so these also hold the formula in place.
#[test]
fn saved_proofs_of_every_kind_still_hold() {
    let saved = [
        ("petersen-1", "converters"),
        ("crowded-1", "converters"),
        ("crowded-1", "blocking"),
        ("narrow-1", "wavelengths"),
        ("ducts-1", "converters"),
        ("ducts-1", "blocking"),
        ("growing-1", "design"),
        ("live-1", "retuning"),
        ("job-1", "blocking"),
        ("line-1", "wavelengths"),
        ("line-1", "converters"),
        ("halves-1", "blocking"),
        ("signal-1", "cost"),
        ("reach-1", "cost"),
        ("rates-1", "wavelengths"),
    ];
    for (network, question) in saved {
        let instance = read(
            &[file(&format!("fixtures/proofs/{network}.json"))],
            None,
            false,
        )
        .unwrap()
        .instance;
        let written = Input::new(
            question,
            file(&format!("fixtures/proofs/{network}.{question}.json")),
        );
        let is_proved = match wavelane_io::load_answer(&written, &instance).unwrap().0 {
            Answer::Plan(plan) => {
                plan.bound > 0 && wavelane::verify(&instance, &plan).unwrap().bound_checked
            }
            Answer::Infeasible(refutation) => {
                wavelane::verify_refutation(&instance, &refutation).unwrap()
            }
            Answer::Design(design) => {
                design.bound > 0.0 && wavelane::verify_design(&instance, &design).is_ok()
            }
            other => panic!("{other:?}"),
        };
        assert!(is_proved, "{network}, {question}");
    }
}

#[test]
fn the_first_releases_search_certificate_opens_as_a_claim() {
    let instance = read(&[file("fixtures/proofs/petersen-1.json")], None, false)
        .unwrap()
        .instance;
    let written = Input::new("plan", file("fixtures/proofs/petersen-1.search.json"));
    let verdict = wavelane::verify(&instance, &load_plan(&written, &instance).unwrap().0).unwrap();
    assert_eq!(
        (verdict.value, verdict.bound, verdict.bound_checked),
        (2, 2, false)
    );
}

/// Both plans were made by the first release, which read these files less well.
#[test]
fn plans_of_format_1_still_fit_the_files_that_they_were_made_from() {
    let cases = [
        (
            ["orders-1.csv", "orders-links-1.csv"],
            Some(4),
            "orders-plan-1",
            "ids that an earlier release made up",
        ),
        (
            ["l-band-1.json", "l-band-requests-1.json"],
            None,
            "l-band-plan-1",
            "the grid that an earlier release",
        ),
    ];
    for (inputs, wavelengths, stem, note) in cases {
        let instance = read(
            &inputs.map(|name| file(&format!("fixtures/former/{name}"))),
            wavelengths,
            false,
        );
        let instance = instance.unwrap().instance;
        for name in [format!("{stem}.json"), format!("{stem}.csv")] {
            let (plan, notes) = load_plan(
                &Input::new(&name, file(&format!("fixtures/former/{name}"))),
                &instance,
            )
            .unwrap();
            assert_eq!(wavelane::verify(&instance, &plan).unwrap().value, 0);
            assert!(notes.concat().contains(note), "{notes:?}");
        }
    }
}
