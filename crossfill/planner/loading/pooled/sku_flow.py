"""Routes one SKU over the open legs: a minimum-cost flow by successive shortest paths.

Node `dc` is a DC's balance and node `dcs + dc` its dock. All that a DC ships crosses from the one
to the other, which is where its holding limits it. Room on a hop has a price that rises with the
hop's load, and a load can have a hard limit as well.
"""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inlined, inner_kernel
from crossfill.planner.arrays import Amounts, Counts
from crossfill.planner.kernel_input import HOLDING, MOST_CASES, SURPLUS, Network
from crossfill.planner.loading.pooled.slots import (
    BEYOND_HOP,
    DESTINATION,
    FIRST_HOP,
    KIND,
    ORIGIN,
    TRIAL,
    Slots,
)
from crossfill.planner.shortest_paths import Paths, end_search, new_paths, reach, settle_nearest

LOAD, PRICE_AT_ZERO, SLOPE, LIMIT = range(4)
GAINED, SHIPPED, FULL_CASES, LAST_USED = range(4)
UNUSED, NO_MORE = -2, -1
PRICE_STEP = 0.03
"""The most that one push may move a price, as a share of the money scale."""


@by_reference
class Router(NamedTuple):
    paths: Paths
    legs: Counts
    """The trial's."""
    room: Amounts
    """By hop and measure: LOAD, the price's line (PRICE_AT_ZERO, SLOPE), and the hard LIMIT."""
    leg_load: Amounts
    open_start: Counts
    open_inbound: Counts
    """By place: a leg with a truck, and its origin. They are grouped by destination."""
    cases: Counts
    """By leg: this SKU's flow. Zero between SKUs."""
    used_before: Counts
    """By leg: the one that this SKU used before it from the same DC, NO_MORE or UNUSED."""
    balance: Counts
    """By DC: cases GAINED net and SHIPPED, the FULL_CASES that it is short, its LAST_USED leg."""
    remainder: Amounts
    work: Counts
    """One counter of legs looked at, which stands in for time."""


def new_router(network: Network, slots: Slots) -> Router:
    dcs, legs = len(network.fleet), slots.legs.shape[1]
    return Router(
        new_paths(2 * dcs),
        slots.legs[TRIAL],
        np.zeros((slots.stops.size, network.measures, 4)),
        np.zeros((legs, network.measures)),
        np.zeros(dcs + 2, np.int64),
        np.zeros((legs, 2), np.int64),
        np.zeros(legs, np.int64),
        np.full(legs, UNUSED),
        np.zeros((dcs, 4), np.int64),
        np.zeros(dcs),
        np.zeros(1, np.int64),
    )


@inlined
def room_price(router: Router, hop: int, measure: int, extra_load: float) -> float:
    room = router.room
    load = room[hop, measure, LOAD] + extra_load
    return max(0.0, room[hop, measure, PRICE_AT_ZERO] + room[hop, measure, SLOPE] * load)


@inlined
def add_load(network: Network, router: Router, sku: int, leg: int, cases: int) -> None:
    for measure in range(network.measures):
        load = cases * network.size[sku, measure]
        router.leg_load[leg, measure] += load
        for hop in range(router.legs[leg, FIRST_HOP], router.legs[leg, BEYOND_HOP]):
            router.room[hop, measure, LOAD] += load


@inlined
def _case_cost(network: Network, router: Router, sku: int, leg: int, sign: int) -> float:
    """What the next case on a leg costs (sign 1), or what the last one did (sign −1)."""
    cost, room = network.handling[sku], router.room
    hop, measure = router.legs[leg, FIRST_HOP], 0
    while True:  # One loop for hops and measures, since there is mostly one of each.
        size = network.size[sku, measure]
        if sign > 0 and room[hop, measure, LOAD] + size > room[hop, measure, LIMIT]:
            return np.inf
        cost += size * room_price(router, hop, measure, 0.5 * sign * size)
        measure += 1
        if measure == network.measures:
            hop, measure = hop + 1, 0
            if hop == router.legs[leg, BEYOND_HOP]:
                return cost


