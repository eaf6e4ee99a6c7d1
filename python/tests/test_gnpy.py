"""Import and export are inverses, and GNPy itself is the judge.

All networks and equipment here are made up.
"""

import itertools
import json
import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import openpyxl
import pytest

import wavelane

pytestmark = pytest.mark.filterwarnings("ignore::wavelane.Note", "ignore::wavelane.Doubt")


def amplifier(name, low=None, high=None):
    band = {"f_min": low * 1e12, "f_max": high * 1e12} if low else {}
    figures = {
        "gain_flatmax": 27,
        "gain_min": 14,
        "p_max": 22,
        "nf_min": 6,
        "nf_max": 10,
        "out_voa_auto": False,
    }
    return {
        "type_variety": name,
        "type_def": "variable_gain",
        "allowed_for_design": not low,
        **figures,
        **band,
    }


def equipment(longest_km=150, low=192.6, high=194.4):
    def mode(name, gbps, baud, spacing):
        signal = {"baud_rate": baud * 1e9, "OSNR": 9, "roll_off": 0.15, "tx_osnr": 40, "cost": 1}
        return {"format": name, "bit_rate": gbps * 1e9, "min_spacing": spacing * 1e9, **signal}

    losses = {"max_loss": 28, "padding": 10, "EOL": 0, "con_in": 0, "con_out": 0}
    powers = {"power_mode": True, "delta_power_range_db": [0, 0, 0.5], "target_extended_gain": 2.5}
    comb = {
        "baud_rate": 32e9,
        "spacing": 50e9,
        "power_dbm": 0,
        "power_range_db": [0, 0, 1],
        "roll_off": 0.15,
    }
    free = {"preamp_variety_list": [], "booster_variety_list": []}
    modes = [mode("slow", 100, 32, 50), {**mode("fast", 400, 64, 75), "other_name": ["quick"]}]
    return {
        "Edfa": [amplifier("any"), amplifier("thin", 192.5, 194.5), amplifier("long", 187, 190)],
        "Fiber": [
            {
                "type_variety": "SSMF",
                "dispersion": 1.67e-5,
                "effective_area": 83e-12,
                "pmd_coef": 1e-15,
            }
        ],
        "Span": [
            {
                "max_length": longest_km,
                "length_units": "km",
                "max_fiber_lineic_loss_for_raman": 0.25,
                **losses,
                **powers,
            }
        ],
        "Roadm": [
            {
                "target_pch_out_db": -20,
                "add_drop_osnr": 38,
                "pmd": 0,
                "pdl": 0,
                "restrictions": free,
            }
        ],
        "SI": [
            {"f_min": low * 1e12, "f_max": high * 1e12, "tx_osnr": 40, "sys_margins": 0, **comb}
        ],
        "Transceiver": [
            {
                "type_variety": "box",
                "frequency": {"min": low * 1e12, "max": high * 1e12},
                "mode": modes,
            }
        ],
    }


def network(*links):
    """A link is its two ends and the parts of each direction: a length, an amplifier's type, or
    None for a patch.
    """
    elements, chains = [], []
    for city in sorted({end for link in links for end in link[:2]}):
        place = {"location": {"city": city, "region": "", "latitude": 0, "longitude": 0}}
        elements += [{"uid": f"trx {city}", "type": "Transceiver"}]
        elements += [{"uid": f"roadm {city}", "type": "Roadm", "metadata": place}]
        chains.append([f"trx {city}", f"roadm {city}", f"trx {city}"])
    for one, other, *parts in links:
        for start, end in [(one, other), (other, one)]:
            uids = [f"{start}{end} {at}" for at in range(len(parts))]
            for uid, part in zip(uids, parts, strict=True):
                if part is None:
                    elements.append({"uid": uid, "type": "Fused"})
                elif isinstance(part, str):
                    elements.append({"uid": uid, "type": "Edfa", "type_variety": part})
                else:
                    params = {"length": part, "length_units": "km", "loss_coef": 0.2}
                    elements.append(
                        {"uid": uid, "type": "Fiber", "type_variety": "SSMF", "params": params}
                    )
            chains.append([f"roadm {start}", *uids, f"roadm {end}"])
    return {
        "elements": elements,
        "connections": [step for chain in chains for step in connect(*chain)],
    }


