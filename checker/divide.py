"""The certificate `divided`: the instance in groups of wavelengths has the same optimum."""

from copy import deepcopy

from .network import Json, Network, require, spectrum, whole


def divided(net: Network, factor: object, objective: str) -> Network:
    factor = whole(factor, 2, net.size)
    services = net.services.values()
    fittings = [own for each in services for own in each.fittings + each.paths[-1].fittings]
    if objective == "retuning" and any(fitting.width > factor for fitting in fittings):
        pins_fibers = any(claim.fiber for own in net.claims.values() for claim in own)
        has_choice = any(link.fibers > 1 for link in net.links)
        require(not (pins_fibers and has_choice), "a lowered path could change its fibers alone")
    instance = deepcopy(net.instance)
    instance["wavelengths"] //= factor
    for link in instance["links"]:
        if "spectra" in link:
            link["spectra"] = [groups_in(text, factor) for text in link["spectra"]]
    for item in instance["lightpaths"] + instance.get("demands", []):
        divide_item(item, factor)
    return Network(instance, net.group * factor)


def divide_item(item: Json, factor: int) -> None:
    if "gbps" not in item:
        require(item.get("width", 1) % factor == 0, f"a width is no multiple of {factor}")
        item["width"] //= factor
    if "tunable" in item:
        item["tunable"] = groups_in(item["tunable"], factor)
        require(item["tunable"], "a tuning range holds no group")
    for path in [item, item.get("backup", {})]:
        if isinstance(path.get("fixed"), int):
            path["fixed"] = group_at(path["fixed"], factor)
        elif "fixed" in path:
            path["fixed"] = [group_at(first, factor) for first in path["fixed"]]


def group_at(first: int, factor: int) -> int:
    require((first - 1) % factor == 0, f"wavelength {first} starts no group")
    return (first - 1) // factor + 1


def groups_in(text: str, factor: int) -> str:
    """The groups that lie whole in a spectrum. Each of its bands must start with one."""
    wavelengths = spectrum(text)
    for first in wavelengths - {w + 1 for w in wavelengths}:
        group_at(first, factor)
    return ",".join(str(w // factor) for w in sorted(wavelengths) if w % factor == 0)
