//! The rules that orders carry, as planners write them.

use serde_json::{Value, json};

use crate::{Desk, RING};

const LINKS: &str =
    "id,from,to,km,duct\nF1,AYR,ELY,10,Bridge\nF2,ELY,RYE,20,\nF3,RYE,WYE,30,\nF4,WYE,AYR,40,\n";

/// The lightpaths and then the demands, and the warnings.
#[track_caller]
fn read(links: &str, circuits: &str) -> (Vec<Value>, String) {
    let desk = Desk::with(&[("links.csv", links), ("list.csv", circuits)]);
    let ran = desk.run("convert links.csv list.csv --grid C21-C60 --json --quiet");
    assert_eq!(ran.code, 0, "{}", ran.err);
    let instance: Value = serde_json::from_str(&ran.out).unwrap();
    let items = ["lightpaths", "demands"]
        .into_iter()
        .filter_map(|list| instance[list].as_array());
    (items.flatten().cloned().collect(), ran.err)
}

#[test]
fn each_rule_is_read_under_its_usual_headers() {
    for (header, cell, field, expected) in [
        ("Exclude node", "ely", "avoid", json!(["ELY"])),
        ("Avoid", "\"f2, bridge\"", "avoid", json!(["F2", "Bridge"])),
        ("Must not pass", "AYR-ELY", "avoid", json!(["AYR-ELY"])),
        ("Vermeiden", "ELY", "avoid", json!(["ELY"])),
        ("Via", "WYE", "via", json!(["WYE"])),
        ("Must pass through", "WYE", "via", json!(["WYE"])),
        ("Same wavelength", "Y", "same_wavelength", json!(true)),
        ("Backup channel", "same", "same_wavelength", json!(true)),
        ("Tuning range", "C30-C33", "tunable", json!("10-13")),
        (
            "Tuning range (THz)",
            "191.0-192.35",
            "tunable",
            json!("1-3"),
        ),
        ("Allowed channels", "\"C21, C25\"", "tunable", json!("1,5")),
        ("tunable", "\"1,5\"", "tunable", json!("1,5")),
        ("tunable", "1-40", "tunable", json!("1-40")),
        ("Tuning range", "C15-C60", "tunable", json!("1-40")),
        ("Tuning range", "C15-C61", "tunable", Value::Null),
        ("Max frequency (THz)", "196.05", "tunable", json!("1-40")),
        ("Min frequency (THz)", "195.85", "tunable", json!("39-40")),
        ("Min wavelength (nm)", "1559.5", "tunable", json!("1-2")),
        ("Diversity group", "1", "diverse", json!("1")),
        ("diverse", "north", "diverse", json!("north")),
    ] {
        let (items, warnings) = read(
            LINKS,
            &format!("Circuit,From,To,Protection,{header}\nS1,AYR,RYE,1+1,{cell}\n"),
        );
        assert_eq!((&items[0][field], &*warnings), (&expected, ""), "{header}");
    }
}

#[test]
fn a_range_that_ends_with_the_spectrum_holds_beyond_it() {
    let solve = |range: &str| {
        let list = format!("From,To,Count,Tuning range\nAYR,ELY,3,{range}\n");
        let desk = Desk::with(&[("link.csv", "from,to\nAYR,ELY\n"), ("list.csv", &list)]);
        desk.run("solve link.csv list.csv --grid C21-C22 --objective wavelengths")
    };
    let ran = solve("C21-C22");
    assert!(ran.code == 1 && ran.err.contains("tuning"), "{}", ran.err);
    let ran = solve("C21-C23");
    let told = format!("{}{}", ran.out, ran.err);
    assert!(ran.code == 0 && told.contains("reaches past"), "{told}");
}

#[test]
fn what_only_sounds_like_a_rule_keeps_its_reading() {
    let (items, warnings) = read(RING, "Circuit,From,To,Diverse\nS1,AYR,RYE,Y\n");
    assert_eq!(
        (&items[0]["protection"], &items[0]["diverse"], &*warnings),
        (&json!("link"), &Value::Null, "")
    );
    for (header, cell) in [("Excluded channels", "C21"), ("Avoid", "flood plains")] {
        let (items, warnings) = read(
            RING,
            &format!("Circuit,Path,ITU,{header}\nS1,AYR>ELY,,{cell}\n"),
        );
        assert!(
            items[0]["avoid"].is_null() && warnings.contains("does not enforce"),
            "{header}: {warnings}"
        );
    }
}

#[test]
fn a_lock_holds_a_channel_and_circuits_may_name_each_other_as_diverse() {
    let list = "Circuit,From,To,Path,ITU,Do not move,Diverse from\nS1,AYR,RYE,AYR>ELY>RYE,21,yes,\nS2,AYR,RYE,,,,S1\nS3,AYR,ELY,,,,S9\n";
    let (items, warnings) = read(RING, list);
    assert_eq!(items[0]["locked"], true);
    assert!(items[0]["diverse"].is_string() && items[0]["diverse"] == items[1]["diverse"]);
    assert!(
        items[2]["diverse"].is_null() && warnings.contains("no circuit has the id \"S9\""),
        "{warnings}"
    );
}