def connect(*uids):
    return [
        {"from_node": start, "to_node": end} for start, end in zip(uids, uids[1:], strict=False)
    ]


def request(start="P", end="Q", gbps=100, mode="slow", hops=(), name="r", both_ways=False, **more):
    ends = {
        "source": f"trx {start}",
        "destination": f"trx {end}",
        "src-tp-id": "a",
        "dst-tp-id": "z",
    }
    signal = {
        "technology": "flexi-grid",
        "trx_type": "box",
        "trx_mode": mode,
        "path_bandwidth": gbps * 1e9,
    }
    signal |= {"spacing": 50e9 if mode == "slow" else 75e9, **more}
    made = {
        "request-id": name,
        **ends,
        "bidirectional": both_ways,
        "path-constraints": {"te-bandwidth": signal},
    }
    route = [
        {"index": at, "explicit-route-usage": "route-include-ero", "num-unnum-hop": hop}
        for at, hop in enumerate(
            {"node-id": uid, "link-tp-id": "x", "hop-type": "STRICT"} for uid in hops
        )
    ]
    return made | (
        {"explicit-route-objects": {"route-object-include-exclude": route}} if hops else {}
    )


def slot(centre, width=4):
    return {"effective-freq-slot": [{"N": centre, "M": width}]}


class Desk:
    def __init__(self, folder, command):
        self.folder, self.command = folder, command

    def plan(self, net, requests=(), gear=None):
        """Plans, and checks that the hand-back reads as the same lightpaths.

        Returns GNPy's verdicts on them.
        """
        name = net if isinstance(net, str) else "net.json"
        files = {"gear.json": gear or equipment(), "asked.json": {"path-request": list(requests)}}
        for file, content in (files if isinstance(net, str) else {**files, name: net}).items():
            (self.folder / file).write_text(json.dumps(content))
        inputs = [name, "asked.json", "gear.json"]
        self.instance = wavelane.load(*(self.folder / file for file in inputs))
        self.entries = json.loads(
            self.command("solve", *inputs, "--objective=blocking", "-o", "plan.json", "--json")
        )
        self.entries = [entry for entry in self.entries["lightpaths"] if entry["wavelengths"]]
        self.command("convert", *inputs, "--to", "gnpy", "--plan", "plan.json", "-o", "back.json")
        self.back = json.loads((self.folder / "back.json").read_bytes())["path-request"]
        assert self.live(name, "back.json") == sorted(
            (e["route"], e["wavelengths"][0]) for e in self.entries
        )

        program = Path(sys.executable).with_name("gnpy-path-request")
        arguments = [program, name, "back.json", "-e", "gear.json", "-o", "answer.json"]
        # GNPy writes its answer, and then fails on its own statistics if a link is full.
        (self.folder / "answer.json").unlink(missing_ok=True)
        subprocess.run(arguments, cwd=self.folder, capture_output=True)
        verdicts = Counter()
        for answer in json.loads((self.folder / "answer.json").read_bytes())[
            "gnpy-path-computation:responses"
        ]["response"]:
            verdicts[answer.get("no-path", {}).get("no-path", "served")] += len(
                answer["response-id"].split(" | ")
            )
        return verdicts

    def live(self, *files, **options):
        read = wavelane.load(
            *(self.folder / file for file in [*files, "gear.json"]), **options
        ).to_dict()
        return sorted(
            (path["route"], path["fixed"]) for path in read["lightpaths"] if "fixed" in path
        )

    def workbook(self, middle="ILA", cable="K1", distance="Distance (km)", end="R", remark=None):
        book = openpyxl.Workbook()
        signal = [
            "TRX type",
            "Mode",
            "System: spacing",
            "System: input power (dBm)",
            "System: nb of channels",
        ]
        routing = [
            "routing: disjoint from",
            "routing: path",
            "routing: is loose?",
            "path bandwidth (Gb/s)",
        ]
        places = [
            [city, "", "", "", 0, 0, kind]
            for city, kind in [("P", "ROADM"), ("Q", middle), ("R", "ROADM")]
        ]
        sheets = {
            "Nodes": [
                [],
                ["City", "State", "Country", "Region", "Latitude", "Longitude", "Type"],
                *places,
            ],
            "Links": [
                [None, None, "east", None, "west", None, " "],
                ["Node A", "Node Z", distance, "Cable id", distance, "Cable id"],
                ["P", "Q", 70, cable],
                ["Q", "R", 55, "K2"],
            ],
            "Service": [
                [],
                ["route id", "Source", "Destination", *signal, *routing],
                ["s", "P", end, "box", "slow", 50, 1, None, None, None, None, 300],
                [None, remark],
            ],
        }
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in [["Made up"], [], [], *rows]:
                sheet.append(row)
        book.remove(book.worksheets[0])
        book.save(self.folder / "book.xlsx")
        return "book.xlsx"


