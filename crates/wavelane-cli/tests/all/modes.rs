//! Modes, as people write them and as they get them back.

use serde_json::{Value, json};

use crate::{Desk, Ran};

const FLEX: &str = "--grid 191.3-191.9/flex";
const LINKS: &str = "from,to,km\nAYR,ELY,400\nELY,RYE,400\nRYE,WYE,400\nWYE,AYR,1500\n";
const MODES: &str = "id,gbps,width,cost,reach_km\nfar,100,4,5,2000\nnear,400,6,8,800\n";

fn desk(modes: &str, circuits: &str) -> Desk {
    Desk::with(&[
        ("links.csv", LINKS),
        ("modes.csv", modes),
        ("list.csv", circuits),
    ])
}

fn convert(modes: &str, circuits: &str) -> Ran {
    desk(modes, circuits).run(&format!(
        "convert links.csv modes.csv list.csv {FLEX} --json"
    ))
}

/// The instance, which must be read without a doubt.
#[track_caller]
fn read(modes: &str, circuits: &str) -> Value {
    let ran = convert(modes, circuits);
    assert!(
        ran.code == 0 && !ran.err.contains("warning"),
        "{circuits}: {}",
        ran.err
    );
    serde_json::from_str(&ran.out).unwrap()
}

#[track_caller]
fn succeeds(desk: &Desk, line: &str) -> String {
    let ran = desk.run(line);
    assert_eq!(ran.code, 0, "{line}: {}{}", ran.out, ran.err);
    ran.out
}

#[test]
fn a_table_of_modes_is_read_in_a_planners_words() {
    let near = json!([{"id": "near", "gbps": 400.0, "width": 6, "cost": 8, "reach_km": 800.0}]);
    for table in [
        "id,gbps,width,cost,reach_km\nnear,400,6,8,800\n",
        "Mode;Line rate (Gb/s);Spacing (GHz);Price;Reach (km)\nnear;400;75;8;800\n",
        "Name,Rate,Slots,Cost,Max distance\nnear,400G,6,8,800 km\n",
        "Mode,Capacity,Channel width,Cost,Reach\nnear,400,75 GHz,8,800\n",
        "Mode,Bit rate,Spacing,Cost,Reach\nnear,400,75,8,800\nTotal,400,75,8,800\n",
    ] {
        assert_eq!(
            read(table, "from,to,gbps\nAYR,ELY,100\n")["modes"],
            near,
            "{table}"
        );
    }
    let with_baud = "Mode,Baud rate,Bit rate,Slots\nnear,64,400,6\n";
    let mode = &read(with_baud, "from,to,gbps\nAYR,ELY,100\n")["modes"][0];
    assert_eq!(
        json!([mode["gbps"], mode["meta"]]),
        json!([400.0, {"Baud rate": "64"}])
    );
}

#[test]
fn what_a_table_of_modes_leaves_in_doubt_is_said() {
    let list = "from,to,gbps\nAYR,ELY,100\n";
    for (table, code, words) in [
        ("id,gbps,width\nnear,400,50\n", 0, "could count slots"),
        (
            "id,gbps,slots,Required OSNR\nnear,400,6,21\n",
            0,
            "not enforced",
        ),
        ("id,gbps,slots,cost\nnear,400,6,1.5\n", 2, "row 2"),
        ("id,gbps,slots\nnear,400,6\nnear,100,4\n", 2, "row 3"),
        ("id,gbps,slots\nnear,400,wide\n", 2, "is no width"),
        ("id,gbps,slots\nfar,n/a,4\nnear,400,6\n", 2, "is no rate"),
        ("id,gbps,slots,cost\nnear,400,6,TBD\n", 0, "has no cost"),
        ("id,gbps,slots,reach\nnear,400,6,\n", 0, "has no reach"),
    ] {
        let ran = convert(table, list);
        assert!(
            ran.code == code && ran.err.contains(words),
            "{table}: {}",
            ran.err
        );
    }
}

#[test]
fn with_modes_a_rate_is_what_each_copy_carries() {
    let list = "id,from,to,Rate,Modes\na,AYR,RYE,1.2T,\nb,AYR,RYE,2 x 400G,\"far, near\"\nc,AYR,RYE,100,Far\n";
    let instance = read(MODES, list);
    let demands = instance["demands"].as_array().unwrap().iter();
    let read: Value = demands
        .map(|own| json!([own["count"], own["gbps"], own["modes"]]))
        .collect();
    let expected = json!([
        [1, 1200.0, null],
        [2, 400.0, ["far", "near"]],
        [1, 100.0, ["far"]]
    ]);
    assert_eq!(read, expected);

    let desk = desk(MODES, "from,to,gbps\nAYR,RYE,250\n");
    let line =
        format!("convert links.csv modes.csv list.csv {FLEX} --gbps-per-lightpath 100 --json");
    let counted: Value = serde_json::from_str(&succeeds(&desk, &line)).unwrap();
    let demand = &counted["demands"][0];
    assert_eq!(json!([demand["count"], demand["gbps"]]), json!([3, null]));
}

#[test]
fn a_live_circuit_has_its_width_from_its_mode() {
    // 191.3375 THz is the centre of the slots 1 to 6.
    let list = "id,route,THz,mode,regen\nlive,AYR > ELY > RYE > WYE,191.3375,near,ELY\n";
    let path = &read(MODES, list)["lightpaths"][0];
    let read = json!([
        path["fixed"],
        path["gbps"],
        path["modes"],
        path["regenerators"]
    ]);
    assert_eq!(read, json!([1, 400.0, ["near"], ["ELY"]]));
    let ran = convert(
        MODES,
        "route,fixed,slots,mode,gbps\nAYR > ELY,1,4,near,400\n",
    );
    assert!(
        ran.code == 2 && ran.err.contains("take 6 slots"),
        "{}",
        ran.err
    );
}

