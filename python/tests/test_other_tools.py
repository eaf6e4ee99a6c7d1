"""Our files in the hands of the tools that they are meant for: HiGHS, GNPy and a JSON Schema
validator.
"""

import json
import random
import subprocess
import sys
from pathlib import Path

import gnpy
import highspy
import jsonschema
import pytest

import wavelane


def highs(path, relaxed=False):
    model = highspy.Highs()
    model.silent()
    assert model.readModel(str(path)) == highspy.HighsStatus.kOk
    model.setOptionValue("solve_relaxation", relaxed)
    model.run()
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(model.getInfo().objective_function_value, 6)


@pytest.mark.parametrize("kind", ["lp", "mps"])
@pytest.mark.parametrize("objective", ["converters", "blocking"])
def test_highs_finds_our_optimum_and_an_empty_relaxation(command, root, tmp_path, kind, objective):
    ruled = wavelane.load(root / "crates/wavelane-io/tests/fixtures/instance-1.json").to_dict() | {
        "demands": []
    }
    small = [wavelane.generate("full", nodes=8, wavelengths=4, seed=seed) for seed in range(200)]
    plain = sorted(small, key=lambda instance: -wavelane.bounds(instance).stars)[:3] + small[:2]
    optima = []
    for instance in [*plain, wavelane.from_dict(ruled)]:
        instance.save(tmp_path / "instance.json")
        command(
            "convert",
            "instance.json",
            "--to",
            kind,
            "--objective",
            objective,
            "-o",
            f"model.{kind}",
        )
        optima.append(wavelane.solve(instance, objective).value)
        assert highs(tmp_path / f"model.{kind}") == optima[-1]
        assert instance not in plain or highs(tmp_path / f"model.{kind}", relaxed=True) == 0
    assert any(optima[:-1])


def test_files_obey_the_published_schemas(root):
    for file in [
        *(root / "crates/wavelane-io/tests/fixtures").glob("*.json"),
        root / "examples/france.json",
    ]:
        data = json.loads(file.read_bytes())
        kind = "plan" if "status" in data else "instance"
        jsonschema.validate(
            data, json.loads((root / f"docs/schemas/{kind}.schema.json").read_bytes())
        )


def path_request(folder, requests):
    """GNPy's route and channels for each request. Its exit code says nothing; the JSON does."""
    program, output = (
        Path(sys.executable).with_name("gnpy-path-request"),
        folder / f"answer-{requests}",
    )
    subprocess.run([program, "conus.json", requests, "-o", output], cwd=folder, capture_output=True)
    answers = {}
    for response in json.loads(output.read_bytes())["gnpy-path-computation:responses"]["response"]:
        assert response.get("no-path", {}).get("no-path") != "NO_SPECTRUM"
        path = response.get("no-path", response)["path-properties"]
        objects = [item["path-route-object"] for item in path["path-route-objects"]]
        elements = [item["num-unnum-hop"]["node-id"] for item in objects if "num-unnum-hop" in item]
        route = [name.removeprefix("roadm ") for name in elements if name.startswith("roadm ")]
        slots = next(
            ([slot["N"] for slot in item["label-hop"]] for item in objects if "label-hop" in item),
            None,
        )
        answers |= dict.fromkeys(response["response-id"].split(" | "), (route, slots))
    return answers


def test_gnpy_routes_we_plan_and_gnpy_accepts(command, tmp_path):
    network = json.loads(
        (Path(gnpy.__file__).parent / "example-data/CORONET_CONUS_Topology.json").read_bytes()
    )
    network.pop("metadata", None)
    (tmp_path / "conus.json").write_text(json.dumps(network))
    rng, transceivers = (
        random.Random(1),
        [item["uid"] for item in network["elements"] if item["type"] == "Transceiver"],
    )
    requests = []
    for number in range(25):
        source, target = rng.sample(transceivers, 2)
        signal = {
            "technology": "flexi-grid",
            "trx_type": "Voyager",
            "trx_mode": "mode 1",
            "spacing": 50e9,
        }
        signal["path_bandwidth"] = rng.choice([100e9, 200e9])
        ends = {"source": source, "destination": target, "src-tp-id": source, "dst-tp-id": target}
        requests.append(
            {
                "request-id": str(number),
                **ends,
                "bidirectional": False,
                "path-constraints": {"te-bandwidth": signal},
            }
        )
    (tmp_path / "theirs.json").write_text(json.dumps({"path-request": requests}))
    theirs = path_request(tmp_path, "theirs.json")

    inputs = ["conus.json", "answer-theirs.json"]
    plan = json.loads(command("solve", *inputs, "-o", "plan.json", "--json"))
    command("convert", *inputs, "--to", "gnpy", "--plan", "plan.json", "-o", "ours.json")
    ours = path_request(tmp_path, "ours.json")
    assert plan["value"] == 0 and len(ours) == len(plan["lightpaths"]) > 25
    for entry in plan["lightpaths"]:
        route, slots = ours[entry["id"].replace("|", "+") + "/1"]
        assert route == entry["route"] == theirs[entry["id"].split(" | ")[0]][0]
        # GNPy gives no channel to a path whose signal is too weak.
        assert slots is None or -292 + 8 * entry["wavelengths"][0] in slots
    assert sum(slots is not None for _, slots in ours.values()) > 12
