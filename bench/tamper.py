"""Lies that a checker must see through: a worse plan called optimal, and a refutation where a plan
exists.
"""

import copy
import itertools
import math
import random
from collections.abc import Iterator

from common import Json

RULES = ["locked", "same_wavelength", "tunable", "avoid", "via", "diverse"]


def with_bound(answer: Json, is_optimal: bool) -> Json:
    """The answer with its own value as its bound, or else with the bound 0."""
    if "add" in answer:
        return answer | {
            "bound": answer["cost"] if is_optimal else 0,
            "gap": 0 if is_optimal else 1,
        }
    return answer | {
        "bound": answer["value"] if is_optimal else 0,
        "status": "optimal" if is_optimal else "feasible",
    }


def worse_answers(instance: Json, answer: Json, rng: random.Random) -> Iterator[Json]:
    """Answers with the same certificate and a higher value.

    They may break a rule, which the caller must see.
    """
    if "add" in answer:
        yield with_one_more_fiber(instance, answer, rng)
        return
    # Fibers are optional, and would only get in the way.
    entries = [
        {name: field for name, field in entry.items() if name != "fibers"}
        for entry in answer["lightpaths"]
    ]
    objective = answer["objective"]
    if objective == "retuning":
        yield from with_one_more_move(instance, answer)
        return
    if objective == "cost" or (objective == "converters" and "modes" in instance):
        yield from with_one_more_regenerator(instance, answer)
        return
    changes = (
        blockings(entries, rng)
        if objective == "blocking"
        else retunings(instance, answer, entries, rng)
    )
    for change in changes:
        changed = [
            with_wavelengths(entry, change[at]) if at in change else entry
            for at, entry in enumerate(entries)
        ]
        value = value_of(objective, changed)
        if value > answer["value"]:
            yield answer | {"lightpaths": changed, "value": value}


def with_wavelengths(entry: Json, wavelengths: list[int] | None) -> Json:
    return entry | {"wavelengths": wavelengths, "signal": None}


def with_one_more_regenerator(instance: Json, plan: Json) -> Iterator[Json]:
    items = {item["id"]: item for item in instance["lightpaths"] + instance.get("demands", [])}
    modes = {mode["id"]: mode for mode in instance.get("modes", [])}
    for at, entry in enumerate(plan["lightpaths"]):
        more = 2 if plan["objective"] == "cost" else 1
        if plan["objective"] == "cost" and "mode" in entry:
            mode = modes[entry["mode"]]
            more *= math.ceil(items[entry["id"]]["gbps"] / mode["gbps"]) * mode.get("cost", 1)
        listed = entry.get("regenerators", [])
        for node in entry["route"][1:-1]:
            entries = [*plan["lightpaths"]]
            entries[at] = entry | {"regenerators": [*listed, node], "signal": None}
            yield plan | {"lightpaths": entries, "value": plan["value"] + more}


def with_one_more_move(instance: Json, plan: Json) -> Iterator[Json]:
    """After all steps, a path that was to stay moves to another wavelength."""
    moved = {step["entry"] for step in plan["steps"]}
    steps = plan["steps"]
    for at, entry in enumerate(plan["lightpaths"]):
        for other in range(1, instance["wavelengths"] + 1) if at not in moved else []:
            entries = [*plan["lightpaths"]]
            hops = len(entry["wavelengths"])
            entries[at] = entry | {"wavelengths": [other] * hops, "fibers": None}
            last = {"entry": at, "hitless": True}
            yield plan | {"lightpaths": entries, "value": len(moved) + 1, "steps": [*steps, last]}


def value_of(objective: str, entries: list[Json]) -> int:
    carried = [entry["wavelengths"] for entry in entries if entry["wavelengths"]]
    if objective == "blocking":
        return len(entries) - len(carried)
    if objective == "wavelengths":
        blocks = [entry for entry in entries if entry["wavelengths"]]
        ends = (max(entry["wavelengths"]) + entry.get("width", 1) - 1 for entry in blocks)
        return int(max(ends, default=0))
    return sum(
        before != after
        for wavelengths in carried
        for before, after in itertools.pairwise(wavelengths)
    )


def blockings(entries: list[Json], rng: random.Random) -> Iterator[dict[int, list[int] | None]]:
    """One path is blocked, or a working path with the backup after it."""
    for at in rng.sample(range(len(entries)), len(entries)):
        yield {at: None}
        if entries[at].get("role") == "working":
            yield {at: None, at + 1: None}


