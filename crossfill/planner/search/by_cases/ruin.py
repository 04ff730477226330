"""Unloads some trucks that lie near each other, and tidies the trucks once they are refilled."""

import numpy as np

from crossfill.compiling import inlined, inner_kernel
from crossfill.planner.arrays import Counts
from crossfill.planner.loading.single.cargo import (
    ABOARD,
    DESTINATION,
    INBOUND,
    KIND,
    LOAD_COUNT,
    NONE,
    NOTED,
    ORIGIN,
    OVERDRAWN,
    SKU,
    STOP_COUNT,
    STOPS,
    WORK,
    Cargo,
    carry,
    holds,
    reshape,
    take_back,
)
from crossfill.planner.loading.single.cargo_rules import Rules
from crossfill.planner.loading.single.refill import Chains, mend, open_truck
from crossfill.planner.search.route_edits import (
    Roads,
    can_drive,
    chance,
    neighbour,
    pick,
    turn,
    with_stop,
    without_stop,
)

MOST_LOADS = 48
"""A truck with more is never unloaded whole."""


@inner_kernel
def _truck_at(rules: Rules, cargo: Cargo, dc: int, also_at: int) -> int:
    """Any loaded truck that calls at a DC, and at the other unless that is NONE. Or NONE."""
    chosen, seen, call = NONE, 0, cargo.first_call[dc]
    while call != NONE:
        truck = call // rules.max_stops
        row = cargo.trucks[truck]
        if row[LOAD_COUNT] and also_at in (NONE, row[STOPS], row[STOPS + 1]):
            seen += 1
            if seen == 1 or pick(seen) == 0:
                chosen = truck
        call = cargo.call_links[call, 0]
    cargo.tally[WORK] += 2 * seen
    return chosen


@inner_kernel
def _unload(rules: Rules, cargo: Cargo, chains: Chains, load: int) -> None:
    truck, sku, origin, destination, cases = cargo.loads[load]
    carry(rules, cargo, truck, sku, origin, destination, -cases)
    mend(rules, cargo, chains, sku, origin, destination)


@inlined
def _any_load(cargo: Cargo, truck: int) -> int:
    load = cargo.first_aboard[truck]
    for _ in range(pick(cargo.trucks[truck, LOAD_COUNT])):
        load = cargo.load_links[load, ABOARD, 0]
    return load


@inlined
def _unload_sku(rules: Rules, cargo: Cargo, chains: Chains, sku: int) -> None:
    """Take back what goes to a few of its shortages, so that others may have the stock."""
    first, count = rules.first_of_sku[sku], rules.first_of_sku[sku + 1] - rules.first_of_sku[sku]
    for _ in range(min(count, 3)):
        load = cargo.positions[sku, rules.shortages[first + pick(count), 1], INBOUND]
        if load != NONE:
            _unload(rules, cargo, chains, load)


@inlined
def _offer_truck(rules: Rules, roads: Roads, cargo: Cargo, chains: Chains, dc: int) -> int:
    """Put an empty truck on a lane from the DC, or extend a route. Returns a DC that it reaches."""
    noted, far, route = cargo.tally[NOTED], neighbour(roads, dc), chains.route
    truck = _truck_at(rules, cargo, dc, NONE) if rules.max_stops > 2 and pick(2) else NONE
    if truck == NONE:
        route[0], route[1], kind = dc, far, pick(len(rules.cost_factor))
        if can_drive(roads, route, 2, kind):
            open_truck(rules, cargo, route, (dc, far), kind)
    else:
        row = cargo.trucks[truck]
        for place in range(row[STOP_COUNT]):
            route[place] = row[STOPS + place]
        if row[STOP_COUNT] == 2:
            turn(route, 2)
        count = with_stop(roads, route, row[STOP_COUNT], far)
        if can_drive(roads, route, count, row[KIND]):
            reshape(rules, cargo, truck, route, count, row[KIND])
    if cargo.tally[OVERDRAWN]:
        take_back(rules, cargo, noted)
    return far


