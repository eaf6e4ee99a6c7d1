"""`wavelane design` beside HiGHS on the arc-flow model, on generated networks with no fiber
installed.
"""

import argparse
import json
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import Any

import highspy

from common import WAVELANE, measured, table

PER_FIBER, PER_KM = 100, 1


def highs(instance: dict[str, Any], seconds: float) -> tuple[float, float]:
    """The cost and the bound.

    Unprotected demands of one source share a flow. A demand with link protection sends twice its
    count with at most its count on each link, which splits into pairs that share no link.
    """
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("time_limit", seconds)
    flows: dict[object, dict[str, int]] = defaultdict(lambda: defaultdict(int))
    limits = {}
    for demand in instance["demands"]:
        protected = demand.get("protection") == "link"
        key = (demand["id"],) if protected else demand["from"]
        paths = 2 * demand["count"] if protected else demand["count"]
        flows[key][demand["from"]] += paths
        flows[key][demand["to"]] -= paths
        limits[key] = demand["count"] if protected else highspy.kHighsInf
    loads: list[list[Any]] = [[] for _ in instance["links"]]
    for commodity, supplies in flows.items():
        balance = defaultdict(list)
        for link, load in zip(instance["links"], loads, strict=True):
            ahead, back = (model.addIntegral(ub=limits[commodity]) for _ in range(2))
            balance[link["from"]].append(ahead - back)
            balance[link["to"]].append(back - ahead)
            load += [ahead, back]
        for node, terms in balance.items():
            model.addConstr(model.qsum(terms) == supplies[node])
    for link, load in zip(instance["links"], loads, strict=True):
        fibers = model.addIntegral(obj=PER_FIBER + PER_KM * link["km"])
        model.addConstr(model.qsum(load) <= instance["wavelengths"] * fibers)
    model.run()
    # HiGHS counts fibers to within a tolerance, which would show as a difference of -0.0%.
    return round(model.getInfo().objective_function_value, 2), model.getInfo().mip_dual_bound


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nodes", type=int, nargs="+", default=[14, 17, 22, 28])
    parser.add_argument("--seconds", type=float, default=60)
    args = parser.parse_args()
    rows = []
    for nodes, protection in [
        (nodes, protection) for nodes in args.nodes for protection in ("none", "link")
    ]:
        with tempfile.TemporaryDirectory() as scratch:
            file = Path(scratch, "demands.json")
            measured(
                WAVELANE,
                "generate",
                "demands",
                "--nodes",
                nodes,
                "--protection",
                protection,
                "-o",
                file,
            )
            prices = ["--greenfield", "--price-per-fiber", PER_FIBER, "--price-per-km", PER_KM]
            run = measured(
                WAVELANE, "design", file, *prices, "--time-limit", args.seconds, "--json"
            )
            ours = json.loads(run.output)
            cost, bound = highs(json.loads(file.read_bytes()), args.seconds)
        rows.append(
            [
                nodes,
                protection,
                round(ours["cost"]),
                round(ours["bound"]),
                run.seconds,
                cost,
                bound,
                f"{ours['cost'] / cost - 1:+.1%}",
            ]
        )
    print(
        table(
            [
                "Nodes",
                "Protection",
                "Cost",
                "Bound",
                "Seconds",
                "HiGHS cost",
                "HiGHS bound",
                "Difference",
            ],
            rows,
        )
    )


if __name__ == "__main__":
    main()
