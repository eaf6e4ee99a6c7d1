"""What an answer of each kind must show."""

from typing import Any

from . import design, flow, plan, prices, sat, slots, stars, tariffs
from .divide import divided
from .network import Json, Network, Wrong, divide_up, require, whole
from .thaw import thawed

OBJECTIVES = ("converters", "blocking", "wavelengths", "retuning")
MALFORMED = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError)


def check(instance: Json, answer: Json) -> str:
    """Return a line that says what is proved, or raise `Wrong`."""
    net = Network(instance)
    try:
        if answer.get("status") == "infeasible":
            return check_infeasible(net, answer["objective"], answer["certificate"])
        return design.check(net, answer) if "add" in answer else check_plan(net, answer)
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


def check_bound(net: Network, objective: str, bound: int, certificate: Any) -> str:
    converting = objective == "converters"
    if objective == "wavelengths":
        evident = max([net.widest, *(w for _, w in net.taken)])
        size = bound - 1
        needed = 1
        m = None
    else:
        evident = net.fixed_conversions.total() if converting else 0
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
    if objective == "retuning":
        proved = rules_out_moves(net, certificate) or rules_out_converters(thawed(net), certificate)
    elif objective == "wavelengths":
        widths = sum(own.count * len(own.free) * own.width for own in net.services.values())
        proved = forced(net, certificate, net.size + widths, converting=False, m=None) > 0
    else:
        proved = rules_out_converters(net, certificate)
    require(proved, "the certificate does not prove that there is no plan")
    return f"infeasible under {objective}: proved by {certificate['kind']}"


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
    raise Wrong("the answer is only a claim" if kind == "search" else f"unknown kind {kind!r}")