def retunings(
    instance: Json, plan: Json, entries: list[Json], rng: random.Random
) -> Iterator[dict[int, list[int] | None]]:
    """One path moves to a higher wavelength; or with converters, two wavelengths change places on
    one link.
    """
    for at in rng.sample(range(len(entries)), len(entries)):
        wavelengths = entries[at]["wavelengths"]
        if plan["objective"] == "wavelengths":
            for higher in range(
                plan["value"] + 1, max(plan["value"] + 1, instance["wavelengths"]) + 1
            ):
                yield {at: [higher] * len(wavelengths)}
            continue
        for hop, other in itertools.product(
            range(len(wavelengths)), range(1, instance["wavelengths"] + 1)
        ):
            moved = replaced(wavelengths, hop, other)
            yield {at: moved}
            ends = set(entries[at]["route"][hop : hop + 2])
            for rival, entry in enumerate(entries):
                for its_hop, its_ends in enumerate(itertools.pairwise(entry["route"])):
                    if (
                        rival != at
                        and set(its_ends) == ends
                        and entry["wavelengths"][its_hop] == other
                    ):
                        yield {
                            at: moved,
                            rival: replaced(entry["wavelengths"], its_hop, wavelengths[hop]),
                        }


def replaced(wavelengths: list[int], hop: int, wavelength: int) -> list[int]:
    return [*wavelengths[:hop], wavelength, *wavelengths[hop + 1 :]]


def with_one_more_fiber(instance: Json, design: Json, rng: random.Random) -> Json:
    link, prices = rng.choice(instance["links"]), design["prices"]
    name = {field: link[field] for field in ["from", "to", "id"] if field in link}
    added = sum(
        addition["fibers"] for addition in design["add"] if name.items() <= addition.items()
    )
    others = [addition for addition in design["add"] if not name.items() <= addition.items()]
    price = prices["per_fiber"] + prices["per_km"] * link.get("km", 0)
    return design | {"add": [*others, name | {"fibers": added + 1}], "cost": design["cost"] + price}


def improve_a_mode(instance: Json, rng: random.Random) -> None:
    mode, step = rng.choice(instance["modes"]), rng.random()
    if step < 0.2:
        mode["width"] = max(mode["width"] - 1, 1)
    elif step < 0.4:
        mode["gbps"] = max(own["gbps"] for own in instance["modes"]) + 100
    else:
        mode.pop(rng.choice(["reach_km", "signal"]), None)
        instance.pop("margin_db", None)


def wider_instances(instance: Json, rng: random.Random) -> Iterator[Json]:
    """Ever wider instances, one small step at a time, so that the first with a plan only just has
    one.
    """
    instance = copy.deepcopy(instance)
    links, demands = instance["links"], instance.get("demands", [])
    capped = [node for node in instance["nodes"] if "converters" in node]
    ends = [(demand["from"], demand["to"]) for demand in demands]
    ends += [
        (path["route"][0], path["route"][-1])
        for path in instance.get("lightpaths", [])
        if "protection" in path
    ]
    items = demands + instance["lightpaths"]
    rules = [(item, rule) for item in items for rule in RULES if rule in item]
    rng.shuffle(rules)
    while True:
        step, link = rng.random(), rng.choice(links)
        if step < 0.2 and capped:
            rng.choice(capped)["converters"] += 1
        elif step < 0.3 and demands:
            rng.choice(demands).pop(rng.choice(["max_km", "max_hops"]), None)
        elif step < 0.35 and rules:
            item, rule = rules.pop()
            del item[rule]
        elif step < 0.4:
            link.pop(rng.choice(["risks", "one_way"]), None)
        elif step < 0.45 and "modes" in instance:
            improve_a_mode(instance, rng)
        elif step < 0.5 and ends:
            # A new link leads by way of a new node, so that no given route becomes ambiguous.
            middle = f"by-{len(links)}"
            instance["nodes"].append({"id": middle})
            start, end = rng.choice(ends)
            like = {"km": 1} | ({"signal": link["signal"]} if "signal" in link else {})
            links += [{"from": start, "to": middle} | like, {"from": middle, "to": end} | like]
        elif "spectra" in link:
            link["spectra"].append(f"1-{instance['wavelengths']}")
        else:
            link["fibers"] = link.get("fibers", 1) + 1
        yield instance
