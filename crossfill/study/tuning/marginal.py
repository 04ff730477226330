"""What one more unit of stock saves, once a night's trucks are fixed.

With the trucks fixed, each SKU is a small minimum-cost flow, whose duals are the savings. A DC is
two nodes: its shelf (number `dc`) and its dock (`dcs + dc`). The arc from shelf to dock bounds
what the DC ships, and each leg runs from a dock to another DC's shelf.
"""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import allocating_kernel, inlined

TINY = 1e-7


class Legs(NamedTuple):
    """The legs with a truck, for several nights: night n has those from first[n] to first[n+1]."""

    first: np.ndarray
    from_dc: np.ndarray
    to_dc: np.ndarray
    cost_per_volume: np.ndarray
    """What room on the leg costs: 0 unless its trucks are full."""


@allocating_kernel
def marginal_savings(
    levels: np.ndarray,
    protected: np.ndarray,
    demand: np.ndarray,
    penalty: float,
    unit_volume: float,
    handling: float,
    allow_chains: bool,
    legs: Legs,
    truck_night: np.ndarray,
) -> np.ndarray:
    """For one SKU, the mean saving at each DC over demand[draw, dc], with its draw's trucks."""
    dcs = len(levels)
    savings = np.zeros(dcs)
    spare = np.empty(dcs)
    value = np.empty(2 * dcs)
    step = np.empty(2 * dcs, dtype=np.int64)
    size = dcs + len(legs.from_dc)
    tail, head = np.empty(size, dtype=np.int64), np.empty(size, dtype=np.int64)
    cost, room, flow = np.empty(size), np.empty(size), np.empty(size)
    for draw in range(len(demand)):
        short = False
        for dc in range(dcs):
            net = levels[dc] - demand[draw, dc]
            spare[dc] = net if net < 0 else max(net - protected[dc], 0)
            short |= net < 0
        if not short:
            continue
        for dc in range(dcs):
            tail[dc], head[dc], cost[dc] = dc, dcs + dc, 0
            room[dc] = levels[dc] if allow_chains else max(spare[dc], 0)
        arcs = dcs
        for leg in range(legs.first[truck_night[draw]], legs.first[truck_night[draw] + 1]):
            tail[arcs], head[arcs] = dcs + legs.from_dc[leg], legs.to_dc[leg]
            cost[arcs], room[arcs] = handling + unit_volume * legs.cost_per_volume[leg], np.inf
            arcs += 1
        flow[:arcs] = 0
        while True:
            _value_nodes(spare, penalty, arcs, tail, head, cost, room, flow, value, step)
            if not _send_spare_stock(spare, tail, head, room, flow, value, step):
                break
        for dc in range(dcs):
            net = levels[dc] - demand[draw, dc]
            if net < 0:
                savings[dc] += max(value[dc], value[dcs + dc]) if allow_chains else value[dc]
            elif net >= protected[dc]:
                savings[dc] += max(value[dc], value[dcs + dc])
            elif allow_chains:
                # A protected unit must stay, but it lets one more pass along a chain.
                savings[dc] += max(value[dcs + dc] - value[dc], 0)
    return savings / len(demand)


@inlined
def _value_nodes(
    spare: np.ndarray,
    penalty: float,
    arcs: int,
    tail: np.ndarray,
    head: np.ndarray,
    cost: np.ndarray,
    room: np.ndarray,
    flow: np.ndarray,
    value: np.ndarray,
    step: np.ndarray,
) -> None:
    """Bellman-Ford: what a unit at each node can save, and the arc along which it should leave."""
    dcs = len(spare)
    for dc in range(dcs):
        value[dc], value[dcs + dc] = (penalty if spare[dc] < -TINY else 0.0), -np.inf
        step[dc], step[dcs + dc] = -1, -1
    tolerance = TINY * penalty
    changed = True
    while changed:
        changed = False
        for arc in range(arcs - 1, -1, -1):
            start, end = tail[arc], head[arc]
            if value[end] - cost[arc] > value[start] + tolerance:
                if room[arc] - flow[arc] > TINY:
                    value[start], step[start], changed = value[end] - cost[arc], arc, True
            elif flow[arc] > TINY and value[start] + cost[arc] > value[end] + tolerance:
                value[end], step[end], changed = value[start] + cost[arc], arc, True


@inlined
def _send_spare_stock(
    spare: np.ndarray,
    tail: np.ndarray,
    head: np.ndarray,
    room: np.ndarray,
    flow: np.ndarray,
    value: np.ndarray,
    step: np.ndarray,
) -> bool:
    """Send each DC's spare stock along its best path, and say whether any moved."""
    moved = False
    for source in range(len(spare)):
        if spare[source] <= TINY or step[source] < 0:
            continue
        units, node = spare[source], source
        while step[node] >= 0:
            arc = step[node]
            forward = tail[arc] == node
            units = min(units, room[arc] - flow[arc] if forward else flow[arc])
            node = head[arc] if forward else tail[arc]
        if value[node] > 0:
            units = min(units, -spare[node])
        if units <= TINY:
            continue
        spare[source] -= units
        spare[node] += units
        node, moved = source, True
        while step[node] >= 0:
            arc = step[node]
            forward = tail[arc] == node
            flow[arc] += units if forward else -units
            node = head[arc] if forward else tail[arc]
    return moved
