//! The flexible grid, as people write it and as they get it back.
//!
//! On `191.3-196.1/flex`, slot 1 starts at 191.3 THz. A channel of 75 GHz on 193.1 THz then takes
//! the slots 142 to 147, and the ITU calls it N = 0, M = 6.

use serde_json::{Value, json};

use crate::{Desk, RING, Ran};

const FLEX: &str = "--grid 191.3-196.1/flex";

fn convert(circuits: &str, flags: &str) -> Ran {
    let desk = Desk::with(&[("ring.csv", RING), ("list.csv", circuits)]);
    desk.run(&format!("convert ring.csv list.csv {flags} --json"))
}

/// The instance, which must be read without a doubt.
#[track_caller]
fn read(circuits: &str, flags: &str) -> Value {
    let ran = convert(circuits, &format!("{flags} --strict"));
    assert_eq!(ran.code, 0, "{circuits}: {}", ran.err);
    serde_json::from_str(&ran.out).unwrap()
}

fn block(path: &Value) -> Value {
    json!([path["fixed"], path["width"]])
}

#[test]
fn a_width_is_read_in_any_unit() {
    let ways = [
        ("width", "6"),
        ("Width", "75"),
        ("Width (GHz)", "75"),
        ("Width (GHz)", "69"),
        ("Width (slots)", "6"),
        ("Slots", "6"),
        ("Number of slots", "6"),
        ("FSU", "6"),
        ("Slot width", "75"),
        ("Channel width", "75 GHz"),
        ("Channel width", "6 slots"),
        ("Spacing", "6 x 12.5 GHz"),
        ("Bandwidth (GHz)", "75"),
        ("Bandwidth", "75 GHz"),
        ("Spectrum GHz", "75"),
        ("Breite", "\"62,6\""),
        ("M", "6"),
    ];
    for (header, cell) in ways {
        let instance = read(&format!("from,to,count,{header}\nAYR,RYE,2,{cell}"), FLEX);
        let demand = &instance["demands"][0];
        assert_eq!(
            json!([demand["count"], demand["width"]]),
            json!([2, 6]),
            "{header}"
        );
    }
}

#[test]
fn a_live_channel_is_read_in_any_way() {
    let ways = [
        ("Centre (THz),Width (GHz)", "193.1,75"),
        ("Center frequency,Slots", "193100 GHz,6"),
        ("Wavelength (nm),Width (GHz)", "1552.52,75"),
        ("Channel,Width", "C31,75"),
        ("ITU channel,Width", "31,75"),
        ("N,M", "0,6"),
        ("N,M", "0.0,6.0"),
        ("Frequency,N,M", "193.1,0,6"),
        ("Lower edge (THz),Upper edge (THz)", "193.0625,193.1375"),
        ("Start frequency,End frequency", "193.0625,193.1375"),
        (
            "Min frequency (THz),Max frequency (THz)",
            "193.0625,193.1375",
        ),
        ("f_low,f_high", "193.0625,193.1375"),
        ("Lower edge,Width (GHz)", "193.0625,75"),
        ("Frequency range", "193.0625-193.1375 THz"),
        ("First slot,Last slot", "142,147"),
        ("Start slot,Slots", "142,6"),
        ("Slots", "142-147"),
        ("fixed,width", "142,6"),
    ];
    for (headers, cells) in ways {
        let instance = read(&format!("id,route,{headers}\nc,AYR > ELY,{cells}"), FLEX);
        let path = &instance["lightpaths"][0];
        assert_eq!(block(path), json!([142, 6]), "{headers}");
        assert!(path.get("tunable").is_none() && instance["lightpaths"][1].is_null());
    }
}

#[test]
fn a_backup_is_as_wide_as_its_working_path() {
    let ways = [
        ("Centre,Width,Backup centre frequency", "193.1,75,193.2"),
        ("First slot,Slots,Backup first slot", "142,6,150"),
        ("Slots,Backup slots", "142-147,150-155"),
    ];
    for (headers, cells) in ways {
        let list = format!("route,backup,{headers}\nAYR > ELY,AYR > WYE > RYE > ELY,{cells}");
        let path = &read(&list, FLEX)["lightpaths"][0];
        assert_eq!(block(path), json!([142, 6]), "{headers}");
        assert_eq!(path["backup"]["fixed"], 150, "{headers}");
    }
    let rows = "id,role,route,Centre,Width\nc,working,AYR > ELY,193.1,75\nc,backup,AYR > WYE > RYE > ELY,193.1,50";
    assert!(
        convert(rows, FLEX)
            .err
            .contains("its backup has another width")
    );
}

