//! Lists of sites and fibre registers, as planners keep them.

use serde_json::{Value, json};

use crate::Desk;

#[track_caller]
fn reads(register: &str, expected: Value) {
    Desk::reads_files(&[("links.csv", register)], "--grid C21-C60", expected);
}

#[test]
fn lengths_in_any_unit() {
    for (header, cell) in [
        ("Miles", "50"),
        ("Länge [m]", "80467"),
        ("Footage (ft)", "264000"),
        ("Distance", "50 mi"),
    ] {
        reads(
            &format!("From,To,{header}\nAYR,ELY,{cell}\n"),
            json!({"km": {"AYR-ELY": 80}, "quiet": true}),
        );
    }
    reads(
        "From,To,Span length\nAYR,ELY,80467\n",
        json!({"warned": "metres"}),
    );
}

#[test]
fn fibers_are_the_pairs_that_carry_wavelengths() {
    for (headers, cells) in [
        ("Pairs", "2"),
        ("Strands", "4"),
        ("Fibre count,DWDM pairs", "96,2"),
        ("Fasern gesamt,davon für WDM", "48,4"),
        ("Strand count,DWDM strands", "48,13-16"),
    ] {
        reads(
            &format!("From,To,{headers}\nAYR,ELY,{cells}\n"),
            json!({"links": ["AYR-ELY", "AYR-ELY"], "quiet": true}),
        );
    }
    reads(
        "From,To,Fibre count\nAYR,ELY,96\n",
        json!({"warned": "=strands"}),
    );
}

#[test]
fn parallel_cables_and_both_directions() {
    reads(
        "From,To,km\nAYR,ELY,10\nAYR,ELY,14\n",
        json!({"link_count": 2, "quiet": true}),
    );
    reads(
        "From,To,km\nAYR,ELY,10\nELY,AYR,10\nELY,RYE,7\nRYE,ELY,7\n",
        json!({"link_count": 2, "quiet": true}),
    );
}

#[test]
fn links_that_are_not_in_service_are_left_out() {
    for (header, [live, planned]) in [
        ("Status", ["Lit", "im Bau"]),
        ("In use?", ["Yes", "No"]),
        ("Stage", ["Live (notice given)", "To be installed"]),
        ("Xyzzy", ["Live", "Ceased"]),
    ] {
        let register = format!("From,To,km,{header}\nAYR,ELY,1,{live}\nELY,RYE,2,{planned}\n");
        reads(&register, json!({"links": ["AYR-ELY"], "quiet": true}));
    }
}

#[test]
fn ducts_are_risks() {
    let register = "Von,Nach,Trasse\nAYR,ELY,T1\nELY,RYE,\"t1, T2\"\nRYE,WYE,T2\nWYE,AYR,-\n";
    reads(
        register,
        json!({"risks": [["AYR-ELY", "ELY-RYE"], ["ELY-RYE", "RYE-WYE"]]}),
    );
    let plural = "Origine,Destination,Fourreaux\nAYR,ELY,Nord\nELY,RYE,Nord | Quai\n";
    reads(
        plural,
        json!({"risks": [["AYR-ELY", "ELY-RYE"]], "quiet": true}),
    );
}

#[test]
fn a_link_may_have_fewer_channels() {
    let channels = json!({"AYR-ELY": 8, "ELY-RYE": 40});
    reads(
        "From,To,Channels\nAYR,ELY,C29-C36\nELY,RYE,C21-C60\n",
        json!({"channels": channels, "quiet": true}),
    );
    reads(
        "From,To,Equipped channels\nAYR,ELY,8ch\nELY,RYE,40ch\n",
        json!({"channels": channels, "warned": "not which"}),
    );
    reads(
        "From,To,Xyzzy\nAYR,ELY,4x12 E9\n",
        json!({"channels": {"AYR-ELY": 40}, "quiet": true}),
    );
}

#[test]
fn ditto_marks_repeat_the_cell_above() {
    reads(
        "From,To,Owner\nAYR,ELY,Us\n\",RYE,\"\nELY,RYE,\"\n",
        json!({"links": ["AYR-ELY", "AYR-RYE", "ELY-RYE"]}),
    );
}

