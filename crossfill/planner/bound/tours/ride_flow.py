"""Fills one shortage alone, at set prices and over rides that may be partly open.

An arc whose gate is open by a share y carries at most y times what it could carry for this
shortage. A node's worth leaves out what any case there must have cost: one handling, or for a
surplus its price.
"""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inlined, inner_kernel
from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.bound.steering import DUST, Ledger
from crossfill.planner.bound.supply import NONE
from crossfill.planner.bound.tours.rides import Rides
from crossfill.planner.bound.visited import Visited, mark, new_visited
from crossfill.planner.kernel_input import HOLDING, SURPLUS, Network
from crossfill.planner.shortest_paths import Paths, end_search, new_paths, reach, settle_nearest

NO_ARC, UNLISTED = -1, -2


@by_reference
class Rider(NamedTuple):
    rides: Rides
    ledger: Ledger
    paths: Paths
    visited: Visited
    open_start: Counts
    open_arcs: Counts
    fare: Amounts
    """By node: the cost of leaving it, for the SKU in hand."""
    stock: Amounts
    """By node: the most of that SKU that may leave it."""
    flow: Amounts
    """By arc. Zero between shortages."""
    first_used: Counts
    """By node: the first in a chain of the arcs out of it that have had flow."""
    next_used: Counts
    supplied: Amounts
    """By node."""


def new_rider(rides: Rides, ledger: Ledger) -> Rider:
    nodes, arcs = len(rides.start) - 1, len(rides.tail)
    return Rider(
        rides=rides,
        ledger=ledger,
        paths=new_paths(nodes),
        visited=new_visited(nodes),
        open_start=np.zeros(nodes + 1, np.int64),
        open_arcs=np.zeros(arcs, np.int64),
        fare=np.zeros(nodes),
        stock=np.full(nodes, np.inf),
        flow=np.zeros(arcs),
        first_used=np.full(nodes, NO_ARC),
        next_used=np.full(arcs, UNLISTED),
        supplied=np.zeros(nodes),
    )


@inlined
def post_fares(network: Network, rider: Rider, sku: int) -> None:
    dcs, price = len(network.fleet), rider.ledger.stock_price
    for dc in range(dcs):
        rider.fare[dc] = price[dc, HOLDING] + network.handling[sku]
        rider.fare[dcs + dc] = price[dc, HOLDING] + price[dc, SURPLUS]
        rider.stock[dc] = holding = network.stock[sku, dc, HOLDING]
        rider.stock[dcs + dc] = min(holding, network.stock[sku, dc, SURPLUS])


@inlined
def _case_cost(network: Network, rider: Rider, sku: int, arc: int) -> float:
    room, cost = rider.rides.room[arc], rider.fare[rider.rides.tail[arc]]
    for measure in range(network.measures if room != NONE else 0):
        cost += network.size[sku, measure] * rider.ledger.room_price[room, measure]
    return cost


@inlined
def _spare(rider: Rider, wanted: float, arc: int) -> float:
    gate = rider.rides.gate[arc]
    if gate == NONE:
        return np.inf
    most = min(wanted, rider.stock[rider.rides.source[arc]])
    return most * rider.ledger.opening[gate] - rider.flow[arc]


@inner_kernel
def _cheapest_supply(
    network: Network, rider: Rider, sku: int, target: int, wanted: float, value: float
) -> int:
    """The surplus that best reaches `target`, or −1 if none is worth `value`."""
    paths, rides, worth, dcs = rider.paths, rider.rides, rider.paths.worth, len(network.fleet)
    best, supplier = value - worth[target], -1
    settled, count = 0, reach(paths, 0, target, 0.0, -1, -1)
    while settled < count:
        node = settle_nearest(paths, settled, count)
        here = paths.distance[node]
        if here >= best:
            break
        settled += 1
        mark(rider.visited, node)
        base = here - worth[node]
        for place in range(rider.open_start[node], rider.open_start[node + 1]):
            arc = rider.open_arcs[place]
            if _spare(rider, wanted, arc) > DUST:
                far = rides.tail[arc]
                there = max(here, base + worth[far] + _case_cost(network, rider, sku, arc))
                if there < best:
                    count = reach(paths, count, far, there, node, arc)
                    if dcs <= far < 2 * dcs and rider.supplied[far] < rider.stock[far] - DUST:
                        best, supplier = there, far
        arc = rider.first_used[node]
        while arc != NO_ARC:
            if rider.flow[arc] > DUST:
                far = rides.head[arc]
                undone = base + worth[far] - _case_cost(network, rider, sku, arc)
                count = reach(paths, count, far, max(here, undone), node, arc)
            arc = rider.next_used[arc]
    end_search(paths, count, best)
    return supplier


