"""Deals a route's pooled loads onto its trucks, each SKU on as few as costs nothing."""

import numpy as np

from crossfill.compiling import inlined, inner_kernel, kernel
from crossfill.planner.arrays import Counts
from crossfill.planner.loading.single.cargo import (
    ABOARD,
    DESTINATION,
    KIND,
    LOAD_COUNT,
    LOADS_LEFT,
    NONE,
    NOTED,
    OUTBOUND,
    TOP_LOAD,
    TRUCK,
    Cargo,
    carry,
    cases_that_fit,
    hops_between,
    take_back,
)
from crossfill.planner.loading.single.cargo_rules import ROOM_UNITS, Rules

FIRST_FIT, BALANCED = 0, 1
MOST_EVICTIONS = 64


@inlined
def _crowding(rules: Rules, cargo: Cargo, truck: int, sku: int, hops: tuple[int, int]) -> float:
    """How full the truck is where this SKU needs room."""
    total = 0.0
    for measure in range(2):
        room = float(rules.room[cargo.trucks[truck, KIND], measure])
        for hop in range(hops[0], hops[1]):
            total += cargo.aboard[truck, hop, measure] / room * (rules.size[sku, measure] / room)
    return total


@inner_kernel
def _place(
    rules: Rules, cargo: Cargo, trucks: tuple[int, int], lot: tuple[int, int, int, int], way: int
) -> int:
    """Put a lot (SKU, origin, destination, cases) on those trucks. Returns the cases left over.

    It goes whole if it can. First fit gathers the spare room on the last truck, which suits one
    measure. Balancing suits several.
    """
    (sku, origin, destination, left), (first, beyond) = lot, trucks
    kind, hops = cargo.trucks[first, KIND], hops_between(cargo, first, origin, destination)
    a_share = max(1, int(ROOM_UNITS / 8) // max(rules.size[sku, 0], rules.size[sku, 1], 1))
    is_spread = way == BALANCED and left > a_share
    while left and cargo.tally[LOADS_LEFT]:
        chunk = min(a_share, (left + 7) // 8) if is_spread else left
        best, best_cases, least = NONE, 0, np.inf
        for truck in range(first, beyond):
            cases = cases_that_fit(rules, cargo, truck, kind, sku, hops, chunk)
            if not cases and truck == first:
                first += 1
            crowding = _crowding(rules, cargo, truck, sku, hops) if way == BALANCED else 0.0
            if cases > best_cases or (cases == best_cases and cases and crowding < least):
                best, best_cases, least = truck, cases, crowding
            if (cases == chunk and way == FIRST_FIT) or not cargo.trucks[truck, LOAD_COUNT]:
                break
        if best == NONE:
            break
        carry(rules, cargo, best, sku, origin, destination, best_cases)
        left -= best_cases
    return left


@inlined
def _cheapest_eviction(
    rules: Rules,
    cargo: Cargo,
    trucks: tuple[int, int],
    sku: int,
    hops: tuple[int, int],
    worth: float,
) -> tuple[int, int]:
    """The load, and its cases, that lose least by making room for one case. NONE if none pays."""
    best, best_cases = NONE, 0
    for truck in range(trucks[0], trucks[1]):
        load, room = cargo.first_aboard[truck], rules.room[cargo.trucks[truck, KIND]]
        while load != NONE:
            _, other, origin, destination, aboard = cargo.loads[load]
            (first, beyond), cases = hops_between(cargo, truck, origin, destination), 0
            for hop in range(hops[0], hops[1]):
                for measure in range(2):
                    missing = cargo.aboard[truck, hop, measure] - room[measure]
                    missing += rules.size[sku, measure]
                    freed = rules.size[other, measure] * (first <= hop < beyond)
                    if missing > 0:
                        cases = max(cases, (missing - 1) // freed + 1 if freed else aboard + 1)
            lost = cases * (rules.case_value[other] - rules.handling[other])
            if 0 < cases <= aboard and lost < worth and other != sku:
                best, best_cases, worth = load, cases, lost
            load = cargo.load_links[load, ABOARD, 0]
    return best, best_cases


@inner_kernel
def _deal_route(
    rules: Rules, cargo: Cargo, trucks: tuple[int, int], lots: Counts, way: int
) -> float:
    """Returns the worth of the cases that found no room."""
    lost, evictions = 0.0, 0
    for lot in lots:
        _, sku, origin, destination, left = lot
        worth = rules.case_value[sku] - rules.handling[sku]
        left = _place(rules, cargo, trucks, (sku, origin, destination, left), way)
        while left and evictions < MOST_EVICTIONS:
            evictions += 1
            hops = hops_between(cargo, trucks[0], origin, destination)
            load, cases = _cheapest_eviction(rules, cargo, trucks, sku, hops, worth)
            if load == NONE:
                break
            truck, other, start, end, _ = cargo.loads[load]
            carry(rules, cargo, truck, other, start, end, -cases)
            left = _place(rules, cargo, trucks, (sku, origin, destination, left), way)
            cases = _place(rules, cargo, trucks, (other, start, end, cases), way)
            lost += cases * (rules.case_value[other] - rules.handling[other])
        lost += left * worth
    return lost


@kernel
def deal(rules: Rules, cargo: Cargo, first_truck: Counts, first_lot: Counts, lots: Counts) -> None:
    """Deal each route's lots, in their order, in the way that leaves least behind."""
    for route in range(len(first_lot) - 1):
        trucks = first_truck[route], first_truck[route + 1]
        own, losses = lots[first_lot[route] : first_lot[route + 1]], (0.0, 0.0)
        for attempt in range(3):
            cargo.tally[NOTED] = 0
            losses = losses[1], _deal_route(rules, cargo, trucks, own, attempt % 2)
            is_better = attempt > 0 and losses[1] <= losses[0]
            is_final = attempt == 2 or cargo.tally[NOTED] > len(cargo.journal)
            if not losses[1] or is_better or is_final or trucks[1] - trucks[0] == 1:
                break
            take_back(rules, cargo, 0)


@kernel
def gather(rules: Rules, cargo: Cargo) -> None:
    """Move each load to another truck that has more of the same, where there is room."""
    for load in range(cargo.tally[TOP_LOAD]):
        truck, sku, origin, destination, cases = cargo.loads[load]
        twin = cargo.positions[sku, origin, OUTBOUND] if cases else NONE
        for _ in range(64):
            if twin == NONE:
                break
            other = cargo.loads[twin, TRUCK]
            if twin != load and cargo.loads[twin, DESTINATION] == destination:
                kind, hops = (
                    cargo.trucks[other, KIND],
                    hops_between(cargo, other, origin, destination),
                )
                if cases_that_fit(rules, cargo, other, kind, sku, hops, cases) == cases:
                    carry(rules, cargo, other, sku, origin, destination, cases)
                    carry(rules, cargo, truck, sku, origin, destination, -cases)
                    break
            twin = cargo.load_links[twin, 0, 0]
