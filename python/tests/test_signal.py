"""Modes in Python, and signal quality from GNPy, which then judges what is handed back.

All networks and equipment here are made up.
"""

import json
import subprocess
import sys

import pandas
import pytest
from gnpy.tools.cli_examples import path_requests_run
from test_gnpy import Desk as PlainDesk
from test_gnpy import equipment, network, request, slot

import checker
import wavelane
import wavelane.gnpy

pytestmark = pytest.mark.filterwarnings("ignore::wavelane.Note")

#: GNPy prints ratios to a hundredth of a dB.
ROUNDING_DB = 0.005
CHAIN = network(("P", "Q", 500), ("Q", "R", 500), ("R", "S", 500))


def gear(fast_osnr=23, **of_fast):
    """`slow` reaches along all of `CHAIN`, and `fast` over one link of it."""
    made = equipment(longest_km=100)
    slow, fast = made["Transceiver"][0]["mode"]
    slow["cost"] = 3
    fast.pop("other_name")
    fast |= {"OSNR": fast_osnr, "cost": 2, **of_fast}
    return made


class Desk:
    def __init__(self, folder, command):
        self.folder, self.command = folder, command
        self.files = [folder / name for name in ["net.json", "asked.json", "gear.json"]]

    def write(self, net, requests, equipped):
        documents = [net, {"path-request": requests}, equipped]
        for file, document in zip(self.files, documents, strict=True):
            file.write_text(json.dumps(document))

    def load(self, net, requests, equipped, **options):
        self.write(net, requests, equipped)
        return wavelane.gnpy.load(*self.files, **options)

    def verdicts(self, requests):
        """GNPy's worst ratio for each request, or its reason to refuse that."""
        net, _, equipped = map(str, self.files)
        answer = self.folder / "answer.json"
        path_requests_run([net, str(self.folder / requests), "-e", equipped, "-o", str(answer)])
        verdicts = {}
        for own in json.loads(answer.read_bytes())["gnpy-path-computation:responses"]["response"]:
            verdict = own["no-path"]["no-path"] if "no-path" in own else lowest_snr(own)
            verdicts |= dict.fromkeys(own["response-id"].split(" | "), verdict)
        return verdicts

    def plan(self, instance, objective="cost", most_below_db=0.1):
        """Plans, and has both checkers and GNPy judge that. Returns the entries."""
        plan = wavelane.solve(instance, objective=objective)
        checker.check(instance.to_dict(), plan.to_dict())
        instance.save(self.folder / "instance.json")
        plan.save(self.folder / "plan.json")
        self.command("convert", "instance.json", "--plan=plan.json", "--to=gnpy", "-o=back.json")
        entries = plan.to_dict()["lightpaths"]
        self.assert_accepted(entries, most_below_db)
        return entries

    def assert_accepted(self, entries, most_below_db=0.1):
        verdicts = self.verdicts("back.json")
        for entry in entries:
            theirs = [
                verdicts.pop(id) for id in sorted(verdicts) if id.startswith(entry["id"] + "/")
            ]
            for stretch, snr_db in zip(entry.get("signal", []), theirs, strict=True):
                assert -most_below_db <= stretch["snr_db"] - snr_db <= ROUNDING_DB
        assert not verdicts


def lowest_snr(response):
    metrics = response["path-properties"]["path-metric"]
    lowest = next(own for own in metrics if "lowest_SNR" in own["metric-type"])
    return float(lowest["accumulative-value"])


@pytest.fixture
def desk(tmp_path, command):
    return Desk(tmp_path, command)


def test_three_commands_lead_from_gnpys_files_to_a_hand_back_that_it_accepts(desk, root):
    desk.files = [
        root / f"examples/gnpy/{name}.json" for name in ["network", "requests", "equipment"]
    ]
    assert desk.verdicts(desk.files[1])["MAD-LYS"] == "MODE_NOT_FEASIBLE"

    helper = [sys.executable, "-m", "wavelane.gnpy", *desk.files, "-o", "instance.json"]
    subprocess.run(helper, cwd=desk.folder, check=True)
    plan = desk.command("solve", "instance.json", "--objective=cost", "-o", "plan.json", "--json")
    desk.command("convert", "instance.json", "--plan", "plan.json", "--to=gnpy", "-o", "back.json")

    entries = json.loads(plan)["lightpaths"]
    assert len(entries) == 5 and all(entry["signal"] for entry in entries)
    desk.assert_accepted(entries)