#[test]
fn a_rule_that_cannot_be_meant_is_an_error_in_its_row() {
    for (header, cells, fault) in [
        ("Avoid", ["ELY", "ELY", "ELLY"], "Did you mean \"ELY\""),
        (
            "Tuning range",
            ["C21-C30", "C21-C30", "C70-C80"],
            "no channel of the spectrum",
        ),
        (
            "Tuning range",
            ["C21-C30", "C21-C30", "C61-C70"],
            "no channel of the spectrum",
        ),
        ("Locked", ["no", "no", "perhaps"], "neither yes nor no"),
    ] {
        let rows: String = cells
            .iter()
            .map(|cell| format!("AYR,RYE,1,{cell}\n"))
            .collect();
        let desk = Desk::with(&[
            ("ring.csv", RING),
            ("list.csv", &format!("from,to,count,{header}\n{rows}")),
        ]);
        let ran = desk.run("solve ring.csv list.csv --grid C21-C60");
        assert!(
            ran.code == 2 && ran.err.contains("row 4") && ran.err.contains(fault),
            "{}",
            ran.err
        );
    }
}

#[test]
fn rules_come_back_from_our_tables_and_from_a_circuit_list() {
    let rules = json!({"same_wavelength": true, "tunable": "2,4-6", "avoid": ["spur", "A|B"], "via": ["WYE"], "diverse": "no", "max_km": 100.0, "max_hops": 3});
    let mut demand = json!({"id": "d", "from": "AYR", "to": "RYE", "protection": "link"});
    demand
        .as_object_mut()
        .unwrap()
        .extend(rules.as_object().unwrap().clone());
    let desk = Desk::with(&[("ring.csv", RING)]);
    let spur = json!({"id": "spur", "from": "AYR", "to": "A|B", "km": 5});
    desk.write("spur.json", json!({"links": [spur]}));
    let live = json!({"id": "live", "route": ["AYR", "ELY"], "fixed": 2, "locked": true});
    desk.write(
        "traffic.json",
        json!({"lightpaths": [live], "demands": [demand]}),
    );
    for spectrum in [
        "--grid C21-C60",
        "--wavelengths 8",
        "--grid 1471-1611",
        "--grid 191.3-191.4/12.5",
    ] {
        let inputs = format!("ring.csv spur.json traffic.json {spectrum} --strict");
        desk.ask(&format!("convert {inputs} -o net.xlsx"));
        assert_eq!(
            desk.ask("convert net.xlsx --strict"),
            desk.ask(&format!("convert {inputs}"))
        );

        desk.ask(&format!("solve {inputs} -o plan.xlsx"));
        let next = desk.ask(&format!(
            "convert ring.csv spur.json plan.xlsx {spectrum} --strict"
        ));
        let [new, kept] = [0, 1].map(|at| &next["lightpaths"][at]);
        assert_eq!(
            (&new["fixed"], &new["backup"]["fixed"], &kept["locked"]),
            (&json!(4), &json!(4), &json!(true))
        );
        for (rule, value) in rules.as_object().unwrap() {
            assert_eq!(&new[rule], value, "{rule} with {spectrum}");
        }
    }
}

#[test]
fn a_rule_makes_a_table_of_pairs_a_list_of_circuits() {
    let (items, warnings) = read(LINKS, "id,from,to,avoid\nS1,AYR,RYE,ELY\n");
    assert_eq!((&items[0]["avoid"], &*warnings), (&json!(["ELY"]), ""));
}

#[test]
fn pairs_of_sites_under_their_other_names_are_in_doubt() {
    let sites =
        "Site code,Site name\nAYR,Ayr Town\nELY,Isle of Ely\nRYE,Rye Harbour\nWYE,Wye Mill\n";
    let pairs = "id,from,to\nS1,Ayr Town,Isle of Ely\n";
    let desk = Desk::with(&[("ring.csv", RING), ("sites.csv", sites), ("new.csv", pairs)]);
    let ran = desk.run("convert ring.csv sites.csv new.csv --grid C21-C60 --json");
    let instance: Value = serde_json::from_str(&ran.out).unwrap();
    assert!(
        ran.err
            .contains("links or circuits, and is read as circuits"),
        "{}",
        ran.err
    );
    assert_eq!(instance["demands"][0]["to"], "ELY");
}

#[test]
fn pairs_beside_a_circuit_list_are_taken_for_new_orders() {
    let (live, new) = ("id,route\nS1,AYR > ELY\n", "id,from,to\nS2,AYR,RYE\n");
    let desk = Desk::with(&[("ring.csv", RING), ("live.csv", live), ("new.csv", new)]);
    desk.ask("solve ring.csv live.csv --grid C21-C60 -o plan.xlsx");
    let ran = desk.run("solve ring.csv plan.xlsx new.csv --grid C21-C60");
    assert!(
        ran.out.contains("1 new circuit, 1 kept, 0 moved"),
        "{}",
        ran.out
    );
    assert!(ran.err.contains("is read as circuits"), "{}", ran.err);
}
