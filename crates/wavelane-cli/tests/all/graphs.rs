//! Topologies as researchers' tools write them.

use serde_json::{Value, json};

use crate::Desk;

#[track_caller]
fn reads(content: &str, expected: Value) {
    Desk::reads_files(&[("network", content)], "--wavelengths 8", expected);
}

fn directed(edges: &[(&str, &str, f64)]) -> String {
    let edges: Vec<_> = edges
        .iter()
        .map(|(from, to, km)| json!({"source": from, "target": to, "km": km}))
        .collect();
    json!({"directed": true, "nodes": [{"id": "P"}, {"id": "Q"}, {"id": "R"}], "edges": edges})
        .to_string()
}

#[test]
fn a_one_way_ring_is_planned_one_way() {
    let ring = directed(&[("P", "Q", 1.0), ("Q", "R", 1.0), ("R", "P", 1.0)]);
    reads(
        &ring,
        json!({"one_way": ["P>Q", "Q>R", "R>P"], "quiet": true}),
    );
    let desk = Desk::with(&[
        ("ring.json", &ring),
        ("demands.csv", "from,to,count\nQ,P,1\n"),
    ]);
    assert_eq!(
        desk.ask("solve ring.json demands.csv --wavelengths 8")["lightpaths"][0]["route"],
        json!(["Q", "R", "P"])
    );
    reads(
        &directed(&[("P", "Q", 1.0), ("Q", "R", 1.0)]),
        json!({"warned": "directed=meta"}),
    );
}

#[test]
fn directions_of_slightly_different_length_are_one_pair() {
    let both = directed(&[
        ("P", "Q", 70.2),
        ("Q", "P", 70.9),
        ("Q", "R", 5.0),
        ("R", "Q", 5.0),
    ]);
    reads(
        &both,
        json!({"links": ["P-Q", "Q-R"], "km": {"P-Q": 71, "Q-R": 5}, "one_way": []}),
    );
}

#[test]
fn coordinates_show_that_lengths_are_in_metres() {
    let gml = r#"graph [ node [ id 0 label "P" Longitude 5.0 Latitude 50.0 ]
        node [ id 1 label "Q" Longitude 5.0 Latitude 51.0 ] edge [ source 0 target 1 length 130000 ] ]"#;
    reads(gml, json!({"km": {"P-Q": 130}}));
}

#[test]
fn missing_coordinates_and_character_entities() {
    let gml = r#"graph [ node [ id 0 label "N&icirc;mes" Longitude 4.4 Latitude 43.8 ]
        node [ id 1 label "S&#232;te" Longitude "None" Latitude "None" ] edge [ source 0 target 1 ] ]"#;
    reads(gml, json!({"km": {"Nîmes-Sète": null}}));
}

#[test]
fn the_simulators_edge_lists_and_json() {
    let km = json!({"1-2": 150, "2-3": 60});
    reads(
        "# a line of three: from to km\n3\n2\n1 2 150\n2 3 60\n",
        json!({"km": km}),
    );
    reads(
        "Three nodes\n\n\"1\";\"2\";150\n2;3;60\n",
        json!({"km": km}),
    );
    reads(
        "foo,bar,baz\n1,2,150\n2,3,60\n",
        json!({"refused": "no known header"}),
    );
    reads(
        "1\t2\t150\n2\t1\t150\n2\t3\t60\n3\t2\t60\n",
        json!({"km": km, "links": ["1-2", "2-3"]}),
    );
    let links = [(1, 2, 150), (2, 1, 150), (2, 3, 60), (3, 2, 60)]
        .map(|(a, b, km)| json!({"src": a, "dst": b, "length": km}));
    let network = json!({"nodes": [{"id": 1}, {"id": 2}, {"id": 3}], "links": links});
    reads(
        &network.to_string(),
        json!({"km": km, "links": ["1-2", "2-3"]}),
    );
    reads("3\n5\n1 2 150\n2 3 60\n", json!({"told": "5"}));
}

#[test]
fn counts_of_nodes_and_links_alone_are_no_edge_list() {
    for counts in ["0 0\n", "0\t0\n", "0,0\n", "0\n0\n", "Nothing yet\n\n0 0\n"] {
        reads(counts, json!({"refused": "no known header"}));
    }
}

#[test]
fn net2plan() {
    let design = r#"<network name="two" version="5"><node id="7" name="P"/><node id="8" name="Q"/><layer id="1">
        <link id="20" originNodeId="7" destinationNodeId="8" lengthInKm="42"/>
        <link id="21" originNodeId="8" destinationNodeId="7" lengthInKm="42"/></layer></network>"#;
    reads(design, json!({"links": ["P-Q"], "km": {"P-Q": 42}}));
}