def test_an_open_request_takes_the_cheapest_mode_and_a_named_one_its_own(desk):
    asked = [
        request("P", "S", 400, None, name="wide"),
        request("P", "S", 100, None, name="thin"),
        request("P", "R", 100, "fast", name="named"),
    ]
    instance = desk.load(CHAIN, asked, gear())
    chosen = [(own["mode"], own["regenerators"]) for own in desk.plan(instance)]
    fast, slow = "box fast at 75 GHz", "box slow at 50 GHz"
    assert chosen == [(fast, ["Q", "R"]), (slow, []), (fast, ["Q"])]
    assert desk.verdicts("asked.json")["named"] == "MODE_NOT_FEASIBLE"
    carried = [own["id"] for own in desk.plan(instance, "blocking") if own["wavelengths"]]
    assert carried == ["wide", "thin"]


def test_the_limit_is_gnpys_own(desk):
    """A mode that needs just below the ratio that GNPy finds works. One just above does not."""
    asked = [request("P", "R", 400, "fast")]
    desk.write(CHAIN, asked, gear(fast_osnr=9))
    snr_db = desk.verdicts("asked.json")["r"]
    assert desk.plan(desk.load(CHAIN, asked, gear(snr_db - 0.03)))[0]["regenerators"] == []
    assert desk.plan(desk.load(CHAIN, asked, gear(snr_db + 0.02)))[0]["regenerators"] == ["Q"]
    assert desk.verdicts("asked.json")["r"] == "MODE_NOT_FEASIBLE"


def test_a_margin_is_kept_on_top(desk):
    asked = [request("P", "S", 400, "fast")]
    (bare,) = desk.plan(desk.load(CHAIN, asked, gear(fast_osnr=15)))
    more_db = bare["signal"][0]["margin_db"] + 0.5
    (careful,) = desk.plan(desk.load(CHAIN, asked, gear(fast_osnr=15), margin=more_db))
    assert bare["regenerators"] == [] and len(careful["regenerators"]) == 1
    assert all(stretch["margin_db"] >= more_db for stretch in careful["signal"])


def test_dispersion_limits_a_mode_that_noise_does_not(desk):
    # Each link has 8,350 ps/nm.
    penalties = [{"chromatic_dispersion": cd, "penalty_value": 0.5} for cd in [4e3, 18e3]]
    instance = desk.load(CHAIN, [request("P", "S", 400, "fast")], gear(9, penalties=penalties))
    assert len(desk.plan(instance)[0]["regenerators"]) == 1
    assert desk.verdicts("asked.json")["r"] == "MODE_NOT_FEASIBLE"


def test_the_way_back_counts_for_a_bidirectional_request(desk):
    net = network(("P", "Q", 80), ("Q", "R", 80))
    for element in net["elements"]:
        if element["uid"] in ("QP 0", "RQ 0"):
            element["params"]["length"] = 500
    asked = [
        request("P", "R", 400, "fast", name="there"),
        request("P", "R", 400, "fast", name="both", both_ways=True),
    ]
    instance = desk.load(net, asked, gear())
    assert [own["regenerators"] for own in desk.plan(instance)] == [[], ["Q"]]


def test_a_pinned_channel_stays_in_its_mode(desk):
    live = request("P", "Q", 400, "fast", hops=["roadm Q"], name="live", **slot(2, 6))
    entries = desk.plan(desk.load(CHAIN, [live, request("P", "S", mode=None)], gear()))
    back = json.loads((desk.folder / "back.json").read_bytes())["path-request"][0]
    signal = back["path-constraints"]["te-bandwidth"]
    assert signal.items() >= (slot(2, 6) | {"trx_mode": "fast"}).items() and len(entries) == 2


def test_a_roadm_that_gets_too_little_power_is_taken_at_its_worst(desk):
    equipped = gear(fast_osnr=9)
    net = network(("P", "Q", "any", 100, None), ("Q", "R", 100))
    with pytest.warns(wavelane.Doubt, match="too little power"):
        instance = desk.load(net, [request("P", "R", mode=None)], equipped)
    assert desk.plan(instance, most_below_db=20)[0]["route"] == ["P", "Q", "R"]