#[test]
fn the_ends_of_a_grid_are_edges_if_the_channels_say_so() {
    let instance = read(
        "route,Centre,Width\nAYR > ELY,193.1,75",
        "--grid 191.3-196.1/12.5",
    );
    assert_eq!(instance["wavelengths"], 384);
    assert_eq!(block(&instance["lightpaths"][0]), json!([142, 6]));
    let instance = read(
        "route,Centre,Width\nAYR > ELY,193.1,37.5",
        "--grid 191.3-196.1/12.5",
    );
    assert_eq!(block(&instance["lightpaths"][0]), json!([144, 3]));
}

#[test]
fn a_channel_off_the_slots_holds_all_that_it_touches() {
    for columns in ["Centre,Width\nAYR > ELY,193.1,37.5", "N,M\nAYR > ELY,0,3"] {
        let ran = convert(&format!("route,{columns}"), FLEX);
        assert!(
            ran.err.contains("holds each wavelength that it touches"),
            "{}",
            ran.err
        );
        let instance: Value = serde_json::from_str(&ran.out).unwrap();
        assert_eq!(block(&instance["lightpaths"][0]), json!([143, 4]));
        let finer = read(&format!("route,{columns}"), "--grid 191.3-196.1/flex6.25");
        assert_eq!(block(&finer["lightpaths"][0]), json!([286, 6]));
    }
}

#[test]
fn widths_that_fit_a_fixed_grid_change_nothing() {
    let list = "route,Channel,Spacing,Slot\nAYR > ELY,C34,100,4\nELY > RYE,C35,50,7";
    let paths = &read(list, "--grid C21-C60")["lightpaths"];
    assert_eq!(
        [block(&paths[0]), block(&paths[1])],
        [json!([14, null]), json!([15, null])]
    );
    let alike = read("route,Spacing\nAYR > ELY,50", "--wavelengths 96");
    assert!(alike["lightpaths"][0].get("width").is_none());
    let in_slots = read("route,Spacing\nAYR > ELY,50", "--wavelengths 384");
    assert_eq!(in_slots["lightpaths"][0]["width"], 4);
}

#[test]
fn a_tuning_range_limits_the_centre() {
    let list = "from,to,Width (GHz),Tuning range\nAYR,RYE,75,193.1-193.2 THz";
    assert_eq!(read(list, FLEX)["demands"][0]["tunable"], "142-155");
}

#[test]
fn a_link_offers_the_slots_between_its_edges() {
    let links = "from,to,km,Channels\nA,B,5,191.3-191.4 THz\nB,C,5,191.35-196.1 THz";
    let links =
        &Desk::with(&[("links.csv", links)]).ask(&format!("convert links.csv {FLEX}"))["links"];
    assert_eq!(
        [&links[0]["spectra"], &links[1]["spectra"]],
        [&json!(["1-8"]), &json!(["5-384"])]
    );
}

#[test]
fn what_is_in_doubt_is_told() {
    let doubts = [
        (
            "from,to,count,Width\nAYR,RYE,1,75\nAYR,ELY,1,",
            FLEX,
            "has no width",
        ),
        ("from,to,count\nAYR,RYE,1", FLEX, "has no width"),
        (
            "from,to,count,Width,Guard band (GHz)\nAYR,RYE,1,75,12.5",
            FLEX,
            "does not enforce",
        ),
        (
            "from,to,count,Width (GHz),Slots\nAYR,RYE,1,75,4",
            FLEX,
            "disagree",
        ),
        ("route,Frequency,N,M\nAYR > ELY,193.1,8,6", FLEX, "disagree"),
        (
            "route,Slot,Slots\nAYR > ELY,9,6",
            FLEX,
            "the lowest slots in service",
        ),
        (
            "from,to,count,Slots\nAYR,RYE,1,4",
            "--grid C21-C60",
            "could hold widths",
        ),
        (
            "from,to,count,Width\nAYR,RYE,1,75\nAYR,ELY,1,50",
            "--wavelengths 40",
            "slots of 12.5",
        ),
    ];
    for (list, flags, warning) in doubts {
        let ran = convert(list, flags);
        let is_told = |line: &str| line.starts_with("warning") && line.contains(warning);
        assert!(
            ran.code == 0 && ran.err.lines().any(is_told),
            "{list}: {}",
            ran.err
        );
    }
}

