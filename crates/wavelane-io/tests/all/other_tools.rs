//! Other tools' formats, on small samples of our own.

use crate::{file, read};

#[test]
fn three_graph_formats_give_one_network() {
    let [gml, graphml, node_link] = ["net.gml", "net.graphml", "node-link.json"]
        .map(|name| read(&[file(&format!("samples/{name}"))], Some(8), false).unwrap());
    let spec = gml.instance.to_spec();
    let links: Vec<_> = spec
        .links
        .iter()
        .map(|link| (&*link.from, &*link.to, link.fibers.unwrap(), link.km))
        .collect();
    // One degree of latitude is 111.2 km.
    assert_eq!(
        links,
        [
            ("Ash & Elm", "Köln", 2, Some(111.2)),
            ("Köln", "Hut (2)", 1, Some(10.0)),
            ("Köln", "Hut (2)", 1, Some(12.5)),
            ("Hut (2)", "Hut (3)", 1, None)
        ]
    );
    assert_eq!(
        [graphml.instance.to_spec(), node_link.instance.to_spec()],
        [spec.clone(), spec]
    );
    assert!(
        ["1 self-loop dropped", "share a label", "1 length unknown"]
            .iter()
            .all(|note| gml.notes.concat().contains(note)),
        "{:?}",
        gml.notes
    );
}

#[test]
fn gml_may_open_with_other_keys() {
    for opening in [
        "Creator \"a, b\" Version 2 ",
        "Creator yFiles\r\n# note\n",
        "Creator yFiles ",
        "Creator\tyFiles\t",
        "Creator\tyFiles\nVersion\t2.2\n",
    ] {
        let gml =
            format!("{opening}graph [ node [ id 0 ] node [ id 1 ] edge [ source 0 target 1 ] ]");
        let spec = read(&[gml], Some(8), false).unwrap().instance.to_spec();
        assert_eq!((spec.nodes.len(), spec.links.len()), (2, 1), "{opening}");
    }
}

#[test]
fn sndlib_listed_both_ways_on_pixels() {
    let loaded = read(&[file("samples/sndlib.txt")], Some(8), true).unwrap();
    let spec = loaded.instance.to_spec();
    assert_eq!(
        spec.links
            .iter()
            .map(|link| (link.fibers, link.km))
            .collect::<Vec<_>>(),
        [(Some(1), None); 2]
    );
    assert_eq!(
        spec.demands
            .iter()
            .map(|demand| (demand.id.as_deref(), demand.count, demand.max_hops))
            .collect::<Vec<_>>(),
        [(Some("D2"), Some(3), Some(3))]
    );
    assert!(loaded.notes.concat().contains("admissible paths"));
}

#[test]
fn gnpy_chains_widths_and_the_way_back() {
    let loaded = read(&[file("samples/gnpy.json")], None, false).unwrap();
    let (instance, spec) = (&loaded.instance, loaded.instance.to_spec());
    assert_eq!(
        (
            spec.links.len(),
            spec.links[0].km,
            spec.wavelengths,
            instance.lightpath_count()
        ),
        (1, Some(240.0), Some(384), 4)
    );
    let widths: Vec<_> = spec.demands.iter().map(|demand| demand.width).collect();
    assert_eq!(widths, [Some(4), Some(6)]);
    let plan = wavelane::solve(instance, &wavelane::Options::default()).unwrap();
    let requests = wavelane_io::requests_for_gnpy(instance, &plan).unwrap().0;
    let (first, channel) = (
        &requests["path-request"][0],
        i64::from(plan.lightpaths[0].wavelengths.as_ref().unwrap()[0]),
    );
    assert_eq!(
        first["explicit-route-objects"]["route-object-include-exclude"][0]["num-unnum-hop"]["node-id"],
        "east 1_(1/2)"
    );
    assert_eq!(
        first["path-constraints"]["te-bandwidth"]["effective-freq-slot"],
        // Slot 1 starts at 191.3 THz, which is N = -288.
        serde_json::json!([{"N": -288 + 2 * (channel - 1) + 4, "M": 4}])
    );
}
