"""What an answer of each kind must show."""

from typing import Any

from . import design, flow, modes, plan, prices, sat, slots, stars, tariffs
from .divide import divided
from .narrow import narrowest
from .network import Json, Network, Wrong, divide_up, require, whole
from .thaw import thawed

OBJECTIVES = ("converters", "blocking", "wavelengths", "retuning", "cost")
MALFORMED = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


def check(instance: Json, answer: Json) -> str:
    """Return a line that says what is proved, or raise `Wrong`."""
    net = Network(instance)
    try:
        if answer.get("status") == "infeasible":
            return check_infeasible(net, answer["objective"], answer["certificate"])
        if "add" in answer:
            require(not net.has_modes, "there is no design for modes")
            return design.check(net, answer)
        return check_plan(net, answer)
    except MALFORMED as error:
        raise Wrong(f"the answer is malformed: {error!r}") from error


def check_plan(net: Network, answer: Json) -> str:
    objective = answer["objective"]
    require(objective in OBJECTIVES, "the objective is unknown")
    require(objective != "retuning" or not answer.get("kept"), "it moves paths of an old plan")
    value = plan.value(net, answer)
    require(whole(answer["value"]) == value, f"the value is {value}, not {answer['value']}")
    bound = whole(answer["bound"])
    require(bound <= value, f"the bound {bound} is above the value {value}")
    status = "optimal" if bound == value else "feasible"
    require(answer["status"] == status, f"the status should be {status}")
    how = check_bound(net, objective, bound, answer.get("certificate"))
    return f"valid plan: {objective} {value}, bound {bound} {how}"


def evident_bound(net: Network, objective: str) -> int:
    if objective == "wavelengths":
        return max([net.widest, *(w for _, w in net.taken)])
    if objective == "cost":
        return sum(
            service.count * path.least_cost * (1 + len(path.regenerators))
            for service in net.services.values()
            for path in service.paths
        )
    return net.fixed_conversions.total() if objective == "converters" else 0


def check_bound(net: Network, objective: str, bound: int, certificate: Any) -> str:
    if objective == "cost" and not net.has_modes:
        # Each path is a stretch that costs 2, and each converter adds another.
        return check_bound(net, "converters", divide_up(bound, 2) - all_paths(net), certificate)
    converting = objective == "converters"
    evident = evident_bound(net, objective)
    if objective == "wavelengths":
        size = bound - 1
        needed = 1
        m = None
    else:
        size = net.size
        needed = bound - evident
        m = needed - 1
    if bound <= evident:
        return "needs no certificate"
    kind = certificate["kind"]
    if kind == "divided":
        in_groups = divided(net, certificate["factor"], objective)
        bound = divide_up(bound, certificate["factor"]) if objective == "wavelengths" else bound
        check_bound(in_groups, objective, bound, certificate["certificate"])
        shown = needed
    elif kind == "narrowest":
        require(objective != "cost", "the narrowest modes say nothing about cost")
        check_bound(narrowest(net), objective, bound, certificate["certificate"])
        shown = needed
    elif net.has_modes:
        counting = "blocking" if objective == "wavelengths" else objective
        shown = forced_with_modes(net, certificate, size, counting, m)
    elif objective == "retuning" and kind == "sat":
        sat.refute(net, certificate, size, objective, m)
        shown = needed
    elif objective == "retuning":
        require(kind == "slots", "only slots and sat count moves")
        shown = slots.bound(net, certificate, size, objective)
    else:
        shown = forced(net, certificate, size, converting, m)
    require(shown >= needed, f"the certificate does not prove the bound {bound}")
    return f"proved by {kind}"


