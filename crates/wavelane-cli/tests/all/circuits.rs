//! Lists of circuits, as planners keep them.

use serde_json::json;

use crate::{Desk, RING};

const GRID: &str = "--grid C21-C60";

#[test]
fn one_list_holds_live_routed_unrouted_and_ceased_rows() {
    let list = "Service ref,A end,Z end,Routing,ITU Ch,State\nS1,AYR,RYE,AYR-ELY-RYE,25,In \
                service\nS2,AYR,RYE,AYR-WYE-RYE,,Ordered\nS3,ELY,WYE,TBD,,Forecast\nS4,AYR,ELY,\
                AYR-ELY,25,Decommissioned\n";
    let expected = json!({
        "live": [
            "AYR>ELY>RYE 192.5",
        ], "routed": ["AYR>WYE>RYE"], "demands": ["ELY-WYE"], "ids": ["S1", "S2", "S3"],
        "link_count": 4, "quiet": true,
    });
    Desk::reads(list, GRID, expected);
}

#[test]
fn a_heading_gives_its_status_to_the_rows_below() {
    let list = "Circuit,From,To,Path,ITU\nIn service,,,,\nS1,AYR,ELY,AYR>ELY,25\nPlanned (path \
                and channel are still open),,,,\nS2,AYR,RYE,,\nCeased (kept here for the yearly \
                audit),,,,\nS3,AYR,ELY,AYR>ELY,26\n";
    Desk::reads(
        list,
        GRID,
        json!({"live": ["AYR>ELY 192.5"], "demands": ["AYR-RYE"], "quiet": true}),
    );
}

#[test]
fn an_order_for_two_circuits_is_no_id() {
    let list = "Order,Path,Protection,ITU\nO1,AYR>ELY,no,21\nO1,ELY>RYE,no,21\n";
    Desk::reads(
        list,
        GRID,
        json!({"live": ["AYR>ELY 192.1", "ELY>RYE 192.1"], "quiet": true}),
    );
    let sparse = "Order,Role,Path,ITU\n,Working,AYR>ELY>RYE,25\n,Protect,AYR>WYE>RYE,27\nO1,\
                  Working,AYR>ELY,21\nO1,Working,ELY>RYE,21\n";
    let live = [
        "AYR>ELY>RYE 192.5",
        "AYR>WYE>RYE 192.7",
        "AYR>ELY 192.1",
        "ELY>RYE 192.1",
    ];
    Desk::reads(sparse, GRID, json!({"live": live}));
}

#[test]
fn a_word_for_a_channel_may_head_the_ids() {
    let list = "Lambda ID,Path,THz\nL-017,AYR>ELY,192.5\nL-018,AYR>ELY,192.6\n";
    let expected = json!({
        "ids": ["L-017", "L-018"],
        "live": ["AYR>ELY 192.5", "AYR>ELY 192.6"],
        "quiet": true,
    });
    Desk::reads(list, GRID, expected);
}

#[test]
fn every_spelling_of_a_channel_is_one_frequency() {
    for (header, cell) in [
        ("DWDM channel", "41"),
        ("Channel", "C41"),
        ("Channel", "ITU 41"),
        ("Kanal", "\"194,1 THz\""),
        ("Frequency (GHz)", "194100"),
        ("Longueur d'onde", "1544.53 nm"),
        ("Optic (nm)", "1544.53"),
        ("Channel", "C41 (194.1 THz)"),
        ("Wavelength", "Ch 21 (194.1 THz)"),
    ] {
        let list = format!("Circuit,Path,{header}\nS1,AYR>ELY,{cell}\n");
        Desk::reads(
            &list,
            GRID,
            json!({"live": ["AYR>ELY 194.1"], "quiet": true}),
        );
    }
    let mixed =
        "Circuit,Path,Channel\nS1,AYR>ELY,H41\nS2,AYR>ELY,42.5\nS3,AYR>ELY,43\nS4,AYR>ELY,194.4\n";
    let live = [
        "AYR>ELY 194.15",
        "AYR>ELY 194.25",
        "AYR>ELY 194.3",
        "AYR>ELY 194.4",
    ];
    Desk::reads(mixed, "--grid C21-H60", json!({"live": live}));
    Desk::reads(
        "Path,Channel\nAYR>ELY,L75\n",
        "--grid 187-190",
        json!({"live": ["AYR>ELY 187.5"]}),
    );
    Desk::reads(
        "Path,CWDM\nAYR>ELY,1490\nAYR>ELY,1611 nm\n",
        "--grid 1471-1611",
        json!({"fixed": [2, 8]}),
    );
}

