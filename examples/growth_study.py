"""How many converters does a network need as its traffic grows?

A sweep over loads and seeds, on two local Dask workers, or on a cluster with wavelane installed:

    python examples/growth_study.py --plot growth.png
    python examples/growth_study.py --scheduler tcp://HOST:8786 --seeds 50

Instances and plans pickle, so each task is a plain function call.
"""

import argparse
import itertools
import random
import statistics
from collections import Counter
from collections.abc import Sequence

from distributed import Client, LocalCluster
from matplotlib.figure import Figure

import wavelane

#: The share of the lightpaths that fill the network.
LOADS = (0.8, 0.85, 0.9, 0.95, 0.975, 1.0)


def grown(load: float, seed: int) -> wavelane.Instance:
    """A seeded network when `load` of its final lightpaths have arrived."""
    network = wavelane.generate("full", nodes=20, wavelengths=24, seed=seed).to_dict()
    arrivals = [
        tuple(path["route"]) for path in network["lightpaths"] for _ in range(path["count"])
    ]
    random.Random(seed).shuffle(arrivals)
    present = Counter(arrivals[: round(load * len(arrivals))])
    return wavelane.from_dict(
        {**network, "lightpaths": [{"route": r, "count": n} for r, n in present.items()]}
    )


def plan(case: tuple[float, int]) -> wavelane.Plan:
    # Dask runs one task a core, so each task keeps to one thread.
    return wavelane.solve(grown(*case), threads=1)


def sweep(cases: Sequence[tuple[float, int]], scheduler: str | None = None) -> list[wavelane.Plan]:
    if scheduler:
        with Client(scheduler) as client:
            return list(client.gather(client.map(plan, cases)))
    with LocalCluster(n_workers=2, threads_per_worker=1, dashboard_address=None) as cluster:
        return sweep(cases, cluster.scheduler_address)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--scheduler", help="the address of a Dask scheduler")
    parser.add_argument("--seeds", type=int, default=8)
    parser.add_argument("--plot", default="growth.png")
    args = parser.parse_args()

    cases = list(itertools.product(LOADS, range(1, args.seeds + 1)))
    plans = sweep(cases, args.scheduler)
    means = [
        statistics.mean(p.value for case, p in zip(cases, plans, strict=True) if case[0] == load)
        for load in LOADS
    ]
    for load, mean in zip(LOADS, means, strict=True):
        print(f"{load:6.1%} of the final traffic: {mean:.1f} converters on average")
    print(f"{sum(p.status == 'optimal' for p in plans)} of {len(plans)} plans are proved optimal")

    figure = Figure(figsize=(6, 4), layout="constrained")
    axes = figure.subplots()
    axes.scatter(
        [100 * load for load, _ in cases], [p.value for p in plans], alpha=0.4, label="one seed"
    )
    axes.plot([100 * load for load in LOADS], means, color="#d55e00", label="mean")
    axes.set(xlabel="Traffic, in % of what fills the network", ylabel="Converters")
    axes.legend()
    figure.savefig(args.plot)


if __name__ == "__main__":
    main()