@pytest.fixture
def desk(tmp_path, command):
    return Desk(tmp_path, command)


@pytest.mark.parametrize(
    "quirk", [{}, {"cable": "K1 ", "distance": "Distance (km), surveyed", "remark": "to check"}]
)
def test_a_workbook_goes_there_and_back(desk, quirk):
    assert desk.plan(desk.workbook(**quirk)) == {"served": 3}
    assert [link["km"] for link in desk.instance.to_dict()["links"]] == [
        125
    ] and not desk.instance.warnings


def test_only_capitals_make_a_roadm(desk):
    assert desk.plan(desk.workbook(middle="Roadm")) == {"served": 3}
    assert '"Q" is read as an amplifier site' in desk.instance.warnings[0]
    with pytest.raises(
        wavelane.InputError, match='"Q", which was read as an amplifier site. Write ROADM'
    ):
        desk.plan(desk.workbook(end="Q"))


def test_a_link_offers_its_amplifiers_band(desk):
    # 2 THz less two guards of 25 GHz; next to a wider link, the guards lie outside the narrow one.
    assert desk.plan(network(("P", "Q", "thin", 60, "thin")), [request(gbps=5000)]) == {
        "served": 39
    }
    mixed = network(("P", "Q", "thin", 60, "thin"), ("Q", "R", 60))
    assert desk.plan(mixed, [request(gbps=5000), request("Q", "R", 9600, name="s")]) == {
        "served": 40 + 96
    }
    l_band = equipment(low=187.1, high=189.9)
    assert desk.plan(network(("P", "Q", "long", 60, "long")), [request()], l_band) == {"served": 1}


@pytest.mark.parametrize(
    ("km", "longest_km"), [(130, 120), (149.9, 150), (150, 150), (1123.2, 150), (250, 80)]
)
def test_split_fibers_have_the_names_that_the_span_rule_gives(desk, km, longest_km):
    assert desk.plan(network(("P", "Q", km)), [request()], equipment(longest_km)) == {"served": 1}


def test_a_second_transceiver_and_a_patch(desk):
    net = network(("P", "Q", 60), ("Q", "R", None))
    net["elements"].append({"uid": "trx P2", "type": "Transceiver"})
    net["connections"] += connect("trx P2", "roadm P", "trx P2")
    assert desk.plan(net, [request("P2", "R")]) == {"served": 1}
    assert desk.back[0]["source"] == "trx P2"


def test_amplifiers_before_a_transceiver_are_planned_with_a_warning():
    net = network(("P", "Q", 60))
    net["elements"].append({"uid": "add", "type": "Edfa"})
    net["connections"][:1] = connect("trx P", "add", "roadm P")
    instance = wavelane.load(net, {"path-request": [request()]})
    assert wavelane.solve(instance).to_dict()["lightpaths"][0]["route"] == ["P", "Q"]
    assert "GNPy cannot" in instance.warnings[0]