@inlined
def _push_limit(network: Network, router: Router, sku: int, leg: int, cases: int) -> int:
    """Cut a push to what fits the leg, and to what moves its prices by only a step."""
    room = router.room
    most = float(cases)
    for hop in range(router.legs[leg, FIRST_HOP], router.legs[leg, BEYOND_HOP]):
        for measure in range(network.measures):
            size = network.size[sku, measure]
            if size > 0:
                most = min(most, (room[hop, measure, LIMIT] - room[hop, measure, LOAD]) / size)
                slope = room[hop, measure, SLOPE]
                if slope > 0 and room_price(router, hop, measure, most * size) > 0:
                    now = room[hop, measure, PRICE_AT_ZERO] + slope * room[hop, measure, LOAD]
                    step = PRICE_STEP * (network.money_scale + max(now, 0.0)) + max(-now, 0.0)
                    most = min(most, step / (slope * size))
    return max(1, int(most))


@inlined
def _cheapest_supply(network: Network, router: Router, sku: int, target: int, value: float) -> int:
    """The DC from which one more case best reaches `target`, or −1 if none is worth `value`.

    It has surplus left, or gives up a case that it was to receive.
    """
    paths, balance, stock = router.paths, router.balance, network.stock
    worth, dcs = paths.worth, len(network.fleet)
    best, supplier = value * (1 - 1e-12) - worth[target], -1
    settled, count = 0, reach(paths, 0, target, 0.0, -1, -1)
    while settled < count:
        node = settle_nearest(paths, settled, count)
        here = paths.distance[node]
        if here >= best:
            break
        settled += 1
        dc = node if node < dcs else node - dcs
        first, last = router.open_start[dc], router.open_start[dc + 1]
        router.work[0] += last - first + 2
        if node >= dcs:
            if balance[dc, SHIPPED] < stock[sku, dc, HOLDING]:
                count = reach(paths, count, dc, here + max(0.0, worth[dc] - worth[node]), node, -1)
            leg = balance[dc, LAST_USED]
            while leg != NO_MORE:
                if router.cases[leg] > 0:
                    far = router.legs[leg, DESTINATION]
                    step = worth[far] - worth[node] - _case_cost(network, router, sku, leg, -1)
                    count = reach(paths, count, far, here + max(0.0, step), node, leg)
                leg = router.used_before[leg]
            continue
        gained = balance[dc, GAINED]
        if dc != target and gained > -stock[sku, dc, SURPLUS]:
            lost = 0.0
            if gained > 0:
                is_full = gained <= balance[dc, FULL_CASES]
                lost = network.case_value[sku] if is_full else router.remainder[dc]
            if here + max(0.0, lost - worth[dc]) < best:
                best, supplier = here + max(0.0, lost - worth[dc]), dc
                if best <= here:
                    break
        if balance[dc, SHIPPED] > 0:
            step = worth[dcs + dc] - worth[dc]
            count = reach(paths, count, dcs + dc, here + max(0.0, step), dc, -1)
        for place in range(first, last):
            leg, far = router.open_inbound[place, 0], router.open_inbound[place, 1]
            if stock[sku, far, HOLDING] == 0:
                continue
            if not (network.all_fit or network.fits[sku, router.legs[leg, KIND]]):
                continue
            step = _case_cost(network, router, sku, leg, 1) + worth[dcs + far] - worth[dc]
            there = here + max(0.0, step)
            if there < best and there < paths.distance[dcs + far]:
                count = reach(paths, count, dcs + far, there, dc, leg)
                if (
                    -stock[sku, far, SURPLUS] < balance[far, GAINED] <= 0
                    and balance[far, SHIPPED] < stock[sku, far, HOLDING]
                    and there < paths.distance[far]
                ):
                    count = reach(paths, count, far, there, dcs + far, -1)
                    best, supplier = there, far
    end_search(paths, count, best)
    return supplier


