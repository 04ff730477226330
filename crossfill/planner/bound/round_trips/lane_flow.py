"""Fills one shortage alone, at set prices and over lanes that may be partly open.

A lane that is open by a share y carries at most y times what it could carry for this shortage,
and at most y times the origin's surplus out of that surplus. Node `dc` is stock passing through
a DC, and node `dcs + dc` is its surplus.
"""

from typing import NamedTuple

import numpy as np

from crossfill.compiling import by_reference, inlined, inner_kernel
from crossfill.planner.arrays import Amounts, Counts, Flags
from crossfill.planner.bound.round_trips.stars import (
    CASES,
    ONWARD,
    PRICE,
    SPARE_CASES,
    SPARE_PRICE,
    Stars,
    book_gain,
    book_overcount,
)
from crossfill.planner.bound.steering import DUST, Ledger
from crossfill.planner.bound.visited import Visited, mark, new_visited
from crossfill.planner.kernel_input import HOLDING, SURPLUS, Network
from crossfill.planner.shortest_paths import Paths, end_search, new_paths, reach, settle_nearest

PASSED_ON, FROM_SURPLUS = 0, 1


@by_reference
class Filler(NamedTuple):
    ledger: Ledger
    stars: Stars
    paths: Paths
    visited: Visited
    """Of DCs."""
    open_start: Counts
    open_inbound: Counts
    flow: Amounts
    """By leg: the cases PASSED_ON and FROM_SURPLUS. Zero between shortages."""
    is_reached: Flags
    """By DC: whether any flow enters it."""
    supplied: Amounts


def new_filler(network: Network, ledger: Ledger, stars: Stars) -> Filler:
    dcs, legs = len(network.fleet), len(network.origin)
    return Filler(
        ledger=ledger,
        stars=stars,
        paths=new_paths(2 * dcs),
        visited=new_visited(dcs),
        open_start=np.zeros(dcs + 1, np.int64),
        open_inbound=np.zeros(legs, np.int64),
        flow=np.zeros((legs, 2)),
        is_reached=np.zeros(dcs, bool),
        supplied=np.zeros(dcs),
    )


@inlined
def forget_worths(network: Network, filler: Filler, sku: int, dc: int) -> None:
    """A case passing through has cost one handling at least, and a spare one costs its price."""
    filler.paths.worth[dc] = network.handling[sku]
    filler.paths.worth[len(network.fleet) + dc] = filler.ledger.stock_price[dc, SURPLUS]


@inlined
def _case_cost(network: Network, filler: Filler, sku: int, leg: int) -> float:
    cost = network.handling[sku] + filler.ledger.stock_price[network.origin[leg], HOLDING]
    cost += network.size[sku, 0] * filler.ledger.room_price[leg, 0]
    for measure in range(1, network.measures):
        cost += network.size[sku, measure] * filler.ledger.room_price[leg, measure]
    return cost


@inlined
def _most_cases(network: Network, sku: int, target: int, wanted: int, leg: int) -> tuple[int, int]:
    """What an open leg can carry for the shortage: in all, and out of its origin's surplus."""
    origin, destination = network.origin[leg], network.origin[leg ^ 1]
    most = min(wanted, network.stock[sku, origin, HOLDING])
    if destination != target:
        most = min(most, network.stock[sku, destination, HOLDING])
    return most, min(most, network.stock[sku, origin, SURPLUS])


@inlined
def _room(
    network: Network, filler: Filler, sku: int, target: int, wanted: int, leg: int
) -> tuple[float, float]:
    """What is left of `_most_cases` on a partly open leg."""
    most, most_from_surplus = _most_cases(network, sku, target, wanted, leg)
    opening, from_surplus = filler.ledger.opening[leg >> 1], filler.flow[leg, FROM_SURPLUS]
    return (
        most * opening - from_surplus - filler.flow[leg, PASSED_ON],
        most_from_surplus * opening - from_surplus,
    )