const ORDERS: &str = "id,from,to,gbps,count,protection\n\
                      long,AYR,WYE,400,1,link\nshort,ELY,RYE,100,2,\nfat,AYR,RYE,1200,1,\n";

#[test]
fn a_plan_with_modes_comes_back_whole_from_every_format() {
    let desk = desk(MODES, ORDERS);
    let inputs = format!("links.csv modes.csv list.csv {FLEX}");
    for objective in ["cost", "blocking"] {
        let told = succeeds(
            &desk,
            &format!("solve {inputs} --objective {objective} -o plan.json"),
        );
        assert!(told.contains("Materials by site"), "{told}");
        for file in ["plan.csv", "plan.xlsx"] {
            succeeds(
                &desk,
                &format!("convert {inputs} --plan plan.json -o {file}"),
            );
            succeeds(
                &desk,
                &format!("verify {inputs} --plan {file} --require-proof"),
            );
            succeeds(
                &desk,
                &format!("convert {inputs} --plan {file} -o again.json"),
            );
            assert_eq!(desk.json("again.json"), desk.json("plan.json"), "{file}");
        }
    }
}

#[test]
fn a_circuit_list_with_modes_is_the_next_rounds_live_network() {
    let desk = desk(MODES, ORDERS);
    let network = format!("links.csv modes.csv {FLEX} --objective cost --strict");
    succeeds(&desk, &format!("solve {network} list.csv -o plan.xlsx"));
    let [first, second] = ["list.csv", "plan.xlsx"].map(|circuits| {
        let told = succeeds(&desk, &format!("solve {network} {circuits} --json"));
        serde_json::from_str::<Value>(&told).unwrap()
    });
    let equipment = |plan: &Value| -> Value {
        let entries = plan["lightpaths"].as_array().unwrap().iter();
        entries
            .map(|own| json!([own["mode"], own["regenerators"], own["wavelengths"]]))
            .collect()
    };
    assert_eq!(equipment(&first), equipment(&second));
    assert_eq!(equipment(&first)[0][1], json!(["RYE"]));
    assert_eq!(equipment(&first)[1][0], json!("far"));
    let told = succeeds(&desk, &format!("solve {network} plan.xlsx"));
    assert!(told.contains("0 new circuits, 4 kept"), "{told}");
}

#[test]
fn an_instance_with_signal_quality_comes_back_whole_from_tables() {
    let figures = json!({"forward": {"noise": 9, "cd": 1, "pmd": 2, "pdl": 3}});
    let written = json!({
        "wavelengths": 16, "margin_db": 0.5,
        "links": [
            {"from": "A", "to": "B", "signal": {"k": figures}},
            {"from": "B", "to": "C", "signal": {"k": figures}},
            {"from": "A", "to": "C", "signal": {"k": figures}},
        ],
        "modes": [
            {"id": "a, b", "gbps": 2.5, "width": 30, "meta": {"x": 1}},
            {"id": "s", "gbps": 100, "width": 2, "signal": {
                "kind": "k", "best_snr": 20_000, "needs": 10_000, "noise": [[0, 0], [20, 10_000]],
            }},
            {"id": "t", "gbps": 100, "width": 3},
        ],
        "lightpaths": [{
            "id": "p", "route": ["A", "B", "C"], "gbps": 100, "modes": ["s"], "fixed": 1,
            "regenerators": ["B"], "backup": {"route": ["A", "C"], "fixed": 4, "mode": "t"},
        }],
        "demands": [{"id": "d", "from": "A", "to": "C", "gbps": 150, "modes": ["a, b", "s"]}],
    });
    let desk = Desk::with(&[("in.json", &written.to_string())]);
    succeeds(&desk, "convert in.json -o whole.json");
    for file in ["tables.csv", "tables.xlsx"] {
        succeeds(&desk, &format!("convert in.json -o {file}"));
        succeeds(&desk, &format!("convert {file} --strict -o again.json"));
        assert_eq!(desk.json("again.json"), desk.json("whole.json"), "{file}");
    }
    succeeds(&desk, "solve in.json --objective cost -o plan.json");
    let signal = &desk.json("plan.json")["lightpaths"][2]["signal"];
    assert_eq!(*signal, json!([{"snr_db": 15.5, "margin_db": 5.5}]));
    succeeds(&desk, "convert in.json --plan plan.json -o plan.csv");
    succeeds(&desk, "convert in.json --plan plan.csv -o again.json");
    assert_eq!(desk.json("again.json"), desk.json("plan.json"));
    let ran = desk.run("verify in.json --plan plan.json --margin 6");
    assert!(
        ran.code == 1 && (ran.out + &ran.err).contains("its margin is 5.5 dB, and must be 6 dB")
    );
}

#[test]
fn commands_that_need_widths_refuse_modes() {
    let desk = desk(MODES, "route,gbps\nAYR > ELY,100\n");
    for command in [
        "bounds",
        "advise",
        "design -o out.json",
        "convert --to lp -o out.lp",
    ] {
        let ran = desk.run(&format!("{command} links.csv modes.csv list.csv {FLEX}"));
        assert!(
            ran.code == 2 && ran.err.contains("gbps and modes"),
            "{command}: {}",
            ran.err
        );
    }
}

#[test]
fn a_width_in_a_plan_has_the_unit_of_its_cell() {
    let desk = desk(MODES, "id,route,slots\na,AYR > ELY,6\n");
    desk.write("plan.csv", "id,route,channel,width\na,AYR > ELY,1,75 GHz\n");
    succeeds(
        &desk,
        &format!("verify links.csv list.csv {FLEX} --plan plan.csv"),
    );
}