#[test]
fn what_cannot_be_read_is_a_fault() {
    let faults = [
        (
            "from,to,count,Slots\nAYR,RYE,1,4\nAYR,ELY,1,4\nAYR,WYE,1,2.5",
            FLEX,
            "is no width",
        ),
        ("from,to,count,Slots\nAYR,RYE,1,0", FLEX, "is no width"),
        (
            "route,First slot,Last slot\nAYR > ELY,9,6",
            FLEX,
            "two edges",
        ),
        ("route,N,M\nAYR > ELY,(16),6", FLEX, "no whole number"),
        (
            "route,First slot,Slots\nAYR > ELY,ask,6\nELY > RYE,1,6",
            FLEX,
            "no edge",
        ),
        ("route,First slot\nAYR > ELY,9", FLEX, "no width"),
        (
            "route,N,M\nAYR > ELY,0,6",
            "--wavelengths 384",
            "191.3-196.1/flex",
        ),
        (
            "route,N,M\nAYR > ELY,0,6\nELY > AYR,8,6",
            FLEX,
            "slots 146-151",
        ),
    ];
    for (list, flags, fault) in faults {
        let ran = convert(list, flags);
        assert!(
            ran.code == 2 && ran.err.contains(fault),
            "{list}: {}",
            ran.err
        );
    }
}

const ORDERS: &str = "id,from,to,route,Centre (THz),Width (GHz),protection,Tuning range
live,,,AYR > ELY,193.1,75,,
new,AYR,RYE,,,50,yes,193.0-193.3 THz
wide,ELY,WYE,,,150,,";

#[test]
fn a_plan_gives_centre_width_n_and_m() {
    let desk = Desk::with(&[("ring.csv", RING), ("list.csv", ORDERS)]);
    desk.ask(&format!("solve ring.csv list.csv {FLEX} -o plan.csv"));
    let table = desk.read("plan.csv");
    let row = |start: &str| table.lines().find(|line| line.contains(start)).unwrap();
    assert!(row("id,copy").ends_with("width (slots),width (GHz),N,M"));
    assert!(row("live,1").contains(",142,193.1,1552.52,") && row("live,1").ends_with(",6,75,0,6"));

    let verify = format!("verify ring.csv list.csv {FLEX} --plan edited.csv --require-proof");
    let edits = [
        (",6,75,0,6", 0),
        (",4,75,0,6", 1),
        (",6,50,0,6", 1),
        (",6,75,2,6", 1),
        (",6,75,0,4", 1),
    ];
    for (edited, code) in edits {
        desk.write("edited.csv", table.replace(",6,75,0,6", edited));
        assert_eq!(desk.run(&verify).code, code, "{edited}");
    }
}

#[test]
fn the_circuit_list_is_the_next_rounds_live_network() {
    let desk = Desk::with(&[("ring.csv", RING), ("list.csv", ORDERS)]);
    let plan = desk.ask(&format!("solve ring.csv list.csv {FLEX} -o plan.xlsx"));
    desk.ask(&format!(
        "verify ring.csv list.csv {FLEX} --plan plan.xlsx --require-proof"
    ));
    let next = desk.ask(&format!("convert ring.csv plan.xlsx {FLEX} --strict"));
    for entry in plan["lightpaths"].as_array().unwrap() {
        let mut paths = next["lightpaths"].as_array().unwrap().iter();
        let path = paths.find(|path| path["id"] == entry["id"]).unwrap();
        let own = if entry["role"] == "backup" {
            &path["backup"]
        } else {
            path
        };
        assert_eq!(
            [&own["fixed"], &path["width"]],
            [&entry["wavelengths"][0], &entry["width"]]
        );
    }
}

#[test]
fn generated_networks_have_the_widths_that_were_asked_for() {
    let desk = Desk::new();
    desk.ask("generate planted --nodes 8 --wavelengths 48 --widths 3,4 -o flex.json");
    let paths = desk.json("flex.json")["lightpaths"].take();
    let mut widths: Vec<_> = paths
        .as_array()
        .unwrap()
        .iter()
        .map(|path| path["width"].as_u64())
        .collect();
    widths.sort_unstable();
    widths.dedup();
    assert_eq!(widths, [Some(3), Some(4)]);
    assert_eq!(desk.ask("solve flex.json")["value"], 0);
}