def test_a_site_without_a_transceiver_gets_no_regenerator(desk):
    net = network(("P", "Q", 250), ("Q", "R", 250), ("R", "S", 250))
    for bare, other in ["QR", "RQ"]:
        elements = [own for own in net["elements"] if own["uid"] != f"trx {bare}"]
        connections = [own for own in net["connections"] if f"trx {bare}" not in own.values()]
        without = {"elements": elements, "connections": connections}
        with pytest.warns(wavelane.Doubt, match=f"no regenerator.*'{bare}'"):
            instance = desk.load(without, [request("P", "S", 400, "fast")], gear())
        assert desk.plan(instance)[0]["regenerators"] == [other]


def test_a_number_of_channels_rules_out_the_modes_that_are_too_wide_for_it(desk):
    asked = [request("P", "Q", 400, None, spacing=50e9, **{"max-nb-of-channel": 30})]
    with pytest.warns(wavelane.Doubt, match="'fast' at 75 GHz is left out"):
        instance = desk.load(CHAIN, asked, gear())
    assert desk.plan(instance)[0]["mode"] == "box slow at 50 GHz"


def test_requests_take_the_place_of_those_in_the_networks_workbook(desk):
    desk.write(CHAIN, [request("P", "R")], gear())
    book = desk.folder / PlainDesk(desk.folder, desk.command).workbook()
    for requests, name in [(desk.files[1], "r"), (book, "s")]:
        instance = wavelane.gnpy.load(book, requests, desk.files[2])
        assert [own["id"] for own in instance.to_dict()["demands"]] == [name]


def test_a_link_that_no_mode_gets_over_is_named(desk):
    net = network(("P", "Q", 100), ("Q", "R", 2000))
    instance = desk.load(net, [request("P", "R", 400, "fast")], gear())
    with pytest.raises(wavelane.InfeasibleError, match="Q.{1,5}R") as raised:
        wavelane.solve(instance, objective="cost")
    checker.check(instance.to_dict(), raised.value.answer)


def test_the_helper_names_what_is_wrong_and_writes_nothing(desk):
    desk.write(CHAIN, [request(trx_type="other")], gear())
    helper = [sys.executable, "-m", "wavelane.gnpy", *desk.files, "-o", "instance.json"]
    ran = subprocess.run(helper, cwd=desk.folder, capture_output=True, text=True)
    assert ran.returncode == 2 and "other" in ran.stderr and "Traceback" not in ran.stderr
    assert not (desk.folder / "instance.json").exists()

    faulty = network(("P", "Q", 60))
    faulty["elements"][1]["params"] = {"loss": 17}
    with pytest.raises(wavelane.InputError, match="GNPy refuses"):
        desk.load(faulty, [request()], gear())

    desk.write(CHAIN, [request()], gear())
    before = desk.files[0].read_bytes()
    ran = subprocess.run([*helper[:-1], desk.files[0]], capture_output=True, text=True)
    assert ran.returncode == 2 and desk.files[0].read_bytes() == before


@pytest.fixture
def line():
    modes = pandas.DataFrame(
        {"id": ["far", "near"], "gbps": [100, 400], "slots": [4, 6], "reach_km": [2000, 700]}
    )
    links = [("A", "B", 600), ("B", "C", 600)]
    demands = [("A", "C", {"id": "d", "gbps": 400})]
    return wavelane.load(links=links, modes=modes, demands=demands, wavelengths=24)


def test_modes_go_in_as_a_frame_and_come_out_as_materials(line):
    plan = wavelane.solve(line, objective="cost")
    assert (plan.value, plan.status) == (4, "optimal")
    assert [(own["site"], own["transceivers"]) for own in plan.materials()] == [
        ("A", 1),
        ("B", 2),
        ("C", 1),
    ]
    hops = plan.to_pandas()
    assert list(hops["mode"]) == ["near", "near"] and list(hops["regenerator"]) == [False, True]
    assert wavelane.verify(line, hops).value == 1  # a bare table is counted in regenerators
    assert wavelane.solve(line, objective="converters").to_dict()["lightpaths"][0]["width"] == 16


@pytest.mark.parametrize(
    ("lie", "value"), [({"regenerators": []}, 2), ({"width": 4}, 4), ({"mode": None}, 4), ({}, 6)]
)
def test_both_checkers_reject_a_wrong_reach_width_mode_or_cost(line, lie, value):
    plan = wavelane.solve(line, objective="cost").to_dict()
    plan |= {"value": value, "bound": 0, "status": "feasible"}
    plan["lightpaths"][0] |= lie
    with pytest.raises(wavelane.WrongPlanError):
        wavelane.verify(line, plan)
    with pytest.raises(checker.Wrong):
        checker.check(line.to_dict(), plan)