@inlined
def _push(
    network: Network, router: Router, sku: int, supplier: int, target: int, cases: int, used: int
) -> int:
    """Move up to `cases` along the path just found. Returns the new count of legs used."""
    paths, balance, dcs = router.paths, router.balance, len(network.fleet)
    gained = balance[supplier, GAINED]
    if gained > balance[supplier, FULL_CASES]:
        cases = 1
    cases = min(cases, gained if gained > 0 else gained + network.stock[sku, supplier, SURPLUS])
    node = supplier
    while node != target:
        leg = paths.by_leg[node]
        if leg >= 0 and node >= dcs:
            cases = _push_limit(network, router, sku, leg, cases)
        elif leg >= 0:
            cases = min(cases, router.cases[leg])
        elif node < dcs:
            cases = min(cases, network.stock[sku, node, HOLDING] - balance[node, SHIPPED])
        else:
            cases = min(cases, balance[node - dcs, SHIPPED])
        node = paths.toward[node]
    balance[supplier, GAINED] -= cases
    balance[target, GAINED] += cases
    node = supplier
    while node != target:
        leg = paths.by_leg[node]
        if leg >= 0:
            change = cases if node >= dcs else -cases
            origin = router.legs[leg, ORIGIN]
            if router.used_before[leg] == UNUSED:
                router.used_before[leg], balance[origin, LAST_USED] = (
                    balance[origin, LAST_USED],
                    leg,
                )
            used += router.cases[leg] == 0
            router.cases[leg] += change
            used -= router.cases[leg] == 0
            balance[origin, SHIPPED] += change
            add_load(network, router, sku, leg, change)
        node = paths.toward[node]
    return used


@inner_kernel
def route(network: Network, router: Router, sku: int, flows: np.ndarray) -> tuple[int, float]:
    """Write the SKU's legs and cases into `flows`, and add them to the loads.

    Returns how many legs it uses, and its handling cost less the shortage cost that it saves.
    """
    balance, dcs = router.balance, len(network.fleet)
    first, last = network.shortage_start[sku], network.shortage_start[sku + 1]
    for dc in range(dcs):
        balance[dc, GAINED] = balance[dc, SHIPPED] = balance[dc, FULL_CASES] = 0
        balance[dc, LAST_USED] = NO_MORE
    router.paths.worth[:] = 0.0
    router.work[0] += dcs // 4
    used, deliverable = 0, MOST_CASES
    for shortage in range(first, last):
        dc, full = network.shortage_dc[shortage], network.shortage_cases[shortage]
        balance[dc, FULL_CASES] = full
        router.remainder[dc] = network.shortage_remainder[shortage]
        while balance[dc, GAINED] <= full and used + dcs <= len(flows) and deliverable > 0:
            missing = full - balance[dc, GAINED]
            value = network.case_value[sku] if missing else router.remainder[dc]
            supplier = _cheapest_supply(network, router, sku, dc, value) if value > 0 else -1
            if supplier < 0:
                break
            used = _push(
                network, router, sku, supplier, dc, min(max(missing, 1), deliverable), used
            )
            deliverable -= balance[dc, GAINED] - (full - missing)
    cost, used = 0.0, 0
    for dc in range(dcs):
        leg = balance[dc, LAST_USED]
        while leg != NO_MORE:
            if router.cases[leg]:
                flows[used, 0], flows[used, 1] = leg, router.cases[leg]
                cost, used = cost + network.handling[sku] * router.cases[leg], used + 1
            before = router.used_before[leg]
            router.cases[leg], router.used_before[leg] = 0, UNUSED
            leg = before
    for shortage in range(first, last):
        gained = balance[network.shortage_dc[shortage], GAINED]
        cost -= min(gained, network.shortage_cases[shortage]) * network.case_value[sku]
        if gained > network.shortage_cases[shortage]:
            cost -= network.shortage_remainder[shortage]
    return used, cost