@inlined
def ruin(
    rules: Rules, roads: Roads, cargo: Cargo, chains: Chains, dc: int, mean_size: float
) -> tuple[int, int]:
    """Returns the DC where it ended, and the lane of a truck that it took away, or NONE."""
    if chance() < 0.3:
        for _ in range(1 + pick(3)):
            far = _offer_truck(rules, roads, cargo, chains, dc)
        dc = far if pick(2) else dc
    is_whole, roams, closes, shunned = chance() < 0.7, chance(), chance(), NONE
    with_skus, also_at = chance() < 0.3, NONE
    for _ in range((1 + int(-mean_size * np.log(1 - chance()))) * (1 if is_whole else 2)):
        truck = _truck_at(rules, cargo, dc, also_at)
        if 2 * cargo.tally[NOTED] > len(cargo.journal):
            break
        if truck == NONE:
            dc, also_at = neighbour(roads, dc) if also_at == NONE else dc, NONE
            continue
        row = cargo.trucks[truck]
        far = row[STOPS + pick(row[STOP_COUNT] - 1)]
        far = row[STOPS + row[STOP_COUNT] - 1] if far == dc else far
        load = _any_load(cargo, truck)
        sku = cargo.loads[load, SKU]
        _unload(rules, cargo, chains, load)
        while is_whole and 0 < row[LOAD_COUNT] <= MOST_LOADS:
            _unload(rules, cargo, chains, cargo.first_aboard[truck])
        if with_skus:
            _unload_sku(rules, cargo, chains, sku)
        if not row[LOAD_COUNT] and (shunned == NONE or chance() < closes):
            shunned = rules.lane_between[row[STOPS], row[STOPS + 1]] if shunned == NONE else shunned
            reshape(rules, cargo, truck, chains.route, 0, 0)
        also_at = far if chance() > roams else NONE
        if also_at == NONE:
            dc = far if chance() < 0.7 else neighbour(roads, dc)
    return dc, shunned


@inlined
def _unused_stop(cargo: Cargo, truck: int) -> int:
    """The place of a stop at which nothing goes on or off, or NONE."""
    for place in range(cargo.trucks[truck, STOP_COUNT]):
        dc, load = cargo.trucks[truck, STOPS + place], cargo.first_aboard[truck]
        while (
            load != NONE
            and dc != cargo.loads[load, ORIGIN]
            and dc != cargo.loads[load, DESTINATION]
        ):
            load = cargo.load_links[load, ABOARD, 0]
        if load == NONE:
            return place
    return NONE


@inner_kernel
def _reshape_if_no_dearer(
    rules: Rules, cargo: Cargo, truck: int, route: Counts, count: int, kind: int
) -> bool:
    noted, cost = cargo.tally[NOTED], cargo.truck_cost[truck]
    reshape(rules, cargo, truck, route, count, kind)
    is_kept = not cargo.tally[OVERDRAWN] and cargo.truck_cost[truck] <= cost
    if not is_kept and cargo.tally[NOTED] <= len(cargo.journal):
        take_back(rules, cargo, noted)
    return is_kept


@inlined
def tidy(rules: Rules, roads: Roads, cargo: Cargo, route: Counts, truck: int) -> None:
    """Take a truck away if it is empty. Else drop a stop it has no use for, or make it cheaper."""
    row, count = cargo.trucks[truck], cargo.trucks[truck, STOP_COUNT]
    if not row[LOAD_COUNT]:
        if count:
            reshape(rules, cargo, truck, route, 0, 0)
        return
    place = _unused_stop(cargo, truck) if count > 2 else NONE
    for kind in range(-(place != NONE), len(rules.cost_factor)):
        is_cheaper = kind >= 0 and rules.cost_factor[kind] < rules.cost_factor[row[KIND]]
        if kind < 0 or (is_cheaper and holds(rules, cargo, truck, kind)):
            count = row[STOP_COUNT]
            for each in range(count):
                route[each] = row[STOPS + each]
            if kind < 0:
                count, kind = without_stop(route, count, place), row[KIND]
            for _ in range(2 if count == 2 else 1):
                if can_drive(roads, route, count, kind) and _reshape_if_no_dearer(
                    rules, cargo, truck, route, count, kind
                ):
                    break
                route[0], route[1] = route[1], route[0]
