"""The instance that has a plan without converters if the given one has any retuning."""

from copy import copy

from .network import Network, Path, Route, Service


def thawed(net: Network) -> Network:
    services = {}
    for name, service in net.services.items():
        if not service.paths[0].route:
            services[name] = service
            continue
        own = [piece for path in service.paths for piece in pieces(path)]
        for number, piece in enumerate(own * service.count):
            piece.fixed = piece.fixed if service.locked else None
            piece.fittings = service.fittings
            # These names keep the order of the ids, and within an id that of the pieces.
            services[f"{name}\0{number:012}"] = Service(
                1, [piece], tunable=service.tunable, fittings=service.fittings
            )
    other = copy(net)
    other.caps = dict.fromkeys(net.nodes, 0)
    other.set_services(services)
    return other


def pieces(path: Path) -> list[Path]:
    """A path on a given route whole, or if it converts in service, hop by hop."""
    if not path.route:
        return []
    if not path.fixed or len(set(path.fixed)) == 1:
        return [Path(path.source, path.target, path.route, path.fixed)]
    nodes = path.route.nodes
    return [
        Path(nodes[at], nodes[at + 1], Route((arc,), nodes[at : at + 2]), [path.fixed[at]])
        for at, arc in enumerate(path.route.arcs)
    ]