@inner_kernel
def _push(rider: Rider, target: int, wanted: float, supplier: int, cases: float) -> float:
    """Move up to `cases` along the path just found, and return how many moved."""
    paths, tail = rider.paths, rider.rides.tail
    cases, node = min(cases, rider.stock[supplier] - rider.supplied[supplier]), supplier
    while node != target:
        arc = paths.by_leg[node]
        cases = min(cases, _spare(rider, wanted, arc) if tail[arc] == node else rider.flow[arc])
        node = paths.toward[node]
    rider.supplied[supplier] += cases
    mark(rider.visited, supplier)
    node = supplier
    while node != target:
        arc = paths.by_leg[node]
        rider.flow[arc] += cases if tail[arc] == node else -cases
        if rider.next_used[arc] == UNLISTED:
            rider.next_used[arc], rider.first_used[node] = rider.first_used[node], arc
        node = paths.toward[node]
    return cases


@inner_kernel
def _charge_gates(network: Network, rider: Rider, sku: int, wanted: float) -> None:
    """Charge each gate with the difference in worth across it. There is none without a gate."""
    rides, worth, visited = rider.rides, rider.paths.worth, rider.visited
    for place in range(visited.used[0]):
        node = visited.nodes[place]
        for arc in range(rides.start[node], rides.start[node + 1] if worth[node] > 0 else 0):
            if rides.gate[arc] != NONE:
                break
            mark(visited, rides.tail[arc])
            worth[rides.tail[arc]] = max(worth[rides.tail[arc]], worth[node])
    for place in range(visited.used[0]):
        node = visited.nodes[place]
        for arc in range(rides.start[node], rides.start[node + 1] if worth[node] > 0 else 0):
            gain = worth[node] - worth[rides.tail[arc]] - _case_cost(network, rider, sku, arc)
            if gain > 0:
                rider.ledger.gain[rides.gate[arc]] += gain * min(
                    wanted, rider.stock[rides.source[arc]]
                )


@inner_kernel
def _clear_flow(network: Network, rider: Rider, sku: int, wanted: float) -> float:
    """Book the flow's stock and room, and forget it. Returns the surpluses' charges."""
    ledger, visited, dcs, charges = rider.ledger, rider.visited, len(network.fleet), 0.0
    for place in range(visited.used[0]):
        node = visited.nodes[place]
        if dcs <= node < 2 * dcs:
            charges += rider.paths.worth[node] * min(wanted, rider.stock[node])
            ledger.stock_used[node - dcs, SURPLUS] += rider.supplied[node]
        arc, rider.first_used[node] = rider.first_used[node], NO_ARC
        while arc != NO_ARC:
            cases, room = rider.flow[arc], rider.rides.room[arc]
            if node < 2 * dcs:
                ledger.stock_used[node - dcs * (node >= dcs), HOLDING] += cases
            for measure in range(network.measures if room != NONE else 0):
                ledger.load[room, measure] += cases * network.size[sku, measure]
            rider.flow[arc], rider.next_used[arc], arc = 0.0, UNLISTED, rider.next_used[arc]
        rider.paths.worth[node] = rider.supplied[node] = 0.0
        visited.has[node] = False
    visited.used[0] = 0
    return charges


@inner_kernel
def fill(network: Network, rider: Rider, sku: int, shortage: int) -> float:
    """The most that a shortage can save beyond what it adds to the gains of the open gates.

    That holds for any worths, and for any set of open gates. The flow only makes it tight.
    """
    target, full = network.shortage_dc[shortage], float(network.shortage_cases[shortage])
    handling, remainder = network.handling[sku], network.shortage_remainder[shortage]
    wanted, filled = full + (remainder > 0), 0.0
    case_value, remainder = network.case_value[sku] - handling, remainder - handling
    for _ in range(len(rider.flow)):
        goal, value = (full, case_value) if filled < full - DUST else (wanted, remainder)
        if filled >= goal - DUST:
            break
        supplier = _cheapest_supply(network, rider, sku, target, wanted, value)
        if supplier < 0:
            break
        filled += _push(rider, target, wanted, supplier, goal - filled)
    worth = rider.paths.worth[target]
    saved = full * max(0.0, case_value - worth) + max(0.0, remainder - worth)
    _charge_gates(network, rider, sku, wanted)
    return saved + _clear_flow(network, rider, sku, wanted)
