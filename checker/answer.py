"""What an answer of each kind must show."""

from . import design, flow, plan, prices, sat, slots, stars, tariffs
from .network import Json, Network, Wrong, require, whole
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

    converting = objective == "converters"
    if objective == "wavelengths":
        evident = max((w for _, w in net.taken), default=1)
        width = bound - 1
        needed = 1
        m = None
    else:
        evident = net.fixed_conversions.total() if converting else 0
        width = net.width
        needed = bound - evident
        m = needed - 1
    if bound <= evident:
        return f"valid plan: {objective} {value}, bound {bound} needs no certificate"
    certificate = answer["certificate"]
    if objective == "retuning":
        require(certificate["kind"] == "slots", "only slots count moves")
        shown = slots.bound(net, certificate, width, objective)
    else:
        shown = forced(net, certificate, width, converting, m)
    require(shown >= needed, f"the certificate does not prove the bound {bound}")
    return f"valid plan: {objective} {value}, bound {bound} proved by {certificate['kind']}"


def check_infeasible(net: Network, objective: str, certificate: Json) -> str:
    require(objective in OBJECTIVES and objective != "blocking", f"{objective!r} has a plan")
    if objective == "retuning":
        proved = rules_out_moves(net, certificate) or rules_out_converters(thawed(net), certificate)
    elif objective == "wavelengths":
        paths = sum(service.count * len(service.free) for service in net.services.values())
        proved = forced(net, certificate, net.width + paths, converting=False, m=None) > 0
    else:
        proved = rules_out_converters(net, certificate)
    require(proved, "the certificate does not prove that there is no plan")
    return f"infeasible under {objective}: proved by {certificate['kind']}"


def all_paths(net: Network) -> int:
    return sum(service.count * len(service.paths) for service in net.services.values())


def rules_out_moves(net: Network, certificate: Json) -> bool:
    try:
        if certificate["kind"] == "slots":
            return slots.bound(net, certificate, net.width, "retuning") > all_paths(net)
        return certificate["kind"] == "flow" and flow.bound(net, certificate, net.width) > 0
    except Wrong:
        return False


def rules_out_converters(net: Network, certificate: Json) -> bool:
    kind = certificate["kind"]
    if kind == "flow":
        return flow.bound(net, certificate, net.width) > 0
    if kind == "routing":
        return False  # any copy may convert instead of paying
    if kind == "stars":
        return stars.infeasible(net, certificate)
    if kind == "prices":
        inner_nodes = sum(count * (len(route.arcs) - 1) for route, count in net.given.items())
        return prices.bound(net, certificate, net.width, converting=True) > inner_nodes
    enough = all_paths(net) if kind == "slots" else 0
    return forced(net, certificate, net.width, converting=True, m=None) > enough


def forced(net: Network, certificate: Json, width: int, converting: bool, m: int | None) -> int:
    """The converters, or else the blocked paths, that free paths need within `width`.

    A refutation yields no number of its own, so `sat` is told the m of its aim.
    """
    kind = certificate["kind"]
    if kind == "stars":
        return stars.excesses(net, certificate, width, converting).total()
    if kind == "prices":
        return prices.bound(net, certificate, width, converting)
    if kind == "flow":
        require(not converting, "flow says nothing about converters")
        return flow.bound(net, certificate, width)
    if kind == "slots":
        return slots.bound(net, certificate, width, "converters" if converting else "blocking")
    if kind == "routing":
        return tariffs.bound(net, certificate, width, converting)
    if kind == "sat":
        sat.refute(net, certificate, width, converting, m)
        return 1 if m is None else m + 1
    raise Wrong("the answer is only a claim" if kind == "search" else f"unknown kind {kind!r}")