def check_infeasible(net: Network, objective: str, certificate: Json) -> str:
    require(objective in OBJECTIVES and objective != "blocking", f"{objective!r} has a plan")
    if certificate["kind"] == "divided":
        in_groups = divided(net, certificate["factor"], objective)
        return check_infeasible(in_groups, objective, certificate["certificate"])
    if certificate["kind"] == "narrowest":
        return check_infeasible(narrowest(net), objective, certificate["certificate"])
    size = sufficient_spectrum(net) if objective == "wavelengths" else net.size
    if net.has_modes:
        counting = "blocking" if objective == "wavelengths" else objective
        proved = forced_with_modes(net, certificate, size, counting, m=None) > 0
    elif objective == "retuning":
        proved = rules_out_moves(net, certificate) or rules_out_converters(thawed(net), certificate)
    elif objective == "wavelengths":
        proved = forced(net, certificate, size, converting=False, m=None) > 0
    else:
        proved = rules_out_converters(net, certificate)
    require(proved, "the certificate does not prove that there is no plan")
    return f"infeasible under {objective}: proved by {certificate['kind']}"


def sufficient_spectrum(net: Network) -> int:
    """Past the instance's own, each free path could have its wavelengths to itself."""
    size = net.size
    for service in net.services.values():
        size += service.count * len(service.free) * max(own.width for own in service.fittings)
    return size


def all_paths(net: Network) -> int:
    return sum(service.count * len(service.paths) for service in net.services.values())


def rules_out_moves(net: Network, certificate: Json) -> bool:
    try:
        if certificate["kind"] == "slots":
            return slots.bound(net, certificate, net.size, "retuning") > all_paths(net)
        if certificate["kind"] == "sat":
            sat.refute(net, certificate, net.size, "retuning", m=None)
            return True
        return certificate["kind"] == "flow" and flow.bound(net, certificate, net.size) > 0
    except Wrong:
        return False


def rules_out_converters(net: Network, certificate: Json) -> bool:
    kind = certificate["kind"]
    if kind == "flow":
        return flow.bound(net, certificate, net.size) > 0
    if kind == "routing":
        return False  # any copy may convert instead of paying
    if kind == "stars":
        return stars.infeasible(net, certificate)
    if kind == "prices":
        inner_nodes = sum(count * (len(route.arcs) - 1) for (route, _), count in net.given.items())
        return prices.bound(net, certificate, net.size, converting=True) > inner_nodes
    enough = all_paths(net) if kind == "slots" else 0
    return forced(net, certificate, net.size, converting=True, m=None) > enough


def forced(net: Network, certificate: Json, size: int, converting: bool, m: int | None) -> int:
    """The converters, or else the blocked paths, that free paths need within `size`.

    A refutation yields no number of its own, so `sat` is told the m of its aim.
    """
    kind, counting = certificate["kind"], "converters" if converting else "blocking"
    if kind == "stars":
        return stars.excesses(net, certificate, size, converting).total()
    if kind == "prices":
        return prices.bound(net, certificate, size, converting)
    if kind == "flow":
        require(not converting, "flow says nothing about converters")
        return flow.bound(net, certificate, size)
    if kind == "slots":
        return slots.bound(net, certificate, size, counting)
    if kind == "routing":
        return tariffs.bound(net, certificate, size, converting)
    if kind == "sat":
        sat.refute(net, certificate, size, counting, m)
        return 1 if m is None else m + 1
    raise unfit(kind)


def forced_with_modes(
    net: Network, certificate: Json, size: int, counting: str, m: int | None
) -> int:
    """What free paths add to the objective `counting`. Without an m, 1 if they do not all fit."""
    kind = certificate["kind"]
    if kind == "sat":
        sat.refute(net, certificate, size, counting, m)
        return 1 if m is None else m + 1
    if kind != "modes":
        raise unfit(kind)
    if m is None:
        return int(modes.rules_out(net, certificate, size, counting))
    require(counting != "retuning", "prices on links say nothing about moves")
    return modes.bound(net, certificate, size, counting)


def unfit(kind: str) -> Wrong:
    if kind == "search":
        return Wrong("the answer is only a claim")
    return Wrong(f"the kind {kind!r} is unknown, or proves nothing about this instance")