#[test]
fn sites_are_found_by_their_names_under_any_header() {
    let sites = "Plugh,Xyzzy,Country\nAYR,Ayr Harbour,UK\nELY,Ely Fen,UK\nTBA,Toba,UK\n";
    let links = "Foo,Bar,km\nAyr Harbour,Ely Fen,10\nEly Fen,Toba,20\nToba,Ayr Harbour,30\n";
    let list =
        "Circuit,Path,Channel\nS1,AYR > ELY > TBA,C21\nS2,ELY > AYR,C22\nS3,TBA > AYR > ELY,C23\n";
    let files = [
        ("sites.csv", sites),
        ("links.csv", links),
        ("list.csv", list),
    ];
    Desk::reads_files(
        &files,
        "--grid C21-C60",
        json!({"nodes": 3, "link_count": 3, "fixed": [1, 2, 3], "quiet": true}),
    );
}

#[test]
fn a_list_of_sites_is_no_list_of_links() {
    let links = ("links.csv", "From,To,km\nAYR,ELY,1\nELY,RYE,2\nRYE,WYE,3\n");
    for sites in [
        "Site,Building\nAYR,Hut\nELY,Hut\nRYE,Depot\nWYE,Hut\n",
        "Site,Xyzzy\nAYR,RYE\nELY,RYE\nRYE,AYR\nWYE,AYR\n",
        "Bâtiment,Local\nAYR,Cave\nELY,Cave\nRYE,RDC\nWYE,Cave\n",
    ] {
        let expected = json!({"nodes": 4, "link_count": 3, "demands": [], "quiet": true});
        Desk::reads_files(&[("sites.csv", sites), links], "--wavelengths 4", expected);
    }
}

#[test]
fn sites_may_be_headed_as_structures() {
    let files = [
        ("sites.csv", "Code,Ouvrage\nAY,Ayr\nEL,Ely\nRY,Rye\n"),
        ("links.csv", "From,To,km\nAyr,Ely,1\nEly,Rye,2\n"),
        ("list.csv", "Circuit,Path\nS1,AY>EL>RY\n"),
    ];
    Desk::reads_files(
        &files,
        "--wavelengths 4",
        json!({"nodes": 3, "routed": ["Ayr>Ely>Rye"], "quiet": true}),
    );
}

#[test]
fn sites_with_a_length_to_their_hub_are_links() {
    reads(
        "Site,Remote,km\nAYR,HUB,1\nELY,HUB,2\nRYE,HUB,3\n",
        json!({"nodes": 4, "link_count": 3}),
    );
}

#[test]
fn both_ends_may_share_a_cell() {
    let register = "Liaison;Longueur\nAyr <> Ely;10,5 km\nEly <> Rye;20 km\nRye <> Ayr;30 km\n";
    let apart = "Between,And\nAyr,Ely\nEly,Rye\nRye,Ayr\n";
    reads(apart, json!({"links": ["Ayr-Ely", "Ely-Rye", "Ayr-Rye"]}));
    reads(
        register,
        json!({"km": {"Ayr-Ely": 11, "Ely-Rye": 20, "Ayr-Rye": 30}}),
    );
}

#[test]
fn a_row_of_units_belongs_to_the_header_but_a_site_named_like_a_unit_does_not() {
    reads(
        "From,To,Length\n,,m\nAYR,ELY,12000\n",
        json!({"km": {"AYR-ELY": 12}}),
    );
    reads(
        "From,To,Length\nM,NM,\nM,ELY,12\n",
        json!({"links": ["M-NM", "M-ELY"], "km": {"M-NM": null, "M-ELY": 12}}),
    );
}

#[test]
fn a_header_may_have_two_rows() {
    let register = ",A end,,B end,,,\nCable,Code,Rack,Code,Rack,km,Pairs\nF1,AYR,R1,ELY,R2,12,2\n";
    reads(
        register,
        json!({"km": {"AYR-ELY": 12}, "links": ["AYR-ELY", "AYR-ELY"]}),
    );
}