@inner_kernel
def _cheapest_supply(
    network: Network, filler: Filler, sku: int, target: int, wanted: int, value: float
) -> int:
    """The DC whose surplus best reaches `target`, or −1 if none is worth `value`."""
    paths, flow, worth, dcs = filler.paths, filler.flow, filler.paths.worth, len(network.fleet)
    best, supplier = value - worth[target], -1
    settled, count = 0, reach(paths, 0, target, 0.0, -1, -1)
    while settled < count:
        node = settle_nearest(paths, settled, count)
        here = paths.distance[node]
        if here >= best:
            break
        settled += 1
        dc = node if node < dcs else node - dcs
        mark(filler.visited, dc)
        first, last = filler.open_start[dc], filler.open_start[dc + 1]
        base = here - worth[node]
        for place in range(first, last):
            leg = filler.open_inbound[place]
            far, back = network.origin[leg], leg ^ 1
            if flow[back, PASSED_ON if node < dcs else FROM_SURPLUS] > DUST:
                undone = base + worth[far] - _case_cost(network, filler, sku, back)
                count = reach(paths, count, far, max(here, undone), node, back)
                if node >= dcs:
                    count = reach(paths, count, dc, max(here, base + worth[dc]), node, back)
                elif _room(network, filler, sku, target, wanted, back)[1] > DUST:
                    swapped = max(here, base + worth[dcs + dc])
                    count = reach(paths, count, dcs + dc, swapped, node, back)
                    if swapped < best and _has_surplus(network, filler, sku, dc):
                        best, supplier = swapped, dc
            if node >= dcs:
                continue
            room, room_from_surplus = _room(network, filler, sku, target, wanted, leg)
            if room <= DUST:
                continue
            there = base + _case_cost(network, filler, sku, leg)
            direct = max(here, there + worth[dcs + far])
            if direct < best and room_from_surplus > DUST:
                count = reach(paths, count, dcs + far, direct, node, leg)
                if _has_surplus(network, filler, sku, far):
                    best, supplier = direct, far
            if there + worth[far] < best:
                count = reach(paths, count, far, max(here, there + worth[far]), node, leg)
    end_search(paths, count, best)
    return supplier


@inlined
def _has_surplus(network: Network, filler: Filler, sku: int, dc: int) -> bool:
    return filler.supplied[dc] < network.stock[sku, dc, SURPLUS] - DUST


@inner_kernel
def _push(
    network: Network,
    filler: Filler,
    sku: int,
    target: int,
    wanted: int,
    supplier: int,
    cases: float,
) -> float:
    """Move up to `cases` along the path just found, and return how many moved."""
    paths, flow, dcs = filler.paths, filler.flow, len(network.fleet)
    cases = min(cases, network.stock[sku, supplier, SURPLUS] - filler.supplied[supplier])
    node = dcs + supplier
    while node != target:
        leg, toward = paths.by_leg[node], paths.toward[node]
        room, room_from_surplus = _room(network, filler, sku, target, wanted, leg)
        if node >= dcs:
            cases = min(cases, room_from_surplus)
        if toward == network.origin[leg ^ 1]:
            cases = min(cases, room)
        else:
            cases = min(cases, flow[leg, FROM_SURPLUS if toward >= dcs else PASSED_ON])
        node = toward
    filler.supplied[supplier] += cases
    mark(filler.visited, supplier)
    node = dcs + supplier
    while node != target:
        leg, toward = paths.by_leg[node], paths.toward[node]
        filler.is_reached[network.origin[leg ^ 1]] = True
        if node != network.origin[leg ^ 1]:
            flow[leg, FROM_SURPLUS if node >= dcs else PASSED_ON] += cases
        if toward != network.origin[leg ^ 1]:
            flow[leg, FROM_SURPLUS if toward >= dcs else PASSED_ON] -= cases
        node = toward
    return cases