#[test]
fn a_bare_number_is_itu_only_where_something_says_so() {
    let list = |header: &str, number: u32| format!("Path,{header}\nAYR>ELY,{number}\n");
    Desk::reads(
        &list("Channel", 30),
        GRID,
        json!({"fixed": [30], "warned": "--channels itu"}),
    );
    Desk::reads(
        &list("Channel", 30),
        "--grid C21-C60 --channels itu",
        json!({"fixed": [10], "quiet": true}),
    );
    Desk::reads(
        &list("Channel", 30),
        "--grid C21-C60 --channels index",
        json!({"fixed": [30], "quiet": true}),
    );
    Desk::reads(
        &list("Channel", 55),
        GRID,
        json!({"fixed": [35], "quiet": true}),
    );
    Desk::reads(
        &list("Channel", 7),
        GRID,
        json!({"fixed": [7], "quiet": true}),
    );
    Desk::reads(
        &list("fixed", 30),
        GRID,
        json!({"fixed": [30], "quiet": true}),
    );
    Desk::reads(
        &format!("ITU channels in use\n{}", list("Channel", 30)),
        GRID,
        json!({"fixed": [10], "quiet": true}),
    );
}

#[test]
fn protection_words_and_given_backups() {
    let list = "Order,From,To,Resilience\nO1,AYR,RYE,1+1\nO2,AYR,RYE,Node \
                disjoint\nO3,AYR,RYE,nein\nO4,AYR,RYE,Nil\n";
    Desk::reads(
        list,
        GRID,
        json!({"demands": ["AYR-RYE link", "AYR-RYE node", "AYR-RYE", "AYR-RYE"], "quiet": true}),
    );
    let asked = "Order,From,To,Secours demandé\nO1,AYR,RYE,oui\nO2,AYR,RYE,non\n";
    Desk::reads(
        asked,
        GRID,
        json!({"demands": ["AYR-RYE link", "AYR-RYE"], "quiet": true}),
    );
    let routed = "Circuit,Path,Protected\nS1,AYR>ELY,yes\n";
    Desk::reads(routed, GRID, json!({"routed": ["AYR>ELY link"]}));

    let pair =
        json!({"live": ["AYR>ELY>RYE 192.5", "AYR>WYE>RYE 192.7"], "ids": ["S1"], "quiet": true});
    for list in [
        "Circuit,Main path,ITU,Standby path,Standby channel\nS1,AYR>ELY>RYE,25,AYR>WYE>RYE,27\n",
        "Circuit,Role,Path,ITU\nS1,Working,AYR>ELY>RYE,25\nS1,Protect,AYR>WYE>RYE,27\n",
        "Xyzzy,Role,Path,ITU\nS1,Working,AYR>ELY>RYE,25\nS1,Protect,AYR>WYE>RYE,27\n",
        "Schaltauftrag,Rolle,Weg,ITU\nS1,Arbeitsweg,AYR>ELY>RYE,25\nS1,Ersatzweg,AYR>WYE>RYE,27\n",
        "Circuit,Protection,Path,Channel,Plugh path,Plugh \
         channel\nS1,1+1,AYR>ELY>RYE,C25,AYR>WYE>RYE,C27\n",
    ] {
        Desk::reads(list, GRID, pair.clone());
    }
}

#[test]
fn one_plus_one_is_no_path_over_link_1() {
    let files = [
        ("links.csv", "No,From,To,km\n1,AYR,ELY,5\n"),
        (
            "list.csv",
            "Order,From,To,Protection type\nO1,AYR,ELY,1+1\n",
        ),
    ];
    Desk::reads_files(
        &files,
        GRID,
        json!({"demands": ["AYR-ELY link"], "quiet": true}),
    );
}

#[test]
fn a_yes_that_goes_with_the_backups_asks_for_one() {
    let list = "Circuit,From,To,Xyzzy,Path,Backup \
                path,Channel\nS1,AYR,RYE,yes,AYR>ELY>RYE,AYR>WYE>RYE,C25\nS2,AYR,ELY,no,AYR>ELY,,\
                C26\nS3,ELY,WYE,yes,,,\n";
    Desk::reads(
        list,
        GRID,
        json!({"demands": ["ELY-WYE link"], "quiet": true}),
    );
}