@pytest.mark.parametrize("mode", ["fast", "quick"])
def test_fast_lightpaths_come_back_one_for_one_also_in_gnpys_answer(desk, mode):
    assert desk.plan(network(("P", "Q", 60)), [request(gbps=1200, mode=mode)]) == {"served": 3}
    assert desk.live("net.json", "answer.json") == []
    assert desk.live("net.json", "answer.json", live_responses=True) == desk.live(
        "net.json", "back.json"
    )
    assert (
        "--live-responses"
        in wavelane.load(desk.folder / "net.json", desk.folder / "answer.json").notes[-1]
    )


def test_a_requests_other_fields_go_back_unchanged(desk):
    powers = {"output-power": 5e-4, "tx_power": 5e-4, "max-nb-of-channel": 20}
    asked = [request(both_ways=True, gbps=40, **powers), request(mode="fast", gbps=400, name="s")]
    assert desk.plan(network(("P", "Q", 60)), asked) == {"served": 2}
    for before, after in zip(asked, desk.back, strict=True):
        assert before["bidirectional"] == after["bidirectional"]
        assert (
            before["path-constraints"]["te-bandwidth"].items()
            <= after["path-constraints"]["te-bandwidth"].items()
        )


@pytest.mark.parametrize("centre", [4, 0])
def test_a_strict_route_with_a_channel_is_live(desk, centre):
    triangle = network(("P", "Q", 60), ("Q", "R", 60), ("P", "R", 60))
    assert desk.plan(triangle, [request("P", "R", hops=["roadm Q"], **slot(centre))]) == {
        "served": 1
    }
    assert desk.entries[0]["route"] == ["P", "Q", "R"] and not desk.instance.warnings
    assert desk.back[0]["path-constraints"]["te-bandwidth"].items() >= slot(centre).items()


def test_what_cannot_be_honoured_is_a_warning():
    def warnings(*requests, **more):
        return " ".join(
            wavelane.load(network(("P", "Q", 60)), {"path-request": requests, **more}).warnings
        )

    assert "planned afresh" in warnings(request(**slot(4)), request(name="s", **slot(4)))
    assert 'no element "nowhere"' in warnings(request(hops=["nowhere"]))
    both = [{"svec": {"request-id-number": ["r", "s"]}}]
    assert "not kept disjoint" in warnings(
        request(gbps=200), request(name="s"), synchronization=both
    )


@pytest.mark.parametrize("hop_type", ["STRICT", "LOOSE"])
def test_included_hops_and_disjoint_requests_are_rules(hop_type):
    links = [(*ends, 60) for ends in ["PQ", "QR", "RS", "SP", "ST", "TP"]]
    through = json.loads(
        json.dumps(request("P", "Q", hops=["roadm S"])).replace("STRICT", hop_type)
    )
    asked = {
        "path-request": [through, request("P", "S", name="s"), request("P", "S", name="t")],
        "synchronization": [
            {"svec": {"disjointness": "node link", "request-id-number": ["s", "t"]}}
        ],
    }
    instance = wavelane.load(network(*links), asked)
    routes = ["".join(entry["route"]) for entry in wavelane.solve(instance).to_dict()["lightpaths"]]
    assert not instance.warnings and routes[0] == "PSRQ" and sorted(routes[1:]) == ["PS", "PTS"]


def simple_routes(km, route, end):
    if route[-1] == end:
        yield route
        return
    for link in km:
        if route[-1] in link and not link <= set(route):
            yield from simple_routes(km, route + next(iter(link - {route[-1]})), end)


def links_of(route):
    return {frozenset(hop) for hop in itertools.pairwise(route)}