@inner_kernel
def _settle_accounts(network: Network, filler: Filler, sku: int, target: int, wanted: int) -> float:
    """Charge each lane and surplus with the difference in worth across it, and clear the flow.

    Returns the surpluses' charges.
    """
    worth, flow, dcs, charges = filler.paths.worth, filler.flow, len(network.fleet), 0.0
    visited = filler.visited
    for number in range(visited.used[0]):
        dc = visited.nodes[number]
        if filler.supplied[dc] > 0:
            filler.ledger.stock_used[dc, SURPLUS] += filler.supplied[dc]
            filler.supplied[dc] = 0.0
        rise = worth[dcs + dc] - filler.ledger.stock_price[dc, SURPLUS]
        charges += rise * min(wanted, network.stock[sku, dc, SURPLUS])
        if worth[dc] <= network.handling[sku] and not filler.is_reached[dc]:
            continue
        filler.is_reached[dc] = False
        for place in range(network.inbound_start[dc], network.inbound_start[dc + 1]):
            leg = network.inbound[place]
            far = network.origin[leg]
            gain = worth[dc] - _case_cost(network, filler, sku, leg)
            on_all = max(0.0, gain - worth[far])
            on_surplus = max(0.0, gain - on_all - worth[dcs + far])
            most, most_from_surplus = _most_cases(network, sku, target, wanted, leg)
            filler.ledger.gain[leg >> 1] += on_all * most + on_surplus * most_from_surplus
            cases = flow[leg, PASSED_ON] + flow[leg, FROM_SURPLUS]
            flow[leg, PASSED_ON] = flow[leg, FROM_SURPLUS] = 0.0
            filler.ledger.stock_used[far, HOLDING] += cases
            for measure in range(network.measures):
                filler.ledger.load[leg, measure] += cases * network.size[sku, measure]
    for number in range(visited.used[0]):
        forget_worths(network, filler, sku, visited.nodes[number])
        visited.has[visited.nodes[number]] = False
    visited.used[0] = 0
    return charges


@inner_kernel
def _book_stars(network: Network, filler: Filler, sku: int, shortage: int, wanted: int) -> None:
    """Book the overcounts at the shortage's DC, and at each DC where its worth has risen."""
    stars, worth, dcs = filler.stars, filler.paths.worth, len(network.fleet)
    target, offers = network.shortage_dc[shortage], stars.offers
    for number in range(filler.visited.used[0]):
        dc = filler.visited.nodes[number]
        first, last, low = stars.leg_start[dc], stars.leg_start[dc + 1], worth[dc]
        if first == last or (dc != target and worth[dc] <= network.handling[sku]):
            continue
        for bit in range(last - first):
            leg = stars.legs[first + bit]
            far, cost = network.origin[leg], _case_cost(network, filler, sku, leg)
            most, most_from_surplus = _most_cases(network, sku, target, wanted, leg)
            offers[bit, CASES], offers[bit, PRICE] = most, cost + worth[far]
            offers[bit, SPARE_CASES] = most_from_surplus
            offers[bit, SPARE_PRICE] = cost + worth[dcs + far]
            offers[bit, ONWARD] = np.inf
            if target != dc and target != far:
                offers[bit, ONWARD] = worth[far] - _case_cost(network, filler, sku, leg ^ 1)
            low = min(low, book_gain(stars, dc, bit, worth[dc]))
        cases, high = min(wanted, network.stock[sku, dc, HOLDING]), worth[dc]
        if dc == target:
            cases, high = wanted, network.shortage_remainder[shortage]
        for _ in range(1 + (dc == target)):
            if cases > 0:
                book_overcount(stars, dc, worth[dc], low, high, float(cases))
            low, high = max(low, high), network.case_value[sku]
            cases = network.shortage_cases[shortage]


@inner_kernel
def fill(network: Network, filler: Filler, sku: int, shortage: int) -> float:
    """The most that a shortage can save beyond what it adds to the gains of the open lanes.

    That holds for any worths, and for any set of open lanes. The flow only makes it tight.
    """
    worth, dcs = filler.paths.worth, len(network.fleet)
    target, full = network.shortage_dc[shortage], network.shortage_cases[shortage]
    case_value, remainder = network.case_value[sku], network.shortage_remainder[shortage]
    wanted, filled = full + (remainder > 0), 0.0
    for _ in range(8 * dcs):
        goal, value = (full, case_value) if filled < full - DUST else (wanted, remainder)
        if filled >= goal - DUST:
            break
        supplier = _cheapest_supply(network, filler, sku, target, wanted, value)
        if supplier < 0:
            break
        filled += _push(network, filler, sku, target, wanted, supplier, goal - filled)
    saved = full * max(0.0, case_value - worth[target]) + max(0.0, remainder - worth[target])
    _book_stars(network, filler, sku, shortage, wanted)
    return saved + _settle_accounts(network, filler, sku, target, wanted)