#[test]
fn a_route_may_be_given_in_many_ways() {
    let links = "Cable,From,To\nF1,AYR,ELY\nF2,ELY,RYE\nF3,RYE,WYE\nF4,WYE,AYR\n";
    for (header, cell) in [
        ("Path", "AYR to ELY to RYE"),
        ("Path", "AYR to RYE via ELY"),
        ("Via", "ELY"),
        ("Cables used", "F1 + F2"),
        ("Xyzzy", "AYR / ELY / RYE"),
    ] {
        let list = format!("Circuit,From,To,{header},Channel\nS1,AYR,RYE,{cell},C30\n");
        Desk::reads_files(
            &[("links.csv", links), ("list.csv", &list)],
            GRID,
            json!({"live": ["AYR>ELY>RYE 193"]}),
        );
    }
}

#[test]
fn ends_in_one_cell_stand_in_for_a_missing_route() {
    let list = "Circuit,Link,Route\nS1,AYR - RYE,AYR/ELY/RYE\nS2,ELY - WYE,\n";
    Desk::reads(
        list,
        GRID,
        json!({"routed": ["AYR>ELY>RYE"], "demands": ["ELY-WYE"]}),
    );
}

#[test]
fn what_would_be_planned_wrongly_is_refused() {
    Desk::reads(
        "Circuit,From,To,ITU\nS1,AYR,RYE,25\n",
        GRID,
        json!({"refused": "S1"}),
    );
    Desk::reads(
        "Circuit,From,To,Path\nS1,AYR,RYE,AYR>ELY\n",
        GRID,
        json!({"refused": "S1"}),
    );
    Desk::reads(
        "Circuit,Path,Channel\nS1,AYR>ELY,C25\n",
        "--wavelengths 40",
        json!({"refused": "--grid"}),
    );
    Desk::reads(
        "Circuit,Path,Channel\nS1,AYR>ELY,H25\n",
        GRID,
        json!({"refused": "H25"}),
    );
    Desk::reads(
        "Circuit,Path,Channel\nS1,AYR>ELY,C25\nS2,ELY>AYR,192.5\n",
        GRID,
        json!({"refused": "S2"}),
    );
    Desk::reads(
        "Circuit,Path,Channel\nS1,AYR>ELY,#REF!\n",
        GRID,
        json!({"refused": "#REF!"}),
    );
}

#[test]
fn a_rows_id_lets_it_be_kept_when_rows_are_added_above_it() {
    let old = "Order no,From,To,Qty\nO-7,AYR,RYE,2\n";
    let new = "Order no,From,To,Qty\nO-8,AYR,RYE,1\nO-7,AYR,RYE,2\n";
    let desk = Desk::with(&[("ring.csv", RING), ("old.csv", old), ("new.csv", new)]);
    let before = desk.ask("solve ring.csv old.csv --grid C21-C60 -o plan.json");
    let after = desk.ask("solve ring.csv new.csv --grid C21-C60 --keep plan.json");
    assert_eq!(
        after["lightpaths"].as_array().unwrap()[1..],
        before["lightpaths"].as_array().unwrap()[..]
    );
}

#[test]
fn protected_circuits_go_through_every_output() {
    let desk = Desk::new();
    std::fs::copy(
        crate::repository().join("examples/operator.xlsx"),
        desk.path("book.xlsx"),
    )
    .unwrap();
    for plan in ["plan.json", "plan.csv", "plan.xlsx"] {
        let solved = desk.ask(&format!(
            "solve book.xlsx {GRID} -o {plan} --report report.html"
        ));
        let backups = solved["lightpaths"]
            .as_array()
            .unwrap()
            .iter()
            .filter(|entry| entry["role"] == "backup");
        assert_eq!(backups.count(), 12);
        assert_eq!(
            desk.ask(&format!("verify book.xlsx {GRID} --plan {plan}"))["valid"],
            true
        );
        assert_eq!(
            desk.ask(&format!("solve book.xlsx {GRID} --keep {plan}"))["lightpaths"],
            solved["lightpaths"]
        );
    }
    let instance = desk.ask(&format!("convert book.xlsx {GRID}"));
    for copy in ["copy.csv", "copy.xlsx"] {
        desk.ask(&format!("convert book.xlsx {GRID} -o {copy}"));
        assert_eq!(desk.ask(&format!("convert {copy}")), instance);
    }
}