@pytest.mark.parametrize("seed", range(40))
def test_disjoint_requests_of_several_lightpaths_take_the_shortest_such_routes(seed):
    rng = random.Random(seed)
    pairs = [*itertools.pairwise("PQRSTU"), *rng.sample(["PR", "PT", "PU", "QS", "QU", "RU"], 3)]
    km = {frozenset(pair): rng.randint(1, 9) * 10 for pair in pairs}
    ends = {name: rng.sample("PQRSTU", 2) for name in "abc"}
    asked = {
        "path-request": [
            request(*ends[name], name=name, gbps=200 if name == "a" else 100) for name in "abc"
        ],
        # `a` and `c` may share links.
        "synchronization": [{"svec": {"request-id-number": list(ids)}} for ids in ["ab", "bc"]],
    }
    net = network(*((*sorted(link), length) for link, length in km.items()))
    instance = wavelane.load(net, asked, gbps_per_lightpath=100)

    choices = [map(links_of, simple_routes(km, *ends[name])) for name in "abc"]
    totals = [
        sum(km[link] for route in (a, b, c) for link in route)
        for a, b, c in itertools.product(*choices)
        if not b & (a | c)
    ]
    if not totals:
        assert "not kept disjoint" in instance.warnings[0]
        return
    paths = instance.to_dict()["lightpaths"]
    a, b, c = (links_of(path["route"]) for path in paths)
    assert not instance.warnings and paths[0]["count"] == 2 and not b & (a | c)
    assert sum(km[link] for route in (a, b, c) for link in route) == min(totals)


def test_a_route_that_is_spelled_out_does_not_give_way_to_a_disjoint_request():
    net = network(("P", "Q", 10), ("P", "R", 10), ("R", "Q", 10), ("Q", "S", 10), ("P", "S", 90))
    asked = {
        "path-request": [
            request("P", "Q", name="given", hops=["roadm Q"]),
            request("Q", "R", name="free", gbps=200, hops=["roadm P"]),
        ],
        "synchronization": [{"svec": {"request-id-number": ["given", "free"]}}],
    }
    for hop in asked["path-request"][1]["explicit-route-objects"]["route-object-include-exclude"]:
        hop["num-unnum-hop"]["hop-type"] = "LOOSE"
    paths = wavelane.load(net, asked, gbps_per_lightpath=100).to_dict()["lightpaths"]
    assert ["".join(path["route"]) for path in paths] == ["PQ", "QSPR"]


def test_channels_that_fit_no_fixed_grid_are_read_in_slots():
    pins = [request(**slot(4)), request(name="s", **slot(14)), request(name="t", **slot(25))]
    for count, expected in [(2, [(145, 4), (150, 4)]), (3, [(289, 8), (299, 8), (310, 8)])]:
        read = wavelane.load(network(("P", "Q", 60)), {"path-request": pins[:count]}).to_dict()
        assert [(path["fixed"], path["width"]) for path in read["lightpaths"]] == expected


def test_spectrum_that_is_pinned_off_a_given_grid_is_kept_clear():
    pins = {"path-request": [request(**slot(4)), request(name="s", **slot(14))]}
    instance = wavelane.load(network(("P", "Q", 60)), pins, grid="191.325-196.075/50")
    assert "no channel of the grid" in " ".join(instance.warnings)
    read = instance.to_dict()
    # 193.1625 to 193.2125 THz touches the channels at 193.175 and 193.225.
    assert (read["lightpaths"][0]["fixed"], read["links"][0]["spectra"]) == (37, ["1-37,40-96"])


def test_mixed_widths_fill_a_link_that_the_widest_would_not_fit(desk):
    # The amplifiers leave 156 slots, which are 26 channels of 75 GHz.
    narrow = [request(name=f"n{at}") for at in range(30)]
    wide = [request(name=f"w{at}", mode="fast", gbps=400) for at in range(3)]
    live = request(name="live", mode="fast", gbps=400, **slot(2, 6))
    line = network(("P", "Q", "thin", 60, "thin"))
    assert desk.plan(line, [*narrow, *wide, live]) == {"served": 34}
    slots = [own["path-constraints"]["te-bandwidth"]["effective-freq-slot"][0] for own in desk.back]
    assert Counter(own["M"] for own in slots) == {4: 30, 6: 4} and {"N": 2, "M": 6} in slots


def test_the_root_of_the_api():
    net = network(("P", "Q", 60))
    assert wavelane.load(
        {"gnpy-api:api": {"gnpy-network-topology:topology": net}}
    ) == wavelane.load(net)
