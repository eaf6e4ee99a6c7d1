"""The steps of a retuning."""

from collections import defaultdict

from .network import Arc, Json, Network, Path, block, require, whole

Slot = tuple[Arc, int]


def slots(path: Path, wavelengths: list[int]) -> list[tuple[int, Slot]]:
    """Each after the position of its hop."""
    width = path.fittings[0].width
    hops = enumerate(zip(path.route.arcs if path.route else (), wavelengths, strict=True))
    return [(hop, (arc, w)) for hop, (arc, first) in hops for w in block(first, width)]


def replay(net: Network, plan: Json, carried: list[tuple[Path, Json]]) -> int:
    """Check the steps, and return the number of moved paths. Entries go by their identity."""
    users: dict[Slot, int] = defaultdict(int)
    # For each slot, the fiber of each path that has yet to leave it; None where that is unknown.
    leaving: dict[Slot, list[int | None]] = defaultdict(list)
    moved = {}
    for path, entry in carried:
        if not path.fixed:
            continue
        is_moved = entry["wavelengths"] != path.fixed
        if is_moved:
            moved[id(entry)] = path
        for hop, slot in slots(path, path.fixed):
            users[slot] += 1
            if is_moved:
                leaving[slot].append(path.fixed_fibers[hop] if path.fixed_fibers else None)
    count = len(moved)
    for step in plan.get("steps") or []:
        entry = plan["lightpaths"][whole(step["entry"])]
        require(id(entry) in moved, f"{entry['id']!r} has a step too many")
        path = moved.pop(id(entry))
        for hop, slot in slots(path, path.fixed or []):
            users[slot] -= 1
            leaving[slot].remove(path.fixed_fibers[hop] if path.fixed_fibers else None)
        hitless = True
        for hop, slot in slots(path, entry["wavelengths"]):
            users[slot] += 1
            is_full = users[slot] > net.link[slot[0]].supply(slot[1])
            if entry.get("fibers") is None:
                hitless &= not is_full
            else:
                is_held = entry["fibers"][hop] in leaving[slot]
                hitless &= not (is_held or (is_full and None in leaving[slot]))
        require(step["hitless"] is hitless, f"the step of {entry['id']!r} has a false flag")
    require(not moved, "a moved path has no step")
    return count
