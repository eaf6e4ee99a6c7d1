"""The certificate `narrowest`: without modes and reach, no plan is harder to find."""

from copy import deepcopy

from .network import Network, require


def narrowest(net: Network) -> Network:
    require(net.has_modes, "nothing in this instance has modes")
    instance = deepcopy(net.instance)
    for item in instance["lightpaths"] + instance.get("demands", []):
        paths = net.services[item["id"]].paths
        item["width"] = min(fitting.width for path in paths for fitting in path.fittings)
        item.pop("gbps", None)
        item.get("backup", {}).pop("mode", None)
    return Network(instance)
